//! What dependencies resolve to: files on this machine, in order.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::ModuleName;

/// The classpaths of one variant. In each, an earlier entry overrides a later one, and none is there twice.
#[derive(Clone, Debug, Default, Hash, Serialize, Deserialize)]
pub(crate) struct Libraries {
    /// All that goes into the app beside the application's own module.
    pub(crate) runtime: Vec<ClasspathEntry>,
    /// Every module of the plan has an entry.
    pub(crate) modules: BTreeMap<ModuleName, Classpaths>,
    /// The Java library that desugaring adds, and its configuration.
    pub(crate) desugaring: Vec<ClasspathEntry>,
}

/// What one module is compiled with.
#[derive(Clone, Debug, Default, Hash, Serialize, Deserialize)]
pub(crate) struct Classpaths {
    pub(crate) compile: Vec<ClasspathEntry>,
    pub(crate) annotation_processors: Vec<ClasspathEntry>,
    pub(crate) kapt: Vec<ClasspathEntry>,
    pub(crate) ksp: Vec<ClasspathEntry>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum ClasspathEntry {
    Module(ModuleName),
    Aar(LibraryFile),
    Jar(LibraryFile),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct LibraryFile {
    pub(crate) path: PathBuf,
    /// `None` for a file that the project names by its path.
    pub(crate) published: Option<Published>,
}

/// What is known of a file from a repository. Its checksum can stand for it in a key, so that it need not be read.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Published {
    /// `group:name:version`.
    pub(crate) id: String,
    /// In lower-case hexadecimal.
    pub(crate) sha256: String,
}

/// What a library says of itself for people to read. What it does not say is empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Credit {
    /// `group:name:version`.
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) description: String,
    pub(crate) website: String,
    pub(crate) developers: Vec<String>,
    /// The name and the address of each.
    pub(crate) licences: Vec<(String, String)>,
}

/// One JAR that apkiln needs, whose contents are known beforehand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PinnedJar {
    /// `group:name:version`.
    pub(crate) id: &'static str,
    pub(crate) sha256: &'static str,
}

impl ClasspathEntry {
    pub(crate) fn file(&self) -> Option<&LibraryFile> {
        match self {
            Self::Module(_) => None,
            Self::Aar(file) | Self::Jar(file) => Some(file),
        }
    }
}

/// The compilers and platforms that a build needs from a repository.
#[derive(Debug, Default)]
pub(crate) struct NeededTools {
    pub(crate) jars: Vec<PinnedJar>,
    /// Each is the coordinates of a program, which is resolved with all that it depends on.
    pub(crate) programs: BTreeSet<Vec<String>>,
}

/// Where the [`NeededTools`] are on this machine.
#[derive(Debug, Default)]
pub(crate) struct FetchedTools {
    pub(crate) jars: Vec<(PinnedJar, PathBuf)>,
    pub(crate) programs: BTreeMap<Vec<String>, Vec<LibraryFile>>,
}
