//! `apkiln check`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::console::Console;
use super::project::ProjectArgs;
use crate::build::{Examined, examine};
use crate::check::Check;
use crate::diagnostic::Reported;
use crate::plan::Level;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A project's folder, or an APK
    #[arg(default_value = ".", value_name = "DIR|APK")]
    app: PathBuf,
    /// Leave this check out
    #[arg(long, value_name = "CHECK", value_parser = check_name(), hide_possible_values = true)]
    allow: Vec<Check>,
    /// Make this check's findings warnings
    #[arg(long, value_name = "CHECK", value_parser = check_name(), hide_possible_values = true)]
    warn: Vec<Check>,
    /// Make this check's findings errors
    #[arg(long, value_name = "CHECK", value_parser = check_name())]
    deny: Vec<Check>,
    #[command(flatten)]
    project: ProjectArgs,
}

fn check_name() -> impl TypedValueParser<Value = Check> {
    PossibleValuesParser::new(Check::NAMES).try_map(|name| Check::named(&name).ok_or("no such check"))
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let report = &console.report;
        examine(&self.app, &self.project.request(), report, |app: &Examined| {
            let mut levels = app.levels();
            for (checks, level) in [(&self.allow, Level::Allow), (&self.warn, Level::Warn), (&self.deny, Level::Deny)] {
                checks.iter().for_each(|check| levels.set(*check, level));
            }
            app.check(&levels, report);
            report.check()
        })?;
        console.status("Checked", self.app.display());
        Ok(())
    }
}
