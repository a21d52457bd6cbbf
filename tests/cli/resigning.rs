//! `sign` and `verify` on archives that other tools made: with folders, pin hints, odd manifests or none.

use crate::support::Sandbox;
use crate::support::apk::{self, Entry};

const KEY: &str = "--ks a.p12 --ks-pass pass:secret";

/// A sandbox with a key, and an unsigned `app.apk` that also has these stored entries.
fn with_entries(more: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.unsigned_apk("app.apk", 21, 29).apkiln(&format!("keygen {KEY} --keyalg ec")).succeeds();
    let entry = |(path, text): &(&str, &str)| -> Entry { ((*path).into(), text.as_bytes().into(), false) };
    sandbox.write("app.apk", apk::rezip(&sandbox.read("app.apk"), 1, |all| all.extend(more.iter().map(entry))));
    sandbox
}

/// Where an entry's header starts, and its data.
fn offsets(sandbox: &Sandbox, archive: &str, path: &str) -> [u64; 2] {
    let mut archive = zip::ZipArchive::new(std::fs::File::open(sandbox.path(archive)).unwrap()).unwrap();
    let entry = archive.by_name(path).unwrap();
    [entry.header_start(), entry.data_start().unwrap()]
}

#[test]
fn folders_are_aligned_for_the_zipalign_that_checks_them() {
    let folders = ["a/", "ab/", "abc/", "abcd/"];
    let sandbox = with_entries(&folders.map(|path| (path, "")));
    sandbox.apkiln(&format!("sign {KEY} --out signed.apk app.apk")).succeeds();
    sandbox.apkiln("align 4 app.apk aligned.apk").succeeds();
    for archive in ["signed.apk", "aligned.apk"] {
        assert_eq!(folders.map(|path| offsets(&sandbox, archive, path)[1] % 4), [0; 4], "{archive}");
    }
}

#[test]
fn the_pin_list_is_made_anew_from_the_hints_and_signed() {
    let hints = "# What starts the app.\nbig\\.b.n 2 6\nbig 0 1\n.*\\.bin 99 100\n";
    let sandbox = with_entries(&[
        ("pinlist.meta", "stale"),
        ("assets/com.android.hints.pins.txt", hints),
        ("big.bin", "12345678"),
    ]);
    sandbox.apkiln(&format!("sign {KEY} app.apk")).succeeds();
    let [header, data] = offsets(&sandbox, "app.apk", "big.bin");
    let list = sandbox.file_in("app.apk", "pinlist.meta");
    let numbers: Vec<u64> = list.as_chunks().0.iter().map(|bytes| u32::from_be_bytes(*bytes).into()).collect();
    assert_eq!(numbers, [data + 2, 4, header, data - header, data + 8, i32::MAX as u64]);
    sandbox.apkiln("verify app.apk").succeeds();
}

#[test]
fn a_pin_list_without_hints_is_left_out_and_a_bad_hint_is_located() {
    let sandbox = with_entries(&[("pinlist.meta", "stale")]);
    sandbox.apkiln(&format!("sign {KEY} app.apk")).succeeds();
    assert!(sandbox.paths_in("app.apk", "pinlist").is_empty());
    let sandbox = with_entries(&[("assets/com.android.hints.pins.txt", "a\nb 1\n")]);
    sandbox.apkiln(&format!("sign {KEY} app.apk")).fails_with("bad-pin-hint").says("pins.txt:2:1");
}

#[test]
fn an_app_that_is_or_may_be_debuggable_is_refused_on_request() {
    let sandbox = with_entries(&[]);
    let manifest = sandbox.read_text("app/AndroidManifest.xml");
    sandbox.write("app/res/values/bools.xml", r#"<resources><bool name="off">false</bool></resources>"#);
    for (value, is_refused) in [("true", true), ("@bool/off", true), ("false", false)] {
        let application = format!(r#"<application android:debuggable="{value}""#);
        sandbox.write("app/AndroidManifest.xml", manifest.replace("<application", &application));
        for app in ["app.apk", "app.aab"] {
            sandbox.apkiln(&format!("build app --release --unsigned -o {app}")).succeeds();
            let outcome = sandbox.apkiln(&format!("sign {KEY} --debuggable-apk-permitted false {app}"));
            assert_eq!(outcome.stderr.contains("error[debuggable-apk]"), is_refused, "{value} in {app}");
            sandbox.apkiln(&format!("sign {KEY} {app}")).succeeds();
        }
    }
}

#[test]
fn an_archive_without_a_manifest_verifies_only_for_releases_that_never_read_it() {
    let sandbox = with_entries(&[]);
    let apk = sandbox.read("app.apk");
    sandbox.write("bare.zip", apk::rezip(&apk, 4, |all| all.retain(|entry| entry.0 != "AndroidManifest.xml")));
    sandbox.write("empty.zip", apk::rezip(&apk, 4, Vec::clear));
    sandbox.apkiln(&format!("sign {KEY} bare.zip")).fails_with("not-an-apk").says("--min-sdk-version");
    for archive in ["bare.zip", "empty.zip"] {
        sandbox.apkiln(&format!("sign {KEY} --min-sdk-version 21 {archive}")).succeeds();
        sandbox.apkiln(&format!("verify --min-sdk-version 24 {archive}")).fails_with("not-an-apk");
    }
    let old_releases = "--min-sdk-version 21 --max-sdk-version 25";
    sandbox.apkiln(&format!("verify {old_releases} bare.zip")).succeeds();
    sandbox.apkiln(&format!("verify {old_releases} empty.zip")).fails_with("bad-signature").says("covers no file");
}

#[test]
fn no_idsig_is_made_or_left_for_two_rotated_signers() {
    let sandbox = with_entries(&[]);
    let [second, third] = ["b", "c"].map(|name| format!("--ks {name}.p12 --ks-pass pass:secret"));
    for key in [&second, &third] {
        sandbox.apkiln(&format!("keygen {key} --keyalg ec")).succeeds();
    }
    sandbox.apkiln(&format!("rotate --out two --old-signer {KEY} --new-signer {second}")).succeeds();
    sandbox.apkiln(&format!("rotate --in two --out three --old-signer {second} --new-signer {third}")).succeeds();
    let one = format!("sign app.apk {KEY} --signer-for-min-sdk-version 33 {second} --signer-lineage two");
    let two = format!("{one} --signer-for-min-sdk-version 34 {third} --signer-lineage three");

    sandbox.apkiln(&one).succeeds();
    sandbox.apkiln("verify --v4-signature-file app.apk.idsig app.apk").succeeds();
    sandbox.apkiln(&format!("{two} --v4-signing-enabled true")).fails_with("signing-conflict");
    sandbox.apkiln(&two).succeeds();
    assert!(!sandbox.path("app.apk.idsig").exists());
}

#[test]
fn an_entry_with_an_unassigned_method_is_taken_for_deflated() {
    let sandbox = with_entries(&[]);
    let mut bytes = apk::rezip(&sandbox.read("app.apk"), 4, |all| all.iter_mut().for_each(|entry| entry.2 = true));
    let name_in_directory = bytes.windows(19).rposition(|window| window == b"AndroidManifest.xml").unwrap();
    let method = name_in_directory - 36;
    bytes[method] = 21;
    sandbox.write("odd.apk", &bytes).apkiln(&format!("sign {KEY} odd.apk")).succeeds();
    bytes[method] = 12;
    sandbox.write("bzip2.apk", &bytes).apkiln(&format!("sign {KEY} bzip2.apk")).fails_with("bad-archive");
}
