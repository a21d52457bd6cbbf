//! Every variant of two projects, against what `testdata/gradle/record.gradle` has recorded of Gradle.

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};

use super::{folders, libraries, plan};
use crate::support::Sandbox;

#[test]
fn groovy_scripts_give_what_they_give_gradle() {
    agrees_with_gradle("gradle/groovy");
}

#[test]
fn kotlin_scripts_give_what_they_give_gradle() {
    agrees_with_gradle("gradle/kotlin");
}

fn agrees_with_gradle(project: &str) {
    let sandbox = Sandbox::holding(project);
    let recorded: Map<String, Value> = serde_json::from_slice(&sandbox.read("by-gradle.json")).unwrap();
    let variants = plan(&sandbox, "")["variants"].take();
    assert_eq!(sorted(variants), sorted(Value::from_iter(recorded.keys().cloned())));
    for (variant, mut expected) in recorded {
        // The order in which Gradle lists them is not that of a classpath.
        expected["libraries"] = sorted(expected["libraries"].take());
        for (key, value) in as_recorded(&plan(&sandbox, &format!("--variant {variant}"))).as_object().unwrap() {
            assert_eq!(*value, expected[key], "`{key}` of {variant}");
        }
    }
}

fn sorted(texts: Value) -> Value {
    json!(BTreeSet::from_iter(texts.as_array().unwrap().iter().map(|text| text.as_str().unwrap())))
}

fn as_recorded(plan: &Value) -> Value {
    let module = &plan["application"];
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let level = |key| text(&module[key]).parse::<u32>().unwrap();
    let field = |it: &Value| (text(&it["name"]), format!("{} {}", text(&it["kind"]), text(&it["value"])));
    let resource = |it: &Value| (format!("{}/{}", text(&it["kind"]), text(&it["name"])), text(&it["value"]));
    json!({
        "id": plan["app"]["id"],
        "versionCode": plan["app"]["version-code"],
        "versionName": plan["app"]["version-name"],
        "minSdk": level("min-sdk"),
        "targetSdk": level("target-sdk"),
        "debuggable": plan["app"]["debuggable"],
        "minify": plan["dexing"]["minify"],
        "placeholders": module["placeholders"],
        "fields": Value::from_iter(module["code"]["build-config"].as_array().unwrap().iter().map(field)),
        "resValues": Value::from_iter(module["res-values"].as_array().unwrap().iter().map(resource)),
        "res": sorted(json!(folders(module, "res"))),
        "assets": sorted(json!(folders(module, "assets"))),
        "libraries": sorted(json!(libraries(module, &["api", "implementation", "runtime-only"]))),
    })
}
