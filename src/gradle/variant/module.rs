//! One module's part of the plan.

use super::{AndroidVariant, Chosen, PluginVersion};
use crate::gradle::dsl::Plugin;
use crate::gradle::eval::{Evaluator, Flow, NodeId, Value};
use crate::plan::{Dependency, Module, ModuleKind, ModuleName, Plan, ResValue, Scope, SdkVersion, Setting, Target};

const DENSITIES: [&str; 6] = ["ldpi", "mdpi", "hdpi", "xhdpi", "xxhdpi", "xxxhdpi"];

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
            module.excluded_files.extend(self.excluded_files(chosen, &name)?);
        }
        self.add_ready_made(project, &mut module);
        self.plan_copies(&tasks, &mut module, plan);
        if let Some(android) = &chosen.android {
            self.plan_generators(android, &mut module, plan)?;
        }
        module.dependencies = self.dependencies(chosen, plugin, &module)?;
        if let Some(android) = &chosen.android {
            module.dependencies.extend(self.optional_libraries(android, &module)?);
        }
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

    /// The parts of the platform that `useLibrary` asks for, where the SDK keeps them apart.
    fn optional_libraries(&mut self, android: &AndroidVariant, module: &Module) -> Flow<'a, Vec<Setting<Dependency>>> {
        let variables = ["ANDROID_HOME", "ANDROID_SDK_ROOT"].map(|name| self.environment_variable(name));
        let sdk = variables.into_iter().fold(self.sdk_folder()?, Value::or);
        let (Value::Text(sdk), Some(level)) = (sdk, &module.compile_sdk) else { return Ok(Vec::new()) };
        let folder = self.host.shown(format!("{sdk}/platforms/android-{}/optional", level.0).as_ref());
        let jars =
            self.words(android.block, "useLibrary").into_iter().map(|it| it.map(|name| folder.join(name + ".jar")));
        let dependency = |jar| Dependency::new(Target::Jar(jar), Scope::CompileOnly);
        Ok(jars.filter(|jar| jar.is_file()).map(|jar| jar.map(dependency)).collect())
    }

    /// What `local.properties` names, or null.
    pub(super) fn sdk_folder(&mut self) -> Flow<'a> {
        self.properties_in(&self.host.root.join("local.properties")).map(|local| self.entry(local, "sdk.dir").into())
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
}
