//! How the resources of the whole app are compiled and linked.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::Setting;

#[derive(Clone, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct ResourceOptions {
    /// The platform to link against, if it is not the embedded one.
    pub(crate) android_jar: Option<Setting<PathBuf>>,
    /// The list that holds each resource to its id.
    pub(crate) stable_ids: Option<Setting<PathBuf>>,
    pub(crate) png: Setting<PngEffort>,
    pub(crate) pseudo_locales: Setting<bool>,
    /// If there are any, other languages are left out. Each is spelled as in a folder's name.
    pub(crate) locales: Vec<Setting<String>>,
    /// If there are any, only the best alternative for each is kept.
    pub(crate) densities: Vec<Setting<String>>,
    /// Whether the list of the app's languages, for Android's settings, is made from its folders.
    pub(crate) locale_config: Setting<bool>,
    /// Android 15 and later get a copy of that list which names no default language, as from version 9 of the plugin.
    pub(crate) hides_default_locale: bool,
    /// Whether files are first changed as Android's Gradle plugin changes them, before aapt2's rules apply.
    pub(crate) as_gradle: bool,
    /// Whether resources that nothing reaches are left out.
    pub(crate) shrink: Setting<bool>,
}

/// How much time to spend on making PNGs smaller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum PngEffort {
    /// Leave plain PNGs as they are, undecoded.
    #[default]
    Off,
    /// Recompress the images where that is likely to pay.
    Fast,
    /// Search for the smallest encoding of every image.
    Smallest,
}
