//! Decides what is on one classpath, at which versions and in which order.
//!
//! Gradle's answer depends on how it got there. It walks breadth first, changes a version as soon as it sees a reason
//! to, and sorts the result by the order in which edges last arrived. Since that order decides which library's
//! resources win, this takes the same steps in the same order.
//!
//! The walk reads only what is [`Known`], and lists what it lacked. The caller loads that, all at once, and walks again.

mod edges;
mod outcome;
mod select;
mod strict;
mod walk;

use std::collections::VecDeque;
use std::sync::Arc;

use foldhash::HashMap;

pub(crate) use self::outcome::{Link, Member, Resolved};
pub(super) use self::select::Query;
use self::strict::StrictSet;
use super::attributes::Consumer;
use super::component::{Component, Dependency, Variant};
use super::exclusions::Exclusions;
use super::id::{ComponentId, ModuleId};
use crate::diagnostic::Diagnostic;

/// A classpath to resolve.
pub(super) struct Root {
    /// It has one variant.
    pub(super) component: Component,
    pub(super) consumer: Consumer,
    pub(super) exclusions: Exclusions,
}

/// The metadata that is at hand. A failure matters only if the final graph has an edge to it.
#[derive(Default)]
pub(super) struct Known {
    pub(super) components: HashMap<ComponentId, Result<Component, Diagnostic>>,
    pub(super) answers: HashMap<Query, Result<Arc<str>, Diagnostic>>,
}

/// What a walk asked for in vain.
#[derive(Default)]
pub(super) struct Lacking {
    pub(super) components: Vec<ComponentId>,
    pub(super) answers: Vec<Query>,
}

pub(super) enum Outcome {
    Resolved(Resolved),
    Lacking(Lacking),
    Failed(Vec<Diagnostic>),
}

pub(super) fn resolve(root: &Root, known: &Known) -> Outcome {
    let mut graph = Graph::new(root, known);
    match graph.walk() {
        Err(error) => Outcome::Failed(vec![error]),
        Ok(()) if graph.lacking.components.is_empty() && graph.lacking.answers.is_empty() => graph.outcome(),
        Ok(()) => Outcome::Lacking(graph.lacking),
    }
}

macro_rules! indices {
    ($($index:ident => $field:ident: $item:ident,)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        struct $index(usize);

        impl<'k> std::ops::Index<$index> for Graph<'k> {
            type Output = $item<'k>;

            fn index(&self, index: $index) -> &Self::Output {
                &self.$field[index.0]
            }
        }

        impl std::ops::IndexMut<$index> for Graph<'_> {
            fn index_mut(&mut self, index: $index) -> &mut Self::Output {
                &mut self.$field[index.0]
            }
        }
    )*};
}

indices! {
    ModuleIx => modules: Module,
    NodeIx => nodes: Node,
    EdgeIx => edges: Edge,
    AskIx => asks: Ask,
}

const ROOT: NodeIx = NodeIx(0);

struct Graph<'k> {
    root: &'k Root,
    known: &'k Known,
    lacking: Lacking,
    /// In the order in which they were first named.
    modules: Vec<Module<'k>>,
    by_id: HashMap<&'k ModuleId, ModuleIx>,
    nodes: Vec<Node<'k>>,
    edges: Vec<Edge<'k>>,
    asks: Vec<Ask<'k>>,
    queue: VecDeque<NodeIx>,
}

/// A library, with all that is said about its version.
struct Module<'k> {
    id: &'k ModuleId,
    /// It is empty if the module was asked for, and nothing has given a version yet.
    selected: Option<Arc<str>>,
    /// Of every version that was ever selected.
    nodes: Vec<NodeIx>,
    /// All that were ever made, in use or not.
    asks: Vec<AskIx>,
    /// Edges that have no node to end at yet.
    loose: Vec<EdgeIx>,
    /// How many edges lead here that are not constraints. With none, constraints sleep.
    needs: usize,
    /// The nodes whose constraints on this module sleep.
    sleepers: Vec<NodeIx>,
    /// The next selection is skipped, because constraints that have just woken will call for another.
    defers: bool,
    switches: u32,
}

