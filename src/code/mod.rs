//! From sources and classes to dex.
//!
//! ```text
//! R.txt ► R, as class files ► each module: KSP ► kapt ► Kotlin ► javac ► D8 ─┐
//!       ► R, as dex ─────────────────────────────────────────────────────────┼► dex files
//! each library ► D8, once for all apps ──────────────────────────────────────┘
//! ```
//!
//! In an app that is minified, R8 takes the place of D8, and runs once on all the classes.
//! Every arrow is a [`Step`], and only a step that runs asks for the Java process.

mod d8;
mod declarations;
mod desugaring;
mod dex_files;
mod gathered;
mod hilt;
mod incremental;
mod jars;
mod javac;
mod kotlin;
mod libraries;
mod messages;
mod modules;
mod outlines;
mod owners;
mod pipeline;
mod platform;
mod processors;
mod profile;
mod r8;
mod r_classes;
mod r_uses;
mod safe_args;
mod shards;
mod sources;
mod symbols;
mod tools;

use std::path::PathBuf;
use std::sync::OnceLock;

use serde::de::DeserializeOwned;

use self::d8::{Dexed, Dexer};
use self::dex_files::{Layout, LibraryDex};
use self::jars::{Jar, LibraryJars};
pub(crate) use self::owners::with_owners;
pub(crate) use self::platform::find as find_platform;
pub(crate) use self::profile::compile as compile_profile;
use self::r_classes::RClasses;
use self::tools::Toolchain;
pub(crate) use self::tools::{Provenance, needs, require_jdk};
use crate::diagnostic::Reported;
use crate::package::Extra;
use crate::plan::{FetchedTools, Libraries, LinkedCode, Plan};
use crate::source::Arena;
use crate::store::{Done, HashedFile, Step, Steps, Unkeyed};

/// All that compiling is told.
#[derive(Clone, Copy)]
pub(crate) struct Input<'i> {
    pub(crate) plan: &'i Plan,
    pub(crate) libraries: &'i Libraries,
    /// What [`needs`] asked for.
    pub(crate) tools: &'i FetchedTools,
    pub(crate) linked: &'i LinkedCode,
}

#[derive(Default)]
pub(crate) struct Compiled {
    /// In the order in which they are numbered. There are none yet if R8 is to make them.
    dex: Vec<HashedFile>,
    /// The JARs of the modules that are packaged. Beside classes they hold the Java resources that compilers made.
    pub(crate) jars: Vec<HashedFile>,
    /// The tools, and the project's own classes, if R8 is to run.
    for_r8: Option<(Toolchain, Vec<Jar>)>,
}

/// The code as it is packaged.
#[derive(Default)]
pub(crate) struct Optimized {
    /// In the order in which they are numbered.
    pub(crate) dex: Vec<HashedFile>,
    /// All of them by their paths, if R8 has made them follow its renaming.
    pub(crate) java_resources: Option<Vec<(String, HashedFile)>>,
    pub(crate) mapping: Option<HashedFile>,
    /// The files that keep rules have R8 read, such as an earlier mapping.
    pub(crate) named_in_rules: Vec<PathBuf>,
    /// The baseline profile, as text that has the names of the dex.
    pub(crate) profile_rules: Option<HashedFile>,
}

pub(crate) fn compile(input: Input, steps: &Steps) -> Result<Compiled, Reported> {
    if input.plan.application.code.is_none() {
        return Ok(Compiled::default());
    }
    let toolchain = Toolchain::new(input, steps)?;
    let tools = &toolchain;
    let jars = &LibraryJars::unpack(input, steps)?;
    let r_classes = &RClasses::write(input, steps)?;
    let dexer = &Dexer::new(input, tools, jars, steps)?;

    tools::explain_replacements(input.plan, steps.report);

    let builder = modules::Builder { input, tools, jars, r_classes, dexer, steps };
    let files_of = |own: &[Jar]| Vec::from_iter(own.iter().map(|jar| jar.file.clone()));
    if input.plan.dexing.minify.value {
        let own: Vec<_> = builder.build_all()?.into_iter().flat_map(|module| module.jars).collect();
        let jars = files_of(&own);
        let own = own.into_iter().chain(r_classes.with_values.clone()).collect();
        return Ok(Compiled { dex: Vec::new(), jars, for_r8: Some((toolchain, own)) });
    }

    // Nobody should wait for a hundred libraries to learn of a typo.
    let failure = OnceLock::new();
    let (modules, libraries) = rayon::join(
        || builder.build_all().inspect_err(|failed| _ = failure.set(*failed)),
        || LibraryDex::make(&jars.of(&input.libraries.runtime), Layout::of(input, dexer), dexer, &failure, steps),
    );
    let (modules, libraries) = (modules?, libraries?);

    let jars = modules.iter().flat_map(|module| files_of(&module.jars)).collect();
    let own = modules.into_iter().flat_map(|module| module.dex);
    let own = own.chain([Dexed::new(r_classes.dex.clone(), "the `R` classes")]).collect();
    let dex = dex_files::assemble(input, own, libraries, dexer, steps)?;
    Ok(Compiled { dex, jars, for_r8: None })
}

/// Runs R8 if the app asks for it, and gathers the baseline profile.
pub(crate) fn optimize<'a>(
    input: Input,
    compiled: Compiled,
    java_resources: &[Extra<'a>],
    steps: &Steps,
    arena: &'a Arena,
) -> Result<Optimized, Reported> {
    match &compiled.for_r8 {
        Some((tools, own)) => r8::shrink(input, tools, own, java_resources, steps, arena),
        None if compiled.dex.is_empty() => Ok(Optimized::default()),
        None => {
            let profile_rules = profile::gather(input, None, steps)?;
            Ok(Optimized { dex: compiled.dex, profile_rules, ..Optimized::default() })
        }
    }
}

/// Runs a step whose output borrows nothing, with an arena of its own, so that any number can run at once.
fn run<T: DeserializeOwned>(step: &impl for<'a> Step<'a, Output = T>, steps: &Steps) -> Result<Done<T>, Reported> {
    steps.run(step, &Arena::default())
}
