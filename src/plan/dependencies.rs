//! What modules depend on, and where that is to be had.

use std::path::PathBuf;

use serde::Serialize;

use super::{ModuleName, PasswordSource, Setting};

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
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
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
    /// Each is tried on every request, in this order, after forcing.
    pub(crate) substitutions: Vec<Setting<Substitution>>,
    pub(crate) excludes: Vec<Setting<Exclusion>>,
    pub(crate) compile_versions: CompileVersions,
    /// Of a library published for several build types, the ones to take if it lacks the variant's own.
    pub(crate) build_type_fallbacks: Vec<String>,
    /// Whether Gradle would put AndroidX in place of the Support Library.
    pub(crate) jetifier: Setting<bool>,
    /// No network is asked.
    pub(crate) offline: bool,
    /// The lock file must need no change.
    pub(crate) locked: bool,
    pub(crate) lock_upkeep: LockUpkeep,
}

/// Asks for something else wherever a library is asked for. A part that is `None` stays as it was.
#[derive(Clone, Debug, Hash, Serialize)]
pub(crate) struct Substitution {
    pub(crate) of: Exclusion,
    /// The library's name must pass each of these too.
    pub(crate) tests: Vec<NameTest>,
    pub(crate) group: Option<String>,
    pub(crate) name: Option<String>,
    pub(crate) version: Option<String>,
}

#[derive(Clone, Debug, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum NameTest {
    Equals(String),
    StartsWith(String),
    Contains(String),
    Not(Box<NameTest>),
}

impl NameTest {
    pub(crate) fn is_passed_by(&self, name: &str) -> bool {
        match self {
            Self::Equals(text) => name == text,
            Self::StartsWith(text) => name.starts_with(text),
            Self::Contains(text) => name.contains(text),
            Self::Not(test) => !test.is_passed_by(name),
        }
    }
}

/// Where the versions on a compile classpath come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum CompileVersions {
    /// From the module's runtime classpath, as in Android's plugin 7 and 8.
    #[default]
    FollowRuntime,
    /// From its own graph, as in the plugin 9 without `android.dependency.useConstraints`.
    Independent,
}

/// Who writes `apkiln.lock`. Every build honours one that exists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum LockUpkeep {
    /// Only `apkiln lock`: the project is Gradle's, or the build must change nothing in its folder.
    #[default]
    OnRequest,
    EveryBuild,
}

#[derive(Clone, Debug, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Repository {
    pub(crate) address: RepositoryAddress,
    pub(crate) credentials: Option<Credentials>,
    /// Plain HTTP may be used beyond this machine.
    pub(crate) allow_http: bool,
    /// A file for which it has no checksum is taken with a warning.
    pub(crate) allow_missing_checksums: bool,
    pub(crate) content: Content,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum RepositoryAddress {
    Google,
    MavenCentral,
    MavenLocal,
    Url(String),
    Folder(PathBuf),
}

#[derive(Clone, Debug, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Credentials {
    Basic {
        username: PasswordSource,
        password: PasswordSource,
    },
    /// Sent as `Authorization: Bearer …`.
    Token(PasswordSource),
    Header {
        name: String,
        value: PasswordSource,
    },
}

/// What a repository is asked for.
#[derive(Clone, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Content {
    /// If there are any, it is asked only for what one of them matches.
    pub(crate) include: Vec<ContentPattern>,
    pub(crate) exclude: Vec<ContentPattern>,
    /// No other repository is asked for what it includes.
    pub(crate) exclusive: bool,
    pub(crate) no_releases: bool,
    pub(crate) no_snapshots: bool,
}

/// Regular expressions, each of which must match the whole of its part. A part that is `None` matches any.
#[derive(Clone, Debug, Hash, Serialize)]
pub(crate) struct ContentPattern {
    pub(crate) group: String,
    pub(crate) name: Option<String>,
    pub(crate) version: Option<String>,
}

impl From<RepositoryAddress> for Repository {
    fn from(address: RepositoryAddress) -> Self {
        let content = Content::default();
        Self { address, credentials: None, allow_http: false, allow_missing_checksums: false, content }
    }
}

impl Dependency {
    pub(crate) fn new(on: Target, scope: Scope) -> Self {
        Self { on, scope, excludes: Vec::new(), transitive: true }
    }
}
