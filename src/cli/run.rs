//! `apkiln run`.

use std::path::PathBuf;

use super::build::build_and_say;
use super::console::Console;
use super::key::KeyArgs;
use crate::build::{Build, merged_manifest};
use crate::device::{Device, launcher_activity};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::project::{Profile, Project};
use crate::source::Arena;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project's folder
    #[arg(default_value = ".")]
    dir: PathBuf,
    /// Run the release build
    #[arg(long)]
    release: bool,
    /// The folder for outputs and caches [default: DIR/build]
    #[arg(long, value_name = "DIR")]
    build_dir: Option<PathBuf>,
    /// Compiled code to package; repeat for classes2.dex and so on
    #[arg(long, value_name = "FILE")]
    dex: Vec<PathBuf>,
    #[command(flatten)]
    device: DeviceArgs,
    #[command(flatten)]
    key: KeyArgs,
}

#[derive(clap::Args)]
pub(super) struct DeviceArgs {
    /// The device, as `adb devices` lists it [default: ANDROID_SERIAL, else the only one]
    #[arg(short, long, short_alias = 's', value_name = "SERIAL")]
    device: Option<String>,
}

impl DeviceArgs {
    pub(super) fn find(&self, console: &Console) -> Result<Device, Reported> {
        Device::find(self.device.as_deref()).or_report(&console.report)
    }
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let project = Project::read(&self.dir).or_report(&console.report)?;
        if let Some(package) = &project.cargo {
            let error = Diagnostic::error(
                Code::Cargo,
                "this app's code is a Rust library, which `apkiln run` does not compile",
            );
            return Err(console.report.fail(error.at(package.file.as_path()).help("use `cargo apkiln run`")));
        }
        let profile = Profile::release_if(self.release);
        let build = Build { profile, build_dir: self.build_dir, dex: self.dex, ..Build::new(project) };
        let key = self.key.source().or_else(|| Some(self.key.amend(build.key_source()?)));
        install_and_start(Build { key, ..build }, &self.device.find(console)?, console).map(drop)
    }
}

/// Builds one APK for every ABI, installs it and starts it. Returns its application id.
pub(super) fn install_and_start(mut build: Build, device: &Device, console: &Console) -> Result<String, Reported> {
    build.project.settings.package.split_abis = false;
    let outputs = build_and_say(&build, false, console)?;
    // The build has given these warnings already.
    let (arena, report, quiet) = (&Arena::default(), &console.report, &Diagnostics::default());
    let sources = build.project.sources(build.profile, arena, quiet);
    let merged = sources.and_then(|sources| merged_manifest(&build.project, build.profile, &sources, arena, quiet));
    let merged = merged.inspect_err(|_| quiet.take().into_iter().for_each(|error| report.push(error)))?;
    for apk in outputs.packages() {
        device.install(apk, merged.id).or_report(report)?;
    }
    console.status("Installed", format_args!("{} on {}", merged.id, device.serial));
    match launcher_activity(&merged.manifest) {
        Some(activity) => {
            device.start(merged.id, activity).or_report(report)?;
            console.status("Started", activity);
        }
        None => report.push(
            Diagnostic::warning(Code::NothingToStart, "the app has no launcher activity, so it was only installed")
                .help("give an activity an `<intent-filter>` with the action `MAIN` and the category `LAUNCHER`"),
        ),
    }
    Ok(merged.id.to_owned())
}
