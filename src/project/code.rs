//! `[java]`, `[kotlin]`, `[dependencies]` and `[repositories]`, which `apkiln.toml` and `Cargo.toml` can both have.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;

use super::dependencies::Dependencies;
use super::plan::Reader;
use super::repositories::{self, Repositories};
use super::settings::PathSetting;
use crate::diagnostic::{Code, Diagnostic};
use crate::maven::LOCK_FILE;
use crate::plan::{
    self, CodeOptions, Dependency, KotlinPlugin, Ksp, MavenRequest, Plan, RClass, Role, Scope, Setting, Target,
    VersionConstraint,
};

const KOTLIN_GROUP: &str = "org.jetbrains.kotlin";
const KOTLIN_VERSION: &str = "2.3.0";
const KSP_VERSION: &str = "2.3.6";

type Options = BTreeMap<String, Spanned<String>>;

/// `[java]`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Java {
    sources: Vec<PathSetting>,
    /// Plain JARs whose classes go into the app.
    jars: Vec<PathSetting>,
    /// JARs that the sources are compiled against, and that stay out of the app.
    compile_only: Vec<PathSetting>,
    /// The version of the language.
    release: Option<Spanned<u8>>,
    arguments: Vec<Spanned<String>>,
    processor_arguments: Options,
    /// The JDK's folder.
    home: Option<PathSetting>,
    d8: Option<PathSetting>,
    /// The platform's classes.
    android_jar: Option<PathSetting>,
}

/// `[kotlin]`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Kotlin {
    version: Option<Spanned<String>>,
    sources: Vec<PathSetting>,
    plugins: Vec<Spanned<KotlinPlugin>>,
    arguments: Vec<Spanned<String>>,
    ksp_version: Option<Spanned<String>>,
    processor_arguments: Options,
}

/// The tables of one file.
pub(super) struct Tables<'t> {
    pub(super) java: Option<&'t Java>,
    pub(super) kotlin: Option<&'t Kotlin>,
    pub(super) dependencies: &'t Dependencies,
    pub(super) repositories: &'t Repositories,
    pub(super) read: &'t Reader<'t>,
}

/// What a project's files say of its code. The first that has `[java]` or `[kotlin]` gives all of that table.
pub(super) struct CodeSettings<'t>(pub(super) Vec<Tables<'t>>);

impl<'t> CodeSettings<'t> {
    fn java(&self) -> Option<(&'t Java, &'t Reader<'t>)> {
        self.0.iter().find_map(|file| Some((file.java?, file.read)))
    }

    fn kotlin(&self) -> Option<(&'t Kotlin, &'t Reader<'t>)> {
        self.0.iter().find_map(|file| Some((file.kotlin?, file.read)))
    }

    /// `None` if the sources are in the folders of the project's layout.
    pub(super) fn sources(&self) -> Option<Vec<Setting<PathBuf>>> {
        let of_java = self.java().map(|(java, read)| read.folders(&java.sources));
        let of_kotlin = self.kotlin().map(|(kotlin, read)| read.folders(&kotlin.sources));
        let named: Vec<_> = of_java.into_iter().chain(of_kotlin).flatten().collect();
        (self.kotlin().is_none() || !named.is_empty()).then_some(named)
    }

    /// Adds all but the sources to a plan.
    pub(super) fn complete(&self, plan: &mut Plan) -> Result<(), Diagnostic> {
        let tables: Vec<_> = self.0.iter().map(|file| (file.repositories, file.read.source)).collect();
        plan.resolution.repositories = repositories::read(&tables, &plan.root)?;
        let mut declared = Vec::new();
        for file in &self.0 {
            file.dependencies.read(file.read.source, &mut declared, &mut plan.resolution.forced)?;
        }
        let first_for = |scope| declared.iter().find(|dependency| dependency.scope == scope).cloned();
        plan.dexing.core_library_desugaring =
            first_for(Scope::CoreLibraryDesugaring).map(|library| library.map(|_| true)).unwrap_or_default();

        let processor = first_for(Scope::Ksp);
        let kotlin = self.kotlin().map(|(kotlin, read)| kotlin.options(processor.is_some(), read)).transpose()?;
        match (&kotlin, &processor) {
            (Some(kotlin), _) => add_kotlin_libraries(kotlin, &mut declared),
            (None, Some(processor)) => {
                return Err(Diagnostic::error(Code::BadSetting, "KSP runs only in a project that has `[kotlin]`")
                    .at(processor)
                    .help("add that table, which may be empty, or write `use = \"annotation-processor\"`"));
            }
            (None, None) => {}
        }

        // An app that left out its libraries' classes would build, and then fail to start.
        if self.java().is_some() || !declared.is_empty() {
            plan.application.code = Some(CodeOptions {
                r_class: RClass { transitive: true, final_ids: true },
                build_config: Some(Vec::new()),
                kotlin,
                ..CodeOptions::default()
            });
        }
        if let Some((java, read)) = self.java() {
            java.complete(plan, read);
        }
        if !declared.is_empty() {
            // A library's components start with the app, and would crash one that still says `hasCode="false"`.
            plan.app.loads_code = true;
            plan.settings_files.push(plan.root.join(LOCK_FILE));
        }
        plan.application.dependencies.extend(declared);
        Ok(())
    }
}

