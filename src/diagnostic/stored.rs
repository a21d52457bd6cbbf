//! Warnings as the store holds them: without the text of those files that can be read again.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Code, Diagnostic, Extent, Fix, Label, Lines, Location, Note, Severity};

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct StoredWarnings {
    warnings: Vec<StoredWarning>,
    /// The text of each file that is quoted and cannot be read again.
    texts: BTreeMap<String, String>,
}

impl StoredWarnings {
    pub(crate) fn new(warnings: Vec<Diagnostic>, can_be_read: impl Fn(&str) -> bool) -> Self {
        let mut texts = BTreeMap::new();
        let mut quoted = |name: &str, text: &str| {
            if !can_be_read(name) && !texts.contains_key(name) {
                texts.insert(name.to_owned(), text.to_owned());
            }
        };
        let warnings = warnings.into_iter().map(|warning| StoredWarning::new(warning, &mut quoted)).collect();
        Self { warnings, texts }
    }

    /// Follows an edit to `file`. `moved` says where a stretch of the old text is now, if it is still there.
    pub(crate) fn follow(&mut self, file: &str, moved: impl Fn(Range<usize>) -> Option<Range<usize>>) -> Option<()> {
        for StoredWarning { labels, fix, .. } in &mut self.warnings {
            for (place, _) in labels.iter_mut().chain(fix) {
                match place {
                    Place::Text(name, range) if name == file => *range = moved(range.clone())?,
                    Place::Line(name, _) if name == file => return None,
                    _ => {}
                }
            }
        }
        Some(())
    }

    /// `read` gives the text of a file by its name.
    pub(crate) fn restore(self, read: impl Fn(&str) -> Option<Arc<Lines>>) -> Option<Vec<Diagnostic>> {
        let mut texts: BTreeMap<_, _> = self.texts.into_iter().map(|(name, text)| (name, Lines::new(text))).collect();
        let mut locate = |name: &str, range: Range<usize>| {
            if !texts.contains_key(name) {
                texts.insert(name.to_owned(), read(name)?);
            }
            let text = texts.get(name).filter(|text| text.get(range.clone()).is_some())?;
            Some(Location::new(name, Extent::Text(Arc::clone(text), range)))
        };
        self.warnings.into_iter().map(|warning| warning.restore(&mut locate)).collect()
    }
}

#[derive(Serialize, Deserialize)]
struct StoredWarning {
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
    fn new(warning: Diagnostic, mut quoted: impl FnMut(&str, &str)) -> Self {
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
    fn restore(self, mut locate: impl FnMut(&str, Range<usize>) -> Option<Location>) -> Option<Diagnostic> {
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
