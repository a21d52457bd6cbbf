//! The frame around every cache: a header with the version, the contents, and their checksum.

use std::fs;
use std::io::{BufWriter, Write};
use std::path::Path;

use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use super::{Arena, PendingFile, remove_abandoned};

/// The number changes with the layout of any cache.
const HEADER: &[u8] = concat!("apkiln cache 2 ", env!("CARGO_PKG_VERSION"), "\n").as_bytes();

/// A cache's file, known to be whole. The default is empty.
#[derive(Default)]
pub(crate) struct CacheFile(Vec<u8>);

impl CacheFile {
    /// A file that is missing, damaged or from another version counts as empty.
    pub(crate) fn read(path: &Path) -> Self {
        let file = fs::read(path).unwrap_or_default();
        let is_whole = split(&file).is_some_and(|(contents, checksum)| xxh3_64(contents) == checksum);
        Self(if is_whole { file } else { Vec::new() })
    }

    pub(crate) fn contents(&self) -> &[u8] {
        split(&self.0).map_or(&[], |(contents, _)| contents)
    }

    pub(crate) fn into_contents(self, arena: &Arena) -> &[u8] {
        split(arena.bytes(self.0)).map_or(&[], |(contents, _)| contents)
    }

    /// Writes `parts`, one after another. A failure costs only time, and is not reported.
    pub(crate) fn write<'p>(path: &Path, parts: impl IntoIterator<Item = &'p [u8]>) {
        path.parent().into_iter().for_each(remove_abandoned);
        let Ok(mut pending) = PendingFile::create(path) else { return };
        let (mut out, mut hasher) = (BufWriter::with_capacity(64 << 10, pending.file()), Xxh3Default::new());
        let written = out.write_all(HEADER).and_then(|()| {
            parts.into_iter().inspect(|part| hasher.update(part)).try_for_each(|part| out.write_all(part))?;
            out.write_all(&hasher.digest().to_le_bytes())?;
            out.flush()
        });
        drop(out);
        // A file that replaces another is flushed to the disk, which a cache does not deserve.
        let _ = fs::remove_file(path);
        if written.is_ok() {
            let _ = pending.commit();
        }
    }
}

fn split(file: &[u8]) -> Option<(&[u8], u64)> {
    let (contents, checksum) = file.strip_prefix(HEADER)?.split_last_chunk()?;
    Some((contents, u64::from_le_bytes(*checksum)))
}
