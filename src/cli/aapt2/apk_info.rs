//! `apkiln apkinfo`.

use std::path::PathBuf;

use crate::cli::console::Console;
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::inspect::{App, apk_info};
use crate::source::{Arena, write_if_changed};

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// The APK to describe
    apk: PathBuf,
    /// The protobuf message to write
    #[arg(short, value_name = "FILE")]
    output: PathBuf,
    /// Add the resource table
    #[arg(long)]
    include_resource_table: bool,
    /// Add the XML file at this path in the APK
    #[arg(long, value_name = "PATH")]
    include_xml: Vec<String>,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        self.write(&Arena::default()).or_report(&console.report)
    }

    fn write(&self, arena: &Arena) -> Result<(), Diagnostic> {
        let app = App::open(&self.apk, arena)?;
        if self.output.canonicalize().is_ok_and(|output| self.apk.canonicalize().is_ok_and(|apk| apk == output)) {
            return Err(
                Diagnostic::error(Code::OutputIsInput, "`-o` names the APK itself").help("give `-o` another name")
            );
        }
        write_if_changed(&self.output, &apk_info(&app, self.include_resource_table, &self.include_xml)?)
    }
}
