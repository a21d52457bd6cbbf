//! What a step has read from the disk, so that a later build can tell whether it would read the same.

use std::fs::{File, Metadata};
use std::hash::Hasher;
use std::io::{self, Read as _};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use super::{Digest, Digester};

/// One look at the disk.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Read {
    pub(crate) path: PathBuf,
    seen: Seen,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Seen {
    Nothing,
    /// Only that there is something.
    Something,
    /// The file is the same if either of these is. One that is read in parts has no digest.
    File {
        stamp: Option<Stamp>,
        digest: Option<Digest>,
    },
}

/// What has become of a [`Read`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Freshness {
    Same,
    /// The same, but it took reading the file to know, and the read now has a stamp that will spare that.
    Restamped,
    Changed,
}

/// What the file system says of a file. Any write changes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Stamp {
    size: u64,
    modified: Duration,
    /// The time of the last change of any kind, which no program can set.
    changed: Duration,
    inode: u64,
}

impl Stamp {
    pub(crate) fn of(metadata: &Metadata) -> Option<Self> {
        let modified = metadata.modified().ok()?.duration_since(SystemTime::UNIX_EPOCH).ok()?;
        let (changed, inode) = change_and_inode(metadata).unwrap_or((modified, 0));
        metadata.is_file().then_some(Self { size: metadata.len(), modified, changed, inode })
    }

    /// The stamp of a file that is old enough for its next write to get a later time.
    ///
    /// The clock of a file system ticks, so two writes in one tick leave one stamp. Git calls such a file racy.
    fn settled(metadata: &Metadata) -> Option<Self> {
        let stamp = Self::of(metadata)?;
        // FAT counts in twos of seconds, and the others with the system's timer.
        let tick = if stamp.changed.subsec_nanos() == 0 { Duration::from_secs(3) } else { Duration::from_millis(30) };
        let now = SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).ok()?;
        (stamp.changed + tick < now).then_some(stamp)
    }
}

#[cfg(unix)]
fn change_and_inode(metadata: &Metadata) -> Option<(Duration, u64)> {
    use std::os::unix::fs::MetadataExt;
    let changed = Duration::new(metadata.ctime().try_into().ok()?, metadata.ctime_nsec().try_into().ok()?);
    Some((changed, metadata.ino()))
}

#[cfg(not(unix))]
fn change_and_inode(_: &Metadata) -> Option<(Duration, u64)> {
    None
}

impl Read {
    /// A file that this process has just written, and that nothing else writes to.
    pub(crate) fn of_output(folder: &Path, path: PathBuf) -> io::Result<Self> {
        let (metadata, digest) = digest_file(&folder.join(&path))?;
        Ok(Self { path, seen: Seen::File { stamp: Stamp::of(&metadata), digest: Some(digest) } })
    }

    pub(crate) fn digest(&self) -> Option<Digest> {
        if let Seen::File { digest, .. } = self.seen { digest } else { None }
    }

    /// Looks again. A relative path starts from `folder`.
    pub(crate) fn refresh(&mut self, folder: &Path) -> Freshness {
        let path = folder.join(&self.path);
        let same_if = |holds| if holds { Freshness::Same } else { Freshness::Changed };
        match &mut self.seen {
            Seen::Nothing => same_if(path.symlink_metadata().is_err()),
            Seen::Something => same_if(path.symlink_metadata().is_ok()),
            Seen::File { stamp, digest } => {
                // Opening a pipe would wait for ever.
                let Some(now) = path.metadata().ok().as_ref().and_then(Stamp::of) else { return Freshness::Changed };
                if *stamp == Some(now) {
                    return Freshness::Same;
                }
                match digest.and_then(|old| digest_file(&path).ok().filter(|(_, new)| old == *new)) {
                    None => Freshness::Changed,
                    Some((metadata, _)) => {
                        *stamp = Stamp::settled(&metadata);
                        if stamp.is_some() { Freshness::Restamped } else { Freshness::Same }
                    }
                }
            }
        }
    }
}

/// The metadata is from before the first byte was read.
pub(super) fn digest_file(path: &Path) -> io::Result<(Metadata, Digest)> {
    let mut file = File::open(path)?;
    let metadata = file.metadata()?;
    let mut digester = Digester::default();
    let mut buffer = vec![0; metadata.len().clamp(1, 256 << 10) as usize];
    loop {
        match file.read(&mut buffer) {
            Ok(0) => return Ok((metadata, digester.digest())),
            Ok(count) => digester.write(&buffer[..count]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

/// Takes note of every read of an arena's files while a step runs.
#[derive(Debug, Default)]
pub(crate) struct ReadLog(Mutex<Option<Vec<Read>>>);

impl ReadLog {
    fn reads(&self) -> MutexGuard<'_, Option<Vec<Read>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What `work` gives, and all that it read on any thread.
    pub(crate) fn during<T>(&self, work: impl FnOnce() -> T) -> (T, Vec<Read>) {
        *self.reads() = Some(Vec::new());
        let result = work();
        (result, self.reads().take().unwrap_or_default())
    }

    fn note(&self, path: &Path, seen: impl FnOnce() -> Seen) {
        if self.reads().is_some() {
            let read = Read { path: path.to_owned(), seen: seen() };
            if let Some(reads) = &mut *self.reads() {
                reads.push(read);
            }
        }
    }

    pub(super) fn note_presence(&self, path: &Path, exists: bool) {
        self.note(path, || if exists { Seen::Something } else { Seen::Nothing });
    }

    /// `metadata` is from before the contents were read.
    pub(super) fn note_file(&self, path: &Path, metadata: &Metadata, digest: impl FnOnce() -> Option<Digest>) {
        self.note(path, || Seen::File { stamp: Stamp::settled(metadata), digest: digest() });
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::source::{Arena, InputFile};

    fn freshness(reads: &mut [Read]) -> Vec<bool> {
        reads.iter_mut().map(|read| read.refresh(Path::new("")) != Freshness::Changed).collect()
    }

    #[test]
    fn an_edit_in_the_same_instant_is_seen_and_a_touch_is_not() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("file");
        fs::write(&path, "one").unwrap();
        let arena = Arena::default();
        let (_, mut reads) = arena.log().during(|| InputFile::on_disk(&path, &arena).read().unwrap());
        fs::write(&path, "one").unwrap();
        assert_eq!(freshness(&mut reads), [true]);
        fs::write(&path, "two").unwrap();
        assert_eq!(freshness(&mut reads), [false]);
    }

    #[test]
    fn a_file_that_was_missed_counts_as_read() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("file");
        let arena = Arena::default();
        let (_, mut reads) =
            arena.log().during(|| (arena.exists(&path), InputFile::on_disk(&path, &arena).read().is_ok()));
        assert_eq!(freshness(&mut reads), [true, true]);
        fs::write(&path, "").unwrap();
        assert_eq!(freshness(&mut reads), [false, false]);
    }
}
