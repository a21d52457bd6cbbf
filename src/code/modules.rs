//! Compiles each module of the project, after those that it depends on.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::d8::{DexModule, Dexed, Dexer};
use super::jars::{self, Jar, LibraryJars};
use super::javac::{Javac, Processors};
use super::r_classes::RClasses;
use super::schemas::{Exported, ProcessorOptions};
use super::sources::{self, Sources};
use super::tools::Toolchain;
use super::{Input, run};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported, list};
use crate::plan::{ClasspathEntry, Classpaths, CodeOptions, Module, ModuleKind, ModuleName};
use crate::store::Steps;

/// A module that is part of the app.
pub(super) struct Built {
    pub(super) jars: Vec<Jar>,
    pub(super) dex: Option<Dexed>,
}

/// The classes of the modules that have been compiled so far.
type Classes<'p> = BTreeMap<&'p ModuleName, Vec<Jar>>;

pub(super) struct Builder<'b> {
    pub(super) input: Input<'b>,
    pub(super) tools: &'b Toolchain,
    pub(super) jars: &'b LibraryJars<'b>,
    pub(super) r_classes: &'b RClasses,
    pub(super) dexer: &'b Dexer<'b>,
    pub(super) steps: &'b Steps<'b>,
}

impl<'b> Builder<'b> {
    /// The application's module comes first, and the others in the order of its classpath.
    pub(super) fn build_all(&self) -> Result<Vec<Built>, Reported> {
        let Input { plan, libraries, .. } = self.input;
        let mut classes = Classes::new();
        let mut waiting: Vec<&Module> = plan.all_modules().collect();
        while !waiting.is_empty() {
            let is_ready = |module: &&Module| self.prerequisites(module).all(|name| classes.contains_key(name));
            let (ready, later): (Vec<_>, Vec<_>) = waiting.into_iter().partition(is_ready);
            if ready.is_empty() {
                return Err(self.steps.report.fail(cycle(&later)));
            }
            let compiled: Vec<_> = ready.par_iter().map(|module| self.compile(module, &classes)).collect();
            for (module, jars) in ready.into_iter().zip(compiled) {
                classes.insert(&module.name, jars?);
            }
            waiting = later;
        }
        let packaged: Vec<_> = [&plan.application.name].into_iter().chain(modules_in(&libraries.runtime)).collect();
        packaged.into_par_iter().map(|name| self.dex(name, &classes)).collect()
    }

    fn classpaths(&self, module: &ModuleName) -> &'b Classpaths {
        static NONE: Classpaths =
            Classpaths { compile: Vec::new(), annotation_processors: Vec::new(), kapt: Vec::new(), ksp: Vec::new() };
        self.input.libraries.modules.get(module).unwrap_or(&NONE)
    }

    fn prerequisites(&self, module: &Module) -> impl Iterator<Item = &'b ModuleName> {
        let Classpaths { compile, annotation_processors, kapt, ksp } = self.classpaths(&module.name);
        [compile, annotation_processors, kapt, ksp].into_iter().flat_map(|classpath| modules_in(classpath))
    }

    fn resolve(&self, classpath: &[ClasspathEntry], classes: &Classes) -> Vec<Jar> {
        let of_entry = |entry: &ClasspathEntry| match entry {
            ClasspathEntry::Module(name) => classes.get(name).cloned().unwrap_or_default(),
            library => self.jars.get(library).to_vec(),
        };
        jars::distinct(classpath.iter().flat_map(of_entry))
    }

    fn processors(&self, classpath: &[ClasspathEntry], classes: &Classes) -> Result<Processors, Reported> {
        let is_on_path = |module: &&Module| modules_in(classpath).any(|name| *name == module.name);
        let modules = self.input.plan.modules.iter().filter(is_on_path);
        let folders: Vec<_> = modules.flat_map(|module| module.paths(|set| &set.java_resources)).cloned().collect();
        let resources = sources::files_in(&folders).or_report(self.steps.report)?;
        Ok(Processors { jars: self.resolve(classpath, classes), folders, resources })
    }

    fn compile(&self, module: &Module, classes: &Classes) -> Result<Vec<Jar>, Reported> {
        let Self { input, tools, steps, .. } = *self;
        let Some(code) = &module.code else { return Ok(Vec::new()) };
        let classpaths = self.classpaths(&module.name);
        let sources = &Sources::of(module, input.linked).or_report(steps.report)?;
        let mut classpath = self.r_classes.visible_to(module, &classpaths.compile);
        classpath.extend(self.resolve(&classpaths.compile, classes));
        if let Some(kotlin) = sources.kotlin.first() {
            steps.report.push(left_out(kotlin));
        }
        if sources.java.is_empty() && sources.generated.is_empty() {
            return Ok(Vec::new());
        }

        let options = &ProcessorOptions::new(&code.processor_arguments, &module.folder);
        let javac = Javac {
            java: &tools.java,
            platform: (module.kind != ModuleKind::Jvm).then_some(&tools.platform),
            release: self.java_release(module, code),
            arguments: code.javac_arguments.iter().map(|argument| argument.as_str()).collect(),
            sources,
            classpath: &classpath,
            processors: &self.processors(&classpaths.annotation_processors, classes)?,
            options,
        };
        let done = run(&javac, steps)?;
        self.export(options, &done.output)?;
        Ok(vec![Jar::new(jars::only_file(done, steps)?, self.describe(&module.name))])
    }

    fn java_release(&self, module: &Module, code: &CodeOptions) -> Option<u8> {
        let default = if self.input.plan.follows_gradle() { 8 } else { 11 };
        let named = code.java_release.as_ref().map(|release| release.value);
        named.or((module.kind != ModuleKind::Jvm).then_some(default))
    }

    fn export(&self, options: &ProcessorOptions, schemas: &Exported) -> Result<(), Reported> {
        match self.input.plan.leaves_project_untouched {
            true => Ok(()),
            false => options.bring_to_project(schemas).or_report(self.steps.report),
        }
    }

    fn describe(&self, module: &ModuleName) -> String {
        if *module == self.input.plan.application.name { "the app's sources".into() } else { module.0.clone() }
    }

    fn dex(&self, module: &ModuleName, classes: &Classes) -> Result<Built, Reported> {
        let jars = classes.get(module).cloned().unwrap_or_default();
        let classpath = match self.dexer.needs_classpath() {
            true => self.resolve(&self.classpaths(module).compile, classes),
            false => Vec::new(),
        };
        let step = DexModule { dexer: self.dexer, jars: &jars, classpath: &classpath };
        let done = (!jars.is_empty()).then(|| run(&step, self.steps)).transpose()?;
        Ok(Built { dex: done.map(|done| Dexed::new(done.files, self.describe(module))), jars })
    }
}

fn modules_in(classpath: &[ClasspathEntry]) -> impl Iterator<Item = &ModuleName> {
    classpath.iter().filter_map(|entry| if let ClasspathEntry::Module(name) = entry { Some(name) } else { None })
}

fn cycle(modules: &[&Module]) -> Diagnostic {
    let names = list(modules.iter().map(|module| module.name.0.as_str()), "and");
    Diagnostic::error(Code::Javac, "modules depend on each other, so none of them can be compiled first")
        .note(format!("these are waiting: {names}"))
}

fn left_out(kotlin: &std::path::Path) -> Diagnostic {
    Diagnostic::warning(Code::KotlinSource, "this module does not use Kotlin, so this is left out")
        .at(kotlin)
        .help("compile it with `kotlinc`, and add the result to `jars`")
}
