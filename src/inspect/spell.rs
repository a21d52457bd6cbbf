//! Values as people write them in a resource file, with names in place of ids.

use std::fmt::Write;

use super::catalog::Catalog;
use crate::format::literal::{self, UNITS};
use crate::model::{
    Attr, Config, Formats, Item, RawValue, Reference, ReferenceKind, ResourceType, StyledText, Symbol, Value, ValueKind,
};

/// More flags than this within one value are left as a number.
const MOST_FLAGS: usize = 64;

/// Qualifiers as aapt2 prints them, or `default`.
pub(super) fn config(config: &Config) -> String {
    if config.is_default() { "default".to_owned() } else { config.to_string() }
}

/// Text between quotes, on one line, with nothing in it that a terminal would act on.
pub(super) fn quoted(text: &str) -> String {
    let mut spelled = String::with_capacity(text.len() + 2);
    spelled.push('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\t' => spelled.extend(character.escape_default()),
            _ if character.is_control() => _ = write!(spelled, "\\u{:04x}", u32::from(character)),
            _ => spelled.push(character),
        }
    }
    spelled + "\""
}

/// A number of bytes, to three digits.
pub(super) fn size(bytes: u64) -> String {
    let (amount, unit) = match bytes {
        ..1000 => return format!("{bytes} B"),
        1000..999_500 => (bytes as f64 / 1e3, "kB"),
        _ => (bytes as f64 / 1e6, "MB"),
    };
    format!("{amount:.*} {unit}", usize::from(amount < 99.95) + usize::from(amount < 9.995))
}

/// The unit of a dimension or a fraction.
pub(super) fn unit(value: RawValue) -> Option<&'static str> {
    UNITS.iter().find(|(_, kind, unit)| *kind == value.kind && *unit == value.data & 0xf).map(|(suffix, ..)| *suffix)
}

/// What the mantissa of a dimension or a fraction is to be divided by.
pub(super) fn radix(value: RawValue) -> f64 {
    f64::from(1 << [0, 7, 15, 23][(value.data >> 4 & 3) as usize])
}

/// Whether reading `text` gives exactly `value`.
pub(super) fn reads_as(text: &str, value: RawValue) -> bool {
    literal::parse(text, Formats::holding(value.kind)) == Some(Item::Primitive(value))
}

pub(super) fn primitive(value: RawValue) -> String {
    let RawValue { kind, data } = value;
    let [a, r, g, b] = data.to_be_bytes().map(|channel| channel >> 4);
    match (kind, unit(value)) {
        (_, Some(unit)) => {
            let scale = if kind == ValueKind::FRACTION { 100.0 } else { 1.0 };
            let number = f64::from(data.cast_signed() >> 8) / radix(value) * scale;
            // The fewest digits that compile to the same bits are what was written.
            let mut spellings = (0..8).map(|digits| format!("{number:.digits$}{unit}"));
            spellings.find(|text| reads_as(text, value)).unwrap_or_else(|| format!("{}{unit}", number as f32))
        }
        _ if value == RawValue::EMPTY => "@empty".to_owned(),
        (ValueKind::NULL | ValueKind::REFERENCE | ValueKind::DYNAMIC_REFERENCE, _) => "@null".to_owned(),
        (ValueKind::FLOAT, _) => format!("{:?}", f32::from_bits(data)),
        (ValueKind::INT_DEC, _) => data.cast_signed().to_string(),
        (ValueKind::BOOLEAN, _) => (data != 0).to_string(),
        (ValueKind::ARGB8, _) => format!("#{data:08x}"),
        (ValueKind::RGB8, _) => format!("#{:06x}", data & 0xff_ffff),
        (ValueKind::ARGB4, _) => format!("#{a:x}{r:x}{g:x}{b:x}"),
        (ValueKind::RGB4, _) => format!("#{r:x}{g:x}{b:x}"),
        _ => format!("{data:#x}"),
    }
}

/// `reference|color`, as `format="…"` has it.
pub(super) fn formats(formats: Formats) -> String {
    let any = formats.contains(Formats::ANY);
    let rest = if any { formats - Formats::ANY } else { formats };
    let names = Formats::NAMES.iter().filter(|(_, format)| rest.contains(*format)).map(|(name, _)| *name);
    any.then_some("any").into_iter().chain(names).collect::<Vec<_>>().join("|")
}

/// ` b:0,3` for each span of markup.
pub(super) fn spans(styled: &StyledText) -> String {
    styled.spans.iter().map(|span| format!(" {}:{},{}", span.tag, span.first, span.last)).collect()
}

