//! Diagnostics as JSON for programs. `docs/diagnostics.md` describes the keys.

use serde_json::{Value, json};

use super::{Diagnostic, Location, Note};

impl Diagnostic {
    /// The diagnostic as one line of JSON, as `--message-format json` prints it.
    pub fn to_json(&self) -> String {
        let spans = self.labels.iter().enumerate().map(|(index, label)| {
            let mut span = place(&label.location);
            span["primary"] = json!(index == 0);
            span["label"] = json!((!label.text.is_empty()).then_some(&label.text));
            span
        });
        let edit = self.fix.as_ref().map(|fix| {
            let mut edit = place(&fix.location);
            edit["replacement"] = json!(fix.replacement);
            edit
        });
        let (mut notes, mut help) = (Vec::new(), Vec::new());
        for note in &self.notes {
            match note {
                Note::Fact(text) => notes.push(text),
                Note::Help(text) => help.push(text),
            }
        }
        json!({
            "severity": self.severity,
            "name": self.name(),
            "message": self.message,
            "spans": spans.collect::<Vec<_>>(),
            "notes": notes,
            "help": help,
            "edit": edit,
            "rendered": self.to_string(),
        })
        .to_string()
    }
}

fn place(location: &Location) -> Value {
    json!({ "file": location.file(), "start": location.start(), "end": location.end() })
}
