//! The manifest of an app that is a Rust library: what its settings declare, and what cargo-apk assumes wherever neither
//! they nor any written manifest speaks.

use super::{Inputs, Settings};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::model::xml::{Attribute, Element, Node, ns};
use crate::plan::{DeclaredElement, NativeApp, Setting};
use crate::source::{Arena, Span};

const NATIVE_ACTIVITY: &str = "android.app.NativeActivity";
const LIBRARY_NAME: &str = "android.app.lib_name";
const MAIN: &str = "android.intent.action.MAIN";
const MIN_SDK: &str = "23";
const TARGET_SDK: &str = "36";

impl<'a> Inputs<'a, '_> {
    /// Makes the app's settings the main manifest. The written one becomes an overlay, so that its `tools:` markers can
    /// settle any conflict between the two.
    pub(crate) fn add_native_app(&mut self, app: &NativeApp, has_java: bool, arena: &'a Arena, report: &Diagnostics) {
        let mut own = std::mem::replace(&mut self.main, declared(&app.manifest, arena));
        let written_package = own.plain("package").copied();
        own.attributes.retain(|attribute| attribute.name != "package" || !attribute.namespace.is_empty());
        self.overlays.push(own);

        let Self { main: manifest, overlays, settings, .. } = self;
        let span = arena.span(&app.version);
        let Settings { id, namespace, .. } = settings;
        let package = |id: &str, span| Attribute { span, ..Attribute::new("", "package", arena.str(id)) };
        let given = app.package.as_ref().map(|id| package(id, arena.span(id)));
        let made = || id.or(*namespace).is_none().then(|| package(&default_id(app), span));
        manifest.attributes.extend(written_package.or(given).or_else(made));

        let written = Written { elements: overlays.iter().collect(), span };
        if settings.version_code.is_none() && written.lacks(manifest, "versionCode") {
            let code = version_code(&app.version, span, report).to_string();
            written.assume(manifest, "versionCode", arena.str(&code));
        }
        written.assume(manifest, "versionName", arena.str(&app.version));
        written.child(manifest, "uses-sdk", |written, sdk| {
            for (setting, name, level) in
                [(settings.min_sdk, "minSdkVersion", MIN_SDK), (settings.target_sdk, "targetSdkVersion", TARGET_SDK)]
            {
                if setting.is_none() {
                    written.assume(sdk, name, level);
                }
            }
        });
        written.child(manifest, "application", |written, application| {
            written.assume(application, "label", arena.str(&app.name));
            if !has_java {
                written.assume(application, "hasCode", "false");
            }
            let library = arena.str(&app.library_name());
            written.child(application, "activity", |written, activity| complete_activity(written, activity, library));
        });
    }
}

fn declared<'a>(element: &Setting<DeclaredElement>, arena: &'a Arena) -> Element<'a> {
    let attribute = |setting: &Setting<(String, String)>| {
        let (name, value) = &setting.value;
        Attribute { span: arena.span(setting), ..Attribute::new(ns::ANDROID, arena.str(name), arena.str(value)) }
    };
    Element {
        attributes: element.attributes.iter().map(attribute).collect(),
        children: element.children.iter().map(|child| Node::Element(declared(child, arena))).collect(),
        span: arena.span(element),
        ..Element::new(element.name)
    }
}

/// `<element android:name="name" />`.
fn named<'a>(element: &'a str, name: &'a str, span: Span<'a>) -> Element<'a> {
    let attributes = vec![Attribute { span, ..Attribute::new(ns::ANDROID, "name", name) }];
    Element { attributes, span, ..Element::new(element) }
}

fn default_id(app: &NativeApp) -> String {
    [if app.is_example { "rust.example." } else { "rust." }, &app.library_name()].concat()
}

