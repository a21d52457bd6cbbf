//! Visits nodes until none has anything left to say.

use std::mem::take;

use super::{EdgeIx, Graph, ModuleIx, NodeIx, ROOT, add_once};
use crate::diagnostic::{Code, Diagnostic};
use crate::maven::component::Dependency;
use crate::maven::exclusions::Exclusions;
use crate::source::limits;

impl<'k> Graph<'k> {
    pub(super) fn walk(&mut self) -> Result<(), Diagnostic> {
        for _ in 0..limits::GRAPH_VISITS {
            if self.modules.len() > limits::GRAPH_LIBRARIES {
                let message = format!("the dependencies name more than {} libraries", limits::GRAPH_LIBRARIES);
                return Err(Diagnostic::error(Code::LimitExceeded, message));
            }
            if self.queue.is_empty() {
                self.follow_forgotten();
            }
            let Some(node) = self.queue.pop_front() else { return Ok(()) };
            self[node].is_queued = false;
            let edges = self.visit(node);
            // A platform goes first, since its strict versions bear on what its siblings bring.
            let (platforms, others): (Vec<_>, Vec<_>) = edges.iter().partition(|&&edge| self[edge].dependency.endorses);
            self.follow(&platforms);
            self.follow(&others);
        }
        let restless = self.modules.iter().max_by_key(|module| module.switches).map(|module| module.id.to_string());
        Err(Diagnostic::error(Code::VersionConflict, "the versions of the dependencies never settle")
            .help(format!("force a version of `{}`", restless.unwrap_or_default())))
    }

    /// Brings the node's outgoing edges up to date, and returns those that are to be followed.
    fn visit(&mut self, node: NodeIx) -> Vec<EdgeIx> {
        if !self.has_selected_version(node) {
            self.withdraw_constraints(node);
            return Vec::new();
        }
        let Some(exclusions) = self.exclusions(node) else {
            self.withdraw_constraints(node);
            self.remove_outgoing(node);
            return Vec::new();
        };
        let keeps_edges = self[node].walked.as_ref().is_some_and(|earlier| {
            let mut modules = self[node].variant.dependencies.iter().map(|dependency| &dependency.module);
            *earlier == exclusions || modules.all(|module| earlier.contains(module) == exclusions.contains(module))
        });
        if keeps_edges { self.revisit(node, exclusions) } else { self.visit_anew(node, exclusions) }
    }

    /// A library is left out only if every path to the node leaves it out. `None` if no path goes on from the node.
    fn exclusions(&self, node: NodeIx) -> Option<Exclusions> {
        if node == ROOT {
            return Some(self.root.exclusions.clone());
        }
        let incoming = || self[node].incoming.iter().map(|&edge| &self[edge]);
        let is_followed = |dependency: &Dependency| {
            dependency.is_transitive || self[node].variant.is_redirect && dependency.artifact.is_none()
        };
        let paths = incoming().filter(|edge| !edge.dependency.is_constraint && is_followed(edge.dependency));
        let paths = paths.map(|edge| match &self[edge.from].walked {
            Some(inherited) => inherited.union(&edge.dependency.exclusions),
            None => edge.dependency.exclusions.clone(),
        });
        let common = paths.reduce(|common, next| common.intersection(&next))?;
        let constraints = incoming().filter(|edge| edge.dependency.is_constraint);
        Some(constraints.fold(common, |all, edge| all.union(&edge.dependency.exclusions)))
    }

    fn visit_anew(&mut self, node: NodeIx, exclusions: Exclusions) -> Vec<EdgeIx> {
        self.remove_outgoing(node);
        self[node].woken.clear();
        self[node].inherited = self.inherited_strict(node);
        let mut needed = Vec::new();
        let mut strict = Vec::new();
        let variant = self[node].variant;
        for dependency in variant.dependencies.iter().filter(|dependency| !exclusions.contains(&dependency.module)) {
            let module = self.module(&dependency.module);
            strict.extend(dependency.version.is_strict.then_some(module));
            if dependency.is_constraint && self[module].needs == 0 {
                add_once(&mut self[module].sleepers, node);
                continue;
            }
            let wakes = !dependency.is_constraint && !self[module].sleepers.is_empty();
            needed.extend(wakes.then_some(module));
            self.link(node, dependency, wakes);
        }
        self[node].strict = strict.into_iter().collect();
        self[node].walked = Some(exclusions);
        needed.into_iter().for_each(|module| self.wake(module));
        self.pass_on_strict(node);
        self[node].outgoing.clone()
    }

    fn revisit(&mut self, node: NodeIx, exclusions: Exclusions) -> Vec<EdgeIx> {
        if self[node].walked.as_ref() != Some(&exclusions) {
            self.dependencies_of(node).into_iter().for_each(|target| self.visit_later(target));
        }
        self.update_strict(node);
        let mut edges = Vec::new();
        let variant = self[node].variant;
        for module in take(&mut self[node].woken) {
            let id = self[module].id;
            if self[module].needs == 0 {
                add_once(&mut self[module].sleepers, node);
            } else if !exclusions.contains(id) {
                let constraints = variant.dependencies.iter().filter(|it| it.is_constraint && it.module == *id);
                edges.extend(constraints.map(|constraint| self.link(node, constraint, false)));
            }
        }
        self[node].walked = Some(exclusions);
        edges.append(&mut self[node].stalled);
        edges
    }

    /// The nodes that `node` needs.
    pub(super) fn dependencies_of(&self, node: NodeIx) -> Vec<NodeIx> {
        let needs = self[node].outgoing.iter().filter(|&&edge| !self[edge].dependency.is_constraint);
        needs.flat_map(|&edge| self[edge].targets.iter().copied()).collect()
    }

    fn wake(&mut self, module: ModuleIx) {
        for sleeper in take(&mut self[module].sleepers) {
            add_once(&mut self[sleeper].woken, module);
            self.visit_next(sleeper);
        }
    }

    /// Tells the modules that wait for this node's constraints that none will come.
    fn withdraw_constraints(&mut self, node: NodeIx) {
        for module in take(&mut self[node].woken) {
            for edge in self[module].loose.clone() {
                if !self[self[edge].ask].is_heard {
                    self.stall(edge);
                }
            }
        }
        if self[node].walked.is_some() {
            let variant = self[node].variant;
            for constraint in variant.dependencies.iter().filter(|dependency| dependency.is_constraint) {
                if let Some(&module) = self.by_id.get(&constraint.module) {
                    self[module].sleepers.retain(|&sleeper| sleeper != node);
                }
            }
        }
    }

    pub(super) fn stall(&mut self, edge: EdgeIx) {
        let from = self[edge].from;
        add_once(&mut self[from].stalled, edge);
        self.visit_later(from);
    }

    /// An edge can be left waiting for a constraint whose node was then walked anew without it.
    fn follow_forgotten(&mut self) {
        let loose = self.modules.iter().flat_map(|module| &module.loose).copied();
        let forgotten: Vec<_> = loose.filter(|&edge| !self[edge].dependency.is_constraint).collect();
        self.modules.iter_mut().for_each(|module| module.defers = false);
        self.follow(&forgotten);
    }

    fn follow(&mut self, edges: &[EdgeIx]) {
        for &edge in edges {
            let module = self[edge].module;
            let ask = &self[self[edge].ask];
            if self[edge].is_live && (!ask.is_heard || ask.was_withdrawn) {
                self.select(module);
            }
            if self[edge].is_live && self[edge].targets.is_empty() {
                add_once(&mut self[module].loose, edge);
            }
        }
        edges.iter().for_each(|&edge| self.attach(edge));
    }
}
