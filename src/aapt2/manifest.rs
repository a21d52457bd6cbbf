//! What `link`'s flags do to the manifest.

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::model::xml::{Attribute, Element, Namespace, Node, ns};
use crate::source::Arena;

/// The children of `<application>` whose `android:name` is a class.
pub(super) const CLASSES: [&str; 5] = ["activity", "activity-alias", "provider", "receiver", "service"];

/// A name and the value that a flag gives it, if the flag was given.
pub(crate) type Setting<'a> = (&'static str, Option<&'a str>);

#[derive(Debug, Default)]
pub(crate) struct ManifestEdits<'a> {
    /// Attributes of `<manifest>`. They give way to its own, unless `replace_versions` is set.
    pub(crate) versions: Vec<Setting<'a>>,
    pub(crate) replace_versions: bool,
    /// Attributes of `<uses-sdk>`, which give way to its own.
    pub(crate) sdk: Vec<Setting<'a>>,
    pub(crate) package: Option<&'a str>,
    pub(crate) instrumentation_target: Option<&'a str>,
    /// Attributes of `<overlay>`.
    pub(crate) overlay: Vec<Setting<'a>>,
    pub(crate) fingerprint_prefixes: Vec<&'a str>,
    pub(crate) debuggable: bool,
    pub(crate) non_updatable_system: bool,
}

impl<'a> ManifestEdits<'a> {
    pub(super) fn apply(&self, manifest: &mut Element<'a>, report: &Diagnostics) {
        set_all(manifest, &self.versions, self.replace_versions);
        if self.non_updatable_system && manifest.android("versionCode").is_none() {
            manifest.set(Attribute::new("", "updatableSystem", "false"));
        }
        if self.sdk.iter().any(|(_, value)| value.is_some()) && manifest.named("uses-sdk").next().is_none() {
            manifest.children.insert(0, Node::Element(Element::new("uses-sdk")));
        }
        if !self.fingerprint_prefixes.is_empty() && manifest.named("install-constraints").next().is_none() {
            manifest.children.push(Node::Element(Element::new("install-constraints")));
        }
        for child in manifest.elements_mut().filter(|child| child.namespace.is_empty()) {
            match child.name {
                "uses-sdk" => set_all(child, &self.sdk, false),
                "application" => set_all(child, &[("debuggable", self.debuggable.then_some("true"))], true),
                "instrumentation" if child.android("targetPackage").is_some() => {
                    set_all(child, &[("targetPackage", self.instrumentation_target)], true);
                }
                "overlay" => set_all(child, &self.overlay, true),
                "install-constraints" => child.children.extend(self.fingerprint_prefixes.iter().map(|prefix| {
                    let attributes = vec![Attribute::new(ns::ANDROID, "value", prefix)];
                    Node::Element(Element { attributes, ..Element::new("fingerprint-prefix") })
                })),
                _ => {}
            }
        }
        name_split(manifest, report);
        if !manifest.namespaces.iter().any(|declared| declared.uri == ns::ANDROID) {
            manifest.namespaces.push(Namespace { prefix: "android", uri: ns::ANDROID });
        }
    }

    /// Comes after linking, since resources keep the old package. Classes stay in it too, so their names are spelt out.
    pub(super) fn rename(&self, manifest: &mut Element<'a>, arena: &'a Arena) {
        let Some((old, package)) = manifest.plain("package").copied().zip(self.package) else { return };
        manifest.set(Attribute { value: package, ..old });
        let qualify = |element: &mut Element<'a>, name| {
            let Some(class) = element.android(name).copied() else { return };
            let joint = match class.value.find('.') {
                _ if class.value.starts_with(['@', '?']) => return,
                None => ".",
                Some(0) => "",
                Some(_) => return,
            };
            element.set(Attribute { value: arena.str(&[old.value, joint, class.value].concat()), ..class });
        };
        for application in manifest.elements_mut().filter(|child| child.is("application")) {
            ["name", "backupAgent"].into_iter().for_each(|name| qualify(application, name));
            for component in application.elements_mut() {
                if CLASSES.iter().any(|name| component.is(name)) {
                    qualify(component, "name");
                }
            }
        }
    }
}

fn set_all<'a>(element: &mut Element<'a>, settings: &[Setting<'a>], replace: bool) {
    for (name, value) in settings {
        if let Some(value) = value.filter(|_| replace || element.android(name).is_none()) {
            element.set(Attribute { span: element.name_span(), ..Attribute::new(ns::ANDROID, name, value) });
        }
    }
}

/// Gradle names a feature's split in `featureSplit`, and Android reads it from `split`.
fn name_split(manifest: &mut Element, report: &Diagnostics) {
    let is_feature = manifest.android("isFeatureSplit").and_then(Attribute::as_bool) == Some(true);
    let is_name = |attribute: &&mut Attribute| attribute.namespace.is_empty() && attribute.name == "featureSplit";
    let Some(name) = manifest.attributes.iter_mut().find(is_name) else { return };
    name.name = "split";
    if !is_feature {
        let error =
            Diagnostic::error(Code::MissingAttribute, "only a feature split has a `featureSplit`").at(name.span);
        report.push(error.help("add `android:isFeatureSplit=\"true\"`"));
    }
}
