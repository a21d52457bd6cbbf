//! The project's own rules for permissions: those it denies, and the lock file of those it has accepted.

use std::collections::BTreeMap;

use toml::Spanned;

use super::Subject;
use super::permissions::{self, Origin, Permission};
use super::requested::{looks_like_androids, platform_permission_like};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::framework::permissions::{PREFIX, short_name};
use crate::source::{Source, Span};

/// The lock file's name. It stands beside `apkiln.toml`.
pub(crate) const LOCK_FILE: &str = "permissions.lock";
const LOCK_VERSION: u32 = 1;
const REWRITE: &str = "`apkiln permissions --write-lock`";

/// Reports each permission that the app has and `denied` lists. A platform permission may go by its short name.
pub(crate) fn deny(subject: &Subject, denied: &[(&str, Span)], report: &Diagnostics) {
    if denied.is_empty() {
        return;
    }
    let held = permissions::list(subject);
    for &(written, rule) in denied {
        let name = if written.contains('.') { written.to_owned() } else { format!("{PREFIX}{written}") };
        if let Some(permission) = held.iter().find(|permission| permission.name == name) {
            report.push(denied_permission(permission, rule));
        } else if looks_like_androids(&name) && subject.protection(&name).is_none() {
            // A slip here would let through the very permission that it is meant to stop.
            let message = format!("this denies nothing: Android defines no permission `{name}`");
            let warning = Diagnostic::warning(Code::DeniedPermission, message);
            report.push(warning.suggest(rule.narrow(written), platform_permission_like(subject, &name)));
        }
    }
}

/// Says who brought a permission, and points there.
fn brought(code: Code, permission: &Permission, but: &str) -> Diagnostic {
    let who = match (permission.library, permission.origin) {
        (Some(library), _) => format!("the library {library} brings"),
        (None, Origin::Android) => "Android gives the app".to_owned(),
        (None, _) => "the app requests".to_owned(),
    };
    let error = Diagnostic::error(code, format!("{who} `{}`, {but}", short_name(&permission.name))).at(permission.span);
    permission.reason.iter().fold(error, |error, reason| error.note(format!("it is implied: {reason}")))
}

fn removal(permission: &Permission) -> String {
    let Permission { element, name, .. } = permission;
    format!(
        "if the library can do without it, add this to the app's manifest:\n\
         <{element} android:name=\"{name}\" tools:node=\"remove\" />"
    )
}

fn denied_permission(permission: &Permission, rule: Span) -> Diagnostic {
    brought(Code::DeniedPermission, permission, "which the project denies").label(rule, "denied here").help(
        match permission.origin {
            Origin::Library => removal(permission),
            Origin::App => "remove the request, or take the permission off the list".to_owned(),
            Origin::Android => "remove what implies it, or take it off the list".to_owned(),
        },
    )
}

#[derive(serde::Deserialize)]
struct Versioned {
    version: Spanned<u32>,
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Lock {
    #[serde(rename = "version")]
    _version: u32,
    #[serde(default)]
    permissions: BTreeMap<Spanned<String>, Locked>,
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Locked {
    /// Only for the reader: a permission may move between libraries.
    #[serde(default, rename = "from")]
    _from: String,
    max_sdk: Option<u32>,
}

/// What the manifests ask for, by name. What Android adds follows from that and the target.
fn lockable<'a>(subject: &Subject<'_, 'a>) -> Vec<Permission<'a>> {
    let mut requested = permissions::list(subject);
    requested.retain(|permission| permission.origin != Origin::Android);
    requested.sort_by(|a, b| a.name.cmp(&b.name));
    requested
}

/// The lock file for the app as it is, and how many permissions it lists.
pub(crate) fn lock_text(subject: &Subject) -> (String, usize) {
    let mut text = format!(
        "# The permissions that this app has accepted. A release build fails on any other.\n\
         # Written by {REWRITE}; keep it under version control.\n\
         version = {LOCK_VERSION}\n\n[permissions]\n"
    );
    // A JSON string is a TOML string too, but for this one character.
    let quoted = |text: &str| serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f");
    let requested = lockable(subject);
    for permission in &requested {
        let max_sdk = permission.max_sdk.map(|max| format!(", max-sdk = {max}")).unwrap_or_default();
        text += &format!("{} = {{ from = {}{max_sdk} }}\n", quoted(&permission.name), quoted(permission.from()));
    }
    (text, requested.len())
}

/// Reports what the app asks for beyond what `lock` accepts.
pub(crate) fn verify_lock(subject: &Subject, lock: &Source, report: &Diagnostics) {
    let mut accepted = match read_lock(lock) {
        Ok(accepted) => accepted,
        Err(error) => return report.push(error),
    };
    for permission in lockable(subject) {
        let but = match accepted.remove(permission.name.as_str()).map(|locked| locked.max_sdk) {
            None => format!("which is not in {LOCK_FILE}"),
            Some(Some(max)) if permission.max_sdk.is_none_or(|now| now > max) => {
                format!("which {LOCK_FILE} accepts only up to API {max}")
            }
            Some(_) => continue,
        };
        let error = brought(Code::UnlockedPermission, &permission, &but).help(format!("to accept it, run {REWRITE}"));
        report.push(if permission.library.is_some() { error.help(removal(&permission)) } else { error });
    }
    for name in accepted.into_keys() {
        let message = format!("the app no longer requests `{}`", short_name(name.get_ref()));
        let warning = Diagnostic::warning(Code::StaleLock, message).at(lock.span(name.span()));
        report.push(warning.help(format!("run {REWRITE}, so that it cannot come back unnoticed")));
    }
}

fn read_lock(lock: &Source) -> Result<BTreeMap<Spanned<String>, Locked>, Diagnostic> {
    let malformed = |error: toml::de::Error| {
        Diagnostic::error(Code::BadLock, format!("cannot read the lock file: {}", error.message()))
            .at(error.span().map_or(lock.whole(), |range| lock.span(range)))
            .help(format!("restore it from version control, or write it anew with {REWRITE}"))
    };
    let Versioned { version } = toml::from_str(lock.text()).map_err(malformed)?;
    if *version.get_ref() != LOCK_VERSION {
        let message = format!("this lock file has version {version}, and this apkiln reads version {LOCK_VERSION}");
        return Err(Diagnostic::error(Code::BadLock, message).at(lock.span(version.span())).help("update apkiln"));
    }
    Ok(toml::from_str::<Lock>(lock.text()).map_err(malformed)?.permissions)
}
