//! How aapt2 prints values and indents lines.

use crate::inspect::spell;
use crate::model::{Item, RawValue, Reference, ValueKind};

/// Text in which every line that is not empty is indented, even one that begins inside a string.
#[derive(Default)]
pub(super) struct Indented(pub(super) String);

impl Indented {
    pub(super) fn line(&mut self, depth: usize, text: &str) {
        for line in text.split('\n') {
            self.0.extend(std::iter::repeat_n("  ", if line.is_empty() { 0 } else { depth }));
            self.0.push_str(line);
            self.0.push('\n');
        }
    }
}

/// The escapes that labels and XML text get, and nothing else does.
pub(super) fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('\n', "\\n").replace('"', "\\\"")
}

/// A value. A reference is printed as it is given: by name if it has one.
pub(super) fn item(item: &Item) -> String {
    match item {
        Item::Reference(reference) => Reference { private: false, ..*reference }.to_string(),
        Item::Primitive(value) => primitive(*value),
        Item::Text(text) | Item::Unparsed(text) => format!("\"{text}\""),
        Item::Styled(styled) => format!("(styled string) \"{}\"{}", styled.text, spell::spans(styled)),
        Item::Id => "(id)".to_owned(),
    }
}

fn primitive(value: RawValue) -> String {
    let RawValue { kind, data } = value;
    match kind {
        ValueKind::NULL | ValueKind::REFERENCE | ValueKind::DYNAMIC_REFERENCE => spell::primitive(value),
        ValueKind::INT_DEC | ValueKind::BOOLEAN => spell::primitive(value),
        ValueKind::INT_HEX => format!("{data:#010x}"),
        ValueKind::ARGB8 | ValueKind::RGB8 | ValueKind::ARGB4 | ValueKind::RGB4 => format!("#{data:08x}"),
        ValueKind::FLOAT => float(f32::from_bits(data).into()),
        ValueKind::DIMENSION | ValueKind::FRACTION => {
            // aapt2 reads the mantissa without its sign, so -12sp is 16777204sp.
            let number = (f64::from(data >> 8) / spell::radix(value)) as f32;
            format!("{:.6}{}", f64::from(number), spell::unit(value).unwrap_or(" (unknown unit)"))
        }
        _ => format!("(unknown {:#04x}) {data:#010x}", kind.0),
    }
}

/// C's `%e` for what is tiny or huge, `%.0f` for what is whole, and `%g` for the rest.
fn float(number: f64) -> String {
    let scientific = |digits: usize| {
        let text = format!("{number:.digits$e}");
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        (mantissa.to_owned(), exponent.parse::<i32>().unwrap_or(0))
    };
    let trimmed = |text: &str| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text.to_owned(),
    };
    if !number.is_finite() {
        return number.to_string().to_lowercase();
    }
    if number.abs() > i64::MAX as f64 || number.abs() < 1e-10 {
        let (mantissa, exponent) = scientific(6);
        return format!("{mantissa}e{exponent:+03}");
    }
    match scientific(5) {
        _ if number.fract() == 0.0 => format!("{number:.0}"),
        (_, exponent @ -4..6) => trimmed(&format!("{number:.*}", (5 - exponent) as usize)),
        (mantissa, exponent) => format!("{}e{exponent:+03}", trimmed(&mantissa)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_are_printed_as_aapt2_prints_them() {
        let printed = [0.3, 1e10, 0.000_012_34, 0.0, -2.5, 1_234_567.5].map(|number: f32| float(number.into()));
        assert_eq!(printed, ["0.3", "10000000000", "1.234e-05", "0.000000e+00", "-2.5", "1.23457e+06"]);
    }
}