impl Catalog<'_> {
    pub(super) fn spell_reference(&self, reference: &Reference) -> String {
        let name = reference.id.and_then(|id| self.name(id)).or(reference.name);
        Reference { name, private: false, ..*reference }.to_string()
    }

    /// An attribute as a style's item names it, or one of an attribute's symbols.
    pub(super) fn spell_key(&self, key: &Reference) -> String {
        let spelled = self.spell_reference(&Reference { kind: ReferenceKind::Resource, ..*key });
        [ResourceType::Attr, ResourceType::Id]
            .iter()
            .fold(spelled[1..].to_owned(), |text, kind| text.replacen(&format!("{kind}/"), "", 1))
    }

    /// A single value. A string is quoted.
    pub(super) fn spell(&self, item: &Item) -> String {
        match item {
            Item::Reference(reference) => self.spell_reference(reference),
            Item::Primitive(value) => primitive(*value),
            Item::Text(text) | Item::Unparsed(text) => quoted(text),
            Item::Styled(styled) => quoted(styled.text) + &spans(styled).escape_debug().to_string(),
            Item::Id => "id".to_owned(),
        }
    }

    /// The value of the attribute `key`, as the names of its enum or flags where it has them.
    pub(super) fn spell_for(&self, key: &Reference, item: &Item) -> String {
        let symbols = || match item {
            Item::Primitive(RawValue { kind: ValueKind::INT_DEC | ValueKind::INT_HEX, data }) => {
                self.spell_symbols(self.attr(key.id?)?, *data)
            }
            _ => None,
        };
        symbols().unwrap_or_else(|| self.spell(item))
    }

    fn spell_symbols(&self, attr: &Attr, bits: u32) -> Option<String> {
        let name = |symbol: &Symbol| {
            let known = symbol.id.name.or_else(|| self.name(symbol.id.id?));
            known.map(|name| name.entry.to_owned())
        };
        if let Some(exact) =
            attr.symbols.iter().find(|symbol| symbol.value.data == bits && symbol.name() != "fill_parent")
        {
            return name(exact);
        }
        let mut flags: Vec<_> = attr.symbols.iter().filter(|symbol| symbol.value.data & !bits == 0).collect();
        flags.sort_by_key(|symbol| (symbol.value.data.count_ones(), symbol.value.data));
        let union = |flags: &[&Symbol]| flags.iter().fold(0, |all, symbol| all | symbol.value.data);
        if !attr.formats.contains(Formats::FLAGS) || bits == 0 || union(&flags) != bits || flags.len() > MOST_FLAGS {
            return None;
        }
        // Flags overlap, as `left|top` includes `center`. The narrowest that the rest can do without go first.
        let mut index = 0;
        while index < flags.len() {
            match union(&flags[..index]) | union(&flags[index + 1..]) == bits {
                true => _ = flags.remove(index),
                false => index += 1,
            }
        }
        Some(flags.into_iter().map(name).collect::<Option<Vec<_>>>()?.join("|"))
    }

    /// A value on one line: itself if it is single, else what kind it is.
    pub(super) fn headline(&self, value: &Value) -> String {
        match value {
            Value::Item(item) => self.spell(item),
            Value::Sealed(_) => self.headline(value.open()),
            Value::File(file) => file.path.escape_debug().to_string(),
            Value::Attr(attr) => format!("attribute ({})", formats(attr.formats)),
            Value::Style(style) => match &style.parent {
                Some(parent) => format!("style with the parent {}", self.spell_reference(parent)),
                None => "style".to_owned(),
            },
            Value::Array(_) => "array".to_owned(),
            Value::Plurals(_) => "plurals".to_owned(),
            Value::Styleable(_) => "styleable".to_owned(),
            Value::Macro(_) => "macro".to_owned(),
        }
    }

    /// The named parts of a value that has several.
    pub(super) fn parts<'v>(&self, value: &Value<'v>) -> Vec<(String, Item<'v>)> {
        match value {
            Value::Style(style) => style.items.iter().map(|item| (self.spell_key(&item.attr), item.value)).collect(),
            Value::Array(items) => items.iter().enumerate().map(|(at, (item, _))| (at.to_string(), *item)).collect(),
            Value::Plurals(items) => items.iter().map(|(count, item, _)| (count.name().to_owned(), *item)).collect(),
            Value::Attr(attr) => {
                let bounds = [("(min)", attr.min), ("(max)", attr.max)].into_iter();
                let bounds =
                    bounds.filter_map(|(name, at)| Some((name.to_owned(), RawValue::integer(at?.cast_unsigned()))));
                let symbols = attr.symbols.iter().map(|symbol| (self.spell_key(&symbol.id), symbol.value));
                bounds.chain(symbols).map(|(name, value)| (name, Item::Primitive(value))).collect()
            }
            Value::Item(_) | Value::Sealed(_) | Value::File(_) | Value::Styleable(_) | Value::Macro(_) => Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_compiled_value_is_spelled_as_it_was_written() {
        for text in
            ["16dp", "-0.3sp", "33%", "12.5%p", "0.1", "1.0", "-7", "0x1f", "#f00", "#80123456", "true", "@null"]
        {
            let Some(Item::Primitive(value)) = literal::parse(text, Formats::ANY) else { panic!("{text}") };
            assert_eq!(primitive(value), text);
        }
    }

    #[test]
    fn quoted_text_cannot_move_the_cursor() {
        assert_eq!(quoted("a\n\"\u{1b}[2J"), r#""a\n\"\u001b[2J""#);
    }

    #[test]
    fn sizes_have_three_digits() {
        assert_eq!(
            [999, 1000, 99_960, 999_700, 12_345_678].map(size),
            ["999 B", "1.00 kB", "100 kB", "1.00 MB", "12.3 MB"]
        );
    }
}
