//! What a finished walk comes to: its members in order, or its faults.

use std::collections::VecDeque;

use foldhash::HashMap;

use super::{Edge, Graph, ModuleIx, NodeIx, Outcome, ROOT};
use crate::diagnostic::{Code, Diagnostic, Location};
use crate::maven::attributes::BUILD_TYPE;
use crate::maven::component::{Artifact, Source};
use crate::maven::id::{ComponentId, ModuleId};

/// One classpath's graph.
#[derive(Clone, Debug, Default)]
pub(crate) struct Resolved {
    /// The root first, and each of the others after those that need it.
    pub(crate) members: Vec<Member>,
    /// Another build type would get other variants.
    pub(in crate::maven) depends_on_build_type: bool,
}

/// A variant of a component.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub(crate) id: ComponentId,
    pub(crate) variant: String,
    pub(crate) links: Vec<Link>,
    pub(in crate::maven) source: Option<Source>,
    pub(in crate::maven) artifacts: Vec<Artifact>,
}

/// A dependency or a constraint, and what it got.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    /// An index into the members.
    pub(crate) to: usize,
    /// What was said about the version, which may be nothing.
    pub(crate) requested: String,
    pub(crate) is_constraint: bool,
    pub(crate) is_forced: bool,
    pub(crate) place: Option<Location>,
}

impl Resolved {
    /// Each member before all that it is the first to link to.
    pub(in crate::maven) fn depth_first(&self) -> Vec<&Member> {
        let mut is_seen = vec![false; self.members.len()];
        let mut stack = vec![0];
        let mut order = Vec::new();
        while let Some(index) = stack.pop() {
            if !std::mem::replace(&mut is_seen[index], true) {
                order.push(&self.members[index]);
                stack.extend(self.members[index].links.iter().rev().map(|link| link.to));
            }
        }
        order
    }

    /// Says of a fault in a member who asked for that member.
    pub(in crate::maven) fn blame(&self, member: usize, error: Diagnostic) -> Diagnostic {
        let needs = |from: usize| self.members[from].links.iter().filter(|link| !link.is_constraint);
        let path = shortest_path(0, member, |from| needs(from).map(|link| (link.to, link)).collect());
        let place = path.iter().rev().find_map(|(_, link)| link.place.clone());
        with_chain(error, place, path.iter().map(|(from, _)| self.members[*from].id.to_string()).collect())
    }
}

/// Each step is a node, and the edge that leaves it.
fn shortest_path<N: Copy + Eq + std::hash::Hash, E: Copy>(
    start: N,
    goal: N,
    edges: impl Fn(N) -> Vec<(N, E)>,
) -> Vec<(N, E)> {
    let mut reached_by: HashMap<N, (N, E)> = HashMap::default();
    let mut queue = VecDeque::from([start]);
    while let Some(from) = queue.pop_front() {
        for (to, edge) in edges(from) {
            if to != start && !reached_by.contains_key(&to) {
                reached_by.insert(to, (from, edge));
                queue.push_back(to);
            }
        }
    }
    let mut path: Vec<_> =
        std::iter::successors(reached_by.get(&goal), |(from, _)| reached_by.get(from)).copied().collect();
    path.reverse();
    path
}

fn with_chain(error: Diagnostic, place: Option<Location>, chain: Vec<String>) -> Diagnostic {
    let error = if chain.len() > 1 { error.note(format!("needed by {}", chain.join(" → "))) } else { error };
    place.into_iter().fold(error, Diagnostic::at)
}

