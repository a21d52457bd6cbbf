//! Which module is the app, which variant is meant, and which variant of each library goes with it.

use super::{AndroidVariant, Chosen, Combination};
use crate::diagnostic::{Code, Diagnostic, list, nearest};
use crate::gradle::dsl::{Event, Plugin, VARIANT_FILTER};
use crate::gradle::eval::{Evaluator, Flow, NodeId, Value, head};
use crate::gradle::names;
use crate::plan::{Dependency, Setting};

impl<'a> Evaluator<'a> {
    pub(super) fn choose_application(&mut self) -> Option<NodeId> {
        let projects = self.build.projects.clone();
        let is_app = |project: &NodeId| self.applies(*project, Plugin::AndroidApplication).is_some();
        // What was not understood may be what makes a module the app.
        let is_suspect = |project: &NodeId| {
            self.placed(*project, "isBroken").is_some()
                || self.has_foreign_plugin(*project) && !self.is_android(*project)
        };
        let may_be_app = |project: &NodeId| is_app(project) || is_suspect(project);
        let apps = Vec::from_iter(projects.iter().copied().filter(is_app));

        let folder = std::path::absolute(self.request.folder.join(".")).unwrap_or_default();
        let folder = self.host.absolute(&folder);
        let is_in_folder = |it: &NodeId| matches!(self.value(*it, "projectDir"), Value::File(own) if own == folder);
        let opened = projects.iter().copied().find(is_in_folder);
        let is_stray = opened.is_none() && folder != self.host.root;
        let opened_module = opened.filter(|it| folder != self.host.root && may_be_app(it));
        let in_settings = self.request.adjustments.module.as_ref().filter(|_| opened_module.is_none());
        let named = self.request.module.as_ref().or(in_settings);
        let named = named.map(|name| format!(":{}", name.replace('/', ":").trim_matches(':')));
        let meant = match &named {
            Some(path) => self.project_at(path).filter(may_be_app),
            None if is_stray => None,
            None => (opened_module.or(opened.filter(is_app)))
                .or(self.project_at(":app").filter(may_be_app))
                .or(apps.first().copied().filter(|_| apps.len() == 1)),
        };
        let chosen = meant.filter(is_app);
        let suspects = projects.iter().copied().filter(|it| meant.is_none() && apps.is_empty() && is_suspect(it));
        for project in Vec::from_iter(suspects.chain(meant)) {
            self.heap[project].is_used = true;
        }
        let is_explained = (meant.is_some() || apps.is_empty()) && self.stops.iter().any(|it| self.is_needed(it.owner));
        if chosen.is_some() || is_explained {
            return chosen;
        }

        let message = match named {
            _ if apps.is_empty() => "no module of this project applies `com.android.application`".to_owned(),
            Some(path) => format!("this project has no application `{path}`"),
            None if is_stray => format!("the settings above `{}` do not include it", self.request.folder.display()),
            None => "this project has several applications".to_owned(),
        };
        let error = Diagnostic::error(Code::UnknownModule, message);
        let choices = list(apps.iter().map(|app| format!("`{}`", self.project_path(*app))), "or");
        self.error(if apps.is_empty() { error } else { error.help(format!("give `--module` with {choices}")) });
        None
    }

