//! One result on the disk: a folder that appears whole, by being renamed into its place.
//!
//! ```text
//! <bucket>-v<version>/<key>/result    what the step returned, and its warnings
//!                          /reads     what it read and wrote
//!                          /files/    what it wrote
//! ```

use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, io};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;
use walkdir::WalkDir;

use super::record::{Checksum, Record};
use crate::diagnostic::Diagnostic;
use crate::source::{Arena, Digest, Freshness, Read};

const RESULT: &str = "result";
const READS: &str = "reads";
const FILES: &str = "files";
/// How the name of a folder begins while it is written, or while it is removed.
pub(super) const SCRATCH: &str = ".scratch-";
/// An entry's time of last use is no finer than this, so that using it seldom writes.
pub(super) const DAY: Duration = Duration::from_secs(24 * 60 * 60);

/// The results of one kind of step.
#[derive(Clone, Copy)]
pub(crate) struct Bucket {
    /// Also what progress and timings call the step.
    pub(crate) name: &'static str,
    /// Raised whenever the step would give another result for the same inputs.
    pub(crate) version: u32,
    pub(crate) scope: Scope,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    /// Kept in the build folder, until a build of that variant does without it.
    Project,
    /// Kept for all of the user's projects, until it has long been unused.
    User,
}

impl Bucket {
    pub(super) fn file_name(self) -> String {
        format!("{}-v{}", self.name, self.version)
    }
}

/// A file that counts in a key by its contents, wherever it is.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct HashedFile {
    pub(crate) path: PathBuf,
    pub(crate) digest: Digest,
}

impl HashedFile {
    pub(crate) fn read(path: &Path, arena: &Arena) -> Result<Self, Diagnostic> {
        Ok(Self { path: path.to_owned(), digest: arena.disk_file(path).digest()? })
    }
}

impl Hash for HashedFile {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.digest.hash(state);
    }
}

#[derive(Serialize, Deserialize)]
struct Reads {
    /// That of the result that these belong to.
    result: Checksum,
    inputs: Vec<Read>,
    /// Their paths start from `files/`.
    outputs: Vec<Read>,
}

/// The place of one result.
pub(super) struct Entry(pub(super) PathBuf);

/// An entry that is whole.
pub(super) struct Found {
    pub(super) result: Record,
    pub(super) files: Vec<HashedFile>,
    /// The inputs that are no longer what the step read.
    pub(super) changed: Vec<PathBuf>,
}

impl Entry {
    pub(super) fn files_folder(&self) -> PathBuf {
        self.0.join(FILES)
    }

    pub(super) fn find(&self) -> Option<Found> {
        let mut reads: Reads = postcard::from_bytes(Record::read(&self.0.join(READS))?.contents()).ok()?;
        let refresh = |reads: &mut [Read], folder: &Path| -> Vec<Freshness> {
            reads.par_iter_mut().with_min_len(64).map(|read| read.refresh(folder)).collect()
        };
        let (result, inputs) =
            rayon::join(|| Record::read(&self.0.join(RESULT)), || refresh(&mut reads.inputs, Path::new("")));
        let result = result.filter(|result| result.checksum == reads.result)?;
        let outputs = refresh(&mut reads.outputs, &self.files_folder());
        if outputs.contains(&Freshness::Changed) {
            return None;
        }
        if inputs.contains(&Freshness::Restamped) || outputs.contains(&Freshness::Restamped) || self.seems_idle() {
            Record::replace(&self.0.join(READS), &reads);
        }
        let changed = reads.inputs.into_iter().zip(inputs).filter(|(_, freshness)| *freshness == Freshness::Changed);
        Some(Found {
            result,
            files: self.hashed(&reads.outputs),
            changed: changed.map(|(read, _)| read.path).collect(),
        })
    }

    fn hashed(&self, outputs: &[Read]) -> Vec<HashedFile> {
        let folder = self.files_folder();
        outputs
            .iter()
            .filter_map(|read| Some(HashedFile { path: folder.join(&read.path), digest: read.digest()? }))
            .collect()
    }

    fn seems_idle(&self) -> bool {
        idle_for(&self.0) > DAY
    }

    /// A folder beside this entry, in which to make it.
    pub(super) fn draft(&self) -> io::Result<Draft> {
        let bucket = self.0.parent().unwrap_or(&self.0);
        fs::create_dir_all(bucket)?;
        let scratch = tempfile::Builder::new().prefix(SCRATCH).tempdir_in(bucket)?;
        let entry = Entry(scratch.path().to_owned());
        fs::create_dir(entry.files_folder())?;
        Ok(Draft { entry, scratch })
    }

    /// Takes the entry out of its place in one step, and then deletes it.
    pub(super) fn remove(&self) -> io::Result<()> {
        let bin = tempfile::Builder::new().prefix(SCRATCH).tempdir_in(self.0.parent().unwrap_or(&self.0))?;
        fs::rename(&self.0, bin.path().join("entry"))?;
        bin.close()
    }
}

/// How long ago something was last written in a folder.
pub(super) fn idle_for(folder: &Path) -> Duration {
    let modified = folder.metadata().and_then(|metadata| metadata.modified());
    modified.ok().and_then(|time| SystemTime::now().duration_since(time).ok()).unwrap_or_default()
}

/// An entry in the making. Dropping it deletes it.
pub(super) struct Draft {
    pub(super) entry: Entry,
    scratch: TempDir,
}

impl Draft {
    /// What the step wrote, by name.
    pub(super) fn outputs(&self) -> io::Result<Vec<Read>> {
        let folder = self.entry.files_folder();
        let mut paths = Vec::new();
        for found in WalkDir::new(&folder).sort_by_file_name() {
            let found = found?;
            paths.extend(
                found.path().strip_prefix(&folder).ok().filter(|_| found.file_type().is_file()).map(Path::to_owned),
            );
        }
        paths.into_par_iter().map(|path| Read::of_output(&folder, path)).collect()
    }

    /// Writes the records and moves the draft to `place`, unless another process has filled that meanwhile.
    /// Returns the step's files, wherever they are now.
    pub(super) fn commit(
        &mut self,
        place: &Entry,
        replaces: bool,
        result: &impl Serialize,
        inputs: Vec<Read>,
        outputs: Vec<Read>,
    ) -> Vec<HashedFile> {
        let written = Record::create(&self.entry.0.join(RESULT), result).and_then(|result| {
            Record::create(&self.entry.0.join(READS), &Reads { result, inputs, outputs: outputs.clone() })
        });
        if written.is_ok() && (!replaces || place.remove().is_ok()) && fs::rename(&self.entry.0, &place.0).is_ok() {
            self.scratch.disable_cleanup(true);
            self.entry = Entry(place.0.clone());
        }
        self.entry.hashed(&outputs)
    }
}
