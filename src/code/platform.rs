//! The platform's classes, which code is compiled against.

use std::collections::BTreeSet;
use std::env;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::tools::Provenance;
use super::{jars, run};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::format::class_file;
use crate::format::zip::{Archive, Entry, NewEntry, Storage};
use crate::plan::{FetchedTools, PinnedJar, Plan};
use crate::source::programs::{android_home, newest, path_variable};
use crate::source::{Blob, InputFile};
use crate::store::{Bucket, HashedFile, Scope, Step, Steps, Work};

/// Robolectric publishes each version of Android's framework. These stand in where no SDK has the platform.
const STAND_INS: [(u16, PinnedJar); 4] = [
    stand_in(
        34,
        "org.robolectric:android-all:14-robolectric-10818077",
        "6be2218c6a53fe3c57bc22ebdc723edcb7270a8a6f187545708aa5c0ed813977",
    ),
    stand_in(
        35,
        "org.robolectric:android-all:15-robolectric-14663667-2",
        "34ffc4b2ab328bb255d5e4752a20d50f815a739dbe4340b6819057b2f56cc132",
    ),
    stand_in(
        36,
        "org.robolectric:android-all:16-robolectric-13921718-2",
        "ead18e465e8a4c2b93a59d7d7a68c1830f3cd8f1b6bcdfd96f45d658ba979ce3",
    ),
    stand_in(
        37,
        "org.robolectric:android-all:17-robolectric-16653203",
        "60f983b8bf180fa0790596c22a130c79ecf18b6d991b719de23100d4d6ff61a1",
    ),
];
/// That of the embedded framework.
const DEFAULT_LEVEL: &str = "36";
/// It lies beside `android.jar` since API 30.
const CORE: &str = "core-for-system-modules.jar";
const JAR: &str = "platform.jar";

const fn stand_in(level: u16, id: &'static str, sha256: &'static str) -> (u16, PinnedJar) {
    (level, PinnedJar { id, sha256 })
}

#[derive(Hash)]
pub(super) struct Platform {
    pub(super) android_jar: HashedFile,
    /// Whether that has `java.*`. If not, D8 takes the JDK's.
    pub(super) has_core: bool,
    /// The platform's `java.*` as a module. Without it, javac takes the JDK's.
    pub(super) java_base: Option<HashedFile>,
}

pub(crate) fn find(plan: &Plan) -> Provenance {
    let named = plan.tools.android_jar.as_ref().or(plan.resources.android_jar.as_ref());
    let in_sdk = |sdk: PathBuf| in_sdk(&sdk.join("platforms"), level(plan));
    if let Some(jar) = named.map(|jar| jar.value.clone()).or_else(|| sdks(plan).find_map(in_sdk)) {
        return Provenance::Installed(jar);
    }
    let digits = level(plan).unwrap_or(DEFAULT_LEVEL).split(|letter: char| !letter.is_ascii_digit()).next();
    let wanted = digits.and_then(|digits| digits.parse().ok()).unwrap_or(u16::MAX);
    let [.., newest] = STAND_INS;
    Provenance::Published(STAND_INS.into_iter().find(|(level, _)| *level >= wanted).unwrap_or(newest).1)
}

fn level(plan: &Plan) -> Option<&str> {
    plan.application.compile_sdk.as_ref().map(|level| level.value.0.as_str())
}

/// The SDKs that the project and the environment name, or else the place where Android Studio installs one.
fn sdks(plan: &Plan) -> impl Iterator<Item = PathBuf> {
    let usual = || match env::consts::OS {
        "windows" => Some(path_variable("LOCALAPPDATA")?.join("Android/Sdk")),
        "macos" => Some(env::home_dir()?.join("Library/Android/sdk")),
        _ => Some(env::home_dir()?.join("Android/Sdk")),
    };
    plan.tools.sdk.iter().map(|sdk| sdk.value.clone()).chain(android_home().or_else(usual))
}

fn in_sdk(platforms: &Path, level: Option<&str>) -> Option<PathBuf> {
    let Some(level) = level else { return newest(platforms, "android.jar") };
    let major = level.strip_suffix(".0").unwrap_or(level);
    let jars = ["", ".0"].map(|minor| platforms.join(format!("android-{major}{minor}/android.jar")));
    jars.into_iter().find(|jar| jar.is_file())
}

