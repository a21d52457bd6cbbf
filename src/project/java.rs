//! `[java]` in `apkiln.toml`.

use std::path::PathBuf;

use serde::Deserialize;

use super::Project;
use super::settings::PathSetting;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct JavaSettings {
    pub(crate) sources: Vec<PathSetting>,
    /// Plain JARs whose classes go into the app.
    pub(crate) jars: Vec<PathSetting>,
    /// JARs that the sources are compiled against, and that stay out of the app.
    pub(crate) compile_only: Vec<PathSetting>,
    /// The version of the language.
    pub(crate) release: Option<u8>,
    /// The JDK's folder.
    pub(crate) home: Option<PathSetting>,
    pub(crate) d8: Option<PathSetting>,
    /// The platform's classes.
    pub(crate) android_jar: Option<PathSetting>,
}

impl JavaSettings {
    pub(super) fn folders(&self) -> impl Iterator<Item = &PathSetting> {
        self.sources.iter().chain(&self.home)
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &PathSetting> {
        self.jars.iter().chain(&self.compile_only).chain(&self.d8).chain(&self.android_jar)
    }
}

impl Project {
    /// The folders of Java sources, and the JARs.
    pub(super) fn java_inputs(&self) -> Vec<PathBuf> {
        let all = self.settings.java.iter().flat_map(|java| [&java.sources, &java.jars, &java.compile_only]);
        all.flatten().map(|path| self.path(path.get_ref())).collect()
    }
}
