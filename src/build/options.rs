//! What a build is asked to do.

use std::path::PathBuf;
use std::sync::Arc;

use super::key::SigningKey;
use super::native::NativeLibrary;
use crate::project::{Profile, Project};

/// One build of a [`Project`]: `apkiln build`, as a value.
///
/// ```
/// use apkiln::{Build, Profile, Project};
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let out = folder.path();
/// let build = Build::new(Project::open("testdata/notes")?).profile(Profile::Release).build_dir(out);
/// build.output(out.join("notes.aab")).unsigned().run()?;
/// assert!(out.join("notes.aab").is_file());
/// # Ok::<(), apkiln::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "a build does nothing until it is run"]
pub struct Build {
    pub(crate) project: Project,
    pub(crate) profile: Profile,
    pub(crate) output: Option<PathBuf>,
    pub(crate) build_dir: Option<PathBuf>,
    pub(crate) android_jar: Option<PathBuf>,
    pub(crate) dex: Vec<PathBuf>,
    pub(crate) native: Vec<NativeLibrary>,
    pub(crate) unsigned: bool,
    /// A key that an earlier build loaded, so that its password is not asked for again.
    pub(crate) loaded_key: Option<Arc<SigningKey>>,
    #[cfg(feature = "sign")]
    pub(crate) key: Option<crate::sign::KeySource>,
}

impl Build {
    /// A debug build into the project's `build` folder.
    pub fn new(project: Project) -> Self {
        Self {
            project,
            profile: Profile::Debug,
            output: None,
            build_dir: None,
            android_jar: None,
            dex: Vec::new(),
            native: Vec::new(),
            unsigned: false,
            loaded_key: None,
            #[cfg(feature = "sign")]
            key: None,
        }
    }

    /// Sets the kind of build.
    pub fn profile(self, profile: Profile) -> Self {
        Self { profile, ..self }
    }

    /// Writes the APK here and not in the build folder. A name that ends in `.aab` makes an app bundle.
    pub fn output(self, file: impl Into<PathBuf>) -> Self {
        Self { output: Some(file.into()), ..self }
    }

    /// Sets the build folder.
    pub fn build_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { build_dir: Some(folder.into()), ..self }
    }

    /// Links against this platform and not the embedded one.
    pub fn android_jar(self, file: impl Into<PathBuf>) -> Self {
        Self { android_jar: Some(file.into()), ..self }
    }

    /// Adds compiled code. The first file becomes `classes.dex`, the second `classes2.dex`, and so on.
    pub fn dex(mut self, file: impl Into<PathBuf>) -> Self {
        self.dex.push(file.into());
        self
    }

    /// Leaves the APK unsigned.
    pub fn unsigned(self) -> Self {
        Self { unsigned: true, ..self }
    }
}
