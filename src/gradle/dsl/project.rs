//! Gradle's `Project`: its properties, its files and its relatives.

use super::dependencies::{CONFIGURATIONS, DEPENDENCIES};
use super::extensions::EXTENSIONS;
use super::plugins::PLUGIN_MANAGER;
use super::providers::{LAYOUT, PROVIDERS};
use super::repositories::REPOSITORIES;
use super::tasks::TASKS;
use super::{Event, Member, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, NodeId, Value, or_else};
use crate::gradle::library::FILE_TREE;

/// What a settings script and a build script can both use.
pub(super) static SCRIPT: Shape = Shape::of(
    "a script",
    &[
        (
            "file relativePath",
            Member::Method(|gradle, node, call| gradle.file_of(node, call.get(0)).and_then(|it| gradle.file(it))),
        ),
        (
            "uri",
            Member::Method(|gradle, node, call| match call.get(0) {
                Value::Text(url) if url.contains("://") => Ok(call.get(0)),
                path => gradle.file_of(node, path).and_then(|path| gradle.file(path)),
            }),
        ),
        ("files", Member::Method(|gradle, node, call| gradle.files(node, call))),
        ("fileTree", Member::Method(|gradle, node, call| gradle.file_tree(node, call))),
        ("apply", Member::Method(|gradle, node, call| gradle.apply_to(node, call))),
        ("plugins", Member::Method(|gradle, node, call| gradle.plugins_block(node, call))),
        ("plugins pluginManager", Member::Block(&PLUGIN_MANAGER)),
        ("exec", Member::Method(|gradle, node, call| gradle.exec(node, call, false))),
        ("provider", Member::Method(|gradle, _, call| Ok(gradle.provider(call.get(0))))),
        ("providers", Member::Block(&PROVIDERS)),
        ("layout", Member::Block(&LAYOUT)),
        ("buildscript", Member::Block(&BUILDSCRIPT)),
        ("gradle", Member::Computed(|gradle, _| Ok(gradle.build.gradle.into()))),
        ("rootDir", Member::Computed(|gradle, _| Ok(Value::File(gradle.host.root)))),
        ("rootProject", Member::Computed(|gradle, _| Ok(gradle.build.projects.first().copied().into()))),
        ("ext extra", Member::Computed(|gradle, node| gradle.extra(node).map(Value::Node))),
        (
            "hasProperty",
            Member::Method(|gradle, node, call| Ok(gradle.find_property(node, call.get(0))?.is_some().into())),
        ),
        ("findProperty", Member::Method(|gradle, node, call| Ok(gradle.find_property(node, call.get(0))?.into()))),
        (
            "property getProperty getAt",
            Member::Method(|gradle, node, call| {
                let name = gradle.text(call.get(0))?;
                gradle
                    .find_property(node, call.get(0))?
                    .ok_or_else(|| gradle.failure(format!("there is no property `{name}`")))
            }),
        ),
        (
            "setProperty putAt",
            Member::Method(|gradle, node, call| {
                gradle
                    .text(call.get(0))
                    .and_then(|name| gradle.write_member(node.into(), name, call.get(1)))
                    .map(|()| Value::Null)
            }),
        ),
        ("properties", Member::Computed(|gradle, node| gradle.all_properties(node))),
        ("logger logging mkdir", Member::Inert),
    ],
);

