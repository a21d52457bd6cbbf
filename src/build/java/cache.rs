//! Keeps the output of each Java step under a digest of its inputs.

use std::collections::BTreeSet;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::diagnostic::{Diagnostic, Diagnostics, Reported};
use crate::source::io_error;

/// A digest. Another version of apkiln gives other ones, and so starts afresh.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key(u64);

impl Key {
    pub(super) fn of(inputs: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        (env!("CARGO_PKG_VERSION"), inputs).hash(&mut hasher);
        Self(hasher.finish())
    }
}

/// A folder under the build folder, whose lock the build holds.
pub(super) struct Cache {
    folder: PathBuf,
    used: Mutex<BTreeSet<PathBuf>>,
}

impl Cache {
    pub(super) fn open(folder: PathBuf) -> Result<Self, Diagnostic> {
        // No tool can take an absolute path for a flag.
        let opened = fs::create_dir_all(&folder).and_then(|()| std::path::absolute(&folder));
        Ok(Self { folder: opened.map_err(|error| io_error("write to", &folder, &error))?, used: Mutex::default() })
    }

    /// The file or folder for `key`. If there is none, `make` writes it in a scratch folder that is its own.
    pub(super) fn entry(
        &self,
        key: Key,
        ending: &str,
        report: &Diagnostics,
        make: impl FnOnce(&Path) -> Result<(), Reported>,
    ) -> Result<PathBuf, Reported> {
        let name = format!("{:016x}.{ending}", key.0);
        let entry = self.folder.join(&name);
        self.used.lock().unwrap_or_else(PoisonError::into_inner).insert(entry.clone());
        if !entry.exists() {
            let failed = |error| report.fail(io_error("write", &entry, &error));
            let scratch = tempfile::tempdir_in(&self.folder).map_err(failed)?;
            let made = scratch.path().join(name);
            make(&made)?;
            fs::rename(made, &entry).map_err(failed)?;
        }
        Ok(entry)
    }

    /// Removes what this build did not ask for, with the scratch folders of any that was killed.
    pub(super) fn remove_unused(&self) {
        let used = self.used.lock().unwrap_or_else(PoisonError::into_inner);
        let all = self.folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        for path in all.filter(|path| !used.contains(path)) {
            let _ = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path));
        }
    }
}
