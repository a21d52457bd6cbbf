//! What each plugin does to an app. One that is not here is an error.

use crate::gradle::names::is_among;
use crate::plan::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Plugin {
    AndroidApplication,
    AndroidLibrary,
    Java,
    KotlinAndroid,
    KotlinJvm,
    Compose,
    Serialization,
    Parcelize,
    AllOpen,
    Kapt,
    Ksp,
    Hilt,
    Room,
    SafeArgs(Language),
    GoogleServices,
    Crashlytics,
    Secrets,
    OssLicenses,
    /// The part of AboutLibraries that adds its list to an Android module. Until version 13 there was no other.
    AboutLibrariesAndroid,
    AboutLibraries,
    /// It checks, formats, tests, documents or publishes.
    Inert,
    /// It makes something that apkiln does not build, which the text names.
    Refused(&'static str),
    Unknown,
}

/// Plugins that are released together, and so have one version.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Family {
    Android,
    Kotlin,
    Ksp,
    AboutLibraries,
}

pub(super) const MULTIPLATFORM: &str = "Kotlin Multiplatform modules";

/// Each plugin's ids, and the names of its classes.
const PLUGINS: &[(&str, Plugin)] = &[
    ("com.android.application android AppPlugin", Plugin::AndroidApplication),
    ("com.android.library android-library LibraryPlugin", Plugin::AndroidLibrary),
    ("java java-library application JavaPlugin JavaLibraryPlugin", Plugin::Java),
    ("org.jetbrains.kotlin.android kotlin-android KotlinAndroidPluginWrapper", Plugin::KotlinAndroid),
    ("org.jetbrains.kotlin.jvm kotlin KotlinPluginWrapper", Plugin::KotlinJvm),
    ("org.jetbrains.kotlin.plugin.compose", Plugin::Compose),
    ("org.jetbrains.kotlin.plugin.serialization kotlinx-serialization", Plugin::Serialization),
    ("org.jetbrains.kotlin.plugin.parcelize kotlin-parcelize", Plugin::Parcelize),
    ("org.jetbrains.kotlin.plugin.allopen kotlin-allopen", Plugin::AllOpen),
    ("org.jetbrains.kotlin.kapt kotlin-kapt com.android.legacy-kapt", Plugin::Kapt),
    ("com.google.devtools.ksp", Plugin::Ksp),
    ("com.google.dagger.hilt.android dagger.hilt.android.plugin", Plugin::Hilt),
    ("androidx.room", Plugin::Room),
    ("androidx.navigation.safeargs", Plugin::SafeArgs(Language::Java)),
    ("androidx.navigation.safeargs.kotlin", Plugin::SafeArgs(Language::Kotlin)),
    ("com.google.gms.google-services", Plugin::GoogleServices),
    ("com.google.android.libraries.mapsplatform.secrets-gradle-plugin", Plugin::Secrets),
    ("com.google.firebase.crashlytics", Plugin::Crashlytics),
    ("com.google.android.gms.oss-licenses-plugin", Plugin::OssLicenses),
    ("com.mikepenz.aboutlibraries.plugin.android", Plugin::AboutLibrariesAndroid),
    ("com.mikepenz.aboutlibraries.plugin", Plugin::AboutLibraries),
    ("com.android.dynamic-feature", Plugin::Refused("dynamic features")),
    ("com.android.asset-pack", Plugin::Refused("asset packs")),
    ("com.android.test", Plugin::Refused("test modules")),
    (
        "org.jetbrains.kotlin.multiplatform kotlin-multiplatform com.android.kotlin.multiplatform.library",
        Plugin::Refused(MULTIPLATFORM),
    ),
    (
        "kotlin-android-extensions org.jetbrains.kotlin.android.extensions",
        Plugin::Refused("Kotlin's Android extensions"),
    ),
    ("com.google.protobuf com.squareup.wire", Plugin::Refused("classes from protocol buffers")),
    (INERT_PLUGINS, Plugin::Inert),
];

