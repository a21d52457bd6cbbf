//! The `android` block, in the spellings of the plugin's versions 7 to 9.

use super::source_sets::SOURCE_SETS;
use super::variant_api::VARIANTS;
use super::{Event, Member, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, NodeId, Value};

pub(super) static ANDROID: Shape = Shape::of(
    "`android`",
    &[
        ("namespace", Member::Setting),
        ("compileSdk compileSdkVersion", Member::Method(|gradle, node, call| gradle.set_sdk(node, "compileSdk", call))),
        ("compileSdk compileSdkVersion compileSdkPreview", Member::Setting),
        ("defaultConfig", Member::Block(&DEFAULT_CONFIG)),
        ("buildTypes", Member::Block(&BUILD_TYPES)),
        ("productFlavors", Member::Block(&FLAVORS)),
        ("flavorDimensions flavorDimensionList", Member::List),
        ("signingConfigs", Member::Block(&SIGNING_CONFIGS)),
        ("sourceSets", Member::Block(&SOURCE_SETS)),
        ("buildFeatures", Member::Block(&BUILD_FEATURES)),
        ("viewBinding", Member::Block(&SWITCH)),
        ("dataBinding", Member::Block(&SWITCH)),
        ("compileOptions", Member::Block(&COMPILE_OPTIONS)),
        (
            "kotlinOptions",
            Member::Computed(|gradle, node| {
                gradle.block(gradle.parent(node), "kotlin.compilerOptions").map(Value::Node)
            }),
        ),
        ("enableKotlin", Member::Setting),
        ("packaging packagingOptions", Member::Block(&PACKAGING)),
        ("androidResources aaptOptions", Member::Block(&ANDROID_RESOURCES)),
        ("splits", Member::Block(&SPLITS)),
        (
            "externalNativeBuild",
            Member::Computed(|gradle, node| {
                gradle.refuse_step(node, gradle.statement, "native code with CMake or ndk-build", "native-libraries");
                Ok(gradle.inert())
            }),
        ),
        ("bundle", Member::Block(&BUNDLE)),
        ("useLibrary", Member::List),
        ("dynamicFeatures", Member::List),
        ("assetPacks", Member::List),
        ("applicationVariants libraryVariants", Member::Block(&VARIANTS)),
        (
            "variantFilter",
            Member::Method(|gradle, node, call| {
                gradle.on(Event::FilterVariant, gradle.project_of(node), call.closure(), None)
            }),
        ),
        ("getDefaultProguardFile", Member::Method(|gradle, _, call| Ok(gradle.pair("default", call.get(0))))),
        (
            "buildToolsVersion compileSdkExtension compileSdkMinor ndkVersion ndkPath lint lintOptions testOptions \
             testNamespace testBuildType testCoverage testFixtures testVariants unitTestVariants jacoco adbOptions \
             installation dexOptions dependenciesInfo publishing publishNonDefault defaultPublishConfig \
             resourcePrefix composeOptions experimentalProperties aarMetadata playConfigs sdkDirectory ndkDirectory \
             bootClasspath",
            Member::Inert,
        ),
    ],
)
.prepared(|gradle, node| {
    let shared = gradle.block(gradle.build.settings, "android")?;
    let defaults = gradle.block(node, "defaultConfig")?;
    for (holder, key) in [(node, "compileSdk"), (defaults, "minSdk"), (defaults, "targetSdk")] {
        gradle.placed(shared, key).into_iter().for_each(|level| gradle.place_at(holder, key, level));
    }
    Ok(Value::Null)
});

/// The `android` block of the settings, with which every module starts.
pub(super) static SHARED_LEVELS: Shape = Shape::of(
    "`android`",
    &[
        ("compileSdk minSdk targetSdk", Member::Method(|gradle, node, call| gradle.set_shared_sdk(node, call))),
        ("compileSdk", Member::Setting),
        ("minSdk", Member::Setting),
        ("targetSdk", Member::Setting),
        ("buildToolsVersion ndkVersion ndkPath execution lint", Member::Inert),
    ],
);

