//! The command line: arguments in, text out. Each command has a file of its own.

mod aapt2;
mod add;
mod align;
mod build;
mod cache;
mod cargo;
mod check;
mod completions;
mod console;
mod diff;
mod dump;
mod fetch;
mod help;
mod index_framework;
mod intent;
mod key;
mod keygen;
mod lock;
mod manifest;
mod merge_manifest;
mod new;
mod permissions;
mod plan;
mod progress;
mod project;
mod report;
mod resolve;
mod rotate;
mod run;
mod sign;
mod signers;
mod stop;
mod threads;
mod timings;
mod tree;
mod verify;
mod why;
mod wrong_call;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

pub use self::cargo::cargo_main;
use self::console::{Console, GlobalArgs, MessageFormat};
use crate::diagnostic::Reported;

/// Builds Android resources, manifests and signed APKs with no SDK and no JDK
#[derive(Parser)]
#[command(name = "apkiln", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalArgs,
}

// `--help` lists these in this order, under the headings of `help::GROUPS`.
// Tools start thousands of short runs, and each needs the flags of only one command.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Lay out a new project
    New(new::Arguments),
    /// Build a project into a signed APK or an app bundle
    Build(build::Arguments),
    /// Build a project, install it on a device and start it
    Run(run::Arguments),
    /// Print a project's variants, and each setting with the place that gave it
    Plan(plan::Arguments),
    /// End the Java process that builds keep warm
    Stop(stop::Arguments),
    /// Add libraries to a project, by their Maven coordinates
    Add(add::Arguments),
    /// Print a project's libraries, and why each is there at its version
    Tree(tree::Arguments),
    /// Download all that a build needs, compilers included
    Fetch(fetch::Arguments),
    /// Write apkiln.lock, with the version and checksum of each library
    Lock(lock::Arguments),
    /// Look for what would fail or be unsafe on a device
    Check(check::Arguments),
    /// List an app's permissions, who brought each and who uses it
    Permissions(permissions::Arguments),
    /// List the components that would receive an intent
    Intent(intent::Arguments),
    /// Print a project's merged manifest, as a build compiles it
    Manifest(manifest::Arguments),
    /// Merge loose manifest files, as a build would
    MergeManifest(merge_manifest::Arguments),
    /// Show which alternative of each resource a device gets
    Resolve(resolve::Arguments),
    /// Say why a resource stays in an app whose resources are shrunk
    Why(why::Arguments),
    /// Print what is inside an APK or an app bundle, as aapt2 does
    #[command(alias = "d")]
    Dump(dump::Arguments),
    /// Compare two APKs by meaning, and exit with 1 if they differ
    Diff(diff::Arguments),
    /// Write a page about an app: its size, translations, images, permissions and findings
    Report(report::Arguments),
    /// Sign an APK, with apksigner's flags
    Sign(sign::Arguments),
    /// Check an APK's signatures, and that a device would accept its layout
    Verify(verify::Arguments),
    /// Align an APK or check its alignment, with zipalign's flags
    Align(align::Arguments),
    /// Make a signing key in a new keystore
    Keygen(keygen::Arguments),
    /// Record that an app moves from one signing key to another
    Rotate(rotate::Arguments),
    #[command(flatten)]
    Aapt2(aapt2::Command),
    /// Print a script with which a shell completes these commands
    Completions(completions::Arguments),
    /// Show or clear the store that all of your projects share
    Cache(cache::Arguments),
    /// Print the index of a platform, in the form that apkiln embeds
    #[command(hide = true)]
    IndexFramework(index_framework::Arguments),
}

impl Command {
    fn run(self, console: &Console) -> Result<(), Reported> {
        match self {
            Self::New(arguments) => arguments.run(console),
            Self::Build(arguments) => arguments.run(console),
            Self::Run(arguments) => arguments.run(console),
            Self::Plan(arguments) => arguments.run(console),
            Self::Add(arguments) => arguments.run(console),
            Self::Tree(arguments) => arguments.run(console),
            Self::Fetch(arguments) => arguments.run(console),
            Self::Lock(arguments) => arguments.run(console),
            Self::Cache(arguments) => arguments.run(console),
            Self::Stop(arguments) => arguments.run(console),
            Self::Completions(arguments) => arguments.run(console),
            Self::Manifest(arguments) => arguments.run(console),
            Self::Resolve(arguments) => arguments.run(console),
            Self::Why(arguments) => arguments.run(console),
            Self::Dump(arguments) => arguments.run(console),
            Self::Report(arguments) => arguments.run(console),
            Self::Diff(arguments) => arguments.run(console),
            Self::Aapt2(command) => command.run(console),
            Self::Check(arguments) => arguments.run(console),
            Self::Permissions(arguments) => arguments.run(console),
            Self::Intent(arguments) => arguments.run(console),
            Self::Sign(arguments) => arguments.run(console),
            Self::Verify(arguments) => arguments.run(console),
            Self::Align(arguments) => arguments.run(console),
            Self::Keygen(arguments) => arguments.run(console),
            Self::Rotate(arguments) => arguments.run(console),
            Self::IndexFramework(arguments) => arguments.run(console),
            Self::MergeManifest(arguments) => arguments.run(console),
        }
    }
}

/// The command line, unless it is wrong or asks for help, which ends the program.
fn parse() -> Arguments {
    Arguments::try_parse().unwrap_or_else(|error| {
        // The help is laid out only now that it may be needed.
        let error = help::grouped(Arguments::command()).try_get_matches().err().unwrap_or(error);
        wrong_call::explain(error).exit()
    })
}

/// Runs the `apkiln` program. It is public only so that the binary can call it.
pub fn main() -> ExitCode {
    if std::env::args_os().nth(1).is_some_and(|word| word == cargo::FIRST_WORD) {
        return cargo_main();
    }
    let arguments = parse();
    let as_aapt2 = arguments.global.message_format == MessageFormat::Human && aapt2::is_our_name();
    let console = Console::new(if as_aapt2 { MessageFormat::Aapt2 } else { arguments.global.message_format });
    match &arguments.command {
        Command::Build(_) => {}
        Command::Aapt2(command) => threads::start(command.jobs()),
        _ => threads::start_if_capped(),
    }
    let result = arguments.command.run(&console);
    console.finish(result)
}
