//! `apkiln build`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::console::Console;
use super::key::KeyArgs;
use super::project::ProjectArgs;
use super::timings::Timings;
use super::{progress, threads};
use crate::build::{self, Context, Key, Outputs, WarmLink, Watcher};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::plan::Plan;
use crate::project::{Project, Request};
use crate::source::Arena;
use crate::store::Listener;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The project's folder
    #[arg(default_value = ".")]
    dir: PathBuf,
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
    /// Show how long each step took
    #[arg(long)]
    timings: bool,
    /// How many threads to use [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    key: KeyArgs,
    #[command(flatten)]
    project: ProjectArgs,
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        threads::start(self.jobs);
        if self.watch {
            return self.watch(console);
        }
        let timings = Timings::start();
        let progress = Listener(&|progress| timings.note(progress));
        let project = Project::read(&self.dir).or_report(&console.report)?;
        // Running scripts keeps only one core busy, and deriving a key from its password takes as long.
        let key = self.key.with_password().filter(|_| project.is_gradles());
        let (plan, key) = rayon::join(
            || progress.during("plan", || self.plan_of(&project, console)),
            || key.map(|key| progress.during("key", || key.loaded(&console.report))),
        );
        let key = key.transpose().or_report(&console.report);
        let plan = plan?;
        let key = key?.unwrap_or_else(|| self.key.or(Key::of(&plan)));
        let outputs = build_shown(&plan, &key, None, Arena::until_exit(), &timings, console)?;
        say(&outputs, &timings, self.timings, console)
    }

    /// The plan that the arguments ask for, with the project's settings as they are now.
    fn plan(&self, console: &Console) -> Result<Plan, Reported> {
        self.plan_of(&Project::read(&self.dir).or_report(&console.report)?, console)
    }

    fn plan_of(&self, project: &Project, console: &Console) -> Result<Plan, Reported> {
        let request = Request {
            output: self.output.clone(),
            build_dir: self.build_dir.clone(),
            android_jar: self.android_jar.clone(),
            dex: self.dex.clone(),
            unsigned: self.unsigned,
            needs_key: self.key.source().is_none(),
            ..self.project.request()
        };
        let plan = project.plan(&request, &console.report)?;
        if let Some(native) = &plan.app.native {
            let message = "this app's code is a Rust library, which `apkiln build` does not compile";
            console
                .report
                .push(Diagnostic::warning(Code::NoCode, message).at(&native.version).help("use `cargo apkiln build`"));
        }
        Ok(plan)
    }

    /// Returns only if the first build cannot be set up, or the system cannot watch.
    fn watch(&self, console: &Console) -> Result<(), Reported> {
        let report = &console.report;
        let mut plan = self.plan(console)?;
        let mut key = self.key.or(Key::of(&plan)).loaded(report).or_report(report)?;
        let mut watcher = Watcher::new(&[plan.places(), key.paths()].concat()).or_report(report)?;
        self.build_once(&plan, &key, None, console)?;
        loop {
            let arena = Arena::default();
            let mut warm = WarmLink::new(&plan, &arena);
            loop {
                plan = self.next_plan(&plan, &mut watcher, console);
                key = key.or_changed(self.key.or(Key::of(&plan)));
                let places = [plan.places(), key.paths()].concat();
                if !watcher.covers(&places) {
                    watcher = Watcher::new(&places).or_report(report)?;
                }
                self.build_once(&plan, &key, warm.as_mut(), console)?;
                if warm.as_ref().is_none_or(WarmLink::is_spent) {
                    break;
                }
            }
        }
    }

    /// One of the builds of a watch, whose errors are only printed.
    fn build_once(
        &self,
        plan: &Plan,
        key: &Key,
        warm: Option<&mut WarmLink>,
        console: &Console,
    ) -> Result<(), Reported> {
        let timings = Timings::start();
        if let Ok(outputs) = build_shown(plan, key, warm, &Arena::default(), &timings, console) {
            say(&outputs, &timings, self.timings, console)?;
        }
        console.flush();
        Ok(())
    }

    /// Waits for a change that leaves the project's settings readable.
    fn next_plan(&self, last: &Plan, watcher: &mut Watcher, console: &Console) -> Plan {
        loop {
            console.flush();
            console.status("Watching", last.folder().display());
            watcher.wait();
            if let Ok(plan) = self.plan(console) {
                return plan;
            }
        }
    }
}

/// Runs the only build of a command, and says what it made.
pub(super) fn build_and_say(plan: &Plan, key: &Key, console: &Console) -> Result<Outputs, Reported> {
    let timings = Timings::start();
    let outputs = build_shown(plan, key, None, Arena::until_exit(), &timings, console)?;
    say(&outputs, &timings, false, console).map(|()| outputs)
}

/// Runs a build, with a progress bar if it takes long.
fn build_shown<'a, 'w: 'a>(
    plan: &Plan,
    key: &Key,
    warm: Option<&mut WarmLink<'w>>,
    arena: &'a Arena,
    timings: &Timings,
    console: &Console,
) -> Result<Outputs, Reported> {
    let context = Context { arena, progress: Listener(&|progress| timings.note(progress)), report: &console.report };
    progress::show(timings, || build::build(plan, key, warm, context))
}

fn say(outputs: &Outputs, timings: &Timings, show_timings: bool, console: &Console) -> Result<(), Reported> {
    for package in outputs.packages() {
        console.status("Built", format_args!("{} in {} ms", package.display(), timings.elapsed().as_millis()));
    }
    if show_timings { console.print(timings.to_string()) } else { Ok(()) }
}
