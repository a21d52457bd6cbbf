//! The flags that choose what goes into which APK, against aapt2: feature flags, products and splits.

use crate::aapt2::{LINK, Twins, meaning, sorted};
use crate::support::Sandbox;
use crate::support::project::unzipped;

const FLAGS: &str = "--feature-flags on:ro=true,off:READ_ONLY=false --feature-flags free=true";

/// What follows the header of each element under a flag, which `dump` does not show, and which entries are marked.
fn conditions(sandbox: &Sandbox) -> String {
    let apk = sandbox.read("out.apk");
    let mut found = String::new();
    for path in sandbox.listing("out.apk").keys().filter(|path| path.starts_with("res/layout")) {
        let xml = unzipped(&apk, path).unwrap();
        let strings = sandbox.aapt2(&format!("dump xmlstrings --file {path} out.apk")).stdout;
        for header in xml.windows(20).filter(|bytes| bytes.starts_with(&[28, 0, 20, 0])) {
            let name = strings.lines().find_map(|line| line.strip_prefix(&format!("String #{} : ", header[16])));
            found += &format!("{path} {:?} {}\n", &header[12..16], name.unwrap());
        }
    }
    let chunks = sandbox.aapt2("dump chunks out.apk").stdout;
    found + &chunks.matches("flags: 0x0010").count().to_string()
}

#[test]
fn feature_flags_turn_the_same_things_off_whoever_compiled_them() {
    let twins = Twins::new();
    twins.run(&format!("compile --dir flagged/res -o flagged.zip {FLAGS}"));
    let cases = ["14", "35", "36", "21 --no-auto-version"].map(|case| {
        format!("flagged.zip --manifest flagged/AndroidManifest.xml {FLAGS} --output-text-symbols R.txt --min-sdk-version {case}")
    });
    let link =
        |flags: &String| twins.link(flags) + &twins.agree(flags, |it| conditions(it) + &sorted(&it.read_text("R.txt")));
    let own = cases.each_ref().map(link);
    assert!(
        own[0].contains("res/layout-v36/free.xml [1, 1, 0, 0] free") && own[0].contains("int string off"),
        "{}",
        own[0]
    );
    assert!(!own[0].contains("a.off") && own[1].contains("a.off"));
    twins.swap("flagged.zip");
    assert_eq!(cases.each_ref().map(link), own);
}

#[test]
fn a_flag_must_be_known_and_a_resources_must_be_fixed() {
    let twins = Twins::new();
    for flags in ["off:ro=false", "on=true,off:ro=false", "on:ro=,off:ro=false"] {
        let compile = format!("compile flagged/res/values/values.xml -o a.zip --feature-flags {flags}");
        twins.refuse(&compile, "flagged/res/values/values.xml:2: error: ");
    }
    for flags in ["a=maybe", "a:rw=true", "=true", "a=true=false"] {
        twins.refuse(&format!("compile --dir res -o a.zip --feature-flags {flags}"), "error: ");
    }
    let link = "--manifest flagged/AndroidManifest.xml --feature-flags @list";
    twins.write("list", "on=\noff=,free=").refuse(&format!("{LINK} {link}"), "");
    twins.link(&format!("{link} --min-sdk-version 35"));
    twins.write("list", "on=").refuse(&format!("{LINK} {link} --min-sdk-version 35"), "");
}

#[test]
fn a_folder_can_put_its_files_under_a_flag() {
    let twins = Twins::new();
    let files = [
        ("a/flag(off)/layout/gone.xml", "<A id='@+id/stays'/>"),
        ("a/layout/flag(!off)/there.xml", "<A/>"),
        ("a/values/flag(off)/v.xml", "<resources><bool name='gone'>true</bool></resources>"),
        ("a/raw/flag(off)/copied.txt", "text"),
    ];
    files.iter().for_each(|(path, text)| _ = twins.write(path, text));
    twins
        .0
        .iter()
        .for_each(|(it, _)| _ = it.write("a/drawable/flag(off)/gone.png", it.read("res/drawable-hdpi/dot.png")));
    let paths = files.map(|(path, _)| path).join(" ");
    twins.run(&format!("compile -o a.zip {FLAGS} {paths} a/drawable/flag(off)/gone.png"));
    twins.agree("names", |sandbox| format!("{:#?}", sandbox.listing("a.zip")));
    let linked = twins.swap("a.zip").link("res.zip a.zip");
    assert!(linked.contains("layout/there") && linked.contains("id/stays") && !linked.contains("gone"));
}

#[test]
fn one_products_values_can_be_compiled_alone() {
    let twins = Twins::new();
    twins.write("AndroidManifest.xml", "<manifest package='org.example.bare'/>");
    for (product, value) in [("tv", "television"), ("default", "phone")] {
        twins.run(&format!("compile library/res/values/values.xml -o a.zip --filter-product {product}"));
        let linked = twins.link("a.zip");
        assert!(linked.contains(value) && !linked.contains("string/name"));
    }
}

