//! `apkiln diff`.

use std::path::PathBuf;

use super::console::Console;
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::inspect::{App, Aspect, diff};
use crate::source::Arena;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// An APK or an app bundle
    a: PathBuf,
    /// The one to compare it with
    b: PathBuf,

    /// Kinds of difference to pass over, with commas between
    #[arg(long, value_name = "KIND", value_delimiter = ',')]
    ignore: Vec<Aspect>,

    /// The same as `--ignore ids`
    #[arg(long)]
    ignore_id_shift: bool,

    /// Print the differences and the sizes as JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(super) fn run(mut self, console: &Console) -> Result<(), Reported> {
        let arena = Arena::default();
        let report = &console.report;
        let [a, b] = [&self.a, &self.b].map(|path| App::open(path, &arena).or_report(report));
        self.ignore.extend(self.ignore_id_shift.then_some(Aspect::Ids));
        let comparison = diff(&a?, &b?, &self.ignore).or_report(report)?;
        if self.json { console.print_json(&comparison) } else { console.print(comparison.to_string()) }?;
        match comparison.count() {
            0 => Ok(()),
            1 => Err(report.fail(Diagnostic::error(Code::AppsDiffer, "the apps differ in 1 way"))),
            count => Err(report.fail(Diagnostic::error(Code::AppsDiffer, format!("the apps differ in {count} ways")))),
        }
    }
}
