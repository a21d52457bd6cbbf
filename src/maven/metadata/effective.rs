//! A POM with its parents, imports and properties applied, and the variants that Gradle derives from it.

use std::sync::Arc;

use foldhash::HashMap;

use super::pom::{Coordinates, Declared, Pom, or};
use super::properties::Properties;
use crate::diagnostic::{Code, Diagnostic};
use crate::maven::attributes::{API, Attributes, CATEGORY, RUNTIME, USAGE};
use crate::maven::component::{Artifact, Dependency, Variant};
use crate::maven::exclusions;
use crate::maven::id::{ComponentId, ModuleId};
use crate::maven::version::Requirement;
use crate::source::limits;

/// The types and packagings whose file is a plain JAR.
const JAR_KINDS: [&str; 7] = ["jar", "test-jar", "ejb", "ejb-client", "bundle", "maven-plugin", "eclipse-plugin"];

/// The way to the POMs that one POM names.
pub(in crate::maven) trait Poms {
    fn pom(&self, id: &ComponentId) -> Result<Arc<Pom>, Diagnostic>;
}

#[derive(Default)]
pub(in crate::maven) struct Effective {
    id: ComponentId,
    packaging: String,
    relocation: Option<ComponentId>,
    dependencies: Table,
    managed: Table,
    properties: Properties,
}

impl Effective {
    pub(in crate::maven) fn of(id: &ComponentId, pom: &Pom, poms: &dyn Poms) -> Result<Self, Diagnostic> {
        Assembly { poms, trail: Vec::new(), imported: HashMap::default() }.assemble(id, pom, Properties::default())
    }

    pub(in crate::maven) fn main_file(&self) -> Option<Artifact> {
        let packaging = if JAR_KINDS.contains(&&*self.packaging) { "jar" } else { &self.packaging };
        self.relocation.is_none().then(|| Artifact::Packaged(packaging.to_owned()))
    }

    /// Every POM can be used as a library, and as a platform that holds its managed versions.
    pub(in crate::maven) fn variants(&self) -> Vec<Variant> {
        let mut variants = Vec::new();
        for (name, usage) in [("compile", API), ("runtime", RUNTIME)] {
            let in_scope = |scope: &str| match scope {
                "test" | "provided" | "system" | "import" => false,
                "runtime" => usage == RUNTIME,
                _ => true,
            };
            let attributes = |category| Attributes::default().with(USAGE, usage).with(CATEGORY, category);
            let needed = self.dependencies.entries.iter().map(|declared| self.with_defaults(declared));
            let needed = needed.filter(|declared| in_scope(&declared.scope) && declared.optional != "true");
            let needed = needed.map(|declared| dependency(&declared)).filter(|it| it.module != self.id.module);
            let moved = self.relocation.as_ref().filter(|target| target.module != self.id.module);
            let moved = moved.map(|target| vec![Dependency::on(target)]);
            variants.push(Variant {
                name: name.to_owned(),
                attributes: attributes("library"),
                dependencies: moved.unwrap_or_else(|| needed.collect()),
                files: self.main_file().into_iter().collect(),
                ..Variant::default()
            });

            let managed = self.managed.entries.iter().filter(|declared| in_scope(&declared.scope));
            let constraint = |declared| Dependency { is_constraint: true, artifact: None, ..dependency(declared) };
            let platform = Variant {
                name: format!("platform-{name}"),
                attributes: attributes("platform"),
                dependencies: managed.map(constraint).collect(),
                ..Variant::default()
            };
            variants.extend([platform.enforced(), platform]);
        }
        variants
    }

    fn with_defaults(&self, declared: &Declared) -> Declared {
        let mut whole = declared.clone();
        if let Some(defaults) = self.managed.get(declared) {
            whole.on.version = or(&declared.on.version, &defaults.on.version).to_owned();
            whole.scope = or(&declared.scope, &defaults.scope).to_owned();
            if whole.exclusions.is_empty() {
                whole.exclusions.clone_from(&defaults.exclusions);
            }
        }
        whole
    }
}

fn dependency(declared: &Declared) -> Dependency {
    let version = match &*declared.on.version {
        "LATEST" => "latest.integration",
        "RELEASE" => "latest.release",
        version => version,
    };
    let kind = or(&declared.kind, "jar");
    let implied = match kind {
        "test-jar" => "tests",
        "ejb-client" => "client",
        _ => "",
    };
    let classifier = Some(or(&declared.classifier, implied).to_owned()).filter(|text| !text.is_empty());
    let extension = if JAR_KINDS.contains(&kind) { "jar" } else { kind }.to_owned();
    Dependency {
        artifact: (kind != "jar" || classifier.is_some()).then_some(Artifact::Classified { classifier, extension }),
        exclusions: declared.exclusions.iter().map(|rule| exclusions::rule(&rule.group, &rule.name)).collect(),
        ..Dependency::new(ModuleId::new(&declared.on.group, &declared.on.name), Requirement::of(version))
    }
}

