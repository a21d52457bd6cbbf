//! Reads, checksums and deflates the entries of a new archive, on all cores.

use std::borrow::Cow;
use std::path::Path;

use rayon::prelude::*;

use super::deflate::{self, LARGE, Level};
use super::layout::{self, Layout, Packed, Piece};
use super::spool::Spool;
use crate::diagnostic::Diagnostic;
use crate::source::{Archived, Blob, InputFile, OpenFile, PendingFile, Region};

/// A file to put in an archive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct NewEntry<'a> {
    pub(crate) path: &'a str,
    pub(crate) file: InputFile<'a>,
    pub(crate) storage: Storage,
}

/// How an archive holds a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    /// Compressed, or as `Aligned(4)` if that saves too little.
    Deflated,
    /// Stored as it is, at an offset that is a multiple of this.
    Aligned(u16),
}

/// Turns files into entries. It holds what it has packed, so a [`Layout`] borrows from it.
pub(crate) struct Packer<'a> {
    destination: &'a Path,
    level: Level,
    spool: Spool<'a>,
}

impl<'a> Packer<'a> {
    pub(crate) fn new(out: &'a PendingFile, level: Level) -> Self {
        Self { destination: out.destination(), level, spool: Spool::new(out) }
    }

    /// Packs `entries` and places them in order. `inspect` sees each file while its contents are at hand.
    pub(crate) fn lay_out<'p, T: Send>(
        &'p self,
        entries: &[NewEntry<'p>],
        inspect: impl Fn(&InputFile) -> Result<T, Diagnostic> + Sync,
    ) -> Result<(Layout<'p>, Vec<T>), Diagnostic> {
        let mut layout = Layout::new(self.destination);
        layout.require_room_for(entries.len())?;
        // Entries differ in size a thousandfold, so short runs of them keep every core busy to the end.
        let packed: Vec<_> = entries.par_iter().with_max_len(16).map(|entry| self.pack(entry, &inspect)).collect();
        let mut findings = Vec::with_capacity(entries.len());
        for (entry, packed) in entries.iter().zip(packed) {
            let (packed, finding) = packed?;
            layout.add(entry.path, packed, entry.storage)?;
            findings.push(finding);
        }
        Ok((layout, findings))
    }

    /// Packs one more entry at the end of `layout`.
    pub(crate) fn append<'p>(&'p self, layout: &mut Layout<'p>, entry: &NewEntry<'p>) -> Result<(), Diagnostic> {
        let (packed, ()) = self.pack(entry, &|_| Ok(()))?;
        layout.add(entry.path, packed, entry.storage)
    }

    fn pack<'p, T: Send>(
        &'p self,
        &NewEntry { file, storage, .. }: &NewEntry<'p>,
        inspect: &(impl Fn(&InputFile) -> Result<T, Diagnostic> + Sync),
    ) -> Result<(Packed<'p>, T), Diagnostic> {
        let compress = storage == Storage::Deflated;
        if let Some(Archived { bytes, deflated, size, crc }) = file.blob.archived()
            && deflated == compress
        {
            return Ok((Packed { pieces: vec![Piece::Region(bytes)], deflated, size, crc }, inspect(&file)?));
        }
        let size = file.size()?;
        if size >= u32::MAX.into() {
            return Err(layout::too_large().at(&file));
        }
        if size > LARGE {
            let (packed, finding) = rayon::join(|| self.pack_large(&file, compress), || inspect(&file));
            return Ok((packed?, finding?));
        }
        let contents = file.read()?;
        let finding = inspect(&InputFile { name: file.name, blob: Blob::Memory(&contents) })?;
        Ok((self.pack_small(contents, compress)?, finding))
    }

    fn pack_small<'p>(&'p self, contents: Cow<'p, [u8]>, compress: bool) -> Result<Packed<'p>, Diagnostic> {
        let (size, crc) = (contents.len() as u64, crc32fast::hash(&contents));
        let stream = if compress { deflate::whole(&contents, self.level) } else { None };
        let deflated = stream.is_some();
        Ok(Packed { pieces: vec![self.spool.keep(stream.map_or(contents, Cow::Owned))?], deflated, size, crc })
    }

    fn pack_large<'p>(&'p self, file: &InputFile<'p>, compress: bool) -> Result<Packed<'p>, Diagnostic> {
        let opened;
        let (contents, stored) = match file.blob {
            // A handle for each large file could run out, so it is opened again when it is copied.
            Blob::Disk(path) => {
                opened = OpenFile::open(path)?;
                let contents = opened.whole()?;
                (contents, Piece::Disk { path, len: contents.len() })
            }
            _ => self.unpacked(file).map(|contents| (contents, Piece::Region(contents)))?,
        };
        let keep = |block| self.spool.keep(Cow::Owned(block));
        let blocks = if compress { deflate::in_blocks(contents, self.level, keep)? } else { None };
        let (size, crc) = (contents.len(), deflate::crc_in_blocks(contents)?);
        Ok(Packed { deflated: blocks.is_some(), pieces: blocks.unwrap_or_else(|| vec![stored]), size, crc })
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
