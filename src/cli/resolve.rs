//! `apkiln resolve`.

use std::path::PathBuf;

use super::console::Console;
use super::project::ProjectArgs;
use crate::build::open_app;
use crate::diagnostic::Reported;
use crate::inspect::resolve;
use crate::model::config::Device;
use crate::source::Arena;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A project's folder, an APK or an app bundle
    #[arg(value_name = "DIR|APK", default_value = ".")]
    app: PathBuf,

    /// The resources to look up; all of them if none is named
    #[arg(value_name = "TYPE/NAME")]
    resources: Vec<String>,

    /// Qualifiers such as `fr-rCA-land-v30`, alone or after `phone-`, `tablet-`, `watch-` or `tv-`
    #[arg(long, value_name = "QUALIFIERS", default_value = "phone", value_parser = device)]
    device: Device,

    /// Show how the other alternatives are ruled out
    #[arg(long)]
    explain: bool,

    /// Print a JSON list with an object for each resource
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    project: ProjectArgs,
}

fn device(text: &str) -> Result<Device, String> {
    Device::parse(text).map_err(|error| match error.meant {
        Some(meant) => format!("{}; did you mean `{meant}`?", error.problem),
        None => error.problem,
    })
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let arena = Arena::default();
        let app = open_app(&self.app, &self.project.request(), &arena, &console.report)?;
        let answers = resolve(&app, &self.resources, &self.device, self.explain, &console.report)?;
        match self.json {
            true => console.print_json(&answers),
            false => console.print(answers.iter().map(ToString::to_string).collect::<String>()),
        }
    }
}
