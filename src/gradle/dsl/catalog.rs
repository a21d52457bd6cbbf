//! Version catalogs, and the accessors that lead into them and to projects.

use std::collections::BTreeMap;
use std::path::Path;

use toml::de::{DeTable, DeValue};

use super::dependencies::DEPENDENCY;
use super::plugins::PLUGIN_REQUEST;
use super::{Member, Shape};
use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, NodeId, Remedy, Value, or_else, recover};
use crate::gradle::names;
use crate::gradle::syntax::Dialect;
use crate::source::{InputFile, Source};

/// A path such as `libs.androidx.core`, which may name an entry, a group of entries, or both.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Accessor<'a> {
    catalog: usize,
    path: &'a str,
}

/// Each entry is under its whole path, such as `libs.versions.kotlin`.
pub(super) struct Catalog<'a> {
    name: &'a str,
    entries: BTreeMap<String, Value<'a>>,
}

pub(super) static CATALOGS: Shape = Shape::of("`versionCatalogs`", &[]).holding(&CATALOG);

static CATALOG: Shape = Shape::of(
    "a version catalog",
    &[
        ("from", Member::List),
        (
            "version",
            Member::Method(|gradle, node, call| {
                let version = match call.closure() {
                    Some(block) => {
                        let rich = gradle.free_node(&DEPENDENCY);
                        gradle.configure(rich, block).map(|()| rich.into())?
                    }
                    None => call.get(1),
                };
                gradle.add(node, "versions", &[gradle.pair(call.get(0), version)]).map(|_| call.get(0))
            }),
        ),
        ("library plugin bundle", Member::Method(|gradle, node, call| gradle.declare_entry(node, call))),
        ("description", Member::Inert),
    ],
);

/// An entry that the settings script declares. It is named for its section.
static DECLARED_ENTRY: Shape = Shape::of(
    "an entry of a catalog",
    &[
        ("version", Member::Setting),
        ("versionRef", Member::Setting),
        ("withoutVersion", Member::Method(|_, node, _| Ok(node.into()))),
    ],
);

/// Gradle takes `-`, `_` and `.` in an alias all for the dot of its accessor.
fn dotted(alias: &str) -> String {
    alias.replace(['-', '_'], ".")
}

