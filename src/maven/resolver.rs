//! Resolves classpaths, loading metadata in rounds, and fetches their files.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::catalog::Catalog;
use super::component::Artifact;
use super::files::{Fetched, Need};
use super::graph::{self, Known, Lacking, Member, Outcome, Resolved, Root};
use super::lock::Lock;
use super::roots::{COMPILE_SCOPES, Declarations, RUNTIME_SCOPES, Wishes, apply_rules};
use crate::diagnostic::{Diagnostic, Diagnostics, OrReport, Reported};
use crate::plan::{ClasspathEntry, Classpaths, CompileVersions, Libraries, ModuleKind, ModuleName, Resolution, Scope};

/// These threads mostly wait for servers, so their number is not that of the processors.
const CONNECTIONS: usize = 12;

pub(super) struct Resolver<'r> {
    pub(super) catalog: Catalog<'r>,
    rules: &'r Resolution,
    report: &'r Diagnostics,
    known: Known,
    pool: OnceLock<Option<ThreadPool>>,
}

/// Every classpath of one variant.
#[derive(Default)]
pub(crate) struct Graphs {
    pub(crate) runtime: Resolved,
    pub(crate) desugaring: Resolved,
    pub(crate) modules: BTreeMap<ModuleName, ModuleGraphs>,
}

#[derive(Default)]
pub(crate) struct ModuleGraphs {
    pub(crate) compile: Resolved,
    pub(crate) annotation_processors: Resolved,
    pub(crate) kapt: Resolved,
    pub(crate) ksp: Resolved,
}

/// The files that some graphs need. An optional one that does not exist has no entry.
pub(super) struct Files<'g>(HashMap<Need<'g>, Fetched>);

impl<'r> Resolver<'r> {
    pub(super) fn new(catalog: Catalog<'r>, rules: &'r Resolution, report: &'r Diagnostics) -> Self {
        Self { catalog, rules, report, known: Known::default(), pool: OnceLock::new() }
    }

    fn in_parallel<T: Sync, U: Send>(&self, items: &[T], work: impl Fn(&T) -> U + Sync) -> Vec<U> {
        let pool = || self.pool.get_or_init(|| ThreadPoolBuilder::new().num_threads(CONNECTIONS).build().ok()).as_ref();
        match (items.len() > 1).then(pool).flatten() {
            Some(pool) => pool.install(|| items.par_iter().with_max_len(1).map(&work).collect()),
            None => items.iter().map(work).collect(),
        }
    }

    fn fail(&self, errors: impl IntoIterator<Item = Diagnostic>) -> Result<(), Reported> {
        // Whatever else went wrong may be no more than an effect of this.
        self.catalog.fetcher.check_outage().or_report(self.report)?;
        let mut result = Ok(());
        for error in errors {
            result = Err(self.report.fail(error));
        }
        result
    }

    pub(super) fn resolve(&mut self, root: &Root) -> Result<Resolved, Reported> {
        loop {
            match graph::resolve(root, &self.known) {
                Outcome::Resolved(resolved) => return Ok(resolved),
                Outcome::Lacking(lacking) => self.load(lacking)?,
                Outcome::Failed(errors) => return self.fail(errors).map(|()| Resolved::default()),
            }
        }
    }

    fn load(&mut self, lacking: Lacking) -> Result<(), Reported> {
        let answers = self.in_parallel(&lacking.answers, |query| self.catalog.answer(query));
        let components = self.in_parallel(&lacking.components, |id| {
            let mut component = self.catalog.component(id)?;
            component.variants.iter_mut().for_each(|variant| apply_rules(self.rules, variant));
            Ok(component)
        });
        self.known.answers.extend(lacking.answers.into_iter().zip(answers));
        self.known.components.extend(lacking.components.into_iter().zip(components));
        self.fail([])
    }

    pub(super) fn resolve_all(&mut self, wishes: &Wishes) -> Result<Graphs, Reported> {
        let locals = wishes.modules.iter().map(|&module| wishes.component(module));
        self.known.components.extend(locals.map(|component| (component.id.clone(), Ok(component))));
        let Some(&application) = wishes.modules.first() else { return Ok(Graphs::default()) };
        let runtime = self.resolve(&wishes.root(application, RUNTIME_SCOPES))?;
        let mut modules = BTreeMap::new();
        for &module in &wishes.modules {
            let own_runtime = (module.name == application.name).then_some(&runtime);
            modules.insert(module.name.clone(), self.resolve_module(wishes, module, own_runtime)?);
        }
        let desugaring = self.resolve(&wishes.root(application, &[Scope::CoreLibraryDesugaring]))?;
        Ok(Graphs { runtime, desugaring, modules })
    }

