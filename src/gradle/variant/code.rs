//! How a module's code is compiled.

use super::read::{numbers, setting};
use super::sources::find_file;
use super::{AndroidVariant, Chosen, PluginVersion};
use crate::gradle::dsl::{Family, Plugin};
use crate::gradle::eval::{Evaluator, Flow, Halt, NodeId, Value};
use crate::plan::{
    BuildConfigField, CodeOptions, Kotlin, KotlinPlugin, Ksp, Language, Module, ModuleKind, RClass, Scope, Setting,
};

/// The least Kotlin that Android's plugin 9 brings with it.
const BUILT_IN_KOTLIN: &str = "2.2.10";
const COMPOSE_OPTION: &str = "plugin:androidx.compose.compiler.plugins.kotlin";

impl<'a> Evaluator<'a> {
    pub(super) fn code(&mut self, chosen: &Chosen, plugin: &PluginVersion, module: &Module) -> Flow<'a, CodeOptions> {
        let project = chosen.project;
        let javac = self.compile_task(chosen, "Java")?;
        let options = self.block(javac, "options")?;
        let mut code = CodeOptions { java_release: self.java_target(chosen, plugin, javac)?, ..CodeOptions::default() };
        // Warnings differ between JDKs, and are no part of the app.
        code.javac_arguments = self.words(options, "compilerArgs");
        code.javac_arguments.retain(|argument| argument.value != "-Werror");
        let mut encoding = self.word(options, "encoding");
        if let Some(android) = &chosen.android {
            let options = self.block(android.block, "compileOptions")?;
            encoding = encoding.or(self.word(options, "encoding"));
            self.android_code(android, plugin, module, &mut code)?;
        }
        if let Some(encoding) = encoding.filter(|name| !name.replace('-', "").eq_ignore_ascii_case("utf8")) {
            code.javac_arguments.extend([encoding.clone().map(|_| "-encoding".to_owned()), encoding]);
        }
        let kapt = self.block(project, "extensions.kapt.arguments")?;
        code.processor_arguments.extend(self.table(kapt, "arguments", Self::owned));
        code.processor_arguments.extend(self.room_arguments(project)?);
        code.hilt = self.applies(project, Plugin::Hilt).map(|origin| setting(true, origin)).unwrap_or_default();
        let safe_args = |language| Some(setting(language, self.applies(project, Plugin::SafeArgs(language))?));
        code.safe_args = [Language::Kotlin, Language::Java].into_iter().find_map(safe_args);
        code.kotlin = self.kotlin(chosen, plugin, module, code.java_release.as_ref())?;
        Ok(code)
    }

    fn android_code(
        &mut self,
        android: &AndroidVariant,
        plugin: &PluginVersion,
        module: &Module,
        code: &mut CodeOptions,
    ) -> Flow<'a, ()> {
        let project = self.project_of(android.block);
        let processors = self.block(android.merged, "javaCompileOptions.annotationProcessorOptions")?;
        code.processor_arguments.extend(self.table(processors, "arguments", Self::owned));
        code.consumer_rules =
            self.each(android.merged, "consumerProguardFiles", |gradle, file| gradle.place_of(project, file));
        code.view_binding = self.view_binding(android)?;
        let mut is_on = |name| self.property_switch(project, name).unwrap_or(plugin.major >= 8);
        code.r_class = RClass {
            transitive: !is_on("android.nonTransitiveRClass"),
            final_ids: module.kind == ModuleKind::Application && !is_on("android.nonFinalResIds"),
        };

        let features = self.block(android.block, "buildFeatures")?;
        let by_default =
            self.property_switch(project, "android.defaults.buildfeatures.buildconfig").unwrap_or(plugin.major < 8);
        let task = self.variant_task(android.merged, "generate", "BuildConfig")?.node();
        let is_enabled = task.and_then(|task| self.switch(task, "enabled")).is_none_or(|switch| switch.value);
        if is_enabled && self.switch(features, "buildConfig").map_or(by_default, |switch| switch.value) {
            let mut fields = self.table(android.merged, "buildConfigFields", |gradle, field| match field {
                Value::Pair(&(kind, value)) => Ok((gradle.owned(kind)?, gradle.owned(value)?)),
                _ => Err(Halt::Missing),
            });
            fields.sort_by(|first, second| first.0.cmp(&second.0));
            let field = |(name, field): (String, Setting<(String, String)>)| {
                field.map(|(kind, value)| BuildConfigField { kind, name, value })
            };
            code.build_config = Some(fields.into_iter().map(field).collect());
        }
        Ok(())
    }

    pub(super) fn view_binding(&mut self, android: &AndroidVariant) -> Flow<'a, Setting<bool>> {
        let features = self.block(android.block, "buildFeatures")?;
        let older = self.block(android.block, "viewBinding")?;
        let by_default = self.property_switch(self.project_of(features), "android.defaults.buildfeatures.viewbinding");
        let switch = self.switch(features, "viewBinding").or(self.switch(older, "enabled"));
        Ok(switch.or(by_default.map(Setting::by_default)).unwrap_or_default())
    }

    fn toolchain(&mut self, project: NodeId) -> Flow<'a, Option<Setting<u8>>> {
        self.block(project, "extensions.java.toolchain")
            .map(|toolchain| self.java_release(toolchain, "languageVersion"))
    }

    fn java_target(&mut self, chosen: &Chosen, plugin: &PluginVersion, javac: NodeId) -> Flow<'a, Option<Setting<u8>>> {
        let holders = match &chosen.android {
            Some(android) => vec![javac, self.block(android.block, "compileOptions")?],
            None => vec![javac, self.block(chosen.project, "extensions.java")?, chosen.project],
        };
        let mut release = self.block(javac, "options").map(|options| self.java_release(options, "release"))?;
        for key in ["targetCompatibility", "sourceCompatibility"] {
            release = release.or_else(|| holders.iter().find_map(|holder| self.java_release(*holder, key)));
        }
        // A JVM module's default is the JDK that runs Gradle, which is at least this.
        let usual = if chosen.android.is_none() {
            17
        } else if plugin.major >= 9 {
            11
        } else {
            8
        };
        Ok(release.or(self.toolchain(chosen.project)?).or(Some(Setting::by_default(usual))))
    }

    fn room_arguments(&mut self, project: NodeId) -> Flow<'a, Vec<(String, Setting<String>)>> {
        let room = self.block(project, "extensions.room")?;
        let schemas = self.optional(room, "schemaDirectory", |gradle, folder| {
            Ok(gradle.file_of(room, folder)?.display().to_string())
        });
        let arguments = [("room.schemaLocation", schemas), ("room.generateKotlin", self.word(room, "generateKotlin"))];
        Ok(arguments.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))).collect())
    }

    pub(super) fn named_kotlin_plugin(&self, project: NodeId) -> Option<Plugin> {
        [Plugin::KotlinAndroid, Plugin::KotlinJvm].into_iter().find(|plugin| self.applies(project, *plugin).is_some())
    }

    pub(super) fn has_kotlin_plugin(&mut self, chosen: &Chosen, plugin: &PluginVersion) -> bool {
        let is_built_in = chosen.android.as_ref().is_some_and(|android| {
            plugin.major >= 9
                && self.property_switch(chosen.project, "android.builtInKotlin") != Some(false)
                && self.switch(android.block, "enableKotlin").is_none_or(|switch| switch.value)
        });
        is_built_in || self.named_kotlin_plugin(chosen.project).is_some()
    }

    pub(super) fn kotlin_version(&mut self, chosen: &Chosen, plugin: &PluginVersion) -> Option<Setting<String>> {
        let built_in = (plugin.major >= 9).then(|| Setting::by_default(BUILT_IN_KOTLIN.to_owned()));
        match self.named_kotlin_plugin(chosen.project) {
            Some(named) if built_in.is_none() => self.required_version(Family::Kotlin, chosen.project, named),
            _ => built_in.into_iter().chain(self.version_of(Family::Kotlin)).max_by_key(|version| numbers(version)),
        }
    }

    /// Nothing if the module has no Kotlin to compile, whatever its plugins are.
    fn kotlin(
        &mut self,
        chosen: &Chosen,
        plugin: &PluginVersion,
        module: &Module,
        java: Option<&Setting<u8>>,
    ) -> Flow<'a, Option<Kotlin>> {
        let project = chosen.project;
        let uses_ksp = module.dependencies.iter().any(|dependency| dependency.scope == Scope::Ksp);
        let has_processors = uses_ksp || module.dependencies.iter().any(|dependency| dependency.scope == Scope::Kapt);
        if !self.has_kotlin_plugin(chosen, plugin)
            || !has_processors
                && self.applies(project, Plugin::SafeArgs(Language::Kotlin)).is_none()
                && find_file(module.paths(|set| &set.sources), "kt").is_none()
        {
            return Ok(None);
        }
        let options = self.compile_task(chosen, "Kotlin").and_then(|task| self.block(task, "compilerOptions"))?;
        let all = self.new_node(self.heap[options].shape, "", project);
        self.block(project, "extensions.kotlin.compilerOptions").and_then(|shared| self.merge_into(all, shared))?;
        self.merge_into(all, options)?;

        let mut kotlin = Kotlin {
            version: self.kotlin_version(chosen, plugin).unwrap_or_default(),
            jvm_target: self.java_release(all, "jvmTarget").or(java.cloned()),
            arguments: self.kotlin_arguments(all),
            ..Kotlin::default()
        };
        let plugins = [
            (Plugin::Compose, KotlinPlugin::Compose),
            (Plugin::AllOpen, KotlinPlugin::AllOpen),
            (Plugin::Parcelize, KotlinPlugin::Parcelize),
            (Plugin::Serialization, KotlinPlugin::Serialization),
        ];
        kotlin.plugins.extend(
            plugins.into_iter().filter_map(|(named, plugin)| Some(setting(plugin, self.applies(project, named)?))),
        );
        // Before Kotlin 2, this switch alone brought in a compiler for Compose.
        if let Some(android) = chosen.android.as_ref().filter(|_| self.applies(project, Plugin::Compose).is_none()) {
            let features = self.block(android.block, "buildFeatures")?;
            match self.placed(features, "compose") {
                Some((Value::Bool(true), origin)) if kotlin.version.starts_with("1.") => {
                    kotlin.plugins.push(setting(KotlinPlugin::Compose, origin));
                }
                Some((Value::Bool(true), origin)) => {
                    self.refuse_at(origin, "Compose without the plugin `org.jetbrains.kotlin.plugin.compose`");
                }
                _ => {}
            }
        }
        kotlin.arguments.extend(self.compose_arguments(chosen)?);
        let opened = self.block(project, "extensions.allOpen").map(|block| self.words(block, "annotations"))?;
        let option = |name| format!("plugin:org.jetbrains.kotlin.allopen:annotation={name}");
        kotlin
            .arguments
            .extend(opened.into_iter().flat_map(|name| [name.clone().map(|_| "-P".into()), name.map(option)]));
        if uses_ksp {
            let block = self.block(project, "extensions.ksp")?;
            let arguments =
                self.room_arguments(project)?.into_iter().chain(self.table(block, "arguments", Self::owned)).collect();
            kotlin.ksp =
                self.required_version(Family::Ksp, project, Plugin::Ksp).map(|version| Ksp { version, arguments });
        }
        Ok(Some(kotlin))
    }

    fn kotlin_arguments(&mut self, options: NodeId) -> Vec<Setting<String>> {
        let mut arguments = self.words(options, "freeCompilerArgs");
        arguments
            .extend(self.words(options, "optIn").into_iter().map(|name| name.map(|name| format!("-opt-in={name}"))));
        for (key, flag) in
            [("languageVersion", "-language-version"), ("apiVersion", "-api-version"), ("moduleName", "-module-name")]
        {
            arguments.extend(
                self.word(options, key).into_iter().flat_map(|value| [value.clone().map(|_| flag.into()), value]),
            );
        }
        for (key, flag) in [("javaParameters", "-java-parameters"), ("progressiveMode", "-progressive")] {
            arguments.extend(
                self.switch(options, key).filter(|switch| switch.value).map(|switch| switch.map(|_| flag.into())),
            );
        }
        let mode = self.word(options, "jvmDefault");
        arguments.extend(
            mode.map(|mode| mode.map(|mode| format!("-jvm-default={}", mode.to_lowercase().replace('_', "-")))),
        );
        arguments
    }

    fn compose_arguments(&mut self, chosen: &Chosen) -> Flow<'a, Vec<Setting<String>>> {
        let block = self.block(chosen.project, "extensions.composeCompiler")?;
        let mut options = self.each(block, "stabilityConfigurationFiles", |gradle, file| {
            Ok(format!("stabilityConfigurationPath={}", gradle.file_of(block, file)?.display()))
        });
        options.extend(
            self.words(block, "featureFlags").into_iter().map(|flag| flag.map(|flag| format!("featureFlag={flag}"))),
        );
        for (key, option) in
            [("includeSourceInformation", "sourceInformation"), ("includeTraceMarkers", "traceMarkersEnabled")]
        {
            options.extend(self.switch(block, key).map(|switch| switch.map(|is_on| format!("{option}={is_on}"))));
        }
        let skipping = self.switch(block, "enableStrongSkippingMode").filter(|switch| !switch.value);
        options.extend(skipping.map(|switch| switch.map(|_| "featureFlag=-StrongSkipping".to_owned())));
        let pair = |option: Setting<String>| {
            [option.clone().map(|_| "-P".into()), option.map(|it| format!("{COMPOSE_OPTION}:{it}"))]
        };
        Ok(options.into_iter().flat_map(pair).collect())
    }
}
