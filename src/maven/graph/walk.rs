//! Visits nodes until none has anything left to say.

use std::mem::take;

use super::strict::StrictSet;
use super::{Edge, EdgeIx, Graph, ModuleIx, NodeIx, ROOT, Walk, add_once};
use crate::diagnostic::{Code, Diagnostic};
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
            self.follow(&edges);
        }
        let restless = self.modules.iter().max_by_key(|module| module.switches).map(|module| module.id.to_string());
        Err(Diagnostic::error(Code::VersionConflict, "the versions of the dependencies never settle")
            .help(format!("force a version of `{}`", restless.unwrap_or_default())))
    }

    /// Brings the node's outgoing edges up to date, and returns those that are to be followed.
    fn visit(&mut self, node: NodeIx) -> Vec<EdgeIx> {
        let variant = self[node].variant;
        let incoming = || self[node].incoming.iter().map(|&edge| &self[edge]);
        let is_transitive = node == ROOT || incoming().any(|edge| edge.is_transitive);
        // Whoever wants a multiplatform library alone still wants its files, which are one step further.
        let wants_files = |edge: &Edge| edge.dependency.artifact.is_none();
        let goes_on = is_transitive || variant.is_redirect && incoming().any(wants_files);
        if !goes_on || !self.has_selected_version(node) {
            self.remove_outgoing(node);
            return Vec::new();
        }
        self[node].passes_on.get_or_insert(is_transitive);

        let walk = Walk { exclusions: self.exclusions(node), inherited: self[node].inherited.clone() };
        let keeps_edges = self[node].walk.as_ref().is_some_and(|Walk { exclusions: earlier, .. }| {
            let mut modules = variant.dependencies.iter().map(|dependency| &dependency.module);
            *earlier == walk.exclusions || modules.all(|it| earlier.contains(it) == walk.exclusions.contains(it))
        });
        if keeps_edges { self.revisit(node, walk) } else { self.visit_anew(node, walk) }
    }

    /// What is left out of the node's dependencies.
    fn exclusions(&self, node: NodeIx) -> Exclusions {
        match self[node].incoming[..] {
            _ if node == ROOT => self.root.exclusions.clone(),
            // What an edge leaves out is meant for the needs of a library, and not for the module that has its files.
            ref incoming if self[node].variant.is_redirect => {
                let needs = incoming.iter().map(|&edge| &self[edge]).filter(|edge| !edge.dependency.is_constraint);
                let above = needs.filter_map(|edge| self[edge.from].walk.as_ref());
                above.fold(Exclusions::default(), |all, walk| all.union(&walk.exclusions))
            }
            [only] if self[self[only].from].variant.is_redirect => self.left_out_on_every_path(self[only].from),
            _ => self.left_out_on_every_path(node),
        }
    }

    fn left_out_on_every_path(&self, node: NodeIx) -> Exclusions {
        let incoming = || self[node].incoming.iter().map(|&edge| &self[edge]);
        let paths = incoming().filter(|edge| edge.is_transitive).map(|edge| match &self[edge.from].walk {
            Some(above) => above.exclusions.union(&edge.dependency.exclusions),
            None => edge.dependency.exclusions.clone(),
        });
        let common = paths.reduce(|common, next| common.intersection(&next)).unwrap_or_default();
        let constraints = incoming().filter(|edge| edge.dependency.is_constraint);
        constraints.fold(common, |all, edge| all.union(&edge.dependency.exclusions))
    }

    fn visit_anew(&mut self, node: NodeIx, walk: Walk<'k>) -> Vec<EdgeIx> {
        self.remove_outgoing(node);
        self[node].woken.clear();
        let dependencies = self[node].variant.dependencies.iter();
        let admitted = dependencies.filter(|dependency| !walk.exclusions.contains(&dependency.module));
        let mut needed = Vec::new();
        for dependency in admitted.clone() {
            let module = self.module(&dependency.module);
            if dependency.is_constraint && self[module].needs == 0 {
                add_once(&mut self[module].sleepers, node);
                continue;
            }
            let wakes = !dependency.is_constraint && !self[module].sleepers.is_empty();
            needed.extend(wakes.then_some(module));
            self.link(node, dependency, wakes);
        }
        needed.into_iter().for_each(|module| self.wake(module));
        self[node].strict = StrictSet::of(admitted);
        self[node].walk = Some(walk);
        self[node].outgoing.clone()
    }

    fn revisit(&mut self, node: NodeIx, walk: Walk<'k>) -> Vec<EdgeIx> {
        let mut edges = Vec::new();
        if self[node].walk.as_ref().is_some_and(|earlier| earlier.exclusions != walk.exclusions) {
            self.targets_of(node).into_iter().for_each(|target| self.visit_later(target));
        }
        if self[node].walk.as_ref().is_some_and(|earlier| earlier.inherited != walk.inherited) {
            for edge in self[node].outgoing.clone() {
                edges.extend(self.reword(edge).then_some(edge));
                self[edge].targets.clone().into_iter().for_each(|target| self.visit_later(target));
            }
        }
        let variant = self[node].variant;
        for module in take(&mut self[node].woken) {
            let id = self[module].id;
            if self[module].needs == 0 {
                add_once(&mut self[module].sleepers, node);
            } else if !walk.exclusions.contains(id) {
                let constraints = variant.dependencies.iter().filter(|it| it.is_constraint && it.module == *id);
                edges.extend(constraints.map(|constraint| self.link(node, constraint, false)));
            }
        }
        self[node].walk = Some(walk);
        edges.append(&mut self[node].stalled);
        edges
    }

    fn wake(&mut self, module: ModuleIx) {
        for sleeper in take(&mut self[module].sleepers) {
            add_once(&mut self[sleeper].woken, module);
            self.visit_next(sleeper);
        }
    }

    fn remove_outgoing(&mut self, node: NodeIx) {
        if self[node].walk.take().is_none() {
            return;
        }
        self[node].outgoing.clone().into_iter().for_each(|edge| self.remove(edge));
        self[node].outgoing.clear();
        self[node].stalled.clear();

        // The edges that wait for this node's constraints would wait for ever.
        for module in take(&mut self[node].woken) {
            for edge in self[module].loose.clone() {
                let Edge { from, ask, .. } = self[edge];
                if !self[ask].is_heard {
                    add_once(&mut self[from].stalled, edge);
                    self.visit_later(from);
                }
            }
        }
        let variant = self[node].variant;
        for constraint in variant.dependencies.iter().filter(|dependency| dependency.is_constraint) {
            if let Some(&module) = self.by_id.get(&constraint.module) {
                self[module].sleepers.retain(|&sleeper| sleeper != node);
            }
        }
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
            if self[edge].is_live && !ask.is_heard {
                self.select(module);
            }
            if self[edge].is_live && self[edge].targets.is_empty() {
                add_once(&mut self[module].loose, edge);
            }
        }
        edges.iter().for_each(|&edge| self.attach(edge));
    }
}
