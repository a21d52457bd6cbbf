//! A library that is to be added.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use crate::maven::ModuleId;
use crate::project::{advice_on_version, is_coordinate};

/// `group:name`, perhaps with `:version`.
#[derive(Clone, Debug)]
pub(crate) struct Addition {
    pub(super) module: ModuleId,
    pub(super) version: Option<String>,
}

/// What a library is added as, if not as one for the app's code to call.
#[derive(Clone)]
pub(crate) struct Usage {
    /// The value of its key `use`.
    pub(crate) purpose: Option<String>,
    pub(crate) is_platform: bool,
}

pub(crate) struct Added {
    pub(super) library: Addition,
    pub(super) file: PathBuf,
}

impl FromStr for Addition {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut parts = text.splitn(3, ':');
        let mut name =
            || parts.next().filter(|part| is_coordinate(part)).ok_or("write `group:name` or `group:name:version`");
        let module = ModuleId::new(name()?, name()?);
        let version = parts.next();
        if version == Some("") {
            return Err("write a version after the last `:`, or leave that out");
        }
        match version.and_then(advice_on_version) {
            Some(advice) => Err(advice),
            None => Ok(Self { module, version: version.map(str::to_owned) }),
        }
    }
}

impl fmt::Display for Added {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Addition { module, version } = &self.library;
        match version {
            Some(version) => write!(f, "{module}:{version} to {}", self.file.display()),
            None => write!(f, "{module} to {}, at its platform's version", self.file.display()),
        }
    }
}
