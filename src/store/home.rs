//! The user's part of the store.
//!
//! ```text
//! downloads/    all that came from a network, and nothing else
//! results/      what steps made of it
//! ```

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;

use super::entry::{DAY, SCRATCH, idle_for};
use super::upkeep::{self, Usage};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::io_error;

const DOWNLOADS: &str = "downloads";
const RESULTS: &str = "results";
const LOCK: &str = ".lock";
/// An empty file, which is written at each pruning.
const PRUNED: &str = ".pruned";
const DAYS_KEPT: u32 = 30;

/// A home that can be written. Builds share its lock, so that nothing is removed while one of them runs.
pub(crate) struct Home {
    path: PathBuf,
    lock: File,
}

impl Home {
    /// Where the user's home is, whether or not it exists: `APKILN_HOME`, or else in the system's cache folder.
    pub(crate) fn location() -> Result<PathBuf, Diagnostic> {
        let given = std::env::var_os("APKILN_HOME").filter(|path| !path.is_empty());
        let usual = || Some(etcetera::base_strategy::choose_native_strategy().ok()?.cache_dir().join("apkiln"));
        given.and_then(|path| std::path::absolute(path).ok()).or_else(usual).ok_or_else(|| {
            Diagnostic::error(Code::Io, "this system has no folder for caches").help("set `APKILN_HOME`")
        })
    }

    /// Opens the user's home for a build, or else `spare` if that cannot be written.
    pub(super) fn open(spare: &Path) -> Result<Self, Diagnostic> {
        let home = Self::location().and_then(Self::at).or_else(|_| Self::at(spare.to_owned()))?;
        let is_due = !home.path.join(PRUNED).exists() || idle_for(&home.path.join(PRUNED)) > DAY;
        if is_due && home.lock.try_lock().is_ok() {
            home.prune();
            home.check_lock(home.lock.unlock())?;
        }
        home.check_lock(home.lock.lock_shared()).map(|()| home)
    }

    /// Opens the user's home to remove things from it. If builds are using it, `waiting` is called, and this waits.
    pub(crate) fn open_alone(waiting: impl FnOnce()) -> Result<Self, Diagnostic> {
        let home = Self::at(Self::location()?)?;
        if home.lock.try_lock().is_err() {
            waiting();
            home.check_lock(home.lock.lock())?;
        }
        Ok(home)
    }

    fn at(path: PathBuf) -> Result<Self, Diagnostic> {
        let lock = lock_file(&path)?;
        Ok(Self { path, lock })
    }

    fn check_lock(&self, result: io::Result<()>) -> Result<(), Diagnostic> {
        check_lock(result, &self.path)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// How much each part of the home at `location` holds.
    pub(crate) fn usage(location: &Path) -> [(&'static str, Usage); 2] {
        [DOWNLOADS, RESULTS].map(|part| (part, upkeep::usage(&location.join(part))))
    }

    pub(crate) fn downloads(&self) -> PathBuf {
        self.path.join(DOWNLOADS)
    }

    pub(crate) fn results(&self) -> PathBuf {
        self.path.join(RESULTS)
    }

    /// Removes the results that were long unused, and what killed builds left. Downloads stay, for `--offline`.
    pub(crate) fn prune(&self) {
        let is_scratch = |path: &Path| path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(SCRATCH));
        upkeep::remove_entries(&self.results(), |entry| is_scratch(entry) || idle_for(entry) > DAY * DAYS_KEPT);
        let _ = File::create(self.path.join(PRUNED));
    }

    /// Removes all that apkiln put here. Anything else in the folder stays.
    pub(crate) fn clean(&self) -> Result<(), Diagnostic> {
        let mut existing = [self.results(), self.downloads()].into_iter().filter(|folder| folder.exists());
        existing.try_for_each(|folder| fs::remove_dir_all(&folder).map_err(|error| io_error("remove", &folder, &error)))
    }
}

/// Waits until no other process holds the lock of `folder`, which is made if need be, and holds it until the file is
/// dropped. The system frees the lock of a process that is killed.
pub(crate) fn lock_folder(folder: &Path) -> Result<File, Diagnostic> {
    let file = lock_file(folder)?;
    check_lock(file.lock(), folder).map(|()| file)
}

/// Windows locks only a file that is open for reading or for writing, and not one that is open for appending.
fn lock_file(folder: &Path) -> Result<File, Diagnostic> {
    let open = |()| File::options().create(true).truncate(false).read(true).write(true).open(folder.join(LOCK));
    fs::create_dir_all(folder).and_then(open).map_err(|error| io_error("write to", folder, &error))
}

/// Where the file system has no locks, each file and entry still appears in one step.
fn check_lock(result: io::Result<()>, folder: &Path) -> Result<(), Diagnostic> {
    /// What a network file system answers when it has no lock service.
    const NO_LOCKS: Option<i32> = if cfg!(target_os = "linux") { Some(37) } else { Some(77) };
    match result {
        Err(error) if error.kind() == io::ErrorKind::Unsupported || cfg!(unix) && error.raw_os_error() == NO_LOCKS => {
            Ok(())
        }
        result => result.map_err(|error| io_error("lock", folder, &error)),
    }
}
