//! The file and line of many values at once.

use foldhash::HashMap;

use crate::diagnostic::Location;
use crate::format::table;
use crate::source::Span;

/// Where the lines of each file begin. A [`Location`] counts them anew each time, which suits only a few.
#[derive(Default)]
pub(super) struct Sources {
    newlines: HashMap<usize, Vec<usize>>,
}

impl Sources {
    /// `file:line`, or the file alone; nothing if only the app's table is known.
    pub(super) fn place(&mut self, span: Span) -> Option<String> {
        let source = span.source().filter(|source| !source.name().ends_with(table::PATH))?;
        let Some(offset) = source.offset_of(span.text()).filter(|_| !span.text().is_empty()) else {
            return Some(Location::from(span).to_string());
        };
        let newlines = (self.newlines.entry(std::ptr::from_ref(source).addr()))
            .or_insert_with(|| memchr::memchr_iter(b'\n', source.text().as_bytes()).collect());
        Some(format!("{}:{}", source.name(), newlines.partition_point(|newline| *newline < offset) + 1))
    }
}
