//! A Gradle project: finding its root, and what `apkiln.toml` adds to what its scripts say.

use std::path::{Path, PathBuf};

use toml::de::DeTable;

use super::plan::Reader;
use super::{FILE_NAME, Project, Request};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Reported, list};
use crate::gradle;
use crate::plan::{Plan, Profile};
use crate::source::Arena;

/// The tables that mean the same beside `[gradle]` as without it. What the others say, Gradle's scripts say.
const SHARED_TABLES: [&str; 4] = ["checks", "permissions", "signing", "profile"];

/// Each is empty for the working folder.
#[derive(Clone, Debug)]
pub(super) struct GradleFolders {
    /// The one with the settings script.
    root: PathBuf,
    /// The one that the user named: the root, or a module's.
    opened: PathBuf,
}

impl Project {
    /// Takes the project as Gradle's, if its `apkiln.toml` says so, or if it has Gradle's scripts and nothing else.
    pub(super) fn with_gradle(self) -> Result<Self, Diagnostic> {
        let has_file = self.path(FILE_NAME).symlink_metadata().is_ok();
        if self.settings.gradle.is_none() && (has_file || self.cargo.is_some()) {
            return Ok(self);
        }
        let root = match find_root(&self.root) {
            Some(root) => root,
            None if !has_file => return Ok(self),
            None => {
                let error =
                    Diagnostic::error(Code::NotAProject, "`[gradle]` adjusts a Gradle project, and this is none");
                let error = error.at(self.path(FILE_NAME).as_path());
                return Err(error.help("put this file beside `settings.gradle` or `build.gradle`, or remove the table"));
            }
        };
        let of_root = (!has_file && root != self.root).then(|| Self::read_settings(&root.join("."))).transpose()?;
        let gradle = Some(GradleFolders { root, opened: self.root.clone() });
        Ok(Self { gradle, cargo: None, ..of_root.filter(|project| project.settings.gradle.is_some()).unwrap_or(self) })
    }

    pub(super) fn gradle_plan(
        &self,
        folders: &GradleFolders,
        request: &Request,
        report: &Diagnostics,
    ) -> Result<Plan, Reported> {
        let arena = Arena::default();
        let file = self.path(FILE_NAME);
        let read = Reader { root: &self.root, source: arena.source(&file.to_string_lossy(), &self.text), report };
        refuse_own_tables(&read);
        let variables = std::env::vars_os();
        let asked = gradle::Request {
            root: folders.root.clone(),
            folder: folders.opened.clone(),
            module: request.module.clone(),
            variant: request.variant.clone(),
            profile: request.profile,
            properties: request.properties.clone(),
            environment: variables
                .filter_map(|(name, value)| name.into_string().ok().zip(value.into_string().ok()))
                .collect(),
            adjustments: self.settings.gradle.clone().unwrap_or_default(),
            adjustments_folder: self.root.clone(),
            build_dir: request.build_dir.clone(),
            needs_key_for: [Profile::Debug, Profile::Release]
                .into_iter()
                .filter(|profile| request.needs_key && !request.unsigned && self.settings.signing(*profile).is_none())
                .collect(),
            takes_partial_plan: request.takes_partial_plan,
        };
        let mut plan = gradle::read(&asked, report)?;

        let profile = plan.variant.profile;
        if self.settings.signing(profile).is_some() {
            plan.signing = self.signing(profile, &read);
        }
        let for_profile = self.settings.profile(profile);
        if let Some(effort) = &for_profile.png {
            plan.resources.png = read.setting(effort);
        }
        if let Some(is_on) = &for_profile.pseudo_locales {
            plan.resources.pseudo_locales = read.setting(is_on);
        }
        self.add_shrinking(&mut plan, &read);
        plan.checks = self.checks(&read);
        plan.settings_files.extend([&folders.opened, &folders.root].map(|folder| folder.join(FILE_NAME)));
        plan.settings_files.dedup();
        if !request.takes_partial_plan {
            report.check()?;
        }
        Ok(plan)
    }
}

fn refuse_own_tables(read: &Reader) {
    let tables = DeTable::parse_recoverable(read.source.text()).0.into_inner();
    for name in tables.keys().filter(|name| !SHARED_TABLES.contains(&&**name.get_ref()) && *name.get_ref() != "gradle")
    {
        let message = format!("`[{}]` has no effect on a Gradle project, whose scripts say that", name.get_ref());
        let shared = list(SHARED_TABLES.map(|table| format!("`[{table}]`")), "and");
        let error = Diagnostic::error(Code::BadSetting, message).at(read.source.span(name.span()));
        read.report.push(error.note(format!("the tables that go with `[gradle]` are {shared}")));
    }
}

/// As Gradle finds it: the nearest folder with a settings script, or else this one, if it has a build script.
fn find_root(folder: &Path) -> Option<PathBuf> {
    let has =
        |folder: &Path, script: &str| folder.join(script).is_file() || folder.join(format!("{script}.kts")).is_file();
    if !has(folder, "settings.gradle") && !has(folder, "build.gradle") {
        return None;
    }
    let depth = std::path::absolute(folder.join(".")).map_or(1, |folder| folder.components().count());
    let above = |folder: &PathBuf| match folder.file_name() {
        Some(_) => folder.parent().map(Path::to_owned),
        None => Some(folder.join("..")),
    };
    let mut folders = std::iter::successors(Some(folder.to_owned()), above).take(depth);
    Some(folders.find(|folder| has(folder, "settings.gradle")).unwrap_or_else(|| folder.to_owned()))
}
