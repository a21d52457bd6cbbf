//! What `tree` and `lock` ask of the resolver.

use super::build::{outdated, resolve_variant};
use super::component::Artifact;
use super::lock::FILE_NAME;
use super::resolver::Resolver;
use super::roots::Wishes;
use super::tree::Tree;
use super::{Lock, Machine, Refresh, Session};
use crate::diagnostic::{OrReport, Reported};
use crate::plan::Plan;
use crate::source::{Arena, write_if_changed};
use crate::store::Steps;

pub(super) fn with_resolver<T>(
    plan: &Plan,
    steps: &Steps,
    lock: &Lock,
    refresh: Refresh,
    work: impl FnOnce(&mut Resolver) -> Result<T, Reported>,
) -> Result<T, Reported> {
    let Steps { report, progress, .. } = *steps;
    let machine = &Machine::of(steps)?;
    let session =
        Session { machine, resolution: &plan.resolution, lock, refresh, arena: &Arena::default(), report, progress };
    progress.during("resolve", || session.run(work))
}

fn read_lock(plan: &Plan, steps: &Steps) -> Result<Option<Lock>, Reported> {
    Lock::read(&plan.root.join(FILE_NAME), &Arena::default()).or_report(steps.report)
}

pub(crate) fn tree(plan: &Plan, steps: &Steps) -> Result<Tree, Reported> {
    let old = read_lock(plan, steps)?;
    with_resolver(plan, steps, &old.clone().unwrap_or_default(), Refresh::WhenStale, |resolver| {
        let graphs = resolver.resolve_all(&Wishes::of(plan))?;
        let files = resolver.fetch(graphs.all(), Artifact::is_optional)?;
        if plan.resolution.locked {
            let finding = outdated(&resolver.lock(graphs.all(), &files), old.as_ref(), &[], &plan.root.join(FILE_NAME));
            finding.map_or(Ok(()), Err).or_report(steps.report)?;
        }
        let members = graphs.all().flat_map(|graph| &graph.members).filter(|member| files.has_any(member));
        let with_files = members.map(|member| (member.id.clone(), member.variant.clone())).collect();
        Ok(Tree { graphs, application: plan.application.name.clone(), with_files })
    })
}

/// How writing the lock changed it. A first lock lists nothing as added.
pub(crate) struct LockChange {
    pub(crate) added: Vec<String>,
    pub(crate) removed: Vec<String>,
    /// How many it has now.
    pub(crate) libraries: usize,
}

/// Writes the lock that covers one variant and `others`. The sums of files hold even if versions are looked up afresh.
pub(crate) fn write_lock(
    first: &Plan,
    others: &[Plan],
    refresh: Refresh,
    steps: &Steps,
) -> Result<LockChange, Reported> {
    let old = read_lock(first, steps)?;
    let mut guide = old.clone().unwrap_or_default();
    if refresh == Refresh::Now {
        guide.dynamic.clear();
    }
    let mut new = Lock::default();
    for plan in [first].into_iter().chain(others) {
        let resolve = |resolver: &mut Resolver| resolve_variant(resolver, &Wishes::of(plan));
        new.merge(with_resolver(plan, steps, &guide, refresh, resolve)?.lock);
    }
    let path = first.root.join(FILE_NAME);
    if first.resolution.locked {
        let spare = old.as_ref().map(|old| old.beyond(&new)).unwrap_or_default();
        outdated(&new, old.as_ref(), &spare, &path).map_or(Ok(()), Err).or_report(steps.report)?;
    } else {
        write_if_changed(&path, new.to_string().as_bytes()).or_report(steps.report)?;
    }
    let old = old.as_ref().unwrap_or(&new);
    Ok(LockChange {
        added: new.libraries_beyond(old),
        removed: old.libraries_beyond(&new),
        libraries: new.libraries.len(),
    })
}
