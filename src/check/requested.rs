//! Checks the permissions that the app asks for.

use foldhash::HashMap;

use super::{Check, Findings, Subject};
use crate::diagnostic::{Diagnostic, nearest};
use crate::framework::permissions::{Level, PREFIX, short_name};
use crate::model::ApiLevel;
use crate::model::xml::{Attribute, Element};
use crate::source::{Span, file_name};

/// The newest release whose permissions are known.
const NEWEST_KNOWN: ApiLevel = ApiLevel(36);

/// Each bit of `android:foregroundServiceType` that needs a permission: its name, and the end of the permission's.
const SERVICE_TYPES: [(u32, &str, &str); 14] = [
    (0x1, "dataSync", "DATA_SYNC"),
    (0x2, "mediaPlayback", "MEDIA_PLAYBACK"),
    (0x4, "phoneCall", "PHONE_CALL"),
    (0x8, "location", "LOCATION"),
    (0x10, "connectedDevice", "CONNECTED_DEVICE"),
    (0x20, "mediaProjection", "MEDIA_PROJECTION"),
    (0x40, "camera", "CAMERA"),
    (0x80, "microphone", "MICROPHONE"),
    (0x100, "health", "HEALTH"),
    (0x200, "remoteMessaging", "REMOTE_MESSAGING"),
    (0x400, "systemExempted", "SYSTEM_EXEMPTED"),
    (0x1000, "fileManagement", "FILE_MANAGEMENT"),
    (0x2000, "mediaProcessing", "MEDIA_PROCESSING"),
    (0x4000_0000, "specialUse", "SPECIAL_USE"),
];

pub(super) fn check(subject: &Subject, findings: &Findings) {
    let mut earlier = HashMap::default();
    for (name, request) in subject.requests() {
        let first = *earlier.entry(name).or_insert(request);
        let found = [
            unknown(subject, name, request),
            ungrantable(subject, name, request),
            disagreement(subject, name, first, request),
            narrowed_by_library(name, request, "maxSdkVersion"),
            narrowed_by_library(name, request, "usesPermissionFlags"),
        ];
        found.into_iter().flatten().for_each(|finding| findings.in_manifest(request, finding));
    }
    foreground_services(subject, findings);
}

/// Where the value of `android:name` is written, or else the element.
pub(super) fn place<'a>(element: &Element<'a>, name: &str) -> Span<'a> {
    element.android(name).map_or(element.name_span(), Attribute::value_span)
}

/// Whether a name is one that only Android could define, or a botched attempt at one.
pub(super) fn looks_like_androids(name: &str) -> bool {
    let (prefix, _) = name.rsplit_once('.').unwrap_or_default();
    let prefix = prefix.trim().to_ascii_lowercase();
    let is_near = |known| prefix == known || strsim::osa_distance(&prefix, known) <= 2;
    ["", "android", "permission", "android.permission-group"].contains(&prefix.as_str())
        || prefix.starts_with("android.hardware")
        || ["android.permission", "android.manifest.permission", "manifest.permission"].into_iter().any(is_near)
}

/// The platform's permission that `name` is most likely meant to be.
pub(super) fn platform_permission_like(subject: &Subject, name: &str) -> Option<&'static str> {
    let last_part = |name: &'static str| name.rsplit('.').next().unwrap_or(name);
    let typed = name.rsplit('.').next().unwrap_or(name).trim();
    let known = || subject.framework.permissions().map(|permission| permission.name);
    let same = known().map(last_part).find(|part| part.eq_ignore_ascii_case(typed));
    let meant = same.or_else(|| nearest(typed, known().map(last_part)))?;
    known().find(|name| last_part(name) == meant)
}

fn unknown(subject: &Subject, name: &str, request: &Element) -> Option<Diagnostic> {
    if subject.protection(name).is_some() {
        return None;
    }
    let (message, meant) = if looks_like_androids(name) {
        let meant = platform_permission_like(subject, name);
        if meant.is_none() && name.starts_with(PREFIX) && subject.sdk.target > NEWEST_KNOWN {
            return None;
        }
        (format!("Android defines no permission `{name}`"), meant)
    } else {
        // Any other name may be another app's, unless it is a slip away from one of this app's.
        name.strip_prefix(subject.package)?.strip_prefix('.')?;
        (format!("the app declares no permission `{name}`"), Some(nearest(name, subject.declared_names())?))
    };
    let finding = Check::UnknownPermission.finding(message).suggest(place(request, "name"), meant);
    Some(match name.starts_with("android.hardware.") {
        true => finding.help("this is the name of a feature, which belongs in `<uses-feature>`"),
        false if meant.is_none() => finding.note(format!("Android up to API {NEWEST_KNOWN} ignores the request")),
        false => finding.note("Android ignores the request, so whatever needs the permission fails when it runs"),
    })
}

