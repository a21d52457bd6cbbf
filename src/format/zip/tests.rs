//! The writer is held against the `zip` crate's reader, and the reader against its writer.

use std::fs;
use std::io::{Cursor, Read, Write};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use zip::write::SimpleFileOptions;

use super::*;
use crate::source::{Arena, Blob, InputFile};

fn entry<'a>(path: &'a str, bytes: &'a [u8], storage: Storage) -> NewEntry<'a> {
    NewEntry { path, file: InputFile { name: path, blob: Blob::Memory(bytes) }, storage }
}

fn written(entries: &[NewEntry]) -> Result<Vec<u8>, Diagnostic> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.zip");
    let mut out = PendingFile::create(&path)?;
    write(entries, &mut out, Level::FASTEST)?;
    out.commit()?;
    Ok(fs::read(path).unwrap())
}

fn read<'a>(bytes: &'a [u8], arena: &'a Arena) -> Result<Archive<'a>, Diagnostic> {
    Archive::read(&InputFile { name: "a.zip", blob: Blob::Memory(bytes) }, arena)
}

/// Each entry's contents, offset and whether it is deflated, as the `zip` crate sees them.
fn independent_view(bytes: &[u8]) -> Vec<(Vec<u8>, u64, bool)> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let view = |index| {
        let mut entry = archive.by_index(index).unwrap();
        let mut contents = Vec::new();
        entry.read_to_end(&mut contents).unwrap();
        (contents, entry.data_start().unwrap(), entry.compression() != zip::CompressionMethod::Stored)
    };
    (0..zip::ZipArchive::new(Cursor::new(bytes)).unwrap().len()).map(view).collect()
}

fn noise(len: usize) -> Vec<u8> {
    let step = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(1), step).map(|state| (state >> 56) as u8).take(len).collect()
}

fn foreign_archive(options: SimpleFileOptions) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new_stream(Vec::new());
    writer.add_directory("res", options).unwrap();
    writer.start_file("res/가.txt", options).unwrap();
    writer.write_all(&[b'a'; 500]).unwrap();
    writer.set_comment("a comment").unwrap();
    writer.finish().unwrap().into_inner()
}

#[test]
fn stored_entries_are_aligned_and_what_does_not_shrink_is_stored() {
    let text = [b'a'; 999];
    let random = noise(999);
    let entries = [
        entry("a.txt", &text, Storage::Deflated),
        entry("random", &random, Storage::Deflated),
        entry("lib.so", &text, Storage::Aligned(16384)),
        entry("empty", b"", Storage::Deflated),
    ];
    let view = independent_view(&written(&entries).unwrap());
    assert_eq!(view.iter().map(|entry| entry.2).collect::<Vec<_>>(), [true, false, false, false]);
    assert_eq!((view[1].1 % 4, view[2].1), (0, 16384));
    assert!(view[0].0 == text && view[1].0 == random && view[2].0 == text && view[3].0.is_empty());
}

#[test]
fn large_files_pass_through_every_kind_of_storage() {
    let arena = Arena::default();
    let folder = tempfile::tempdir().unwrap();
    let contents = noise(10_007).repeat(500);
    fs::write(folder.path().join("large"), &contents).unwrap();
    let file = InputFile::on_disk(&folder.path().join("large"), &arena);
    let both = |file| [Storage::Deflated, Storage::Aligned(4)].map(|storage| (file, storage));
    let named = |(index, (file, storage))| NewEntry { path: arena.str(&format!("{index}")), file, storage };

    let first = written(&both(file).into_iter().enumerate().map(named).collect::<Vec<_>>()).unwrap();
    fs::write(folder.path().join("first.zip"), first).unwrap();
    let archive = Archive::open(&folder.path().join("first.zip"), &arena).unwrap();
    assert!(matches!(archive.entries()[0].file.blob, Blob::Archived(_)));
    let again: Vec<_> = archive.entries().iter().flat_map(|entry| both(entry.file)).enumerate().map(named).collect();
    let view = independent_view(&written(&again).unwrap());
    assert_eq!(view.iter().map(|entry| entry.2).collect::<Vec<_>>(), [true, false, true, false]);
    assert!(view.iter().all(|entry| entry.0 == contents));
}

#[test]
fn deflating_early_changes_no_byte() {
    let arena = Arena::default();
    for contents in [noise(100).repeat(9), noise(900), noise(10_007).repeat(500)] {
        let late = entry("a", &contents, Storage::Deflated);
        let file = InputFile { name: "a", blob: deflate(&contents, Level::FASTEST, &arena) };
        assert!(written(&[late]).unwrap() == written(&[NewEntry { file, ..late }]).unwrap());
    }
}

#[test]
fn archives_with_data_descriptors_comments_and_zip64_are_read() {
    for zip64 in [false, true] {
        let arena = Arena::default();
        let bytes = foreign_archive(SimpleFileOptions::default().large_file(zip64));
        let archive = read(&bytes, &arena).unwrap();
        assert_eq!(archive.entries().len(), 1);
        let file = archive.get("res/가.txt").unwrap().file;
        assert_eq!((file.name, &*file.read().unwrap()), ("a.zip!/res/가.txt", &[b'a'; 500][..]));
    }
}

#[test]
fn names_that_climb_out_are_refused() {
    let arena = Arena::default();
    for path in ["../a", "res/../../a", "/etc/a", "res\\..\\..\\a", "C:a", "\\a"] {
        let bytes = arena.bytes(written(&[entry(path, b"", Storage::Deflated)]).unwrap());
        assert_eq!(read(bytes, &arena).err().unwrap().name(), "unsafe-entry-name", "{path}");
    }
    assert!(read(&written(&[entry("a..b/..c", b"", Storage::Deflated)]).unwrap(), &arena).is_ok());
}

#[test]
fn the_limits_of_the_format_and_of_unpacking_are_errors() {
    let many = vec![entry("a", b"", Storage::Aligned(4)); 65_536];
    assert_eq!(written(&many).unwrap_err().name(), "limit-exceeded");

    let claiming = |size| NewEntry {
        file: InputFile { name: "a", blob: Blob::Deflated { stream: &[3, 0], size, crc: 0 } },
        ..entry("a", b"", Storage::Deflated)
    };
    assert_eq!(written(&[claiming(4 << 30)]).unwrap_err().name(), "limit-exceeded");
    let bomb = written(&[claiming(3 << 30); 2]).unwrap();
    assert_eq!(read(&bomb, &Arena::default()).err().unwrap().name(), "limit-exceeded");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_mutation_makes_the_reader_panic(zip64: bool, edits in prop::collection::vec(any::<(usize, u8)>(), 1..4)) {
        let mut bytes = foreign_archive(SimpleFileOptions::default().large_file(zip64));
        let len = bytes.len();
        edits.into_iter().for_each(|(at, byte)| bytes[at % len] = byte);
        let arena = Arena::default();
        for entry in read(&bytes, &arena).iter().flat_map(Archive::entries) {
            prop_assert!(entry.file.read().map_or(true, |contents| contents.len() as u64 == entry.size));
        }
    }
}
