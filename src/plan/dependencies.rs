//! What modules depend on, and where that is to be had.

use std::path::PathBuf;

use serde::Serialize;

use super::{ModuleName, Setting};

#[derive(Clone, Debug, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Dependency {
    pub(crate) on: Target,
    pub(crate) scope: Scope,
    /// What is left out of all that this brings.
    pub(crate) excludes: Vec<Exclusion>,
    pub(crate) transitive: bool,
}

#[derive(Clone, Debug, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Target {
    Maven(MavenRequest),
    Module(ModuleName),
    /// An AAR.
    Aar(PathBuf),
    /// A JAR.
    Jar(PathBuf),
}

/// What a dependency is for: Gradle's configuration, without its variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Scope {
    Api,
    Implementation,
    CompileOnly,
    RuntimeOnly,
    AnnotationProcessor,
    Kapt,
    Ksp,
    CoreLibraryDesugaring,
}

#[derive(Clone, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct MavenRequest {
    pub(crate) group: String,
    pub(crate) name: String,
    pub(crate) version: VersionConstraint,
    pub(crate) classifier: Option<String>,
    /// What follows `@`.
    pub(crate) extension: Option<String>,
    pub(crate) role: Role,
}

/// Gradle's rich version. Each part is a version, a range or a prefix with `+`. With none, a platform must give one.
#[derive(Clone, Debug, Default, Hash, Serialize)]
pub(crate) struct VersionConstraint {
    pub(crate) require: Option<String>,
    pub(crate) strictly: Option<String>,
    pub(crate) prefer: Option<String>,
    pub(crate) reject: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Role {
    #[default]
    Library,
    Platform,
    EnforcedPlatform,
    /// It bears on the version, if something else asks for the library.
    Constraint,
}

/// A part that is `None` matches any.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Exclusion {
    pub(crate) group: Option<String>,
    pub(crate) name: Option<String>,
}

/// What bears on the resolution of every module's dependencies.
#[derive(Clone, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Resolution {
    /// In the order in which they are asked.
    pub(crate) repositories: Vec<Setting<Repository>>,
    pub(crate) forced: Vec<Setting<MavenRequest>>,
    pub(crate) excludes: Vec<Setting<Exclusion>>,
    /// No network is asked.
    pub(crate) offline: bool,
    /// The lock file must need no change.
    pub(crate) locked: bool,
}

#[derive(Clone, Debug, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Repository {
    Google,
    MavenCentral,
    MavenLocal,
    Url(String),
    Folder(PathBuf),
}

impl Dependency {
    pub(crate) fn new(on: Target, scope: Scope) -> Self {
        Self { on, scope, excludes: Vec::new(), transitive: true }
    }
}
