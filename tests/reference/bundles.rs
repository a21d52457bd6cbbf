//! Has bundletool and jarsigner judge the bundles that `build` writes.

use std::fs::File;

use crate::aapt2::meaning;
use crate::support::{Sandbox, run};
use crate::tools::reference;

/// A project with assets and native libraries, built as `app.apk` and as `app.aab`.
fn built() -> Sandbox {
    let sandbox = Sandbox::holding("aapt2");
    let filler = "filler ".repeat(100);
    for path in ["jniLibs/x86_64/libone.so", "jniLibs/arm64-v8a/libone.so", "assets/LOUD.OGG", "assets/a/b/c.txt"] {
        sandbox.write(path, &filler);
    }
    sandbox.write("apkiln.toml", "[app]\nmin-sdk = 23\ntarget-sdk = 34\n[package]\nno-compress = ['.csv']\n");
    for output in ["app.apk", "app.aab"] {
        sandbox.apkiln(&format!("build -o {output}")).succeeds();
    }
    sandbox
}

fn build_apks(sandbox: &Sandbox, flags: &str, folder: &str) {
    sandbox.jar("bundletool.jar", &format!("build-apks --bundle=app.aab --output={folder}.apks {flags}")).succeeds();
    let mut apks = zip::ZipArchive::new(File::open(sandbox.path(&format!("{folder}.apks"))).unwrap()).unwrap();
    apks.extract(sandbox.path(folder)).unwrap();
}

/// Each value in an APK's table, with its resource.
fn values(sandbox: &Sandbox, apk: &str) -> Vec<String> {
    let mut resource = String::new();
    let dump = sandbox.aapt2(&format!("dump resources {apk}")).succeeds().stdout;
    let values = dump.lines().filter_map(|line| {
        if let Some(name) = line.strip_prefix("    resource ") {
            resource = name.to_owned();
        }
        (line.starts_with("      ") && !resource.contains("xml/splits0")).then(|| format!("{resource}{line}"))
    });
    values.collect()
}

#[test]
fn a_bundle_is_valid_and_signed() {
    let sandbox = built();
    sandbox.jar("bundletool.jar", "validate --bundle=app.aab").succeeds();
    assert!(run(sandbox.command("jarsigner").args(["-verify", "app.aab"])).succeeds().stdout.contains("jar verified"));
}

#[test]
fn a_universal_apk_is_the_same_by_either_program_and_has_our_resources() {
    let sandbox = built();
    build_apks(&sandbox, &format!("--mode=universal --aapt2={}", reference("aapt2").display()), "theirs");
    build_apks(&sandbox, &format!("--mode=universal --aapt2={}", sandbox.stand_in().display()), "ours");
    assert_eq!(meaning(&sandbox, "ours/universal.apk"), meaning(&sandbox, "theirs/universal.apk"));
    assert_eq!(values(&sandbox, "theirs/universal.apk"), values(&sandbox, "app.apk"));
    let deflated = sandbox.listing("theirs/universal.apk");
    let paths = ["assets/tune.ogg", "assets/LOUD.OGG", "assets/data/list.csv", "assets/a/b/c.txt"];
    assert_eq!(paths.map(|path| deflated[path]), [false, false, false, true]);
}

#[test]
fn split_apks_together_have_our_resources() {
    let sandbox = built();
    build_apks(&sandbox, &format!("--aapt2={}", sandbox.stand_in().display()), "set");
    let splits = std::fs::read_dir(sandbox.path("set/splits")).unwrap();
    let splits = splits.map(|file| format!("set/splits/{}", file.unwrap().file_name().display()));
    let with_tables = splits.filter(|apk| sandbox.listing(apk).contains_key("resources.arsc"));
    let found: std::collections::BTreeSet<_> = with_tables.flat_map(|apk| values(&sandbox, &apk)).collect();
    assert_eq!(found, values(&sandbox, "app.apk").into_iter().collect());
    let libraries = sandbox.listing("set/splits/base-x86_64.apk");
    assert!(!libraries["lib/x86_64/libone.so"] && !libraries.contains_key("lib/arm64-v8a/libone.so"));
}
