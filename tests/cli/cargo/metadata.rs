//! `[package.metadata.android]`.

use crate::support::Sandbox;

const ANDROID: &str = r#"xmlns:android="http://schemas.android.com/apk/res/android""#;

fn package(android: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "Cargo.toml",
        format!("[package]\nname = 'my-game'\nversion = '1.2.3-rc.1'\n[package.metadata.android]\n{android}"),
    );
    sandbox
}

/// The merged manifest on one line, with no prefixes.
fn manifest(sandbox: &Sandbox, arguments: &str) -> String {
    let outcome = sandbox.apkiln(&format!("manifest {arguments}")).succeeds();
    assert_eq!(outcome.stderr, "");
    outcome.stdout.split_whitespace().collect::<Vec<_>>().join(" ").replace("android:", "").replace('"', "'")
}

#[track_caller]
fn assert_has(manifest: &str, parts: &[&str]) {
    for part in parts {
        assert!(manifest.contains(part), "`{part}` is not in:\n{manifest}");
    }
}

#[test]
fn the_defaults_are_cargo_apks() {
    assert_has(
        &manifest(&package(""), ""),
        &[
            "package='rust.my_game' versionCode='16843267' versionName='1.2.3-rc.1'",
            "minSdkVersion='23'",
            "<application label='my-game' hasCode='false' debuggable='true'>",
            "name='android.app.NativeActivity' configChanges='orientation|keyboardHidden|screenSize' exported='true'",
            "<category name='android.intent.category.LAUNCHER' />",
            "name='android.app.lib_name' value='my_game'",
        ],
    );
}

#[test]
fn a_package_can_keep_its_debug_build_from_being_debuggable() {
    let sandbox = package("application.debuggable = false");
    assert_has(&manifest(&sandbox, ""), &["debuggable='false'"]);
}

#[test]
fn each_table_becomes_its_element() {
    let sandbox = package(
        r#"package = "org.example.game"
        sdk = { min_sdk_version = 26, target_sdk_version = 0x21 }
        uses_feature = [{ name = "android.hardware.vulkan.level", required = true, version = 1 }, { opengles_version = [3, 2] }]
        uses_permission = [{ name = "android.permission.CAMERA", max_sdk_version = 28 }]
        queries.package = [{ name = "org.example.other" }]
        queries.provider = [{ authorities = "a;b", name = "org.example.other" }]
        queries.intent = [{ actions = ["android.intent.action.SEND"], data = [{ mime_type = "image/*" }] }]
        [package.metadata.android.application]
        label = "A <game>"
        meta_data = [{ name = "mode", value = "vr" }]
        [package.metadata.android.application.activity]
        orientation = "landscape"
        [[package.metadata.android.application.activity.intent_filter]]
        actions = ["android.intent.action.MAIN"]
        categories = ["com.example.VR"]"#,
    );
    let merged = manifest(&sandbox, "--release");
    assert_has(
        &merged,
        &[
            "package='org.example.game'",
            "minSdkVersion='26' targetSdkVersion='33'",
            "name='android.hardware.vulkan.level' required='true' version='1'",
            "glEsVersion='0x00030002'",
            "name='android.permission.CAMERA' maxSdkVersion='28'",
            "<package name='org.example.other' /> <provider authorities='a;b'",
            "<intent> <action name='android.intent.action.SEND' /> <data mimeType='image/*' />",
            "label='A &lt;game",
            "name='mode' value='vr'",
            "screenOrientation='landscape'",
            "<category name='com.example.VR' />",
        ],
    );
    assert!(!merged.contains("LAUNCHER") && !merged.contains("debuggable"));
    sandbox.apkiln("build --unsigned").succeeds();
}

#[test]
fn a_written_manifest_joins_the_settings_and_outranks_the_defaults() {
    let sandbox = package("package = 'org.example.id'\nuses_permission = [{ name = 'android.permission.INTERNET' }]");
    sandbox.write(
        "AndroidManifest.xml",
        format!(
            r#"<manifest {ANDROID} package="org.example.code" android:versionCode="7">
            <uses-sdk android:minSdkVersion="30" />
            <application android:label="Written"><activity android:name=".Game" android:exported="true"><intent-filter>
              <action android:name="android.intent.action.MAIN" />
            </intent-filter></activity></application></manifest>"#
        ),
    );
    let merged = manifest(&sandbox, "");
    let parts = ["package='org.example.id'", "versionCode='7'", "minSdkVersion='30'", "INTERNET", "label='Written'"];
    assert_has(&merged, &parts);
    assert_has(&merged, &["name='org.example.code.Game'", "value='my_game'"]);
    assert_eq!(merged.matches("<activity").count(), 1);
}

#[test]
fn a_fault_is_shown_where_it_is_in_cargo_toml() {
    package("application.icon = '@mipmap/gone'")
        .apkiln("build --unsigned")
        .fails_with("unknown-resource")
        .says("Cargo.toml:5:");
    package("resources = 'gone'").apkiln("build --unsigned").fails_with("missing-input").says("Cargo.toml:5:13");
    package("sdk = 3").apkiln("manifest").fails_with("bad-setting").says("Cargo.toml:5:7");
    package("asets = 'a'").apkiln("manifest").succeeds().says("did you mean `assets`?");
}

#[test]
fn a_fault_beside_a_password_does_not_show_it() {
    for line in ["signing.dev = { path = 1, keystore_password = 'sesame' }", "signin.dev.keystore_password = 'sesame'"]
    {
        let printed = package(line).apkiln("manifest").says("Cargo.toml").stderr;
        assert!(!printed.contains("sesame"), "{printed}");
    }
}

#[test]
fn a_component_in_an_app_with_no_code_is_a_warning() {
    let sandbox = package("application.activity.name = 'org.example.Game'");
    sandbox.apkiln("build --unsigned").succeeds().says("warning[no-code]").says("org.example.Game");
}

#[test]
fn folders_that_cargo_apk_would_not_package_stay_out() {
    let sandbox = package("");
    sandbox.write("assets/poster.psd", "").write("res/shaders/main.glsl", "");
    sandbox.apkiln("build --unsigned -o app.apk").succeeds();
    assert_eq!(sandbox.paths_in("app.apk", ""), ["AndroidManifest.xml", "resources.arsc"]);
}

#[test]
fn the_version_can_be_the_workspaces_and_its_code_never_wraps() {
    let sandbox = Sandbox::new();
    sandbox.write("Cargo.toml", "[workspace.package]\nversion = '0.1.300'");
    sandbox.write("app/Cargo.toml", "[package]\nname = 'app'\nversion.workspace = true\n[package.metadata.android]");
    let outcome = sandbox.apkiln("manifest app").succeeds().says("warning[version-code]");
    assert!(outcome.stdout.contains(&format!("versionCode=\"{}\"", (1 << 24) + (1 << 8) + 300)));
}
