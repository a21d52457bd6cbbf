//! Gradle's containers of named things, and the live views of them that `withType` and `matching` give.

use super::{Member, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, NodeId, Unknown, Value, or_else};
use crate::gradle::syntax::Dialect;
use crate::source::Span;

/// A block that is run on each element that passes some filters, whenever that is made.
#[derive(Clone, Copy)]
pub(super) struct Rule<'a> {
    /// The container, or a view of it.
    view: NodeId,
    action: Value<'a>,
    doubt: Option<&'a Unknown<'a>>,
    origin: Span<'a>,
}

pub(super) static CONTAINER: Shape = Shape::of(
    "a container",
    &[
        (
            "create register maybeCreate",
            Member::Method(|gradle, node, call| {
                let name = gradle.text(gradle.argument(call, 0, "name"))?;
                gradle.element(node, name).and_then(|element| gradle.configured(element, call))
            }),
        ),
        (
            "getByName named getAt get",
            Member::Method(|gradle, node, call| match call.get(0) {
                Value::Integer(_) => gradle
                    .items(node.into())
                    .and_then(|all| gradle.list(all))
                    .and_then(|all| gradle.index(all, call.get(0), call.dialect)),
                _ => {
                    let name = gradle.text(gradle.argument(call, 0, "name"))?;
                    let element = gradle.existing_element(node, name)?;
                    let element = element.ok_or_else(|| {
                        gradle.failure(format!("there is no `{name}` in {}", gradle.heap[node].shape.noun))
                    })?;
                    gradle.configured(element, call)
                }
            }),
        ),
        (
            "findByName hasProperty",
            Member::Method(|gradle, node, call| {
                let name = gradle.text(call.get(0))?;
                Ok(gradle.existing_element(node, name)?.into())
            }),
        ),
        (
            "all configureEach whenObjectAdded whenTaskAdded",
            Member::Method(|gradle, node, call| gradle.add_rule(node, call)),
        ),
        ("matching", Member::Method(|gradle, node, call| Ok(gradle.view(node, call.get(0)).into()))),
        (
            "withType",
            Member::Method(|gradle, node, call| {
                let view = gradle.view(node, call.class().map_or(call.get(0), Value::Class));
                if call.closure().is_some() { gradle.add_rule(view, call) } else { Ok(view.into()) }
            }),
        ),
        ("items", Member::Computed(|gradle, node| gradle.elements_of(node).and_then(|elements| gradle.list(elements)))),
        ("size", Member::Computed(|gradle, node| Ok(gradle.elements_of(node)?.len().into()))),
        (
            "names",
            Member::Computed(|gradle, node| {
                let elements = gradle.elements_of(node)?;
                gradle.list(Vec::from_iter(elements.into_iter().map(|element| gradle.heap[element].name)))
            }),
        ),
    ],
);

/// Its parent is what it is a view of.
static VIEW: Shape =
    Shape::of("a collection", &[("each forEach", Member::Method(|gradle, node, call| gradle.add_rule(node, call)))])
        .extending(&CONTAINER);

impl<'a> Evaluator<'a> {
    pub(crate) fn find_element(&self, container: NodeId, name: &str) -> Option<NodeId> {
        self.heap[container].elements.iter().copied().find(|element| self.heap[*element].name == name)
    }

