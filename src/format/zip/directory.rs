//! An archive's records as they stand, with offsets, folders and duplicates.
//!
//! Signatures cover these records byte for byte, and the `zip` crate does not show them. So this reads the plain format
//! that Android installs, as strictly as Android does, and leaves Zip64 to the crate.

use super::deflate::{self, Level};
use super::records::{CentralRecord, End, Header, LocalHeader, OTHER_METHODS, STORED};
use crate::diagnostic::{Code, Diagnostic, Extent, Location};
use crate::source::{Archived, Arena, Blob, InputFile, Region, limits};

/// An archive up to this size is read in one go, which is quicker than a read for each entry.
const SMALL_ARCHIVE: u64 = 4 << 20;

/// The central directory of an archive.
pub(crate) struct Directory<'a> {
    /// What diagnostics call the archive.
    pub(crate) name: &'a str,
    /// The whole archive.
    pub(crate) bytes: Region<'a>,
    /// The records of the directory, unparsed.
    pub(crate) records: &'a [u8],
    pub(crate) end: End<'a>,
    pub(crate) members: Vec<Member<'a>>,
}

/// An entry of an archive, be it a file or a folder.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Member<'a> {
    pub(super) record: CentralRecord<'a>,
    pub(super) local: LocalHeader,
    pub(super) data: Region<'a>,
}

/// Why [`Directory::parse`] gave up.
pub(super) enum Unreadable {
    Zip64,
    Fault(Diagnostic),
}

impl From<Diagnostic> for Unreadable {
    fn from(error: Diagnostic) -> Self {
        Self::Fault(error)
    }
}

impl<'a> Directory<'a> {
    /// Reads an archive of the kind that Android installs.
    pub(crate) fn read(file: &InputFile<'a>, arena: &'a Arena) -> Result<Self, Diagnostic> {
        Self::parse(file.name, contents(file, arena)?, arena).map_err(|failure| match failure {
            Unreadable::Fault(error) => error,
            Unreadable::Zip64 => Diagnostic::error(Code::BadArchive, "this is a Zip64 archive, which no APK may be")
                .at(file)
                .help("keep it under 4 GiB and 65,536 entries, and make it without Zip64"),
        })
    }

    pub(super) fn parse(name: &'a str, bytes: Region<'a>, arena: &'a Arena) -> Result<Self, Unreadable> {
        let end = find_end(name, bytes, arena)?;
        let before_end = bytes.clip(0, bytes.len() - (End::SIZE + end.comment.len()) as u64);
        let start = u64::from(end.directory_offset);
        let size = u64::from(end.directory_size);
        if start + size != before_end.len() && has_zip64_locator(before_end)? {
            return Err(Unreadable::Zip64);
        }
        let records = before_end.get(start, size).ok_or_else(|| damaged(name, "its directory is out of bounds"))?;
        if size > limits::FILE_SIZE {
            return Err(damaged(name, "its directory is far too large").into());
        }
        let records = arena.bytes(records.load()?);

        let mut rest = records;
        let mut members = Vec::with_capacity(end.entries.into());
        // Old tools let the count wrap round, so the directory's size says where it ends.
        while !rest.is_empty() {
            let Some(record) = CentralRecord::read(&mut rest) else {
                return Err(damaged(name, "its directory is not where its last record says").into());
            };
            if record.needs_zip64() {
                return Err(Unreadable::Zip64);
            }
            members.push(Member::locate(name, record, bytes.clip(0, start))?);
        }
        if members.len() as u16 != end.entries {
            return Err(damaged(name, "its directory does not hold the number of entries that it states").into());
        }
        if members.iter().map(|member| member.data.len()).sum::<u64>() > start {
            return Err(damaged(name, "its entries overlap").into());
        }
        Ok(Self { name, bytes, records, end, members })
    }
}

impl<'a> Member<'a> {
    /// Finds the data that `record` describes among the `entries` of an archive.
    fn locate(archive: &str, record: CentralRecord<'a>, entries: Region<'a>) -> Result<Self, Diagnostic> {
        let fault = |what| damaged(archive, &format!("`{}` {what}", String::from_utf8_lossy(record.name)));
        let Header { flags, method, compressed_size, size, .. } = record.header;
        if flags & Header::ENCRYPTED != 0 || OTHER_METHODS.contains(&method) {
            return Err(unsupported(archive, &String::from_utf8_lossy(record.name)));
        }
        if method == STORED && compressed_size != size {
            return Err(fault("is stored, yet has two sizes"));
        }
        let offset = u64::from(record.local_header_offset);
        let head = entries.clip(offset, (LocalHeader::SIZE + record.name.len()) as u64).load()?;
        let local = LocalHeader::read(&head).ok_or_else(|| fault("is not where the directory says"))?;
        if usize::from(local.name_len) != record.name.len() || head[LocalHeader::SIZE..] != *record.name {
            return Err(fault("has another name in its own header"));
        }
        let data = entries.get(offset + head.len() as u64 + u64::from(local.extra_len), compressed_size.into());
        Ok(Self { record, local, data: data.ok_or_else(|| fault("is cut short"))? })
    }

