//! Checks for elements and attributes that Android would pass over without a word.

use super::subject::is_component;
use super::{Check, Findings, Subject};
use crate::diagnostic::{Diagnostic, list, nearest};
use crate::model::xml::Element;

/// Parents, and the children that Android reads in them.
const CONTENTS: [(&str, &str); 13] = [
    (
        "manifest",
        "adopt-permissions application attribution compatible-screens eat-comment feature feature-group
        install-constraints instrumentation key-sets meta-data original-package overlay package package-verifier
        permission permission-group permission-tree protected-broadcast queries restrict-update supports-gl-texture
        supports-input supports-screens uses-configuration uses-feature uses-gl-texture uses-permission
        uses-permission-sdk-23 uses-permission-sdk-m uses-sdk uses-split",
    ),
    (
        "application",
        "activity activity-alias apex-system-service library meta-data processes profileable property provider
        receiver sdk-library service static-library uses-library uses-native-library uses-package uses-sdk-library
        uses-static-library",
    ),
    ("activity activity-alias receiver service provider", "intent-filter meta-data property"),
    ("activity activity-alias", "layout preferred"),
    ("provider", "grant-uri-permission path-permission"),
    ("intent-filter preferred intent", "action category data"),
    ("intent-filter", "uri-relative-filter-group"),
    ("uri-relative-filter-group", "data"),
    ("queries", "intent package provider"),
    ("compatible-screens", "screen"),
    ("feature-group", "uses-feature"),
    ("permission permission-group permission-tree instrumentation", "meta-data"),
    ("uses-permission uses-permission-sdk-23", "required-feature required-not-feature"),
];

/// Elements whose children follow rules that are not listed above.
const UNEXAMINED: &str = "attribution feature install-constraints key-sets processes supports-input uses-sdk
    uses-sdk-library uses-static-library uses-package permission";

/// Attributes that change who can reach a component, and do nothing without `android:`.
const GUARDING: &str = "exported permission readPermission writePermission protectionLevel grantUriPermissions enabled
    authorities maxSdkVersion";

fn has(words: &str, word: &str) -> bool {
    words.split_ascii_whitespace().any(|known| known == word)
}

fn children_of(parent: &str) -> impl Iterator<Item = &'static str> {
    let rows = CONTENTS.iter().filter(move |(parents, _)| has(parents, parent));
    rows.flat_map(|(_, children)| children.split_ascii_whitespace())
}

pub(super) fn check(subject: &Subject, findings: &Findings) {
    subject.manifest.walk(&mut |element| {
        if is_component(element) || element.name.contains("permission") || element.is("application") {
            missing_prefixes(element, findings);
        }
    });
    stray_elements(subject.manifest, &|element, finding| findings.in_manifest(element, finding));
}

/// Hands over each element below `parent` that Android does not read there.
pub(crate) fn stray_elements(parent: &Element, found: &dyn Fn(&Element, Diagnostic)) {
    if parent.elements().next().is_none() || has(UNEXAMINED, parent.name) {
        return;
    }
    let allowed: Vec<&str> = children_of(parent.name).collect();
    for child in parent.elements().filter(|child| child.namespace.is_empty()) {
        if allowed.contains(&child.name) {
            stray_elements(child, found);
            continue;
        }
        let homes = CONTENTS.iter().filter(|(_, children)| has(children, child.name));
        let homes: Vec<_> = homes.flat_map(|(parents, _)| parents.split_ascii_whitespace()).collect();
        let finding = if homes.is_empty() {
            let everything = CONTENTS.iter().flat_map(|(_, children)| children.split_ascii_whitespace());
            let meant = nearest(child.name, allowed.iter().copied()).or_else(|| nearest(child.name, everything));
            let message = format!("Android knows no `<{}>`, and ignores it", child.name);
            Check::UnknownElement.finding(message).suggest(child.name_span(), meant)
        } else {
            Check::MisplacedElement
                .finding(format!("Android ignores `<{}>` inside `<{}>`", child.name, parent.name))
                .at(child.name_span())
                .help(format!("move it into {}", list(homes.iter().map(|home| format!("`<{home}>`")), "or")))
        };
        found(child, finding);
    }
}

fn missing_prefixes(element: &Element, findings: &Findings) {
    let plain = element.attributes.iter().filter(|attribute| attribute.namespace.is_empty());
    for attribute in plain.filter(|attribute| attribute.id.is_none() && has(GUARDING, attribute.name)) {
        let finding = Check::MissingPrefix
            .finding(format!("Android ignores `{}` without its prefix", attribute.name))
            .suggest(attribute.name_span(), Some(format!("android:{}", attribute.name)));
        findings.in_manifest(element, finding);
    }
}
