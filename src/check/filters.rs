//! Checks for intent filters that match less, or more, than they seem to.

use super::subject::Component;
use super::{Check, Findings, Subject};
use crate::diagnostic::Diagnostic;
use crate::model::xml::{Attribute, Element};

/// Actions that reach an activity through a plain `startActivity`. Others are looked up first and then
/// sent by name, which needs no category.
const IMPLICIT: &str =
    "VIEW EDIT INSERT INSERT_OR_EDIT PICK GET_CONTENT SEND SEND_MULTIPLE SENDTO DIAL WEB_SEARCH ATTACH_DATA";

pub(super) fn check(subject: &Subject, findings: &Findings) {
    for component in subject.components() {
        for filter in component.element.named("intent-filter") {
            let found = [no_action(filter), no_default(subject, &component, filter)];
            found.into_iter().flatten().for_each(|finding| findings.in_manifest(filter, finding));
            ignored_data(filter).into_iter().for_each(|(data, finding)| findings.in_manifest(data, finding));
        }
    }
}

fn no_action(filter: &Element) -> Option<Diagnostic> {
    filter.named("action").next().is_none().then(|| {
        Check::FilterWithoutAction
            .finding("this intent filter has no `<action>`, so Android ignores it")
            .at(filter.name_span())
            .help("add one, such as `<action android:name=\"android.intent.action.VIEW\" />`, or remove the filter")
    })
}

fn no_default<'a>(subject: &Subject<'_, 'a>, component: &Component, filter: &Element<'a>) -> Option<Diagnostic> {
    // Any category but these, such as `LAUNCHER` or `ALTERNATIVE`, is one that a caller searches by.
    let is_searched =
        |category| !matches!(category, "android.intent.category.BROWSABLE" | "android.intent.category.OPENABLE");
    if !component.is_activity() || subject.names(filter, "category").any(is_searched) {
        return None;
    }
    let is_implicit = |action: &str| match action.strip_prefix("android.intent.action.") {
        Some(standard) => IMPLICIT.split(' ').any(|known| known == standard),
        None => !action.starts_with("android.") && filter.named("data").next().is_some(),
    };
    // A launcher's shortcut names the activity, and may bring any action along.
    if subject.names(filter, "action").any(|action| action == "android.intent.action.MAIN") {
        return None;
    }
    let action = subject.names(filter, "action").find(|action| is_implicit(action))?;
    Some(
        Check::MissingDefaultCategory
            .finding(format!("an implicit `{action}` never reaches {}", component.title()))
            .label(filter.name_span(), "this filter lacks the `DEFAULT` category")
            .help("add this inside it:\n<category android:name=\"android.intent.category.DEFAULT\" />"),
    )
}

/// Android pools a filter's `<data>`, and looks at a host only after a scheme, and at the rest only after a host.
fn ignored_data<'e, 'a>(filter: &'e Element<'a>) -> Option<(&'e Element<'a>, Diagnostic)> {
    let find = |wanted: fn(&str) -> bool| {
        filter.named("data").find_map(|data| {
            let is_wanted = |it: &&Attribute| wanted(it.name) && data.android(it.name).is_some();
            Some((data, data.attributes.iter().find(is_wanted)?))
        })
    };
    let ignored = |check: Check, attribute: &Attribute, needs: &str| {
        check.finding(format!("Android ignores `android:{}` {needs}", attribute.name)).at(attribute.span)
    };
    let Some((data, host)) = find(|name| name == "host") else {
        let (data, part) = find(|name| name == "port" || name.starts_with("path"))?;
        let finding = ignored(Check::PathWithoutHost, part, "in a filter with no host");
        return Some((data, finding.help("add `android:host`; `*` stands for any")));
    };
    if find(|name| name == "scheme").is_none() {
        let finding = ignored(Check::HostWithoutScheme, host, "in a filter with no scheme");
        return Some((data, finding.help("add one, such as `<data android:scheme=\"https\" />`")));
    }
    // A port is the exception to the pooling: it belongs to the host on its own element.
    let (data, port) = filter
        .named("data")
        .filter(|it| it.android("host").is_none())
        .find_map(|it| Some((it, it.android("port")?)))?;
    // The filters made for a navigation graph's links have it apart, as the Gradle plugin's do.
    port.span.text().contains("port=").then_some(())?;
    let finding = ignored(Check::PathWithoutHost, port, "on a `<data>` with no host");
    Some((data, finding.help("move it onto the element that has `android:host`")))
}
