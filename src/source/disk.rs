//! A file on the disk. Every way to read one leaves a note in its arena's log.

use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::path::Path;

use super::reads::{ReadLog, digest_file};
use super::{Digest, OpenFile, io_error};
use crate::diagnostic::Diagnostic;

#[derive(Clone, Copy, Debug)]
pub(crate) struct DiskFile<'a> {
    pub(crate) path: &'a Path,
    log: Option<&'a ReadLog>,
}

impl<'a> DiskFile<'a> {
    pub(super) fn new(path: &'a Path, log: &'a ReadLog) -> Self {
        Self { path, log: Some(log) }
    }

    /// For keys and passwords, of which nothing may be kept, not even a digest.
    pub(crate) fn unrecorded(path: &'a Path) -> Self {
        Self { path, log: None }
    }

    fn failed(self, error: &io::Error) -> Diagnostic {
        self.log.inspect(|log| log.note_presence(self.path, false));
        io_error("read", self.path, error)
    }

    fn note(self, metadata: &Metadata, digest: impl FnOnce() -> Option<Digest>) {
        self.log.inspect(|log| log.note_file(self.path, metadata, digest));
    }

    pub(crate) fn size(self) -> Result<u64, Diagnostic> {
        let metadata = self.path.metadata().map_err(|error| self.failed(&error))?;
        self.note(&metadata, || None);
        Ok(metadata.len())
    }

    /// `None` if the file is over `limit`. A pipe or a device has no size to ask for, so it is cut off.
    pub(super) fn read(self, limit: u64) -> Result<Option<Vec<u8>>, Diagnostic> {
        let (file, metadata) = self.open_with_metadata()?;
        if metadata.len() > limit {
            self.note(&metadata, || None);
            return Ok(None);
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
        file.take(limit + 1).read_to_end(&mut bytes).map_err(|error| self.failed(&error))?;
        self.note(&metadata, || Some(Digest::of_bytes(&bytes)));
        Ok((bytes.len() as u64 <= limit).then_some(bytes))
    }

    /// The digest of the contents, however large they are.
    pub(crate) fn digest(self) -> Result<Digest, Diagnostic> {
        let (metadata, digest) = digest_file(self.path).map_err(|error| self.failed(&error))?;
        self.note(&metadata, || Some(digest));
        Ok(digest)
    }

    /// Opens the file to be read from its start.
    pub(super) fn stream(self) -> Result<File, Diagnostic> {
        let (file, metadata) = self.open_with_metadata()?;
        self.note(&metadata, || None);
        Ok(file)
    }

    /// Opens the file to be read in parts.
    pub(crate) fn open(self) -> Result<OpenFile, Diagnostic> {
        self.stream().map(|file| OpenFile::new(file, self.path))
    }

    fn open_with_metadata(self) -> Result<(File, Metadata), Diagnostic> {
        let opened = File::open(self.path).and_then(|file| file.metadata().map(|metadata| (file, metadata)));
        opened.map_err(|error| self.failed(&error))
    }
}

impl PartialEq for DiskFile<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}
