//! Takes one module from its sources to its classes.

use std::path::Path;

use super::hilt::{self, RewriteEntryPoints};
use super::jars::{self, Jar};
use super::javac::Javac;
use super::kotlin::{self, Kapt, KotlinModule, Kotlinc, PROCESSED_JAR, ksp};
use super::outlines::{self, View};
use super::platform::Platform;
use super::processors::{Exported, Processed, Processors};
use super::safe_args::{self, SafeArgs};
use super::sources::Sources;
use super::tools::{self, Toolchain};
use super::{Input, run};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::plan::{CodeOptions, Kotlin, Language, Module, ModuleKind};
use crate::store::{Done, HashedFile, Steps};

/// What a module is compiled against, and processed with.
pub(super) struct Paths {
    pub(super) classpath: Vec<Jar>,
    /// That and what Hilt gathers, as [`View::Api`] shows them. Generated Java may name any of it.
    pub(super) for_processors: Vec<Jar>,
    pub(super) ksp: Processors,
    pub(super) kapt: Processors,
    pub(super) javac: Processors,
}

pub(super) struct Pipeline<'p> {
    pub(super) input: Input<'p>,
    pub(super) tools: &'p Toolchain,
    pub(super) module: &'p Module,
    pub(super) code: &'p CodeOptions,
    pub(super) paths: &'p Paths,
    pub(super) steps: &'p Steps<'p>,
}

impl<'p> Pipeline<'p> {
    /// Each compiler sees the sources that those before it generated, and the classes that they made.
    pub(super) fn run(&self, mut sources: Sources) -> Result<Vec<Jar>, Reported> {
        if let Some(language) = &self.code.safe_args {
            sources.add_processed(&self.safe_args(language.value)?);
        }
        let mut own = Vec::new();
        if let Some(kotlin) = &self.code.kotlin {
            own = self.kotlin(kotlin, &mut sources)?;
        } else if let Some(file) = sources.first_in(Language::Kotlin) {
            self.steps.report.push(self.left_out(file));
        }
        if sources.first_in(Language::Java).is_some() {
            own.push(self.javac(&sources.only(Language::Java), &own)?);
        }
        if hilt::is_used_by(self.module) && !own.is_empty() {
            own = vec![self.only_jar(run(&RewriteEntryPoints(&own), self.steps)?)?];
        }
        Ok(own)
    }

    fn safe_args(&self, language: Language) -> Result<Done<()>, Reported> {
        let Self { input, module, steps, .. } = *self;
        let r_class = input.linked.r_classes.iter().find(|class| class.module.as_ref() == Some(&module.name));
        let namespace = r_class.map_or("", |class| &class.package);
        let id = input.plan.app.id.as_ref().filter(|_| module.kind == ModuleKind::Application);
        let step = SafeArgs {
            java: &self.tools.java,
            tool: &tools::program(&safe_args::program(), input.tools, steps)?,
            graphs: &safe_args::graphs(module).or_report(steps.report)?,
            language,
            namespace,
            application_id: id.map_or(namespace, |id| id.as_str()),
        };
        run(&step, steps)
    }

    /// Runs KSP, kapt and the compiler.
    fn kotlin(&self, kotlin: &Kotlin, sources: &mut Sources) -> Result<Vec<Jar>, Reported> {
        let Self { input, paths, steps, .. } = *self;
        let toolchain = &kotlin::Toolchain::of(kotlin, input, steps)?;
        let java = &self.tools.java;
        let module = &KotlinModule::new(self.module, kotlin, input.plan, java, self.platform(), self.java_release());
        let classpath = &paths.for_processors;
        let mut own = Vec::new();

        if let Some(settings) = kotlin.ksp.as_ref().filter(|_| !paths.ksp.jars.is_empty()) {
            let tool = &tools::program(&ksp::program(settings), input.tools, steps)?;
            let roots = self.module.paths(|set| &set.sources).filter(|root| root.exists()).collect();
            let replaces_ksp_1 = ksp::is_ksp_1(settings);
            let step =
                ksp::Ksp { tool, replaces_ksp_1, toolchain, module, classpath, sources, roots, processors: &paths.ksp };
            own.extend(self.take_processed(&run(&step, steps)?, &paths.ksp, sources)?);
        }
        if !paths.kapt.jars.is_empty() {
            let step = Kapt { toolchain, module, classpath, sources, processors: &paths.kapt };
            own.extend(self.take_processed(&run(&step, steps)?, &paths.kapt, sources)?);
        }
        if sources.first_in(Language::Kotlin).is_some() {
            let classpath = &[&own[..], &paths.classpath].concat();
            own.push(self.only_jar(run(&Kotlinc { toolchain, module, classpath, sources }, steps)?)?);
        }
        Ok(own)
    }

    /// Adds to `sources` what processors generated, and gives a JAR of all else that they made.
    fn take_processed(
        &self,
        done: &Done<Processed>,
        processors: &Processors,
        sources: &mut Sources,
    ) -> Result<Option<Jar>, Reported> {
        self.export(processors, &done.output.schemas)?;
        sources.add_processed(done);
        Ok(done.file(PROCESSED_JAR).map(|file| self.jar(file.clone())))
    }

    fn javac(&self, sources: &Sources, own: &[Jar]) -> Result<Jar, Reported> {
        let javac = Javac {
            java: &self.tools.java,
            platform: self.platform(),
            release: self.java_release(),
            arguments: self.code.javac_arguments.iter().map(|argument| argument.as_str()).collect(),
            sources,
            classpath: &[&outlines::seen_as(View::Api, own, self.steps)?[..], &self.paths.for_processors].concat(),
            processors: &self.paths.javac,
        };
        let done = run(&javac, self.steps)?;
        self.export(javac.processors, &done.output)?;
        self.only_jar(done)
    }

    fn only_jar<T>(&self, done: Done<T>) -> Result<Jar, Reported> {
        jars::only_file(done, self.steps).map(|file| self.jar(file))
    }

    fn jar(&self, file: HashedFile) -> Jar {
        let is_application = self.module.kind == ModuleKind::Application;
        Jar::own(file, if is_application { "the app's sources" } else { &self.module.name.0 })
    }

    fn platform(&self) -> Option<&'p Platform> {
        (self.module.kind != ModuleKind::Jvm).then_some(&self.tools.platform)
    }

    fn java_release(&self) -> Option<u8> {
        let default = if self.input.plan.follows_gradle() { 8 } else { 11 };
        let named = self.code.java_release.as_ref().map(|release| release.value);
        named.or((self.module.kind != ModuleKind::Jvm).then_some(default))
    }

    fn export(&self, processors: &Processors, schemas: &Exported) -> Result<(), Reported> {
        match self.input.plan.leaves_project_untouched {
            true => Ok(()),
            false => processors.bring_to_project(schemas).or_report(self.steps.report),
        }
    }

    fn left_out(&self, kotlin: &Path) -> Diagnostic {
        let help = match self.input.plan.follows_gradle() {
            true => "apply Kotlin's plugin to it",
            false => "add a `[kotlin]` table to the settings",
        };
        Diagnostic::warning(Code::KotlinSource, "this module does not use Kotlin, so this is left out")
            .at(kotlin)
            .help(help)
    }
}
