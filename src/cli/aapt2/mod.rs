//! The commands that take aapt2's flags, but for `dump` and `diff`.

mod apk_info;
mod compile;
mod convert;
mod daemon;
mod flags;
mod link;
mod manifest_flags;
mod optimize;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::console::Console;
use crate::aapt2::Trace;
use crate::diagnostic::{OrReport, Reported};

/// Apktool takes a program for aapt2 only if its version begins as aapt2's does. The number is that of the aapt2 whose
/// behaviour apkiln has.
const VERSION: &str = concat!("Android Asset Packaging Tool (aapt) 2.20-apkiln-", env!("CARGO_PKG_VERSION"));

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// Compile resource files to .flat files, as aapt2 does
    #[command(alias = "c", args_override_self = true)]
    Compile(compile::Arguments),
    /// Link .flat files and a manifest into an APK, as aapt2 does
    #[command(alias = "l", args_override_self = true)]
    Link(Box<link::Arguments>),
    /// Convert an APK between the binary and protobuf forms, as aapt2 does
    #[command(args_override_self = true)]
    Convert(convert::Arguments),
    /// Make an APK's resources smaller, as aapt2 does
    #[command(alias = "opt", args_override_self = true)]
    Optimize(optimize::Arguments),
    /// Describe an APK as a protobuf message, as aapt2 does
    #[command(name = "apkinfo", args_override_self = true)]
    ApkInfo(apk_info::Arguments),
    /// Run aapt2's commands from standard input, as Gradle sends them
    #[command(alias = "m")]
    Daemon {
        /// Write the timings of each compile and link into this folder
        #[arg(long = "trace_folder", alias = "trace-folder", value_name = "DIR")]
        trace_folder: Option<PathBuf>,
    },
    /// Print the version, in aapt2's form
    Version,
}

impl Command {
    /// The threads that it has work for, if those may be fewer than the cores.
    pub(super) fn jobs(&self) -> Option<NonZeroUsize> {
        match self {
            Self::Compile(arguments) if !arguments.is_small() => None,
            Self::Compile(_) | Self::Version => Some(NonZeroUsize::MIN),
            _ => None,
        }
    }

    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        match self {
            Self::Compile(arguments) => arguments.run(console),
            Self::Link(arguments) => arguments.run(console),
            Self::Convert(arguments) => arguments.run(console),
            Self::Optimize(arguments) => arguments.run(console),
            Self::ApkInfo(arguments) => arguments.run(console),
            Self::Daemon { trace_folder } => daemon::run(trace_folder.as_deref(), console),
            // aapt2 prints it on standard error, and a daemon's client reads it there.
            Self::Version => Ok(_ = writeln!(io::stderr(), "{VERSION}")),
        }
    }
}

/// Whether the program was started through a link or a copy named for aapt2.
pub(super) fn is_our_name() -> bool {
    let program = std::env::args_os().next().unwrap_or_default();
    Path::new(&program).file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"aapt2"))
}

/// Runs a command, and writes its timings if there is a `folder` for them, even after a failure.
fn traced(
    name: &'static str,
    folder: Option<&Path>,
    console: &Console,
    command: &dyn Fn(&Trace) -> Result<(), Reported>,
) -> Result<(), Reported> {
    let trace = Trace::default();
    let whole = trace.step(name);
    let result = command(&trace);
    drop(whole);
    result.and(folder.map_or(Ok(()), |folder| trace.write(folder).or_report(&console.report)))
}

/// What `-v` adds.
fn say_written(verbose: bool, output: &Path, console: &Console) {
    if verbose {
        console.status("Wrote", output.display());
    }
}
