//! Reads, writes and calls the members of nodes, as their tables say.

use super::Member;
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, NodeId, Value, or_else, recover};
use crate::gradle::names;
use crate::gradle::syntax::Dialect;

impl<'a> Evaluator<'a> {
    fn read(&mut self, node: NodeId, key: &'static str, member: Member) -> Flow<'a> {
        Ok(match member {
            Member::Setting => self.value(node, key),
            Member::List => self.value_or(node, key, |gradle| Value::List(gradle.new_list(false))),
            Member::Map => self.value_or(node, key, |gradle| Value::Map(gradle.new_map())),
            Member::Block(shape) => self.value_or(node, key, |gradle| gradle.new_node(shape, key, node).into()),
            Member::Computed(compute) => self.nested(|gradle| compute(gradle, node))?,
            Member::Inert => self.inert(),
            Member::Refused(what) => {
                self.refuse(node, what);
                self.inert()
            }
            Member::Method(_) => return Err(Halt::Missing),
        })
    }

    pub(crate) fn read_property(&mut self, node: NodeId, name: &'a str) -> Flow<'a> {
        let shape = self.heap[node].shape;
        if let Some((key, member)) = shape.property(name) {
            return self.read(node, key, member);
        }
        if let Some(element) = self.find_element(node, name) {
            return Ok(element.into());
        }
        let other =
            shape.other_properties.map_or(Err(Halt::Missing), |lookup| self.nested(|it| lookup(it, node, name)));
        or_else(other, || match name {
            "name" if !self.heap[node].name.is_empty() && shape.is_optional => Ok(Value::Text(self.heap[node].name)),
            "ext" | "extra" if shape.is_optional => self.extra(node).map(Value::Node),
            _ => self.extra_property(node, name).ok_or(Halt::Missing),
        })
    }

    pub(crate) fn write_property(&mut self, node: NodeId, name: &'a str, value: Value<'a>) -> Flow<'a, ()> {
        let Some((key, member)) = self.heap[node].shape.property(name) else {
            return self.write_other_property(node, name, value);
        };
        match (member, self.read(node, key, member)?) {
            (Member::Setting, _) => self.set(node, key, value),
            (_, collection @ (Value::List(_) | Value::Map(_))) => self.replace(collection, value)?,
            (_, Value::Inert(_)) => self.pass_over(),
            (Member::Block(_), Value::Node(block)) if self.heap[block].shape.property("value").is_some() => {
                self.write_property(block, "value", value)?;
            }
            _ => return Err(self.unknown_effect(node, format!("apkiln cannot change `{name}`"))),
        }
        Ok(())
    }

    pub(crate) fn call_node(&mut self, node: NodeId, call: &Call<'a>) -> Flow<'a> {
        let shape = self.heap[node].shape;
        let result = match (shape.method(call.name), &call.arguments[..]) {
            (Some((_, Member::Method(method))), _) => self.nested(|gradle| method(gradle, node, call)),
            (Some((key, Member::Setting)), [value]) => {
                self.set(node, key, *value);
                Ok(node.into())
            }
            (Some((_, Member::Setting)), [_, _, ..]) => Err(Halt::Missing),
            (Some((key, member)), _) => self.read(node, key, member).and_then(|value| match value {
                Value::List(_) if call.closure().is_none() && !call.arguments.is_empty() => {
                    self.apply(value, call).map(|_| node.into())
                }
                _ => self.apply(value, call),
            }),
            (None, _) => self.call_other_method(node, call),
        };
        // Whatever kept a method from running, the method may have changed the node.
        result.map_err(|halt| self.acting_on(node, halt))
    }

    fn call_other_method(&mut self, node: NodeId, call: &Call<'a>) -> Flow<'a> {
        let shape = self.heap[node].shape;
        if let (Some(property), [value]) = (names::after("set", call.name), &call.arguments[..])
            && shape.property(&property).is_some()
        {
            return self.write_property(node, self.arena.str(&property), *value).map(|()| Value::Null);
        }
        // Every object has this method in Groovy, so within a block it does not ask the project.
        if let ("hasProperty", Dialect::Groovy, Value::Text(name)) = (call.name, call.dialect, call.get(0)) {
            return or_else(self.read_property(node, name).map(|_| true.into()), || Ok(Value::Null));
        }
        let other = shape.other_methods.map_or(Err(Halt::Missing), |method| self.nested(|it| method(it, node, call)));
        or_else(other, || match (self.find_element(node, call.name), call.name) {
            (Some(element), _) if call.closure().is_some() => self.apply(element.into(), call),
            (_, "getName") => Ok(Value::Text(self.heap[node].name)),
            (_, "ext") if shape.is_optional => self.extra(node).and_then(|extra| self.apply(extra.into(), call)),
            (_, "invoke") => self.apply(node.into(), call),
            _ if shape.element.is_some() || self.has_items(node) => self.call_on_items(node, call),
            _ => Err(Halt::Missing),
        })
    }

    fn has_items(&self, node: NodeId) -> bool {
        self.heap[node].shape.property("items").is_some()
    }

    /// Lets a node that has items answer as a list of them does.
    fn call_on_items(&mut self, node: NodeId, call: &Call<'a>) -> Flow<'a> {
        const QUESTIONS: &str = "each forEach eachWithIndex forEachIndexed map mapNotNull collect find findAll filter \
            filterNot first firstOrNull last single any none every size isEmpty isNotEmpty toList get getAt contains \
            filterIsInstance asList toSet sorted";
        if !names::is_among(call.name, QUESTIONS) {
            return Err(Halt::Missing);
        }
        let items = self.node_items(node).and_then(|items| self.list(items));
        recover(items).and_then(|items| self.call_method(items, call))
    }

    /// What it means to call a property: a block is configured, and a collection is added to.
    pub(crate) fn apply(&mut self, target: Value<'a>, call: &Call<'a>) -> Flow<'a> {
        match (target, call.closure()) {
            _ if call.arguments.is_empty() && call.named.is_empty() => Ok(target),
            (Value::Inert(_), _) => Ok(target),
            (Value::Unknown(unknown), _) => Err(self.acting_on(self.current_owner(), Halt::Unknown(unknown))),
            (Value::Closure(_), _) => self.call_function(target, None, call),
            (Value::Node(node), _)
                if self.heap[node].shape.is(&super::dependencies::CONFIGURATION) && !call.values().is_empty() =>
            {
                self.add_dependencies(node, call)
            }
            (Value::Node(node), Some(closure)) if call.values().is_empty() => {
                self.configure(node, closure).map(|()| target)
            }
            (Value::Node(node), None) => self.write_property(node, "value", call.get(0)).map(|()| target),
            (Value::List(_), Some(closure)) => {
                let nodes = self.items(target)?.into_iter().filter_map(Value::node);
                Vec::from_iter(nodes).into_iter().try_for_each(|node| self.configure(node, closure)).map(|()| target)
            }
            (Value::List(list), None) => {
                self.flattened(&call.arguments)?.into_iter().try_for_each(|item| self.push(list, item)).map(|()| target)
            }
            (Value::Map(_), None) => self.change_by("+", target, call.get(0)).map(|()| target),
            _ => Err(Halt::Missing),
        }
    }

    /// Runs a block with the node as its receiver.
    pub(crate) fn configure(&mut self, node: NodeId, block: Value<'a>) -> Flow<'a, ()> {
        self.confined_to(node, |gradle| gradle.invoke_on(block, node.into(), false).map(drop))
    }

    pub(super) fn confined_to<T>(&mut self, node: NodeId, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.confinement;
        self.confinement = self.heap[node].shape.confines.then_some(node).or(outer);
        let result = run(self);
        self.confinement = outer;
        result
    }

    /// Runs a call's trailing closure on the node, if it has one.
    pub(super) fn configured(&mut self, node: NodeId, call: &Call<'a>) -> Flow<'a> {
        call.closure().map(|block| self.configure(node, block)).transpose().map(|_| node.into())
    }

    pub(crate) fn node_text(&mut self, node: NodeId) -> Flow<'a, &'a str> {
        match self.read_property(node, "text") {
            Err(Halt::Missing) => {
                Err(self.unknown(format!("apkiln cannot make a string of {}", self.heap[node].shape.noun)))
            }
            text => self.text(text?),
        }
    }

    pub(crate) fn node_truth(&mut self, node: NodeId) -> Flow<'a, bool> {
        match self.placed(node, "truth") {
            Some((truth, _)) => self.truth(truth),
            None => Ok(self.heap[node].shape.element.is_none() || !self.heap[node].elements.is_empty()),
        }
    }

    pub(crate) fn node_items(&mut self, node: NodeId) -> Flow<'a, Vec<Value<'a>>> {
        match self.read_property(node, "items") {
            Err(Halt::Missing) => {
                Err(self.unknown(format!("apkiln cannot make a list of {}", self.heap[node].shape.noun)))
            }
            items => self.items(items?),
        }
    }
}
