//! `sign`, `verify`, `align` and `rotate`.

use serde_json::{Value, json};

use crate::support::Sandbox;
use crate::support::apk::{self, Entry};

const OLD: &str = "--ks old.p12 --ks-pass pass:secret";
const NEW: &str = "--ks new.p12 --ks-pass pass:secret";

/// A sandbox with `app.apk` and two keys.
fn sandbox(min_sdk: u32, target_sdk: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.unsigned_apk("app.apk", min_sdk, target_sdk);
    sandbox.apkiln(&format!("keygen {OLD} --ks-key-alias old --keyalg ec")).succeeds();
    sandbox.apkiln(&format!("keygen {NEW} --ks-key-alias new --keyalg ec")).succeeds();
    sandbox
}

fn verdict(sandbox: &Sandbox, arguments: &str) -> Value {
    serde_json::from_str(&sandbox.apkiln(&format!("verify --json {arguments}")).stdout).unwrap()
}

fn subjects(certificates: &Value) -> Vec<&str> {
    certificates.as_array().unwrap().iter().map(|certificate| certificate["subject"].as_str().unwrap()).collect()
}

/// A 64-bit ELF file with one segment to load.
fn library(segment_alignment: u64, deflated: bool) -> Entry {
    let mut elf = vec![0; 0x78];
    elf[..6].copy_from_slice(b"\x7fELF\x02\x01");
    (elf[0x20], elf[0x36], elf[0x38], elf[0x40]) = (0x40, 0x38, 1, 1);
    elf[0x70..].copy_from_slice(&segment_alignment.to_le_bytes());
    ("lib/arm64-v8a/liba.so".into(), elf, deflated)
}

#[test]
fn schemes_follow_the_minimum_sdk() {
    for (min_sdk, schemes) in
        [(21, json!(["v1", "v2", "v3", "v4"])), (24, json!(["v2", "v3", "v4"])), (28, json!(["v3", "v4"]))]
    {
        let sandbox = sandbox(min_sdk, 34);
        sandbox.apkiln(&format!("sign {OLD} app.apk")).succeeds();
        assert_eq!(verdict(&sandbox, "--v4-signature-file app.apk.idsig app.apk")["schemes"], schemes);
    }
}

#[test]
fn every_tampered_copy_is_refused_for_its_own_reason() {
    let sandbox = sandbox(21, 29);
    sandbox.apkiln("verify app.apk").fails_with("missing-signature");
    sandbox.apkiln(&format!("sign {OLD} app.apk")).succeeds();
    for (name, error, copy) in apk::tampered(&sandbox.read("app.apk")) {
        sandbox.write(name, copy).apkiln(&format!("verify {name}")).fails_with(error);
    }
    assert_eq!(verdict(&sandbox, "changed")["verified"], false);
}

#[test]
fn a_scheme_that_the_range_or_the_target_needs_must_be_there() {
    let sandbox = sandbox(21, 34);
    sandbox.apkiln(&format!("sign {OLD} --v1-signing-enabled false app.apk")).succeeds().says("API level 21 cannot");
    sandbox.apkiln("verify app.apk").fails_with("missing-signature").says("no v1 signature");
    sandbox.apkiln("verify --min-sdk-version 24 app.apk").succeeds();
    sandbox
        .apkiln(&format!("sign {OLD} --v2-signing-enabled=false --v3-signing-enabled false app.apk"))
        .succeeds()
        .says("warning[missing-signature]");
    sandbox.apkiln("verify app.apk").fails_with("missing-signature").says("needs a v2 or v3");
    sandbox.apkiln("verify --max-sdk-version 29 app.apk").succeeds();
}

#[test]
fn bytes_before_an_archive_with_only_a_jar_signature_are_refused() {
    let sandbox = sandbox(21, 29);
    sandbox.apkiln(&format!("sign {OLD} --v2-signing-enabled false --v3-signing-enabled false app.apk")).succeeds();
    sandbox.write("janus.apk", apk::prepend(&sandbox.read("app.apk")));
    sandbox.apkiln("verify janus.apk").fails_with("leading-bytes");
}

#[test]
fn signing_again_leaves_no_trace_of_the_old_signer() {
    let sandbox = sandbox(21, 34);
    sandbox.apkiln(&format!("sign {NEW} --out once.apk app.apk")).succeeds();
    sandbox.apkiln(&format!("sign {OLD} app.apk")).succeeds();
    sandbox.apkiln(&format!("sign {NEW} --in app.apk")).succeeds();
    assert!(sandbox.read("app.apk") == sandbox.read("once.apk"));
    assert!(sandbox.read("app.apk.idsig") == sandbox.read("once.apk.idsig"));
}

