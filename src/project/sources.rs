//! The files that one build reads.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::java::JavaSettings;
use super::library::Library;
use super::settings::PathSetting;
use super::{FILE_NAME, Profile, Project, listing};
use crate::compile::ResourceFolder;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::package::{Extra, MANIFEST};
use crate::source::{Arena, Blob, InputFile, Source};

/// What the app itself, or one library, brings.
#[derive(Debug, Default)]
pub(crate) struct SourceSet<'a> {
    /// The folders of each `res` directory. A later directory overrides an earlier one.
    pub(crate) res: Vec<Vec<ResourceFolder<'a>>>,
    /// Assets and native libraries. A later one overrides an earlier one with the same path.
    pub(crate) extras: Vec<Extra<'a>>,
}

pub(crate) struct Sources<'a> {
    /// The project file, which is empty if there is none.
    pub(crate) settings: &'a Source,
    pub(crate) manifest: InputFile<'a>,
    /// Highest priority first.
    pub(crate) manifest_overlays: Vec<InputFile<'a>>,
    pub(crate) own: SourceSet<'a>,
    /// Highest priority first.
    pub(crate) libraries: Vec<Library<'a>>,
    pub(crate) android_jar: Option<InputFile<'a>>,
    pub(crate) stable_ids: Option<InputFile<'a>>,
}

/// The places where a project's inputs are, or would be if they existed.
#[derive(Debug)]
pub(crate) struct Places {
    manifest: PathBuf,
    manifest_overlays: Vec<PathBuf>,
    pub(crate) res: Vec<PathBuf>,
    assets: Vec<PathBuf>,
    native_libraries: Vec<PathBuf>,
    libraries: Vec<PathBuf>,
    android_jar: Option<PathBuf>,
    stable_ids: Option<PathBuf>,
    settings: PathBuf,
    cargo: Option<PathBuf>,
    java: Vec<PathBuf>,
}

impl Places {
    /// Each file and folder that a build depends on.
    pub(crate) fn all(&self) -> impl Iterator<Item = &Path> {
        let packaged = [&self.assets, &self.native_libraries, &self.java];
        self.linked().chain(packaged.into_iter().flatten().map(PathBuf::as_path))
    }

    /// Those that the resources and the manifest depend on.
    pub(crate) fn linked(&self) -> impl Iterator<Item = &Path> {
        let lists = [&self.manifest_overlays, &self.res, &self.libraries];
        let singles = [&self.settings, &self.manifest].into_iter().chain(&self.android_jar).chain(&self.stable_ids);
        singles.chain(&self.cargo).chain(lists.into_iter().flatten()).map(PathBuf::as_path)
    }
}

impl Project {
    /// Where the settings say that the inputs are, or else where the project's layout has them.
    pub(crate) fn places(&self, profile: Profile) -> Places {
        let app = &self.settings.app;
        let gradle = ["main", profile.name()].map(|name| self.path("src").join(name));
        let is_gradle = !self.path(MANIFEST).exists() && gradle[0].join(MANIFEST).exists();
        let roots = if is_gradle { &gradle[..] } else { std::slice::from_ref(&self.root) };
        let given = |paths: &[PathSetting]| paths.iter().map(|path| self.path(path.get_ref())).collect();
        let paths = |setting: &Option<Vec<PathSetting>>, roots: &[PathBuf], name| match setting {
            Some(paths) => given(paths),
            None => roots.iter().map(|root| root.join(name)).collect(),
        };
        Places {
            manifest: app.manifest.as_ref().map_or_else(|| roots[0].join(MANIFEST), |path| self.path(path.get_ref())),
            manifest_overlays: paths(&app.manifest_overlays, &roots[1..], MANIFEST),
            res: paths(&app.res, roots, "res"),
            assets: paths(&app.assets, roots, "assets"),
            native_libraries: paths(&app.native_libraries, roots, "jniLibs"),
            libraries: given(&app.libraries),
            android_jar: app.android_jar.as_ref().map(|path| self.path(path.get_ref())),
            stable_ids: app.stable_ids.as_ref().map(|path| self.path(path.get_ref())),
            settings: self.path(FILE_NAME),
            cargo: self.cargo.as_ref().map(|package| package.file.clone()),
            java: self.java_inputs(),
        }
    }

