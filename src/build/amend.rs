//! The quick way after an edit to a string's text, a colour or a size: the new value goes into the encoded table.
//!
//! That gives what a whole build would if no pass looked at the old value, which its [seal](crate::model::Sealed) has
//! recorded. Whatever is in doubt is left to a whole build.

use std::mem::discriminant;
use std::ops::Range;

use super::resources::{Contents, Encoded, Resources, Values};
use crate::compile::{Compiler, Folder};
use crate::diagnostic::Diagnostics;
use crate::format::table::Amendments;
use crate::source::{Arena, Blob, InputFile, Source, file_name};
use crate::store::{Bytes, Earlier, Memo};

impl<'a> Resources<'_, 'a> {
    pub(super) fn replace_values(&self, earlier: &mut Earlier<Encoded<'a>>, arena: &'a Arena) -> Option<()> {
        let Earlier { output, warnings, changed } = earlier;
        let Values { files, irreplaceable } = &output.values;
        let (images, report) = (&Memo::default(), &Diagnostics::default());
        let compiler = self.linking.compiler(images, arena, report);
        let mut amendments = Amendments::default();
        for (index, path) in changed.iter().enumerate() {
            // A file that was read twice was read by more than the compiler.
            let (name, old) =
                files.iter().find(|(name, _)| path.to_str() == Some(name) && !changed[..index].contains(path))?;
            let new = InputFile::on_disk(path, arena).read_text(arena).ok()?;
            let edit = Edit::between(arena.source(name, *old), new, &compiler)?;
            warnings.follow(name, |stretch| edit.moved(stretch))?;
            amendments.extend(edit.amendments);
        }
        let is_irreplaceable = amendments.keys().any(|(kind, name)| irreplaceable.contains(&(kind.name(), name)));
        let table = output.files.iter_mut().find(|(path, _)| *path == self.format().table_path());
        let (_, Contents::Made(Bytes(table))) = table.filter(|_| !is_irreplaceable)? else { return None };
        *table = arena.bytes(self.amended_table(table, &amendments)?);
        Some(())
    }
}

/// An edit to a values file that changes only plain values.
struct Edit<'a> {
    amendments: Amendments<'a>,
    /// Each stretch that changed, in the old text and in the new.
    changes: Vec<[Range<usize>; 2]>,
}

impl<'a> Edit<'a> {
    /// `None` if the two differ in any other way.
    fn between(old_source: &'a Source, new_source: &'a Source, compiler: &Compiler<'a, '_>) -> Option<Self> {
        let folder = Folder::parse("values", "", compiler.arena).ok()?;
        let compile = |source: &'a Source| {
            let report = &Diagnostics::default();
            let file = InputFile { name: source.name(), blob: Blob::Text(source) };
            let batch = Compiler { report, ..*compiler }.file(&folder, file_name(file.name), file);
            report.check().ok().map(|()| (batch.definitions, report.count()))
        };
        let (old, new) = rayon::join(|| compile(old_source), || compile(new_source));
        let (old, old_warnings) = old?;
        let (new, new_warnings) = new?;
        if old.len() != new.len() || old_warnings != new_warnings {
            return None;
        }
        let mut edit = Self { amendments: Amendments::default(), changes: Vec::new() };
        for (old, new) in old.iter().zip(&new).filter(|(old, new)| old.variant != new.variant) {
            let value = new.plain_value()?;
            if discriminant(&old.plain_value()?) != discriminant(&value) {
                return None;
            }
            edit.amendments.insert((new.kind, new.name), value);
            edit.changes.push([old, new].map(|definition| definition.variant.span.text_after()));
        }
        let mut rest = edit.around(0, old_source.text()).zip(edit.around(1, new_source.text()));
        let is_rest_the_same = rest.all(|(old, new)| old.is_some() && old == new);
        drop(rest);
        is_rest_the_same.then_some(edit)
    }

    /// The text before, between and after the changes, on the old side or the new.
    fn around<'t>(&self, side: usize, text: &'t str) -> impl Iterator<Item = Option<&'t str>> {
        let starts = [0].into_iter().chain(self.changes.iter().map(move |change| change[side].end));
        let ends = self.changes.iter().map(move |change| change[side].start).chain([text.len()]);
        starts.zip(ends).map(move |(start, end)| text.get(start..end))
    }

    /// Where a stretch of the old text is now, unless it touches a change.
    fn moved(&self, old: Range<usize>) -> Option<Range<usize>> {
        let passed = self.changes.partition_point(|[before, _]| before.end < old.start);
        if self.changes.get(passed).is_some_and(|[next, _]| next.start <= old.end) {
            return None;
        }
        let (from, to) = self.changes[..passed].last().map_or((0, 0), |[before, after]| (before.end, after.end));
        Some(old.start - from + to..old.end - from + to)
    }
}
