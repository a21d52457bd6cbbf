//! Finds an instruction in the source, and reports a finding there unless the source silences it.

use foldhash::HashMap;

use super::Review;
use super::kinds::{package, simple_name};
use super::program::{Call, Class, MethodId, Program, Site};
use crate::check::Check;
use crate::diagnostic::{Diagnostic, Extent, Location};
use crate::format::dex::{Access, Method};
use crate::source::{Arena, InputFile, Source, Span, file_name};

/// A project's source files, by their names without a folder.
pub(super) struct Sources<'r> {
    by_name: HashMap<&'r str, Vec<InputFile<'r>>>,
    arena: &'r Arena,
}

/// Where something is: in a source that is at hand, or else as far as the dex says.
pub(super) enum Place<'r> {
    Text(Span<'r>),
    Elsewhere(Location),
}

impl<'r> Sources<'r> {
    pub(super) fn new(files: &[InputFile<'r>], arena: &'r Arena) -> Self {
        let mut by_name = HashMap::<_, Vec<_>>::default();
        files.iter().for_each(|file| by_name.entry(file_name(file.name)).or_default().push(*file));
        Self { by_name, arena }
    }

    /// A file need not be in its package's folder, so it is known by its name and the package that it declares.
    pub(super) fn of(&self, class: &Class) -> Option<&'r Source> {
        let wanted = package(class.name()).replace('/', ".");
        let is_in_package = |source: &&Source| {
            let declared = source.text().lines().find_map(|line| line.trim_start().strip_prefix("package "));
            let declared = declared.and_then(|rest| rest.trim_start().split([';', ' ', '/']).next());
            declared.unwrap_or_default().replace('`', "") == wanted
        };
        let files = self.by_name.get(class.definition.source_file())?;
        files.iter().filter_map(|file| file.read_text(self.arena).ok()).find(is_in_package)
    }
}

impl From<&Place<'_>> for Location {
    fn from(place: &Place) -> Self {
        match place {
            Place::Text(span) => (*span).into(),
            Place::Elsewhere(location) => location.clone(),
        }
    }
}

impl<'r> Review<'r, '_, '_> {
    /// The line of an instruction, or just `word` if that is on it.
    pub(super) fn place(&self, site: Site, word: &str) -> Place<'r> {
        let class = self.program.class_of(site.method);
        let file = class.definition.source_file();
        // R8 puts a name of its own there, and numbers that are not lines.
        if !file.ends_with(".java") && !file.ends_with(".kt") {
            return Place::Elsewhere(Location::new(self.program.file_of(class), Extent::WholeFile));
        }
        let line = self.program.line(site);
        let in_source = || {
            let source = self.sources.of(class)?;
            let text = source.text().split('\n').nth(line?.checked_sub(1)? as usize)?.trim();
            Some(Place::Text(word_in(source, text, word)?))
        };
        in_source().unwrap_or_else(|| {
            let path = [package(class.name()), file].join("/");
            Place::Elsewhere(Location::new(path.trim_start_matches('/'), line.map_or(Extent::WholeFile, Extent::Line)))
        })
    }

    pub(super) fn report_at(&self, place: &Place, finding: Diagnostic) {
        let is_silenced = |check| matches!(place, Place::Text(span) if is_silenced(*span, check));
        self.findings.in_code(finding.at(place), is_silenced);
    }

    pub(super) fn report_call(&self, call: &Call, finding: Diagnostic) {
        let word = if call.callee.name == "<init>" { simple_name(call.callee.class) } else { call.callee.name };
        self.report_at(&self.place(call.site, word), finding);
    }

    /// A line for each method on the way to a call, with the place where it goes on.
    pub(super) fn chain(&self, sites: &[Site]) -> String {
        /// Of a longer chain, this many are shown at each end.
        const ENDS: usize = 12;
        let step = |site: &Site| {
            let place = Location::from(&self.place(*site, ""));
            let line = place.start().map(|start| format!(" ({}:{})", file_name(place.file()), start.line));
            format!("\n  {}{}", self.program.title(site.method), line.unwrap_or_default())
        };
        let shown = |sites: &[Site]| -> String {
            sites.iter().filter(|it| !self.program.is_glue(it.method)).map(step).collect()
        };
        match sites.len().checked_sub(ENDS).filter(|tail| *tail > ENDS) {
            Some(tail) => [shown(&sites[..ENDS]), shown(&sites[tail..])].join("\n  …"),
            None => shown(sites),
        }
    }
}

