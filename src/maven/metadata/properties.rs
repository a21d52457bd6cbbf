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

    /// Adds `project.version` and its like. To Gradle, unlike Maven, they mean in a parent the parent's own.
    pub(super) fn add_coordinates(&mut self, pom: &Pom) {
        let parent = pom.parent.clone().unwrap_or_default();
        let own = [or(&pom.own.group, &parent.group), &pom.own.name, or(&pom.own.version, &parent.version)];
        let parents = [&parent.group, &parent.name, &parent.version];
        for ((part, own), parents) in ["groupId", "artifactId", "version"].into_iter().zip(own).zip(parents) {
            ["project.", "pom.", ""].into_iter().for_each(|prefix| self.define(&format!("{prefix}{part}"), own));
            for prefix in ["parent.", "project.parent."].into_iter().filter(|_| pom.parent.is_some()) {
                self.define(&format!("{prefix}{part}"), parents);
            }
        }
    }

    pub(super) fn add_inherited(&mut self, parents: &Self) {
        parents.0.iter().for_each(|(name, value)| self.define(name, value));
    }
}
