//! A strict version overrules all that is said further from the root, if it lies on every path there.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::{Edge, EdgeIx, Graph, ModuleIx, NodeIx};
use crate::maven::component::Dependency;

/// Nearly every node has the set of its parent, so sets are shared.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct StrictSet(Rc<BTreeSet<ModuleIx>>);

impl StrictSet {
    fn union(self, other: &Self) -> Self {
        match (self.0.is_empty(), other.0.is_empty()) {
            (_, true) => self,
            (true, _) => other.clone(),
            _ if other.0.is_subset(&self.0) => self,
            _ => self.0.union(&other.0).copied().collect(),
        }
    }

    fn intersection(self, other: Self) -> Self {
        if self == other { self } else { self.0.intersection(&other.0).copied().collect() }
    }
}

impl FromIterator<ModuleIx> for StrictSet {
    fn from_iter<I: IntoIterator<Item = ModuleIx>>(modules: I) -> Self {
        Self(Rc::new(modules.into_iter().collect()))
    }
}

impl Graph<'_> {
    pub(super) fn is_overruled(&self, from: NodeIx, module: ModuleIx, dependency: &Dependency) -> bool {
        !dependency.is_forced && self[from].inherited.0.contains(&module)
    }

    pub(super) fn inherited_strict(&self, node: NodeIx) -> StrictSet {
        let needs = self[node].incoming.iter().map(|&edge| &self[edge]).filter(|edge| !edge.dependency.is_constraint);
        let paths = needs.map(|edge| {
            let parent = &self[edge.from];
            let endorsed = parent.outgoing.iter().map(|&edge| &self[edge]).filter(|edge| edge.dependency.endorses);
            let platforms = endorsed.flat_map(|edge| &edge.targets).filter(|&&platform| platform != node);
            let own = parent.inherited.clone().union(&parent.strict);
            platforms.fold(own, |all, &platform| all.union(&self.declared_strict(platform)))
        });
        paths.reduce(StrictSet::intersection).unwrap_or_default()
    }

    /// A platform's strict versions count before it is walked.
    fn declared_strict(&self, platform: NodeIx) -> StrictSet {
        let strict = self[platform].variant.dependencies.iter().filter(|dependency| dependency.version.is_strict);
        strict.filter_map(|dependency| self.by_id.get(&dependency.module).copied()).collect()
    }

    /// Called when an edge is attached: its target may be a platform with strict versions for the edge's siblings.
    pub(super) fn endorse(&mut self, edge: EdgeIx) {
        if self[edge].dependency.endorses {
            for platform in self[edge].targets.clone() {
                let variant = self[platform].variant;
                for dependency in variant.dependencies.iter().filter(|dependency| dependency.version.is_strict) {
                    self.module(&dependency.module);
                }
            }
            self.pass_on_strict(self[edge].from);
        }
    }

    /// Has the node's dependencies visited again, if what they inherit is no longer what they were walked with.
    pub(super) fn pass_on_strict(&mut self, node: NodeIx) {
        for target in self.dependencies_of(node) {
            if self[target].walked.is_some() && self.inherited_strict(target) != self[target].inherited {
                self.visit_later(target);
            }
        }
    }

    /// For a node that keeps its edges, though the paths to it may have changed.
    pub(super) fn update_strict(&mut self, node: NodeIx) {
        let inherited = self.inherited_strict(node);
        if inherited == self[node].inherited {
            return;
        }
        self[node].inherited = inherited;
        for edge in self[node].outgoing.clone() {
            let Edge { dependency, module, ask, is_live, .. } = self[edge];
            if is_live && self[ask].is_overruled != self.is_overruled(node, module, dependency) {
                self[edge].ask = self.raise(node, module, dependency, false);
                self.withdraw(module, ask);
                self.stall(edge);
            }
        }
        self.pass_on_strict(node);
    }
}
