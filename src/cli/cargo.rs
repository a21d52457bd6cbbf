//! `cargo apkiln`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use super::build::build_and_say;
use super::console::{Console, GlobalArgs};
use super::key::KeyArgs;
use super::progress;
use super::run::{DeviceArgs, install_and_start};
use super::wrong_call::explain;
use crate::build::{Key, fetch_all};
use crate::cargo::{CargoApp, Request, Target};
use crate::diagnostic::{OrReport, Reported};
use crate::plan::Setting;

/// The program `cargo-apkiln` runs `apkiln` with this word before its own arguments.
pub(super) const FIRST_WORD: &str = "cargo";

/// Builds a crate into an Android app
#[derive(Parser)]
#[command(name = "cargo-apkiln", bin_name = "cargo apkiln", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalArgs,
}

#[derive(Subcommand)]
enum Command {
    /// Compile the crate's cdylib for Android, and package it
    #[command(visible_alias = "b")]
    Build {
        /// Where to write the APK; a name that ends in .aab makes an app bundle [default: target/PROFILE/apk/NAME.apk]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// Leave the APK unsigned
        #[arg(long, conflicts_with_all = ["ks", "key"])]
        unsigned: bool,
        #[command(flatten)]
        cargo: CargoArgs,
    },
    /// Build the app, install it, start it and follow its log
    #[command(visible_alias = "r")]
    Run {
        /// End once the app has started
        #[arg(short, long)]
        no_logcat: bool,
        #[command(flatten)]
        device: DeviceArgs,
        #[command(flatten)]
        cargo: CargoArgs,
    },
}

#[derive(clap::Args)]
struct CargoArgs {
    /// The package of the workspace to build
    #[arg(short, long, value_name = "NAME")]
    package: Option<String>,
    /// Build the package's library, as is the default
    #[arg(long, conflicts_with = "example")]
    lib: bool,
    /// Build this example, which must be a cdylib
    #[arg(long, value_name = "NAME")]
    example: Option<String>,
    /// A Rust target or an Android ABI; repeat for several [default: build_targets, else the device's, else arm64-v8a]
    #[arg(long, value_name = "TRIPLE", value_parser = |name: &str| Target::named(name).ok_or_else(Target::choices))]
    target: Vec<Target>,
    /// Build with the release profile
    #[arg(short, long, conflicts_with = "profile")]
    release: bool,
    /// Build with this Cargo profile; any but dev makes a release build
    #[arg(long, value_name = "NAME", default_value = "dev")]
    profile: String,
    /// Features to turn on, separated by commas or spaces
    #[arg(short = 'F', long, value_name = "FEATURES")]
    features: Vec<String>,
    /// Turn on every feature
    #[arg(long)]
    all_features: bool,
    /// Leave the default features off
    #[arg(long)]
    no_default_features: bool,
    /// The Cargo.toml of the package or its workspace
    #[arg(long, value_name = "FILE")]
    manifest_path: Option<PathBuf>,
    /// The folder for all that is built
    #[arg(long, value_name = "DIR")]
    target_dir: Option<PathBuf>,
    /// How many jobs Cargo runs at once
    #[arg(short, long, value_name = "N")]
    jobs: Option<u32>,
    /// Have Cargo print no progress
    #[arg(short, long)]
    quiet: bool,
    /// Have Cargo print the commands that it runs
    #[arg(short, long, conflicts_with = "quiet")]
    verbose: bool,
    /// Override a setting of Cargo's
    #[arg(long, value_name = "KEY=VALUE|FILE")]
    config: Vec<String>,
    /// An unstable flag of Cargo's, such as build-std
    #[arg(short = 'Z', value_name = "FLAG")]
    unstable: Vec<String>,
    /// Have Cargo leave Cargo.lock as it is
    #[arg(long)]
    locked: bool,
    /// Have Cargo stay off the network
    #[arg(long)]
    offline: bool,
    /// Both --locked and --offline
    #[arg(long)]
    frozen: bool,
    #[command(flatten)]
    key: KeyArgs,
}

impl CargoArgs {
    fn open(self, unsigned: bool, console: &Console) -> Result<(CargoApp, Key), Reported> {
        let set =
            |flags: &[(bool, &str)]| flags.iter().filter(|(on, _)| *on).map(|(_, flag)| (*flag).to_owned()).collect();
        let mut build_flags: Vec<String> =
            set(&[(self.all_features, "--all-features"), (self.no_default_features, "--no-default-features")]);
        build_flags.extend(self.features.iter().map(|features| format!("--features={features}")));
        build_flags.extend(self.jobs.map(|jobs| format!("--jobs={jobs}")));
        let mut common_flags: Vec<String> = set(&[
            (self.quiet, "--quiet"),
            (self.verbose, "--verbose"),
            (self.locked, "--locked"),
            (self.offline, "--offline"),
            (self.frozen, "--frozen"),
        ]);
        common_flags.extend(self.config.iter().map(|setting| format!("--config={setting}")));
        common_flags.extend(self.unstable.iter().map(|flag| format!("-Z{flag}")));
        let request = Request {
            common_flags,
            build_flags,
            manifest_path: self.manifest_path,
            package: self.package,
            example: self.example,
            profile: if self.release { "release".into() } else { self.profile },
            target_dir: self.target_dir,
            targets: self.target,
        };
        let report = &console.report;
        let app = CargoApp::open(request, report)?;
        let key = match self.key.source() {
            _ if unsigned => Key::Unsigned,
            Some(given) => Key::At(given),
            None => self.key.or(app.key().or_report(report)?),
        };
        // A wrong password should not have to wait for the compiler.
        let key = key.loaded(report).or_report(report)?;
        // Downloads come first, so that their bar is gone when Cargo draws its own.
        progress::with_steps(&app.plan, report, |steps| fetch_all(&app.plan, steps))?;
        Ok((app, key))
    }
}

impl Command {
    fn run(self, console: &Console) -> Result<(), Reported> {
        let report = &console.report;
        match self {
            Self::Build { output, unsigned, cargo } => {
                let (mut app, key) = cargo.open(unsigned, console)?;
                let is_named_for_crate = output.is_none();
                app.plan.packaging.output = output.map(Setting::by_caller).or(app.plan.packaging.output);
                app.compile(None, report)?;
                let outputs = build_and_say(&app.plan, &key, console)?;
                let mut apks = outputs.packages().iter().filter(|_| is_named_for_crate);
                apks.try_for_each(|apk| app.copy_to_library_name(apk)).or_report(report)
            }
            Self::Run { no_logcat, device, cargo } => {
                let (mut app, key) = cargo.open(false, console)?;
                let device = device.find(console)?;
                app.compile(device.abis().or_report(report)?.iter().find_map(|abi| Target::named(abi)), report)?;
                for (on_device, on_host) in &app.package.android.reverse_port_forward {
                    device.reverse(on_device, on_host).or_report(report)?;
                }
                let id = install_and_start(app.plan.clone(), &key, &device, console)?;
                app.plan.packaging.output.iter().try_for_each(|apk| app.copy_to_library_name(apk)).or_report(report)?;
                if no_logcat { Ok(()) } else { device.follow_log(&id).or_report(report) }
            }
        }
    }
}

/// Runs `cargo apkiln`, whose arguments follow the program's first.
pub fn cargo_main() -> ExitCode {
    let words = std::env::args_os().skip(1);
    let arguments = Arguments::try_parse_from(words).unwrap_or_else(|error| explain(error).exit());
    let console = Console::new(arguments.global.message_format);
    let result = arguments.command.run(&console);
    console.finish(result)
}
