//! What several of aapt2's commands take.

use std::path::{Path, PathBuf};

use crate::aapt2::{Encoding, Sparse};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::model::Config;
use crate::model::config::{Axis, Locale};
use crate::source::{Arena, InputFile};

// How `convert` and `optimize` encode a table. A doc comment here would become the first line of their `--help`.
#[derive(clap::Args)]
#[command(next_help_heading = "The table")]
pub(super) struct TableFlags {
    /// List only the entries that a configuration has, if the minimum is API 32 or later
    #[arg(long)]
    enable_sparse_encoding: bool,
    /// The same, and also if the manifest names no minimum
    #[arg(long)]
    force_sparse_encoding: bool,
    /// Use eight-byte entries, if the minimum is API 34 or later
    #[arg(long)]
    enable_compact_entries: bool,
    /// Give every resource one and the same name
    #[arg(long)]
    pub(super) collapse_resource_names: bool,
    /// Store entries that are equal in name and value once
    #[arg(long)]
    deduplicate_entry_values: bool,
    /// A file of lines such as string/title#no_collapse
    #[arg(long, value_name = "FILE")]
    pub(super) resources_config_path: Option<PathBuf>,
}

impl TableFlags {
    pub(super) fn encoding(&self) -> Encoding {
        Encoding {
            sparse: match (self.force_sparse_encoding, self.enable_sparse_encoding) {
                (true, _) => Sparse::Forced,
                (_, true) => Sparse::On,
                _ => Sparse::Off,
            },
            compact: self.enable_compact_entries,
            share_entries: self.deduplicate_entry_values,
            keep_raw_values: false,
        }
    }
}

/// Reads a value of `-c`: a folder's qualifiers, or a locale such as `en_US`.
pub(super) fn config(text: &str) -> Result<Config, String> {
    Config::parse(text).or_else(|error| {
        let mut config = Config::default();
        config.locale = Locale::from_subtags(text.split('_')).ok_or(error.problem)?;
        Ok(config)
    })
}

/// The values of `-c` but densities, which have a flag of their own.
pub(super) fn without_densities(configs: &[Config], report: &Diagnostics) -> Vec<Config> {
    let (densities, others): (Vec<Config>, _) = configs.iter().partition(|config| config.has(Axis::Density));
    for config in densities {
        let warning =
            Diagnostic::warning(Code::IgnoredQualifier, format!("`-c {config}` names a density, and is ignored"));
        report.push(warning.help("use `--preferred-density` with `link`, or `--target-densities` with `optimize`"));
    }
    others
}

pub(super) fn density(text: &str) -> Result<u16, &'static str> {
    let is_density = |config: &Config| Axis::ALL.into_iter().all(|axis| config.has(axis) == (axis == Axis::Density));
    let config = Config::parse(text).ok().map(Config::without_version).filter(is_density);
    config.map(|config| config[Axis::Density]).ok_or("write a density, such as xxhdpi or 400dpi")
}

/// Replaces each `@FILE` among `values` by the paths in that file, which white space separates.
pub(super) fn expand(values: &[String], arena: &Arena) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut paths = Vec::new();
    for value in values {
        match value.strip_prefix('@').map(|list| InputFile::on_disk(Path::new(list), arena)) {
            Some(list) => paths.extend(list.read_text(arena)?.text().split_ascii_whitespace().map(PathBuf::from)),
            None => paths.push(value.into()),
        }
    }
    Ok(paths)
}
