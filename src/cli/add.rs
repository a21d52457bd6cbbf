//! `apkiln add`.

use std::path::PathBuf;

use super::console::Console;
use super::{lock, progress};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::maven::{self, Choice, ModuleId};
use crate::project::{Addition, DependencyFile, Project, Request};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// With no version, a library takes that of the project's platform, or else its latest stable one
    #[arg(required = true, value_name = "GROUP:NAME[:VERSION]")]
    libraries: Vec<Addition>,
    /// What the libraries are for, if not for the app's code to call
    #[arg(
        long = "use",
        value_name = "USE",
        value_parser = ["compile-only", "runtime-only", "annotation-processor", "kapt", "ksp", "desugaring"]
    )]
    purpose: Option<String>,
    /// Take them as platforms, for their versions of other libraries; a BOM is known without this
    #[arg(long)]
    platform: bool,
    /// The project's folder
    #[arg(long, default_value = ".")]
    dir: PathBuf,
    /// Ask no network for libraries
    #[arg(long)]
    offline: bool,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let report = &console.report;
        let request = &Request { offline: self.offline, ..Request::default() };
        let project = Project::read(&self.dir).or_report(report)?;
        if project.plan(request, report)?.follows_gradle() {
            let error = Diagnostic::error(Code::BadSetting, "a Gradle project's dependencies are in its own files");
            return Err(report.fail(error.help("add the library to `dependencies { … }` in the module's build script")));
        }
        let mut file = DependencyFile::of(&project).or_report(report)?;
        match self.add_all(&mut file, request, console) {
            Ok(added) => {
                added.iter().for_each(|library| console.status("Added", format!("{library} to {}", file.path.display())));
                Ok(())
            }
            Err(reported) => file.restore().or_report(report).and(Err(reported)),
        }
    }

    /// Each is saved before the next is looked up, since it may be the platform that has the next one's version.
    fn add_all(&self, file: &mut DependencyFile, request: &Request, console: &Console) -> Result<Vec<String>, Reported> {
        let report = &console.report;
        let mut added = Vec::new();
        for library in &self.libraries {
            let plan = &Project::plan_in(&self.dir, request, report)?;
            let module = ModuleId::new(&library.group, &library.name);
            let Choice { version, is_platform } = progress::with_steps(plan, report, |steps| {
                maven::choose(&module, library.version.as_deref(), plan, steps)
            })?;
            added.push(version.as_ref().map_or(format!("{module}, at its platform's version,"), |it| format!("{module}:{it}")));
            let platform = (is_platform || self.platform).then(|| ("platform", true.into()));
            let more = Vec::from_iter(platform.into_iter().chain(self.purpose.as_ref().map(|it| ("use", it.into()))));
            file.add(&Addition { version, ..library.clone() }, &more).and_then(|()| file.save()).or_report(report)?;
        }
        lock::write(&self.dir, request, false, console).map(|_| added)
    }
}