impl Platform {
    pub(super) fn prepare(plan: &Plan, fetched: &FetchedTools, steps: &Steps) -> Result<Self, Reported> {
        let provenance = find(plan);
        let jar = provenance.file(fetched, steps)?;
        if let Provenance::Published(published) = provenance {
            steps.report.push(explain_stand_in(plan, published));
            let android_jar = jars::only_file(run(&FrameworkClasses(&jar), steps)?, steps)?;
            return Ok(Self { android_jar, has_core: false, java_base: None });
        }
        // `[java]` has always had the JDK's classes, whatever the platform.
        let core = Some(jar.path.with_file_name(CORE)).filter(|core| plan.follows_gradle() && core.is_file());
        let module = |core: PathBuf| jars::only_file(run(&JavaBase(&jars::hashed(&core, steps)?), steps)?, steps);
        Ok(Self { java_base: core.map(module).transpose()?, android_jar: jar, has_core: true })
    }
}

fn explain_stand_in(plan: &Plan, jar: PinnedJar) -> Diagnostic {
    let level = level(plan).unwrap_or(DEFAULT_LEVEL);
    let message = format!("no SDK here has the platform {level}, so code is compiled against `{}`", jar.id);
    Diagnostic::warning(Code::StandInPlatform, message)
        .note("that has Android's hidden methods too, and `java.*` is the JDK's, so a call may compile and still fail")
        .help(format!("run `sdkmanager \"platforms;android-{level}\"` and set `ANDROID_HOME`"))
}

/// Makes a module of the platform's core classes, for javac to take in place of the JDK's. Gradle runs jlink for this.
#[derive(Hash)]
struct JavaBase<'s>(&'s HashedFile);

impl<'a> Step<'a> for JavaBase<'_> {
    const BUCKET: Bucket = Bucket { name: "java-base", version: 1, scope: Scope::User };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let write = |core: &Archive| {
            let classes = core.entries().iter().filter(|it| it.path.ends_with(".class") && it.path.contains('/'));
            let packages: BTreeSet<_> = classes.clone().filter_map(|it| Some(it.path.rsplit_once('/')?.0)).collect();
            let descriptor = class_file::module_info("java.base", &Vec::from_iter(packages));
            let copies = classes.map(|it| NewEntry { path: it.path, file: it.file, storage: Storage::Deflated });
            let entries: Vec<_> = copies.chain([jars::entry("module-info.class", &descriptor)]).collect();
            jars::write(&entries, &work.folder.join(JAR))
        };
        jars::read(self.0, write).or_report(work.report)
    }
}

/// Takes from Robolectric's JAR the classes that apps may use, and those that they extend.
#[derive(Hash)]
struct FrameworkClasses<'s>(&'s HashedFile);

impl<'a> Step<'a> for FrameworkClasses<'_> {
    const BUCKET: Bucket = Bucket { name: "platform", version: 1, scope: Scope::User };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let for_java_11 = |entry: &Entry<'_>| {
            let mut class = entry.file.read()?.into_owned();
            class_file::lower_version(&mut class, 11);
            let blob = Blob::Memory(work.arena.bytes(class));
            let path = work.arena.str(entry.path);
            Ok(NewEntry { path, file: InputFile { name: path, blob }, storage: Storage::Deflated })
        };
        let write = |all: &Archive| {
            let wanted = all.entries().par_iter().filter(|entry| is_framework_class(entry.path));
            jars::write(&wanted.map(for_java_11).collect::<Result<Vec<_>, Diagnostic>>()?, &work.folder.join(JAR))
        };
        jars::read(self.0, write).or_report(work.report)
    }
}

fn is_framework_class(path: &str) -> bool {
    const PACKAGES: [&str; 7] = [
        "android/",
        "com/android/internal/",
        "dalvik/",
        "javax/micro",
        "org/apache/http/",
        "org/json/",
        "org/xmlpull/",
    ];
    let is_nameable = |part: &str| part.starts_with(char::is_alphabetic);
    path.ends_with(".class")
        && PACKAGES.iter().any(|package| path.starts_with(package))
        && !path.starts_with("android/support/")
        && path.split('$').all(is_nameable)
}
