//! Values as people write them: `#f00`, `12dp`, `true`, `center|top`, `@string/name`.

use super::escapes::trim;
use crate::diagnostic::nearest;
use crate::model::xml::{Namespace, ns};
use crate::model::{Attr, Formats, Item, RawValue, Reference, ReferenceKind, ResourceName, ResourceType, ValueKind};

/// Reads `text` as a reference, or as any of `formats` but a string.
pub(crate) fn parse(text: &str, formats: Formats) -> Option<Item<'_>> {
    let text = trim(text);
    let allowed = |value: &RawValue| formats.intersects(Formats::holding(value.kind));
    let value = match text.as_bytes().first()? {
        b'@' if text == "@null" => RawValue::NULL,
        b'@' if text == "@empty" => RawValue::EMPTY,
        b'@' | b'?' => return reference(text).map(Item::Reference),
        b'#' => color(text).filter(allowed)?,
        b'0'..=b'9' | b'-' | b'+' | b'.' => {
            let integer = if formats.contains(Formats::INTEGER) { integer(text) } else { None };
            integer.or_else(|| float(text).filter(allowed))?
        }
        _ => boolean(text).map(RawValue::boolean).filter(allowed)?,
    };
    Some(Item::Primitive(value))
}

/// Reads `text` as anything but a string that `attr` takes.
pub(crate) fn parse_for<'t>(text: &'t str, attr: &Attr) -> Option<Item<'t>> {
    let symbol = |name| attr.symbols.iter().find(|symbol| symbol.name() == trim(name)).map(|symbol| symbol.value);
    let flags = || {
        let mut names = text.split('|').filter(|_| !trim(text).is_empty());
        let data = names.try_fold(0, |bits, name| Some(bits | symbol(name)?.data))?;
        Some(RawValue { kind: ValueKind::INT_HEX, data })
    };
    parse(text, attr.formats).or_else(|| match attr.formats {
        formats if formats.contains(Formats::ENUM) => symbol(text).map(Item::Primitive),
        formats if formats.contains(Formats::FLAGS) => flags().map(Item::Primitive),
        _ => None,
    })
}

/// What was probably meant by `text`, which is none of `formats`.
pub(crate) fn meant(text: &str, formats: Formats) -> Option<String> {
    let retyped = text.split_once('/').and_then(|(head, _)| {
        let kind = head.rsplit(['@', '+', ':']).next()?;
        Some(text.replacen(kind, nearest(kind, ResourceType::ALL.iter().map(|kind| kind.name()))?, 1))
    });
    let tidied = text.replace(' ', "").replace(',', ".");
    let guesses = [format!("@{text}"), tidied.clone(), tidied.to_lowercase(), tidied + "dp", format!("#{text}")];
    retyped.into_iter().chain(guesses).find(|guess| parse(guess, formats).is_some())
}

/// Reads `@[+][*][package:]type/name` or `?[package:][attr/]name`.
pub(crate) fn reference(text: &str) -> Option<Reference<'_>> {
    let (sigil, rest) = trim(text).split_at_checked(1)?;
    if let Some(rest) = rest.strip_prefix('+') {
        let name = ResourceName::parse(rest).filter(|name| sigil == "@" && name.kind == ResourceType::Id)?;
        return Some(Reference::named(name));
    }
    match sigil {
        "@" => starred(rest, ResourceName::parse),
        "?" => named(rest, ResourceType::Attr).map(|attr| Reference { kind: ReferenceKind::Theme, ..attr }),
        _ => None,
    }
}

/// The name that `@+id/name` defines.
pub(crate) fn created_id(text: &str) -> Option<ResourceName<'_>> {
    Some(trim(text)).filter(|text| text.starts_with("@+")).and_then(reference)?.name
}

/// Reads `[*][package:][type/]name` where only one type makes sense.
pub(crate) fn named(text: &str, kind: ResourceType) -> Option<Reference<'_>> {
    starred(text, |text| match text.split_once(':') {
        // Apktool writes the type that the framework keeps its private attributes in.
        _ if text.contains('/') => ResourceName::parse(text)
            .filter(|name| name.kind == kind || (name.kind, kind) == (ResourceType::PrivateAttr, ResourceType::Attr))
            .map(|name| ResourceName { kind, ..name }),
        Some(("", _) | (_, "")) => None,
        Some((package, entry)) => Some(ResourceName { package, kind, entry }),
        None => (!text.is_empty()).then_some(ResourceName::local(kind, text)),
    })
}

fn starred<'t>(text: &'t str, name: impl FnOnce(&'t str) -> Option<ResourceName<'t>>) -> Option<Reference<'t>> {
    let private = text.starts_with('*');
    let text = &text[usize::from(private)..];
    // aapt2 overlooks a doubled `@`, so there are apps that have one.
    Some(Reference { private, ..Reference::named(name(text.strip_prefix('@').unwrap_or(text))?) })
}

