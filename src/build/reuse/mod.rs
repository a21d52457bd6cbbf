//! Keeps what the resource phases made, so that a later build need not run them again.
//!
//! It can do without them if all that they read is the same, as after a change to code, assets or the key. A debug
//! build also can if only single values changed, since it can set those in the encoded table. Whatever is in doubt
//! is left to a whole build, whose result then takes the place of the kept one.

mod edits;
mod inputs;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use foldhash::HashMap;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use self::edits::Edited;
pub(super) use self::edits::rivalled;
pub(super) use self::inputs::Inputs;
use super::generated::Written;
use crate::compile::Compiler;
use crate::diagnostic::{Diagnostic, Location, StoredWarning};
use crate::format::table::{self, Amendments};
use crate::format::zip::{NewEntry, Storage};
use crate::model::ResourceType;
use crate::source::{Blob, CacheFile, InputFile};

/// What the resource phases give.
pub(super) struct Made<'a> {
    /// The manifest, the table and the resource files.
    pub(super) entries: Vec<NewEntry<'a>>,
    pub(super) warnings: Vec<Diagnostic>,
}

/// Heads the cache, as JSON on one line. Its ranges are in the bytes after that line.
#[derive(Default, Serialize, Deserialize)]
struct Index {
    fingerprint: u128,
    /// The text of each of [`Inputs::editable`].
    editable: Vec<Range<usize>>,
    /// The types and names of the resources whose values mattered to more than their own places in the table.
    pinned: Vec<(String, String)>,
    entries: Vec<(String, Storage, Contents)>,
    generated: Vec<Written>,
    warnings: Vec<StoredWarning>,
    /// The text of each file that a warning quotes and that is no resource.
    quoted: BTreeMap<String, String>,
}

#[derive(Serialize, Deserialize)]
enum Contents {
    /// Those of the resource file of this name.
    Input(String),
    Kept(Range<usize>),
}

/// The cache of one build folder, and the inputs of the build in hand.
pub(super) struct Reuse<'a> {
    pub(super) path: PathBuf,
    pub(super) inputs: Inputs<'a>,
}

impl<'a> Reuse<'a> {
    pub(super) fn keep(&self, made: &Made<'a>, generated: Vec<Written>, pinned: &[(ResourceType, &str)]) {
        let Inputs { editable, files, .. } = &self.inputs;
        let (mut parts, mut end) = (Vec::new(), 0);
        let mut keep = |bytes: &'a [u8]| {
            parts.push(bytes);
            end += bytes.len();
            end - bytes.len()..end
        };
        let mut index = Index { fingerprint: self.inputs.fingerprint(), generated, ..Index::default() };
        index.editable = editable.iter().map(|source| keep(source.text().as_bytes())).collect();
        index.pinned = pinned.iter().map(|(kind, name)| (kind.to_string(), (*name).to_owned())).collect();
        for NewEntry { path, file, storage } in &made.entries {
            let contents = match file.blob {
                _ if files.get(file.name) == Some(file) => Contents::Input(file.name.to_owned()),
                Blob::Memory(bytes) => Contents::Kept(keep(bytes)),
                _ => return,
            };
            index.entries.push(((*path).to_owned(), *storage, contents));
        }
        let mut quote = |name: &str, text: &str| {
            if !files.contains_key(name) && !index.quoted.contains_key(name) {
                index.quoted.insert(name.to_owned(), text.to_owned());
            }
        };
        index.warnings = made.warnings.iter().map(|warning| StoredWarning::new(warning.clone(), &mut quote)).collect();
        let Ok(index) = serde_json::to_vec(&index) else { return };
        CacheFile::write(&self.path, [&index[..], b"\n"].into_iter().chain(parts));
    }

    /// What the phases would make now, if that can be told from `cache`. `generated` is the folder of that name, and
    /// `is_amendable` says that the table is written so.
    pub(super) fn recall(
        &self,
        cache: &'a [u8],
        generated: &Path,
        is_amendable: bool,
        compiler: &Compiler<'a, '_>,
    ) -> Option<Made<'a>> {
        let (Inputs { editable, files, .. }, arena) = (&self.inputs, compiler.arena);
        let (index, kept) = cache.split_at(memchr::memchr(b'\n', cache)? + 1);
        let index = serde_json::from_slice::<Index>(index)
            .ok()
            .filter(|index| index.fingerprint == self.inputs.fingerprint())?;

        let mut edited = HashMap::default();
        for (new, old) in editable.iter().zip(index.editable) {
            let old = kept.get(old)?;
            if old != new.text().as_bytes() {
                let old = arena.source(new.name(), str::from_utf8(old).ok().filter(|_| is_amendable)?);
                edited.insert(new.name(), Edited::compare(compiler, old, new)?);
            }
        }
        let amendments: Amendments = edited.values().flat_map(|file| file.amendments.clone()).collect();
        let is_amended = |(kind, name): &(String, String)| {
            ResourceType::parse(kind).is_some_and(|kind| amendments.contains_key(&(kind, name)))
        };
        if index.pinned.iter().any(is_amended) || !index.generated.par_iter().all(|file| file.is_intact(generated)) {
            return None;
        }

        let entry = |(path, storage, contents): (String, Storage, Contents)| {
            let path = arena.str(&path);
            let blob = match contents {
                Contents::Input(name) => return Some(NewEntry { path, file: *files.get(&*name)?, storage }),
                Contents::Kept(range) if path == table::PATH && !amendments.is_empty() => {
                    arena.bytes(table::amend(kept.get(range)?, &amendments)?)
                }
                Contents::Kept(range) => kept.get(range)?,
            };
            Some(NewEntry { path, file: InputFile { name: path, blob: Blob::Memory(blob) }, storage })
        };
        let entries = index.entries.into_iter().map(entry).collect::<Option<_>>()?;

        let mut texts: HashMap<String, _> =
            index.quoted.into_iter().map(|(name, text)| (name.clone(), arena.source(&name, text))).collect();
        let mut locate = |name: &str, range| {
            if let Some(file) = edited.get(name) {
                return file.locate(range);
            }
            if !texts.contains_key(name) {
                texts.insert(name.to_owned(), files.get(name)?.read_text(arena).ok()?);
            }
            Some(Location::from(texts[name].span(range)))
        };
        let warnings = index.warnings.into_iter().map(|warning| warning.restore(&mut locate)).collect::<Option<_>>()?;
        Some(Made { entries, warnings })
    }
}
