//! Moves the alternatives for some configurations out of a linked table, into the tables of split APKs.

use super::filter::is_best;
use crate::model::config::Axis;
use crate::model::{Config, Entry, ResourceType, Table, TypeTable};

/// Gives a table for each list of configurations in `splits`. Of the densities that none of them takes, only the best
/// for `densities` stay behind, if there are any.
pub(crate) fn split<'a>(table: &mut Table<'a>, splits: &[&[Config]], densities: &[u16]) -> Vec<Table<'a>> {
    let empty = Table { package: table.package, id: table.id, types: Vec::new(), libraries: table.libraries.clone() };
    let mut parts = vec![empty; splits.len()];
    // A launcher may ask for an icon in a configuration that is not the device's.
    for TypeTable { kind, entries } in table.types.iter_mut().filter(|of_type| of_type.kind != ResourceType::Mipmap) {
        for entry in entries {
            let offered: Vec<&Config> = entry.variants.iter().map(|variant| variant.config).collect();
            for (part, wanted) in parts.iter_mut().zip(splits) {
                let taken = entry.variants.iter().filter(|variant| takes(wanted, variant.config, &offered));
                let variants = taken.cloned().collect();
                add(
                    part,
                    *kind,
                    Entry { id: entry.id, visibility: entry.visibility, variants, ..Entry::new(entry.name) },
                );
            }
            entry.variants.retain(|variant| {
                let config = variant.config;
                let is_preferred =
                    || densities.is_empty() || !config.has(Axis::Density) || is_best(config, &offered, densities);
                !splits.iter().any(|wanted| takes(wanted, config, &offered)) && is_preferred()
            });
        }
    }
    parts
}

/// A split takes exactly the configurations that it names, but for a density, where it takes the best on offer. So
/// several splits may take one image.
fn takes(wanted: &[Config], config: &Config, offered: &[&Config]) -> bool {
    if !config.has(Axis::Density) {
        return wanted.contains(config);
    }
    let is_alike =
        |one: &&Config| Axis::ALL.into_iter().all(|axis| axis == Axis::Density || !one.differs(config, axis));
    let highest = wanted.iter().filter(is_alike).map(|one| one[Axis::Density]).max();
    highest.is_some_and(|density| density != 0 && is_best(config, offered, &[density]))
}

fn add<'a>(table: &mut Table<'a>, kind: ResourceType, entry: Entry<'a>) {
    match table.types.last_mut() {
        _ if entry.variants.is_empty() => {}
        Some(last) if last.kind == kind => last.entries.push(entry),
        _ => table.types.push(TypeTable { kind, entries: vec![entry] }),
    }
}
