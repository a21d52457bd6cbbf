//! The blocks that plugins add to a project.

use super::android::ANDROID;
use super::known_plugins::INERT_EXTENSIONS;
use super::kotlin::{ALL_OPEN, COMPOSE_COMPILER, HILT, KAPT, KOTLIN, KSP, ROOM};
use super::source_sets::SOURCE_SETS;
use super::variant_api::ANDROID_COMPONENTS;
use super::{Member, Plugin, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, NodeId, Value, or_else};
use crate::gradle::names::{decapitalized, is_among};

pub(super) static EXTENSIONS: Shape = Shape::of(
    "`extensions`",
    &[
        ("android", Member::Block(&ANDROID)),
        ("androidComponents", Member::Block(&ANDROID_COMPONENTS)),
        ("java", Member::Block(&JAVA)),
        ("sourceSets", Member::Block(&SOURCE_SETS)),
        ("kotlin", Member::Block(&KOTLIN)),
        ("composeCompiler", Member::Block(&COMPOSE_COMPILER)),
        ("allOpen", Member::Block(&ALL_OPEN)),
        ("secrets", Member::Block(&SECRETS)),
        ("kapt", Member::Block(&KAPT)),
        ("ksp", Member::Block(&KSP)),
        ("hilt", Member::Block(&HILT)),
        ("room", Member::Block(&ROOM)),
        ("googleServices", Member::Block(&GOOGLE_SERVICES)),
        ("aboutLibraries", Member::Block(&ABOUT_LIBRARIES)),
        ("extraProperties", Member::Computed(|gradle, node| gradle.extra(gradle.project_of(node)).map(Value::Node))),
        (
            "configure the getByType getByName findByType findByName getAt",
            Member::Method(|gradle, node, call| gradle.call_extension(node, call)),
        ),
        (INERT_EXTENSIONS, Member::Inert),
    ],
);

static JAVA: Shape = Shape::of(
    "`java`",
    &[
        ("sourceCompatibility", Member::Setting),
        ("targetCompatibility", Member::Setting),
        ("toolchain", Member::Block(&TOOLCHAIN)),
        ("sourceSets", Member::Computed(|gradle, node| gradle.read_property(gradle.parent(node), "sourceSets"))),
        ("withSourcesJar withJavadocJar disableAutoTargetJvm", Member::Inert),
    ],
);

static TOOLCHAIN: Shape =
    Shape::of("the toolchain", &[("languageVersion", Member::Setting), ("vendor implementation", Member::Inert)]);

static GOOGLE_SERVICES: Shape = Shape::of(
    "`googleServices`",
    &[("missingGoogleServicesStrategy", Member::Setting), ("disableVersionCheck", Member::Inert)],
);

static SECRETS: Shape = Shape::of(
    "`secrets`",
    &[
        ("propertiesFileName", Member::Setting),
        ("defaultPropertiesFileName", Member::Setting),
        ("ignoreList", Member::List),
    ],
)
.prepared(|gradle, node| gradle.add(node, "ignoreList", &["sdk.dir".into()]));

/// The list that apkiln makes has one form, and the build says so.
static ABOUT_LIBRARIES: Shape = Shape::of(
    "`aboutLibraries`",
    &[
        ("registerAndroidTasks", Member::Setting),
        ("android", Member::Computed(|_, node| Ok(node.into()))),
        (
            "collect export exports license library offlineMode excludeFields prettyPrint configPath outputFileName \
             fetchRemoteLicense fetchRemoteFunding gitHubApiToken additionalLicenses includePlatform exclusionPatterns \
             strictMode allowedLicenses allowedLicensesMap duplicationMode duplicationRule filterVariants",
            Member::Inert,
        ),
    ],
);

/// The classes by which scripts ask for each extension.
const CLASSES: &[(&str, &str)] = &[
    (
        "android",
        "ApplicationExtension LibraryExtension CommonExtension BaseExtension AppExtension BaseAppModuleExtension \
         TestedExtension",
    ),
    (
        "androidComponents",
        "AndroidComponentsExtension ApplicationAndroidComponentsExtension LibraryAndroidComponentsExtension",
    ),
    ("java", "JavaPluginExtension JavaPluginConvention"),
    ("kotlin", "KotlinAndroidProjectExtension KotlinJvmProjectExtension KotlinProjectExtension KotlinBaseExtension"),
    ("composeCompiler", "ComposeCompilerGradlePluginExtension"),
    ("kapt", "KaptExtension"),
    ("ksp", "KspExtension"),
    ("room", "RoomExtension"),
    (
        "base",
        "SpotlessExtension KtlintExtension DetektExtension CheckstyleExtension JacocoPluginExtension \
         PublishingExtension SigningExtension BasePluginExtension \
         CrashlyticsExtension",
    ),
];

impl<'a> Evaluator<'a> {
    /// An extension, if the plugin that adds it is applied.
    pub(super) fn applied_extension(&mut self, project: NodeId, name: &'a str) -> Flow<'a> {
        let applies = |plugin| self.applies(project, plugin).is_some();
        let is_there = match name {
            "android" | "androidComponents" => self.is_android(project),
            "kotlin" => applies(Plugin::KotlinAndroid) || applies(Plugin::KotlinJvm),
            "java" => applies(Plugin::Java) || applies(Plugin::KotlinJvm),
            "kapt" => applies(Plugin::Kapt),
            "ksp" => applies(Plugin::Ksp),
            "hilt" => applies(Plugin::Hilt),
            "room" => applies(Plugin::Room),
            _ => false,
        };
        if is_there {
            self.block(project, "extensions").and_then(|all| self.read_property(all, name))
        } else {
            Err(Halt::Missing)
        }
    }

    fn call_extension(&mut self, extensions: NodeId, call: &Call<'a>) -> Flow<'a> {
        let name = match (call.get(0), call.class()) {
            (Value::Text(name), _) => name,
            (_, Some(class)) => {
                CLASSES.iter().find(|(_, classes)| is_among(class, classes)).map_or(class, |(name, _)| name)
            }
            _ => return Err(Halt::Missing),
        };
        if call.name.starts_with("find") {
            return or_else(self.applied_extension(self.project_of(extensions), name), || Ok(Value::Null));
        }
        let block = decapitalized(name.trim_end_matches("Extension"));
        let extension =
            or_else(self.read_property(extensions, name), || self.block_of_plugin(self.project_of(extensions), &block));
        let extension = or_else(extension, || Err(self.no_such_setting(extensions, name)))?;
        self.apply(extension, &Call::new("", Vec::from_iter(call.closure()), call.dialect))
    }
}
