//! Merges the app's manifests and its libraries' into one, by the rules of Android's Gradle plugin.
//!
//! Each manifest is first made to stand alone ([`layer`], [`placeholders`], [`validate`], [`sdk`]). Then
//! all are merged in one pass ([`elements`], [`attributes`]), guided by [`schema`] and the user's [`markers`].
//! Last come [`navigation`] and [`finish`]. Nothing is ever re-parsed, so every span still says where
//! its element or attribute was written.

mod attributes;
mod conflicts;
mod elements;
mod finish;
mod layer;
mod library;
mod markers;
mod native_app;
mod navigation;
mod placeholders;
mod schema;
mod sdk;
mod text;
mod validate;

use std::cell::Cell;

use self::layer::{Layer, Role};
pub(crate) use self::library::Library;
use self::placeholders::Placeholders;
use crate::diagnostic::{Diagnostic, Diagnostics, Reported};
use crate::model::xml::Element;
use crate::source::{Arena, Span};

/// What a manifest is merged from. Lists go from the highest priority down.
pub(crate) struct Inputs<'a, 'n> {
    pub(crate) main: Element<'a>,
    /// These outrank `main`.
    pub(crate) overlays: Vec<Element<'a>>,
    pub(crate) libraries: Vec<Library<'a>>,
    /// Names and values for `${name}`.
    pub(crate) placeholders: Vec<(&'a str, &'a str)>,
    pub(crate) settings: Settings<'a>,
    pub(crate) navigation: &'n NavigationGraphs<'a, 'n>,
}

/// Reads `res/navigation/NAME.xml`, if there is one. It is asked only for what a `<nav-graph>` needs.
pub(crate) type NavigationGraphs<'a, 'n> = dyn Fn(&str) -> Result<Option<Element<'a>>, Reported> + 'n;

/// What the project says, which wins over what its manifests say.
#[derive(Clone, Copy, Default)]
pub(crate) struct Settings<'a> {
    pub(crate) id: Option<&'a str>,
    pub(crate) namespace: Option<&'a str>,
    pub(crate) version_code: Option<u32>,
    pub(crate) version_name: Option<&'a str>,
    /// SDK versions are text, since a preview goes by its code name.
    pub(crate) min_sdk: Option<&'a str>,
    pub(crate) target_sdk: Option<&'a str>,
    pub(crate) max_sdk: Option<&'a str>,
    pub(crate) debuggable: bool,
    pub(crate) profileable: bool,
    /// The value of `android:extractNativeLibs`, unless a manifest gives one.
    pub(crate) extract_native_libs: Option<bool>,
    /// The class of `<application>`, unless a manifest gives one.
    pub(crate) default_application: Option<&'a str>,
    /// A reference to the list of languages that the build makes, if it makes one.
    pub(crate) locale_config: Option<&'a str>,
    /// Whether the checks will see the result. They judge a permission that one file requests in two ways.
    pub(crate) is_checked: bool,
    /// Where these were written, if in a file.
    pub(crate) origin: Span<'a>,
}

/// The manifest of the app as a whole.
pub(crate) struct Merged<'a> {
    /// Ready to link. Of `tools:` it keeps only what checks read.
    pub(crate) manifest: Element<'a>,
    pub(crate) id: &'a str,
    /// The package of the app's `R` class.
    pub(crate) namespace: &'a str,
    /// The package of each of [`Inputs::libraries`], in their order.
    pub(crate) library_packages: Vec<&'a str>,
}

/// What each step needs.
struct Context<'a, 'r> {
    arena: &'a Arena,
    report: &'r Diagnostics,
    /// Kept apart from `report`, where phases that run beside this one put their errors too.
    outcome: Cell<Result<(), Reported>>,
}

impl Context<'_, '_> {
    /// Records an error. The merge goes on, to find the others, and fails at its end.
    fn error(&self, error: Diagnostic) {
        self.outcome.set(Err(self.report.fail(error)));
    }
}

pub(crate) fn merge<'a>(
    inputs: Inputs<'a, '_>,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Result<Merged<'a>, Reported> {
    let Inputs { main, overlays, libraries, placeholders, settings, navigation } = inputs;
    let context = Context { arena, report, outcome: Cell::new(Ok(())) };
    let mut placeholders = Placeholders::new(placeholders);
    let (id, namespace) = layer::identity(&main, &settings, &placeholders, &context);
    placeholders.define_application_id(id);

    let roots = (overlays.into_iter().map(|root| (root, Role::Overlay)))
        .chain([(main, Role::Main)])
        .chain(libraries.into_iter().flat_map(|library| library.into_roots(&context)));
    let mut layers: Vec<Layer> =
        roots.map(|(root, role)| Layer::new(root, role, namespace, &placeholders, &context)).collect();
    let libraries = layers.iter().filter(|layer| layer.origin.role == Role::Library);
    let library_packages: Vec<&str> = libraries.map(|layer| layer.origin.package).collect();

    validate::layers(&layers, &library_packages, settings.is_checked, &context);
    sdk::reconcile(&mut layers, &settings, &context);
    finish::drop_overridden(&mut layers, &settings, &context);
    let mut manifest = elements::merge(layers, &context);
    navigation::expand(&mut manifest, navigation, &placeholders, &context);
    placeholders.require_all(&mut manifest, &context);
    validate::merged(&manifest, &context);
    finish::finish(&mut manifest, id, &settings, &context);
    context.outcome.get().map(|()| Merged { manifest, id, namespace, library_packages })
}