impl<'a> Evaluator<'a> {
    pub(super) fn load_catalogs(&mut self) -> Flow<'a, ()> {
        let management = self.block(self.build.settings, "dependencyResolutionManagement")?;
        let catalogs = self.block(management, "versionCatalogs")?;
        let usual = self.host.consult("gradle/libs.versions.toml".as_ref());
        if usual.is_file() {
            let name = self.text(self.value(management, "defaultLibrariesExtensionName").or("libs".into()))?;
            let catalog = self.element(catalogs, name)?;
            let file = self.file(usual)?;
            self.add(catalog, "from", &[file])?;
        }
        for catalog in self.heap[catalogs].elements.clone() {
            self.statement = self.heap[catalog].origin;
            self.load_catalog(catalog)?;
        }
        let accessor = |path: &str| {
            let steps = path
                .split(':')
                .map(|name| name.split(['-', '_']).fold(String::new(), |all, word| names::joined(&all, word)));
            format!("projects{}", Vec::from_iter(steps).join("."))
        };
        let entries =
            self.build.projects.iter().map(|project| (accessor(self.project_path(*project)), Value::Node(*project)));
        self.build.catalogs.push(Catalog { name: "projects", entries: entries.collect() });
        Ok(())
    }

    fn load_catalog(&mut self, node: NodeId) -> Flow<'a, ()> {
        let mut catalog = Catalog { name: self.heap[node].name, entries: BTreeMap::new() };
        for entry in self.items(self.value(node, "versions"))? {
            if let Value::Pair(&(alias, version)) = entry {
                catalog.entries.insert(format!("{}.versions.{}", catalog.name, dotted(self.text(alias)?)), version);
            }
        }
        for file in self.items(self.value(node, "from"))? {
            let Value::File(path) = file.known()? else {
                return Err(self.unknown("apkiln reads a catalog only from a file"));
            };
            if let Err(error) = self.read_catalog(path, &mut catalog) {
                self.stop(self.build.settings, error, Remedy::None);
            }
        }
        let (bundles, others): (Vec<_>, Vec<_>) =
            self.heap[node].elements.iter().copied().partition(|entry| self.heap[*entry].name == "bundles.");
        for entry in others.into_iter().chain(bundles) {
            self.place = self.heap[entry].origin;
            let alias = dotted(self.text(self.value(entry, "alias"))?);
            let value = recover(self.declared_value(entry, &catalog))?;
            catalog.entries.insert(format!("{}.{}{alias}", catalog.name, self.heap[entry].name), value);
        }
        self.build.catalogs.push(catalog);
        Ok(())
    }

    fn declare_entry(&mut self, catalog: NodeId, call: &Call<'a>) -> Flow<'a> {
        self.require_certainty(catalog);
        let section = match call.name {
            "plugin" => "plugins.",
            "bundle" => "bundles.",
            _ => "",
        };
        let entry = self.new_node(&DECLARED_ENTRY, section, catalog);
        let parts = self.flat_list(call.after_first())?;
        self.set(entry, "alias", call.get(0));
        self.set(entry, "parts", parts);
        self.heap[catalog].elements.push(entry);
        Ok(entry.into())
    }

    fn declared_value(&mut self, entry: NodeId, catalog: &Catalog<'a>) -> Flow<'a> {
        let parts = self.texts(self.value(entry, "parts"))?;
        let version = match self.optional_text(self.value(entry, "versionRef"))? {
            Some(alias) => Some(self.referenced(catalog, "versions.", alias)?),
            None => self.optional_text(self.value(entry, "version"))?.map(Value::Text),
        };
        let artifact = match self.heap[entry].name {
            "bundles." => {
                let libraries: Flow<Vec<_>> = parts.iter().map(|alias| self.referenced(catalog, "", alias)).collect();
                return self.list(libraries?);
            }
            "plugins." => self.node_with(&PLUGIN_REQUEST, &[("pluginId", parts.first().copied().into())]),
            _ => self.parse_dependency(self.arena.str(&parts.join(":")))?.node().ok_or(Halt::Missing)?,
        };
        self.give_version(artifact, version)
    }

    fn give_version(&mut self, artifact: NodeId, version: Option<Value<'a>>) -> Flow<'a> {
        match version {
            Some(Value::Node(rich)) if self.heap[artifact].shape.is(&DEPENDENCY) => self.merge_into(artifact, rich)?,
            Some(version) => self.set(artifact, "version", self.plain_version(version)),
            None => {}
        }
        Ok(artifact.into())
    }

    fn read_catalog(&mut self, path: &Path, catalog: &mut Catalog<'a>) -> Result<(), Diagnostic> {
        self.host.consult(path);
        let source = InputFile::on_disk(&self.host.shown(path), self.arena).read_text(self.arena)?;
        let document = DeTable::parse(source.text()).map_err(|error| {
            Diagnostic::error(Code::ScriptSyntax, error.message()).at(source.span(error.span().unwrap_or_default()))
        })?;
        for section in ["versions", "libraries", "plugins", "bundles"] {
            for (alias, entry) in
                document.get_ref().get(section).and_then(|it| it.get_ref().as_table()).into_iter().flatten()
            {
                let prefix = if section == "libraries" { String::new() } else { format!("{section}.") };
                let path = format!("{}.{prefix}{}", catalog.name, dotted(alias.get_ref()));
                let value = self.catalog_value(source, section, entry, catalog);
                catalog.entries.entry(path).or_insert(value);
            }
        }
        Ok(())
    }

    /// An entry that is wrong is unknown, and so an error only where it is used.
    fn catalog_value(
        &mut self,
        source: &'a Source,
        section: &str,
        entry: &toml::Spanned<DeValue>,
        catalog: &Catalog<'a>,
    ) -> Value<'a> {
        let outer = (self.place, self.statement);
        (self.place, self.statement) = (source.span(entry.span()), source.span(entry.span()));
        let entry = entry.get_ref();
        let value = match section {
            "versions" => self.catalog_version(entry, catalog),
            "bundles" => {
                let aliases = entry.as_array().into_iter().flatten().filter_map(|alias| alias.get_ref().as_str());
                let libraries: Flow<Vec<_>> = aliases.map(|alias| self.referenced(catalog, "", alias)).collect();
                libraries.and_then(|libraries| self.list(libraries))
            }
            _ => self.catalog_artifact(entry, section == "plugins", catalog),
        };
        (self.place, self.statement) = outer;
        recover(value).unwrap_or_default()
    }

    fn referenced(&mut self, catalog: &Catalog<'a>, section: &str, alias: &str) -> Flow<'a> {
        let found = catalog.entries.get(&format!("{}.{section}{}", catalog.name, dotted(alias))).copied();
        found.ok_or_else(|| self.failure(format!("this catalog has no `{alias}`")))
    }

    fn toml_text(&mut self, table: &DeValue, key: &str) -> Value<'a> {
        table.get(key).and_then(|value| value.get_ref().as_str()).map(|text| self.arena.str(text)).into()
    }

    /// A string, or for a rich version a dependency that has nothing else.
    fn catalog_version(&mut self, version: &DeValue, catalog: &Catalog<'a>) -> Flow<'a> {
        if let Some(plain) = version.as_str() {
            return self.string(plain);
        }
        if let Value::Text(alias) = self.toml_text(version, "ref") {
            return self.referenced(catalog, "versions.", alias);
        }
        let rejected = version.get("reject").and_then(|it| it.get_ref().as_array()).into_iter().flatten();
        let rejected = Vec::from_iter(rejected.filter_map(|it| it.get_ref().as_str()).map(|it| self.arena.str(it)));
        let slots = [
            ("version", self.toml_text(version, "require")),
            ("strictly", self.toml_text(version, "strictly")),
            ("prefer", self.toml_text(version, "prefer")),
            ("reject", self.list(rejected)?),
        ];
        if slots[..3].iter().all(|(_, part)| part.is_null()) {
            return Err(self.failure("this is not a version"));
        }
        Ok(self.node_with(&DEPENDENCY, &slots).into())
    }

    fn catalog_artifact(&mut self, entry: &DeValue, is_plugin: bool, catalog: &Catalog<'a>) -> Flow<'a> {
        let notation = entry.as_str().map(|text| self.arena.str(text));
        let artifact = match (notation, self.toml_text(entry, if is_plugin { "id" } else { "module" })) {
            (Some(text), _) | (_, Value::Text(text)) if is_plugin => {
                let (id, version) = text.split_once(':').map_or((text, None), |(id, version)| (id, Some(version)));
                self.node_with(&PLUGIN_REQUEST, &[("pluginId", id.into()), ("version", version.into())])
            }
            (Some(text), _) | (_, Value::Text(text)) => self.parse_dependency(text)?.node().ok_or(Halt::Missing)?,
            _ => match [self.toml_text(entry, "group"), self.toml_text(entry, "name")] {
                [group @ Value::Text(_), name @ Value::Text(_)] => {
                    self.node_with(&DEPENDENCY, &[("group", group), ("name", name)])
                }
                _ => return Err(self.failure("this entry names no library or plugin")),
            },
        };
        let version = entry.get("version").map(|version| self.catalog_version(version.get_ref(), catalog));
        self.give_version(artifact, version.transpose()?)
    }

    fn plain_version(&self, version: Value<'a>) -> Value<'a> {
        let Value::Node(rich) = version else { return version };
        self.value(rich, "strictly").or(self.value(rich, "version")).or(self.value(rich, "prefer"))
    }

    pub(super) fn root_accessor(&mut self, name: &'a str) -> Flow<'a> {
        let catalog = self.build.catalogs.iter().position(|catalog| catalog.name == name).ok_or(Halt::Missing)?;
        Ok(Value::Accessor(self.arena.alloc(Accessor { catalog, path: name })))
    }

    pub(crate) fn descend(&mut self, accessor: &'a Accessor<'a>, name: &'a str) -> Flow<'a> {
        let path = format!("{}.{name}", accessor.path);
        let entries = &self.build.catalogs[accessor.catalog].entries;
        let group = format!("{path}.");
        if entries.contains_key(&path)
            || entries.range(group.clone()..).next().is_some_and(|(key, _)| key.starts_with(&group))
        {
            return Ok(Value::Accessor(self.arena.alloc(Accessor { path: self.arena.str(&path), ..*accessor })));
        }
        let steps =
            entries.keys().filter_map(|key| key.strip_prefix(accessor.path)?.strip_prefix('.')?.split('.').next());
        let meant = nearest(name, steps).map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
        let property = Call { is_property: true, ..Call::new(name, Vec::new(), Dialect::Groovy) };
        let of_provider = match entries.get(accessor.path) {
            Some(&Value::Node(project)) if matches!(name, "path" | "name") => self.read_property(project, name),
            Some(_) => self.call_library(Value::Accessor(accessor), &property),
            None => Err(Halt::Missing),
        };
        or_else(of_provider, || Err(self.failure(format!("there is no `{path}`{meant}"))))
    }

    pub(crate) fn catalog_entry(&mut self, accessor: &Accessor<'a>) -> Flow<'a> {
        let entry = self.build.catalogs[accessor.catalog].entries.get(accessor.path).copied();
        let entry =
            entry.ok_or_else(|| self.failure(format!("`{}` is a group of entries, and not one", accessor.path)))?;
        let is_version = accessor.path.split('.').nth(1) == Some("versions");
        if is_version { self.plain_version(entry) } else { entry }.known()
    }
}
