//! What the settings of Android's plugin come to.

use serde_json::{Value, json};

use super::{app_in, folders, groovy, kotlin, libraries, plan, stops};
use crate::support::project::XMLNS;
use crate::support::repository::{Repository, ids};

#[test]
fn each_version_of_the_plugin_has_its_own_defaults() {
    let defaults = |version| {
        let sandbox = app_in("build.gradle", version, "android.defaultConfig.minSdk = 24");
        let module = plan(sandbox.write("app/src/main/java/A.kt", ""), "")["application"].take();
        let code = &module["code"];
        let r_class = &code["r-class"];
        let has = |key| !code[key].is_null();
        json!([
            has("build-config"),
            r_class["transitive"],
            r_class["final-ids"],
            code["java-release"],
            module["target-sdk"],
            has("kotlin")
        ])
    };
    assert_eq!(defaults("7.4.2"), json!([true, true, true, 8, "24", false]));
    assert_eq!(defaults("8.13.2"), json!([false, false, false, 8, "24", false]));
    assert_eq!(defaults("9.1.1"), json!([false, false, false, 11, "36", true]));
}

#[test]
fn suffixes_are_added_to_what_an_older_projects_manifest_says() {
    let sandbox = groovy(
        "android { namespace = null; buildTypes.debug { applicationIdSuffix '.d'; versionNameSuffix '-d' } }
         android.applicationVariants.all { it.resValue 'integer', 'code', \"$it.versionCode\" }",
    );
    let attributes = r#"package="org.example.old" android:versionCode="7" android:versionName="1.0""#;
    let plan =
        plan(sandbox.write("app/src/main/AndroidManifest.xml", format!("<manifest {XMLNS} {attributes} />")), "");
    assert_eq!([&plan["app"]["id"], &plan["app"]["version-name"]], ["org.example.old.d", "1.0-d"]);
    assert_eq!(plan["application"]["res-values"][0]["value"], "7");
}

#[test]
fn properties_change_the_defaults() {
    let sandbox = groovy("");
    sandbox.write("gradle.properties", "android.defaults.buildfeatures.buildconfig=true\nandroid.nonFinalResIds=false");
    let code = plan(&sandbox, "")["application"]["code"].take();
    assert_eq!([&code["build-config"], &code["r-class"]["final-ids"]], [&json!([]), &json!(true)]);
    sandbox.apkiln("plan -P android.injected.version.code=7").fails_with("not-built");
}

#[test]
fn libraries_are_matched_to_the_apps_variant() {
    let sandbox = groovy(
        "android.buildTypes { staging { matchingFallbacks = ['absent', 'release'] }; lonely {} }
         dependencies { implementation project(':ui') }",
    );
    sandbox.write("settings.gradle", "include ':app', ':ui', ':core:model', ':unused'");
    sandbox.write("ui/build.gradle", "apply plugin: 'com.android.library'\ndependencies { api projects.core.model }");
    sandbox.write("core/model/build.gradle.kts", "plugins { `java-library` }");
    sandbox.write("unused/build.gradle", "apply plugin: 'example.unknown'");
    let modules = plan(&sandbox, "--variant staging")["modules"].take();
    assert_eq!([&modules[0]["variant"]["name"], &modules[1]["kind"]], ["release", "jvm"]);
    sandbox.apkiln("plan --variant lonely").fails_with("unknown-variant").says("matchingFallbacks");
}

#[test]
fn a_source_set_is_found_before_a_task_or_a_block_of_its_name() {
    let sandbox = groovy(
        "android.sourceSets { play.assets.srcDirs = ['store']; test.java.srcDirs += 'more'; main.assets.srcDirs = [] }
         android { flavorDimensions 'store'; productFlavors { play {} } }",
    );
    let assets = folders(&plan(&sandbox, "")["application"], "assets");
    assert_eq!(assets, ["app/store", "app/src/debug/assets", "app/src/playDebug/assets"]);
}

#[test]
fn files_and_rules_are_among_the_dependencies() {
    let sandbox = groovy(
        "dependencies {
             implementation fileTree(dir: 'libs', include: ['*.jar'])
             compileOnly files('libs/b.aar')
             testImplementation unknowable()
         }
         configurations.configureEach {
             exclude group: 'org.example.old'
             resolutionStrategy {
                 force 'org.example:forced:2'
                 eachDependency { if (it.requested.group == 'org.example.held') it.useVersion '3' }
             }
         }",
    );
    let plan = plan(sandbox.write("app/libs/a.jar", "").write("app/libs/b.aar", ""), "");
    assert_eq!(libraries(&plan["application"], &["implementation"]), ["app/libs/a.jar"]);
    assert_eq!(libraries(&plan["application"], &["compile-only"]), ["app/libs/b.aar"]);
    let rules = &plan["resolution"];
    assert_eq!(rules["excludes"], json!([{"group": "org.example.old", "name": null}]));
    assert_eq!([&rules["forced"][0]["name"], &rules["substitutions"][0]["version"]], ["forced", "3"]);
}

