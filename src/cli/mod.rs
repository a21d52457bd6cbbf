//! The command line: arguments in, text out. Each command has a file of its own.

mod console;
mod key;
mod merge_manifest;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::console::{Console, MessageFormat};
use crate::diagnostic::Reported;

/// Builds Android resources, manifests and signed APKs with no SDK and no JDK
#[derive(Parser)]
#[command(name = "apkiln", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,

    /// How errors and warnings are printed on standard error
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human", help_heading = "Global options")]
    message_format: MessageFormat,
}

#[derive(Subcommand)]
enum Command {
    /// Merge loose manifest files, as a build would
    MergeManifest(merge_manifest::Arguments),
}

impl Command {
    fn run(self, console: &Console) -> Result<(), Reported> {
        match self {
            Self::MergeManifest(arguments) => arguments.run(console),
        }
    }
}

/// Runs the `apkiln` program. It is public only so that the binaries can call it.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console::new(arguments.message_format);
    let result = arguments.command.run(&console);
    console.finish(result)
}
