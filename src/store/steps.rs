//! Runs a step, or gives back what it made before.
//!
//! A step can learn things in two ways: from its own fields, whose digest is its key, and from files, which its arena
//! takes note of as they are read. So a kept result is right if the key is the same and no such file has changed.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::entry::{Draft, Entry, Found};
use super::{Bucket, HashedFile, Home, Listener, Memo, Scope, Workspace, upkeep};
use crate::diagnostic::{Diagnostic, Diagnostics, OrReport, Reported, StoredWarnings};
use crate::source::{Arena, Digest, InputFile, Stamp, io_error};

/// Work whose result is kept. The value is all that the step is told, and its digest is the key.
pub(crate) trait Step<'a>: Hash {
    const BUCKET: Bucket;

    /// It may borrow from the step's arena. It holds no path into [`Work::folder`], which moves.
    type Output: Serialize + Deserialize<'a>;

    fn run(&self, work: &Work<'a, '_>) -> Result<Self::Output, Reported>;

    /// Brings an earlier result up to date with changed files, if that can be done with less work than [`Step::run`].
    /// The result is not kept, so the next build starts from the same earlier one.
    fn amend(&self, _earlier: &mut Earlier<Self::Output>, _arena: &'a Arena) -> Option<()> {
        None
    }

    /// Whether what the step put outside the store is still there as it left it.
    fn is_in_place(&self, _output: &Self::Output) -> bool {
        true
    }
}

/// What a step needs for its work, and that cannot change its result.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Unkeyed<T>(pub(crate) T);

impl<T> Hash for Unkeyed<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl<T> Deref for Unkeyed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// What a step works with.
pub(crate) struct Work<'a, 'w> {
    /// The way to files. Those that another program will read are named to [`HashedFile::read`] first.
    pub(crate) arena: &'a Arena,
    /// Warnings are kept with the result, and given again with it.
    pub(crate) report: &'w Diagnostics,
    pub(crate) progress: Listener<'w>,
    /// An empty folder, for the files of the result. Its path is absolute.
    pub(crate) folder: &'w Path,
    /// The project's part of the store.
    project: &'w Path,
}

impl Work<'_, '_> {
    /// See [`Steps::memo`]. What it gives depends on nothing but what it is asked, so it needs no place in a key.
    pub(crate) fn memo(&self, bucket: Bucket) -> Memo {
        Memo::open(self.project.join(bucket.file_name()))
    }

    /// The project's workspace of this name, if it was saved with this setup, and what was noted then.
    pub(crate) fn resume_workspace<N: DeserializeOwned>(
        &self,
        name: impl Hash,
        setup: Digest,
    ) -> Option<(Workspace, N)> {
        Workspace::resume(Workspace::root(self.project, name), Digest::of((setup, this_program())))
    }

    /// Puts an empty workspace in the place of any of this name.
    pub(crate) fn create_workspace(&self, name: impl Hash, setup: Digest) -> Result<Workspace, Diagnostic> {
        let created = Workspace::create(Workspace::root(self.project, name), Digest::of((setup, this_program())));
        created.map_err(|error| io_error("write to", self.project, &error))
    }
}

/// A kept result that is out of date.
pub(crate) struct Earlier<T> {
    pub(crate) output: T,
    pub(crate) warnings: StoredWarnings,
    /// The files that are no longer what the step read.
    pub(crate) changed: Vec<PathBuf>,
}

/// A step's result.
pub(crate) struct Done<T> {
    pub(crate) output: T,
    /// Where the files are now, for as long as the [`Steps`] live.
    pub(crate) folder: PathBuf,
    /// What the step wrote, in the order of their paths.
    pub(crate) files: Vec<HashedFile>,
}

impl<T> Done<T> {
    /// The file that the step wrote at this path in its folder.
    pub(crate) fn file(&self, path: impl AsRef<Path>) -> Option<&HashedFile> {
        let path = self.folder.join(path);
        self.files.iter().find(|file| file.path == path)
    }
}

/// The store as one build uses it.
pub(crate) struct Steps<'r> {
    pub(crate) report: &'r Diagnostics,
    pub(crate) progress: Listener<'r>,
    /// The project's part of the store, whose lock the build holds.
    project: PathBuf,
    /// What serves as the home if the user's cannot be written.
    spare_home: PathBuf,
    home: OnceLock<Result<Home, Diagnostic>>,
    used: Mutex<BTreeSet<PathBuf>>,
    /// Results that could not be put in their places are used where they were made.
    drafts: Mutex<Vec<Draft>>,
}

