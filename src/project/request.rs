//! What the command line, or a caller of the library, says about one build.

use std::path::PathBuf;

use crate::plan::{Plan, Profile, Setting, Signing};

/// It wins over what the project says.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    /// By Gradle's name. Without it, `profile` picks the build type of the default flavours.
    pub(crate) variant: Option<String>,
    pub(crate) profile: Profile,
    /// Which application of a project that has several.
    pub(crate) module: Option<String>,
    /// The names and values of Gradle's `-P`.
    pub(crate) properties: Vec<(String, String)>,
    pub(crate) offline: bool,
    pub(crate) locked: bool,
    pub(crate) no_daemon: bool,
    pub(crate) output: Option<PathBuf>,
    pub(crate) build_dir: Option<PathBuf>,
    pub(crate) android_jar: Option<PathBuf>,
    pub(crate) dex: Vec<PathBuf>,
    pub(crate) unsigned: bool,
    /// The project's key is wanted. Otherwise it is no error that a script cannot find it.
    pub(crate) needs_key: bool,
    /// A Gradle project's plan is given even if errors were reported, as far as it goes.
    pub(crate) takes_partial_plan: bool,
}

impl Request {
    /// Lays over a project's plan what means the same for every kind of project.
    pub(super) fn apply(&self, plan: &mut Plan) {
        let given = |path: &PathBuf| Setting::by_caller(path.clone());
        plan.resolution.offline |= self.offline;
        plan.resolution.locked |= self.locked;
        plan.tools.no_daemon |= self.no_daemon;
        plan.dexing.ready_made.splice(0..0, self.dex.iter().map(given));
        if let Some(folder) = &self.build_dir {
            plan.build_dir.clone_from(folder);
            plan.leaves_project_untouched = true;
        }
        if let Some(file) = &self.output {
            plan.packaging.output = Some(given(file));
        }
        if let Some(file) = &self.android_jar {
            plan.resources.android_jar = Some(given(file));
        }
        if self.unsigned {
            plan.signing = Some(Setting::by_caller(Signing::Unsigned));
        }
    }
}
