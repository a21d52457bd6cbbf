//! Checks who can reach activities, services and receivers.

use foldhash::{HashMap, HashSet};

use super::requested::place;
use super::subject::Component;
use super::{Check, Findings, Subject};
use crate::diagnostic::{Diagnostic, nearest};
use crate::framework::permissions::{PREFIX, short_name};
use crate::model::ApiLevel;

/// The action by which Android finds a component that only it may call, and the permission that must guard that.
const SYSTEM_BOUND: [(&str, &str); 31] = [
    ("android.accessibilityservice.AccessibilityService", "BIND_ACCESSIBILITY_SERVICE"),
    ("android.app.action.DEVICE_ADMIN_ENABLED", "BIND_DEVICE_ADMIN"),
    ("android.app.appfunctions.AppFunctionService", "BIND_APP_FUNCTION_SERVICE"),
    ("android.companion.CompanionDeviceService", "BIND_COMPANION_DEVICE_SERVICE"),
    ("android.media.midi.MidiDeviceService", "BIND_MIDI_DEVICE_SERVICE"),
    ("android.media.tv.TvInputService", "BIND_TV_INPUT"),
    ("android.net.VpnService", "BIND_VPN_SERVICE"),
    ("android.nfc.cardemulation.action.HOST_APDU_SERVICE", "BIND_NFC_SERVICE"),
    ("android.nfc.cardemulation.action.OFF_HOST_APDU_SERVICE", "BIND_NFC_SERVICE"),
    ("android.printservice.PrintService", "BIND_PRINT_SERVICE"),
    ("android.provider.Telephony.SMS_DELIVER", "BROADCAST_SMS"),
    ("android.provider.Telephony.WAP_PUSH_DELIVER", "BROADCAST_WAP_PUSH"),
    ("android.service.autofill.AutofillService", "BIND_AUTOFILL_SERVICE"),
    ("android.service.carrier.CarrierService", "BIND_CARRIER_SERVICES"),
    ("android.service.chooser.ChooserTargetService", "BIND_CHOOSER_TARGET_SERVICE"),
    ("android.service.controls.ControlsProviderService", "BIND_CONTROLS"),
    ("android.service.credentials.CredentialProviderService", "BIND_CREDENTIAL_PROVIDER_SERVICE"),
    ("android.service.dreams.DreamService", "BIND_DREAM_SERVICE"),
    ("android.service.notification.ConditionProviderService", "BIND_CONDITION_PROVIDER_SERVICE"),
    ("android.service.notification.NotificationListenerService", "BIND_NOTIFICATION_LISTENER_SERVICE"),
    ("android.service.quickaccesswallet.QuickAccessWalletService", "BIND_QUICK_ACCESS_WALLET_SERVICE"),
    ("android.service.quicksettings.action.QS_TILE", "BIND_QUICK_SETTINGS_TILE"),
    ("android.service.textservice.SpellCheckerService", "BIND_TEXT_SERVICE"),
    ("android.service.voice.VoiceInteractionService", "BIND_VOICE_INTERACTION"),
    ("android.service.vr.VrListenerService", "BIND_VR_LISTENER_SERVICE"),
    ("android.service.wallpaper.WallpaperService", "BIND_WALLPAPER"),
    ("android.telecom.CallRedirectionService", "BIND_CALL_REDIRECTION_SERVICE"),
    ("android.telecom.CallScreeningService", "BIND_SCREENING_SERVICE"),
    ("android.telecom.ConnectionService", "BIND_TELECOM_CONNECTION_SERVICE"),
    ("android.telecom.InCallService", "BIND_INCALL_SERVICE"),
    ("android.view.InputMethod", "BIND_INPUT_METHOD"),
];

/// The starts of actions whose protocol needs the component to be open: Android, or a library that
/// vets its callers, is on the other side. Most of Android's broadcasts only it can send.
const OPEN_BY_DESIGN: [&str; 5] = [
    "android.",
    "androidx.",
    "com.android.vending.INSTALL_REFERRER",
    "com.google.android.gms.",
    "com.google.firebase.",
];

pub(super) fn check(subject: &Subject, findings: &Findings) {
    for component in subject.components().filter(|component| !component.element.is("provider")) {
        let access = unbound(subject, &component).or_else(|| unguarded(subject, &component));
        let found = missing_exported(subject, &component).or(access);
        found.into_iter().for_each(|finding| findings.in_manifest(component.element, finding));
    }
    aliases(subject, findings);
}

