//! The `tools:` attributes with which a manifest steers its own merging.

use crate::model::xml::{Attribute, Element, ns};

/// The value of `tools:node`: what an element does to the declarations of it that rank lower.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum NodeRule {
    #[default]
    Merge,
    MergeOnlyAttributes,
    Remove,
    RemoveAll,
    Replace,
    Strict,
}

impl NodeRule {
    pub(super) const ALL: [(&str, Self); 6] = [
        ("merge", Self::Merge),
        ("merge-only-attributes", Self::MergeOnlyAttributes),
        ("remove", Self::Remove),
        ("removeAll", Self::RemoveAll),
        ("replace", Self::Replace),
        ("strict", Self::Strict),
    ];

    /// Android's guide and its tools spell these differently, so case, `-` and `_` are free.
    pub(super) fn parse(text: &str) -> Option<Self> {
        fn letters(text: &str) -> impl Iterator<Item = u8> {
            text.trim().bytes().filter(|byte| !b"-_".contains(byte)).map(|byte| byte.to_ascii_lowercase())
        }
        Self::ALL.iter().find(|(name, _)| letters(name).eq(letters(text))).map(|(_, rule)| *rule)
    }

    pub(super) fn of(element: &Element) -> Self {
        tool(element, "node").and_then(|marker| Self::parse(marker.value)).unwrap_or_default()
    }

    pub(super) fn removes(self) -> bool {
        matches!(self, Self::Remove | Self::RemoveAll)
    }
}

/// Every attribute that the merger acts on.
pub(super) const MARKERS: [&str; 6] = ["node", "remove", "replace", "strict", "selector", "overrideLibrary"];

/// Marks a request for a permission that only a Privacy Sandbox SDK needs. It holds if every declaration has it.
pub(super) const FOR_SANDBOX: &str = "requiredByPrivacySandboxSdk";

/// Whether an attribute is part of the merged manifest's text.
pub(super) fn is_shown(attribute: &Attribute) -> bool {
    attribute.namespace != ns::TOOLS || attribute.name == FOR_SANDBOX && attribute.as_bool() == Some(true)
}

/// The attribute `tools:name`.
pub(super) fn tool<'e, 'a>(element: &'e Element<'a>, name: &str) -> Option<&'e Attribute<'a>> {
    element.attribute(ns::TOOLS, name)
}

/// The comma-separated items of `tools:name`.
pub(super) fn items<'a>(element: &Element<'a>, name: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    let list = tool(element, name).map_or("", |marker| marker.value);
    list.split(',').map(str::trim).filter(|item| !item.is_empty())
}

/// An attribute's name as a marker lists it, without the prefix, which is optional there.
pub(super) fn local_name(item: &str) -> &str {
    item.split_once(':').map_or(item, |(_, name)| name)
}

/// Whether a package is the one that `pattern` names, where `*` stands for any text.
pub(super) fn package_matches(pattern: &str, package: &str) -> bool {
    let Some((start, pattern)) = pattern.split_once('*') else { return pattern == package };
    let (middle, end) = pattern.rsplit_once('*').unwrap_or(("", pattern));
    let inner = package.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
    inner.and_then(|inner| middle.split('*').try_fold(inner, |rest, piece| Some(rest.split_once(piece)?.1))).is_some()
}

/// Whether the user has asked not to hear the warning `name` about this element.
pub(super) fn is_silenced(element: &Element, name: &str) -> bool {
    tool(element, "ignore_warning").is_some() || items(element, "ignore").any(|item| item == name || item == "all")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_stands_for_any_part_of_a_package() {
        assert!(package_matches("com.example.*", "com.example.lib.ui"));
        assert!(package_matches("com.*.lib*", "com.example.lib2"));
        assert!(!package_matches("com.example.*", "com.examples"));
        assert!(!package_matches("com.example", "com.example.lib"));
    }
}
