//! JARs as files, which is how compilers take them.

use std::collections::BTreeMap;
use std::fs;
use std::hash::{Hash, Hasher};
use std::path::Path;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::gathered::{Stored, gather};
use super::{Input, run};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::format::zip::{self, Archive, NewEntry, Storage};
use crate::plan::{ClasspathEntry, LibraryFile};
use crate::source::{Arena, Blob, Digest, InputFile, PendingFile, io_error};
use crate::store::{Bucket, Done, HashedFile, Scope, Step, Steps, Work};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Jar {
    pub(super) file: HashedFile,
    /// What the user knows it as.
    pub(super) name: String,
    /// It is made of the project's files, and so changes often.
    pub(super) is_own: bool,
    /// Stands for the file in a key, if only a part of it can make a difference.
    pub(super) used_part: Option<Digest>,
}

impl Hash for Jar {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.used_part.unwrap_or(self.file.digest), self.is_own).hash(state);
    }
}

/// All that is in these JARs. A compiler can carry on from its last run only while that is the same, since an edit may
/// be the first to use another part.
pub(super) fn whole(jars: &[Jar]) -> Vec<&HashedFile> {
    jars.iter().map(|jar| &jar.file).collect()
}

impl Jar {
    pub(super) fn new(file: HashedFile, name: impl Into<String>) -> Self {
        Self { file, name: name.into(), is_own: false, used_part: None }
    }

    pub(super) fn own(file: HashedFile, name: impl Into<String>) -> Self {
        Self { is_own: true, ..Self::new(file, name) }
    }
}

impl AsRef<Path> for Jar {
    fn as_ref(&self) -> &Path {
        &self.file.path
    }
}

/// The JARs of every library on any of the app's classpaths.
pub(super) struct LibraryJars<'l>(HashMap<&'l ClasspathEntry, Vec<Jar>>);

impl<'l> LibraryJars<'l> {
    pub(super) fn unpack(Input { libraries, .. }: Input<'l>, steps: &Steps) -> Result<Self, Reported> {
        let of_modules = libraries.modules.values();
        let of_modules =
            of_modules.flat_map(|paths| [&paths.compile, &paths.annotation_processors, &paths.kapt, &paths.ksp]);
        let mut seen = HashSet::default();
        let all = of_modules.chain([&libraries.runtime, &libraries.desugaring]).flatten().filter(|it| seen.insert(*it));
        let archives = all.filter_map(|entry| Some(jar(entry.file()?, steps).map(|archive| (entry, archive))));
        let (aars, plain): (Vec<_>, Vec<_>) = archives
            .collect::<Result<Vec<_>, _>>()?
            .into_iter()
            .partition(|(entry, _)| matches!(entry, ClasspathEntry::Aar(_)));

        let key = Vec::from_iter(aars.iter().map(|(_, aar)| (aar, &aar.name)));
        let unpack_each =
            || aars.par_iter().map(|(_, aar)| jars_in(aar, steps)).collect::<Vec<_>>().into_iter().collect();
        let unpacked = gather((Unpack::BUCKET.name, key), &unpack_each, steps)?;
        let of_aars = aars.iter().map(|(entry, _)| *entry).zip(unpacked);
        Ok(Self(plain.into_iter().map(|(entry, jar)| (entry, vec![jar])).chain(of_aars).collect()))
    }

    /// Those of one entry. A module has none here.
    pub(super) fn get(&self, entry: &ClasspathEntry) -> &[Jar] {
        self.0.get(entry).map_or(&[], Vec::as_slice)
    }

    pub(super) fn of(&self, classpath: &[ClasspathEntry]) -> Vec<Jar> {
        distinct(classpath.iter().flat_map(|entry| self.get(entry)).cloned())
    }
}

/// Of JARs that are the same, as when two AARs carry one, only the first is left.
pub(super) fn distinct(jars: impl Iterator<Item = Jar>) -> Vec<Jar> {
    let mut seen = HashSet::default();
    jars.filter(|jar| seen.insert(jar.file.digest)).collect()
}

fn jars_in(aar: &Jar, steps: &Steps) -> Result<Vec<Jar>, Reported> {
    let Done { output: paths, files, .. } = run(&Unpack(&aar.file), steps)?;
    let name = |path| if path == "classes.jar" { aar.name.clone() } else { format!("{}!/{path}", aar.name) };
    Ok(files.into_iter().zip(paths).map(|(file, path)| Jar::new(file, name(path))).collect())
}

impl Stored for Vec<Jar> {
    fn files(&self) -> Vec<&HashedFile> {
        whole(self)
    }
}

pub(super) fn jar(LibraryFile { path, published }: &LibraryFile, steps: &Steps) -> Result<Jar, Reported> {
    Ok(match published {
        Some(known) => Jar::new(HashedFile { path: path.clone(), digest: Digest::of(&known.sha256) }, &known.id),
        None => Jar::new(hashed(path, steps)?, path.to_string_lossy()),
    })
}

