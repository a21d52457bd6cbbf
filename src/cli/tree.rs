//! `apkiln tree`.

use std::path::PathBuf;

use super::console::Console;
use super::progress;
use super::project::ProjectArgs;
use crate::diagnostic::{OrReport, Reported};
use crate::maven;
use crate::project::Project;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project's folder
    #[arg(default_value = ".")]
    dir: PathBuf,
    /// Show instead what asks for this library, and why it has its version
    #[arg(long, value_name = "GROUP:NAME")]
    why: Option<String>,
    /// Show the classpath for compiling too
    #[arg(long)]
    compile: bool,
    /// Print JSON: for each classpath, in its order, the libraries that have files
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    project: ProjectArgs,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let report = &console.report;
        let plan = &Project::plan_in(&self.dir, &self.project.request(), report)?;
        let tree = progress::with_steps(plan, report, |steps| maven::tree(plan, steps))?;
        self.why.iter().try_for_each(|name| tree.check_has(name)).or_report(report)?;
        match self.why.as_deref() {
            only if self.json => console.print_json(&tree.to_json(only)),
            Some(name) => console.print(tree.why(name, self.compile)),
            None => console.print(tree.to_text(self.compile)),
        }
    }
}
