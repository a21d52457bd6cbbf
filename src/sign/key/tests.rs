use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::password::Secret;
use super::*;
use crate::sign::crypto::ber;

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// A few places, each with a new byte. Bytes that mean something in a length are likelier.
pub(crate) fn edits() -> impl Strategy<Value = Vec<(usize, u8)>> {
    let byte = prop_oneof![any::<u8>(), prop::sample::select(&[0, 1, 0x7f, 0x80, 0x84, 0xff][..])];
    prop::collection::vec((any::<usize>(), byte), 1..4)
}

pub(crate) fn mutated(bytes: &[u8], edits: &[(usize, u8)]) -> Vec<u8> {
    let mut copy = bytes.to_vec();
    edits.iter().for_each(|(at, byte)| copy[at % bytes.len()] = *byte);
    copy
}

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

/// A PKCS #12 store under the password `a`, and the PKCS #8 key and the certificate in it.
static STORE: LazyLock<[Vec<u8>; 3]> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("key.p12");
    let password = [Secret::new("a")];
    let new = NewKey { kind: KeyKind::P256, alias: "a", subject: "CN=a", days: 1, iterations: 1 };
    let certificate = new.create(&path, &password[0]).unwrap();
    let store = std::fs::read(path).unwrap();
    let pkcs8 = pkcs12::read(&store, &password).unwrap()[0].key.open(&password).unwrap();
    [store, pkcs8.to_vec(), certificate.der().to_vec()]
});

/// A JKS store of one key that no password opens, without the digest that seals it.
fn jks_contents() -> Vec<u8> {
    let blob = |bytes: &[u8]| [&(bytes.len() as u32).to_be_bytes(), bytes].concat();
    let key = ber::sequence(&[&ber::identified(Hash::Sha1.oid(), ber::NULL), &ber::octets(&[7; 60])]);
    let head = b"\xfe\xed\xfe\xed\0\0\0\x02\0\0\0\x01\0\0\0\x01\0\x02\xc3\xa4 created";
    [head.as_slice(), &blob(&key), b"\0\0\0\x01\0\x05X.509", &blob(&STORE[2])].concat()
}

fn sealed_jks(contents: &[u8]) -> Vec<u8> {
    [contents, &Hash::Sha1.of_all(&[b"\0aMighty Aphrodite", contents])].concat()
}

#[test]
fn a_jks_store_tells_a_wrong_store_password_from_a_wrong_key_password() {
    let store = sealed_jks(&jks_contents());
    let right = [Secret::new("a")];
    assert_eq!(jks::read(&store, &[Secret::new("b")]).err(), Some(store::Fault::WrongPassword));
    let keys = jks::read(&store, &right).unwrap();
    assert_eq!((keys[0].alias.as_str(), keys[0].key.open(&right).err()), ("ä", Some(store::Fault::WrongPassword)));
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn no_mutated_store_panics_or_yields_another_key(edits in edits()) {
        let password = [Secret::new("a")];
        for bytes in [mutated(&STORE[0], &edits), sealed_jks(&mutated(&jks_contents(), &edits))] {
            let Ok(format) = store::format_of(&bytes, Path::new("")) else { continue };
            for stored in format(&bytes, &password).unwrap_or_default() {
                prop_assert!(stored.key.open(&password).map_or(true, |pkcs8| *pkcs8 == STORE[1]));
            }
        }
    }

    #[test]
    fn no_mutated_key_file_or_certificate_panics(edits in edits()) {
        if let Ok(store::Sealed::Open(pkcs8)) = key_file::read(&mutated(&STORE[1], &edits), Path::new("")) {
            prop_assert!(!matches!(PrivateKey::from_pkcs8(&pkcs8), Ok(PrivateKey::Rsa(_))));
        }
        for certificate in Certificate::parse_all(&mutated(&STORE[2], &edits)).unwrap_or_default() {
            prop_assert!(!certificate.subject().contains('\n'));
            prop_assert!(!certificate.public_key().is_some_and(|key| key.verifies(Hash::Sha256, b"", b"")));
        }
    }
}

#[test]
fn rsa_numbers_without_their_leading_zeros_are_taken_and_stated_strictly() {
    let (pkcs8, strict_info) = generate::key_pair(KeyKind::Rsa { bits: 1024 }).unwrap();
    let mut fields = ber::Reader(&pkcs8).sequence().unwrap();
    let version = fields.any().unwrap();
    let algorithm = fields.any().unwrap();
    let pkcs1 = fields.octets().unwrap();
    let loose = |rest: &mut ber::Reader| Some(ber::encode(ber::INTEGER, &[rest.unsigned()?]));
    let numbers = ber::Reader(&pkcs1).sequence().unwrap().each(loose).unwrap();
    let private =
        ber::sequence(&[version.encoded, algorithm.encoded, &ber::octets(&ber::sequence(&[&numbers.concat()]))]);
    let public = ber::encode(ber::BIT_STRING, &[&[0], &ber::sequence(&[&numbers[1], &numbers[2]])]);
    let info = ber::sequence(&[&ber::identified(KeyAlgorithm::Rsa.oid(), &[]), &public]);
    let empty = ber::sequence(&[]);
    let certificate = ber::sequence(&[&ber::sequence(&[&ber::integer(1), &empty, &empty, &empty, &empty, &info])]);

    let key =
        SigningKey::new("old", &private, vec![Certificate::parse(&certificate).unwrap()], Path::new("old")).unwrap();
    assert_eq!(key.certificate().der(), certificate);
    assert_eq!(key.certificate().signer_key_info(), strict_info);
}
