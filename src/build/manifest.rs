//! Hands a plan's manifests and settings to the merger.

use super::Linking;
use crate::codegen;
use crate::compile::LocaleConfig;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Location, OrReport, Reported, Severity};
use crate::format::xml;
use crate::inputs::{Part, UNWRITTEN};
use crate::manifest::{self, Merged};
use crate::model::ApiLevel;
use crate::model::xml::{Attribute, Element, SdkRange, ns};
use crate::plan::{Module, SdkVersion, Setting};
use crate::source::{Arena, InputFile};

/// From here on Android loads native libraries straight from the APK.
const LOADS_FROM_APK: ApiLevel = ApiLevel(23);

impl<'a> Linking<'_, 'a> {
    /// Merges the manifests of the app and its libraries.
    pub(crate) fn manifest(self, arena: &'a Arena, report: &Diagnostics) -> Result<Merged<'a>, Reported> {
        let parse = |file: InputFile<'a>| parse(file, arena, report);
        // Every file is read before any failure counts, so that one run reports all.
        let main = parse(self.parts.app.manifest.unwrap_or(UNWRITTEN));
        let overlays: Vec<_> = self.parts.app.manifest_overlays.iter().copied().map(parse).collect();
        let libraries: Vec<_> =
            self.parts.with_manifests().map(|(part, file)| self.library(part, file, arena, report)).collect();
        let mut inputs = manifest::Inputs {
            main: main?,
            overlays: overlays.into_iter().collect::<Result<_, _>>()?,
            libraries: libraries.into_iter().collect::<Result<_, _>>()?,
            placeholders: placeholders(self.application, arena),
            settings: self.manifest_settings(arena),
            navigation: &|name| self.navigation_graph(name).map(parse).transpose(),
        };
        if let Some(native) = &self.app.native {
            inputs.add_native_app(native, self.application.code.is_some(), arena, report);
        }
        let mut merged = manifest::merge(inputs, arena, report)?;
        if self.app.loads_code {
            load_code(&mut merged.manifest);
        }
        if self.has_native_libraries {
            load_libraries_in_place(&mut merged.manifest);
        }
        Ok(merged)
    }

    fn library(
        self,
        part: &Part<'a>,
        main: InputFile<'a>,
        arena: &'a Arena,
        report: &Diagnostics,
    ) -> Result<manifest::Library<'a>, Reported> {
        let main = parse(main, arena, report);
        let Some(module) = self.module_of(part) else { return main.map(Into::into) };
        let overlays: Vec<_> = part.manifest_overlays.iter().map(|file| parse(*file, arena, report)).collect();
        let level = |setting: &Option<Setting<SdkVersion>>| setting.as_ref().map(|level| arena.str(&level.value.0));
        Ok(manifest::Library {
            main: main?,
            overlays: overlays.into_iter().collect::<Result<_, _>>()?,
            namespace: module.namespace.as_ref().map(|namespace| arena.str(namespace)),
            placeholders: placeholders(module, arena),
            min_sdk: level(&module.min_sdk),
            // Left out, it would be the minimum, and an old one brings permissions with it.
            target_sdk: level(&module.target_sdk).or(level(&self.application.target_sdk)),
        })
    }

    fn manifest_settings(self, arena: &'a Arena) -> manifest::Settings<'a> {
        let Self { app, application, .. } = self;
        let text = |setting: &Option<Setting<String>>| setting.as_ref().map(|text| arena.str(text));
        let level = |setting: &Option<Setting<SdkVersion>>| setting.as_ref().map(|level| arena.str(&level.value.0));
        let levels = [&application.min_sdk, &application.target_sdk, &application.max_sdk].into_iter().flatten();
        let names = [&app.id, &application.namespace, &app.version_name].into_iter().flatten();
        let mut places = names
            .map(Location::from)
            .chain(levels.map(Location::from))
            .chain(app.version_code.iter().map(Location::from));
        let file = places.find(|place| !place.file().is_empty());
        manifest::Settings {
            id: text(&app.id),
            namespace: text(&application.namespace),
            version_code: app.version_code.as_ref().map(|code| code.value),
            version_name: text(&app.version_name),
            min_sdk: level(&application.min_sdk),
            target_sdk: level(&application.target_sdk),
            max_sdk: level(&application.max_sdk),
            debuggable: app.debuggable.value,
            profileable: app.profileable.value,
            extract_native_libs: self.extract_native_libraries,
            default_application: text(&app.default_application),
            locale_config: self.options.locale_config.then_some(LocaleConfig::REFERENCE),
            is_checked: true,
            origin: file.map(|place| arena.source(place.file(), "").whole()).unwrap_or_default(),
        }
    }

    fn navigation_graph(self, name: &str) -> Option<InputFile<'a>> {
        let folders = self.parts.res().rev().flatten().filter(|folder| folder.name == "navigation");
        let mut graphs = folders.flat_map(|folder| &folder.files);
        graphs.find(|(file_name, _)| file_name.strip_suffix(".xml") == Some(name)).map(|(_, file)| *file)
    }

    /// Each of the app's and the libraries' packages becomes a path below `generated/`, and a line of Java.
    pub(super) fn require_java_packages(
        self,
        merged: &Merged,
        arena: &'a Arena,
        report: &Diagnostics,
    ) -> Result<(), Reported> {
        let manifests = self
            .parts
            .with_manifests()
            .map(|(part, file)| (self.module_of(part).and_then(|module| module.namespace.as_ref()), file));
        let own = (self.application.namespace.as_ref(), self.parts.app.manifest.unwrap_or(UNWRITTEN));
        let mut result = Ok(());
        for (package, (setting, file)) in
            merged.library_packages.iter().copied().zip(manifests).chain([(merged.namespace, own)])
        {
            let Some(fault) = self.package_fault(package) else { continue };
            let written =
                || Some(parse(file, arena, &Diagnostics::default()).ok()?.plain("package")?.value_span().into());
            let given = || {
                self.app
                    .id
                    .iter()
                    .chain(self.app.native.iter().flat_map(|native| &native.package))
                    .map(Location::from)
                    .next()
            };
            let place = setting.map(Location::from).or_else(written).or_else(given);
            let fault = fault.at(place.unwrap_or_else(|| Location::from(&file)));
            match fault.severity() {
                Severity::Error => result = Err(report.fail(fault)),
                Severity::Warning => report.push(fault),
            }
        }
        result
    }

    fn package_fault(self, package: &str) -> Option<Diagnostic> {
        if !codegen::is_dotted_name(package) {
            let message = format!("`{}` cannot be the package of an `R` class", package.escape_debug());
            let advice = "each part between dots starts with a letter, and has only letters, digits and `_`";
            return Some(Diagnostic::error(Code::BadPackage, message).help(advice));
        }
        let keyword = package.split('.').find(|part| codegen::is_java_keyword(part))?;
        // An app without Java does not need its `R.java`.
        let severity = if self.application.code.is_some() { Severity::Error } else { Severity::Warning };
        let message = format!("`{keyword}` is a keyword of Java, so no class in `{package}` can be compiled");
        let advice = "give the code another `namespace`; the application id may keep the word";
        Some(Diagnostic::new(severity, Code::BadPackage, message).help(advice))
    }
}

fn placeholders<'a>(module: &Module, arena: &'a Arena) -> Vec<(&'a str, &'a str)> {
    module.placeholders.iter().map(|(name, value)| (arena.str(name), arena.str(value))).collect()
}

fn parse<'a>(file: InputFile<'a>, arena: &'a Arena, report: &Diagnostics) -> Result<Element<'a>, Reported> {
    xml::parse(file.read_text(arena).or_report(report)?, arena, report)
}

fn load_code(manifest: &mut Element) {
    for application in manifest.elements_mut().filter(|it| it.is("application") && it.android("hasCode").is_some()) {
        application.set(Attribute::new(ns::ANDROID, "hasCode", "true"));
    }
}

/// Spares the device a second copy of each native library, unless something has decided otherwise.
fn load_libraries_in_place(manifest: &mut Element) {
    let can_load = SdkRange::of(manifest).min >= LOADS_FROM_APK;
    let application = manifest.elements_mut().find(|element| element.is("application"));
    if let Some(application) = application.filter(|it| can_load && it.android("extractNativeLibs").is_none()) {
        application.set(Attribute::new(ns::ANDROID, "extractNativeLibs", "false"));
    }
}
