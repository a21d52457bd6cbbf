//! The `plugins` block and `apply`.

use super::known_plugins::MULTIPLATFORM;
use super::{Event, Family, Member, Plugin, Shape};
use crate::diagnostic::{Code, Diagnostic};
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, NodeId, Placed, Remedy, Value, head, recover};
use crate::gradle::names::is_among;
use crate::source::Span;

/// A plugin that a script names, whether or not it applies it.
pub(super) struct Applied<'a> {
    /// `None` if only its version is declared.
    project: Option<NodeId>,
    id: &'a str,
    plugin: Plugin,
    version: Value<'a>,
    origin: Span<'a>,
}

static PLUGINS: Shape = Shape::of(
    "`plugins`",
    &[
        ("id", Member::Method(|gradle, node, call| Ok(gradle.request_plugin(node, call.get(0), Value::Null)))),
        (
            "kotlin",
            Member::Method(|gradle, node, call| {
                let id = format!("org.jetbrains.kotlin.{}", gradle.text(call.get(0))?);
                gradle.string(id).map(|id| gradle.request_plugin(node, id, Value::Null))
            }),
        ),
        (
            "alias",
            Member::Method(|gradle, node, call| {
                let entry = gradle.force(call.get(0))?;
                let entry = entry.node().ok_or_else(|| gradle.mismatch("a plugin of a catalog", entry))?;
                Ok(gradle.request_plugin(node, gradle.value(entry, "pluginId"), gradle.value(entry, "version")))
            }),
        ),
    ],
)
.or_property(|gradle, node, name| match Plugin::named(name) {
    Plugin::Unknown if !name.contains(['-', '.']) => Err(Halt::Missing),
    _ => Ok(gradle.request_plugin(node, name.into(), Value::Null)),
});

pub(super) static PLUGIN_REQUEST: Shape =
    Shape::of("a plugin", &[("pluginId", Member::Setting), ("version", Member::Setting), ("apply", Member::Setting)]);

pub(super) static PLUGIN_MANAGER: Shape = Shape::of(
    "`plugins`",
    &[
        (
            "apply",
            Member::Method(|gradle, node, call| gradle.apply_plugin_named(gradle.project_of(node), call, call.get(0))),
        ),
        (
            "hasPlugin findPlugin",
            Member::Method(|gradle, node, call| {
                let id = gradle.plugin_id(call, call.get(0))?;
                let is_applied = implying(id).into_iter().any(|id| gradle.is_applied(gradle.project_of(node), id));
                Ok(if is_applied || call.name == "hasPlugin" { is_applied.into() } else { Value::Null })
            }),
        ),
        (
            "whenPluginAdded all configureEach",
            Member::Method(|gradle, _, call| {
                let plugins = recover(Err(gradle.unknown("apkiln does not have the objects of plugins")))?;
                gradle.call_method(plugins, &Call { name: "each", ..call.clone() })
            }),
        ),
        (
            "withId withPlugin withType",
            Member::Method(|gradle, node, call| {
                let id = gradle.plugin_id(call, call.get(0))?;
                let plugins = gradle.new_node(&PLUGINS_OF_TYPE, id, node);
                if call.closure().is_some() { gradle.when_applied(plugins, call) } else { Ok(plugins.into()) }
            }),
        ),
    ],
);

/// What `withType` gives. It is named for the plugin.
static PLUGINS_OF_TYPE: Shape = Shape::of(
    "`plugins`",
    &[("all configureEach whenPluginAdded", Member::Method(|gradle, node, call| gradle.when_applied(node, call)))],
);

/// It takes the stops of a script that cannot be built in any case.
static UNREAD: Shape = Shape::of("a script", &[]).confining();

/// The block that `apply` can take.
static APPLY: Shape = Shape::of(
    "`apply`",
    &[
        (
            "plugin",
            Member::Method(|gradle, node, call| gradle.apply_plugin_named(gradle.parent(node), call, call.get(0))),
        ),
        ("from", Member::Method(|gradle, node, call| gradle.apply_script(gradle.parent(node), call.get(0)))),
    ],
);

/// A plugin that apkiln carries out has one identity under all its ids.
fn applying(id: &str) -> Event<'_> {
    match Plugin::named(id) {
        plugin @ (Plugin::Inert | Plugin::Unknown) => Event::Applied(plugin, id),
        plugin => Event::Applied(plugin, ""),
    }
}

/// The plugins that each apply this one.
fn implying(id: &str) -> Vec<&str> {
    match id {
        "com.android.base" | "BasePlugin" | "AndroidBasePlugin" => vec!["android", "android-library"],
        "java-base" | "JavaBasePlugin" => vec!["android", "android-library", "java", "kotlin"],
        "KotlinBasePlugin" | "KotlinBasePluginWrapper" => vec!["kotlin-android", "kotlin"],
        _ => vec![id],
    }
}

