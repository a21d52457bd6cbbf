//! From a project's folder to a [`Plan`]. No other part of apkiln reads a settings file.

mod cargo;
mod code;
mod dependencies;
mod gradle;
mod plan;
mod repositories;
mod request;
mod settings;
mod shrinking;
mod template;

use std::path::{Path, PathBuf};

pub(crate) use self::cargo::{Artifact, CargoPackage, Strip};
pub(crate) use self::dependencies::{advice_on_version, is_coordinate};
pub(crate) use self::request::Request;
use self::settings::Settings;
pub(crate) use self::template::{NewProject, Template};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Error, OrReport, Reported};
use crate::plan::Plan;
use crate::source::{Arena, InputFile, io_error};

/// The name of the project file.
pub(crate) const FILE_NAME: &str = "apkiln.toml";

/// A folder that holds an app: a Gradle project or one of its modules, a Cargo package, or apkiln's own layout.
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
    settings: Settings,
    /// The text that `settings` came from, which their spans point into.
    text: String,
    /// The Cargo package that the folder holds, if that is an app.
    pub(crate) cargo: Option<Box<cargo::CargoPackage>>,
    /// Set if the project is Gradle's.
    gradle: Option<gradle::GradleFolders>,
}

impl Project {
    /// Reads the settings of the project in `folder`. Its other files are read by each build.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::read(folder.as_ref())?)
    }

    pub(crate) fn read(folder: &Path) -> Result<Self, Diagnostic> {
        Self::read_settings(folder)?.with_cargo(false)?.with_gradle()
    }

    /// The project as far as its `apkiln.toml` goes.
    fn read_settings(folder: &Path) -> Result<Self, Diagnostic> {
        match folder.metadata() {
            Ok(found) if found.is_dir() => {}
            Ok(_) => {
                let error = Diagnostic::error(Code::NotAProject, format!("`{}` is not a folder", folder.display()));
                return Err(error.help(format!("name the folder that holds `{FILE_NAME}` or `AndroidManifest.xml`")));
            }
            Err(error) => return Err(io_error("open", folder, &error)),
        }
        let root: PathBuf = folder.strip_prefix(".").unwrap_or(folder).components().collect();
        let file = root.join(FILE_NAME);
        let arena = Arena::default();
        if file.symlink_metadata().is_err() {
            return Ok(Self { root, settings: Settings::default(), text: String::new(), cargo: None, gradle: None });
        }
        let source = InputFile::on_disk(&file, &arena).read_text(&arena)?;
        Ok(Self { root, settings: Settings::parse(source)?, text: source.text().to_owned(), cargo: None, gradle: None })
    }

    /// The project's folder.
    pub fn folder(&self) -> &Path {
        if self.root.as_os_str().is_empty() { Path::new(".") } else { &self.root }
    }

    pub(crate) fn is_gradles(&self) -> bool {
        self.gradle.is_some()
    }

    /// One variant of the app, as the project and `request` have it.
    pub(crate) fn plan(&self, request: &Request, report: &Diagnostics) -> Result<Plan, Reported> {
        let mut plan = match &self.gradle {
            Some(folders) => self.gradle_plan(folders, request, report)?,
            None => self.own_plan(request, report)?,
        };
        request.apply(&mut plan);
        Ok(plan)
    }

    /// The plan of the project in `folder`.
    pub(crate) fn plan_in(folder: &Path, request: &Request, report: &Diagnostics) -> Result<Plan, Reported> {
        Self::read(folder).or_report(report)?.plan(request, report)
    }

    /// Where a path of the project's is.
    pub(crate) fn path(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.root.join(relative)
    }
}
