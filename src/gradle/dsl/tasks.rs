//! Tasks: the project's own, and stand-ins for those of the plugins, on which scripts can hang theirs.

use std::path::PathBuf;

use super::kotlin::COMPILER_OPTIONS;
use super::{Event, Member, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, NodeId, Value};
use crate::gradle::names::{self, is_among};

/// What a task does when a build runs it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TaskKind<'a> {
    /// It is a step of the build that apkiln stands in for.
    OfPlugin,
    /// Nothing but what its `doFirst` and `doLast` blocks say.
    Scripted,
    Copy,
    /// It checks, tests, documents or cleans.
    Inert,
    /// Whatever its class does, which is named if it can be.
    Foreign(Option<&'a str>),
}

const INERT_CLASSES: &str = "Test Javadoc Checkstyle Pmd SpotBugsTask JacocoReport Detekt Wrapper DokkaTask LintTask \
    DependencyUpdatesTask";
/// The tasks of Gradle and of plugins that belong to no variant.
const GENERAL_TASKS: &str = "preBuild assemble build check clean test lint jar classes compileJava compileKotlin \
    processResources compileTestJava compileTestKotlin javadoc wrapper connectedCheck connectedAndroidTest bundle \
    dependencyUpdates dokkaHtml dokkaJavadoc ktlintCheck ktlintFormat lintKotlin formatKotlin spotlessCheck \
    spotlessApply jacocoTestReport compileLint publish uploadArchives install";
/// Plugins that cannot change the app begin the names of their tasks with these.
const TOOLS: &str = "dokka ktlint ktfmt detekt spotless";
const VERBS: &str = "pre assemble bundle compile generate merge process package install lint test connected minify ksp \
    kapt check map create strip extract";

/// The classes by which scripts look for the plugins' steps, with how those steps' names begin and end.
const STEP_CLASSES: &[(&str, &str, &str)] = &[
    ("MergeResources", "merge", "Resources"),
    ("MergeSourceSetFolders", "merge", "Assets"),
    ("GenerateBuildConfig", "generate", "BuildConfig"),
    ("ProcessAndroidResources LinkApplicationAndroidResourcesTask", "process", "Resources"),
    ("ManifestProcessorTask ProcessApplicationManifest ProcessMultiApkApplicationManifest", "process", "Manifest"),
    ("KspTask KspAATask KspTaskJvm", "ksp", "Kotlin"),
    ("Jar", "jar", ""),
];

pub(super) static TASKS: Shape = Shape::of(
    "`tasks`",
    &[
        ("create register maybeCreate", Member::Method(|gradle, node, call| gradle.create_task(node, call))),
        // The plugins' tasks are made only when the variant is known, so these wait for them as `all` does.
        ("each forEach", Member::Method(|gradle, node, call| gradle.add_rule(node, call))),
        ("findAll filter", Member::Method(|gradle, node, call| Ok(gradle.view(node, call.get(0)).into()))),
        (
            "named getByName getByPath getAt get",
            Member::Method(|gradle, node, call| {
                let task = gradle.task_at(gradle.project_of(node), call.get(0))?;
                if call.name != "named" {
                    gradle.realize(task);
                }
                gradle.configure_task(task, call)
            }),
        ),
    ],
)
.holding(&TASK)
.or_property(|gradle, node, name| gradle.task_named(gradle.project_of(node), name))
.or_method(|gradle, node, call| {
    let task = gradle.task_named(gradle.project_of(node), call.name)?.node().filter(|_| call.closure().is_some());
    gradle.configure_task(task.ok_or(Halt::Missing)?, call)
});

