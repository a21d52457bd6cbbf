//! A rebuild gives the bytes of a cold build, whatever was changed and whatever is in the cache.

use std::fs::{self, File};
use std::path::PathBuf;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::support::Sandbox;
use crate::support::project::zipped;

/// What is built.
#[derive(Clone, Copy, Debug)]
struct Target {
    profile: &'static str,
    file: &'static str,
}

const DEBUG: Target = Target { profile: "debug", file: "out.apk" };
const RELEASE: Target = Target { profile: "release", file: "out.apk" };
const BUNDLE: Target = Target { profile: "debug", file: "out.aab" };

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
    /// Gives one of [`VALUES`] one of its values.
    Set(usize, usize),
    DeleteGenerated,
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

/// Tags of a values file, each with what may stand inside it. They meet each thing that a value can matter to.
const VALUES: [(&str, &[&str]); 11] = [
    ("string name='first'", &["one", "", "même 😀", "b", "a\n  longer text than before", "@string/last", "<b>b</b>"]),
    ("string name='twice'", &["one", "two"]),
    ("string name='overrides'", &["one", "two"]),
    ("string name='formatted'", &["%d files", "files", "%s and %s"]),
    ("string name='authority'", &["org.example.a", "org.example.c"]),
    ("color name='plain'", &["#123", "#80112233"]),
    ("color name='nightly'", &["#fff", "#000"]),
    ("bool name='open'", &["true", "false"]),
    ("dimen name='gap'", &["4dp", "0.5"]),
    ("string name='styled'", &["<b>bold</b>", "<i>slanted</i>"]),
    ("string name='last'", &["one", "another", "\\uD83D"]),
];

const MANIFEST: &str = "<manifest xmlns:a='http://schemas.android.com/apk/res/android' package='org.example.app'>
<application a:label='@string/first'><service a:name='.S' a:exported='@bool/open'/>
<provider a:name='.P' a:authorities='@string/authority' a:exported='false'/>
<provider a:name='.Q' a:authorities='org.example.b' a:exported='false'/></application></manifest>";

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
        16 => (0..VALUES.len(), 0..42usize).prop_map(|(which, value)| Change::Set(which, value)),
        1 => Just(Change::DeleteGenerated),
        1 => (1..4u8).prop_map(Change::SwapLibrary),
        1 => (prop_oneof![Just("off"), Just("fast"), Just("smallest")], 20..36u8).prop_map(|(png, min_sdk)| Change::Settings { png, min_sdk }),
        1 => any::<usize>().prop_map(Change::DamageCache),
    ]
}

fn apply(sandbox: &Sandbox, target: Target, change: &Change) {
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
        Change::Set(which, value) => {
            let (text, (tag, values)) = (sandbox.read_text("app/res/values/values.xml"), VALUES[which]);
            let mut elements: Vec<&str> = text.split("\t").collect();
            let name = tag.split(' ').next().unwrap();
            let element = format!("<{tag}>{}</{name}>\n", values[value % values.len()]);
            elements[1 + which] = &element;
            sandbox.write("app/res/values/values.xml", elements.join("\t"));
        }
        Change::DeleteGenerated => {
            fs::remove_file(sandbox.path(&format!("app/build/{}/generated/R.txt", target.profile))).unwrap()
        }
        Change::SwapLibrary(seed) => {
            let manifest = format!("<manifest package='org.example.lib{seed}'/>");
            let values = "<resources><string name='overrides'>library</string></resources>";
            let texts = [("AndroidManifest.xml", manifest.into_bytes()), ("res/values/values.xml", values.into())];
            sandbox.write("app/lib.aar", zipped(texts.into_iter().chain([("res/drawable/c.png", loose_png(seed))])));
        }
        Change::Settings { png, min_sdk } => {
            let settings =
                format!("[app]\nmin-sdk = {min_sdk}\nlibraries = ['lib.aar']\n[profile.release]\npng = '{png}'");
            sandbox.write("app/apkiln.toml", settings);
        }
        Change::DamageCache(at) => {
            let files = cache_files(sandbox, target);
            let path = &files[at % files.len()];
            let mut contents = fs::read(path).unwrap();
            let at = at % contents.len();
            contents[at] ^= 0x10;
            fs::write(path, contents).unwrap();
        }
    }
}

fn cache_files(sandbox: &Sandbox, target: Target) -> Vec<PathBuf> {
    let all = walkdir::WalkDir::new(sandbox.path(&format!("app/build/{}/cache", target.profile))).sort_by_file_name();
    all.into_iter().map(|found| found.unwrap().into_path()).filter(|path| path.is_file()).collect()
}

