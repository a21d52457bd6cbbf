//! The manifest merger's rules, one by one.

use crate::support::project::zipped;
use crate::support::{Outcome, Sandbox};

const NAMESPACES: &str =
    r#"xmlns:android="http://schemas.android.com/apk/res/android" xmlns:tools="http://schemas.android.com/tools""#;
const SDK: &str = r#"<uses-sdk android:minSdkVersion="21" android:targetSdkVersion="30" />"#;

fn manifest(package: &str, body: &str) -> String {
    let sdk = if body.contains("<uses-sdk") { "" } else { SDK };
    format!("<manifest {NAMESPACES}\n package=\"{package}\">\n{sdk}\n{body}\n</manifest>\n")
}

/// Merges the app `org.app` with the libraries `org.lib1`, `org.lib2` and so on.
fn merge_in(sandbox: &Sandbox, flags: &str, main: &str, libraries: &[&str]) -> Outcome {
    sandbox.write("main.xml", manifest("org.app", main));
    let mut command = format!("merge-manifest --main main.xml {flags}");
    for (number, body) in (1..).zip(libraries) {
        sandbox.write(&format!("lib{number}.xml"), manifest(&format!("org.lib{number}"), body));
        command += &format!(" --lib lib{number}.xml");
    }
    sandbox.apkiln(&command)
}

fn merge(main: &str, libraries: &[&str]) -> Outcome {
    merge_in(&Sandbox::new(), "", main, libraries)
}

/// What follows `<uses-sdk>`, on one line, without `android:` and without an empty `<application>`.
#[track_caller]
fn body(outcome: Outcome) -> String {
    let text = outcome.succeeds().stdout.split_whitespace().collect::<Vec<_>>().join(" ").replace("android:", "");
    let (_, after) = text.split_once("/>").unwrap();
    after.replace("<application />", "").replace("</manifest>", "").replace('"', "'").trim().to_owned()
}

fn application(inside: &str) -> String {
    format!("<application>{inside}</application>")
}

#[test]
fn class_names_are_completed_with_the_package_of_their_own_manifest() {
    let (main, library) =
        (application("<activity android:name='.Main' />"), application("<service android:name='Sync' />"));
    let merged = body(merge_in(&Sandbox::new(), "--id org.other", &main, &[&library]));
    assert_eq!(
        merged,
        "<application> <activity name='org.app.Main' /> <service name='org.lib1.Sync' /> </application>"
    );
}

