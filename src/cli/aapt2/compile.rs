//! `apkiln compile`.

use std::path::PathBuf;

use super::flags;
use crate::aapt2::{Compile, Inputs, Trace};
use crate::cli::console::Console;
use crate::compile::{Compiler, PseudoLocales, Rules};
use crate::diagnostic::{OrReport, Reported};
use crate::model::Visibility;
use crate::plan::PngEffort;
use crate::source::Arena;
use crate::store::Memo;

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// Resource files, each in a folder such as res/layout
    #[arg(conflicts_with_all = ["dir", "zip"])]
    files: Vec<PathBuf>,
    /// A folder that exists, or else the archive to write
    #[arg(short, value_name = "PATH")]
    output: PathBuf,
    /// Compile all of a res folder
    #[arg(long, conflicts_with = "zip")]
    dir: Option<PathBuf>,
    /// Compile all of an archive that holds a res folder
    #[arg(long, value_name = "FILE")]
    zip: Option<PathBuf>,
    /// Only warn of what the first aapt allowed
    #[arg(long)]
    legacy: bool,
    /// Leave PNGs other than nine-patches as they are
    #[arg(long)]
    no_crunch: bool,
    /// 0 does what --no-crunch does; 1 to 9 all compress as well as apkiln can
    #[arg(long, value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=9), default_value = "9")]
    png_compression_level: u8,
    /// Add each string in the pseudo-locales en-XA and ar-XB
    #[arg(long)]
    pseudo_localize: bool,
    /// The grammatical genders that pseudo-locales come in
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = ["n", "f", "m"], default_value = "n,f,m")]
    pseudo_localize_gender_values: Vec<String>,
    /// The share of strings that come in genders, from 0 to 1
    #[arg(long, value_name = "RATIO", value_parser = ratio, default_value = "1")]
    pseudo_localize_gender_ratio: f64,
    /// Keep only the values for this product, and make them the default
    #[arg(long, value_name = "PRODUCT")]
    filter_product: Option<String>,
    /// The feature flags, such as a:ro=true,b=false, or @FILE for a list of those
    #[arg(long, value_name = "LIST")]
    feature_flags: Vec<String>,
    /// List the resources that were defined in this file
    #[arg(long, value_name = "FILE")]
    output_text_symbols: Option<PathBuf>,
    /// What the linker's messages are to call the source file
    #[arg(long, value_name = "PATH")]
    source_path: Option<String>,
    /// Declare every value public or private
    #[arg(long, value_name = "LEVEL", value_parser = ["public", "private", "default"])]
    visibility: Option<String>,
    /// Do not make every styleable public
    #[arg(long)]
    preserve_visibility_of_styleables: bool,
    /// Write the timings into this folder, for Perfetto
    #[arg(long, value_name = "DIR")]
    pub(super) trace_folder: Option<PathBuf>,
    /// Say what was written
    #[arg(short)]
    verbose: bool,
}

fn ratio(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|ratio| (0.0..=1.0).contains(ratio)).ok_or("write a number from 0 to 1")
}

impl Arguments {
    /// Whether one thread would be done in a few milliseconds. Build tools start such runs on every core already.
    pub(super) fn is_small(&self) -> bool {
        const FILES: usize = 128;
        const BYTES: u64 = 256 << 10;
        let size = |path: &PathBuf| path.metadata().map_or(0, |found| found.len());
        let is_encoded = |path: &PathBuf| path.extension().is_some_and(|ending| ending == "png") && !self.no_crunch;
        (1..=FILES).contains(&self.files.len())
            && !self.files.iter().any(is_encoded)
            && (self.files.len() == 1 || self.files.iter().map(size).sum::<u64>() <= BYTES)
    }

    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        super::traced("aapt2 compile", self.trace_folder.as_deref(), console, &|trace| self.compile(trace, console))
    }

    fn compile(&self, trace: &Trace, console: &Console) -> Result<(), Reported> {
        let genders = ["n", "f", "m"].map(|one| self.pseudo_localize_gender_values.iter().any(|given| given == one));
        let arena = Arena::default();
        let feature_flags = flags::feature_flags(&self.feature_flags, &arena).or_report(&console.report)?;
        let compile = Compile {
            compiler: Compiler {
                rules: Rules::Aapt2 { legacy: self.legacy },
                png: if self.no_crunch || self.png_compression_level == 0 { PngEffort::Off } else { PngEffort::Fast },
                pseudo_locales: self.pseudo_localize.then_some(PseudoLocales { genders }),
                feature_flags: Some(&feature_flags),
                cache: &Memo::default(),
                arena: &arena,
                report: &console.report,
            },
            inputs: match (&self.dir, &self.zip) {
                (Some(folder), _) => Inputs::Folder(folder),
                (_, Some(archive)) => Inputs::Archive(archive),
                _ => Inputs::Files(&self.files),
            },
            output: &self.output,
            text_symbols: self.output_text_symbols.as_deref(),
            source_path: self.source_path.as_deref(),
            visibility: self.visibility.as_deref().map(|level| match level {
                "public" => Visibility::Public,
                "private" => Visibility::Private,
                _ => Visibility::Undeclared,
            }),
            styleables_keep_visibility: self.preserve_visibility_of_styleables,
            product: self.filter_product.as_deref(),
            gender_ratio: self.pseudo_localize_gender_ratio,
        };
        compile.run(trace)?;
        console.dispose(arena);
        super::say_written(self.verbose, &self.output, console);
        Ok(())
    }
}
