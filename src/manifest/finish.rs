//! Applies the project's settings, and puts the merged manifest in the order that Android reads it in.

use std::collections::BTreeMap;
use std::mem::take;

use foldhash::{HashMap, HashSet};

use super::layer::Layer;
use super::{Context, Settings, markers};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::xml::{Attribute, Element, Namespace, Node, ns};

/// Each setting that is given, as its element and attribute.
fn overrides<'a>(settings: &Settings<'a>, context: &Context<'a, '_>) -> Vec<(&'static str, Attribute<'a>)> {
    let all = [
        ("manifest", "versionCode", settings.version_code.map(|code| context.arena.str(&code.to_string()))),
        ("manifest", "versionName", settings.version_name),
        ("uses-sdk", "minSdkVersion", settings.min_sdk),
        ("uses-sdk", "targetSdkVersion", settings.target_sdk),
        ("uses-sdk", "maxSdkVersion", settings.max_sdk),
        ("application", "debuggable", settings.debuggable.then_some("true")),
    ];
    let attribute = |name, value| Attribute { span: settings.origin, ..Attribute::new(ns::ANDROID, name, value) };
    all.into_iter().filter_map(|(element, name, value)| Some((element, attribute(name, value?)))).collect()
}

/// Takes out the attributes that settings will replace, so that they cannot conflict.
pub(super) fn drop_overridden<'a>(layers: &mut [Layer<'a>], settings: &Settings<'a>, context: &Context<'a, '_>) {
    let overrides = overrides(settings, context);
    for Layer { root, origin } in layers {
        let drop_from = |element: &mut Element<'a>| {
            for (_, setting) in overrides.iter().filter(|(name, _)| *name == element.name) {
                let Some(written) = element.android(setting.name) else { continue };
                let is_misleading = element.is("uses-sdk") && !origin.is_library() && written.value != setting.value;
                if is_misleading && !markers::is_silenced(element, "overridden-attribute") {
                    let message = format!("this is ignored: the project sets `{}` to {}", setting.name, setting.value);
                    let warning = Diagnostic::warning(Code::OverriddenAttribute, message);
                    context.report.push(warning.fix(written.span, "", "remove this"));
                }
                element.attributes.retain(|it| it.name != setting.name || it.namespace != ns::ANDROID);
            }
        };
        root.attributes.retain(|attribute| attribute.name != "package" || !attribute.namespace.is_empty());
        drop_from(root);
        root.elements_mut().for_each(drop_from);
    }
}

pub(super) fn finish<'a>(manifest: &mut Element<'a>, id: &'a str, settings: &Settings<'a>, context: &Context<'a, '_>) {
    let span = if settings.id.is_some() { settings.origin } else { manifest.span };
    manifest.attributes.insert(0, Attribute { span, ..Attribute::new("", "package", id) });
    with_child(manifest, "application", place_aliases);
    for (element, attribute) in overrides(settings, context) {
        match element {
            "manifest" => manifest.set(attribute),
            _ => with_child(manifest, element, |child| child.set(attribute)),
        }
    }
    with_child(manifest, "application", |application| add_defaults(application, settings, context));
    trim_open_gl(manifest);
    // Android reads in order, and what `<application>` means depends on the target SDK.
    manifest.children.sort_by_key(|node| match node {
        Node::Element(element) if element.is("uses-sdk") => 0,
        Node::Element(element) if element.is("application") => 2,
        _ => 1,
    });
    hoist_namespaces(manifest, context);
    number_lines(manifest);
}

/// Adds what settings say of `<application>` where the manifests are silent.
fn add_defaults<'a>(application: &mut Element<'a>, settings: &Settings<'a>, context: &Context<'a, '_>) {
    let attribute = |name, value| Attribute { span: settings.origin, ..Attribute::new(ns::ANDROID, name, value) };
    if let Some(written) = application.android("localeConfig").filter(|_| settings.locale_config.is_some()) {
        context.error(
            Diagnostic::error(Code::ManifestConflict, "the app has a list of languages, and is set to generate one")
                .at(written.span)
                .help("remove this, or turn `generateLocaleConfig` off"),
        );
    }
    let defaults = [
        ("name", settings.default_application),
        ("extractNativeLibs", settings.extract_native_libs.map(|extract| if extract { "true" } else { "false" })),
        ("localeConfig", settings.locale_config),
    ];
    for (name, value) in defaults {
        if let Some(value) = value.filter(|_| application.android(name).is_none()) {
            application.set(attribute(name, value));
        }
    }
    if settings.profileable && !settings.debuggable {
        with_child(application, "profileable", |profileable| {
            ["enabled", "shell"].into_iter().for_each(|name| profileable.set(attribute(name, "true")));
        });
    }
}

