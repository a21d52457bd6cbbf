//! Changes a project's own files on request: its `[dependencies]`, and `apkiln.lock`.

mod addition;
mod file;

use std::path::Path;

pub(crate) use self::addition::{Added, Addition, Usage};
use self::file::DependencyFile;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::inputs;
use crate::maven::{self, LockChange, Refresh};
use crate::plan::Plan;
use crate::project::{Project, Request};
use crate::store::{Listener, Steps};

pub(crate) struct Editor<'e> {
    pub(crate) folder: &'e Path,
    pub(crate) request: &'e Request,
    pub(crate) progress: Listener<'e>,
    pub(crate) report: &'e Diagnostics,
}

impl Editor<'_> {
    /// Adds the libraries and locks them. If any cannot be had, the project stays as it was.
    pub(crate) fn add(&self, libraries: &[Addition], usage: &Usage) -> Result<Vec<Added>, Reported> {
        let report = self.report;
        let project = Project::read(self.folder).or_report(report)?;
        require_own_project(&project.plan(self.request, report)?).or_report(report)?;
        let mut file = DependencyFile::of(&project).or_report(report)?;
        let added: Result<_, _> = libraries.iter().map(|library| self.add_one(library, usage, &mut file)).collect();
        let locked = added.and_then(|added| self.lock(Refresh::WhenStale).map(|_| added));
        if locked.is_err() {
            file.restore().or_report(report)?;
        }
        locked
    }

    /// It is saved before the next is looked up, since it may be the platform that has the next one's version.
    fn add_one(&self, library: &Addition, usage: &Usage, file: &mut DependencyFile) -> Result<Added, Reported> {
        let plan = &Project::plan_in(self.folder, self.request, self.report)?;
        let choice = maven::choose(&library.module, library.version.as_deref(), plan, &self.steps(plan))?;
        let usage = Usage { is_platform: usage.is_platform || choice.is_platform, ..usage.clone() };
        let library = Addition { version: choice.version, ..library.clone() };
        file.add(&library, &usage).and_then(|()| file.save()).or_report(self.report)?;
        Ok(Added { library, file: file.path.clone() })
    }

    /// Locks every variant, or only the one of a Gradle project that the request names.
    pub(crate) fn lock(&self, refresh: Refresh) -> Result<LockChange, Reported> {
        let Self { folder, request, report, .. } = *self;
        let project = Project::read(folder).or_report(report)?;
        let first = project.plan(request, report)?;
        require_app(&first).or_report(report)?;
        let mut others = Vec::new();
        if request.variant.is_none() || !first.follows_gradle() {
            for name in first.variants.iter().filter(|name| **name != first.variant.name) {
                others.push(project.plan(&Request { variant: Some(name.clone()), ..request.clone() }, report)?);
            }
        }
        maven::write_lock(&first, &others, refresh, &self.steps(&first))
    }

    fn steps(&self, plan: &Plan) -> Steps<'_> {
        Steps::new(&plan.build_dir, &plan.variant.name, self.progress, self.report)
    }
}

fn require_own_project(plan: &Plan) -> Result<(), Diagnostic> {
    if plan.follows_gradle() {
        return Err(Diagnostic::error(Code::BadSetting, "a Gradle project's dependencies are in its own files")
            .help("add the library to `dependencies { … }` in the module's build script"));
    }
    require_app(plan)
}

/// Any folder has a plan, and one that was named by mistake must not be given files.
fn require_app(plan: &Plan) -> Result<(), Diagnostic> {
    let has_manifest = plan.application.paths(|set| &set.manifests).any(|path| path.exists());
    if has_manifest || plan.app.native.is_some() { Ok(()) } else { Err(inputs::no_manifest(plan)) }
}
