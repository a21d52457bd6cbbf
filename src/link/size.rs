//! Refuses a table that a few small files would make vast.

use crate::diagnostic::{Code, Diagnostic, Diagnostics, Reported};
use crate::model::config::ConfigIndex;
use crate::model::{ResourceName, Table, TypeTable};
use crate::source::limits;

/// `files` bounds the number of configurations, which spares most apps the counting of them.
pub(super) fn check(table: &Table, files: usize, report: &Diagnostics) -> Result<(), Reported> {
    if let Some((kind, entry)) = table.entries().find(|(_, entry)| entry.variants.len() > limits::ALTERNATIVES) {
        let (name, limit) = (ResourceName::local(kind, entry.name), limits::ALTERNATIVES);
        let message = format!("`{name}` has {} alternatives, and may have {limit}", entry.variants.len());
        return Err(report.fail(Diagnostic::error(Code::LimitExceeded, message).at(entry.variants[limit].span)));
    }
    let resources: usize = table.types.iter().map(|of_type| of_type.entries.len()).sum();
    if resources.saturating_mul(files) <= limits::TABLE_SLOTS {
        return Ok(());
    }
    let slots = |TypeTable { entries, .. }: &TypeTable| {
        let mut configs = ConfigIndex::default();
        let numbers = entries.iter().flat_map(|entry| &entry.variants).map(|variant| configs.number(variant.config));
        numbers.max().map_or(0, |last| entries.len().saturating_mul(last + 1))
    };
    match table.types.iter().map(slots).sum() {
        ..=limits::TABLE_SLOTS => Ok(()),
        slots => Err(report.fail(
            Diagnostic::error(Code::LimitExceeded, format!("the resource table would have {slots} slots")).note(
                format!(
                    "each configuration has a slot for every resource of its type, and the limit is {}",
                    limits::TABLE_SLOTS
                ),
            ),
        )),
    }
}
