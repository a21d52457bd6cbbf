//! A class that holds only numbers, as `R` and the classes inside it do. It can be written as a class file or as dex.

pub(super) const OBJECT: &str = "java/lang/Object";

/// The access flags, which the two formats share.
pub(super) mod access {
    pub(in crate::format) const PUBLIC: u16 = 0x1;
    pub(in crate::format) const STATIC: u16 = 0x8;
    pub(in crate::format) const FINAL: u16 = 0x10;
}

/// Its names are internal ones, such as `org/example/R$string`. It is public, and has a public constructor.
#[derive(Clone, Debug, Default)]
pub(crate) struct ConstantClass<'a> {
    pub(crate) name: String,
    /// `None` for `Object`.
    pub(crate) superclass: Option<String>,
    /// The class that it is a member of. Its own name is that one's, a `$` and its simple name.
    pub(crate) outer: Option<String>,
    /// The simple names of the classes that are its members.
    pub(crate) members: Vec<String>,
    /// No two have the same name, and there are at most [`Self::MOST_FIELDS`].
    pub(crate) fields: Vec<(&'a str, Constant<'a>)>,
    /// Whether the fields are final, which lets a compiler copy their values.
    pub(crate) is_final: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Constant<'a> {
    Int(u32),
    Ints(&'a [u32]),
}

impl ConstantClass<'_> {
    /// A class file has room for 65,535 constants, and a final field takes two, or more if it is an array.
    pub(crate) const MOST_FIELDS: usize = 20_000;

    pub(super) fn superclass(&self) -> &str {
        self.superclass.as_deref().unwrap_or(OBJECT)
    }

    /// The class that this one is a member of, and its simple name there.
    pub(super) fn nesting(&self) -> Option<(&str, &str)> {
        let outer = self.outer.as_deref()?;
        Some((outer, self.name.strip_prefix(outer)?.strip_prefix('$')?))
    }

    pub(super) fn member_name(&self, simple_name: &str) -> String {
        format!("{}${simple_name}", self.name)
    }

    pub(super) fn field_access(&self) -> u16 {
        access::PUBLIC | access::STATIC | if self.is_final { access::FINAL } else { 0 }
    }
}

impl Constant<'_> {
    pub(super) fn descriptor(self) -> &'static str {
        match self {
            Self::Int(_) => "I",
            Self::Ints(_) => "[I",
        }
    }
}

/// Appends text as both formats hold it: each UTF-16 unit is encoded alone, and no byte is zero.
pub(super) fn put_modified_utf8(out: &mut Vec<u8>, text: &str) {
    for unit in text.encode_utf16() {
        let tail = |shift: u16| 0x80 | (unit >> shift & 0x3f) as u8;
        match unit {
            1..0x80 => out.push(unit as u8),
            0 | 0x80..0x800 => out.extend([0xc0 | (unit >> 6) as u8, tail(0)]),
            _ => out.extend([0xe0 | (unit >> 12) as u8, tail(6), tail(0)]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_surrogate_pair_is_six_bytes_and_a_zero_is_two() {
        let mut out = Vec::new();
        put_modified_utf8(&mut out, "a\0é😀");
        assert_eq!(out, b"a\xc0\x80\xc3\xa9\xed\xa0\xbd\xed\xb8\x80");
    }
}
