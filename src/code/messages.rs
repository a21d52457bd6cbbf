//! Turns what compilers say into diagnostics like apkiln's own.

use std::path::Path;

use foldhash::HashMap;

use super::incremental::generated_in;
use super::sources::{self, Sources};
use crate::diagnostic::{Code, Diagnostic, Reported, Severity};
use crate::jvm::{Outcome, Position};
use crate::source::{Arena, InputFile, Source, Span};
use crate::store::Work;

/// How a tool that reads sources is presented.
#[derive(Clone, Copy)]
pub(super) struct Compiler {
    pub(super) name: &'static str,
    pub(super) code: Code,
    /// What to do about a message with this text.
    pub(super) advice: fn(&str) -> Option<&'static str>,
}

impl Compiler {
    /// `folder` is where the compiler worked. Warnings about the sources in it are dropped, since nobody can act on
    /// them, and so are all warnings when there are errors to read.
    pub(super) fn report(
        &self,
        outcome: &Outcome,
        sources: &Sources,
        folder: &Path,
        work: &Work,
    ) -> Result<(), Reported> {
        let arena = &Arena::default();
        let mut texts = HashMap::default();
        for message in &outcome.messages {
            let file = Path::new(&message.file);
            if message.is_error || outcome.succeeded && !file.starts_with(folder) {
                let source = *texts.entry(file).or_insert_with(|| source(file, sources, folder, arena));
                let found = diagnostic(message.severity(), self.code, &message.text).at(span(source, message.position));
                work.report.push((self.advice)(&message.text).into_iter().fold(found, Diagnostic::help));
            }
        }
        conclude(self.name, self.code, outcome, work)
    }

    pub(super) fn failed(&self) -> Diagnostic {
        failed(self.name, self.code)
    }
}

/// A file under the name that the user knows it by.
fn source<'a>(file: &Path, sources: &Sources, folder: &Path, arena: &'a Arena) -> &'a Source {
    let given = sources.files.iter().find(|it| it.file_name() == file.file_name() && sources::real_file(it) == file);
    let generated = || file.strip_prefix(generated_in(folder)).or_else(|_| file.strip_prefix(folder)).ok();
    let name = given.cloned().or_else(|| Some(Path::new("<generated>").join(generated()?)));
    let text = InputFile::on_disk(file, arena).read_text(arena).map_or("", Source::text);
    arena.source(&name.as_deref().unwrap_or(file).to_string_lossy(), text)
}

/// Fails if the tool did, with an error even if it gave none.
pub(super) fn conclude(tool: &str, code: Code, outcome: &Outcome, work: &Work) -> Result<(), Reported> {
    work.report.check()?;
    if outcome.succeeded { Ok(()) } else { Err(work.report.fail(failed(tool, code))) }
}

fn failed(tool: &str, code: Code) -> Diagnostic {
    Diagnostic::error(code, format!("{tool} failed, and did not say why"))
}

/// The first line is the message, and each of the others a note.
pub(super) fn diagnostic(severity: Severity, code: Code, text: &str) -> Diagnostic {
    let mut lines = shortened(text).map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    let found = Diagnostic::new(severity, code, lines.find(|line| !line.is_empty()).unwrap_or_default());
    lines.filter(|line| !line.is_empty()).fold(found, Diagnostic::note)
}

/// The lines of a text. Of a stack trace there stay only the first cause and the place where that arose.
fn shortened(text: &str) -> impl Iterator<Item = &str> {
    const FRAMES_SHOWN: usize = 5;
    let is_frame = |line: &&str| line.trim_start().starts_with("at ") && line.ends_with(')');
    let trace = text.rfind("\nCaused by: ").map_or(text, |start| &text[start..]).lines();
    let cause = trace.clone().find(|line| line.starts_with("Caused by: "));
    let message = text.lines().take_while(move |line| !is_frame(line) && !line.starts_with("Caused by: "));
    message.chain(cause).chain(trace.filter(is_frame).take(FRAMES_SHOWN))
}

/// The name that starts there or that follows a dot there, or else one character. With no column, it is the line.
fn span(source: &Source, position: Position) -> Span<'_> {
    let Some(from) = offset(source, position) else {
        let line = line(source, position.line).map(str::trim).filter(|line| !line.is_empty());
        let whole = line.and_then(|line| source.offset_of(line).map(|start| source.span(start..start + line.len())));
        return whole.unwrap_or(source.line(position.line));
    };
    let text = source.text();
    let word = from + usize::from(text[from..].starts_with('.'));
    let is_in_name = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '$');
    match text[word..].find(|letter| !is_in_name(letter)).unwrap_or(text.len() - word) {
        0 => source.span(from..text.ceil_char_boundary(from + 1)),
        length => source.span(word..word + length),
    }
}

fn line(source: &Source, number: u32) -> Option<&str> {
    source.text().split('\n').nth((number as usize).checked_sub(1)?)
}

fn offset(source: &Source, Position { line: number, column }: Position) -> Option<usize> {
    let line = line(source, number)?;
    let units = line.char_indices().flat_map(|(at, letter)| std::iter::repeat_n(at, letter.len_utf16()));
    Some(source.offset_of(line)? + units.chain([line.len()]).nth((column as usize).checked_sub(1)?)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stack_trace_is_cut_to_its_first_cause() {
        let frames = |name: &str| format!("\tat {name}(A.java:1)\n").repeat(9);
        let text = format!("Oh\n{}Caused by: b\n{}Caused by: c\n{}\t... 3 more", frames("a"), frames("b"), frames("c"));
        let expected = ["Oh", "Caused by: c"].into_iter().chain(["\tat c(A.java:1)"; 5]);
        assert_eq!(Vec::from_iter(shortened(&text)), Vec::from_iter(expected));
        assert_eq!(Vec::from_iter(shortened("one\n\ntwo")), ["one", "", "two"]);
    }

    #[test]
    fn a_column_counts_utf_16_units_and_marks_a_whole_name() {
        let arena = Arena::default();
        let source = arena.source("A.java", "class A {\n\t\"😀\".lenght(); }");
        let marked = |line, column| span(source, Position { line, column });
        assert_eq!(marked(2, 6).text(), "lenght");
        assert_eq!(marked(2, 13).text(), "(");
        assert_eq!(marked(1, 0).text(), "class A {");
        assert_eq!(marked(2, 18).text(), "");
        assert_eq!(marked(9, 1).line(), 9);
    }
}
