//! How code is compiled, and with what.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::Setting;

/// How one module's code is compiled.
#[derive(Clone, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct CodeOptions {
    /// The version of the Java language, such as 8 or 17.
    pub(crate) java_release: Option<Setting<u8>>,
    pub(crate) javac_arguments: Vec<Setting<String>>,
    /// For annotation processors, whether javac or kapt runs them.
    pub(crate) processor_arguments: BTreeMap<String, Setting<String>>,
    pub(crate) r_class: RClass,
    /// The fields that are added to `BuildConfig`. `None` if the module has no such class.
    pub(crate) build_config: Option<Vec<Setting<BuildConfigField>>>,
    pub(crate) view_binding: Setting<bool>,
    pub(crate) kotlin: Option<Kotlin>,
    /// What the classes for the arguments of its navigation graphs are written in, if it has such classes.
    pub(crate) safe_args: Option<Setting<Language>>,
    /// Whether Hilt's Gradle plugin is applied, which gathers its modules and rewrites its entry points.
    pub(crate) hilt: Setting<bool>,
    /// What R8 is told by every app that uses this module.
    pub(crate) consumer_rules: Vec<Setting<PathBuf>>,
}

#[derive(Clone, Copy, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct RClass {
    /// It has the resources of the module's libraries too.
    pub(crate) transitive: bool,
    /// Its fields are constants, which a `switch` can use.
    pub(crate) final_ids: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Language {
    Java,
    Kotlin,
}

#[derive(Clone, Debug, Hash, Serialize)]
pub(crate) struct BuildConfigField {
    /// A Java type.
    pub(crate) kind: String,
    pub(crate) name: String,
    /// A Java expression.
    pub(crate) value: String,
}

#[derive(Clone, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Kotlin {
    pub(crate) version: Setting<String>,
    /// The Java release whose class files it writes.
    pub(crate) jvm_target: Option<Setting<u8>>,
    /// As kotlinc takes them.
    pub(crate) arguments: Vec<Setting<String>>,
    pub(crate) plugins: Vec<Setting<KotlinPlugin>>,
    pub(crate) ksp: Option<Ksp>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum KotlinPlugin {
    AllOpen,
    Compose,
    Parcelize,
    Serialization,
}

#[derive(Clone, Debug, Default, Hash, Serialize)]
pub(crate) struct Ksp {
    pub(crate) version: Setting<String>,
    pub(crate) arguments: BTreeMap<String, Setting<String>>,
}

/// How the classes of the whole app become dex.
#[derive(Clone, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Dexing {
    pub(crate) core_library_desugaring: Setting<bool>,
    /// Whether R8 shrinks the code.
    pub(crate) minify: Setting<bool>,
    pub(crate) rules: Vec<Setting<Rules>>,
    /// R8 keeps what ProGuard would, though no rule asks for it.
    pub(crate) proguard_compatibility: Setting<bool>,
    /// A class that code uses and the app lacks draws only a warning from R8.
    pub(crate) ignores_missing_classes: bool,
    /// Files that are dex already. The first becomes `classes.dex`, and compiled code follows the last.
    pub(crate) ready_made: Vec<Setting<PathBuf>>,
}

/// A file of rules for R8.
#[derive(Clone, Debug, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Rules {
    /// One of the plugin's own, such as `proguard-android-optimize.txt`.
    Default(String),
    File(PathBuf),
}

/// The tools that the project names. Any other is looked for.
#[derive(Clone, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Tools {
    /// The JDK's folder.
    pub(crate) jdk: Option<Setting<PathBuf>>,
    /// A JAR that holds D8.
    pub(crate) d8: Option<Setting<PathBuf>>,
    /// The platform's classes.
    pub(crate) android_jar: Option<Setting<PathBuf>>,
    /// The Android SDK's folder.
    pub(crate) sdk: Option<Setting<PathBuf>>,
    /// The Java process ends with the build.
    pub(crate) no_daemon: bool,
}
