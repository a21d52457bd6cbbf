//! An archive in which every byte has its place, though none has been written yet.
//!
//! Any stretch of it can be put together alone, so all cores can write it, and digest it as they do.

use std::path::Path;

use rayon::prelude::*;

use super::Member;
use super::records::{CentralRecord, DEFLATED, End, Header, LocalHeader, STORED};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{OpenFile, Region};

/// Some of an entry's bytes.
pub(super) enum Piece<'a> {
    Owned(Vec<u8>),
    Region(Region<'a>),
    /// The first `len` bytes of a file.
    Disk {
        path: &'a Path,
        len: u64,
    },
    /// A part of [`Layout::headers`].
    Header {
        start: usize,
        len: usize,
    },
}

impl Piece<'_> {
    fn len(&self) -> u64 {
        match self {
            Self::Owned(bytes) => bytes.len() as u64,
            Self::Region(region) => region.len(),
            Self::Disk { len, .. } => *len,
            Self::Header { len, .. } => *len as u64,
        }
    }
}

/// An entry that lacks only its place: its data, with the size and CRC-32 of what it unpacks to.
pub(crate) struct Packed<'a> {
    pub(super) path: &'a str,
    pub(super) alignment: u16,
    pub(super) pieces: Vec<Piece<'a>>,
    pub(super) deflated: bool,
    pub(super) size: u64,
    pub(super) crc: u32,
}

/// The entries of an archive that is being made, and its central directory.
pub(crate) struct Layout<'a> {
    destination: &'a Path,
    /// What stands before the directory, each piece with its offset.
    pieces: Vec<(u64, Piece<'a>)>,
    len: u64,
    /// The local headers, back to back.
    headers: Vec<u8>,
    directory: Vec<u8>,
    entries: u16,
    /// Under 64 KiB.
    comment: Vec<u8>,
}

impl<'a> Layout<'a> {
    /// Bytes written at a time. It is also the unit that APK signatures digest.
    pub(crate) const CHUNK: u64 = 1 << 20;

    pub(crate) fn new(destination: &'a Path) -> Self {
        Self {
            destination,
            pieces: Vec::new(),
            len: 0,
            headers: Vec::new(),
            directory: Vec::new(),
            entries: 0,
            comment: Vec::new(),
        }
    }

    /// Appends entries, in their order.
    pub(crate) fn extend(&mut self, entries: impl IntoIterator<Item = Packed<'a>>) -> Result<(), Diagnostic> {
        entries.into_iter().try_for_each(|packed| self.add(packed))
    }

    fn add(&mut self, packed: Packed<'a>) -> Result<(), Diagnostic> {
        let path = packed.path;
        if path.len() > u16::MAX.into() {
            let message = format!("the path `{path:.60}…` is longer than the limit of 65,535 bytes");
            return Err(Diagnostic::error(Code::LimitExceeded, message).at(self.destination));
        }
        let header = Header {
            version_needed: if packed.deflated { 20 } else { 10 },
            flags: if path.is_ascii() { 0 } else { Header::UTF8_NAME },
            method: if packed.deflated { DEFLATED } else { STORED },
            modified: Header::FIXED_TIME,
            crc: packed.crc,
            compressed_size: self.narrow(packed.pieces.iter().map(Piece::len).sum())?,
            size: self.narrow(packed.size)?,
        };
        let record = CentralRecord {
            version_made_by: 20,
            header,
            internal_attributes: 0,
            external_attributes: 0,
            local_header_offset: 0,
            name: path.as_bytes(),
            extra: &[],
            comment: &[],
        };
        self.place(record, packed.alignment.into(), packed.pieces)
    }

    /// Appends an entry of another archive, with its data, time and attributes as they are.
    pub(crate) fn copy(&mut self, member: &Member<'a>, alignment: u32) -> Result<(), Diagnostic> {
        let mut record = member.record;
        record.header.flags &= !Header::DATA_DESCRIPTOR;
        self.place(record, alignment, [Piece::Region(member.data)])
    }

    /// Gives the archive the comment of another.
    pub(crate) fn copy_comment(&mut self, end: &End) {
        self.comment = end.comment.to_vec();
    }

    /// Appends zeros to the entries until they fill whole pages.
    pub(crate) fn pad_entries(&mut self, page: usize) {
        self.push(Piece::Owned(vec![0; (self.len.next_multiple_of(page as u64) - self.len) as usize]));
    }

    /// Appends zeros to the comment until the directory and the end record fill whole pages, if it has the room.
    pub(crate) fn pad_comment(&mut self, page: usize) {
        let fixed = self.directory.len() + End::SIZE;
        if let Ok(len) = u16::try_from((fixed + self.comment.len()).next_multiple_of(page) - fixed) {
            self.comment.resize(len.into(), 0);
        }
    }

