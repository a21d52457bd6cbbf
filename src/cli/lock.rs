//! `apkiln lock`.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::progress;
use super::project::ProjectArgs;
use crate::diagnostic::{OrReport, Reported};
use crate::maven::{self, Lock};
use crate::project::{Project, Request};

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
        let [old, new] = write(&self.dir, &self.project.request(), self.update, console)?;
        if old.len() > 0 {
            old.libraries_beyond(&new).for_each(|id| console.status("Removed", id));
            new.libraries_beyond(&old).for_each(|id| console.status("Added", id));
        }
        let noun = if new.len() == 1 { "library" } else { "libraries" };
        console.status("Locked", format!("{} {noun} in {}", new.len(), maven::LOCK_FILE));
        Ok(())
    }
}

/// Locks every variant, or only the one that `request` names. Returns the old lock and the new one.
pub(super) fn write(dir: &Path, request: &Request, updates: bool, console: &Console) -> Result<[Lock; 2], Reported> {
    let report = &console.report;
    let project = Project::read(dir).or_report(report)?;
    let mut plans = vec![project.plan(request, report)?];
    if request.variant.is_none() || !plans[0].follows_gradle() {
        let others: Vec<_> = plans[0].variants.iter().filter(|name| **name != plans[0].variant.name).cloned().collect();
        for variant in others {
            plans.push(project.plan(&Request { variant: Some(variant), ..request.clone() }, report)?);
        }
    }
    progress::with_steps(&plans[0], report, |steps| maven::write_lock(&plans, updates, steps))
}
