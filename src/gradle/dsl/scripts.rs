//! Finds the scripts and the properties, and runs them in Gradle's order.

use std::path::{Path, PathBuf};

use super::Event;
use super::project::PROJECT;
use crate::diagnostic::Diagnostic;
use crate::gradle::eval::{Evaluator, Flow, Halt, MapId, NodeId, Remedy, ScopeId, Value};
use crate::gradle::syntax::{self, Dialect, Expr};
use crate::source::InputFile;

impl<'a> Evaluator<'a> {
    /// Runs the settings and every project's script.
    pub(crate) fn evaluate_build(&mut self) {
        let gradle = self.build.gradle;
        let settings = self.build.settings;
        self.guarded(gradle, |it| it.load_gradle_properties().map(|()| Value::Null));
        self.guarded(gradle, Self::evaluate_settings);
        self.build.projects.sort_by_key(|project| self.heap[*project].name);
        for project in self.build.projects.clone() {
            self.guarded(project, |it| it.prepare_project(project));
        }
        self.guarded(settings, |it| it.load_catalogs().map(|()| Value::Null));
        self.build.projects.clone().into_iter().for_each(|project| self.evaluate(project));
        self.fire(Event::ProjectsEvaluated, gradle, gradle);
    }

    fn load_gradle_properties(&mut self) -> Flow<'a, ()> {
        let request = self.request;
        let properties = self.build.properties;
        let system = self.build.system_properties;
        let home = request.environment.get("HOME").or(request.environment.get("USERPROFILE"));
        let gradle_home = request.environment.get("GRADLE_USER_HOME").map(PathBuf::from);
        let gradle_home = gradle_home.or(home.map(|home| Path::new(home).join(".gradle")));
        for folder in [self.host.root.to_owned()].into_iter().chain(gradle_home) {
            let own = self.properties_in(&folder.join("gradle.properties"))?;
            self.change_by("+", Value::Map(properties), Value::Map(own))?;
        }
        let variables = request
            .environment
            .iter()
            .filter_map(|(name, value)| Some((name.strip_prefix("ORG_GRADLE_PROJECT_")?, value)));
        for (name, value) in variables.chain(request.properties.iter().map(|(name, value)| (name.as_str(), value))) {
            self.put(properties, name.into(), value.as_str().into())?;
        }
        let system_name = match std::env::consts::OS {
            "macos" => "Mac OS X",
            "windows" => "Windows",
            _ => "Linux",
        };
        let known = [
            ("os.name", Some(system_name)),
            ("user.home", home.map(String::as_str)),
            ("user.name", request.environment.get("USER").map(String::as_str)),
            ("user.dir", self.host.root.to_str()),
            ("file.separator", Some(std::path::MAIN_SEPARATOR_STR)),
            ("line.separator", Some("\n")),
        ];
        known.into_iter().try_for_each(|(name, value)| self.put(system, name.into(), value.into()))?;
        self.entries(properties)?.into_iter().try_for_each(|(name, value)| match name {
            Value::Text(name) => {
                name.strip_prefix("systemProp.").map_or(Ok(()), |name| self.put(system, name.into(), value))
            }
            _ => Ok(()),
        })
    }

    fn give_properties(&mut self, node: NodeId, properties: MapId) -> Flow<'a, ()> {
        let extra = self.extra(node).and_then(|extra| self.read_property(extra, "properties"))?;
        self.change_by("+", extra, Value::Map(properties))
    }

    fn evaluate_settings(&mut self) -> Flow<'a> {
        let settings = self.build.settings;
        self.set(settings, "projectDir", Value::File(self.host.root));
        let root = self.include(":")?;
        self.heap[root].is_used = true;
        self.give_properties(settings, self.build.properties)?;
        let script = self.script_named(self.host.root, "settings.gradle");
        if script.is_file() { self.run_script(&script, settings) } else { Ok(Value::Null) }
    }

    fn prepare_project(&mut self, project: NodeId) -> Flow<'a> {
        let folder = self.file_of(project, Value::Text(""))?;
        let build_folder = self.file(folder.join("build"))?;
        self.set(project, "buildDir", build_folder);
        let own = self.properties_in(&folder.join("gradle.properties"))?;
        self.give_properties(project, self.build.properties)?;
        // A module's own file overrides the root's, and nothing else.
        let root = self.properties_in(&self.host.root.join("gradle.properties"))?;
        let mut entries = self.entries(own)?;
        entries.retain(|(name, _)| match (self.entry(self.build.properties, *name), self.entry(root, *name)) {
            (Some(Value::Text(chosen)), Some(Value::Text(of_root))) => chosen == of_root,
            (chosen, _) => chosen.is_none(),
        });
        let Value::Map(own) = self.map(entries)? else { return Err(Halt::Missing) };
        self.give_properties(project, own)?;
        for key in ["version", "group", "description"] {
            self.extra_property(project, key).into_iter().for_each(|value| self.set(project, key, value));
        }
        Ok(Value::Null)
    }

    /// The Groovy script of this name if there is one, or else the Kotlin one.
    fn script_named(&mut self, folder: &Path, name: &str) -> PathBuf {
        let groovy = self.host.consult(&folder.join(name));
        if groovy.is_file() { groovy } else { self.host.consult(&folder.join(format!("{name}.kts"))) }
    }

    pub(crate) fn build_file(&mut self, project: NodeId) -> Flow<'a, PathBuf> {
        let folder = self.file_of(project, Value::Text(""))?;
        Ok(match self.optional_text(self.value(project, "buildFileName"))? {
            Some(name) => self.host.consult(&folder.join(name)),
            None => self.script_named(&folder, "build.gradle"),
        })
    }

    /// Runs a project's script, unless that has begun.
    pub(super) fn evaluate(&mut self, project: NodeId) {
        if self.placed(project, "evaluated").is_some() {
            return;
        }
        self.set(project, "evaluated", Value::Bool(true));
        let outer = (self.build.current.replace(project), self.doubt.take(), self.confinement.take());
        self.fire(Event::BeforeEvaluate, self.build.gradle, project);
        self.fire(Event::BeforeEvaluate, project, project);
        self.guarded(project, |gradle| {
            let script = gradle.build_file(project)?;
            if script.is_file() { gradle.run_script(&script, project) } else { Ok(Value::Null) }
        });
        self.fire(Event::AfterEvaluate, self.build.gradle, project);
        self.fire(Event::AfterEvaluate, project, project);
        (self.build.current, self.doubt, self.confinement) = outer;
    }

    /// Does something on a project's behalf, after its script has run.
    pub(crate) fn within<T>(&mut self, project: NodeId, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.build.current.replace(project);
        let result = run(self);
        self.build.current = outer;
        result
    }

    fn parse(&mut self, path: &Path) -> Result<(&'a [Expr<'a>], Dialect), Diagnostic> {
        let source = InputFile::on_disk(&self.host.shown(path), self.arena).read_text(self.arena)?;
        _ = self.spend(source.text().len() / 8);
        let dialect = Dialect::of(source.name());
        Ok((syntax::parse(source, dialect, self.arena)?, dialect))
    }

    pub(super) fn run_script(&mut self, path: &Path, target: NodeId) -> Flow<'a> {
        let (statements, dialect) = match self.parse(path) {
            Ok(parsed) => parsed,
            Err(error) => {
                self.stop(target, error, Remedy::None);
                self.set(target, "isBroken", Value::Bool(true));
                return Ok(Value::Null);
            }
        };
        let scope = self.script_scope(dialect, Some(target.into()));
        if dialect == Dialect::Groovy {
            self.value_or(target, "script", |_| Value::Object(scope));
        }
        // Gradle runs these blocks before the rest, wherever they stand.
        let is_early = |statement: &Expr| {
            ["buildscript", "pluginManagement"].iter().any(|it| statement.span.text().starts_with(it))
        };
        let (early, rest): (Vec<_>, Vec<_>) = statements.iter().copied().partition(is_early);
        let statements = self.arena.slice(&[early, rest].concat());
        let outer = self.doubt;
        let result = self.nested(|gradle| gradle.run_for_effect(statements, scope));
        self.doubt = outer;
        match result {
            Ok(()) | Err(Halt::Return(..)) => Ok(Value::Null),
            Err(halt) => Err(halt),
        }
    }

    /// `buildSrc` as a project that nothing uses. What it depends on is on the classpath of every script.
    pub(super) fn build_src(&mut self) -> Option<NodeId> {
        let gradle = self.build.gradle;
        let project =
            self.value_or(gradle, "buildSrc", |it| it.new_node(&PROJECT, ":buildSrc", gradle).into()).node()?;
        let folder = self.file(self.host.root.join("buildSrc")).ok()?;
        self.set(project, "projectDir", folder);
        self.host.root.join("buildSrc").is_dir().then(|| self.evaluate(project)).map(|()| project)
    }

    /// The objects, constants and functions of `buildSrc`. A file that cannot be read leaves its names unknown.
    pub(crate) fn build_sources(&mut self) -> ScopeId {
        if let Some(scope) = self.build.sources {
            return scope;
        }
        let scope = self.script_scope(Dialect::Kotlin, None);
        self.build.sources = Some(scope);
        let root = self.host.root.join("buildSrc/src/main");
        for (file, _) in self.walk(&root, usize::MAX).unwrap_or_default() {
            if file.extension().is_some_and(|extension| extension == "kt" || extension == "groovy")
                && let file = self.host.consult(&root.join(file))
                && let Ok((statements, dialect)) = self.parse(&file)
            {
                // The names belong to all, while each file keeps its own language and imports.
                let own = self.inner_scope(scope, None);
                self.heap[own].dialect = dialect;
                self.heap[own].holds_members = true;
                self.declare_members(statements, own);
                let declared = std::mem::take(&mut self.heap[own].variables);
                self.heap[scope].variables.extend(declared);
            }
        }
        scope
    }
}