/// Declarations in the order in which each was first made.
#[derive(Clone, Default)]
struct Table {
    entries: Vec<Declared>,
    index: HashMap<String, usize>,
}

impl Table {
    fn key(declared: &Declared) -> String {
        [&declared.on.group, &declared.on.name, or(&declared.kind, "jar"), &declared.classifier].join(":")
    }

    fn get(&self, like: &Declared) -> Option<&Declared> {
        self.index.get(&Self::key(like)).map(|&at| &self.entries[at])
    }

    fn replace(&mut self, declared: Declared) {
        let at = *self.index.entry(Self::key(&declared)).or_insert(self.entries.len());
        match self.entries.get_mut(at) {
            Some(earlier) => *earlier = declared,
            None => self.entries.push(declared),
        }
    }

    fn add_if_new(&mut self, declared: &Declared) {
        if self.get(declared).is_none() {
            self.replace(declared.clone());
        }
    }
}

struct Assembly<'p> {
    poms: &'p dyn Poms,
    /// The POMs that are being assembled, each for the one before it.
    trail: Vec<ComponentId>,
    imported: HashMap<ComponentId, Table>,
}

impl Assembly<'_> {
    /// `overrides` are the properties that its descendants have written.
    fn assemble(&mut self, id: &ComponentId, pom: &Pom, mut overrides: Properties) -> Result<Effective, Diagnostic> {
        self.enter(id)?;
        overrides.add_written(pom);
        let mut properties = overrides.clone();
        properties.set_coordinates(pom);
        let parent = pom.parent.as_ref().map(|parent| self.other(&properties.id(parent), "the parent of", overrides));
        let parent = parent.transpose()?.unwrap_or_default();
        properties.add_inherited(&parent.properties);
        let mut managed = parent.managed;

        let mut dependencies = Table::default();
        pom.main.dependencies.iter().for_each(|own| dependencies.replace(properties.declared(own)));
        parent.dependencies.entries.iter().for_each(|inherited| dependencies.add_if_new(inherited));
        let of_profiles = pom.profiles.iter().flat_map(|profile| &profile.dependencies);
        of_profiles.for_each(|own| dependencies.replace(properties.declared(own)));

        let own = pom.sections().flat_map(|section| &section.managed).map(|own| properties.declared(own));
        let (imports, own): (Vec<_>, Vec<_>) = own.partition(|own| own.scope == "import" && own.kind == "pom");
        let mut imported = Table::default();
        for import in imports {
            self.import(properties.id(&import.on))?.entries.iter().for_each(|entry| imported.add_if_new(entry));
        }
        imported.entries.into_iter().chain(own).for_each(|entry| managed.replace(entry));

        let relocation = pom.relocation.as_ref().map(|moved| {
            let Coordinates { group, name, version } = properties.coordinates(moved);
            ModuleId::new(or(&group, &id.module.group), or(&name, &id.module.name)).at(or(&version, &id.version))
        });
        let relocation = relocation.filter(|to| to != id);
        // Gradle cannot follow a move to another version. It takes that version's dependencies, and no file.
        if let Some(other_version) = relocation.as_ref().filter(|to| to.module == id.module) {
            dependencies = self.other(other_version, "the successor of", Properties::default())?.dependencies;
        }
        self.trail.pop();
        let packaging = properties.expand(or(&pom.packaging, "jar"));
        Ok(Effective { id: id.clone(), packaging, relocation, dependencies, managed, properties })
    }

    fn import(&mut self, id: ComponentId) -> Result<&Table, Diagnostic> {
        if !self.imported.contains_key(&id) {
            let managed = self.other(&id, "imported by", Properties::default())?.managed;
            self.imported.insert(id.clone(), managed);
        }
        Ok(&self.imported[&id])
    }

    /// Assembles a POM that the last of the trail names.
    fn other(&mut self, id: &ComponentId, relation: &str, overrides: Properties) -> Result<Effective, Diagnostic> {
        let asker = self.trail.last().map(ToString::to_string).unwrap_or_default();
        let pom = self.poms.pom(id).map_err(|error| error.note(format!("it is {relation} `{asker}`")))?;
        self.assemble(id, &pom, overrides)
    }

    fn enter(&mut self, id: &ComponentId) -> Result<(), Diagnostic> {
        let error = if self.trail.contains(id) {
            Diagnostic::error(Code::BadMetadata, format!("the POM of `{id}` is in a cycle of parents or imports"))
        } else if self.trail.len() == limits::EXPANSION_DEPTH || self.imported.len() > limits::POM_IMPORTS {
            Diagnostic::error(Code::LimitExceeded, format!("`{}` has too many parents or imports", self.trail[0]))
        } else {
            self.trail.push(id.clone());
            return Ok(());
        };
        Err(error.note(self.trail.iter().chain([id]).map(ToString::to_string).collect::<Vec<_>>().join(" → ")))
    }
}