pub(super) static PROJECT: Shape = Shape::of(
    "the project",
    &[
        ("project findProject", Member::Method(|gradle, node, call| gradle.call_project(node, call))),
        ("project", Member::Computed(|_, node| Ok(node.into()))),
        ("name", Member::Setting),
        ("path", Member::Setting),
        ("projectDir", Member::Setting),
        ("buildFileName", Member::Setting),
        ("buildFile", Member::Computed(|gradle, node| gradle.build_file(node).and_then(|file| gradle.file(file)))),
        ("buildDir", Member::Setting),
        ("version", Member::Setting),
        ("group", Member::Setting),
        ("description", Member::Setting),
        ("parent", Member::Computed(|gradle, node| Ok(gradle.parent_project(node).into()))),
        ("allprojects", Member::Computed(|gradle, node| gradle.list(gradle.projects_within(node)))),
        ("subprojects", Member::Computed(|gradle, node| gradle.list(gradle.projects_within(node).into_iter().skip(1)))),
        (
            "children",
            Member::Computed(|gradle, node| {
                gradle.list(Vec::from_iter(
                    gradle.projects_within(node).into_iter().filter(|it| gradle.parent_project(*it) == Some(node)),
                ))
            }),
        ),
        ("repositories", Member::Block(&REPOSITORIES)),
        ("configurations", Member::Block(&CONFIGURATIONS)),
        ("dependencies", Member::Block(&DEPENDENCIES)),
        ("tasks", Member::Block(&TASKS)),
        ("extensions", Member::Block(&EXTENSIONS)),
        (
            "task",
            Member::Method(|gradle, node, call| {
                gradle.block(node, "tasks").and_then(|tasks| gradle.create_task(tasks, call))
            }),
        ),
        ("copy", Member::Method(|gradle, node, call| gradle.copy_now(node, call))),
        (
            "configure the",
            Member::Method(|gradle, node, call| match call.class() {
                Some(_) => gradle.block(node, "extensions").and_then(|extensions| gradle.call_node(extensions, call)),
                None => {
                    let targets = gradle.flat_list(call.values())?;
                    gradle.apply(targets, &Call::new("", Vec::from_iter(call.closure()), call.dialect))
                }
            }),
        ),
        (
            "beforeEvaluate",
            Member::Method(|gradle, node, call| gradle.on(Event::BeforeEvaluate, node, call.closure(), None)),
        ),
        (
            "afterEvaluate",
            Member::Method(|gradle, node, call| gradle.on(Event::AfterEvaluate, node, call.closure(), None)),
        ),
        (
            "evaluationDependsOn",
            Member::Method(|gradle, node, call| {
                let other = gradle.call_project(node, call)?;
                other.node().into_iter().for_each(|other| gradle.evaluate(other));
                Ok(other)
            }),
        ),
        (
            "evaluationDependsOnChildren",
            Member::Method(|gradle, node, _| {
                gradle.projects_within(node).into_iter().for_each(|other| gradle.evaluate(other));
                Ok(Value::Null)
            }),
        ),
        (
            "dependencyLocking",
            Member::Computed(|gradle, node| {
                let lock = gradle.file_of(node, "gradle.lockfile".into())?;
                if gradle.host.consult(&lock).is_file() {
                    gradle.refuse(node, "with the versions of `gradle.lockfile`");
                }
                Ok(gradle.inert())
            }),
        ),
        ("sourceCompatibility", Member::Setting),
        ("targetCompatibility", Member::Setting),
        ("archivesBaseName defaultTasks artifacts components normalization javaToolchains status", Member::Inert),
    ],
)
.extending(&SCRIPT)
.optional()
.or_property(|gradle, node, name| gradle.project_property(node, name))
.or_method(|gradle, node, call| gradle.project_method(node, call));

/// The `ext` of a project or of another node.
static EXTRA: Shape = Shape::of(
    "`ext`",
    &[
        ("properties", Member::Map),
        (
            "get getAt getProperty",
            Member::Method(|gradle, node, call| {
                let name = gradle.text(call.get(0))?;
                gradle
                    .extra_property(gradle.parent(node), name)
                    .ok_or_else(|| gradle.failure(format!("`ext` has no `{name}`")))
            }),
        ),
        (
            "has set putAt setProperty",
            Member::Method(|gradle, node, call| {
                gradle.read_property(node, "properties").and_then(|all| gradle.call_method(all, call))
            }),
        ),
        (
            "hasProperty find",
            Member::Method(|gradle, node, call| {
                gradle.text(call.get(0)).map(|name| gradle.extra_property(gradle.parent(node), name).into())
            }),
        ),
    ],
)
.or_property(|gradle, node, name| gradle.extra_property(gradle.parent(node), name).ok_or(Halt::Missing))
.or_method(|gradle, node, call| match gradle.extra_property(gradle.parent(node), call.name) {
    Some(closure @ Value::Closure(_)) => gradle.call_function(closure, None, call),
    _ => Err(Halt::Missing),
});

