//! Installs and starts an app through adb.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use crate::diagnostic::{Code, Diagnostic, list};
use crate::model::xml::Element;
use crate::source::io_error;
use crate::source::programs::{self, android_home, executable};

const GET_ADB: &str = "install Android's platform tools, and put `adb` on `PATH` or set `ANDROID_HOME`";

/// A device or an emulator that is ready for commands.
pub(crate) struct Device {
    adb: PathBuf,
    pub(crate) serial: String,
}

impl Device {
    /// The device with this serial number, or else the one that `ANDROID_SERIAL` names, or else the only one.
    pub(crate) fn find(serial: Option<&str>) -> Result<Self, Diagnostic> {
        let in_sdk = android_home().map(|sdk| executable(&sdk.join("platform-tools"), "adb"));
        let adb = in_sdk.filter(|adb| adb.is_file()).unwrap_or_else(|| "adb".into());
        let listing = succeed(Command::new(&adb).arg("devices"), "list the devices")?;
        let variable = std::env::var("ANDROID_SERIAL").ok().filter(|serial| !serial.is_empty());
        Ok(Self { serial: choose(&listing, serial.or(variable.as_deref()))?.to_owned(), adb })
    }

    fn adb(&self) -> Command {
        let mut adb = Command::new(&self.adb);
        adb.args(["-s", &self.serial]);
        adb
    }

    /// adb joins its arguments into one line for the device's shell, where the `$` of an inner class would count.
    fn shell(&self, words: &[&str], purpose: &str) -> Result<String, Diagnostic> {
        succeed(self.adb().arg("shell").args(words.iter().map(|word| quoted(word))), purpose)
    }

    /// The ABIs that the device runs, the best first.
    pub(crate) fn abis(&self) -> Result<Vec<String>, Diagnostic> {
        let abis = self.shell(&["getprop", "ro.product.cpu.abilist"], "ask the device for its ABIs")?;
        Ok(abis.split(',').map(str::to_owned).collect())
    }

    /// Installs `apk`, whose application id is `id`. An earlier version's data stays.
    pub(crate) fn install(&self, apk: &Path, id: &str) -> Result<(), Diagnostic> {
        let output = programs::output(self.adb().args(["install", "-r", "-t"]).arg(Path::new(".").join(apk)), GET_ADB)?;
        let printed = programs::printed(&output);
        // Before Android 7, adb's own status says nothing of the installer's.
        if output.status.success() && !printed.contains("Failure [") {
            return Ok(());
        }
        let uninstall =
            format!("`adb -s {} uninstall {id}` removes the installed app, with all of its data", quoted(&self.serial));
        let mut code = printed.split(|character: char| !character.is_ascii_uppercase() && character != '_');
        let (why, remedy) = match code.find_map(|word| word.strip_prefix("INSTALL_")).unwrap_or_default() {
            "FAILED_UPDATE_INCOMPATIBLE" | "PARSE_FAILED_INCONSISTENT_CERTIFICATES" => (
                "the installed app is signed with a different certificate",
                format!("sign with its key, or {uninstall}"),
            ),
            "FAILED_VERSION_DOWNGRADE" => {
                ("the installed app has a higher version code", format!("raise the version code, or {uninstall}"))
            }
            "FAILED_OLDER_SDK" => ("its Android is older than the app's minimum", "lower `min-sdk`".into()),
            "FAILED_DEPRECATED_SDK_VERSION" => ("the app targets too old an Android", "raise `target-sdk`".into()),
            "FAILED_NO_MATCHING_ABIS" => {
                ("the app has no native library for its processor", "build for the device's ABI too".into())
            }
            "FAILED_INSUFFICIENT_STORAGE" => ("it has too little room", "free some storage on the device".into()),
            "FAILED_CONFLICTING_PROVIDER" | "FAILED_DUPLICATE_PERMISSION" => (
                "another app has one of this app's authorities or permissions",
                "start those names with `${applicationId}`, or uninstall the other app".into(),
            ),
            "FAILED_USER_RESTRICTED" => {
                ("its user did not allow it", "turn on installing over USB in the developer options".into())
            }
            _ if printed.contains("code is missing") => {
                ("the app has no dex code", "add `android:hasCode=\"false\"` to `<application>`, or add code".into())
            }
            _ => ("adb failed", "`adb logcat` may say more".into()),
        };
        let message = format!("cannot install on `{}`: {why}", self.serial);
        Err(Diagnostic::error(Code::InstallFailed, message).note(printed).help(remedy))
    }

    /// Starts the activity afresh, as the launcher would.
    pub(crate) fn start(&self, id: &str, activity: &str) -> Result<(), Diagnostic> {
        let component = format!("{id}/{activity}");
        let printed = self.shell(&["am", "start", "-a", MAIN, "-c", LAUNCHER, "-n", &component], "start the app")?;
        // `am` ends with success even when it has started nothing.
        match printed.lines().any(|line| line.starts_with("Error") || line.contains("Exception:")) {
            true => Err(Diagnostic::error(Code::Adb, format!("cannot start `{activity}`")).note(printed)),
            false => Ok(()),
        }
    }

    /// Lets the app reach a socket of this machine.
    pub(crate) fn reverse(&self, on_device: &str, on_host: &str) -> Result<(), Diagnostic> {
        succeed(self.adb().args(["reverse", on_device, on_host]), "forward a port").map(drop)
    }

