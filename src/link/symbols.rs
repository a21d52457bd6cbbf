//! Finds what a name stands for, in the app or in the framework.

use foldhash::HashMap;

use crate::framework::{Framework, Resource};
use crate::model::{Attr, Macro, ResourceId, ResourceName, ResourceType, Table, Value};

/// What linking must know of the table while it changes the table.
pub(super) struct Symbols<'a, 'f> {
    pub(super) framework: &'f Framework<'a>,
    /// The names by which the app's resources may call their own package, besides none.
    own_packages: [&'a str; 2],
    /// For each [`ResourceType`].
    own: Vec<HashMap<&'a str, Own<'a>>>,
    macros: HashMap<&'a str, Macro<'a>>,
}

struct Own<'a> {
    id: ResourceId,
    attr: Option<Box<Attr<'a>>>,
}

impl<'a, 'f> Symbols<'a, 'f> {
    pub(super) fn new(table: &Table<'a>, own_packages: [&'a str; 2], framework: &'f Framework<'a>) -> Self {
        let room =
            |kind: &ResourceType| HashMap::with_capacity_and_hasher(table.of_type(*kind).len(), Default::default());
        let own = ResourceType::ALL.iter().map(room).collect();
        let mut symbols = Self { framework, own_packages, own, macros: HashMap::default() };
        for (kind, entry) in table.entries() {
            let is_definition = matches!(kind, ResourceType::Attr | ResourceType::Macro);
            let attr = match entry.variants.first().filter(|_| is_definition).map(|variant| &variant.value) {
                Some(Value::Attr(attr)) => Some(attr.clone()),
                Some(Value::Macro(definition)) => {
                    symbols.macros.insert(entry.name, Macro::clone(definition));
                    None
                }
                _ => None,
            };
            symbols.own[kind as usize].extend(entry.id.map(|id| (entry.name, Own { id, attr })));
        }
        symbols
    }

    /// The name with no package if it is one of the app's own.
    pub(super) fn localize(&self, name: ResourceName<'a>) -> ResourceName<'a> {
        if self.own_packages.contains(&name.package) { ResourceName { package: "", ..name } } else { name }
    }

    /// Looks up a localized name. The app may use all of its own resources, so they count as public.
    pub(super) fn find(&self, name: ResourceName) -> Option<Resource<'_, 'a>> {
        let own = if name.package.is_empty() { self.own[name.kind as usize].get(name.entry) } else { None };
        match own {
            Some(own) => Some(Resource { id: own.id, public: true, attr: own.attr.as_deref() }),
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
        package == "android" || self.framework.package_ids().any(|(known, _)| known == package)
    }

    pub(super) fn find_macro(&self, name: ResourceName) -> Option<&Macro<'a>> {
        (name.kind == ResourceType::Macro && name.package.is_empty()).then(|| self.macros.get(name.entry))?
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