#[test]
fn several_keys_sign_together_under_v1_and_v2() {
    let sandbox = sandbox(21, 34);
    sandbox
        .apkiln(&format!(
            "sign {OLD} --v1-signer-name a --next-signer {NEW} --v1-signer-name a --verity-enabled app.apk"
        ))
        .succeeds();
    let verdict = verdict(&sandbox, "app.apk");
    assert_eq!((subjects(&verdict["signers"]), &verdict["schemes"]), (vec!["CN=old", "CN=new"], &json!(["v1", "v2"])));
    sandbox
        .apkiln(&format!("sign {OLD} --next-signer {NEW} --v3-signing-enabled true app.apk"))
        .fails_with("signing-conflict");
}

#[test]
fn a_rotated_key_takes_over_at_the_level_that_is_asked() {
    let sandbox = sandbox(21, 34);
    sandbox.apkiln(&format!("rotate --out lineage --old-signer {OLD} --set-rollback --new-signer {NEW}")).succeeds();
    for (flag, last_old) in [("", 32), ("--rotation-min-sdk-version 28", 27), ("--rotation-min-sdk-version 35", 34)] {
        sandbox.apkiln(&format!("sign {NEW} --next-signer {OLD} --lineage lineage {flag} app.apk")).succeeds();
        let at = |level| verdict(&sandbox, &format!("--max-sdk-version {level} app.apk"));
        assert_eq!(subjects(&at(last_old)["signers"]), ["CN=old"], "{flag}");
        assert_eq!(subjects(&at(last_old + 1)["signers"]), ["CN=new"], "{flag}");
        assert_eq!(subjects(&at(36)["lineage"]), ["CN=old", "CN=new"]);
    }
    sandbox.write("stripped.apk", apk::strip(&sandbox.read("app.apk"), apk::V31));
    sandbox.apkiln("verify stripped.apk").fails_with("stripped-signature");
    sandbox.apkiln(&format!("sign {NEW} --lineage app.apk app.apk")).fails_with("signing-conflict").says("oldest key");
    sandbox
        .apkiln(&format!("rotate --in lineage --out more --old-signer {NEW} --new-signer {OLD}"))
        .fails_with("bad-lineage");
}

#[test]
fn a_table_that_android_11_cannot_map_is_an_error() {
    let sandbox = sandbox(24, 30);
    let unsigned = sandbox.read("app.apk");
    sandbox.write("deflated.apk", apk::rezip(&unsigned, 4, |all| all.iter_mut().for_each(|entry| entry.2 = true)));
    sandbox.apkiln(&format!("sign {OLD} deflated.apk")).succeeds().says("warning[compressed-resource-table]");
    sandbox.apkiln("verify deflated.apk").fails_with("compressed-resource-table");

    // The header of the first entry and this name take 31 bytes, and those of the table 44.
    let misplace = |all: &mut Vec<Entry>| {
        all.sort_by_key(|entry| entry.0 != "resources.arsc");
        all.insert(0, ("a".into(), Vec::new(), false));
    };
    sandbox.write("unaligned.apk", apk::rezip(&unsigned, 1, misplace));
    sandbox.apkiln(&format!("sign {OLD} --alignment-preserved unaligned.apk")).succeeds();
    sandbox.apkiln("verify unaligned.apk").fails_with("unaligned-resource-table");
    sandbox.apkiln(&format!("sign {OLD} unaligned.apk")).succeeds();
    sandbox.apkiln("verify unaligned.apk").succeeds();
}

