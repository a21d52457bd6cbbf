//! What `tree` and `lock` ask of the resolver.

use super::build::{outdated, resolve_variant};
use super::component::Artifact;
use super::lock::FILE_NAME;
use super::resolver::Resolver;
use super::roots::Wishes;
use super::tree::Tree;
use super::{Lock, Machine, Session};
use crate::diagnostic::{OrReport, Reported};
use crate::plan::Plan;
use crate::source::{Arena, write_if_changed};
use crate::store::Steps;

pub(super) fn with_resolver<T>(
    plan: &Plan,
    steps: &Steps,
    lock: &Lock,
    refreshes: bool,
    work: impl FnOnce(&mut Resolver) -> Result<T, Reported>,
) -> Result<T, Reported> {
    let Steps { report, progress, .. } = *steps;
    let machine = &Machine::of(steps)?;
    let session =
        Session { machine, resolution: &plan.resolution, lock, refreshes, arena: &Arena::default(), report, progress };
    progress.during("resolve", || session.run(work))
}

fn read_lock(plan: &Plan, steps: &Steps) -> Result<Option<Lock>, Reported> {
    Lock::read(&plan.root.join(FILE_NAME), &Arena::default()).or_report(steps.report)
}

pub(crate) fn tree(plan: &Plan, steps: &Steps) -> Result<Tree, Reported> {
    let old = read_lock(plan, steps)?;
    with_resolver(plan, steps, &old.clone().unwrap_or_default(), false, |resolver| {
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

/// Writes the lock that covers all of `variants`, and returns the old one and the new one.
/// With `updates`, ranges and snapshots are looked up afresh. The sums of files hold either way.
pub(crate) fn write_lock(variants: &[Plan], updates: bool, steps: &Steps) -> Result<[Lock; 2], Reported> {
    let Some(first) = variants.first() else { return Ok(Default::default()) };
    let old = read_lock(first, steps)?;
    let mut guide = old.clone().unwrap_or_default();
    if updates {
        guide.dynamic.clear();
    }
    let mut new = Lock::default();
    for plan in variants {
        let resolve = |resolver: &mut Resolver| resolve_variant(resolver, &Wishes::of(plan));
        new.merge(with_resolver(plan, steps, &guide, updates, resolve)?.lock);
    }
    let path = first.root.join(FILE_NAME);
    if first.resolution.locked {
        let spare = old.as_ref().map(|old| old.beyond(&new)).unwrap_or_default();
        outdated(&new, old.as_ref(), &spare, &path).map_or(Ok(()), Err).or_report(steps.report)?;
    } else {
        write_if_changed(&path, new.to_string().as_bytes()).or_report(steps.report)?;
    }
    Ok([old.unwrap_or_default(), new])
}
