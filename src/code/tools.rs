//! Which tools a build needs, and where they are.

use std::path::{Path, PathBuf};

use super::jars::{self, Jar};
use super::kotlin::{self, ksp};
use super::platform::{self, Platform};
use super::{Input, Unkeyed, safe_args};
use crate::diagnostic::{Diagnostic, Diagnostics, OrReport, Reported};
use crate::jvm::{Jdk, Jvm, Lifetime, Outcome, Request};
use crate::plan::{FetchedTools, Kotlin, NeededTools, PinnedJar, Plan};
use crate::source::Digest;
use crate::source::programs::{android_home, missing, newest};
use crate::store::{HashedFile, Steps, Work};

/// It holds D8 and L8 too, and runs on JDK 11.
const R8: PinnedJar = PinnedJar {
    id: "com.android.tools:r8:9.5.29",
    sha256: "f8c762ff84640b10083b934a47278758a7665977e618fab0c927fff00521dea3",
};

/// Where a tool's JAR is to be had.
pub(crate) enum Provenance {
    Installed(PathBuf),
    Published(PinnedJar),
}

impl Provenance {
    fn pinned(self) -> Option<PinnedJar> {
        if let Self::Published(jar) = self { Some(jar) } else { None }
    }

    pub(super) fn file(&self, fetched: &FetchedTools, steps: &Steps) -> Result<HashedFile, Reported> {
        match self {
            Self::Installed(path) => jars::hashed(path, steps),
            Self::Published(wanted) => {
                let found = fetched.jars.iter().find(|(jar, _)| jar == wanted);
                let path = found.map(|(_, path)| path.clone()).ok_or_else(|| unfetched(wanted.id));
                Ok(HashedFile { path: path.or_report(steps.report)?, digest: Digest::of(wanted.sha256) })
            }
        }
    }
}

fn unfetched(what: &str) -> Diagnostic {
    missing(&format!("`{what}`"), "run `apkiln fetch`")
}

/// What must be downloaded for the plan's code to be compiled.
pub(crate) fn needs(plan: &Plan) -> NeededTools {
    if plan.application.code.is_none() {
        return NeededTools::default();
    }
    let jars = [d8(plan), platform::find(plan)].into_iter().filter_map(Provenance::pinned).collect();
    let programs = |it| kotlin::program(it, plan).into_iter().chain(it.ksp.as_ref().map(ksp::program));
    let has_safe_args = plan.all_modules().any(|module| module.code.as_ref().is_some_and(|it| it.safe_args.is_some()));
    let programs = in_kotlin(plan).flat_map(programs).chain(has_safe_args.then(safe_args::program));
    NeededTools { jars, programs: programs.collect() }
}

fn in_kotlin(plan: &Plan) -> impl Iterator<Item = &Kotlin> {
    plan.all_modules().filter_map(|module| module.code.as_ref()?.kotlin.as_ref())
}

/// Says which tools run at another version than the project names, once for all modules.
pub(super) fn explain_replacements(plan: &Plan, report: &Diagnostics) {
    let compiler = in_kotlin(plan).find_map(kotlin::Toolchain::explain_replacement);
    let processing = in_kotlin(plan).find_map(|it| ksp::explain_replacement(it.ksp.as_ref()?));
    compiler.into_iter().chain(processing).for_each(|warning| report.push(warning));
}

/// The classpath of a program that [`needs`] asked for.
pub(super) fn program(parts: &[String], fetched: &FetchedTools, steps: &Steps) -> Result<Vec<Jar>, Reported> {
    let files = fetched.programs.get(parts).ok_or_else(|| unfetched(&parts.join(", "))).or_report(steps.report)?;
    files.iter().map(|file| jars::jar(file, steps)).collect()
}

/// Gradle's plugin brings its own D8, so a project that is built with it cannot rely on the SDK's. Nor can one that is
/// minified, since the rules that libraries bring are chosen by R8's version.
fn d8(plan: &Plan) -> Provenance {
    let named = plan.tools.d8.as_ref().map(|path| path.value.clone());
    let in_sdk = || {
        newest(
            &android_home().filter(|_| !plan.follows_gradle() && !plan.dexing.minify.value)?.join("build-tools"),
            "lib/d8.jar",
        )
    };
    named.or_else(in_sdk).map_or(Provenance::Published(R8), Provenance::Installed)
}

pub(super) struct Toolchain {
    pub(super) java: Java,
    pub(super) d8: HashedFile,
    pub(super) platform: Platform,
}

/// The Java process, which counts in a key as its JDK.
#[derive(Hash)]
pub(super) struct Java {
    jdk: Digest,
    pub(super) jvm: Unkeyed<Jvm>,
}

impl Toolchain {
    pub(super) fn new(Input { plan, tools: fetched, .. }: Input, steps: &Steps) -> Result<Self, Reported> {
        let jdk = jdk(plan, steps.report)?;
        let identity = jdk.identity;
        let lifetime = if plan.tools.no_daemon { Lifetime::Build } else { Lifetime::Daemon };
        let jvm = Jvm::new(jdk, steps.home()?.path(), lifetime).or_report(steps.report)?;
        Ok(Self {
            java: Java { jdk: identity, jvm: Unkeyed(jvm) },
            d8: d8(plan).file(fetched, steps)?,
            platform: Platform::prepare(plan, fetched, steps)?,
        })
    }
}

/// Runs a tool in the Java process. The timings show that apart from the step's own work.
pub(super) fn ask(jvm: &Jvm, request: &Request, work: &Work) -> Result<Outcome, Reported> {
    const NAMES: [&str; 6] = ["java: D8", "java: KSP", "java: Kotlin", "java: L8", "java: R8", "java: javac"];
    let name = NAMES.into_iter().find(|name| name.strip_prefix("java: ") == Some(request.tool()));
    work.progress.during("java: start", || jvm.start()).or_report(work.report)?;
    work.progress.during(name.unwrap_or("java: other"), || jvm.run(request)).or_report(work.report)
}

/// Fails if the plan has code and there is no JDK. Nobody should wait for downloads to learn that.
pub(crate) fn require_jdk(plan: &Plan, report: &Diagnostics) -> Result<(), Reported> {
    plan.application.code.iter().try_for_each(|_| jdk(plan, report).map(drop))
}

fn jdk(plan: &Plan, report: &Diagnostics) -> Result<Jdk, Reported> {
    let named = plan.tools.jdk.as_ref();
    let found = Jdk::find(named.map(|home| Path::new(&home.value)));
    let found = found.map_err(|error| report.fail(named.into_iter().fold(error, Diagnostic::at)))?;
    let releases = plan.all_modules().filter_map(|module| Some(module.code.as_ref()?.java_release.as_ref()?.value));
    Ok(match releases.max().filter(|_| named.is_none()) {
        Some(release) => found.or_new_enough_for(release.into()),
        None => found,
    })
}
