//! Finds what is wrong with each manifest by itself, before any are merged.

use foldhash::{HashMap, HashMapExt};

use super::Context;
use super::conflicts::{describe, spelled};
use super::layer::{Layer, Origin, Role};
use super::markers::{self, MARKERS, NodeRule, tool};
use super::schema::{self, Key, Matching, Shape};
use crate::diagnostic::{Code, Diagnostic, list, nearest};
use crate::model::xml::{Attribute, Element, ns};
use crate::source::Span;

const PROTECTION_LEVELS: &str = "normal dangerous signature signatureOrSystem internal privileged system development \
    appop pre23 installer verifier preinstalled setup ephemeral instant runtime oem vendorPrivileged textClassifier \
    wellbeing documenter configurator incidentReportApprover appPredictor module companion retailDemo recents role \
    knownSigner";

pub(super) fn layers(layers: &[Layer], libraries: &[&str], is_checked: bool, context: &Context) {
    let mut packages = HashMap::new();
    for Layer { root, origin } in layers {
        if !root.is("manifest") {
            let message = format!("a manifest's root element is `<manifest>`, not `<{}>`", root.name);
            context.error(Diagnostic::error(Code::BadManifest, message).at(root.name_span()));
            continue;
        }
        let validator = Validator { origin: *origin, libraries, is_checked, context };
        validator.root(root);
        root.walk(&mut |element| validator.element(element));

        // Several artifacts of AndroidX Test share their package on purpose.
        if matches!(origin.role, Role::Main | Role::Library) && !["", "androidx.test"].contains(&origin.package) {
            let place = root.plain("package").map_or(root.name_span(), Attribute::value_span);
            // Two published libraries are never two versions of one, and the user can change neither.
            if let Some(first) = packages.insert(origin.package, place)
                && !(is_published(first) && is_published(place))
            {
                let message = format!("two manifests have the package `{}`", origin.package);
                context.report.push(
                    Diagnostic::warning(Code::DuplicatePackage, message)
                        .at(place)
                        .label(first, "also here")
                        .help("they share one `R` class; if these are two versions of one library, keep one"),
                );
            }
        }
    }
}

fn is_published(place: Span) -> bool {
    place.source().is_some_and(|source| source.name().contains("@aar!/"))
}

/// Refuses a class name that is empty, for which Android refuses the app. One that lost the merge is no fault.
pub(super) fn merged(manifest: &Element, context: &Context) {
    for application in manifest.named("application") {
        let own = ["name", "backupAgent"].into_iter().filter_map(|name| application.android(name));
        let targets = application.named("activity-alias").filter_map(|alias| alias.android("targetActivity"));
        for empty in own.chain(targets).filter(|attribute| attribute.value.is_empty()) {
            context.error(
                Diagnostic::error(
                    Code::BadManifestValue,
                    format!("`android:{}` needs the name of a class", empty.name),
                )
                .label(empty.span, why_empty(empty))
                .help("name a class, or leave the attribute out; Android does not install an app with an empty one"),
            );
        }
    }
}

fn why_empty(attribute: &Attribute) -> &'static str {
    if attribute.span.text().contains("${") { "the placeholder's value is empty" } else { "this is empty" }
}

struct Validator<'v, 'a, 'r> {
    origin: Origin<'v>,
    libraries: &'v [&'v str],
    is_checked: bool,
    context: &'v Context<'a, 'r>,
}

