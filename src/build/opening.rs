//! Opens whatever an inspecting command is given: a built app, or a project, which is linked in memory.

use std::path::{Path, PathBuf};

use super::{Build, Examined, Resources};
use crate::check::{Annotations, Levels, Subject, policy};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::inspect::App;
use crate::link::Linked;
use crate::project::{Profile, Project};
use crate::source::{Arena, write_if_changed};

/// Writes nothing. A project's files are in its table, and [`App::files`] lists none.
pub(crate) fn open_app<'a>(
    path: &Path,
    profile: Profile,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Result<App<'a>, Reported> {
    if !path.is_dir() {
        return App::open(path, arena).or_report(report);
    }
    let build = Build::new(Project::read(path).or_report(report)?).profile(profile);
    let Linked { manifest, table } = Resources::of(&build, arena, report)?.linked;
    Ok(App::linked(arena.str(&path.to_string_lossy()), manifest, table, Vec::new(), arena))
}

/// Opens an app as [`open_app`] does, for the commands that ask about its manifest or its project's rules.
pub(crate) fn examine<T>(
    path: &Path,
    profile: Profile,
    report: &Diagnostics,
    look: impl FnOnce(&Examined) -> Result<T, Reported>,
) -> Result<T, Reported> {
    let arena = &Arena::default();
    if !path.is_dir() {
        let mut app = App::open(path, arena).or_report(report)?;
        app.load_resource_files().or_report(report)?;
        let subject = Subject::new(&app.manifest, app.table().or_report(report)?, &Annotations::default(), arena);
        return look(&Examined { subject, project: None, arena });
    }
    let mut build = Build::new(Project::read(path).or_report(report)?).profile(profile);
    build.project.settings.skip_png_work();
    let resources = Resources::of(&build, arena, report)?;
    look(&Examined::of(&build, &resources, arena))
}

/// The same, for a question. What compiling warns of has no bearing on the answer, and is left out.
pub(crate) fn ask<T>(
    path: &Path,
    profile: Profile,
    report: &Diagnostics,
    answer: impl FnOnce(&Examined) -> Result<T, Reported>,
) -> Result<T, Reported> {
    examine(path, profile, report, |app| {
        report.take();
        answer(app)
    })
}

impl Examined<'_, '_> {
    /// The levels that the project sets.
    pub(crate) fn levels(&self) -> Levels {
        self.project.map(|(build, _)| build.project.settings.checks.clone()).unwrap_or_default()
    }

    /// Writes the project's lock file, and says where it is and how many permissions it has.
    pub(crate) fn write_lock(&self) -> Result<(PathBuf, usize), Diagnostic> {
        let Some((build, _)) = self.project else {
            let error = Diagnostic::error(Code::NotAProject, "a lock file belongs to a project, not to an APK");
            return Err(error.help("name the project's folder"));
        };
        let (path, (text, count)) = (build.project.path(policy::LOCK_FILE), policy::lock_text(&self.subject));
        write_if_changed(&path, text.as_bytes()).map(|()| (path, count))
    }
}
