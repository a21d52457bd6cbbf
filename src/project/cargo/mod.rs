//! A Cargo package as a project: `[package.metadata.android]`, with the keys and defaults of cargo-apk.

mod elements;

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;
use toml::de::DeTable;

use self::elements::Translator;
use super::code::{Java, Kotlin, Tables};
use super::dependencies::Dependencies;
use super::plan::Reader;
use super::repositories::Repositories;
use super::settings::{self, PathSetting, explain};
use super::{FILE_NAME, Project};
use crate::diagnostic::Diagnostic;
use crate::model::ResourceType;
use crate::package::MANIFEST;
use crate::plan::{NativeApp, Plan, Setting};
use crate::source::{Arena, InputFile, Source};

const CARGO_TOML: &str = "Cargo.toml";

/// The package whose library, or one of whose examples, is the app.
#[derive(Clone)]
pub(crate) struct CargoPackage {
    /// Its `Cargo.toml`.
    pub(crate) file: PathBuf,
    /// The text of that file, which the spans of `android` point into. Its passwords are masked.
    text: String,
    version: String,
    pub(crate) artifact: Artifact,
    pub(crate) android: Android,
}

/// The Cargo target that is compiled into the app.
#[derive(Clone, Debug)]
pub(crate) struct Artifact {
    pub(crate) name: String,
    pub(crate) is_example: bool,
}

/// The keys of `[package.metadata.android]` that do more than become XML. [`elements`] reads the rest.
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Android {
    package: Option<Spanned<String>>,
    resources: Option<PathSetting>,
    assets: Option<PathSetting>,
    runtime_libs: Option<PathSetting>,
    pub(crate) apk_name: Option<Spanned<String>>,
    pub(crate) build_targets: Vec<Spanned<String>>,
    pub(crate) strip: Strip,
    /// By Cargo profile.
    pub(crate) signing: BTreeMap<String, Keystore>,
    /// From a socket on the device to one on the host.
    pub(crate) reverse_port_forward: BTreeMap<String, String>,
    application: Option<toml::Value>,
    java: Option<Java>,
    kotlin: Option<Kotlin>,
    dependencies: Dependencies,
    repositories: Repositories,
}

/// What becomes of a native library's debug information.
#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Strip {
    /// It stays as the compiler left it.
    #[default]
    Default,
    #[serde(rename = "strip")]
    Remove,
    /// It moves to a file of its own.
    Split,
}

#[derive(Clone, Deserialize)]
pub(crate) struct Keystore {
    pub(crate) path: PathBuf,
    pub(crate) keystore_password: Option<String>,
}

/// As much of `Cargo.toml` as matters here.
#[derive(Default, Deserialize)]
#[serde(default)]
struct CargoToml {
    package: PackageTable,
    lib: LibTable,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct PackageTable {
    name: String,
    /// A string, or `{ workspace = true }`.
    version: Option<toml::Value>,
    workspace: Option<PathBuf>,
    metadata: Metadata,
}

#[derive(Default, Deserialize)]
struct Metadata {
    android: Option<Android>,
}

#[derive(Default, Deserialize)]
struct LibTable {
    name: Option<String>,
}

impl Project {
    /// The project of the Cargo package in `folder`, whether or not that says anything about Android.
    pub(crate) fn of_package(folder: &Path) -> Result<Self, Diagnostic> {
        Self::read_settings(folder)?.with_cargo(true)
    }

