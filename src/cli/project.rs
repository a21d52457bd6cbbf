//! The flags of every command that takes a project.

use std::path::PathBuf;

use crate::plan::Profile;
use crate::project::Request;

#[derive(clap::Args)]
#[command(next_help_heading = "Project")]
pub(super) struct ProjectArgs {
    /// Take the release build: optimised, not debuggable, and not signed with the debug key
    #[arg(long)]
    release: bool,
    /// Take the variant of this name, such as freeDebug
    #[arg(long, value_name = "NAME", conflicts_with = "release")]
    variant: Option<String>,
    /// The application's module, in a Gradle project that has several
    #[arg(long, value_name = "PATH")]
    module: Option<String>,
    /// Set a property of a Gradle project
    #[arg(short = 'P', value_name = "NAME=VALUE")]
    property: Vec<String>,
    /// Ask no network for libraries or tools
    #[arg(long)]
    offline: bool,
    /// Fail if apkiln.lock would have to change
    #[arg(long)]
    locked: bool,
    /// End the Java process with the build, and do not keep it warm for the next
    #[arg(long)]
    no_daemon: bool,
}

// The flags of the commands that read an app's code. A doc comment here would become each command's description.
#[derive(clap::Args)]
pub(super) struct CodeArgs {
    /// Look only at the manifest and the resources, which compiles no code
    #[arg(long)]
    pub(super) no_code: bool,
    /// The folder for compiled code, which a build shares [default: DIR/build]
    #[arg(long, value_name = "DIR")]
    build_dir: Option<PathBuf>,
}

impl CodeArgs {
    pub(super) fn request(&self, project: &ProjectArgs) -> Request {
        Request { build_dir: self.build_dir.clone(), ..project.request() }
    }
}

impl ProjectArgs {
    pub(super) fn request(&self) -> Request {
        let property = |text: &String| {
            let (name, value) = text.split_once('=').unwrap_or((text, ""));
            (name.to_owned(), value.to_owned())
        };
        Request {
            variant: self.variant.clone(),
            profile: Profile::release_if(self.release),
            module: self.module.clone(),
            properties: self.property.iter().map(property).collect(),
            offline: self.offline,
            locked: self.locked,
            no_daemon: self.no_daemon,
            ..Request::default()
        }
    }
}
