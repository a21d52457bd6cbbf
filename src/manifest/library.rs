//! The manifests of one library, made to say what those of an AAR do.

use super::Context;
use super::finish::with_child;
use super::layer::Role;
use super::placeholders::Placeholders;
use crate::model::xml::{Attribute, Element, ns};

/// An AAR, whose one manifest says it all, or a module of the project, whose settings say part.
pub(crate) struct Library<'a> {
    pub(crate) main: Element<'a>,
    /// These outrank `main`, and go from the highest priority down.
    pub(crate) overlays: Vec<Element<'a>>,
    /// The package of its `R` class and of its short class names, if that is not `main`'s.
    pub(crate) namespace: Option<&'a str>,
    /// These outrank the app's, which fill what they leave.
    pub(crate) placeholders: Vec<(&'a str, &'a str)>,
    pub(crate) min_sdk: Option<&'a str>,
    pub(crate) target_sdk: Option<&'a str>,
}

impl<'a> From<Element<'a>> for Library<'a> {
    fn from(main: Element<'a>) -> Self {
        let (overlays, placeholders) = Default::default();
        Self { main, overlays, namespace: None, placeholders, min_sdk: None, target_sdk: None }
    }
}

impl<'a> Library<'a> {
    /// Each manifest, from the highest priority down. They are merged with the app's in one pass, since the plugin
    /// keeps a module's markers for the libraries below it too.
    pub(super) fn into_roots(self, context: &Context<'a, '_>) -> Vec<(Element<'a>, Role)> {
        let written = self.main.plain("package").copied();
        let package = self.namespace.map(|namespace| Attribute::new("", "package", namespace)).or(written);
        let versions = [("minSdkVersion", self.min_sdk), ("targetSdkVersion", self.target_sdk)];
        let has_placeholders = !self.placeholders.is_empty();
        let placeholders = Placeholders::new(self.placeholders);

        let overlays = self.overlays.into_iter().map(|root| (root, Role::LibraryOverlay));
        let mut roots: Vec<_> = overlays.chain([(self.main, Role::Library)]).collect();
        for (root, _) in &mut roots {
            package.into_iter().for_each(|package| root.set(package));
            for (name, level) in versions.into_iter().filter_map(|(name, level)| Some((name, level?))) {
                with_child(root, "uses-sdk", |uses_sdk| uses_sdk.set(Attribute::new(ns::ANDROID, name, level)));
            }
            if has_placeholders {
                root.walk_mut(&mut |element| {
                    element.attributes.iter_mut().for_each(|it| it.value = placeholders.fill(it, context));
                });
            }
        }
        roots
    }
}
