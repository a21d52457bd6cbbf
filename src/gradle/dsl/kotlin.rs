//! The settings of Kotlin's plugins, and of those that run processors.

use super::{Member, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, NodeId, Value, recover};
use crate::gradle::syntax::Dialect;

pub(super) static KOTLIN: Shape = Shape::of(
    "`kotlin`",
    &[
        ("compilerOptions", Member::Block(&COMPILER_OPTIONS)),
        ("target", Member::Computed(|_, node| Ok(node.into()))),
        (
            "jvmToolchain",
            Member::Method(|gradle, node, call| {
                let toolchain = gradle.block(gradle.parent(node), "java.toolchain")?;
                call.values().iter().for_each(|release| gradle.set(toolchain, "languageVersion", *release));
                gradle.configured(toolchain, call)
            }),
        ),
        ("coreLibrariesVersion", Member::Setting),
        (
            "sourceSets",
            Member::Computed(|gradle, node| {
                let path = if gradle.is_android(gradle.project_of(node)) { "android.sourceSets" } else { "sourceSets" };
                gradle.block(gradle.parent(node), path).map(Value::Node)
            }),
        ),
        ("explicitApi explicitApiWarning abiValidation kotlinDaemonJvmArgs", Member::Inert),
    ],
);

/// Both `compilerOptions` and the older `kotlinOptions`.
pub(super) static COMPILER_OPTIONS: Shape = Shape::of(
    "Kotlin's options",
    &[
        ("jvmTarget", Member::Setting),
        ("freeCompilerArgs", Member::List),
        ("optIn", Member::List),
        ("languageVersion", Member::Setting),
        ("apiVersion", Member::Setting),
        ("jvmDefault", Member::Setting),
        ("moduleName", Member::Setting),
        ("javaParameters", Member::Setting),
        ("progressiveMode", Member::Setting),
        ("allWarningsAsErrors suppressWarnings extraWarnings verbose useIR", Member::Inert),
    ],
);

pub(super) static COMPOSE_COMPILER: Shape = Shape::of(
    "`composeCompiler`",
    &[
        ("stabilityConfigurationFiles stabilityConfigurationFile", Member::List),
        ("includeSourceInformation", Member::Setting),
        ("includeTraceMarkers", Member::Setting),
        ("enableStrongSkippingMode", Member::Setting),
        ("featureFlags", Member::List),
        ("reportsDestination metricsDestination includeComposeMappingFile", Member::Inert),
    ],
);

pub(super) static ALL_OPEN: Shape = Shape::of("`allOpen`", &[("annotations annotation", Member::List)]);

pub(super) static KSP: Shape = Shape::of(
    "`ksp`",
    &[
        ("arguments", Member::Map),
        ("arg", Member::Method(|gradle, node, call| gradle.add_argument(node, call))),
        ("useKsp2 allWarningsAsErrors", Member::Inert),
    ],
);

pub(super) static KAPT: Shape = Shape::of(
    "`kapt`",
    &[
        ("arguments", Member::Block(&KSP)),
        (
            "correctErrorTypes useBuildCache generateStubs includeCompileClasspath mapDiagnosticLocations strictMode \
             showProcessorStats javacOptions keepJavacAnnotationProcessors",
            Member::Inert,
        ),
    ],
);

pub(super) static HILT: Shape = Shape::of(
    "`hilt`",
    &[(
        "enableAggregatingTask enableExperimentalClasspathAggregation enableTransformForLocalTests \
     disableCrossCompilationRootValidation",
        Member::Inert,
    )],
);

pub(super) static ROOM: Shape =
    Shape::of("`room`", &[("schemaDirectory", Member::Setting), ("generateKotlin", Member::Setting)]);

impl<'a> Evaluator<'a> {
    /// Adds an argument for processors, by its name and value.
    pub(super) fn add_argument(&mut self, node: NodeId, call: &Call<'a>) -> Flow<'a> {
        let arguments = self.read_property(node, "arguments")?;
        let entries = match call.arguments[..] {
            [provider @ Value::Object(_)] => recover(self.provided_arguments(provider))?,
            [name, value] => self.pair(name, value),
            _ => call.get(0),
        };
        self.change_by("+", arguments, entries).map(|()| Value::Null)
    }

    /// What a `CommandLineArgumentProvider` gives: each is `name=value`, and for javac begins with `-A`.
    fn provided_arguments(&mut self, provider: Value<'a>) -> Flow<'a> {
        let written = self.call_method(provider, &Call::new("asArguments", Vec::new(), Dialect::Kotlin))?;
        let entries = self.texts(written)?.into_iter().map(|argument| {
            let argument = argument.strip_prefix("-A").unwrap_or(argument);
            let (name, value) = argument.split_once('=').unwrap_or((argument, ""));
            (Value::Text(name), Value::Text(value))
        });
        self.map(entries)
    }
}
