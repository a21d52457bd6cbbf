use super::*;

/// A new P-256 key, which is quick to make.
pub(crate) fn key(alias: &str) -> SigningKey {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("key.p12");
    let new = NewKey { kind: KeyKind::P256, alias, subject: &format!("CN={alias}"), days: 1, iterations: 2 };
    new.create(&path, &Secret::new("pässword")).unwrap();
    KeySource::keystore(path).store_password(Password::Text("pässword".into())).load().unwrap()
}

#[test]
fn a_new_store_opens_with_its_password() {
    assert_eq!(key("Notes").certificate().subject(), "CN=Notes");
}

#[test]
fn builds_that_race_share_one_debug_key() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(".android/debug.keystore");
    let load = || debug::debug_key_at(&path).unwrap();
    let [first, second] =
        std::thread::scope(|scope| [(); 2].map(|()| scope.spawn(load)).map(|job| job.join().unwrap()));
    assert_eq!(first.certificate(), second.certificate());
    assert!(first.certificate().is_debug());
    assert_eq!(std::fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
}
