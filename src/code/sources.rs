//! A module's source files.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{self, Path, PathBuf};

use rayon::prelude::*;
use walkdir::WalkDir;

use super::{declarations, jars};
use crate::diagnostic::{Diagnostic, OrReport, Reported};
use crate::plan::{Language, LinkedCode, Module, ModuleName};
use crate::source::{Arena, Digest, InputFile, io_error};
use crate::store::{Done, HashedFile, Work};

impl Language {
    pub(super) fn of(file: &Path) -> Option<Self> {
        match file.extension()?.to_str()? {
            // A module's descriptor would make javac look for every library as a module.
            "java" if !file.ends_with("module-info.java") => Some(Self::Java),
            "kt" => Some(Self::Kotlin),
            _ => None,
        }
    }
}

#[derive(Clone, Hash)]
pub(super) struct Sources<'s> {
    pub(super) module: &'s ModuleName,
    /// They count in a key by their paths. A step that compiles them reads them with [`Sources::lay_out`].
    pub(super) files: Vec<PathBuf>,
    /// By their paths from the root of the packages.
    generated: BTreeMap<PathBuf, Generated<'s>>,
}

#[derive(Clone, Hash)]
enum Generated<'s> {
    Text(&'s str),
    File(HashedFile),
}

/// A digest for each of some sources. A compiler gets them by their real paths.
pub(super) type SourceFiles = BTreeMap<PathBuf, Digest>;

/// The folder of a processing step's result that holds the sources that it generated.
pub(super) const PROCESSED: &str = "sources";

impl<'s> Sources<'s> {
    pub(super) fn of(module: &'s Module, linked: &'s LinkedCode) -> Result<Self, Diagnostic> {
        let mut files = files_in(module.paths(|set| &set.sources))?;
        files.retain(|file| Language::of(file).is_some() && !module.excluded_files.contains(file));
        let generated = linked.sources.iter().filter(|source| source.module == module.name);
        let generated = generated.map(|source| (source.path.clone(), Generated::Text(&source.text))).collect();
        Ok(Self { module: &module.name, files, generated })
    }

    pub(super) fn listed(module: &'s Module, files: Vec<PathBuf>) -> Self {
        Self { module: &module.name, files, generated: BTreeMap::new() }
    }

    /// Adds those that a step left in its folder [`PROCESSED`].
    pub(super) fn add_processed<T>(&mut self, done: &Done<T>) {
        let root = done.folder.join(PROCESSED);
        for file in &done.files {
            let path = file.path.strip_prefix(&root).map(Path::to_owned);
            self.generated.extend(path.ok().map(|path| (path, Generated::File(file.clone()))));
        }
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().chain(self.generated.keys())
    }

    pub(super) fn first_in(&self, language: Language) -> Option<&PathBuf> {
        self.paths().find(|path| Language::of(path) == Some(language))
    }

    pub(super) fn only(mut self, language: Language) -> Self {
        self.files.retain(|path| Language::of(path) == Some(language));
        self.generated.retain(|path, _| Language::of(path) == Some(language));
        self
    }

    /// The text of each. The project's files now count as read.
    pub(super) fn texts<'t>(&'t self, arena: &'t Arena) -> Result<Vec<Cow<'t, [u8]>>, Diagnostic> {
        let of_generated = |(_, source): (_, &'t Generated)| match source {
            Generated::Text(text) => Ok(text.as_bytes().into()),
            Generated::File(file) => InputFile::on_disk(&file.path, arena).read(),
        };
        let files = self.files.par_iter().map(|file| InputFile::on_disk(file, arena).read());
        files.chain(self.generated.par_iter().map(of_generated)).collect()
    }

    /// What processors can see of each of the project's files, which now count as read.
    pub(super) fn declarations(&self, work: &Work) -> Result<SourceFiles, Reported> {
        let of_file = |file: &PathBuf| Ok((file.clone(), declarations_in(file, work.arena)?));
        self.files.par_iter().map(of_file).collect::<Result<_, Diagnostic>>().or_report(work.report)
    }

    /// Makes `folder` hold just the generated sources, and gives all the files, which now count as read.
    pub(super) fn lay_out(&self, folder: &Path, work: &Work) -> Result<SourceFiles, Reported> {
        let _ = fs::remove_dir_all(folder);
        jars::create_folder(folder).or_report(work.report)?;
        let read = |file: &PathBuf| Ok((real_file(file), HashedFile::read(file, work.arena)?.digest));
        let write = |(path, source): (&PathBuf, &Generated)| {
            let path = folder.join(path);
            match source {
                Generated::Text(text) => jars::write_file(&path, text.as_bytes()),
                Generated::File(file) => jars::copy_file(&file.path, &path),
            }
            .map(|()| (path, Digest::of(source)))
        };
        let all = self.files.par_iter().map(read).chain(self.generated.par_iter().map(write));
        all.collect::<Result<_, Diagnostic>>().or_report(work.report)
    }
}

pub(super) fn declarations_in(file: &Path, arena: &Arena) -> Result<Digest, Diagnostic> {
    let text = InputFile::on_disk(file, arena).read()?;
    Ok(Language::of(file).map_or_else(|| Digest::of_bytes(&text), |language| declarations::digest(&text, language)))
}

/// Copies the sources that processors wrote below `folder` to the result of their step.
pub(super) fn keep_processed(folder: &Path, work: &Work) -> Result<(), Reported> {
    let keep = |file: &PathBuf| {
        jars::copy_file(file, &work.folder.join(PROCESSED).join(file.strip_prefix(folder).unwrap_or(file)))
    };
    let files = files_in([folder]).or_report(work.report)?;
    files.iter().filter(|file| Language::of(file).is_some()).try_for_each(keep).or_report(work.report)
}

/// A folder's path without links or `..`. Compilers resolve those in some places and not in others, and would then
/// take one file for two. On Windows such a path has a form that Java mishandles.
pub(super) fn real_folder(folder: &Path) -> PathBuf {
    let folder = path::absolute(folder.join(".")).unwrap_or_else(|_| folder.to_owned());
    fs::canonicalize(&folder).ok().filter(|_| cfg!(unix)).unwrap_or(folder)
}

/// A file that is itself a link keeps its name, which says what is in it.
pub(super) fn real_file(file: &Path) -> PathBuf {
    file.parent().zip(file.file_name()).map_or(file.to_owned(), |(folder, name)| real_folder(folder).join(name))
}

/// The files below those of these folders that exist, in order and each once.
pub(super) fn files_in(folders: impl IntoIterator<Item: AsRef<Path>>) -> Result<Vec<PathBuf>, Diagnostic> {
    let is_hidden = |path: &Path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let mut files = BTreeSet::new();
    for folder in folders.into_iter().filter(|folder| folder.as_ref().exists()) {
        let walk = WalkDir::new(&folder).follow_links(true).into_iter();
        for found in walk.filter_entry(|found| found.depth() == 0 || !is_hidden(found.path())) {
            match found {
                Ok(found) => files.extend(found.file_type().is_file().then(|| found.into_path())),
                // An editor's lock file is a link to nowhere.
                Err(error) if error.path().is_some_and(is_hidden) => {}
                Err(error) => {
                    let path = error.path().unwrap_or(folder.as_ref()).to_owned();
                    return Err(io_error("read", &path, &error.into()));
                }
            }
        }
    }
    Ok(files.into_iter().collect())
}
