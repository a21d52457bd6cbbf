//! `apkiln run`.

use std::path::PathBuf;

use super::build::build_and_say;
use super::console::Console;
use super::key::KeyArgs;
use super::project::ProjectArgs;
use crate::build::{Context, Key, Linking, open};
use crate::device::{Device, launcher_activity};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::plan::{Plan, Setting};
use crate::project::{Project, Request};
use crate::source::Arena;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project's folder
    #[arg(default_value = ".")]
    dir: PathBuf,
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
    #[command(flatten)]
    project: ProjectArgs,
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
        let request = Request {
            build_dir: self.build_dir,
            dex: self.dex,
            needs_key: self.key.source().is_none(),
            ..self.project.request()
        };
        let plan = Project::plan_in(&self.dir, &request, &console.report)?;
        if let Some(native) = &plan.app.native {
            let message = "this app's code is a Rust library, which `apkiln run` does not compile";
            let error = Diagnostic::error(Code::Cargo, message).at(&native.version);
            return Err(console.report.fail(error.help("use `cargo apkiln run`")));
        }
        let key = self.key.or(Key::of(&plan));
        install_and_start(plan, &key, &self.device.find(console)?, console).map(drop)
    }
}

/// Builds one APK for every ABI, installs it and starts it. Returns its application id.
pub(super) fn install_and_start(
    mut plan: Plan,
    key: &Key,
    device: &Device,
    console: &Console,
) -> Result<String, Reported> {
    let (arena, report) = (&Arena::default(), &console.report);
    plan.packaging.split_abis = Setting::by_caller(false);
    let outputs = build_and_say(&plan, key, console)?;
    // The build has given these warnings already.
    let quiet = &Diagnostics::default();
    let opened = open(&plan, &Context::silent(arena, quiet).steps(&plan), arena);
    let merged = opened.and_then(|(libraries, inputs)| Linking::new(&plan, &libraries, &inputs).manifest(arena, quiet));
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