#[test]
fn libraries_that_large_pages_cannot_load_are_warned_of() {
    let sandbox = sandbox(24, 34);
    let warnings = |library: Entry, flags: &str| {
        sandbox.write("native.apk", apk::rezip(&sandbox.read("app.apk"), 4, |all| all.push(library)));
        sandbox.apkiln(&format!("sign {OLD} {flags} native.apk")).succeeds();
        let warnings = verdict(&sandbox, "native.apk")["warnings"].as_array().unwrap().clone();
        warnings.iter().map(|warning| warning["name"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert!(warnings(library(16384, false), "").is_empty());
    assert_eq!(warnings(library(16384, false), "--lib-page-alignment 4096"), ["unaligned-library"]);
    assert_eq!(warnings(library(4096, true), ""), ["unaligned-elf-segments"]);
    sandbox.apkiln("verify -Werr native.apk").fails_with("unaligned-elf-segments");
}

#[test]
fn a_debug_build_verifies_with_a_warning() {
    let sandbox = sandbox(4, 34);
    sandbox.apkiln("build app -o debug.apk").succeeds();
    let outcome = sandbox.apkiln("verify --print-certs debug.apk").succeeds().says("warning[debug-certificate]");
    assert!(outcome.stdout.starts_with("V3.0 Signer: certificate DN: C=US, O=Android, CN=Android Debug\n"));
    sandbox.apkiln(&format!("sign {OLD} debug.apk")).fails_with("unsupported-key").says("API level 18");
    sandbox.apkiln(&format!("sign {OLD} --debuggable-apk-permitted false debug.apk")).fails_with("debuggable-apk");
}

#[test]
fn align_checks_fixes_and_says_when_a_signature_is_lost() {
    let sandbox = sandbox(24, 34);
    sandbox.write("loose.apk", apk::rezip(&sandbox.read("app.apk"), 1, |all| all.push(library(16384, false))));
    assert!(
        sandbox
            .apkiln("align -c -v -P 16 4 loose.apk")
            .fails_with("unaligned-entry")
            .stdout
            .contains("liba.so (BAD - ")
    );
    sandbox.apkiln("align -z -P 64 4 loose.apk tight.apk").succeeds();
    sandbox.apkiln("align -c -P 64 4 tight.apk").succeeds();
    assert!(apk::entries(&sandbox.read("tight.apk")) == apk::entries(&sandbox.read("loose.apk")));
    sandbox.apkiln("align 4 loose.apk tight.apk").fails_with("output-exists");
    sandbox.apkiln("align -f 4 loose.apk ./loose.apk").fails_with("output-is-input");

    sandbox.apkiln(&format!("sign {OLD} loose.apk")).succeeds();
    assert_eq!(sandbox.apkiln("align -P 16 4 loose.apk same.apk").succeeds().stderr, "");
    sandbox.apkiln("verify same.apk").succeeds();
    sandbox.apkiln("align 4096 loose.apk moved.apk").succeeds().says("warning[signature-lost]");
}

#[test]
fn a_failed_signing_changes_no_file() {
    let sandbox = sandbox(21, 34);
    let damaged = apk::rezip(&sandbox.read("app.apk"), 4, |all| all.push(("line\nbreak".into(), Vec::new(), false)));
    sandbox.write("app.apk", &damaged).apkiln(&format!("sign {OLD} app.apk")).fails_with("unsafe-entry-name");
    let key = sandbox.read("old.p12");
    sandbox.apkiln(&format!("sign {OLD} --out old.p12 app.apk")).fails_with("output-is-input");
    sandbox
        .apkiln(&format!("rotate --out old.p12 --old-signer {OLD} --new-signer {NEW}"))
        .fails_with("output-is-input");
    assert!(sandbox.read("app.apk") == damaged && sandbox.read("old.p12") == key);
}

/// A limit on the size of files has the system kill the program in the middle of writing.
#[cfg(unix)]
#[test]
fn a_signing_that_is_killed_leaves_its_input_whole() {
    let sandbox = sandbox(24, 34);
    let large = apk::rezip(&sandbox.read("app.apk"), 4, |all| all.push(("assets/b".into(), vec![7; 3 << 20], false)));
    sandbox.write("app.apk", &large);
    let script = format!("ulimit -c 0; ulimit -f 1000; exec \"$0\" sign {OLD} app.apk");
    let outcome = crate::support::run(sandbox.command("sh").args(["-c", &script, crate::support::APKILN]));
    assert!(outcome.code != Some(0) && sandbox.read("app.apk") == large);
}

#[test]
fn wrong_calls_exit_with_2() {
    let sandbox = Sandbox::new();
    let calls = [
        "sign app.apk",
        "sign --ks a",
        "sign --ks a --ks b app.apk",
        "sign --ks a --key b --cert c app.apk",
        "sign --ks a --v1-signing-enabled no app.apk",
        "rotate --out l --old-signer --ks a",
        "align 4 app.apk",
        "align -P 8 4 a.apk b.apk",
        "keygen --ks a --keysize 1024",
        "keygen --ks a --validity 365",
    ];
    for call in calls {
        assert_eq!(sandbox.apkiln(call).code, Some(2), "{call}");
    }
}

#[test]
fn the_signature_of_a_bundle_is_verified() {
    let sandbox = sandbox(24, 34);
    sandbox.apkiln("new basic").succeeds();
    sandbox.apkiln("build basic --unsigned -o app.aab").succeeds();
    sandbox.apkiln("verify app.aab").fails_with("missing-signature");
    sandbox.apkiln(&format!("sign {OLD} app.aab")).succeeds();
    assert_eq!(verdict(&sandbox, "app.aab")["schemes"], json!(["v1"]));
}
