//! Gradle projects, as far as they go with no JDK and no network.

mod by_gradle;
mod copies;
mod finding;
mod plugins;
mod scripts;
mod settings;
mod stops;

use serde_json::Value;

use crate::support::Sandbox;
use crate::support::project::{XMLNS, summary};

/// A project with one module, `app`. The script's second line is the first of `body`.
fn app_in(file: &str, plugin_version: &str, body: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let plugin = format!(r#"plugins {{ id("com.android.application") version "{plugin_version}" }}"#);
    let android = r#"android { namespace = "org.example.app"; compileSdk = 36 }"#;
    sandbox.write("settings.gradle", "include ':app'");
    sandbox.write(&format!("app/{file}"), format!("{plugin}; {android}\n{body}\n"));
    sandbox.write("app/src/main/AndroidManifest.xml", format!("<manifest {XMLNS}><application /></manifest>"));
    sandbox
}

fn groovy(body: &str) -> Sandbox {
    app_in("build.gradle", "8.13.2", body)
}

fn kotlin(body: &str) -> Sandbox {
    app_in("build.gradle.kts", "8.13.2", body)
}

/// The plan, with each setting as its value alone.
#[track_caller]
fn plan(sandbox: &Sandbox, arguments: &str) -> Value {
    values(serde_json::from_str(&sandbox.apkiln(&format!("plan --json {arguments}")).succeeds().stdout).unwrap())
}

fn values(node: Value) -> Value {
    match node {
        Value::Object(mut setting) if setting.contains_key("value") && setting.contains_key("from") => {
            values(setting.remove("value").unwrap())
        }
        Value::Object(fields) => fields.into_iter().map(|(name, field)| (name, values(field))).collect(),
        Value::Array(items) => items.into_iter().map(values).collect(),
        Value::String(text) if cfg!(windows) => text.replace('\\', "/").into(),
        other => other,
    }
}

/// The version name that the script gives.
#[track_caller]
fn version_name(sandbox: &Sandbox) -> Value {
    plan(sandbox, "")["app"]["version-name"].take()
}

/// The name and the first line of each error that keeps the debug variant from being planned.
#[track_caller]
fn stops(sandbox: &Sandbox) -> Vec<String> {
    let outcome = sandbox.apkiln("plan --variant debug --message-format json");
    assert_eq!((outcome.code, &*outcome.stdout), (Some(1), ""), "{}", outcome.stderr);
    let short = |line| {
        let whole = summary(&serde_json::from_str(line).unwrap());
        Vec::from_iter(whole.split(':').take(2)).join(":").replace("error[", "").replace(']', "")
    };
    outcome.stderr.lines().map(short).collect()
}

/// A module's Maven libraries as `group:name:version`, and its modules by their paths.
fn libraries(module: &Value, scopes: &[&str]) -> Vec<String> {
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let all = module["dependencies"].as_array().unwrap().iter();
    let name = |dependency: &Value| match &dependency["on"]["maven"] {
        Value::Null => text(dependency["on"].as_object().unwrap().values().next().unwrap()),
        maven => {
            let version = text(&maven["version"]["require"]) + &text(&maven["version"]["strictly"]);
            format!("{}:{}:{version}", text(&maven["group"]), text(&maven["name"]))
        }
    };
    all.filter(|dependency| scopes.contains(&&*text(&dependency["scope"]))).map(name).collect()
}

/// One kind of folder of a module, from the lowest priority up.
fn folders(module: &Value, kind: &str) -> Vec<String> {
    let all = module["source-sets"].as_array().unwrap().iter().flat_map(|set| set[kind].as_array().unwrap());
    all.map(|folder| folder.as_str().unwrap().to_owned()).collect()
}