/// Replaces a reference's package by the one that it stands for, if it is an `xmlns` prefix.
/// `scope` has the innermost declaration last.
pub(crate) fn resolve_prefix<'a>(mut reference: Reference<'a>, scope: &[Namespace<'a>]) -> Reference<'a> {
    if let Some(name) = reference.name.as_mut().filter(|name| !name.package.is_empty()) {
        let declared = scope.iter().rev().filter(|declared| declared.prefix == name.package);
        if let Some((package, private)) = declared.filter_map(|declared| ns::package(declared.uri)).next() {
            name.package = package;
            reference.private |= private && !package.is_empty();
        }
    }
    reference
}

pub(crate) fn boolean(text: &str) -> Option<bool> {
    match trim(text) {
        "true" | "True" | "TRUE" => Some(true),
        "false" | "False" | "FALSE" => Some(false),
        _ => None,
    }
}

fn hexadecimal(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

pub(crate) fn integer(text: &str) -> Option<RawValue> {
    match trim(text) {
        text if text.starts_with("0x") => Some(RawValue { kind: ValueKind::INT_HEX, data: hexadecimal(&text[2..])? }),
        text if text.starts_with('+') => None,
        text => text.parse().ok().map(|number: i32| RawValue::integer(number.cast_unsigned())),
    }
}

fn color(text: &str) -> Option<RawValue> {
    const OPAQUE: u32 = 0xff00_0000;
    let digits = &text[1..];
    let bits = hexadecimal(digits)?;
    let doubled = (0..4).map(|nibble| ((bits >> (4 * nibble) & 0xf) * 0x11) << (8 * nibble)).sum::<u32>();
    let (kind, data) = match digits.len() {
        3 => (ValueKind::RGB4, OPAQUE | doubled),
        4 => (ValueKind::ARGB4, doubled),
        6 => (ValueKind::RGB8, OPAQUE | bits),
        8 => (ValueKind::ARGB8, bits),
        _ => return None,
    };
    Some(RawValue { kind, data })
}

/// The units of dimensions and fractions, with their numbers in a complex value. `%p` stands before
/// `%` and `dp` before `dip`, so that the first match is the right one to read and to print.
pub(crate) const UNITS: [(&str, ValueKind, u32); 9] = [
    ("px", ValueKind::DIMENSION, 0),
    ("dp", ValueKind::DIMENSION, 1),
    ("dip", ValueKind::DIMENSION, 1),
    ("sp", ValueKind::DIMENSION, 2),
    ("pt", ValueKind::DIMENSION, 3),
    ("in", ValueKind::DIMENSION, 4),
    ("mm", ValueKind::DIMENSION, 5),
    ("%p", ValueKind::FRACTION, 1),
    ("%", ValueKind::FRACTION, 0),
];

/// Reads a float, a dimension or a fraction.
fn float(text: &str) -> Option<RawValue> {
    let unit = UNITS.iter().find(|(suffix, ..)| text.ends_with(suffix));
    let digits = &text[..text.len() - unit.map_or(0, |(suffix, ..)| suffix.len())];
    let (single, double) = match hexadecimal_float(digits) {
        // C would take the `d` of `dp` for one more digit.
        Some(_) if text[digits.len()..].starts_with('d') => return None,
        Some(number) => (number as f32, number),
        None => (digits.parse::<f32>().ok()?, digits.parse::<f64>().ok()?),
    };
    Some(match unit {
        // A long number, such as a telephone's, is better kept as a string than rounded.
        None if (f64::from(single) - double).abs() >= 1.0 => return None,
        None => RawValue { kind: ValueKind::FLOAT, data: single.to_bits() },
        Some(&(_, kind @ ValueKind::FRACTION, unit)) => RawValue { kind, data: complex(single * 0.01) | unit },
        Some(&(_, kind, unit)) => RawValue { kind, data: complex(single) | unit },
    })
}

/// Reads a number such as `-0x1.8p1`, as C does.
fn hexadecimal_float(text: &str) -> Option<f64> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let digits = unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X"))?;
    let (digits, exponent) = digits.split_once(['p', 'P']).unwrap_or((digits, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = u64::from_str_radix(&[whole, fraction].concat(), 16).ok().filter(|_| !digits.contains('+'))?;
    let scale = f64::from(exponent.parse::<i32>().ok()?) - 4.0 * fraction.len() as f64;
    Some(mantissa as f64 * scale.exp2() * if text.starts_with('-') { -1.0 } else { 1.0 })
}

/// A complex value less its unit: 24 bits of mantissa, and two that say where the point is.
fn complex(number: f32) -> u32 {
    let fixed = (number.abs() * (1 << 23) as f32 + 0.5) as u64;
    let (radix, shift) = match fixed >> 23 {
        _ if fixed >= 1 << 63 => return 0,
        _ if fixed.trailing_zeros() >= 23 => (0, 23),
        0 => (3, 0),
        1..0x100 => (2, 8),
        0x100..0x1_0000 => (1, 16),
        _ => (0, 23),
    };
    let magnitude = (fixed >> shift) as u32;
    let mantissa = if number < 0.0 { magnitude.wrapping_neg() } else { magnitude };
    mantissa << 8 | radix << 4
}
