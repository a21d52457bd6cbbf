//! Compiles the resources of the app, its modules and its libraries, each by the rules of its own settings.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;

use super::Linking;
use crate::codegen::Declared;
use crate::compile::{Compiler, LocaleConfig, ResourceFolder, Treatment};
use crate::diagnostic::{Code, Diagnostic, Location, OrReport, Reported};
use crate::inputs::Part;
use crate::link::{self, Filter};
use crate::model::{ApiLevel, Layer};
use crate::plan::{Module, ModuleName, SdkVersion, Setting};

/// All the compiled resources.
#[derive(Default)]
pub(super) struct Layers<'a> {
    /// From the lowest priority up.
    pub(super) all: Vec<Layer<'a>>,
    /// Those of the app's own `res` directories.
    pub(super) own: Range<usize>,
    /// What each module defines itself, where its code needs to know.
    pub(super) declared: BTreeMap<ModuleName, Declared>,
}

impl<'p, 'a> Linking<'p, 'a> {
    /// `None` for a library that is a file.
    pub(super) fn module_of(self, part: &Part) -> Option<&'p Module> {
        let name = part.module.as_ref()?;
        [self.application].into_iter().chain(self.modules).find(|module| module.name == *name)
    }

    /// `progress` is called for each file.
    pub(super) fn layers(self, compiler: &Compiler<'a, '_>, progress: &(dyn Fn() + Sync)) -> Layers<'a> {
        let compile = |part: &Part<'a>| {
            let directories = part.res.par_iter().with_max_len(1);
            let mut layers: Vec<_> = directories.map(|res| self.layer(part, res, compiler, progress)).collect();
            let module = self.module_of(part);
            let values = module.map(|module| &module.res_values).filter(|values| !values.is_empty());
            layers.extend(values.map(|values| compiler.res_values(values)));
            if self.options.locale_config.value && module.is_some_and(|module| module.name == self.application.name) {
                layers.push(self.locale_config(compiler).unwrap_or_default());
            }
            let declared = module.and_then(|module| declared_by(module, &layers));
            (layers, declared)
        };
        let parts: Vec<_> = self.parts.rising().collect();
        let compiled: Vec<_> = parts.par_iter().with_max_len(1).map(|part| compile(part)).collect();

        let mut layers = Layers::default();
        for (part, (compiled, declared)) in parts.into_iter().zip(compiled) {
            // The app comes last, so its range is the one that stays.
            layers.own = layers.all.len()..layers.all.len() + part.res.len();
            layers.all.extend(compiled);
            layers.declared.extend(part.module.clone().zip(declared));
        }
        layers
    }

    /// Compiles one `res` directory of `part`, or some of its files.
    pub(super) fn layer<'c>(
        self,
        part: &Part,
        folders: &[ResourceFolder<'c>],
        compiler: &Compiler<'c, '_>,
        progress: &(dyn Fn() + Sync),
    ) -> Layer<'c> {
        if !self.options.as_gradle {
            return compiler.layer(folders, progress);
        }
        let module = self.module_of(part);
        let densities = module.map(|module| link::densities(&module.vector_densities, compiler.report));
        let named = module.into_iter().chain([self.application]).flat_map(|module| &module.placeholders);
        let id = self.app.id.iter().map(|id| ("applicationId", id.as_str()));
        let treatment = Treatment {
            min_sdk: level(&module.unwrap_or(self.application).min_sdk).unwrap_or(ApiLevel(1)),
            vector_densities: densities.and_then(Result::ok).unwrap_or_default(),
            placeholders: named.map(|(name, value)| (name.as_str(), value.as_str())).chain(id).collect(),
        };
        compiler.layer_as_gradle(folders, &treatment, progress)
    }

    /// The list of the languages that the project's own modules have.
    fn locale_config(self, compiler: &Compiler<'a, '_>) -> Result<Layer<'a>, Reported> {
        let Compiler { arena, report, .. } = *compiler;
        let missing = || {
            let file = LocaleConfig::PROPERTIES;
            Diagnostic::error(Code::BadSetting, format!("the list of languages needs `res/{file}`"))
                .at(Location::from(&self.options.locale_config))
                .help("name the language of `values/` in it: `unqualifiedResLocale=en-US`")
        };
        let properties = self.parts.app.locale_properties.ok_or_else(missing).and_then(|file| file.read_text(arena));
        let mut locales = properties.and_then(LocaleConfig::new).or_report(report)?;
        // Linking reports a filter that is wrong.
        let filter = Filter::of(self.options, &Default::default()).unwrap_or_default();
        let modules = self.parts.rising().rev().filter(|part| part.module.is_some());
        for res in modules.flat_map(|part| &part.res) {
            locales.add_folders(res, |config| filter.admits(config));
        }
        if self.options.pseudo_locales.value {
            locales.add_pseudo_locales();
        }
        let platform = level(&self.application.compile_sdk).unwrap_or(ApiLevel::PREVIEW);
        Ok(compiler.locale_config(&locales, platform, self.options.hides_default_locale))
    }
}

pub(super) fn level(setting: &Option<Setting<SdkVersion>>) -> Option<ApiLevel> {
    ApiLevel::parse(&setting.as_ref()?.value.0)
}

/// `None` if its code sees all the app's resources alike, and has no bindings.
fn declared_by(module: &Module, layers: &[Layer]) -> Option<Declared> {
    let code = module.code.as_ref()?;
    let is_needed = !module.sees_all_resources() || code.view_binding.value;
    is_needed.then(|| Declared::of(layers, code.view_binding.value))
}
