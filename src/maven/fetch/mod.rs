//! From a path in a repository to a file on this machine.
//!
//! ```text
//! downloads/maven/<repository>/<path>      a file, as it was served
//! downloads/missing/<repository>/<path>    an empty one, which says that the repository had none
//! ```

mod checksum;
mod download;
mod path;
mod repository;
mod request;

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, SystemTime};

use foldhash::HashSet;

pub(super) use self::checksum::Algorithm;
use self::download::Download;
pub(super) use self::path::RepoPath;
use self::repository::Remote;
pub(super) use self::repository::{Repository, Site, Surroundings};
use self::request::Status;
use super::id::{ComponentId, ModuleId};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::network::Network;
use crate::plan::Resolution;
use crate::source::{Arena, InputFile, limits};
use crate::store::Listener;

/// How long a list of versions or a snapshot is trusted, as in Gradle.
const SHELF_LIFE: Duration = Duration::from_secs(24 * 60 * 60);

/// When lists of versions and snapshots are asked for again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Refresh {
    WhenStale,
    Now,
}

/// What a fetcher works with.
#[derive(Clone, Copy)]
pub(super) struct Means<'f> {
    pub(super) network: &'f dyn Network,
    pub(super) surroundings: &'f Surroundings,
    pub(super) downloads: &'f Path,
    /// It records what is read from folders, which unlike downloads can change.
    pub(super) arena: &'f Arena,
    pub(super) report: &'f Diagnostics,
    pub(super) progress: Listener<'f>,
}

pub(super) struct Fetcher<'f> {
    pub(super) repositories: Vec<Repository>,
    pub(super) arena: &'f Arena,
    pub(super) is_offline: bool,
    refresh: Refresh,
    network: &'f dyn Network,
    surroundings: &'f Surroundings,
    downloads: &'f Path,
    report: &'f Diagnostics,
    progress: Listener<'f>,
    maven_local: OnceLock<Option<PathBuf>>,
    /// The destinations that a server was asked for in this run.
    asked: Mutex<HashSet<PathBuf>>,
    begun: AtomicU64,
    ended: AtomicU64,
    used_changing: AtomicBool,
    /// The first fault of a server. Nothing is asked after it, so that a dead one is waited for only once.
    outage: OnceLock<Diagnostic>,
}

pub(super) struct Wanted<'w> {
    pub(super) path: &'w RepoPath,
    pub(super) owner: Option<&'w ComponentId>,
    /// The SHA-256 that it must have.
    pub(super) pinned: Option<Pin<'w>>,
    /// The SHA-256 that its module file gives.
    pub(super) listed: Option<&'w str>,
    pub(super) is_changing: bool,
    /// Ask even if the repository lacked it before.
    pub(super) insists: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Pin<'p> {
    pub(super) sha256: &'p str,
    pub(super) by: &'static str,
}

pub(super) enum Answer {
    Found(PathBuf),
    Missing,
    /// The server wants credentials, and there are none.
    Refused(u16),
    /// Only the network could tell.
    Unknown,
}

impl<'w> Wanted<'w> {
    pub(super) fn new(path: &'w RepoPath, owner: Option<&'w ComponentId>) -> Self {
        Self { path, owner, pinned: None, listed: None, is_changing: false, insists: false }
    }
}

impl Pin<'_> {
    pub(super) fn check(&self, wanted: &Wanted, actual: &str) -> Result<(), Diagnostic> {
        if actual == self.sha256 {
            return Ok(());
        }
        let message = format!("`{}` is not the file that {} records", wanted.path.file_name(), self.by);
        Err(Diagnostic::error(Code::ChecksumMismatch, message)
            .note(format!("its SHA-256 should be {}, and is {actual}", self.sha256))
            .note("a published file should never change, so it may have been tampered with"))
    }
}

impl<'f> Fetcher<'f> {
    pub(super) fn new(resolution: &Resolution, refresh: Refresh, means: Means<'f>) -> Result<Self, Diagnostic> {
        let Means { network, surroundings, downloads, arena, report, progress } = means;
        let repositories = resolution.repositories.iter().map(|setting| Repository::new(setting, surroundings));
        Ok(Self {
            repositories: repositories.collect::<Result<_, _>>()?,
            arena,
            is_offline: resolution.offline,
            refresh,
            network,
            surroundings,
            downloads,
            report,
            progress,
            maven_local: OnceLock::new(),
            asked: Mutex::default(),
            begun: AtomicU64::new(0),
            ended: AtomicU64::new(0),
            used_changing: AtomicBool::new(false),
            outage: OnceLock::new(),
        })
    }

    /// The indices of the repositories to ask, in order.
    pub(super) fn candidates(&self, module: &ModuleId, version: Option<&str>) -> Vec<usize> {
        let is_claimed = self.repositories.iter().any(|repository| repository.claims(module, version));
        let is_candidate =
            |it: &Repository| it.may_have(module, version) && (!is_claimed || it.claims(module, version));
        (0..self.repositories.len()).filter(|&index| is_candidate(&self.repositories[index])).collect()
    }

