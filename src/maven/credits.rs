//! The step that reads the authors and licences of an app's libraries.

use std::collections::BTreeSet;

use super::id::ComponentId;
use super::{Lock, Machine, Refresh, Session, metadata};
use crate::diagnostic::{OrReport, Reported};
use crate::plan::{Credit, Libraries, Plan, Resolution};
use crate::source::Arena;
use crate::store::{Bucket, Scope, Step, Steps, Work};

/// One for each library in the app that comes from a repository, in the order of their names.
pub(crate) fn credits(
    plan: &Plan,
    libraries: &Libraries,
    steps: &Steps,
    arena: &Arena,
) -> Result<Vec<Credit>, Reported> {
    let published = libraries.runtime.iter().filter_map(|entry| entry.file()?.published.as_ref());
    let ids = published.filter_map(|published| ComponentId::parse(&published.id)).collect();
    let step = Credits { ids, resolution: &plan.resolution, machine: Machine::of(steps)? };
    steps.run(&step, arena).map(|done| done.output)
}

#[derive(Hash)]
struct Credits<'p> {
    ids: BTreeSet<ComponentId>,
    resolution: &'p Resolution,
    machine: Machine,
}

impl<'a> Step<'a> for Credits<'_> {
    const BUCKET: Bucket = Bucket { name: "credits", version: 1, scope: Scope::Project };
    type Output = Vec<Credit>;

    fn run(&self, work: &Work<'a, '_>) -> Result<Vec<Credit>, Reported> {
        let Work { arena, report, progress, .. } = *work;
        let Self { ids, resolution, machine } = self;
        let lock = &Lock::default();
        let session = Session { machine, resolution, lock, refresh: Refresh::WhenStale, arena, report, progress };
        session.run(|resolver| ids.iter().map(|id| metadata::credit(id, &resolver.catalog).or_report(report)).collect())
    }
}