impl Validator<'_, '_, '_> {
    fn root(&self, root: &Element) {
        let Origin { role, package } = self.origin;
        match (role, root.plain("package")) {
            (Role::Library, _) if package.is_empty() => self.context.error(
                Diagnostic::error(Code::MissingPackage, "this library's manifest names no package")
                    .at(root.name_span())
                    .help("add `package=\"org.example.library\"`; it is the package of the library's `R` class"),
            ),
            (Role::Overlay, Some(declared)) if declared.value != package && !package.is_empty() => self.context.error(
                Diagnostic::error(Code::BadPackage, format!("an overlay cannot change the namespace `{package}`"))
                    .fix(declared.span, "", "remove this")
                    .help("to install the app under another name, set `id` in apkiln.toml"),
            ),
            _ => {}
        }
        if let Some(marker) = tool(root, "node").filter(|_| NodeRule::of(root).removes()) {
            self.context.error(bad_marker("`<manifest>` itself cannot be removed").at(marker.span));
        }
        let replaces = NodeRule::of(root) == NodeRule::Replace && !self.origin.is_library();
        if let Some(marker) = tool(root, "node").filter(|_| replaces && !markers::is_silenced(root, "unused-marker")) {
            self.context.report.push(
                Diagnostic::warning(Code::UnusedMarker, "this marker has no effect: `<manifest>` is always merged")
                    .at(marker.span)
                    .help("put it on each element that is to replace those of other manifests"),
            );
        }
    }

    fn element(&self, element: &Element) {
        if element.attributes.iter().any(|attribute| attribute.namespace == ns::TOOLS) {
            self.node_marker(element);
            self.attribute_markers(element);
        }
        if NodeRule::of(element) != NodeRule::RemoveAll {
            self.key(element);
        }
        for attribute in element.attributes.iter().filter(|attribute| attribute.namespace == ns::ANDROID) {
            self.value(element, attribute);
        }
        self.twins(element);
    }

    fn node_marker(&self, element: &Element) {
        if let Some(marker) = tool(element, "node").filter(|marker| NodeRule::parse(marker.value).is_none()) {
            let names = NodeRule::ALL.map(|(name, _)| name);
            self.context.error(
                bad_marker(format!("`{}` is not a value of `tools:node`", marker.value))
                    .suggest(marker.value_span(), nearest(marker.value, names))
                    .help(format!("use {}", list(names.map(|name| format!("`{name}`")), "or"))),
            );
        }
        let rule = NodeRule::of(element);
        if let Some(extra) = schema::meaningful(element).next().filter(|_| rule == NodeRule::RemoveAll) {
            self.context.error(
                bad_marker(format!("`removeAll` removes every `<{}>`, so it takes no other attribute", element.name))
                    .at(extra.span)
                    .help("to remove this one alone, write `tools:node=\"remove\"`"),
            );
        }
        let Some(selector) = tool(element, "selector") else { return };
        if !rule.removes() {
            let message = "`tools:selector` works only beside `tools:node=\"remove\"` or `\"removeAll\"`";
            return self.context.error(bad_marker(message).at(selector.span));
        }
        // A library cannot know which others an app will use.
        let packages = markers::items(element, "selector").filter(|_| !self.origin.is_library());
        for package in packages.filter(|package| !self.libraries.contains(package)) {
            self.context.error(
                bad_marker(format!("no library has the package `{package}`"))
                    .suggest(selector.value_span().narrow(package), nearest(package, self.libraries.iter().copied()))
                    .help("`tools:selector` takes the `package` of a library's manifest"),
            );
        }
    }

    fn attribute_markers(&self, element: &Element) {
        let own = |item| element.attributes.iter().find(|attribute| attribute.name == markers::local_name(item));
        let place = |marker, item| tool(element, marker).map_or(element.span, |it| it.value_span().narrow(item));
        for item in markers::items(element, "replace").filter(|item| own(item).is_none()) {
            let names = schema::meaningful(element).map(|attribute| attribute.name);
            let meant = nearest(markers::local_name(item), names).map(|name| format!("android:{name}"));
            self.context.error(
                bad_marker(format!("`tools:replace` lists `{item}`, but this element gives it no new value"))
                    .suggest(place("replace", item), meant)
                    .help("set the attribute here, or drop it altogether with `tools:remove`"),
            );
        }
        for (item, attribute) in markers::items(element, "remove").filter_map(|item| Some((item, own(item)?))) {
            self.context.error(
                bad_marker(format!("`tools:remove` lists `{item}`, which this element also sets"))
                    .at(place("remove", item))
                    .label(attribute.span, "set here")
                    .help("to make this value win, list it in `tools:replace` instead"),
            );
        }
        let tools = element.attributes.iter().filter(|it| it.namespace == ns::TOOLS && !MARKERS.contains(&it.name));
        for attribute in tools.filter(|_| !self.origin.is_library()) {
            if let Some(meant) = nearest(attribute.name, MARKERS) {
                let message = format!("`tools:{}` has no effect on merging", attribute.name);
                let place = attribute.name_span().narrow(attribute.name);
                self.context.report.push(Diagnostic::warning(Code::UnusedMarker, message).suggest(place, Some(meant)));
            }
        }
    }

    fn key(&self, element: &Element) {
        let matching = Matching::of(element);
        let names = matching.key_names();
        if names.is_empty() || schema::key_attributes(element).iter().any(Option::is_some) {
            return;
        }
        let wanted = list(names.iter().map(|name| format!("`android:{name}`")), "or");
        let error = Diagnostic::error(Code::MissingAttribute, format!("`<{}>` needs {wanted}", element.name));
        let is_near = |it: &&Attribute| names.contains(&it.name) || nearest(it.name, names.iter().copied()).is_some();
        self.context.error(match schema::meaningful(element).find(is_near) {
            Some(empty) if empty.value.is_empty() => error.label(empty.span, why_empty(empty)),
            Some(near) if near.namespace != ns::ANDROID && spelled(near).starts_with("android:") => {
                error.at(near.name_span()).help(format!("`xmlns:android` must be exactly `{}`", ns::ANDROID))
            }
            Some(near) => {
                let meant = nearest(near.name, names.iter().copied()).unwrap_or(near.name);
                error.suggest(near.name_span(), Some(format!("android:{meant}")))
            }
            None => error.at(element.name_span()),
        });
    }

    /// Checks the values that merging itself must understand. Linking checks the rest.
    fn value(&self, element: &Element, attribute: &Attribute) {
        let value = attribute.value;
        if value.starts_with('@') || value.contains("${") {
            return;
        }
        let refuse = |place: &str, meant: Option<&str>, advice: &str| {
            let message = format!("`{value}` is not a value of `android:{}`", attribute.name);
            let place = attribute.value_span().narrow(place);
            self.context.error(Diagnostic::error(Code::BadManifestValue, message).suggest(place, meant).help(advice));
        };
        match (element.name, attribute.name) {
            ("uses-feature" | "uses-library" | "uses-native-library", "required") if attribute.as_bool().is_none() => {
                refuse(value, nearest(value, ["true", "false"]), "write `true` or `false`");
            }
            ("uses-feature", "glEsVersion")
                if !value.starts_with("0x") || !matches!(attribute.as_int(), Some(0x0001_0000..=0x7fff_ffff)) =>
            {
                refuse(value, None, "write the major and minor version in hexadecimal: 3.1 is `0x00030001`");
            }
            ("permission", "protectionLevel") => {
                let known = PROTECTION_LEVELS.split(' ');
                if let Some(flag) = value.split('|').map(str::trim).find(|flag| known.clone().all(|it| it != *flag)) {
                    let advice = "write `normal`, `dangerous` or `signature`, with any further flags after a `|`";
                    refuse(flag, nearest(flag, known), advice);
                }
            }
            _ => {}
        }
    }

    /// Finds children that one file declares twice.
    fn twins(&self, parent: &Element) {
        if parent.children.len() < 2 {
            return;
        }
        let mut seen = HashMap::with_capacity(parent.children.len());
        for child in parent.elements().filter(|child| schema::key_attributes(child).iter().any(Option::is_some)) {
            let Some(first) = seen.insert((Key::of(child), schema::feature_flag(child)), child) else { continue };
            let report = |how: &str| {
                Diagnostic::warning(Code::DuplicateElement, format!("`{}` is declared twice{how}", describe(child)))
                    .at(child.name_span())
                    .label(first.name_span(), "first declared here")
            };
            if self.is_checked && differ_as_requests(first, child) {
                continue;
            }
            if Shape::of(first) != Shape::of(child) {
                self.context.error(report(", in different ways").help("make one element of the two"));
            } else if !self.origin.is_library() && !markers::is_silenced(child, "duplicate-element") {
                self.context.report.push(report("").help("remove one"));
            }
        }
    }
}

/// Whether these are two requests for a permission that apply differently, and neither steers the merge.
fn differ_as_requests(first: &Element, again: &Element) -> bool {
    let differs = |name| first.android(name).map(|it| it.value) != again.android(name).map(|it| it.value);
    first.name.starts_with("uses-permission")
        && [first, again].iter().all(|request| NodeRule::of(request) == NodeRule::Merge)
        && (differs("maxSdkVersion") || differs("usesPermissionFlags"))
}

fn bad_marker(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::BadMarker, message)
}
