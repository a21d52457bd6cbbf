//! Turns what compilers say into diagnostics like apkiln's own.

use std::path::{self, Path, PathBuf};

use foldhash::HashMap;

use super::sources::Sources;
use crate::diagnostic::{Code, Diagnostic, Reported, Severity};
use crate::jvm::{Message, Outcome, Position};
use crate::source::{Arena, InputFile, Source, Span};
use crate::store::Work;

/// One run of a compiler over a module's sources.
pub(super) struct Compilation<'c> {
    pub(super) tool: &'static str,
    pub(super) code: Code,
    pub(super) sources: &'c Sources<'c>,
    /// The folder of generated sources, whose path means nothing to the user.
    pub(super) generated: &'c Path,
    /// What to do about a message with this text.
    pub(super) advice: fn(&str) -> Option<&'static str>,
}

impl Compilation<'_> {
    pub(super) fn report(&self, outcome: Outcome, work: &Work) -> Result<(), Reported> {
        let arena = &Arena::default();
        let mut texts = HashMap::default();
        for Message { severity, file, text, position } in &outcome.messages {
            let source = *texts.entry(file).or_insert_with(|| self.source(Path::new(file), arena));
            let found = diagnostic(*severity, self.code, text).at(span(source, *position));
            work.report.push((self.advice)(text).into_iter().fold(found, Diagnostic::help));
        }
        conclude(self.tool, self.code, &outcome, work)
    }

    fn source<'a>(&self, file: &Path, arena: &'a Arena) -> &'a Source {
        let is_file = |given: &&PathBuf| path::absolute(given).is_ok_and(|absolute| absolute == file);
        let given = self.sources.java.iter().chain(&self.sources.kotlin).find(is_file).cloned();
        let generated = || file.strip_prefix(self.generated).ok();
        let name = given.or_else(|| Some(Path::new("<generated>").join(generated()?))).unwrap_or(file.to_owned());
        let text = InputFile::on_disk(file, arena).read_text(arena).map_or("", Source::text);
        arena.source(&name.to_string_lossy(), text)
    }
}

/// Fails if the tool did, with an error even if it gave none.
pub(super) fn conclude(tool: &str, code: Code, outcome: &Outcome, work: &Work) -> Result<(), Reported> {
    work.report.check()?;
    match outcome.succeeded {
        true => Ok(()),
        false => Err(work.report.fail(Diagnostic::error(code, format!("{tool} failed, and did not say why")))),
    }
}

/// The first line is the message, and each of the others a note.
pub(super) fn diagnostic(severity: Severity, code: Code, text: &str) -> Diagnostic {
    let mut lines = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    let found = Diagnostic::new(severity, code, lines.find(|line| !line.is_empty()).unwrap_or_default());
    lines.filter(|line| !line.is_empty()).fold(found, Diagnostic::note)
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
