//! Compares the resources of two apps, by name.

use foldhash::HashMap;

use super::{Aspect, Findings, Side, Sides, pair_up};
use crate::diagnostic::Diagnostic;
use crate::format::bytes::Malformed;
use crate::format::table::{self, Bookkeeping};
use crate::inspect::catalog::Resource;
use crate::inspect::spell;
use crate::model::{Config, Entry, ResourceId, Value, Variant};

pub(super) fn compare(sides: &Sides, found: &mut Findings) -> Result<(), Diagnostic> {
    let packages = [sides[0].app.tables()?, sides[1].app.tables()?];
    let packages = packages.map(|tables| tables.iter().map(|table| (table.id, spell::quoted(table.package))));
    for (id, names) in pair_up(packages) {
        found.compare(Aspect::Resources, format_args!("package {:#04x}", id.0), names);
    }
    let kept = match [sides[0].bookkeeping()?, sides[1].bookkeeping()?] {
        [Some(a), Some(b)] => Some([a, b]),
        _ => None,
    };
    let resources = sides.each_ref().map(|side| side.catalog.resources().iter().map(|one| (one.name, one)));
    for (name, pair) in pair_up(resources) {
        let [Some(a), Some(b)] = pair else {
            found.compare(Aspect::Resources, name, [0, 1].map(|side| pair[side].map(|one| sides[side].summary(one))));
            continue;
        };
        let ids = [a.entry.id, b.entry.id];
        found.compare(Aspect::Ids, format_args!("{name} id"), ids.map(|id| id.map(|id| id.to_string())));
        let before = found.0.len();
        compare_entries(sides, [a, b], found);
        if let (Some(kept), [Some(id_a), Some(id_b)]) = (&kept, ids)
            && found.0.len() == before
        {
            let details = [kept[0].entries.get(&id_a), kept[1].entries.get(&id_b)];
            if details[0] != details[1] {
                let details = details.map(|one| one.map(ToString::to_string));
                found.compare(Aspect::Resources, format_args!("{name} encoding"), details);
            }
        }
    }
    for (kind, chunks) in pair_up(kept.map(|kept| kept.map(|side| side.chunks)).unwrap_or_default()) {
        let hex = |bytes: Vec<u8>| bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        found.compare(Aspect::Resources, format_args!("table chunk {kind:#06x}"), chunks.map(|chunk| chunk.map(hex)));
    }
    Ok(())
}

fn compare_entries(sides: &Sides, pair: [&Resource; 2], found: &mut Findings) {
    let name = pair[0].name;
    let entries = pair.map(|resource| resource.entry);
    found.compare(Aspect::Resources, format_args!("{name} declaration"), entries.map(declaration));
    let variants = entries.map(|entry| entry.variants.iter().map(|variant| (variant.config, variant)));
    for (config, variants) in pair_up::<&Config, _>(variants) {
        let subject = || format!("{name} [{}]", spell::config(config));
        let [a, b] = [0, 1].map(|side| variants[side].map(|variant| sides[side].describe(variant)));
        match (a, b) {
            (a, b) if a == b => {}
            (Some((head_a, parts_a)), Some((head_b, parts_b))) => {
                let order = |parts: &[(String, String)]| {
                    Some(parts.iter().map(|(key, _)| key.as_str()).collect::<Vec<_>>().join(", "))
                };
                let before = found.0.len();
                let orders = [order(&parts_a), order(&parts_b)];
                found.compare(Aspect::Resources, subject(), [Some(head_a), Some(head_b)]);
                for (key, values) in pair_up([parts_a, parts_b]) {
                    found.compare(Aspect::Resources, format_args!("{} {key}", subject()), values);
                }
                if found.0.len() == before {
                    found.compare(Aspect::Resources, format_args!("{} order of items", subject()), orders);
                }
            }
            (a, b) => found.compare(Aspect::Resources, subject(), [a, b].map(|side| side.map(|(head, _)| head))),
        }
    }
}

/// What a table says of a resource beside its values.
fn declaration(entry: &Entry) -> Option<String> {
    let visibility = entry.visibility.is_public().then(|| format!("{:?}", entry.visibility).to_lowercase());
    let staged = entry.staged_id.map(|id| format!("once {id}"));
    let overlayable = entry.overlayable.map(|item| {
        let name = spell::quoted(item.set.name);
        let actor = spell::quoted(item.set.actor);
        format!("overlayable in {name} by {actor} under the policies {:#x}", item.policies.bits())
    });
    let facts: Vec<String> = [visibility, staged, overlayable].into_iter().flatten().collect();
    (!facts.is_empty()).then(|| facts.join(", "))
}

/// What a binary table holds beside its values.
struct Kept {
    entries: HashMap<ResourceId, Bookkeeping>,
    chunks: Vec<(u16, Vec<u8>)>,
}

impl Side<'_, '_> {
    /// A value's headline, and each of its parts.
    fn describe(&self, variant: &Variant) -> (String, Vec<(String, String)>) {
        let headline = match &variant.value {
            Value::Item(item) => self.spell_exactly(item),
            Value::Attr(attr) => format!("{} {:#x}", self.catalog.headline(&variant.value), attr.formats.bits()),
            value => self.catalog.headline(value),
        };
        let parts = self.catalog.parts(&variant.value).into_iter().map(|(key, item)| (key, self.spell_exactly(&item)));
        (headline, parts.collect())
    }

    fn summary(&self, resource: &Resource) -> String {
        match &resource.entry.variants[..] {
            [only] => self.catalog.headline(&only.value),
            all => format!("{} alternatives", all.len()),
        }
    }

    fn bookkeeping(&self) -> Result<Option<Kept>, Diagnostic> {
        let Some(found) = self.app.file(table::PATH) else { return Ok(None) };
        let read = |bytes: &[u8]| {
            let raw = table::RawTable::read(bytes)?;
            let chunks = raw
                .packages
                .iter()
                .flat_map(|package| &package.unread)
                .map(|(kind, bytes)| (*kind, bytes.to_vec()))
                .collect();
            Ok(Some(Kept { entries: table::bookkeeping(&raw)?, chunks }))
        };
        read(&found.file.read()?).map_err(|fault: Malformed| fault.in_file(found.file.name))
    }
}