    /// Every variant of a module that its scripts do not filter out.
    pub(super) fn combinations(&mut self, project: NodeId) -> Flow<'a, Vec<Combination>> {
        let android = self.block(project, "extensions.android")?;
        self.fire(Event::FinalizeDsl, project, android);
        let mut products = vec![Vec::new()];
        for flavors in self.flavors_by_dimension(android)? {
            self.spend(products.len().saturating_mul(flavors.len()).saturating_mul(16))?;
            products = products
                .iter()
                .flat_map(|product| flavors.iter().map(|last| [&product[..], &[*last]].concat()))
                .collect();
        }
        let build_types = self.block(android, "buildTypes")?;
        let mut combinations = Vec::new();
        for flavors in products {
            for build_type in self.heap[build_types].elements.clone() {
                let name = names::joined(&self.flavor_name(&flavors), self.heap[build_type].name);
                let combination = Combination { name, build_type, flavors: flavors.clone() };
                combinations.extend(self.is_enabled(project, &combination)?.then_some(combination));
            }
        }
        Ok(combinations)
    }

    pub(super) fn flavor_name(&self, flavors: &[NodeId]) -> String {
        flavors.iter().fold(String::new(), |name, flavor| names::joined(&name, self.heap[*flavor].name))
    }

    fn flavors_by_dimension(&mut self, android: NodeId) -> Flow<'a, Vec<Vec<NodeId>>> {
        let mut dimensions = Vec::new();
        for dimension in self.each(android, "flavorDimensions", Self::text) {
            dimensions.extend(Some(dimension.value).filter(|name| !dimensions.contains(name)));
        }
        let mut groups = vec![Vec::new(); dimensions.len()];
        for flavor in self.block(android, "productFlavors").map(|all| self.heap[all].elements.clone())? {
            let named = self.optional(flavor, "dimension", Self::text).map(|dimension| dimension.value);
            let sole = (dimensions.len() == 1).then_some(0);
            match named.map_or(sole, |named| dimensions.iter().position(|dimension| *dimension == named)) {
                Some(index) => {
                    self.set(flavor, "dimension", dimensions[index].into());
                    groups[index].push(flavor);
                }
                None => {
                    let message = format!("the flavour `{}` is in none of `flavorDimensions`", self.heap[flavor].name);
                    self.error(Diagnostic::error(Code::ScriptFailed, message).at(head(self.heap[flavor].origin)));
                }
            }
        }
        groups.retain(|group| !group.is_empty());
        Ok(groups)
    }

    /// Tells a node which variant it stands for.
    pub(super) fn identify(
        &mut self,
        node: NodeId,
        combination: &Combination,
        flavors_key: &'static str,
    ) -> Flow<'a, ()> {
        let flavor_name = self.string(self.flavor_name(&combination.flavors))?;
        let flavors = self.list(combination.flavors.clone())?;
        let slots = [("buildType", combination.build_type.into()), ("flavorName", flavor_name), (flavors_key, flavors)];
        slots.into_iter().for_each(|(key, value)| self.set(node, key, value));
        Ok(())
    }

    fn is_enabled(&mut self, project: NodeId, combination: &Combination) -> Flow<'a, bool> {
        self.spend(16)?;
        if !self.awaits(Event::FilterVariant, project) && !self.awaits(Event::BuildVariant, project) {
            return Ok(true);
        }
        let filter = self.new_node(&VARIANT_FILTER, self.arena.str(&combination.name), project);
        self.identify(filter, combination, "flavors")?;
        self.fire(Event::FilterVariant, project, filter);
        // The newer interface gives the build type's name, and the older the build type.
        self.set(filter, "buildType", self.heap[combination.build_type].name.into());
        self.fire(Event::BuildVariant, project, filter);
        // A variant that may be filtered out is the same app if it is not, so doubt leaves it in.
        let is_ignored = matches!(self.value(filter, "ignore"), Value::Bool(true));
        Ok(!is_ignored && !matches!(self.value(filter, "enable"), Value::Bool(false)))
    }

    pub(super) fn choose_combination(&mut self, project: NodeId, all: &[Combination]) -> Flow<'a, Option<Combination>> {
        // As in Android Studio, the default flavour is the one that says so, or else the first by name.
        let rank = |combination: &&Combination| {
            let rank = |flavor: &NodeId| {
                (!matches!(self.value(*flavor, "default"), Value::Bool(true)), self.heap[*flavor].name)
            };
            Vec::from_iter(combination.flavors.iter().map(rank))
        };
        let wanted = self.request.variant.as_deref().unwrap_or(self.request.profile.name());
        let of_build_type = all.iter().filter(|combination| self.heap[combination.build_type].name == wanted);
        if let Some(chosen) =
            all.iter().find(|combination| combination.name == wanted).or(of_build_type.min_by_key(rank))
        {
            return Ok(Some(chosen.clone()));
        }
        let names = all.iter().map(|combination| combination.name.as_str());
        let help = match nearest(wanted, names.clone()) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => format!("give `--variant` with {}", list(names.map(|name| format!("`{name}`")), "or")),
        };
        let message = format!("`{}` has no variant `{wanted}`", self.project_path(project));
        let error = Diagnostic::error(Code::UnknownVariant, message);
        self.error(if all.is_empty() { error } else { error.help(help) });
        Ok(None)
    }

    /// The variant of a module that the app's variant depends on.
    pub(super) fn match_module(
        &mut self,
        project: NodeId,
        app: &AndroidVariant,
        cause: &Setting<Dependency>,
    ) -> Flow<'a, Option<Chosen>> {
        let path = self.project_path(project);
        let applies = |plugin| self.applies(project, plugin).is_some();
        if applies(Plugin::AndroidLibrary) {
            let combinations = self.combinations(project)?;
            return match self.match_combination(combinations, app)? {
                Ok(combination) => {
                    self.merge(project, combination).map(|it| Some(Chosen { project, android: Some(it) }))
                }
                Err((lack, help)) => {
                    self.error(
                        Diagnostic::error(Code::UnknownVariant, format!("`{path}` has {lack}")).at(cause).help(help),
                    );
                    Ok(None)
                }
            };
        }
        if applies(Plugin::Java) || applies(Plugin::KotlinJvm) {
            return Ok(Some(Chosen { project, android: None }));
        }
        if !self.stops.iter().any(|stop| self.project_of(stop.owner) == project && self.is_needed(stop.owner)) {
            let error =
                Diagnostic::error(Code::UnknownModule, format!("`{path}` is neither an Android library nor a JVM one"));
            let is_missing = !self.build_file(project)?.is_file();
            self.error(
                if is_missing {
                    error.note("it has no script: is it a git submodule that is not checked out?")
                } else {
                    error
                }
                .at(cause),
            );
        }
        Ok(None)
    }

    /// Or else what the library lacks, and what to do about it.
    fn match_combination(
        &mut self,
        mut all: Vec<Combination>,
        app: &AndroidVariant,
    ) -> Flow<'a, Result<Combination, (String, String)>> {
        let build_types = self.name_and_fallbacks(app.combination.build_type);
        let offered = |name: &&str| all.iter().any(|combination| self.heap[combination.build_type].name == *name);
        let Some(build_type) = build_types.iter().copied().find(offered) else {
            let help = format!("give the app's `{}` some `matchingFallbacks`", build_types[0]);
            return Ok(Err((format!("no build type `{}`", build_types[0]), help)));
        };
        all.retain(|combination| self.heap[combination.build_type].name == build_type);
        for index in 0..all[0].flavors.len() {
            let dimension = self.text(self.value(all[0].flavors[index], "dimension"))?;
            let wanted = self.wanted_flavors(app, dimension)?;
            let flavor_of = |combination: &Combination| self.heap[combination.flavors[index]].name;
            let sole = Some(flavor_of(&all[0]))
                .filter(|first| wanted.is_empty() && all.iter().all(|it| flavor_of(it) == *first));
            let Some(flavor) = wanted.iter().copied().find(|name| all.iter().any(|it| flavor_of(it) == *name)).or(sole)
            else {
                let way = if wanted.is_empty() { "a `missingDimensionStrategy`" } else { "some `matchingFallbacks`" };
                return Ok(Err((
                    format!("no flavour in `{dimension}` that suits the app"),
                    format!("give the app {way}"),
                )));
            };
            all.retain(|combination| flavor_of(combination) == flavor);
        }
        Ok(Ok(all.swap_remove(0)))
    }

    pub(super) fn name_and_fallbacks(&mut self, node: NodeId) -> Vec<&'a str> {
        let fallbacks = self.each(node, "matchingFallbacks", Self::text);
        [self.heap[node].name].into_iter().chain(fallbacks.into_iter().map(|name| name.value)).collect()
    }

    fn wanted_flavors(&mut self, app: &AndroidVariant, dimension: &str) -> Flow<'a, Vec<&'a str>> {
        let is_of_dimension =
            |flavor: &&NodeId| matches!(self.value(**flavor, "dimension"), Value::Text(own) if own == dimension);
        if let Some(own) = app.combination.flavors.iter().find(is_of_dimension) {
            return Ok(self.name_and_fallbacks(*own));
        }
        let strategies = self.table(app.merged, "missingDimensionStrategies", Self::texts);
        Ok(strategies
            .into_iter()
            .find(|(name, _)| name == dimension)
            .map(|(_, flavors)| flavors.value)
            .unwrap_or_default())
    }
}
