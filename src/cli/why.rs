//! `apkiln why`.

use std::path::PathBuf;

use super::console::Console;
use super::project::ProjectArgs;
use crate::build::why_kept;
use crate::diagnostic::Reported;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The resource, such as drawable/icon
    resource: String,
    /// The project's folder
    #[arg(default_value = ".")]
    dir: PathBuf,
    #[command(flatten)]
    project: ProjectArgs,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        console.print(why_kept(&self.resource, &self.dir, &self.project.request(), &console.report)?)
    }
}
