//! `apkiln plan`, and that every way to build reads the same one.

use apkiln::{Build, Profile, Project};
use serde_json::{Value, json};

use crate::support::Sandbox;
use crate::support::project::{corners, resources};

#[test]
fn each_setting_is_shown_with_the_place_that_gave_it() {
    let sandbox = Sandbox::project();
    sandbox.write("apkiln.toml", "[app]\nid = 'org.example.planned'\n\n[profile.release]\npng = 'smallest'");
    let text = sandbox.apkiln("plan --release").succeeds().stdout;
    let row = |key| text.lines().find(|line| line.starts_with(key)).unwrap().split_whitespace().collect::<Vec<_>>();
    assert_eq!(row("app.id "), ["app.id", "=", "\"org.example.planned\"", "#", "apkiln.toml:2"]);
    assert_eq!(row("resources.png "), ["resources.png", "=", "\"smallest\"", "#", "apkiln.toml:5"]);

    let plan: Value = serde_json::from_str(&sandbox.apkiln("plan --json").succeeds().stdout).unwrap();
    assert_eq!(plan["variants"], json!(["debug", "release"]));
    assert_eq!(plan["resources"]["png"], json!({"value": "off", "from": "default"}));
    assert_eq!([&plan["app"]["id"]["file"], &plan["app"]["id"]["line"]], [&json!("apkiln.toml"), &json!(2)]);
    assert!(!sandbox.path("build").exists());
}

#[test]
fn a_variant_that_the_project_lacks_gets_the_nearest() {
    Sandbox::project().apkiln("build --variant relase").fails_with("unknown-variant").says("`release`");
}

#[test]
fn the_library_and_the_command_give_the_same_bytes() {
    let sandbox = Sandbox::new();
    sandbox.write_all("app", corners());
    let settings = sandbox.read_text("app/apkiln.toml") + "\n[package]\nlocales = ['fr']\ndensities = ['xhdpi']";
    sandbox.write("app/apkiln.toml", settings);
    sandbox.write("app/res/values-is/more.xml", resources("<string name='qualified'>only in Icelandic</string>"));
    for (profile, flag, name) in [(Profile::Debug, "", "a.apk"), (Profile::Release, "--release", "a.aab")] {
        sandbox.apkiln(&format!("build app --unsigned {flag} -o command/{name}")).succeeds();
        let build = Build::new(Project::open(sandbox.path("app")).unwrap()).profile(profile).unsigned();
        build.build_dir(sandbox.path("other")).output(sandbox.path(name)).run().unwrap();
        assert!(sandbox.read(name) == sandbox.read(&format!("command/{name}")), "{name}");
        assert!(!sandbox.apkiln(&format!("dump resources {name}")).succeeds().stdout.contains("only in Icelandic"));
    }
}