    /// An element that a script made, or that a plugin would have.
    fn existing_element(&mut self, view: NodeId, name: &'a str) -> Flow<'a, Option<NodeId>> {
        let container = self.container_of(view);
        let implied = self.heap[container].shape.other_properties;
        match (self.find_element(container, name), implied) {
            (None, Some(lookup)) => or_else(lookup(self, container, name), || Ok(Value::Null)).map(Value::node),
            (found, _) => Ok(found),
        }
    }

    /// Whether a script can make an element by naming it.
    pub(crate) fn makes_elements(&self, node: NodeId) -> bool {
        let shape = self.heap[node].shape;
        shape.element.is_some() && !shape.is(&super::tasks::TASKS)
    }

    /// The element with this name, which is made if there is none.
    pub(crate) fn element(&mut self, container: NodeId, name: &'a str) -> Flow<'a, NodeId> {
        let shape = self.heap[container].shape.element.ok_or(Halt::Missing)?;
        self.spend(self.heap[container].elements.len() / 8)?;
        if let Some(found) = self.find_element(container, name) {
            return Ok(found);
        }
        let element = self.new_node(shape, name, container);
        self.add_element(container, element).map(|()| element)
    }

    pub(crate) fn add_element(&mut self, container: NodeId, element: NodeId) -> Flow<'a, ()> {
        self.heap[container].elements.push(element);
        self.heap[container].rules.clone().into_iter().try_for_each(|rule| self.run_rule(rule, element))
    }

    pub(crate) fn call_node_or_create(&mut self, node: NodeId, call: &Call<'a>) -> Flow<'a> {
        or_else(self.call_node(node, call), || match call.arguments[..] {
            [Value::Closure(_)]
                if self.makes_elements(node)
                    && call.dialect == Dialect::Groovy
                    && !matches!(call.name, "with" | "tap") =>
            {
                self.element(node, call.name).and_then(|element| self.configured(element, call))
            }
            _ => Err(Halt::Missing),
        })
    }

    pub(super) fn view(&mut self, source: NodeId, filter: Value<'a>) -> NodeId {
        let view = self.new_node(&VIEW, "", source);
        self.place_at(view, "filter", (filter, self.statement));
        view
    }

    fn container_of(&self, view: NodeId) -> NodeId {
        self.ancestry(view).find(|node| !self.heap[*node].shape.is(&VIEW)).unwrap_or(view)
    }

    fn is_in_view(&mut self, view: NodeId, element: NodeId) -> Flow<'a, bool> {
        let views = Vec::from_iter(self.ancestry(view).take_while(|node| self.heap[*node].shape.is(&VIEW)));
        for view in views.into_iter().rev() {
            let passes = match self.value(view, "filter") {
                Value::Class(class) => self.is_of_class(element, class)?,
                test => self.invoke(test, &[element.into()]).and_then(|verdict| self.truth(verdict))?,
            };
            if !passes {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn elements_of(&mut self, view: NodeId) -> Flow<'a, Vec<NodeId>> {
        let container = self.container_of(view);
        if self.heap[container].shape.is(&super::tasks::TASKS) && self.placed(container, "isComplete").is_none() {
            return Err(self.unknown("apkiln cannot list the tasks while a script runs"));
        }
        let mut elements = Vec::new();
        for element in self.heap[container].elements.clone() {
            elements.extend(self.is_in_view(view, element)?.then_some(element));
        }
        Ok(elements)
    }

    pub(super) fn add_rule(&mut self, view: NodeId, call: &Call<'a>) -> Flow<'a> {
        let Some(action) = call.closure() else { return Ok(view.into()) };
        let container = self.container_of(view);
        let rule = Rule { view, action, doubt: self.cause_of_doubt(), origin: self.statement };
        self.heap[container].rules.push(rule);
        self.heap[container].elements.clone().into_iter().try_for_each(|element| self.run_rule(rule, element))?;
        Ok(view.into())
    }

    fn run_rule(&mut self, rule: Rule<'a>, element: NodeId) -> Flow<'a, ()> {
        let outer = std::mem::replace(&mut self.statement, rule.origin);
        let result = self.confined_to(element, |gradle| {
            let doubt = match gradle.is_in_view(rule.view, element) {
                Ok(false) => return Ok(()),
                Err(Halt::Unknown(cause)) => Some(cause),
                other => other.map(|_| rule.doubt)?,
            };
            gradle.doubting(doubt, |gradle| gradle.configure_or_visit(element, rule.action))
        });
        self.statement = outer;
        result
    }

    /// The block of `forEach` takes the element as an argument, and has no receiver.
    pub(super) fn configure_or_visit(&mut self, node: NodeId, action: Value<'a>) -> Flow<'a, ()> {
        match action {
            Value::Closure(closure) if matches!(closure.label, "each" | "forEach") => {
                self.invoke_for_effect(action, &[node.into()])
            }
            _ => self.configure(node, action),
        }
    }
}
