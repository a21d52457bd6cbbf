//! One module's part of the plan: its settings, and where its files are.

use std::path::PathBuf;

use super::{AndroidVariant, Chosen, PluginVersion};
use crate::diagnostic::{Code, Diagnostic};
use crate::gradle::dsl::Plugin;
use crate::gradle::eval::{Evaluator, Flow, NodeId, Value};
use crate::gradle::names::is_among;
use crate::gradle::request::Outputs;
use crate::plan::{Module, ModuleKind, ModuleName, Plan, ResValue, SdkVersion, Setting, SourceSet};

const DENSITIES: [&str; 6] = ["ldpi", "mdpi", "hdpi", "xhdpi", "xxhdpi", "xxxhdpi"];

/// A kind of source that needs a compiler which apkiln does not run.
struct Foreign {
    /// Its switch in `buildFeatures`.
    feature: &'static str,
    /// Its part of a source set.
    folder: &'static str,
    extensions: &'static str,
    /// The first version of the plugin in which the switch is off by default.
    off_since: u64,
    what: &'static str,
    /// The key of `[gradle.outputs]` for what the compiler makes.
    outputs: &'static str,
}

#[rustfmt::skip]
const FOREIGN_SOURCES: [Foreign; 3] = [
    Foreign { feature: "aidl", folder: "aidl", extensions: "aidl", off_since: 8, what: "AIDL", outputs: "sources" },
    Foreign {
        feature: "renderScript", folder: "renderscript", extensions: "rs rscript", off_since: 8,
        what: "RenderScript", outputs: "sources",
    },
    Foreign {
        feature: "shaders", folder: "shaders", extensions: "vert frag comp geom tesc tese", off_since: 9,
        what: "shaders", outputs: "assets",
    },
];

