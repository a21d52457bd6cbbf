//! Lets a compiler carry on from its last run over a module.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::messages::Compiler;
use super::sources::{self, SourceFiles, Sources};
use crate::diagnostic::{OrReport, Reported};
use crate::jvm::{Message, Outcome};
use crate::source::Digest;
use crate::store::{Work, Workspace};

pub(super) struct Incremental<'i> {
    pub(super) compiler: Compiler,
    pub(super) sources: &'i Sources<'i>,
    /// All that the compiler is told and cannot see the changes of. When it differs, the compiler starts afresh.
    pub(super) setup: Digest,
    /// Whether a run that fails leaves the folder as the last good one did.
    pub(super) rolls_back: bool,
}

/// One run of a compiler.
pub(super) struct Round<'r> {
    /// It is empty but for the generated sources, or else as the last round left it.
    pub(super) folder: &'r Path,
    pub(super) files: &'r SourceFiles,
    /// `None` in the first round.
    pub(super) changes: Option<Changes>,
}

pub(super) struct Changes {
    /// New files are among them.
    pub(super) modified: Vec<PathBuf>,
    pub(super) removed: Vec<PathBuf>,
    /// Whether the last round warned of any of the modified files.
    pub(super) touch_a_warning: bool,
}

/// What is noted after a good round.
#[derive(Serialize, Deserialize)]
struct Notes {
    files: SourceFiles,
    warnings: Vec<Message>,
    classes: Digest,
}

/// The folder for a round's classes, and for all else that is packaged.
pub(super) fn classes_in(folder: &Path) -> PathBuf {
    folder.join("classes")
}

pub(super) fn generated_in(folder: &Path) -> PathBuf {
    folder.join("generated")
}

impl Incremental<'_> {
    /// Gives the folder in which `compile` succeeded. That answers `None` if it cannot deal with a round's changes, and
    /// then gets a first round.
    pub(super) fn run(
        &self,
        work: &Work,
        compile: impl Fn(&Round) -> Result<Option<Outcome>, Reported>,
    ) -> Result<PathBuf, Reported> {
        let name = (self.compiler.name, self.sources.module);
        let resumed = work.resume_workspace::<Notes>(name, self.setup);
        if let Some((workspace, notes)) = resumed.filter(|(it, notes)| notes.classes == listing(&it.folder()))
            && let Some(folder) = self.round(&workspace, Some(notes), work, &compile)?
        {
            return Ok(folder);
        }
        let workspace = work.create_workspace(name, self.setup).or_report(work.report)?;
        self.round(&workspace, None, work, &compile)?.ok_or_else(|| work.report.fail(self.compiler.failed()))
    }

    fn round(
        &self,
        workspace: &Workspace,
        earlier: Option<Notes>,
        work: &Work,
        compile: impl Fn(&Round) -> Result<Option<Outcome>, Reported>,
    ) -> Result<Option<PathBuf>, Reported> {
        let folder = sources::real_folder(&workspace.folder());
        let files = self.sources.lay_out(&generated_in(&folder), work)?;
        let changes = earlier.as_ref().map(|earlier| Changes::since(earlier, &files));
        let round = Round { folder: &folder, files: &files, changes };
        // A process that died may have left the folder in any state.
        let is_sound = |outcome: &Outcome| earlier.is_none() || !outcome.was_interrupted;
        let Some(mut outcome) = compile(&round)?.filter(is_sound) else { return Ok(None) };

        match earlier.zip(round.changes) {
            Some((earlier, changes)) if outcome.succeeded => carry_over(earlier.warnings, &changes, &mut outcome),
            Some((earlier, _)) if self.rolls_back => workspace.save(&earlier),
            _ => {}
        }
        self.compiler.report(&outcome, self.sources, &folder, work)?;
        workspace.save(&Notes { files, warnings: outcome.messages, classes: listing(&folder) });
        Ok(Some(folder))
    }
}

impl Changes {
    fn since(Notes { files: old, warnings, .. }: &Notes, new: &SourceFiles) -> Self {
        let modified = new.iter().filter(|(path, digest)| old.get(*path) != Some(digest));
        let modified: Vec<_> = modified.map(|(path, _)| path.clone()).collect();
        Self {
            touch_a_warning: warnings.iter().any(|warning| modified.iter().any(|it| it == Path::new(&warning.file))),
            modified,
            removed: old.keys().filter(|path| !new.contains_key(*path)).cloned().collect(),
        }
    }
}

/// Adds the warnings about files that this round did not look at.
fn carry_over(warnings: Vec<Message>, changes: &Changes, outcome: &mut Outcome) {
    let mentioned = outcome.messages.iter().map(|message| &message.file).filter(|file| !file.is_empty());
    let mut revisited: BTreeSet<_> = mentioned.chain(&outcome.compiled).map(PathBuf::from).collect();
    revisited.extend(changes.modified.iter().chain(&changes.removed).cloned());
    let still_holds = |old: &Message| !revisited.contains(Path::new(&old.file)) && !outcome.messages.contains(old);
    let kept: Vec<_> = warnings.into_iter().filter(still_holds).collect();
    outcome.messages.extend(kept);
    outcome.messages.sort_by(|first, second| first.file.cmp(&second.file));
}

/// Changes when a class is removed or cut short behind the compiler's back.
fn listing(folder: &Path) -> Digest {
    let files = walkdir::WalkDir::new(classes_in(folder)).into_iter().flatten().filter(|it| it.file_type().is_file());
    let below = |path: &Path| path.strip_prefix(folder).map(Path::to_owned).ok();
    let sizes = files.map(|file| (below(file.path()), file.metadata().map(|it| it.len()).ok()));
    Digest::of(sizes.collect::<BTreeMap<_, _>>())
}
