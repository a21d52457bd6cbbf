//! Finds the JDK, D8 and the platform's classes.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::cache::Key;
use crate::build::Build;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::project::{JavaSettings, PathSetting};
use crate::source::programs::{self, android_home, executable, missing, newest, path_variable};

pub(super) const GET_A_JDK: &str = "install a JDK, 11 or later, and set `JAVA_HOME` or `home` under `[java]`";
/// These runs are short, so the JVM's optimising compiler and parallel collector cost more than they save.
pub(super) const JVM_FLAGS: [&str; 4] =
    ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Duser.language=en", "-Dfile.encoding=UTF-8"];

pub(super) struct Tools {
    /// The JDK's `bin` folder.
    bin: PathBuf,
    d8: PathBuf,
    pub(super) android_jar: PathBuf,
    /// These change when a tool or the platform is replaced.
    pub(super) javac_key: Key,
    pub(super) d8_key: Key,
}

impl Tools {
    pub(super) fn find(build: &Build, settings: &JavaSettings, report: &Diagnostics) -> Result<Self, Reported> {
        let given = |setting: &Option<PathSetting>| setting.as_ref().map(|path| build.project.path(path.get_ref()));
        let in_sdk = |folder, file| newest(&android_home()?.join(folder), file);
        let required = |found: Option<PathBuf>, what, package: &str, key: &str| {
            let remedy =
                format!("run `sdkmanager \"{package}\"` and set `ANDROID_HOME`, or set `{key}` under `[java]`");
            found.ok_or_else(|| missing(what, &remedy)).or_report(report)
        };
        let bin = jdk(given(&settings.home).or_else(|| path_variable("JAVA_HOME"))).or_report(report);
        let d8 = given(&settings.d8).or_else(|| in_sdk("build-tools", "lib/d8.jar"));
        let d8 = required(d8, "D8", "build-tools;36.0.0", "d8");
        let android_jar = (given(&settings.android_jar).or_else(|| build.android_jar.clone()))
            .or_else(|| given(&build.project.settings.app.android_jar))
            .or_else(|| in_sdk("platforms", "android.jar"));
        let android_jar = required(android_jar, "`android.jar`", "platforms;android-36", "android-jar");
        let (bin, d8, android_jar) = (bin?, d8?, android_jar?);
        let stamp = |file: &Path| file.metadata().ok().map(|found| (found.len(), found.modified().ok()));
        let javac_key = Key::of((stamp(&executable(&bin, "javac")), stamp(&android_jar)));
        Ok(Self { javac_key, d8_key: Key::of((stamp(&d8), stamp(&android_jar))), bin, d8, android_jar })
    }

    /// A program of the JDK.
    pub(super) fn command(&self, name: &str) -> Command {
        let mut command = Command::new(executable(&self.bin, name));
        // Under the C locale a JVM cannot open a file whose name is not ASCII.
        if cfg!(target_os = "linux") {
            command.env("LC_ALL", "C.UTF-8");
        }
        command
    }

    /// D8, with all but its inputs.
    pub(super) fn d8<'p>(
        &self,
        flags: &[String],
        class_path: impl Iterator<Item = &'p PathBuf>,
        output: &Path,
    ) -> Command {
        let mut java = self.command("java");
        java.args(JVM_FLAGS).arg("-cp").arg(&self.d8).arg("com.android.tools.r8.D8").args(flags);
        java.arg("--lib").arg(&self.android_jar).arg("--output").arg(output);
        for jar in class_path {
            java.arg("--classpath").arg(jar);
        }
        java
    }
}

/// Runs D8 on `what`. `names` has the JAR that each file of the cache stands for, which is what the user knows.
pub(super) fn run_d8(d8: &mut Command, what: &str, names: &[(&Path, &str)]) -> Result<(), Diagnostic> {
    let output = programs::output(d8, GET_A_JDK)?;
    if output.status.success() {
        return Ok(());
    }
    let printed = programs::printed(&output);
    let is_trace = |line: &&str| {
        line.starts_with(['\t', ' ']) || line.starts_with("Caused by") || line.starts_with("Exception in")
    };
    let said = printed.lines().filter(|line| !is_trace(line)).collect::<Vec<_>>().join("\n");
    let said = names.iter().fold(said, |said, (file, name)| said.replace(&*file.to_string_lossy(), name));
    let error = Diagnostic::error(Code::D8, format!("D8 cannot make dex code of {what}"));
    Err(match said {
        _ if said.contains("Could not find or load main class") => missing(
            "D8 in the JAR that should hold it",
            "`d8` under `[java]` takes `d8.jar`, `r8.jar` or `bundletool.jar`",
        ),
        _ if said.contains("defined multiple times") => error.note(said).help("keep one copy of that class"),
        _ if said.contains("class file major version") || said.contains("class file version") => {
            error.note(said).help("use a newer D8, or lower `release` under `[java]`")
        }
        _ => error.note(if said.is_empty() { printed } else { said }),
    })
}

/// The `bin` folder of the JDK at `home`, or else the first folder of `PATH` that has javac.
fn jdk(home: Option<PathBuf>) -> Result<PathBuf, Diagnostic> {
    let has_javac = |folder: &PathBuf| executable(folder, "javac").is_file();
    match home {
        Some(home) => Some(home.join("bin"))
            .filter(has_javac)
            .ok_or_else(|| missing(&format!("javac in `{}`", home.display()), GET_A_JDK)),
        None => env::split_paths(&env::var_os("PATH").unwrap_or_default())
            .find(has_javac)
            .ok_or_else(|| missing("javac", GET_A_JDK)),
    }
}