impl<'a> Evaluator<'a> {
    pub(super) fn plan_module(&mut self, chosen: &Chosen, plugin: &PluginVersion, plan: &mut Plan) -> Flow<'a, Module> {
        let project = chosen.project;
        let tasks = self.run_tasks(chosen)?;
        let mut module = Module {
            name: ModuleName(self.project_path(project).to_owned()),
            kind: ModuleKind::Jvm,
            folder: self.place_of(project, Value::Text(""))?,
            ..Module::default()
        };
        if let Some(android) = &chosen.android {
            let is_app = self.applies(project, Plugin::AndroidApplication).is_some();
            module.kind = if is_app { ModuleKind::Application } else { ModuleKind::AndroidLibrary };
            module.variant = Some(self.describe(android)?).filter(|_| !is_app);
            self.plan_android(android, plugin, &mut module)?;
        }
        for name in self.source_set_names(chosen) {
            module.source_sets.push(self.source_set(chosen, &name, plugin)?);
        }
        self.add_ready_made(project, &mut module);
        self.plan_copies(&tasks, &mut module, plan);
        if let Some(android) = &chosen.android {
            self.plan_generators(android, &mut module, plan)?;
        }
        module.dependencies = self.dependencies(chosen, plugin, &module)?;
        module.code = Some(self.code(chosen, plugin, &module)?);
        Ok(module)
    }

    fn plan_android(&mut self, android: &AndroidVariant, plugin: &PluginVersion, module: &mut Module) -> Flow<'a, ()> {
        let merged = android.merged;
        module.namespace = self.word(android.block, "namespace");
        module.compile_sdk = self.sdk(android.block, "compileSdk");
        module.min_sdk = self.sdk(merged, "minSdk").or_else(|| Some(Setting::by_default(SdkVersion("1".into()))));
        module.max_sdk = self.sdk(merged, "maxSdk");
        let targets_latest =
            self.property_switch(self.project_of(merged), "android.sdk.defaultTargetSdkToCompileSdkIfUnset");
        let usual_target =
            if targets_latest.unwrap_or(plugin.major >= 9) { &module.compile_sdk } else { &module.min_sdk };
        let usual_target = usual_target.clone().filter(|_| module.kind == ModuleKind::Application);
        module.target_sdk =
            self.sdk(merged, "targetSdk").or(usual_target.map(|level| Setting::by_default(level.value)));
        module.placeholders = self.table(merged, "manifestPlaceholders", Self::owned).into_iter().collect();
        for (key, value) in self.table(merged, "resValues", Self::owned) {
            let (kind, name) = key.split_once('/').unwrap_or_default();
            module.res_values.push(value.map(|value| ResValue { kind: kind.into(), name: name.into(), value }));
        }
        let vectors = self.block(merged, "vectorDrawables")?;
        module.vector_densities = match self.placed(vectors, "generatedDensities") {
            _ if self.flag(vectors, "useSupportLibrary").value => Vec::new(),
            Some(_) => self.words(vectors, "generatedDensities"),
            None => DENSITIES.map(|density| Setting::by_default(density.to_owned())).into(),
        };
        self.refuse_features(android)
    }

    fn refuse_features(&mut self, android: &AndroidVariant) -> Flow<'a, ()> {
        let switches = [
            ("buildFeatures", "dataBinding", "data binding"),
            ("dataBinding", "enabled", "data binding"),
            ("buildFeatures", "mlModelBinding", "classes for machine learning models"),
            ("splits.density", "enable", "an APK for each density"),
        ];
        for (path, key, what) in switches {
            let block = self.block(android.block, path)?;
            if let (true, Some((_, origin))) = (self.flag(block, key).value, self.placed(block, key)) {
                // A line that says only `enabled = true` would be ignored in other blocks too.
                self.refuse_at(if path == "buildFeatures" { origin } else { self.heap[block].origin }, what);
            }
        }
        self.refuse_any(android.block, "dynamicFeatures", "dynamic features");
        self.refuse_any(android.block, "assetPacks", "asset packs");
        Ok(())
    }

    /// Stops if a list has any items.
    pub(super) fn refuse_any(&mut self, node: NodeId, key: &str, what: &str) {
        self.placed_items(node, key).into_iter().for_each(|(_, origin)| self.refuse_at(origin, what));
    }

    /// From the lowest priority up.
    pub(super) fn source_set_names(&self, chosen: &Chosen) -> Vec<String> {
        let mut names = vec!["main".to_owned()];
        if let Some(AndroidVariant { combination, .. }) = &chosen.android {
            let flavors = &combination.flavors;
            names.extend(flavors.iter().rev().map(|flavor| self.heap[*flavor].name.to_owned()));
            names.extend((flavors.len() > 1).then(|| self.flavor_name(flavors)));
            names.push(self.heap[combination.build_type].name.to_owned());
            names.extend((!flavors.is_empty()).then(|| combination.name.clone()));
        }
        names
    }

    pub(super) fn source_set_block(&mut self, chosen: &Chosen, name: &str) -> Flow<'a, NodeId> {
        let all = if chosen.android.is_some() { "extensions.android.sourceSets" } else { "extensions.sourceSets" };
        let node = self.block(chosen.project, all).and_then(|all| self.element(all, self.arena.str(name)))?;
        self.heap[node].is_used = true;
        Ok(node)
    }

    fn source_set(&mut self, chosen: &Chosen, name: &str, plugin: &PluginVersion) -> Flow<'a, SourceSet> {
        let node = self.source_set_block(chosen, name)?;
        let mut set = SourceSet { name: name.to_owned(), sources: self.folders(node, "java")?, ..SourceSet::default() };
        set.java_resources = self.folders(node, "resources")?;
        if self.has_kotlin_plugin(chosen, plugin) {
            let mut more = self.folders(node, "kotlin")?;
            more.retain(|folder| set.sources.iter().all(|other| other.value != folder.value));
            set.sources.extend(more);
        }
        if let Some(android) = &chosen.android {
            let manifest = self.block(node, "manifest")?;
            set.manifests.extend(self.optional(manifest, "srcFile", |gradle, file| gradle.place_of(node, file)));
            set.res = self.folders(node, "res")?;
            set.assets = self.folders(node, "assets")?;
            set.native_libraries = self.folders(node, "jniLibs")?;
            self.refuse_sources(android, node, plugin)?;
        }
        Ok(set)
    }

    fn folders(&mut self, set: NodeId, kind: &'static str) -> Flow<'a, Vec<Setting<PathBuf>>> {
        let part = self.block(set, kind)?;
        ["excludes", "includes"].into_iter().for_each(|key| self.refuse_any(part, key, "a part of a source folder"));
        // Scripts name KSP's folders for the IDE. What Gradle left there is made anew.
        let of_ksp = self.place_of(set, Value::Text("build/generated/ksp"))?;
        let mut folders: Vec<Setting<PathBuf>> = Vec::new();
        for folder in self.each(part, "srcDirs", |gradle, folder| gradle.place_of(set, folder)) {
            let is_new = folders.iter().all(|other| other.value != folder.value);
            folders.extend((is_new && !folder.starts_with(&of_ksp)).then_some(folder));
        }
        Ok(folders)
    }

    /// These sources are compiled if they are there and turned on, which in older versions of the plugin they are.
    fn refuse_sources(&mut self, android: &AndroidVariant, set: NodeId, plugin: &PluginVersion) -> Flow<'a, ()> {
        let features = self.block(android.block, "buildFeatures")?;
        let project = self.project_of(set);
        for Foreign { feature, folder, extensions, off_since, what, outputs } in FOREIGN_SOURCES {
            let property = self.arena.str(&format!("android.defaults.buildfeatures.{folder}"));
            let by_default = self.property_switch(project, property).unwrap_or(plugin.major < off_since);
            if !self.switch(features, feature).map_or(by_default, |switch| switch.value) {
                continue;
            }
            let folders = self.folders(set, folder)?;
            let Some(file) = find_file(folders.iter().map(|folder| &folder.value), extensions) else { continue };
            match self.placed(features, feature) {
                Some((_, origin)) => self.refuse_step(project, origin, what, outputs),
                None if self.ready_made(project).next().is_some() => {}
                None => {
                    self.refuse_step(project, self.arena.source(&file.to_string_lossy(), "").whole(), what, outputs)
                }
            }
        }
        Ok(())
    }

    /// What `[gradle.outputs]` names for a module.
    fn ready_made(&self, project: NodeId) -> impl Iterator<Item = &'a Outputs> + use<'a> {
        let path = self.project_path(project).trim_matches(':');
        let all = self.request.adjustments.outputs.iter();
        all.filter(move |(name, _)| name.trim_matches(':') == path).map(|(_, outputs)| outputs)
    }

    /// A slip in `[gradle.outputs]` would leave files out of the app.
    pub(super) fn check_ready_made(&mut self) {
        let request = self.request;
        for (name, outputs) in &request.adjustments.outputs {
            let folders = outputs.folders().map(|folder| request.adjustments_folder.join(folder));
            let mut faults = Vec::from_iter(
                folders.filter(|it| !it.is_dir()).map(|it| format!("`{}`, which is not a folder", it.display())),
            );
            if self.project_at(&format!(":{}", name.trim_matches(':'))).is_none() {
                faults = vec![format!("`{name}`, which is not a module of this project")];
            }
            for fault in faults {
                let error = Diagnostic::error(Code::BadSetting, format!("`[gradle.outputs]` names {fault}"));
                self.error(error.at(&*request.adjustments_folder.join("apkiln.toml")));
            }
        }
    }

    fn add_ready_made(&self, project: NodeId, module: &mut Module) {
        let folder = &self.request.adjustments_folder;
        let places = |paths: &[PathBuf]| paths.iter().map(|path| Setting::by_default(folder.join(path))).collect();
        module.source_sets.extend(self.ready_made(project).map(|outputs| SourceSet {
            name: "outputs".into(),
            manifests: Vec::new(),
            sources: places(&outputs.sources),
            res: places(&outputs.res),
            assets: places(&outputs.assets),
            native_libraries: places(&outputs.native_libraries),
            java_resources: places(&outputs.java_resources),
        }));
    }
}

/// Some file with one of these extensions, in any of the folders.
pub(super) fn find_file<'p>(folders: impl Iterator<Item = &'p PathBuf>, extensions: &str) -> Option<PathBuf> {
    let entries = folders.flat_map(|folder| walkdir::WalkDir::new(folder).follow_links(true)).flatten();
    entries
        .map(walkdir::DirEntry::into_path)
        .find(|file| file.extension().is_some_and(|own| is_among(&own.to_string_lossy(), extensions)))
}
