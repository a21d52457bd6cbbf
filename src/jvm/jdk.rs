//! Finds a JDK.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::diagnostic::Diagnostic;
use crate::source::programs::{executable, missing, newest, path_variable};
use crate::source::{Digest, Stamp};

pub(super) const GET_A_JDK: &str = "install a JDK, 11 or later, and set `JAVA_HOME` to its folder";
const OLDEST: u32 = 11;

#[derive(Clone, Debug)]
pub(crate) struct Jdk {
    bin: PathBuf,
    version: Option<u32>,
    /// Changes when the JDK is replaced.
    pub(crate) identity: Digest,
}

impl Jdk {
    /// The JDK at `home`, or else at `JAVA_HOME`, or else the first on `PATH`, or else Android Studio's.
    pub(crate) fn find(home: Option<&Path>) -> Result<Self, Diagnostic> {
        if let Some(home) = home.map(Path::to_owned).or_else(|| path_variable("JAVA_HOME")) {
            return Self::in_folder(&home.join("bin"))
                .unwrap_or_else(|| Err(missing(&format!("javac in `{}`", home.display()), GET_A_JDK)));
        }
        let on_path = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect::<Vec<_>>();
        // macOS has a `javac` there that only looks for a JDK.
        let on_path = on_path.into_iter().filter(|bin| !cfg!(target_os = "macos") || bin != Path::new("/usr/bin"));
        let mut too_old = None;
        for bin in on_path.chain(usual_homes().into_iter().map(|home| home.join("bin"))) {
            match Self::in_folder(&bin) {
                Some(Ok(jdk)) => return Ok(jdk),
                Some(Err(error)) => too_old = too_old.or(Some(error)),
                None => {}
            }
        }
        Err(too_old.unwrap_or_else(|| missing("javac", GET_A_JDK)))
    }

    /// This one, unless it is older than `release` and another that is installed is not. Of those it is the oldest,
    /// which the most compilers know.
    pub(crate) fn or_new_enough_for(self, release: u32) -> Self {
        if self.version.is_none_or(|version| version >= release) {
            return self;
        }
        let homes = usual_homes().into_iter().chain(installed_homes());
        let others = homes.filter_map(|home| Self::in_folder(&home.join("bin"))?.ok());
        others
            .filter(|jdk| jdk.version >= Some(release))
            .min_by_key(|jdk| (jdk.version, jdk.bin.clone()))
            .unwrap_or(self)
    }

    /// `None` if `bin` has no javac.
    fn in_folder(bin: &Path) -> Option<Result<Self, Diagnostic>> {
        let javac = executable(bin, "javac");
        let stamp = Stamp::of(&javac.metadata().ok()?)?;
        // A system's `java` and `javac` may be links into two different JDKs.
        let real = fs::canonicalize(&javac).ok().filter(|real| cfg!(unix) && real.file_name() == javac.file_name());
        let javac = real.or_else(|| std::path::absolute(javac).ok())?;
        let bin = javac.parent()?;
        let release = fs::read_to_string(bin.with_file_name("release")).unwrap_or_default();
        Some(match version(&release) {
            Some(version) if version < OLDEST => Err(missing("a JDK that is new enough", GET_A_JDK)
                .note(format!("`{}` is from Java {version}", javac.display()))),
            version => Ok(Self { bin: bin.to_owned(), version, identity: Digest::of((bin, stamp, release)) }),
        })
    }

    pub(super) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(executable(&self.bin, program));
        // Under the C locale a JVM cannot open a file whose name is not ASCII.
        if cfg!(target_os = "linux") {
            command.env("LC_ALL", "C.UTF-8");
        }
        command
    }
}

/// The major version in a JDK's `release` file.
fn version(release: &str) -> Option<u32> {
    let version = release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION=\""))?;
    version.strip_prefix("1.").unwrap_or(version).split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()
}

/// Where Android Studio keeps its JDK, and where macOS keeps any.
fn usual_homes() -> Vec<PathBuf> {
    let user = env::home_dir().unwrap_or_default();
    let (studios, within) = if cfg!(target_os = "macos") {
        let applications = [PathBuf::from("/Applications"), user.join("Applications")];
        (applications.map(|folder| folder.join("Android Studio.app")).to_vec(), "Contents/jbr/Contents/Home")
    } else if cfg!(windows) {
        let places = [("ProgramFiles", "Android/Android Studio"), ("LOCALAPPDATA", "Programs/Android Studio")];
        (places.iter().filter_map(|(variable, below)| Some(path_variable(variable)?.join(below))).collect(), "jbr")
    } else {
        let own =
            ["android-studio", ".local/share/JetBrains/Toolbox/apps/android-studio"].map(|below| user.join(below));
        let shared = ["/opt/android-studio", "/usr/local/android-studio", "/snap/android-studio/current"];
        (own.into_iter().chain(shared.map(PathBuf::from)).collect(), "jbr")
    };
    let installed = newest(Path::new("/Library/Java/JavaVirtualMachines"), "Contents/Home");
    installed.into_iter().chain(studios.into_iter().map(|studio| studio.join(within))).collect()
}

/// The JDKs of the system's packages, of IntelliJ, of Gradle's toolchains and of SDKMAN.
fn installed_homes() -> impl Iterator<Item = PathBuf> {
    let user = env::home_dir().unwrap_or_default();
    let own = [".jdks", ".gradle/jdks", ".sdkman/candidates/java"].map(|below| user.join(below));
    let folders = own.into_iter().chain(["/usr/lib/jvm", "/Library/Java/JavaVirtualMachines"].map(PathBuf::from));
    let all = folders.flat_map(|folder| folder.read_dir().into_iter().flatten().flatten());
    all.flat_map(|found| [found.path(), found.path().join("Contents/Home")])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_version_is_read_in_the_old_and_the_new_form() {
        let of = |text| version(&format!("IMPLEMENTOR=\"x\"\nJAVA_VERSION=\"{text}\"\n"));
        assert_eq!([of("1.8.0_392"), of("11.0.2"), of("25"), of("26-ea"), of("")], [8, 11, 25, 26, 0].map(nonzero));
    }

    fn nonzero(number: u32) -> Option<u32> {
        (number > 0).then_some(number)
    }
}
