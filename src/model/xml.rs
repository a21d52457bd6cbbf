//! The XML tree, whether it was read from text or from an APK.

use super::{ApiLevel, Item, RawValue, ResourceId, ValueKind};
use crate::source::Span;

/// Namespace URIs.
pub(crate) mod ns {
    pub(crate) const ANDROID: &str = "http://schemas.android.com/apk/res/android";
    /// The app's own attributes, whatever its package.
    pub(crate) const AUTO: &str = "http://schemas.android.com/apk/res-auto";
    pub(crate) const TOOLS: &str = "http://schemas.android.com/tools";
    pub(crate) const AAPT: &str = "http://schemas.android.com/aapt";
    pub(crate) const XLIFF: &str = "urn:oasis:names:tc:xliff:document:1.2";
    pub(crate) const XML: &str = "http://www.w3.org/XML/1998/namespace";
    /// Marks the `android:featureFlag` that binary XML keeps in an element's header. No text can spell it.
    pub(crate) const CONDITION: &str = "\0condition";

    /// The package whose attributes a namespace holds (empty for the app's own), and whether it
    /// reaches private ones.
    pub(crate) fn package(uri: &str) -> Option<(&str, bool)> {
        let rest = uri.strip_prefix("http://schemas.android.com/apk/")?;
        match rest.split_once('/') {
            None if rest == "res-auto" => Some(("", true)),
            Some(("res", package)) if !package.is_empty() => Some((package, false)),
            Some(("prv", rest)) => rest.strip_prefix("res/").filter(|name| !name.is_empty()).map(|name| (name, true)),
            _ => None,
        }
    }
}

/// An element. A document is its root element.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Element<'a> {
    /// The URI; empty for none.
    pub(crate) namespace: &'a str,
    pub(crate) name: &'a str,
    /// The `xmlns` declarations that it carries.
    pub(crate) namespaces: Vec<Namespace<'a>>,
    pub(crate) attributes: Vec<Attribute<'a>>,
    pub(crate) children: Vec<Node<'a>>,
    /// Compiled XML keeps this, for the messages of Android's inflaters.
    pub(crate) line: u32,
    /// The start tag, from `<` to `>`.
    pub(crate) span: Span<'a>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Node<'a> {
    Element(Element<'a>),
    Text(Text<'a>),
}

/// A run of characters, with entities and CDATA sections resolved. Outside values files, a comment ends it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Text<'a> {
    pub(crate) text: &'a str,
    pub(crate) span: Span<'a>,
}

/// `xmlns:prefix="uri"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Namespace<'a> {
    pub(crate) prefix: &'a str,
    pub(crate) uri: &'a str,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Attribute<'a> {
    /// The URI; empty for none.
    pub(crate) namespace: &'a str,
    pub(crate) name: &'a str,
    /// The text as written, with entities resolved. In an APK only strings keep it.
    pub(crate) value: &'a str,
    /// The `attr` resource that the name stands for, once linked.
    pub(crate) id: Option<ResourceId>,
    /// The typed value, once linked.
    pub(crate) compiled: Option<Item<'a>>,
    /// All of `name="value"`.
    pub(crate) span: Span<'a>,
}

impl<'a> Node<'a> {
    pub(crate) fn as_text(&self) -> Option<&'a str> {
        if let Self::Text(text) = self { Some(text.text) } else { None }
    }
}

impl<'a> Element<'a> {
    pub(crate) fn new(name: &'a str) -> Self {
        Self { name, ..Self::default() }
    }

    /// Whether this is `<name>` in no namespace.
    pub(crate) fn is(&self, name: &str) -> bool {
        self.name == name && self.namespace.is_empty()
    }

