//! What `tree`, `lock` and `add` ask of the resolver.

use super::build::{outdated, resolve_variant};
use super::catalog::latest_versions;
use super::component::Artifact;
use super::lock::FILE_NAME;
use super::resolver::Resolver;
use super::roots::Wishes;
use super::tree::Tree;
use super::version::{self, Selector};
use super::{Lock, Machine, ModuleId, Session};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::plan::Plan;
use crate::source::{Arena, write_if_changed};
use crate::store::Steps;

fn with_resolver<T>(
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

/// The highest version that is no preview, or else the highest of all.
pub(crate) fn latest(module: &ModuleId, plan: &Plan, steps: &Steps) -> Result<String, Reported> {
    with_resolver(plan, steps, &Lock::default(), true, |resolver| {
        let versions = resolver.catalog.versions(module).or_report(steps.report)?;
        let by_stability = |one: &str, other: &str| version::is_stable(one).cmp(&version::is_stable(other));
        let best = versions.into_iter().max_by(|a, b| by_stability(a, b).then_with(|| version::compare(a, b)));
        Ok(best.unwrap_or_default())
    })
}

/// Fails unless the repositories have that version, and tells whether it can only be a platform.
pub(crate) fn check_exists(module: &ModuleId, version: &str, plan: &Plan, steps: &Steps) -> Result<bool, Reported> {
    with_resolver(plan, steps, &Lock::default(), false, |resolver| {
        let catalog = &resolver.catalog;
        let query =
            super::graph::Query { module: module.clone(), selector: Selector::parse(version), limits: Vec::new() };
        let version =
            query.selector.exact().cloned().map_or_else(|| catalog.answer(&query), Ok).or_report(steps.report)?;
        let with_versions =
            |error: Diagnostic| match (error.code() == Code::LibraryNotFound).then(|| catalog.versions(module)) {
                Some(Ok(versions)) => error.note(latest_versions(&versions)),
                _ => error,
            };
        let component = catalog.component(&module.at(&version)).map_err(with_versions).or_report(steps.report)?;
        let mut files = component.variants.iter().flat_map(|variant| &variant.files);
        let dependencies = || component.variants.iter().flat_map(|variant| &variant.dependencies);
        Ok(files.all(Artifact::is_optional)
            && dependencies().next().is_some()
            && dependencies().all(|it| it.is_constraint))
    })
}
