//! What a rebuild takes on trust: that its APK still stands, and that a published library is as it was.

use std::fs;

use crate::support::Sandbox;
use crate::support::project::zipped;
use crate::support::repository::{Repository, file_of};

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

#[test]
fn a_published_librarys_files_reach_every_rebuild_whatever_their_size() {
    let sandbox = Sandbox::project();
    let noise =
        |len: u32| Vec::from_iter((0..len).map(|at| (at.wrapping_mul(at).wrapping_mul(2_654_435_761) >> 24) as u8));
    let files = [("assets/empty", Vec::new()), ("assets/large", noise(100_000)), ("res/raw/small", noise(100))];
    let manifest = ("AndroidManifest.xml", b"<manifest package='org.example.lib'/>".to_vec());
    let aar = zipped(files.iter().cloned().chain([manifest]));
    Repository(&sandbox, "repo").pom("g:lib:1", "<packaging>aar</packaging>").file(&file_of("g:lib:1", ".aar"), aar);
    sandbox.depend_on("'g:lib' = '1'", "own = { path = 'repo' }");
    for name in ["first", "second", "third"] {
        sandbox.values(&format!("<string name='{name}'>text</string>")).build().succeeds();
        files.iter().for_each(|(path, contents)| assert!(sandbox.file_in("app.apk", path) == *contents, "{path}"));
    }
}
