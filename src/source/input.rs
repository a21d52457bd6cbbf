//! Files to be read, wherever they are.

use std::borrow::Cow;
use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::{Arena, Source, decode, limits};
use crate::diagnostic::{Diagnostic, Extent, Location};

/// Bytes that may not have been fetched yet, so that a large file can be streamed and a deflated
/// one copied as it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Blob<'a> {
    Memory(&'a [u8]),
    Disk(&'a Path),
    /// An archive's entry: a raw deflate stream, with the size and CRC-32 of what it unpacks to.
    Deflated {
        stream: &'a [u8],
        size: u64,
        crc: u32,
    },
}

/// A file's contents, and what diagnostics call it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct InputFile<'a> {
    pub(crate) name: &'a str,
    pub(crate) blob: Blob<'a>,
}

impl<'a> InputFile<'a> {
    pub(crate) fn on_disk(path: &Path, arena: &'a Arena) -> Self {
        match path.to_str() {
            Some(name) => {
                let name = arena.str(name);
                Self { name, blob: Blob::Disk(Path::new(name)) }
            }
            None => Self { name: arena.str(&path.to_string_lossy()), blob: Blob::Disk(arena.path(path)) },
        }
    }

    /// The whole file, refused if it is over [`limits::FILE_SIZE`].
    pub(crate) fn read(&self) -> Result<Cow<'a, [u8]>, Diagnostic> {
        self.read_at_most(limits::FILE_SIZE)
    }

    /// The file's text, from whichever encoding it is in.
    pub(crate) fn read_text(&self, arena: &'a Arena) -> Result<&'a Source, Diagnostic> {
        let bytes = self.read_at_most(limits::TEXT_FILE_SIZE)?;
        Ok(arena.source(self.name, decode(self.name, bytes.into_owned())?))
    }

    fn read_at_most(&self, limit: u64) -> Result<Cow<'a, [u8]>, Diagnostic> {
        let too_large = || {
            let message = format!("this file is larger than the limit of {} MiB", limit >> 20);
            Diagnostic::error("limit-exceeded", message).at(self)
        };
        match self.blob {
            Blob::Memory(bytes) if bytes.len() as u64 > limit => Err(too_large()),
            Blob::Memory(bytes) => Ok(Cow::Borrowed(bytes)),
            Blob::Disk(path) => match read_file(path, limit) {
                Ok(bytes) => bytes.map(Cow::Owned).ok_or_else(too_large),
                Err(error) => Err(io_error("read", path, &error)),
            },
            Blob::Deflated { size, .. } if size > limit => Err(too_large()),
            Blob::Deflated { stream, size, crc } => {
                inflate(stream, size as usize, crc).map(Cow::Owned).ok_or_else(|| {
                    Diagnostic::error("bad-archive", "this entry of the archive is damaged")
                        .at(self)
                        .help("download or build the archive again")
                })
            }
        }
    }
}

impl From<&InputFile<'_>> for Location {
    fn from(file: &InputFile) -> Self {
        Self::new(file.name, Extent::WholeFile)
    }
}

/// `None` if the file is over `limit`. A pipe or a device has no size to ask for, so it is cut off.
fn read_file(path: &Path, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    let size = file.metadata().as_ref().map_or(0, fs::Metadata::len);
    if size > limit {
        return Ok(None);
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    file.take(limit + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

fn inflate(stream: &[u8], size: usize, crc: u32) -> Option<Vec<u8>> {
    /// No deflate stream unpacks to more than this many times its size.
    const BEST_RATIO: usize = 1032;
    thread_local! {
        static INFLATER: RefCell<libdeflater::Decompressor> = RefCell::default();
    }
    if size > stream.len().saturating_mul(BEST_RATIO) {
        return None;
    }
    let mut bytes = vec![0; size];
    let written = INFLATER.with_borrow_mut(|inflater| inflater.deflate_decompress(stream, &mut bytes)).ok()?;
    (written == size && crc32fast::hash(&bytes) == crc).then_some(bytes)
}

/// The error for a file that the system would not let us `verb`.
pub(crate) fn io_error(verb: &str, path: &Path, error: &io::Error) -> Diagnostic {
    let reason = error.to_string();
    let reason = reason.split(" (os error").next().unwrap_or_default();
    Diagnostic::error("io", format!("cannot {verb} `{}`: {reason}", path.display()))
}
