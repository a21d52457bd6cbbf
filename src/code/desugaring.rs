//! Core-library desugaring: the app brings its own copy of the newer `java.*`, under the name `j$.*`.

use super::d8::{Dexer, Warnings};
use super::jars::{self, Jar, LibraryJars};
use super::{Input, run};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::format::zip::Archive;
use crate::store::{Bucket, HashedFile, Scope, Step, Steps, Work};

const CONFIGURATION: &str = "META-INF/desugar/d8/desugar.json";

#[derive(Hash)]
pub(super) struct Desugaring {
    /// It tells D8 which calls to redirect.
    pub(super) configuration: HashedFile,
    jars: Vec<Jar>,
}

impl Desugaring {
    /// `None` unless the app asks for it.
    pub(super) fn of(input: Input, jars: &LibraryJars, steps: &Steps) -> Result<Option<Self>, Reported> {
        let setting = &input.plan.dexing.core_library_desugaring;
        if !setting.value {
            return Ok(None);
        }
        let jars = jars.of(&input.libraries.desugaring);
        let Some(configuration) = run(&FindConfiguration(&jars), steps)?.files.pop() else {
            let error = Diagnostic::error(Code::D8, "core-library desugaring is on, but the app has no library for it");
            let help = "add `com.android.tools:desugar_jdk_libs` to its `coreLibraryDesugaring` dependencies";
            return Err(steps.report.fail(error.at(setting).help(help)));
        };
        Ok(Some(Self { configuration, jars }))
    }
}

#[derive(Hash)]
struct FindConfiguration<'s>(&'s [Jar]);

impl<'a> Step<'a> for FindConfiguration<'_> {
    const BUCKET: Bucket = Bucket { name: "desugaring", version: 1, scope: Scope::User };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let copy = |archive: &Archive| match archive.get(CONFIGURATION) {
            Some(entry) => jars::write_file(&work.folder.join("desugar.json"), &entry.file.read()?),
            None => Ok(()),
        };
        self.0.iter().rev().try_for_each(|jar| jars::read(&jar.file, copy)).or_report(work.report)
    }
}

/// Makes the dex of the library itself, which is never merged with the app's.
#[derive(Hash)]
pub(super) struct L8<'s> {
    pub(super) dexer: &'s Dexer<'s>,
    pub(super) library: &'s Desugaring,
}

impl<'a> Step<'a> for L8<'_> {
    const BUCKET: Bucket = Bucket { name: "l8", version: 2, scope: Scope::User };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let Desugaring { configuration, jars } = self.library;
        let mut request = self.dexer.request("L8", work.folder);
        request.path_argument("--desugared-lib", &configuration.path).paths("arguments", jars);
        let names: Vec<_> = jars.iter().map(|jar| (jar.as_ref(), jar.name.as_str())).collect();
        self.dexer.run(&request, &names, Warnings::Hidden, work)
    }
}
