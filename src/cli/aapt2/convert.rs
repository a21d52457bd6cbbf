//! `apkiln convert`.

use std::path::PathBuf;

use super::flags::TableFlags;
use crate::aapt2::{Encoding, Rewrite};
use crate::cli::console::Console;
use crate::diagnostic::Reported;
use crate::format::proto::table::Sources;
use crate::package::Format;
use crate::source::Arena;

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// The APK to convert
    apk: PathBuf,
    /// The APK to write
    #[arg(short, value_name = "FILE")]
    output: PathBuf,
    /// The form of the table and XML files
    #[arg(long, value_name = "FORMAT", value_parser = ["binary", "proto"], default_value = "binary")]
    output_format: String,
    /// Keep the text of every XML attribute beside its typed value
    #[arg(long)]
    keep_raw_values: bool,
    /// Say what was written
    #[arg(short)]
    verbose: bool,
    #[command(flatten)]
    table: TableFlags,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let rewrite = Rewrite {
            input: &self.apk,
            output: Some(&self.output),
            format: Some(if self.output_format == "proto" { Format::Proto(Sources::Omitted) } else { Format::Binary }),
            encoding: Encoding { keep_raw_values: self.keep_raw_values, ..self.table.encoding() },
            collapse_names: self.table.collapse_resource_names,
            directives: self.table.resources_config_path.as_deref(),
            optimize: None,
        };
        rewrite.run(&Arena::default(), &console.report)?;
        super::say_written(self.verbose, &self.output, console);
        Ok(())
    }
}
