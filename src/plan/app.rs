//! What the project says about the app as a whole, over what its manifests say.

use serde::Serialize;

use super::Setting;

#[derive(Clone, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct App {
    /// With any suffix.
    pub(crate) id: Option<Setting<String>>,
    pub(crate) version_code: Option<Setting<u32>>,
    pub(crate) version_name: Option<Setting<String>>,
    pub(crate) debuggable: Setting<bool>,
    /// Whether a profiler on the shell may look at an app that is not debuggable.
    pub(crate) profileable: Setting<bool>,
    /// The class of `<application>`, if no manifest names one.
    pub(crate) default_application: Option<Setting<String>>,
    /// Android is to load the app's code, even if a manifest says that there is none.
    pub(crate) loads_code: bool,
    /// The Rust library that is the app, if one is.
    pub(crate) native: Option<NativeApp>,
}

/// An API level, or the code name of a preview.
#[derive(Clone, Debug, Hash, Serialize)]
pub(crate) struct SdkVersion(pub(crate) String);

/// An app whose activity is a native library. It needs no written manifest.
#[derive(Clone, Debug, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct NativeApp {
    /// The name of the Cargo target.
    pub(crate) name: String,
    pub(crate) is_example: bool,
    pub(crate) version: Setting<String>,
    /// The application id, if no manifest has one.
    pub(crate) package: Option<Setting<String>>,
    /// What the settings say of the manifest.
    pub(crate) manifest: Setting<DeclaredElement>,
}

/// An element of the manifest that settings stand for.
#[derive(Clone, Debug, Hash, Serialize)]
pub(crate) struct DeclaredElement {
    pub(crate) name: &'static str,
    /// The names and values of its `android:` attributes.
    pub(crate) attributes: Vec<Setting<(String, String)>>,
    pub(crate) children: Vec<Setting<DeclaredElement>>,
}

impl NativeApp {
    /// What `System.loadLibrary` calls it.
    pub(crate) fn library_name(&self) -> String {
        self.name.replace('-', "_")
    }
}
