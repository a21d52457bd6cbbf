//! Which version of Kotlin's compiler runs, with which plugins.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::{KotlinModule, MODULE_NAME};
use crate::code::jars::{self, Jar};
use crate::code::messages::Compiler;
use crate::code::{Input, tools};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::jvm::Request;
use crate::plan::{Kotlin, KotlinPlugin, Module, Plan, Scope};
use crate::store::{HashedFile, Steps};

pub(super) const KOTLIN: Compiler = Compiler { name: "Kotlin", code: Code::Kotlin, advice };

/// It compiles Kotlin 1, with that version's front end and language. Older compilers have no Build Tools API.
const FOR_KOTLIN_1: &str = "2.0.21";
/// The oldest language that it knows.
const OLDEST: Version = Version(1, 4);
const KAPT: &str = "kotlin-annotation-processing-embeddable";
const COMPOSE_OPTION: &str = "plugin:androidx.compose.compiler.plugins.kotlin";

/// A version of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Version(pub(super) u32, pub(super) u32);

impl Version {
    /// `None` for one that cannot be compiled.
    fn of(kotlin: &Kotlin) -> Option<Self> {
        let mut numbers = kotlin.version.split(['.', '-']).map(str::parse);
        Some(Self(numbers.next()?.ok()?, numbers.next()?.ok()?)).filter(|version| *version >= OLDEST)
    }

    fn is_kotlin_1(self) -> bool {
        self.0 == 1
    }
}

impl std::fmt::Display for Version {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}.{}", self.0, self.1)
    }
}

/// The coordinates of the compiler and of the plugins that any module uses. A plugin that is loaded with the compiler
/// stays warm with it, and still runs only where it is named.
pub(in crate::code) fn program(kotlin: &Kotlin, plan: &Plan) -> Option<Vec<String>> {
    let release = if Version::of(kotlin)?.is_kotlin_1() { FOR_KOTLIN_1 } else { &kotlin.version };
    let of_module = |module: &Module| {
        let uses_kapt = module.dependencies.iter().any(|dependency| dependency.scope == Scope::Kapt);
        let kotlin = module.code.as_ref()?.kotlin.as_ref()?;
        Some(kotlin.plugins.iter().map(|it| artifact(it.value)).chain(uses_kapt.then_some(KAPT)).collect::<Vec<_>>())
    };
    let plugins: BTreeSet<_> = plan.all_modules().filter_map(of_module).flatten().collect();
    let names = ["kotlin-build-tools-impl"].into_iter().chain(plugins);
    Some(names.map(|name| format!("org.jetbrains.kotlin:{name}:{release}")).collect())
}

fn artifact(plugin: KotlinPlugin) -> &'static str {
    match plugin {
        KotlinPlugin::AllOpen => "kotlin-allopen-compiler-plugin-embeddable",
        KotlinPlugin::Compose => "kotlin-compose-compiler-plugin-embeddable",
        KotlinPlugin::Parcelize => "kotlin-parcelize-compiler",
        KotlinPlugin::Serialization => "kotlin-serialization-compiler-plugin-embeddable",
    }
}

/// The compiler as one module has set it up.
#[derive(Hash)]
pub(in crate::code) struct Toolchain {
    pub(super) version: Version,
    jars: Vec<Jar>,
    plugins: Vec<&'static str>,
    arguments: Vec<String>,
    /// The lists of the types that Compose takes for stable, which the arguments name.
    stability_files: Vec<HashedFile>,
}

impl Toolchain {
    pub(in crate::code) fn of(kotlin: &Kotlin, input: Input, steps: &Steps) -> Result<Self, Reported> {
        let usable = Version::of(kotlin).zip(program(kotlin, input.plan));
        let (version, parts) = usable.ok_or_else(|| too_old(kotlin)).or_report(steps.report)?;
        let arguments = arguments(kotlin, version);
        let named = arguments.iter().filter_map(|argument| argument.split_once(":stabilityConfigurationPath="));
        let named = named.map(|(_, file)| PathBuf::from(file)).filter(|file| file.exists());
        Ok(Self {
            version,
            jars: tools::program(&parts, input.tools, steps)?,
            plugins: kotlin.plugins.iter().map(|plugin| artifact(plugin.value)).collect(),
            stability_files: named.map(|file| jars::hashed(&file, steps)).collect::<Result<_, _>>()?,
            arguments,
        })
    }

