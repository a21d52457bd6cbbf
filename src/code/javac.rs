//! Runs javac over one module, with its annotation processors.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::incremental::{Changes, Incremental, Round, classes_in};
use super::jars::{self, Jar};
use super::messages::Compiler;
use super::platform::Platform;
use super::processors::{Exported, Processors};
use super::sources::{self, Sources};
use super::tools::{self, Java};
use crate::diagnostic::{Code, OrReport, Reported};
use crate::format::class_file;
use crate::jvm::{Outcome, Request};
use crate::source::Digest;
use crate::store::{Bucket, Scope, Step, Work};

const JAVAC: Compiler = Compiler { name: "javac", code: Code::Javac, advice };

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
}

impl<'a> Step<'a> for Javac<'_> {
    const BUCKET: Bucket = Bucket { name: "javac", version: 1, scope: Scope::Project };
    type Output = Exported;

    fn run(&self, work: &Work<'a, '_>) -> Result<Exported, Reported> {
        let Self { java, platform, release, arguments, sources, classpath, processors } = self;
        let paths = Vec::from_iter(sources.paths());
        // While the processors would see the same, what they generated in the first round stands.
        let seen = processors.view_of(sources, work)?;
        let processed = (!processors.jars.is_empty()).then_some((sources, seen));
        let setup =
            Digest::of((java, platform, release, arguments, paths, jars::whole(classpath), processors, processed));
        let folder =
            Incremental { compiler: JAVAC, sources, setup, rolls_back: true }.run(work, |round| {
                match &round.changes {
                    None => self.compile(round.files.keys(), &classes_in(round.folder), round, work).map(Some),
                    Some(changes) if self.needs_processors(changes) => Ok(None),
                    Some(changes) => self.recompile(&changes.modified, round, work),
                }
            })?;
        jars::pack(&classes_in(&folder), &work.folder.join("classes.jar")).or_report(work.report)?;
        processors.exported(&folder).or_report(work.report)
    }
}

/// What others see of the classes that were compiled from some files, by their paths below a folder.
type Apis = BTreeMap<PathBuf, Option<Digest>>;

impl Javac<'_> {
    /// A processor that apkiln does not know may look at anything, and only a processor can repeat its warning.
    fn needs_processors(&self, changes: &Changes) -> bool {
        let names_more = self.arguments.iter().any(|it| *it == "-processor" || it.starts_with("-Xplugin"));
        self.processors.are_unknown() || !self.processors.jars.is_empty() && (names_more || changes.touch_a_warning)
    }

    fn compile<'f>(
        &self,
        files: impl IntoIterator<Item = &'f PathBuf>,
        output: &Path,
        round: &Round,
        work: &Work,
    ) -> Result<Outcome, Reported> {
        let processed = round.folder.join("processed");
        [output, &processed].into_iter().try_for_each(jars::create_folder).or_report(work.report)?;
        let mut request = Request::new("javac");
        request.paths("sources", files);
        self.choose_platform(&mut request);
        request.paths("class-path", round.changes.as_ref().map(|_| classes_in(round.folder)));
        request.paths("class-path", self.classpath).add("likely-again", round.changes.is_some().then_some(""));
        request.arguments(["-g", "-implicit:none", "-Xlint:-options"]).path_argument("-d", output);
        if self.processors.jars.is_empty() || round.changes.is_some() {
            request.arguments(["-proc:none"]);
        } else {
            let options = self.processors.options(round.folder, work)?;
            request.paths("processor-path", self.processors.paths()).path_argument("-s", &processed);
            request.arguments(options.iter().map(|(name, value)| format!("-A{name}={value}")));
        }
        tools::ask(&self.java.jvm, request.arguments(&self.arguments), work)
    }

    /// Compiles only the modified files. That is enough unless other files can see a difference, and then it is `None`.
    fn recompile(&self, modified: &[PathBuf], round: &Round, work: &Work) -> Result<Option<Outcome>, Reported> {
        // A class knows its source by the name alone, so files of one name go together.
        let names: Vec<_> = modified.iter().filter_map(|file| file.file_name()?.to_str()).collect();
        let files: Vec<_> = round.files.keys().filter(|file| names.iter().any(|name| file.ends_with(name))).collect();
        let classes = classes_in(round.folder);
        let Some(old) = apis(&classes, &names).filter(|_| !files.is_empty()) else { return Ok(None) };

        let output = round.folder.join("recompiled");
        let _ = fs::remove_dir_all(&output);
        let mut outcome = self.compile(files.iter().copied(), &output, round, work)?;
        outcome.compiled = files.iter().map(|file| file.to_string_lossy().into_owned()).collect();
        if !outcome.succeeded {
            return Ok(Some(outcome));
        }
        let visible = |apis: &Apis| Vec::from_iter(apis.values().flatten().copied());
        let Some(new) = apis(&output, &names).filter(|new| visible(new) == visible(&old)) else { return Ok(None) };
        let is_replaced = old.keys().all(|class| fs::remove_file(classes.join(class)).is_ok())
            && new.keys().all(|class| jars::copy_file(&output.join(class), &classes.join(class)).is_ok());
        Ok(is_replaced.then_some(outcome))
    }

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

/// `None` if any class does not say what it was compiled from.
fn apis(folder: &Path, sources: &[&str]) -> Option<Apis> {
    let mut apis = Apis::new();
    let files = sources::files_in([folder]).ok()?;
    for file in files.into_iter().filter(|file| file.extension() == Some("class".as_ref())) {
        let bytes = fs::read(&file).ok()?;
        let outline = class_file::outline(&bytes).ok()?;
        if sources.contains(&str::from_utf8(outline.source_file?).ok()?) {
            apis.insert(file.strip_prefix(folder).ok()?.to_owned(), outline.api);
        }
    }
    Some(apis)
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