#[test]
fn a_conflict_shows_both_sources_and_the_marker_that_settles_it() {
    let library = "<application android:allowBackup='true' />";
    (merge("<application android:allowBackup='false' />", &[library]).fails_with("manifest-conflict"))
        .says("main.xml:4:14")
        .says("lib1.xml:4:14")
        .says(r#"tools:replace="android:allowBackup""#);
    let settled = "<application android:allowBackup='false' tools:replace='android:allowBackup' />";
    assert_eq!(body(merge(settled, &[library])), "<application allowBackup='false' />");
}

#[test]
fn the_line_offered_for_a_conflict_between_libraries_settles_it() {
    let [one, two] =
        ["1", "2"].map(|it| application(&format!("<meta-data android:name='key' android:value='{it}' />")));
    let advice = merge("", &[&one, &two]).fails_with("manifest-conflict").stderr;
    let line = advice.lines().map(str::trim).find(|line| line.starts_with("<meta-data")).unwrap();
    assert!(body(merge(&application(line), &[&one, &two])).contains("<meta-data name='key' value='1' />"));
}

#[test]
fn a_library_may_be_given_as_its_aar() {
    let (sandbox, library) = (Sandbox::new(), manifest("org.ads", "<application android:label='b' />"));
    sandbox.write("ads.aar", zipped([("AndroidManifest.xml", library.as_str())]));
    merge_in(&sandbox, "--lib ads.aar", "<application android:label='a' />", &[]).says("`b` in ads.aar");
}

#[test]
fn one_run_reports_every_conflict() {
    let outcome = merge(
        "<application android:label='a' android:icon='b' />",
        &["<application android:label='c' android:icon='d' />"],
    );
    assert_eq!(outcome.stderr.matches("error[manifest-conflict]").count(), 2);
}

#[test]
fn tools_remove_drops_an_attribute() {
    assert_eq!(body(merge("<application tools:remove='android:label' />", &["<application android:label='x' />"])), "");
}

#[test]
fn each_node_marker_does_what_it_says() {
    let library = application("<service android:name='a.S' android:label='l'><meta-data android:name='m' /></service>");
    let with =
        |marker| merge(&application(&format!("<service android:name='a.S' tools:node='{marker}' />")), &[&library]);
    let inside = |marker| body(with(marker)).replace("<application> ", "").replace(" </application>", "");
    assert_eq!(inside("merge"), "<service name='a.S' label='l'> <meta-data name='m' /> </service>");
    assert_eq!(inside("merge-only-attributes"), "<service name='a.S' label='l' />");
    assert_eq!(inside("replace"), "<service name='a.S' />");
    assert_eq!(inside("remove"), "");
    with("strict").fails_with("manifest-conflict");
    with("remvoe").fails_with("bad-marker").says("did you mean `remove`?");
}

#[test]
fn a_removal_outlasts_libraries_that_ask_to_merge() {
    let provider = |marker| application(&format!("<provider android:name='a.P' tools:node='{marker}' />"));
    assert_eq!(body(merge(&provider("remove"), &[&provider("merge"), &provider("merge")])), "");
}

#[test]
fn a_selector_limits_a_removal_to_one_library() {
    let request = |name| format!("<uses-permission android:name='{name}' />");
    let ban = |package| format!("<uses-permission tools:node='removeAll' tools:selector='{package}' />");
    assert_eq!(body(merge(&ban("org.lib1"), &[&request("a.A"), &request("a.B")])), "<uses-permission name='a.B' />");
    merge(&ban("org.lib7"), &[&request("a.A")]).fails_with("bad-marker").says("did you mean `org.lib1`?");
}

#[test]
fn a_removal_that_removes_nothing_is_reported_with_the_name_that_was_meant() {
    let main = "<uses-permission android:name='android.permission.CAMREA' tools:node='remove' />";
    (merge(main, &["<uses-permission android:name='android.permission.CAMERA' />"]).succeeds())
        .says("warning[unused-marker]")
        .says("did you mean `android.permission.CAMERA`?");
}

#[test]
fn a_feature_is_required_if_any_manifest_requires_it() {
    let optional = "<uses-feature android:name='f' android:required='false' />";
    assert_eq!(
        body(merge(optional, &["<uses-feature android:name='f' />"])),
        "<uses-feature name='f' required='true' />"
    );
    assert_eq!(body(merge(optional, &[optional])), "<uses-feature name='f' required='false' />");
}

#[test]
fn a_protection_level_conflicts_only_with_one_that_is_written() {
    let (bare, with) = ("<permission android:name='a.P' />", |level| {
        format!("<permission android:name='a.P' android:protectionLevel='{level}' />")
    });
    let signature = with("signature");
    assert_eq!(body(merge(&signature, &[bare])), "<permission name='a.P' protectionLevel='signature' />");
    assert_eq!(body(merge(bare, &[&signature])), "<permission name='a.P' protectionLevel='signature' />");
    merge(&signature, &[&with("normal")]).fails_with("manifest-conflict");
}

#[test]
fn tools_strict_holds_a_value_against_a_default() {
    let main = "<uses-feature android:name='f' android:required='false' tools:strict='required' />";
    merge(main, &["<uses-feature android:name='f' />"]).fails_with("manifest-conflict").says("means `true`");
}

#[test]
fn a_library_cannot_turn_profiling_off() {
    let library = application("<profileable android:enabled='false' />");
    assert_eq!(body(merge(&application("<profileable />"), &[&library])), application(" <profileable /> "));
}

#[test]
fn a_permission_is_for_the_privacy_sandbox_only_if_every_request_says_so() {
    let request = |more| format!("<uses-permission android:name='a.A' {more}/>");
    let (tagged, plain) = (request("tools:requiredByPrivacySandboxSdk='true' "), request(""));
    assert_eq!(body(merge("", &[&tagged, &tagged])), tagged.replace("android:", ""));
    assert_eq!(body(merge("", &[&tagged, &plain, &tagged])), "<uses-permission name='a.A' />");
    assert_eq!(body(merge(&plain, &[&tagged])), "<uses-permission name='a.A' />");
}

#[test]
fn a_target_or_maximum_that_comes_from_a_library_is_pointed_out() {
    let library = "<uses-sdk android:targetSdkVersion='33' android:maxSdkVersion='34' />";
    (merge("<uses-sdk android:minSdkVersion='21' />", &[library]).succeeds())
        .says("sets no `targetSdkVersion`, so it takes 33")
        .says("sets no `maxSdkVersion`, so it takes 34");
    let main = "<uses-sdk android:targetSdkVersion='30' tools:remove='android:maxSdkVersion' />";
    let settled = merge(main, &[library]).succeeds();
    assert_eq!((settled.stderr.as_str(), settled.stdout.contains("maxSdkVersion")), ("", false));
}

#[test]
fn only_the_highest_open_gl_versions_stay() {
    let gl =
        |version, required| format!("<uses-feature android:glEsVersion='{version}' android:required='{required}' />");
    let merged = body(merge(&gl("0x00020000", true), &[&gl("0x00030000", true), &gl("0x00030002", false)]));
    assert_eq!(merged, (gl("0x00030000", true) + " " + &gl("0x00030002", false)).replace("android:", ""));
}

#[test]
fn foreground_service_types_are_joined() {
    let service =
        |types| application(&format!("<service android:name='a.S' android:foregroundServiceType='{types}' />"));
    assert!(
        body(merge(&service("camera|location"), &[&service("location|dataSync")]))
            .contains("'camera|location|dataSync'")
    );
}

#[test]
fn equal_intents_and_providers_in_queries_are_kept_once() {
    let queries = |inside: &str| format!("<queries>{inside}</queries>");
    let (a, b) = ("<action android:name='a' />", "<data android:scheme='s' />");
    let provider = |authority| format!("<provider android:authorities='{authority}' />");
    let main = queries(&format!("<intent>{a}{b}</intent>{}", provider("x")));
    let merged = body(merge(&main, &[&queries(&format!("<intent>{b}{a}</intent>{}{}", provider("x"), provider("y")))]));
    assert_eq!((merged.matches("<intent>").count(), merged.matches("<provider").count()), (1, 2));
}

#[test]
fn a_library_with_a_higher_minimum_is_refused_until_it_is_overridden() {
    let library = "<uses-sdk android:minSdkVersion='26' />";
    merge("", &[library]).fails_with("library-min-sdk").says(r#"tools:overrideLibrary="org.lib1""#);
    let merged = merge("<uses-sdk android:minSdkVersion='21' tools:overrideLibrary='org.*' />", &[library]).succeeds();
    assert!(merged.stdout.contains(r#"minSdkVersion="21""#));
}

#[test]
fn an_old_library_brings_the_permissions_that_it_had_for_free() {
    let library =
        "<uses-sdk android:targetSdkVersion='15' /><uses-permission android:name='android.permission.READ_CONTACTS' />";
    let blamed = merge_in(&Sandbox::new(), "--blame", "", &[library]).succeeds().stdout;
    assert!(
        blamed.contains("READ_CALL_LOG") && blamed.contains("implied because the library targets API 15"),
        "{blamed}"
    );
    assert!(!blamed.contains("READ_PHONE_STATE"));
}

#[test]
fn an_overlay_outranks_the_main_manifest_and_settings_outrank_both() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "debug.xml",
        format!("<manifest {NAMESPACES}><application android:label='b' tools:replace='label' /></manifest>"),
    );
    let outcome = merge_in(&sandbox, "--overlay debug.xml --min-sdk 24", "<application android:label='a' />", &[]);
    let outcome = outcome.says("warning[overridden-attribute]");
    assert!(outcome.stdout.contains(r#"minSdkVersion="24""#));
    assert_eq!(body(outcome), "<application label='b' />");
}

#[test]
fn a_placeholder_needs_a_value_only_if_it_survives() {
    let library = application("<meta-data android:name='${applicationId}.k' android:value='${hots}' />");
    let with = |flags, main: &str| merge_in(&Sandbox::new(), flags, main, &[&library]);
    assert!(body(with("--placeholder hots=<&>", "")).contains("name='org.app.k' value='&lt;&amp;&gt;'"));
    with("--placeholder host=x", "").fails_with("unknown-placeholder").says("did you mean `${host}`?");
    assert_eq!(body(with("", &application("<meta-data android:name='org.app.k' tools:node='remove' />"))), "");
}

#[test]
fn an_alias_is_moved_behind_its_target() {
    let main = application("<activity-alias android:name='.B' android:targetActivity='org.lib1.A' />");
    let merged = body(merge(&main, &[&application("<activity android:name='.A' />")]));
    assert!(merged.starts_with("<application> <activity name='org.lib1.A' /> <activity-alias"), "{merged}");
}

#[test]
fn an_element_declared_twice_in_one_file_is_an_error_only_if_the_two_differ() {
    let request = "<uses-permission android:name='a.A' />";
    merge(&request.repeat(2), &[]).succeeds().says("warning[duplicate-element]");
    merge(&format!("{request}<uses-permission android:name='a.A' android:maxSdkVersion='9' />"), &[])
        .fails_with("duplicate-element");
}

#[test]
fn mistakes_in_one_manifest_are_explained() {
    merge("<uses-permission name='a.A' />", &[]).fails_with("missing-attribute").says("did you mean `android:name`?");
    merge("<permission android:name='a.A' android:protectionLevel='signatur' />", &[])
        .fails_with("bad-manifest-value")
        .says("`signature`?");
    merge("<application tools:replace='android:label' />", &[]).fails_with("bad-marker");
    merge("<application> android:label=\"x\"</application>", &[]).succeeds().says("move it before the `>`");
    merge_in(&Sandbox::new(), "--id my-app.x", "", &[]).fails_with("bad-package");
}

#[test]
fn blame_names_the_file_of_an_attribute_that_came_from_elsewhere() {
    let blamed =
        merge_in(&Sandbox::new(), "--blame", "<application />", &["<application android:label='x' />"]).succeeds();
    assert!(blamed.stdout.contains("<!-- main.xml:4\n         android:label from lib1.xml:4 -->"), "{}", blamed.stdout);
}

fn with_graphs(graphs: [&str; 2]) -> Outcome {
    let sandbox = Sandbox::new();
    for (name, body) in ["one.xml", "two.xml"].into_iter().zip(graphs) {
        let app = "xmlns:app='http://schemas.android.com/apk/res-auto'";
        sandbox.write(name, format!("<navigation {NAMESPACES} {app}>{body}</navigation>"));
    }
    let main = application("<activity android:name='.A'><nav-graph android:value='@navigation/one' /></activity>");
    merge_in(&sandbox, "--navigation one.xml --navigation two.xml", &main, &[])
}

#[test]
fn a_nav_graph_becomes_a_filter_for_each_deep_link() {
    let one =
        "<include app:graph='@navigation/two' /><fragment><deepLink app:uri='example.org/n/{id}?q={q}' /></fragment>";
    let merged = body(with_graphs([one, "<deepLink app:uri='app://${applicationId}/{a}/edit' app:action='a.EDIT' />"]));
    let data = "<data scheme='http' /> <data scheme='https' /> <data host='example.org' /> <data pathPrefix='/n/' />";
    assert!(merged.contains(data) && !merged.contains("nav-graph"), "{merged}");
    assert!(
        merged.contains("<action name='a.EDIT' />")
            && merged.contains("<data host='org.app' /> <data pathPattern='/.*/edit' />")
    );
}

#[test]
fn nav_graphs_that_loop_or_repeat_a_link_are_refused() {
    let include = |name| format!("<include app:graph='@navigation/{name}' />");
    with_graphs([&include("two"), &include("one")]).fails_with("bad-nav-graph").says("one -> two -> one");
    with_graphs([&"<deepLink app:uri='a.org/x' />".repeat(2), ""])
        .fails_with("bad-nav-graph")
        .says("the same deep link");
}

#[test]
fn a_marker_on_the_root_keeps_no_manifest_out() {
    for (rule, is_pointed_out) in [("strict", false), ("replace", true)] {
        let marked =
            |package, body| manifest(package, body).replace("<manifest", &format!("<manifest tools:node='{rule}'"));
        let sandbox = Sandbox::new();
        sandbox.write("overlay.xml", marked("org.app", "")).write("main.xml", marked("org.app", ""));
        sandbox.write("lib1.xml", marked("org.lib1", ""));
        sandbox.write("lib2.xml", manifest("org.lib2", "<uses-permission android:name='a.B' />"));
        let outcome =
            sandbox.apkiln("merge-manifest --overlay overlay.xml --main main.xml --lib lib1.xml --lib lib2.xml");
        assert_eq!(outcome.stderr.contains("unused-marker"), is_pointed_out);
        assert_eq!(body(outcome), "<uses-permission name='a.B' />");
    }
}

#[test]
fn an_empty_placeholder_leaves_empty_text_but_cannot_name_a_class() {
    let merge = |main| merge_in(&Sandbox::new(), "--placeholder none=", main, &[]);
    let text = "<application android:label='${none}' android:name='${none}.App' />";
    assert_eq!(body(merge(text)), "<application label='' name='org.app.App' />");
    for (main, name) in [
        ("<application android:name='${none}' />", "bad-manifest-value"),
        ("<application android:backupAgent='${none}' />", "bad-manifest-value"),
        ("<uses-permission android:name='${none}' />", "missing-attribute"),
    ] {
        merge(main).fails_with(name).says("the placeholder's value is empty");
    }
}
