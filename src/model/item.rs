//! Single values: what an XML attribute, a style's item or a simple resource holds.

use std::fmt;

use super::{Formats, ResourceId, ResourceName};

/// One value. Every kind fits one `Res_value`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Item<'a> {
    Reference(Reference<'a>),
    /// A number, colour, dimension, boolean or null.
    Primitive(RawValue),
    Text(&'a str),
    Styled(&'a StyledText<'a>),
    /// A style's item as it was written. Only its attribute, known when linking, says what it is.
    Unparsed(&'a str),
    /// What an `id` resource holds: nothing but its own number.
    Id,
}

impl<'a> Item<'a> {
    /// The characters of a string, styled or not.
    pub(crate) fn text(&self) -> Option<&'a str> {
        match self {
            Self::Text(text) | Self::Unparsed(text) => Some(text),
            Self::Styled(styled) => Some(styled.text),
            _ => None,
        }
    }
}

/// `Res_value`: a type tag and 32 bits whose meaning depends on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RawValue {
    pub(crate) kind: ValueKind,
    pub(crate) data: u32,
}

impl RawValue {
    /// `@null`: a reference to nothing.
    pub(crate) const NULL: Self = Self { kind: ValueKind::REFERENCE, data: 0 };
    /// `@empty`: no value, and no falling back to a style or theme either.
    pub(crate) const EMPTY: Self = Self { kind: ValueKind::NULL, data: 1 };

    pub(crate) fn boolean(value: bool) -> Self {
        Self { kind: ValueKind::BOOLEAN, data: if value { u32::MAX } else { 0 } }
    }

    pub(crate) fn integer(data: u32) -> Self {
        Self { kind: ValueKind::INT_DEC, data }
    }
}

/// `Res_value::dataType`. It is no enum because an APK may hold any byte here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ValueKind(pub(crate) u8);

impl ValueKind {
    pub(crate) const NULL: Self = Self(0x00);
    pub(crate) const REFERENCE: Self = Self(0x01);
    pub(crate) const ATTRIBUTE: Self = Self(0x02);
    pub(crate) const STRING: Self = Self(0x03);
    pub(crate) const FLOAT: Self = Self(0x04);
    pub(crate) const DIMENSION: Self = Self(0x05);
    pub(crate) const FRACTION: Self = Self(0x06);
    pub(crate) const DYNAMIC_REFERENCE: Self = Self(0x07);
    pub(crate) const DYNAMIC_ATTRIBUTE: Self = Self(0x08);
    pub(crate) const INT_DEC: Self = Self(0x10);
    pub(crate) const INT_HEX: Self = Self(0x11);
    pub(crate) const BOOLEAN: Self = Self(0x12);
    pub(crate) const ARGB8: Self = Self(0x1c);
    pub(crate) const RGB8: Self = Self(0x1d);
    pub(crate) const ARGB4: Self = Self(0x1e);
    pub(crate) const RGB4: Self = Self(0x1f);
}

/// `@type/name` or `?attr/name`. Compiling gives it a name and linking an id; an APK has only ids.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reference<'a> {
    pub(crate) kind: ReferenceKind,
    pub(crate) name: Option<ResourceName<'a>>,
    pub(crate) id: Option<ResourceId>,
    /// Written with a `*`, which reaches another package's private resources.
    pub(crate) private: bool,
    /// Points into a shared library, whose package id is known only on the device.
    pub(crate) dynamic: bool,
    /// What the text of a macro may be read as, until the reference is linked.
    pub(crate) expected: Formats,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ReferenceKind {
    /// `@`: the resource itself.
    Resource,
    /// `?`: whatever the theme gives this attribute.
    Theme,
}

impl<'a> Reference<'a> {
    const NOWHERE: Self = Self {
        kind: ReferenceKind::Resource,
        name: None,
        id: None,
        private: false,
        dynamic: false,
        expected: Formats::empty(),
    };

    pub(crate) fn named(name: ResourceName<'a>) -> Self {
        Self { name: Some(name), ..Self::NOWHERE }
    }

    pub(crate) fn to_id(id: ResourceId) -> Self {
        Self { id: Some(id), ..Self::NOWHERE }
    }
}

impl fmt::Display for Reference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if self.kind == ReferenceKind::Theme { "?" } else { "@" })?;
        match (self.name, self.id) {
            (Some(name), _) => write!(f, "{}{name}", if self.private { "*" } else { "" }),
            (None, Some(id)) => id.fmt(f),
            (None, None) => f.write_str("null"),
        }
    }
}

/// A string with markup such as `<b>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StyledText<'a> {
    pub(crate) text: &'a str,
    pub(crate) spans: &'a [StyleSpan<'a>],
}

/// `ResStringPool_span`. Positions count UTF-16 units, and `last` is inside the span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct StyleSpan<'a> {
    /// The tag and its attributes: `font;color=red;size=12`.
    pub(crate) tag: &'a str,
    pub(crate) first: u32,
    pub(crate) last: u32,
}
