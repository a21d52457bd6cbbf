//! The patterns of `<data>`, `<path-permission>` and `<grant-uri-permission>`.

use std::fmt;

use super::Subject;
use crate::model::xml::Element;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Literal,
    Prefix,
    Suffix,
    Simple,
    Advanced,
}

/// The value of one attribute, such as `android:pathPrefix`.
#[derive(Clone, Copy)]
pub(super) struct Pattern<'a> {
    pub(super) attribute: &'a str,
    pub(super) kind: Kind,
    pub(super) text: &'a str,
}

impl<'a> Pattern<'a> {
    /// The patterns that `element` has for one part of a URI: `path`, `ssp`, `query` or `fragment`.
    pub(super) fn all(subject: &Subject<'_, 'a>, element: &Element<'a>, part: &str) -> Vec<Self> {
        let pattern = |attribute: &'a str| {
            let kind = match attribute.strip_prefix(part)? {
                "" => Kind::Literal,
                "Prefix" => Kind::Prefix,
                "Suffix" => Kind::Suffix,
                "Pattern" => Kind::Simple,
                "AdvancedPattern" => Kind::Advanced,
                _ => return None,
            };
            Some(Self { attribute, kind, text: subject.item(element.android(attribute)?)?.text()? })
        };
        element.attributes.iter().filter_map(|attribute| pattern(attribute.name)).collect()
    }

    /// The one path pattern that counts on a provider's child, where there is room for no more.
    pub(super) fn strongest(subject: &Subject<'_, 'a>, element: &Element<'a>) -> Option<Self> {
        let rank = [Kind::Advanced, Kind::Simple, Kind::Prefix, Kind::Suffix, Kind::Literal];
        Self::all(subject, element, "path").into_iter().min_by_key(|it| rank.iter().position(|kind| *kind == it.kind))
    }

    pub(super) fn matches_every_path(&self) -> bool {
        match self.kind {
            Kind::Prefix => matches!(self.text, "" | "/"),
            Kind::Simple | Kind::Advanced => matches!(self.text, ".*" | "/.*"),
            Kind::Literal | Kind::Suffix => false,
        }
    }
}

impl fmt::Display for Pattern<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}=\"{}\"", self.attribute, self.text)
    }
}
