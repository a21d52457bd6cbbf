//! Makes the [`Plan`] of a project that has `apkiln.toml`, `Cargo.toml` or only folders.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use toml::Spanned;

use super::code::{CodeSettings, Tables};
use super::settings::{self, PathSetting, Settings};
use super::{FILE_NAME, Project, Request};
use crate::check::policy::LOCK_FILE;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported, nearest};
use crate::package::MANIFEST;
use crate::plan::*;
use crate::source::{Arena, Source};

const PROFILES: [Profile; 2] = [Profile::Debug, Profile::Release];

/// Turns the values of one settings file into settings, with their places in it.
pub(super) struct Reader<'r> {
    pub(super) root: &'r Path,
    pub(super) source: &'r Source,
    pub(super) report: &'r Diagnostics,
}

impl Reader<'_> {
    pub(super) fn setting<T: Clone>(&self, value: &Spanned<T>) -> Setting<T> {
        Setting::at(value.get_ref().clone(), self.source.span(value.span()))
    }

    pub(super) fn optional<T: Clone>(&self, value: &Option<Spanned<T>>) -> Option<Setting<T>> {
        value.as_ref().map(|value| self.setting(value))
    }

    pub(super) fn or_default<T: Clone>(&self, value: &Option<Spanned<T>>, default: T) -> Setting<T> {
        self.optional(value).unwrap_or(Setting::by_default(default))
    }

    pub(super) fn texts(&self, values: &[Spanned<String>]) -> Vec<Setting<String>> {
        let text = |value: &Spanned<String>| {
            Setting::at(value.get_ref().clone(), self.source.span(value.span()).narrow(value.get_ref()))
        };
        values.iter().map(text).collect()
    }

    pub(super) fn table(&self, values: &BTreeMap<String, Spanned<String>>) -> BTreeMap<String, Setting<String>> {
        values.iter().map(|(name, value)| (name.clone(), self.setting(value))).collect()
    }

    /// A place that the layout implies may be absent, but one that the settings name must be there.
    fn existing(&self, path: &PathSetting, kind: &str) -> Setting<PathBuf> {
        let path = self.setting(path).map(|path| self.root.join(path));
        if !path.metadata().is_ok_and(|found| found.is_dir() == (kind == "folder")) {
            let error = Diagnostic::error(Code::MissingInput, format!("there is no {kind} `{}`", path.display()));
            self.report.push(error.label(&path, "paths start from this file's folder"));
        }
        path
    }

    pub(super) fn file(&self, path: &PathSetting) -> Setting<PathBuf> {
        self.existing(path, "file")
    }

    pub(super) fn folder(&self, path: &PathSetting) -> Setting<PathBuf> {
        self.existing(path, "folder")
    }

    pub(super) fn folders(&self, paths: &[PathSetting]) -> Vec<Setting<PathBuf>> {
        paths.iter().map(|path| self.folder(path)).collect()
    }

    pub(super) fn local_libraries(
        &self,
        paths: &[PathSetting],
        target: fn(PathBuf) -> Target,
        scope: Scope,
    ) -> Vec<Setting<Dependency>> {
        paths.iter().map(|path| self.file(path).map(|path| Dependency::new(target(path), scope))).collect()
    }
}

impl Project {
    pub(super) fn own_plan(&self, request: &Request, report: &Diagnostics) -> Result<Plan, Reported> {
        let arena = Arena::default();
        let file = self.path(FILE_NAME);
        let read = Reader { root: &self.root, source: arena.source(&file.to_string_lossy(), &self.text), report };
        let profile = choose_profile(request).map_err(|error| report.fail(error))?;
        let Settings { app, package, java, kotlin, dependencies, repositories, .. } = &self.settings;
        let cargo = self.cargo.as_ref().map(|package| (package, Reader { source: package.source(&arena), ..read }));
        let own = Tables { java: java.as_ref(), kotlin: kotlin.as_ref(), dependencies, repositories, read: &read };
        let of_package = cargo.iter().map(|(package, read)| package.tables(read));
        let code = CodeSettings([own].into_iter().chain(of_package).collect());
        let for_profile = self.settings.profile(profile);
        let file_rules = FileRules {
            excludes: read.texts(&package.exclude),
            pick_firsts: read.texts(&package.pick_first),
            merges: read.texts(&package.merge),
        };
        let android_jar = app.android_jar.as_ref().map(|path| read.file(path));
        let mut plan = Plan {
            root: self.root.clone(),
            variant: profile.into(),
            variants: PROFILES.map(|profile| profile.name().to_owned()).into(),
            app: App {
                id: read.optional(&app.id),
                version_code: read.optional(&app.version_code),
                version_name: read.optional(&app.version_name),
                debuggable: Setting::by_default(profile == Profile::Debug),
                ..App::default()
            },
            application: self.module(profile, &code, &read),
            resources: ResourceOptions {
                android_jar,
                stable_ids: app.stable_ids.as_ref().map(|path| read.file(path)),
                png: read.or_default(
                    &for_profile.png,
                    if profile == Profile::Debug { PngEffort::Off } else { PngEffort::Fast },
                ),
                pseudo_locales: read.or_default(&for_profile.pseudo_locales, false),
                locales: read.texts(&package.locales),
                densities: read.texts(&package.densities),
                ..ResourceOptions::default()
            },
            packaging: Packaging {
                no_compress: read.texts(&package.no_compress),
                split_abis: read.or_default(&package.split_abis, false),
                native_libraries: FileRules { merges: Vec::new(), ..file_rules.clone() },
                java_resources: file_rules,
                ..Packaging::default()
            },
            signing: self.signing(profile, &read),
            checks: self.checks(&read),
            build_dir: self.path("build"),
            settings_files: vec![file],
            ..Plan::default()
        };
        if request.build_dir.is_none() {
            plan.resolution.lock_upkeep = LockUpkeep::EveryBuild;
        }
        code.complete(&mut plan).or_report(report)?;
        if let Some((package, read)) = &cargo {
            package.complete(&mut plan, app, read);
        }
        self.add_shrinking(&mut plan, &read);
        report.check().map(|()| plan)
    }