/// What the default configuration, flavours, build types and whole variants have in common.
pub(super) static DIMENSION: Shape = Shape::of(
    "a variant's settings",
    &[
        ("applicationIdSuffix", Member::Setting),
        ("versionNameSuffix", Member::Setting),
        ("signingConfig", Member::Setting),
        ("multiDexEnabled", Member::Setting),
        ("multiDexKeepProguard multiDexKeepFile", Member::Setting),
        ("manifestPlaceholders addManifestPlaceholders", Member::Map),
        ("buildConfigFields", Member::Map),
        (
            "buildConfigField",
            Member::Method(|gradle, node, call| {
                let [class, name, value] = gradle.three_arguments(call);
                gradle.add_entry(node, "buildConfigFields", name, gradle.pair(class, value))
            }),
        ),
        ("resValues", Member::Map),
        (
            "resValue",
            Member::Method(|gradle, node, call| {
                let [kind, name, value] = gradle.three_arguments(call);
                let key = gradle.resource_key(kind, name)?;
                gradle.add_entry(node, "resValues", key, value)
            }),
        ),
        ("proguardFiles proguardFile", Member::List),
        ("consumerProguardFiles consumerProguardFile", Member::List),
        ("matchingFallbacks", Member::List),
        ("ndk", Member::Block(&NDK)),
        ("javaCompileOptions", Member::Block(&JAVA_COMPILE_OPTIONS)),
        ("initWith", Member::Method(|gradle, node, call| gradle.init_with(node, call.get(0)))),
        // These options have no effect without the block of the same name in `android`, which is refused.
        (
            "externalNativeBuild shaders testProguardFiles testProguardFile aarMetadata firebaseAppDistribution \
             firebaseCrashlytics",
            Member::Inert,
        ),
    ],
);

pub(super) static DEFAULT_CONFIG: Shape = Shape::of(
    "`defaultConfig`",
    &[
        ("applicationId", Member::Setting),
        ("versionCode", Member::Setting),
        ("versionName", Member::Setting),
        ("minSdk minSdkVersion", Member::Method(|gradle, node, call| gradle.set_sdk(node, "minSdk", call))),
        ("minSdk minSdkVersion minSdkPreview", Member::Setting),
        ("targetSdk targetSdkVersion", Member::Method(|gradle, node, call| gradle.set_sdk(node, "targetSdk", call))),
        ("targetSdk targetSdkVersion targetSdkPreview", Member::Setting),
        ("maxSdk maxSdkVersion", Member::Setting),
        ("resourceConfigurations resConfigs resConfig", Member::List),
        ("vectorDrawables", Member::Block(&VECTOR_DRAWABLES)),
        (
            "generatedDensities",
            Member::Computed(|gradle, node| {
                let vectors = gradle.block(node, "vectorDrawables")?;
                gradle.read_property(vectors, "generatedDensities")
            }),
        ),
        ("missingDimensionStrategies", Member::Map),
        (
            "missingDimensionStrategy",
            Member::Method(|gradle, node, call| {
                let flavors = gradle.flat_list(call.after_first())?;
                gradle.add_entry(node, "missingDimensionStrategies", call.get(0), flavors)
            }),
        ),
        (
            "testApplicationId testInstrumentationRunner testInstrumentationRunnerArguments \
             testInstrumentationRunnerArgument testHandleProfiling testFunctionalTest renderscriptTargetApi \
             renderscriptSupportModeEnabled wearAppUnbundled",
            Member::Inert,
        ),
    ],
)
.extending(&DIMENSION);

static FLAVORS: Shape = Shape::of("`productFlavors`", &[]).holding(&FLAVOR);
static FLAVOR: Shape = Shape::of(
    "a flavour",
    &[("dimension flavorDimension", Member::Setting), ("default getIsDefault", Member::Setting)],
)
.extending(&DEFAULT_CONFIG)
.optional();

static BUILD_TYPES: Shape = Shape::of("`buildTypes`", &[]).holding(&BUILD_TYPE).prepared(|gradle, node| {
    let debug = gradle.element(node, "debug")?;
    gradle.element(node, "release")?;
    let key = gradle.block(gradle.parent(node), "signingConfigs.debug")?;
    gradle.set(debug, "debuggable", true.into());
    gradle.set(debug, "signingConfig", key.into());
    gradle.set(debug, "crunchPngs", false.into());
    Ok(Value::Null)
});

