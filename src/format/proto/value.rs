//! `Value`: what a resource holds in one configuration.

use super::Problem;
use super::item::{self, decode_reference, encode_reference};
use super::schema::{self, CompoundKind, ItemKind, file_type};
use super::sources::{SourceReader, SourceWriter};
use crate::model::xml::{Namespace, ns};
use crate::model::{
    Attr, Contents, FileResource, Flagged, Formats, Macro, Quantity, RawValue, ResourceType, Style, StyleItem, Symbol,
    Value, ValueKind, Variant,
};
use crate::source::{Arena, Span};

pub(super) fn encode<'a>(kind: ResourceType, variant: &Variant<'a>, sources: &mut SourceWriter<'a>) -> schema::Value {
    let plain = schema::Value { source: sources.encode(variant.span), weak: variant.weak, ..Default::default() };
    let flag_status = flag_status(variant.flagged);
    let single = |item| schema::Value { item: Some(schema::Item { flag_status, ..item }), ..plain.clone() };
    let compound = match &variant.value {
        Value::Sealed(_) => {
            return encode(kind, &Variant { value: variant.value.encode().clone(), ..*variant }, sources);
        }
        Value::Item(item) => return single(item::encode(item)),
        Value::File(file) => {
            let file = schema::FileReference { path: file.path.to_owned(), file_type: type_of(kind, file) };
            return single(item::of_kind(ItemKind::File(file)));
        }
        Value::Attr(attr) => CompoundKind::Attr(encode_attr(attr)),
        Value::Style(style) => {
            let entries = style.items.iter().map(|one| schema::StyleEntry {
                source: sources.encode(one.span),
                key: encode_reference(&one.attr),
                item: item::encode(&one.value),
            });
            let parent = style.parent.as_ref().map(encode_reference);
            CompoundKind::Style(schema::Style { parent, entries: entries.collect() })
        }
        Value::Styleable(attrs) => {
            let entries = attrs.iter().map(|(attr, span)| schema::StyleableEntry {
                source: sources.encode(*span),
                attr: encode_reference(attr),
            });
            CompoundKind::Styleable(schema::Styleable { entries: entries.collect() })
        }
        Value::Array(items) => {
            let elements = items
                .iter()
                .map(|(item, span)| schema::ArrayElement { source: sources.encode(*span), item: item::encode(item) });
            CompoundKind::Array(schema::Array { elements: elements.collect() })
        }
        Value::Plurals(items) => {
            let entries = items.iter().map(|(quantity, item, span)| schema::PluralEntry {
                source: sources.encode(*span),
                arity: *quantity as u32,
                item: item::encode(item),
            });
            CompoundKind::Plural(schema::Plural { entries: entries.collect() })
        }
        Value::Macro(body) => CompoundKind::Macro(encode_macro(body)),
    };
    schema::Value { compound: Some(Box::new(schema::CompoundValue { kind: Some(compound), flag_status })), ..plain }
}

pub(super) fn flag_status(flagged: Flagged) -> u32 {
    match flagged {
        Flagged::No => 0,
        Flagged::Off => schema::FLAG_DISABLED,
        Flagged::On => schema::FLAG_ENABLED,
    }
}

pub(super) fn flagged(status: u32) -> Flagged {
    match status {
        schema::FLAG_DISABLED => Flagged::Off,
        schema::FLAG_ENABLED => Flagged::On,
        _ => Flagged::No,
    }
}

/// Tools that read a table convert the files that it calls XML, and leave the others alone.
pub(super) fn type_of(kind: ResourceType, file: &FileResource) -> u32 {
    match file.contents {
        Contents::Xml(_) => file_type::PROTO_XML,
        _ if kind == ResourceType::Raw => file_type::UNKNOWN,
        Contents::NotLoaded if kind.compiles_as_xml(file.path) => file_type::PROTO_XML,
        _ if file.path.ends_with(".png") => file_type::PNG,
        _ => file_type::UNKNOWN,
    }
}

/// The value, and where it was written.
pub(super) fn decode<'a>(
    message: &schema::Value,
    sources: &SourceReader<'a>,
    arena: &'a Arena,
) -> Result<(Value<'a>, Span<'a>), Problem> {
    let span = sources.decode(message.source).unwrap_or(sources.fallback);
    let value = match (&message.item, &message.compound) {
        (Some(schema::Item { kind: Some(ItemKind::File(file)), .. }), _) => {
            Value::File(Box::new(FileResource { path: arena.str(&file.path), contents: Contents::NotLoaded }))
        }
        (Some(item), _) => Value::Item(item::decode(item, arena)?),
        (None, compound) => {
            let compound = compound.as_ref().and_then(|compound| compound.kind.as_ref()).ok_or("a value is missing")?;
            decode_compound(compound, |source| sources.decode(source).unwrap_or(span), arena)?
        }
    };
    Ok((value, span))
}

