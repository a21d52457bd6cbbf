//! Writes files so that each appears whole or not at all.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;

use super::{OpenFile, io_error};
use crate::diagnostic::Diagnostic;

/// The name of a pending file, around some random letters.
const PREFIX: &str = ".apkiln-";
const SUFFIX: &str = ".partial";

/// A file being written beside its destination. Dropping it leaves the destination as it was.
pub(crate) struct PendingFile {
    file: NamedTempFile,
    destination: PathBuf,
}

impl PendingFile {
    /// Starts a file, making its folder if need be.
    pub(crate) fn create(destination: &Path) -> Result<Self, Diagnostic> {
        let elsewhere = is_stream(destination).then(std::env::temp_dir);
        let folder = elsewhere.as_deref().or(destination.parent()).unwrap_or(Path::new(""));
        let mut builder = tempfile::Builder::new();
        builder.prefix(PREFIX).suffix(SUFFIX);
        // A temporary file is private by default; an output should follow the umask.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let file = fs::create_dir_all(folder)
            .and_then(|()| builder.tempfile_in(folder))
            .map_err(|error| io_error("write", destination, &error))?;
        // This tells `remove_abandoned` that the file's writer lives.
        let _ = file.as_file().try_lock();
        Ok(Self { file, destination: destination.to_owned() })
    }

    pub(crate) fn file(&mut self) -> &mut File {
        self.file.as_file_mut()
    }

    pub(crate) fn write_all(&mut self, bytes: &[u8]) -> Result<(), Diagnostic> {
        self.file().write_all(bytes).map_err(|error| io_error("write", &self.destination, &error))
    }

    pub(crate) fn destination(&self) -> &Path {
        &self.destination
    }

    /// A handle through which many threads can write at once.
    pub(crate) fn shared(&self) -> Result<OpenFile, Diagnostic> {
        self.handle(self.file.as_file().try_clone())
    }

    /// A nameless file on the same disk, for what is too large to wait in memory.
    pub(crate) fn scratch(&self) -> Result<OpenFile, Diagnostic> {
        self.handle(tempfile::tempfile_in(self.file.path().parent().unwrap_or(Path::new("."))))
    }

    fn handle(&self, file: std::io::Result<File>) -> Result<OpenFile, Diagnostic> {
        let file = file.map_err(|error| io_error("write", &self.destination, &error))?;
        Ok(OpenFile::new(file, &self.destination))
    }

    /// Ends the writing, and gives the file a time of its own. The system's clock for files ticks so slowly that
    /// another program's write could otherwise get the same.
    pub(crate) fn mark(&self) -> Option<Mark> {
        let file = self.file.as_file();
        file.set_modified(SystemTime::now()).ok()?;
        Mark::from_metadata(&file.metadata().ok()?)
    }

    /// Puts the file in its place, in one step.
    pub(crate) fn commit(self) -> Result<(), Diagnostic> {
        if is_stream(&self.destination) {
            let open = || File::options().write(true).open(&self.destination);
            let copied = self.file.reopen().and_then(|mut file| std::io::copy(&mut file, &mut open()?));
            return copied.map(drop).map_err(|error| io_error("write", &self.destination, &error));
        }
        let moved = self.file.persist(&self.destination);
        moved.map(drop).map_err(|failure| io_error("write", &self.destination, &failure.error))
    }
}

/// What tells an output from any other file, and from itself once it has been changed. A rename keeps it.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Mark {
    size: u64,
    modified: Duration,
}

impl Mark {
    pub(crate) fn of(path: &Path) -> Option<Self> {
        Self::from_metadata(&path.metadata().ok()?)
    }

    /// `None` on a file system whose times are too coarse to tell.
    fn from_metadata(metadata: &fs::Metadata) -> Option<Self> {
        let modified = metadata.modified().ok()?.duration_since(SystemTime::UNIX_EPOCH).ok()?;
        let is_fine = modified.subsec_nanos() % 1_000_000 != 0;
        (metadata.is_file() && is_fine).then_some(Self { size: metadata.len(), modified })
    }
}

/// A device or a pipe, such as `/dev/null`, must be written to and never replaced.
fn is_stream(path: &Path) -> bool {
    path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Removes the pending files that killed runs left in `folder`.
pub(crate) fn remove_abandoned(folder: &Path) {
    let is_pending = |name: &str| name.starts_with(PREFIX) && name.ends_with(SUFFIX);
    // An empty one may be so new that it is not locked yet.
    let is_abandoned = |file: File| file.metadata().is_ok_and(|found| found.len() > 0) && file.try_lock().is_ok();
    for entry in fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_pending) && File::open(entry.path()).is_ok_and(is_abandoned) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Writes a file whole. One that holds `bytes` already keeps its time stamp, so that the compilers
/// that read it have nothing to redo.
pub(crate) fn write_if_changed(path: &Path, bytes: &[u8]) -> Result<(), Diagnostic> {
    let same_size = fs::metadata(path).is_ok_and(|old| old.is_file() && old.len() == bytes.len() as u64);
    if same_size && fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    let mut pending = PendingFile::create(path)?;
    pending.write_all(bytes)?;
    pending.commit()
}
