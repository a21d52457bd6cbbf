//! Bytes that any thread can read a part of, so that a large file is never in memory whole.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::io_error;
use crate::diagnostic::Diagnostic;

/// A file that is read and written by offset, with no shared position.
#[derive(Debug)]
pub(crate) struct OpenFile {
    /// `None` if it is opened anew for each use.
    file: Option<File>,
    /// What errors call the file.
    path: PathBuf,
}

impl OpenFile {
    pub(crate) fn new(file: File, path: &Path) -> Self {
        Self { file: Some(file), path: path.to_owned() }
    }

    /// For files of the store that may never be read, of which there can be more than a process may keep open.
    pub(crate) fn on_demand(path: &Path) -> Self {
        Self { file: None, path: path.to_owned() }
    }

    fn with<T>(&self, verb: &str, action: impl FnOnce(&File) -> io::Result<T>) -> Result<T, Diagnostic> {
        let result = match &self.file {
            Some(file) => action(file),
            None => File::open(&self.path).and_then(|file| action(&file)),
        };
        result.map_err(|error| io_error(verb, &self.path, &error))
    }

    pub(crate) fn open(path: &Path) -> Result<Self, Diagnostic> {
        File::open(path).map(|file| Self::new(file, path)).map_err(|error| io_error("read", path, &error))
    }

    /// All of the file, at the size that it has now.
    pub(crate) fn whole(&self) -> Result<Region<'_>, Diagnostic> {
        Ok(Region::File { file: self, start: 0, len: self.with("read", File::metadata)?.len() })
    }

    pub(crate) fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), Diagnostic> {
        self.with("read", |file| read_exact_at(file, buffer, offset))
    }

    pub(crate) fn write_at(&self, offset: u64, bytes: &[u8]) -> Result<(), Diagnostic> {
        self.with("write", |file| write_all_at(file, bytes, offset))
    }

    /// Tells the system how much will be written. ext4 otherwise finds room page by page, and starts to flush the whole
    /// file when it is renamed over another: that takes three times as long as writing it.
    pub(crate) fn reserve(&self, len: u64) {
        #[cfg(target_os = "linux")]
        if let Some(file) = &self.file {
            let _ = rustix::fs::fallocate(file, rustix::fs::FallocateFlags::KEEP_SIZE, 0, len);
        }
        #[cfg(not(target_os = "linux"))]
        let _ = len;
    }
}

impl PartialEq for OpenFile {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

#[cfg(unix)]
fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(unix)]
fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, offset)
}

#[cfg(windows)]
fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    let mut done = 0;
    while done < buffer.len() {
        match std::os::windows::fs::FileExt::seek_read(file, &mut buffer[done..], offset + done as u64)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => done += count,
        }
    }
    Ok(())
}

#[cfg(windows)]
fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    let mut done = 0;
    while done < bytes.len() {
        match std::os::windows::fs::FileExt::seek_write(file, &bytes[done..], offset + done as u64)? {
            0 => return Err(io::ErrorKind::WriteZero.into()),
            count => done += count,
        }
    }
    Ok(())
}

/// A run of bytes, in memory or in a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Region<'a> {
    Memory(&'a [u8]),
    File { file: &'a OpenFile, start: u64, len: u64 },
}

impl<'a> Region<'a> {
    pub(crate) fn len(self) -> u64 {
        match self {
            Self::Memory(bytes) => bytes.len() as u64,
            Self::File { len, .. } => len,
        }
    }

    /// The `len` bytes from `start`, if the region has them all.
    pub(crate) fn get(self, start: u64, len: u64) -> Option<Self> {
        (start.checked_add(len)? <= self.len()).then(|| self.clip(start, len))
    }

    /// As many of the `len` bytes from `start` as the region has.
    pub(crate) fn clip(self, start: u64, len: u64) -> Self {
        let start = start.min(self.len());
        let len = len.min(self.len() - start);
        match self {
            Self::Memory(bytes) => Self::Memory(&bytes[start as usize..][..len as usize]),
            Self::File { file, start: base, .. } => Self::File { file, start: base + start, len },
        }
    }

    pub(crate) fn load(self) -> Result<Cow<'a, [u8]>, Diagnostic> {
        match self {
            Self::Memory(bytes) => Ok(Cow::Borrowed(bytes)),
            Self::File { file, start, len } => {
                let mut bytes = vec![0; len as usize];
                file.read_at(start, &mut bytes).map(|()| Cow::Owned(bytes))
            }
        }
    }

    /// Fills `buffer` with the bytes from `offset` on. The caller knows that there are enough.
    pub(crate) fn read_at(self, offset: u64, buffer: &mut [u8]) -> Result<(), Diagnostic> {
        match self {
            Self::Memory(bytes) => {
                buffer.copy_from_slice(&bytes[offset as usize..][..buffer.len()]);
                Ok(())
            }
            Self::File { file, start, .. } => file.read_at(start + offset, buffer),
        }
    }
}

/// Reading takes bytes off the front, as it does for a slice.
impl Read for Region<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.len().min(buffer.len() as u64);
        self.read_at(0, &mut buffer[..count as usize]).map_err(|error| io::Error::other(error.message().to_owned()))?;
        *self = self.clip(count, u64::MAX);
        Ok(count as usize)
    }
}
