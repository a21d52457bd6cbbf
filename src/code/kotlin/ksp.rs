//! Runs KSP 2 over one module. It works out by itself which files an edit affects.

use std::fs;
use std::path::{Path, PathBuf};

use super::toolchain::{Toolchain, Version};
use super::{KotlinModule, PROCESSED_JAR};
use crate::code::incremental::{Incremental, Round, generated_in};
use crate::code::jars::{self, Jar};
use crate::code::messages::Compiler;
use crate::code::processors::{Processed, Processors};
use crate::code::sources::{self, Sources};
use crate::code::tools;
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::jvm::{Outcome, Request};
use crate::plan;
use crate::source::{Arena, Digest, io_error};
use crate::store::{Bucket, Earlier, Scope, Step, Work};

const KSP: Compiler = Compiler { name: "KSP", code: Code::Ksp, advice: |_| None };
/// What runs in place of KSP 1, which was a plugin of the compiler.
const REPLACEMENT: &str = "2.3.6";
const OLDEST_LANGUAGE: Version = Version(2, 0);
const OUTPUT: &str = "output";

/// A version such as `2.0.21-1.0.28` is Kotlin's and then KSP's own.
pub(in crate::code) fn is_ksp_1(ksp: &plan::Ksp) -> bool {
    ksp.version.rsplit_once('-').is_some_and(|(_, own)| own.starts_with("1."))
}

pub(in crate::code) fn program(ksp: &plan::Ksp) -> Vec<String> {
    let version = if is_ksp_1(ksp) { REPLACEMENT } else { &ksp.version };
    vec![format!("com.google.devtools.ksp:symbol-processing-aa-embeddable:{version}")]
}

pub(in crate::code) fn explain_replacement(ksp: &plan::Ksp) -> Option<Diagnostic> {
    let message = || format!("KSP {REPLACEMENT} runs in place of {}, which is KSP 1", *ksp.version);
    is_ksp_1(ksp).then(|| Diagnostic::warning(Code::Ksp, message()).at(&ksp.version))
}

/// Its files are the generated sources, and [`PROCESSED_JAR`].
#[derive(Hash)]
pub(in crate::code) struct Ksp<'s> {
    pub(in crate::code) tool: &'s [Jar],
    pub(in crate::code) replaces_ksp_1: bool,
    pub(in crate::code) toolchain: &'s Toolchain,
    pub(in crate::code) module: &'s KotlinModule<'s>,
    pub(in crate::code) classpath: &'s [Jar],
    pub(in crate::code) sources: &'s Sources<'s>,
    /// The folders that hold the sources.
    pub(in crate::code) roots: Vec<&'s PathBuf>,
    pub(in crate::code) processors: &'s Processors,
}

impl<'a> Step<'a> for Ksp<'_> {
    const BUCKET: Bucket = Bucket { name: "ksp", version: 1, scope: Scope::Project };
    type Output = Processed;

    fn run(&self, work: &Work<'a, '_>) -> Result<Processed, Reported> {
        let Self { tool, replaces_ksp_1, toolchain, module, classpath, sources, roots, processors } = self;
        let setup =
            Digest::of((tool, replaces_ksp_1, toolchain.version, module, jars::whole(classpath), roots, processors));
        let seen = processors.view_of(sources, work)?;
        let incremental = Incremental { compiler: KSP, sources, setup, rolls_back: false };
        let folder = incremental.run(work, |round| self.process(round, work))?;
        let output = folder.join(OUTPUT);
        if *replaces_ksp_1 {
            mend_room(&output.join("java")).or_report(work.report)?;
        }
        ["kotlin", "java"]
            .into_iter()
            .try_for_each(|language| sources::keep_processed(&output.join(language), work))?;
        jars::pack(&output.join("packaged"), &work.folder.join(PROCESSED_JAR)).or_report(work.report)?;
        processors.processed(seen, &folder).or_report(work.report)
    }

    fn amend(&self, earlier: &mut Earlier<Processed>, arena: &'a Arena) -> Option<()> {
        Processed::still_holds(earlier, arena)
    }
}

impl Ksp<'_> {
    fn process(&self, round: &Round, work: &Work) -> Result<Option<Outcome>, Reported> {
        let Self { module, processors, .. } = *self;
        let roots = self.roots.iter().map(|root| sources::real_folder(root));
        let roots: Vec<_> = roots.chain([generated_in(round.folder)]).collect();
        let mut request = Request::new("KSP");
        if let Some(changes) = &round.changes {
            // KSP finds the files by itself, so it knows one that lies behind a link by another path.
            if !changes.modified.iter().chain(&changes.removed).all(|it| roots.iter().any(|root| it.starts_with(root)))
            {
                return Ok(None);
            }
            request.paths("ModifiedSources", &changes.modified).paths("RemovedSources", &changes.removed);
        }
        request.paths("tool", self.tool).paths("processor-path", processors.paths());
        request.add("replaces-ksp-1", self.replaces_ksp_1.then_some(""));
        request.paths("SourceRoots", &roots).paths("JavaSourceRoots", &roots);
        request.paths("Libraries", module.classpath(self.classpath));
        let language = self.toolchain.version.max(OLDEST_LANGUAGE).to_string();
        request.add("LanguageVersion", [&language]).add("ApiVersion", [&language]);
        request.add("ModuleName", [&module.name]).add("JvmTarget", [&module.jvm_target]);
        let options = processors.options(round.folder, work)?;
        request.add("ProcessorOptions", options.iter().flat_map(|(name, value)| [name, value]));

        // KSP puts back from its caches the files that are still right.
        let output = round.folder.join(OUTPUT);
        let _ = fs::remove_dir_all(&output);
        let folders: [(_, &Path); 7] = [
            ("ProjectBaseDir", round.folder),
            ("OutputBaseDir", &output),
            ("CachesDir", &round.folder.join("caches")),
            ("KotlinOutputDir", &output.join("kotlin")),
            ("JavaOutputDir", &output.join("java")),
            ("ClassOutputDir", &output.join("packaged")),
            ("ResourceOutputDir", &output.join("packaged")),
        ];
        for (name, folder) in folders {
            jars::create_folder(folder).or_report(work.report)?;
            request.paths(name, [folder]);
        }
        tools::ask(&module.java.jvm, &request, work).map(Some)
    }
}

/// For KSP 2, `Continuation<T>` equals `Continuation<in T>`. So Room before 2.7 drops the wildcard, and its DAOs no
/// longer override their suspending functions.
fn mend_room(java: &Path) -> Result<(), Diagnostic> {
    const PARAMETER: &str = "final Continuation<";
    for file in sources::files_in([java])?.iter().filter(|file| file.to_string_lossy().ends_with("_Impl.java")) {
        let text = fs::read_to_string(file).map_err(|error| io_error("read", file, &error))?;
        let mended = text.replace(PARAMETER, &format!("{PARAMETER}? super ")).replace("<? super ? ", "<? ");
        jars::write_file(file, mended.as_bytes())?;
    }
    Ok(())
}
