//! A module's source files.

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use walkdir::WalkDir;

use super::jars;
use crate::diagnostic::{Diagnostic, OrReport, Reported};
use crate::plan::{GeneratedSource, LinkedCode, Module};
use crate::source::io_error;
use crate::store::{HashedFile, Work};

/// They count in a key by their paths. A step that compiles them reads them with [`Sources::lay_out`].
#[derive(Hash)]
pub(super) struct Sources<'s> {
    pub(super) java: Vec<PathBuf>,
    pub(super) kotlin: Vec<PathBuf>,
    /// All of these are Java.
    pub(super) generated: Vec<&'s GeneratedSource>,
}

impl<'s> Sources<'s> {
    pub(super) fn of(module: &Module, linked: &'s LinkedCode) -> Result<Self, Diagnostic> {
        let generated = linked.sources.iter().filter(|source| source.module == module.name).collect();
        let mut sources = Self { java: Vec::new(), kotlin: Vec::new(), generated };
        sources.extend(files_in(module.paths(|set| &set.sources))?);
        Ok(sources)
    }

    /// Adds those of `files` that are sources.
    pub(super) fn extend(&mut self, files: impl IntoIterator<Item = PathBuf>) {
        // A module's descriptor would make javac look for every library as a module.
        for file in files.into_iter().filter(|file| !file.ends_with("module-info.java")) {
            match file.extension().and_then(OsStr::to_str) {
                Some("java") => self.java.push(file),
                Some("kt") => self.kotlin.push(file),
                _ => {}
            }
        }
    }

    pub(super) fn has_java(&self) -> bool {
        !self.java.is_empty() || !self.generated.is_empty()
    }

    /// Writes the generated sources below `folder`, and gives all the Java files, which now count as read.
    pub(super) fn lay_out(&self, folder: &Path, work: &Work) -> Result<Vec<PathBuf>, Reported> {
        note_as_read(&self.java, work)?;
        let write = |source: &&GeneratedSource| {
            let path = folder.join(&source.path);
            jars::write_file(&path, source.text.as_bytes()).map(|()| path).or_report(work.report)
        };
        self.java.iter().cloned().map(Ok).chain(self.generated.iter().map(write)).collect()
    }
}

/// Makes a step's result depend on files that a compiler is about to read.
pub(super) fn note_as_read(files: &[PathBuf], work: &Work) -> Result<(), Reported> {
    files.par_iter().try_for_each(|file| HashedFile::read(file, work.arena).map(drop)).or_report(work.report)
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
