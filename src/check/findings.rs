//! Decides what becomes of each finding: silenced, reported, or counted with its library's others.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::ignore::{self, Document};
use super::{Check, Level, Levels, Scope, layouts};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Location, Severity, list};
use crate::model::xml::Element;
use crate::source::{Span, file_name};

impl Check {
    /// Starts a finding of this check.
    pub(super) fn finding(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::warning(self.code(), message)
    }
}

pub(super) struct Findings<'f, 'a> {
    manifest: &'f Document<'f, 'a>,
    levels: &'f Levels,
    pub(super) scope: Scope,
    report: &'f Diagnostics,
    /// Warnings that wait to be summarised, by check and then by the library's file name.
    in_libraries: Mutex<BTreeMap<Check, Vec<(String, Diagnostic)>>>,
    /// How often each check would have given advice on a layout, which a build only counts.
    on_layouts: Mutex<BTreeMap<Check, usize>>,
}

impl<'f, 'a> Findings<'f, 'a> {
    pub(super) fn new(
        manifest: &'f Document<'f, 'a>,
        levels: &'f Levels,
        scope: Scope,
        report: &'f Diagnostics,
    ) -> Self {
        Self { manifest, levels, scope, report, in_libraries: Mutex::default(), on_layouts: Mutex::default() }
    }

    /// Whether `check` is worth running on a resource that was defined at `span`.
    pub(super) fn wants(&self, check: Check, span: Span) -> bool {
        match self.levels.get(check) {
            Level::Allow => false,
            _ => self.scope == Scope::Everything || span.library().is_none(),
        }
    }

    /// Takes a finding about an element of the manifest.
    pub(super) fn in_manifest(&self, element: &Element, finding: Diagnostic) {
        self.take(finding, element.span, |check| self.manifest.ignores(element, check));
    }

    /// Takes a finding about an element of an XML resource.
    pub(super) fn in_document(&self, document: &Document, element: &Element, finding: Diagnostic) {
        if Check::of(finding.code()).is_some_and(|check| self.wants(check, element.span)) {
            self.take(finding, element.span, |check| document.ignores(element, check));
        }
    }

    /// Takes a finding about a value, which any of `definitions` can silence. The first is the one at fault.
    pub(super) fn in_values(&self, definitions: &[Span], finding: Diagnostic) {
        let origin = definitions.first().copied().unwrap_or_default();
        self.take(finding, origin, |check| definitions.iter().any(|span| ignore::value_ignores(*span, check)));
    }

    /// Takes a finding about the app's own code.
    pub(super) fn in_code(&self, finding: Diagnostic, is_ignored: impl FnOnce(Check) -> bool) {
        self.take(finding, Span::default(), is_ignored);
    }

    fn take(&self, finding: Diagnostic, origin: Span, is_ignored: impl FnOnce(Check) -> bool) {
        let Some(check) = Check::of(finding.code()) else { return };
        match (self.levels.get(check), origin.library()) {
            (Level::Allow, _) => {}
            _ if is_ignored(check) => {}
            (Level::Deny, _) => self.report.push(finding.with_severity(Severity::Error)),
            (Level::Warn, None) if self.scope == Scope::Build && layouts::CHECKS.contains(&check) => {
                *self.on_layouts.lock().unwrap_or_else(PoisonError::into_inner).entry(check).or_default() += 1;
            }
            (Level::Warn, None) => self.report.push(finding),
            (Level::Warn, Some(library)) => {
                let mut waiting = self.in_libraries.lock().unwrap_or_else(PoisonError::into_inner);
                waiting.entry(check).or_default().push((file_name(library).to_owned(), finding));
            }
        }
    }

    /// Reports what was only counted.
    pub(super) fn summarise(self) {
        self.summarise_layouts();
        self.summarise_libraries();
    }

    fn summarise_layouts(&self) {
        let counts = self.on_layouts.lock().unwrap_or_else(PoisonError::into_inner);
        if !counts.is_empty() {
            let counts = list(counts.iter().map(|(check, count)| format!("{count} {}", check.name())), "and");
            let message = format!("layouts could be quicker: {counts}; `apkiln check` shows where");
            self.report.push(Diagnostic::warning(Code::LayoutAdvice, message));
        }
    }

    /// Reports one finding of each check, with a count of the others by library.
    fn summarise_libraries(self) {
        for (check, mut found) in self.in_libraries.into_inner().unwrap_or_else(PoisonError::into_inner) {
            found.sort_by_cached_key(|(library, finding)| {
                let place = finding.location().map(|place| (place.file().to_owned(), Location::start(place)));
                let place = place.map(|(file, start)| (file, start.map(|start| (start.line, start.column))));
                (library.clone(), place, finding.message().to_owned())
            });
            let counts = found.chunk_by(|a, b| a.0 == b.0).map(|same| format!("{} in {}", same.len(), same[0].0));
            let note = match &found[..] {
                [(library, _)] => format!("this comes from the library {library}"),
                _ => format!(
                    "libraries have {} like this: {}; `apkiln check --deny {}` shows each",
                    found.len(),
                    list(counts, "and"),
                    check.name()
                ),
            };
            found.into_iter().take(1).for_each(|(_, first)| self.report.push(first.note(&note)));
        }
    }
}

/// `file:line`, as far as they are known.
pub(super) fn position(span: Span) -> Option<String> {
    let location = Location::from(span);
    let line = location.start().map(|start| format!(":{}", start.line)).unwrap_or_default();
    (!location.file().is_empty()).then(|| format!("{}{line}", location.file()))
}
