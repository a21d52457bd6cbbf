//! `apkiln build`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::console::Console;
use super::key::KeyArgs;
use super::{progress, threads};
use crate::build::{Build, Outputs, Standby, Timings, Watcher};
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
    /// Build again whenever an input changes
    #[arg(long)]
    watch: bool,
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
        threads::start(self.jobs);
        if self.watch {
            return self.watch(console);
        }
        build_and_say(&self.build(console)?, self.timings, console).map(drop)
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

    /// Returns only if the first build cannot be set up, or the system cannot watch.
    fn watch(&self, console: &Console) -> Result<(), Reported> {
        let mut build = self.build(console)?;
        build.loaded_key = build.load_key(&console.report).or_report(&console.report)?;
        let mut watcher = Watcher::new(&build.inputs()).or_report(&console.report)?;
        loop {
            let (arena, timings) = (Arena::default(), Timings::default());
            if let Ok((outputs, _remains)) =
                progress::show(&timings, || build.run_with(&arena, &timings, &console.report))
            {
                say(&outputs, &timings, self.timings, console)?;
            }
            console.flush();
            drop(arena);
            let home = Arena::default();
            let mut standby = Standby::new(&build, &home);
            loop {
                let next = self.next_build(&build, &mut watcher, console)?;
                build = Build { loaded_key: build.loaded_key.filter(|_| next.key == build.key), ..next };
                let (arena, timings) = (Arena::default(), Timings::default());
                match standby.as_mut().and_then(|standby| standby.run(&build, &arena, &timings, &console.report)) {
                    Some(Ok(outputs)) => say(&outputs, &timings, self.timings, console)?,
                    Some(Err(_)) => {}
                    None => break,
                }
            }
        }
    }

    /// Waits for a change that leaves the project file readable.
    fn next_build(&self, last: &Build, watcher: &mut Watcher, console: &Console) -> Result<Build, Reported> {
        loop {
            console.flush();
            console.status("Watching", last.project.folder().display());
            watcher.wait();
            let Ok(next) = self.build(console) else { continue };
            if !watcher.covers(&next.inputs()) {
                *watcher = Watcher::new(&next.inputs()).or_report(&console.report)?;
            }
            return Ok(next);
        }
    }
}

/// Runs the only build of a command, and says what it made.
pub(super) fn build_and_say(build: &Build, show_timings: bool, console: &Console) -> Result<Outputs, Reported> {
    // The process will end before it needs the memory.
    let (arena, timings) = (Box::leak(Box::default()), Timings::default());
    let (outputs, remains) = progress::show(&timings, || build.run_with(arena, &timings, &console.report))?;
    console.dispose(remains);
    say(&outputs, &timings, show_timings, console).map(|()| outputs)
}

fn say(outputs: &Outputs, timings: &Timings, show_timings: bool, console: &Console) -> Result<(), Reported> {
    for package in outputs.packages() {
        console.status("Built", format_args!("{} in {} ms", package.display(), timings.elapsed().as_millis()));
    }
    if show_timings { console.print(timings.to_string()) } else { Ok(()) }
}
