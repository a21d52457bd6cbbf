use serde_json::json;

use super::project;
use crate::support::{APKILN, Sandbox, run};

fn notes() -> Sandbox {
    let manifest = r#"<uses-permission android:name="android.permission.CAMERA" android:maxSdkVersion="30"/>
        <application android:label="@string/name"/>"#;
    let layout = r#"<TextView ANDROID android:layout_width="match_parent" android:text="@string/name" android:padding="1.5dp"/>"#;
    let name = |text| format!(r#"<string name="name">{text}</string>"#);
    let sandbox = project(
        manifest,
        &[("values/a.xml", &name("Notes")), ("values-fr/a.xml", &name("Carnet")), ("layout/main.xml", layout)],
    );
    sandbox.package("a.apk");
    sandbox
}

#[test]
fn badging_is_the_same_for_an_apk_and_a_bundle() {
    let sandbox = notes();
    let text = sandbox.package("a.aab").apkiln("dump badging a.apk").succeeds().stdout;
    assert!(text.contains("\napplication-label:'Notes'\napplication-label-fr:'Carnet'\n"), "{text}");
    assert_eq!(sandbox.apkiln("dump badging a.aab").succeeds().stdout, text);
}

#[test]
fn json_has_a_key_for_each_kind_of_line() {
    let badging = notes().json("dump badging a.apk --json");
    assert_eq!(badging["package"]["name"], "org.example.app");
    assert_eq!(badging["application-label"], json!({ "default": "Notes", "fr": "Carnet" }));
    assert_eq!(badging["uses-permission"], json!([{ "name": "android.permission.CAMERA", "maxSdkVersion": 30 }]));
    assert_eq!(badging["feature-group"][0]["uses-feature"][0]["name"], "android.hardware.camera");
}

#[test]
fn readable_xml_has_names_and_compiles_to_the_same() {
    let sandbox = notes();
    let text = sandbox.apkiln("dump xml a.apk --file res/layout/main.xml").succeeds().stdout;
    for attribute in
        [r#"android:layout_width="match_parent""#, r#"android:text="@string/name""#, r#"android:padding="1.5dp""#]
    {
        assert!(text.contains(attribute), "{text}");
    }
    sandbox.resource("layout/main.xml", &text).package("b.apk").apkiln("diff a.apk b.apk --ignore lines").succeeds();
}

#[test]
fn a_file_that_is_not_there_or_not_xml_is_named() {
    let sandbox = notes();
    sandbox.apkiln("dump xmltree a.apk --file main.xml").fails_with("no-such-file").says("`res/layout/main.xml`");
    sandbox.apkiln("dump xmltree a.apk --file resources.arsc").fails_with("not-compiled-xml");
}

#[test]
fn a_damaged_table_stops_only_what_reads_it() {
    let sandbox = notes();
    sandbox.tamper("a.apk", "b.apk", "resources.arsc", |bytes| bytes.truncate(100));
    sandbox.apkiln("dump resources b.apk").fails_with("damaged-file");
    assert_eq!(sandbox.apkiln("dump packagename b.apk").succeeds().stdout, "org.example.app\n");
}

#[cfg(unix)]
#[test]
fn dump_and_diff_work_under_the_name_aapt2() {
    let sandbox = notes();
    std::os::unix::fs::symlink(APKILN, sandbox.path("aapt2")).unwrap();
    let aapt2 = |arguments: &str| run(sandbox.command(sandbox.path("aapt2")).args(arguments.split(' '))).succeeds();
    assert_eq!(aapt2("d packagename a.apk").stdout, "org.example.app\n");
    assert_eq!(aapt2("diff --ignore-id-shift a.apk a.apk").stdout, "");
}
