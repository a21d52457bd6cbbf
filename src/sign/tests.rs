//! Mutated signatures: nothing panics, and nothing that a signature covers can change unnoticed.

use std::fs;
use std::sync::LazyLock;

use proptest::prelude::*;

use super::apk::Apk;
use super::key::tests::{edits, key, mutated, seeded};
use super::scheme::v4::IdSig;
use super::*;
use crate::diagnostic::Diagnostics;
use crate::format::zip::{self, Archive, Level, NewEntry, Storage};
use crate::source::{Arena, Blob, InputFile, PendingFile};

/// An APK with a rotated key and every scheme, and its `.idsig` file.
static SIGNED: LazyLock<[Vec<u8>; 2]> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.apk");
    let mut out = PendingFile::create(&path).unwrap();
    let entry = NewEntry { path: "AndroidManifest.xml", file: in_memory(b"text"), storage: Storage::Aligned(4) };
    zip::write(&[entry], &mut out, Level::FASTEST).and_then(|()| out.commit()).unwrap();
    let old = key("old");
    let new = key("new");
    let lineage = Lineage::rotate(None, &old, &new).ok();
    sign_apk(&path, &path, &[&old, &new], &SignOptions { min_sdk: Some(21), lineage, ..Default::default() }).unwrap();
    [fs::read(&path).unwrap(), fs::read(idsig_path(&path)).unwrap()]
});

fn in_memory(bytes: &[u8]) -> InputFile<'_> {
    InputFile { name: "a.apk", blob: Blob::Memory(bytes) }
}

fn verifies(bytes: &[u8], min_sdk: u32, max_sdk: Option<u32>) -> bool {
    let arena = Arena::default();
    let report = Diagnostics::default();
    let options = VerifyOptions { min_sdk: Some(min_sdk), max_sdk, v4_signature: None };
    let apk = Apk::read(&in_memory(bytes), &arena);
    apk.is_ok_and(|apk| verify::verify(&apk, &options, &report).is_ok()) && report.check().is_ok()
}

/// Where the signing block's pairs start, where its padding does, and where the block ends.
fn block_bounds() -> [usize; 3] {
    let find = |part: &[u8]| memchr::memmem::rfind(&SIGNED[0], part).unwrap();
    [4096, find(b"werB"), find(b"APK Sig Block 42") + 16]
}

/// The APK with its padding before its signers, and the offset of each other byte of the block up to its footer.
/// Nothing signs the length of a pair, so one with padding after it could grow into that and still verify.
fn with_padding_first() -> (Vec<u8>, Vec<usize>) {
    let [start, padding, end] = block_bounds();
    let mut bytes = SIGNED[0].clone();
    let pairs = start + 8;
    let footer = end - 24;
    let signers_len = padding - 8 - pairs;
    bytes[pairs..footer].rotate_left(signers_len);
    (bytes, (start..pairs).chain(footer - signers_len..footer).collect())
}

#[test]
fn padding_can_stand_before_the_signers() {
    assert!(verifies(&with_padding_first().0, 21, None));
}

#[test]
fn the_newest_signer_is_listed_without_verifying() {
    assert!(verifies(&SIGNED[0], 21, None));
    let listed = certificates(&in_memory(&SIGNED[0]), &Arena::default()).unwrap();
    assert_eq!(Vec::from_iter(listed.iter().map(Certificate::subject)), ["CN=new"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_input_is_closed_before_an_output_takes_its_place() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().canonicalize().unwrap().join("large.apk");
    // A smaller archive is read whole, and closed at once.
    let contents = vec![0; 5 << 20];
    let mut out = PendingFile::create(&path).unwrap();
    let entry = NewEntry { path: "large", file: in_memory(&contents), storage: Storage::Aligned(1) };
    zip::write(&[entry], &mut out, Level::FASTEST).and_then(|()| out.commit()).unwrap();
    let is_open = || {
        let handles = fs::read_dir("/proc/self/fd").unwrap().flatten();
        handles.filter_map(|handle| handle.path().read_link().ok()).any(|file| file == path)
    };
    let arena = Arena::default();
    assert!(Apk::open(&path, &arena).is_ok() && is_open());
    drop(arena);

    let report = Diagnostics::default();
    let options = SignOptions { min_sdk: Some(24), ..SignOptions::default() };
    let _signed = resign::write_signed(&path, &path, &[&key("a")], &[], &options, &report).unwrap();
    let _aligned = Alignment::USUAL.apply(&path, &path, false, &report).unwrap();
    assert!(!is_open());
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_byte_outside_the_signing_block_can_change(at: usize, flip in 1_u8..) {
let [start, _, end] = block_bounds();
let mut bytes = SIGNED[0].clone();
        let outside: Vec<usize> = (0..1200).chain([start - 1]).chain(end..bytes.len()).collect();
        bytes[outside[at % outside.len()]] ^= flip;
        prop_assert!(!verifies(&bytes, 24, Some(27)));
    }

    #[test]
    fn no_byte_of_a_signer_can_change(at: usize, flip in 1_u8..) {
        let (mut bytes, offsets) = with_padding_first();
        bytes[offsets[at % offsets.len()]] ^= flip;
        let _ = certificates(&in_memory(&bytes), &Arena::default());
        prop_assert!(!verifies(&bytes, 21, None));
    }

    #[test]
    fn no_mutated_jar_signature_panics(which in 1_usize..4, edits in edits()) {
let arena = Arena::default();
let folder = tempfile::tempdir().unwrap();
        let archive = Archive::read(&in_memory(&SIGNED[0]), &arena).unwrap();
        let copy = |entry: &zip::Entry<'_>| (entry.path.to_owned(), entry.file.read().unwrap().into_owned());
        let mut files: Vec<_> = archive.entries().iter().map(copy).collect();
        files[which].1 = mutated(&files[which].1, &edits);
        let entries = files.iter().map(|(path, bytes)| NewEntry { path, file: in_memory(bytes), storage: Storage::Aligned(1) });
        let mut out = PendingFile::create(&folder.path().join("a.apk")).unwrap();
        zip::write(&Vec::from_iter(entries), &mut out, Level::FASTEST).and_then(|()| out.commit()).unwrap();
        let is_accepted = verifies(&fs::read(folder.path().join("a.apk")).unwrap(), 21, Some(23));
        let is_signed_text_changed = files[which].0.ends_with(".SF") && files[which] != copy(&archive.entries()[which]);
        prop_assert!(!(is_accepted && is_signed_text_changed));
    }

    #[test]
    fn no_mutated_idsig_or_lineage_panics(edits in edits()) {
        static LINEAGE: LazyLock<Lineage> = LazyLock::new(|| Lineage::rotate(None, &key("a"), &key("b")).unwrap());
        let lineage = Lineage::decode(&mutated(&LINEAGE.encode(), &edits));
        prop_assert!(lineage.is_none_or(|lineage| lineage.certificates().skip(1).eq(LINEAGE.certificates().skip(1))));

        let (head, tree) = SIGNED[1].split_at(SIGNED[1].len() - 4096);
        let bytes = [&mutated(head, &edits), tree].concat();
        let is_signed = |idsig: IdSig| idsig.signers.iter().all(|signer| idsig.is_signed_by(signer, 1));
        prop_assert!(!IdSig::read(&bytes).is_some_and(is_signed));
    }
}
