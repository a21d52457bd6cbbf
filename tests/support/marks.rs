//! The apps of `testdata/code`, whose comments say what the checks of code must find.

use std::collections::BTreeSet;

use serde_json::Value;

use super::project::files_in;
use super::{Outcome, testdata};

/// A file's name, a line and a check.
type Finding = (String, u64, String);

/// An APK has no source in which to find a field's declaration, or what silences a finding.
pub const IN_APK: &[&str] = &["finds: ", "sets: ", "silences: "];
pub const IN_PROJECT: &[&str] = &["finds: ", "declares: "];

fn file_name(path: &str) -> String {
    path.rsplit(['/', '\\']).next().unwrap().to_owned()
}

fn marked(language: &str, marks: &[&str]) -> BTreeSet<Finding> {
    let mut all = BTreeSet::new();
    for (path, contents) in files_in(&testdata("code").join(language)) {
        for (line, number) in str::from_utf8(&contents).unwrap_or_default().lines().zip(1..) {
            let checks = marks.iter().find_map(|mark| Some(line.split_once(mark)?.1)).unwrap_or_default();
            let checks = checks.trim_end_matches("-->").split_whitespace();
            all.extend(checks.map(|check| (file_name(&path), number, check.to_owned())));
        }
    }
    all
}

impl Outcome {
    /// Requires these diagnostics, in JSON, to be on the marked lines and on no others.
    #[track_caller]
    pub fn is_as_marked(&self, language: &str, marks: &[&str]) {
        let finding = |line| {
            let found: Value = serde_json::from_str(line).unwrap();
            let place = &found["spans"][0];
            let file = file_name(place["file"].as_str().unwrap_or_default());
            (file, place["start"]["line"].as_u64().unwrap_or(0), found["name"].as_str().unwrap().to_owned())
        };
        let found: BTreeSet<_> = self.stderr.lines().map(finding).collect();
        let marked = marked(language, marks);
        let unmarked = Vec::from_iter(found.difference(&marked));
        let missed = Vec::from_iter(marked.difference(&found));
        assert!(unmarked.is_empty() && missed.is_empty(), "unmarked: {unmarked:?}\nmissed: {missed:?}");
    }
}
