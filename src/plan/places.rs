//! The files and folders that a build reads, or would if they existed.

use std::path::{Path, PathBuf};

use super::{Module, Plan, Rules, Setting, Signing, Target};

impl Plan {
    /// The project's folder, as a path that can be opened and shown.
    pub(crate) fn folder(&self) -> &Path {
        if self.root.as_os_str().is_empty() { Path::new(".") } else { &self.root }
    }

    /// The places that the resources and the manifest depend on.
    pub(crate) fn linked_places(&self) -> Vec<PathBuf> {
        let of_modules = self.all_modules().flat_map(|module| {
            module.paths(|set| &set.manifests).chain(module.paths(|set| &set.res)).chain(local_libraries(module))
        });
        let named = self.resources.android_jar.iter().chain(&self.resources.stable_ids).map(value);
        self.settings_files.iter().chain(of_modules).chain(named).cloned().collect()
    }

    /// All places, but for a key that the caller names.
    pub(crate) fn places(&self) -> Vec<PathBuf> {
        let sets = self.all_modules().flat_map(|module| &module.source_sets);
        let lists = sets.flat_map(|set| {
            [&set.assets, &set.native_libraries, &set.sources, &set.java_resources, &set.baseline_profiles]
        });
        let rules =
            self.dexing.rules.iter().filter_map(|it| if let Rules::File(path) = &it.value { Some(path) } else { None });
        let files = lists.chain([&self.dexing.ready_made]).flatten().map(value);
        let consumer_rules = self.modules.iter().flat_map(|it| &it.code).flat_map(|it| &it.consumer_rules).map(value);
        let keystore = self.signing.iter().filter_map(|signing| match &signing.value {
            Signing::Keystore(keystore) => Some(&keystore.store),
            Signing::DebugKey | Signing::Unsigned => None,
        });
        let others =
            files.chain(rules).chain(consumer_rules).chain(keystore).chain([&self.checks.permissions_lock]).cloned();
        self.linked_places().into_iter().chain(others).collect()
    }
}

fn value(setting: &Setting<PathBuf>) -> &PathBuf {
    &setting.value
}

fn local_libraries(module: &Module) -> impl Iterator<Item = &PathBuf> {
    module.dependencies.iter().filter_map(|dependency| match &dependency.value.on {
        Target::Aar(path) | Target::Jar(path) => Some(path),
        _ => None,
    })
}
