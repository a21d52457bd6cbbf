use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::*;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::source::{Arena, InputFile};

/// Copies a file in capitals, and warns of its first word.
#[derive(Hash)]
struct Shout<'p> {
    file: &'p Path,
    suffix: &'p str,
}

impl<'a> Step<'a> for Shout<'_> {
    const BUCKET: Bucket = Bucket { name: "shout", version: 1, scope: Scope::Project };
    type Output = usize;

    fn run(&self, work: &Work<'a, '_>) -> Result<usize, Reported> {
        let source = InputFile::on_disk(self.file, work.arena).read_text(work.arena).or_report(work.report)?;
        work.report.push(Diagnostic::warning(Code::StrayText, "loud").at(source.span(0..3)));
        work.progress.advanced("shout", 1, 1);
        fs::write(work.folder.join("loud"), source.text().to_uppercase() + self.suffix).unwrap();
        Ok(source.text().len())
    }
}

struct Project(tempfile::TempDir);

/// Whether the step ran, the text of its file, and its warning.
type Outcome = (bool, String, String);

impl Project {
    fn holding(text: &str) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        project.write(text);
        project
    }

    fn write(&self, text: &str) {
        fs::write(self.0.path().join("input"), text).unwrap();
    }

    fn build(&self, suffix: &str) -> Outcome {
        let ran = Mutex::new(false);
        let listen = |progress| *ran.lock().unwrap() |= matches!(progress, Progress::Advanced { .. });
        let report = Diagnostics::default();
        let steps = Steps::new(self.0.path(), "debug", Listener(&listen), &report);
        let done = steps.run(&Shout { file: &self.0.path().join("input"), suffix }, &Arena::default()).unwrap();
        let text = fs::read_to_string(&done.file("loud").unwrap().path).unwrap();
        assert_eq!(done.output + suffix.len(), text.len());
        steps.remove_unused();
        (*ran.lock().unwrap(), text, report.take()[0].to_string())
    }

    fn stored_files(&self) -> Vec<PathBuf> {
        let all = walkdir::WalkDir::new(self.0.path().join("debug")).into_iter().flatten();
        all.filter(|found| found.file_type().is_file()).map(walkdir::DirEntry::into_path).collect()
    }
}

#[test]
fn a_step_runs_again_only_for_another_key_or_a_changed_read() {
    let project = Project::holding("one");
    let (ran, text, warning) = project.build("!");
    assert!(ran && text == "ONE!" && warning.contains("1 | one"), "{warning}");
    assert_eq!(project.build("!"), (false, text, warning.clone()));
    assert_eq!(project.build("?"), (true, "ONE?".into(), warning.clone()));
    project.write("two");
    assert_eq!(project.build("?"), (true, "TWO?".into(), warning.replace("1 | one", "1 | two")));
    assert_eq!(project.stored_files().len(), 3, "only the last result is kept");
}

#[test]
fn a_damaged_entry_counts_as_absent() {
    let project = Project::holding("one");
    let first = project.build("");
    for file in project.stored_files() {
        let whole = fs::read(&file).unwrap();
        let flipped: Vec<_> = whole.iter().map(|byte| byte ^ 1).chain([0]).collect();
        for damaged in [&flipped[..], &whole[..whole.len() - 1], b""] {
            fs::write(&file, damaged).unwrap();
            assert_eq!(project.build(""), first, "{}", file.display());
        }
        fs::remove_file(&file).unwrap();
        assert_eq!(project.build(""), first);
        assert!(!project.build("").0, "the entry was not made whole again");
    }
}

#[test]
fn steps_that_race_for_one_entry_all_get_its_files() {
    let project = Project::holding("one");
    let file = &project.0.path().join("input");
    let race = || {
        let report = Diagnostics::default();
        let steps = Steps::new(project.0.path(), "debug", Listener::NONE, &report);
        let done = steps.run(&Shout { file, suffix: "" }, &Arena::default()).unwrap();
        assert_eq!(fs::read(&done.files[0].path).unwrap(), b"ONE");
    };
    std::thread::scope(|scope| (0..8).for_each(|_| drop(scope.spawn(race))));
    assert_eq!(project.stored_files().len(), 3);
}