#[test]
fn a_ratio_or_a_level_at_either_end_means_the_same() {
    let twins = Twins::new();
    let genders = ["0", "1"].map(|ratio| {
        twins.run(&format!("compile --dir res -o res.zip --pseudo-localize --pseudo-localize-gender-ratio {ratio}"));
        twins.link("res.zip").contains("feminine")
    });
    assert_eq!(genders, [false, true]);
    for level in ["0", "9"] {
        twins.run(&format!("compile --dir res -o res.zip --png-compression-level {level}")).link("res.zip");
        let ours = &twins.0[1].0;
        ours.write("theirs.apk", twins.0[0].0.read("out.apk"))
            .apkiln("diff --ignore storage out.apk theirs.apk")
            .succeeds();
    }
}

/// Alternatives on several axes, of a string, a drawable, an icon, and a layout that needs a copy for API 17.
fn with_alternatives() -> Twins {
    let twins = Twins::new();
    for config in
        ["", "-fr", "-fr-rCA", "-fr-land", "-fr-v26", "-b+sr+Latn", "-land", "-night", "-car", "-sw600dp", "-v26"]
    {
        twins.write(
            &format!("many/values{config}/v.xml"),
            &format!("<resources><string name='s'>in{config}</string></resources>"),
        );
    }
    for config in ["", "-mdpi", "-hdpi", "-xxhdpi", "-nodpi", "-anydpi-v26", "-night-hdpi"] {
        twins
            .write(&format!("many/drawable{config}/d.xml"), "<shape/>")
            .write(&format!("many/mipmap{config}/m.xml"), "<shape/>");
    }
    let namespace = "xmlns:android='http://schemas.android.com/apk/res/android'";
    twins
        .write("many/layout/l.xml", "<A/>")
        .write("many/layout-fr/l.xml", &format!("<A {namespace} android:paddingStart='1dp'/>"));
    let versions =
        "android:versionCode='3' android:versionCodeMajor='1' android:revisionCode='7' android:versionName='n'";
    twins.write("AndroidManifest.xml", &format!("<manifest {namespace} package='org.example.a' {versions}/>"));
    twins.write(
        "feature.xml",
        &format!("<manifest {namespace} package='org.example.a' featureSplit='f' android:isFeatureSplit='true'/>"),
    );
    twins.run("compile --dir many -o many.zip");
    twins
}

const SPLITS: [&str; 5] = [
    "--split a.apk:fr,land --split b.apk:xhdpi",
    "--split a.apk:mdpi,night-hdpi --split b.apk:hdpi,xxhdpi",
    "--split a.apk:v26,b+sr+Latn,sw600dp --split b.apk:ja",
    "--split a.apk:anydpi-v26 --split b.apk:nodpi",
    "--split a.apk:hdpi --split b.apk:fr -c fr-rCA",
];

fn all_three(sandbox: &Sandbox) -> String {
    ["out.apk", "a.apk", "b.apk"].map(|apk| meaning(sandbox, apk)).concat()
}

#[test]
fn splits_take_the_same_alternatives() {
    let twins = with_alternatives();
    let others = [
        "--min-sdk-version 14 --preferred-density mdpi",
        "--rename-manifest-package org.other -A assets",
        "--manifest feature.xml",
    ];
    for (splits, flags) in SPLITS.iter().zip(others.iter().cycle()).chain(SPLITS[1..3].iter().zip(&others)) {
        let all =
            twins.run(&format!("{LINK} many.zip {splits} {flags}")).agree(&format!("{splits} {flags}"), all_three);
        assert!(all.contains("targetConfig"));
    }
    twins.refuse(&format!("{LINK} many.zip --split a.apk:fr --split b.apk:fr"), "error: ");
}

#[test]
fn optimize_makes_the_same_splits() {
    let twins = with_alternatives();
    twins.run(&format!("{LINK} many.zip -A assets --min-sdk-version 14 -o whole.apk")).swap("whole.apk");
    for (splits, flags) in SPLITS
        .iter()
        .flat_map(|splits| ["", "--target-densities mdpi --collapse-resource-names"].map(|flags| (splits, flags)))
    {
        twins
            .run(&format!("optimize whole.apk -o out.apk {splits} {flags}"))
            .agree(&format!("{splits} {flags}"), all_three);
    }
}

#[test]
fn the_same_configurations_and_namespaces_are_left_out() {
    let cases = ["fr", "fr-land", "land --exclude-configs night", "hdpi", "v26", "car"]
        .map(|one| format!("--exclude-configs {one}"));
    with_alternatives().each_changes("many.zip", &cases.each_ref().map(String::as_str));
    Twins::new().each_changes("res.zip", &["--no-xml-namespaces"]);
}
