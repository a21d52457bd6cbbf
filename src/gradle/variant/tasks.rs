//! Finds the project's own tasks that a build of the variant would run.

use super::Chosen;
use crate::diagnostic::{Code, Diagnostic};
use crate::gradle::dsl::{COPY, Event, TaskKind};
use crate::gradle::eval::{Evaluator, Flow, NodeId, Remedy, Value, head};
use crate::gradle::names;

/// The steps of Android's plugin on which scripts hang their tasks, with `*` for the variant.
const ANDROID_STEPS: &str = "preBuild pre*Build generate*BuildConfig generate*ResValues generate*Resources \
    generate*Assets generate*Sources merge*Resources merge*Assets merge*JniLibFolders merge*NativeLibs \
    merge*JavaResource process*Manifest process*MainManifest process*Resources process*JavaRes javaPreCompile* \
    ksp*Kotlin compile*Kotlin compile*JavaWithJavac compile*Sources package*Resources package* map*SourceSetPaths \
    check*AarMetadata check*DuplicateClasses extractDeepLinks* parse*LocalResources generate*RFile \
    kaptGenerateStubs*Kotlin kapt*Kotlin dexBuilder* mergeDex* strip*DebugSymbols compress*Assets validateSigning*";
const JVM_STEPS: &str = "compileKotlin compileJava processResources classes jar";

/// Whether a plugin's task is one that makes this variant, and not one that tests it or uses what was made.
fn is_step_of(task: &str, variant: &str) -> bool {
    let Some((verb, object)) = task.split_once(variant).filter(|_| !variant.is_empty()) else { return false };
    let is_making = "pre generate merge process compile ksp kapt kaptGenerateStubs minify dexBuilder strip extract map";
    names::is_among(verb, is_making) && !object.contains("Test") && !object.contains("Lint")
}

/// Whether the app would lack files without this task of a plugin's.
fn gathers_files(task: &str) -> bool {
    task.starts_with("merge")
        && ["Assets", "Resources", "NativeLibs", "JniLibFolders"].iter().any(|it| task.ends_with(it))
}

