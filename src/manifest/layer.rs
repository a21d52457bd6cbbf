//! One manifest, made to mean the same wherever its parts end up: full class names, placeholders filled.

use super::placeholders::Placeholders;
use super::{Context, Settings, schema};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::xml::{Element, Node, Text, ns};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Overlay,
    Main,
    /// Of a library module, and above its main one.
    LibraryOverlay,
    Library,
}

/// Which manifest something came from.
#[derive(Clone, Copy)]
pub(super) struct Origin<'a> {
    pub(super) role: Role,
    /// A library's package, or the app's namespace.
    pub(super) package: &'a str,
}

impl Origin<'_> {
    pub(super) fn is_library(self) -> bool {
        matches!(self.role, Role::Library | Role::LibraryOverlay)
    }
}

pub(super) struct Layer<'a> {
    pub(super) root: Element<'a>,
    pub(super) origin: Origin<'a>,
}

impl<'a> Layer<'a> {
    pub(super) fn new(
        mut root: Element<'a>,
        role: Role,
        namespace: &'a str,
        placeholders: &Placeholders<'a>,
        context: &Context<'a, '_>,
    ) -> Self {
        let declared = root.plain("package").map_or("", |package| placeholders.fill(package, context));
        let origin = Origin { role, package: declared };
        let origin = if origin.is_library() { origin } else { Origin { package: namespace, ..origin } };
        root.walk_mut(&mut |element| {
            if element.namespace == ns::ANDROID {
                element.namespace = "";
            }
            drop_unwanted(element, origin, context);
            for attribute in &mut element.attributes {
                // The app fills a library's placeholders, so a name made with one is relative to the app.
                let package = if attribute.value.contains("${") { namespace } else { origin.package };
                attribute.value = placeholders.fill(attribute, context);
                if attribute.namespace == ns::ANDROID && schema::holds_class_name(element.name, attribute.name) {
                    attribute.value = full_name(attribute.value, package, context);
                }
            }
        });
        Self { root, origin }
    }
}

/// Takes out text, elements that are only for tools, and what a library has no say in.
fn drop_unwanted(element: &mut Element, origin: Origin, context: &Context) {
    let parent = element.name;
    element.children.retain(|node| match node {
        Node::Element(child) => child.namespace != ns::TOOLS && !(origin.is_library() && child.name == "module"),
        Node::Text(run) => {
            if !origin.is_library() && !run.text.trim().is_empty() {
                context.report.push(stray_text(run, parent));
            }
            false
        }
    });
    if origin.is_library() {
        element.attributes.retain(|it| it.namespace != ns::ANDROID || !schema::is_for_the_app(parent, it.name));
    }
}

fn stray_text(run: &Text, parent: &str) -> Diagnostic {
    let text = run.text.trim();
    let advice = match text.contains("=\"") {
        true => "if this is meant as an attribute, move it before the `>` that ends the tag",
        false => "remove it, or make it a comment: `<!-- ... -->`",
    };
    Diagnostic::warning(Code::StrayText, format!("Android ignores this text in `<{parent}>`"))
        .at(run.span.narrow(text))
        .help(advice)
}

/// `.Main` and `Main` are short for `package.Main`.
fn full_name<'a>(name: &'a str, package: &str, context: &Context<'a, '_>) -> &'a str {
    match name.find('.') {
        _ if name.is_empty() || name.starts_with('@') || name.contains("${") => name,
        Some(0) => context.arena.str(&[package, name].concat()),
        None => context.arena.str(&[package, ".", name].concat()),
        Some(_) => name,
    }
}

/// The application id and the namespace. Each falls back on the manifest's `package`, then on the other.
pub(super) fn identity<'a>(
    main: &Element<'a>,
    settings: &Settings<'a>,
    placeholders: &Placeholders<'a>,
    context: &Context<'a, '_>,
) -> (&'a str, &'a str) {
    let package = main.plain("package").map(|package| (placeholders.fill(package, context), package.value_span()));
    // `package="${applicationId}"` says nothing that the setting does not.
    let package = package.filter(|(name, _)| !name.is_empty() && *name != "${applicationId}");
    let setting = |name: Option<&'a str>| name.map(|name| (name, settings.origin));
    let id = setting(settings.id).or(package).or(setting(settings.namespace));
    let Some((id, place)) = id else {
        if main.is("manifest") {
            context.error(
                Diagnostic::error(Code::MissingPackage, "the app has no application id")
                    .at(main.name_span())
                    .help("add `package=\"org.example.app\"` here, or set `id` under `[app]` in apkiln.toml"),
            );
        }
        return ("", "");
    };
    check_id(id, place, context);
    (id, settings.namespace.or(package.map(|(name, _)| name)).unwrap_or(id))
}

fn check_id(id: &str, place: Span, context: &Context) {
    let is_part = |part: &str| {
        part.starts_with(|first: char| first.is_ascii_alphabetic())
            && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    let advice = match id.split('.').find(|part| !is_part(part)) {
        Some(_) => "each part between dots starts with a letter, and has only letters, digits and `_`".to_owned(),
        None if !id.contains('.') => format!("it needs at least two parts, as in `org.example.{id}`"),
        None => return,
    };
    let message = format!("Android does not accept `{id}` as an application id");
    context.error(Diagnostic::error(Code::BadPackage, message).at(place).help(advice));
}
