//! Links an XML file: an id for each attribute's name, and a type for its value.

use super::references::{ANYTHING, Resolver, bad_value};
use super::unresolved::Role;
use crate::format::escapes::unescape_verbatim;
use crate::format::literal;
use crate::model::xml::{Attribute, Element, Namespace, ns};
use crate::model::{ApiLevel, Formats, Item, Reference, ResourceName, ResourceType};

/// Removes what is meant for editors and lint.
pub(super) fn remove_tools(element: &mut Element) {
    element.namespaces.retain(|declared| declared.uri != ns::TOOLS);
    element.attributes.retain(|attribute| attribute.namespace != ns::TOOLS);
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn document(&self, root: &mut Element<'a>) {
        self.element(root, &mut Vec::new());
    }

    fn element(&self, element: &mut Element<'a>, scope: &mut Vec<Namespace<'a>>) {
        remove_tools(element);
        // Android 10 alone turns a gradient with no angle on its side.
        if element.name == "gradient" && self.min_sdk <= ApiLevel(29) && element.android("angle").is_none() {
            element.attributes.push(Attribute::new(ns::ANDROID, "angle", "0"));
        }
        let outer = scope.len();
        scope.extend(&element.namespaces);
        element.attributes.iter_mut().for_each(|attribute| self.attribute(attribute, scope));
        element.elements_mut().for_each(|child| self.element(child, scope));
        scope.truncate(outer);
    }

    fn attribute(&self, attribute: &mut Attribute<'a>, scope: &[Namespace<'a>]) {
        let mut attr = &ANYTHING;
        if let Some((package, private)) = ns::package(attribute.namespace) {
            let name = ResourceName { package, kind: ResourceType::Attr, entry: attribute.name };
            let mut reference = Reference { private, ..Reference::named(name) };
            let Some(found) = self.reference(&mut reference, Role::Attribute, || attribute.name_span()) else { return };
            (attribute.id, attr) = (reference.id, found);
        }
        match literal::parse_for(attribute.value, attr) {
            Some(mut item) => {
                if let Item::Reference(reference) = &mut item {
                    *reference = literal::resolve_prefix(*reference, scope);
                }
                self.item(&mut item, Some(attr), || attribute.value_span());
                attribute.compiled = Some(item);
            }
            None if attr.formats.contains(Formats::STRING) => {
                if let Err(fault) = unescape_verbatim(attribute.value) {
                    self.report.push(fault.at(attribute.value_span()));
                }
            }
            None => {
                let written = Some(attribute.name_span().text()).filter(|name| name.ends_with(attribute.name));
                let subject = format!("`{}`", written.unwrap_or(attribute.name));
                self.report.push(bad_value(attribute.value, &subject, attr, attribute.value_span()));
            }
        }
    }
}
