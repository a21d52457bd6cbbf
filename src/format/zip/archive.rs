//! The files in an archive. Nothing is inflated until it is asked for.

use std::path::Path;
use std::sync::OnceLock;

use foldhash::HashMap;

use super::directory::{self, Directory, Unreadable, place};
use super::zip64;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Archived, Arena, InputFile, Region, limits};

/// An archive's files, without its folders. No path leads out of the folder that it is joined to.
pub(crate) struct Archive<'a> {
    entries: Vec<Entry<'a>>,
    by_path: OnceLock<HashMap<&'a str, usize>>,
}

/// A file in an archive.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry<'a> {
    pub(crate) path: &'a str,
    /// Named `<archive>!/<path>`.
    pub(crate) file: InputFile<'a>,
    /// Bytes when unpacked.
    pub(crate) size: u64,
    /// Bytes in the archive.
    pub(crate) compressed_size: u64,
    pub(crate) deflated: bool,
    pub(crate) crc: u32,
}

impl<'a> Archive<'a> {
    pub(crate) fn open(path: &Path, arena: &'a Arena) -> Result<Self, Diagnostic> {
        Self::read(&InputFile::on_disk(path, arena), arena)
    }

    pub(crate) fn read(file: &InputFile<'a>, arena: &'a Arena) -> Result<Self, Diagnostic> {
        Self::in_region(file.name, directory::contents(file, arena)?, arena)
    }

    /// The entries of an archive that lies in a file stay there, and each knows its place.
    pub(crate) fn in_region(name: &'a str, bytes: Region<'a>, arena: &'a Arena) -> Result<Self, Diagnostic> {
        match Directory::parse(name, bytes, arena) {
            Ok(directory) => Self::of(&directory, arena),
            Err(Unreadable::Zip64) => Self::new(name, zip64::list(name, bytes, arena)?.into_iter(), arena),
            Err(Unreadable::Fault(error)) => Err(error),
        }
    }

    pub(crate) fn of(directory: &Directory<'a>, arena: &'a Arena) -> Result<Self, Diagnostic> {
        Self::new(directory.name, directory.members.iter().map(|member| (member.name(), member.contents())), arena)
    }

    fn new(
        archive: &str,
        members: impl ExactSizeIterator<Item = (&'a [u8], Archived<'a>)>,
        arena: &'a Arena,
    ) -> Result<Self, Diagnostic> {
        let mut entries = Vec::with_capacity(members.len());
        let mut name = format!("{archive}!/");
        let prefix = name.len();
        let mut unpacked: u64 = 0;
        for (path, contents) in members.filter(|(path, _)| !path.ends_with(b"/")) {
            name.truncate(prefix);
            name.push_str(&String::from_utf8_lossy(path));
            let file = InputFile { name: arena.str(&name), blob: contents.into_blob(arena) };
            let path = &file.name[prefix..];
            if climbs_out(path) {
                let message = format!("the entry `{}` leads out of its archive", path.escape_debug());
                return Err(Diagnostic::error(Code::UnsafeEntryName, message)
                    .at(place(archive))
                    .help("no build tool writes such a name: get the archive again from a source that you trust"));
            }
            let Archived { bytes, deflated, size, crc } = contents;
            unpacked = unpacked.saturating_add(size);
            entries.push(Entry { path, file, size, compressed_size: bytes.len(), deflated, crc });
        }
        if unpacked > limits::UNPACKED_ARCHIVE_SIZE {
            let limit = limits::UNPACKED_ARCHIVE_SIZE >> 30;
            let message = format!("this archive unpacks to more than the limit of {limit} GiB");
            return Err(Diagnostic::error(Code::LimitExceeded, message).at(place(archive)));
        }
        Ok(Self { entries, by_path: OnceLock::new() })
    }

    /// The files, in the archive's order. Two can have the same path.
    pub(crate) fn entries(&self) -> &[Entry<'a>] {
        &self.entries
    }

    /// The first file at `path`.
    pub(crate) fn get(&self, path: &str) -> Option<&Entry<'a>> {
        let index = || self.entries.iter().enumerate().rev().map(|(index, entry)| (entry.path, index)).collect();
        self.entries.get(*self.by_path.get_or_init(index).get(path)?)
    }
}

/// Whether any system would take `path` for an absolute one, or for one with a step upwards.
fn climbs_out(path: &str) -> bool {
    let is_separator = |byte: &u8| matches!(byte, b'/' | b'\\');
    let path = path.as_bytes();
    matches!(path, [b'/' | b'\\', ..] | [b'A'..=b'Z' | b'a'..=b'z', b':', ..])
        || path.split(is_separator).any(|step| step == b"..")
}
