//! The life of an edge: it is made, attached to nodes, moved to another version's, and removed.

use std::mem::take;

use super::{Ask, AskIx, Edge, EdgeIx, Graph, ModuleIx, NodeIx, ROOT, add_once};
use crate::maven::component::{Component, Dependency};
use crate::maven::id::ComponentId;

impl<'k> Graph<'k> {
    pub(super) fn link(&mut self, from: NodeIx, dependency: &'k Dependency, defers: bool) -> EdgeIx {
        let module = self.module(&dependency.module);
        let ask = self.raise(from, module, dependency, defers);
        let edge = EdgeIx(self.edges.len());
        self.edges.push(Edge { from, dependency, module, ask, targets: Vec::new(), is_live: true, failure: None });
        self[from].outgoing.push(edge);
        self[module].needs += usize::from(!dependency.is_constraint);
        edge
    }

    /// Adds a voice to the ask that `dependency` makes.
    pub(super) fn raise(&mut self, from: NodeIx, module: ModuleIx, dependency: &'k Dependency, defers: bool) -> AskIx {
        let is_overruled = self.is_overruled(from, module, dependency);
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
    pub(super) fn withdraw(&mut self, module: ModuleIx, ask: AskIx) {
        self[ask].edges -= 1;
        if self[ask].edges == 0 && take(&mut self[ask].is_heard) {
            let is_first_time = !std::mem::replace(&mut self[ask].was_withdrawn, true);
            if is_first_time && self[module].selected.is_some() {
                self.select(module);
            }
        }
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
            let waiting = self[module].loose.clone().into_iter();
            let waiting: Vec<_> = waiting.filter(|&other| !self[other].dependency.is_constraint).collect();
            waiting.into_iter().for_each(|other| self.attach(other));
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
                self.visit_later(target);
            }
        }
        if !targets.is_empty() {
            self[module].loose.retain(|&other| other != edge);
            self.endorse(edge);
        }
    }

    fn selected_component(&mut self, edge: EdgeIx) -> Option<&'k Component> {
        let module = &self[self[edge].module];
        let id = ComponentId { module: module.id.clone(), version: module.selected.clone()? };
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

    pub(super) fn remove_outgoing(&mut self, node: NodeIx) {
        self[node].walked = None;
        self[node].stalled.clear();
        for edge in take(&mut self[node].outgoing) {
            self.remove(edge);
        }
    }

    fn remove(&mut self, edge: EdgeIx) {
        if !take(&mut self[edge].is_live) {
            return;
        }
        let Edge { from, dependency, module, ask, .. } = self[edge];
        self.detach(edge);
        self[module].loose.retain(|&other| other != edge);
        self.withdraw(module, ask);
        if !dependency.is_constraint {
            self[module].needs -= 1;
            if self[module].needs == 0 {
                self.put_constraints_to_sleep(module, from);
            }
        }
    }

    /// `leaver` was the last to need the module.
    fn put_constraints_to_sleep(&mut self, module: ModuleIx, leaver: NodeIx) {
        let attached = self[module].nodes.iter().flat_map(|&node| &self[node].incoming);
        let constraints: Vec<_> = attached.chain(&self[module].loose).copied().collect();
        for edge in constraints {
            let from = self[edge].from;
            self[from].outgoing.retain(|&other| other != edge);
            self.remove(edge);
            if from != leaver {
                add_once(&mut self[module].sleepers, from);
            }
        }
    }
}
