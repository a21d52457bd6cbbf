//! Runs Kotlin's compiler over one module, at the project's own version.

use std::path::PathBuf;

use super::jars::{self, Jar};
use super::javac::scratch;
use super::messages::Compilation;
use super::platform::Platform;
use super::sources::{self, Sources};
use super::tools::{self, Java};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::jvm::Request;
use crate::plan::{FetchedTools, Kotlin, KotlinPlugin, Module, ModuleKind, Plan};
use crate::store::{Bucket, Scope, Step, Steps, Work};

const MODULE_NAME: &str = "-module-name";
const COMPOSE_OPTION: &str = "plugin:androidx.compose.compiler.plugins.kotlin";

/// The coordinates of the compiler and of the module's plugins. `None` for a version that cannot be run.
pub(super) fn program(kotlin: &Kotlin) -> Option<Vec<String>> {
    let major: u32 = kotlin.version.split('.').next()?.parse().ok()?;
    let names = ["kotlin-build-tools-impl"].into_iter().chain(kotlin.plugins.iter().map(|it| artifact(it.value)));
    (major >= 2).then(|| names.map(|name| format!("org.jetbrains.kotlin:{name}:{}", *kotlin.version)).collect())
}

fn artifact(plugin: KotlinPlugin) -> &'static str {
    match plugin {
        KotlinPlugin::Compose => "kotlin-compose-compiler-plugin-embeddable",
        KotlinPlugin::Parcelize => "kotlin-parcelize-compiler",
        KotlinPlugin::Serialization => "kotlin-serialization-compiler-plugin-embeddable",
    }
}

/// What the compiler and KSP are both told of a module.
#[derive(Hash)]
pub(super) struct KotlinModule<'m> {
    pub(super) java: &'m Java,
    /// `None` for a module that knows nothing of Android.
    pub(super) platform: Option<&'m Platform>,
    /// It is part of the names of `internal` members.
    pub(super) name: String,
    /// As Kotlin spells it: `1.8`, `17`.
    pub(super) jvm_target: String,
    pub(super) version: &'m str,
    pub(super) classpath: &'m [Jar],
}

/// The name in the arguments, or else the one that Gradle gives a module's compilation, such as `app_freeDebug`.
pub(super) fn module_name(module: &Module, kotlin: &Kotlin, plan: &Plan) -> String {
    if let Some(named) = kotlin.arguments.iter().skip_while(|argument| argument.value != MODULE_NAME).nth(1) {
        return named.value.clone();
    }
    let folder = std::path::absolute(module.folder.join(".")).unwrap_or_default();
    let own = module.name.0.rsplit(':').next().filter(|name| !name.is_empty());
    let own = own.or_else(|| folder.file_name()?.to_str()).unwrap_or("main");
    match module.kind {
        ModuleKind::Application => format!("{own}_{}", plan.variant.name),
        ModuleKind::AndroidLibrary => format!("{own}_{}", plan.variant.build_type),
        ModuleKind::Jvm => own.into(),
    }
}

pub(super) fn jvm_target(release: u8) -> String {
    if release <= 8 { "1.8".into() } else { release.to_string() }
}

#[derive(Hash)]
pub(super) struct Compiler {
    jars: Vec<Jar>,
    plugins: Vec<Jar>,
    arguments: Vec<String>,
}

impl Compiler {
    pub(super) fn of(kotlin: &Kotlin, fetched: &FetchedTools, steps: &Steps) -> Result<Self, Reported> {
        let too_old = || {
            Diagnostic::error(
                Code::Kotlin,
                format!("apkiln compiles Kotlin 2.0 and later, and this is {}", *kotlin.version),
            )
            .at(&kotlin.version)
            .help("raise the version of Kotlin's plugin")
        };
        let parts = program(kotlin).ok_or_else(too_old).or_report(steps.report)?;
        // Each plugin gets a loader of its own, so projects with other plugins share one warm compiler.
        let (plugins, jars) =
            tools::program(&parts, fetched, steps)?.into_iter().partition(|jar| parts[1..].contains(&jar.name));
        let mut arguments = Vec::new();
        if kotlin.plugins.iter().any(|plugin| plugin.value == KotlinPlugin::Compose) {
            // Gradle's plugin turns these on, for the layout inspector and for traces. R8 removes them.
            for option in ["sourceInformation", "traceMarkersEnabled"] {
                if !kotlin.arguments.iter().any(|argument| argument.contains(option)) {
                    arguments.extend(["-P".into(), format!("{COMPOSE_OPTION}:{option}=true")]);
                }
            }
        }
        arguments.extend(kotlin.arguments.iter().map(|argument| argument.value.clone()));
        Ok(Self { jars, plugins, arguments })
    }

    /// The lists of the types that Compose takes for stable.
    fn files_in_arguments(&self) -> Vec<PathBuf> {
        let values = self.arguments.iter().filter_map(|argument| argument.split_once(":stabilityConfigurationPath="));
        values.map(|(_, file)| file.into()).collect()
    }
}

/// Its one file is a JAR of the classes of the Kotlin sources. The Java ones are only looked at.
#[derive(Hash)]
pub(super) struct Kotlinc<'s> {
    pub(super) compiler: &'s Compiler,
    pub(super) module: &'s KotlinModule<'s>,
    pub(super) sources: &'s Sources<'s>,
}

impl<'a> Step<'a> for Kotlinc<'_> {
    const BUCKET: Bucket = Bucket { name: "kotlin", version: 1, scope: Scope::Project };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let Self { compiler, module, sources } = *self;
        let scratch = scratch(work)?;
        let [classes, generated] = ["classes", "generated"].map(|name| scratch.path().join(name));
        jars::create_folder(&classes).or_report(work.report)?;
        sources::note_as_read(&sources.kotlin, work)?;
        sources::note_as_read(&compiler.files_in_arguments(), work)?;

        let mut request = Request::new("Kotlin");
        request.paths("tool", &compiler.jars).paths("output", [&classes]);
        request.paths("sources", &sources.kotlin).paths("sources", sources.lay_out(&generated, work)?);
        request
            .paths("class-path", module.platform.map(|it| &it.android_jar.path))
            .paths("class-path", module.classpath);
        request.arguments(["-no-stdlib", "-no-reflect", "-jvm-target", &module.jvm_target]);
        if !compiler.arguments.iter().any(|argument| argument == MODULE_NAME) {
            request.arguments([MODULE_NAME, &module.name]);
        }
        request.arguments(module.platform.is_some_and(|platform| platform.java_base.is_some()).then_some("-no-jdk"));
        request.arguments(compiler.plugins.iter().map(|plugin| format!("-Xplugin={}", plugin.file.path.display())));
        request.arguments(&compiler.arguments);

        let outcome = module.java.jvm.run(&request).or_report(work.report)?;
        let compilation = Compilation { tool: "Kotlin", code: Code::Kotlin, sources, generated: &generated, advice };
        compilation.report(outcome, work)?;
        jars::pack(&classes, &work.folder.join("classes.jar")).or_report(work.report)
    }
}

fn advice(message: &str) -> Option<&'static str> {
    message
        .contains("compiled with an incompatible version of Kotlin")
        .then_some("raise the version of Kotlin's plugin")
}
