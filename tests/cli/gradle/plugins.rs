//! The plugins that make resources or fields.

use serde_json::{Value, json};

use super::{groovy, plan, stops};
use crate::support::Sandbox;
use crate::support::project::zipped;
use crate::support::repository::{Repository, coordinates, file_of};

const GENERATED: &str = "build/apkiln/debug/copied/_app/generated/res/raw";

/// An app that depends on one library, which is in a repository of the project's.
fn with_library(script: &str, id: &str, pom: &str) -> Sandbox {
    let sandbox = groovy(&format!("{script}\nrepositories.maven {{ url '../maven' }}\ndependencies {{ api '{id}' }}"));
    Repository(&sandbox, "maven").pom(id, pom).file(&file_of(id, ".jar"), zipped([("a.txt", "")]));
    sandbox
}

#[test]
fn about_libraries_lists_what_poms_and_their_parents_say() {
    let plugin =
        "plugins { id 'com.mikepenz.aboutlibraries.plugin' version '11.2.3' }\naboutLibraries.prettyPrint = true";
    let pom = format!("<parent>{}</parent><name>${{project.artifactId}}!</name>", coordinates("org.example:parent:1"));
    let sandbox = with_library(plugin, "org.example:library:2", &pom);
    let licence = "<licenses><license><name>MIT</name><url>https://example.org/mit</url></license></licenses>";
    Repository(&sandbox, "maven").pom("org.example:parent:1", licence);
    sandbox.apkiln("check").succeeds().says("warning[not-built]");

    let list: Value = serde_json::from_slice(&sandbox.read(&format!("{GENERATED}/aboutlibraries.json"))).unwrap();
    let parts = ["uniqueId", "artifactVersion", "name", "licenses"].map(|key| list["libraries"][0][key].clone());
    assert_eq!(json!(parts), json!(["org.example:library", "2", "library!", ["MIT"]]));
    assert_eq!(list["licenses"]["MIT"]["url"], "https://example.org/mit");
}

#[test]
fn about_libraries_makes_no_list_where_gradle_makes_none() {
    for (version, more) in [("13.1.0", ""), ("11.2.3", "aboutLibraries { registerAndroidTasks = false }")] {
        let sandbox =
            groovy(&format!("plugins {{ id 'com.mikepenz.aboutlibraries.plugin' version '{version}' }}\n{more}"));
        assert_eq!(plan(&sandbox, "")["library-lists"], json!([]));
    }
}

#[test]
fn googles_list_of_licences_is_built_only_for_debugging() {
    let sandbox = groovy("apply plugin: 'com.google.android.gms.oss-licenses-plugin'");
    sandbox.apkiln("check").succeeds();
    assert_eq!(sandbox.read_text(&format!("{GENERATED}/third_party_license_metadata")), "0:125 Debug License Info\n");
    sandbox.apkiln("plan --release").fails_with("not-built");
}

#[test]
fn firebase_gets_its_strings_unless_their_task_is_off() {
    let plugins = "apply plugin: 'com.google.gms.google-services'\napply plugin: 'com.google.firebase.crashlytics'";
    assert_eq!(stops(&groovy(plugins)), ["missing-input app/build.gradle:2"]);
    let sandbox =
        groovy(&format!("{plugins}\ntasks.configureEach {{ if (name.endsWith('GoogleServices')) enabled = false }}"));
    let id =
        json!({"kind": "string", "name": "com.google.firebase.crashlytics.mapping_file_id", "value": "0".repeat(32)});
    assert_eq!(plan(&sandbox, "")["application"]["res-values"], json!([id]));
    sandbox.apkiln("check").succeeds();
}

#[test]
fn secrets_become_fields_and_placeholders() {
    let sandbox = groovy(
        "apply plugin: 'com.google.android.libraries.mapsplatform.secrets-gradle-plugin'
         android.buildFeatures.buildConfig = true
         secrets { defaultPropertiesFileName = 'defaults.properties' }",
    );
    assert_eq!(stops(&sandbox), ["missing-input app/build.gradle:2"]);
    sandbox.write("defaults.properties", "maps.key=none").write("local.properties", "maps.key=\"abc\"\nsdk.dir=sdk");
    let module = plan(&sandbox, "")["application"].take();
    assert_eq!(module["placeholders"], json!({"mapskey": "abc"}));
    assert_eq!(module["code"]["build-config"], json!([{"kind": "String", "name": "mapskey", "value": "\"abc\""}]));
}

#[test]
fn jetifier_is_an_error_only_if_it_has_a_library_to_replace() {
    let check = |id| with_library("", id, "").apkiln("check -P android.enableJetifier=true");
    check("org.example:library:1").succeeds();
    check("com.android.support:support-annotations:28.0.0").fails_with("not-built").says("Jetifier");
}
