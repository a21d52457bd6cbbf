//! Decoded text, and places in it.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::diagnostic::{Extent, Lines, Location};

/// A file's name and its text in UTF-8 with `\n` line ends. A binary file has no text.
pub(crate) struct Source {
    name: Arc<str>,
    text: Arc<Lines>,
}

impl Source {
    pub(super) fn new(name: &str, text: String) -> Self {
        Self { name: name.into(), text: Lines::new(text) }
    }

    pub(super) fn sharing(name: &str, text: &Arc<Lines>) -> Self {
        Self { name: name.into(), text: Arc::clone(text) }
    }

    pub(crate) fn lines(&self) -> Arc<Lines> {
        Arc::clone(&self.text)
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The path or the coordinates of the AAR that holds this file, if one does.
    pub(crate) fn library(&self) -> Option<&str> {
        library_of(&self.name)
    }

    pub(crate) fn span(&self, range: Range<usize>) -> Span<'_> {
        Span { source: Some(self), start: range.start as u32, end: range.end as u32 }
    }

    /// Where `part` begins, if it is a slice of this text and not a copy.
    pub(crate) fn offset_of(&self, part: &str) -> Option<usize> {
        let start = part.as_ptr().addr().checked_sub(self.text.as_ptr().addr())?;
        (start + part.len() <= self.text.len()).then_some(start)
    }

    fn span_of(&self, part: &str) -> Option<Span<'_>> {
        self.offset_of(part).map(|start| self.span(start..start + part.len()))
    }

    /// A line of a file whose text is not at hand. Line 0 is the whole file.
    pub(crate) fn line(&self, line: u32) -> Span<'_> {
        Span { source: Some(self), start: line, end: Span::LINE_ONLY }
    }

    pub(crate) fn whole(&self) -> Span<'_> {
        self.line(0)
    }
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// The path of the AAR that holds the file of this name, if one does; or its coordinates, if a repository gave it.
pub(crate) fn library_of(name: &str) -> Option<&str> {
    let stem = &name[..name.find("aar!/")?];
    stem.strip_suffix('@').or_else(|| stem.ends_with('.').then(|| &name[..stem.len() + "aar".len()]))
}

/// The last step of a path, whichever system wrote it.
pub(crate) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// Where something was written. The default is nowhere, for what apkiln made itself.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span<'a> {
    source: Option<&'a Source>,
    start: u32,
    end: u32,
}

impl<'a> Span<'a> {
    /// In `end`, marks `start` as a line number instead of an offset.
    const LINE_ONLY: u32 = u32::MAX;

    pub(crate) fn source(self) -> Option<&'a Source> {
        self.source
    }

    /// The path or the coordinates of the AAR that this is in, if it is in one.
    pub(crate) fn library(self) -> Option<&'a str> {
        self.source?.library()
    }

    /// The line on which this begins, or 0 if that is not known.
    pub(crate) fn line(self) -> u32 {
        let Some(source) = self.source.filter(|_| self.end != Self::LINE_ONLY) else { return self.start };
        source.text.line_at(self.start as usize).0 as u32
    }

    /// The text as it was written, or nothing if that is not at hand.
    pub(crate) fn text(self) -> &'a str {
        let range = self.start as usize..self.end as usize;
        self.source.and_then(|source| source.text.get(range)).unwrap_or_default()
    }

    /// The part of this span that `part` is: by address if it is a slice of the source, else its
    /// first occurrence, else the whole span.
    pub(crate) fn narrow(self, part: &str) -> Self {
        let Some(source) = self.source else { return self };
        let text = self.text();
        source
            .span_of(part)
            .filter(|inner| self.start <= inner.start && inner.end <= self.end)
            .or_else(|| source.span_of(&text[text.find(part).filter(|_| !text.is_empty())?..][..part.len()]))
            .unwrap_or(self)
    }

    /// The last occurrence of `part` in this span, else the whole span.
    pub(crate) fn narrow_last(self, part: &str) -> Self {
        let text = self.text();
        match self.source.and_then(|source| source.span_of(part)) {
            Some(_) => self.narrow(part),
            None => text.rfind(part).map_or(self, |at| self.narrow(&text[at..at + part.len()])),
        }
    }

    /// The text after the start tag that this span begins with, up to the next tag, if there is any.
    pub(crate) fn content(self) -> Self {
        let rest =
            self.source.and_then(|source| source.text.get(self.start as usize..)).filter(|_| !self.text().is_empty());
        let content = rest.and_then(|rest| rest.split_once('>')?.1.split('<').next()).map(str::trim_ascii);
        content.filter(|text| !text.is_empty()).and_then(|text| self.source?.span_of(text)).unwrap_or(self)
    }

    /// The offsets of the text between this span, which is a tag, and the next tag.
    pub(crate) fn text_after(self) -> Range<usize> {
        let start = self.end as usize;
        start..start + self.source.and_then(|source| source.text.get(start..)?.find('<')).unwrap_or(0)
    }

    /// From the start of this span to the end of `last`, which is in the same file.
    pub(crate) fn to(self, last: Self) -> Self {
        Self { end: self.end.max(last.end), ..self }
    }
}

impl From<Span<'_>> for Location {
    fn from(span: Span) -> Self {
        let Some(source) = span.source else { return Self::new("", Extent::WholeFile) };
        let extent = match (span.start, span.end) {
            (0, Span::LINE_ONLY) => Extent::WholeFile,
            (line, Span::LINE_ONLY) => Extent::Line(line),
            (start, end) => Extent::Text(Arc::clone(&source.text), start as usize..end as usize),
        };
        Self::new(Arc::clone(&source.name), extent)
    }
}

/// Where a thing was written is no part of what it means, so spans never make two things differ.
impl PartialEq for Span<'_> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Span<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Location::from(*self).fmt(f)
    }
}
