//! What the application's module says about the whole app.

use super::read::setting;
use super::{AndroidVariant, PluginVersion};
use crate::diagnostic::{Code, Diagnostic};
use crate::gradle::eval::{Evaluator, Flow, NodeId, Value, head};
use crate::plan::{
    FileRules, Keystore, Module, PasswordSource, Plan, PngEffort, Rules, Secret, Setting, Signing, SplitDimension,
};

/// Arguments for aapt2 that ask for what Android's plugin does anyway, or only for fewer errors.
const USUAL_ARGUMENTS: [&str; 3] = ["--no-version-vectors", "--warn-manifest-validation", "--auto-add-overlay"];
const ABIS: [&str; 4] = ["armeabi-v7a", "arm64-v8a", "x86", "x86_64"];

fn is_below(module: &Module, level: u32) -> bool {
    module.min_sdk.as_ref().and_then(|sdk| sdk.0.parse::<u32>().ok()).is_some_and(|own| own < level)
}

impl<'a> Evaluator<'a> {
    pub(super) fn plan_app(&mut self, app: &AndroidVariant, plugin: &PluginVersion, plan: &mut Plan) -> Flow<'a, ()> {
        let merged = app.merged;
        let output = self
            .block(merged, "outputs")
            .map(|outputs| self.heap[outputs].elements.first().copied())?
            .unwrap_or(merged);
        plan.app.id = self.word(merged, "applicationId");
        plan.app.version_name = self.word(output, "versionName");
        plan.app.version_code = self.optional(output, "versionCode", |gradle, code| {
            let code = gradle.integer(code)?;
            let fitting = i32::try_from(code).ok().and_then(|code| u32::try_from(code).ok());
            fitting.ok_or_else(|| gradle.failure(format!("{code} is out of range for a version code")))
        });
        plan.app.debuggable = self.flag(merged, "debuggable");
        plan.app.profileable = self.flag(merged, "profileable");
        if self.needs_multidex_library(app, &plan.application) {
            if let Some((_, origin)) = self.placed(merged, "multiDexKeepProguard") {
                self.refuse_at(origin, "a main dex from the project's own list");
            }
            let package =
                if self.uses_androidx(self.project_of(merged), plugin) { "androidx" } else { "android.support" };
            plan.app.default_application = Some(Setting::by_default(format!("{package}.multidex.MultiDexApplication")));
        }

