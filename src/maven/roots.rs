//! The plan's modules, as the graph sees them.

use super::attributes::{API, Attributes, CATEGORY, Consumer, RUNTIME, USAGE};
use super::component::{Artifact, Component, Dependency, Variant};
use super::exclusions::{self, Exclusions};
use super::graph::{Resolved, Root};
use super::id::{ComponentId, ModuleId};
use super::version::Requirement;
use crate::plan::{
    self, ClasspathEntry, LibraryFile, MavenRequest, ModuleKind, ModuleName, Origin, Plan, Resolution, Role, Scope,
    Setting, Target,
};

pub(super) const RUNTIME_SCOPES: &[Scope] = &[Scope::Api, Scope::Implementation, Scope::RuntimeOnly];
pub(super) const COMPILE_SCOPES: &[Scope] = &[Scope::Api, Scope::Implementation, Scope::CompileOnly];

/// All of a plan that bears on its libraries.
#[derive(Clone, Hash)]
pub(super) struct Wishes<'p> {
    /// The application's first.
    pub(super) modules: Vec<Declarations<'p>>,
    pub(super) resolution: &'p Resolution,
    pub(super) variant: plan::Variant,
}

#[derive(Clone, Copy, Hash)]
pub(super) struct Declarations<'p> {
    pub(super) name: &'p ModuleName,
    pub(super) kind: ModuleKind,
    pub(super) dependencies: &'p [Setting<plan::Dependency>],
}

impl<'p> Wishes<'p> {
    pub(super) fn of(plan: &'p Plan) -> Self {
        let declarations =
            |it: &'p plan::Module| Declarations { name: &it.name, kind: it.kind, dependencies: &it.dependencies };
        let modules = plan.all_modules().map(declarations).collect();
        Self { modules, resolution: &plan.resolution, variant: plan.variant.clone() }
    }

    pub(super) fn name_any_library(&self) -> bool {
        self.modules.iter().flat_map(|module| module.dependencies).any(|it| matches!(it.on, Target::Maven(_)))
    }

    /// What a module offers to those that depend on it.
    pub(super) fn component(&self, module: Declarations) -> Component {
        let variant = |usage: &'static str, scopes| {
            let mut variant = self.variant(module, scopes);
            variant.files.insert(0, Artifact::Local(ClasspathEntry::Module(module.name.clone())));
            Variant { name: usage.to_owned(), attributes: Attributes::default().with(USAGE, usage), ..variant }
        };
        let variants = vec![variant(API, &[Scope::Api]), variant(RUNTIME, RUNTIME_SCOPES)];
        Component { id: ComponentId::local(module.name), source: None, variants }
    }

    /// The classpath of a module's dependencies in `scopes`.
    pub(super) fn root(&self, module: Declarations, scopes: &[Scope]) -> Root {
        let usage = if scopes == COMPILE_SCOPES { API } else { RUNTIME };
        // Processors run on this machine, whatever they write code for.
        let is_for_device = module.kind != ModuleKind::Jvm && scopes.contains(&Scope::Implementation);
        let consumer = match is_for_device {
            true => Consumer::android(usage, &self.variant, &self.resolution.build_type_fallbacks),
            false => Consumer::jvm(usage),
        };
        let variants = vec![self.variant(module, scopes)];
        Root {
            component: Component { id: ComponentId::local(module.name), source: None, variants },
            consumer,
            exclusions: self.resolution.excludes.iter().map(|rule| rule.value.clone()).collect(),
        }
    }

    fn variant(&self, module: Declarations, scopes: &[Scope]) -> Variant {
        let mut variant = Variant::default();
        for declared in module.dependencies.iter().filter(|declared| scopes.contains(&declared.scope)) {
            let local = |path: &std::path::PathBuf| LibraryFile { path: path.clone(), published: None };
            let bare = match &declared.on {
                Target::Maven(request) => requested(request),
                Target::Module(name) => Dependency::on(&ComponentId::local(name)),
                Target::Aar(path) | Target::Jar(path) => {
                    let entry =
                        if let Target::Aar(_) = declared.on { ClasspathEntry::Aar } else { ClasspathEntry::Jar };
                    variant.files.push(Artifact::Local(entry(local(path))));
                    continue;
                }
            };
            variant.dependencies.push(Dependency {
                is_transitive: declared.transitive,
                exclusions: declared.excludes.iter().cloned().collect(),
                place: matches!(declared.origin, Origin::File(_)).then(|| declared.into()),
                ..bare
            });
        }
        apply_rules(self.resolution, &mut variant);
        variant
    }
}

fn requested(request: &MavenRequest) -> Dependency {
    let names_file = request.classifier.is_some() || request.extension.is_some();
    let category = match request.role {
        Role::Platform => Some("platform"),
        Role::EnforcedPlatform => Some("enforced-platform"),
        Role::Library | Role::Constraint => None,
    };
    Dependency {
        is_constraint: request.role == Role::Constraint,
        is_forced: request.role == Role::EnforcedPlatform,
        endorses: request.role == Role::Platform,
        attributes: category.map(|category| Attributes::default().with(CATEGORY, category)).unwrap_or_default(),
        artifact: names_file.then(|| Artifact::Classified {
            classifier: request.classifier.clone(),
            extension: request.extension.clone().unwrap_or_else(|| "jar".to_owned()),
        }),
        ..Dependency::new(ModuleId::new(&request.group, &request.name), Requirement::from(&request.version))
    }
}

/// Forces and substitutes.
pub(super) fn apply_rules(resolution: &Resolution, variant: &mut Variant) {
    for dependency in variant.dependencies.iter_mut().filter(|dependency| !dependency.module.is_local()) {
        let ModuleId { group, name } = &dependency.module;
        if let Some(forced) = resolution.forced.iter().rfind(|it| *it.group == **group && *it.name == **name) {
            dependency.version = Requirement::from(&forced.version);
            dependency.is_forced = true;
        }
        for rule in &resolution.substitutions {
            let passes = rule.tests.iter().all(|test| test.is_passed_by(&dependency.module.name));
            if passes && exclusions::matches(&rule.of, &dependency.module) {
                let ModuleId { group, name } = &dependency.module;
                dependency.module =
                    ModuleId::new(rule.group.as_deref().unwrap_or(group), rule.name.as_deref().unwrap_or(name));
                if let Some(version) = &rule.version {
                    dependency.version = Requirement::of(version);
                }
            }
        }
    }
}

impl Root {
    /// The classpath of a program that runs on this machine.
    pub(super) fn of_tool(libraries: &[ComponentId]) -> Self {
        let variant = Variant { dependencies: libraries.iter().map(Dependency::on).collect(), ..Variant::default() };
        let id = ComponentId::local(&ModuleName::default());
        let component = Component { id, source: None, variants: vec![variant] };
        Self { component, consumer: Consumer::jvm(RUNTIME), exclusions: Exclusions::default() }
    }

    /// Holds every library to the version that it has in `other`.
    pub(super) fn follow(&mut self, other: &Resolved) {
        let libraries = other.depth_first().into_iter().filter(|member| !member.id.module.is_local());
        let constraints = libraries.map(|member| {
            let mut constraint = Dependency { is_constraint: true, ..Dependency::on(&member.id) };
            constraint.version.is_strict = true;
            constraint
        });
        if let Some(variant) = self.component.variants.first_mut() {
            variant.dependencies.extend(constraints);
        }
    }
}
