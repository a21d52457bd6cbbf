//! `apkiln intent`.

use serde_json::Value;

use crate::checks::components;

const VIEW: &str = "<action android:name='android.intent.action.VIEW' />";
const DEFAULT: &str = "<category android:name='android.intent.category.DEFAULT' />";

/// `match`, the test that a near miss failed, or `none`.
fn verdict(filter: &str, intent: &str) -> String {
    let app = components(&format!(
        "<activity android:name='.A' android:exported='true'><intent-filter>{filter}</intent-filter></activity>"
    ));
    let found: Value = serde_json::from_str(&app.apkiln(&format!("intent --json {intent}")).succeeds().stdout).unwrap();
    let miss = found["near_misses"][0]["failed_test"].as_str().unwrap_or("none");
    if found["matches"][0]["name"] == "org.app.A" { "match" } else { miss }.to_owned()
}

fn viewing(data: &str, intent: &str) -> String {
    verdict(&format!("{VIEW}{DEFAULT}{data}"), &format!("--action VIEW {intent}"))
}

#[test]
fn a_near_miss_fails_exactly_one_test() {
    let link = "<data android:scheme='https' />";
    assert_eq!(viewing(link, "--data https://a.org"), "match");
    assert_eq!(viewing(link, "--data ftp://a.org"), "data");
    assert_eq!(viewing(link, "--data https://a.org --category BROWSABLE"), "category");
    assert_eq!(viewing(link, "--data ftp://a.org --category BROWSABLE"), "none");
    assert_eq!(verdict(&format!("{VIEW}{DEFAULT}{link}"), "--action EDIT --data https://a.org"), "action");
}

#[test]
fn an_activity_needs_the_default_category_unless_a_launcher_asks() {
    assert_eq!(verdict(VIEW, "--action VIEW"), "category");
    let launcher = "<action android:name='android.intent.action.MAIN' /><category android:name='android.intent.category.LAUNCHER' />";
    assert_eq!(verdict(launcher, "--action MAIN --category LAUNCHER"), "match");
}

#[test]
fn data_elements_are_pooled_but_a_port_stays_with_its_host() {
    let data = "<data android:scheme='app' android:host='one' android:port='81' /><data android:scheme='https' android:host='*.two.org' /><data android:pathPrefix='/a b' />";
    for (uri, expected) in [
        ("https://one:81/a%20b/c", "match"),
        ("app://WWW.two.org:9/a%20b?q#f", "match"),
        ("https://one/a%20b", "data"),
        ("https://two.org/a%20b", "data"),
        ("HTTPS://x.two.org/a%20b", "data"),
        ("https://x.two.org/a", "data"),
    ] {
        assert_eq!(viewing(data, &format!("--data {uri}")), expected, "{uri}");
    }
}

#[test]
fn a_filter_with_only_a_type_takes_content_and_file_uris() {
    let images = "<data android:mimeType='image/*' />";
    assert_eq!(viewing(images, "--type image/png --data content://a/b"), "match");
    assert_eq!(viewing(images, "--type */*"), "match");
    assert_eq!(viewing(images, "--type image/png --data https://a/b"), "data");
    assert_eq!(viewing(images, "--data content://a/b"), "data");
    assert_eq!(viewing("<data android:scheme='https' />", "--data https://a --type text/html"), "data");
}

#[test]
fn patterns_are_read_with_the_manifests_escapes() {
    let pdf = r"<data android:scheme='file' android:host='*' android:pathPattern='.*\\.pdf' />";
    assert_eq!(viewing(pdf, "--data file://h/a.pdf"), "match");
    assert_eq!(viewing(pdf, "--data file://h/a.1.pdf"), "data");
    assert_eq!(
        viewing("<data android:scheme='package' android:sspPrefix='org.' />", "--data package:org.app"),
        "match"
    );
}

#[test]
fn the_first_relative_group_that_matches_decides() {
    let group = |allow, data| {
        format!(
            "<uri-relative-filter-group android:allow='{allow}'><data android:{data} /></uri-relative-filter-group>"
        )
    };
    let data = format!(
        "<data android:scheme='https' android:host='a' />{}{}",
        group(false, "query='web=1'"),
        group(true, "pathPrefix='/n'")
    );
    assert_eq!(viewing(&data, "--data https://a/n?x=2"), "match");
    assert_eq!(viewing(&data, "--data https://a/n?x=2&web=1"), "data");
}

#[test]
fn the_text_says_why_a_filter_missed_and_who_may_send() {
    let filter = format!(
        "<intent-filter>{VIEW}{DEFAULT}<data android:scheme='https' android:host='a.org' android:path='/x' /></intent-filter>"
    );
    let app = components(&format!("<activity android:name='.A' android:exported='false'>{filter}</activity>"));
    let expected = "\
No component receives this intent.

Near misses:
  activity org.app.A
      filter at AndroidManifest.xml:2
      fails the data test: the path `/y` must match `path=\"/x\"`
      only from the app itself or the system: it is not exported
";
    assert_eq!(app.apkiln("intent -a VIEW -d https://a.org/y").succeeds().stdout, expected);
}
