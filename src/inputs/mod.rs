//! Lists the files that a [`Plan`] names, and opens its libraries. Of the project's own files none is read yet.

mod aar;
mod copies;
mod ignored;
mod jars;
mod libraries;
mod res;

use std::path::{Path, PathBuf};

use rayon::prelude::*;

pub(crate) use self::aar::aar_manifest;
pub(crate) use self::copies::copy_files;
use self::ignored::Ignored;
pub(crate) use self::jars::{jar_files, with_compiled_files};
use self::libraries::{Library, Published};
use crate::compile::{LocaleConfig, ResourceFolder};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Reported};
use crate::package::{Extra, Files, MANIFEST};
use crate::plan::{ClasspathEntry, Libraries, Module, ModuleKind, ModuleName, Plan, Setting, SourceSet};
use crate::source::{Arena, Blob, InputFile, listing};
use crate::store::Steps;

/// The manifest of a Rust app or a library module that leaves all to its settings.
pub(crate) const UNWRITTEN: InputFile = InputFile { name: "", blob: Blob::Memory(b"<manifest/>") };

/// In each list the app comes first, and then its modules and libraries from the highest priority down.
pub(crate) struct Inputs<'a> {
    pub(crate) parts: Parts<'a>,
    /// What is packaged without being linked, for each of the parts.
    pub(crate) files: Vec<Files<'a>>,
    /// The JARs whose contents go into the app, for each of the parts.
    pub(crate) jars: Vec<Vec<InputFile<'a>>>,
}

/// All the files that the resources and the manifest are made from.
#[derive(Hash)]
pub(crate) struct Parts<'a> {
    /// The platform's JAR, if it is not the embedded one.
    pub(crate) platform: Option<InputFile<'a>>,
    pub(crate) app: Part<'a>,
    /// Modules too. Highest priority first.
    pub(crate) libraries: Vec<Part<'a>>,
}

/// What the app, one module or one library brings to linking.
#[derive(Default, Hash)]
pub(crate) struct Part<'a> {
    /// What messages call it: a module's path, a library's coordinates, or a file's name.
    pub(crate) name: &'a str,
    pub(crate) module: Option<ModuleName>,
    pub(crate) manifest: Option<InputFile<'a>>,
    /// Highest priority first.
    pub(crate) manifest_overlays: Vec<InputFile<'a>>,
    /// The folders of each `res` directory. A later directory overrides an earlier one.
    pub(crate) res: Vec<Vec<ResourceFolder<'a>>>,
    /// The file that names the language of `values/`, if the app's languages are to be listed.
    pub(crate) locale_properties: Option<InputFile<'a>>,
    /// An AAR's `R.txt`.
    pub(crate) symbols: Option<InputFile<'a>>,
    /// An AAR's `aar-metadata.properties`.
    pub(crate) metadata: Option<InputFile<'a>>,
    /// What it asks R8 to keep.
    pub(crate) keep_rules: Vec<InputFile<'a>>,
}

/// All of one module or library.
#[derive(Default)]
struct Listed<'a> {
    part: Part<'a>,
    files: Files<'a>,
    jars: Vec<InputFile<'a>>,
}

impl<'a> Inputs<'a> {
    pub(crate) fn list(
        plan: &Plan,
        libraries: &Libraries,
        platform: Option<&Path>,
        steps: &Steps,
        arena: &'a Arena,
    ) -> Result<Self, Reported> {
        let report = steps.report;
        let published = &Published::recall(&libraries.runtime, steps, arena)?;
        let open = |entry: &ClasspathEntry| match Library::of(entry) {
            Some(library) => library.list(published, arena, report),
            None => {
                let is_meant = |module: &&Module| matches!(entry, ClasspathEntry::Module(name) if *name == module.name);
                let module = plan.modules.iter().find(is_meant);
                Ok(module.map(|module| list_module(module, plan, arena, report)).unwrap_or_default())
            }
        };
        let (mut app, opened) = rayon::join(
            || list_module(&plan.application, plan, arena, report),
            || libraries.runtime.par_iter().map(open).collect::<Vec<Result<_, Reported>>>(),
        );
        if app.part.manifest.is_none() && plan.app.native.is_none() {
            return Err(report.fail(no_manifest(plan)));
        }
        if plan.resources.locale_config.value {
            let mut places = plan.application.paths(|set| &set.res).map(|res| res.join(LocaleConfig::PROPERTIES));
            let path = places.rfind(|path| arena.exists(path));
            app.part.locale_properties = path.map(|path| InputFile::on_disk(&path, arena));
        }
        app.files.native.extend(plan.packaging.compiled_libraries.iter().map(|library| Extra {
            path: arena.str(&format!("lib/{}/{}", library.abi, library.file.file_name().unwrap_or_default().display())),
            file: InputFile::on_disk(&library.file, arena),
        }));
        let platform = platform.map(|jar| InputFile::on_disk(jar, arena));
        let parts = Parts { platform, app: app.part, libraries: Vec::new() };
        let mut inputs = Self { parts, files: vec![app.files], jars: vec![app.jars] };
        for library in opened {
            let Listed { part, files, jars } = library?;
            inputs.parts.libraries.push(part);
            inputs.files.push(files);
            inputs.jars.push(jars);
        }
        Ok(inputs)
    }
}