/// Of what a script puts on its own classpath, only the plugins' versions matter.
static BUILDSCRIPT: Shape = Shape::of(
    "`buildscript`",
    &[
        ("dependencies", Member::Block(&DEPENDENCIES)),
        ("configurations", Member::Block(&CONFIGURATIONS)),
        ("repositories", Member::Inert),
    ],
);

impl<'a> Evaluator<'a> {
    pub(super) fn extra(&mut self, node: NodeId) -> Flow<'a, NodeId> {
        self.value_or(node, "ext", |gradle| gradle.new_node(&EXTRA, "ext", node).into()).node().ok_or(Halt::Missing)
    }

    pub(crate) fn extra_property(&self, node: NodeId, name: &'a str) -> Option<Value<'a>> {
        let Value::Map(properties) = self.value(self.value(node, "ext").node()?, "properties") else { return None };
        self.entry(properties, name)
    }

    /// Sets a property that is in no table: a new one in `ext`, or elsewhere one that `ext` has.
    pub(super) fn write_other_property(&mut self, node: NodeId, name: &'a str, value: Value<'a>) -> Flow<'a, ()> {
        let shape = self.heap[node].shape;
        let holders = if shape.is(&PROJECT) { self.lineage(node) } else { vec![node] };
        let extra = match holders.into_iter().find(|holder| self.extra_property(*holder, name).is_some()) {
            _ if shape.is(&EXTRA) => node,
            Some(holder) => self.extra(holder)?,
            None if shape.is(&super::variant_api::NEW_VARIANT) => {
                return self.write_property(self.parent(node), name, value);
            }
            None => return Err(Halt::Missing),
        };
        let Value::Map(properties) = self.read_property(extra, "properties")? else { return Err(Halt::Missing) };
        self.put(properties, Value::Text(name), value)
    }

    pub(crate) fn project_path(&self, project: NodeId) -> &'a str {
        self.heap[project].name
    }

    pub(super) fn parent_project(&self, project: NodeId) -> Option<NodeId> {
        let (parent, _) = self.project_path(project).rsplit_once(':').filter(|(_, name)| !name.is_empty())?;
        self.project_at(if parent.is_empty() { ":" } else { parent })
    }

    pub(crate) fn project_at(&self, path: &str) -> Option<NodeId> {
        self.build.projects.iter().copied().find(|project| self.project_path(*project) == path)
    }

    /// The project and those above it.
    fn lineage(&self, project: NodeId) -> Vec<NodeId> {
        std::iter::successors(Some(project), |project| self.parent_project(*project)).collect()
    }

    /// The project and those below it.
    fn projects_within(&self, project: NodeId) -> Vec<NodeId> {
        let path = self.project_path(project).trim_end_matches(':');
        let is_within = |other: &NodeId| {
            *other == project || self.project_path(*other).strip_prefix(path).is_some_and(|it| it.starts_with(':'))
        };
        self.build.projects.iter().copied().filter(is_within).collect()
    }

    pub(super) fn call_project(&mut self, node: NodeId, call: &Call<'a>) -> Flow<'a> {
        let path = match self.argument(call, 0, "path") {
            Value::Null => return Ok(node.into()),
            folder @ Value::File(_) => return Err(self.mismatch("a project's path", folder)),
            path => self.text(path)?,
        };
        let base = if path.starts_with(':') { "" } else { self.project_path(self.project_of(node)) };
        let base = if base.starts_with(':') { base.trim_end_matches(':') } else { "" };
        match self.project_at(&format!("{base}:{}", path.trim_matches(':'))) {
            Some(project) => self.configured(project, call),
            None if call.name == "findProject" => Ok(Value::Null),
            None => Err(self.failure(format!("the settings include no project `{path}`"))),
        }
    }

    /// A property of the project or of `gradle.properties`, as a plugin reads it.
    pub(crate) fn inherited_property(&self, project: NodeId, name: &'a str) -> Option<Value<'a>> {
        self.lineage(project).into_iter().find_map(|holder| self.extra_property(holder, name))
    }

    fn project_property(&mut self, project: NodeId, name: &'a str) -> Flow<'a> {
        if let Some(own) = self.extra_property(project, name) {
            return Ok(own);
        }
        let extension = self.applied_extension(project, name);
        let inherited = or_else(extension, || self.inherited_property(project, name).ok_or(Halt::Missing));
        let accessor = or_else(inherited, || self.root_accessor(name));
        let extension =
            or_else(accessor, || self.block(project, "extensions").and_then(|all| self.read_property(all, name)));
        or_else(or_else(extension, || self.task_named(project, name)), || self.block_of_plugin(project, name))
    }

    fn project_method(&mut self, project: NodeId, call: &Call<'a>) -> Flow<'a> {
        if let Some(closure @ (Value::Closure(_) | Value::Unknown(_))) = self.inherited_property(project, call.name) {
            return self.apply_function(closure, call);
        }
        // A project inherits the functions that the scripts of those above it declare.
        for holder in self.lineage(project) {
            if let Value::Object(script) = self.value(holder, "script") {
                match self.call_declared(call, script, None) {
                    Err(Halt::Missing) => {}
                    result => return result,
                }
            }
        }
        let block = self.block(project, "extensions").and_then(|extensions| self.read_property(extensions, call.name));
        let block = or_else(block, || self.block_of_plugin(project, call.name));
        let block = or_else(block, || {
            if call.closure().is_some() { self.task_named(project, call.name) } else { Err(Halt::Missing) }
        })?;
        match block.node().filter(|node| self.heap[*node].shape.confines) {
            Some(task) => self.configure_task(task, call),
            None => self.apply(block, call),
        }
    }

    fn apply_function(&mut self, function: Value<'a>, call: &Call<'a>) -> Flow<'a> {
        function.known().and_then(|function| self.call_function(function, None, call))
    }

    fn find_property(&mut self, node: NodeId, name: Value<'a>) -> Flow<'a, Option<Value<'a>>> {
        let name = self.text(name)?;
        let is_plain = matches!(name, "name" | "path" | "version" | "group" | "projectDir" | "buildDir" | "rootDir");
        let found = match self.inherited_property(node, name) {
            Some(value) => value.known(),
            None if is_plain => self.read_property(node, name),
            None => self.applied_extension(node, name),
        };
        or_else(found.map(Some), || Ok(None))
    }

    fn all_properties(&mut self, node: NodeId) -> Flow<'a> {
        let all = Value::Map(self.new_map());
        for holder in self.lineage(node).into_iter().rev() {
            let own = self.extra(holder).and_then(|extra| self.read_property(extra, "properties"))?;
            self.change_by("+", all, own)?;
        }
        Ok(all)
    }

    fn files(&mut self, node: NodeId, call: &Call<'a>) -> Flow<'a> {
        if call.closure().is_some() {
            return Err(self.unknown("apkiln does not run the block of `files`"));
        }
        let mut files = Vec::new();
        for path in self.flattened(call.values())? {
            files.push(if path.node().is_some() {
                path
            } else {
                self.file_of(node, path).and_then(|it| self.file(it))?
            });
        }
        self.list(files)
    }

    fn file_tree(&mut self, node: NodeId, call: &Call<'a>) -> Flow<'a> {
        let tree = self.new_node(&FILE_TREE, "", node);
        self.place_at(
            tree,
            "dir",
            (self.argument(call, 0, "dir").or(self.argument(call, 0, "baseDir")), self.statement),
        );
        for (label, key) in
            [("include", "includes"), ("includes", "includes"), ("exclude", "excludes"), ("excludes", "excludes")]
        {
            let patterns = self.flattened(&Vec::from_iter(self.labelled(call, label)))?;
            self.add(tree, key, &patterns)?;
        }
        self.configured(tree, call)
    }
}