    fn module(&self, profile: Profile, code: &CodeSettings, read: &Reader) -> Module {
        let Settings { app, placeholders, .. } = &self.settings;
        Module {
            folder: self.root.clone(),
            namespace: read.optional(&app.namespace),
            min_sdk: read.optional(&app.min_sdk).map(|level| level.map(|level| level.0)),
            target_sdk: read.optional(&app.target_sdk).map(|level| level.map(|level| level.0)),
            max_sdk: read.optional(&app.max_sdk).map(|level| level.map(|level| level.0)),
            placeholders: read.table(placeholders),
            source_sets: self.source_sets(profile, code.sources(), read),
            dependencies: read.local_libraries(&app.libraries, Target::Aar, Scope::Implementation),
            ..Module::default()
        }
    }

    /// The places that the settings name, or else those of the project's layout. Gradle's has a set for the profile too.
    fn source_sets(&self, profile: Profile, sources: Option<Vec<Setting<PathBuf>>>, read: &Reader) -> Vec<SourceSet> {
        let app = &self.settings.app;
        let gradle = ["main", profile.name()].map(|name| (name, self.path("src").join(name)));
        let is_gradle = !self.path(MANIFEST).exists() && gradle[0].1.join(MANIFEST).exists();
        let roots = if is_gradle { gradle.into() } else { vec![("main", self.root.clone())] };
        let set = |(name, root): (&str, PathBuf)| {
            let usual = |below: &str| vec![Setting::by_default(root.join(below))];
            let folders = |named: &Option<Vec<PathSetting>>, usual| match named {
                None => usual,
                Some(paths) if name == "main" => read.folders(paths),
                Some(_) => Vec::new(),
            };
            let mut manifests = match &app.manifest {
                Some(path) if name == "main" => vec![read.file(path)],
                _ if name != "main" && app.manifest_overlays.is_some() => Vec::new(),
                _ => usual(MANIFEST),
            };
            let overlays = app.manifest_overlays.iter().flatten().rev().filter(|_| name == "main");
            manifests.extend(overlays.map(|path| read.file(path)));
            SourceSet {
                name: name.to_owned(),
                baseline_profiles: usual("baseline-prof.txt"),
                manifests,
                res: folders(&app.res, usual("res")),
                assets: folders(&app.assets, usual("assets")),
                native_libraries: folders(&app.native_libraries, usual("jniLibs")),
                java_resources: folders(&app.java_resources, if is_gradle { usual("resources") } else { Vec::new() }),
                sources: match &sources {
                    None => [usual("java"), usual("kotlin")].concat(),
                    Some(named) if name == "main" => named.clone(),
                    Some(_) => Vec::new(),
                },
            }
        };
        roots.into_iter().map(set).collect()
    }

    pub(super) fn checks(&self, read: &Reader) -> Checks {
        Checks {
            levels: self.settings.checks.iter().map(|(check, level)| (check.name(), read.setting(level))).collect(),
            denied_permissions: self.settings.permissions.deny.iter().map(|name| read.setting(name)).collect(),
            permissions_lock: self.path(LOCK_FILE),
        }
    }

    pub(super) fn signing(&self, profile: Profile, read: &Reader) -> Option<Setting<Signing>> {
        let password = |setting: &settings::Password| match &setting.0 {
            PasswordSource::File(path) => PasswordSource::File(self.path(path)),
            other => other.clone(),
        };
        let Some(named) = self.settings.signing(profile) else {
            return (profile == Profile::Debug).then(|| Setting::by_default(Signing::DebugKey));
        };
        Some(read.setting(&named.store).map(|store| {
            Signing::Keystore(Keystore {
                store: self.path(store),
                alias: named.alias.clone(),
                store_password: named.store_password.as_ref().map(password),
                key_password: named.key_password.as_ref().map(password),
            })
        }))
    }
}

/// Such a project has one module, and a variant for each profile.
fn choose_profile(request: &Request) -> Result<Profile, Diagnostic> {
    if request.module.is_some() || !request.properties.is_empty() {
        return Err(Diagnostic::error(
            Code::BadSetting,
            "`--module` and `-P` are for Gradle projects, and this is none",
        ));
    }
    let Some(name) = &request.variant else { return Ok(request.profile) };
    PROFILES.into_iter().find(|profile| profile.name() == name).ok_or_else(|| {
        let error = Diagnostic::error(Code::UnknownVariant, format!("this project has no variant `{name}`"));
        match nearest(name, PROFILES.map(Profile::name)) {
            Some(meant) => error.help(format!("did you mean `{meant}`?")),
            None => error.help("its variants are `debug` and `release`"),
        }
    })
}