/// Changes the first child of this name, which is added if there is none.
pub(super) fn with_child<'a>(parent: &mut Element<'a>, name: &'a str, change: impl FnOnce(&mut Element<'a>)) {
    if parent.named(name).next().is_none() {
        parent.children.push(Node::Element(Element::new(name)));
    }
    parent.elements_mut().find(|child| child.is(name)).map(change);
}

/// Android requires an alias to come after its target. The Gradle plugin moves each straight behind
/// it in turn, which leaves the aliases of one activity in reverse order.
fn place_aliases<'a>(application: &mut Element<'a>) {
    let value = |node: &Node<'a>, element, name| match node {
        Node::Element(child) if child.is(element) => child.android(name).map(|attribute| attribute.value),
        _ => None,
    };
    if application.named("activity-alias").next().is_none() {
        return;
    }
    let nodes = application.children.iter().enumerate().rev();
    let activities: HashMap<_, _> =
        nodes.filter_map(|(at, node)| Some((value(node, "activity", "name")?, at))).collect();
    let mut nodes: Vec<_> = take(&mut application.children).into_iter().enumerate().collect();
    nodes.sort_by_cached_key(|(at, node)| {
        let target = value(node, "activity-alias", "targetActivity").and_then(|target| activities.get(target));
        target.map_or((*at, 0), |target| (*target, usize::MAX - at))
    });
    application.children = nodes.into_iter().map(|(_, node)| node).collect();
}

/// A version of OpenGL ES covers those before it, except that 2 does not cover 1. So of each family only
/// the highest version counts, and if that is optional, also the highest that is required.
fn trim_open_gl(manifest: &mut Element) {
    // As in the Gradle plugin, the last declaration of a version speaks for it.
    let mut versions = BTreeMap::new();
    for (at, feature) in manifest.elements().enumerate().filter(|(_, element)| element.is("uses-feature")) {
        let is_required = feature.android("required").and_then(Attribute::as_bool).unwrap_or(true);
        versions.extend(feature.android("glEsVersion").and_then(Attribute::as_int).map(|it| (it, (at, is_required))));
    }
    let mut kept = HashSet::default();
    let is_covered = |(version, (at, is_required)): (u32, (usize, bool))| {
        let family = version >= 0x0002_0000;
        let is_highest = kept.insert((family, false)) | (is_required && kept.insert((family, true)));
        (!is_highest).then_some(at)
    };
    let covered: HashSet<usize> = versions.into_iter().rev().filter_map(is_covered).collect();
    let mut positions = 0..;
    manifest.children.retain_mut(|node| match node {
        Node::Element(feature) if positions.next().is_some_and(|at| covered.contains(&at)) => {
            feature.attributes.retain(|attribute| attribute.name != "glEsVersion");
            feature.android("name").is_some()
        }
        _ => true,
    });
}

fn shown<'e, 'a>(element: &'e Element<'a>) -> impl Iterator<Item = &'e Attribute<'a>> {
    element.attributes.iter().filter(|attribute| markers::is_shown(attribute))
}

/// Drops spent markers, and declares each namespace that is still in use once, on the root.
fn hoist_namespaces<'a>(manifest: &mut Element<'a>, context: &Context<'a, '_>) {
    let mut prefixes = HashMap::default();
    let mut used = vec![ns::ANDROID];
    let mut seen: HashSet<_> = ["", ns::ANDROID, ns::XML].into_iter().collect();
    manifest.walk_mut(&mut |element| {
        for Namespace { prefix, uri } in take(&mut element.namespaces) {
            prefixes.entry(uri).or_insert(prefix);
        }
        element.attributes.retain(|it| markers::is_shown(it) || matches!(it.name, "ignore" | "impliedBecause"));
        let uris = shown(element).map(|attribute| attribute.namespace).chain([element.namespace]);
        used.extend(uris.filter(|uri| !uri.is_empty() && *uri != ns::ANDROID && seen.insert(uri)));
    });
    prefixes.insert(ns::ANDROID, "android");
    let mut taken = HashSet::default();
    for uri in used {
        let numbered = (taken.len()..).map(|number| context.arena.str(&format!("ns{number}")));
        let mut choices = prefixes.get(uri).copied().into_iter().chain(numbered);
        let prefix = choices.find(|prefix| !prefix.is_empty() && taken.insert(*prefix)).unwrap_or_default();
        manifest.namespaces.push(Namespace { prefix, uri });
    }
}

/// Gives each element the line that it has in the manifest's text. Android quotes these when it refuses an APK.
fn number_lines(manifest: &mut Element) {
    fn number(element: &mut Element, next: &mut u32) {
        element.line = *next;
        let pairs = element.namespaces.len() + shown(element).count();
        *next += 1 + if pairs > 1 { pairs as u32 } else { 0 };
        element.elements_mut().for_each(|child| number(child, next));
        *next += u32::from(!element.children.is_empty());
    }
    number(manifest, &mut 2);
}
