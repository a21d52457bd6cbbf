//! `keygen`, keystores and passwords.

use std::fs::File;

use crate::support::{APKILN, Sandbox, run};

/// A sandbox with `app.apk`, and `key.p12` under the password `pässwort`.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.unsigned_apk("app.apk", 24, 34);
    let made = sandbox.apkiln("keygen --ks key.p12 --ks-pass pass:pässwort --ks-key-alias Upload --keyalg EC");
    made.succeeds().says("warning[non-ascii-password]");
    sandbox
}

#[test]
fn a_keystore_is_private_and_never_overwritten() {
    let sandbox = sandbox();
    let before = sandbox.read("key.p12");
    sandbox.apkiln("keygen --ks key.p12 --ks-pass pass:another").fails_with("keystore-exists");
    assert_eq!(sandbox.read("key.p12"), before);
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&sandbox.path("key.p12").metadata().unwrap()) & 0o777, 0o600);
}

#[test]
fn keygen_refuses_a_short_password_and_a_bad_name() {
    let sandbox = Sandbox::new();
    sandbox.apkiln("keygen --ks key.p12 --ks-pass pass:short").fails_with("bad-new-password");
    sandbox.apkiln("keygen --ks key.p12 --dname Notes").fails_with("bad-name");
    assert!(!sandbox.path("key.p12").exists());
}

#[test]
fn a_password_file_is_read_however_it_was_saved() {
    let sandbox = sandbox();
    let utf16 = |order: fn(u16) -> [u8; 2]| "\u{feff}pässwort\r\n".encode_utf16().flat_map(order).collect::<Vec<_>>();
    let texts = ["pässwort", "pässwort\n", "pässwort\r\n", "pässwort\r", "\u{feff}pässwort\r\n"].map(Vec::from);
    for contents in texts.into_iter().chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]) {
        sandbox.write("password", contents);
        sandbox.apkiln("sign --ks key.p12 --ks-pass file:password --key-pass file:password app.apk").succeeds();
    }
    sandbox.write("password", b"p\xe4sswort");
    let outcome = sandbox.apkiln("sign --ks key.p12 --ks-pass file:password app.apk").fails_with("bad-encoding");
    assert!(!outcome.stderr.contains("sswort"));
}

#[test]
fn a_password_comes_from_the_environment_or_standard_input() {
    let sandbox = sandbox();
    let sign = || {
        let mut command = sandbox.command(APKILN);
        command.args(["sign", "app.apk", "--ks", "key.p12"]);
        command
    };
    run(sign().args(["--ks-pass", "env:SECRET"]).env("SECRET", "pässwort")).succeeds();
    run(sign().args(["--ks-pass", "env:SECRET"]).env_remove("SECRET")).fails_with("missing-password").says("`SECRET`");
    run(sign().stdin(File::open(sandbox.write("input", "pässwort\r\n").path("input")).unwrap())).succeeds();
    run(&mut sign()).fails_with("missing-password");
}

#[test]
fn blanks_around_a_line_are_part_of_the_password_only_if_the_key_has_them() {
    let sandbox = sandbox();
    sandbox.write("padded", "pässwort \r\n").apkiln("sign --ks key.p12 --ks-pass file:padded app.apk").succeeds();
    sandbox.apkiln("keygen --ks padded.p12 --ks-pass file:padded --keyalg ec").succeeds();
    sandbox.apkiln("sign --ks padded.p12 --ks-pass file:padded app.apk").succeeds();
    sandbox.apkiln("sign --ks padded.p12 --ks-pass pass:pässwort app.apk").fails_with("wrong-password");
}

#[test]
fn no_password_is_repeated_in_an_error() {
    let sandbox = sandbox();
    let wrong = sandbox.apkiln("sign --ks key.p12 --ks-pass pass:hunter2 app.apk").fails_with("wrong-password");
    let bare = sandbox.apkiln("sign --ks key.p12 --ks-pass hunter2 app.apk").says("pass:TEXT");
    let stray = sandbox.apkiln("sign app.apk --ks key.p12 pass:hunter2").says("unexpected argument 'pass:…'");
    let misplaced = sandbox.apkiln("keygen --ks new.p12 --keysize pass:hunter2").says("invalid value 'pass:…'");
    assert!([wrong, bare, stray, misplaced].iter().all(|outcome| !outcome.stderr.contains("hunter2")));
}

#[test]
fn a_wrong_key_password_is_refused_although_the_stores_would_do() {
    let outcome = sandbox().apkiln("sign --ks key.p12 --ks-pass pass:pässwort --key-pass pass:hunter2 app.apk");
    outcome.fails_with("wrong-password").says("of the key `upload`").says("has the keystore's password");
}

#[test]
fn what_only_apksigner_has_is_refused_by_name() {
    let sandbox = Sandbox::new();
    sandbox.apkiln("sign --stamp-signer app.apk").says("not implement apksigner's `--stamp-signer`");
    sandbox.apkiln("verify --verify-source-stamp app.apk").says("not implement apksigner's `--verify-source-stamp`");
    sandbox.apkiln("sign --ks NONE --ks-type PKCS11 app.apk").says("hardware tokens are not supported");
}

#[test]
fn an_alias_is_found_in_any_case_and_an_unknown_one_lists_the_rest() {
    let sandbox = sandbox();
    let sign =
        |alias| sandbox.apkiln(&format!("sign --ks key.p12 --ks-pass pass:pässwort --ks-key-alias {alias} app.apk"));
    sign("UPLOAD").succeeds();
    sign("release").fails_with("unknown-alias").says("it holds `upload`");
}

#[test]
fn what_is_not_a_keystore_is_named_for_what_it_is() {
    let sandbox = sandbox();
    let sign =
        |contents: &[u8]| sandbox.write("store", contents).apkiln("sign --ks store --ks-pass pass:pässwort app.apk");
    sign(b"\xce\xce\xce\xce\0\0\0\x02").fails_with("unsupported-keystore").says("JCEKS");
    sign(b"-----BEGIN PRIVATE KEY-----").fails_with("unsupported-keystore").says("--key");
    sign(b"MIIKpAIBAzCC").fails_with("unsupported-keystore").says("Base64");
    sign(&sandbox.read("key.p12")[..300]).fails_with("bad-keystore");
}
