//! From sources and classes to dex.
//!
//! ```text
//! R.txt ► R, as class files ► each module: KSP ► kapt ► Kotlin ► javac ► D8 ─┐
//!       ► R, as dex ─────────────────────────────────────────────────────────┼► dex files
//! each library ► D8, once for all apps ──────────────────────────────────────┘
//! ```
//!
//! Every arrow is a [`Step`], and only a step that runs asks for the Java process.

mod d8;
mod desugaring;
mod dex_files;
mod hilt;
mod incremental;
mod jars;
mod javac;
mod kotlin;
mod libraries;
mod messages;
mod modules;
mod outlines;
mod pipeline;
mod platform;
mod processors;
mod r_classes;
mod safe_args;
mod shards;
mod sources;
mod symbols;
mod tools;

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::de::DeserializeOwned;

use self::d8::{Dexed, Dexer};
use self::dex_files::{Layout, LibraryDex};
use self::jars::LibraryJars;
pub(crate) use self::platform::find as find_platform;
use self::r_classes::RClasses;
use self::tools::Toolchain;
pub(crate) use self::tools::{Provenance, needs, require_jdk};
use crate::diagnostic::Reported;
use crate::plan::{FetchedTools, Libraries, LinkedCode, Plan};
use crate::source::Arena;
use crate::store::{Done, HashedFile, Step, Steps};

/// All that compiling is told.
#[derive(Clone, Copy)]
pub(crate) struct Input<'i> {
    pub(crate) plan: &'i Plan,
    pub(crate) libraries: &'i Libraries,
    /// What [`needs`] asked for.
    pub(crate) tools: &'i FetchedTools,
    pub(crate) linked: &'i LinkedCode,
}

#[derive(Default, Hash)]
pub(crate) struct Compiled {
    /// In the order in which they are numbered.
    pub(crate) dex: Vec<HashedFile>,
    /// The JARs of the modules that are packaged. Beside classes they hold the Java resources that compilers made.
    pub(crate) jars: Vec<HashedFile>,
}

pub(crate) fn compile(input: Input, steps: &Steps) -> Result<Compiled, Reported> {
    if input.plan.application.code.is_none() {
        return Ok(Compiled::default());
    }
    let tools = &Toolchain::new(input, steps)?;
    let jars = &LibraryJars::unpack(input, steps)?;
    let r_classes = &RClasses::write(input, steps)?;
    let dexer = &Dexer::new(input, tools, jars, steps)?;

    tools::explain_replacements(input.plan, steps.report);

    // Nobody should wait for a hundred libraries to learn of a typo.
    let has_failed = AtomicBool::new(false);
    let (modules, libraries) = rayon::join(
        || {
            let built = modules::Builder { input, tools, jars, r_classes, dexer, steps }.build_all();
            built.inspect_err(|_| has_failed.store(true, Ordering::Relaxed))
        },
        || LibraryDex::make(&jars.of(&input.libraries.runtime), Layout::of(input, dexer), dexer, &has_failed, steps),
    );
    let (modules, libraries) = (modules?, libraries?);

    let jars = modules.iter().flat_map(|module| &module.jars).map(|jar| jar.file.clone()).collect();
    let own = modules.into_iter().flat_map(|module| module.dex);
    let own = own.chain([Dexed::new(r_classes.dex.clone(), "the `R` classes")]).collect();
    let dex = dex_files::assemble(input, own, libraries, dexer, steps)?;
    Ok(Compiled { dex, jars })
}

/// Runs a step whose output borrows nothing, with an arena of its own, so that any number can run at once.
fn run<T: DeserializeOwned>(step: &impl for<'a> Step<'a, Output = T>, steps: &Steps) -> Result<Done<T>, Reported> {
    steps.run(step, &Arena::default())
}

/// What a step needs for its work, and that cannot change its result.
#[derive(Clone)]
struct Unkeyed<T>(T);

impl<T> Hash for Unkeyed<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl<T> Deref for Unkeyed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
