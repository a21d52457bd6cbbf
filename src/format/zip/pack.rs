//! Reads, checksums and deflates the entries of a new archive, on all cores.

use std::borrow::Cow;

use rayon::prelude::*;

use super::deflate::{self, LARGE, Level};
use super::layout::{self, Packed, Piece};
use super::spool::Spool;
use crate::diagnostic::Diagnostic;
use crate::source::{Archived, Blob, InputFile, PendingFile, Region};

/// A file to put in an archive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct NewEntry<'a> {
    pub(crate) path: &'a str,
    pub(crate) file: InputFile<'a>,
    pub(crate) storage: Storage,
}

impl<'a> NewEntry<'a> {
    fn packed(&self, pieces: Vec<Piece<'a>>, deflated: bool, size: u64, crc: u32) -> Packed<'a> {
        let alignment = match self.storage {
            Storage::Aligned(alignment) => alignment,
            Storage::Deflated if deflated => 1,
            Storage::Deflated => 4,
        };
        Packed { path: self.path, alignment, pieces, deflated, size, crc }
    }
}

/// How an archive holds a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Storage {
    /// Compressed, or as `Aligned(4)` if that saves too little.
    Deflated,
    /// Stored as it is, at an offset that is a multiple of this.
    Aligned(u16),
}

/// Turns files into entries. It holds what it has packed, so a [`Layout`](super::Layout) borrows from it.
pub(crate) struct Packer<'a> {
    pub(crate) level: Level,
    spool: Spool<'a>,
}

impl<'a> Packer<'a> {
    pub(crate) fn new(out: &'a PendingFile, level: Level) -> Self {
        Self { level, spool: Spool::new(out) }
    }

    pub(crate) fn pack<'p>(&'p self, entries: &[NewEntry<'p>]) -> Result<Vec<Packed<'p>>, Diagnostic> {
        self.pack_with(entries, |_| Ok(())).map(|(packed, _)| packed)
    }

    /// Also gives what `inspect` makes of each file, which it sees while the contents are at hand.
    pub(crate) fn pack_with<'p, T: Send>(
        &'p self,
        entries: &[NewEntry<'p>],
        inspect: impl Fn(&InputFile) -> Result<T, Diagnostic> + Sync,
    ) -> Result<(Vec<Packed<'p>>, Vec<T>), Diagnostic> {
        // Entries differ in size a thousandfold, so short runs of them keep every core busy to the end.
        let results: Vec<_> = entries.par_iter().with_max_len(16).map(|entry| self.pack_one(entry, &inspect)).collect();
        results.into_iter().collect()
    }

    fn pack_one<'p, T: Send>(
        &'p self,
        entry: &NewEntry<'p>,
        inspect: &(impl Fn(&InputFile) -> Result<T, Diagnostic> + Sync),
    ) -> Result<(Packed<'p>, T), Diagnostic> {
        let file = &entry.file;
        if let Some(Archived { bytes, deflated, size, crc }) = file.blob.archived()
            && deflated == (entry.storage == Storage::Deflated)
        {
            return Ok((entry.packed(vec![Piece::Region(bytes)], deflated, size, crc), inspect(file)?));
        }
        let size = file.size()?;
        if size >= u32::MAX.into() {
            return Err(layout::too_large().at(file));
        }
        if size > LARGE {
            let (packed, finding) = rayon::join(|| self.pack_large(entry), || inspect(file));
            return Ok((packed?, finding?));
        }
        let contents = file.read()?;
        let finding = inspect(&InputFile { name: file.name, blob: Blob::Memory(&contents) })?;
        Ok((self.pack_small(entry, contents)?, finding))
    }

    fn pack_small<'p>(&'p self, entry: &NewEntry<'p>, contents: Cow<'p, [u8]>) -> Result<Packed<'p>, Diagnostic> {
        let size = contents.len() as u64;
        let crc = crc32fast::hash(&contents);
        let stream = if entry.storage == Storage::Deflated { deflate::whole(&contents, self.level) } else { None };
        let deflated = stream.is_some();
        Ok(entry.packed(vec![self.spool.keep(stream.map_or(contents, Cow::Owned))?], deflated, size, crc))
    }

    fn pack_large<'p>(&'p self, entry: &NewEntry<'p>) -> Result<Packed<'p>, Diagnostic> {
        let opened;
        let (contents, stored) = match entry.file.blob {
            // A handle for each large file could run out, so it is opened again when it is copied.
            Blob::Disk(file) => {
                opened = file.open()?;
                let contents = opened.whole()?;
                (contents, Piece::Disk { path: file.path, len: contents.len() })
            }
            _ => self.unpacked(&entry.file).map(|contents| (contents, Piece::Region(contents)))?,
        };
        let blocks = match entry.storage {
            Storage::Deflated => deflate::in_blocks(contents, self.level, |block| self.spool.keep(Cow::Owned(block)))?,
            Storage::Aligned(_) => None,
        };
        let deflated = blocks.is_some();
        let crc = deflate::crc_in_blocks(contents)?;
        Ok(entry.packed(blocks.unwrap_or_else(|| vec![stored]), deflated, contents.len(), crc))
    }

    /// The contents of a large file that is in memory or in an archive.
    fn unpacked<'p>(&'p self, file: &InputFile<'p>) -> Result<Region<'p>, Diagnostic> {
        match file.blob {
            Blob::Memory(bytes) => Ok(Region::Memory(bytes)),
            Blob::Archived(&Archived { bytes, deflated: false, .. }) => Ok(bytes),
            _ => {
                let len = file.size()?;
                let (scratch, start) = self.spool.reserve(len)?;
                let mut end = start;
                file.stream(|bytes| {
                    scratch.write_at(end, bytes)?;
                    end += bytes.len() as u64;
                    Ok(())
                })?;
                Ok(Region::File { file: scratch, start, len })
            }
        }
    }
}
