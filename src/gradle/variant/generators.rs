//! The plugins that make resources for an Android module: Crashlytics, and two that list licences.

use std::path::{Path, PathBuf};

use super::AndroidVariant;
use super::copies::own_folder;
use super::read::{numbers, setting};
use crate::diagnostic::{Code, Diagnostic};
use crate::gradle::dsl::{Family, Plugin};
use crate::gradle::eval::{Evaluator, Flow, NodeId, Remedy, head};
use crate::plan::{GeneratedFile, Module, ModuleKind, Plan, ResValue, Setting, SourceSet};

/// Crashlytics refuses to start without this string.
const MAPPING_ID: &str = "com.google.firebase.crashlytics.mapping_file_id";
/// All that Google's plugin lists for a debuggable variant.
const DEBUG_LICENCE: &str = "Licenses are only provided in build variants (e.g. release) where the Android Gradle \
    Plugin generates an app dependency list.";

impl<'a> Evaluator<'a> {
    pub(super) fn plan_generators(
        &mut self,
        android: &AndroidVariant,
        module: &mut Module,
        plan: &mut Plan,
    ) -> Flow<'a, ()> {
        let project = self.project_of(android.block);
        let is_app = module.kind == ModuleKind::Application;
        if let Some(origin) = self.applies(project, Plugin::Crashlytics).filter(|_| is_app) {
            // The zeros say that no mapping file was uploaded.
            let id = ResValue { kind: "string".into(), name: MAPPING_ID.into(), value: "0".repeat(32) };
            module.res_values.push(setting(id, origin));
        }

        let res = own_folder(module, plan).join("generated/res");
        let list = self.about_libraries(project, res.join("raw/aboutlibraries.json"))?;
        let licences = self.oss_licences(android, &res.join("raw"));
        if list.is_some() || !licences.is_empty() {
            let res = vec![Setting::by_default(res)];
            module.source_sets.push(SourceSet { name: "generated".into(), res, ..SourceSet::default() });
        }
        plan.library_lists.extend(list);
        plan.generated.extend(licences);
        Ok(())
    }

    /// Stops at the line that applies a plugin.
    pub(super) fn stop_for(&mut self, project: NodeId, plugin: Plugin, error: Diagnostic) {
        let origin = self.applies(project, plugin).unwrap_or_default();
        self.stop(
            project,
            error.at(head(origin)),
            self.id_of(project, plugin).map_or(Remedy::None, Remedy::IgnorePlugin),
        );
    }

    fn about_libraries(&mut self, project: NodeId, file: PathBuf) -> Flow<'a, Option<Setting<PathBuf>>> {
        let is_old = self.applies(project, Plugin::AboutLibraries).is_some()
            && self.version_of(Family::AboutLibraries).is_none_or(|version| numbers(&version) < vec![13]);
        let older = self.applies(project, Plugin::AboutLibraries).filter(|_| is_old);
        let block = self.block(project, "extensions.aboutLibraries")?;
        let is_on = self.switch(block, "registerAndroidTasks").is_none_or(|is_on| is_on.value);
        let Some(origin) = self.applies(project, Plugin::AboutLibrariesAndroid).or(older).filter(|_| is_on) else {
            return Ok(None);
        };
        let warning = Diagnostic::warning(Code::NotBuilt, "apkiln makes a plainer list of libraries than this plugin");
        let note = "it has what the POMs say, with each licence's address and not its text, and takes no settings";
        self.error(warning.at(head(origin)).note(note));
        Ok(Some(setting(file, origin)))
    }

    fn oss_licences(&mut self, android: &AndroidVariant, folder: &Path) -> Vec<GeneratedFile> {
        let project = self.project_of(android.block);
        if self.applies(project, Plugin::OssLicenses).is_none() {
            return Vec::new();
        }
        if !self.flag(android.merged, "debuggable").value {
            let message = "apkiln does not build the list of licences that this plugin makes for a release";
            self.stop_for(project, Plugin::OssLicenses, Diagnostic::error(Code::NotBuilt, message));
        }
        let raw = |name: &str, text| GeneratedFile { path: folder.join(name), text };
        vec![
            raw("third_party_licenses", format!("{DEBUG_LICENCE}\n")),
            raw("third_party_license_metadata", format!("0:{} Debug License Info\n", DEBUG_LICENCE.len())),
        ]
    }
}