static TASK: Shape = Shape::of(
    "a task",
    &[
        ("dependsOn", Member::List),
        ("finalizedBy", Member::List),
        ("enabled", Member::Setting),
        ("onlyIf", Member::Setting),
        (
            "doFirst doLast leftShift",
            Member::Method(|gradle, node, call| gradle.on(Event::Execute, node, call.closure(), None)),
        ),
        ("configure", Member::Method(|gradle, node, call| gradle.configure_task(node, call))),
        (
            "get",
            Member::Method(|gradle, node, _| {
                gradle.realize(node);
                Ok(node.into())
            }),
        ),
        ("project", Member::Computed(|gradle, node| Ok(gradle.project_of(node).into()))),
        (
            "path",
            Member::Computed(|gradle, node| {
                let project = gradle.project_path(gradle.project_of(node)).trim_end_matches(':');
                gradle.string(format!("{project}:{}", gradle.heap[node].name))
            }),
        ),
        (
            "group description mustRunAfter shouldRunAfter inputs outputs logger notCompatibleWithConfigurationCache \
             doNotTrackState",
            Member::Inert,
        ),
        // A module's JAR is no part of the app, whatever its name and its manifest are.
        (
            "manifest archiveBaseName archiveFileName archiveVersion duplicatesStrategy preserveFileTimestamps \
             reproducibleFileOrder",
            Member::Inert,
        ),
    ],
)
.confining();

static JAVA_COMPILE: Shape = Shape::of(
    "a task of javac",
    &[
        ("options", Member::Block(&JAVAC_OPTIONS)),
        ("sourceCompatibility", Member::Setting),
        ("targetCompatibility", Member::Setting),
        ("javaCompiler", Member::Inert),
    ],
)
.extending(&TASK)
.confining();

static JAVAC_OPTIONS: Shape = Shape::of(
    "javac's options",
    &[
        ("compilerArgs", Member::List),
        ("encoding", Member::Setting),
        ("release", Member::Setting),
        ("deprecation warnings verbose fork forkOptions incremental debug failOnError errorprone", Member::Inert),
    ],
);

static KOTLIN_COMPILE: Shape = Shape::of(
    "a task of Kotlin's compiler",
    &[
        ("compilerOptions kotlinOptions", Member::Block(&COMPILER_OPTIONS)),
        ("incremental jvmTargetValidationMode", Member::Inert),
    ],
)
.extending(&TASK)
.confining();

pub(crate) static COPY: Shape = Shape::of(
    "a task that copies",
    &[
        (
            "from",
            Member::Method(|gradle, node, call| {
                let part = gradle.new_node(&COPY_SPEC, "", node);
                gradle.heap[node].elements.push(part);
                gradle.add(part, "sources", call.values())?;
                gradle.configured(part, call).map(|_| node.into())
            }),
        ),
        ("into destinationDir", Member::Setting),
        ("map flatMap", Member::Method(|gradle, node, call| gradle.map_to_destination(node, call))),
        ("includes include", Member::List),
        ("excludes exclude", Member::List),
        (
            "rename",
            Member::Method(|gradle, node, call| gradle.add(node, "renames", &[gradle.pair(call.get(0), call.get(1))])),
        ),
        ("filter expand", Member::Method(|gradle, node, call| gradle.add_filter(node, call))),
        ("filteringCharset includeEmptyDirs fileMode filePermissions", Member::Inert),
    ],
)
.extending(&TASK)
.confining();

/// One `from` of a task that copies.
static COPY_SPEC: Shape = Shape::of("a source of copies", &[]).extending(&COPY);

/// The class of a plugin's task, as far as scripts ask for it.
fn class_of_plugin_task(name: &str) -> &'static str {
    match name {
        _ if name.starts_with("compile") && (name.ends_with("JavaWithJavac") || name.ends_with("Java")) => {
            "JavaCompile"
        }
        _ if name.starts_with("compile") && name.ends_with("Kotlin") => "KotlinCompile",
        _ => "",
    }
}

fn shape_of(class: &str) -> &'static Shape {
    match class {
        "JavaCompile" => &JAVA_COMPILE,
        "KotlinCompile" => &KOTLIN_COMPILE,
        "Copy" | "Sync" => &COPY,
        _ => &TASK,
    }
}

