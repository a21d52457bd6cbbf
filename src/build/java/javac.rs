//! Runs javac, and turns what it says into diagnostics.

use std::path::{Path, PathBuf};
use std::{env, fs};

use super::tools::{GET_A_JDK, JVM_FLAGS, Tools};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported, Severity};
use crate::source::programs;
use crate::source::{Arena, InputFile, Source, Span, io_error};

/// The version of the language, unless the project names one.
pub(super) const DEFAULT_RELEASE: u8 = 11;

/// Compiles `sources` into the new folder `classes`.
pub(super) fn run<'s>(
    tools: &Tools,
    sources: impl Iterator<Item = &'s Path>,
    jars: &[PathBuf],
    release: u8,
    classes: &Path,
    arena: &Arena,
    report: &Diagnostics,
) -> Result<(), Reported> {
    let class_path = env::join_paths([&tools.android_jar].into_iter().chain(jars)).map_err(|error| {
        let error = Diagnostic::error(Code::Javac, format!("javac cannot be given these paths: {error}"));
        report.fail(error.help("give `--build-dir` a folder that has no such character in its path"))
    })?;
    // `./` keeps a name that starts with `-` from being read as a flag.
    let sources = sources.map(|path| Path::new(".").join(path).into_os_string());
    let arguments = ["-classpath".into(), class_path].into_iter().chain(sources);
    let file = classes.with_file_name("arguments");
    let lines: String = arguments.map(|argument| quoted(&argument.to_string_lossy()) + "\n").collect();
    (fs::create_dir(classes).and_then(|()| fs::write(&file, lines)))
        .map_err(|error| report.fail(io_error("write", &file, &error)))?;

    let mut javac = tools.command("javac");
    javac.args(JVM_FLAGS.map(|flag| format!("-J{flag}")));
    javac.args(["-g", "-encoding", "UTF-8", "-proc:none", "-implicit:none", "-Xlint:-options", "--release"]);
    javac.arg(release.to_string()).arg("-d").arg(classes).arg(format!("@{}", file.display()));
    let output = programs::output(&mut javac, GET_A_JDK).or_report(report)?;
    let printed = programs::printed(&output);
    let found = diagnostics(&printed, arena);
    let is_explained = found.iter().any(|one| one.severity() == Severity::Error);
    found.into_iter().for_each(|one| report.push(one));
    if !output.status.success() && !is_explained {
        report.push(Diagnostic::error(Code::Javac, "javac failed").note(printed));
    }
    report.check()
}

/// One argument, as a file of arguments has it.
fn quoted(argument: &str) -> String {
    let escapes = [('\\', r"\\"), ('"', "\\\""), ('\n', r"\n"), ('\r', r"\r")];
    format!("\"{}\"", escapes.iter().fold(argument.to_owned(), |text, (raw, escaped)| text.replace(*raw, escaped)))
}

/// A message's first line: `File.java:3: error: text`.
struct Heading<'t> {
    file: &'t str,
    line: u32,
    severity: Severity,
    text: &'t str,
}

impl<'t> Heading<'t> {
    fn parse(line: &'t str) -> Option<Self> {
        let (stem, rest) = line.split_once(".java:")?;
        let (number, rest) = rest.split_once(": ")?;
        let (severity, text) = match rest.split_once(": ")? {
            ("error", text) => (Severity::Error, text),
            ("warning", text) => (Severity::Warning, text),
            _ => return None,
        };
        let file = &line[..stem.len() + ".java".len()];
        Some(Self { file: file.strip_prefix("./").unwrap_or(file), line: number.parse().ok()?, severity, text })
    }
}

/// After each heading javac prints the line at fault, a caret under it, and indented details.
fn diagnostics(printed: &str, arena: &Arena) -> Vec<Diagnostic> {
    let lines: Vec<&str> = printed.lines().collect();
    let message = |lines: &[&str]| {
        let (heading, rest) = lines.split_first()?;
        let Heading { file, line, severity, text } = Heading::parse(heading)?;
        let caret = rest.iter().position(|line| line.trim() == "^");
        let source =
            InputFile::on_disk(Path::new(file), arena).read_text(arena).unwrap_or_else(|_| arena.source(file, ""));
        let place = caret.and_then(|at| word_at(source, line, rest[at].len() - 1)).unwrap_or(source.line(line));
        let is_quote = |at: usize| caret.is_some_and(|caret| at == caret || at + 1 == caret);
        let details = rest.iter().enumerate().filter(|(at, line)| !is_quote(*at) && line.starts_with(' '));
        let found = Diagnostic::new(severity, Code::Javac, text).at(place);
        Some(
            details
                .fold(found, |found, (_, detail)| found.note(detail.split_whitespace().collect::<Vec<_>>().join(" "))),
        )
    };
    lines.chunk_by(|_, next| Heading::parse(next).is_none()).filter_map(message).collect()
}

/// The name that starts at a column, or that follows a dot there; or else one character.
fn word_at(source: &Source, line: u32, column: usize) -> Option<Span<'_>> {
    let text = source.text().lines().nth((line as usize).checked_sub(1)?)?;
    let (at, first) = text.char_indices().nth(column)?;
    let rest = &text[at + usize::from(first == '.')..];
    let length = rest.find(|character: char| !character.is_alphanumeric() && character != '_').unwrap_or(rest.len());
    let word = if length > 0 { &rest[..length] } else { &text[at..at + first.len_utf8()] };
    source.offset_of(word).map(|start| source.span(start..start + word.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_argument_stays_one_argument() {
        assert_eq!(quoted("a \"b\"\\\n-d"), r#""a \"b\"\\\n-d""#);
    }
}
