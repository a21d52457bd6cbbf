//! `apkiln optimize`.

use std::path::PathBuf;

use super::flags::{self, TableFlags};
use crate::aapt2::{Optimize, Rewrite, Split};
use crate::cli::console::Console;
use crate::diagnostic::Reported;
use crate::link::Filter;
use crate::model::Config;
use crate::source::Arena;

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// The APK to optimise
    apk: PathBuf,
    /// The APK to write
    #[arg(short, value_name = "FILE", required_unless_present = "split")]
    output: Option<PathBuf>,
    /// Move the resources for these configurations to an APK of their own
    #[arg(long, value_name = flags::SPLIT, value_parser = flags::split)]
    split: Vec<Split>,
    /// Keep only these configurations, such as en,fr-rCA
    #[arg(short, value_name = "LIST", value_delimiter = ',', value_parser = flags::config)]
    configs: Vec<Config>,
    /// Keep only the best images for these densities
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = flags::density)]
    target_densities: Vec<u16>,
    /// Move files to paths such as res/k7a.png
    #[arg(long)]
    shorten_resource_paths: bool,
    /// List the old and new paths in this file, as text
    #[arg(long, value_name = "FILE")]
    resource_path_shortening_map: Option<PathBuf>,
    /// List the old paths and names in this file, as protobuf
    #[arg(long, value_name = "FILE")]
    save_obfuscation_map: Option<PathBuf>,
    /// Say what was written
    #[arg(short)]
    verbose: bool,
    #[command(flatten)]
    table: TableFlags,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let configs = flags::without_densities(&self.configs, &console.report);
        let rewrite = Rewrite {
            input: &self.apk,
            output: self.output.as_deref(),
            format: None,
            encoding: self.table.encoding(),
            collapse_names: self.table.collapse_resource_names,
            directives: self.table.resources_config_path.as_deref(),
            optimize: Some(Optimize {
                filter: Filter { configs, densities: self.target_densities },
                splits: &self.split,
                shorten_paths: self.shorten_resource_paths,
                path_map: self.resource_path_shortening_map.as_deref(),
                obfuscation_map: self.save_obfuscation_map.as_deref(),
            }),
        };
        rewrite.run(&Arena::default(), &console.report)?;
        let outputs = self.output.iter().chain(self.split.iter().map(|split| &split.output));
        outputs.for_each(|output| super::say_written(self.verbose, output, console));
        Ok(())
    }
}
