//! `apkiln build`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::console::Console;
use super::key::KeyArgs;
use crate::build::{Build, Outputs, Timings};
use crate::diagnostic::{OrReport, Reported};
use crate::project::{Profile, Project};
use crate::source::Arena;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project's folder
    #[arg(default_value = ".")]
    dir: PathBuf,
    /// Optimise images, leave the app not debuggable, and never use the debug key
    #[arg(long)]
    release: bool,
    /// Where to write the APK; a name that ends in .aab makes an app bundle
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The folder for outputs and caches [default: DIR/build]
    #[arg(long, value_name = "DIR")]
    build_dir: Option<PathBuf>,
    /// Leave the APK unsigned
    #[arg(long, conflicts_with_all = ["ks", "key"])]
    unsigned: bool,
    /// Compiled code to package; repeat for classes2.dex and so on
    #[arg(long, value_name = "FILE")]
    dex: Vec<PathBuf>,
    /// The platform to link against [default: the embedded API 36]
    #[arg(long, value_name = "FILE")]
    android_jar: Option<PathBuf>,
    /// Show how long each phase took
    #[arg(long)]
    timings: bool,
    /// How many threads to use [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    key: KeyArgs,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        self.build_once(console).map(drop)
    }

    /// The build that the arguments ask for, with the project's settings as they are now.
    fn build(&self, console: &Console) -> Result<Build, Reported> {
        let build = Build {
            profile: Profile::release_if(self.release),
            output: self.output.clone(),
            build_dir: self.build_dir.clone(),
            android_jar: self.android_jar.clone(),
            dex: self.dex.clone(),
            unsigned: self.unsigned,
            ..Build::new(Project::read(&self.dir).or_report(&console.report)?)
        };
        Ok(Build { key: self.key.source().or_else(|| Some(self.key.amend(build.key_source()?))), ..build })
    }

    fn build_once(&self, console: &Console) -> Result<Outputs, Reported> {
        // This fails only if the threads exist already, or cannot be made; either way there are some to use.
        let _ = rayon::ThreadPoolBuilder::new()
            .num_threads(self.jobs.map_or(0, usize::from))
            .use_current_thread()
            .build_global();
        let (timings, build) = (Timings::default(), self.build(console)?);
        let outputs = build.run_with(&Arena::default(), &timings, &console.report)?;
        for package in outputs.packages() {
            console.status("Built", format_args!("{} in {} ms", package.display(), timings.elapsed().as_millis()));
        }
        if self.timings {
            console.print(timings.to_string())?;
        }
        Ok(outputs)
    }
}
