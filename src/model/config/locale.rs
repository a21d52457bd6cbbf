//! The locale of a configuration.

use std::cmp::Ordering;
use std::fmt;

/// Up to `N` ASCII characters, padded with zeros.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Subtag<const N: usize>(pub(crate) [u8; N]);

impl<const N: usize> Subtag<N> {
    pub(crate) const EMPTY: Self = Self([0; N]);

    /// Cuts `text` off after `N` bytes.
    pub(crate) fn new(text: &str) -> Self {
        Self(std::array::from_fn(|index| text.as_bytes().get(index).copied().unwrap_or(0)))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0[0] == 0
    }

    pub(crate) fn as_str(&self) -> &str {
        let length = self.0.iter().position(|byte| *byte == 0).unwrap_or(N);
        str::from_utf8(&self.0[..length]).unwrap_or("?")
    }
}

impl Subtag<3> {
    /// The two bytes of `ResTable_config`: two characters as they are, or three as five-bit
    /// distances from `base` under a marker bit.
    pub(crate) fn pack(self, base: u8) -> [u8; 2] {
        if self.0[2] == 0 {
            return [self.0[0], self.0[1]];
        }
        let [first, second, third] = self.0.map(|byte| u16::from(byte.wrapping_sub(base) & 0x1f));
        (0x8000 | third << 10 | second << 5 | first).to_be_bytes()
    }

    pub(crate) fn unpack(bytes: [u8; 2], base: u8) -> Self {
        let bits = u16::from_be_bytes(bytes);
        if bits & 0x8000 == 0 {
            return Self([bytes[0], bytes[1], 0]);
        }
        Self([0, 5, 10].map(|shift| base + (bits >> shift & 0x1f) as u8))
    }
}

/// A BCP 47 tag, as far as Android keeps it. Any part may be empty.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Locale {
    pub(crate) language: Subtag<3>,
    pub(crate) script: Subtag<4>,
    pub(crate) region: Subtag<3>,
    pub(crate) variant: Subtag<8>,
    /// The numbering system, as in `-u-nu-latn`.
    pub(crate) numbers: Subtag<8>,
}

impl Default for Locale {
    fn default() -> Self {
        Self::ANY
    }
}

impl Locale {
    pub(crate) const ANY: Self = Self {
        language: Subtag::EMPTY,
        script: Subtag::EMPTY,
        region: Subtag::EMPTY,
        variant: Subtag::EMPTY,
        numbers: Subtag::EMPTY,
    };

    /// Reads subtags in any letter case: a language, then any of script, region and variant.
    pub(crate) fn from_subtags<'t>(subtags: impl IntoIterator<Item = &'t str>) -> Option<Self> {
        let letters = |tag: &str| tag.bytes().all(|byte| byte.is_ascii_alphabetic());
        let digits = |tag: &str| tag.bytes().all(|byte| byte.is_ascii_digit());
        let mut subtags = subtags.into_iter().peekable();
        let mut locale = Self::ANY;
        let language = subtags.next().filter(|tag| matches!(tag.len(), 2 | 3) && letters(tag))?;
        locale.language = Subtag::new(&language.to_ascii_lowercase());
        if let Some(script) = subtags.next_if(|tag| tag.len() == 4 && letters(tag)) {
            locale.script = Subtag::new(&script.to_ascii_lowercase());
            locale.script.0[0].make_ascii_uppercase();
        }
        if let Some(region) = subtags.next_if(|tag| tag.len() == 2 && letters(tag) || tag.len() == 3 && digits(tag)) {
            locale.region = Subtag::new(&region.to_ascii_uppercase());
        }
        let is_variant =
            |tag: &&str| matches!(tag.len(), 4..=8) && tag.bytes().all(|byte| byte.is_ascii_alphanumeric());
        if let Some(variant) = subtags.next_if(is_variant) {
            locale.variant = Subtag::new(&variant.to_ascii_lowercase());
        }
        subtags.next().is_none().then_some(locale)
    }

    /// The parts that are not empty, in BCP 47's order.
    pub(crate) fn subtags(&self) -> Vec<&str> {
        let mut subtags =
            vec![self.language.as_str(), self.script.as_str(), self.region.as_str(), self.variant.as_str()];
        if !self.numbers.is_empty() {
            subtags.extend(["u", "nu", self.numbers.as_str()]);
        }
        subtags.retain(|subtag| !subtag.is_empty());
        subtags
    }

    /// `ResTable_config::locale`: the packed language and region.
    pub(crate) fn packed(&self) -> [u8; 4] {
        let ([a, b], [c, d]) = (self.language.pack(b'a'), self.region.pack(b'0'));
        [a, b, c, d]
    }
}

impl Ord for Locale {
    fn cmp(&self, other: &Self) -> Ordering {
        let rest = |locale: &Self| (locale.script, locale.variant, locale.numbers);
        let first = |locale: &Self| u32::from_le_bytes(locale.packed());
        first(self).cmp(&first(other)).then_with(|| rest(self).cmp(&rest(other)))
    }
}

impl PartialOrd for Locale {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// As aapt2 spells it in a folder's name: `en-rUS` where that form can say it, else `b+sr+Latn`.
impl fmt::Display for Locale {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if !(self.script.is_empty() && self.variant.is_empty() && self.numbers.is_empty()) {
            return write!(f, "b+{}", self.subtags().join("+"));
        }
        f.write_str(self.language.as_str())?;
        if !self.region.is_empty() {
            write!(f, "-r{}", self.region.as_str())?;
        }
        Ok(())
    }
}
