//! Runs KSP 2 over one module.

use std::path::{Path, PathBuf};

use super::jars::{self, Jar};
use super::javac::{Processors, scratch};
use super::kotlin::KotlinModule;
use super::messages::Compilation;
use super::schemas::{Exported, ProcessorOptions};
use super::sources::{self, Sources};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::jvm::Request;
use crate::plan;
use crate::store::{Bucket, Scope, Step, Work};

/// What runs in place of KSP 1, which was a plugin of the compiler.
const REPLACEMENT: &str = "2.3.6";
/// The classes and resources that processors made.
pub(super) const JAR: &str = "ksp.jar";

/// A version such as `2.0.21-1.0.28` is Kotlin's and then KSP's own.
fn is_ksp_1(ksp: &plan::Ksp) -> bool {
    ksp.version.rsplit_once('-').is_some_and(|(_, own)| own.starts_with("1."))
}

pub(super) fn program(ksp: &plan::Ksp) -> Vec<String> {
    let version = if is_ksp_1(ksp) { REPLACEMENT } else { &ksp.version };
    vec![format!("com.google.devtools.ksp:symbol-processing-aa-embeddable:{version}")]
}

pub(super) fn explain_replacement(ksp: &plan::Ksp) -> Option<Diagnostic> {
    let message = || format!("KSP {REPLACEMENT} runs in place of {}, which is KSP 1", *ksp.version);
    is_ksp_1(ksp).then(|| Diagnostic::warning(Code::Ksp, message()).at(&ksp.version))
}

/// Its files are the generated sources, and [`JAR`].
#[derive(Hash)]
pub(super) struct Ksp<'s> {
    pub(super) tool: &'s [Jar],
    pub(super) module: &'s KotlinModule<'s>,
    pub(super) sources: &'s Sources<'s>,
    /// The folders that hold the sources.
    pub(super) roots: Vec<&'s PathBuf>,
    pub(super) processors: &'s Processors,
    pub(super) options: &'s ProcessorOptions,
}

impl<'a> Step<'a> for Ksp<'_> {
    const BUCKET: Bucket = Bucket { name: "ksp", version: 1, scope: Scope::Project };
    type Output = Exported;

    fn run(&self, work: &Work<'a, '_>) -> Result<Exported, Reported> {
        let Self { module, sources, .. } = *self;
        let scratch = scratch(work)?;
        let [packaged, given, caches, schemas] =
            ["packaged", "given", "caches", "schemas"].map(|name| scratch.path().join(name));
        [&packaged, &given].into_iter().try_for_each(|it| jars::create_folder(it)).or_report(work.report)?;
        sources::note_as_read(&sources.kotlin, work)?;
        sources.lay_out(&given, work)?;

        let mut request = Request::new("KSP");
        request.paths("tool", self.tool).paths("processor-path", self.processors.paths(work)?);
        let roots = || self.roots.iter().copied().chain([&given]);
        request.paths("SourceRoots", roots()).paths("JavaSourceRoots", roots());
        request.paths("Libraries", module.platform.map(|it| &it.android_jar.path)).paths("Libraries", module.classpath);
        let language = module.version.splitn(3, '.').take(2).collect::<Vec<_>>().join(".");
        request.add("LanguageVersion", [&language]).add("ApiVersion", [&language]);
        request.add("ModuleName", [&module.name]).add("JvmTarget", [&module.jvm_target]);
        request.add("ProcessorOptions", self.options.prepare(&schemas, work)?.iter().flat_map(|(name, it)| [name, it]));
        let folders: [(_, &Path); 7] = [
            ("ProjectBaseDir", work.folder),
            ("OutputBaseDir", work.folder),
            ("CachesDir", &caches),
            ("KotlinOutputDir", &work.folder.join("kotlin")),
            ("JavaOutputDir", &work.folder.join("java")),
            ("ClassOutputDir", &packaged),
            ("ResourceOutputDir", &packaged),
        ];
        for (name, folder) in folders {
            request.paths(name, [folder]);
        }

        let outcome = module.java.jvm.run(&request).or_report(work.report)?;
        Compilation { tool: "KSP", code: Code::Ksp, sources, generated: &given, advice: |_| None }
            .report(outcome, work)?;
        jars::pack(&packaged, &work.folder.join(JAR)).or_report(work.report)?;
        self.options.exported(&schemas).or_report(work.report)
    }
}
