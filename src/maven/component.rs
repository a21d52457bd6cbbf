//! What one version of a library offers, whether a POM, a module file or the project said so.

use super::attributes::Attributes;
use super::exclusions::Exclusions;
use super::id::{ComponentId, ModuleId};
use super::version::Requirement;
use crate::diagnostic::Location;
use crate::plan::ClasspathEntry;

#[derive(Debug, Default)]
pub(super) struct Component {
    pub(super) id: ComponentId,
    /// `None` for one of the project's modules.
    pub(super) source: Option<Source>,
    pub(super) variants: Vec<Variant>,
}

/// Where a component was found, which is also where its files are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Source {
    /// An index into the repositories.
    pub(super) repository: usize,
    /// The version as the files' names have it, which for a snapshot tells the build.
    pub(super) file_version: String,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Variant {
    pub(super) name: String,
    pub(super) attributes: Attributes,
    /// With none, it provides what its component's name says.
    pub(super) capabilities: Vec<ModuleId>,
    pub(super) dependencies: Vec<Dependency>,
    pub(super) files: Vec<Artifact>,
    /// It is `available-at` its one dependency, as the root of a multiplatform library is.
    pub(super) is_redirect: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Dependency {
    pub(super) module: ModuleId,
    pub(super) version: Requirement,
    /// It bears on the version, and brings nothing in.
    pub(super) is_constraint: bool,
    pub(super) is_forced: bool,
    pub(super) is_transitive: bool,
    /// The target's strict versions count as the dependent's own.
    pub(super) endorses: bool,
    pub(super) exclusions: Exclusions,
    /// These override the classpath's.
    pub(super) attributes: Attributes,
    pub(super) capabilities: Vec<ModuleId>,
    /// A file to take in place of the variant's.
    pub(super) artifact: Option<Artifact>,
    /// Where the project wrote it.
    pub(super) place: Option<Location>,
}

/// A file, as metadata names it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Artifact {
    /// The main file of a POM with this packaging.
    Packaged(String),
    Classified {
        classifier: Option<String>,
        extension: String,
    },
    /// By its address from the module file's folder.
    Listed {
        url: String,
        sha256: Option<String>,
    },
    Local(ClasspathEntry),
}

impl Dependency {
    pub(super) fn new(module: ModuleId, version: Requirement) -> Self {
        Self {
            module,
            version,
            is_constraint: false,
            is_forced: false,
            is_transitive: true,
            endorses: false,
            exclusions: Exclusions::default(),
            attributes: Attributes::default(),
            capabilities: Vec::new(),
            artifact: None,
            place: None,
        }
    }

    pub(super) fn on(component: &ComponentId) -> Self {
        Self::new(component.module.clone(), Requirement::of(&component.version))
    }
}

impl Variant {
    /// The twin of a platform's variant, for whoever asks for it to be enforced.
    pub(super) fn enforced(&self) -> Self {
        let mut twin = self.clone();
        twin.name.insert_str(0, "enforced-");
        twin.attributes.set(super::attributes::CATEGORY, "enforced-platform");
        twin.dependencies.iter_mut().for_each(|dependency| dependency.is_forced = true);
        twin
    }
}
