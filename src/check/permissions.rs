//! Every permission that an app asks for or is given, and who brought it.

use std::collections::BTreeMap;

use super::Subject;
use super::findings::position;
use crate::framework::permissions::{self, ADDITIONS, Addition, Level, PREFIX, Protection, short_name};
use crate::model::ApiLevel;
use crate::model::xml::Element;
use crate::source::{Span, file_name};

/// The release that began to ask the user at run time.
const RUNTIME_PERMISSIONS: ApiLevel = ApiLevel(23);

#[derive(serde::Serialize)]
pub(crate) struct Permission<'a> {
    pub(crate) name: String,
    /// `None` if neither Android nor the app declares it.
    pub(crate) level: Option<Level>,
    pub(crate) granted: Grant,
    pub(crate) group: Option<&'a str>,
    /// The last API level on which the app asks for it.
    pub(crate) max_sdk: Option<u32>,
    pub(crate) features: Vec<Feature>,
    pub(crate) origin: Origin,
    /// The file name of the library that brought it.
    pub(crate) library: Option<&'a str>,
    /// Why it is there, if no manifest asks for it.
    pub(crate) reason: Option<String>,
    source: Option<String>,
    /// `app`, and each library, whose code has a call that needs it. `None` if no code was read.
    pub(crate) used_by: Option<Vec<String>>,
    #[serde(skip)]
    pub(super) span: Span<'a>,
    /// The name of the element that requests it.
    #[serde(skip)]
    pub(super) element: &'a str,
}

/// When an app comes to hold a permission.
#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Grant {
    Install,
    Runtime,
    Settings,
    Adb,
    Role,
    Never,
    Unknown,
}

#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Origin {
    App,
    Library,
    Android,
}

/// A feature that a permission implies.
#[derive(serde::Serialize)]
pub(crate) struct Feature {
    pub(crate) name: &'static str,
    /// False if a `<uses-feature>` says that the app can do without it.
    pub(crate) required: bool,
}

/// The permissions that matter most come first.
pub(crate) fn list<'a>(subject: &Subject<'_, 'a>) -> Vec<Permission<'a>> {
    let mut by_name: BTreeMap<String, Permission> = BTreeMap::new();
    for (name, request) in subject.requests() {
        let again = requested(subject, name, request);
        let max_sdk = again.max_sdk;
        let known = by_name.entry(name.to_owned()).or_insert(again);
        known.max_sdk = known.max_sdk.zip(max_sdk).map(|(one, other)| one.max(other));
    }
    for addition in ADDITIONS.iter().filter(|it| it.below.is_none_or(|below| subject.sdk.target.0 < below)) {
        if let Some(added) = added(subject, addition, &by_name) {
            by_name.entry(added.name.clone()).or_insert(added);
        }
    }
    let mut all: Vec<_> = by_name.into_values().collect();
    all.sort_by_key(|permission| (permission.level.is_none(), permission.level));
    all
}

fn described<'a>(subject: &Subject<'_, 'a>, name: &str, origin: Origin) -> Permission<'a> {
    let protection = subject.protection(name);
    let own_group = || subject.text(subject.declaration(name)?, "permissionGroup");
    Permission {
        name: name.to_owned(),
        level: protection.map(Protection::level),
        granted: protection.map_or(Grant::Unknown, |protection| grant(subject, name, protection)),
        group: permissions::group(name).or_else(own_group),
        max_sdk: None,
        features: Vec::new(),
        origin,
        library: None,
        reason: None,
        source: None,
        used_by: None,
        span: Span::default(),
        element: "uses-permission",
    }
}

fn grant(subject: &Subject, name: &str, protection: Protection) -> Grant {
    let is_old = subject.sdk.target < RUNTIME_PERMISSIONS;
    match protection.level() {
        Level::Normal => Grant::Install,
        // The user is asked about notifications on behalf of an app that is too old to ask.
        Level::Dangerous if is_old && short_name(name) != "POST_NOTIFICATIONS" => Grant::Install,
        Level::Dangerous => Grant::Runtime,
        _ if subject.platform_protection(name).is_none() || is_old && protection.is_free_before_23() => Grant::Install,
        Level::Special => Grant::Settings,
        Level::Signature if protection.is_for_development() => Grant::Adb,
        Level::Signature if protection.is_for_a_role() => Grant::Role,
        Level::Signature => Grant::Never,
    }
}

fn requested<'a>(subject: &Subject<'_, 'a>, name: &str, request: &Element<'a>) -> Permission<'a> {
    let library = request.span.library().map(file_name);
    let feature = |name| {
        let mut declared = subject.manifest.named("uses-feature").filter(|it| subject.text(it, "name") == Some(name));
        Feature { name, required: declared.next().and_then(|it| subject.flag(it, "required")).unwrap_or(true) }
    };
    Permission {
        max_sdk: subject.number(request, "maxSdkVersion").filter(|max| *max > 0),
        features: permissions::implied_features(name, subject.sdk.target).map(feature).collect(),
        library,
        reason: subject.document.tool(request, "impliedBecause").map(str::to_owned),
        source: position(request.span),
        span: request.span,
        element: request.name,
        ..described(subject, name, if library.is_some() { Origin::Library } else { Origin::App })
    }
}

fn added<'a>(
    subject: &Subject<'_, 'a>,
    addition: &Addition,
    held: &BTreeMap<String, Permission<'a>>,
) -> Option<Permission<'a>> {
    // A request that ends before the release that made the split brings nothing on that release.
    let lasts = |cause: &&Permission| cause.max_sdk.zip(addition.below).is_none_or(|(max, below)| max >= below.into());
    let cause = held.values().filter(lasts).find(|cause| addition.is_brought_by(&cause.name));
    if cause.is_none() && !addition.is_for_every_app() {
        return None;
    }
    let reasons = [
        cause.map(|cause| format!("comes with {}", short_name(&cause.name))),
        addition.below.map(|below| format!("the target is below {below}")),
    ];
    Some(Permission {
        max_sdk: cause.and_then(|cause| cause.max_sdk),
        reason: Some(reasons.into_iter().flatten().collect::<Vec<_>>().join(" while ")),
        span: cause.map(|cause| cause.span).unwrap_or_default(),
        ..described(subject, &format!("{PREFIX}{}", addition.adds), Origin::Android)
    })
}
