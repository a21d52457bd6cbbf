//! All that scripts can learn of the world outside them: files, the environment and the time.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::git::Output;
use super::normalized;

pub(crate) struct Host<'a> {
    /// The absolute path of the folder with the settings script.
    pub(crate) root: &'a Path,
    /// The same folder, as the user would name it.
    shown_root: &'a Path,
    /// The files that were read or looked for.
    pub(crate) inputs: Vec<PathBuf>,
    /// Milliseconds since 1970.
    pub(crate) now: i64,
    pub(super) git_outputs: BTreeMap<(PathBuf, Vec<&'a str>), Output>,
}

impl<'a> Host<'a> {
    pub(crate) fn new(root: &'a Path, shown_root: &'a Path, source_date_epoch: Option<&str>) -> Self {
        let fixed = source_date_epoch.and_then(|seconds| seconds.trim().parse::<i64>().ok()?.checked_mul(1000));
        let clock = || SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_millis() as i64);
        Self { root, shown_root, inputs: Vec::new(), now: fixed.unwrap_or_else(clock), git_outputs: BTreeMap::new() }
    }

    /// Gradle runs scripts in the root folder, so a relative `File` starts there.
    pub(crate) fn absolute(&self, path: &Path) -> PathBuf {
        normalized(&self.root.join(path))
    }

    /// The path as plans and diagnostics spell it.
    pub(crate) fn shown(&self, path: &Path) -> PathBuf {
        let path = self.absolute(path);
        path.strip_prefix(self.root).map_or(path.clone(), |within| normalized(&self.shown_root.join(within)))
    }

    /// Notes that the plan depends on a file, and gives its absolute path.
    pub(crate) fn consult(&mut self, path: &Path) -> PathBuf {
        self.inputs.push(self.shown(path));
        self.absolute(path)
    }
}
