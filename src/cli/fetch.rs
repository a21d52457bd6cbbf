//! `apkiln fetch`.

use std::path::PathBuf;

use super::console::Console;
use super::progress;
use super::project::ProjectArgs;
use crate::build;
use crate::diagnostic::Reported;
use crate::project::Project;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project's folder
    #[arg(default_value = ".")]
    dir: PathBuf,
    #[command(flatten)]
    project: ProjectArgs,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let plan = &Project::plan_in(&self.dir, &self.project.request(), &console.report)?;
        progress::with_steps(plan, &console.report, |steps| build::fetch_all(plan, steps))?;
        console.status("Fetched", format_args!("all that `{}` needs to build offline", plan.variant.name));
        Ok(())
    }
}
