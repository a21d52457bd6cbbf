//! Where a module's files are.

use std::path::PathBuf;

use super::{AndroidVariant, Chosen, PluginVersion};
use crate::diagnostic::{Code, Diagnostic};
use crate::gradle::eval::{Evaluator, Flow, NodeId, Value};
use crate::gradle::names::is_among;
use crate::gradle::request::Outputs;
use crate::plan::{Module, Setting, SourceSet};

const FILTERS: [&str; 2] = ["excludes", "includes"];
/// A part of a source set that can be filtered, and which extensions its filters bear on. Two may share a folder.
type Filtered = (&'static str, fn(&str) -> bool);
const FILTERED: [Filtered; 3] =
    [("java", |it| it == "java"), ("kotlin", |it| it == "kt"), ("resources", |it| !is_among(it, "java kt"))];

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

    pub(super) fn source_set(&mut self, chosen: &Chosen, name: &str, plugin: &PluginVersion) -> Flow<'a, SourceSet> {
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
            for place in ["baseline-prof.txt", "baselineProfiles", "generated/baselineProfiles"] {
                let path = self.string(format!("src/{name}/{place}"))?;
                set.baseline_profiles.push(Setting::by_default(self.place_of(node, path)?));
            }
            self.refuse_sources(android, node, plugin)?;
        }
        Ok(set)
    }

    /// The files that a source set's `include` and `exclude` leave out.
    pub(super) fn excluded_files(&mut self, chosen: &Chosen, name: &str) -> Flow<'a, Vec<PathBuf>> {
        let set = self.source_set_block(chosen, name)?;
        let mut excluded = Vec::new();
        for (kind, is_of_kind) in FILTERED {
            let part = self.block(set, kind)?;
            let Some(filter) = FILTERS.into_iter().find_map(|key| self.placed(part, key)) else { continue };
            for folder in self.folders(set, kind)? {
                let root = self.host.absolute(&std::path::absolute(&*folder).unwrap_or_default());
                let files = self.need(filter, |gradle, _| gradle.other_files(&root, part)).unwrap_or_default();
                let is_taken = |file: &&PathBuf| is_of_kind(&file.extension().unwrap_or_default().to_string_lossy());
                excluded.extend(files.iter().filter(is_taken).map(|file| folder.join(file)));
            }
        }
        Ok(excluded)
    }

    fn folders(&mut self, set: NodeId, kind: &'static str) -> Flow<'a, Vec<Setting<PathBuf>>> {
        let part = self.block(set, kind)?;
        for key in FILTERS.into_iter().filter(|_| !FILTERED.iter().any(|(filtered, _)| *filtered == kind)) {
            self.refuse_any(part, key, "a part of such a folder");
        }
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

    pub(super) fn add_ready_made(&self, project: NodeId, module: &mut Module) {
        let folder = &self.request.adjustments_folder;
        let places = |paths: &[PathBuf]| paths.iter().map(|path| Setting::by_default(folder.join(path))).collect();
        module.source_sets.extend(self.ready_made(project).map(|outputs| SourceSet {
            name: "outputs".into(),
            manifests: Vec::new(),
            baseline_profiles: Vec::new(),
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
