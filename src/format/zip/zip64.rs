//! Lists a Zip64 archive. No APK is one, but a large jar or a library from an eager tool can be.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use zip::{CompressionMethod, ZipArchive};

use super::directory::{damaged, unsupported};
use crate::diagnostic::Diagnostic;
use crate::source::{Archived, Arena, Region};

/// Each entry's path and contents, in the directory's order.
pub(super) fn list<'a>(
    name: &str,
    bytes: Region<'a>,
    arena: &'a Arena,
) -> Result<Vec<(&'a [u8], Archived<'a>)>, Diagnostic> {
    let fault = |error: zip::result::ZipError| damaged(name, &error.to_string());
    let mut archive = ZipArchive::new(BufReader::new(Cursor { bytes, position: 0 })).map_err(fault)?;
    let count = archive.len();
    let entry = |index| {
        let entry = archive.by_index_raw(index).map_err(fault)?;
        let deflated = entry.compression() == CompressionMethod::Deflated;
        if entry.encrypted() || !(deflated || entry.compression() == CompressionMethod::Stored) {
            return Err(unsupported(name, &String::from_utf8_lossy(entry.name_raw())));
        }
        let data = entry.data_start().and_then(|start| bytes.get(start, entry.compressed_size()));
        let data = data.filter(|data| deflated || data.len() == entry.size());
        let bytes = data.ok_or_else(|| damaged(name, "an entry is cut short"))?;
        Ok((arena.slice(entry.name_raw()), Archived { bytes, deflated, size: entry.size(), crc: entry.crc32() }))
    };
    (0..count).map(entry).collect()
}

struct Cursor<'a> {
    bytes: Region<'a>,
    position: u64,
}

impl Read for Cursor<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.clip(self.position, u64::MAX).read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Cursor<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(step) => self.bytes.len().checked_add_signed(step),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
