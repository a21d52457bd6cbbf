//! `apkiln index-framework`: makes the table that apkiln embeds.

use std::path::PathBuf;

use super::console::Console;
use crate::diagnostic::{OrReport, Reported};
use crate::framework;
use crate::source::{Arena, InputFile};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A platform's android.jar
    jar: PathBuf,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let arena = &Arena::default();
        console.print(framework::embeddable(&InputFile::on_disk(&self.jar, arena), arena).or_report(&console.report)?)
    }
}
