//! A build, as a program that uses the library sees it.

use std::path::{Path, PathBuf};

use super::{Context, Key};
use crate::diagnostic::{Diagnostic, Diagnostics, Error};
use crate::plan::Profile;
use crate::project::{Project, Request};
use crate::shrink::Verdicts;
use crate::source::Arena;
use crate::store::{Listener, Progress};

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
    project: Project,
    request: Request,
    /// It wins over the project's.
    pub(super) key: Option<Key>,
}

impl Build {
    /// A debug build into the project's `build` folder.
    pub fn new(project: Project) -> Self {
        Self { project, request: Request::default(), key: None }
    }

    /// Sets the kind of build.
    pub fn profile(mut self, profile: Profile) -> Self {
        self.request.profile = profile;
        self
    }

    /// Builds the variant of this name, such as `freeDebug`, whatever the profile.
    pub fn variant(mut self, name: impl Into<String>) -> Self {
        self.request.variant = Some(name.into());
        self
    }

    /// Writes the APK here and not in the build folder. A name that ends in `.aab` makes an app bundle.
    pub fn output(mut self, file: impl Into<PathBuf>) -> Self {
        self.request.output = Some(file.into());
        self
    }

    /// Sets the build folder.
    pub fn build_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.request.build_dir = Some(folder.into());
        self
    }

    /// Links against this platform and not the embedded one.
    pub fn android_jar(mut self, file: impl Into<PathBuf>) -> Self {
        self.request.android_jar = Some(file.into());
        self
    }

    /// Adds compiled code. The first file becomes `classes.dex`, the second `classes2.dex`, and so on.
    pub fn dex(mut self, file: impl Into<PathBuf>) -> Self {
        self.request.dex.push(file.into());
        self
    }

    /// Leaves the APK unsigned.
    pub fn unsigned(mut self) -> Self {
        self.request.unsigned = true;
        self
    }

    /// Runs the build, on every core. If it fails, the outputs of the last one are as they were.
    pub fn run(&self) -> Result<Outputs, Error> {
        self.run_with_progress(|_| ())
    }

    /// Does what [`Build::run`] does, and tells `listener` how far it has come.
    ///
    /// ```
    /// # let out = tempfile::tempdir().unwrap();
    /// # let build = apkiln::Build::new(apkiln::Project::open("testdata/notes")?).build_dir(out.path()).unsigned();
    /// let steps = std::sync::Mutex::new(Vec::new());
    /// build.run_with_progress(|progress| {
    ///     if let apkiln::Progress::Started { step, .. } = progress {
    ///         steps.lock().unwrap().push(step);
    ///     }
    /// })?;
    /// assert!(steps.lock().unwrap().contains(&"link"));
    /// # Ok::<(), apkiln::Error>(())
    /// ```
    pub fn run_with_progress(&self, listener: impl Fn(Progress) + Sync) -> Result<Outputs, Error> {
        let report = Diagnostics::default();
        let request = Request { needs_key: self.key.is_none(), ..self.request.clone() };
        let result = self.project.plan(&request, &report).and_then(|plan| {
            let key = self.key.clone().filter(|_| !self.request.unsigned).unwrap_or_else(|| Key::of(&plan));
            let context = Context { arena: &Arena::default(), progress: Listener(&listener), report: &report };
            super::build(&plan, &key, None, context)
        });
        report.finish(result).map(|(outputs, warnings)| Outputs { warnings, ..outputs })
    }
}

/// What a [`Build`] made.
///
/// ```
/// # let out = tempfile::tempdir().unwrap();
/// # let build = apkiln::Build::new(apkiln::Project::open("testdata/notes")?).build_dir(out.path()).unsigned();
/// let outputs = build.run()?;
/// for warning in outputs.warnings() {
///     eprintln!("{warning}");
/// }
/// assert!(outputs.generated().join("R.txt").is_file());
/// # Ok::<(), apkiln::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Outputs {
    packages: Vec<PathBuf>,
    generated: PathBuf,
    warnings: Vec<Diagnostic>,
    /// `None` if resources were not shrunk.
    pub(super) verdicts: Option<Verdicts>,
}

impl Outputs {
    pub(super) fn new(packages: Vec<PathBuf>, generated: PathBuf, verdicts: Option<Verdicts>) -> Self {
        Self { packages, generated, warnings: Vec::new(), verdicts }
    }

    /// The APK or app bundle. There are several only if the project asks for an APK for each ABI.
    pub fn packages(&self) -> &[PathBuf] {
        &self.packages
    }

    /// The folder that holds `R.txt`, `java/`, `r.rs` and `keep-rules.pro`.
    pub fn generated(&self) -> &Path {
        &self.generated
    }

    /// What deserves a look, though it did not stop the build.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