impl<'a> Evaluator<'a> {
    fn when_applied(&mut self, plugins: NodeId, call: &Call<'a>) -> Flow<'a> {
        let project = self.project_of(plugins);
        let block = call.closure().ok_or(Halt::Missing)?;
        for id in implying(self.heap[plugins].name) {
            if self.is_applied(project, id) {
                self.invoke_for_effect(block, &[self.inert()])?;
            } else {
                self.on(applying(id), project, Some(block), None)?;
            }
        }
        Ok(Value::Null)
    }

    fn request_plugin(&mut self, block: NodeId, id: Value<'a>, version: Value<'a>) -> Value<'a> {
        let request = self.node_with(&PLUGIN_REQUEST, &[("pluginId", id), ("version", version)]);
        self.heap[block].elements.push(request);
        request.into()
    }

    pub(super) fn plugins_block(&mut self, node: NodeId, call: &Call<'a>) -> Flow<'a> {
        let block = self.new_node(&PLUGINS, "", node);
        self.configured(block, call)?;
        let only_declares = node != self.project_of(node);
        for request in self.heap[block].elements.clone() {
            self.guarded(node, |gradle| {
                gradle.statement = gradle.heap[request].origin;
                let id = gradle.text(gradle.value(request, "pluginId"))?;
                let version = gradle.value(request, "version");
                let declared =
                    Applied { project: None, id, plugin: Plugin::named(id), version, origin: gradle.statement };
                gradle.build.plugins.push(declared);
                if !only_declares && gradle.truth(gradle.value(request, "apply").or(true.into()))? {
                    gradle.apply_plugin(node, id);
                }
                Ok(Value::Null)
            });
        }
        Ok(Value::Null)
    }

    pub(super) fn apply_to(&mut self, node: NodeId, call: &Call<'a>) -> Flow<'a> {
        match (self.labelled(call, "plugin"), self.labelled(call, "from")) {
            (_, Some(script)) if self.labelled(call, "to").is_none() => self.apply_script(node, script),
            (None, None) if call.closure().is_some() => {
                let action = self.new_node(&APPLY, "", node);
                self.configured(action, call).map(|_| node.into())
            }
            (None, None) if call.class().is_none() => self.apply_script(node, call.get(0)),
            (id, _) => self.apply_plugin_named(node, call, id.into()),
        }
    }

    fn apply_script(&mut self, node: NodeId, script: Value<'a>) -> Flow<'a> {
        if self.text(script)?.starts_with("http") {
            return Err(self.unknown("apkiln does not download scripts"));
        }
        let path = self.file_of(node, script)?;
        if !self.host.consult(&path).is_file() {
            return Err(self.failure(format!("there is no script `{}`", self.host.shown(&path).display())));
        }
        self.run_script(&path, node)
    }

    fn plugin_id(&mut self, call: &Call<'a>, id: Value<'a>) -> Flow<'a, &'a str> {
        match (call.class(), id) {
            (Some(class), _) | (_, Value::Class(class)) => Ok(class),
            _ => self.text(id),
        }
    }

    fn apply_plugin_named(&mut self, project: NodeId, call: &Call<'a>, id: Value<'a>) -> Flow<'a> {
        let id = self.plugin_id(call, id)?;
        self.apply_plugin(project, id);
        Ok(Value::Null)
    }

    fn apply_plugin(&mut self, project: NodeId, id: &'a str) {
        let is_ignored = self.request.adjustments.ignore_plugins.iter().any(|ignored| ignored == id);
        let plugin = if is_ignored { Plugin::Inert } else { Plugin::named(id) };
        if self.is_applied(project, id) || self.spend(8 + self.build.plugins.len() / 16).is_err() {
            return;
        }
        let error = match plugin {
            Plugin::Refused(what) => Some(Diagnostic::error(Code::NotBuilt, format!("apkiln does not build {what}"))),
            Plugin::Unknown => {
                let message = format!("apkiln cannot tell what the plugin `{id}` does to the app");
                let has_own_plugins = ["buildSrc", "build-logic"].iter().any(|it| self.host.root.join(it).is_dir());
                let error = Diagnostic::error(Code::UnknownSetting, message);
                Some(if has_own_plugins {
                    error
                        .note("apkiln does not run a project's own convention plugins: say what they set in the script")
                } else {
                    error
                })
            }
            _ => None,
        };
        match (error, plugin) {
            (Some(error), Plugin::Refused(MULTIPLATFORM)) => {
                self.stop(project, error.at(head(self.statement)), Remedy::None);
                // The rest of such a script is all of that plugin's making, and would only say the same again.
                self.confinement = Some(self.new_node(&UNREAD, "", project));
            }
            (Some(error), _) => self.stop(project, error.at(head(self.statement)), Remedy::IgnorePlugin(id)),
            (_, Plugin::Inert) => self.pass_over(),
            _ => self.require_certainty(project),
        }
        self.build.plugins.push(Applied {
            project: Some(project),
            id,
            plugin,
            version: Value::Null,
            origin: self.statement,
        });
        self.fire(applying(id), project, project);
    }

    fn is_applied(&self, project: NodeId, id: &str) -> bool {
        self.plugins_of(project).any(|applied| applying(applied.id) == applying(id))
    }

    fn plugins_of(&self, project: NodeId) -> impl Iterator<Item = &Applied<'a>> {
        self.build.plugins.iter().filter(move |applied| applied.project == Some(project))
    }

    /// The id by which the project applies the plugin, if it does.
    pub(crate) fn id_of(&self, project: NodeId, plugin: Plugin) -> Option<&'a str> {
        self.plugins_of(project).find(|applied| applied.plugin == plugin).map(|applied| applied.id)
    }