fn ungrantable<'a>(subject: &Subject<'_, 'a>, name: &str, request: &Element<'a>) -> Option<Diagnostic> {
    let protection = subject.platform_protection(name)?;
    let is_part_of_android =
        subject.text(subject.manifest, "sharedUserId").is_some_and(|id| id.starts_with("android."));
    // Several were open to all before run-time permissions came.
    let is_for_old_devices = subject.number(request, "maxSdkVersion").is_some_and(|max| max < 23);
    if protection.level() != Level::Signature || protection.is_for_a_role() || is_part_of_android || is_for_old_devices
    {
        return None;
    }
    let short = short_name(name);
    let finding = Check::UngrantablePermission
        .finding(format!("Android does not grant `{short}` to an ordinary app"))
        .at(place(request, "name"));
    Some(if short.starts_with("BIND_") {
        finding.help(format!("it is a guard for a component, and belongs there: `android:permission=\"{name}\"`"))
    } else if protection.is_for_development() {
        finding
            .help("if users are to grant it with `adb shell pm grant`, add `tools:ignore=\"ungrantable-permission\"`")
    } else {
        finding.help("remove the request, unless the app is to be part of the system or signed with its key")
    })
}

fn disagreement<'a>(
    subject: &Subject<'_, 'a>,
    name: &str,
    first: &Element<'a>,
    again: &Element<'a>,
) -> Option<Diagnostic> {
    let differs =
        |attribute| subject.number(first, attribute).unwrap_or(0) != subject.number(again, attribute).unwrap_or(0);
    // Android skips a request whose maximum it is past, so flags clash only where neither has one.
    let always_both = [first, again].iter().all(|request| request.android("maxSdkVersion").is_none());
    let (check, attribute, effect) = match (differs("usesPermissionFlags"), differs("maxSdkVersion")) {
        (true, _) if always_both => {
            (Check::ConflictingPermissionFlags, "usesPermissionFlags", "Android 12 and later refuse to install this")
        }
        (_, true) => (Check::ConflictingPermission, "maxSdkVersion", "the app asks for it wherever either applies"),
        (true, false) => (Check::ConflictingPermission, "usesPermissionFlags", "newer devices refuse to install this"),
        (false, false) => return None,
    };
    let message = format!("`{}` is requested twice, with different `android:{attribute}`", short_name(name));
    let finding =
        check.finding(message).at(place(again, attribute)).label(place(first, attribute), "the other request");
    Some(finding.note(effect).help("keep one request"))
}

/// Merging copies an attribute from a library's request onto one that did not have it.
fn narrowed_by_library(name: &str, request: &Element, attribute: &str) -> Option<Diagnostic> {
    let limit = request.android(attribute)?;
    let library = file_name(limit.span.library().filter(|library| Some(*library) != request.span.library())?);
    let message = format!("the library {library} limits this request for `{}`", short_name(name));
    Some(
        Check::ConflictingPermission
            .finding(message)
            .label(place(request, "name"), format!("requested with no `android:{attribute}`"))
            .label(limit.span, "merging adds this to it")
            .help(format!("to lift the limit, put `tools:remove=\"android:{attribute}\"` on the app's own request"))
            .help("to accept it, copy the attribute there"),
    )
}

fn foreground_services(subject: &Subject, findings: &Findings) {
    if subject.sdk.target < ApiLevel(34) {
        return;
    }
    let is_requested = |permission: &str| {
        let reaches_34 = |request| subject.number(request, "maxSdkVersion").is_none_or(|max| max >= 34);
        subject.requests().any(|(name, request)| name == permission && reaches_34(request))
    };
    let basic = (u32::MAX, "a foreground service".to_owned(), format!("{PREFIX}FOREGROUND_SERVICE"));
    let typed = SERVICE_TYPES.map(|(bit, kind, end)| {
        (bit, format!("a `{kind}` foreground service"), format!("{PREFIX}FOREGROUND_SERVICE_{end}"))
    });
    let missing: Vec<_> = [basic].into_iter().chain(typed).filter(|(.., name)| !is_requested(name)).collect();
    for service in subject.components().filter(|component| component.element.is("service")) {
        let types = subject.number(service.element, "foregroundServiceType").unwrap_or(0);
        for (_, what, permission) in missing.iter().filter(|(bits, ..)| types & bits != 0) {
            let finding = Check::ForegroundServicePermission
                .finding(format!("{} is {what}, which needs `{}`", service.title(), short_name(permission)))
                .at(place(service.element, "foregroundServiceType"))
                .note("without it, `startForeground` throws a `SecurityException`")
                .help(format!("add this to the manifest:\n<uses-permission android:name=\"{permission}\" />"));
            findings.in_manifest(service.element, finding);
        }
    }
}
