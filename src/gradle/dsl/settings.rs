//! The settings script, and the `gradle` object.

use super::android::SHARED_LEVELS;
use super::catalog::CATALOGS;
use super::project::{PROJECT, SCRIPT};
use super::repositories::REPOSITORIES;
use super::{Event, Member, Shape};
use crate::gradle::eval::{Evaluator, Flow, Halt, NodeId, Value};

pub(super) static SETTINGS: Shape = Shape::of(
    "the settings",
    &[
        ("include", Member::Method(|gradle, _, call| gradle.include_all(&call.arguments, false))),
        ("includeFlat", Member::Method(|gradle, _, call| gradle.include_all(&call.arguments, true))),
        ("project findProject", Member::Method(|gradle, node, call| gradle.call_project(node, call))),
        ("projectDir settingsDir", Member::Setting),
        ("settings", Member::Computed(|_, node| Ok(node.into()))),
        ("startParameter", Member::Computed(|gradle, _| gradle.read_property(gradle.build.gradle, "startParameter"))),
        ("pluginManagement", Member::Block(&PLUGIN_MANAGEMENT)),
        ("dependencyResolutionManagement", Member::Block(&RESOLUTION_MANAGEMENT)),
        (
            "includeBuild",
            Member::Method(|gradle, node, call| {
                // The plugins of such a build are refused where they are applied.
                let folder = gradle.text(call.get(0))?.to_lowercase();
                if call.closure().is_some()
                    || !["logic", "plugin", "convention"].iter().any(|word| folder.contains(word))
                {
                    gradle.refuse(node, "included builds");
                }
                Ok(gradle.inert())
            }),
        ),
        ("android", Member::Block(&SHARED_LEVELS)),
        ("enableFeaturePreview buildCache toolchainManagement develocity gradleEnterprise", Member::Inert),
    ],
)
.extending(&SCRIPT)
.or_property(|gradle, node, name| gradle.extra_property(node, name).ok_or(Halt::Missing));

static PLUGIN_MANAGEMENT: Shape = Shape::of(
    "`pluginManagement`",
    &[
        ("plugins", Member::Method(|gradle, node, call| gradle.plugins_block(node, call))),
        ("repositories includeBuild resolutionStrategy", Member::Inert),
    ],
);

static RESOLUTION_MANAGEMENT: Shape = Shape::of(
    "`dependencyResolutionManagement`",
    &[
        ("repositories", Member::Block(&REPOSITORIES)),
        ("repositoriesMode", Member::Setting),
        ("versionCatalogs", Member::Block(&CATALOGS)),
        ("defaultLibrariesExtensionName", Member::Setting),
        ("rulesMode", Member::Inert),
        ("components", Member::Refused("rules that change a library's metadata")),
    ],
);

pub(super) static GRADLE: Shape = Shape::of(
    "`gradle`",
    &[
        ("ext extra", Member::Computed(|gradle, node| gradle.extra(node).map(Value::Node))),
        ("startParameter", Member::Block(&START_PARAMETER)),
        ("taskGraph", Member::Block(&TASK_GRAPH)),
        ("lifecycle", Member::Computed(|_, node| Ok(node.into()))),
        ("parent", Member::Setting),
        ("rootProject", Member::Computed(|gradle, _| Ok(gradle.build.projects.first().copied().into()))),
        (
            "hasProperty",
            Member::Method(|gradle, node, call| {
                gradle.text(call.get(0)).map(|name| gradle.extra_property(node, name).is_some().into())
            }),
        ),
        (
            "beforeProject allprojects",
            Member::Method(|gradle, node, call| gradle.on(Event::BeforeEvaluate, node, call.closure(), None)),
        ),
        (
            "afterProject",
            Member::Method(|gradle, node, call| gradle.on(Event::AfterEvaluate, node, call.closure(), None)),
        ),
        (
            "projectsEvaluated",
            Member::Method(|gradle, node, call| gradle.on(Event::ProjectsEvaluated, node, call.closure(), None)),
        ),
        ("buildFinished addBuildListener addListener useLogger gradleVersion gradleUserHomeDir", Member::Inert),
    ],
);

static START_PARAMETER: Shape = Shape::of(
    "`startParameter`",
    &[
        (
            "taskNames taskRequests",
            Member::Computed(|gradle, _| {
                gradle.string(gradle.request.task_name()).and_then(|task| gradle.list([task]))
            }),
        ),
        (
            "projectProperties",
            Member::Computed(|gradle, _| {
                let request = gradle.request;
                gradle.map(request.properties.iter().map(|(name, value)| (Value::Text(name), Value::Text(value))))
            }),
        ),
        ("excludedTaskNames", Member::List),
        ("offline showStacktrace logLevel warningMode", Member::Inert),
    ],
);

static TASK_GRAPH: Shape = Shape::of(
    "the graph of tasks",
    &[
        ("whenReady", Member::Method(|gradle, node, call| gradle.on(Event::Execute, node, call.closure(), None))),
        ("allTasks", Member::List),
        (
            "hasTask",
            Member::Method(|gradle, node, call| {
                let name = match call.get(0) {
                    Value::Node(task) => gradle.heap[task].name,
                    path => gradle.text(path)?.rsplit(':').next().unwrap_or_default(),
                };
                let tasks = gradle.items(gradle.value(node, "allTasks"))?;
                Ok(tasks.into_iter().filter_map(Value::node).any(|task| gradle.heap[task].name == name).into())
            }),
        ),
        ("beforeTask afterTask", Member::Inert),
    ],
);

impl<'a> Evaluator<'a> {
    fn include_all(&mut self, paths: &[Value<'a>], is_flat: bool) -> Flow<'a> {
        for path in self.flattened(paths)? {
            let path = self.text(path)?;
            let project = self.include(path)?;
            if is_flat {
                let folder = self.file(self.host.absolute(format!("../{path}").as_ref()))?;
                self.set(project, "projectDir", folder);
            }
        }
        Ok(Value::Null)
    }

    /// Makes a project, and those above it. One that may not be included does no harm until another depends on it.
    pub(super) fn include(&mut self, path: &str) -> Flow<'a, NodeId> {
        let path = format!(":{}", path.trim_matches(':'));
        self.spend(path.len() + self.build.projects.len())?;
        if let Some(project) = self.project_at(&path) {
            return Ok(project);
        }
        let (parent, name) = path.rsplit_once(':').unwrap_or_default();
        if !name.is_empty() {
            self.nested(|gradle| gradle.include(parent))?;
        }
        let folder = self.host.root.join(path[1..].replace(':', "/"));
        let name = if name.is_empty() {
            self.host.root.file_name().unwrap_or_default().to_string_lossy()
        } else {
            name.into()
        };
        let project = self.new_node(&PROJECT, self.arena.str(&path), self.build.gradle);
        let slots = [
            ("name", self.string(name)?),
            ("path", self.string(&path)?),
            ("projectDir", self.file(self.host.absolute(&folder))?),
            ("version", Value::Text("unspecified")),
        ];
        slots.into_iter().for_each(|(key, value)| self.place_at(project, key, (value, self.statement)));
        self.build.projects.push(project);
        Ok(project)
    }
}