    /// The path, which need not be UTF-8.
    pub(crate) fn name(&self) -> &'a [u8] {
        self.record.name
    }

    /// Where the local header starts.
    pub(crate) fn offset(&self) -> u64 {
        self.record.local_header_offset.into()
    }

    pub(crate) fn data_offset(&self) -> u64 {
        self.offset() + (LocalHeader::SIZE + self.record.name.len()) as u64 + u64::from(self.local.extra_len)
    }

    /// Whether the local header says of the data what the directory does. Android requires that.
    pub(crate) fn is_consistent(&self) -> bool {
        let facts = |header: Header| {
            let is_stated = header.flags & Header::DATA_DESCRIPTOR == 0;
            (header.method, is_stated.then_some((header.crc, header.compressed_size, header.size)))
        };
        facts(self.local.header) == facts(self.record.header)
    }

    /// This entry with its contents deflated anew, if that makes it smaller.
    pub(crate) fn recompressed(self, level: Level, arena: &'a Arena) -> Self {
        let file = InputFile { name: "", blob: Blob::Archived(&self.contents()) };
        let contents = self.contents().deflated.then(|| file.read().ok()).flatten();
        let stream = contents.and_then(|contents| deflate::whole(&contents, level));
        let Some(stream) = stream.filter(|stream| (stream.len() as u64) < self.data.len()) else { return self };
        let mut record = self.record;
        record.header.compressed_size = stream.len() as u32;
        Self { record, data: Region::Memory(arena.bytes(stream)), ..self }
    }

    pub(crate) fn contents(&self) -> Archived<'a> {
        let Header { method, size, crc, .. } = self.record.header;
        Archived { bytes: self.data, deflated: method != STORED, size: size.into(), crc }
    }
}

/// The bytes of an archive: in memory if it is small or there already.
pub(super) fn contents<'a>(file: &InputFile<'a>, arena: &'a Arena) -> Result<Region<'a>, Diagnostic> {
    match file.blob {
        Blob::Disk(file) if file.path.metadata().is_ok_and(|metadata| metadata.len() > SMALL_ARCHIVE) => {
            arena.file(file.open()?).whole()
        }
        Blob::Archived(&Archived { bytes, deflated: false, .. }) => Ok(bytes),
        _ => Ok(Region::Memory(arena.bytes(file.read()?))),
    }
}

fn find_end<'a>(name: &str, bytes: Region<'a>, arena: &'a Arena) -> Result<End<'a>, Diagnostic> {
    let reach = End::SIZE as u64 + u64::from(u16::MAX);
    let tail = bytes.clip(bytes.len().saturating_sub(reach), reach);
    if let Some(end) = End::find(arena.bytes(tail.load()?)) {
        return Ok(end);
    }
    Err(match *bytes.clip(0, 2).load()? == *b"PK" {
        true => damaged(name, "it is cut short, or has bytes after its end"),
        false => Diagnostic::error(Code::BadArchive, "this is not a zip archive").at(place(name)),
    })
}

fn has_zip64_locator(before_end: Region) -> Result<bool, Diagnostic> {
    const LOCATOR_SIZE: u64 = 20;
    Ok(*before_end.clip(before_end.len().saturating_sub(LOCATOR_SIZE), 4).load()? == *b"PK\x06\x07")
}

pub(super) fn place(archive: &str) -> Location {
    Location::new(archive, Extent::WholeFile)
}

pub(super) fn damaged(archive: &str, reason: &str) -> Diagnostic {
    Diagnostic::error(Code::BadArchive, format!("this archive is damaged: {reason}"))
        .at(place(archive))
        .help("download or build it again")
}

pub(super) fn unsupported(archive: &str, entry: &str) -> Diagnostic {
    Diagnostic::error(
        Code::BadArchive,
        format!("`{entry}` is encrypted, or compressed in a way that Android cannot read"),
    )
    .at(place(archive))
    .help("make the archive again with no password, and with entries that are stored or deflated")
}
