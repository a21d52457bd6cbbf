//! Gives the framework's private attributes a type of their own.
//!
//! A later release adds public attributes after the present ones. If private ones had those ids, an app that used a new
//! attribute would set a private one on this release.

use crate::model::{ResourceType, Table, TypeTable};

pub(super) fn move_out(table: &mut Table) {
    let Some(index) = table.types.iter().position(|of_type| of_type.kind == ResourceType::Attr) else { return };
    let attrs = &mut table.types[index].entries;
    if !attrs.iter().any(|attr| attr.visibility.is_public()) {
        return;
    }
    let mut entries: Vec<_> = attrs.extract_if(.., |attr| !attr.visibility.is_public()).collect();
    let earlier = table.types.extract_if(.., |of_type| of_type.kind == ResourceType::PrivateAttr);
    entries.extend(earlier.flat_map(|of_type| of_type.entries));
    if !entries.is_empty() {
        table.types.insert(index + 1, TypeTable { kind: ResourceType::PrivateAttr, entries });
    }
}
