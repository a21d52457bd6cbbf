//! `apkiln lock`.

use std::path::PathBuf;

use super::console::Console;
use super::progress;
use super::project::ProjectArgs;
use crate::diagnostic::Reported;
use crate::edit::Editor;
use crate::maven::{LOCK_FILE, Refresh};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project's folder
    #[arg(default_value = ".")]
    dir: PathBuf,
    /// Look again for the latest versions of ranges and snapshots
    #[arg(long)]
    update: bool,
    #[command(flatten)]
    project: ProjectArgs,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let request = &self.project.request();
        let refresh = if self.update { Refresh::Now } else { Refresh::WhenStale };
        let change = progress::with_bar(|progress| {
            Editor { folder: &self.dir, request, progress, report: &console.report }.lock(refresh)
        })?;
        change.removed.iter().for_each(|id| console.status("Removed", id));
        change.added.iter().for_each(|id| console.status("Added", id));
        let noun = if change.libraries == 1 { "library" } else { "libraries" };
        console.status("Locked", format!("{} {noun} in {LOCK_FILE}", change.libraries));
        Ok(())
    }
}