impl<'a> Evaluator<'a> {
    /// The task that compiles the module's `Java` or its `Kotlin`.
    pub(super) fn compile_task(&mut self, chosen: &Chosen, language: &str) -> Flow<'a, NodeId> {
        let name = match (&chosen.android, language) {
            (Some(android), "Java") => names::joined("compile", &android.combination.name) + "JavaWithJavac",
            (Some(android), _) => names::joined("compile", &android.combination.name) + language,
            (None, _) => format!("compile{language}"),
        };
        self.plugin_task(chosen.project, self.arena.str(&name))
    }

    /// Goes through the tasks that Gradle would run, and gives those that copy.
    pub(super) fn run_tasks(&mut self, chosen: &Chosen) -> Flow<'a, Vec<NodeId>> {
        let project = chosen.project;
        let variant = names::capitalized(chosen.android.as_ref().map_or("", |android| &android.combination.name));
        let steps = if chosen.android.is_some() { ANDROID_STEPS.replace('*', &variant) } else { JVM_STEPS.to_owned() };
        let mut tasks: Vec<_> = self
            .arena
            .str(&steps)
            .split_whitespace()
            .map(|name| self.plugin_task(project, name))
            .collect::<Flow<_>>()?;
        // What `assemble` does itself, and what follows it, comes after the app is made.
        let assemble = self.plugin_task(project, self.arena.str(&format!("assemble{variant}")))?;
        // A script may name a step that is not among those.
        let all = self.block(project, "tasks")?;
        self.set(all, "isComplete", true.into());
        let named = self.heap[all].elements.clone();
        let is_step =
            |task: &NodeId| self.task_kind(*task) == TaskKind::OfPlugin && is_step_of(self.heap[*task].name, &variant);
        tasks.extend(Vec::from_iter(named.into_iter().filter(is_step)));
        let graph = self.block(self.build.gradle, "taskGraph")?;
        let is_first = self.placed(graph, "allTasks").is_none();
        self.add(graph, "allTasks", &Vec::from_iter(tasks.iter().chain([&assemble]).map(|task| Value::Node(*task))))?;
        if is_first {
            self.fire(Event::Execute, graph, graph);
        }
        tasks.extend(self.related_tasks(assemble, "dependsOn"));
        tasks.extend(self.tasks_among_sources(chosen)?);

        let mut copies = Vec::from_iter(self.items(self.value(project, "copies"))?.into_iter().filter_map(Value::node));
        let mut next = 0;
        while let Some(&task) = tasks.get(next) {
            next += 1;
            if tasks[..next - 1].contains(&task) || !self.run_task(task)? {
                continue;
            }
            tasks.extend(self.related_tasks(task, "dependsOn"));
            if !self.heap[task].name.starts_with("package") {
                tasks.extend(self.related_tasks(task, "finalizedBy"));
            }
            copies.extend(self.heap[task].shape.is(&COPY).then_some(task));
            copies.extend(self.items(self.value(task, "copies"))?.into_iter().filter_map(Value::node));
        }
        Ok(copies)
    }

    /// The tasks that source sets name in place of folders.
    fn tasks_among_sources(&mut self, chosen: &Chosen) -> Flow<'a, Vec<NodeId>> {
        let mut nodes = Vec::new();
        for name in self.source_set_names(chosen) {
            let set = self.source_set_block(chosen, &name)?;
            let kinds = ["java", "kotlin", "res", "assets", "resources", "jniLibs"];
            for part in kinds.map(|kind| self.value(set, kind)).into_iter().filter_map(Value::node) {
                nodes.extend(self.placed_items(part, "srcDirs").into_iter().filter_map(|(folder, _)| folder.node()));
            }
        }
        nodes.retain(|node| self.heap[*node].shape.is(&COPY));
        Ok(nodes)
    }

    fn related_tasks(&mut self, task: NodeId, relation: &str) -> Vec<NodeId> {
        let project = self.project_of(task);
        let related = self.each(task, relation, |gradle, other| match other {
            Value::Node(task) if gradle.heap[task].shape.noun.starts_with("a task") => Ok(vec![task]),
            Value::Node(_) => Ok(gradle.items(other)?.into_iter().filter_map(Value::node).collect()),
            path => gradle.task_at(project, path).map(|task| vec![task]),
        });
        related.into_iter().flat_map(|tasks| tasks.value).collect()
    }

    /// Runs a task's actions, in which all that could change the app is a stop. Says whether the task takes part.
    fn run_task(&mut self, task: NodeId) -> Flow<'a, bool> {
        self.spend(16)?;
        let name = self.heap[task].name;
        let origin = self.heap[task].origin;
        let kind = self.task_kind(task);
        if kind == TaskKind::Inert || self.request.adjustments.ignore_tasks.iter().any(|ignored| ignored == name) {
            return Ok(false);
        }
        let stops = self.stops.len();
        self.realize(task);
        let condition = self.value(task, "onlyIf");
        let verdict = if condition.is_null() {
            true.into()
        } else {
            self.invoke_on(condition, task.into(), true).unwrap_or_default()
        };
        if matches!(self.value(task, "enabled"), Value::Bool(false)) || matches!(verdict, Value::Bool(false)) {
            if kind == TaskKind::OfPlugin && gathers_files(name) {
                let origin = self.placed(task, "enabled").or(self.placed(task, "onlyIf")).unwrap_or_default().1;
                self.refuse_at(origin, &format!("without the step `{name}`"));
            }
            return Ok(false);
        }
        if !matches!(kind, TaskKind::Foreign(_)) {
            self.fire(Event::Execute, task, task);
        }
        let own = self.stops[stops..].iter().chain(&self.stops[..stops]).find(|stop| stop.owner == task);
        let cause = match (kind, own) {
            (TaskKind::OfPlugin, _) => None,
            (TaskKind::Foreign(class), _) => Some((
                format!("its class is {}", class.map_or("the project's own".into(), |it| format!("`{it}`"))),
                None,
            )),
            (_, own) => own.map(|stop| (stop.error.message().to_owned(), stop.error.location().cloned())),
        };
        let Some((reason, place)) = cause else {
            self.heap[task].is_used = true;
            return Ok(true);
        };
        let error =
            Diagnostic::error(Code::UnknownSetting, format!("the build runs the task `{name}`, and apkiln cannot"))
                .at(head(origin));
        let error = match place {
            Some(place) => error.label(place, reason),
            None => error.note(reason),
        };
        self.stop(self.build.gradle, error, Remedy::IgnoreTask(name));
        Ok(false)
    }
}
