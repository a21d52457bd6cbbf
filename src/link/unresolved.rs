//! Explains names that stand for nothing.

use super::libraries::{self, Library};
use super::symbols::Symbols;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, nearest};
use crate::model::xml::ns;
use crate::model::{ReferenceKind, ResourceName, ResourceType};
use crate::source::Span;

/// Looking for a near name reads every name of the type, so the looking stops after this many.
const MOST_COMPARISONS: usize = 1 << 20;

/// What a name was written as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Value,
    Attribute,
    Parent,
    /// The part of a style's name before its last dot.
    ImpliedParent,
}

pub(super) struct Unresolved<'a> {
    pub(super) name: ResourceName<'a>,
    pub(super) kind: ReferenceKind,
    pub(super) role: Role,
    /// It exists, but not for this app to use.
    pub(super) is_private: bool,
    pub(super) span: Span<'a>,
}

/// `removed` has the resources that were left out for having no default value.
pub(super) fn report(mut all: Vec<Unresolved>, symbols: &Symbols, removed: &[ResourceName], report: &Diagnostics) {
    all.sort_by_key(|unresolved| unresolved.name);
    let mut compared = 0;
    for uses in all.chunk_by(|a, b| a.name == b.name) {
        let name = uses[0].name;
        let meant = match compared < MOST_COMPARISONS {
            true => nearest(name.entry, symbols.siblings(name).into_iter().inspect(|_| compared += 1)),
            false => None,
        };
        let is_removed = removed.binary_search(&name).is_ok();
        for unresolved in uses {
            let help = match is_removed {
                true => vec!["it has only translations, and was left out: define it in `values/` too".to_owned()],
                false => unresolved.help(symbols, meant.is_some()),
            };
            report.push(help.into_iter().fold(unresolved.explain(meant), Diagnostic::help));
        }
    }
}

/// Says so if the name exists in the other package, or as another type.
fn elsewhere(name: ResourceName, symbols: &Symbols) -> Option<String> {
    let package = if name.package.is_empty() { "android" } else { "" };
    let other_types = ResourceType::ALL.iter().filter(|kind| kind.is_packaged() && name.kind != ResourceType::Attr);
    let other = [ResourceName { package, ..name }]
        .into_iter()
        .chain(other_types.map(|kind| ResourceName { kind: *kind, ..name }))
        .find(|other| symbols.find(*other).is_some_and(|found| found.public))?;
    Some(match other.kind {
        ResourceType::Attr if other.package.is_empty() => {
            format!("the app has its own `{}`, with no `android:`", other.entry)
        }
        ResourceType::Attr => format!("there is an `{}`", other.as_attribute()),
        _ => format!("there is a `@{other}`"),
    })
}

impl Unresolved<'_> {
    /// How a name is written in this role.
    fn spell(&self, name: ResourceName) -> String {
        match (self.role, self.kind) {
            (Role::Attribute, _) => name.as_attribute(),
            (_, ReferenceKind::Resource) => format!("@{name}"),
            (_, ReferenceKind::Theme) => format!("?{name}"),
        }
    }

    /// Where else to look for the name. `is_near_another` says that it may be a slip of the pen.
    fn help(&self, symbols: &Symbols, is_near_another: bool) -> Vec<String> {
        let name = self.name;
        if !name.package.is_empty() && !symbols.knows_package(name.package) {
            return vec![self.foreign_package()];
        }
        let library = libraries::defining(name, symbols).filter(|(_, is_certain)| *is_certain || !is_near_another);
        let library = library.map(|(Library { title, artifact, .. }, _)| {
            format!("{title} defines this: add `{artifact}` to the app's dependencies, or its AAR to `libraries`")
        });
        let mut help: Vec<String> = library.into_iter().chain(elsewhere(name, symbols)).collect();
        if help.is_empty() && !is_near_another && name.package.is_empty() && name.kind == ResourceType::Attr {
            help.push("add the library that defines it to the app's dependencies, or define it with `<attr>`".into());
        }
        help
    }

    /// XML that was copied from another app, or written before `res-auto` existed, names that app's package.
    fn foreign_package(&self) -> String {
        let ResourceName { package, entry, .. } = self.name;
        // A package that the place does not spell out came through a prefix.
        match !self.span.text().contains(&format!("{package}:")) {
            true => format!(
                "`{package}` is not this app's package; for the app and its libraries, the `xmlns` is `{}`",
                ns::AUTO
            ),
            false => format!(
                "`{package}` is not this app's package; if the app or a library has `{entry}`, leave out `{package}:`"
            ),
        }
    }

    fn explain(&self, meant: Option<&str>) -> Diagnostic {
        let (spelled, entry) = (self.spell(self.name), self.span.narrow_last(self.name.entry));
        if self.is_private {
            let error =
                Diagnostic::error(Code::PrivateResource, format!("`{spelled}` is private to `{}`", self.name.package));
            return match self.name.package {
                "android" => {
                    error.label(entry, "its id can differ on every device").help("copy the resource into the app")
                }
                _ => error.at(entry).help("declare it `<public>` in the library, or copy it into the app"),
            };
        }
        let error = match self.role {
            Role::Attribute => Diagnostic::error(Code::UnknownAttribute, format!("no attribute named `{spelled}`")),
            _ => Diagnostic::error(Code::UnknownResource, format!("no resource named `{spelled}`")),
        };
        let written = self.span.narrow(&spelled);
        match (self.role, meant) {
            (Role::ImpliedParent, _) => error
                .label(entry, "a dot in a style's name makes this its parent")
                .help("define that style, or add `parent=\"\"`"),
            (_, Some(meant)) if written.text() == spelled => {
                error.suggest(written, Some(self.spell(ResourceName { entry: meant, ..self.name })))
            }
            (_, None) if written.text() == spelled => error.at(written),
            (_, meant) => error.suggest(entry, meant),
        }
    }
}
