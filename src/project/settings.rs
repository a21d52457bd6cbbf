//! `apkiln.toml`.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;

use super::Profile;
use super::java::JavaSettings;
use crate::check::Levels;
use crate::compile::PseudoLocales;
use crate::diagnostic::{Code, Diagnostic, list, nearest};
use crate::model::ApiLevel;
use crate::plan::PngEffort;
use crate::source::Source;

/// A path from the project's folder, with its place in the file.
pub(crate) type PathSetting = Spanned<PathBuf>;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Settings {
    pub(crate) app: App,
    pub(crate) placeholders: BTreeMap<String, String>,
    pub(crate) package: Package,
    pub(crate) java: Option<JavaSettings>,
    signing: Option<Signing>,
    pub(crate) checks: Levels,
    pub(crate) permissions: Permissions,
    profile: Profiles,
}

/// `[app]`. A list that is absent takes the folders of the project's layout.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct App {
    pub(crate) id: Option<String>,
    pub(crate) namespace: Option<String>,
    pub(crate) version_code: Option<u32>,
    pub(crate) version_name: Option<String>,
    pub(crate) min_sdk: Option<SdkVersion>,
    pub(crate) target_sdk: Option<SdkVersion>,
    pub(crate) max_sdk: Option<SdkVersion>,
    pub(crate) manifest: Option<PathSetting>,
    pub(crate) manifest_overlays: Option<Vec<PathSetting>>,
    pub(crate) res: Option<Vec<PathSetting>>,
    pub(crate) assets: Option<Vec<PathSetting>>,
    pub(crate) native_libraries: Option<Vec<PathSetting>>,
    pub(crate) libraries: Vec<PathSetting>,
    pub(crate) android_jar: Option<PathSetting>,
    pub(crate) stable_ids: Option<PathSetting>,
}

/// `[package]`: what goes into the APK.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Package {
    pub(crate) no_compress: Vec<String>,
    pub(crate) split_abis: bool,
    pub(crate) locales: Vec<Spanned<String>>,
    pub(crate) densities: Vec<Spanned<String>>,
}

/// `[permissions]`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Permissions {
    pub(crate) deny: Vec<Spanned<String>>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Profiles {
    debug: ProfileSettings,
    release: ProfileSettings,
}

/// `[profile.debug]` and `[profile.release]`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct ProfileSettings {
    png: Option<PngEffort>,
    pseudo_locales: bool,
    signing: Option<Signing>,
}

/// `[signing]`, which is for release builds, or a profile's own.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[cfg_attr(not(feature = "sign"), expect(dead_code))]
pub(crate) struct Signing {
    pub(crate) store: PathBuf,
    pub(crate) alias: Option<String>,
    pub(crate) store_password: Option<PasswordSetting>,
    pub(crate) key_password: Option<PasswordSetting>,
}

/// Where a password is. The project file is shared, so it never holds one itself.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
#[cfg_attr(not(feature = "sign"), expect(dead_code))]
pub(crate) enum PasswordSetting {
    Env(String),
    File(PathBuf),
    Stdin,
}

impl TryFrom<String> for PasswordSetting {
    type Error = &'static str;

    fn try_from(source: String) -> Result<Self, &'static str> {
        match source.split_once(':') {
            Some(("env", name)) => Ok(Self::Env(name.into())),
            Some(("file", path)) => Ok(Self::File(path.into())),
            None if source == "stdin" => Ok(Self::Stdin),
            _ => {
                Err("say where the password is, with `env:NAME`, `file:PATH` or `stdin`, and keep it out of this file")
            }
        }
    }
}

/// An API level, or the code name of a preview.
#[derive(Clone, Debug)]
pub(crate) struct SdkVersion(pub(crate) String);

impl Settings {
    pub(super) fn parse(source: &Source) -> Result<Self, Diagnostic> {
        toml::from_str(source.text()).map_err(|error| explain(&error, source))
    }

    #[cfg(feature = "sign")]
    pub(crate) fn signing(&self, profile: Profile) -> Option<&Signing> {
        match profile {
            Profile::Debug => self.profile.debug.signing.as_ref(),
            Profile::Release => self.profile.release.signing.as_ref().or(self.signing.as_ref()),
        }
    }

    pub(crate) fn pseudo_locales(&self, profile: Profile) -> Option<PseudoLocales> {
        let settings = if profile == Profile::Debug { &self.profile.debug } else { &self.profile.release };
        settings.pseudo_locales.then_some(PseudoLocales::ALL)
    }

