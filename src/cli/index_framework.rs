//! `apkiln index-framework`: makes the tables that apkiln embeds.

use std::path::PathBuf;

use super::console::Console;
use crate::diagnostic::{OrReport, Reported};
use crate::framework;
use crate::source::{Arena, InputFile};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A platform's android.jar
    jar: PathBuf,
    /// Print the permissions that its methods need; the jar is then Robolectric's android-all
    #[arg(long)]
    calls: bool,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let arena = &Arena::default();
        let jar = &InputFile::on_disk(&self.jar, arena);
        let table = match self.calls {
            true => framework::index_calls(jar, arena).map(String::into_bytes),
            false => framework::embeddable(jar, arena),
        };
        console.print(table.or_report(&console.report)?)
    }
}
