//! A module's dependencies in one variant, with those that the plugins add.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{Chosen, PluginVersion};
use crate::gradle::dsl::Plugin;
use crate::gradle::eval::{Evaluator, Flow, Halt, NodeId, Value};
use crate::gradle::library::FILE_TREE;
use crate::gradle::names;
use crate::plan::{
    Dependency, Exclusion, MavenRequest, Module, ModuleKind, ModuleName, Role, Scope, Setting, Target,
    VersionConstraint,
};

/// Those that each source set has.
const CONFIGURATIONS: [(&str, Scope); 10] = [
    ("compileOnly", Scope::CompileOnly),
    ("compileOnlyApi", Scope::CompileOnly),
    ("runtimeOnly", Scope::RuntimeOnly),
    ("implementation", Scope::Implementation),
    ("api", Scope::Api),
    // Gradle 7 removed these two.
    ("compile", Scope::Api),
    ("provided", Scope::CompileOnly),
    ("annotationProcessor", Scope::AnnotationProcessor),
    ("kapt", Scope::Kapt),
    ("ksp", Scope::Ksp),
];

/// Dependencies by the name of their configuration. Gradle takes configurations in the order of their names, whatever
/// extends what, and that order decides whose resources win.
#[derive(Default)]
struct Declared(BTreeMap<String, Vec<Setting<Dependency>>>);

impl Declared {
    fn add(&mut self, configuration: &str, dependency: Setting<Dependency>) {
        self.0.entry(configuration.to_owned()).or_default().push(dependency);
    }

    /// A configuration's constraints follow its dependencies.
    fn in_order(self) -> Vec<Setting<Dependency>> {
        let mut configurations = Vec::from_iter(self.0.into_values());
        for dependencies in &mut configurations {
            dependencies.sort_by_key(|it| matches!(&it.on, Target::Maven(request) if request.role == Role::Constraint));
        }
        configurations.concat()
    }
}

fn runtime_classpath_name(chosen: &Chosen) -> String {
    let variant = chosen.android.as_ref().map_or("", |android| &android.combination.name);
    names::joined(variant, "runtimeClasspath")
}

fn configuration_name(set: &str, kind: &str) -> String {
    match (set, kind) {
        ("main", _) => kind.to_owned(),
        (_, "kapt" | "ksp") => names::joined(kind, set),
        _ => names::joined(set, kind),
    }
}

fn implied(group: &str, name: &str, version: &str, scope: Scope) -> Setting<Dependency> {
    let version = VersionConstraint { require: Some(version.to_owned()), ..VersionConstraint::default() };
    let request = MavenRequest { group: group.into(), name: name.into(), version, ..MavenRequest::default() };
    Setting::by_default(Dependency::new(Target::Maven(request), scope))
}

