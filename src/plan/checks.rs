//! What the project asks of the checks.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::Setting;

#[derive(Clone, Debug, Default, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Checks {
    /// The checks that are not at their default level, by name.
    pub(crate) levels: BTreeMap<&'static str, Setting<Level>>,
    pub(crate) denied_permissions: Vec<Setting<String>>,
    /// The list of permissions that a release is held to, which need not exist.
    pub(crate) permissions_lock: PathBuf,
}

/// What a finding does to a build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Level {
    Allow,
    Warn,
    Deny,
}