    /// Where the project applies the plugin, if it does.
    pub(crate) fn applies(&self, project: NodeId, plugin: Plugin) -> Option<Span<'a>> {
        self.plugins_of(project).find(|applied| applied.plugin == plugin).map(|applied| applied.origin)
    }

    pub(crate) fn is_android(&self, project: NodeId) -> bool {
        [Plugin::AndroidApplication, Plugin::AndroidLibrary]
            .iter()
            .any(|plugin| self.applies(project, *plugin).is_some())
    }

    /// Whether the project applies a plugin that apkiln does not know, and which could make it anything.
    pub(crate) fn has_foreign_plugin(&self, project: NodeId) -> bool {
        self.plugins_of(project).any(|applied| matches!(applied.plugin, Plugin::Unknown | Plugin::Refused(_)))
    }

    /// A block that is named for a plugin which apkiln does not carry out. It is the plugin that stops a build, or not.
    pub(super) fn block_of_plugin(&self, project: NodeId, name: &str) -> Flow<'a> {
        let letters = |text: &str| text.to_lowercase().replace(['.', '-', '_'], "");
        let is_named = |id: &str| {
            let words = Vec::from_iter(id.split(['.', '-']).map(letters));
            (1..=3).flat_map(|count| words.windows(count)).any(|run| run.concat() == letters(name))
        };
        let is_foreign = |plugin| matches!(plugin, Plugin::Unknown | Plugin::Refused(_) | Plugin::Inert);
        let is_there = self.plugins_of(project).any(|applied| is_foreign(applied.plugin) && is_named(applied.id));
        if is_there && name.starts_with(char::is_lowercase) && !is_among(name, "com org io net de dev gradle") {
            Ok(self.inert())
        } else {
            Err(Halt::Missing)
        }
    }

    /// Every version that the scripts ask for, of any plugin of a family.
    pub(crate) fn declared_versions(&mut self, family: Family) -> Vec<Placed<'a>> {
        let declared = self.build.plugins.iter().filter(|applied| family.includes(applied.id));
        let mut versions = Vec::from_iter(declared.map(|applied| (applied.version, applied.origin)));
        versions.retain(|(version, _)| !version.is_null());
        for project in [self.build.settings].into_iter().chain(self.build.projects.clone()) {
            let script = self.value(project, "buildscript").node();
            versions.extend(script.into_iter().flat_map(|it| self.versions_in(it, "configurations.classpath", family)));
        }
        if versions.is_empty()
            && let Some(build_src) = self.build_src()
        {
            let paths = ["configurations.implementation", "configurations.api"];
            versions.extend(paths.into_iter().flat_map(|path| self.versions_in(build_src, path, family)));
        }
        versions
    }

    fn versions_in(&mut self, holder: NodeId, configuration: &'static str, family: Family) -> Vec<Placed<'a>> {
        let dependencies = self.block(holder, configuration).and_then(|it| self.items(self.value(it, "dependencies")));
        let mut versions = Vec::new();
        for dependency in dependencies.into_iter().flatten().filter_map(Value::node) {
            let [group, name] = ["group", "name"].map(|key| self.text(self.value(dependency, key)).unwrap_or_default());
            let version = self.value(dependency, "version");
            if family.includes(&format!("{group}:{name}")) && !version.is_null() {
                versions.push((version, self.heap[dependency].origin));
            }
        }
        versions
    }
}
