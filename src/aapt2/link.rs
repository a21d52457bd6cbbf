//! `link`: `.flat` files and a manifest to an APK, and the code that goes with it.

use std::path::{Path, PathBuf};

use super::apk::{self, Apk, Packaging};
use super::generated::{Generated, Names};
use super::inputs::{self, Unit};
use super::{ManifestEdits, Split, Trace, feature_flags, splits, static_library, validate};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::format::{id_list, xml};
use crate::framework::Framework;
use crate::link::{self, Linked, Stage};
use crate::model::xml::{Element, SdkRange};
use crate::model::{Config, FeatureFlags, Layer, PackageId, Table};
use crate::package::Format;
use crate::source::{Arena, InputFile};

pub(crate) struct Link<'a> {
    pub(crate) manifest: &'a Path,
    pub(crate) edits: ManifestEdits<'a>,
    /// Elements that Android does not know are warnings and not errors.
    pub(crate) tolerates_unknown_elements: bool,
    /// The platform, and any other APKs that may be referred to.
    pub(crate) includes: &'a [PathBuf],
    /// Each is a `.flat` file, an archive of them, or a static library.
    pub(crate) inputs: &'a [PathBuf],
    /// The same, but each `.flat` file or library overrides all before it.
    pub(crate) overlays: &'a [PathBuf],
    /// An earlier folder overrides a later one.
    pub(crate) assets: &'a [PathBuf],
    pub(crate) stable_ids: Option<&'a Path>,
    /// A static library's resources stay apart from the app's, and are referred to by its package.
    pub(crate) libraries_keep_packages: bool,
    pub(crate) strict_visibility: bool,
    pub(crate) feature_flags: FeatureFlags<'a>,
    pub(crate) options: link::Options<'a>,
    pub(crate) generated: Generated<'a>,
    pub(crate) output: &'a Path,
    pub(crate) splits: &'a [Split],
    pub(crate) packaging: Packaging<'a>,
}

impl<'a> Link<'a> {
    /// Gives what it linked, which a process that is about to end need not take the time to free.
    pub(crate) fn run(
        &self,
        arena: &'a Arena,
        trace: &Trace,
        report: &Diagnostics,
    ) -> Result<impl Sized + use<'a>, Reported> {
        let step = trace.step("read");
        let (included, (inputs, overlays)) = rayon::join(
            || self.included(arena).or_report(report),
            || (inputs::read(self.inputs, arena, report), inputs::read(self.overlays, arena, report)),
        );
        let (framework, included) = included?;
        let (inputs, overlays) = (inputs?, overlays?);
        let (manifest, namespace) = self.manifest(arena, report)?;
        let mut options = self.options(namespace, included, arena, report)?;
        let read_ids = |path| {
            let text = InputFile::on_disk(path, arena).read_text(arena).or_report(report)?;
            id_list::read(text, |name| name == options.namespace, report)
        };
        let stable_ids = self.stable_ids.map(read_ids).transpose()?.unwrap_or_default();
        options.stable_ids = stable_ids.clone().into_iter().collect();
        drop(step);

        let step = trace.step("link");
        let (layers, libraries) = self.layers(inputs, overlays, &mut options, arena, report);
        let mut linked = link::link(layers, manifest, &framework, &options, arena, report)?;
        self.edits.rename(&mut linked.manifest, arena);
        drop(step);

        let step = trace.step("generate");
        let names = Names { namespace, libraries: &libraries, kept_apart: &options.libraries, stable_ids: &stable_ids };
        let generated = self.generated.files(&linked, &names, report)?;
        drop(step);