    /// Leaves images as they are, for a command that will package none.
    pub(crate) fn skip_png_work(&mut self) {
        (self.profile.debug.png, self.profile.release.png) = (Some(PngEffort::Off), Some(PngEffort::Off));
    }

    pub(crate) fn png_effort(&self, profile: Profile) -> PngEffort {
        match profile {
            Profile::Debug => self.profile.debug.png.unwrap_or(PngEffort::Off),
            Profile::Release => self.profile.release.png.unwrap_or(PngEffort::Fast),
        }
    }
}

/// serde gives the keys that it knows only in its message: ``unknown field `a`, expected one of `b`, `c` ``.
pub(crate) fn explain(error: &toml::de::Error, source: &Source) -> Diagnostic {
    let place = error.span().map_or(source.whole(), |range| source.span(range));
    let message = error.message();
    // A line that may hold a password is named by its number, and nothing of it is shown.
    let before = error.span().and_then(|range| source.text().get(..range.start)).unwrap_or_default();
    let line = before.matches('\n').count();
    if source.text().lines().nth(line).is_some_and(may_hold_password) {
        let is_safe =
            message.starts_with("unknown field") || !message.contains(['`', '"']) || message.contains("env:NAME");
        let message = if is_safe { message.replace("field", "key") } else { "this setting is not valid".to_owned() };
        return Diagnostic::error(Code::BadSetting, message).at(source.line(line as u32 + 1));
    }
    let what = match message.split_once(" `") {
        Some(("unknown field", _)) => "key",
        Some(("unknown variant", _)) => "value",
        _ => {
            let plain = [("u32", "a whole number"), ("a sequence", "a list"), ("path string", "a path in quotes")];
            let message = plain.iter().fold(message.to_owned(), |message, (rust, words)| message.replace(rust, words));
            let written = source.text().lines().nth(line).unwrap_or_default();
            let error = Diagnostic::error(Code::BadSetting, &message).at(place);
            return match written.find(['\u{a0}', '“', '”']) {
                _ if written.contains('\\') && message.contains("escape") => {
                    error.help("write a path with `/`, or put it in single quotes")
                }
                Some(_) => error.help("this line has a no-break space or a curly quote: retype it"),
                None => error,
            };
        }
    };
    let mut quoted = message.split('`').skip(1).step_by(2);
    let (written, known) = (quoted.next().unwrap_or_default(), quoted.collect::<Vec<_>>());
    let is_unknown = |error: toml::de::Error| error.message().starts_with("unknown field");
    if known.contains(&"app") && !toml::from_str::<App>(&format!("{written:?} = 0")).is_err_and(is_unknown) {
        return Diagnostic::error(Code::BadSetting, format!("`{written}` is outside its table"))
            .label(place.narrow(written), "write `[app]` on a line above this");
    }
    let loosely = |word: &str| word.to_ascii_lowercase().replace(['-', '_'], "");
    let respelled =
        known.iter().copied().find(|key| [loosely(key), loosely(key) + "version"].contains(&loosely(written)));
    Diagnostic::error(Code::BadSetting, format!("unknown {what} `{written}`"))
        .suggest(place.narrow(written), respelled.or_else(|| nearest(written, known.iter().copied())))
        .note(format!("the {what}s here are {}", list(known.iter().map(|key| format!("`{key}`")), "and")))
}

/// The word counts only in a key, so that an app called `compass` gets its errors in full.
fn may_hold_password(line: &str) -> bool {
    line.rsplit_once('=').map_or(line, |(keys, _)| keys).to_ascii_lowercase().contains("pass")
}

impl<'de> Deserialize<'de> for SdkVersion {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;
        impl serde::de::Visitor<'_> for Visitor {
            type Value = SdkVersion;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an API level such as 36, or a preview's code name")
            }

            fn visit_i64<E: serde::de::Error>(self, level: i64) -> Result<SdkVersion, E> {
                self.visit_str(&level.to_string())
            }

            fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<SdkVersion, E> {
                match ApiLevel::parse(text) {
                    Some(ApiLevel(1..)) => Ok(SdkVersion(text.to_owned())),
                    _ => Err(E::invalid_value(serde::de::Unexpected::Other(text), &self)),
                }
            }
        }
        deserializer.deserialize_any(Visitor)
    }
}
