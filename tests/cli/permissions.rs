//! `apkiln permissions`, the deny list and the lock file.

use serde_json::{Value, json};

use crate::checks::{Project, WITH_LIBRARY, components, project, request};
use crate::support::Sandbox;

/// The JSON for one platform permission, or null.
fn entry(app: &Sandbox, arguments: &str, name: &str) -> Value {
    let all: Vec<Value> =
        serde_json::from_str(&app.apkiln(&format!("permissions --json {arguments}")).succeeds().stdout).unwrap();
    all.into_iter().find(|entry| entry["name"] == format!("android.permission.{name}")).unwrap_or_default()
}

fn with_ads(own: &str, library: &str) -> Sandbox {
    project(own).library("ads", library, &[]).with("apkiln.toml", WITH_LIBRARY)
}

#[test]
fn the_table_says_level_grant_group_features_and_origin() {
    let app = with_ads(&(request("INTERNET", "") + &request("SYSTEM_ALERT_WINDOW", "")), &request("CAMERA", ""));
    let expected = "\
PERMISSION           LEVEL      GRANTED      GROUP   IMPLIES  FROM
CAMERA               dangerous  at run time  camera  camera   ads.aar
SYSTEM_ALERT_WINDOW  special    in Settings                   app
INTERNET             normal     at install                    app
";
    assert_eq!(app.apkiln("permissions").succeeds().stdout, expected);
}

#[test]
fn an_apk_gives_what_its_project_gives() {
    let optional = "<uses-feature android:name='android.hardware.camera' android:required='false' />";
    let app = project(&(request("CAMERA", "android:maxSdkVersion='30'") + optional)).sdk(21, 22);
    app.apkiln("build --unsigned -o app.apk").succeeds();
    for camera in [entry(&app, "", "CAMERA"), entry(&app, "app.apk", "CAMERA")] {
        assert_eq!((&camera["granted"], &camera["max_sdk"]), (&json!("install"), &json!(30)));
        assert_eq!(camera["features"], json!([{ "name": "android.hardware.camera", "required": false }]));
    }
}

#[test]
fn android_adds_permissions_for_old_targets() {
    assert_eq!(entry(&project("").sdk(3, 3), "", "WRITE_EXTERNAL_STORAGE")["origin"], "android");
    assert_eq!(entry(&project("").sdk(4, 4), "", "WRITE_EXTERNAL_STORAGE"), Value::Null);
    let located = |target| project(&request("ACCESS_COARSE_LOCATION", "")).sdk(21, target);
    assert_eq!(entry(&located(28), "", "ACCESS_BACKGROUND_LOCATION")["origin"], "android");
    assert_eq!(entry(&located(29), "", "ACCESS_BACKGROUND_LOCATION"), Value::Null);
}

#[test]
fn a_permission_implied_by_an_old_library_is_laid_at_its_door() {
    let implied = entry(&with_ads("", "<uses-sdk android:minSdkVersion='3' />"), "", "READ_PHONE_STATE");
    assert_eq!((&implied["library"], &implied["reason"]), (&json!("ads.aar"), &json!("the library targets API 3")));
}

#[test]
fn a_denied_permission_fails_the_build_and_the_line_offered_removes_it() {
    let settings = format!("{WITH_LIBRARY}[permissions]\ndeny = ['CAMERA']\n");
    let build =
        |own: &str| with_ads(own, &request("CAMERA", "")).with("apkiln.toml", &settings).apkiln("build --unsigned");
    let advice = build("").fails_with("denied-permission").says("the library ads.aar brings `CAMERA`").stderr;
    build(advice.lines().map(str::trim).find(|line| line.starts_with("<uses-permission")).unwrap()).succeeds();
}

#[test]
fn a_misspelt_denial_is_reported() {
    let app = project("").with("apkiln.toml", "[permissions]\ndeny = ['CAMREA']\n");
    app.apkiln("check").says("did you mean `android.permission.CAMERA`?");
}

#[test]
fn a_release_build_fails_once_an_update_goes_beyond_the_lock() {
    let app = with_ads(&request("INTERNET", ""), &request("VIBRATE", "android:maxSdkVersion='28'"));
    app.apkiln("permissions --write-lock").succeeds();
    let entries = "\"android.permission.INTERNET\" = { from = \"app\" }\n\"android.permission.VIBRATE\" = { from = \"ads.aar\", max-sdk = 28 }\n";
    assert!(app.read_text("permissions.lock").ends_with(&format!("version = 1\n\n[permissions]\n{entries}")));
    app.apkiln("build --release --unsigned").succeeds();

    let app = app.library("ads", &(request("VIBRATE", "") + &request("CAMERA", "")), &[]);
    app.apkiln("build --unsigned").succeeds();
    (app.apkiln("build --release --unsigned").fails_with("unlocked-permission"))
        .says("the library ads.aar brings `CAMERA`")
        .says("accepts only up to API 28");
    app.library("ads", "", &[]).apkiln("check --release").succeeds().says("warning[stale-lock]");
}

#[test]
fn a_lock_that_cannot_be_read_fails_the_build() {
    for (text, reason) in
        [("version = 2\nnew = 1", "has version 2"), ("", "version"), ("<<<<<<< HEAD", "permissions.lock:1")]
    {
        project("").with("permissions.lock", text).apkiln("check --release").fails_with("bad-lock").says(reason);
    }
}

#[test]
fn a_uri_is_guarded_by_its_provider_and_by_the_paths_that_match() {
    let app = components(
        "<provider android:name='.P' android:authorities='a;notes' android:exported='true'
            android:writePermission='android.permission.DUMP' android:grantUriPermissions='true'>
            <path-permission android:pathPrefix='/private' android:permission='android.permission.READ_SMS' />
            <grant-uri-permission android:pathPattern='/private/.*/file' />
        </provider>",
    );
    let ask = |uri: &str| app.apkiln(&format!("permissions --uri content://{uri}"));
    let public = ask("notes/public").succeeds().stdout;
    assert!(
        public.ends_with(
            "read      any app, with no permission\nwrite     needs android.permission.DUMP (signature)\ngrant     no\n"
        ),
        "{public}"
    );
    let private: Value = serde_json::from_str(&ask("notes/private/7/file --json").succeeds().stdout).unwrap();
    assert_eq!(
        private["read"]["any_of"],
        json!([{ "permission": "android.permission.READ_SMS", "level": "dangerous" }])
    );
    assert_eq!((private["write"]["any_of"].as_array().unwrap().len(), &private["grantable"]), (2, &json!(true)));
    ask("notse/x").fails_with("bad-uri").says("did you mean `notes`?");
}

#[test]
fn a_long_name_leaves_the_columns_where_they_are() {
    let long = format!("org.example.{}", "LONG_".repeat(10));
    let app = project(&format!("<uses-permission android:name='{long}' />{}", request("INTERNET", "")));
    let table = app.apkiln("permissions").succeeds().stdout;
    let columns: Vec<_> =
        table.lines().filter_map(|line| ["LEVEL", "normal", "unknown"].iter().find_map(|it| line.find(it))).collect();
    assert_eq!(columns, [12; 3], "{table}");
    assert!(table.lines().any(|line| line == long), "{table}");
}
