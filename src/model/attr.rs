//! What an `<attr>` lets its values be.

use super::{RawValue, Reference, ValueKind};

bitflags::bitflags! {
    /// An attribute's `format`, with the bits of `ResTable_map::ATTR_TYPE`.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Formats: u32 {
        const REFERENCE = 1;
        const STRING = 1 << 1;
        const INTEGER = 1 << 2;
        const BOOLEAN = 1 << 3;
        const COLOR = 1 << 4;
        const FLOAT = 1 << 5;
        const DIMENSION = 1 << 6;
        const FRACTION = 1 << 7;
        /// Any value but an enum's or a flag's name: an attribute that gives no format.
        const ANY = 0xffff;
        const ENUM = 1 << 16;
        const FLAGS = 1 << 17;
    }
}

impl Formats {
    /// Each format, as `format="…"` spells it.
    pub(crate) const NAMES: [(&str, Self); 10] = [
        ("reference", Self::REFERENCE),
        ("string", Self::STRING),
        ("integer", Self::INTEGER),
        ("boolean", Self::BOOLEAN),
        ("color", Self::COLOR),
        ("float", Self::FLOAT),
        ("dimension", Self::DIMENSION),
        ("fraction", Self::FRACTION),
        ("enum", Self::ENUM),
        ("flags", Self::FLAGS),
    ];

    /// Each of these formats that has no symbols, as a message describes it.
    pub(crate) fn examples(self) -> impl Iterator<Item = &'static str> {
        let examples = [
            (Self::STRING, "a string"),
            (Self::INTEGER, "an integer (`12`)"),
            (Self::BOOLEAN, "a boolean (`true`)"),
            (Self::COLOR, "a colour (`#rrggbb`)"),
            (Self::DIMENSION, "a dimension (`16dp`)"),
            (Self::FLOAT, "a float (`1.5`)"),
            (Self::FRACTION, "a fraction (`50%`)"),
            (Self::REFERENCE, "a reference (`@type/name`)"),
        ];
        examples.into_iter().filter(move |(format, _)| self.contains(*format)).map(|(_, example)| example)
    }

    /// The formats under which a value of this kind can be stored.
    pub(crate) fn holding(kind: ValueKind) -> Self {
        match kind {
            ValueKind::STRING => Self::STRING,
            ValueKind::FLOAT => Self::FLOAT,
            ValueKind::DIMENSION => Self::DIMENSION,
            ValueKind::FRACTION => Self::FRACTION,
            ValueKind::INT_DEC | ValueKind::INT_HEX => Self::INTEGER | Self::ENUM | Self::FLAGS,
            ValueKind::BOOLEAN => Self::BOOLEAN,
            ValueKind::ARGB8 | ValueKind::RGB8 | ValueKind::ARGB4 | ValueKind::RGB4 => Self::COLOR,
            _ => Self::REFERENCE,
        }
    }
}

/// The definition of an attribute.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Attr<'a> {
    pub(crate) formats: Formats,
    pub(crate) min: Option<i32>,
    pub(crate) max: Option<i32>,
    pub(crate) symbols: Vec<Symbol<'a>>,
}

impl Attr<'_> {
    pub(crate) const fn new(formats: Formats) -> Self {
        Self { formats, min: None, max: None, symbols: Vec::new() }
    }

    /// Whether two definitions take the same values, so that both may stand. Enums and flags never do.
    pub(crate) fn is_interchangeable_with(&self, other: &Self) -> bool {
        self.formats | Formats::REFERENCE == other.formats | Formats::REFERENCE
            && !self.formats.intersects(Formats::ENUM | Formats::FLAGS)
    }
}

/// An `<enum>` or `<flag>`. Its name is that of an `id` resource.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Symbol<'a> {
    pub(crate) id: Reference<'a>,
    pub(crate) value: RawValue,
}

impl<'a> Symbol<'a> {
    pub(crate) fn name(&self) -> &'a str {
        self.id.name.map_or("", |name| name.entry)
    }
}