const INERT_PLUGINS: &str = "base idea eclipse checkstyle pmd findbugs jacoco maven maven-publish ivy-publish \
    signing project-report build-dashboard java-test-fixtures jvm-test-suite com.android.lint \
    com.android.compose.screenshot com.android.settings io.github.ben-manes.versions \
    se.patrikerdes.use-latest-versions com.spotify.ruler com.squareup.sort-dependencies \
    com.github.jk1.dependency-license-report org.jetbrains.dokka-javadoc \
    com.google.android.gms.strict-version-matcher-plugin org.ajoberstar.grgit \
    se.bjurr.violations.violations-gradle-plugin com.gradleup.static-analysis com.github.sherter.google-java-format \
    org.gradle.toolchains.foojay-resolver-convention org.gradle.toolchains.foojay-resolver org.gradle.test-retry \
    org.gradle.android.cache-fix com.gradle.develocity com.gradle.enterprise com.gradle.build-scan \
    com.gradle.common-custom-user-data-gradle-plugin com.diffplug.spotless com.diffplug.gradle.spotless \
    org.jlleitschuh.gradle.ktlint org.jlleitschuh.gradle.ktlint-idea org.jmailen.kotlinter com.ncorti.ktfmt.gradle \
    io.gitlab.arturbosch.detekt dev.detekt com.github.spotbugs net.ltgt.errorprone org.sonarqube org.jetbrains.dokka \
    org.jetbrains.dokka-android org.jetbrains.kotlinx.kover org.jetbrains.kotlinx.binary-compatibility-validator \
    com.github.ben-manes.versions nl.littlerobots.version-catalog-update com.autonomousapps.dependency-analysis \
    org.owasp.dependencycheck com.dropbox.dependency-guard app.cash.licensee com.osacky.doctor \
    com.github.triplet.play com.google.firebase.appdistribution com.vanniktech.maven.publish \
    com.vanniktech.maven.publish.base com.github.dcendents.android-maven com.jfrog.bintray com.jfrog.artifactory \
    io.github.gradle-nexus.publish-plugin de.mannodermaus.android-junit5 de.mannodermaus.android-junit \
    com.adarshr.test-logger app.cash.paparazzi io.github.takahirom.roborazzi com.getkeepsafe.dexcount \
    com.github.kt3k.coveralls jacoco-android com.dicedmelon.gradle.jacoco-android com.mxalbert.gradle.jacoco-android \
    androidx.baselineprofile org.cyclonedx.bom org.ec4j.editorconfig org.jetbrains.gradle.plugin.idea-ext \
    com.github.spotbugs-base com.star-zero.gradle.githook spoon com.osacky.fladle com.jaredsburrows.spoon \
    com.savvasdalkitsis.module-dependency-graph com.jraska.module.graph.assertion";

/// The blocks that the inert plugins add to a project.
pub(super) const INERT_EXTENSIONS: &str = "base idea eclipse checkstyle pmd findbugs jacoco publishing signing \
    reporting application testing lint develocity gradleEnterprise buildScan spotless ktlint kotlinter ktfmt detekt \
    spotbugs sonar sonarqube dokka kover koverReport apiValidation versionCatalogUpdate dependencyAnalysis \
    dependencyCheck dependencyGuard licensee doctor play mavenPublishing bintray artifactory nexusPublishing \
    junitPlatform testlogger roborazzi dexcount coveralls jacocoAndroidUnitTestReport baselineProfile editorconfig \
    githook spoon fladle moduleGraphAssert";

/// The configurations that they add.
pub(super) const INERT_CONFIGURATIONS: &str = "checkstyle pmd detekt detektPlugins ktlint ktlintRuleset spotbugs \
    spotbugsPlugins errorprone errorproneJavac lintChecks lintPublish kover baselineProfile dokkaPlugin jacocoAgent \
    archives default";

impl Plugin {
    pub(super) fn named(id: &str) -> Self {
        let id = id.strip_prefix("org.gradle.").filter(|core| !core.contains('.')).unwrap_or(id);
        PLUGINS.iter().find(|(ids, _)| is_among(id, ids)).map_or(Self::Unknown, |(_, plugin)| *plugin)
    }
}

impl Family {
    /// Whether a plugin's id, or the `group:name` of what holds a plugin, is of this family.
    pub(super) fn includes(self, name: &str) -> bool {
        match self {
            Self::Android => {
                name == "com.android.tools.build:gradle"
                    || name.starts_with("com.android.")
                        && !name.starts_with("com.android.tools")
                        && !name.contains("screenshot")
            }
            Self::Kotlin => name.starts_with("org.jetbrains.kotlin.") || name.starts_with("org.jetbrains.kotlin:"),
            Self::AboutLibraries => name.starts_with("com.mikepenz.aboutlibraries.plugin"),
            Self::Ksp => name.starts_with("com.google.devtools.ksp"),
        }
    }
}
