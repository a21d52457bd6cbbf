//! What compiling code needs to know of the linked app.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::ModuleName;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct LinkedCode {
    /// The text of `R.txt`.
    pub(crate) symbols: String,
    /// The application's comes first. Several can have one package.
    pub(crate) r_classes: Vec<RClassNames>,
    /// `BuildConfig` and view bindings.
    pub(crate) sources: Vec<GeneratedSource>,
    pub(crate) min_sdk: u16,
    /// What R8 must keep since only XML names it.
    pub(crate) keep_rules: String,
    /// The rules for what Android 4 must find in the first dex file.
    pub(crate) main_dex_rules: String,
}

/// Which of the app's symbols an `R` class declares.
#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub(crate) struct RClassNames {
    pub(crate) package: String,
    /// `None` for an AAR's.
    pub(crate) module: Option<ModuleName>,
    /// Lines in the form of `R.txt`, whose values do not count. `None` stands for all of the app's.
    pub(crate) names: Option<String>,
}

#[derive(Clone, Debug, Hash, Serialize, Deserialize)]
pub(crate) struct GeneratedSource {
    pub(crate) module: ModuleName,
    /// From the root of the packages.
    pub(crate) path: PathBuf,
    pub(crate) text: String,
}
