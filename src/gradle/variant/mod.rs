//! From the nodes that the scripts have filled, to the plan of one variant.

mod app;
mod choose;
mod code;
mod copies;
mod dependencies;
mod filters;
mod generators;
mod google_services;
mod merge;
mod module;
mod read;
mod resolution;
mod secrets;
mod sources;
mod tasks;

use std::collections::{BTreeSet, VecDeque};
use std::path::PathBuf;

use super::dsl::{Family, Plugin};
use super::eval::{Evaluator, Flow, NodeId, Value, head};
use crate::diagnostic::{Code, Diagnostic};
use crate::plan::{self, Plan, Profile, Setting};
use crate::source::Span;

/// A build type, and one flavour for each dimension in their order.
#[derive(Clone)]
struct Combination {
    name: String,
    build_type: NodeId,
    flavors: Vec<NodeId>,
}

/// A module in the variant that the app uses.
struct Chosen {
    project: NodeId,
    /// `None` for a module that has nothing of Android's.
    android: Option<AndroidVariant>,
}

#[derive(Clone)]
struct AndroidVariant {
    combination: Combination,
    /// The `android` block.
    block: NodeId,
    /// What the default configuration, the flavours and the build type say together.
    merged: NodeId,
}

/// The version of Android's plugin, on which many defaults depend.
struct PluginVersion {
    text: String,
    major: u64,
}

impl<'a> Evaluator<'a> {
    /// Gives nothing only after a stop.
    pub(super) fn plan(&mut self) -> Option<Plan> {
        let mut plan = None;
        self.guarded(self.build.gradle, |gradle| {
            plan = gradle.plan_variant()?;
            Ok(Value::Null)
        });
        plan
    }

    fn plan_variant(&mut self) -> Flow<'a, Option<Plan>> {
        let Some(project) = self.choose_application() else { return Ok(None) };
        let combinations = self.combinations(project)?;
        let Some(combination) = self.choose_combination(project, &combinations)? else { return Ok(None) };
        let plugin = self.plugin_version(project);
        let app = self.merge(project, combination)?;

        let mut plan = Plan {
            root: self.request.root.clone(),
            variant: self.describe(&app)?,
            variants: combinations.into_iter().map(|combination| combination.name).collect(),
            build_dir: self.request.build_dir.clone().unwrap_or_else(|| self.request.root.join("build/apkiln")),
            ..Plan::default()
        };
        self.refuse_injected(project);
        self.check_ready_made();
        self.plan_modules(&app, &plugin, &mut plan)?;
        self.plan_app(&app, &plugin, &mut plan)?;
        self.plan_resolution(&app, &plugin, &mut plan)?;

        if let Value::Text(sdk) = self.sdk_folder()? {
            plan.tools.sdk = Some(Setting::at(self.host.shown(sdk.as_ref()), &*plan.root.join("local.properties")));
        }
        plan.passed_over = self.list_passed_over();
        plan.settings_files = self.inputs(&plan);
        Ok(Some(plan))
    }

    /// The places that the plan depends on. A folder that holds the build's own outputs cannot be watched.
    fn inputs(&self, plan: &Plan) -> Vec<PathBuf> {
        let build_dir = self.host.absolute(&std::path::absolute(&plan.build_dir).unwrap_or_default());
        let build_dir = self.host.shown(&build_dir);
        let places = self.host.inputs.iter().filter(|place| !build_dir.starts_with(place));
        let places: BTreeSet<_> = places.chain(plan.copies.iter().map(|copy| &copy.from)).collect();
        places.into_iter().cloned().collect()
    }

    /// Android Studio sets these properties for one run, and they override the scripts.
    fn refuse_injected(&mut self, project: NodeId) {
        let names = ["signing.store.file", "version.code", "version.name", "build.abi", "build.api", "testOnly"];
        for name in names.map(|name| self.arena.str(&format!("android.injected.{name}"))) {
            if !matches!(self.inherited_property(project, name), None | Some(Value::Text("false"))) {
                let error = Diagnostic::error(Code::NotBuilt, format!("apkiln does not take the property `{name}`"));
                self.error(error.help("set the value in a script, or give a key with `--keystore`"));
            }
        }
    }

    /// Plans the application's module, and all that it leads to.
    fn plan_modules(&mut self, app: &AndroidVariant, plugin: &PluginVersion, plan: &mut Plan) -> Flow<'a, ()> {
        let application = self.project_of(app.block);
        let mut seen = vec![application];
        let mut waiting = VecDeque::from([Chosen { project: application, android: Some(app.clone()) }]);
        while let Some(chosen) = waiting.pop_front() {
            self.heap[chosen.project].is_used = true;
            let module = self.within(chosen.project, |gradle| gradle.plan_module(&chosen, plugin, plan))?;
            for dependency in &module.dependencies {
                let plan::Target::Module(name) = &dependency.on else { continue };
                if let Some(project) = self.project_at(&name.0).filter(|project| !seen.contains(project)) {
                    seen.push(project);
                    self.heap[project].is_used = true;
                    waiting.extend(self.match_module(project, app, dependency)?);
                }
            }
            if chosen.project == application { plan.application = module } else { plan.modules.push(module) }
        }
        Ok(())
    }

    fn describe(&mut self, app: &AndroidVariant) -> Flow<'a, plan::Variant> {
        let mut flavors = Vec::new();
        for flavor in &app.combination.flavors {
            let dimension = self.text(self.value(*flavor, "dimension"))?.to_owned();
            flavors.push(plan::Flavor { dimension, name: self.heap[*flavor].name.to_owned() });
        }
        Ok(plan::Variant {
            name: app.combination.name.clone(),
            build_type: self.heap[app.combination.build_type].name.to_owned(),
            flavors,
            profile: Profile::release_if(!self.flag(app.merged, "debuggable").value),
        })
    }

    fn plugin_version(&mut self, project: NodeId) -> PluginVersion {
        let version = self.required_version(Family::Android, project, Plugin::AndroidApplication);
        let text = version.map_or_else(|| "8.0.0".to_owned(), |version| version.value);
        PluginVersion { major: read::numbers(&text).first().copied().unwrap_or_default(), text }
    }

    fn list_passed_over(&mut self) -> Vec<Setting<String>> {
        let mut statements = std::mem::take(&mut self.passed_over);
        let place = |statement: &Span<'a>| (statement.source().map(|source| source.name()), statement.line());
        statements.retain(|statement| !statement.text().is_empty());
        statements.sort_by_key(place);
        statements.dedup_by_key(|statement| place(statement));
        statements.into_iter().map(head).map(|statement| Setting::at(statement.text().to_owned(), statement)).collect()
    }
}