impl<'r> Steps<'r> {
    /// Nothing is written until a step is run.
    pub(crate) fn new(build_dir: &Path, variant: &str, progress: Listener<'r>, report: &'r Diagnostics) -> Self {
        // No tool can take an absolute path for a flag.
        let build_dir = std::path::absolute(build_dir).unwrap_or_else(|_| build_dir.to_owned());
        Self {
            report,
            progress,
            project: build_dir.join(variant).join("cache"),
            spare_home: build_dir.join("home"),
            home: OnceLock::new(),
            used: Mutex::default(),
            drafts: Mutex::default(),
        }
    }

    /// The user's part of the store, which is opened when it is first needed.
    pub(crate) fn home(&self) -> Result<&Home, Reported> {
        self.home.get_or_init(|| Home::open(&self.spare_home)).as_ref().map_err(|error| self.report.fail(error.clone()))
    }

    /// The project's many small results of one kind.
    pub(crate) fn memo(&self, bucket: Bucket) -> Memo {
        Memo::open(self.project.join(bucket.file_name()))
    }

    /// Nothing else may read files through `arena` meanwhile, or they count as the step's.
    pub(crate) fn run<'a, S: Step<'a>>(&self, step: &S, arena: &'a Arena) -> Result<Done<S::Output>, Reported> {
        self.progress.during(S::BUCKET.name, || {
            let entry = self.entry(step)?;
            let is_filled = entry.0.exists();
            match is_filled.then(|| self.recall(step, &entry, arena)).flatten() {
                Some(done) => Ok(done),
                None => self.make(step, &entry, is_filled, arena),
            }
        })
    }

    fn entry<'a, S: Step<'a>>(&self, step: &S) -> Result<Entry, Reported> {
        let (root, key) = match S::BUCKET.scope {
            Scope::Project => (self.project.clone(), Digest::of((step, this_program()))),
            Scope::User => (self.home()?.results(), Digest::of(step)),
        };
        let path = root.join(S::BUCKET.file_name()).join(key.to_string());
        self.used.lock().unwrap_or_else(PoisonError::into_inner).insert(path.clone());
        Ok(Entry(path))
    }

    fn recall<'a, S: Step<'a>>(&self, step: &S, entry: &Entry, arena: &'a Arena) -> Option<Done<S::Output>> {
        let Found { result, files, changed } = entry.find()?;
        let (output, warnings) = result.decode(arena).filter(|(output, _)| step.is_in_place(output))?;
        let mut earlier = Earlier { output, warnings, changed };
        if !earlier.changed.is_empty() {
            step.amend(&mut earlier, arena)?;
        }
        let text = |name: &str| Some(InputFile::on_disk(Path::new(name), arena).read_text(arena).ok()?.lines());
        earlier.warnings.restore(text)?.into_iter().for_each(|warning| self.report.push(warning));
        Some(Done { output: earlier.output, folder: entry.files_folder(), files })
    }

    fn make<'a, S: Step<'a>>(
        &self,
        step: &S,
        entry: &Entry,
        replaces: bool,
        arena: &'a Arena,
    ) -> Result<Done<S::Output>, Reported> {
        let unwritable = |error| io_error("write to", entry.0.parent().unwrap_or(&entry.0), &error);
        let mut draft = entry.draft().map_err(unwritable).or_report(self.report)?;
        let report = &Diagnostics::default();
        let work = Work {
            arena,
            report,
            progress: self.progress,
            folder: &draft.entry.files_folder(),
            project: &self.project,
        };
        let (output, inputs) = arena.log().during(|| step.run(&work));
        let output = report.check().and(output);
        let found = report.take();
        found.iter().for_each(|found| self.report.push(found.clone()));
        let output = output?;

        let read_again: BTreeSet<_> =
            inputs.iter().filter(|_| !found.is_empty()).filter_map(|read| read.path.to_str()).collect();
        let warnings = StoredWarnings::new(found, |name| read_again.contains(name));
        let outputs = draft.outputs().map_err(unwritable).or_report(self.report)?;
        let files = draft.commit(entry, replaces, &(&output, warnings), inputs, outputs);
        let folder = draft.entry.files_folder();
        self.drafts.lock().unwrap_or_else(PoisonError::into_inner).push(draft);
        Ok(Done { output, folder, files })
    }

    /// Ends a build that went well, by removing those of the project's results that it did without.
    pub(crate) fn remove_unused(&self) {
        let used = self.used.lock().unwrap_or_else(PoisonError::into_inner);
        upkeep::remove_entries(&self.project, |entry| !used.contains(entry));
    }
}

/// Tells this program from any other, since two of one version may still differ.
fn this_program() -> Option<Stamp> {
    static STAMP: OnceLock<Option<Stamp>> = OnceLock::new();
    *STAMP.get_or_init(|| Stamp::of(&std::env::current_exe().ok()?.metadata().ok()?))
}
