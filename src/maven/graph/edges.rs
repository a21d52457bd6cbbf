//! The life of an edge: it is made, attached to nodes, moved to another version's, and removed.

use std::mem::take;

use super::{Ask, AskIx, Edge, EdgeIx, Graph, ModuleIx, NodeIx, ROOT, add_once};
use crate::maven::component::{Component, Dependency};
use crate::maven::id::ComponentId;

impl<'k> Graph<'k> {
    pub(super) fn link(&mut self, from: NodeIx, dependency: &'k Dependency, defers: bool) -> EdgeIx {
        let module = self.module(&dependency.module);
        let ask = self.raise(from, module, dependency, defers);
        let is_transitive = dependency.is_transitive && !dependency.is_constraint && self[from].passes_on == Some(true);
        let edge = EdgeIx(self.edges.len());
        self.edges.push(Edge {
            from,
            dependency,
            module,
            ask,
            is_transitive,
            targets: Vec::new(),
            is_live: true,
            failure: None,
        });
        self[from].outgoing.push(edge);
        self[module].needs += usize::from(!dependency.is_constraint);
        edge
    }

    /// Adds a voice to the ask that `dependency` makes.
    fn raise(&mut self, from: NodeIx, module: ModuleIx, dependency: &'k Dependency, defers: bool) -> AskIx {
        let is_overruled = self[from].inherited.overrules(dependency);
        let is_alike = |ask: &Ask| {
            ask.is_overruled == is_overruled
                && ask.dependency.version == dependency.version
                && ask.dependency.attributes == dependency.attributes
                && ask.dependency.capabilities == dependency.capabilities
        };
        let ask = self[module].asks.iter().copied().find(|&ask| is_alike(&self[ask])).unwrap_or_else(|| {
            let ask = AskIx(self.asks.len());
            self.asks.push(Ask {
                dependency,
                is_overruled,
                is_forced: false,
                edges: 0,
                is_heard: false,
                was_withdrawn: false,
                failure: None,
            });
            self[module].asks.push(ask);
            ask
        });
        if dependency.is_forced && !self[ask].is_forced {
            self[ask].is_forced = true;
            self[ask].is_heard = false;
        }
        self[ask].edges += 1;
        if self[ask].edges == 1 {
            self[module].defers = defers;
        }
        ask
    }

    /// Takes a voice from an ask. When the last one goes, the version may fall.
    fn withdraw(&mut self, module: ModuleIx, ask: AskIx) {
        self[ask].edges -= 1;
        if self[ask].edges == 0 && take(&mut self[ask].is_heard) {
            let is_first_time = !std::mem::replace(&mut self[ask].was_withdrawn, true);
            if is_first_time && self[module].selected.is_some() {
                self.select(module);
            }
        }
    }

    /// Moves an edge to another ask if it is newly overruled, or no longer. Tells whether it did.
    pub(super) fn reword(&mut self, edge: EdgeIx) -> bool {
        let Edge { from, dependency, module, ask, is_live, .. } = self[edge];
        let is_changed = is_live && self[ask].is_overruled != self[from].inherited.overrules(dependency);
        if is_changed {
            self.withdraw(module, ask);
            self[edge].ask = self.raise(from, module, dependency, false);
        }
        is_changed
    }

    pub(super) fn attach(&mut self, edge: EdgeIx) {
        let Edge { dependency, module, ask, is_live, .. } = self[edge];
        if !is_live || !self[ask].is_heard || self[ask].failure.is_some() {
            return;
        }
        self[edge].failure = None;
        let Some(component) = self.selected_component(edge) else { return };
        let targets: Vec<NodeIx> = if dependency.is_constraint {
            // The edge that woke this constraint has waited for it.
            let waiting = self[module].loose.iter().copied().find(|&other| !self[other].dependency.is_constraint);
            if let Some(waiting) = waiting.filter(|_| self.present(module).next().is_none()) {
                self.attach(waiting);
            }
            self.present(module).filter(|&node| node != ROOT).collect()
        } else {
            match self.root.consumer.choose(component, dependency) {
                Ok(variant) => vec![self.node(module, component, &component.variants[variant])],
                Err(error) => return self[edge].failure = Some(error),
            }
        };
        for &target in &targets {
            if !self[edge].targets.contains(&target) {
                self[edge].targets.push(target);
                self[target].incoming.push(edge);
                self.reconsider_endorsement(edge, target);
                self.inherit_along(edge, target);
                self.visit_later(target);
            }
        }
        if !targets.is_empty() {
            self[module].loose.retain(|&other| other != edge);
        }
    }

    fn selected_component(&mut self, edge: EdgeIx) -> Option<&'k Component> {
        let module = &self[self[edge].module];
        let id =
            ComponentId { module: module.id.clone(), version: module.selected.clone().filter(|it| !it.is_empty())? };
        match self.known.components.get(&id) {
            Some(Ok(component)) => return Some(component),
            Some(Err(error)) => self[edge].failure = Some(error.clone()),
            None => add_once(&mut self.lacking.components, id),
        }
        None
    }

    fn detach(&mut self, edge: EdgeIx) {
        for target in take(&mut self[edge].targets) {
            self[target].incoming.retain(|&other| other != edge);
            self.reconsider_endorsement(edge, target);
            self.reinherit(vec![target]);
            self.visit_next(target);
        }
    }

    /// Moves an edge to the version that is selected now.
    pub(super) fn retarget(&mut self, edge: EdgeIx) {
        self.detach(edge);
        self.attach(edge);
        if self[edge].is_live && self[edge].targets.is_empty() {
            let module = self[edge].module;
            add_once(&mut self[module].loose, edge);
        }
    }

    pub(super) fn remove(&mut self, edge: EdgeIx) {
        if !take(&mut self[edge].is_live) {
            return;
        }
        let Edge { dependency, module, ask, .. } = self[edge];
        self.detach(edge);
        self[module].loose.retain(|&other| other != edge);
        self.withdraw(module, ask);
        if !dependency.is_constraint {
            self[module].needs -= 1;
            if self[module].needs == 0 {
                self.put_constraints_to_sleep(module);
            }
        }
    }

    fn put_constraints_to_sleep(&mut self, module: ModuleIx) {
        let attached = self[module].nodes.iter().flat_map(|&node| &self[node].incoming);
        let constraints: Vec<_> = attached.chain(&self[module].loose).copied().collect();
        for edge in constraints {
            let from = self[edge].from;
            self[from].outgoing.retain(|&other| other != edge);
            self.remove(edge);
            add_once(&mut self[module].sleepers, from);
        }
    }
}
