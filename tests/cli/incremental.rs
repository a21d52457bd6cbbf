//! A rebuild gives the bytes of a cold build, whatever was changed and whatever is in the cache.

use std::fs::{self, File};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::support::Sandbox;
use crate::support::project::zipped;

const BUILD: &str = "build app --release --unsigned -o";

#[derive(Clone, Debug)]
enum Change {
    /// Writes one of a few files with one of a few contents, all of one size.
    Write {
        file: usize,
        contents: u8,
        keep_time: bool,
    },
    Rename {
        from: usize,
        to: usize,
    },
    Delete(usize),
    SwapLibrary(u8),
    Settings {
        png: &'static str,
        min_sdk: u8,
    },
    DamageCache(usize),
}

/// Pairs of files of one kind, so that either can be renamed to the other.
const FILES: [&str; 8] = [
    "res/drawable/a.png",
    "res/drawable-hdpi/b.png",
    "assets/words.txt",
    "res/raw/words.txt",
    "res/values/more.xml",
    "res/values-v26/more.xml",
    "res/layout/one.xml",
    "res/layout-land/two.xml",
];

fn contents_for(file: usize, seed: u8) -> Vec<u8> {
    match file / 2 {
        0 => loose_png(seed),
        1 => format!("word {seed} ").repeat(8000).into_bytes(),
        2 => format!("<resources><string name='s{seed}'>text {seed}</string></resources>").into_bytes(),
        _ => format!("<View xmlns:a='http://schemas.android.com/apk/res/android' a:id='@+id/v{seed}'/>").into_bytes(),
    }
}

/// An uncompressed PNG, which optimising is sure to change.
fn loose_png(seed: u8) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 32, 32);
    encoder.set_compression(png::Compression::NoCompression);
    let pixels: Vec<u8> = (0..1024).map(|at| (at % 7) as u8 * seed).collect();
    encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    file
}

fn change() -> impl Strategy<Value = Change> {
    let file = || 0..FILES.len();
    prop_oneof![
        5 => (file(), 1..4u8, any::<bool>()).prop_map(|(file, contents, keep_time)| Change::Write { file, contents, keep_time }),
        1 => file().prop_map(|from| Change::Rename { from, to: from ^ 1 }),
        1 => file().prop_map(Change::Delete),
        1 => (1..4u8).prop_map(Change::SwapLibrary),
        1 => (prop_oneof![Just("off"), Just("fast"), Just("smallest")], 20..36u8).prop_map(|(png, min_sdk)| Change::Settings { png, min_sdk }),
        1 => any::<usize>().prop_map(Change::DamageCache),
    ]
}

fn apply(sandbox: &Sandbox, change: &Change) {
    let path = |file: usize| format!("app/{}", FILES[file]);
    match *change {
        Change::Write { file, contents, keep_time } => {
            let time = sandbox.path(&path(file)).metadata().and_then(|old| old.modified());
            sandbox.write(&path(file), contents_for(file, contents));
            if let (Ok(time), true) = (time, keep_time) {
                File::options().write(true).open(sandbox.path(&path(file))).unwrap().set_modified(time).unwrap();
            }
        }
        Change::Rename { from, to } => _ = fs::rename(sandbox.path(&path(from)), sandbox.path(&path(to))),
        Change::Delete(file) => _ = fs::remove_file(sandbox.path(&path(file))),
        Change::SwapLibrary(seed) => {
            let manifest = format!("<manifest package='org.example.lib{seed}'/>");
            sandbox.write(
                "app/lib.aar",
                zipped([("AndroidManifest.xml", manifest.into_bytes()), ("res/drawable/c.png", loose_png(seed))]),
            );
        }
        Change::Settings { png, min_sdk } => {
            let settings =
                format!("[app]\nmin-sdk = {min_sdk}\nlibraries = ['lib.aar']\n[profile.release]\npng = '{png}'");
            sandbox.write("app/apkiln.toml", settings);
        }
        Change::DamageCache(at) => {
            let mut cache = sandbox.read("app/build/release/cache");
            let at = at % cache.len();
            cache[at] ^= 0x10;
            sandbox.write("app/build/release/cache", cache);
        }
    }
}

fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("app/AndroidManifest.xml", "<manifest package='org.example.app'/>");
    let files = (0..FILES.len()).map(|file| Change::Write { file, contents: 1, keep_time: false });
    let rest = [Change::SwapLibrary(1), Change::Settings { png: "fast", min_sdk: 21 }];
    files.chain(rest).for_each(|change| apply(&sandbox, &change));
    sandbox.apkiln(&format!("{BUILD} warm.apk")).succeeds();
    sandbox
}

/// Each generated file's path and bytes.
fn generated(sandbox: &Sandbox, build_dir: &str) -> Vec<(std::path::PathBuf, Vec<u8>)> {
    let folder = sandbox.path(build_dir).join("release/generated");
    let paths = walkdir::WalkDir::new(&folder).into_iter().map(|entry| entry.unwrap().into_path());
    let read = |path: std::path::PathBuf| (path.strip_prefix(&folder).unwrap().to_owned(), fs::read(path).unwrap());
    let mut files: Vec<_> = paths.filter(|path| path.is_file()).map(read).collect();
    files.sort();
    files
}

#[test]
fn a_rebuild_after_any_changes_gives_the_bytes_of_a_cold_build() {
    let config = Config { cases: 8, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let check = |changes: Vec<Change>| {
        let sandbox = project();
        for (step, change) in changes.iter().enumerate() {
            apply(&sandbox, change);
            sandbox.apkiln(&format!("{BUILD} warm.apk")).succeeds();
            sandbox.apkiln(&format!("{BUILD} cold.apk --build-dir cold{step}")).succeeds();
            prop_assert!(sandbox.read("warm.apk") == sandbox.read("cold.apk"), "after step {step}");
            prop_assert_eq!(generated(&sandbox, "app/build"), generated(&sandbox, &format!("cold{step}")));
        }
        Ok(())
    };
    runner.run(&prop::collection::vec(change(), 10), check).unwrap();
}

#[test]
fn the_cache_holds_no_more_after_many_edits_than_after_one() {
    let sandbox = project();
    let size = || sandbox.read("app/build/release/cache").len();
    let first = size();
    for contents in (2..9).chain([1]) {
        apply(&sandbox, &Change::Write { file: 0, contents, keep_time: false });
        sandbox.apkiln(&format!("{BUILD} warm.apk")).succeeds();
    }
    assert_eq!(size(), first);
}
