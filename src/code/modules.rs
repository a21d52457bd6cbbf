//! Compiles each module of the project, after those that it depends on.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::d8::{DexModule, Dexed, Dexer};
use super::hilt::{self, RewriteEntryPoints};
use super::jars::{self, Jar, LibraryJars};
use super::javac::{Javac, Processors};
use super::kotlin::{self, Compiler, KotlinModule, Kotlinc};
use super::ksp::{self, Ksp};
use super::platform::Platform;
use super::r_classes::RClasses;
use super::schemas::{Exported, ProcessorOptions};
use super::sources::{self, Sources};
use super::tools::{self, Toolchain};
use super::{Input, run};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported, list};
use crate::plan::{self, ClasspathEntry, Classpaths, CodeOptions, Module, ModuleKind, ModuleName};
use crate::store::{Done, Steps};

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
        let all = [compile, annotation_processors, kapt, ksp].map(Vec::as_slice);
        all.into_iter().chain([self.aggregated(module)]).flat_map(modules_in)
    }

    /// What processors see beyond the compile classpath. Hilt builds the app's components of all that is in the app.
    fn aggregated(&self, module: &Module) -> &'b [ClasspathEntry] {
        let is_root = module.kind == ModuleKind::Application && hilt::is_used_by(module);
        if is_root { &self.input.libraries.runtime } else { &[] }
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

    /// Each compiler sees the sources that those before it generated, and the classes that they made.
    fn compile(&self, module: &Module, classes: &Classes) -> Result<Vec<Jar>, Reported> {
        let Some(code) = &module.code else { return Ok(Vec::new()) };
        let compile = &self.classpaths(&module.name).compile;
        let mut sources = Sources::of(module, self.input.linked).or_report(self.steps.report)?;
        let classpath = [self.r_classes.visible_to(module, compile), self.resolve(compile, classes)].concat();
        let for_processors = [&classpath[..], &self.resolve(self.aggregated(module), classes)].concat();
        let for_processors = jars::distinct(for_processors.into_iter());
        let mut own = Vec::new();

        if let Some(kotlin) = &code.kotlin {
            let compiler = &Compiler::of(kotlin, self.input.tools, self.steps)?;
            let target = kotlin.jvm_target.as_ref().map(|target| target.value).or(self.java_release(module, code));
            let described = |classpath| KotlinModule {
                java: &self.tools.java,
                platform: self.platform(module),
                name: kotlin::module_name(module, kotlin, self.input.plan),
                jvm_target: kotlin::jvm_target(target.unwrap_or(8)),
                version: &kotlin.version,
                classpath,
            };
            if let Some(ksp) = &kotlin.ksp {
                own.extend(self.ksp(module, ksp, &described(&for_processors), &mut sources, classes)?);
            }
            if !sources.kotlin.is_empty() {
                let classpath = &[&own[..], &classpath].concat();
                let step =
                    Kotlinc { compiler, module: &KotlinModule { classpath, ..described(&[]) }, sources: &sources };
                own.push(self.jar(module, run(&step, self.steps)?)?);
            }
        } else if let Some(kotlin) = sources.kotlin.first() {
            self.steps.report.push(left_out(kotlin));
        }

        if sources.has_java() {
            own.push(self.javac(module, code, &sources, &[own.clone(), for_processors].concat(), classes)?);
        }
        if hilt::is_used_by(module) && !own.is_empty() {
            own = vec![self.jar(module, run(&RewriteEntryPoints(&own), self.steps)?)?];
        }
        Ok(own)
    }

    /// Adds to `sources` what the processors generate, and gives a JAR of all else that they make.
    fn ksp(
        &self,
        module: &Module,
        settings: &plan::Ksp,
        described: &KotlinModule,
        sources: &mut Sources,
        classes: &Classes,
    ) -> Result<Option<Jar>, Reported> {
        let processors = &self.processors(&self.classpaths(&module.name).ksp, classes)?;
        if processors.jars.is_empty() {
            return Ok(None);
        }
        ksp::explain_replacement(settings).into_iter().for_each(|warning| self.steps.report.push(warning));
        let tool = &tools::program(&ksp::program(settings), self.input.tools, self.steps)?;
        let options = &ProcessorOptions::new(&settings.arguments, module);
        let roots = module.paths(|set| &set.sources).filter(|root| root.exists()).collect();
        let done = run(&Ksp { tool, module: described, sources, roots, processors, options }, self.steps)?;
        self.export(options, &done.output)?;
        sources.extend(done.files.iter().map(|file| file.path.clone()));
        Ok(done.file(ksp::JAR).map(|jar| Jar::new(jar.clone(), self.describe(&module.name))))
    }

    fn javac(
        &self,
        module: &Module,
        code: &CodeOptions,
        sources: &Sources,
        classpath: &[Jar],
        classes: &Classes,
    ) -> Result<Jar, Reported> {
        let options = &ProcessorOptions::new(&code.processor_arguments, module);
        let javac = Javac {
            java: &self.tools.java,
            platform: self.platform(module),
            release: self.java_release(module, code),
            arguments: code.javac_arguments.iter().map(|argument| argument.as_str()).collect(),
            sources,
            classpath,
            processors: &self.processors(&self.classpaths(&module.name).annotation_processors, classes)?,
            options,
        };
        let done = run(&javac, self.steps)?;
        self.export(options, &done.output)?;
        self.jar(module, done)
    }

    fn jar<T>(&self, module: &Module, done: Done<T>) -> Result<Jar, Reported> {
        jars::only_file(done, self.steps).map(|file| Jar::new(file, self.describe(&module.name)))
    }

    fn platform(&self, module: &Module) -> Option<&'b Platform> {
        (module.kind != ModuleKind::Jvm).then_some(&self.tools.platform)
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
        let dex = (!jars.is_empty()).then(|| Dexed::by(&step, &self.describe(module), self.steps)).transpose()?;
        Ok(Built { jars, dex })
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
