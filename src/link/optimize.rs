//! Makes a table that is linked already smaller, by the passes that linking ends with.

use rayon::prelude::*;

use super::{Filter, dedupe, versions};
use crate::model::{ApiLevel, Table};
use crate::source::Arena;

/// Removes each alternative that no device from `min_sdk` on would miss, and those that `filter` leaves out.
pub(crate) fn optimize<'a>(table: &mut Table<'a>, min_sdk: ApiLevel, filter: &Filter, arena: &'a Arena) {
    for of_type in &mut table.types {
        of_type.entries.par_iter_mut().for_each(|entry| {
            entry.variants.sort_by_key(|variant| variant.config);
            versions::collapse(&mut entry.variants, min_sdk, arena);
            dedupe::remove_redundant(&mut entry.variants);
            filter.apply(of_type.kind, &mut entry.variants);
        });
    }
}
