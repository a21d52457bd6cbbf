//! Checks content providers.

use foldhash::HashMap;

use super::guards::{Guards, Operation};
use super::requested::place;
use super::subject::Component;
use super::{Check, Findings, Subject};
use crate::diagnostic::{Diagnostic, list};
use crate::framework::permissions::Level;

const FILE_PROVIDERS: [&str; 2] = ["androidx.core.content.FileProvider", "android.support.v4.content.FileProvider"];
const FILE_PATHS: &str = "android.support.FILE_PROVIDER_PATHS";

pub(super) fn check(subject: &Subject, findings: &Findings) {
    let mut owners = HashMap::default();
    for provider in subject.components().filter(|component| component.element.is("provider")) {
        let element = provider.element;
        let report = |finding| findings.in_manifest(element, finding);
        if element.android("authorities").is_none_or(|it| it.as_str() == Some("")) {
            report(missing_authorities(subject, &provider));
        }
        for authority in subject.text(element, "authorities").into_iter().flat_map(|all| all.split(';')) {
            let at = place(element, "authorities").narrow(authority);
            if let Some(first) = owners.insert(authority, at) {
                report(
                    Check::DuplicateAuthority
                        .finding(format!("the authority `{authority}` is declared twice"))
                        .at(at)
                        .label(first, "Android sends every request here")
                        .help("give each provider an authority of its own"),
                );
            }
        }
        // A subclass is known by the meta-data that it must have.
        if FILE_PROVIDERS.contains(&&*provider.name) || subject.meta_data(element, FILE_PATHS).is_some() {
            file_provider(subject, &provider).into_iter().for_each(report);
        } else {
            open(subject, &provider).into_iter().for_each(report);
        }
    }
}

fn missing_authorities(subject: &Subject, provider: &Component) -> Diagnostic {
    Check::MissingAuthorities
        .finding(format!("{} has no `android:authorities`", provider.title()))
        .at(provider.element.name_span())
        .note("Android refuses to install this")
        .help(format!("add one, such as `android:authorities=\"{}.provider\"`", subject.package))
}

fn file_provider<'s, 'a>(subject: &Subject<'s, 'a>, provider: &Component<'s, 'a>) -> Option<Diagnostic> {
    let element = provider.element;
    let grants = subject.flag(element, "grantUriPermissions") == Some(true)
        || element.named("grant-uri-permission").next().is_some();
    let (fault, at, advice) = if provider.is_exported {
        ("is exported", place(element, "exported"), "set `android:exported=\"false\"`; URI grants let others in".into())
    } else if !grants {
        ("grants no URIs", place(element, "grantUriPermissions"), "set `android:grantUriPermissions=\"true\"`".into())
    } else if subject.meta_data(element, FILE_PATHS).is_none() {
        let line = format!("<meta-data android:name=\"{FILE_PATHS}\" android:resource=\"@xml/...\" />");
        ("lists no paths", element.name_span(), format!("add this inside it:\n{line}"))
    } else {
        return None;
    };
    let finding = Check::FileProvider.finding(format!("this `FileProvider` {fault}")).at(at);
    Some(finding.note("a `FileProvider` throws an exception when it is set up like this").help(advice))
}

fn open<'a>(subject: &Subject<'_, 'a>, provider: &Component<'_, 'a>) -> Option<Diagnostic> {
    let element = provider.element;
    // A slice provider asks the user about each caller.
    let mut categories = element.named("intent-filter").flat_map(|filter| subject.names(filter, "category"));
    if !provider.is_exported || !provider.is_enabled || categories.any(|it| it == "android.app.slice.category.SLICE") {
        return None;
    }
    let mut notes = Vec::new();
    let is_open = |operation: &Operation| {
        let guards = Guards::of(subject, provider, *operation);
        let is_free = |name: &&str| subject.protection(name).is_some_and(|it| it.level() == Level::Normal);
        let free = guards.all().find(is_free);
        notes.extend(free.map(|name| format!("`{name}` is a normal permission, which every app gets by asking")));
        let is_partly_guarded = guards.whole.is_none() && !guards.by_path.is_empty();
        if is_partly_guarded && !guards.cover_every_path() {
            notes.push("a `<path-permission>` guards only the paths that it matches".to_owned());
        }
        free.is_some() || guards.whole.is_none() && !guards.cover_every_path()
    };
    let open: Vec<_> = [Operation::Read, Operation::Write].into_iter().filter(is_open).collect();
    let verbs = list(open.iter().map(|operation| operation.verb()), "and");
    let guard = match open[..] {
        [] => return None,
        [one] => one.attribute(),
        _ => "permission",
    };
    let finding = match element.android("exported") {
        Some(exported) => {
            Check::OpenProvider.finding(format!("any app can {verbs} the {}", provider.title())).at(exported.span)
        }
        None => Check::ProviderExportedByDefault
            .finding(format!("any app can {verbs} the {}, which is exported by default", provider.title()))
            .at(element.name_span())
            .note(match subject.sdk.target.0 {
                ..17 => "that is the default for an app that targets API 16 or lower",
                _ => "that is the default on devices with API 16 or lower, which the app's minimum includes",
            }),
    };
    notes.dedup();
    let advice = format!("set `android:exported=\"false\"`, or name a signature permission in `android:{guard}`");
    Some(notes.into_iter().fold(finding, Diagnostic::note).help(advice))
}