static BUILD_TYPE: Shape = Shape::of(
    "a build type",
    &[
        ("debuggable", Member::Setting),
        ("profileable", Member::Setting),
        ("minifyEnabled", Member::Setting),
        ("shrinkResources", Member::Setting),
        ("crunchPngs", Member::Setting),
        ("pseudoLocalesEnabled", Member::Setting),
        ("default getIsDefault", Member::Setting),
        ("postprocessing optimization", Member::Refused("what this block asks of R8")),
        // Coverage adds probes that only the tests read.
        (
            "testCoverageEnabled enableUnitTestCoverage enableAndroidTestCoverage jniDebuggable \
             renderscriptDebuggable renderscriptOptimLevel zipAlignEnabled useProguard embedMicroApp vcsInfo \
             baselineProfile",
            Member::Inert,
        ),
    ],
)
.extending(&DIMENSION)
.optional()
.prepared(|gradle, node| {
    ["debuggable", "minifyEnabled", "shrinkResources"].into_iter().for_each(|key| gradle.set(node, key, false.into()));
    Ok(Value::Null)
});

static SIGNING_CONFIGS: Shape = Shape::of("`signingConfigs`", &[]).holding(&SIGNING_CONFIG).prepared(|gradle, node| {
    let debug = gradle.element(node, "debug")?;
    gradle.set(debug, "isDebugKey", true.into());
    Ok(Value::Null)
});

static SIGNING_CONFIG: Shape = Shape::of(
    "a signing configuration",
    &[
        ("storeFile", Member::Setting),
        ("storePassword", Member::Setting),
        ("keyAlias", Member::Setting),
        ("keyPassword", Member::Setting),
        ("initWith", Member::Method(|gradle, node, call| gradle.init_with(node, call.get(0)))),
        // The kind of a keystore is told from its contents, and the schemes follow from the minimum SDK.
        (
            "storeType v1SigningEnabled v2SigningEnabled enableV1Signing enableV2Signing enableV3Signing \
             enableV4Signing",
            Member::Inert,
        ),
    ],
)
.confining();

static BUILD_FEATURES: Shape = Shape::of(
    "`buildFeatures`",
    &[
        ("buildConfig", Member::Setting),
        ("viewBinding", Member::Setting),
        ("dataBinding", Member::Setting),
        ("compose", Member::Setting),
        ("aidl", Member::Setting),
        ("renderScript", Member::Setting),
        ("mlModelBinding", Member::Setting),
        ("shaders", Member::Setting),
        ("resValues prefab prefabPublishing androidResources", Member::Inert),
    ],
);

static SWITCH: Shape = Shape::of(
    "a feature",
    &[("enabled enable value", Member::Setting), ("enableForTests enabledForTests", Member::Inert)],
);

static COMPILE_OPTIONS: Shape = Shape::of(
    "`compileOptions`",
    &[
        ("sourceCompatibility", Member::Setting),
        ("targetCompatibility", Member::Setting),
        ("encoding", Member::Setting),
        ("coreLibraryDesugaringEnabled", Member::Setting),
        ("incremental", Member::Inert),
    ],
);

static JAVA_COMPILE_OPTIONS: Shape =
    Shape::of("`javaCompileOptions`", &[("annotationProcessorOptions", Member::Block(&PROCESSOR_OPTIONS))]);

static PROCESSOR_OPTIONS: Shape = Shape::of(
    "`annotationProcessorOptions`",
    &[
        ("arguments", Member::Map),
        (
            "argument compilerArgumentProvider compilerArgumentProviders",
            Member::Method(|gradle, node, call| gradle.add_argument(node, call)),
        ),
        ("includeCompileClasspath", Member::Inert),
    ],
);

static NDK: Shape =
    Shape::of("`ndk`", &[("abiFilters abiFilter", Member::List), ("debugSymbolLevel moduleName", Member::Inert)]);

static VECTOR_DRAWABLES: Shape =
    Shape::of("`vectorDrawables`", &[("useSupportLibrary", Member::Setting), ("generatedDensities", Member::List)]);

