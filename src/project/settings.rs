//! `apkiln.toml`.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;

use super::code::{Java, Kotlin};
use super::dependencies::Dependencies;
use super::repositories::Repositories;
use crate::check::Check;
use crate::diagnostic::{Code, Diagnostic, list, nearest};
use crate::model::ApiLevel;
use crate::plan::{self, Level, PasswordSource, PngEffort, Profile};
use crate::source::Source;

/// A path from the project's folder, with its place in the file.
pub(super) type PathSetting = Spanned<PathBuf>;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Settings {
    pub(super) app: App,
    pub(super) placeholders: BTreeMap<String, Spanned<String>>,
    pub(super) package: Package,
    pub(super) java: Option<Java>,
    pub(super) kotlin: Option<Kotlin>,
    pub(super) dependencies: Dependencies,
    pub(super) repositories: Repositories,
    signing: Option<Signing>,
    pub(super) checks: BTreeMap<Check, Spanned<Level>>,
    pub(super) permissions: Permissions,
    profile: Profiles,
    pub(super) gradle: Option<crate::gradle::Adjustments>,
}

/// `[app]`. A list that is absent takes the folders of the project's layout.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct App {
    pub(super) id: Option<Spanned<String>>,
    pub(super) namespace: Option<Spanned<String>>,
    pub(super) version_code: Option<Spanned<u32>>,
    pub(super) version_name: Option<Spanned<String>>,
    pub(super) min_sdk: Option<Spanned<SdkVersion>>,
    pub(super) target_sdk: Option<Spanned<SdkVersion>>,
    pub(super) max_sdk: Option<Spanned<SdkVersion>>,
    pub(super) manifest: Option<PathSetting>,
    pub(super) manifest_overlays: Option<Vec<PathSetting>>,
    pub(super) res: Option<Vec<PathSetting>>,
    pub(super) assets: Option<Vec<PathSetting>>,
    pub(super) native_libraries: Option<Vec<PathSetting>>,
    pub(super) java_resources: Option<Vec<PathSetting>>,
    pub(super) libraries: Vec<PathSetting>,
    pub(super) android_jar: Option<PathSetting>,
    pub(super) stable_ids: Option<PathSetting>,
}

/// `[package]`: what goes into the APK.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Package {
    pub(super) no_compress: Vec<Spanned<String>>,
    pub(super) split_abis: Option<Spanned<bool>>,
    pub(super) locales: Vec<Spanned<String>>,
    pub(super) densities: Vec<Spanned<String>>,
    pub(super) exclude: Vec<Spanned<String>>,
    pub(super) pick_first: Vec<Spanned<String>>,
    pub(super) merge: Vec<Spanned<String>>,
}

/// `[permissions]`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Permissions {
    pub(super) deny: Vec<Spanned<String>>,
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
pub(super) struct ProfileSettings {
    pub(super) png: Option<Spanned<PngEffort>>,
    pub(super) pseudo_locales: Option<Spanned<bool>>,
    pub(super) minify: Option<Spanned<bool>>,
    pub(super) keep_rules: Vec<PathSetting>,
    pub(super) shrink_resources: Option<Spanned<bool>>,
    signing: Option<Signing>,
}

/// `[signing]`, which is for release builds, or a profile's own.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Signing {
    pub(super) store: PathSetting,
    pub(super) alias: Option<String>,
    pub(super) store_password: Option<Password>,
    pub(super) key_password: Option<Password>,
}

/// Where a password is. The project file is shared, so it never holds one itself.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Password(pub(super) PasswordSource);

impl TryFrom<String> for Password {
    type Error = &'static str;

    fn try_from(source: String) -> Result<Self, &'static str> {
        match source.split_once(':') {
            Some(("env", name)) => Ok(Self(PasswordSource::Env(name.into()))),
            Some(("file", path)) => Ok(Self(PasswordSource::File(path.into()))),
            None if source == "stdin" => Ok(Self(PasswordSource::Stdin)),
            _ => {
                Err("say where the password is, with `env:NAME`, `file:PATH` or `stdin`, and keep it out of this file")
            }
        }
    }
}

/// An API level, or the code name of a preview.
#[derive(Clone, Debug)]
pub(super) struct SdkVersion(pub(super) plan::SdkVersion);

impl Settings {
    pub(super) fn parse(source: &Source) -> Result<Self, Diagnostic> {
        toml::from_str(source.text()).map_err(|error| explain(&error, source))
    }

    pub(super) fn signing(&self, profile: Profile) -> Option<&Signing> {
        match profile {
            Profile::Debug => self.profile.debug.signing.as_ref(),
            Profile::Release => self.profile.release.signing.as_ref().or(self.signing.as_ref()),
        }
    }

    pub(super) fn profile(&self, profile: Profile) -> &ProfileSettings {
        if profile == Profile::Debug { &self.profile.debug } else { &self.profile.release }
    }
}

/// serde gives the keys that it knows only in its message: ``unknown field `a`, expected one of `b`, `c` ``.
pub(super) fn explain(error: &toml::de::Error, source: &Source) -> Diagnostic {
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
    let keys = line.rsplit_once('=').map_or(line, |(keys, _)| keys).to_ascii_lowercase();
    let has_login = line.split_once("://").is_some_and(|(_, address)| address.contains('@'));
    keys.contains("pass") || keys.contains("token") || has_login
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
                    Some(ApiLevel(1..)) => Ok(SdkVersion(plan::SdkVersion(text.to_owned()))),
                    _ => Err(E::invalid_value(serde::de::Unexpected::Other(text), &self)),
                }
            }
        }
        deserializer.deserialize_any(Visitor)
    }
}
