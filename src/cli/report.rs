//! `apkiln report`.

use std::path::PathBuf;

use super::console::Console;
use super::project::ProjectArgs;
use crate::build::write_report;
use crate::diagnostic::Reported;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A project's folder, an APK or an app bundle
    #[arg(value_name = "DIR|APK", default_value = ".")]
    app: PathBuf,

    /// The page to write
    #[arg(short, long, value_name = "FILE", default_value = "report.html")]
    output: PathBuf,
    #[command(flatten)]
    project: ProjectArgs,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        write_report(&self.app, &self.project.request(), &self.output, &console.report)?;
        console.status("Wrote", self.output.display());
        Ok(())
    }
}