/// A file with its digest. It is read again only when it seems to have changed.
pub(super) fn hashed(path: &Path, steps: &Steps) -> Result<HashedFile, Reported> {
    run(&Fingerprint(path), steps).map(|done| HashedFile { path: path.to_owned(), digest: done.output })
}

#[derive(Hash)]
struct Fingerprint<'s>(&'s Path);

impl<'a> Step<'a> for Fingerprint<'_> {
    const BUCKET: Bucket = Bucket { name: "fingerprint", version: 1, scope: Scope::Project };
    type Output = Digest;

    fn run(&self, work: &Work<'a, '_>) -> Result<Digest, Reported> {
        HashedFile::read(self.0, work.arena).map(|file| file.digest).or_report(work.report)
    }
}

/// Takes the JARs out of an AAR. Its output has their paths there, in the order of its files.
#[derive(Hash)]
struct Unpack<'s>(&'s HashedFile);

impl<'a> Step<'a> for Unpack<'_> {
    const BUCKET: Bucket = Bucket { name: "unpack", version: 1, scope: Scope::User };
    type Output = Vec<String>;

    fn run(&self, work: &Work<'a, '_>) -> Result<Vec<String>, Reported> {
        let is_code = |path: &str| path == "classes.jar" || path.starts_with("libs/") && path.ends_with(".jar");
        let unpack = |aar: &Archive| {
            let jars: BTreeMap<_, _> =
                aar.entries().iter().rev().filter(|entry| is_code(entry.path)).map(|it| (it.path, it.file)).collect();
            for (index, jar) in jars.values().enumerate() {
                write_file(&work.folder.join(format!("{index:05}.jar")), &jar.read()?)?;
            }
            Ok(jars.into_keys().map(String::from).collect())
        };
        read(self.0, unpack).or_report(work.report)
    }
}

/// Reads an archive that is in a step's key by its contents. No read is recorded, since its path does not count.
pub(super) fn read<T>(
    file: &HashedFile,
    look: impl FnOnce(&Archive) -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    look(&Archive::open(&file.path, &Arena::default())?)
}

/// All the files in these JARs. Of two at one path, the later is kept.
pub(super) fn contents(jars: &[Jar]) -> Result<BTreeMap<String, Vec<u8>>, Diagnostic> {
    let mut files = BTreeMap::new();
    let mut add = |archive: &Archive| {
        for entry in archive.entries() {
            files.insert(entry.path.to_owned(), entry.file.read()?.into_owned());
        }
        Ok(())
    };
    jars.iter().try_for_each(|jar| read(&jar.file, &mut add))?;
    Ok(files)
}

/// The file of a step that writes one.
pub(super) fn only_file<T>(done: Done<T>, steps: &Steps) -> Result<HashedFile, Reported> {
    let gone = || Diagnostic::error(Code::Io, format!("`{}` was emptied during the build", done.folder.display()));
    done.files.first().cloned().ok_or_else(gone).or_report(steps.report)
}

pub(super) fn entry<'e>(path: &'e str, bytes: &'e [u8]) -> NewEntry<'e> {
    NewEntry { path, file: InputFile { name: path, blob: Blob::Memory(bytes) }, storage: Storage::Aligned(1) }
}

pub(super) fn write(entries: &[NewEntry], jar: &Path) -> Result<(), Diagnostic> {
    let mut out = PendingFile::create(jar)?;
    zip::write(entries, &mut out, zip::Level(1)).and_then(|()| out.commit())
}

/// Writes a file, and the folders that it needs.
pub(super) fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, bytes));
    written.map_err(|error| io_error("write", path, &error))
}

pub(super) fn copy_file(from: &Path, to: &Path) -> Result<(), Diagnostic> {
    write_file(to, &fs::read(from).map_err(|error| io_error("read", from, &error))?)
}

/// A folder for what is no part of a step's result.
pub(super) fn scratch(work: &Work) -> Result<tempfile::TempDir, Reported> {
    tempfile::tempdir_in(work.folder).map_err(|error| work.report.fail(io_error("write to", work.folder, &error)))
}

pub(super) fn create_folder(path: &Path) -> Result<(), Diagnostic> {
    fs::create_dir_all(path).map_err(|error| io_error("write to", path, &error))
}

/// Puts all that a compiler wrote to `folder` in a JAR, whose bytes depend on nothing else.
pub(super) fn pack(folder: &Path, jar: &Path) -> Result<(), Diagnostic> {
    let arena = &Arena::default();
    let mut entries = Vec::new();
    for found in WalkDir::new(folder).sort_by_file_name() {
        let found = found.map_err(|error| io_error("read", folder, &error.into()))?;
        if let Ok(below) = found.path().strip_prefix(folder)
            && found.file_type().is_file()
        {
            let path = arena.str(&below.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/"));
            entries.push(NewEntry {
                path,
                file: InputFile::on_disk(found.path(), arena),
                storage: Storage::Aligned(1),
            });
        }
    }
    write(&entries, jar)
}
