//! Takes the values that a variant needs out of the nodes. This is where an unknown becomes an error.

use std::path::PathBuf;

use crate::diagnostic::{Code, Diagnostic};
use crate::gradle::dsl::{Family, Plugin};
use crate::gradle::eval::{Evaluator, Flow, Halt, NodeId, Placed, Remedy, Value, head};
use crate::plan::{SdkVersion, Setting};
use crate::source::Span;

pub(super) fn setting<T>(value: T, origin: Span) -> Setting<T> {
    if origin.source().is_some() { Setting::at(value, head(origin)) } else { Setting::by_default(value) }
}

/// The numbers in a version, by which two can be ordered.
pub(super) fn numbers(version: &str) -> Vec<u64> {
    version.split(['.', '-']).map_while(|part| part.parse().ok()).collect()
}

impl<'a> Evaluator<'a> {
    pub(super) fn error(&mut self, error: Diagnostic) {
        self.stop(self.build.gradle, error, Remedy::None);
    }

    /// Stops at a statement that asks for something that apkiln does not build.
    pub(super) fn refuse_at(&mut self, origin: Span<'a>, what: &str) {
        let outer = std::mem::replace(&mut self.statement, origin);
        self.refuse(self.build.gradle, what);
        self.statement = outer;
    }

    /// Converts a value that the variant needs. It gives nothing for null, and after an error.
    pub(super) fn need<T>(
        &mut self,
        (value, origin): Placed<'a>,
        convert: impl FnOnce(&mut Self, Value<'a>) -> Flow<'a, T>,
    ) -> Option<Setting<T>> {
        self.place = origin;
        let converted =
            self.force(value).and_then(|value| (!value.is_null()).then(|| convert(self, value)).transpose());
        match converted {
            Ok(converted) => return converted.map(|converted| setting(converted, origin)),
            Err(Halt::Unknown(unknown) | Halt::Thrown(unknown)) => {
                let is_whole = std::ptr::eq(unknown.place.text(), origin.text());
                let error = Diagnostic::error(Code::UnknownValue, unknown.reason).at(head(unknown.place));
                let error = if is_whole { error } else { error.label(head(origin), "the variant needs it here") };
                let is_script = unknown.place.source().is_some_and(|source| !source.name().ends_with(".toml"));
                let remedy = if is_whole || !is_script { Remedy::None } else { Remedy::GiveValue(unknown.place) };
                self.stop(self.build.gradle, error, remedy);
            }
            Err(Halt::Exhausted) => {}
            Err(_) => {
                self.error(Diagnostic::error(Code::UnknownValue, "apkiln cannot use this value").at(head(origin)))
            }
        }
        None
    }

    pub(super) fn optional<T>(
        &mut self,
        node: NodeId,
        key: &str,
        convert: impl FnOnce(&mut Self, Value<'a>) -> Flow<'a, T>,
    ) -> Option<Setting<T>> {
        self.placed(node, key).and_then(|placed| self.need(placed, convert))
    }

    pub(super) fn owned(&mut self, value: Value<'a>) -> Flow<'a, String> {
        self.text(value).map(str::to_owned)
    }

    pub(super) fn word(&mut self, node: NodeId, key: &str) -> Option<Setting<String>> {
        self.optional(node, key, Self::owned)
    }

    pub(super) fn switch(&mut self, node: NodeId, key: &str) -> Option<Setting<bool>> {
        self.optional(node, key, Self::truth)
    }

    /// A switch that is off by default.
    pub(super) fn flag(&mut self, node: NodeId, key: &str) -> Setting<bool> {
        self.switch(node, key).unwrap_or_default()
    }

    /// A switch in `gradle.properties`.
    pub(super) fn property_switch(&mut self, project: NodeId, name: &'a str) -> Option<bool> {
        let value = self.inherited_property(project, name)?;
        self.text(value).ok().map(|text| text.trim().eq_ignore_ascii_case("true"))
    }

    /// The items of a list, with lists within it opened.
    pub(super) fn placed_items(&mut self, node: NodeId, key: &str) -> Vec<Placed<'a>> {
        let Some((Value::List(list), origin)) = self.placed(node, key) else { return Vec::new() };
        let unknown = self.heap[list].unknown.map(|unknown| (Value::Unknown(unknown), origin));
        let mut items = Vec::new();
        for (item, origin) in self.heap[list].items.clone().into_iter().chain(unknown) {
            self.place = origin;
            items.extend(self.flattened(&[item]).unwrap_or_default().into_iter().map(|item| (item, origin)));
        }
        items
    }

    pub(super) fn each<T>(
        &mut self,
        node: NodeId,
        key: &str,
        mut convert: impl FnMut(&mut Self, Value<'a>) -> Flow<'a, T>,
    ) -> Vec<Setting<T>> {
        self.placed_items(node, key).into_iter().filter_map(|item| self.need(item, &mut convert)).collect()
    }

    pub(super) fn words(&mut self, node: NodeId, key: &str) -> Vec<Setting<String>> {
        self.each(node, key, Self::owned)
    }

    /// The entries of a map whose keys are strings.
    pub(super) fn table<T>(
        &mut self,
        node: NodeId,
        key: &str,
        mut convert: impl FnMut(&mut Self, Value<'a>) -> Flow<'a, T>,
    ) -> Vec<(String, Setting<T>)> {
        let Some((Value::Map(map), origin)) = self.placed(node, key) else { return Vec::new() };
        self.need((Value::Map(map), origin), |gradle, _| gradle.entries(map));
        let entries = self.heap[map].entries.clone();
        let entry = |(name, placed): (Value<'a>, Placed<'a>)| {
            Some((self.need((name, placed.1), Self::owned)?.value, self.need(placed, &mut convert)?))
        };
        entries.into_iter().filter_map(entry).collect()
    }

    /// A path of the node's project, as a plan spells it.
    pub(super) fn place_of(&mut self, node: NodeId, path: Value<'a>) -> Flow<'a, PathBuf> {
        self.file_of(node, path).map(|path| self.host.shown(&path))
    }

    pub(super) fn sdk(&mut self, node: NodeId, key: &str) -> Option<Setting<SdkVersion>> {
        self.optional(node, key, |gradle, level| {
            // A platform may be named as `android-35`, or as `Google Inc.:Google APIs:23`.
            let level = gradle.text(level)?.rsplit(':').next().unwrap_or_default();
            Ok(SdkVersion(level.trim_start_matches("android-").to_owned()))
        })
    }

    /// A release of Java, from `1.8`, `8` or `"17"`.
    pub(super) fn java_release(&mut self, node: NodeId, key: &str) -> Option<Setting<u8>> {
        self.optional(node, key, |gradle, version| {
            let version = gradle.text(version)?;
            let release = version.strip_prefix("1.").unwrap_or(version).parse();
            release.map_err(|_| gradle.failure(format!("`{version}` is not a version of Java")))
        })
    }

    /// The version that Gradle would load: the highest of those that the scripts name.
    pub(super) fn version_of(&mut self, family: Family) -> Option<Setting<String>> {
        let declared = self.declared_versions(family).into_iter();
        declared.filter_map(|version| self.need(version, Self::owned)).max_by_key(|version| numbers(version))
    }

    pub(super) fn required_version(
        &mut self,
        family: Family,
        project: NodeId,
        plugin: Plugin,
    ) -> Option<Setting<String>> {
        if self.declared_versions(family).is_empty() {
            let error = Diagnostic::error(Code::UnknownValue, "apkiln finds no version for this plugin");
            let error = error.at(head(self.applies(project, plugin).unwrap_or_default()));
            self.error(error.help("name one in a `plugins` block, or on the `classpath` of a `buildscript` block"));
        }
        self.version_of(family)
    }
}
