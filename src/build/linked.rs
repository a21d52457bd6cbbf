//! From a plan's files to a linked table and manifest, in memory.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Context;
use super::layers::{Layers, level};
use crate::check::{self, Annotations, Levels, Offer, Scope, Subject, policy};
use crate::codegen::Declared;
use crate::compile::{Compiler, PseudoLocales, Rules};
use crate::diagnostic::{Diagnostics, OrReport, Reported};
use crate::format::aar_metadata::AarMetadata;
use crate::framework::Framework;
use crate::inputs::{Inputs, Parts};
use crate::link::{self, CompileSdk, Filter, Linked, StableIds};
use crate::manifest::Merged;
use crate::plan::{App, Checks, Libraries, Module, ModuleName, Plan, Profile, ResourceOptions, Variant};
use crate::source::{Arena, InputFile};
use crate::store::Memo;

/// All that the manifest and the resources are made from. It is the most of the key of the step that makes them.
#[derive(Clone, Copy, Hash)]
pub(crate) struct Linking<'p, 'a> {
    pub(super) variant: &'p Variant,
    pub(super) app: &'p App,
    pub(super) application: &'p Module,
    pub(super) modules: &'p [Module],
    pub(super) options: &'p ResourceOptions,
    pub(super) checks: &'p Checks,
    pub(super) libraries: &'p Libraries,
    pub(super) parts: &'p Parts<'a>,
    /// What the project says of unpacking native libraries on the device.
    pub(super) extract_native_libraries: Option<bool>,
    pub(super) has_native_libraries: bool,
    pub(super) core_library_desugaring: bool,
    pub(super) is_minified: bool,
}

/// A project, compiled and linked.
pub(crate) struct LinkedApp<'a> {
    pub(crate) linked: Linked<'a>,
    pub(super) annotations: Annotations<'a>,
    /// The package of the app's `R` class.
    pub(super) namespace: &'a str,
    /// That of each of [`Parts::with_manifests`].
    pub(super) library_packages: Vec<&'a str>,
    pub(super) declared: BTreeMap<ModuleName, Declared>,
    pub(super) stable_ids: Option<StableIds<'a>>,
    pub(super) framework: Framework<'a>,
    pub(super) options: link::Options<'a>,
}

/// What linking is given.
pub(super) struct Compiled<'a> {
    pub(super) layers: Layers<'a>,
    merged: Merged<'a>,
    framework: Framework<'a>,
}

impl<'p, 'a> Linking<'p, 'a> {
    pub(crate) fn new(plan: &'p Plan, libraries: &'p Libraries, inputs: &'p Inputs<'a>) -> Self {
        let mut native = inputs.files.iter().flat_map(|files| &files.native);
        Self {
            variant: &plan.variant,
            app: &plan.app,
            application: &plan.application,
            modules: &plan.modules,
            options: &plan.resources,
            checks: &plan.checks,
            libraries,
            parts: &inputs.parts,
            extract_native_libraries: plan.packaging.extract_native_libraries.as_ref().map(|setting| setting.value),
            has_native_libraries: native.any(|library| library.path.ends_with(".so")),
            core_library_desugaring: plan.dexing.core_library_desugaring.value,
            is_minified: plan.dexing.minify.value,
        }
    }

