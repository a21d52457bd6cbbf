//! The apps of `testdata/code`, whose comments say what the checks of code must find.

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

fn marked(language: &str, marks: &[&str]) -> Vec<Finding> {
    let mut all = Vec::new();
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
        // An APK's manifest has the lines of the merged one.
        let sorted = |mut all: Vec<Finding>| {
            all.iter_mut().filter(|it| marks == IN_APK && it.0 == "AndroidManifest.xml").for_each(|it| it.1 = 0);
            all.sort();
            all
        };
        assert_eq!(sorted(self.stderr.lines().map(finding).collect()), sorted(marked(language, marks)));
    }
}
