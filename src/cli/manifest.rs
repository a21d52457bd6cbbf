//! `apkiln manifest`.

use std::path::PathBuf;

use super::console::Console;
use super::project::ProjectArgs;
use crate::build::{Context, Linking, open};
use crate::diagnostic::Reported;
use crate::project::Project;
use crate::source::Arena;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project's folder
    #[arg(default_value = ".")]
    dir: PathBuf,
    /// Say in comments where each element and attribute came from
    #[arg(long)]
    blame: bool,
    #[command(flatten)]
    project: ProjectArgs,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let (arena, report) = (&Arena::default(), &console.report);
        let plan = Project::plan_in(&self.dir, &self.project.request(), report)?;
        let (libraries, inputs) = open(&plan, &Context::silent(arena, report).steps(&plan), arena)?;
        let merged = Linking::new(&plan, &libraries, &inputs).manifest(arena, report)?;
        console.print(if self.blame { merged.text_with_blame() } else { merged.text() })
    }
}
