//! `Item`: single values, in the table and in XML.

use super::Problem;
use super::schema::{self, ItemKind, Nothing, PrimitiveKind};
use crate::model::{
    Formats, Item, RawValue, Reference, ReferenceKind, ResourceId, ResourceName, StyleSpan, StyledText, ValueKind,
};
use crate::source::Arena;

pub(super) fn encode(item: &Item) -> schema::Item {
    let text = |text: &str| schema::Text { value: text.to_owned().into() };
    of_kind(match *item {
        Item::Reference(target) => ItemKind::Reference(schema::Reference {
            // A style's item knows no formats until its attribute is found, so a macro in it must stay text.
            allow_raw: target.id.is_none() && target.expected.is_empty(),
            ..encode_reference(&target)
        }),
        Item::Primitive(value) => encode_primitive(value),
        Item::Text(value) => ItemKind::Text(text(value)),
        Item::Unparsed(value) => ItemKind::Raw(text(value)),
        Item::Styled(_) => ItemKind::Styled(encode_styled(item)),
        Item::Id => ItemKind::Id(Nothing {}),
    })
}

pub(super) fn of_kind(kind: ItemKind) -> schema::Item {
    schema::Item { kind: Some(kind), ..Default::default() }
}

/// A file's path counts as text here.
pub(super) fn decode<'a>(message: &schema::Item, arena: &'a Arena) -> Result<Item<'a>, Problem> {
    Ok(match message.kind.as_ref().ok_or("a value is missing")? {
        ItemKind::Reference(target) if target.id == 0 && target.name.is_empty() => {
            let kind = match (target.to_attribute, is_dynamic(target)) {
                (false, false) => ValueKind::REFERENCE,
                (false, true) => ValueKind::DYNAMIC_REFERENCE,
                (true, false) => ValueKind::ATTRIBUTE,
                (true, true) => ValueKind::DYNAMIC_ATTRIBUTE,
            };
            Item::Primitive(RawValue { kind, data: 0 })
        }
        ItemKind::Reference(target) => Item::Reference(decode_reference(target, arena)?),
        ItemKind::Text(text) => Item::Text(decode_text(text, arena)?),
        ItemKind::Raw(text) => Item::Unparsed(decode_text(text, arena)?),
        ItemKind::Styled(styled) => decode_styled(styled, arena),
        ItemKind::File(file) => Item::Text(arena.str(&file.path)),
        ItemKind::Id(_) => Item::Id,
        ItemKind::Primitive(value) => Item::Primitive(decode_primitive(value.kind.ok_or("a value is missing")?)),
    })
}

fn decode_text<'a>(message: &schema::Text, arena: &'a Arena) -> Result<&'a str, Problem> {
    simdutf8::basic::from_utf8(&message.value).map(|text| arena.str(text)).map_err(|_| "a string is not UTF-8")
}

pub(super) fn encode_reference(target: &Reference) -> schema::Reference {
    schema::Reference {
        to_attribute: target.kind == ReferenceKind::Theme,
        id: target.id.map_or(0, |id| id.0),
        name: target.name.map(encode_name).unwrap_or_default(),
        private: target.private,
        is_dynamic: target.dynamic.then_some(schema::Number { value: 1 }),
        type_flags: target.expected.bits(),
        allow_raw: false,
    }
}

pub(super) fn decode_reference<'a>(message: &schema::Reference, arena: &'a Arena) -> Result<Reference<'a>, Problem> {
    let id = ResourceId::non_zero(message.id);
    let name = ResourceName::parse(arena.str(&message.name));
    if id.is_none() && name.is_none() {
        return Err("a reference has neither a name nor an id");
    }
    Ok(Reference {
        kind: if message.to_attribute { ReferenceKind::Theme } else { ReferenceKind::Resource },
        name,
        id,
        private: message.private,
        dynamic: is_dynamic(message),
        expected: Formats::from_bits_retain(message.type_flags),
    })
}

fn is_dynamic(message: &schema::Reference) -> bool {
    message.is_dynamic.is_some_and(|dynamic| dynamic.value != 0)
}

/// As `Display` writes it, in one allocation.
pub(super) fn encode_name(name: ResourceName) -> String {
    [name.package, if name.package.is_empty() { "" } else { ":" }, name.kind.name(), "/", name.entry].concat()
}

