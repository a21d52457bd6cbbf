//! What goes into the APK, and which key signs it.

use std::fmt;
use std::path::PathBuf;

use serde::{Serialize, Serializer};

use super::Setting;

#[derive(Clone, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Packaging {
    /// The file to write, if it is not the usual one. A name that ends in `.aab` makes an app bundle.
    pub(crate) output: Option<Setting<PathBuf>>,
    /// Files whose paths end in one of these are stored.
    pub(crate) no_compress: Vec<Setting<String>>,
    /// Patterns for the names of assets to leave out, in place of the usual ones of Android's plugin.
    pub(crate) ignored_assets: Vec<Setting<String>>,
    /// Whether there is an APK for each ABI.
    pub(crate) split_abis: Setting<bool>,
    /// If there are any, native libraries for other ABIs are left out.
    pub(crate) abis: Vec<Setting<String>>,
    /// A bundle gives every device all that it has along these.
    pub(crate) unsplit: Vec<Setting<SplitDimension>>,
    /// Native libraries that were compiled for this build.
    pub(crate) compiled_libraries: Vec<NativeLibrary>,
    pub(crate) java_resources: FileRules,
    pub(crate) native_libraries: FileRules,
    /// Whether native libraries are compressed, for the device to unpack. Without it the manifest or the minimum SDK
    /// decides.
    pub(crate) extract_native_libraries: Option<Setting<bool>>,
}

/// What a store can split a bundle by, with bundletool's numbers.
#[derive(Clone, Copy, Debug, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum SplitDimension {
    Abi = 1,
    Density = 2,
    Language = 3,
}

/// A shared library that is packaged under its own file name.
#[derive(Clone, Debug, Hash, Serialize)]
pub(crate) struct NativeLibrary {
    pub(crate) abi: &'static str,
    pub(crate) file: PathBuf,
}

/// Glob patterns for paths in the APK, beyond those that Android's plugin starts with.
#[derive(Clone, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct FileRules {
    pub(crate) excludes: Vec<Setting<String>>,
    /// Of several files with such a path, the first is packaged.
    pub(crate) pick_firsts: Vec<Setting<String>>,
    /// Several files with such a path are joined.
    pub(crate) merges: Vec<Setting<String>>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Signing {
    /// The user's debug key, which is made if there is none.
    DebugKey,
    Keystore(Keystore),
    /// The APK is left unsigned.
    Unsigned,
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Keystore {
    pub(crate) store: PathBuf,
    pub(crate) alias: Option<String>,
    pub(crate) store_password: Option<PasswordSource>,
    pub(crate) key_password: Option<PasswordSource>,
}

/// Where a password is.
#[derive(Clone, Debug, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum PasswordSource {
    Env(String),
    File(PathBuf),
    Stdin,
    Given(Secret),
}

/// Text that no output shows.
#[derive(Clone, Hash)]
pub(crate) struct Secret(pub(crate) String);

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("(hidden)")
    }
}

impl Serialize for Secret {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{self:?}"))
    }
}

impl Packaging {
    pub(crate) fn is_bundle(&self) -> bool {
        let extension = self.output.as_ref().and_then(|output| output.extension());
        extension.is_some_and(|extension| extension.eq_ignore_ascii_case("aab"))
    }
}
