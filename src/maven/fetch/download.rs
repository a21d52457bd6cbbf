//! Brings one file into the store, checked and whole, or not at all.

use std::fs::{self, File};
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use super::checksum::{Algorithm, Checksum};
use super::repository::Remote;
use super::request::{Request, Status};
use super::{Fetcher, Wanted};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{PendingFile, io_error, limits, remove_abandoned};

pub(super) struct Download<'d> {
    pub(super) fetcher: &'d Fetcher<'d>,
    pub(super) remote: &'d Remote,
    pub(super) wanted: &'d Wanted<'d>,
    pub(super) destination: &'d Path,
}

impl Download<'_> {
    /// Takes a copy that Gradle or Maven has, if its checksum is the right one. `Ok(false)` if there is none.
    pub(super) fn adopt(&self) -> Result<bool, Diagnostic> {
        let copies = self.fetcher.copies_nearby(self.wanted);
        let known = self.wanted.pinned.as_ref().map(|pin| pin.sha256).or(self.wanted.listed).map(Checksum::sha256);
        let checksum = match known {
            None if !copies.is_empty() && !self.fetcher.is_offline => self.published_checksum()?,
            known => known,
        };
        let Some(checksum) = checksum else { return Ok(false) };
        for copy in copies {
            let mut pending = self.pending()?;
            let copied = File::open(&copy).and_then(|mut file| io::copy(&mut file, pending.file()));
            if copied.is_ok() && self.digest(&mut pending, checksum.algorithm)? == checksum.hex {
                return pending.commit().map(|()| true);
            }
        }
        Ok(false)
    }

    pub(super) fn run(&self) -> Result<Status, Diagnostic> {
        let mut pending = self.pending()?;
        let status = self.request().send(pending.file())?;
        if let Status::Received = status {
            let file = pending.file();
            file.stream_position().and_then(|end| file.set_len(end)).map_err(|error| self.unwritable(&error))?;
            self.check_kind(&mut pending)?;
            self.check_contents(&mut pending)?;
            pending.commit()?;
        }
        Ok(status)
    }

    fn pending(&self) -> Result<PendingFile, Diagnostic> {
        let folder = self.destination.parent().unwrap_or(self.destination);
        remove_abandoned(folder);
        PendingFile::create(self.destination)
    }

    pub(super) fn request(&self) -> Request<'_> {
        let path = self.wanted.path;
        let is_metadata = matches!(path.extension(), "pom" | "module" | "xml");
        let limit = if is_metadata { limits::METADATA_SIZE } else { limits::DOWNLOAD_SIZE };
        Request { network: self.fetcher.network, remote: self.remote, path, limit }
    }

    fn unwritable(&self, error: &io::Error) -> Diagnostic {
        io_error("write", self.destination, error)
    }

    fn digest(&self, pending: &mut PendingFile, algorithm: Algorithm) -> Result<String, Diagnostic> {
        let file = pending.file();
        file.rewind().and_then(|()| algorithm.of(file)).map_err(|error| self.unwritable(&error))
    }

    /// A portal or a proxy may answer every request with its own page, and call that success.
    fn check_kind(&self, pending: &mut PendingFile) -> Result<(), Diagnostic> {
        let file = pending.file();
        let mut start = Vec::new();
        file.rewind().and_then(|()| file.take(1024).read_to_end(&mut start)).map_err(|it| self.unwritable(&it))?;
        let text = String::from_utf8_lossy(&start).to_ascii_lowercase();
        let is_page = text.trim_start_matches('\u{feff}').trim_start().starts_with('<')
            && ["<!doctype html", "<html"].iter().any(|tag| text.contains(tag))
            && !["<project", "<metadata"].iter().any(|tag| text.contains(tag));
        if is_page {
            let error = self.request().error(Code::BadMetadata, "the server sent a web page in its place");
            return Err(error.help("that is usually a login page: check the repository's address and credentials"));
        }
        Ok(())
    }

    fn check_contents(&self, pending: &mut PendingFile) -> Result<(), Diagnostic> {
        let sha256 = self.digest(pending, Algorithm::Sha256)?;
        if let Some(pin) = &self.wanted.pinned {
            return pin.check(self.wanted, &sha256);
        }
        // Some libraries are signed after their module file is written, so a sum that differs there proves nothing.
        if self.wanted.listed.is_some_and(|listed| listed.eq_ignore_ascii_case(&sha256)) {
            return Ok(());
        }
        let Some(Checksum { algorithm, hex }) = self.published_checksum()? else { return self.lacks_checksum() };
        match self.digest(pending, algorithm)? {
            actual if actual == hex => Ok(()),
            actual => Err(self
                .request()
                .error(Code::ChecksumMismatch, "it does not have the repository's checksum")
                .note(format!("its `.{}` file says {hex}, and what came has {actual}", algorithm.extension()))),
        }
    }

    fn lacks_checksum(&self) -> Result<(), Diagnostic> {
        // A list of versions brings no code, and proxies that merge lists often give no checksum for theirs.
        if self.wanted.path.extension() == "xml" {
            return Ok(());
        }
        if !self.remote.allow_missing_checksums {
            let error = self.request().error(Code::MissingChecksum, "the repository has no checksum for it");
            return Err(error.help("to take it anyway, set `allow-missing-checksums = true` on the repository"));
        }
        let message = format!("files from `{}` were taken without a checksum, since it has none", self.remote.url);
        self.fetcher.report.push(Diagnostic::warning(Code::MissingChecksum, message));
        Ok(())
    }

    fn published_checksum(&self) -> Result<Option<Checksum>, Diagnostic> {
        for algorithm in Algorithm::IN_ORDER_OF_ASKING {
            let request =
                Request { path: &self.wanted.path.beside(algorithm.extension()), limit: 1 << 20, ..self.request() };
            let mut body = Cursor::new(Vec::new());
            if let Status::Received = request.send(&mut body)? {
                let length = body.position() as usize;
                if let Some(checksum) = body.get_ref().get(..length).and_then(|file| algorithm.read(file)) {
                    return Ok(Some(checksum));
                }
            }
        }
        Ok(None)
    }
}

impl Fetcher<'_> {
    /// Files of the wanted name in Gradle's cache and in Maven's, whatever is in them.
    fn copies_nearby(&self, wanted: &Wanted) -> Vec<PathBuf> {
        let Some(id) = wanted.owner.filter(|_| !wanted.is_changing) else { return Vec::new() };
        let by_digest = self.surroundings.gradle_home.as_ref().and_then(|home| {
            let module = home.join("caches/modules-2/files-2.1").join(&*id.module.group).join(&*id.module.name);
            fs::read_dir(module.join(&*id.version)).ok()
        });
        // Gradle files an artifact under the name that its module file gives, which need not be that of its address.
        let gradles = by_digest.into_iter().flatten().flatten().filter_map(|folder| fs::read_dir(folder.path()).ok());
        let gradles = gradles.flatten().flatten().map(|file| file.path());
        let gradles = gradles.filter(|file| file.extension().is_some_and(|it| it == wanted.path.extension()));
        let mavens = self.maven_local.get_or_init(|| self.surroundings.maven_local());
        gradles.chain(mavens.as_ref().map(|folder| wanted.path.under(folder))).filter(|file| file.is_file()).collect()
    }
}
