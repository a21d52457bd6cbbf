//! `apkiln align`: zipalign, with its flags and its listing.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::signers::refuse_overwriting;
use super::wrong_call::wrong_call;
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::sign::{Alignment, Placement};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Only check the alignment
    #[arg(short)]
    check: bool,
    /// Overwrite the output if it exists
    #[arg(short)]
    force: bool,
    /// Align uncompressed .so files to 4 KB
    #[arg(short = 'p', conflicts_with = "page_size")]
    small_pages: bool,
    /// Align uncompressed .so files to this many KB: 4, 16 or 64
    #[arg(short = 'P', value_name = "KB", value_parser = page_size)]
    page_size: Option<u32>,
    /// List every entry
    #[arg(short)]
    verbose: bool,
    /// Compress the compressed entries again, as hard as possible
    #[arg(short = 'z')]
    recompress: bool,
    /// The boundary in bytes for uncompressed entries; Android needs 4
    #[arg(value_parser = clap::value_parser!(u32).range(1..=65536))]
    alignment: u32,
    /// The APK to align or check
    input: PathBuf,
    /// Where to write the aligned APK
    #[arg(required_unless_present = "check")]
    output: Option<PathBuf>,
}

fn page_size(text: &str) -> Result<u32, &'static str> {
    text.parse().ok().filter(|size| matches!(size, 4 | 16 | 64)).ok_or("a page has 4, 16 or 64 KB")
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let page_size = self.page_size.or(self.small_pages.then_some(4));
        let alignment =
            Alignment { files: self.alignment, libraries: page_size.map_or(self.alignment, |size| size << 10) };
        match &self.output {
            None => self.survey(alignment, &self.input, console),
            Some(_) if self.check => wrong_call("'-c' only checks, so it takes no output"),
            Some(output) => {
                self.write(alignment, output, console).or_report(&console.report)?;
                if self.verbose { self.survey(alignment, output, console) } else { Ok(()) }
            }
        }
    }

    fn write(&self, alignment: Alignment, output: &Path, console: &Console) -> Result<(), Diagnostic> {
        refuse_overwriting([self.input.as_path()], output)?;
        if output.exists() && !self.force {
            let message = format!("`{}` exists", output.display());
            return Err(Diagnostic::error(Code::OutputExists, message).help("give `-f` to overwrite it"));
        }
        alignment.apply(&self.input, output, self.recompress, &console.report)?.commit()
    }

    fn survey(&self, alignment: Alignment, path: &Path, console: &Console) -> Result<(), Reported> {
        let placements = alignment.survey(path).or_report(&console.report)?;
        placements.iter().filter_map(|placement| placement.fault(path)).for_each(|fault| console.report.push(fault));
        if self.verbose {
            let lines: String = placements.iter().map(line).collect();
            let verdict = if placements.iter().all(Placement::is_aligned) { "successful" } else { "FAILED" };
            console.print(format!(
                "Verifying alignment of {} ({})...\n{lines}Verification {verdict}\n",
                path.display(),
                self.alignment
            ))?;
        }
        console.report.check()
    }
}

fn line(placement: &Placement) -> String {
    let verdict = match placement.excess() {
        _ if placement.deflated => "OK - compressed".to_owned(),
        _ if placement.path.ends_with('/') => "OK - directory".to_owned(),
        0 => "OK".to_owned(),
        excess => format!("BAD - {excess}"),
    };
    format!("{:8} {} ({verdict})\n", placement.offset, placement.path)
}
