//! Checks that the app targets a version which devices still accept, and that its icons suit its minimum.

use super::ignore::Document;
use super::subject::document;
use super::{Check, Findings, Subject};
use crate::model::{ApiLevel, ResourceType};
use crate::source::library_of;

/// The lowest target that Android 14 installs, and the lowest that Android 15 and later do.
const LOWEST_FOR_14: ApiLevel = ApiLevel(23);
const LOWEST_FOR_15: ApiLevel = ApiLevel(24);

const DRAWS_ADAPTIVE_ICONS: ApiLevel = ApiLevel(26);

pub(super) fn check(subject: &Subject, findings: &Findings) {
    target(subject, findings);
    if subject.sdk.min < DRAWS_ADAPTIVE_ICONS {
        adaptive_icons(subject, findings);
    }
}

fn adaptive_icons(subject: &Subject, findings: &Findings) {
    let entries =
        [ResourceType::Drawable, ResourceType::Mipmap].into_iter().flat_map(|kind| subject.table.of_type(kind));
    let early =
        entries.flat_map(|entry| &entry.variants).filter(|variant| variant.config.version() < DRAWS_ADAPTIVE_ICONS);
    for root in early.filter_map(|variant| document(&variant.value)).filter(|root| root.is("adaptive-icon")) {
        let finding = Check::EarlyAdaptiveIcon
            .finding(format!("Android draws `<adaptive-icon>` from API 26, and the app runs from {}", subject.sdk.min))
            .at(root.name_span())
            .help("move the file to `mipmap-anydpi-v26/`, and keep a bitmap of the same name for older devices");
        findings.in_document(&Document::new(root), root, finding);
    }
}

fn target(subject: &Subject, findings: &Findings) {
    // A split takes its versions from the base APK.
    if subject.manifest.plain("split").is_some() {
        return;
    }
    let uses_sdk = subject.manifest.named("uses-sdk").last();
    let level = |name| {
        let number = subject.number(uses_sdk?, name).map(|level| ApiLevel(level.try_into().unwrap_or(u16::MAX)));
        number.or_else(|| ApiLevel::parse(subject.text(uses_sdk?, name)?))
    };
    let written = uses_sdk.and_then(|element| element.android("targetSdkVersion"));
    let min = level("minSdkVersion").unwrap_or(ApiLevel(1));
    let (finding, target) = match (written, level("targetSdkVersion")) {
        (None, _) => {
            let message = format!("the app has no target SDK, so Android takes its minimum, API {min}, for one");
            let place = uses_sdk.filter(|it| it.span.source().is_some()).unwrap_or(subject.manifest).name_span();
            (Check::LowTargetSdk.finding(message).at(place), min)
        }
        (Some(written), Some(target)) if target < LOWEST_FOR_15 => {
            let message = format!("the target SDK, {target}, is too low for today's devices");
            (Check::LowTargetSdk.finding(message).at(written.span), target)
        }
        (Some(_), _) => return,
    };
    let consequence = match target {
        _ if target < LOWEST_FOR_14 => "Android 14 and later refuse to install the app",
        _ if target < LOWEST_FOR_15 => "Android 15 and later refuse to install the app",
        _ => "later versions of Android then treat the app as an old one",
    };
    let help = "name the newest API that the app is tested on: `target-sdk` in apkiln.toml, or `targetSdk` in Gradle";
    // The element may be a library's, but the target is always the app's own choice.
    let own = uses_sdk.filter(|element| element.span.source().and_then(|it| library_of(it.name())).is_none());
    findings.in_manifest(own.unwrap_or(subject.manifest), finding.note(consequence).help(help));
}
