//! Where the debug key is kept. The places are those that Android's Gradle plugin 8.13 picks.

use std::fs;

use crate::support::{APKILN, Outcome, Sandbox, run};

/// A sandbox with a project, and a debug key with this subject at each path.
fn with_keys(keys: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.unsigned_apk("unsigned.apk", 24, 34);
    for (folder, name) in keys {
        let flags = "--ks-pass pass:android --ks-key-alias androiddebugkey --keyalg ec";
        sandbox.apkiln(&format!("keygen --ks {folder}/debug.keystore --dname CN={name} {flags}")).succeeds();
    }
    sandbox
}

/// Builds with each variable set to a folder of the sandbox. Also gives the subject of the key that signed.
fn build(sandbox: &Sandbox, variables: &[(&str, &str)]) -> (Outcome, String) {
    let mut apkiln = sandbox.command(APKILN);
    apkiln.args(["build", "app", "-o", "app.apk"]).envs(variables.iter().map(|(name, to)| (name, sandbox.path(to))));
    let outcome = run(&mut apkiln).succeeds();
    let verdict: serde_json::Value = serde_json::from_str(&sandbox.apkiln("verify --json app.apk").stdout).unwrap();
    (outcome, verdict["signers"][0]["subject"].as_str().unwrap().to_owned())
}

#[test]
fn the_first_variable_whose_folder_exists_decides() {
    let names = ["ANDROID_USER_HOME", "ANDROID_PREFS_ROOT", "ANDROID_SDK_HOME", "TEST_TMPDIR", "XDG_CONFIG_HOME"];
    let folders = ["a", "b", "c", "d", "e"];
    let sandbox =
        with_keys(&[("a", "a"), ("b/.android", "b"), ("c/.android", "c"), ("d/.android", "d"), ("e/.android", "e")]);
    let all: Vec<_> = names.into_iter().zip(folders).collect();
    for (first, folder) in folders.iter().enumerate() {
        assert_eq!(build(&sandbox, &all[first..]).1, format!("CN={folder}"));
    }
    fs::rename(sandbox.path("e/.android"), sandbox.path(".android")).unwrap();
    assert_eq!(build(&sandbox, &Vec::from_iter(names[1..].iter().map(|name| (*name, "missing")))).1, "CN=e");
    assert!(!sandbox.path("missing").exists());
}

#[test]
fn a_key_in_the_home_folder_is_copied_to_where_android_studio_looks() {
    let sandbox = with_keys(&[(".android", "home")]);
    sandbox.write("config/other", "");
    let (outcome, signer) = build(&sandbox, &[("XDG_CONFIG_HOME", "config")]);
    outcome.says("warning[debug-key-moved]").says("was copied");
    assert_eq!(signer, "CN=home");
    assert!(sandbox.read("config/.android/debug.keystore") == sandbox.read(".android/debug.keystore"));
    assert!(!build(&sandbox, &[("XDG_CONFIG_HOME", "config")]).0.stderr.contains("debug-key-moved"));
}

#[test]
fn a_key_in_the_home_folder_that_is_passed_over_is_named() {
    let sandbox = with_keys(&[(".android", "home"), ("config/.android", "studio")]);
    let (outcome, signer) = build(&sandbox, &[("XDG_CONFIG_HOME", "config")]);
    outcome.says("warning[debug-key-moved]").says("is not used");
    assert_eq!(signer, "CN=studio");
}
