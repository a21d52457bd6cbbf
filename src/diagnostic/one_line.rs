//! Diagnostics in aapt2's form, `file:line: error: message.`, which Gradle and Android Studio parse.

use std::fmt::Write;

use super::{Diagnostic, Location, Note, Severity};

impl Diagnostic {
    /// A line for the fault, and a note for each other place and each piece of advice.
    pub(crate) fn to_aapt2_lines(&self) -> String {
        let mut text = String::new();
        let mut line = |place: Option<&Location>, level: &str, message: &str| {
            let line = place.and_then(Location::start).map(|start| format!(":{}", start.line)).unwrap_or_default();
            let place = place.map(|place| format!("{}{line}: ", place.file())).unwrap_or_default();
            let stop = if message.ends_with('?') { "" } else { "." };
            // A line of its own that said `Done` would end a daemon's answer.
            let _ = writeln!(text, "{}", format!("{place}{level}: {message}{stop}").replace(['\n', '\r'], " "));
        };
        let level = if self.severity == Severity::Error { "error" } else { "warn" };
        let remark = self.labels.first().map(|first| first.text.as_str()).filter(|text| !text.is_empty());
        line(self.location(), level, &remark.map_or(self.message.clone(), |text| format!("{}: {text}", self.message)));
        for label in self.labels.iter().skip(1) {
            line(Some(&label.location), "note", if label.text.is_empty() { "also here" } else { &label.text });
        }
        for Note::Fact(note) | Note::Help(note) in &self.notes {
            line(self.location(), "note", note);
        }
        text
    }
}
