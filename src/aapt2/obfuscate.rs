//! Takes out of a table the names that no device needs.

use super::directives::{Directive, Directives};
use crate::model::{ResourceId, Table};

/// The name that aapt2 gives every collapsed resource, and that tools know.
const COLLAPSED: &str = "0_resource_name_obfuscated";

/// Gives resources one name, and returns those that they had.
pub(super) fn collapse_names<'a>(tables: &mut [Table<'a>], directives: &Directives) -> Vec<(ResourceId, &'a str)> {
    let mut names = Vec::new();
    for of_type in tables.iter_mut().flat_map(|table| &mut table.types) {
        for entry in &mut of_type.entries {
            // An overlay finds what it replaces by name.
            if entry.overlayable.is_none() && !directives.has(Directive::KeepName, of_type.kind, entry.name) {
                names.extend(entry.id.zip(Some(std::mem::replace(&mut entry.name, COLLAPSED))));
            }
        }
    }
    names
}