fn missing_exported(subject: &Subject, component: &Component) -> Option<Diagnostic> {
    let element = component.element;
    // Android drops a filter that has no action before it counts them.
    let filter = element.named("intent-filter").find(|filter| filter.named("action").next().is_some())?;
    (subject.sdk.target >= ApiLevel(31) && element.android("exported").is_none()).then(|| {
        let advice = match element.span.library() {
            None => {
                "add `android:exported=\"true\"` if other apps or the launcher start it, and `\"false\"` if not".into()
            }
            Some(_) => format!(
                "update the library, or add this to the app's `<application>`, with `true` or `false`:\n\
                 <{} android:name=\"{}\" android:exported=\"...\" />",
                element.name, component.name
            ),
        };
        Check::MissingExported
            .finding(format!("{} has an intent filter, but does not say whether it is exported", component.title()))
            .at(element.name_span())
            .label(filter.name_span(), "the filter")
            .note("Android 12 and later refuse to install this in an app that targets API 31 or higher")
            .help(advice)
    })
}

fn unbound<'a>(subject: &Subject<'_, 'a>, component: &Component<'_, 'a>) -> Option<Diagnostic> {
    let mut bound = subject.actions(component.element).filter(|_| !component.is_activity());
    let &(action, needed) = bound.find_map(|action| SYSTEM_BOUND.iter().find(|(known, _)| *known == action))?;
    // Two of these had other names once, which Android still takes.
    let accepted = [needed, &needed.replace("TELECOM_", ""), &needed.replace("AUTOFILL_SERVICE", "AUTOFILL")];
    if component.guard.is_some_and(|guard| guard.starts_with(PREFIX) && accepted.contains(&short_name(guard))) {
        return None;
    }
    let finding = Check::MissingBindPermission
        .finding(format!("{} is not guarded by `{needed}`", component.title()))
        .note(format!("Android expects that of whatever handles `{action}`, so that no other app can call it"));
    Some(match component.element.android("permission") {
        Some(wrong) => finding.suggest(wrong.value_span(), Some(format!("{PREFIX}{needed}"))),
        None => {
            finding.at(component.element.name_span()).help(format!("add `android:permission=\"{PREFIX}{needed}\"`"))
        }
    })
}

fn unguarded<'a>(subject: &Subject<'_, 'a>, component: &Component<'_, 'a>) -> Option<Diagnostic> {
    if component.is_activity() || !component.is_exported || !component.is_enabled || component.guard.is_some() {
        return None;
    }
    // One action of Android's is enough: a guard would shut Android's callers out with the rest.
    if subject.actions(component.element).any(|action| OPEN_BY_DESIGN.iter().any(|start| action.starts_with(start))) {
        return None;
    }
    let element = component.element;
    let verb = if element.is("service") { "start or bind to" } else { "send broadcasts to" };
    let finding = Check::UnguardedComponent.finding(format!("any app can {verb} the {}", component.title()));
    let finding = match element.android("exported") {
        Some(exported) => finding.at(exported.span),
        None => finding.label(element.name_span(), "exported, because it has an intent filter"),
    };
    Some(finding.help("set `android:exported=\"false\"`, or guard it with `android:permission`"))
}

fn aliases(subject: &Subject, findings: &Findings) {
    let activities = || subject.components().filter(Component::is_activity);
    if activities().all(|activity| activity.element.is("activity")) {
        return;
    }
    let all: HashMap<_, _> = activities().map(|activity| (activity.name, activity.element)).collect();
    let mut earlier = HashSet::default();
    for component in activities() {
        let (alias, title) = (component.element, component.title());
        let target = subject.text(alias, "targetActivity").map(|name| subject.class_name(name));
        let at = place(alias, "targetActivity");
        let finding = match target {
            _ if alias.is("activity") => None,
            Some(target) if earlier.contains(&target) => None,
            None => Some(Check::AliasTarget.finding(format!("{title} has no `android:targetActivity`")).at(at)),
            Some(target) => Some(match all.get(&target) {
                Some(later) => Check::AliasTarget
                    .finding(format!("{title} comes before its target"))
                    .at(at)
                    .label(later.name_span(), "move the alias below this"),
                None => Check::AliasTarget
                    .finding(format!("{title} points at `{target}`, which the manifest does not declare"))
                    .suggest(at, nearest(&target, all.keys().map(AsRef::as_ref))),
            }),
        };
        finding.into_iter().for_each(|it| findings.in_manifest(alias, it.note("Android refuses to install this")));
        earlier.insert(component.name);
    }
}
