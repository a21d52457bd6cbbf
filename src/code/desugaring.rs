//! Core-library desugaring: the app brings its own copy of the newer `java.*`, under the name `j$.*`.

use std::fs;

use super::d8::{Dexed, Dexer, Warnings};
use super::jars::{self, Jar, LibraryJars};
use super::{Input, run};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::format::zip::Archive;
use crate::jvm::Request;
use crate::source::io_error;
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

impl Desugaring {
    /// Makes the dex of as much of the library as the app's `dex` uses.
    pub(super) fn shrunk_for(&self, dex: &[HashedFile], dexer: &Dexer, steps: &Steps) -> Result<Dexed, Reported> {
        let classes = &jars::only_file(run(&Rename { dexer, library: self }, steps)?, steps)?;
        let rules = jars::only_file(run(&Trace { dexer, dex, classes }, steps)?, steps)?;
        Dexed::by(&L8 { dexer, library: self, keep_rules: Some(&rules) }, "the desugared library", steps)
    }

    fn run_l8(&self, mut request: Request, dexer: &Dexer, work: &Work) -> Result<(), Reported> {
        request.path_argument("--desugared-lib", &self.configuration.path).paths("arguments", &self.jars);
        let names: Vec<_> = self.jars.iter().map(|jar| (jar.as_ref(), jar.name.as_str())).collect();
        dexer.run(&request, &names, Warnings::Hidden, work)
    }
}

/// Makes the dex of the library itself, which is never merged with the app's.
#[derive(Hash)]
pub(super) struct L8<'s> {
    pub(super) dexer: &'s Dexer<'s>,
    pub(super) library: &'s Desugaring,
    /// Without them, all is kept.
    pub(super) keep_rules: Option<&'s HashedFile>,
}

impl<'a> Step<'a> for L8<'_> {
    const BUCKET: Bucket = Bucket { name: "l8", version: 2, scope: Scope::User };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let mut request = self.dexer.request("L8", work.folder);
        self.keep_rules.iter().for_each(|rules| _ = request.path_argument("--pg-conf", &rules.path));
        self.library.run_l8(request, self.dexer, work)
    }
}

/// Makes a JAR of the library under its new names, which are those that the app's dex has.
#[derive(Hash)]
struct Rename<'s> {
    dexer: &'s Dexer<'s>,
    library: &'s Desugaring,
}

impl<'a> Step<'a> for Rename<'_> {
    const BUCKET: Bucket = Bucket { name: "l8-classes", version: 1, scope: Scope::User };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let mut request = self.dexer.request("L8", &work.folder.join("classes.jar"));
        request.arguments(["--classfile"]);
        self.library.run_l8(request, self.dexer, work)
    }
}

/// Makes the rules that keep what `dex` uses of the library's `classes`.
#[derive(Hash)]
struct Trace<'s> {
    dexer: &'s Dexer<'s>,
    dex: &'s [HashedFile],
    classes: &'s HashedFile,
}

impl<'a> Step<'a> for Trace<'_> {
    const BUCKET: Bucket = Bucket { name: "l8-rules", version: 1, scope: Scope::Project };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        // R8 has judged what is missing already.
        let arguments = ["--keep-rules", "--map-diagnostics:MissingDefinitionsDiagnostic", "error", "info"];
        let output = work.folder.join("rules.pro");
        let mut request = self.dexer.request_with("tracereferences.TraceReferences", &arguments, &output);
        self.dex.iter().for_each(|dex| _ = request.path_argument("--source", &dex.path));
        request.path_argument("--target", &self.classes.path);
        self.dexer.run(&request, &[], Warnings::Hidden, work)?;
        // The app's mapping could not name what was renamed here.
        let rules = fs::read(&output).map_err(|error| io_error("read", &output, &error)).or_report(work.report)?;
        jars::write_file(&output, &[&rules[..], b"-dontobfuscate\n"].concat()).or_report(work.report)
    }
}
