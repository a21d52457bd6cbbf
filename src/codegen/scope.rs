//! The forms of `R` that only `link` writes: a static library's, a shared library's, and the framework's two.

use super::symbols::{Symbols, field};
use crate::model::{Entry, ResourceType, Table, Value, Visibility};

/// Which resources an `R` lists.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope<'s> {
    All,
    Public,
    /// The public ones, and those that `<java-symbol>` names.
    Declared,
    /// Those of the static library that has this package.
    Library(&'s str),
}

impl<'a> Symbols<'a> {
    /// `java_package` is that of the `R` which has the table's own attributes.
    pub(crate) fn scoped(table: &Table<'a>, scope: Scope, java_package: &str) -> Self {
        let name_of = |entry: &Entry<'a>| match scope {
            Scope::All => Some(entry.name),
            Scope::Public => entry.visibility.is_public().then_some(entry.name),
            Scope::Declared => (entry.visibility != Visibility::Undeclared).then_some(entry.name),
            Scope::Library(package) => entry.name.strip_prefix(package)?.strip_prefix('$'),
        };
        let home = if let Scope::Library(package) = scope { package } else { table.package };
        let mut symbols = Self::named(table, home, &name_of);
        if scope != Scope::Public {
            symbols.types.retain(|(_, symbols)| !symbols.is_empty());
        }
        for (kind, entry) in table.entries() {
            let is_attr = matches!(kind, ResourceType::Attr | ResourceType::PrivateAttr);
            symbols.unlisted.extend(entry.id.filter(|_| scope == Scope::Public && is_attr && name_of(entry).is_none()));
            symbols.staged.extend(entry.id.filter(|_| entry.visibility == Visibility::Staged));
        }
        for variant in table.of_type(ResourceType::Styleable).iter().flat_map(|entry| &entry.variants) {
            let Value::Styleable(members) = &variant.value else { continue };
            let dynamic = members.iter().filter(|(member, _)| member.dynamic);
            for (id, name) in dynamic.filter_map(|(member, _)| member.id.zip(member.name)) {
                let package = if name.package.is_empty() { java_package } else { name.package };
                symbols.dynamic.insert(id, format!("{package}.R.attr.{}", field(name.entry)));
            }
        }
        symbols
    }
}