/// Any string, with the spans that it has.
pub(super) fn encode_styled(item: &Item) -> schema::StyledString {
    let spans = if let Item::Styled(styled) = item { styled.spans } else { &[] };
    let span = |span: &StyleSpan| schema::StyleSpan { tag: span.tag.to_owned(), first: span.first, last: span.last };
    schema::StyledString { value: item.text().unwrap_or_default().to_owned(), spans: spans.iter().map(span).collect() }
}

pub(super) fn decode_styled<'a>(message: &schema::StyledString, arena: &'a Arena) -> Item<'a> {
    let text = arena.str(&message.value);
    if message.spans.is_empty() {
        return Item::Text(text);
    }
    let span = |span: &schema::StyleSpan| StyleSpan { tag: arena.str(&span.tag), first: span.first, last: span.last };
    let spans: Vec<_> = message.spans.iter().map(span).collect();
    Item::Styled(arena.alloc(StyledText { text, spans: arena.slice(&spans) }))
}

fn encode_primitive(value: RawValue) -> ItemKind {
    let RawValue { kind, data } = value;
    let kind = match kind {
        ValueKind::REFERENCE | ValueKind::ATTRIBUTE | ValueKind::DYNAMIC_REFERENCE | ValueKind::DYNAMIC_ATTRIBUTE => {
            let dynamic = matches!(kind, ValueKind::DYNAMIC_REFERENCE | ValueKind::DYNAMIC_ATTRIBUTE);
            return ItemKind::Reference(schema::Reference {
                to_attribute: matches!(kind, ValueKind::ATTRIBUTE | ValueKind::DYNAMIC_ATTRIBUTE),
                id: data,
                is_dynamic: dynamic.then_some(schema::Number { value: 1 }),
                ..Default::default()
            });
        }
        _ if value == RawValue::EMPTY => PrimitiveKind::Empty(Nothing {}),
        ValueKind::FLOAT => PrimitiveKind::Float(data),
        ValueKind::DIMENSION => PrimitiveKind::Dimension(data),
        ValueKind::FRACTION => PrimitiveKind::Fraction(data),
        ValueKind::INT_DEC => PrimitiveKind::Decimal(data.cast_signed()),
        ValueKind::INT_HEX => PrimitiveKind::Hexadecimal(data),
        ValueKind::BOOLEAN => PrimitiveKind::Boolean(data != 0),
        ValueKind::ARGB8 => PrimitiveKind::Argb8(data),
        ValueKind::RGB8 => PrimitiveKind::Rgb8(data),
        ValueKind::ARGB4 => PrimitiveKind::Argb4(data),
        ValueKind::RGB4 => PrimitiveKind::Rgb4(data),
        _ => PrimitiveKind::Null(Nothing {}),
    };
    ItemKind::Primitive(schema::Primitive { kind: Some(kind) })
}

fn decode_primitive(primitive: PrimitiveKind) -> RawValue {
    let (kind, data) = match primitive {
        PrimitiveKind::Null(_) => (ValueKind::NULL, 0),
        PrimitiveKind::Empty(_) => return RawValue::EMPTY,
        PrimitiveKind::Boolean(value) => return RawValue::boolean(value),
        PrimitiveKind::Float(bits) => (ValueKind::FLOAT, bits),
        PrimitiveKind::Dimension(bits) | PrimitiveKind::OldDimension(bits) => (ValueKind::DIMENSION, bits),
        PrimitiveKind::Fraction(bits) | PrimitiveKind::OldFraction(bits) => (ValueKind::FRACTION, bits),
        PrimitiveKind::Decimal(number) => (ValueKind::INT_DEC, number.cast_unsigned()),
        PrimitiveKind::Hexadecimal(number) => (ValueKind::INT_HEX, number),
        PrimitiveKind::Argb8(color) => (ValueKind::ARGB8, color),
        PrimitiveKind::Rgb8(color) => (ValueKind::RGB8, color),
        PrimitiveKind::Argb4(color) => (ValueKind::ARGB4, color),
        PrimitiveKind::Rgb4(color) => (ValueKind::RGB4, color),
    };
    RawValue { kind, data }
}
