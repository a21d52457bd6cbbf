//! Runs D8: on classes, to make dex that can be merged, and on that, to make an app's files.

use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::desugaring::Desugaring;
use super::gathered::Stored;
use super::jars::{self, Jar, LibraryJars};
use super::tools::{self, Toolchain};
use super::{Input, Unkeyed, messages, run};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported, Severity};
use crate::format::dex;
use crate::jvm::{Jvm, Request};
use crate::store::{Bucket, HashedFile, Scope, Step, Steps, Work};

/// Below here D8 copies the default methods of interfaces into classes, so dex depends on the classpath.
const DEFAULT_METHODS: u16 = 24;
/// The file for the helper classes that all of an app shares, such as the superclass of records.
const GLOBALS: &str = "globals";

/// What every run of D8 for one app is told.
#[derive(Hash)]
pub(super) struct Dexer<'d> {
    jvm: Unkeyed<&'d Jvm>,
    d8: &'d HashedFile,
    android_jar: &'d HashedFile,
    /// The platform has no `java.*`.
    takes_jdk_classes: bool,
    pub(super) min_sdk: u16,
    pub(super) is_debug: bool,
    enables_assertions: bool,
    pub(super) desugaring: Option<Desugaring>,
}

impl<'d> Dexer<'d> {
    pub(super) fn new(input: Input, tools: &'d Toolchain, jars: &LibraryJars, steps: &Steps) -> Result<Self, Reported> {
        let is_debug = input.plan.app.debuggable.value;
        Ok(Self {
            jvm: Unkeyed(&tools.java.jvm),
            d8: &tools.d8,
            android_jar: &tools.platform.android_jar,
            takes_jdk_classes: !tools.platform.has_core,
            min_sdk: input.linked.min_sdk,
            is_debug,
            enables_assertions: is_debug && input.plan.follows_gradle(),
            desugaring: Desugaring::of(input, jars, steps)?,
        })
    }

    /// Whether the dex of a class depends on the classes that it mentions.
    pub(super) fn needs_classpath(&self) -> bool {
        self.min_sdk < DEFAULT_METHODS || self.desugaring.is_some()
    }

    /// A request to D8, R8 or L8, with all but its inputs.
    pub(super) fn request(&self, tool: &'static str, output: &Path) -> Request {
        let mode = if self.is_debug { "--debug" } else { "--release" };
        self.request_with(tool, &[mode, "--min-api", &self.min_sdk.to_string()], output)
    }

    /// A request to any tool of D8's JAR, which starts with these arguments.
    pub(super) fn request_with(&self, tool: &'static str, arguments: &[&str], output: &Path) -> Request {
        let mut request = Request::new(tool);
        request.paths("tool", [&self.d8.path]).add("jdk-as-library", self.takes_jdk_classes.then_some(""));
        request.arguments(arguments);
        // D8 runs often and briefly, so the host keeps open for it the JARs that seldom change.
        match tool {
            "D8" => request.paths("library", [&self.android_jar.path]),
            _ => request.path_argument("--lib", &self.android_jar.path),
        };
        request.path_argument("--output", output);
        request
    }

    /// Makes dex of `jar` that can be merged, and that also runs as it is.
    fn translate(&self, jar: &Jar, classpath: &[Jar], warnings: Warnings, work: &Work) -> Result<(), Reported> {
        let mut request = self.request("D8", work.folder);
        request.arguments(["--intermediate"]).paths("globals-output", [work.folder.join(GLOBALS)]);
        request.arguments(self.enables_assertions.then_some("--force-enable-assertions"));
        if let Some(desugaring) = &self.desugaring {
            request.path_argument("--desugared-lib", &desugaring.configuration.path);
        }
        for jar in classpath {
            if jar.is_own {
                request.path_argument("--classpath", jar)
            } else {
                request.paths("class-path", [jar])
            };
        }
        request.paths("arguments", [jar]);
        let names: Vec<_> = [jar].into_iter().chain(classpath).map(|jar| (jar.as_ref(), jar.name.as_str())).collect();
        self.run(&request, &names, warnings, work)
    }

    /// `names` has what the user knows each file as.
    pub(super) fn run(
        &self,
        request: &Request,
        names: &[(&Path, &str)],
        warnings: Warnings,
        work: &Work,
    ) -> Result<(), Reported> {
        let outcome = tools::ask(&self.jvm, request, work)?;
        let rename = |text: &str| {
            let absolute = |file| std::path::absolute(file).unwrap_or_default();
            names
                .iter()
                .fold(text.to_owned(), |text, (file, name)| text.replace(&*absolute(file).to_string_lossy(), name))
        };
        for message in &outcome.messages {
            if message.is_error || warnings == Warnings::Shown {
                work.report.push(self.explain(message.severity(), &rename(&message.text), &rename(&message.file)));
            }
        }
        messages::conclude(request.tool(), Code::D8, &outcome, work)
    }