    /// Takes in the `Cargo.toml` of the project's folder, if it is `required` or has a table for Android.
    pub(super) fn with_cargo(mut self, required: bool) -> Result<Self, Diagnostic> {
        let (file, arena) = (self.path(CARGO_TOML), Arena::default());
        if !required && !file.is_file() {
            return Ok(self);
        }
        let source = InputFile::on_disk(&file, &arena).read_text(&arena)?;
        if !required && !source.text().contains("android") {
            return Ok(self);
        }
        let CargoToml { mut package, lib } = toml::from_str(source.text()).map_err(|error| explain(&error, source))?;
        let Some(android) = package.metadata.android.take().or_else(|| required.then(Android::default)) else {
            return Ok(self);
        };
        let source = arena.source(source.name(), without_passwords(source.text()));
        self.cargo = Some(Box::new(CargoPackage {
            version: package.version(self.folder()).unwrap_or_else(|| "0.0.0".into()),
            artifact: Artifact { name: lib.name.unwrap_or(package.name), is_example: false },
            text: source.text().to_owned(),
            file,
            android,
        }));
        Ok(self)
    }
}

/// The text with each password starred out and all else where it was, so that no diagnostic can quote one.
fn without_passwords(text: &str) -> String {
    let root = DeTable::parse_recoverable(text).0.into_inner();
    let (mut masked, mut pending) = (text.to_owned(), vec![&root]);
    while let Some(table) = pending.pop() {
        for (key, value) in table {
            pending.extend(value.get_ref().as_table());
            if value.get_ref().is_str() && key.get_ref().contains("passw") {
                masked.replace_range(value.span(), &format!("'{}'", "*".repeat(value.span().len().saturating_sub(2))));
            }
        }
    }
    masked
}

/// Whether this folder has contents, and none that is named for a type of resource.
fn is_foreign(res: &Path) -> bool {
    let is_android = |name: &str| {
        let kind = name.split('-').next().unwrap_or(name);
        kind == "values" || ResourceType::parse(kind).is_some()
    };
    let mut entries = res.read_dir().into_iter().flatten().flatten().peekable();
    entries.peek().is_some() && !entries.any(|entry| entry.file_name().to_str().is_some_and(is_android))
}

impl PackageTable {
    /// The package's own version, or its workspace's.
    fn version(&self, folder: &Path) -> Option<String> {
        if let Some(own) = self.version.as_ref()?.as_str() {
            return Some(own.to_owned());
        }
        let start = folder.join(self.workspace.as_deref().unwrap_or(Path::new("."))).canonicalize().ok()?;
        let workspace = start.ancestors().find_map(|folder| {
            let text = std::fs::read_to_string(folder.join(CARGO_TOML)).ok()?;
            toml::from_str::<toml::Table>(&text).ok()?.remove("workspace")
        })?;
        Some(workspace.get("package")?.get("version")?.as_str()?.to_owned())
    }
}

impl CargoPackage {
    /// Adds the package to a plan. Its id and its folders count where `apkiln.toml`, which gave `named`, has none.
    pub(super) fn complete(&self, plan: &mut Plan, named: &settings::App, read: &Reader) {
        let Reader { source, report, .. } = *read;
        let android = &self.android;
        let package = android.package.as_ref().map(|id| read.setting(id));
        // cargo-apk packages only the folders that it is told of, so its users' `assets/` and `res/` may hold anything.
        let is_laid_out =
            [FILE_NAME, MANIFEST, "src/main/AndroidManifest.xml"].iter().any(|it| plan.root.join(it).exists());
        let is_res_foreign = !is_laid_out && is_foreign(&plan.root.join("res"));
        for (index, set) in plan.application.source_sets.iter_mut().enumerate() {
            for (folders, in_project_file, in_package, is_foreign) in [
                (&mut set.res, &named.res, &android.resources, is_res_foreign),
                (&mut set.assets, &named.assets, &android.assets, !is_laid_out),
                (&mut set.native_libraries, &named.native_libraries, &android.runtime_libs, false),
            ] {
                let folder = in_package.as_ref().map(|path| read.folder(path));
                if in_project_file.is_none() && (folder.is_some() || is_foreign) {
                    *folders = Vec::from_iter(folder.filter(|_| index == 0));
                }
            }
        }
        // A written manifest's `package` is then only the namespace.
        plan.app.id = plan.app.id.take().or(package.clone().filter(|_| is_laid_out));
        if self.forbids_debugging() {
            plan.app.debuggable = Setting::at(false, source.whole());
        }
        plan.app.native = Some(NativeApp {
            name: self.artifact.name.clone(),
            is_example: self.artifact.is_example,
            version: Setting::at(self.version.clone(), source.whole()),
            package,
            manifest: Translator { source, report }.manifest(),
        });
        plan.settings_files.push(self.file.clone());
    }

    pub(super) fn tables<'t>(&'t self, read: &'t Reader) -> Tables<'t> {
        let Android { java, kotlin, dependencies, repositories, .. } = &self.android;
        Tables { java: java.as_ref(), kotlin: kotlin.as_ref(), dependencies, repositories, read }
    }

    /// Whether it says `debuggable = false`, which cargo-apk obeys under any profile.
    fn forbids_debugging(&self) -> bool {
        self.android.application.as_ref().and_then(|table| table.get("debuggable")?.as_bool()) == Some(false)
    }

    pub(crate) fn source<'a>(&self, arena: &'a Arena) -> &'a Source {
        arena.source(&self.file.to_string_lossy(), self.text.as_str())
    }
}

/// The rest may hold a password.
impl fmt::Debug for CargoPackage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("CargoPackage").field("file", &self.file).finish_non_exhaustive()
    }
}

impl Artifact {
    /// What `System.loadLibrary` calls it.
    pub(crate) fn library_name(&self) -> String {
        self.name.replace('-', "_")
    }
}
