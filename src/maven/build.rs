//! The step of a build that resolves its libraries, and holds them to the lock.

use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Serialize};

use super::lock::{self, FILE_NAME, Lock};
use super::resolver::Resolver;
use super::roots::Wishes;
use super::{Machine, Refresh, Session};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::plan::{Libraries, LockUpkeep, Plan, Profile, Resolution};
use crate::source::{Arena, write_if_changed};
use crate::store::{Bucket, Listener, Scope, Step, Steps, Work};

/// Every classpath of the plan's variant, with its files on this machine.
pub(crate) fn libraries(plan: &Plan, steps: &Steps, arena: &Arena) -> Result<Libraries, Reported> {
    let wishes = Wishes::of(plan);
    let lock_file = plan.root.join(FILE_NAME);
    if !wishes.name_any_library() && !lock_file.exists() {
        return local_only(&wishes, steps.report, arena);
    }
    let mut step = Resolve { wishes, machine: Machine::of(steps)?, lock_file, hour: None };
    let mut outcome = steps.run(&step, arena)?.output;
    if outcome.could_change {
        step.hour = SystemTime::now().duration_since(UNIX_EPOCH).ok().map(|time| time.as_secs() / 3600);
        outcome = steps.run(&step, arena)?.output;
    }
    if let Some(text) = outcome.new_lock {
        write_if_changed(&step.lock_file, text.as_bytes()).or_report(steps.report)?;
        // The step read the old lock. Running it once more now leaves the next build nothing to do.
        step.hour = None;
        outcome = steps.run(&step, arena)?.output;
    }
    Ok(outcome.libraries)
}

/// A project with no library from a repository needs no store, and its order is quicker found than looked up.
fn local_only(wishes: &Wishes, report: &Diagnostics, arena: &Arena) -> Result<Libraries, Reported> {
    let machine = &Machine { surroundings: Default::default(), downloads: PathBuf::new() };
    let resolution = &Resolution::default();
    let lock = &Lock::default();
    let session =
        Session { machine, resolution, lock, refresh: Refresh::WhenStale, arena, report, progress: Listener::NONE };
    session.run(|resolver| Ok(resolve_variant(resolver, wishes)?.libraries))
}

#[derive(Hash)]
struct Resolve<'p> {
    wishes: Wishes<'p>,
    machine: Machine,
    lock_file: PathBuf,
    /// Set for a result that rests on a list of versions or a snapshot, so that it is made again in time.
    hour: Option<u64>,
}

#[derive(Serialize, Deserialize)]
struct Outcome {
    libraries: Libraries,
    could_change: bool,
    new_lock: Option<String>,
}

impl<'a> Step<'a> for Resolve<'_> {
    const BUCKET: Bucket = Bucket { name: "resolve", version: 1, scope: Scope::Project };
    type Output = Outcome;

    fn run(&self, work: &Work<'a, '_>) -> Result<Outcome, Reported> {
        let Work { arena, report, progress, .. } = *work;
        let resolution = self.wishes.resolution;
        let old = Lock::read(&self.lock_file, arena).or_report(report)?;
        let lock = &old.clone().unwrap_or_default();
        let session =
            Session { machine: &self.machine, resolution, lock, refresh: Refresh::WhenStale, arena, report, progress };
        session.run(|resolver| {
            let ResolvedVariant { libraries, mut lock, depends_on_build_type } =
                resolve_variant(resolver, &self.wishes)?;
            let is_kept_up = resolution.lock_upkeep == LockUpkeep::EveryBuild;
            // One lock serves both profiles, or each build would undo the other's.
            if is_kept_up && depends_on_build_type {
                let other = Profile::release_if(self.wishes.variant.profile == Profile::Debug);
                lock.merge(resolve_variant(resolver, &Wishes { variant: other.into(), ..self.wishes.clone() })?.lock);
            }
            let must_write = needs_writing(&lock, old.as_ref(), resolution, &self.lock_file, report)?;
            let could_change = resolver.catalog.fetcher.used_changing();
            Ok(Outcome { libraries, could_change, new_lock: must_write.then(|| lock.to_string()) })
        })
    }
}

pub(super) struct ResolvedVariant {
    libraries: Libraries,
    pub(super) lock: Lock,
    depends_on_build_type: bool,
}

pub(super) fn resolve_variant(resolver: &mut Resolver, wishes: &Wishes) -> Result<ResolvedVariant, Reported> {
    let graphs = resolver.resolve_all(wishes)?;
    let files = resolver.fetch(graphs.all(), |_| true)?;
    Ok(ResolvedVariant {
        libraries: files.libraries(&graphs),
        lock: resolver.lock(graphs.all(), &files),
        depends_on_build_type: graphs.all().any(|graph| graph.depends_on_build_type),
    })
}

/// Compares the lock that this build needs with the one that there is.
fn needs_writing(
    new: &Lock,
    old: Option<&Lock>,
    resolution: &Resolution,
    path: &Path,
    report: &Diagnostics,
) -> Result<bool, Reported> {
    let is_kept_up = resolution.lock_upkeep == LockUpkeep::EveryBuild;
    // A lock that is written on request covers every variant, so one variant's build may well do without some of it.
    let spare = old.filter(|_| is_kept_up).map(|old| old.beyond(new)).unwrap_or_default();
    let Some(finding) = outdated(new, old, &spare, path) else { return Ok(false) };
    if resolution.locked {
        return Err(report.fail(finding.note("`--locked` forbids a change to it")));
    }
    if !is_kept_up && old.is_some() {
        report.push(finding);
    }
    Ok(is_kept_up)
}

/// A warning, if `old` lacks anything of `new` or anything is `spare`.
pub(super) fn outdated(new: &Lock, old: Option<&Lock>, spare: &[String], path: &Path) -> Option<Diagnostic> {
    let lacking = new.beyond(old.unwrap_or(&Lock::default()));
    let state = if old.is_some() { "is out of date" } else { "is missing" };
    let finding = Diagnostic::warning(Code::OutdatedLock, format!("`{}` {state}", path.display()));
    (!lacking.is_empty() || !spare.is_empty()).then(|| lock::with_changes(finding, &lacking, spare))
}
