//! `apkiln check`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::console::Console;
use super::progress::with_bar;
use super::project::{CodeArgs, ProjectArgs};
use crate::build::{Examined, examine};
use crate::check::Check;
use crate::check::code::{self, Tally};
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
    code: CodeArgs,
    #[command(flatten)]
    project: ProjectArgs,
}

fn check_name() -> impl TypedValueParser<Value = Check> {
    PossibleValuesParser::new(Check::NAMES).try_map(|name| Check::named(&name).ok_or("no such check"))
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let report = &console.report;
        let tally = examine(&self.app, &self.code.request(&self.project), report, |app: &Examined| {
            let mut levels = app.levels();
            for (checks, level) in [(&self.allow, Level::Allow), (&self.warn, Level::Warn), (&self.deny, Level::Deny)] {
                checks.iter().for_each(|check| levels.set(*check, level));
            }
            app.check(&levels, report);
            let tally = match self.code.no_code || !code::is_wanted(&levels) {
                true => None,
                false => with_bar(|progress| app.check_code(&levels, progress, report))?,
            };
            report.check().map(|()| tally)
        })?;
        console.status("Checked", format!("{}{}", self.app.display(), tally.map(in_words).unwrap_or_default()));
        Ok(())
    }
}

fn in_words(Tally { classes, own_classes, is_minified }: Tally) -> String {
    let caveat = if is_minified { "; those that R8 renamed count as libraries'" } else { "" };
    format!(" (the app's own classes: {own_classes} of {classes}{caveat})")
}
