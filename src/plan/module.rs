//! The parts that an app is built from, and where their files are.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{CodeOptions, Dependency, SdkVersion, Setting, Variant};

/// A module in the variant that the app uses, with what its build type and flavours say already combined.
#[derive(Clone, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Module {
    pub(crate) name: ModuleName,
    pub(crate) kind: ModuleKind,
    pub(crate) folder: PathBuf,
    /// The variant of an Android library that goes with the app's.
    pub(crate) variant: Option<Variant>,
    /// The package of its `R` class, if that is not its manifest's.
    pub(crate) namespace: Option<Setting<String>>,
    pub(crate) min_sdk: Option<Setting<SdkVersion>>,
    pub(crate) target_sdk: Option<Setting<SdkVersion>>,
    pub(crate) max_sdk: Option<Setting<SdkVersion>>,
    pub(crate) compile_sdk: Option<Setting<SdkVersion>>,
    pub(crate) placeholders: BTreeMap<String, Setting<String>>,
    /// The main one first. A later one overrides an earlier one.
    pub(crate) source_sets: Vec<SourceSet>,
    /// Files in its folders, other than those of resources, that are left out.
    pub(crate) excluded_files: BTreeSet<PathBuf>,
    /// Resources that the settings define.
    pub(crate) res_values: Vec<Setting<ResValue>>,
    /// The densities, such as `hdpi`, at which a vector drawable is drawn as a PNG if its minimum SDK cannot draw it.
    pub(crate) vector_densities: Vec<Setting<String>>,
    /// In the order that decides which library overrides which, highest first.
    pub(crate) dependencies: Vec<Setting<Dependency>>,
    /// `None` if apkiln compiles no code for it, and packages none from its libraries.
    pub(crate) code: Option<CodeOptions>,
}

/// Gradle's path for a module, such as `:core:pricing`. That of a project's root is `:`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct ModuleName(pub(crate) String);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ModuleKind {
    #[default]
    Application,
    AndroidLibrary,
    /// Code and Java resources, and nothing of Android's.
    Jvm,
}

/// Places where files are, or would be if they existed. In each list a later one overrides an earlier one.
#[derive(Clone, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct SourceSet {
    pub(crate) name: String,
    /// The main set's first one is the main manifest, and all others are overlays.
    pub(crate) manifests: Vec<Setting<PathBuf>>,
    pub(crate) res: Vec<Setting<PathBuf>>,
    pub(crate) assets: Vec<Setting<PathBuf>>,
    /// Each has a folder for an ABI.
    pub(crate) native_libraries: Vec<Setting<PathBuf>>,
    /// Java and Kotlin.
    pub(crate) sources: Vec<Setting<PathBuf>>,
    /// The files that code reads through its class loader.
    pub(crate) java_resources: Vec<Setting<PathBuf>>,
    /// Files of rules, or folders of such.
    pub(crate) baseline_profiles: Vec<Setting<PathBuf>>,
}

#[derive(Clone, Debug, Hash, Serialize)]
pub(crate) struct ResValue {
    /// The resource's type, such as `string`.
    pub(crate) kind: String,
    pub(crate) name: String,
    pub(crate) value: String,
}

/// What a Copy task of Gradle's puts into a source folder.
#[derive(Clone, Debug, Hash, Serialize)]
pub(crate) struct CopiedFile {
    pub(crate) from: PathBuf,
    pub(crate) to: PathBuf,
}

#[derive(Clone, Debug, Hash, Serialize)]
pub(crate) struct GeneratedFile {
    pub(crate) path: PathBuf,
    #[serde(skip)]
    pub(crate) text: String,
}

impl Default for ModuleName {
    fn default() -> Self {
        Self(":".into())
    }
}

impl Module {
    /// Whether its `R` class has every resource of the app.
    pub(crate) fn sees_all_resources(&self) -> bool {
        self.kind == ModuleKind::Application && self.code.as_ref().is_none_or(|code| code.r_class.transitive)
    }

    /// One kind of place from every source set, from the lowest priority up.
    pub(crate) fn paths(
        &self,
        kind: fn(&SourceSet) -> &Vec<Setting<PathBuf>>,
    ) -> impl DoubleEndedIterator<Item = &PathBuf> {
        self.source_sets.iter().flat_map(kind).map(|path| &path.value)
    }
}
