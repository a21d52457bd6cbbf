//! The settings that make an APK smaller.

use crate::support::Sandbox;

fn project(settings: &str, files: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("AndroidManifest.xml", "<manifest package='org.example.app'/>").write("apkiln.toml", settings);
    files.iter().for_each(|file| _ = sandbox.write(file, file));
    sandbox
}

/// The paths in an APK, but for its manifest and table.
fn files(sandbox: &Sandbox, apk: &str) -> Vec<String> {
    sandbox.listing(apk).into_keys().filter(|path| path.contains('/')).collect()
}

#[test]
fn only_the_locales_and_densities_that_are_named_are_kept() {
    let folders = ["raw", "raw-de", "raw-fr", "drawable-mdpi", "drawable-xhdpi", "drawable-xxxhdpi"];
    let paths = folders.map(|folder| format!("res/{folder}/a.jpg"));
    let sandbox = project("[package]\nlocales = ['de']\ndensities = ['xhdpi']", &paths.each_ref().map(String::as_str));
    sandbox.apkiln("build --unsigned -o a.apk").succeeds();
    assert_eq!(files(&sandbox, "a.apk"), ["res/drawable-xhdpi-v4/a.jpg", "res/raw-de/a.jpg", "res/raw/a.jpg"]);
}

#[test]
fn a_locale_that_is_misspelled_gets_its_spelling() {
    let sandbox = project("[package]\nlocales = ['pt-BR']\ndensities = ['land']", &[]);
    let outcome = sandbox.apkiln("build --unsigned").fails_with("bad-setting");
    outcome.says("apkiln.toml:2:13").says("did you mean `pt-rBR`?").says("`land` is not a density");
}

#[test]
fn each_abi_gets_an_apk_with_only_its_own_libraries() {
    let sandbox =
        project("package.split-abis = true", &["jniLibs/x86_64/liba.so", "jniLibs/arm64-v8a/liba.so", "assets/a"]);
    sandbox.apkiln("build --unsigned -o app.apk").succeeds();
    for abi in ["x86_64", "arm64-v8a"] {
        assert_eq!(files(&sandbox, &format!("app-{abi}.apk")), ["assets/a".to_owned(), format!("lib/{abi}/liba.so")]);
    }
    assert!(!sandbox.path("app.apk").exists());
}
