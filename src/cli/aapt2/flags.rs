//! What several of aapt2's commands take.

use std::path::{Path, PathBuf};

use crate::aapt2::{Encoding, Sparse, Split};
use crate::codegen::is_dotted_name;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::format::literal;
use crate::model::config::{Axis, Locale};
use crate::model::{Config, FeatureFlag, FeatureFlags};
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

pub(super) fn package(text: &str) -> Result<String, &'static str> {
    is_dotted_name(text).then(|| text.to_owned()).ok_or("write a package's name, such as org.example.notes")
}

/// Reads a folder's qualifiers, with the version that they imply.
pub(super) fn qualifiers(text: &str) -> Result<Config, String> {
    Config::parse(text).map(Config::with_implied_version).map_err(|error| error.problem)
}

/// A path on Windows may have a colon.
pub(super) const SPLIT: &str = if cfg!(windows) { "APK;LIST" } else { "APK:LIST" };

pub(super) fn split(text: &str) -> Result<Split, String> {
    let separator = if cfg!(windows) { ';' } else { ':' };
    let (output, list) = text
        .rsplit_once(separator)
        .filter(|(output, _)| !output.is_empty())
        .ok_or_else(|| format!("write a path and its configurations, as in french.apk{separator}fr,fr-rCA"))?;
    Ok(Split { output: output.into(), configs: list.split(',').map(qualifiers).collect::<Result<_, _>>()? })
}

/// Reads the values of `--feature-flags`: lists such as `a=true,b:ro=false,c=`, or `@FILE` for a file of those.
pub(super) fn feature_flags<'a>(values: &'a [String], arena: &'a Arena) -> Result<FeatureFlags<'a>, Diagnostic> {
    let mut flags = FeatureFlags::default();
    for value in values {
        let list = match value.strip_prefix('@') {
            Some(path) => InputFile::on_disk(Path::new(path), arena).read_text(arena)?.text(),
            None => value,
        };
        for text in list.split(',').flat_map(str::split_ascii_whitespace) {
            let (name, flag) = feature_flag(text).ok_or_else(|| {
                Diagnostic::error(Code::BadFeatureFlag, format!("`{text}` does not give a feature flag"))
                    .help("write `name=true` or `name=false`, and `name:ro=true` for one that no device can change")
            })?;
            flags.0.insert(name, flag);
        }
    }
    Ok(flags)
}

fn feature_flag(text: &str) -> Option<(&str, FeatureFlag)> {
    let (head, value) = text.split_once('=').unwrap_or((text, ""));
    let (name, read_only) = match head.split_once(':') {
        None => (head, false),
        Some((name, "READ_WRITE")) => (name, false),
        Some((name, "ro" | "READ_ONLY")) => (name, true),
        Some(_) => return None,
    };
    let value = if value.is_empty() { None } else { Some(literal::boolean(value)?) };
    (!name.is_empty()).then_some((name, FeatureFlag { read_only, value }))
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
