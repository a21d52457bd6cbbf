//! The well-known parts that an app's components play.

use std::collections::BTreeSet;

use super::{Line, Values};
use crate::diagnostic::Diagnostic;
use crate::inspect::App;
use crate::model::xml::Element;

/// A part, the kind of component and the action that make it, and the permission that must guard it.
#[rustfmt::skip]
const PARTS: [(&str, &str, &str, Option<&str>); 15] = [
    ("main", "activity", "android.intent.action.MAIN", None),
    ("camera", "activity", "android.media.action.VIDEO_CAMERA", None),
    ("camera", "activity", "android.media.action.STILL_IMAGE_CAMERA", None),
    ("camera-secure", "activity", "android.media.action.STILL_IMAGE_CAMERA_SECURE", None),
    ("app-widget", "receiver", "android.appwidget.action.APPWIDGET_UPDATE", None),
    ("device-admin", "receiver", "android.app.action.DEVICE_ADMIN_ENABLED", Some("BIND_DEVICE_ADMIN")),
    ("ime", "service", "android.view.InputMethod", None),
    ("wallpaper", "service", "android.service.wallpaper.WallpaperService", None),
    ("accessibility", "service", "android.accessibilityservice.AccessibilityService", Some("BIND_ACCESSIBILITY_SERVICE")),
    ("print-service", "service", "android.printservice.PrintService", Some("BIND_PRINT_SERVICE")),
    ("host-apdu", "service", "android.nfc.cardemulation.action.HOST_APDU_SERVICE", Some("BIND_NFC_SERVICE")),
    ("offhost-apdu", "service", "android.nfc.cardemulation.action.OFF_HOST_APDU_SERVICE", Some("BIND_NFC_SERVICE")),
    ("notification-listener", "service", "android.service.notification.NotificationListenerService", Some("BIND_NOTIFICATION_LISTENER_SERVICE")),
    ("dream", "service", "android.service.dreams.DreamService", Some("BIND_DREAM_SERVICE")),
    ("document-provider", "provider", "android.content.action.DOCUMENTS_PROVIDER", Some("MANAGE_DOCUMENTS")),
];

/// The parts that get a `provides-component` line, in the order of the lines.
#[rustfmt::skip]
const PRINTED: [&str; 14] = [
    "app-widget", "device-admin", "ime", "wallpaper", "accessibility", "print-service", "payment", "search",
    "document-provider", "launcher", "notification-listener", "dream", "camera", "camera-secure",
];

/// The names of the actions, or of the categories, in all of a component's filters.
pub(super) fn filters<'t>(values: &Values<'t>, component: &Element<'t>, tag: &str) -> impl Iterator<Item = &'t str> {
    let named = component.named("intent-filter").flat_map(|filter| filter.named(tag));
    named.filter_map(|element| values.text(element, "name")).collect::<Vec<_>>().into_iter()
}

pub(super) fn has<'t>(values: &Values<'t>, component: &Element<'t>, category: &str) -> bool {
    filters(values, component, "category").any(|name| name == category)
}

fn parts_of<'t>(values: &Values<'t>, component: &Element<'t>) -> Vec<&'static str> {
    let permission = values.text(component, "permission").and_then(|name| name.strip_prefix("android.permission."));
    let is_open = !component.is("provider")
        || ["exported", "grantUriPermissions"].iter().all(|flag| values.is_set(component, flag));
    let part_for = |action| {
        let mut parts = PARTS.iter().filter(|(_, tag, trigger, _)| component.is(tag) && *trigger == action);
        parts.find(|(.., guard)| is_open && (guard.is_none() || *guard == permission)).map(|(part, ..)| *part)
    };
    filters(values, component, "action").filter_map(part_for).collect()
}

/// Whether a service that emulates a card, in one of the ways that `parts` name, has a group of payment cards.
fn takes_payments<'t>(
    app: &App,
    values: &Values<'t>,
    service: &Element<'t>,
    parts: &[&str],
) -> Result<bool, Diagnostic> {
    let ways = [("host-apdu", "host_apdu_service"), ("offhost-apdu", "off_host_apdu_service")];
    for (part, key) in ways.into_iter().filter(|(part, _)| parts.contains(part)) {
        let key = format!("android.nfc.cardemulation.{key}");
        let settings = service.named("meta-data").filter(|setting| values.text(setting, "name") == Some(&key));
        for file in settings.filter_map(|setting| app.file(values.text(setting, "resource")?)) {
            let root = app.xml(file)?.filter(|root| root.is(&format!("{part}-service"))).unwrap_or_default();
            if root.named("aid-group").any(|group| group.android("category").is_some_and(|it| it.value == "payment")) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

pub(super) fn summary<'t>(app: &'t App, values: &Values<'t>) -> Result<Vec<Line>, Diagnostic> {
    let mut parts = BTreeSet::new();
    let mut plain = BTreeSet::new();
    for component in app.manifest.named("application").flat_map(Element::elements) {
        let own = parts_of(values, component);
        if own.is_empty() {
            plain.insert(component.name);
        }
        parts.extend(takes_payments(app, values, component, &own)?.then_some("payment"));
        parts.extend(own);
        if filters(values, component, "action").any(|action| action == "android.intent.action.SEARCH") {
            parts.insert("search");
        }
        if component.is("activity") && has(values, component, "android.intent.category.HOME") {
            parts.insert("launcher");
        }
    }
    let provided = PRINTED.into_iter().filter(|part| parts.contains(part));
    let others = [("activity", "other-activities"), ("receiver", "other-receivers"), ("service", "other-services")];
    let others = others.into_iter().filter(|(tag, _)| plain.contains(tag)).map(|(_, flag)| flag);
    let flags = parts.contains("main").then_some("main").into_iter().chain(others);
    Ok(provided.map(|part| Line::value("provides-component", part)).chain(flags.map(Line::flag)).collect())
}
