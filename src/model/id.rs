//! The numbers by which Android knows resources and its own releases.

use std::fmt;

/// The top byte of a [`ResourceId`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PackageId(pub(crate) u8);

impl PackageId {
    /// A shared library gets its real one when an app loads it.
    pub(crate) const SHARED: Self = Self(0x00);
    pub(crate) const ANDROID: Self = Self(0x01);
    pub(crate) const APP: Self = Self(0x7f);
}

/// `0xPPTTEEEE`: a package, a type within it, and an entry within that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ResourceId(pub(crate) u32);

impl ResourceId {
    pub(crate) const fn new(package: PackageId, type_id: u8, entry: u16) -> Self {
        Self((package.0 as u32) << 24 | (type_id as u32) << 16 | entry as u32)
    }

    /// Formats write 0 for "no resource".
    pub(crate) fn non_zero(word: u32) -> Option<Self> {
        (word != 0).then_some(Self(word))
    }

    pub(crate) fn package(self) -> PackageId {
        PackageId((self.0 >> 24) as u8)
    }

    /// The number by which an `id` resource is referred to. Before API 26 Android takes a negative one for none, so
    /// that of a feature split's is moved into the app's package.
    pub(crate) fn as_view_id(self, min_sdk: ApiLevel) -> Self {
        let is_moved = self.package() > PackageId::APP && min_sdk < ApiLevel(26);
        if is_moved { Self::new(PackageId::APP, self.package().0, self.entry()) } else { self }
    }

    /// The order of a style's items and a styleable's attributes. A shared library's id will be above Android's.
    pub(crate) fn order_on_device(self) -> (bool, Self) {
        (self.package() != PackageId::ANDROID, self)
    }

    /// Counts from 1.
    pub(crate) fn type_id(self) -> u8 {
        (self.0 >> 16) as u8
    }

    pub(crate) fn entry(self) -> u16 {
        self.0 as u16
    }
}

impl fmt::Display for ResourceId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:#010x}", self.0)
    }
}

impl fmt::Debug for ResourceId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// An Android release, as `minSdkVersion` and `-v21` count them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
pub(crate) struct ApiLevel(pub(crate) u16);

impl ApiLevel {
    /// What a preview's code name stands for.
    pub(crate) const PREVIEW: Self = Self(10_000);

    /// Reads the text of an SDK version attribute: a number, or a preview's code name.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let is_code_name = text.starts_with(|first: char| first.is_ascii_uppercase());
        text.parse().ok().map(Self).or(is_code_name.then_some(Self::PREVIEW))
    }
}

impl fmt::Display for ApiLevel {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}
