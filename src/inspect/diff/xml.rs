//! Compares two documents, element by element.

use super::{Aspect, Findings, Side, Sides, pair_up};
use crate::inspect::Packaging;
use crate::inspect::spell::quoted;
use crate::model::xml::{Attribute, Element, Node, ns};
use crate::model::{Item, Reference};

/// An element's tag, and the name that tells it from its siblings if it has one.
pub(super) fn label(element: &Element) -> String {
    let tag = qualified(element.namespace, element.name);
    match element.android("name").and_then(Attribute::as_str) {
        Some(name) => format!("{tag}[{name}]"),
        None => tag,
    }
}

fn qualified(namespace: &str, name: &str) -> String {
    match namespace {
        "" => name.to_owned(),
        ns::ANDROID => format!("android:{name}"),
        ns::AUTO => format!("app:{name}"),
        uri => format!("{{{uri}}}{name}"),
    }
}

pub(super) struct Walk<'w, 't, 'a> {
    sides: &'w Sides<'t, 'a>,
    aspect: Aspect,
    found: &'w mut Findings,
    /// The first element that is on another line.
    moved: Option<(String, [u32; 2])>,
}

impl<'w, 't, 'a> Walk<'w, 't, 'a> {
    pub(super) fn new(sides: &'w Sides<'t, 'a>, aspect: Aspect, found: &'w mut Findings) -> Self {
        Self { sides, aspect, found, moved: None }
    }

    pub(super) fn document(&mut self, path: &str, roots: [&Element; 2]) {
        match roots.map(label) {
            [a, b] if a == b => self.elements(&format!("{path} {a}"), roots),
            labels => self.found.compare(self.aspect, format_args!("{path} root"), labels.map(Some)),
        }
    }

    /// Tells of the first element that is on another line. The rest have most likely moved with it.
    pub(super) fn tell_of_lines(self) {
        if let Some((place, lines)) = self.moved {
            self.found.compare(Aspect::Lines, place, lines.map(|line| Some(format!("line {line}"))));
        }
    }

    pub(super) fn elements(&mut self, place: &str, pair: [&Element; 2]) {
        if self.moved.is_none() && pair[0].line != pair[1].line {
            self.moved = Some((place.to_owned(), pair.map(|element| element.line)));
        }
        let declarations = [0, 1].map(|side| {
            let declared = pair[side].namespaces.iter();
            declared.map(|one| (format!("xmlns:{}", one.prefix), quoted(one.uri))).collect::<Vec<_>>()
        });
        self.values(place, "namespaces", declarations);
        let mut attributes: [Vec<_>; 2] =
            [0, 1].map(|side| pair[side].attributes.iter().map(|one| self.sides[side].attribute(one)).collect());
        // Only a binary document has an order that Android depends on.
        if self.sides.iter().any(|side| side.app.packaging != Packaging::Apk) {
            attributes.iter_mut().for_each(|list| list.sort());
        }
        self.values(place, "attributes", attributes);
        self.children(place, pair);
    }

    fn values(&mut self, place: &str, what: &str, lists: [Vec<(String, String)>; 2]) {
        if lists[0] == lists[1] {
            return;
        }
        let order = lists.each_ref().map(|list| list.iter().map(|(name, _)| name.clone()).collect());
        let before = self.found.0.len();
        for (name, values) in pair_up(lists) {
            self.found.compare(self.aspect, format_args!("{place} {name}"), values);
        }
        if self.found.0.len() == before {
            self.order(place, what, order);
        }
    }

    fn children(&mut self, place: &str, pair: [&Element; 2]) {
        let key = |node: &Node| match node {
            Node::Element(element) => label(element),
            Node::Text(_) => "#text".to_owned(),
        };
        let children = pair.map(|element| element.children.iter().map(|node| (key(node), node)).collect::<Vec<_>>());
        let order = children.each_ref().map(|list| list.iter().map(|(key, _)| key.clone()).collect());
        let mut all_paired = true;
        let mut previous = String::new();
        let mut nth = 0;
        for (key, nodes) in pair_up(children) {
            nth = if key == previous { nth + 1 } else { 1 };
            let place = if nth == 1 { format!("{place}/{key}") } else { format!("{place}/{key}[{nth}]") };
            all_paired &= nodes.iter().all(Option::is_some);
            let summary = |node: &Node| match node {
                Node::Element(_) => "element".to_owned(),
                Node::Text(run) => quoted(run.text),
            };
            match nodes {
                [Some(Node::Element(a)), Some(Node::Element(b))] => self.elements(&place, [a, b]),
                _ => self.found.compare(self.aspect, place, nodes.map(|node| node.map(summary))),
            }
            previous = key;
        }
        if all_paired {
            self.order(place, "children", order);
        }
    }

    /// Tells of the first place at which two orders of the same things part.
    fn order(&mut self, place: &str, what: &str, [a, b]: [Vec<String>; 2]) {
        if let Some((index, (a, b))) = (1..).zip(a.iter().zip(&b)).find(|(_, (a, b))| a != b) {
            let subject = format_args!("{place} order of {what}, at {index}");
            self.found.compare(self.aspect, subject, [a, b].map(|name| Some(quoted(name))));
        }
    }
}

impl Side<'_, '_> {
    /// An attribute's name, and all else that Android can learn of it.
    fn attribute(&self, attribute: &Attribute) -> (String, String) {
        let item = attribute.compiled.unwrap_or(Item::Text(attribute.value));
        let mut value = self.spell_exactly(&item);
        if self.app.packaging == Packaging::Apk
            && item.text().map_or(!attribute.value.is_empty(), |text| text != attribute.value)
        {
            value += &format!(" (written {})", quoted(attribute.value));
        }
        let name = qualified(attribute.namespace, attribute.name);
        let meant = attribute.id.map(|id| self.catalog.spell_key(&Reference::to_id(id)));
        let expected = (!attribute.namespace.is_empty()).then(|| name.strip_prefix("app:").unwrap_or(&name));
        if meant.as_deref() != expected {
            value += &format!(" (attribute {})", meant.as_deref().unwrap_or("with no id"));
        }
        (name, value)
    }
}
