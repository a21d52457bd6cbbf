//! The frame around every file that the store writes itself: a header, the contents, and their checksum.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use crate::source::{Arena, PendingFile};

/// The number changes with this frame, and with how entries use it.
const HEADER: &[u8] = b"apkiln store 1\n";

/// A file that is known to be whole.
pub(super) struct Record {
    file: Vec<u8>,
    pub(super) checksum: Checksum,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Checksum(u64);

impl Record {
    pub(super) fn read(path: &Path) -> Option<Self> {
        let file = fs::read(path).ok()?;
        let (contents, checksum) = file.strip_prefix(HEADER)?.split_last_chunk()?;
        let checksum = Checksum(u64::from_le_bytes(*checksum));
        (Checksum(xxh3_64(contents)) == checksum).then_some(Self { file, checksum })
    }

    pub(super) fn contents(&self) -> &[u8] {
        unframed(&self.file)
    }

    /// The value that was written, which may borrow from `arena`.
    pub(super) fn decode<'a, T: Deserialize<'a>>(self, arena: &'a Arena) -> Option<T> {
        postcard::from_bytes(unframed(arena.bytes(self.file))).ok()
    }

    /// Writes a new file, in a folder that nothing else looks at yet.
    pub(super) fn create(path: &Path, value: &impl Serialize) -> io::Result<Checksum> {
        write(&mut File::create(path)?, value)
    }

    /// Puts a file in the place of another, in one step. A failure costs only time, and is not reported.
    pub(super) fn replace(path: &Path, value: &impl Serialize) {
        let Ok(mut pending) = PendingFile::create(path) else { return };
        if write(pending.file(), value).is_ok() {
            // A file that replaces another is flushed to the disk, which this does not deserve.
            let _ = fs::remove_file(path);
            let _ = pending.commit();
        }
    }
}

fn unframed(file: &[u8]) -> &[u8] {
    &file[HEADER.len()..file.len() - size_of::<Checksum>()]
}

fn write(file: &mut File, value: &impl Serialize) -> io::Result<Checksum> {
    file.write_all(HEADER)?;
    let summing = BufWriter::with_capacity(64 << 10, Summing { file, sum: Xxh3Default::new() });
    let written = postcard::to_io(value, summing).map_err(io::Error::other)?;
    let Summing { file, sum } = written.into_inner().map_err(io::IntoInnerError::into_error)?;
    file.write_all(&sum.digest().to_le_bytes())?;
    Ok(Checksum(sum.digest()))
}

struct Summing<'f> {
    file: &'f mut File,
    sum: Xxh3Default,
}

impl Write for Summing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).inspect(|count| self.sum.update(&bytes[..*count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Bytes in a result. They are written in one piece, and read back without a copy.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bytes<'a>(pub(crate) &'a [u8]);

impl Serialize for Bytes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.0)
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Bytes<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Deserialize::deserialize(deserializer).map(Self)
    }
}
