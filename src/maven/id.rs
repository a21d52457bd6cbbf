//! Coordinates.

use std::fmt;
use std::sync::Arc;

use crate::plan::ModuleName;

/// A library in any of its versions: `group:name`. One of the project's own modules has no group.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ModuleId {
    pub(crate) group: Arc<str>,
    pub(crate) name: Arc<str>,
}

/// One version of a library.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ComponentId {
    pub(crate) module: ModuleId,
    pub(crate) version: Arc<str>,
}

impl ModuleId {
    pub(crate) fn new(group: &str, name: &str) -> Self {
        Self { group: group.into(), name: name.into() }
    }

    pub(crate) fn is_local(&self) -> bool {
        self.group.is_empty() && self.name.starts_with(':')
    }

    pub(crate) fn at(&self, version: &str) -> ComponentId {
        ComponentId { module: self.clone(), version: version.into() }
    }
}

impl ComponentId {
    /// Reads `group:name:version`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        match text.split(':').collect::<Vec<_>>()[..] {
            [group, name, version] => Some(ModuleId::new(group, name).at(version)),
            _ => None,
        }
    }

    pub(super) fn local(name: &ModuleName) -> Self {
        ModuleId::new("", &name.0).at("unspecified")
    }
}

impl fmt::Display for ModuleId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &*self.name {
            ":" if self.is_local() => f.write_str("the app"),
            name if self.is_local() => write!(f, "project {name}"),
            name => write!(f, "{}:{name}", self.group),
        }
    }
}

impl fmt::Display for ComponentId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.module.is_local() { self.module.fmt(f) } else { write!(f, "{}:{}", self.module, self.version) }
    }
}