impl Java {
    fn complete(&self, plan: &mut Plan, read: &Reader) {
        plan.tools.jdk = self.home.as_ref().map(|path| read.folder(path));
        plan.tools.d8 = self.d8.as_ref().map(|path| read.file(path));
        plan.tools.android_jar = self.android_jar.as_ref().map(|path| read.file(path));

        let module = &mut plan.application;
        module.dependencies.splice(0..0, read.local_libraries(&self.jars, Target::Jar, Scope::Implementation));
        module.dependencies.extend(read.local_libraries(&self.compile_only, Target::Jar, Scope::CompileOnly));
        if let Some(code) = &mut module.code {
            code.java_release = read.optional(&self.release);
            code.javac_arguments = read.texts(&self.arguments);
            code.processor_arguments = read.table(&self.processor_arguments);
        }
    }
}

impl Kotlin {
    fn options(&self, uses_ksp: bool, read: &Reader) -> Result<plan::Kotlin, Diagnostic> {
        let ksp = Ksp {
            version: tool_version(read.or_default(&self.ksp_version, KSP_VERSION.to_owned()))?,
            arguments: read.table(&self.processor_arguments),
        };
        let mut plugins: Vec<Setting<KotlinPlugin>> = Vec::new();
        for plugin in &self.plugins {
            if plugins.iter().all(|earlier| earlier.value != *plugin.get_ref()) {
                plugins.push(read.setting(plugin));
            }
        }
        Ok(plan::Kotlin {
            version: tool_version(read.or_default(&self.version, KOTLIN_VERSION.to_owned()))?,
            arguments: read.texts(&self.arguments),
            plugins,
            ksp: uses_ksp.then_some(ksp),
            ..plan::Kotlin::default()
        })
    }
}

/// The lock does not hold tools, so a range would let a compiler change unseen.
fn tool_version(version: Setting<String>) -> Result<Setting<String>, Diagnostic> {
    let numbers: Vec<_> = version.split('-').next().unwrap_or_default().split('.').collect();
    let is_plain = version.chars().all(|it| it.is_ascii_alphanumeric() || ".-".contains(it));
    if is_plain && numbers.len() == 3 && numbers.iter().all(|number| number.parse::<u32>().is_ok()) {
        return Ok(version);
    }
    Err(Diagnostic::error(Code::BadSetting, format!("`{}` is not a whole version", version.escape_debug()))
        .label(&version, format!("write one such as `{KOTLIN_VERSION}`")))
}

/// As Kotlin's Gradle plugin does: its libraries need no version, and compiled code needs two of them unasked.
fn add_kotlin_libraries(kotlin: &plan::Kotlin, declared: &mut Vec<Setting<Dependency>>) {
    let version = VersionConstraint { require: Some(kotlin.version.value.clone()), ..VersionConstraint::default() };
    let mut implied = vec!["kotlin-stdlib"];
    if kotlin.plugins.iter().any(|plugin| plugin.value == KotlinPlugin::Parcelize) {
        implied.push("kotlin-parcelize-runtime");
    }
    for dependency in declared.iter_mut() {
        let is_packaged = dependency.scope == Scope::Implementation;
        if let Target::Maven(request) = &mut dependency.value.on
            && request.group == KOTLIN_GROUP
        {
            implied.retain(|name| !(is_packaged && request.role == Role::Library && *name == request.name));
            if request.version.require.is_none() && request.version.strictly.is_none() {
                request.version.require.clone_from(&version.require);
            }
        }
    }
    declared.extend(implied.into_iter().map(|name| {
        let request = MavenRequest {
            group: KOTLIN_GROUP.to_owned(),
            name: name.to_owned(),
            version: version.clone(),
            ..MavenRequest::default()
        };
        kotlin.version.clone().map(|_| Dependency::new(Target::Maven(request), Scope::Implementation))
    }));
}