    /// Prints the app's log until the user interrupts it.
    pub(crate) fn follow_log(&self, id: &str) -> Result<(), Diagnostic> {
        let status = self.adb().arg("logcat").args(self.log_options(id)).status();
        match status.map_err(|error| io_error("run", &self.adb, &error))?.code() {
            // With no code, a signal ended it.
            Some(0) | None => Ok(()),
            Some(code) => Err(Diagnostic::error(Code::Adb, format!("adb cannot follow the log: it ended with {code}"))
                .help("the app is installed; `--no-logcat` ends once it has started")),
        }
    }

    /// The best options that this device's logcat takes, which only trying them shows. A user stays the same when the
    /// app restarts, but Android 10 selects only by process, and the oldest releases not at all.
    fn log_options(&self, id: &str) -> Vec<String> {
        let accepted = |[flag, value]: [&str; 2]| {
            let printed = self.shell(&["logcat", "-d", "-t", "1", flag, value], "read the log").ok()?;
            // Before Android 7, adb's status says nothing of the command's.
            (!printed.contains("Usage: logcat")).then(|| [flag.to_owned(), value.to_owned()])
        };
        let by_user = self.user_id(id).and_then(|uid| accepted(["--uid", &uid]));
        let filter = by_user.or_else(|| accepted(["--pid", &self.process_id(id)?]));
        accepted(["-v", "color"]).into_iter().chain(filter).flatten().collect()
    }

    fn user_id(&self, id: &str) -> Option<String> {
        let packages = self.shell(&["pm", "list", "package", "-U", id], "find the app's user").ok()?;
        let prefix = format!("package:{id} uid:");
        packages.lines().find_map(|line| line.trim().strip_prefix(&prefix)).map(str::to_owned)
    }

    /// `am start` returns before the process exists, so this waits a little for it.
    fn process_id(&self, id: &str) -> Option<String> {
        (0..10).find_map(|attempt| {
            std::thread::sleep(Duration::from_millis(50) * attempt);
            self.shell(&["pidof", "-s", id], "find the app's process").ok().filter(|pid| pid.parse::<u32>().is_ok())
        })
    }
}

const MAIN: &str = "android.intent.action.MAIN";
const LAUNCHER: &str = "android.intent.category.LAUNCHER";

/// The first activity that a launcher would show.
pub(crate) fn launcher_activity<'a>(manifest: &Element<'a>) -> Option<&'a str> {
    let name = |element: &Element<'a>| element.android("name").map(|name| name.value);
    let launches = |filter: &Element<'a>| {
        filter.named("action").any(|action| name(action) == Some(MAIN))
            && filter.named("category").filter_map(name).any(|it| it == LAUNCHER || it.ends_with(".LEANBACK_LAUNCHER"))
    };
    (manifest.named("application").flat_map(Element::elements))
        .filter(|it| it.is("activity") || it.is("activity-alias"))
        .filter(|it| it.android("enabled").and_then(|enabled| enabled.as_bool()) != Some(false))
        .find(|it| it.named("intent-filter").any(launches))
        .and_then(name)
}

fn succeed(adb: &mut Command, purpose: &str) -> Result<String, Diagnostic> {
    let output = programs::output(adb, GET_ADB)?;
    match output.status.success() {
        true => Ok(programs::printed(&output)),
        false => Err(Diagnostic::error(Code::Adb, format!("adb cannot {purpose}")).note(programs::printed(&output))),
    }
}

/// Picks a serial number from what `adb devices` printed.
fn choose<'l>(listing: &'l str, wanted: Option<&str>) -> Result<&'l str, Diagnostic> {
    let all: Vec<(&str, &str)> = listing.lines().filter_map(|line| line.split_once('\t')).collect();
    let serials = |devices: &[(&str, &str)]| list(devices.iter().map(|(serial, _)| format!("`{serial}`")), "and");
    let (ready, unready): (Vec<_>, Vec<_>) = (all.iter().copied())
        .filter(|(serial, _)| wanted.is_none_or(|wanted| wanted == *serial))
        .partition(|(_, state)| *state == "device");
    match (&ready[..], unready.first(), wanted) {
        ([(serial, _)], ..) => Ok(serial),
        ([_, ..], ..) => Err(Diagnostic::error(Code::SeveralDevices, format!("{} are connected", serials(&ready)))
            .help("choose one with `--device SERIAL`, or set `ANDROID_SERIAL`")),
        ([], Some((serial, state)), _) => {
            Err(Diagnostic::error(Code::NoDevice, format!("`{serial}` is not ready: {state}")).help(match *state {
                "unauthorized" => "unlock the device, and allow USB debugging when it asks",
                _ if state.starts_with("no permissions") => "add a udev rule for the device, and plug it in again",
                _ => "wait for it to start, or run `adb reconnect`",
            }))
        }
        ([], None, Some(wanted)) if !all.is_empty() => {
            Err(Diagnostic::error(Code::NoDevice, format!("no device is called `{wanted}`"))
                .note(format!("adb sees {}", serials(&all))))
        }
        ([], None, _) => Err(Diagnostic::error(Code::NoDevice, "no device is connected")
            .help("start an emulator, or plug in a device that has USB debugging turned on")),
    }
}

/// A word as a POSIX shell takes it.
fn quoted(word: &str) -> String {
    let is_plain =
        !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-/:".contains(&byte));
    if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
