//! `apkiln new`.

use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::console::Console;
use crate::diagnostic::{OrReport, Reported};
use crate::project::{NewProject, Template};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The folder to make; if it exists, it must be empty
    dir: PathBuf,
    /// What kind of app to start from
    #[arg(short, long, default_value = "basic")]
    template: Template,
    /// The application id [default: org.example. and the folder's name]
    #[arg(long)]
    id: Option<String>,
}

impl ValueEnum for Template {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Basic, Self::Compose, Self::Java, Self::Provider, Self::Rust]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Basic => ("basic", "No code; builds with nothing else installed"),
            Self::Compose => ("compose", "An activity in Kotlin, with Compose and Material 3"),
            Self::Java => ("java", "An activity in Java, with a layout"),
            Self::Provider => {
                ("provider", "A content provider behind its own permissions, with a sync adapter and an authenticator")
            }
            Self::Rust => ("rust", "A native activity in Rust, with a build script"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let project = NewProject::plan(&self.dir, self.template, self.id).or_report(&console.report)?;
        project.write(&console.report).or_report(&console.report)?;
        console.status("Created", format_args!("{} in {}", project.id, self.dir.display()));
        let program = if self.template == Template::Rust { "cargo apkiln" } else { "apkiln" };
        console.status("Next", format_args!("run `{program} build` or `{program} run` in that folder"));
        Ok(())
    }
}
