//! Puts the phases in order, and their results on disk.

mod archive;
mod folder;
mod generated;
#[cfg_attr(not(feature = "sign"), path = "no_key.rs")]
mod key;
#[cfg(feature = "cli")]
mod opening;
mod options;
mod resources;
mod timings;

use std::path::{Path, PathBuf};

#[cfg(feature = "cli")]
pub(crate) use opening::open_app;
pub use options::Build;
pub(crate) use resources::{Resources, merged_manifest};
pub(crate) use timings::Timings;

use self::folder::BuildFolder;
use crate::diagnostic::{Diagnostic, Diagnostics, Error, OrReport, Reported};
use crate::source::Arena;

/// What a [`Build`] made.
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
        let result = self.run_with(&Arena::default(), &Timings::default(), &report);
        report.finish(result).map(|(outputs, warnings)| Outputs { warnings, ..outputs })
    }

    pub(crate) fn run_with(&self, arena: &Arena, timings: &Timings, report: &Diagnostics) -> Result<Outputs, Reported> {
        // Deriving a keystore's key from its password can take as long as all the rest.
        let (resources, key) = rayon::join(
            || Resources::of(self, arena, timings, report),
            || timings.time("key", || self.load_key().or_report(report)),
        );
        let (resources, key) = (resources?, key?);
        let folder = BuildFolder::lock(self).or_report(report)?;
        let destination = folder.destination(self, resources.id).or_report(report)?;
        let (package, generated) = rayon::join(
            || timings.time("package", || archive::write(self, &resources, key.as_ref(), &destination, arena)),
            || timings.time("generate", || generated::write(&resources, &folder.generated())),
        );
        let (package, generated) = (package.or_report(report), generated.or_report(report));
        generated?;
        package?.commit().or_report(report)?;
        Ok(Outputs { packages: vec![destination], generated: folder.generated(), warnings: Vec::new() })
    }
}
