//! Waits for a project's inputs to change.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::diagnostic::{Code, Diagnostic};
use crate::source::listing::is_litter;

/// An editor saves in several steps, which come closer together than this.
const PAUSE: Duration = Duration::from_millis(2);

pub(crate) struct Watcher {
    inputs: Vec<PathBuf>,
    events: Receiver<notify::Result<Event>>,
    /// An input itself came or went, so what is watched may be a folder that is no longer there.
    is_stale: bool,
    _backend: RecommendedWatcher,
}

impl Watcher {
    /// Starts to watch files and folders, which need not exist yet.
    pub(crate) fn new(inputs: &[PathBuf]) -> Result<Self, Diagnostic> {
        let failed = |error: notify::Error| Diagnostic::error(Code::Io, format!("cannot watch for changes: {error}"));
        let (sender, events) = mpsc::channel();
        let mut backend = notify::recommended_watcher(sender).map_err(failed)?;
        let inputs = absolute(inputs);
        // A file is watched through its folder, since an editor that saves by renaming replaces the file.
        let mut parents: Vec<&Path> =
            inputs.iter().filter_map(|input| input.ancestors().skip(1).find(|folder| folder.is_dir())).collect();
        parents.sort_unstable();
        parents.dedup();
        let folders = inputs.iter().filter(|input| input.is_dir()).map(|input| (&**input, RecursiveMode::Recursive));
        for (folder, mode) in parents.into_iter().map(|parent| (parent, RecursiveMode::NonRecursive)).chain(folders) {
            backend.watch(folder, mode).or_else(|error| if folder.exists() { Err(failed(error)) } else { Ok(()) })?;
        }
        Ok(Self { inputs, events, is_stale: false, _backend: backend })
    }

    /// Whether this would miss no change to `inputs`.
    pub(crate) fn covers(&self, inputs: &[PathBuf]) -> bool {
        !self.is_stale && self.inputs.iter().eq(&absolute(inputs))
    }

    /// Returns once an input has changed since the last call, and the changes have paused.
    pub(crate) fn wait(&mut self) {
        while self.events.recv().is_ok_and(|event| !self.matters(event)) {}
        while let Ok(event) = self.events.recv_timeout(PAUSE) {
            self.matters(event);
        }
    }

    fn matters(&mut self, event: notify::Result<Event>) -> bool {
        let Some(event) = event.ok().filter(|event| !event.need_rescan()) else {
            self.is_stale = true;
            return true;
        };
        if matches!(event.kind, EventKind::Access(_)) {
            return false;
        }
        let is_wanted = |path: &&PathBuf| !path.file_name().is_some_and(|name| is_litter(&name.to_string_lossy()));
        let paths = || event.paths.iter().filter(is_wanted);
        let is_replaced = paths().any(|path| self.inputs.iter().any(|input| input.starts_with(path)));
        self.is_stale |= is_replaced;
        is_replaced || paths().any(|path| self.inputs.iter().any(|input| path.starts_with(input)))
    }
}

/// Each path as events will name it: with the links above it followed, and also with its own if it is one.
fn absolute(paths: &[PathBuf]) -> Vec<PathBuf> {
    let own = |path: &PathBuf| {
        path.parent().zip(path.file_name()).map(|(parent, name)| super::folder::resolved(parent).join(name))
    };
    let target =
        |path: &PathBuf| (path.is_symlink() || path.file_name().is_none()).then(|| super::folder::resolved(path));
    paths.iter().flat_map(|path| [own(path), target(path)]).flatten().collect()
}