impl<'a> Evaluator<'a> {
    pub(super) fn dependencies(
        &mut self,
        chosen: &Chosen,
        plugin: &PluginVersion,
        module: &Module,
    ) -> Flow<'a, Vec<Setting<Dependency>>> {
        let mut all = Declared::default();
        for set in &self.source_set_names(chosen) {
            for (kind, scope) in CONFIGURATIONS {
                self.add_declared(chosen.project, &configuration_name(set, kind), scope, &mut all)?;
            }
        }
        self.add_declared(chosen.project, "coreLibraryDesugaring", Scope::CoreLibraryDesugaring, &mut all)?;
        let wear_app = self.configuration(chosen.project, "wearApp")?;
        self.refuse_any(wear_app, "dependencies", "an app for Wear OS into another");
        self.add_plugins_libraries(chosen, plugin, module, &mut all)?;
        let mut all = all.in_order();
        // What a library's configurations exclude stays out of all that it brings to the app.
        if module.kind != ModuleKind::Application {
            let excludes = self.classpath_exclusions(chosen)?;
            all.iter_mut()
                .for_each(|dependency| dependency.value.excludes.extend(excludes.iter().map(|it| it.value.clone())));
        }
        Ok(all)
    }

    /// Adds them in the order in which the plugins do.
    fn add_plugins_libraries(
        &mut self,
        chosen: &Chosen,
        plugin: &PluginVersion,
        module: &Module,
        all: &mut Declared,
    ) -> Flow<'a, ()> {
        let view_binding = chosen.android.as_ref().map(|android| self.view_binding(android)).transpose()?;
        let mut view_binding = view_binding
            .filter(|is_on| is_on.value)
            .map(|_| implied("androidx.databinding", "viewbinding", &plugin.text, Scope::Api));
        // Kotlin's own plugin comes after view binding, and the Kotlin that is built into Android's comes before.
        if let Some(library) = view_binding.take_if(|_| self.named_kotlin_plugin(chosen.project).is_some()) {
            all.add("api", library);
        }
        if self.has_kotlin_plugin(chosen, plugin) {
            self.add_kotlin_libraries(chosen, plugin, all);
        }
        if let Some(library) = view_binding {
            all.add("api", library);
        }
        if let Some(android) = &chosen.android
            && module.kind == ModuleKind::Application
            && self.needs_multidex_library(android, module)
        {
            let multidex = match self.uses_androidx(chosen.project, plugin) {
                true => implied("androidx.multidex", "multidex", "2.0.0", Scope::Implementation),
                false => implied("com.android.support", "multidex", "1.0.2", Scope::Implementation),
            };
            all.add(&runtime_classpath_name(chosen), multidex);
        }
        Ok(())
    }

    pub(super) fn uses_androidx(&mut self, project: NodeId, plugin: &PluginVersion) -> bool {
        self.property_switch(project, "android.useAndroidX").unwrap_or(plugin.major >= 9)
    }

    fn add_kotlin_libraries(&mut self, chosen: &Chosen, plugin: &PluginVersion, all: &mut Declared) {
        const GROUP: &str = "org.jetbrains.kotlin";
        let Some(version) = self.kotlin_version(chosen, plugin) else { return };
        let core =
            self.block(chosen.project, "extensions.kotlin").ok().and_then(|it| self.word(it, "coreLibrariesVersion"));
        let core = core.unwrap_or_else(|| version.clone());
        let mut has_stdlib = false;
        for dependency in all.0.values_mut().flatten() {
            if let Target::Maven(request) = &mut dependency.value.on
                && request.group == GROUP
            {
                has_stdlib |= matches!(&*request.name, "kotlin-stdlib" | "kotlin-stdlib-jdk7" | "kotlin-stdlib-jdk8");
                request.version.require.get_or_insert_with(|| core.value.clone());
            }
        }
        if self.applies(chosen.project, Plugin::Parcelize).is_some() {
            let runtime = implied(GROUP, "kotlin-parcelize-runtime", &version, Scope::Implementation);
            all.add(&runtime_classpath_name(chosen), runtime);
        }
        if !has_stdlib && self.property_switch(chosen.project, "kotlin.stdlib.default.dependency") != Some(false) {
            all.add("api", implied(GROUP, "kotlin-stdlib", &core, Scope::Api));
        }
    }

    pub(super) fn configuration(&mut self, project: NodeId, name: &str) -> Flow<'a, NodeId> {
        let configuration =
            self.block(project, "configurations").and_then(|all| self.element(all, self.arena.str(name)))?;
        self.heap[configuration].is_used = true;
        Ok(configuration)
    }

    /// A configuration that scripts have named, and all that it extends.
    fn hierarchy(&mut self, project: NodeId, name: &str) -> Flow<'a, Vec<NodeId>> {
        let mut found = Vec::from_iter(self.block(project, "configurations").map(|all| self.find_element(all, name))?);
        let mut next = 0;
        while let Some(&configuration) = found.get(next) {
            self.heap[configuration].is_used = true;
            for parent in self.each(configuration, "extendsFrom", |_, parent| parent.node().ok_or(Halt::Missing)) {
                found.extend(Some(parent.value).filter(|parent| !found.contains(parent)));
            }
            next += 1;
        }
        Ok(found)
    }

    pub(super) fn runtime_classpath(&mut self, chosen: &Chosen) -> Flow<'a, NodeId> {
        let classpath = self.configuration(chosen.project, &runtime_classpath_name(chosen))?;
        for all in self.hierarchy(chosen.project, "*")? {
            self.merge_into(classpath, all)?;
        }
        Ok(classpath)
    }

    pub(super) fn classpath_exclusions(&mut self, chosen: &Chosen) -> Flow<'a, Vec<Setting<Exclusion>>> {
        let mut configurations = vec![self.runtime_classpath(chosen)?];
        for set in self.source_set_names(chosen) {
            for kind in ["runtimeOnly", "implementation", "api"] {
                configurations.extend(self.hierarchy(chosen.project, &configuration_name(&set, kind))?);
            }
        }
        let mut all: Vec<Setting<Exclusion>> = Vec::new();
        for exclusion in configurations.into_iter().flat_map(|configuration| self.exclusions(configuration)) {
            all.extend(all.iter().all(|other| other.value != exclusion.value).then_some(exclusion));
        }
        Ok(all)
    }

    fn exclusions(&mut self, node: NodeId) -> Vec<Setting<Exclusion>> {
        self.each(node, "excludes", |gradle, exclusion| {
            let Value::Pair(&(group, name)) = exclusion else { return Err(Halt::Missing) };
            Ok(Exclusion { group: gradle.pattern(group)?, name: gradle.pattern(name)? })
        })
    }

    /// Null and `*` match anything.
    pub(super) fn pattern(&mut self, part: Value<'a>) -> Flow<'a, Option<String>> {
        Ok(self.optional_text(part)?.filter(|part| *part != "*").map(str::to_owned))
    }

    fn add_declared(&mut self, project: NodeId, name: &str, scope: Scope, all: &mut Declared) -> Flow<'a, ()> {
        for configuration in self.hierarchy(project, name)? {
            if let Some((Value::Bool(false), origin)) = self.placed(configuration, "transitive") {
                self.refuse_at(origin, "a classpath without transitive dependencies");
            }
            for declared in
                self.each(configuration, "dependencies", |gradle, it| gradle.convert_dependency(project, it, scope))
            {
                for value in declared.value {
                    all.add(self.heap[configuration].name, Setting { value, origin: declared.origin.clone() });
                }
            }
        }
        Ok(())
    }

    fn convert_dependency(&mut self, project: NodeId, declared: Value<'a>, scope: Scope) -> Flow<'a, Vec<Dependency>> {
        let Some(node) = declared.node().filter(|node| !self.heap[*node].shape.is(&FILE_TREE)) else {
            let files = if declared.node().is_some() { self.items(declared)? } else { vec![declared] };
            let files: Vec<_> = files.into_iter().map(|file| self.place_of(project, file)).collect::<Flow<_>>()?;
            if let Some(folder) = files.iter().find(|file| file.is_dir()) {
                return Err(self.unknown(format!("apkiln takes JARs and AARs, and `{}` is a folder", folder.display())));
            }
            return Ok(files
                .into_iter()
                .filter_map(local_library)
                .map(|target| Dependency::new(target, scope))
                .collect());
        };
        let on = match (self.value(node, "project"), self.value(node, "role")) {
            (Value::Node(module), Value::Null) => Target::Module(ModuleName(self.project_path(module).to_owned())),
            (Value::Node(_), _) | (_, Value::Text("testFixtures")) => {
                return Err(self.unknown("apkiln does not build a module as a platform or as fixtures"));
            }
            _ if self.optional_text(self.value(node, "group"))?.is_none() => {
                self.library_in_flat_folder(project, node)?
            }
            _ => Target::Maven(self.maven_request(node)?),
        };
        // A library that is asked for as one file brings nothing with it, unless the script says so.
        let is_one_file = matches!(&on, Target::Maven(request) if request.extension.is_some());
        let transitive = self.truth(self.value(node, "transitive").or((!is_one_file).into()))?;
        let excludes = self.exclusions(node).into_iter().map(|exclusion| exclusion.value).collect();
        Ok(vec![Dependency { on, scope, excludes, transitive }])
    }

    pub(super) fn maven_request(&mut self, dependency: NodeId) -> Flow<'a, MavenRequest> {
        let mut part = |key| self.optional_text(self.value(dependency, key)).map(|part| part.map(str::to_owned));
        let mut version = VersionConstraint {
            require: part("version")?,
            strictly: part("strictly")?,
            prefer: part("prefer")?,
            reject: Vec::new(),
        };
        let mut request = MavenRequest {
            group: part("group")?.unwrap_or_default(),
            name: part("name")?.unwrap_or_default(),
            classifier: part("classifier")?,
            extension: part("ext")?,
            role: match part("role")?.as_deref() {
                Some("platform") => Role::Platform,
                Some("enforcedPlatform") => Role::EnforcedPlatform,
                Some("constraint") => Role::Constraint,
                _ => Role::Library,
            },
            ..MavenRequest::default()
        };
        // `1.0!!` is short for a strict version, and `[1, 2)!!1.5` for a strict range with a preference.
        if let Some((strictly, prefer)) = version.require.clone().as_deref().and_then(|it| it.split_once("!!")) {
            version = VersionConstraint {
                strictly: Some(strictly.into()),
                prefer: (!prefer.is_empty()).then(|| prefer.into()),
                ..Default::default()
            };
        }
        if self.truth(self.value(dependency, "force"))? {
            version.strictly = version.require.take();
        }
        version.reject = self.texts(self.value(dependency, "reject"))?.into_iter().map(str::to_owned).collect();
        request.version = version;
        Ok(request)
    }

    /// A library that has a name and no group is a file in a `flatDir` repository.
    fn library_in_flat_folder(&mut self, project: NodeId, dependency: NodeId) -> Flow<'a, Target> {
        let request = self.maven_request(dependency)?;
        let stems = request
            .version
            .require
            .iter()
            .map(|version| format!("{}-{version}", request.name))
            .chain([request.name.clone()]);
        let names =
            Vec::from_iter(stems.map(|stem| format!("{stem}.{}", request.extension.as_deref().unwrap_or("jar"))));
        for repository in self.repositories_of(project)? {
            for folder in self.items(self.value(repository, "dirs"))? {
                let folder = self.place_of(repository, folder)?;
                let found = names.iter().map(|name| folder.join(name)).find(|file| file.is_file());
                if let Some(target) = found.and_then(local_library) {
                    return Ok(target);
                }
            }
        }
        Err(self.failure(format!("no `flatDir` repository has `{}`", request.name)))
    }
}

fn local_library(file: PathBuf) -> Option<Target> {
    match Path::extension(&file)?.to_str()? {
        "aar" => Some(Target::Aar(file)),
        "jar" => Some(Target::Jar(file)),
        _ => None,
    }
}