    /// Appends a local header, with an extra field of zeros that brings `data` to a multiple of `alignment`, which is
    /// at most 64 KiB.
    fn place(
        &mut self,
        record: CentralRecord,
        alignment: u32,
        data: impl IntoIterator<Item = Piece<'a>>,
    ) -> Result<(), Diagnostic> {
        self.entries = self.entries.checked_add(1).ok_or_else(|| {
            Diagnostic::error(Code::LimitExceeded, "this archive needs more than the 65,535 entries that one can hold")
                .at(self.destination)
                .help("gather small assets into packs")
        })?;
        CentralRecord { local_header_offset: self.narrow(self.len)?, ..record }.write(&mut self.directory);

        let unpadded = self.len + (LocalHeader::SIZE + record.name.len()) as u64;
        let padding = (unpadded.next_multiple_of(alignment.max(1).into()) - unpadded) as u16;
        let start = self.headers.len();
        let local = LocalHeader { header: record.header, name_len: record.name.len() as u16, extra_len: padding };
        local.write(&mut self.headers);
        self.headers.extend_from_slice(record.name);
        self.headers.resize(self.headers.len() + usize::from(padding), 0);
        self.push(Piece::Header { start, len: self.headers.len() - start });
        data.into_iter().for_each(|piece| self.push(piece));
        Ok(())
    }

    fn push(&mut self, piece: Piece<'a>) {
        let offset = self.len;
        self.len += piece.len();
        self.pieces.push((offset, piece));
    }

    /// Fits a size or an offset into its field. All ones would announce Zip64, which Android does not read.
    fn narrow(&self, value: u64) -> Result<u32, Diagnostic> {
        u32::try_from(value).ok().filter(|value| *value != u32::MAX).ok_or_else(|| too_large().at(self.destination))
    }

    /// Bytes before the directory.
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    pub(crate) fn directory(&self) -> &[u8] {
        &self.directory
    }

    /// The end record, for a directory that starts `gap` bytes after the entries.
    pub(crate) fn end(&self, gap: u64) -> Result<End<'_>, Diagnostic> {
        let size = self.directory.len() as u64;
        self.narrow(self.len + gap + size + (End::SIZE + self.comment.len()) as u64)?;
        Ok(End::new(self.entries, size as u32, (self.len + gap) as u32, &self.comment))
    }

    /// Writes the whole archive.
    pub(crate) fn write(&self, out: &OpenFile) -> Result<(), Diagnostic> {
        let tail = [self.directory.as_slice(), &self.end(0)?.to_bytes()].concat();
        self.write_entries(out, |_| ())?;
        out.write_at(self.len, &tail)
    }

    /// Writes all that stands before the directory, and gives what `inspect` makes of each [`Self::CHUNK`].
    pub(crate) fn write_entries<T: Send>(
        &self,
        out: &OpenFile,
        inspect: impl Fn(&[u8]) -> T + Sync,
    ) -> Result<Vec<T>, Diagnostic> {
        let write_chunk = |buffer: &mut Vec<u8>, offset: u64| {
            buffer.resize(Self::CHUNK.min(self.len - offset) as usize, 0);
            self.fill(offset, buffer)?;
            out.write_at(offset, buffer)?;
            Ok((offset, inspect(buffer)))
        };
        /// More than a signing block usually takes.
        const SPARE: u64 = 16 << 10;
        out.reserve(self.len + self.directory.len() as u64 + SPARE);
        // The bridge hands out chunks in order, so the file grows from its start and never has large holes.
        let offsets = (0..self.len).step_by(Self::CHUNK as usize).par_bridge();
        let mut findings = offsets.map_init(Vec::new, write_chunk).collect::<Result<Vec<_>, Diagnostic>>()?;
        findings.sort_unstable_by_key(|(offset, _)| *offset);
        Ok(findings.into_iter().map(|(_, finding)| finding).collect())
    }

    /// Puts together the bytes from `offset` on.
    fn fill(&self, offset: u64, mut buffer: &mut [u8]) -> Result<(), Diagnostic> {
        let first = self.pieces.partition_point(|(start, piece)| start + piece.len() <= offset);
        for (start, piece) in &self.pieces[first..] {
            if buffer.is_empty() {
                break;
            }
            let skip = offset.saturating_sub(*start);
            let (part, rest) = buffer.split_at_mut((piece.len() - skip).min(buffer.len() as u64) as usize);
            match piece {
                Piece::Owned(bytes) => Region::Memory(bytes).read_at(skip, part),
                Piece::Region(region) => region.read_at(skip, part),
                Piece::Disk { path, .. } => OpenFile::open(path)?.read_at(skip, part),
                Piece::Header { start, .. } => Region::Memory(&self.headers[*start..]).read_at(skip, part),
            }?;
            buffer = rest;
        }
        Ok(())
    }
}

pub(super) fn too_large() -> Diagnostic {
    Diagnostic::error(Code::LimitExceeded, "an archive that Android can read, and each file in it, must be under 4 GiB")
        .help("deliver large assets apart from the app")
}