    pub(in crate::code) fn explain_replacement(kotlin: &Kotlin) -> Option<Diagnostic> {
        let version = Version::of(kotlin).filter(|version| version.is_kotlin_1())?;
        let message = format!("Kotlin {FOR_KOTLIN_1} runs in place of {}", *kotlin.version);
        let note = format!("it compiles the language of {version}, against the project's own standard library");
        Some(Diagnostic::warning(Code::Kotlin, message).at(&kotlin.version).note(note))
    }

    /// A request with all but the sources and the output.
    pub(super) fn request(&self, module: &KotlinModule, classpath: &[Jar]) -> Request {
        let mut request = Request::new("Kotlin");
        request.paths("tool", &self.jars).paths("class-path", module.classpath(classpath));
        request.arguments(["-no-stdlib", "-no-reflect", "-jvm-target", &module.jvm_target]);
        if !self.arguments.iter().any(|argument| argument == MODULE_NAME) {
            request.arguments([MODULE_NAME, &module.name]);
        }
        request.arguments(module.platform.is_some_and(|platform| platform.java_base.is_some()).then_some("-no-jdk"));
        request.arguments(self.plugins.iter().filter_map(|plugin| self.plugin_argument(plugin)));
        request.arguments(&self.arguments);
        request
    }

    pub(super) fn kapt_argument(&self) -> Option<String> {
        self.plugin_argument(KAPT)
    }

    fn plugin_argument(&self, artifact: &str) -> Option<String> {
        let jar = self.jars.iter().find(|jar| jar.name.split(':').nth(1) == Some(artifact))?;
        Some(format!("-Xplugin={}", jar.file.path.display()))
    }
}

/// The module's own, after the defaults that they do not replace.
fn arguments(kotlin: &Kotlin, version: Version) -> Vec<String> {
    let is_given = |option: &str| kotlin.arguments.iter().any(|argument| argument.contains(option));
    let mut arguments = Vec::new();
    if kotlin.plugins.iter().any(|plugin| plugin.value == KotlinPlugin::Compose) {
        // Gradle's plugin turns these on, for the layout inspector and for traces. R8 removes them.
        let mut options =
            vec![("sourceInformation", "sourceInformation=true"), ("traceMarkers", "traceMarkersEnabled=true")];
        options.extend(version.is_kotlin_1().then_some(("StrongSkipping", "featureFlag=-StrongSkipping")));
        for (_, option) in options.into_iter().filter(|(name, _)| !is_given(name)) {
            arguments.extend(["-P".into(), format!("{COMPOSE_OPTION}:{option}")]);
        }
    }
    if version.is_kotlin_1() && !is_given("-language-version") {
        arguments.extend(["-language-version".into(), version.to_string(), "-Xsuppress-version-warnings".into()]);
    }
    arguments.extend(kotlin.arguments.iter().map(|argument| argument.value.clone()));
    arguments
}

fn too_old(kotlin: &Kotlin) -> Diagnostic {
    Diagnostic::error(
        Code::Kotlin,
        format!("apkiln compiles Kotlin {OLDEST} and later, and this is `{}`", *kotlin.version),
    )
    .at(&kotlin.version)
    .help("raise the version of Kotlin")
}

fn advice(message: &str) -> Option<&'static str> {
    if message.contains("compiled with an incompatible version of Kotlin") {
        Some("raise the version of Kotlin")
    } else if message.contains("JavaVersion.parse") {
        Some("this version of Kotlin does not know this JDK: set `JAVA_HOME` to an older one, such as 21")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::Setting;

    #[test]
    fn kotlin_1_keeps_its_language_under_a_newer_compiler() {
        let kotlin = |version: &str| Kotlin { version: Setting::by_default(version.into()), ..Kotlin::default() };
        let compiler = |version| program(&kotlin(version), &Plan::default()).map(|parts| parts.concat());
        assert_eq!(compiler("2.3.0-RC2").unwrap(), "org.jetbrains.kotlin:kotlin-build-tools-impl:2.3.0-RC2");
        assert_eq!(compiler("1.8.22").unwrap(), "org.jetbrains.kotlin:kotlin-build-tools-impl:2.0.21");
        assert_eq!([compiler("1.3.72"), compiler("latest")], [None, None]);
        assert_eq!(arguments(&kotlin("1.8.22"), Version(1, 8))[..2], ["-language-version", "1.8"]);
    }
}