static ANDROID_RESOURCES: Shape = Shape::of(
    "`androidResources`",
    &[
        ("noCompress", Member::List),
        ("localeFilters", Member::List),
        ("generateLocaleConfig", Member::Setting),
        ("cruncherEnabled", Member::Setting),
        ("additionalParameters", Member::List),
        ("ignoreAssetsPatterns ignoreAssetsPattern ignoreAssets", Member::List),
        ("failOnMissingConfigEntry cruncherProcesses useNewCruncher enable", Member::Inert),
    ],
);

static BUNDLE: Shape = Shape::of(
    "`bundle`",
    &[
        ("abi", Member::Block(&BUNDLE_SPLIT)),
        ("density", Member::Block(&BUNDLE_SPLIT)),
        ("language", Member::Block(&BUNDLE_SPLIT)),
        ("storeArchive", Member::Inert),
    ],
);

static BUNDLE_SPLIT: Shape = Shape::of("a bundle's split", &[("enableSplit", Member::Setting)]);

static SPLITS: Shape = Shape::of(
    "`splits`",
    &[("abi", Member::Block(&SPLIT)), ("density", Member::Block(&SPLIT)), ("language", Member::Block(&SPLIT))],
);

static SPLIT: Shape = Shape::of(
    "a split",
    &[
        ("enable enabled", Member::Setting),
        ("universalApk", Member::Setting),
        ("include", Member::List),
        ("exclude", Member::List),
        (
            "reset",
            Member::Method(|gradle, node, _| {
                gradle.set(node, "isReset", true.into());
                gradle.write_property(node, "include", Value::Null).map(|()| Value::Null)
            }),
        ),
    ],
);

pub(super) static PACKAGING: Shape = Shape::of(
    "`packaging`",
    &[("resources", Member::Block(&FILE_RULES)), ("jniLibs", Member::Block(&FILE_RULES)), ("dex", Member::Inert)],
)
.extending(&FILE_RULES);

static FILE_RULES: Shape = Shape::of(
    "the rules of packaging",
    &[
        ("excludes exclude", Member::List),
        ("pickFirsts pickFirst", Member::List),
        ("merges merge", Member::List),
        ("useLegacyPackaging", Member::Setting),
        // No library is stripped here.
        ("keepDebugSymbols doNotStrip testOnly", Member::Inert),
    ],
);

/// The block of `compileSdk { version = release(36) }`.
static SDK_SPEC: Shape = Shape::of(
    "an SDK's version",
    &[("version", Member::Setting), ("release preview", Member::Method(|_, _, call| Ok(call.get(0))))],
);

impl<'a> Evaluator<'a> {
    fn set_sdk(&mut self, node: NodeId, key: &'static str, call: &Call<'a>) -> Flow<'a> {
        let level = match call.closure() {
            Some(block) => {
                let spec = self.new_node(&SDK_SPEC, "", node);
                self.configure(spec, block).map(|()| self.value(spec, "version"))?
            }
            None => call.get(0),
        };
        self.set(node, key, level);
        Ok(Value::Null)
    }

    fn set_shared_sdk(&mut self, node: NodeId, call: &Call<'a>) -> Flow<'a> {
        let key = ["compileSdk", "minSdk"].into_iter().find(|key| *key == call.name).unwrap_or("targetSdk");
        self.set_sdk(node, key, call)
    }

    fn three_arguments(&self, call: &Call<'a>) -> [Value<'a>; 3] {
        [(0, "type"), (1, "name"), (2, "value")].map(|(index, label)| self.argument(call, index, label))
    }

    pub(super) fn resource_key(&mut self, kind: Value<'a>, name: Value<'a>) -> Flow<'a> {
        let key = format!("{}/{}", self.text(kind)?, self.text(name)?);
        self.string(key)
    }

    fn add_entry(&mut self, node: NodeId, map: &'static str, key: Value<'a>, value: Value<'a>) -> Flow<'a> {
        let map = self.read_property(node, map)?;
        self.change_by("+", map, self.pair(key, value)).map(|()| Value::Null)
    }
}
