//! Recognises the edits that change nothing but single values: a string's text, a colour, a size.

use std::ops::Range;

use foldhash::HashSet;

use crate::check;
use crate::compile::{Compiler, Folder};
use crate::diagnostic::{Diagnostics, Location};
use crate::format::table::Amendments;
use crate::model::config::Axis;
use crate::model::{Definition, Item, Layer, ResourceType, Value, Variant};
use crate::source::{Blob, InputFile, Source};

/// The types whose values are mostly single ones.
const SIMPLE: [ResourceType; 6] = {
    use ResourceType::*;
    [String, Color, Dimen, Bool, Integer, Fraction]
};

/// The resources that have several definitions besides their translations. Their values decide more than one place in
/// the table, or none, since a definition can override another or make it redundant.
pub(in crate::build) fn rivalled<'a>(layers: &[Layer<'a>]) -> Vec<(ResourceType, &'a str)> {
    let batches = layers.iter().flat_map(|layer| &layer.batches).map(|batch| &batch.definitions);
    let is_translation = |definition: &Definition| definition.variant.config.has(Axis::Locale);
    // A file's last definition is its own, and not one that it made in passing.
    let untranslated = batches.filter(|all| all.last().is_some_and(|last| !is_translation(last))).flatten();
    let simple = untranslated.filter(|one| SIMPLE.contains(&one.kind) && !is_translation(one));
    let mut seen = HashSet::default();
    simple.map(|one| (one.kind, one.name)).filter(|name| !seen.insert(*name)).collect()
}

/// A values file in which only the text between some tags has changed.
pub(super) struct Edited<'a> {
    pub(super) amendments: Amendments<'a>,
    source: &'a Source,
    /// Each stretch that changed, in the old text and in the new.
    changes: Vec<[Range<usize>; 2]>,
}

impl<'a> Edited<'a> {
    /// `None` if the two differ in any other way.
    pub(super) fn compare(compiler: &Compiler<'a, '_>, old_source: &'a Source, source: &'a Source) -> Option<Self> {
        let folder = Folder::parse("values", "", compiler.arena).ok()?;
        let compile = |source: &'a Source| {
            let (file, report) = (InputFile { name: source.name(), blob: Blob::Text(source) }, &Diagnostics::default());
            let batch = Compiler { report, ..*compiler }.file(&folder, "values.xml", file);
            report.check().ok().map(|()| (batch.definitions, report.count()))
        };
        let (old, new) = rayon::join(|| compile(old_source), || compile(source));
        let ((old, old_warnings), (new, new_warnings)) = (old?, new?);
        if old.len() != new.len() || old_warnings != new_warnings {
            return None;
        }
        let (mut amendments, mut changes) = (Amendments::default(), Vec::new());
        for (old, new) in old.iter().zip(&new).filter(|(old, new)| old.variant != new.variant) {
            let item = match (single_value(old)?, single_value(new)?) {
                (Item::Text(old), Item::Text(new)) if check::reads_text(old) || check::reads_text(new) => return None,
                (Item::Text(_), item @ Item::Text(_)) | (Item::Primitive(_), item @ Item::Primitive(_)) => item,
                _ => return None,
            };
            amendments.insert((new.kind, new.name), item);
            changes.push([old, new].map(|definition| definition.variant.span.text_after()));
        }
        let around = |side: usize, text: &'a str| {
            let ends = changes.iter().map(move |change| change[side].start).chain([text.len()]);
            let starts = [0].into_iter().chain(changes.iter().map(move |change| change[side].end));
            starts.zip(ends).map(move |(start, end)| text.get(start..end))
        };
        let rest_is_same =
            around(0, old_source.text()).zip(around(1, source.text())).all(|(a, b)| a.is_some() && a == b);
        rest_is_same.then_some(Self { amendments, source, changes })
    }

    /// Where a stretch of the old text is now, unless it touches a change.
    pub(super) fn locate(&self, old: Range<usize>) -> Option<Location> {
        let passed = self.changes.partition_point(|[before, _]| before.end < old.start);
        if self.changes.get(passed).is_some_and(|[next, _]| next.start <= old.end) {
            return None;
        }
        let (from, to) = self.changes[..passed].last().map_or((0, 0), |[before, after]| (before.end, after.end));
        Some(self.source.span(old.start - from + to..old.end - from + to).into())
    }
}

fn single_value<'a>(definition: &Definition<'a>) -> Option<Item<'a>> {
    match definition.variant {
        Variant { value: Value::Item(item), config, product: "", .. } if config.is_default() => {
            SIMPLE.contains(&definition.kind).then_some(item)
        }
        _ => None,
    }
}