impl<'a> Parts<'a> {
    /// From the lowest priority up, so that a later one overrides an earlier.
    pub(crate) fn rising(&self) -> impl DoubleEndedIterator<Item = &Part<'a>> {
        self.libraries.iter().rev().chain([&self.app])
    }

    /// The folders of each `res` directory, from the lowest priority up.
    pub(crate) fn res(&self) -> impl DoubleEndedIterator<Item = &[ResourceFolder<'a>]> {
        self.rising().flat_map(|part| &part.res).map(Vec::as_slice)
    }

    pub(crate) fn resource_files(&self) -> impl Iterator<Item = InputFile<'a>> {
        self.res().flatten().flat_map(|folder| &folder.files).map(|(_, file)| *file)
    }

    /// The libraries and modules that have a manifest, with it. Highest priority first.
    pub(crate) fn with_manifests(&self) -> impl Iterator<Item = (&Part<'a>, InputFile<'a>)> {
        self.libraries.iter().filter_map(|library| Some((library, library.manifest?)))
    }
}

fn list_module<'a>(module: &Module, plan: &Plan, arena: &'a Arena, report: &Diagnostics) -> Listed<'a> {
    type Kind = fn(&SourceSet) -> &Vec<Setting<PathBuf>>;
    let existing = |kind: Kind| module.paths(kind).filter(|path| arena.exists(path));
    let tree = |kind: Kind, prefix, ignored: Option<Ignored>| {
        let files = existing(kind).flat_map(|folder| match &ignored {
            Some(ignored) => {
                listing::tree_without(folder, &|name, is_folder| ignored.has(name, is_folder), arena, report)
            }
            None => listing::tree(folder, arena, report),
        });
        let files = files.filter(|(_, file)| !module.excluded_files.contains(Path::new(file.name)));
        files.map(|(below, file)| Extra { path: arena.str(&[prefix, below].concat()), file }).collect()
    };
    let mut manifests =
        module.paths(|set| &set.manifests).map(|path| arena.exists(path).then(|| InputFile::on_disk(path, arena)));
    let res: Vec<_> = existing(|set| &set.res).collect();
    let rules = module.code.iter().flat_map(|code| &code.consumer_rules).filter(|path| arena.exists(path));
    let part = Part {
        name: arena.str(&module.name.0),
        module: Some(module.name.clone()),
        manifest: manifests.next().flatten().or((module.kind == ModuleKind::AndroidLibrary).then_some(UNWRITTEN)),
        manifest_overlays: manifests.rev().flatten().collect(),
        res: res.par_iter().map(|res| res::list(res, arena, report)).collect(),
        keep_rules: rules.map(|path| InputFile::on_disk(path, arena)).collect(),
        ..Part::default()
    };
    let files = Files {
        assets: tree(
            |set| &set.assets,
            "assets/",
            plan.follows_gradle().then(|| Ignored::new(&plan.packaging.ignored_assets)),
        ),
        native: tree(|set| &set.native_libraries, "lib/", None),
        java_resources: tree(|set| &set.java_resources, "", None),
    };
    Listed { part, files, jars: Vec::new() }
}

pub(crate) fn no_manifest(plan: &Plan) -> Diagnostic {
    let message = format!("`{}` has no `{MANIFEST}`", plan.folder().display());
    Diagnostic::error(Code::NotAProject, message)
        .help("put one there or in `src/main/`, name one as `manifest` in `apkiln.toml`, or start with `apkiln new`")
}
