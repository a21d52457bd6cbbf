//! A warning as a cache holds it: without the text of its files, which must be supplied again.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Code, Diagnostic, Extent, Fix, Label, Location, Note, Severity};

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredWarning {
    code: Code,
    message: String,
    labels: Vec<(Place, String)>,
    notes: Vec<Note>,
    fix: Option<(Place, String)>,
}

#[derive(Serialize, Deserialize)]
enum Place {
    WholeFile(String),
    Line(String, u32),
    Text(String, Range<usize>),
}

impl StoredWarning {
    /// `quoted` is given the name and the text of each file that the warning quotes.
    pub(crate) fn new(warning: Diagnostic, mut quoted: impl FnMut(&str, &str)) -> Self {
        let mut place = |Location { file, extent }| match extent {
            Extent::WholeFile => Place::WholeFile(file.to_string()),
            Extent::Line(line) => Place::Line(file.to_string(), line),
            Extent::Text(text, range) => {
                quoted(&file, &text);
                Place::Text(file.to_string(), range)
            }
        };
        let Diagnostic { code, message, labels, notes, fix, .. } = warning;
        let labels = labels.into_iter().map(|label| (place(label.location), label.text)).collect();
        let fix = fix.map(|fix| (place(fix.location), fix.replacement));
        Self { code, message, labels, notes, fix }
    }

    /// `locate` finds a stretch of a file's text again, if it can.
    pub(crate) fn restore(self, mut locate: impl FnMut(&str, Range<usize>) -> Option<Location>) -> Option<Diagnostic> {
        let mut location = |place| match place {
            Place::WholeFile(file) => Some(Location::new(file, Extent::WholeFile)),
            Place::Line(file, line) => Some(Location::new(file, Extent::Line(line))),
            Place::Text(file, range) => locate(&file, range),
        };
        let Self { code, message, labels, notes, fix } = self;
        let labels = labels.into_iter().map(|(place, text)| Some(Label { location: location(place)?, text }));
        let labels = labels.collect::<Option<_>>()?;
        let fix = match fix {
            Some((place, replacement)) => Some(Box::new(Fix { location: location(place)?, replacement })),
            None => None,
        };
        Some(Diagnostic { severity: Severity::Warning, code, message, labels, notes, fix })
    }
}