fn decode_compound<'a>(
    compound: &CompoundKind,
    span: impl Fn(Option<schema::Source>) -> Span<'a>,
    arena: &'a Arena,
) -> Result<Value<'a>, Problem> {
    Ok(match compound {
        CompoundKind::Attr(attr) => Value::Attr(Box::new(decode_attr(attr, arena)?)),
        CompoundKind::Style(style) => {
            let items = each(&style.entries, |entry| {
                let (attr, value) = (decode_reference(&entry.key, arena)?, item::decode(&entry.item, arena)?);
                Ok(StyleItem { attr, value, span: span(entry.source) })
            })?;
            let parent = style.parent.as_ref().filter(|parent| parent.id != 0 || !parent.name.is_empty());
            let parent = parent.map(|parent| decode_reference(parent, arena)).transpose()?;
            Value::Style(Box::new(Style { parent, items, ..Style::default() }))
        }
        CompoundKind::Styleable(styleable) => Value::Styleable(each(&styleable.entries, |entry| {
            Ok((decode_reference(&entry.attr, arena)?, span(entry.source)))
        })?),
        CompoundKind::Array(array) => {
            let enabled = array.elements.iter().filter(|element| element.item.flag_status != schema::FLAG_DISABLED);
            Value::Array(each(enabled, |element| Ok((item::decode(&element.item, arena)?, span(element.source))))?)
        }
        CompoundKind::Plural(plural) => {
            let mut items = each(&plural.entries, |entry| {
                let quantity = *Quantity::ALL.get(entry.arity as usize).ok_or("a plural has an unknown quantity")?;
                Ok((quantity, item::decode(&entry.item, arena)?, span(entry.source)))
            })?;
            items.sort_by_key(|(quantity, ..)| *quantity);
            items.dedup_by_key(|(quantity, ..)| *quantity);
            Value::Plurals(items)
        }
        CompoundKind::Macro(body) => Value::Macro(Box::new(decode_macro(body, arena))),
    })
}

fn each<M, T>(
    messages: impl IntoIterator<Item = M>,
    decode: impl FnMut(M) -> Result<T, Problem>,
) -> Result<Vec<T>, Problem> {
    messages.into_iter().map(decode).collect()
}

fn encode_attr(attr: &Attr) -> schema::Attribute {
    let symbols = attr.symbols.iter().map(|symbol| schema::Symbol {
        name: encode_reference(&symbol.id),
        value: symbol.value.data,
        kind: symbol.value.kind.0.into(),
    });
    let (min, max) = (attr.min.unwrap_or(i32::MIN), attr.max.unwrap_or(i32::MAX));
    schema::Attribute { formats: attr.formats.bits(), min, max, symbols: symbols.collect() }
}

fn decode_attr<'a>(message: &schema::Attribute, arena: &'a Arena) -> Result<Attr<'a>, Problem> {
    let symbols = each(&message.symbols, |symbol| {
        // Old versions of aapt2 wrote no kind.
        let kind = u8::try_from(symbol.kind).ok().filter(|kind| *kind != 0).map_or(ValueKind::INT_DEC, ValueKind);
        Ok(Symbol { id: decode_reference(&symbol.name, arena)?, value: RawValue { kind, data: symbol.value } })
    })?;
    Ok(Attr {
        formats: Formats::from_bits_retain(message.formats),
        min: Some(message.min).filter(|min| *min != i32::MIN),
        max: Some(message.max).filter(|max| *max != i32::MAX),
        symbols,
    })
}

fn encode_macro(body: &Macro) -> schema::MacroBody {
    let namespaces = body.namespaces.iter().filter_map(|declared| {
        let (package, private) = ns::package(declared.uri)?;
        Some(schema::NamespaceAlias { prefix: declared.prefix.to_owned(), package: package.to_owned(), private })
    });
    let string = item::encode_styled(&body.string);
    schema::MacroBody { raw: body.raw.to_owned(), string, namespaces: namespaces.collect() }
}

fn decode_macro<'a>(message: &schema::MacroBody, arena: &'a Arena) -> Macro<'a> {
    let namespaces = message.namespaces.iter().map(|alias| {
        let uri = match (alias.package.as_str(), if alias.private { "prv/res" } else { "res" }) {
            ("", _) => ns::AUTO,
            (package, access) => arena.str(&format!("http://schemas.android.com/apk/{access}/{package}")),
        };
        Namespace { prefix: arena.str(&alias.prefix), uri }
    });
    let string = item::decode_styled(&message.string, arena);
    Macro { raw: arena.str(&message.raw), string, namespaces: namespaces.collect() }
}
