//! `apkiln run`, against a stand-in for adb.

use crate::support::{APKILN, Outcome, Sandbox, run};

const MANIFEST: &str = r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.app">
  <uses-sdk android:minSdkVersion="24" android:targetSdkVersion="36" />
  <application>
    <activity android:name=".Outer$Inner" android:exported="true"><intent-filter>
      <action android:name="android.intent.action.MAIN" /><category android:name="android.intent.category.LAUNCHER" />
    </intent-filter></activity>
  </application>
</manifest>"#;

fn app(devices: &str, installed: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("AndroidManifest.xml", MANIFEST).adb(devices, installed);
    sandbox
}

fn run_app(sandbox: &Sandbox, flags: &[&str]) -> Outcome {
    let mut apkiln = sandbox.command(APKILN);
    run(apkiln.arg("run").args(flags).env("ANDROID_HOME", sandbox.path("sdk")).env_remove("ANDROID_SERIAL"))
}

#[test]
fn the_app_is_installed_and_its_activity_reaches_the_shell_as_written() {
    let sandbox = app("one\tdevice\ntwo\tdevice", "Success");
    run_app(&sandbox, &["--device", "two"]).succeeds().says("Started");
    assert!(sandbox.read_text("adb.log").contains("-s two install -r -t ./build/debug/org.example.app.apk\n"));
    assert!(sandbox.read_text("shell.log").ends_with("-n\norg.example.app/org.example.app.Outer$Inner\n"));
}

#[test]
fn each_trouble_with_devices_is_explained_before_anything_is_built() {
    let sandbox = app("", "");
    run_app(&sandbox, &[]).fails_with("no-device").says("start an emulator");
    run_app(sandbox.adb("one\tunauthorized", ""), &[]).fails_with("no-device").says("allow USB debugging");
    run_app(sandbox.adb("one\tdevice\ntwo\tdevice", ""), &[]).fails_with("several-devices").says("`one` and `two`");
    run_app(&sandbox, &["-d", "three"]).fails_with("no-device").says("adb sees `one` and `two`");
    assert!(!sandbox.path("build").exists());
}

#[test]
fn a_different_certificate_is_explained_and_nothing_is_uninstalled() {
    let sandbox = app("one\tdevice", "Failure [INSTALL_FAILED_UPDATE_INCOMPATIBLE: signatures do not match]");
    let outcome = run_app(&sandbox, &[]).fails_with("install-failed");
    outcome.says("different certificate").says("adb -s one uninstall org.example.app");
    assert!(!sandbox.read_text("adb.log").contains("uninstall"));
}

#[test]
fn a_missing_adb_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("AndroidManifest.xml", MANIFEST);
    let mut apkiln = sandbox.command(APKILN);
    run(apkiln.arg("run").env("ANDROID_HOME", sandbox.path("sdk")).env("PATH", sandbox.path("bin")))
        .fails_with("missing-tool")
        .says("platform tools");
}