    /// Lists the project's files and opens its libraries.
    pub(crate) fn sources<'a>(
        &self,
        profile: Profile,
        arena: &'a Arena,
        report: &Diagnostics,
    ) -> Result<Sources<'a>, Reported> {
        let places = self.places(profile);
        let settings = arena.source(&places.settings.to_string_lossy(), self.text.as_str());
        self.require_named_paths(settings, report)?;
        let has_manifest = places.manifest.exists();
        if !has_manifest && self.cargo.is_none() {
            let message = format!("`{}` has no `{MANIFEST}`", self.folder().display());
            return Err(report.fail(Diagnostic::error(Code::NotAProject, message).help(format!(
                "put one there or in `src/main/`, name one as `manifest` in `{FILE_NAME}`, or start with `apkiln new`"
            ))));
        }
        let existing = |paths: &[PathBuf]| {
            paths.iter().filter(|path| path.symlink_metadata().is_ok()).cloned().collect::<Vec<_>>()
        };
        let own = || {
            let tree = |folders, prefix| {
                existing(folders).into_iter().flat_map(move |folder| listing::tree(&folder, prefix, arena, report))
            };
            let native = tree(&places.native_libraries, "lib").filter(|library| library.path.ends_with(".so"));
            SourceSet {
                res: existing(&places.res).par_iter().map(|res| listing::resources(res, arena, report)).collect(),
                extras: tree(&places.assets, "assets").chain(native).collect(),
            }
        };
        let open = |path: &PathBuf| Library::open(path, arena).or_report(report);
        let (own, libraries) = rayon::join(own, || places.libraries.par_iter().map(open).collect::<Vec<_>>());
        let file = |path: &PathBuf| InputFile::on_disk(path, arena);
        Ok(Sources {
            settings,
            // A Cargo package can do without a manifest.
            manifest: if has_manifest {
                file(&places.manifest)
            } else {
                InputFile { name: "", blob: Blob::Memory(b"<manifest/>") }
            },
            manifest_overlays: existing(&places.manifest_overlays).iter().map(file).collect(),
            own,
            libraries: libraries.into_iter().collect::<Result<_, _>>()?,
            android_jar: places.android_jar.as_ref().map(file),
            stable_ids: places.stable_ids.as_ref().map(file),
        })
    }

    /// A folder that the layout implies may be absent, but one that the settings name must be there.
    fn require_named_paths(&self, settings: &Source, report: &Diagnostics) -> Result<(), Reported> {
        let app = &self.settings.app;
        let folders = [&app.res, &app.assets, &app.native_libraries].into_iter().flatten().flatten();
        let files = app
            .manifest_overlays
            .iter()
            .flatten()
            .chain(&app.libraries)
            .chain(&app.manifest)
            .chain(&app.android_jar)
            .chain(&app.stable_ids);
        let java = self.settings.java.iter();
        let folders = folders.chain(java.clone().flat_map(JavaSettings::folders));
        let files = files.chain(java.flat_map(JavaSettings::files));
        let mut result = Ok(());
        for (setting, kind) in folders.map(|path| (path, "folder")).chain(files.map(|path| (path, "file"))) {
            let path = self.path(setting.get_ref());
            if !path.metadata().is_ok_and(|found| found.is_dir() == (kind == "folder")) {
                let error = Diagnostic::error(Code::MissingInput, format!("there is no {kind} `{}`", path.display()));
                result =
                    Err(report.fail(error.label(settings.span(setting.span()), "paths start from this file's folder")));
            }
        }
        result
    }
}

impl<'a> Sources<'a> {
    /// The libraries' sources and then the app's, so that a later one overrides an earlier.
    fn sets(&self) -> impl DoubleEndedIterator<Item = &SourceSet<'a>> {
        self.libraries.iter().rev().map(|library| &library.sources).chain([&self.own])
    }

    /// The folders of each `res` directory, from the lowest priority up.
    pub(crate) fn res(&self) -> impl DoubleEndedIterator<Item = &[ResourceFolder<'a>]> {
        self.sets().flat_map(|set| &set.res).map(Vec::as_slice)
    }

    /// The assets and native libraries that nothing overrides, by path.
    pub(crate) fn extras(&self) -> Vec<Extra<'a>> {
        let all = self.sets().flat_map(|set| &set.extras).map(|extra| (extra.path, *extra));
        all.collect::<BTreeMap<_, _>>().into_values().collect()
    }
}
