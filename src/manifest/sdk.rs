//! Holds each library's `<uses-sdk>` against the app's.

use super::layer::Layer;
use super::markers::{self, NodeRule};
use super::{Context, Settings};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::ApiLevel;
use crate::model::xml::{Attribute, Element, Node, ns};
use crate::source::Span;

/// An SDK version as it was written: a number, or a preview's code name.
#[derive(Clone, Copy)]
struct Version<'a> {
    text: &'a str,
    level: ApiLevel,
    span: Span<'a>,
}

impl<'a> Version<'a> {
    /// What Android assumes where nothing is said.
    fn first(span: Span<'a>) -> Self {
        Self { text: "1", level: ApiLevel(1), span }
    }

    fn parse(text: &'a str, span: Span<'a>, context: &Context) -> Option<Self> {
        let level = ApiLevel::parse(text);
        // A reference is the linker's to judge, and a placeholder with no value has its own error.
        if level.is_none() && !text.starts_with('@') && !text.contains("${") {
            context.error(
                Diagnostic::error(Code::BadManifestValue, format!("`{text}` is not an SDK version"))
                    .at(span)
                    .help("write an API level, such as `24`, or the code name of a preview"),
            );
        }
        Some(Self { text: text.trim(), level: level?, span })
    }

    /// What the highest of `layers` that has this attribute says.
    fn declared(layers: &[Layer<'a>], name: &str, context: &Context) -> Option<Self> {
        let attribute = uses_sdk(layers).find_map(|element| element.android(name))?;
        Self::parse(attribute.value, attribute.value_span(), context)
    }

    fn is_preview(self) -> bool {
        self.level == ApiLevel::PREVIEW
    }
}

fn uses_sdk<'l, 'a>(layers: &'l [Layer<'a>]) -> impl Iterator<Item = &'l Element<'a>> {
    layers.iter().flat_map(|layer| layer.root.named("uses-sdk"))
}

/// Refuses libraries that need a newer Android than the app does, and gives those that target an old
/// one the permissions that they would have had there.
pub(super) fn reconcile<'a>(layers: &mut [Layer<'a>], settings: &Settings<'a>, context: &Context<'a, '_>) {
    let is_alone = layers.len() == 1;
    let (own, libraries) = layers.split_at_mut(layers.partition_point(|layer| !layer.origin.is_library()));
    for element in uses_sdk(own).filter(|element| !is_alone && NodeRule::of(element) != NodeRule::Merge) {
        context.error(
            Diagnostic::error(Code::BadMarker, "`<uses-sdk>` cannot have `tools:node`")
                .at(markers::tool(element, "node").map_or(element.span, |marker| marker.span))
                .help("to accept a library with a higher minimum, list its package in `tools:overrideLibrary`"),
        );
    }
    let version = |setting: Option<&'a str>, name| match setting {
        Some(text) => Version::parse(text, settings.origin, context),
        None => Version::declared(own, name, context),
    };
    let min = version(settings.min_sdk, "minSdkVersion").unwrap_or(Version::first(Span::default()));
    let target = version(settings.target_sdk, "targetSdkVersion");
    version(settings.max_sdk, "maxSdkVersion");
    for (setting, name, key) in
        [(settings.target_sdk, "targetSdkVersion", "target-sdk"), (settings.max_sdk, "maxSdkVersion", "max-sdk")]
    {
        let is_settled = |it: &Element| {
            it.android(name).is_some() || markers::items(it, "remove").any(|item| markers::local_name(item) == name)
        };
        let inherited = uses_sdk(libraries).find_map(|element| element.android(name));
        if let Some(inherited) = inherited.filter(|_| setting.is_none() && !uses_sdk(own).any(is_settled)) {
            context.report.push(inherited_version(inherited, key));
        }
    }
    let target = target.unwrap_or(min);
    let mut accepted: Vec<&str> = uses_sdk(own).flat_map(|it| markers::items(it, "overrideLibrary")).collect();

    for library in libraries {
        let (alone, package) = (std::slice::from_ref(library), library.origin.package);
        let its_min = Version::declared(alone, "minSdkVersion", context).unwrap_or(Version::first(library.root.span));
        let its_target = Version::declared(alone, "targetSdkVersion", context);
        let is_accepted = || accepted.iter().any(|pattern| markers::package_matches(pattern, package));
        let mut pairs = [(its_target, target, "target"), (Some(its_min), min, "minimum")].into_iter();
        let other_preview = pairs.find_map(|(its, ours, what)| {
            its.filter(|its| its.is_preview() && its.text != ours.text).map(|its| (its, ours, what))
        });
        if let Some((its, ours, what)) = other_preview {
            context.error(needs_preview(package, its, ours, what));
        } else if its_min.level > min.level && !is_accepted() {
            context.error(needs_newer(package, its_min, min));
        }
        // A library that has accepted another's minimum did so for the app too.
        accepted.extend(uses_sdk(alone).flat_map(|element| markers::items(element, "overrideLibrary")));

        for element in library.root.elements_mut().filter(|element| element.is("uses-sdk")) {
            element
                .attributes
                .retain(|attribute| attribute.namespace != ns::TOOLS && attribute.name != "minSdkVersion");
        }
        library
            .root
            .children
            .retain(|node| !matches!(node, Node::Element(it) if it.is("uses-sdk") && it.attributes.is_empty()));
        imply_permissions(&mut library.root, its_target.unwrap_or(its_min), target.level, context);
    }
}

