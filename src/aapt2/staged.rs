//! Lays out a table that has staged resources, which give one type several ids.

use std::collections::BTreeMap;

use crate::model::{Entry, ResourceId, Table, TypeTable, Visibility};

/// Adds each released resource under the id that it had in the previews too, for the apps that were built then.
pub(super) fn add_aliases<'a>(table: &mut Table<'a>) {
    for TypeTable { entries, .. } in &mut table.types {
        let released = entries.iter().filter(|entry| entry.staged_id.is_some());
        let alias = |entry: &Entry<'a>| Entry {
            id: entry.staged_id,
            visibility: Visibility::Public,
            staged_id: None,
            ..entry.clone()
        };
        let aliases: Vec<_> = released.map(alias).collect();
        entries.extend(aliases);
    }
}

fn type_id(entry: &Entry) -> Option<u8> {
    entry.id.map(ResourceId::type_id)
}

pub(super) fn has_several_ids(of_type: &TypeTable) -> bool {
    of_type.entries.array_windows().any(|[one, next]| type_id(one) != type_id(next))
}

/// Android finds a type by its name, and so only once in a package. Each further id of a type therefore goes to a
/// further package, which has the name and id of the first.
pub(super) fn packages<'a>(table: &Table<'a>) -> Vec<Table<'a>> {
    let empty = |libraries| Table { package: table.package, id: table.id, types: Vec::new(), libraries };
    let mut packages = vec![empty(table.libraries.clone())];
    for TypeTable { kind, entries } in &table.types {
        let mut by_id: BTreeMap<_, Vec<_>> = BTreeMap::new();
        entries.iter().for_each(|entry| by_id.entry(type_id(entry)).or_default().push(entry.clone()));
        packages.resize(packages.len().max(by_id.len()), empty(Vec::new()));
        for (package, entries) in packages.iter_mut().zip(by_id.into_values()) {
            package.types.push(TypeTable { kind: *kind, entries });
        }
    }
    packages
}