/// The span of `word` in `line`, which is a slice of the source, or else of all the line.
pub(super) fn word_in<'s>(source: &'s Source, line: &str, word: &str) -> Option<Span<'s>> {
    let start = source.offset_of(line)?;
    let range = find_word(line, word).map_or(0..line.len(), |at| at..at + word.len());
    Some(source.span(start + range.start..start + range.end))
}

pub(super) fn find_word(line: &str, word: &str) -> Option<usize> {
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
    let stands_alone =
        |at: &usize| !line[..*at].ends_with(is_letter) && !line[at + word.len()..].starts_with(is_letter);
    line.match_indices(word).map(|(at, _)| at).find(stands_alone).filter(|_| !word.is_empty())
}

/// Whether `@SuppressLint` or the like names the check, on the line or on a declaration that holds it. Dex has no
/// such annotations, so this goes by the text, in which what holds a line is indented less.
fn is_silenced(span: Span, check: Check) -> bool {
    let Some((text, start)) = span.source().and_then(|it| Some((it.text(), it.offset_of(span.text())?))) else {
        return false;
    };
    let silences = |line: &str| {
        let mut names = line.split(|letter: char| !letter.is_alphanumeric() && letter != '-');
        (line.contains("Suppress") || line.contains("noinspection")) && names.any(|name| check.is_named_by(name))
    };
    let end = text[start..].find('\n').map_or(text.len(), |length| start + length);
    let mut depth = usize::MAX;
    let mut is_in_heading = true;
    for line in text[..end].rsplit('\n').filter(|line| !line.trim().is_empty()) {
        let trimmed = line.trim_start();
        let indent = line.len() - trimmed.len();
        if indent < depth {
            // A line such as `) {` or `{` ends a heading that began further up.
            depth = indent + usize::from(trimmed.starts_with([')', '{']));
            is_in_heading = true;
        } else {
            is_in_heading &= indent == depth && trimmed.starts_with(['@', '/', '*']);
        }
        if (is_in_heading || trimmed.starts_with("@file:")) && silences(line) {
            return true;
        }
    }
    false
}

/// How messages name a method: `Main.onCreate`, or `new Main`.
pub(super) fn title(method: Method) -> String {
    let class = simple_name(method.class);
    // Java calls a lambda `lambda$onCreate$0`, and Kotlin `onCreate$lambda$0`.
    let name = method.name.strip_prefix("lambda$").unwrap_or(method.name);
    match name.split('$').next().filter(|name| !name.is_empty()).unwrap_or(name) {
        "<init>" | "new" | "_init_" => format!("new {class}"),
        "<clinit>" => class.to_owned(),
        name => format!("{class}.{name}"),
    }
}

impl Program<'_> {
    pub(super) fn title(&self, method: MethodId) -> String {
        let method = self.method(method);
        let lambda = if method.name.contains("lambda$") { "a lambda in " } else { "" };
        format!("{lambda}`{}`", title(method))
    }

    /// Whether a compiler made it, only to pass a call on.
    pub(super) fn is_glue(&self, method: MethodId) -> bool {
        let name = self.method(method).name;
        let is_lambda = name.contains("lambda$") && !name.starts_with("$r8$") && !name.starts_with("access$");
        let is_made = |access: Access| access.contains(Access::SYNTHETIC);
        is_made(self.class_of(method).definition.access) || is_made(self.member(method).access) && !is_lambda
    }

    fn line(&self, site: Site) -> Option<u32> {
        let class = &self.class_of(site.method).definition;
        // Kotlin numbers the lines that it inlines from past the end of the file. Its map has the length, as `1#1,80:1`.
        let length =
            |map: &str| map.lines().find_map(|line| line.strip_prefix("1#1,")?.split(':').next()?.parse().ok());
        let last = class.source_map().and_then(length).unwrap_or(u32::MAX);
        let mut lines = self.member(site.method).code?.lines(class.dex);
        lines.retain(|(_, line)| (1..=last).contains(line));
        let before = lines.iter().rfind(|(address, _)| *address <= site.address());
        before.or(lines.first()).map(|(_, line)| *line)
    }
}