    /// Compiles and links, and keeps nothing.
    pub(crate) fn run(self, context: Context<'a, '_>) -> Result<LinkedApp<'a>, Reported> {
        self.link(self.compile(&Memo::default(), context)?, context)
    }

    pub(super) fn compiler<'c, 'r>(
        self,
        images: &'r Memo,
        arena: &'c Arena,
        report: &'r Diagnostics,
    ) -> Compiler<'c, 'r> {
        let pseudo_locales = self.options.pseudo_locales.then_some(PseudoLocales::ALL);
        Compiler {
            rules: Rules::Build,
            png: self.options.png.value,
            pseudo_locales,
            feature_flags: None,
            cache: images,
            arena,
            report,
        }
    }

    /// Compiles each resource file alone, and merges the manifests meanwhile.
    pub(super) fn compile(self, images: &Memo, context: Context<'a, '_>) -> Result<Compiled<'a>, Reported> {
        let Context { arena, progress, report } = context;
        let compiler = self.compiler(images, arena, report);
        let total = self.parts.resource_files().count() as u64;
        let done = AtomicU64::new(0);
        let count_file = || progress.advanced("compile", done.fetch_add(1, Ordering::Relaxed) + 1, total);
        let (layers, (framework, merged)) = rayon::join(
            || progress.during("compile", || self.layers(&compiler, &count_file)),
            || (self.framework(arena, report), progress.during("manifest", || self.manifest(arena, report))),
        );
        Ok(Compiled { layers, merged: merged?, framework: framework? })
    }

    fn framework(self, arena: &'a Arena, report: &Diagnostics) -> Result<Framework<'a>, Reported> {
        let Some(jar) = self.parts.platform else { return Ok(Framework::embedded()) };
        Framework::load(&[jar], arena).or_report(report)
    }

    pub(super) fn link(self, compiled: Compiled<'a>, context: Context<'a, '_>) -> Result<LinkedApp<'a>, Reported> {
        let Context { arena, progress, report } = context;
        let Compiled { layers: Layers { all: layers, declared, .. }, merged, framework } = compiled;
        self.require_java_packages(&merged, arena, report)?;
        self.require_libraries_needs(&framework, arena, report);
        let Merged { manifest, namespace, library_packages, .. } = merged;
        let annotations = Annotations::of(&manifest);
        let ids_file = self.options.stable_ids.as_ref().map(|path| InputFile::on_disk(path, arena));
        let stable_ids = ids_file.map(|file| StableIds::read(file, arena, report)).transpose()?;
        let options = link::Options {
            namespace,
            stable_ids: stable_ids.iter().flat_map(|list| list.ids.clone()).collect(),
            filter: Filter::of(self.options, report)?,
            compile_sdk: Some(self.recorded_sdk(arena)),
            ..link::Options::default()
        };
        let linked = progress.during("link", || link::link(layers, manifest, &framework, &options, arena, report))?;
        stable_ids.iter().for_each(|list| list.warn_of_gaps(&linked.table, report));
        Ok(LinkedApp { linked, annotations, namespace, library_packages, declared, stable_ids, framework, options })
    }

    /// The manifest records the platform that the project names, even where the embedded one stands in for it.
    fn recorded_sdk(self, arena: &'a Arena) -> CompileSdk<'a> {
        let named = level(&self.application.compile_sdk).filter(|_| self.parts.platform.is_none());
        named.map(|level| CompileSdk::of(level, arena)).unwrap_or_default()
    }

    fn require_libraries_needs(self, framework: &Framework, arena: &'a Arena, report: &Diagnostics) {
        let offer = Offer {
            compile_sdk: level(&self.application.compile_sdk).or_else(|| Some(framework.version()?.0)),
            core_library_desugaring: self.application.code.as_ref().map(|_| self.core_library_desugaring),
        };
        for library in &self.parts.libraries {
            if let Some(Ok(text)) = library.metadata.map(|file| file.read_text(arena).or_report(report)) {
                check::require_needs(library.name, &AarMetadata::parse(text), &offer, report);
            }
        }
    }

    /// Runs the checks, and holds the app to its project's rules for permissions.
    pub(super) fn check(self, subject: &Subject, levels: &Levels, scope: Scope, arena: &Arena, report: &Diagnostics) {
        check::run(subject, levels, scope, report);
        let denied = self.checks.denied_permissions.iter().map(|name| (name.as_str(), arena.span(name)));
        policy::deny(subject, &denied.collect::<Vec<_>>(), report);

        let lock = &self.checks.permissions_lock;
        if self.variant.profile == Profile::Release
            && arena.exists(lock)
            && let Ok(lock) = InputFile::on_disk(lock, arena).read_text(arena).or_report(report)
        {
            policy::verify_lock(subject, lock, report);
        }
    }
}

impl<'a> LinkedApp<'a> {
    /// The app as the checks see it.
    pub(super) fn subject(&self, arena: &'a Arena) -> Subject<'_, 'a> {
        Subject::new(&self.linked.manifest, &self.linked.table, &self.annotations, arena)
    }
}