    fn explain(&self, severity: Severity, text: &str, origin: &str) -> Diagnostic {
        if text.starts_with("this JAR has no") {
            return Diagnostic::error(Code::MissingTool, text)
                .at(&*self.d8.path)
                .help("`d8` under `[java]` takes `d8.jar`, `r8.jar` or `bundletool.jar`");
        }
        let found = messages::diagnostic(severity, Code::D8, text);
        if text.contains("defined multiple times") {
            return found.help("keep one copy of that class");
        }
        let found = if matches!(origin, "" | "<unknown>") { found } else { found.note(format!("in {origin}")) };
        match text.contains("class file major version") || text.contains("class file version") {
            true => found.help("use a newer D8, or compile the class for an older version of Java"),
            false => found,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Warnings {
    Shown,
    /// They are about code that the user cannot change.
    Hidden,
}

/// Dex that can be merged.
#[derive(Hash, Serialize, Deserialize)]
pub(super) struct Dexed {
    pub(super) files: Vec<HashedFile>,
    pub(super) globals: Option<HashedFile>,
    pub(super) name: Unkeyed<String>,
}

impl Dexed {
    /// What a step makes.
    pub(super) fn by(step: &impl for<'a> Step<'a, Output = ()>, name: &str, steps: &Steps) -> Result<Self, Reported> {
        run(step, steps).map(|done| Self::new(done.files, name))
    }

    pub(super) fn new(files: Vec<HashedFile>, name: impl Into<String>) -> Self {
        let (mut globals, files): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| file.path.ends_with(GLOBALS));
        Self { files: in_order(files), globals: globals.pop(), name: Unkeyed(name.into()) }
    }
}

impl Stored for Dexed {
    fn files(&self) -> Vec<&HashedFile> {
        self.files.iter().chain(&self.globals).collect()
    }
}

/// Puts `classes10.dex` after `classes9.dex`.
fn in_order(mut files: Vec<HashedFile>) -> Vec<HashedFile> {
    files.sort_by_key(|file| file.path.as_os_str().len());
    files
}

#[derive(Hash)]
pub(super) struct DexModule<'s> {
    pub(super) dexer: &'s Dexer<'s>,
    pub(super) jar: &'s Jar,
    pub(super) classpath: &'s [Jar],
}

impl<'a> Step<'a> for DexModule<'_> {
    const BUCKET: Bucket = Bucket { name: "dex", version: 1, scope: Scope::Project };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        self.dexer.translate(self.jar, self.classpath, Warnings::Shown, work)
    }
}

#[derive(Hash)]
pub(super) struct DexLibrary<'s> {
    pub(super) dexer: &'s Dexer<'s>,
    pub(super) jar: &'s Jar,
    pub(super) classpath: &'s [Jar],
}

impl<'a> Step<'a> for DexLibrary<'_> {
    const BUCKET: Bucket = Bucket { name: "dex-library", version: 2, scope: Scope::User };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        self.dexer.translate(self.jar, self.classpath, Warnings::Hidden, work)
    }
}

/// Makes as few dex files as will hold all of its inputs.
#[derive(Hash)]
pub(super) struct Merge<'s> {
    pub(super) dexer: &'s Dexer<'s>,
    /// Their global synthetics are left out, unless they are in `globals`.
    pub(super) parts: &'s [&'s Dexed],
    pub(super) globals: &'s [&'s HashedFile],
    /// What must be in the first file.
    pub(super) main_dex_rules: Option<&'s str>,
}

impl<'a> Step<'a> for Merge<'_> {
    const BUCKET: Bucket = Bucket { name: "merge-dex", version: 1, scope: Scope::Project };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let scratch = jars::scratch(work)?;
        let mut request = self.dexer.request("D8", work.folder);
        // Otherwise D8 gives the superclass of records back the name `java.lang.Record`, which no app may define.
        request.arguments(["--no-desugaring"]);
        // Applying the rules takes seconds, since D8 then reads the whole platform.
        if let Some(rules) = self.main_dex_rules.filter(|_| !self.surely_makes_one_file()) {
            let file = scratch.path().join("main-dex.pro");
            jars::write_file(&file, rules.as_bytes()).or_report(work.report)?;
            request.path_argument("--main-dex-rules", file);
        }
        let files = self.parts.iter().flat_map(|part| part.files.iter().map(|file| (&*file.path, part.name.as_str())));
        let names: Vec<_> = files.collect();
        request.paths("arguments", names.iter().map(|(file, _)| file));
        request.paths("globals", self.globals.iter().map(|file| &file.path));
        self.dexer.run(&request, &names, Warnings::Hidden, work)
    }
}

impl Merge<'_> {
    fn surely_makes_one_file(&self) -> bool {
        /// Stands for the global synthetics, which are a few small classes.
        const MARGIN: usize = 1000;
        let files = self.parts.iter().flat_map(|part| &part.files).map(|file| fs::read(&file.path));
        files.collect::<Result<Vec<_>, _>>().is_ok_and(|files| dex::fit_in_one(&files, MARGIN) == Ok(true))
    }
}

/// A [`Merge`] of nothing but libraries, which other apps and other build folders can use too.
#[derive(Hash)]
pub(super) struct MergeLibraries<'s>(pub(super) Merge<'s>);

impl<'a> Step<'a> for MergeLibraries<'_> {
    const BUCKET: Bucket = Bucket { name: "merge-libraries", version: 2, scope: Scope::User };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        self.0.run(work)
    }
}
