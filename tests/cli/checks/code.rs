//! The checks of code, on dex that was compiled from `testdata/code`.

use serde_json::{Value, json};

use super::{Project, project};
use crate::support::apk::rezip;
use crate::support::marks::IN_APK;
use crate::support::project::files_in;
use crate::support::{Outcome, Sandbox};

/// Holds `app.apk`, built with this edit to its manifest.
fn app_with(language: &str, old: &str, new: &str) -> Sandbox {
    let app = Sandbox::holding(&format!("code/{language}")).with("apkiln.toml", "");
    app.write("AndroidManifest.xml", app.read_text("AndroidManifest.xml").replace(old, new));
    build(&app).succeeds();
    app
}

fn build(app: &Sandbox) -> Outcome {
    let dex: String = files_in(&app.path("dex")).iter().map(|(name, _)| format!(" --dex dex/{name}")).collect();
    app.apkiln(&format!("build --unsigned -o app.apk{dex}"))
}

fn app(language: &str) -> Sandbox {
    app_with(language, "", "")
}

#[test]
fn an_apk_has_its_marked_findings_and_no_others() {
    for language in ["java", "kotlin"] {
        app(language).apkiln("check app.apk --message-format json").succeeds().is_as_marked(language, IN_APK);
    }
}

#[test]
fn a_finding_has_its_chain_of_calls_without_the_compilers_glue() {
    let chain = ["`Threads.onCreate` (Threads.kt:15)", "`Threads.refresh` (Threads.kt:32)", "`Threads$Server.load`"];
    let said = app("kotlin").apkiln("check app.apk").stderr;
    let lines: Vec<_> = said.lines().map(str::trim).collect();
    assert!(lines.windows(3).any(|lines| lines.iter().zip(chain).all(|(line, it)| line.starts_with(it))), "{said}");

    let check = app("java").apkiln("check app.apk --deny missing-permission");
    check.says("the library calls `Vendor.network`, which calls `ConnectivityManager.getActiveNetwork`");
}

#[test]
fn a_need_is_met_by_any_of_its_permissions_but_only_by_all_of_its_parts() {
    let coarse = "<uses-permission android:name='android.permission.ACCESS_COARSE_LOCATION' /><application>";
    let said = app_with("java", "<application>", coarse).apkiln("check app.apk --message-format json").stderr;
    assert!(!said.contains("getLastKnownLocation") && said.contains("getScanResults` needs `ACCESS_FINE_LOCATION`"));
}

#[test]
fn a_need_follows_the_target_and_the_maximum() {
    let mentions = |old, new, call| {
        app_with("java", old, new).apkiln("check app.apk --message-format json").succeeds().stderr.contains(call)
    };
    assert!(mentions(r#"Version="36""#, r#"Version="28""#, "getScanResults` needs `ACCESS_COARSE_LOCATION`"));
    assert!(mentions("", "", "`VIBRATE`, which the manifest asks for only up to API 28"));
    assert!(!mentions(r#"android:maxSdkVersion="28""#, "", "VIBRATE"));
}

#[test]
fn flags_silence_and_raise_a_check_of_code() {
    let app = app("java");
    app.apkiln("check app.apk --deny short-alarm").fails_with("short-alarm");
    assert!(!app.apkiln("check app.apk --allow short-alarm").succeeds().stderr.contains("[short-alarm]"));
    assert!(!app.apkiln("check app.apk --no-code").succeeds().stderr.contains("warning"));
}

#[test]
fn a_build_takes_the_level_of_a_missing_class_from_the_project() {
    let app = app("java").with("apkiln.toml", "[checks]\nmissing-class = 'allow'");
    assert!(!build(&app).succeeds().stderr.contains("warning"));
    build(&app.with("apkiln.toml", "[checks]\nmissing-class = 'deny'")).fails_with("missing-class");
}

#[test]
fn permissions_have_the_users_that_the_app_can_reach() {
    let app = app("java");
    let all: Vec<Value> = serde_json::from_str(&app.apkiln("permissions app.apk --json").succeeds().stdout).unwrap();
    let users = |name| &all.iter().find(|it| it["name"] == format!("android.permission.{name}")).unwrap()["used_by"];
    let expected = [json!(["app"]), json!(["com.vendor"]), json!([])];
    assert_eq!(["READ_CALENDAR", "RECORD_AUDIO", "SEND_SMS"].map(users), expected.each_ref());
    assert!(app.apkiln("permissions app.apk").stdout.contains("\nNo known call needs SEND_SMS.\n"));
    assert!(!app.apkiln("permissions app.apk --no-code").stdout.contains("USED BY"));
}

#[test]
fn a_damaged_dex_is_an_error_that_names_it() {
    let app = app("java");
    type Damage = fn(&mut Vec<u8>);
    let damages: [(Damage, &str); 3] = [
        (|dex| *dex.last_mut().unwrap() ^= 1, "do not match the checksum"),
        (|dex| dex.truncate(dex.len() / 2), "cut short"),
        (|dex| dex[0] = b'x', "not a dex file"),
    ];
    for (damage, words) in damages {
        let damaged = rezip(&app.read("app.apk"), 4, |entries| {
            damage(&mut entries.iter_mut().find(|entry| entry.0 == "classes.dex").unwrap().1);
        });
        app.write("bad.apk", damaged);
        app.apkiln("check bad.apk").fails_with("damaged-file").says(words).says("bad.apk!/classes.dex");
        assert!(app.apkiln("permissions bad.apk").succeeds().says(words).stdout.contains("SEND_SMS"));
    }
}

#[test]
fn with_no_jdk_the_rest_is_checked_and_the_code_is_said_not_to_be() {
    let app = project("<uses-permission android:name='android.permission.CAMREA' />");
    let app = app.with("java/A.java", "class A {}");
    let app = app.with("apkiln.toml", "[app]\ntarget-sdk = 34\n[java]\nsources = ['java']\nhome = 'java'\n");
    app.apkiln("check").succeeds().says("[unknown-permission]").says("warning[unchecked-code]");
    assert!(app.apkiln("permissions").succeeds().says("warning[unchecked-code]").stdout.contains("CAMREA"));
    app.apkiln("check --deny static-leak").fails_with("unchecked-code");
    for quiet in ["check --no-code", "check --allow unchecked-code"] {
        assert!(!app.apkiln(quiet).succeeds().stderr.contains("unchecked-code"));
    }
}
