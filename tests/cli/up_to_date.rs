//! When a rebuild may leave its APK as it stands.

use std::fs;

use crate::support::Sandbox;

#[test]
fn an_apk_is_written_again_unless_it_is_just_as_the_last_build_left_it() {
    let sandbox = Sandbox::project();
    let whole = sandbox.built();
    let modified = || sandbox.path("app.apk").metadata().unwrap().modified().unwrap();
    let first = modified();
    sandbox.built();
    assert_eq!(modified(), first);

    sandbox.write("app.apk", [b"PK", &vec![0; whole.len() - 2][..]].concat());
    assert_eq!(sandbox.built(), whole);
    fs::remove_file(sandbox.path("app.apk")).unwrap();
    assert_eq!(sandbox.built(), whole);
}

#[test]
fn another_key_signs_the_same_app_anew_and_a_wrong_password_still_fails() {
    let sandbox = Sandbox::project();
    let signed_with = |store: &str| {
        sandbox.apkiln(&format!("build -o app.apk --ks {store} --ks-pass pass:secret")).succeeds();
        sandbox.read("app.apk")
    };
    for store in ["one.p12", "other.p12"] {
        sandbox.apkiln(&format!("keygen --ks {store} --ks-pass pass:secret")).succeeds();
    }
    let first = signed_with("one.p12");
    assert_ne!(signed_with("other.p12"), first);
    assert_eq!(signed_with("one.p12"), first);
    sandbox.apkiln("build -o app.apk --ks one.p12 --ks-pass pass:wrong").fails_with("wrong-password");
}