fn project(target: Target, min_sdk: u8) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("app/AndroidManifest.xml", MANIFEST);
    // A tab sets each value apart. The stray text draws a warning, whose place moves with the edits before it.
    sandbox.write("app/res/values/values.xml", format!("<resources>{}\tstray</resources>", "\t".repeat(VALUES.len())));
    let resources = |elements: &str| format!("<resources>{elements}</resources>");
    sandbox.write(
        "app/res/values-fr/v.xml",
        resources("<string name='first'>one</string><string name='formatted'>%s</string>"),
    );
    sandbox.write(
        "app/res/values-night/v.xml",
        resources("<color name='nightly'>#000</color><string name='twice'>two</string>"),
    );
    let files = (0..FILES.len()).map(|file| Change::Write { file, contents: 1, keep_time: false });
    let values = (0..VALUES.len()).map(|which| Change::Set(which, 0));
    let rest = [Change::SwapLibrary(1), Change::Settings { png: "fast", min_sdk }];
    files.chain(values).chain(rest).for_each(|change| apply(&sandbox, target, &change));
    build(&sandbox, target, "app/build");
    sandbox
}

/// All that a build leaves and says.
#[derive(PartialEq)]
struct Built {
    apk: Vec<u8>,
    generated: Vec<(PathBuf, Vec<u8>)>,
    warnings: Vec<String>,
}

/// Also returns whether the build compiled the resources.
fn build(sandbox: &Sandbox, target: Target, build_dir: &str) -> (Built, bool) {
    let Target { profile, file } = target;
    let flags =
        format!("--variant {profile} --unsigned -o {file} --build-dir {build_dir} --timings --message-format json");
    let outcome = sandbox.apkiln(&format!("build app {flags}")).succeeds();
    let folder = sandbox.path(build_dir).join(profile).join("generated");
    let paths = walkdir::WalkDir::new(&folder).sort_by_file_name().into_iter().map(|entry| entry.unwrap().into_path());
    let read = |path: PathBuf| (path.strip_prefix(&folder).unwrap().to_owned(), fs::read(path).unwrap());
    let built = Built {
        apk: sandbox.read(file),
        generated: paths.filter(|path| path.is_file()).map(read).collect(),
        warnings: outcome.stderr.lines().filter(|line| line.starts_with('{')).map(str::to_owned).collect(),
    };
    (built, outcome.stdout.contains("compile"))
}

/// Makes a change, requires that a rebuild is as a cold build, and returns whether it compiled the resources.
#[track_caller]
fn rebuild(sandbox: &Sandbox, target: Target, change: &Change) -> bool {
    apply(sandbox, target, change);
    let _ = fs::remove_dir_all(sandbox.path("cold"));
    let ((warm, compiled), (cold, _)) = (build(sandbox, target, "app/build"), build(sandbox, target, "cold"));
    assert_eq!(warm.warnings, cold.warnings, "after {change:?}");
    assert!(warm == cold && !cold.warnings.is_empty(), "after {change:?}");
    compiled
}

#[test]
fn a_rebuild_after_any_changes_gives_what_a_cold_build_does() {
    let config = Config { cases: 10, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let check = |(target, changes): (Target, Vec<Change>)| {
        let sandbox = project(target, 21);
        changes.iter().for_each(|change| _ = rebuild(&sandbox, target, change));
        Ok(())
    };
    runner
        .run(&(prop_oneof![Just(DEBUG), Just(RELEASE), Just(BUNDLE)], prop::collection::vec(change(), 16)), check)
        .unwrap();
}

#[test]
fn only_a_value_that_matters_elsewhere_has_the_resources_compiled_again() {
    // The second table is sparse and compact.
    for (target, min_sdk) in [(DEBUG, 21), (DEBUG, 34), (BUNDLE, 21)] {
        let sandbox = project(target, min_sdk);
        let asset = Change::Write { file: 2, contents: 2, keep_time: true };
        let alone = [(0, 1), (0, 2), (5, 1), (0, 3), (8, 1), (10, 1), (0, 4), (2, 1)];
        for change in alone.map(|(which, value)| Change::Set(which, value)).iter().chain([&asset]) {
            assert!(!rebuild(&sandbox, target, change), "{change:?}");
        }
        for (which, value) in [(0, 5), (0, 6), (1, 1), (3, 1), (3, 2), (4, 1), (6, 1), (7, 1), (9, 1), (10, 2)] {
            assert!(rebuild(&sandbox, target, &Change::Set(which, value)), "{which}");
        }
    }
}

#[test]
fn the_cache_holds_no_more_after_many_edits_than_after_one() {
    let sandbox = project(RELEASE, 21);
    let count = || cache_files(&sandbox, RELEASE).len();
    let size = || cache_files(&sandbox, RELEASE).iter().map(|file| file.metadata().unwrap().len()).sum::<u64>();
    let (first_count, first_size) = (count(), size());
    for contents in (2..9).chain([1]) {
        apply(&sandbox, RELEASE, &Change::Write { file: 0, contents, keep_time: false });
        build(&sandbox, RELEASE, "app/build");
    }
    // The records of reads hold times, whose encodings differ in length.
    assert!(count() == first_count && size() < first_size + first_size / 10);
}
