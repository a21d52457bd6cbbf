//! One variant of an app, as plain data.
//!
//! Every kind of project becomes a [`Plan`], and nothing after that knows where it came from. Each path in it is ready
//! to open: it is absolute, or starts from the working folder.

mod app;
mod checks;
mod code;
mod dependencies;
mod libraries;
mod linked;
mod module;
mod packaging;
mod places;
mod resources;
mod setting;

use std::path::PathBuf;

use serde::Serialize;

pub(crate) use self::app::*;
pub(crate) use self::checks::*;
pub(crate) use self::code::*;
pub(crate) use self::dependencies::*;
pub(crate) use self::libraries::*;
pub(crate) use self::linked::*;
pub(crate) use self::module::*;
pub(crate) use self::packaging::*;
pub(crate) use self::resources::*;
pub(crate) use self::setting::{Origin, Setting};

/// All that a build is told. `apkiln plan` prints it, with these names as its keys.
#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Plan {
    /// The project's folder. It is empty for the working folder, so that diagnostics name files as the user would.
    pub(crate) root: PathBuf,
    pub(crate) variant: Variant,
    /// The names of all the variants that the project has, this one among them.
    pub(crate) variants: Vec<String>,
    pub(crate) app: App,
    /// The module that becomes the APK.
    pub(crate) application: Module,
    /// The modules that it depends on, directly or not, in no particular order.
    pub(crate) modules: Vec<Module>,
    pub(crate) resolution: Resolution,
    pub(crate) resources: ResourceOptions,
    pub(crate) dexing: Dexing,
    pub(crate) packaging: Packaging,
    /// The key that the project names for this variant.
    pub(crate) signing: Option<Setting<Signing>>,
    pub(crate) tools: Tools,
    pub(crate) checks: Checks,
    /// Where outputs and the project's kept results go, in a folder for each variant.
    pub(crate) build_dir: PathBuf,
    /// The caller chose the build folder, so not even a database's schema is exported to the project's.
    pub(crate) leaves_project_untouched: bool,
    /// Files to put into the build folder before anything is read from it.
    pub(crate) copies: Vec<Setting<CopiedFile>>,
    /// Files that Gradle's plugins would make, which go beside the copies.
    pub(crate) generated: Vec<GeneratedFile>,
    /// Where among those the list of the app's libraries goes, as AboutLibraries reads it.
    pub(crate) library_lists: Vec<Setting<PathBuf>>,
    /// The files that all this was read from, or would have been if they existed.
    pub(crate) settings_files: Vec<PathBuf>,
    /// The statements of the project's build that cannot change the app.
    pub(crate) passed_over: Vec<Setting<String>>,
}

/// Which of an app's forms is built.
#[derive(Clone, Debug, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) struct Variant {
    /// As Gradle spells it, such as `freeDebug`. It names a folder.
    pub(crate) name: String,
    pub(crate) build_type: String,
    /// One for each dimension, in their order.
    pub(crate) flavors: Vec<Flavor>,
    /// Whether the build aims to be quick or to give the best app.
    pub(crate) profile: Profile,
}

#[derive(Clone, Debug, Hash, Serialize)]
pub(crate) struct Flavor {
    pub(crate) dimension: String,
    pub(crate) name: String,
}

/// Which kind of build to make.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Profile {
    /// Debuggable, quick to build, and signed with the debug key unless another is given.
    #[default]
    Debug,
    /// Optimised, and never signed with the debug key.
    Release,
}

impl Plan {
    /// The application's module, and then the others.
    pub(crate) fn all_modules(&self) -> impl Iterator<Item = &Module> {
        [&self.application].into_iter().chain(&self.modules)
    }

    /// Whether the app is to be the one that Gradle would build, where that differs from apkiln's own way.
    pub(crate) fn follows_gradle(&self) -> bool {
        self.resources.as_gradle
    }

    /// The folder of this variant's outputs, such as `build/debug`.
    pub(crate) fn variant_dir(&self) -> PathBuf {
        self.build_dir.join(&self.variant.name)
    }

    /// Where [`Self::copies`] go.
    pub(crate) fn copies_dir(&self) -> PathBuf {
        self.variant_dir().join("copied")
    }
}

impl From<Profile> for Variant {
    /// The variant of a project that has no flavours.
    fn from(profile: Profile) -> Self {
        Self { name: profile.name().into(), build_type: profile.name().into(), flavors: Vec::new(), profile }
    }
}

impl Default for Variant {
    fn default() -> Self {
        Profile::Debug.into()
    }
}

impl Profile {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Debug => "debug",
            Self::Release => "release",
        }
    }

    pub(crate) fn release_if(release: bool) -> Self {
        if release { Self::Release } else { Self::Debug }
    }
}
