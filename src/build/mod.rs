//! Puts the phases in order, and their results on disk.

mod archive;
mod checks;
mod classes;
mod filter;
mod folder;
mod generated;
#[cfg_attr(not(feature = "java"), path = "no_java.rs")]
mod java;
mod keep_rules;
#[cfg_attr(not(feature = "sign"), path = "no_key.rs")]
mod key;
mod native;
#[cfg(feature = "cli")]
mod opening;
mod options;
#[cfg(feature = "cli")]
mod report;
mod resources;
mod reuse;
mod run;
mod stable_ids;
#[cfg(feature = "cli")]
mod standby;
mod timings;
#[cfg(feature = "cli")]
mod watch;

use std::path::{Path, PathBuf};

#[cfg(feature = "cli")]
pub(crate) use native::NativeLibrary;
pub use options::Build;
#[cfg(feature = "cli")]
pub(crate) use report::write_report;
pub(crate) use resources::Resources;
#[cfg(feature = "cli")]
pub(crate) use resources::merged_manifest;
pub(crate) use timings::Timings;
#[cfg(feature = "cli")]
pub(crate) use {
    checks::Examined,
    opening::{ask, examine, open_app},
};
#[cfg(feature = "cli")]
pub(crate) use {standby::Standby, watch::Watcher};

use self::run::{Remains, Run};
use crate::diagnostic::{Diagnostic, Diagnostics, Error, Reported};
use crate::source::Arena;

/// What a [`Build`] made.
///
/// ```
/// # let out = tempfile::tempdir().unwrap();
/// # let build = apkiln::Build::new(apkiln::Project::open("testdata/notes")?).build_dir(out.path()).unsigned();
/// let outputs = build.run()?;
/// for warning in outputs.warnings() {
///     eprintln!("{warning}");
/// }
/// assert!(outputs.generated().join("R.txt").is_file());
/// # Ok::<(), apkiln::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Outputs {
    packages: Vec<PathBuf>,
    generated: PathBuf,
    warnings: Vec<Diagnostic>,
}

impl Outputs {
    /// The APK or app bundle. There are several only if the project asks for an APK for each ABI.
    pub fn packages(&self) -> &[PathBuf] {
        &self.packages
    }

    /// The folder that holds `R.txt`, `java/`, `r.rs` and `keep-rules.pro`.
    pub fn generated(&self) -> &Path {
        &self.generated
    }

    /// What deserves a look, though it did not stop the build.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

impl Build {
    /// Runs the build, on every core. If it fails, the outputs of the last one are as they were.
    pub fn run(&self) -> Result<Outputs, Error> {
        let report = Diagnostics::default();
        let result = self.run_with(&Arena::default(), &Timings::default(), &report).map(|(outputs, _)| outputs);
        report.finish(result).map(|(outputs, warnings)| Outputs { warnings, ..outputs })
    }

    pub(crate) fn run_with<'a>(
        &self,
        arena: &'a Arena,
        timings: &Timings,
        report: &Diagnostics,
    ) -> Result<(Outputs, Remains<'a>), Reported> {
        Run { build: self, arena, timings, report }.all()
    }
}
