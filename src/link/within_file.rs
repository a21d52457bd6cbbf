//! Merges one file's definitions among themselves, for a file that is compiled now and linked later.

use super::Options;
use super::merge::{Merger, tidy_styleable};
use crate::diagnostic::Diagnostics;
use crate::model::{Batch, Definition, Item, ResourceName, Value, Variant};

/// Leaves one definition for each resource, configuration and product, and reports those that conflict.
pub(crate) fn merge_within_file(batch: &mut Batch, report: &Diagnostics) {
    fn key<'a>(one: &Definition<'a>) -> impl Ord + use<'a> {
        (one.kind, one.name, one.variant.config, one.variant.product)
    }
    let options = &Options::default();
    batch.definitions.sort_by_key(key);
    batch.definitions.dedup_by(|new, old| {
        let is_same = key(new) == key(old);
        if is_same {
            let value = std::mem::replace(&mut new.variant.value, Value::Item(Item::Id));
            let merger = Merger { name: ResourceName::local(old.kind, old.name), options, report };
            merger.collide(&mut old.variant, Variant { value, ..new.variant }, false);
            tidy_styleable(&mut old.variant);
        }
        is_same
    });
}
