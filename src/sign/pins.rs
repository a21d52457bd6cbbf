//! `pinlist.meta`: the bytes of an APK that Android keeps in memory, if the app is one that it pins, such as the camera.
//!
//! The list holds offsets, which signing changes. So it is made anew from the app's hints, or else left out.

use std::ops::Range;

use regex_lite::Regex;

use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Arena, InputFile};

pub(super) const HINTS_PATH: &str = "assets/com.android.hints.pins.txt";
pub(super) const LIST_PATH: &str = "pinlist.meta";

/// A line of the hints: a pattern for whole paths, and perhaps where in those entries' data to start and end.
struct Hint {
    paths: Regex,
    part: Range<u64>,
}

impl Hint {
    fn parse(words: &[&str]) -> Option<Self> {
        let (pattern, part) = match words {
            [pattern] => (pattern, 0..u64::MAX),
            [pattern, start, end] => (pattern, start.parse().ok()?..end.parse().ok()?),
            _ => return None,
        };
        Some(Self { paths: Regex::new(&format!("^(?:{pattern})$")).ok()?, part })
    }
}

pub(super) struct PinList {
    hints: Vec<Hint>,
    ranges: Vec<Range<u64>>,
}

impl PinList {
    pub(super) fn new<'a>(hints: &InputFile<'a>, arena: &'a Arena) -> Result<Self, Diagnostic> {
        let source = hints.read_text(arena)?;
        let lines = source.text().lines().filter_map(|line| line.split('#').next()).map(str::trim);
        let parse = |line: &str| {
            Hint::parse(&Vec::from_iter(line.split_whitespace())).ok_or_else(|| {
                Diagnostic::error(Code::BadPinHint, "this is not a hint of what to pin")
                    .at(source.whole().narrow(line))
                    .help("write a regular expression for paths, alone or with two offsets, as in `classes.*\\.dex 0 4096`")
            })
        };
        let hints = lines.filter(|line| !line.is_empty()).map(parse).collect::<Result<_, _>>()?;
        Ok(Self { hints, ranges: Vec::new() })
    }

    /// Pins what the hints ask for of an entry, and with that its header.
    pub(super) fn add(&mut self, path: &str, header_offset: u64, data: Range<u64>) {
        let len = data.end - data.start;
        let count = self.ranges.len();
        let parts = self.hints.iter().filter(|hint| hint.part.start <= len && hint.paths.is_match(path));
        self.ranges.extend(parts.map(|Hint { part, .. }| data.start + part.start..data.start + part.end.min(len)));
        if self.ranges.len() > count {
            self.ranges.push(header_offset..data.start);
        }
    }

    /// Also pins all from `tail` on, for the central directory's sake. Each range is an offset and a length, as Java's `int`s.
    pub(super) fn finish(mut self, tail: u64) -> Vec<u8> {
        self.ranges.push(tail..u64::MAX);
        let numbers = self.ranges.iter().flat_map(|range| [range.start, range.end.saturating_sub(range.start)]);
        numbers.flat_map(|number| i32::try_from(number).unwrap_or(i32::MAX).to_be_bytes()).collect()
    }
}
