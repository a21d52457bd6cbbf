//! What a resource holds in one configuration.

use super::xml::{Element, Namespace};
use super::{Attr, Item, Reference, Sealed};
use crate::source::{InputFile, Span};

/// A resource's value. The rarer kinds are boxed, since a large app has 100,000 strings.
#[derive(Clone, Debug)]
pub(crate) enum Value<'a> {
    Item(Item<'a>),
    /// An item that is known to refer to nothing. [`Value::open`] gives it.
    Sealed(&'a Sealed<'a>),
    File(Box<FileResource<'a>>),
    Attr(Box<Attr<'a>>),
    Style(Box<Style<'a>>),
    Array(Vec<(Item<'a>, Span<'a>)>),
    /// In the order of [`Quantity`], each at most once.
    Plurals(Vec<(Quantity, Item<'a>, Span<'a>)>),
    /// The attributes of a `<declare-styleable>`.
    Styleable(Vec<(Reference<'a>, Span<'a>)>),
    Macro(Box<Macro<'a>>),
}

/// Comparing a sealed value opens it.
impl PartialEq for Value<'_> {
    fn eq(&self, other: &Self) -> bool {
        match (self.open(), other.open()) {
            (Self::Item(one), Self::Item(other)) => one == other,
            (Self::File(one), Self::File(other)) => one == other,
            (Self::Attr(one), Self::Attr(other)) => one == other,
            (Self::Style(one), Self::Style(other)) => one == other,
            (Self::Array(one), Self::Array(other)) => one == other,
            (Self::Plurals(one), Self::Plurals(other)) => one == other,
            (Self::Styleable(one), Self::Styleable(other)) => one == other,
            (Self::Macro(one), Self::Macro(other)) => one == other,
            _ => false,
        }
    }
}

impl<'a> Value<'a> {
    /// The value without any seal, for a pass that decides something by it.
    pub(crate) fn open(&self) -> &Self {
        if let Self::Sealed(sealed) = self { sealed.open() } else { self }
    }

    /// The value without any seal, for a writer of tables.
    pub(crate) fn encode(&self) -> &Self {
        if let Self::Sealed(sealed) = self { sealed.encode() } else { self }
    }

    /// The root of the XML file that this is.
    pub(crate) fn xml_mut(&mut self) -> Option<&mut Element<'a>> {
        let Self::File(file) = self else { return None };
        if let Contents::Xml(root) = &mut file.contents { Some(root) } else { None }
    }

    /// Visits each single value that this holds.
    pub(crate) fn for_each_item(&self, mut visit: impl FnMut(&Item<'a>)) {
        match self {
            Self::Item(item) => visit(item),
            Self::Sealed(sealed) => sealed.open().for_each_item(visit),
            Self::Style(style) => style.items.iter().for_each(|item| visit(&item.value)),
            Self::Array(items) => items.iter().for_each(|(item, _)| visit(item)),
            Self::Plurals(items) => items.iter().for_each(|(_, item, _)| visit(item)),
            Self::File(_) | Self::Attr(_) | Self::Styleable(_) | Self::Macro(_) => {}
        }
    }
}

/// A resource that is a file in the APK.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FileResource<'a> {
    /// Its path in the APK, such as `res/layout-land/main.xml`.
    pub(crate) path: &'a str,
    pub(crate) contents: Contents<'a>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Contents<'a> {
    /// Packaged in a compiled form.
    Xml(Element<'a>),
    /// Packaged as it is.
    Bytes(InputFile<'a>),
    /// The table was read without the files that it names.
    NotLoaded,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Style<'a> {
    pub(crate) parent: Option<Reference<'a>>,
    /// The parent comes from a dot in the style's name, not from a `parent` attribute.
    pub(crate) parent_is_implied: bool,
    pub(crate) items: Vec<StyleItem<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct StyleItem<'a> {
    pub(crate) attr: Reference<'a>,
    pub(crate) value: Item<'a>,
    /// From `<item` to the end of the value.
    pub(crate) span: Span<'a>,
}

/// A plural category of CLDR.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Quantity {
    Zero,
    One,
    Two,
    Few,
    Many,
    Other,
}

impl Quantity {
    pub(crate) const ALL: [Self; 6] = [Self::Zero, Self::One, Self::Two, Self::Few, Self::Many, Self::Other];

    pub(crate) fn name(self) -> &'static str {
        ["zero", "one", "two", "few", "many", "other"][self as usize]
    }
}

/// A `<macro>`: text that is read anew wherever `@macro/name` stands.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Macro<'a> {
    /// The text as it was written.
    pub(crate) raw: &'a str,
    /// What the text is where a string is wanted.
    pub(crate) string: Item<'a>,
    /// The prefixes that were in scope where it was defined.
    pub(crate) namespaces: Vec<Namespace<'a>>,
}
