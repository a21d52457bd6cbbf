//! Compiles each module of the project, after those that it depends on.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::d8::{Dexed, Dexer};
use super::dex_files::Layout;
use super::jars::{self, Jar, LibraryJars};
use super::outlines::{self, View};
use super::pipeline::{Paths, Pipeline};
use super::processors::Processors;
use super::r_classes::RClasses;
use super::r_uses::UsesOfR;
use super::sources::Sources;
use super::tools::Toolchain;
use super::{Input, hilt, run, shards};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported, list};
use crate::plan::{ClasspathEntry, Classpaths, Module, ModuleKind, ModuleName};
use crate::store::Steps;

/// A module that is part of the app.
pub(super) struct Built {
    pub(super) jars: Vec<Jar>,
    pub(super) dex: Vec<Dexed>,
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

    fn compile(&self, module: &Module, classes: &Classes) -> Result<Vec<Jar>, Reported> {
        let Self { input, tools, steps, .. } = *self;
        let Some(code) = &module.code else { return Ok(Vec::new()) };
        let Classpaths { compile, annotation_processors, kapt, ksp } = self.classpaths(&module.name);
        let processors = |classpath: &[ClasspathEntry], options| {
            let is_on_path = |module: &&Module| modules_in(classpath).any(|name| *name == module.name);
            let resources =
                input.plan.modules.iter().filter(is_on_path).flat_map(|it| it.paths(|set| &set.java_resources));
            Processors::new(self.resolve(classpath, classes), resources.cloned().collect(), options, module, steps)
        };
        let ksp_options = code.kotlin.as_ref().and_then(|kotlin| kotlin.ksp.as_ref()).map(|ksp| &ksp.arguments);
        // With no Kotlin to make stubs of, kapt is javac.
        let (kapt, for_javac) = match code.kotlin {
            Some(_) => (&kapt[..], annotation_processors.clone()),
            None => (&[][..], [&annotation_processors[..], kapt].concat()),
        };
        let ksp = ksp_options.map(|options| processors(ksp, options)).transpose()?.unwrap_or_default();
        let kapt = processors(kapt, &code.processor_arguments)?;
        let javac = processors(&for_javac, &code.processor_arguments)?;

        let sources = Sources::of(module, input.linked).or_report(steps.report)?;
        let mut r_classes = self.r_classes.visible_to(module, compile);
        if !r_classes.is_empty() && !code.r_class.final_ids && ![&ksp, &kapt, &javac].iter().any(|it| it.are_unknown())
        {
            let step = UsesOfR { sources: &sources, symbols: &input.linked.symbols, classes: &input.linked.r_classes };
            let used = run(&step, steps)?.output;
            r_classes.iter_mut().for_each(|jar| jar.used_part = Some(used));
        }
        let classpath = [r_classes, self.resolve(compile, classes)].concat();
        let aggregated = classpath.iter().cloned().chain(self.resolve(self.aggregated(module), classes));
        let for_processors = outlines::seen_as(View::Api, &jars::distinct(aggregated), steps)?;
        let paths = &Paths { classpath, for_processors, ksp, kapt, javac };
        Pipeline { input, tools, module, code, paths, steps }.run(sources)
    }

    fn dex(&self, module: &ModuleName, classes: &Classes) -> Result<Built, Reported> {
        let jars = classes.get(module).cloned().unwrap_or_default();
        if self.input.plan.dexing.minify.value {
            return Ok(Built { jars, dex: Vec::new() });
        }
        let mut classpath = Vec::new();
        if self.dexer.needs_classpath() {
            let all = [jars.clone(), self.resolve(&self.classpaths(module).compile, classes)].concat();
            classpath = outlines::seen_as(View::Inheritance, &all, self.steps)?;
        }
        let dex = shards::dex(&jars, &classpath, Layout::most_shards(self.input, self.dexer), self.dexer, self.steps)?;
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