impl Graph<'_> {
    pub(super) fn outcome(&self) -> Outcome {
        let order = self.consumers_first();
        let mut faults = self.edge_faults(&order);
        faults.extend(order.iter().filter_map(|&node| self.rejection(node)));
        faults.extend(self.capability_conflicts(&order));
        if !faults.is_empty() {
            return Outcome::Failed(faults);
        }
        let positions: HashMap<NodeIx, usize> = order.iter().copied().zip(0..).collect();
        Outcome::Resolved(Resolved {
            members: order.iter().map(|&node| self.member(node, &positions)).collect(),
            depends_on_build_type: self.nodes.iter().any(|node| node.variant.attributes.get(BUILD_TYPE).is_some()),
        })
    }

    /// Takes the modules as they were first named, and puts before each all that have an edge to it.
    fn consumers_first(&self) -> Vec<NodeIx> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            Unseen,
            Waiting,
            Placed,
        }
        let mut states = vec![State::Unseen; self.modules.len()];
        let mut stack: Vec<ModuleIx> = (0..self.modules.len()).rev().map(ModuleIx).collect();
        let mut order = Vec::new();
        while let Some(module) = stack.pop() {
            match states[module.0] {
                State::Unseen => {
                    states[module.0] = State::Waiting;
                    stack.push(module);
                    let incoming = self.present(module).flat_map(|node| &self[node].incoming);
                    let consumers: Vec<_> = incoming.map(|&edge| self[self[edge].from].module).collect();
                    stack.extend(consumers.into_iter().rev().filter(|consumer| states[consumer.0] == State::Unseen));
                }
                State::Waiting => {
                    states[module.0] = State::Placed;
                    order.extend(self.present(module));
                }
                State::Placed => {}
            }
        }
        order
    }

    fn member(&self, node: NodeIx, positions: &HashMap<NodeIx, usize>) -> Member {
        let variant = self[node].variant;
        let mut artifacts = if node == ROOT { variant.files.clone() } else { Vec::new() };
        for dependency in self[node].incoming.iter().map(|&edge| self[edge].dependency).filter(|it| !it.is_constraint) {
            let files = dependency.artifact.as_ref().map_or(&variant.files[..], std::slice::from_ref);
            files.iter().for_each(|file| super::add_once(&mut artifacts, file.clone()));
        }
        let link = |edge: &Edge| {
            Some(Link {
                to: *positions.get(edge.targets.first()?)?,
                requested: edge.dependency.version.to_string(),
                is_constraint: edge.dependency.is_constraint,
                is_forced: edge.dependency.is_forced,
                place: edge.dependency.place.clone(),
            })
        };
        Member {
            id: self[node].component.id.clone(),
            variant: variant.name.clone(),
            links: self[node].outgoing.iter().filter_map(|&edge| link(&self[edge])).collect(),
            source: self[node].component.source.clone(),
            artifacts,
        }
    }

    /// One for each module that something needs and cannot have.
    fn edge_faults(&self, order: &[NodeIx]) -> Vec<Diagnostic> {
        let mut faults: Vec<(ModuleIx, Diagnostic)> = Vec::new();
        let edges = order.iter().flat_map(|&node| &self[node].outgoing).map(|&edge| &self[edge]);
        for edge in edges {
            let module = &self[edge.module];
            let is_unmet = !edge.dependency.is_constraint && edge.targets.is_empty();
            let failure = self[edge.ask].failure.or(edge.failure.as_ref().filter(|_| is_unmet)).cloned();
            let is_hopeless = || module.asks.iter().all(|&ask| self[ask].edges == 0 || self[ask].failure.is_none());
            let versionless = || {
                Diagnostic::error(
                    Code::MissingVersion,
                    format!("nothing says which version of `{}` to take", module.id),
                )
                .help("give it a version, or add a platform that has one for it")
            };
            let fault = failure.or_else(|| (is_unmet && is_hopeless()).then(versionless));
            if let Some(fault) = fault.filter(|_| faults.iter().all(|(known, _)| *known != edge.module)) {
                let (place, chain) = self.chain(edge);
                faults.push((edge.module, with_chain(fault, place, chain)));
            }
        }
        let mut faults: Vec<_> = faults.into_iter().map(|(_, fault)| fault).collect();
        // A platform that could not be had may well have the versions that are missing.
        if faults.iter().any(|fault| fault.code() != Code::MissingVersion) {
            faults.retain(|fault| fault.code() != Code::MissingVersion);
        }
        faults
    }

    /// The way from the root to the start of `last`, and the project's last line on that way.
    fn chain(&self, last: &Edge) -> (Option<Location>, Vec<String>) {
        let needs = |from: NodeIx| {
            let edges = self[from].outgoing.iter().map(|&edge| &self[edge]).filter(|it| !it.dependency.is_constraint);
            edges.filter_map(|edge| Some((*edge.targets.first()?, edge))).collect()
        };
        let mut path = shortest_path(ROOT, last.from, needs);
        path.push((last.from, last));
        let place = path.iter().rev().find_map(|(_, edge)| edge.dependency.place.clone());
        (place, path.iter().map(|(from, _)| self[*from].component.id.to_string()).collect())
    }

    fn rejection(&self, node: NodeIx) -> Option<Diagnostic> {
        let id = &self[node].component.id;
        let heard = self[node].incoming.iter().map(|&edge| &self[edge]).filter(|edge| !self[edge.ask].is_overruled);
        let objector = heard.clone().find(|edge| edge.dependency.version.rules_out(&id.version))?;
        let error = Diagnostic::error(Code::VersionConflict, format!("no version of `{}` suits all", id.module));
        let error = self.chain(objector).0.into_iter().fold(error, Diagnostic::at);
        let speakers = heard.filter(|edge| !edge.dependency.version.to_string().is_empty());
        let notes =
            speakers.map(|edge| format!("{} asks for {}", self.chain(edge).1.join(" → "), edge.dependency.version));
        Some(notes.fold(error, Diagnostic::note).help("a forced version overrules them all"))
    }

    fn capability_conflicts(&self, order: &[NodeIx]) -> Vec<Diagnostic> {
        let mut providers: HashMap<&ModuleId, NodeIx> = HashMap::default();
        let mut conflicts = Vec::new();
        for &node in order {
            let id = &self[node].component.id;
            for capability in self[node].variant.provides(&id.module) {
                let first = *providers.entry(capability).or_insert(node);
                let is_redirect = self[first].variant.is_redirect || self[node].variant.is_redirect;
                if self[first].module != self[node].module && !is_redirect {
                    let other = &self[first].component.id;
                    let message = format!("`{other}` and `{id}` cannot be used together");
                    let error = Diagnostic::error(Code::CapabilityConflict, message)
                        .note(format!("both provide `{capability}`"))
                        .help("exclude one of them");
                    let askers = [first, node].into_iter().filter_map(|node| self[node].incoming.first());
                    let chains = askers.map(|&edge| self.chain(&self[edge]));
                    conflicts.push(chains.fold(error, |error, (place, chain)| with_chain(error, place, chain)));
                }
            }
        }
        conflicts
    }
}