        let _step = trace.step("write");
        // Android needs a name of its own for a feature's package, which is otherwise that of the base APK.
        let package = linked.table.package;
        if linked.table.id != PackageId::APP && framework.package_ids().any(|base| base == (package, PackageId::APP)) {
            let split = linked.manifest.plain("split").map_or("feature", |split| split.value);
            linked.table.package = arena.str(&format!("{package}.{split}"));
        }
        let min_sdk = SdkRange::of(&linked.manifest).min;
        let mut apks = self.apks(linked, &options, arena, report)?;
        let (packaged, written) = rayon::join(
            || apks.iter_mut().try_for_each(|apk| self.packaging.write(apk, options.stage, min_sdk, arena)),
            || generated.write(),
        );
        packaged.and(written).or_report(report).map(|()| apks)
    }

    /// The packages to link against, and the static libraries among them, which only another of those may refer to.
    fn included(&self, arena: &'a Arena) -> Result<(Framework<'a>, Vec<Table<'a>>), Diagnostic> {
        let mut linked = Vec::new();
        let mut libraries = Vec::new();
        for file in self.includes.iter().map(|path| InputFile::on_disk(path, arena)) {
            let tables =
                if self.options.stage < Stage::Complete { static_library::included(&file, arena)? } else { None };
            match tables {
                Some(tables) => libraries.extend(tables),
                None => linked.push(file),
            }
        }
        Ok((Framework::load(&linked, arena)?, libraries))
    }

    /// The manifest as the flags make it, and its package.
    fn manifest(&self, arena: &'a Arena, report: &Diagnostics) -> Result<(Element<'a>, &'a str), Reported> {
        let text = InputFile::on_disk(self.manifest, arena).read_text(arena).or_report(report)?;
        let mut manifest = xml::parse(text, arena, report)?;
        let package = validate::manifest(&manifest, self.tolerates_unknown_elements, report)?;
        self.edits.apply(&mut manifest, report);
        feature_flags::settle_manifest(&mut manifest, &self.feature_flags, report);
        Ok((manifest, package))
    }

    fn options(
        &self,
        own_package: &'a str,
        included: Vec<Table<'a>>,
        arena: &'a Arena,
        report: &Diagnostics,
    ) -> Result<link::Options<'a>, Reported> {
        let namespace = self.options.package.unwrap_or(own_package);
        let mut options = link::Options { namespace, included, ..self.options.clone() };
        if namespace == "android" {
            if options.stage < Stage::Complete || options.package_id == PackageId::SHARED {
                let error = Diagnostic::error(Code::BadPackage, "the package `android` cannot be a library's");
                return Err(report.fail(error.at(self.manifest).help("give the library another package")));
            }
            options.package_id = PackageId::ANDROID;
        }
        for table in
            options.included.iter_mut().filter(|table| self.libraries_keep_packages && table.package != namespace)
        {
            static_library::mangle_included(table, arena);
            options.libraries.push(table.package);
        }
        if !self.splits.is_empty() {
            // A split takes its densities from all that there are.
            options.filter.densities.clear();
            options.will_split = true;
        }
        Ok(options)
    }

    /// The layers, and the packages of the static libraries in them.
    fn layers(
        &self,
        mut units: Vec<Unit<'a>>,
        overlays: Vec<Unit<'a>>,
        options: &mut link::Options<'a>,
        arena: &'a Arena,
        report: &Diagnostics,
    ) -> (Vec<Layer<'a>>, Vec<&'a str>) {
        let first_overlay = units.len();
        units.extend(overlays);
        let mut libraries = Vec::new();
        for Unit { batch, package } in &mut units {
            feature_flags::settle_files(batch, &self.feature_flags);
            if options.package_id == PackageId::ANDROID {
                inputs::fix_private_attr_ids(batch);
            }
            if !["", options.namespace].contains(package) {
                libraries.push(*package);
                if self.libraries_keep_packages {
                    static_library::mangle(batch, package, arena);
                    options.libraries.push(package);
                }
            }
        }
        if self.strict_visibility {
            inputs::require_same_visibility(&units, report);
        }
        let mut batches = units.into_iter().map(|unit| unit.batch);
        let base = Layer { batches: batches.by_ref().take(first_overlay).collect() };
        ([base].into_iter().chain(batches.map(|batch| Layer { batches: vec![batch] })).collect(), libraries)
    }

    /// The app's APK, and then its splits.
    fn apks(
        &self,
        mut base: Linked<'a>,
        options: &link::Options,
        arena: &'a Arena,
        report: &Diagnostics,
    ) -> Result<Vec<Apk<'a>>, Reported> {
        feature_flags::remove_disabled(&mut base.table);
        let min_sdk = SdkRange::stated_min(&base.manifest).unwrap_or(options.default_min_sdk);
        let splits = splits::normalize(self.splits, Some(self.output), min_sdk, report)?;
        let mut apks = Vec::new();
        if options.will_split {
            let configs: Vec<&[Config]> = splits.iter().map(|split| &split.configs[..]).collect();
            for (table, split) in
                link::split(&mut base.table, &configs, &self.options.filter.densities).into_iter().zip(&splits)
            {
                let linked = Linked { manifest: split.manifest(&base.manifest, arena), table };
                apks.push(Apk { linked, assets: Vec::new(), output: split.output.clone() });
            }
        }
        let assets = apk::assets(self.assets, arena).or_report(report)?;
        apks.insert(0, Apk { linked: base, assets, output: self.output.to_owned() });
        for Apk { linked, .. } in &mut apks {
            if options.will_split {
                link::version_files(&mut linked.table, min_sdk, options, arena);
            }
            if matches!(self.packaging.format, Format::Proto(_)) {
                feature_flags::drop_conditions(&mut linked.table, report);
            }
            if !self.packaging.keeps_namespaces {
                apk::remove_namespaces(linked);
            }
        }
        Ok(apks)
    }
}
