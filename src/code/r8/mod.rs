//! Runs R8, which makes dex of all of an app's classes at once, and leaves out or renames what it can.

mod messages;
mod rules;

use std::path::PathBuf;

use self::rules::RuleFile;
use super::d8::{Dexed, Dexer};
use super::jars::{self, Jar, LibraryJars};
use super::tools::{self, Java, Toolchain};
use super::{Input, Optimized, dex_files, profile};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::format::zip::{NewEntry, Storage};
use crate::package::Extra;
use crate::source::Arena;
use crate::store::{Bucket, HashedFile, Scope, Step, Steps, Work};

/// The folder of the result that has the dex files and the Java resources.
const OUTPUT: &str = "app";
const MAPPING: &str = "mapping.txt";
const PROFILE: &str = "profile.txt";

/// `own` are the JARs of the project's modules and of the `R` classes.
pub(super) fn shrink<'a>(
    input: Input,
    tools: &Toolchain,
    own: &[Jar],
    java_resources: &[Extra<'a>],
    steps: &Steps,
    arena: &'a Arena,
) -> Result<Optimized, Reported> {
    let Input { plan, libraries, .. } = input;
    let jars = &LibraryJars::unpack(input, steps)?;
    let dexer = &Dexer::new(input, tools, jars, steps)?;
    let program = &jars::distinct(own.iter().cloned().chain(jars.of(&libraries.runtime)));
    let compiled_against = libraries.modules.get(&plan.application.name).map(|paths| jars.of(&paths.compile));
    let is_left_out = |jar: &Jar| program.iter().all(|packaged| packaged.file.digest != jar.file.digest);
    let step = R8 {
        java: &tools.java,
        dexer,
        program,
        classpath: compiled_against.into_iter().flatten().filter(is_left_out).collect(),
        java_resources,
        rules: rules::gather(input, own, jars, steps)?,
        main_dex_rules: dex_files::main_dex_rules(input, dexer),
        profile: profile::gather(input, Some(program), steps)?,
        is_compatible: plan.dexing.proguard_compatibility.value,
    };
    if let Some(dex) = plan.dexing.ready_made.first() {
        let warning =
            Diagnostic::warning(Code::R8, "R8 does not see this dex file, and may remove or rename what it uses");
        steps.report.push(warning.at(&*dex.value).help("write keep rules for the classes that it needs"));
    }
    let done = steps.run(&step, arena)?;

    let root = done.folder.join(OUTPUT);
    let mut optimized = Optimized {
        mapping: done.file(MAPPING).cloned(),
        named_in_rules: step.rules.iter().flat_map(RuleFile::named_files).collect(),
        profile_rules: done.file(PROFILE).cloned(),
        ..Optimized::default()
    };
    let mut resources = Vec::new();
    for (file, below) in done.files.iter().filter_map(|file| Some((file, file.path.strip_prefix(&root).ok()?))) {
        match below.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/") {
            path if crate::package::is_dex(&path) => optimized.dex.push(file.clone()),
            path => resources.push((path, file.clone())),
        }
    }
    optimized.dex = Dexed::new(optimized.dex, "the app").files;
    if let Some(library) = &dexer.desugaring {
        let desugared = library.shrunk_for(&optimized.dex, dexer, steps)?;
        optimized.dex.extend(desugared.files);
    }
    Ok(Optimized { java_resources: Some(resources), ..optimized })
}

#[derive(Hash)]
struct R8<'s, 'a> {
    java: &'s Java,
    dexer: &'s Dexer<'s>,
    program: &'s [Jar],
    /// What the app is compiled against, and does not bring.
    classpath: Vec<Jar>,
    /// R8 follows services to their classes, and renames both.
    java_resources: &'s [Extra<'a>],
    rules: Vec<RuleFile>,
    main_dex_rules: Option<String>,
    profile: Option<HashedFile>,
    is_compatible: bool,
}

impl<'a> Step<'a> for R8<'_, 'a> {
    const BUCKET: Bucket = Bucket { name: "r8", version: 1, scope: Scope::Project };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let Work { folder, report, .. } = *work;
        let scratch = jars::scratch(work)?;
        let write = |name: &str, text: &str| {
            let path = scratch.path().join(name);
            jars::write_file(&path, text.as_bytes()).map(|()| path).or_report(report)
        };
        jars::create_folder(&folder.join(OUTPUT)).or_report(report)?;
        let mut request = self.dexer.request("R8", &folder.join(OUTPUT));
        request.paths("classes", self.program).path_argument("--pg-map-output", folder.join(MAPPING));
        request.arguments(self.is_compatible.then_some("--pg-compat"));
        self.classpath.iter().for_each(|jar| _ = request.path_argument("--classpath", jar));

        let mut rule_files: Vec<(PathBuf, &RuleFile)> = Vec::new();
        for (index, rules) in self.rules.iter().enumerate() {
            rules.named_files().try_for_each(|file| HashedFile::read(&file, work.arena).map(drop)).or_report(report)?;
            rule_files.push((write(&format!("{index}.pro"), &rules.for_r8())?, rules));
        }
        rule_files.iter().for_each(|(path, _)| _ = request.path_argument("--pg-conf", path));
        if let Some(rules) = &self.main_dex_rules {
            request.path_argument("--main-dex-rules", write("main-dex.pro", rules)?);
        }
        if let Some(desugaring) = &self.dexer.desugaring {
            request.path_argument("--desugared-lib", &desugaring.configuration.path);
        }
        if let Some(profile) = &self.profile {
            request.path_argument("--art-profile", &profile.path).paths("arguments", [folder.join(PROFILE)]);
        }
        let resources = scratch.path().join("resources.jar");
        let entry = |&Extra { path, file }| NewEntry { path, file, storage: Storage::Aligned(1) };
        jars::write(&self.java_resources.iter().map(entry).collect::<Vec<_>>(), &resources).or_report(report)?;
        request.paths("arguments", [resources]);

        let outcome = tools::ask(&self.java.jvm, &request, work)?;
        messages::report(&outcome, &rule_files, self.program, work)
    }
}
