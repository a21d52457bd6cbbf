//! Finds a project's settings and inputs.

mod cargo;
mod java;
mod library;
mod listing;
mod settings;
mod sources;
mod template;

use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};

pub(crate) use cargo::{Artifact, CargoPackage, Strip};
#[cfg(feature = "sign")]
pub(crate) use settings::PasswordSetting;
pub(crate) use settings::Settings;
pub(crate) use sources::{SourceSet, Sources};
pub(crate) use template::{NewProject, Template};
#[cfg(feature = "java")]
pub(crate) use {java::JavaSettings, listing::tree, settings::PathSetting};
pub(crate) use {library::Library, listing::is_litter};

use crate::diagnostic::{Code, Diagnostic, Error};
pub use crate::plan::Profile;
use crate::source::{Arena, InputFile, io_error};

/// The name of the project file.
pub(crate) const FILE_NAME: &str = "apkiln.toml";

/// A folder that holds an app, with the settings of its `apkiln.toml` if it has one.
///
/// ```
/// let project = apkiln::Project::open("testdata/notes")?;
/// assert!(project.folder().ends_with("notes"));
/// # Ok::<(), apkiln::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Project {
    /// Empty for the working folder, so that diagnostics name files as the user would.
    root: PathBuf,
    pub(crate) settings: Settings,
    /// The text that `settings` came from, which their spans point into.
    text: String,
    /// The Cargo package that the folder holds, if that is an app.
    pub(crate) cargo: Option<Box<cargo::CargoPackage>>,
}

impl Project {
    /// Reads the settings of the project in `folder`. Its other files are read by each build.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::read(folder.as_ref())?)
    }

    pub(crate) fn read(folder: &Path) -> Result<Self, Diagnostic> {
        match folder.metadata() {
            Ok(found) if found.is_dir() => {}
            Ok(_) => {
                let error = Diagnostic::error(Code::NotAProject, format!("`{}` is not a folder", folder.display()));
                return Err(error.help(format!("name the folder that holds `{FILE_NAME}` or `AndroidManifest.xml`")));
            }
            Err(error) => return Err(io_error("open", folder, &error)),
        }
        let root: PathBuf = folder.strip_prefix(".").unwrap_or(folder).components().collect();
        let (file, arena) = (root.join(FILE_NAME), Arena::default());
        if file.symlink_metadata().is_err() {
            return Self { root, settings: Settings::default(), text: String::new(), cargo: None }.with_cargo(false);
        }
        let source = InputFile::on_disk(&file, &arena).read_text(&arena)?;
        Self { root, settings: Settings::parse(source)?, text: source.text().to_owned(), cargo: None }.with_cargo(false)
    }

    /// The project's folder.
    pub fn folder(&self) -> &Path {
        if self.root.as_os_str().is_empty() { Path::new(".") } else { &self.root }
    }

    /// Feeds `hasher` all that the settings come from.
    pub(crate) fn hash_settings(&self, hasher: &mut impl Hasher) {
        (&self.root, &self.text, self.cargo.as_ref().map(|package| package.origin())).hash(hasher);
    }

    /// Where a path of the project's is.
    pub(crate) fn path(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.root.join(relative)
    }
}
