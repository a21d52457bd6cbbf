//! A place in a file. Lines and columns are worked out only when asked for.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::mem;
use std::ops::{Deref, Range};
use std::path::Path;
use std::sync::{Arc, OnceLock};

/// A file, and a part of it where that is known.
#[derive(Clone, Hash)]
pub struct Location {
    pub(super) file: Arc<str>,
    pub(super) extent: Extent,
}

/// How much is known about a place within its file.
#[derive(Clone, Hash)]
pub(crate) enum Extent {
    WholeFile,
    /// A line of a file whose text is not at hand, as compiled resources record it.
    Line(u32),
    Text(Arc<Lines>, Range<usize>),
}

/// A file's text. It is searched once, when the first line or column is asked for.
pub(crate) struct Lines {
    text: String,
    ends: OnceLock<Vec<usize>>,
    /// The characters before each multiple of [`Self::STRIDE`] bytes, since a whole file can be one line.
    characters: OnceLock<Vec<usize>>,
    checksum: OnceLock<u128>,
}

impl Lines {
    const STRIDE: usize = 4096;

    pub(crate) fn new(text: String) -> Arc<Self> {
        Arc::new(Self { text, ends: OnceLock::new(), characters: OnceLock::new(), checksum: OnceLock::new() })
    }

    /// The number of the line that `offset` is in, and its extent without the line end.
    pub(crate) fn line_at(&self, offset: usize) -> (usize, Range<usize>) {
        let ends = self.ends.get_or_init(|| memchr::memchr_iter(b'\n', self.text.as_bytes()).collect());
        let index = ends.partition_point(|end| *end < offset);
        let start = index.checked_sub(1).map_or(0, |previous| ends[previous] + 1);
        (index + 1, start..ends.get(index).copied().unwrap_or(self.text.len()))
    }

    fn characters_before(&self, offset: usize) -> usize {
        let count = |bytes: Range<usize>| {
            self.text[self.text.floor_char_boundary(bytes.start)..self.text.floor_char_boundary(bytes.end)]
                .chars()
                .count()
        };
        let totals = self.characters.get_or_init(|| {
            let starts = (0..=self.text.len()).step_by(Self::STRIDE);
            starts.scan(0, |total, at| Some(mem::replace(total, *total + count(at..at + Self::STRIDE)))).collect()
        });
        totals[offset / Self::STRIDE] + count(offset - offset % Self::STRIDE..offset)
    }
}

/// Many places share one text, which is read for the first of them.
impl Hash for Lines {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.checksum.get_or_init(|| xxhash_rust::xxh3::xxh3_128(self.text.as_bytes())).hash(state);
    }
}

impl Deref for Lines {
    type Target = str;

    fn deref(&self) -> &str {
        &self.text
    }
}

/// A line and a column, both counted from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Position {
    fn of(text: &Lines, offset: usize) -> Self {
        let offset = text.floor_char_boundary(offset);
        let (line, extent) = text.line_at(offset);
        Self { line, column: text.characters_before(offset) - text.characters_before(extent.start) + 1 }
    }
}

impl Location {
    pub(crate) fn new(file: impl Into<Arc<str>>, extent: Extent) -> Self {
        Self { file: file.into(), extent }
    }

    /// The file's path. A file inside a library reads `libs/name.aar!/res/values/values.xml`, or
    /// `group:name:version@aar!/res/values/values.xml` if the library is from a repository.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Where the place begins, unless it is the whole file.
    pub fn start(&self) -> Option<Position> {
        self.position(|range| range.start)
    }

    /// Just past the place's last character, unless it is the whole file.
    pub fn end(&self) -> Option<Position> {
        self.position(|range| range.end)
    }

    pub(crate) fn extent(&self) -> &Extent {
        &self.extent
    }

    fn position(&self, edge: impl Fn(&Range<usize>) -> usize) -> Option<Position> {
        match &self.extent {
            Extent::WholeFile => None,
            Extent::Line(line) => Some(Position { line: *line as usize, column: 1 }),
            Extent::Text(text, range) => Some(Position::of(text, edge(range))),
        }
    }

    /// Orders places by file, then by where they begin.
    pub(super) fn sort_key(&self) -> (&str, usize) {
        let within = match &self.extent {
            Extent::WholeFile => 0,
            Extent::Line(line) => *line as usize,
            Extent::Text(_, range) => range.start,
        };
        (&self.file, within)
    }
}

impl From<&Path> for Location {
    fn from(path: &Path) -> Self {
        Self::new(path.to_string_lossy(), Extent::WholeFile)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.start(), &self.extent) {
            (Some(start), Extent::Text(..)) => write!(f, "{}:{}:{}", self.file, start.line, start.column),
            (Some(start), _) => write!(f, "{}:{}", self.file, start.line),
            (None, _) => f.write_str(&self.file),
        }
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_however_long_the_line() {
        let line = "aé가😀".repeat(Lines::STRIDE / 2);
        let text = Lines::new(format!("é\n{line}"));
        for (index, offset) in line.char_indices().map(|(offset, _)| offset).chain([line.len()]).enumerate() {
            assert_eq!(Position::of(&text, "é\n".len() + offset), Position { line: 2, column: index + 1 });
        }
    }
}
