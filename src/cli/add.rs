//! `apkiln add`.

use std::path::PathBuf;

use super::console::Console;
use super::progress;
use crate::diagnostic::Reported;
use crate::edit::{Addition, Editor, Usage};
use crate::project::Request;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// With no version, a library takes that of the project's platform, or else its latest stable one
    #[arg(required = true, value_name = "GROUP:NAME[:VERSION]")]
    libraries: Vec<Addition>,
    /// What the libraries are for, if not for the app's code to call
    #[arg(
        long = "use",
        value_name = "USE",
        value_parser = ["compile-only", "runtime-only", "annotation-processor", "ksp", "desugaring"]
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
        let request = &Request { offline: self.offline, ..Request::default() };
        let usage = &Usage { purpose: self.purpose, is_platform: self.platform };
        let added = progress::with_bar(|progress| {
            Editor { folder: &self.dir, request, progress, report: &console.report }.add(&self.libraries, usage)
        })?;
        added.iter().for_each(|library| console.status("Added", library));
        Ok(())
    }
}
