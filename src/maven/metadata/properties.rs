//! `${…}` in POMs.

use foldhash::HashMap;

use super::pom::{Coordinates, Declared, Pom, or};
use crate::maven::id::{ComponentId, ModuleId};
use crate::source::limits;

#[derive(Clone, Default)]
pub(super) struct Properties(HashMap<String, String>);

impl Properties {
    /// The first definition of a name stands.
    fn define(&mut self, name: &str, value: &str) {
        if !self.0.contains_key(name) {
            self.0.insert(name.to_owned(), value.to_owned());
        }
    }

    /// A property that is not defined stays as it is written, and so do those that go round in a circle.
    pub(super) fn expand(&self, text: &str) -> String {
        let mut text = text.to_owned();
        let mut from = 0;
        for _ in 0..limits::POM_EXPANSIONS {
            let Some(start) = text[from..].find("${").map(|at| from + at) else { break };
            let Some(end) = text[start..].find('}').map(|at| start + at) else { break };
            let value = self.0.get(&text[start + 2..end]);
            from = match value.filter(|value| text.len() + value.len() <= limits::POM_VALUE_SIZE) {
                Some(value) => {
                    text.replace_range(start..=end, value);
                    start
                }
                None => end,
            };
        }
        text
    }

    pub(super) fn coordinates(&self, written: &Coordinates) -> Coordinates {
        let [group, name, version] = [&written.group, &written.name, &written.version].map(|part| self.expand(part));
        Coordinates { group, name, version }
    }

    pub(super) fn id(&self, written: &Coordinates) -> ComponentId {
        let Coordinates { group, name, version } = self.coordinates(written);
        ModuleId::new(&group, &name).at(&version)
    }

    pub(super) fn declared(&self, written: &Declared) -> Declared {
        Declared {
            on: self.coordinates(&written.on),
            kind: self.expand(&written.kind),
            classifier: self.expand(&written.classifier),
            scope: self.expand(&written.scope),
            optional: self.expand(&written.optional),
            exclusions: written.exclusions.iter().map(|rule| self.coordinates(rule)).collect(),
        }
    }

    /// Adds what `pom` writes under `<properties>`.
    pub(super) fn add_written(&mut self, pom: &Pom) {
        let written = pom.sections().flat_map(|section| &section.properties);
        written.rev().for_each(|(name, value)| self.define(name, value));
    }

    /// Sets `project.version` and its like, over any that were written. To Gradle, unlike Maven, they mean in a parent
    /// the parent's own.
    pub(super) fn set_coordinates(&mut self, pom: &Pom) {
        let own = self.coordinates(&pom.own);
        let parent = self.coordinates(&pom.parent.clone().unwrap_or_default());
        let mut set = |prefixes: &[&str], values: [&str; 3]| {
            for (part, value) in ["groupId", "artifactId", "version"].into_iter().zip(values) {
                self.0.extend(prefixes.iter().map(|prefix| (format!("{prefix}{part}"), value.to_owned())));
            }
        };
        set(&["project.", "pom.", ""], [or(&own.group, &parent.group), &own.name, or(&own.version, &parent.version)]);
        if pom.parent.is_some() {
            set(&["parent.", "project.parent."], [&parent.group, &parent.name, &parent.version]);
        }
    }

    pub(super) fn add_inherited(&mut self, parents: &Self) {
        parents.0.iter().for_each(|(name, value)| self.define(name, value));
    }
}
