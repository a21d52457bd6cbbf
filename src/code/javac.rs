//! Runs javac over one module, with its annotation processors.

use std::path::{Path, PathBuf};

use super::jars::{self, Jar};
use super::messages::Compilation;
use super::platform::Platform;
use super::schemas::{Exported, ProcessorOptions};
use super::sources::{self, Sources};
use super::tools::Java;
use crate::diagnostic::{Code, OrReport, Reported};
use crate::jvm::Request;
use crate::source::io_error;
use crate::store::{Bucket, Scope, Step, Work};

/// Its one file is a JAR of the classes, and of the resources that processors made.
#[derive(Hash)]
pub(super) struct Javac<'s> {
    pub(super) java: &'s Java,
    /// `None` for a module that knows nothing of Android.
    pub(super) platform: Option<&'s Platform>,
    /// The version of the language, if it is not the JDK's.
    pub(super) release: Option<u8>,
    pub(super) arguments: Vec<&'s str>,
    pub(super) sources: &'s Sources<'s>,
    pub(super) classpath: &'s [Jar],
    pub(super) processors: &'s Processors,
    pub(super) options: &'s ProcessorOptions,
}

/// The classpath of annotation processors.
#[derive(Hash)]
pub(super) struct Processors {
    pub(super) jars: Vec<Jar>,
    /// The Java resources of those that are modules of the project, where they declare themselves.
    pub(super) folders: Vec<PathBuf>,
    /// The files in those folders.
    pub(super) resources: Vec<PathBuf>,
}

impl Processors {
    /// The classpath, which now counts as read.
    pub(super) fn paths(&self, work: &Work) -> Result<impl Iterator<Item = &Path>, Reported> {
        sources::note_as_read(&self.resources, work)?;
        Ok(self.jars.iter().map(Jar::as_ref).chain(self.folders.iter().map(PathBuf::as_path)))
    }
}

impl<'a> Step<'a> for Javac<'_> {
    const BUCKET: Bucket = Bucket { name: "javac", version: 1, scope: Scope::Project };
    type Output = Exported;

    fn run(&self, work: &Work<'a, '_>) -> Result<Exported, Reported> {
        let scratch = scratch(work)?;
        let [classes, generated, schemas] = ["classes", "generated", "schemas"].map(|name| scratch.path().join(name));
        [&classes, &generated].into_iter().try_for_each(|it| jars::create_folder(it)).or_report(work.report)?;

        let mut request = Request::new("javac");
        request.paths("sources", self.sources.lay_out(&generated, work)?);
        self.choose_platform(&mut request);
        request.paths("class-path", self.classpath);
        request.arguments(["-g", "-implicit:none", "-Xlint:-options"]).path_argument("-d", &classes);
        if self.processors.jars.is_empty() {
            request.arguments(["-proc:none"]);
        } else {
            request.paths("processor-path", self.processors.paths(work)?).path_argument("-s", &generated);
            request.arguments(self.options.prepare(&schemas, work)?.iter().map(|(name, it)| format!("-A{name}={it}")));
        }
        request.arguments(&self.arguments);

        let outcome = self.java.jvm.run(&request).or_report(work.report)?;
        Compilation { tool: "javac", code: Code::Javac, sources: self.sources, generated: &generated, advice }
            .report(outcome, work)?;
        jars::pack(&classes, &work.folder.join("classes.jar")).or_report(work.report)?;
        self.options.exported(&schemas).or_report(work.report)
    }
}

/// A folder for what is no part of a step's result.
pub(super) fn scratch(work: &Work) -> Result<tempfile::TempDir, Reported> {
    tempfile::tempdir_in(work.folder).map_err(|error| work.report.fail(io_error("write to", work.folder, &error)))
}

impl Javac<'_> {
    /// Says which language the sources are in, and where `java.*` and `android.*` are.
    fn choose_platform(&self, request: &mut Request) {
        let release = self.release.map(|release| release.to_string());
        let language = release.iter().flat_map(|release| ["-source", release, "-target", release]);
        let Some(Platform { android_jar, java_base, .. }) = self.platform else {
            request.arguments(language);
            return;
        };
        // Android has no `StringConcatFactory` for javac to look up.
        request.paths("class-path", [&android_jar.path]).arguments(["-XDstringConcat=inline"]);
        match java_base {
            None => request.arguments(release.iter().flat_map(|release| ["--release", release])),
            // The module has what lambdas need, which `android.jar` lacks.
            Some(module) if self.release.is_some_and(|release| release <= 8) => {
                request.arguments(language).paths("boot-class-path", [&android_jar.path, &module.path])
            }
            Some(module) => {
                request.arguments(language).arguments(["--system", "none"]).path_argument("--module-path", &module.path)
            }
        };
    }
}

fn advice(message: &str) -> Option<&'static str> {
    let is_about_the_release = ["invalid source release", "invalid target release", "release version", "Source option"];
    if is_about_the_release.iter().any(|words| message.starts_with(words)) {
        Some("set `JAVA_HOME` to a JDK that has this version of Java")
    } else if message.contains("class file has wrong version") {
        Some("set `JAVA_HOME` to a newer JDK")
    } else {
        None
    }
}
