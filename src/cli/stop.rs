//! `apkiln stop`.

use super::console::Console;
use crate::diagnostic::{OrReport, Reported};
use crate::jvm;
use crate::store::Home;

#[derive(clap::Args)]
pub(super) struct Arguments {}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let stopped = match jvm::stop_all(&Home::location().or_report(&console.report)?) {
            0 => "nothing: no Java process was running".into(),
            1 => "1 Java process".into(),
            count => format!("{count} Java processes"),
        };
        console.status("Stopped", stopped);
        Ok(())
    }
}
