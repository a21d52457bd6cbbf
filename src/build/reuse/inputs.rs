//! Takes the fingerprint of all that the resource phases read.

use std::hash::Hash;
use std::path::Path;

use foldhash::HashMap;
use rayon::prelude::*;
use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

use crate::build::Build;
use crate::check::policy::LOCK_FILE;
use crate::compile::ResourceFolder;
use crate::format::zip::Archive;
use crate::project::Sources;
use crate::source::{Arena, Blob, InputFile, Source, limits};

pub(in crate::build) struct Inputs<'a> {
    /// A hash of all but the contents of `editable`, of `documents`, and of files that are packaged unread.
    frame: u128,
    /// The app's own XML files that are each one resource, but for navigation graphs, which the manifest can depend on.
    pub(in crate::build) documents: Vec<InputFile<'a>>,
    /// The app's own files in `values/`.
    pub(super) editable: Vec<&'a Source>,
    /// Every resource file, by its name.
    pub(super) files: HashMap<&'a str, InputFile<'a>>,
}

impl<'a> Inputs<'a> {
    /// Leaves the files in memory, so that what is compiled is what was hashed, whatever happens on the disk.
    /// `None` if one cannot be read, which compiling will report.
    pub(in crate::build) fn read(build: &Build, sources: &mut Sources<'a>, arena: &'a Arena) -> Option<Self> {
        let mut hasher = Xxh3Default::new();
        // Two programs of one version may still differ.
        let program = std::env::current_exe().and_then(|path| path.metadata()).ok()?;
        (program.len(), program.modified().ok()?, build.profile.name()).hash(&mut hasher);
        build.project.hash_settings(&mut hasher);

        let lock = build.project.path(LOCK_FILE);
        let mut lock = lock.symlink_metadata().is_ok().then(|| InputFile::on_disk(&lock, arena));
        let Sources { manifest, manifest_overlays, stable_ids, own, libraries, .. } = sources;
        for file in [manifest].into_iter().chain(manifest_overlays).chain(stable_ids).chain(&mut lock) {
            (file.name, load(file, arena)?).hash(&mut hasher);
        }
        let (folders, archives) = rayon::join(
            || own.res.par_iter_mut().flatten().map(|folder| hash_folder(folder, arena)).collect::<Option<Vec<_>>>(),
            || libraries.par_iter().map(|library| hash_archive(&library.archive)).collect::<Vec<_>>(),
        );
        (folders?, archives).hash(&mut hasher);
        let on_disk = |path: &Path| InputFile::on_disk(path, arena);
        if let Some(jar) = build.android_jar.as_deref().map(on_disk).or(sources.android_jar) {
            hash_archive(&Archive::read(&jar, arena).ok()?).hash(&mut hasher);
        }

        let own = || {
            let folders = sources.own.res.iter().flatten();
            folders.flat_map(|folder| folder.files.iter().map(|(name, file)| (Role::of(folder.name, name), *file)))
        };
        let editable = own().filter(|(role, _)| *role == Role::Editable).map(|(_, file)| file.read_text(arena).ok());
        Some(Self {
            frame: hasher.digest128(),
            documents: own().filter(|(role, _)| *role == Role::Document).map(|(_, file)| file).collect(),
            editable: editable.collect::<Option<_>>()?,
            files: sources
                .res()
                .flatten()
                .flat_map(|folder| &folder.files)
                .map(|(_, file)| (file.name, *file))
                .collect(),
        })
    }

    /// A hash of all but the contents of `editable` and of files that are packaged unread.
    pub(super) fn fingerprint(&self) -> u128 {
        let mut hasher = Xxh3Default::new();
        self.frame.hash(&mut hasher);
        self.documents.iter().for_each(|file| file.read().ok().hash(&mut hasher));
        hasher.digest128()
    }

    /// The index and the contents of each document that differs in `now`, if nothing else does.
    #[cfg(feature = "cli")]
    pub(in crate::build) fn changed_documents(&self, now: &Inputs) -> Option<Vec<(usize, Vec<u8>)>> {
        (self.frame == now.frame && self.editable == now.editable).then_some(())?;
        let changed = self.documents.iter().zip(&now.documents).enumerate().filter(|(_, (old, new))| old != new);
        changed.map(|(index, (_, new))| Some((index, new.read().ok()?.into_owned()))).collect()
    }
}

/// What one of the app's own resource files is to a rebuild.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Editable,
    OtherValues,
    Document,
    /// Packaged unread.
    Copied,
    Other,
}

impl Role {
    fn of(folder: &str, file: &str) -> Self {
        let (_, extension) = file.rsplit_once('.').unwrap_or_default();
        let is = |wanted| extension.eq_ignore_ascii_case(wanted);
        match folder.split('-').next() {
            _ if folder == "values" => Self::Editable,
            Some("values") => Self::OtherValues,
            Some("raw") => Self::Copied,
            Some("navigation") => Self::Other,
            kind if is("xml") || kind == Some("xml") => Self::Document,
            _ if is("png") => Self::Other,
            _ => Self::Copied,
        }
    }
}

fn load<'a>(file: &mut InputFile<'a>, arena: &'a Arena) -> Option<&'a [u8]> {
    let bytes = arena.bytes(file.read_at_most(limits::TEXT_FILE_SIZE).ok()?);
    file.blob = Blob::Memory(bytes);
    Some(bytes)
}

fn load_text<'a>(file: &mut InputFile<'a>, arena: &'a Arena) -> Option<&'a str> {
    let source = file.read_text(arena).ok()?;
    file.blob = Blob::Text(source);
    Some(source.text())
}

fn hash_folder<'a>(folder: &mut ResourceFolder<'a>, arena: &'a Arena) -> Option<u128> {
    let hash_file = |(name, file): &mut (&str, InputFile<'a>)| {
        let contents = match Role::of(folder.name, name) {
            Role::Editable => load_text(file, arena).map(|_| 0)?,
            Role::OtherValues => xxh3_128(load_text(file, arena)?.as_bytes()),
            Role::Document => load(file, arena).map(|_| 0)?,
            Role::Copied => 0,
            Role::Other => xxh3_128(load(file, arena)?),
        };
        Some((file.name, contents))
    };
    let files: Option<Vec<_>> = folder.files.par_iter_mut().with_min_len(32).map(hash_file).collect();
    let mut hasher = Xxh3Default::new();
    (folder.path, files?).hash(&mut hasher);
    Some(hasher.digest128())
}

/// An archive has a checksum of each file already.
fn hash_archive(archive: &Archive) -> u128 {
    let mut hasher = Xxh3Default::new();
    for entry in archive.entries() {
        (entry.file.name, entry.crc, entry.size, entry.compressed_size).hash(&mut hasher);
    }
    hasher.digest128()
}
