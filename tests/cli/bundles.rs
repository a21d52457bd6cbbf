//! `build`: app bundles, pseudo-locales and stable ids.

use crate::support::Sandbox;

fn project(settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("apkiln.toml", format!("[app]\nid = 'org.example.a'\nmin-sdk = 24\n{settings}"));
    sandbox.write("AndroidManifest.xml", "<manifest><application/></manifest>");
    strings(&sandbox, &["b", "c"]);
    sandbox
}

fn strings(sandbox: &Sandbox, names: &[&str]) {
    let strings: String = names.iter().map(|name| format!("<string name='{name}'>Hello</string>")).collect();
    sandbox.write("res/values/strings.xml", format!("<resources>{strings}</resources>"));
}

#[test]
fn a_bundle_has_each_file_in_its_module() {
    let sandbox = project("version-code = 1\n[package]\nsplit-abis = true");
    sandbox.write("assets/a.txt", "a").write("jniLibs/x86/liba.so", "a").write("code.dex", b"dex\n035\0");
    sandbox.apkiln("build --unsigned --dex code.dex -o app.aab").succeeds();
    let expected = "BundleConfig.pb base/assets.pb base/assets/a.txt base/dex/classes.dex base/lib/x86/liba.so \
                    base/manifest/AndroidManifest.xml base/native.pb base/resources.pb";
    assert_eq!(sandbox.listing("app.aab").into_keys().collect::<Vec<_>>().join(" "), expected);
    assert!(sandbox.apkiln("dump resources app.aab").succeeds().stdout.contains("string/b"));
}

#[test]
fn what_bundletool_would_refuse_is_reported() {
    let sandbox = project("");
    sandbox.apkiln("build --unsigned -o app.aab").succeeds().says("has no version code").says("has no code");
    sandbox.write("jniLibs/arm64-v8/liba.so", "a").write("assets/c#/a.txt", "a");
    sandbox.apkiln("build --unsigned -o other.aab").fails_with("misplaced-file").says("`arm64-v8a/`").says("a `#`");
    assert!(!sandbox.path("other.aab").exists());
}

#[test]
fn pseudo_locales_are_a_setting_of_one_profile() {
    let sandbox = project("[profile.debug]\npseudo-locales = true");
    for (flags, expected) in [("", true), ("--release", false)] {
        sandbox.apkiln(&format!("build --unsigned -o app.apk {flags}")).succeeds();
        assert_eq!(sandbox.apkiln("dump resources app.apk").stdout.contains("(en-rXA) \"[Ĥéļļö one]\""), expected);
    }
}

#[test]
fn stable_ids_outlast_additions_and_removals() {
    let sandbox = project("stable-ids = 'ids.txt'");
    sandbox.apkiln("build --unsigned").fails_with("missing-input");
    sandbox.write("ids.txt", "").apkiln("build --unsigned").succeeds().says("no ids for `string/b` and 1 more");
    sandbox.write("ids.txt", sandbox.read("build/debug/generated/ids.txt"));
    assert!(!sandbox.apkiln("build --unsigned").succeeds().stderr.contains("unlisted-ids"));

    strings(&sandbox, &["a", "c"]);
    sandbox.apkiln("build --unsigned").succeeds().says("no id for `string/a`");
    let expected = "# apkiln ids, format 1\norg.example.a:string/b = 0x7f010000\norg.example.a:string/c = 0x7f010001\n\
                    org.example.a:string/a = 0x7f010002\n";
    assert_eq!(sandbox.read_text("build/debug/generated/ids.txt"), expected);
}
