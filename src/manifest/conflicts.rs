//! Says where two manifests disagree, and what to write to settle it.

use quick_xml::escape::escape;

use super::layer::Origin;
use super::{markers, schema};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::xml::{Attribute, Element, ns};
use crate::source::{Span, file_name};

/// An element's start tag, with no more attributes than tell it from its siblings.
pub(super) fn describe(element: &Element) -> String {
    format!("<{}>", name_and_key(element))
}

fn name_and_key(element: &Element) -> String {
    let keys = schema::key_attributes(element).into_iter().flatten();
    keys.fold(element.name.to_owned(), |text, key| format!("{text} {}", assignment(key)))
}

fn assignment(attribute: &Attribute) -> String {
    format!("{}=\"{}\"", usual_name(attribute), escape(attribute.value))
}

/// An attribute's name with the prefix that its file gives it.
pub(super) fn spelled<'a>(attribute: &Attribute<'a>) -> &'a str {
    Some(attribute.name_span().text()).filter(|text| text.ends_with(attribute.name)).unwrap_or(attribute.name)
}

pub(super) fn usual_name(attribute: &Attribute) -> String {
    if attribute.namespace == ns::ANDROID {
        format!("android:{}", attribute.name)
    } else {
        spelled(attribute).to_owned()
    }
}

/// One of two values that cannot both hold.
pub(super) struct Claim<'a> {
    pub(super) attribute: Attribute<'a>,
    /// Whether the attribute is absent, so that its default stands for it.
    pub(super) is_default: bool,
}

impl<'a> Claim<'a> {
    fn label(&self) -> (Span<'a>, String) {
        let Attribute { span, value, .. } = self.attribute;
        let library = span.library().map(file_name);
        let by = library.map_or("here".to_owned(), |name| format!("in {name}"));
        (span, if self.is_default { format!("not set {by}, which means `{value}`") } else { format!("`{value}` {by}") })
    }
}

/// `element` is the highest declaration, which came from `origin`.
pub(super) fn attribute_conflict(element: &Element, origin: Origin, higher: &Claim, lower: &Claim) -> Diagnostic {
    let name = usual_name(&higher.attribute);
    let message = format!("two manifests disagree on `{name}` of `{}`", describe(element));
    let ((ours, our_words), (theirs, their_words)) = (higher.label(), lower.label());
    let error = Diagnostic::error(Code::ManifestConflict, message).label(ours, our_words).label(theirs, their_words);

    let (value, marker) = (assignment(&higher.attribute), format!("tools:replace=\"{name}\""));
    let is_written_here = !higher.is_default && element.span.text().contains(ours.text());
    let error = match markers::tool(element, "replace") {
        _ if origin.is_library() => error.help(format!(
            "choose the value in the app's own manifest, by adding:\n<{} {value} {marker} />",
            name_and_key(element)
        )),
        Some(marker) if is_written_here => {
            let listed = format!("{},{name}", marker.value);
            return error.fix(marker.value_span(), &listed, format!("to keep the first value, write `{listed}`"));
        }
        Some(_) => {
            return error.help(format!("add `{value}` to the app's element, and `{name}` to its `tools:replace`"));
        }
        None if is_written_here => error.help(format!("to keep the first value, add this beside it:\n{marker}")),
        None => error
            .help(format!("to keep the first value, add this to the app's `{}`:\n{value} {marker}", describe(element))),
    };
    let declares_tools = ours.source().is_some_and(|source| source.text().contains(ns::TOOLS));
    match declares_tools && !origin.is_library() {
        true => error,
        false => error.note(format!("`tools:` needs `xmlns:tools=\"{}\"` on `<manifest>`", ns::TOOLS)),
    }
}

pub(super) fn strict_conflict(marker: Span, lower: &Element) -> Diagnostic {
    Diagnostic::error(Code::ManifestConflict, format!("two manifests declare `{}` in different ways", describe(lower)))
        .label(marker, "this allows no difference")
        .label(lower.span, "the other declaration")
        .help("make them alike, or write `tools:node=\"merge\"` or `tools:node=\"replace\"`")
}

pub(super) fn flag_conflict(higher: &Element, lower: &Element, flag: &str) -> Diagnostic {
    let message = format!("`{}` is under a feature flag in one manifest and not in another", describe(lower));
    Diagnostic::error(Code::ManifestConflict, message)
        .label(higher.name_span(), "under no flag here")
        .label(lower.android("featureFlag").map_or(lower.span, |flag| flag.span), "under a flag here")
        .help(format!("add `android:featureFlag=\"{flag}\"` to the first"))
}
