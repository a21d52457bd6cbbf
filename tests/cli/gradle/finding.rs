//! Which project, module and variant a command means.

use serde_json::json;

use super::{groovy, plan, stops};
use crate::support::Sandbox;

const FLAVORS: &str =
    "android { flavorDimensions 'tier'; productFlavors { paid {}; free { applicationIdSuffix '.free' } } }";

fn two_apps() -> Sandbox {
    let sandbox = groovy("");
    sandbox.write("settings.gradle", "include ':app', ':wear'");
    sandbox
        .write("wear/build.gradle", "apply plugin: 'com.android.application'\nandroid.namespace = 'org.example.wear'");
    sandbox
}

#[test]
fn the_app_is_the_one_that_is_named_or_opened_or_called_app() {
    let sandbox = two_apps();
    let app = |arguments| plan(&sandbox, arguments)["application"]["name"].take();
    assert_eq!(
        [app(""), app("wear"), app("--module wear"), app("wear --module :app")],
        [":app", ":wear", ":wear", ":app"]
    );
    sandbox.write("apkiln.toml", "[gradle]\nmodule = 'wear'");
    assert_eq!([app(""), app("app")], [":wear", ":app"]);
    sandbox.apkiln("plan --module tv").fails_with("unknown-module").says("`:app` or `:wear`");
}

#[test]
fn an_app_that_cannot_be_read_is_not_replaced_by_another() {
    let sandbox = two_apps();
    sandbox.write("app/build.gradle", "plugins { id 'example.application' }");
    assert_eq!(stops(&sandbox), ["unknown-setting app/build.gradle:1"]);
    sandbox.write("other/build.gradle", "");
    sandbox.apkiln("plan other").fails_with("unknown-module").says("do not include it");
}

#[test]
fn a_variant_is_chosen_by_its_name_or_by_its_build_type() {
    let sandbox = groovy(FLAVORS);
    let variant = |arguments| plan(&sandbox, arguments)["variant"]["name"].take();
    assert_eq!(
        [variant(""), variant("--release"), variant("--variant paidDebug")],
        ["freeDebug", "freeRelease", "paidDebug"]
    );
    sandbox.apkiln("plan --variant paidDebg").fails_with("unknown-variant").says("`paidDebug`");
}

#[test]
fn the_variants_are_listed_even_if_the_default_one_is_stopped() {
    let sandbox = groovy(&format!("{FLAVORS}\nandroid.productFlavors.free.versionCode = fetch()\nandroid.lint {{}}"));
    let listed = sandbox.apkiln("plan").fails_with("unknown-value").stdout;
    assert!(listed.starts_with(r#"variants = ["paidDebug", "paidRelease", "freeDebug", "freeRelease"]"#), "{listed}");
    assert!(listed.contains("android.lint") && !listed.contains("app.id"), "{listed}");
    assert_eq!(plan(&sandbox, "--variant paidDebug")["passed-over"], json!(["android.lint {}"]));
}

#[test]
fn every_command_takes_the_variant_and_the_properties() {
    let sandbox = groovy(&format!("{FLAVORS}\nandroid.defaultConfig.versionName = project.label"));
    let arguments = "app --variant freeRelease -P label=given";
    let manifest = sandbox.apkiln(&format!("manifest {arguments}")).succeeds().stdout;
    assert!(manifest.contains(r#"package="org.example.app.free""#) && manifest.contains(r#""given""#), "{manifest}");
    for command in ["check", "permissions", "report", "tree"] {
        sandbox.apkiln(&format!("{command} {arguments}")).succeeds();
    }
    for command in ["build", "run", "fetch", "manifest", "check", "permissions", "report", "tree"] {
        sandbox.apkiln(&format!("{command} --variant freeRelease")).fails_with("unknown-value").says("`label`");
    }
}

#[test]
fn the_table_goes_only_with_gradles_scripts_and_the_shared_tables() {
    let sandbox = groovy("");
    sandbox.write("apkiln.toml", "[gradle]\n[app]\nid = 'org.example.other'");
    assert_eq!(stops(&sandbox), ["bad-setting apkiln.toml:2"]);
    Sandbox::project().write("apkiln.toml", "[gradle]").apkiln("plan").fails_with("not-a-project");
}

#[test]
fn the_shared_tables_win_over_the_scripts() {
    let sandbox = groovy("android.buildTypes.release.signingConfig = Server.key");
    sandbox.write("apkiln.toml", "[gradle]\n[signing]\nstore = 'own.jks'\n[profile.release]\npng = 'smallest'");
    let plan = plan(&sandbox, "app --release");
    assert_eq!([&plan["signing"]["keystore"]["store"], &plan["resources"]["png"]], ["own.jks", "smallest"]);
}

#[test]
fn all_that_scripts_read_or_look_for_is_watched() {
    let sandbox = groovy(
        "apply from: 'more.gradle'
         if (file('key.properties').exists()) println 'found'
         dependencies { implementation fileTree('libs') }
         fileTree(rootDir).files",
    );
    let watched = plan(sandbox.write("app/more.gradle", ""), "")["settings-files"].take();
    let has = |file: &str| watched.as_array().unwrap().contains(&json!(file));
    let scripts = ["settings.gradle", "build.gradle.kts", "app/build.gradle", "app/more.gradle", "apkiln.toml"];
    let others =
        ["gradle.properties", "local.properties", "gradle/libs.versions.toml", "app/key.properties", "app/libs"];
    assert!(scripts.into_iter().chain(others).all(has), "{watched}");
    assert!(!has(""), "the root holds the build folder, whose every change would start a build");
}