impl<'a> Evaluator<'a> {
    pub(super) fn create_task(&mut self, tasks: NodeId, call: &Call<'a>) -> Flow<'a> {
        let name = call.values().iter().copied().find(|value| matches!(value, Value::Text(_) | Value::Unknown(_)));
        let name = self.text(self.labelled(call, "name").or(name).into())?;
        let class = match self.labelled(call, "type") {
            Some(Value::Class(class)) => class,
            // A class that the project declares may be an object here, which has no name.
            Some(_) => "",
            None if call.values().iter().any(|value| matches!(value, Value::Object(_))) => "",
            None => call.class().unwrap_or("DefaultTask"),
        };
        let task = self.new_node(shape_of(class), name, tasks);
        self.place_at(task, "class", (Value::Class(class), self.statement));
        self.place_at(task, "isPending", ((call.name == "register").into(), self.statement));
        let prerequisites = self.flattened(&Vec::from_iter(self.labelled(call, "dependsOn")))?;
        self.add(task, "dependsOn", &prerequisites)?;
        self.add_element(tasks, task)?;
        self.configure_task(task, call)
    }

    /// The block of a registered task is run only if the build comes to need the task.
    pub(super) fn configure_task(&mut self, task: NodeId, call: &Call<'a>) -> Flow<'a> {
        match (call.closure(), self.value(task, "isPending")) {
            (Some(block), Value::Bool(true)) => self.on(Event::Realize, task, Some(block), None),
            _ => self.configured(task, call),
        }
    }

    pub(crate) fn realize(&mut self, task: NodeId) {
        if let Value::Bool(true) = self.value(task, "isPending") {
            self.place_at(task, "isPending", (false.into(), self.statement));
            self.fire(Event::Realize, task, task);
        }
    }

    /// `copy { … }`, which within a task's action makes that a task that copies.
    pub(super) fn copy_now(&mut self, project: NodeId, call: &Call<'a>) -> Flow<'a> {
        let copy = self.new_node(&COPY, "copy", project);
        self.heap[copy].is_used = true;
        self.invoke_on(call.get(0), copy.into(), false)?;
        self.add(self.confinement.unwrap_or(project), "copies", &[copy.into()]).map(|_| Value::Null)
    }

    /// The task of this name, which is taken for a plugin's if no script has made it.
    pub(crate) fn plugin_task(&mut self, project: NodeId, name: &'a str) -> Flow<'a, NodeId> {
        let tasks = self.block(project, "tasks")?;
        self.spend(self.heap[tasks].elements.len() / 8)?;
        if let Some(task) = self.find_element(tasks, name) {
            return Ok(task);
        }
        let task = self.new_node(shape_of(class_of_plugin_task(name)), name, tasks);
        let doubt = self.doubt.take();
        let result = self.add_element(tasks, task);
        self.doubt = doubt;
        result.map(|()| task)
    }

    /// The task that a name or a path stands for.
    pub(crate) fn task_at(&mut self, project: NodeId, path: Value<'a>) -> Flow<'a, NodeId> {
        let path = self.text(path)?;
        let (owner, name) = path.rsplit_once(':').map_or((None, path), |(owner, name)| (Some(owner), name));
        let owner = owner.and_then(|owner| self.project_at(&format!(":{}", owner.trim_start_matches(':'))));
        self.plugin_task(owner.unwrap_or(project), name)
    }

    /// The task that a bare name stands for, if it is a script's or looks like a plugin's.
    pub(super) fn task_named(&mut self, project: NodeId, name: &'a str) -> Flow<'a> {
        let tasks = self.block(project, "tasks")?;
        let has_verb = VERBS.split_ascii_whitespace().any(|verb| names::after(verb, name).is_some());
        let is_of_variant = has_verb && (name.contains("Debug") || name.contains("Release"));
        let is_of_tool = TOOLS.split_ascii_whitespace().any(|tool| names::after(tool, name).is_some());
        let exists =
            is_of_tool || self.find_element(tasks, name).is_some() || is_of_variant || is_among(name, GENERAL_TASKS);
        let task = if exists { self.plugin_task(project, name)? } else { return Err(Halt::Missing) };
        self.realize(task);
        Ok(task.into())
    }

    /// The folder that a task copies to. Wherever a path is wanted, the task stands for it.
    pub(crate) fn destination(&mut self, task: NodeId) -> Flow<'a, PathBuf> {
        self.realize(task);
        self.nested(|gradle| gradle.file_of(task, gradle.value(task, "into")))
    }

    /// Each filter is kept as its kind, with its closure or its values.
    fn add_filter(&mut self, spec: NodeId, call: &Call<'a>) -> Flow<'a> {
        let filter = match (call.name, call.class(), call.arguments.as_slice()) {
            ("expand", None, [values @ Value::Map(_)]) => self.pair("expand", *values),
            ("expand", None, pairs) => self
                .call_global(&Call::new("mapOf", pairs.to_vec(), call.dialect), None)
                .map(|it| self.pair("expand", it))?,
            ("filter", None, [closure @ Value::Closure(_)]) => self.pair("lines", *closure),
            ("filter", Some("ReplaceTokens"), arguments) => {
                let options = arguments.iter().copied().filter(|it| matches!(it, Value::Map(_) | Value::Pair(_)));
                let options = self.call_global(&Call::new("mapOf", options.collect(), call.dialect), None)?;
                let [Value::Pair(&(Value::Text("tokens"), tokens))] = self.items(options)?[..] else {
                    return Err(Halt::Missing);
                };
                self.pair("tokens", tokens)
            }
            _ => return Err(Halt::Missing),
        };
        self.add(spec, "filters", &[filter])
    }

    /// `task.map { it.destinationDir }`, which is that folder with the task that fills it.
    fn map_to_destination(&mut self, task: NodeId, call: &Call<'a>) -> Flow<'a> {
        let destination = self.destination(task)?;
        let mapped = self.invoke(call.get(0), &[task.into()])?;
        if self.file_of(task, mapped)? == destination { Ok(task.into()) } else { Err(Halt::Missing) }
    }

    pub(crate) fn task_kind(&self, task: NodeId) -> TaskKind<'a> {
        match self.value(task, "class") {
            Value::Class("DefaultTask" | "Task") => TaskKind::Scripted,
            Value::Class("Copy" | "Sync") => TaskKind::Copy,
            Value::Class(class) if is_among(class, INERT_CLASSES) => TaskKind::Inert,
            Value::Class(class) => TaskKind::Foreign(Some(class).filter(|class| !class.is_empty())),
            _ => TaskKind::OfPlugin,
        }
    }

    pub(crate) fn is_of_class(&mut self, node: NodeId, class: &str) -> Flow<'a, bool> {
        let shape = self.heap[node].shape;
        Ok(match class {
            _ if shape.is(&super::variant_api::OUTPUT) => class.contains("Output"),
            _ if !shape.confines => return Err(self.unknown(format!("apkiln cannot tell whether this is a `{class}`"))),
            "Task" | "DefaultTask" => true,
            "JavaCompile" | "AbstractCompile" => shape.is(&JAVA_COMPILE),
            "KotlinCompile" | "KotlinJvmCompile" | "KotlinCompilationTask" | "AbstractKotlinCompile" => {
                shape.is(&KOTLIN_COMPILE)
            }
            _ => match self.value(node, "class") {
                Value::Class(own) => own == class,
                _ => STEP_CLASSES.iter().any(|(classes, verb, object)| {
                    is_among(class, classes)
                        && self.heap[node].name.starts_with(verb)
                        && self.heap[node].name.ends_with(object)
                }),
            },
        })
    }
}