/// cargo-apk's code, so that a build can be installed over one of its.
fn version_code(version: &str, span: Span, report: &Diagnostics) -> u64 {
    /// Google Play takes none higher.
    const HIGHEST: u64 = 2_100_000_000;
    let parts = version.split(['.', '-', '+']).take(3).map(|part| part.parse::<u64>().unwrap_or(0));
    if parts.clone().any(|part| part > 0xff) {
        let message = format!("a version after {version} may get a lower version code, and not install");
        report.push(
            Diagnostic::warning(Code::VersionCode, message)
                .at(span)
                .note("the default code has one byte for each of major, minor and patch")
                .help("set `version_code` under `[package.metadata.android]`"),
        );
    }
    parts.fold(1, |code, part| ((code << 8) + part.min(HIGHEST)).min(HIGHEST))
}

/// `activities` are all that the written manifests declare.
fn complete_activity<'a>(activities: &Written<'_, 'a>, activity: &mut Element<'a>, library: &'a str) {
    let is_native = |it: &&&Element| name_of(it) == Some(NATIVE_ACTIVITY) || has(it, "meta-data", LIBRARY_NAME);
    let is_main = |it: &Element| it.named("intent-filter").any(|filter| has(filter, "action", MAIN));
    let (all, span) = (&activities.elements, activities.span);
    let name = match name_of(activity) {
        Some(name) => name,
        None => (all.iter().find(is_native).or_else(|| all.iter().find(|it| is_main(it))))
            .and_then(|it| name_of(it))
            .unwrap_or(NATIVE_ACTIVITY),
    };
    let same = Written { elements: all.iter().copied().filter(|it| name_of(it) == Some(name)).collect(), span };
    if name_of(activity).is_none() {
        activity.set(Attribute { span, ..Attribute::new(ns::ANDROID, "name", name) });
    }
    if same.elements.is_empty() {
        same.assume(activity, "configChanges", "orientation|keyboardHidden|screenSize");
    }
    if !is_main(activity) && !all.iter().any(|it| is_main(it)) {
        let launcher = [named("action", MAIN, span), named("category", "android.intent.category.LAUNCHER", span)];
        let children = launcher.map(Node::Element).into();
        activity.children.push(Node::Element(Element { children, span, ..Element::new("intent-filter") }));
    }
    if activity.named("intent-filter").next().is_some() {
        same.assume(activity, "exported", "true");
    }
    if !same.elements.iter().copied().chain([&*activity]).any(|it| has(it, "meta-data", LIBRARY_NAME)) {
        let mut meta_data = named("meta-data", LIBRARY_NAME, span);
        meta_data.set(Attribute { span, ..Attribute::new(ns::ANDROID, "value", library) });
        activity.children.push(Node::Element(meta_data));
    }
}

fn name_of<'a>(element: &Element<'a>) -> Option<&'a str> {
    element.android("name").map(|name| name.value)
}

fn has(parent: &Element, child: &str, name: &str) -> bool {
    parent.named(child).any(|child| name_of(child) == Some(name))
}

/// The elements of the written manifests that an element of the package's will be merged with.
struct Written<'e, 'a> {
    elements: Vec<&'e Element<'a>>,
    /// Where defaults are said to come from.
    span: Span<'a>,
}

impl<'a> Written<'_, 'a> {
    fn lacks(&self, element: &Element, attribute: &str) -> bool {
        element.android(attribute).is_none() && self.elements.iter().all(|it| it.android(attribute).is_none())
    }

    fn assume(&self, element: &mut Element<'a>, attribute: &'a str, value: &'a str) {
        if self.lacks(element, attribute) {
            element.set(Attribute { span: self.span, ..Attribute::new(ns::ANDROID, attribute, value) });
        }
    }

    /// Completes the first child of this name, which is added if there is none.
    fn child(&self, parent: &mut Element<'a>, name: &'a str, complete: impl FnOnce(&Self, &mut Element<'a>)) {
        if parent.named(name).next().is_none() {
            parent.children.push(Node::Element(Element { span: self.span, ..Element::new(name) }));
        }
        let elements = self.elements.iter().flat_map(|element| element.elements()).filter(|it| it.is(name)).collect();
        if let Some(child) = parent.elements_mut().find(|child| child.is(name)) {
            complete(&Self { elements, span: self.span }, child);
        }
    }
}