    pub(crate) fn attribute(&self, namespace: &str, name: &str) -> Option<&Attribute<'a>> {
        self.attributes.iter().find(|attribute| attribute.name == name && attribute.namespace == namespace)
    }

    /// The attribute `android:name`.
    pub(crate) fn android(&self, name: &str) -> Option<&Attribute<'a>> {
        self.attribute(ns::ANDROID, name)
    }

    /// The attribute `name`, in no namespace.
    pub(crate) fn plain(&self, name: &str) -> Option<&Attribute<'a>> {
        self.attribute("", name)
    }

    /// Adds an attribute, in place of any that has its name.
    pub(crate) fn set(&mut self, attribute: Attribute<'a>) {
        let same = |old: &&mut Attribute| old.name == attribute.name && old.namespace == attribute.namespace;
        match self.attributes.iter_mut().find(same) {
            Some(old) => *old = attribute,
            None => self.attributes.push(attribute),
        }
    }

    /// Removes `android:featureFlag`, and gives its value.
    pub(crate) fn take_condition(&mut self) -> Option<&'a str> {
        let index = self.attributes.iter().position(|one| one.name == "featureFlag" && one.namespace == ns::ANDROID)?;
        Some(self.attributes.remove(index).value)
    }

    /// The child elements.
    pub(crate) fn elements(&self) -> impl DoubleEndedIterator<Item = &Element<'a>> + Clone {
        self.children.iter().filter_map(|node| match node {
            Node::Element(element) => Some(element),
            Node::Text(_) => None,
        })
    }

    pub(crate) fn elements_mut(&mut self) -> impl Iterator<Item = &mut Element<'a>> {
        self.children.iter_mut().filter_map(|node| match node {
            Node::Element(element) => Some(element),
            Node::Text(_) => None,
        })
    }

    /// The child elements called `name`.
    pub(crate) fn named<'e>(&'e self, name: &'e str) -> impl Iterator<Item = &'e Element<'a>> {
        self.elements().filter(move |element| element.is(name))
    }

    /// Visits this element and then each below it, in document order.
    pub(crate) fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Element<'a>)) {
        visit(self);
        self.elements().for_each(|child| child.walk(visit));
    }

    pub(crate) fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Element<'a>)) {
        visit(self);
        self.elements_mut().for_each(|child| child.walk_mut(visit));
    }

    /// The place of the element's name in its start tag.
    pub(crate) fn name_span(&self) -> Span<'a> {
        self.span.narrow(self.name)
    }
}

impl<'a> Attribute<'a> {
    pub(crate) fn new(namespace: &'a str, name: &'a str, value: &'a str) -> Self {
        Self { namespace, name, value, ..Self::default() }
    }

    /// The place of the name, with its prefix.
    pub(crate) fn name_span(&self) -> Span<'a> {
        self.span.text().split_once('=').map_or(self.span, |(name, _)| self.span.narrow(name.trim_end()))
    }

    /// The place of the value, inside its quotes.
    pub(crate) fn value_span(&self) -> Span<'a> {
        let quoted = self.span.text().split_once('=').map_or("", |(_, quoted)| quoted.trim_start());
        quoted.get(1..quoted.len().saturating_sub(1)).map_or(self.span, |value| self.span.narrow(value))
    }

    /// The value if it is a string, before or after linking.
    pub(crate) fn as_str(&self) -> Option<&'a str> {
        self.compiled.map_or(Some(self.value), |item| item.text())
    }

    /// The value if it is a boolean, before or after linking.
    pub(crate) fn as_bool(&self) -> Option<bool> {
        match self.compiled {
            Some(Item::Primitive(RawValue { kind: ValueKind::BOOLEAN, data })) => Some(data != 0),
            _ => self.value.trim().to_ascii_lowercase().parse().ok(),
        }
    }

    /// The value if it is an integer, or once linked an enum or flags.
    pub(crate) fn as_int(&self) -> Option<u32> {
        let text = self.value.trim();
        match (self.compiled, text.strip_prefix("0x")) {
            (Some(Item::Primitive(RawValue { kind: ValueKind::INT_DEC | ValueKind::INT_HEX, data })), _) => Some(data),
            (_, Some(hex)) => u32::from_str_radix(hex, 16).ok(),
            (_, None) => text.parse().ok(),
        }
    }

    /// The value of an SDK version attribute, before or after linking.
    pub(crate) fn as_api_level(&self) -> Option<ApiLevel> {
        let number = self.as_int().map(|level| ApiLevel(level.try_into().unwrap_or(u16::MAX)));
        number.or_else(|| ApiLevel::parse(self.as_str()?))
    }
}

/// The Android versions that a manifest's `<uses-sdk>` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SdkRange {
    pub(crate) min: ApiLevel,
    pub(crate) target: ApiLevel,
    pub(crate) max: Option<ApiLevel>,
}

impl SdkRange {
    /// Reads a manifest with Android's defaults: the minimum is 1, and the target is the minimum.
    pub(crate) fn of(manifest: &Element) -> Self {
        let level = |name| Self::stated(manifest, name);
        let min = Self::stated_min(manifest).unwrap_or(ApiLevel(1));
        Self { min, target: level("targetSdkVersion").unwrap_or(min), max: level("maxSdkVersion") }
    }

    pub(crate) fn stated_min(manifest: &Element) -> Option<ApiLevel> {
        Self::stated(manifest, "minSdkVersion")
    }

    fn stated(manifest: &Element, name: &str) -> Option<ApiLevel> {
        manifest.named("uses-sdk").last()?.android(name)?.as_api_level()
    }
}
