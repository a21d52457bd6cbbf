//! `Source`: where each part of a table was written, as a line and an index into a pool of paths.

use super::{Problem, schema};
use crate::format::bytes::Reader;
use crate::format::chunk::Chunk;
use crate::format::string_pool::{Encoding, PoolBuilder, StringPool};
use crate::source::{Arena, Source, Span};

/// Which path a table gives for each value.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Sources<'a> {
    /// None, so that the table says nothing of the machine that built it.
    #[default]
    Omitted,
    /// That of the file that it came from.
    Kept,
    /// This one.
    Renamed(&'a str),
}

pub(super) struct SourceWriter<'a> {
    wanted: Sources<'a>,
    paths: PoolBuilder<'a>,
    /// The last file seen and its index, since most values are in the same file as the one before.
    last: Option<(&'a Source, u32)>,
}

impl<'a> SourceWriter<'a> {
    pub(super) fn new(wanted: Sources<'a>) -> Self {
        let mut paths = PoolBuilder::default();
        // An index that is left out reads as 0, so that one names no file.
        paths.intern("");
        Self { wanted, paths, last: None }
    }

    pub(super) fn encode(&mut self, span: Span<'a>) -> Option<schema::Source> {
        let source = span.source()?;
        let path_index = match (self.last, self.wanted) {
            (_, Sources::Omitted) => return None,
            (Some((last, index)), _) if std::ptr::eq(last, source) => index,
            (_, Sources::Kept) => self.paths.intern(source.name()).0,
            (_, Sources::Renamed(path)) => self.paths.intern(path).0,
        };
        self.last = Some((source, path_index));
        Some(schema::Source { path_index, position: position(span.line()) })
    }

    pub(super) fn finish(self) -> Option<schema::StringPool> {
        self.last.map(|_| {
            let mut data = Vec::new();
            self.paths.write(&mut data, Encoding::Utf8);
            schema::StringPool { data }
        })
    }
}

pub(super) fn position(line: u32) -> Option<schema::SourcePosition> {
    (line != 0).then_some(schema::SourcePosition { line })
}

pub(super) fn line(position: Option<schema::SourcePosition>) -> u32 {
    position.map_or(0, |position| position.line)
}

pub(super) struct SourceReader<'a> {
    files: Vec<Option<&'a Source>>,
    /// The table's own file, for what has no source.
    pub(super) fallback: Span<'a>,
}

impl<'a> SourceReader<'a> {
    pub(super) fn new(pool: Option<schema::StringPool>, name: &str, arena: &'a Arena) -> Result<Self, Problem> {
        let decode = |data| StringPool::read(Chunk::read(&mut Reader::new(data))?)?.decode(arena);
        let paths = match pool.filter(|pool| !pool.data.is_empty()) {
            Some(pool) => decode(arena.bytes(pool.data)).map_err(|_| "the list of source files is damaged")?,
            None => Vec::new(),
        };
        let files = paths.iter().map(|path| Some(arena.source(path.text().filter(|path| !path.is_empty())?, "")));
        Ok(Self { files: files.collect(), fallback: arena.source(name, "").whole() })
    }

    pub(super) fn decode(&self, source: Option<schema::Source>) -> Option<Span<'a>> {
        let source = source?;
        Some((*self.files.get(source.path_index as usize)?)?.line(line(source.position)))
    }
}
