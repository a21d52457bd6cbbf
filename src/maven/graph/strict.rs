//! A strict version overrules all that is said further from the root, if it lies on every path there.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::{Edge, EdgeIx, Graph, NodeIx};
use crate::maven::component::Dependency;
use crate::maven::id::ModuleId;
use crate::source::limits;

/// Nearly every node has the set of its parent, so sets are shared.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct StrictSet<'k>(Rc<BTreeSet<&'k ModuleId>>);

impl<'k> StrictSet<'k> {
    pub(super) fn of(dependencies: impl IntoIterator<Item = &'k Dependency>) -> Self {
        let strict = dependencies.into_iter().filter(|dependency| dependency.version.is_strict);
        Self(Rc::new(strict.map(|dependency| &dependency.module).collect()))
    }

    pub(super) fn overrules(&self, dependency: &Dependency) -> bool {
        !dependency.is_forced && self.0.contains(&dependency.module)
    }

    fn union(self, other: &Self) -> Self {
        match (self.0.is_empty(), other.0.is_empty()) {
            (_, true) => self,
            (true, _) => other.clone(),
            _ if other.0.is_subset(&self.0) => self,
            _ => Self(Rc::new(self.0.union(&other.0).copied().collect())),
        }
    }

    fn intersection(self, other: Self) -> Self {
        if self == other { self } else { Self(Rc::new(self.0.intersection(&other.0).copied().collect())) }
    }
}

impl<'k> Graph<'k> {
    /// What is strict at the far end of an edge. A platform's strict versions do not overrule themselves.
    fn strict_along(&self, edge: EdgeIx) -> StrictSet<'k> {
        let Edge { from, dependency, .. } = self[edge];
        let own = self[from].inherited.clone().union(&self[from].strict);
        if dependency.endorses { own } else { own.union(&self[from].endorsed) }
    }

    /// For a node that has just gained `edge`.
    pub(super) fn inherit_along(&mut self, edge: EdgeIx, node: NodeIx) {
        let along = self.strict_along(edge);
        let is_first = self[node].incoming.len() == 1;
        let inherited = if is_first { along } else { self[node].inherited.clone().intersection(along) };
        if inherited != self[node].inherited {
            self[node].inherited = inherited;
            self.reinherit(self.targets_of(node));
        }
    }

    /// Works out afresh what `nodes` inherit, and passes any change on. Each acts on it at its next visit.
    pub(super) fn reinherit(&mut self, mut nodes: Vec<NodeIx>) {
        nodes.reverse();
        for _ in 0..limits::GRAPH_VISITS {
            let Some(node) = nodes.pop() else { return };
            let paths = self[node].incoming.iter().filter(|&&edge| self.is_reached(self[edge].from));
            let inherited = paths.map(|&edge| self.strict_along(edge)).reduce(StrictSet::intersection);
            let inherited = inherited.unwrap_or_default();
            if inherited != self[node].inherited {
                self[node].inherited = inherited;
                nodes.extend(self.targets_of(node).into_iter().rev());
            }
        }
    }

    /// Called when `edge` has reached `platform` or left it. Its siblings are then visited again.
    pub(super) fn reconsider_endorsement(&mut self, edge: EdgeIx, platform: NodeIx) {
        let Edge { from, dependency, .. } = self[edge];
        if !dependency.endorses {
            return;
        }
        let endorsing = self[from].outgoing.iter().map(|&edge| &self[edge]).filter(|edge| edge.dependency.endorses);
        let platforms = endorsing.flat_map(|edge| &edge.targets);
        let endorsed = StrictSet::of(platforms.flat_map(|&platform| &self[platform].variant.dependencies));
        self[from].endorsed = endorsed;
        let siblings = self.targets_of(from);
        self.reinherit(siblings.clone());
        siblings.into_iter().filter(|&sibling| sibling != platform).for_each(|sibling| self.visit_later(sibling));
    }
}
