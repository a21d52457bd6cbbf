//! Holds the merged manifest's text, and what is said of permissions, against aapt2.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::Sandbox;

const NAMESPACES: &str =
    r#"xmlns:android="http://schemas.android.com/apk/res/android" xmlns:tools="http://schemas.android.com/tools""#;

#[test]
fn aapt2_links_the_merged_text_to_the_same_tree_with_the_same_line_numbers() {
    let sandbox = Sandbox::new();
    let body = r#"<application android:label="a &amp; &quot;b&quot; \\n" tools:ignore="all"><x:extra xmlns:x="urn:x" x:y="1" />
        <activity-alias android:name=".B" android:targetActivity=".A" /><activity android:name=".A" android:exported="true">
        <intent-filter><action android:name="a.B" /></intent-filter></activity></application>"#;
    sandbox.write("AndroidManifest.xml", format!("<manifest {NAMESPACES} package='org.app'>{body}</manifest>"));
    sandbox.write("merged.xml", sandbox.apkiln("manifest").succeeds().stdout);
    sandbox.write("blamed.xml", sandbox.apkiln("manifest --blame").succeeds().stdout);
    sandbox.aapt2("link -I FRAMEWORK --manifest blamed.xml -o blamed.apk").succeeds();
    sandbox.aapt2("link -I FRAMEWORK --manifest merged.xml -o theirs.apk").succeeds();
    sandbox.apkiln("build --unsigned -o ours.apk").succeeds();
    let tree = |apk| sandbox.aapt2(&format!("dump xmltree --file AndroidManifest.xml {apk}")).succeeds().stdout;
    assert_eq!(tree("ours.apk"), tree("theirs.apk"));
}

#[test]
fn each_permission_implies_the_features_that_aapt2_says() {
    let names = "BLUETOOTH BLUETOOTH_ADMIN CAMERA ACCESS_FINE_LOCATION ACCESS_COARSE_LOCATION ACCESS_MOCK_LOCATION
        ACCESS_LOCATION_EXTRA_COMMANDS INSTALL_LOCATION_PROVIDER RECORD_AUDIO CALL_PHONE CALL_PRIVILEGED MODIFY_PHONE_STATE
        PROCESS_OUTGOING_CALLS READ_SMS RECEIVE_SMS RECEIVE_MMS RECEIVE_WAP_PUSH SEND_SMS WRITE_APN_SETTINGS WRITE_SMS
        ACCESS_WIFI_STATE CHANGE_WIFI_STATE CHANGE_WIFI_MULTICAST_STATE INTERNET NFC READ_PHONE_STATE BLUETOOTH_SCAN";
    let sandbox = Sandbox::new();
    for (name, target) in names.split_whitespace().flat_map(|name| [4, 5, 20, 21].map(|target| (name, target))) {
        let body = format!(
            "<uses-sdk android:targetSdkVersion='{target}' /><uses-permission android:name='android.permission.{name}' />"
        );
        sandbox.write("AndroidManifest.xml", format!("<manifest {NAMESPACES} package='org.app'>{body}</manifest>"));
        sandbox.apkiln("build --unsigned -o app.apk").succeeds();
        let badging = sandbox.aapt2("dump badging app.apk").succeeds().stdout;
        let implied =
            badging.lines().filter(|line| line.contains("uses-implied-feature") && line.contains("permission"));
        let theirs: BTreeSet<_> = implied.filter_map(|line| line.split('\'').nth(1)).collect();
        let listed: Vec<Value> = serde_json::from_str(&sandbox.apkiln("permissions --json app.apk").stdout).unwrap();
        let features = listed.iter().flat_map(|permission| permission["features"].as_array().unwrap());
        let ours: BTreeSet<_> = features.map(|feature| feature["name"].as_str().unwrap()).collect();
        assert_eq!(ours, theirs, "{name} with target {target}");
    }
}
