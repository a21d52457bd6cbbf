//! `apkiln manifest`.

use std::path::PathBuf;

use super::console::Console;
use crate::build::merged_manifest;
use crate::diagnostic::{OrReport, Reported};
use crate::project::{Profile, Project};
use crate::source::Arena;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project's folder
    #[arg(default_value = ".")]
    dir: PathBuf,
    /// Merge as a release build does
    #[arg(long)]
    release: bool,
    /// Say in comments where each element and attribute came from
    #[arg(long)]
    blame: bool,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let (arena, report, profile) = (&Arena::default(), &console.report, Profile::release_if(self.release));
        let project = Project::read(&self.dir).or_report(report)?;
        let merged = merged_manifest(&project, profile, &project.sources(profile, arena, report)?, arena, report)?;
        console.print(if self.blame { merged.text_with_blame() } else { merged.text() })
    }
}
