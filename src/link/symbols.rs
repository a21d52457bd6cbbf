//! Finds what a name stands for, in the app or in the framework.

use std::borrow::Cow;

use foldhash::HashMap;

use super::Options;
use crate::framework::{Framework, Resource};
use crate::model::{Attr, Macro, PackageId, ResourceId, ResourceName, ResourceType, Table, Value, Visibility};

/// What linking must know of the table while it changes the table.
pub(super) struct Symbols<'a, 'f> {
    pub(super) framework: &'f Framework<'a>,
    /// The names by which the app's resources may call their own package, besides none.
    own_packages: [&'a str; 2],
    /// The static libraries that keep a package of their own.
    libraries: Vec<&'a str>,
    is_shared: bool,
    /// For each [`ResourceType`].
    own: Vec<HashMap<&'a str, Own<'a>>>,
    macros: HashMap<&'a str, Macro<'a>>,
}

struct Own<'a> {
    /// Zero in a static library.
    id: ResourceId,
    visibility: Visibility,
    attr: Option<Box<Attr<'a>>>,
}

impl<'a, 'f> Symbols<'a, 'f> {
    /// `package` is the manifest's.
    pub(super) fn new(
        table: &Table<'a>,
        package: &'a str,
        options: &Options<'a>,
        framework: &'f Framework<'a>,
    ) -> Self {
        let room =
            |kind: &ResourceType| HashMap::with_capacity_and_hasher(table.of_type(*kind).len(), Default::default());
        let mut symbols = Self {
            framework,
            own_packages: [package, options.namespace],
            libraries: options.libraries.clone(),
            is_shared: table.id == PackageId::SHARED,
            own: ResourceType::ALL.iter().map(room).collect(),
            macros: HashMap::default(),
        };
        options.included.iter().chain([table]).for_each(|table| symbols.add(table));
        symbols
    }

    fn add(&mut self, table: &Table<'a>) {
        for (kind, entry) in table.entries() {
            let kind = if kind == ResourceType::PrivateAttr { ResourceType::Attr } else { kind };
            let is_definition = matches!(kind, ResourceType::Attr | ResourceType::Macro);
            let attr = match entry.variants.first().filter(|_| is_definition).map(|variant| &variant.value) {
                Some(Value::Attr(attr)) => Some(attr.clone()),
                Some(Value::Macro(definition)) => {
                    self.macros.insert(entry.name, Macro::clone(definition));
                    None
                }
                _ => None,
            };
            let id = entry.id.unwrap_or(ResourceId(0));
            self.own[kind as usize].insert(entry.name, Own { id, visibility: entry.visibility, attr });
        }
    }

    /// What the table calls the resource of a localized name, if it would be there.
    fn key<'n>(&self, name: ResourceName<'n>) -> Option<Cow<'n, str>> {
        match name.package {
            "" => Some(name.entry.into()),
            package => self.libraries.contains(&package).then(|| format!("{package}${}", name.entry).into()),
        }
    }

    /// The name with no package if it is one of the app's own.
    pub(super) fn localize(&self, name: ResourceName<'a>) -> ResourceName<'a> {
        if self.own_packages.contains(&name.package) { ResourceName { package: "", ..name } } else { name }
    }

    /// Looks up a localized name. The app may use all of its own resources, so they count as public.
    pub(super) fn find(&self, name: ResourceName) -> Option<Resource<'_, 'a>> {
        match self.key(name).and_then(|key| self.own[name.kind as usize].get(&*key)) {
            Some(own) => Some(Resource {
                id: own.id,
                public: name.package.is_empty() || own.visibility.is_public(),
                dynamic: self.is_shared || own.visibility == Visibility::Staged,
                attr: own.attr.as_deref(),
            }),
            // A feature split shares its package with the base APK that it includes.
            None if name.package.is_empty() => self
                .framework
                .find(ResourceName { package: self.own_packages[0], ..name })
                .map(|found| Resource { public: true, ..found }),
            None => self.framework.find(name),
        }
    }

    /// Whether the platform, or another APK that is linked against, has a package of this name.
    pub(super) fn knows_package(&self, package: &str) -> bool {
        package == "android"
            || self.libraries.contains(&package)
            || self.framework.package_ids().any(|(known, _)| known == package)
    }

    pub(super) fn find_macro(&self, name: ResourceName) -> Option<&Macro<'a>> {
        (name.kind == ResourceType::Macro).then(|| self.macros.get(&*self.key(name)?))?
    }

    /// The names that could be used in place of `name`: the public ones of its package and type.
    pub(super) fn siblings(&self, name: ResourceName) -> Vec<&'a str> {
        if name.package.is_empty() {
            return self.own[name.kind as usize].keys().copied().collect();
        }
        let usable =
            self.framework.all(name.kind).filter(|(other, _, public)| *public && other.package == name.package);
        usable.map(|(other, ..)| other.entry).collect()
    }
}
