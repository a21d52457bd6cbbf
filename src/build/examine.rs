//! Opens whatever an inspecting command is given: a built app, or a project, which is linked in memory.

use std::path::{Path, PathBuf};

use super::{Context, LinkedApp, Linking, bytecode, open};
use crate::check::code::{Bytecode, Tally, Users};
use crate::check::{self, Annotations, Check, Levels, Scope, Subject, policy};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported, Severity};
use crate::inspect::App;
use crate::link::Linked;
use crate::plan::{Level, Plan, PngEffort, Setting};
use crate::project::{Project, Request};
use crate::source::{Arena, InputFile, write_if_changed};
use crate::store::Listener;

/// A linked app, with what its project asks of it.
pub(crate) struct Examined<'s, 'a> {
    pub(crate) subject: Subject<'s, 'a>,
    /// `None` for an APK.
    pub(super) project: Option<Linking<'s, 'a>>,
    pub(super) arena: &'a Arena,
    code: CodeSource<'s, 'a>,
}

enum CodeSource<'s, 'a> {
    Packaged(Vec<InputFile<'a>>),
    Project(&'s Plan, Linking<'s, 'a>, &'s LinkedApp<'a>),
}

/// Writes nothing in a project. Its files are in its table, and [`App::files`] lists none.
pub(crate) fn open_app<'a>(
    path: &Path,
    request: &Request,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Result<App<'a>, Reported> {
    if !path.is_dir() {
        return App::open(path, arena).or_report(report);
    }
    let plan = Project::plan_in(path, request, report)?;
    let context = Context::silent(arena, report);
    let (libraries, inputs) = open(&plan, &context.steps(&plan), arena)?;
    let Linked { manifest, table } = Linking::new(&plan, &libraries, &inputs).run(context)?.linked;
    Ok(App::linked(arena.str(&path.to_string_lossy()), manifest, table, Vec::new(), arena))
}

/// Opens an app as [`open_app`] does, for the commands that ask about its manifest or its project's rules.
pub(crate) fn examine<T>(
    path: &Path,
    request: &Request,
    report: &Diagnostics,
    look: impl FnOnce(&Examined) -> Result<T, Reported>,
) -> Result<T, Reported> {
    let arena = &Arena::default();
    if !path.is_dir() {
        let mut app = App::open(path, arena).or_report(report)?;
        app.load_resource_files().or_report(report)?;
        let subject = Subject::new(&app.manifest, app.table().or_report(report)?, &Annotations::default(), arena);
        return look(&Examined { subject, project: None, arena, code: CodeSource::Packaged(app.dex_files()) });
    }
    let mut plan = Project::plan_in(path, request, report)?;
    // No image will be packaged.
    plan.resources.png = Setting::by_caller(PngEffort::Off);
    let context = Context::silent(arena, report);
    let (libraries, inputs) = open(&plan, &context.steps(&plan), arena)?;
    let linking = Linking::new(&plan, &libraries, &inputs);
    let app = linking.run(context)?;
    let code = CodeSource::Project(&plan, linking, &app);
    look(&Examined { subject: app.subject(arena), project: Some(linking), arena, code })
}

/// The same, for a question. What compiling warns of has no bearing on the answer, and is left out.
pub(crate) fn ask<T>(
    path: &Path,
    request: &Request,
    report: &Diagnostics,
    answer: impl FnOnce(&Examined) -> Result<T, Reported>,
) -> Result<T, Reported> {
    examine(path, request, report, |app| {
        report.take();
        answer(app)
    })
}

impl<'s, 'a> Examined<'s, 'a> {
    pub(super) fn without_code(subject: Subject<'s, 'a>, project: Option<Linking<'s, 'a>>, arena: &'a Arena) -> Self {
        Self { subject, project, arena, code: CodeSource::Packaged(Vec::new()) }
    }

    /// The levels that the project sets.
    pub(crate) fn levels(&self) -> Levels {
        self.project.map(|project| Levels::of(project.checks)).unwrap_or_default()
    }

    /// Runs every check of the manifest and the resources, on libraries too.
    pub(crate) fn check(&self, levels: &Levels, report: &Diagnostics) {
        match self.project {
            Some(project) => project.check(&self.subject, levels, Scope::Everything, self.arena, report),
            None => check::run(&self.subject, levels, Scope::Everything, report),
        }
    }

    /// Runs the checks of code, if the app has any. A project is compiled for it, and if that fails the report says so.
    pub(crate) fn check_code(
        &self,
        levels: &Levels,
        progress: Listener,
        report: &Diagnostics,
    ) -> Result<Option<Tally>, Reported> {
        let run = |code| check::code::run(&self.subject, &code, levels, self.arena, report).or_report(report);
        self.bytecode(levels, progress, report).map(run).transpose()
    }

    /// Who uses each permission. If the code cannot be had, the report says so with a warning.
    pub(crate) fn permission_users(&self, progress: Listener, report: &Diagnostics) -> Option<Users> {
        let levels = &mut Levels::default();
        if self.levels().get(Check::UncheckedCode) == Level::Allow {
            levels.set(Check::UncheckedCode, Level::Allow);
        }
        let users = check::code::users(&self.subject, &self.bytecode(levels, progress, report)?, self.arena);
        users.inspect_err(|cause| check::code::report_unread(Some(cause), levels, report)).ok()
    }

    fn bytecode(&self, levels: &Levels, progress: Listener, report: &Diagnostics) -> Option<Bytecode<'a>> {
        // What the compilers warn of is for a build to say.
        let said = &Diagnostics::default();
        let code = match &self.code {
            CodeSource::Packaged(files) => Ok(Bytecode { files: files.clone(), ..Bytecode::default() }),
            CodeSource::Project(plan, linking, app) => {
                bytecode::of_project(plan, *linking, app, Context { arena: self.arena, progress, report: said })
            }
        };
        if code.is_err() {
            let cause = said.take().into_iter().find(|found| found.severity() == Severity::Error);
            check::code::report_unread(cause.as_ref(), levels, report);
        }
        code.ok().filter(|code| !code.files.is_empty())
    }

    /// Writes the project's lock file, and says where it is and how many permissions it has.
    pub(crate) fn write_lock(&self) -> Result<(PathBuf, usize), Diagnostic> {
        let Some(project) = self.project else {
            let error = Diagnostic::error(Code::NotAProject, "a lock file belongs to a project, not to an APK");
            return Err(error.help("name the project's folder"));
        };
        let path = &project.checks.permissions_lock;
        let (text, count) = policy::lock_text(&self.subject);
        write_if_changed(path, text.as_bytes()).map(|()| (path.clone(), count))
    }
}
