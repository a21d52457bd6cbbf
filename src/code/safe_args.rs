//! Runs Navigation's Safe Args, which makes classes for the actions and arguments of a module's graphs.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::jars::Jar;
use super::messages::Compiler;
use super::sources::{self, PROCESSED, Sources};
use super::tools::{self, Java};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::jvm::Request;
use crate::plan::{Language, Module};
use crate::store::{Bucket, HashedFile, Scope, Step, Work};

/// What it generates compiles against Navigation 2.4 and later, so one version serves every project.
const GENERATOR: &str = "androidx.navigation:navigation-safe-args-generator:2.9.8";
const SAFE_ARGS: Compiler = Compiler { name: "Safe Args", code: Code::SafeArgs, advice: |_| None };

pub(super) fn program() -> Vec<String> {
    vec![GENERATOR.to_owned()]
}

/// A module's navigation graphs. Of several with one name, the one that overrides the others counts.
pub(super) fn graphs(module: &Module) -> Result<Sources<'_>, Diagnostic> {
    let is_navigation =
        |folder: &PathBuf| folder.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"navigation"));
    let mut graphs = BTreeMap::new();
    for res in module.paths(|set| &set.res) {
        let folders = res.read_dir().into_iter().flatten().flatten().map(|folder| folder.path());
        let files = sources::files_in(folders.filter(is_navigation))?.into_iter();
        let files = files.filter(|file| file.extension().is_some_and(|extension| extension == "xml"));
        graphs.extend(files.map(|file| (file.file_name().map(ToOwned::to_owned), file)));
    }
    Ok(Sources::listed(module, graphs.into_values().collect()))
}

/// It leaves its sources in [`PROCESSED`].
#[derive(Hash)]
pub(super) struct SafeArgs<'s> {
    pub(super) java: &'s Java,
    pub(super) tool: &'s [Jar],
    pub(super) graphs: &'s Sources<'s>,
    pub(super) language: Language,
    /// The package of the module's `R` class.
    pub(super) namespace: &'s str,
    /// What goes before the name of a class that starts with a dot.
    pub(super) application_id: &'s str,
}

impl<'a> Step<'a> for SafeArgs<'_> {
    const BUCKET: Bucket = Bucket { name: "safe-args", version: 1, scope: Scope::Project };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let graphs = &self.graphs.files;
        graphs.iter().try_for_each(|graph| HashedFile::read(graph, work.arena).map(drop)).or_report(work.report)?;
        let mut request = Request::new(SAFE_ARGS.name);
        request.paths("tool", self.tool).paths("graphs", graphs.iter().map(|graph| sources::real_file(graph)));
        request.paths("output", [work.folder.join(PROCESSED)]);
        request.add("namespace", [self.namespace]).add("application-id", [self.application_id]);
        request.add("kotlin", (self.language == Language::Kotlin).then_some(""));
        let outcome = tools::ask(&self.java.jvm, &request, work)?;
        SAFE_ARGS.report(&outcome, self.graphs, work.folder, work)
    }
}