fn inherited_version(inherited: &Attribute, key: &str) -> Diagnostic {
    let Attribute { name, value, span, .. } = *inherited;
    Diagnostic::warning(Code::InheritedSdk, format!("the app sets no `{name}`, so it takes {value} from a library"))
        .at(span)
        .help(format!(
            "set `{key}` under `[app]` in apkiln.toml, or put `tools:remove=\"android:{name}\"` on `<uses-sdk>`"
        ))
}

fn needs_newer(package: &str, its: Version, ours: Version) -> Diagnostic {
    let (needed, min) = (its.text, ours.text);
    Diagnostic::error(
        Code::LibraryMinSdk,
        format!("the library `{package}` needs API {needed}, but the app's minimum is {min}"),
    )
    .at(its.span)
    .label(ours.span, "the app's minimum is set here")
    .help(format!("set `min-sdk = {needed}` under `[app]` in apkiln.toml, or use an older version of the library"))
    .help(format!(
        "or, if the app never calls the library below API {needed}, add this to the app's manifest:\n\
             <uses-sdk tools:overrideLibrary=\"{package}\" />"
    ))
}

fn needs_preview(package: &str, its: Version, ours: Version, what: &str) -> Diagnostic {
    let message = format!("the library `{package}` is built for the preview `{}`", its.text);
    Diagnostic::error(Code::LibraryMinSdk, message)
        .at(its.span)
        .label(ours.span, format!("the app's {what} is {}", ours.text))
        .help(format!("use a released version of the library, or make `{}` the app's {what} SDK", its.text))
}

/// Android grants some permissions unasked to code that is older than they are. Once that code is part of
/// a newer app, they must be asked for.
fn imply_permissions<'a>(
    library: &mut Element<'a>,
    its_target: Version<'a>,
    target: ApiLevel,
    context: &Context<'a, '_>,
) {
    /// The permission, the API level that brought it, and the permission that used to cover it.
    const IMPLIED: [(&str, Option<u16>, Option<&str>); 5] = [
        ("android.permission.WRITE_EXTERNAL_STORAGE", Some(4), None),
        ("android.permission.READ_PHONE_STATE", Some(4), None),
        ("android.permission.READ_EXTERNAL_STORAGE", None, Some("android.permission.WRITE_EXTERNAL_STORAGE")),
        ("android.permission.READ_CALL_LOG", Some(16), Some("android.permission.READ_CONTACTS")),
        ("android.permission.WRITE_CALL_LOG", Some(16), Some("android.permission.WRITE_CONTACTS")),
    ];
    if target <= its_target.level || target < ApiLevel(4) {
        return;
    }
    for (permission, since, covered_by) in IMPLIED {
        let request = |name: &str| {
            library.named("uses-permission").find(|it| it.android("name").is_some_and(|it| it.value == name))
        };
        let spans_its_arrival = since.is_none_or(|since| its_target.level.0 < since && since <= target.0);
        if !spans_its_arrival || request(permission).is_some() {
            continue;
        }
        let (reason, span) = match covered_by.map(|name| (name, request(name))) {
            None => (format!("the library targets API {}", its_target.text), its_target.span),
            Some((name, Some(cause))) if !NodeRule::of(cause).removes() => {
                (format!("the library targets API {} and has {name}", its_target.text), cause.span)
            }
            Some(_) => continue,
        };
        let attributes = vec![
            Attribute { span, ..Attribute::new(ns::ANDROID, "name", permission) },
            Attribute::new(ns::TOOLS, "impliedBecause", context.arena.str(&reason)),
        ];
        library.children.push(Node::Element(Element { attributes, span, ..Element::new("uses-permission") }));
    }
}
