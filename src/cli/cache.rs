//! `apkiln cache`.

use indicatif::HumanBytes;

use super::console::Console;
use crate::diagnostic::{OrReport, Reported};
use crate::store::{Home, Usage};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Print the store's folder
    Dir,
    /// Print how much it holds
    Size,
    /// Remove the results that no build has used for 30 days
    Prune,
    /// Remove all results and downloads
    Clean,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let report = &console.report;
        let location = Home::location().or_report(report)?;
        match self.action {
            Action::Dir => console.print(format!("{}\n", location.display())),
            Action::Size => {
                let parts = Home::usage(&location);
                let total = ("total", parts.iter().map(|(_, usage)| *usage).sum());
                let line = |(name, usage)| format!("{name:<10} {}\n", described(usage));
                console.print(parts.into_iter().chain([total]).map(line).collect::<String>())
            }
            Action::Prune | Action::Clean => {
                let home = Home::open_alone(|| console.status("Waiting", "for the builds that use the store"))
                    .or_report(report)?;
                let total = || Home::usage(&location).into_iter().map(|(_, usage)| usage).sum::<Usage>();
                let before = total();
                match self.action {
                    Action::Clean => home.clean().or_report(report)?,
                    _ => home.prune(),
                }
                console.status("Removed", described(before - total()));
                Ok(())
            }
        }
    }
}

fn described(Usage { files, bytes }: Usage) -> String {
    format!("{} in {files} file{}", HumanBytes(bytes), if files == 1 { "" } else { "s" })
}
