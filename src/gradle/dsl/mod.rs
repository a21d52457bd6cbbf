//! Gradle's objects and those of its plugins, as tables that say what each member means.
//!
//! Running the scripts fills a tree of [`Node`]s. Nothing here knows of variants or of the `Plan`.

mod android;
mod callbacks;
mod catalog;
mod container;
mod dependencies;
mod extensions;
mod known_plugins;
mod kotlin;
mod member;
mod node;
mod plugins;
mod project;
mod providers;
mod repositories;
mod resolution_rules;
mod scripts;
mod settings;
mod shape;
mod source_sets;
mod tasks;
mod variant_api;

pub(super) use callbacks::Event;
pub(super) use catalog::Accessor;
pub(super) use known_plugins::{Family, Plugin};
pub(super) use node::Node;
pub(super) use shape::{Member, Shape};
pub(super) use tasks::{COPY, TaskKind};
pub(super) use variant_api::{OUTPUT, VARIANT, VARIANT_FILTER};

use super::eval::{Heap, MapId, NodeId, ScopeId};

/// What is known of the whole build, beside its nodes.
pub(super) struct Build<'a> {
    /// The root of all nodes.
    pub(super) gradle: NodeId,
    pub(super) settings: NodeId,
    /// The root project, and then the others by their paths.
    pub(super) projects: Vec<NodeId>,
    /// The project whose script is running.
    current: Option<NodeId>,
    /// What `-P` and the `gradle.properties` files give.
    properties: MapId,
    pub(super) system_properties: MapId,
    /// The declarations of `buildSrc`, which are read when a name is first missed.
    pub(super) sources: Option<ScopeId>,
    catalogs: Vec<catalog::Catalog<'a>>,
    plugins: Vec<plugins::Applied<'a>>,
    callbacks: Vec<callbacks::Callback<'a>>,
}

impl<'a> Build<'a> {
    pub(super) fn new(heap: &mut Heap<'a>) -> Self {
        let gradle = Node::new(&settings::GRADLE, "gradle", None).add_to(heap);
        Self {
            gradle,
            settings: Node::new(&settings::SETTINGS, "settings", Some(gradle)).add_to(heap),
            projects: Vec::new(),
            current: None,
            properties: heap.empty_map(),
            system_properties: heap.empty_map(),
            sources: None,
            catalogs: Vec::new(),
            plugins: Vec::new(),
            callbacks: Vec::new(),
        }
    }
}
