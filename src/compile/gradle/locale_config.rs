//! `generateLocaleConfig`: the list of an app's languages that Android's settings offer.

use foldhash::HashSet;

use crate::compile::{Compiler, ResourceFolder};
use crate::diagnostic::{Code, Diagnostic};
use crate::model::config::{Axis, Locale};
use crate::model::xml::ns;
use crate::model::{ApiLevel, Config, Layer};
use crate::source::{Blob, InputFile, Source};

/// The first version with `android:defaultLocale`.
const NAMES_DEFAULT: ApiLevel = ApiLevel(35);

/// The languages so far, in the plugin's order. The first is that of `values/`.
pub(crate) struct LocaleConfig(Vec<Locale>);

impl LocaleConfig {
    /// What the manifest calls the list.
    pub(crate) const REFERENCE: &str = "@xml/_generated_res_locale_config";
    /// The file in `res/` that says which language `values/` is in.
    pub(crate) const PROPERTIES: &str = "resources.properties";

    pub(crate) fn new(properties: &Source) -> Result<Self, Diagnostic> {
        const KEY: &str = "unqualifiedResLocale";
        let value_in = |line| Some(str::trim(line).strip_prefix(KEY)?.trim_start().strip_prefix(['=', ':'])?.trim());
        let error = |message: &str| {
            Diagnostic::error(Code::BadSetting, message).help(format!("name the language of `values/`: `{KEY}=en-US`"))
        };
        let tag = properties.text().lines().rev().find_map(value_in);
        let tag = tag.ok_or_else(|| error("the list of languages needs a default").at(properties.whole()))?;
        // A folder's spelling, as in `en-rUS`, is common here.
        let as_folder =
            || Config::parse(tag).ok().filter(|config| config.has(Axis::Locale)).map(|config| config.locale);
        let locale = Locale::from_subtags(tag.split(['-', '_'])).or_else(as_folder);
        let unknown = || error(&format!("`{tag}` is not a language tag")).at(properties.whole().narrow(tag));
        Ok(Self(vec![locale.ok_or_else(unknown)?]))
    }

    /// Adds the languages that one `res` directory has values for, of those that the app keeps.
    pub(crate) fn add_folders(&mut self, folders: &[ResourceFolder], is_kept: impl Fn(&Config) -> bool) {
        let filled = folders.iter().filter(|folder| !folder.files.is_empty());
        let configs = filled.filter_map(|folder| Config::parse(folder.name.strip_prefix("values-")?).ok());
        self.0.extend(configs.filter(|config| config.has(Axis::Locale) && is_kept(config)).map(|config| config.locale));
    }

    pub(crate) fn add_pseudo_locales(&mut self) {
        self.0.extend([["en", "XA"], ["ar", "XB"]].into_iter().filter_map(Locale::from_subtags));
    }

    fn text(&self, names_default: bool) -> String {
        let tag = |locale: &Locale| locale.subtags().join("-");
        let default = self.0.first().filter(|_| names_default);
        let default = default.map(|locale| format!(" android:defaultLocale=\"{}\"", tag(locale))).unwrap_or_default();
        let mut seen = HashSet::default();
        let distinct = self.0.iter().filter(|locale| seen.insert(*locale));
        let locales: String =
            distinct.map(|locale| format!("    <locale android:name=\"{}\"/>\n", tag(locale))).collect();
        format!("<locale-config xmlns:android=\"{}\"{default}>\n{locales}</locale-config>", ns::ANDROID)
    }
}

impl<'a> Compiler<'a, '_> {
    /// The layer that defines [`LocaleConfig::REFERENCE`], for an app that is compiled against `platform`.
    pub(crate) fn locale_config(&self, locales: &LocaleConfig, platform: ApiLevel, hides_default: bool) -> Layer<'a> {
        let name = "_generated_res_locale_config.xml";
        let folder = |path, names_default| {
            let file = InputFile { name, blob: Blob::Memory(self.arena.str(&locales.text(names_default)).as_bytes()) };
            ResourceFolder { name: path, path, files: vec![(name, file)] }
        };
        let names_default = platform >= NAMES_DEFAULT;
        let mut folders = vec![folder("xml", names_default)];
        folders.extend((names_default && hides_default).then(|| folder("xml-v35", false)));
        self.layer(&folders, &|| {})
    }
}
