//! An object of the build, with the values that scripts have given it.

use std::path::PathBuf;

use super::container::Rule;
use super::{Shape, project::PROJECT};
use crate::gradle::eval::{Evaluator, Flow, Halt, NodeId, Placed, Value};
use crate::gradle::library::normalized;
use crate::source::Span;

pub(crate) struct Node<'a> {
    pub(crate) shape: &'static Shape,
    pub(crate) name: &'a str,
    pub(crate) parent: Option<NodeId>,
    /// The statement that made it.
    pub(crate) origin: Span<'a>,
    slots: Vec<(&'static str, Placed<'a>)>,
    pub(crate) elements: Vec<NodeId>,
    pub(super) rules: Vec<Rule<'a>>,
    pub(crate) is_used: bool,
}

impl<'a> Node<'a> {
    pub(super) fn new(shape: &'static Shape, name: &'a str, parent: Option<NodeId>) -> Self {
        let (slots, elements, rules) = Default::default();
        Self { shape, name, parent, origin: Span::default(), slots, elements, rules, is_used: !shape.is_optional }
    }
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new_node(&mut self, shape: &'static Shape, name: &'a str, parent: NodeId) -> NodeId {
        // The caller meets the bound at its next step.
        _ = self.spend(4);
        let node = Node { origin: self.statement, ..Node::new(shape, name, Some(parent)) }.add_to(&mut self.heap);
        if let Some(prepare) = shape.prepare {
            let outer = (std::mem::take(&mut self.statement), self.doubt.take());
            _ = prepare(self, node);
            (self.statement, self.doubt) = outer;
        }
        node
    }

    /// A node that is no part of the build's model, such as a stream.
    pub(crate) fn free_node(&mut self, shape: &'static Shape) -> NodeId {
        self.new_node(shape, "", self.current_owner())
    }

    pub(crate) fn node_with(&mut self, shape: &'static Shape, slots: &[(&'static str, Value<'a>)]) -> NodeId {
        let node = self.free_node(shape);
        slots.iter().for_each(|(key, value)| self.place_at(node, key, (*value, self.statement)));
        node
    }

    pub(crate) fn current_owner(&self) -> NodeId {
        self.build.current.unwrap_or(self.build.gradle)
    }

    /// The node and those that hold it, from the inside out.
    pub(super) fn ancestry(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |node| self.heap[*node].parent)
    }

    pub(crate) fn is_needed(&self, node: NodeId) -> bool {
        self.ancestry(node).all(|node| self.heap[node].is_used)
    }

    pub(super) fn parent(&self, node: NodeId) -> NodeId {
        self.heap[node].parent.unwrap_or(node)
    }

    pub(crate) fn is_project(&self, node: NodeId) -> bool {
        self.heap[node].shape.is(&PROJECT)
    }

    /// The project that the node is a part of, or else the settings.
    pub(crate) fn project_of(&self, node: NodeId) -> NodeId {
        self.ancestry(node).find(|node| self.is_project(*node)).unwrap_or(self.build.settings)
    }

    /// A path as the node's project resolves it.
    pub(crate) fn file_of(&mut self, node: NodeId, path: Value<'a>) -> Flow<'a, PathBuf> {
        let folder = self.path(self.value(self.project_of(node), "projectDir"))?;
        Ok(normalized(&self.host.absolute(folder).join(self.path(path)?)))
    }

    pub(crate) fn placed(&self, node: NodeId, key: &str) -> Option<Placed<'a>> {
        self.heap[node].slots.iter().find(|(other, _)| *other == key).map(|(_, placed)| *placed)
    }

    /// What was stored under the key, or null.
    pub(crate) fn value(&self, node: NodeId, key: &str) -> Value<'a> {
        self.placed(node, key).map(|(value, _)| value).into()
    }

    pub(crate) fn place_at(&mut self, node: NodeId, key: &'static str, placed: Placed<'a>) {
        let slots = &mut self.heap[node].slots;
        match slots.iter_mut().find(|(other, _)| *other == key) {
            Some(slot) => slot.1 = placed,
            None => slots.push((key, placed)),
        }
    }

    pub(crate) fn set(&mut self, node: NodeId, key: &'static str, value: Value<'a>) {
        self.place_at(node, key, (self.assigned(value), self.statement));
    }

    /// What is under the key, after making it if need be. Making it is no change, so no doubt clings to it.
    pub(super) fn value_or(
        &mut self,
        node: NodeId,
        key: &'static str,
        make: impl FnOnce(&mut Self) -> Value<'a>,
    ) -> Value<'a> {
        if self.placed(node, key).is_none() {
            let made = make(self);
            self.heap.backdate(made);
            self.place_at(node, key, (made, self.statement));
        }
        self.value(node, key)
    }

    /// Adds values to the list under a key.
    pub(crate) fn add(&mut self, node: NodeId, key: &'static str, values: &[Value<'a>]) -> Flow<'a> {
        let list = self.value_or(node, key, |gradle| Value::List(gradle.new_list(false)));
        if let Value::List(list) = list {
            values.iter().try_for_each(|value| self.push(list, *value))?;
        }
        Ok(node.into())
    }

    /// The block at the end of a path of properties, such as `android.defaultConfig`.
    pub(crate) fn block(&mut self, node: NodeId, path: &'static str) -> Flow<'a, NodeId> {
        path.split('.')
            .try_fold(node, |node, name| self.read_property(node, name)?.known()?.node().ok_or(Halt::Missing))
    }

    /// Lays what `source` was given over what `target` was. Lists are joined, and maps and blocks are merged.
    pub(crate) fn merge_into(&mut self, target: NodeId, source: NodeId) -> Flow<'a, ()> {
        for (key, (value, origin)) in self.heap[source].slots.clone() {
            match value {
                Value::Null => {}
                Value::List(_) | Value::Map(_) => {
                    let merged = self.joined(self.value(target, key), value)?;
                    self.place_at(target, key, (merged, origin));
                }
                Value::Node(block) if self.heap[block].parent == Some(source) => {
                    let shape = self.heap[block].shape;
                    let own = self.value_or(target, key, |gradle| gradle.new_node(shape, key, target).into());
                    own.node().map(|own| self.nested(|gradle| gradle.merge_into(own, block))).transpose()?;
                }
                _ => self.place_at(target, key, (self.assigned(value), origin)),
            }
        }
        Ok(())
    }

    /// Copies another node's values in place of the node's own.
    pub(super) fn init_with(&mut self, node: NodeId, model: Value<'a>) -> Flow<'a> {
        let model = model.known()?.node().ok_or_else(|| self.mismatch("an object of the same kind", model))?;
        if model != node {
            self.require_certainty(node);
            self.heap[node].slots.clear();
            self.merge_into(node, model)?;
        }
        Ok(node.into())
    }
}
