//! Diagnostics as text for people.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Diagnostic, Extent, Label, Lines, Note, Severity};

/// How many warnings of one name are shown before the rest are only counted.
const WARNINGS_SHOWN: usize = 5;
/// The same for errors. One missing library can cause thousands.
const ERRORS_SHOWN: usize = 50;

/// Whether text carries terminal colours.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Colors {
    Plain,
    Ansi,
}

/// Renders each diagnostic, folding a long run of like ones into a few and a count.
pub(crate) fn render_all(diagnostics: &[Diagnostic], colors: Colors) -> String {
    let limit = |severity| if severity == Severity::Error { ERRORS_SHOWN } else { WARNINGS_SHOWN };
    let mut counts = BTreeMap::new();
    let mut text = String::new();
    for diagnostic in diagnostics {
        let count = counts.entry((diagnostic.severity, diagnostic.name(), diagnostic.code)).or_insert(0);
        *count += 1;
        if *count <= limit(diagnostic.severity) {
            let _ = writeln!(text, "{}\n", diagnostic.render(colors));
        }
    }
    for ((severity, _, code), count) in counts {
        if count > limit(severity) {
            let more = count - limit(severity);
            let message = format!("and {more} more like this; `--message-format json` lists them all");
            let _ = writeln!(text, "{}\n", Diagnostic::new(severity, code, message).render(colors));
        }
    }
    text
}

impl Diagnostic {
    pub(crate) fn render(&self, colors: Colors) -> String {
        let level = match self.severity {
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        };
        let mut group = Group::with_title(level.primary_title(&self.message).id(self.name()));
        let mut kind = AnnotationKind::Primary;
        for labels in self.labels.chunk_by(share_a_snippet) {
            group = with_place(group, labels, kind);
            kind = AnnotationKind::Context;
        }
        let group = group.elements(self.notes.iter().map(|note| match note {
            Note::Fact(text) => Level::NOTE.message(text),
            Note::Help(text) => Level::HELP.message(text),
        }));
        let renderer = if colors == Colors::Ansi { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group]).split_inclusive('\n').filter(|line| !is_empty_heading(line)).collect()
    }
}

/// The renderer puts one over a snippet that has no path, even if an origin stands before it.
fn is_empty_heading(line: &str) -> bool {
    !line.contains('|') && line.trim_end_matches('\n').trim_end_matches("\x1b[0m").ends_with("::: ")
}

fn range_of(label: &Label) -> Option<&Range<usize>> {
    if let Extent::Text(_, range) = &label.location.extent { Some(range) } else { None }
}

fn share_a_snippet(a: &Label, b: &Label) -> bool {
    const NEAR: usize = 16 << 10;
    let is_near = range_of(a).zip(range_of(b)).is_some_and(|(a, b)| a.start.abs_diff(b.start) < NEAR);
    is_near && a.location.file == b.location.file
}

/// Adds labels that are all in one file; `kind` is that of the first.
fn with_place<'a>(group: Group<'a>, labels: &'a [Label], mut kind: AnnotationKind) -> Group<'a> {
    let Label { location, text: words } = &labels[0];
    let origin = Origin::path(location.file());
    let group = match &location.extent {
        Extent::WholeFile => group.element(origin),
        Extent::Line(line) => group.element(origin.line(*line as usize)),
        Extent::Text(text, _) => {
            let ranges = || labels.iter().filter_map(range_of);
            let start = ranges().map(|range| range.start).min().unwrap_or(0);
            let part = surroundings(text, start..ranges().map(|range| range.end).max().unwrap_or(0));
            let (line, whole) = text.line_at(part.start);
            let shown = &text[part.clone()];
            let snippet = Snippet::source(shown).line_start(line);
            // The renderer would count the column from where the line is cut.
            let (group, mut snippet) = match location.start().filter(|_| part.start > whole.start) {
                Some(start) => (group.element(origin.line(start.line).char_column(start.column)), snippet),
                None => (group, snippet.path(location.file())),
            };
            for (label, range) in labels.iter().zip(ranges()) {
                let (start, end) = (range.start - part.start, range.end - part.start);
                let range = shown.floor_char_boundary(start)..shown.ceil_char_boundary(end);
                let words = (!label.text.is_empty()).then_some(label.text.as_str());
                snippet = snippet.annotation(kind.span(range).label(words));
                kind = AnnotationKind::Context;
            }
            return group.element(snippet);
        }
    };
    if words.is_empty() { group } else { group.element(Level::NOTE.no_name().message(words)) }
}

/// The lines that `range` touches, with no more of a long one than can be shown: the renderer reads all that it is given.
fn surroundings(text: &Lines, range: Range<usize>) -> Range<usize> {
    const MARGIN: usize = 1024;
    let ((_, first), (_, last)) = (text.line_at(range.start), text.line_at(range.end));
    let (start, end) = (first.start.max(range.start.saturating_sub(MARGIN)), last.end.min(range.end + MARGIN) + 1);
    text.floor_char_boundary(start)..text.floor_char_boundary(end)
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.render(Colors::Plain))
    }
}
