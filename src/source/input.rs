//! Files to be read, wherever they are.

use std::borrow::Cow;
use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::io::{self, Read};
use std::path::Path;

use super::{Arena, DiskFile, Region, Source, decode, limits};
use crate::diagnostic::{Code, Diagnostic, Extent, Location};

/// Bytes that may not have been fetched yet, so that a large file can be streamed and a deflated
/// one copied as it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Blob<'a> {
    Memory(&'a [u8]),
    Disk(DiskFile<'a>),
    /// Text that has been decoded already.
    Text(&'a Source),
    /// An archive's entry: a raw deflate stream, with the size and CRC-32 of what it unpacks to.
    Deflated {
        stream: &'a [u8],
        size: u64,
        crc: u32,
    },
    /// An entry of an archive that is too large to hold in memory.
    Archived(&'a Archived<'a>),
}

/// An entry as its archive holds it, with the size and CRC-32 of what it unpacks to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Archived<'a> {
    pub(crate) bytes: Region<'a>,
    pub(crate) deflated: bool,
    pub(crate) size: u64,
    pub(crate) crc: u32,
}

impl<'a> Archived<'a> {
    pub(crate) fn into_blob(self, arena: &'a Arena) -> Blob<'a> {
        match self {
            Self { bytes: Region::Memory(stream), deflated: true, size, crc } => Blob::Deflated { stream, size, crc },
            Self { bytes: Region::Memory(bytes), .. } => Blob::Memory(bytes),
            _ => Blob::Archived(arena.alloc(self)),
        }
    }
}

impl<'a> Blob<'a> {
    /// The bytes as an archive would hold them, if they come from one or are deflated already.
    pub(crate) fn archived(self) -> Option<Archived<'a>> {
        match self {
            Self::Memory(_) | Self::Disk(_) | Self::Text(_) => None,
            Self::Deflated { stream, size, crc } => {
                Some(Archived { bytes: Region::Memory(stream), deflated: true, size, crc })
            }
            Self::Archived(entry) => Some(*entry),
        }
    }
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
                Self { name, blob: Blob::Disk(arena.disk_file(Path::new(name))) }
            }
            None => {
                Self { name: arena.str(&path.to_string_lossy()), blob: Blob::Disk(arena.disk_file(arena.path(path))) }
            }
        }
    }

    /// The number of bytes in the contents, found without reading them.
    pub(crate) fn size(&self) -> Result<u64, Diagnostic> {
        match self.blob {
            Blob::Memory(bytes) => Ok(bytes.len() as u64),
            Blob::Text(source) => Ok(source.text().len() as u64),
            Blob::Disk(file) => file.size(),
            Blob::Deflated { size, .. } | Blob::Archived(&Archived { size, .. }) => Ok(size),
        }
    }

    /// The whole file, refused if it is over [`limits::FILE_SIZE`].
    pub(crate) fn read(&self) -> Result<Cow<'a, [u8]>, Diagnostic> {
        self.read_at_most(limits::FILE_SIZE)
    }

    /// The file's text, from whichever encoding it is in.
    pub(crate) fn read_text(&self, arena: &'a Arena) -> Result<&'a Source, Diagnostic> {
        if let Blob::Text(source) = self.blob {
            return Ok(source);
        }
        let bytes = self.read_at_most(limits::TEXT_FILE_SIZE)?;
        Ok(arena.source(self.name, decode(self.name, &bytes)?))
    }

    pub(crate) fn read_at_most(&self, limit: u64) -> Result<Cow<'a, [u8]>, Diagnostic> {
        let too_large = || self.too_large(limit);
        match self.blob {
            Blob::Memory(bytes) if bytes.len() as u64 > limit => Err(too_large()),
            Blob::Memory(bytes) => Ok(Cow::Borrowed(bytes)),
            Blob::Text(source) => Ok(Cow::Borrowed(source.text().as_bytes())),
            Blob::Disk(file) => file.read(limit)?.map(Cow::Owned).ok_or_else(too_large),
            Blob::Deflated { size, .. } | Blob::Archived(&Archived { size, .. }) if size > limit => Err(too_large()),
            Blob::Deflated { stream, size, crc } => self.inflate(stream, size, crc),
            Blob::Archived(&Archived { bytes, deflated: true, size, crc }) => self.inflate(&bytes.load()?, size, crc),
            Blob::Archived(stored) => stored.bytes.load(),
        }
    }

    fn inflate(&self, stream: &[u8], size: u64, crc: u32) -> Result<Cow<'a, [u8]>, Diagnostic> {
        inflate(stream, size as usize, crc).map(Cow::Owned).ok_or_else(|| self.damaged())
    }

    /// Hands over the contents piece by piece, in little memory however large they are.
    pub(crate) fn stream(&self, mut take: impl FnMut(&[u8]) -> Result<(), Diagnostic>) -> Result<(), Diagnostic> {
        /// Up to here, unpacking in one go is worth the memory: libdeflate is twice as fast.
        const SMALL: u64 = 4 << 20;
        match (self.blob, self.blob.archived()) {
            (Blob::Disk(file), _) => drain(file.stream()?, take, |error| io_error("read", file.path, &error)),
            (_, Some(Archived { bytes, deflated: true, size, crc })) if size.max(bytes.len()) > SMALL => {
                let mut contents = flate2::CrcReader::new(flate2::read::DeflateDecoder::new(bytes)).take(size + 1);
                drain(&mut contents, take, |_| self.damaged())?;
                let intact = contents.limit() == 1 && contents.get_ref().crc().sum() == crc;
                if intact { Ok(()) } else { Err(self.damaged()) }
            }
            (_, Some(Archived { bytes, size, .. })) if size > SMALL => {
                drain(bytes, take, |error| Diagnostic::error(Code::Io, error.to_string()))
            }
            (Blob::Memory(bytes), _) => take(bytes),
            _ => take(&self.read()?),
        }
    }

    pub(crate) fn too_large(&self, limit: u64) -> Diagnostic {
        let message = format!("this file is larger than the limit of {} MiB", limit >> 20);
        Diagnostic::error(Code::LimitExceeded, message).at(self)
    }

    fn damaged(&self) -> Diagnostic {
        Diagnostic::error(Code::BadArchive, "this entry of the archive is damaged")
            .at(self)
            .help("download or build the archive again")
    }
}

fn drain(
    mut reader: impl Read,
    mut take: impl FnMut(&[u8]) -> Result<(), Diagnostic>,
    failed: impl Fn(io::Error) -> Diagnostic,
) -> Result<(), Diagnostic> {
    let mut buffer = vec![0; 128 << 10];
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(count) => take(&buffer[..count])?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(failed(error)),
        }
    }
}

/// In a step's key. A file on the disk counts by its name, since the step's reads of it are recorded; any other counts by
/// its contents, or by the checksum that its archive has of them.
impl Hash for InputFile<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
        match self.blob {
            Blob::Disk(_) => {}
            Blob::Memory(bytes) => bytes.hash(state),
            Blob::Text(source) => source.text().hash(state),
            Blob::Deflated { size, crc, .. } | Blob::Archived(&Archived { size, crc, .. }) => (size, crc).hash(state),
        }
    }
}

impl From<&InputFile<'_>> for Location {
    fn from(file: &InputFile) -> Self {
        Self::new(file.name, Extent::WholeFile)
    }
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
    Diagnostic::error(Code::Io, format!("cannot {verb} `{}`: {reason}", path.display()))
}