#[test]
fn a_rule_can_test_the_names_of_libraries() {
    let sandbox = groovy(
        "repositories.maven { url '../maven' }
         dependencies { api 'org.example:ui:1', 'org.example:multidex:1', 'org.example:old:1' }
         configurations.all {
             resolutionStrategy.eachDependency { details ->
                 def requested = details.requested
                 if (requested.group == 'org.example') {
                     if (!requested.name.startsWith('multi') && requested.name != 'old') details.useVersion '2'
                 }
             }
         }",
    );
    let expected = ["org.example:ui:2", "org.example:multidex:1", "org.example:old:1"];
    expected.into_iter().for_each(|id| _ = Repository(&sandbox, "maven").library(id, ""));
    assert_eq!(
        ids(&serde_json::from_str(&sandbox.apkiln("tree --json").succeeds().stdout).unwrap(), "runtime"),
        expected
    );
}

#[test]
fn a_part_of_a_folder_of_sources_can_be_left_out() {
    let sandbox = groovy("android.sourceSets.main { java { exclude '**/old/**' }; resources.include '*.txt' }");
    for file in ["java/a/New.java", "java/a/old/Old.java", "resources/a.txt", "resources/b.md"] {
        sandbox.write(&format!("app/src/main/{file}"), "");
    }
    let excluded = json!(["app/src/main/java/a/old/Old.java", "app/src/main/resources/b.md"]);
    assert_eq!(plan(&sandbox, "")["application"]["excluded-files"], excluded);
}

#[test]
fn an_optional_library_of_the_platform_comes_from_the_sdk() {
    let sandbox = groovy("android.useLibrary 'org.apache.http.legacy'");
    let jar = "sdk/platforms/android-36/optional/org.apache.http.legacy.jar";
    let module = plan(sandbox.write("local.properties", "sdk.dir=sdk").write(jar, ""), "")["application"].take();
    assert_eq!(libraries(&module, &["compile-only"]), [jar]);
}

#[test]
fn the_plugins_version_may_be_among_the_dependencies_of_build_src() {
    let sandbox = groovy("");
    sandbox.write("app/build.gradle", "plugins { id 'com.android.application' }");
    assert_eq!(stops(&sandbox), ["unknown-value app/build.gradle:1"]);
    let script = "plugins { `kotlin-dsl` }\ndependencies { implementation(\"com.android.tools.build:gradle:9.1.1\") }";
    assert_eq!(plan(sandbox.write("buildSrc/build.gradle.kts", script), "")["application"]["code"]["java-release"], 11);
}

#[test]
fn a_release_key_is_needed_only_by_a_release_and_is_never_shown() {
    let sandbox = kotlin(
        r#"val key = Properties().apply { load(FileInputStream(rootProject.file("key.properties"))) }
           android {
               signingConfigs.create("upload") { storeFile = file(key["file"]); storePassword = key["password"] }
               buildTypes { release { signingConfig = signingConfigs.getByName("upload") } }
           }"#,
    );
    assert_eq!(plan(&sandbox, "")["signing"], "debug-key");
    sandbox.apkiln("plan --release").fails_with("unknown-value").says("key.properties");
    sandbox.write("key.properties", "file=upload.jks\npassword=hunter2");
    let plan = plan(&sandbox, "--release");
    assert_eq!(plan["signing"]["keystore"]["store"], "app/upload.jks");
    assert!(!plan.to_string().contains("hunter2"));
}