    /// Whether an answer was used that could be another tomorrow.
    pub(super) fn used_changing(&self) -> bool {
        self.used_changing.load(Relaxed)
    }

    pub(super) fn check_outage(&self) -> Result<(), Diagnostic> {
        self.outage.get().cloned().map_or(Ok(()), Err)
    }

    /// The file, if it was downloaded before.
    pub(super) fn downloaded(&self, repository: usize, path: &RepoPath) -> Option<PathBuf> {
        let Site::Remote(remote) = &self.repositories[repository].site else { return None };
        Some(self.place("maven", remote, path)).filter(|file| file.is_file())
    }

    fn place(&self, shelf: &str, remote: &Remote, path: &RepoPath) -> PathBuf {
        path.under(&self.downloads.join(shelf).join(&remote.key))
    }

    pub(super) fn read_metadata(&self, file: &Path) -> Result<Cow<'f, [u8]>, Diagnostic> {
        if file.starts_with(self.downloads) {
            return fs::read(file).map(Cow::Owned).map_err(|error| crate::source::io_error("read", file, &error));
        }
        InputFile::on_disk(file, self.arena).read_at_most(limits::METADATA_SIZE)
    }

    /// The names of the folders in a folder. A new one is not seen by the arena, so the answer counts as changing.
    pub(super) fn subfolders(&self, folder: &Path) -> Vec<std::ffi::OsString> {
        self.used_changing.store(true, Relaxed);
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries.filter(|entry| entry.path().is_dir()).map(|entry| entry.file_name()).collect()
    }

    pub(super) fn get(&self, repository: usize, wanted: &Wanted) -> Result<Answer, Diagnostic> {
        let repository = &self.repositories[repository];
        let remote = match &repository.site {
            Site::Remote(remote) => remote,
            Site::Folder(folder) => {
                let file = wanted.path.under(folder);
                return Ok(if self.arena.exists(&file) { Answer::Found(file) } else { Answer::Missing });
            }
        };
        self.used_changing.fetch_or(wanted.is_changing, Relaxed);
        let destination = self.place("maven", remote, wanted.path);
        let absence = self.place("missing", remote, wanted.path);
        if self.is_trusted(&destination, &destination, wanted) {
            return Ok(Answer::Found(destination));
        }
        if self.is_trusted(&absence, &destination, wanted) && (!wanted.insists || self.was_asked(&destination)) {
            return Ok(Answer::Missing);
        }

        self.check_outage()?;
        let download = Download { fetcher: self, remote, wanted, destination: &destination };
        let status = self.counted(|| match download.adopt()? {
            true => Ok(Some(Status::Received)),
            false if self.is_offline => Ok(None),
            false => download.run().map(Some),
        });
        let status = status.inspect_err(|error| {
            if matches!(error.code(), Code::Download | Code::BadCredentials) {
                self.outage.get_or_init(|| error.clone());
            }
        })?;
        self.asked.lock().unwrap_or_else(PoisonError::into_inner).insert(destination.clone());
        match status {
            None => Ok(Answer::Unknown),
            Some(Status::Received) => Ok(Answer::Found(destination)),
            Some(Status::Missing) => {
                // A failure here costs only another request.
                let _ = absence.parent().map(fs::create_dir_all);
                let _ = fs::write(&absence, "");
                Ok(Answer::Missing)
            }
            Some(Status::Refused(status)) if remote.credentials.is_none() => Ok(Answer::Refused(status)),
            // To go on to the next repository would take a stranger's library for the user's own.
            Some(Status::Refused(status)) => {
                let reason = format!("the server answered {status} to the repository's credentials");
                Err(self.outage.get_or_init(|| download.request().error(Code::BadCredentials, reason)).clone())
            }
        }
    }

    /// Whether `record`, which is the destination or the note of its absence, is there and still counts.
    fn is_trusted(&self, record: &Path, destination: &Path, wanted: &Wanted) -> bool {
        let Some(metadata) = record.metadata().ok().filter(fs::Metadata::is_file) else { return false };
        let age = || metadata.modified().ok().and_then(|time| SystemTime::now().duration_since(time).ok());
        let is_fresh = || self.refresh == Refresh::WhenStale && age().unwrap_or_default() < SHELF_LIFE;
        !wanted.is_changing || self.is_offline || is_fresh() || self.was_asked(destination)
    }

    fn was_asked(&self, destination: &Path) -> bool {
        self.asked.lock().unwrap_or_else(PoisonError::into_inner).contains(destination)
    }

    fn counted<T>(&self, work: impl FnOnce() -> T) -> T {
        self.progress.advanced("download", self.ended.load(Relaxed), self.begun.fetch_add(1, Relaxed) + 1);
        let result = work();
        self.progress.advanced("download", self.ended.fetch_add(1, Relaxed) + 1, self.begun.load(Relaxed));
        result
    }
}