        let options = self.block(app.block, "compileOptions")?;
        plan.dexing.core_library_desugaring = self.flag(options, "coreLibraryDesugaringEnabled");
        plan.dexing.minify = self.flag(merged, "minifyEnabled");
        if plan.dexing.minify.value {
            plan.dexing.rules = self.rules(merged);
            let is_full = self.property_switch(self.project_of(app.block), "android.enableR8.fullMode");
            plan.dexing.proguard_compatibility = Setting::by_default(!is_full.unwrap_or(plugin.major >= 8));
            plan.dexing.ignores_missing_classes = plugin.major < 8;
        }
        plan.signing =
            self.request.needs_key_for.contains(&plan.variant.profile).then(|| self.signing(merged)).flatten();
        self.plan_resources(app, plan)?;
        plan.resources.hides_default_locale =
            plan.resources.locale_config.value && plugin.major >= 9 && is_below(&plan.application, 36);
        self.plan_google_services(app, plan)?;
        self.plan_packaging(app, plan)
    }

    pub(super) fn needs_multidex_library(&mut self, app: &AndroidVariant, module: &Module) -> bool {
        self.flag(app.merged, "multiDexEnabled").value && is_below(module, 21)
    }

    /// With no file named, the plugin takes one of its own.
    fn rules(&mut self, merged: NodeId) -> Vec<Setting<Rules>> {
        let rules = self.each(merged, "proguardFiles", |gradle, file| match file {
            Value::Pair(&(_, name)) => gradle.owned(name).map(Rules::Default),
            path => gradle.place_of(merged, path).map(Rules::File),
        });
        if rules.is_empty() { vec![Setting::by_default(Rules::Default("proguard-android.txt".into()))] } else { rules }
    }

    fn plan_resources(&mut self, app: &AndroidVariant, plan: &mut Plan) -> Flow<'a, ()> {
        let block = self.block(app.block, "androidResources")?;
        let resources = &mut plan.resources;
        resources.as_gradle = true;
        resources.shrink = self.flag(app.merged, "shrinkResources");
        resources.pseudo_locales = self.flag(app.merged, "pseudoLocalesEnabled");
        resources.locale_config = self.flag(block, "generateLocaleConfig");
        let crunches = self.switch(app.merged, "crunchPngs").or(self.switch(block, "cruncherEnabled"));
        resources.png = crunches
            .unwrap_or(Setting::by_default(true))
            .map(|is_on| if is_on { PngEffort::Fast } else { PngEffort::Off });
        (resources.densities, resources.locales) =
            self.words(app.merged, "resourceConfigurations").into_iter().partition(|it| it.ends_with("dpi"));
        resources.locales.extend(self.words(block, "localeFilters"));

        plan.packaging.no_compress = self.words(block, "noCompress");
        plan.packaging.ignored_assets = self.words(block, "ignoreAssetsPatterns");
        for (argument, origin) in self.placed_items(block, "additionalParameters") {
            if !matches!(argument, Value::Text(argument) if USUAL_ARGUMENTS.contains(&argument)) {
                self.refuse_at(origin, "with more arguments for aapt2");
            }
        }
        Ok(())
    }

    fn plan_packaging(&mut self, app: &AndroidVariant, plan: &mut Plan) -> Flow<'a, ()> {
        let packaging = &mut plan.packaging;
        for block in [self.block(app.block, "packaging")?, self.block(app.merged, "packaging")?] {
            let resources = self.block(block, "resources")?;
            let libraries = self.block(block, "jniLibs")?;
            // The rules of the older spelling are for both kinds of file.
            [block, resources].into_iter().for_each(|rules| self.add_file_rules(rules, &mut packaging.java_resources));
            [block, libraries]
                .into_iter()
                .for_each(|rules| self.add_file_rules(rules, &mut packaging.native_libraries));
            packaging.extract_native_libraries =
                self.switch(libraries, "useLegacyPackaging").or(packaging.extract_native_libraries.take());
        }
        packaging.extract_native_libraries.get_or_insert(Setting::by_default(is_below(&plan.application, 23)));

        for (path, dimension) in [
            ("bundle.abi", SplitDimension::Abi),
            ("bundle.density", SplitDimension::Density),
            ("bundle.language", SplitDimension::Language),
        ] {
            let switch = self.block(app.block, path).map(|block| self.switch(block, "enableSplit"))?;
            packaging.unsplit.extend(switch.filter(|switch| !switch.value).map(|switch| switch.map(|_| dimension)));
        }

        packaging.abis = self.block(app.merged, "ndk").map(|ndk| self.words(ndk, "abiFilters"))?;
        let split = self.block(app.block, "splits.abi")?;
        let is_split = self.flag(split, "enable");
        if is_split.value && !self.flag(split, "universalApk").value {
            let usual = ABIS
                .iter()
                .filter(|_| self.placed(split, "isReset").is_none())
                .map(|abi| Setting::by_default(abi.to_string()));
            packaging.abis = usual.collect();
            packaging.abis.extend(self.words(split, "include"));
            let excluded = self.words(split, "exclude");
            packaging.abis.retain(|abi| excluded.iter().all(|other| other.value != abi.value));
            packaging.split_abis = is_split;
        }
        Ok(())
    }

    fn add_file_rules(&mut self, block: NodeId, rules: &mut FileRules) {
        rules.excludes.extend(self.words(block, "excludes"));
        rules.pick_firsts.extend(self.words(block, "pickFirsts"));
        rules.merges.extend(self.words(block, "merges"));
    }

    fn signing(&mut self, merged: NodeId) -> Option<Setting<Signing>> {
        let Some(config) = self.optional(merged, "signingConfig", |gradle, config| {
            config.node().ok_or_else(|| gradle.mismatch("a signing configuration", config))
        }) else {
            return Some(Setting::by_default(Signing::Unsigned));
        };
        let node = config.value;
        self.heap[node].is_used = true;
        let stops = self.stops.len();
        let store = self.optional(node, "storeFile", |gradle, file| gradle.place_of(node, file));
        let [alias, store_password, key_password] =
            ["keyAlias", "storePassword", "keyPassword"].map(|key| self.word(node, key).map(|it| it.value));
        let is_debug = self.placed(node, "isDebugKey").is_some();
        let secret = |given: Option<String>| {
            given.or(is_debug.then(|| "android".into())).map(|it| PasswordSource::Given(Secret(it)))
        };
        match store {
            Some(store) => Some(store.map(|store| {
                let alias = alias.or(is_debug.then(|| "androiddebugkey".into()));
                Signing::Keystore(Keystore {
                    store,
                    alias,
                    store_password: secret(store_password),
                    key_password: secret(key_password),
                })
            })),
            None if is_debug => Some(config.map(|_| Signing::DebugKey)),
            None if self.stops.len() > stops => None,
            None => {
                let origin = self.heap[node].origin;
                let message = format!(
                    "the signing configuration `{}` has no `storeFile`, so the app is not signed",
                    self.heap[node].name
                );
                self.error(Diagnostic::warning(Code::NoKey, message).at(head(origin)));
                Some(setting(Signing::Unsigned, origin))
            }
        }
    }
}
