//! The permissions that an app asks for, and those that Android adds.

use super::{Line, Values};
use crate::model::xml::Element;

/// The bit of `android:usesPermissionFlags`.
const NEVER_FOR_LOCATION: i32 = 1 << 16;

/// The lines for `<uses-permission>` or `<uses-permission-sdk-23>`; none for another element.
pub(super) fn requested<'t>(values: &Values<'t>, element: &Element<'t>) -> Vec<Line> {
    let Some(name) = values.non_empty_text(element, "name") else { return Vec::new() };
    let max_sdk = values.number(element, "maxSdkVersion");
    if element.is("uses-permission-sdk-23") {
        return vec![Line::record(element.name).field("name", name).field("maxSdkVersion", max_sdk)];
    }
    if !element.is("uses-permission") {
        return Vec::new();
    }
    let flags = values.number(element, "usesPermissionFlags").filter(|flags| flags & NEVER_FOR_LOCATION != 0);
    let line = |kind| permission(kind, name, max_sdk).field("usesPermissionFlags", flags.map(|_| "neverForLocation"));
    let conditions = |attribute, tag| {
        let nested = element.named(tag).filter_map(|condition| values.non_empty_text(condition, "name"));
        values
            .non_empty_text(element, attribute)
            .into_iter()
            .chain(nested)
            .map(move |feature| Line::joined(tag, "=", feature))
    };
    let asked = line("uses-permission")
        .with(conditions("requiredFeature", "required-feature"))
        .with(conditions("requiredNotFeature", "required-not-feature"));
    [asked].into_iter().chain((!values.is_required(element)).then(|| line("optional-permission"))).collect()
}

fn permission(kind: &str, name: &str, max_sdk: Option<i32>) -> Line {
    Line::record(kind).field("name", name).field("maxSdkVersion", max_sdk.filter(|level| *level >= 0))
}

/// What Android grants unasked, because it was once part of another permission or needed none.
pub(super) fn implied<'t>(values: &Values<'t>, manifest: &Element<'t>, target_sdk: i32) -> Vec<Line> {
    let full = |short| format!("android.permission.{short}");
    let asked = |short| manifest.named("uses-permission").find(|one| values.text(one, "name") == Some(&full(short)));
    let writes = asked("WRITE_EXTERNAL_STORAGE");
    let contacts = |short| target_sdk < 16 && asked(short).is_some();
    let rules = [
        ("WRITE_EXTERNAL_STORAGE", target_sdk < 4, "targetSdkVersion < 4"),
        ("READ_PHONE_STATE", target_sdk < 4, "targetSdkVersion < 4"),
        ("READ_EXTERNAL_STORAGE", target_sdk < 4 || writes.is_some(), "requested WRITE_EXTERNAL_STORAGE"),
        ("READ_CALL_LOG", contacts("READ_CONTACTS"), "targetSdkVersion < 16 and requested READ_CONTACTS"),
        ("WRITE_CALL_LOG", contacts("WRITE_CONTACTS"), "targetSdkVersion < 16 and requested WRITE_CONTACTS"),
    ];
    let granted = rules.into_iter().filter(|(short, applies, _)| *applies && asked(short).is_none());
    let lines = |(short, _, reason): (&'static str, _, &str)| {
        let source = writes.filter(|_| short == "READ_EXTERNAL_STORAGE");
        let line = |kind| permission(kind, &full(short), source.and_then(|one| values.number(one, "maxSdkVersion")));
        [line("uses-permission"), line("uses-implied-permission").field("reason", reason)]
    };
    granted.flat_map(lines).collect()
}