#[test]
fn what_is_packaged_is_read_in_old_and_new_spellings() {
    let old = groovy(
        "android {
             defaultConfig { resConfigs 'en', 'fr'; ndk { abiFilters 'x86' } }
             packagingOptions { exclude 'META-INF/LICENSE'; pickFirst '**/a.txt' }
             aaptOptions { noCompress 'bin' }
             bundle { language { enableSplit false } }
         }",
    );
    let new = kotlin(
        r#"android {
               androidResources { localeFilters += listOf("en", "fr"); noCompress += "bin" }
               androidResources.generateLocaleConfig = true
               defaultConfig.ndk.abiFilters.add("x86")
               packaging.resources { excludes += "META-INF/LICENSE"; pickFirsts.add("**/a.txt") }
               bundle.language.enableSplit = false
           }"#,
    );
    for (sandbox, has_locale_config) in [(old, false), (new, true)] {
        let plan = plan(&sandbox, "");
        let packaging = &plan["packaging"];
        let rules = json!({"excludes": ["META-INF/LICENSE"], "pick-firsts": ["**/a.txt"], "merges": []});
        assert_eq!(packaging["java-resources"], rules);
        let lists = ["abis", "no-compress", "unsplit"].map(|key| packaging[key][0].clone());
        assert_eq!(lists, ["x86", "bin", "language"]);
        assert_eq!(plan["resources"]["locales"], json!(["en", "fr"]));
        assert_eq!(plan["resources"]["locale-config"], has_locale_config);
    }
}

#[test]
fn kotlin_and_its_processors_are_read() {
    let sandbox = kotlin(
        r#"plugins {
               kotlin("android") version "2.3.21"; kotlin("plugin.compose"); kotlin("kapt"); kotlin("plugin.allopen")
               id("com.google.devtools.ksp") version "2.3.4"; id("com.google.dagger.hilt.android"); id("androidx.room")
           }
           class Provided(@get:Input val mode: String) : CommandLineArgumentProvider {
               override fun asArguments() = listOf("provided=$mode")
           }
           kotlin { jvmToolchain(17); compilerOptions { optIn.add("org.example.Trial") } }
           tasks.withType<KotlinCompile>().configureEach { kotlinOptions.freeCompilerArgs += "-Xcontext-parameters" }
           allOpen { annotation("org.example.Open") }
           ksp { arg("own", "1"); arg(Provided("2")) }
           kapt { arguments { arg("old", "3") } }
           room { schemaDirectory("$projectDir/schemas") }
           dependencies { ksp("org.example:new:1"); kapt("org.example:old:1") }"#,
    );
    let module = plan(&sandbox, "")["application"].take();
    let code = &module["code"];
    let kotlin = &code["kotlin"];
    assert_eq!(json!([kotlin["version"], kotlin["jvm-target"], code["hilt"]]), json!(["2.3.21", 17, true]));
    assert_eq!(kotlin["plugins"], json!(["compose", "all-open"]));
    let opened = "plugin:org.jetbrains.kotlin.allopen:annotation=org.example.Open";
    assert_eq!(kotlin["arguments"], json!(["-Xcontext-parameters", "-opt-in=org.example.Trial", "-P", opened]));
    let arguments = &kotlin["ksp"]["arguments"];
    assert_eq!([&arguments["own"], &arguments["provided"], &code["processor-arguments"]["old"]], ["1", "2", "3"]);
    assert!(arguments["room.schemaLocation"].as_str().unwrap().ends_with("app/schemas"));
    assert_eq!(libraries(&module, &["kapt"]), ["org.example:old:1"]);
}

#[test]
fn the_settings_can_give_every_module_its_levels() {
    let sandbox = groovy("");
    sandbox.write("settings.gradle", "plugins { id 'com.android.settings' }\nandroid { minSdk = 23 }\ninclude ':app'");
    assert_eq!(plan(&sandbox, "")["application"]["min-sdk"], Value::from("23"));
    sandbox.write("settings.gradle", "android { minSdk = 23; maxSdk = 30 }\ninclude ':app'");
    assert_eq!(stops(&sandbox), ["unknown-setting settings.gradle:1"]);
}
