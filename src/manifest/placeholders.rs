//! Fills `${name}` in attribute values.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::Context;
use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::model::xml::{Attribute, Element, ns};
use crate::source::limits;

pub(super) struct Placeholders<'a> {
    values: BTreeMap<&'a str, &'a str>,
    /// Bytes that values may still add.
    allowance: Cell<usize>,
}

impl<'a> Placeholders<'a> {
    pub(super) fn new(values: Vec<(&'a str, &'a str)>) -> Self {
        Self { values: values.into_iter().collect(), allowance: Cell::new(limits::ENTITY_EXPANSION) }
    }

    pub(super) fn define_application_id(&mut self, id: &'a str) {
        for name in ["applicationId", "packageName"] {
            self.values.entry(name).or_insert(id);
        }
    }

    /// An attribute's value with each known placeholder filled. An unknown one is no fault yet: its
    /// attribute may lose the merge.
    pub(super) fn fill(&self, attribute: &Attribute<'a>, context: &Context<'a, '_>) -> &'a str {
        let mut filled = String::new();
        let mut rest = attribute.value;
        while let Some((before, placeholder, after)) = split(rest) {
            let value = self.values.get(name_of(placeholder)).copied().unwrap_or(placeholder);
            let Some(allowance) = self.allowance.get().checked_sub(value.len()) else {
                let message = format!("placeholders expand to more than {} MiB", limits::ENTITY_EXPANSION >> 20);
                context.error(Diagnostic::error(Code::LimitExceeded, message).at(attribute.span));
                return "";
            };
            self.allowance.set(allowance);
            filled.extend([before, value]);
            rest = after;
        }
        if rest.len() == attribute.value.len() { rest } else { context.arena.str(&(filled + rest)) }
    }

    /// Fills the placeholders that other placeholders' values brought, and reports any that remain.
    pub(super) fn require_all(&self, manifest: &mut Element<'a>, context: &Context<'a, '_>) {
        manifest.walk_mut(&mut |element| {
            for attribute in element.attributes.iter_mut().filter(|attribute| attribute.namespace != ns::TOOLS) {
                attribute.value = self.fill(attribute, context);
                let found = std::iter::successors(split(attribute.value), |(_, _, after)| split(after));
                found.for_each(|(_, placeholder, _)| context.error(self.unfilled(placeholder, attribute)));
            }
        });
    }

    fn unfilled(&self, placeholder: &str, attribute: &Attribute) -> Diagnostic {
        let name = name_of(placeholder);
        let place = attribute.value_span().narrow(placeholder);
        let error =
            Diagnostic::error(Code::UnknownPlaceholder, format!("the placeholder `{placeholder}` has no value"));
        if self.values.contains_key(name) {
            return error.at(place).note("it comes from other placeholders' values, which are filled only once");
        }
        let meant = nearest(name, self.values.keys().copied()).filter(|_| place.library().is_none());
        error
            .suggest(place, meant.map(|meant| format!("${{{meant}}}")))
            .help(format!("give it one under `[placeholders]` in apkiln.toml: `{name} = \"...\"`"))
    }
}

/// The text before the first `${name}`, that placeholder, and the text after it.
fn split(text: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = text.split_at(text.find("${")?);
    let (placeholder, after) = rest.split_at(rest.find('}')? + 1);
    Some((before, placeholder, after))
}

fn name_of(placeholder: &str) -> &str {
    &placeholder["${".len()..placeholder.len() - "}".len()]
}