    fn resolve_module(
        &mut self,
        wishes: &Wishes,
        module: Declarations,
        runtime: Option<&Resolved>,
    ) -> Result<ModuleGraphs, Reported> {
        let mut compile = wishes.root(module, COMPILE_SCOPES);
        if module.kind != ModuleKind::Jvm && wishes.resolution.compile_versions == CompileVersions::FollowRuntime {
            match runtime {
                Some(runtime) => compile.follow(runtime),
                None => compile.follow(&self.resolve(&wishes.root(module, RUNTIME_SCOPES))?),
            }
        }
        Ok(ModuleGraphs {
            compile: self.resolve(&compile)?,
            annotation_processors: self.resolve(&wishes.root(module, &[Scope::AnnotationProcessor]))?,
            kapt: self.resolve(&wishes.root(module, &[Scope::Kapt]))?,
            ksp: self.resolve(&wishes.root(module, &[Scope::Ksp]))?,
        })
    }

    /// Fetches those of the graphs' artifacts that `is_wanted`.
    pub(super) fn fetch<'g>(
        &self,
        graphs: impl IntoIterator<Item = &'g Resolved>,
        is_wanted: fn(&Artifact) -> bool,
    ) -> Result<Files<'g>, Reported> {
        let mut seen = HashSet::default();
        let mut needs = Vec::new();
        for graph in graphs {
            for (index, member) in graph.members.iter().enumerate() {
                let new = member.needs().filter(|need| is_wanted(need.artifact) && seen.insert(need.clone()));
                needs.extend(new.map(|need| (need, graph, index)));
            }
        }
        let results = self.in_parallel(&needs, |(need, ..)| need.fetch(&self.catalog));
        let mut files = HashMap::default();
        let mut errors = Vec::new();
        for ((need, graph, index), result) in needs.into_iter().zip(results) {
            match result {
                Ok(fetched) => files.extend(fetched.map(|fetched| (need, fetched))),
                Err(error) => errors.push(graph.blame(index, error)),
            }
        }
        self.fail(errors).map(|()| Files(files))
    }

    /// The lock that would record `graphs`, with the sums of `files`.
    pub(super) fn lock<'g>(&self, graphs: impl IntoIterator<Item = &'g Resolved>, files: &Files) -> Lock {
        let members = graphs.into_iter().flat_map(|graph| &graph.members).filter(|member| member.source.is_some());
        let libraries = members.map(|member| (member.id.to_string(), BTreeMap::new())).collect();
        let mut lock = Lock { libraries, dynamic: self.catalog.settled() };
        for file in files.0.values().filter(|file| !file.is_changing) {
            lock.libraries.entry(file.id.to_string()).or_default().insert(file.name.clone(), file.sha256.clone());
        }
        lock
    }
}

impl Member {
    fn needs(&self) -> impl Iterator<Item = Need<'_>> {
        let need = move |source| self.artifacts.iter().map(move |artifact| Need { id: &self.id, source, artifact });
        self.source.iter().flat_map(need)
    }
}

impl Graphs {
    pub(super) fn all(&self) -> impl Iterator<Item = &Resolved> + Clone {
        let modules = self.modules.values().flat_map(|it| [&it.compile, &it.annotation_processors, &it.kapt, &it.ksp]);
        [&self.runtime, &self.desugaring].into_iter().chain(modules)
    }
}

impl<'g> Files<'g> {
    pub(super) fn classpath(&self, graph: &'g Resolved) -> Vec<ClasspathEntry> {
        let entries = graph.members.iter().flat_map(|member| {
            let local = member.artifacts.iter().filter_map(|artifact| match artifact {
                Artifact::Local(entry) => Some(entry.clone()),
                _ => None,
            });
            local.chain(member.needs().filter_map(|need| self.0.get(&need)?.entry()))
        });
        let mut seen = HashSet::default();
        entries.filter(|entry| seen.insert(entry.clone())).collect()
    }

    pub(super) fn libraries(&self, graphs: &'g Graphs) -> Libraries {
        let classpaths = |module: &'g ModuleGraphs| Classpaths {
            compile: self.classpath(&module.compile),
            annotation_processors: self.classpath(&module.annotation_processors),
            kapt: self.classpath(&module.kapt),
            ksp: self.classpath(&module.ksp),
        };
        Libraries {
            runtime: self.classpath(&graphs.runtime),
            modules: graphs.modules.iter().map(|(name, module)| (name.clone(), classpaths(module))).collect(),
            desugaring: self.classpath(&graphs.desugaring),
        }
    }

    /// Whether a member has any file, given that the optional ones were fetched.
    pub(super) fn has_any(&self, member: &'g Member) -> bool {
        member.needs().any(|need| !need.artifact.is_optional() || self.0.contains_key(&need))
    }
}
