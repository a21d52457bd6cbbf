//! `apkiln report`.

use std::path::PathBuf;

use super::console::Console;
use crate::build::write_report;
use crate::diagnostic::Reported;
use crate::project::Profile;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A project's folder, an APK or an app bundle
    #[arg(value_name = "DIR|APK", default_value = ".")]
    app: PathBuf,

    /// The page to write
    #[arg(short, long, value_name = "FILE", default_value = "report.html")]
    output: PathBuf,

    /// Report on a project as a release build makes it
    #[arg(long)]
    release: bool,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        write_report(&self.app, Profile::release_if(self.release), &self.output, &console.report)?;
        console.status("Wrote", self.output.display());
        Ok(())
    }
}