/// One variant of one version.
struct Node<'k> {
    module: ModuleIx,
    component: &'k Component,
    variant: &'k Variant,
    incoming: Vec<EdgeIx>,
    outgoing: Vec<EdgeIx>,
    /// `None` while it has no outgoing edges to keep.
    walk: Option<Walk<'k>>,
    /// Whether its edges are transitive. Those of a redirect that was first wanted alone are not.
    passes_on: Option<bool>,
    is_queued: bool,
    /// The modules on which this node's constraints have woken since its last visit.
    woken: Vec<ModuleIx>,
    /// Outgoing edges to follow again at the next visit.
    stalled: Vec<EdgeIx>,
    /// The modules whose versions are strictly set on every path to this node.
    inherited: StrictSet<'k>,
    /// Those that it sets strictly itself.
    strict: StrictSet<'k>,
    /// Those that its platforms set strictly.
    endorsed: StrictSet<'k>,
}

/// What held when a node's outgoing edges were last brought up to date.
struct Walk<'k> {
    exclusions: Exclusions,
    inherited: StrictSet<'k>,
}

struct Edge<'k> {
    from: NodeIx,
    dependency: &'k Dependency,
    module: ModuleIx,
    ask: AskIx,
    is_transitive: bool,
    /// One for a dependency. A constraint ends at every node of its module.
    targets: Vec<NodeIx>,
    is_live: bool,
    failure: Option<Diagnostic>,
}

/// A wish for a version, which all edges that word it alike share.
struct Ask<'k> {
    /// The first to word it.
    dependency: &'k Dependency,
    /// A strict version nearer the root speaks in its place.
    is_overruled: bool,
    is_forced: bool,
    edges: usize,
    /// The last selection took it into account.
    is_heard: bool,
    /// It has been withdrawn before. Only its first withdrawal can lower a version, so that every walk ends.
    was_withdrawn: bool,
    failure: Option<&'k Diagnostic>,
}

impl<'k> Graph<'k> {
    fn new(root: &'k Root, known: &'k Known) -> Self {
        let mut graph = Self {
            root,
            known,
            lacking: Lacking::default(),
            modules: Vec::new(),
            by_id: HashMap::default(),
            nodes: Vec::new(),
            edges: Vec::new(),
            asks: Vec::new(),
            queue: VecDeque::new(),
        };
        let module = graph.module(&root.component.id.module);
        graph[module].selected = Some(root.component.id.version.clone());
        for variant in &root.component.variants {
            let node = graph.node(module, &root.component, variant);
            graph.visit_later(node);
        }
        graph
    }

    fn module(&mut self, id: &'k ModuleId) -> ModuleIx {
        *self.by_id.entry(id).or_insert_with(|| {
            self.modules.push(Module {
                id,
                selected: None,
                nodes: Vec::new(),
                asks: Vec::new(),
                loose: Vec::new(),
                needs: 0,
                sleepers: Vec::new(),
                defers: false,
                switches: 0,
            });
            ModuleIx(self.modules.len() - 1)
        })
    }

    fn node(&mut self, module: ModuleIx, component: &'k Component, variant: &'k Variant) -> NodeIx {
        let existing = self[module].nodes.iter().find(|&&node| std::ptr::eq(self[node].variant, variant));
        existing.copied().unwrap_or_else(|| {
            let node = NodeIx(self.nodes.len());
            self.nodes.push(Node {
                module,
                component,
                variant,
                incoming: Vec::new(),
                outgoing: Vec::new(),
                walk: None,
                passes_on: None,
                is_queued: false,
                woken: Vec::new(),
                stalled: Vec::new(),
                inherited: StrictSet::default(),
                strict: StrictSet::default(),
                endorsed: StrictSet::default(),
            });
            self[module].nodes.push(node);
            node
        })
    }

    fn has_selected_version(&self, node: NodeIx) -> bool {
        self[self[node].module].selected.as_ref() == Some(&self[node].component.id.version)
    }

    fn is_reached(&self, node: NodeIx) -> bool {
        node == ROOT || !self[node].incoming.is_empty()
    }

    /// The nodes of `module` that are in the graph.
    fn present(&self, module: ModuleIx) -> impl Iterator<Item = NodeIx> {
        self[module].nodes.iter().copied().filter(|&node| self.is_reached(node) && self.has_selected_version(node))
    }

    fn targets_of(&self, node: NodeIx) -> Vec<NodeIx> {
        self[node].outgoing.iter().flat_map(|&edge| &self[edge].targets).copied().collect()
    }

    /// For a node that has gained an edge. Going breadth first finds most conflicts before their losers are walked.
    fn visit_later(&mut self, node: NodeIx) {
        if !std::mem::replace(&mut self[node].is_queued, true) {
            self.queue.push_back(node);
        }
    }

    /// For a node that may have to leave, before it brings in more.
    fn visit_next(&mut self, node: NodeIx) {
        if !std::mem::replace(&mut self[node].is_queued, true) {
            self.queue.push_front(node);
        }
    }
}

fn add_once<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}
