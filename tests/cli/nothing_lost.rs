//! The last good APK and the inputs outlive whatever happens to a build.

use std::process::{Child, Stdio};

use crate::support::project::{BUILD, files_in, zipped};
use crate::support::{APKILN, Sandbox};

impl Sandbox {
    fn start(&self, arguments: &str) -> Child {
        self.command(APKILN).args(arguments.split(' ')).stderr(Stdio::null()).spawn().unwrap()
    }

    /// A project whose APK is large enough to be caught half written.
    fn bulky(filler: u8) -> Self {
        let sandbox = Self::project();
        sandbox.write("assets/a.ogg", vec![filler; 8 << 20]);
        sandbox
    }

    fn pending_files(&self) -> usize {
        let entries = std::fs::read_dir(self.path("")).unwrap().flatten();
        let is_pending = |entry: &std::fs::DirEntry| entry.file_name().to_string_lossy().ends_with(".partial");
        entries.filter(is_pending).filter(|entry| entry.metadata().is_ok_and(|found| found.len() > 0)).count()
    }
}

#[test]
fn a_failed_build_leaves_the_last_apk() {
    let sandbox = Sandbox::project();
    let good = sandbox.built();
    sandbox.values("<broken").build().fails_with("malformed-xml");
    sandbox.values("").apkiln(&format!("{BUILD} --dex missing.dex")).fails_with("io");
    assert!(sandbox.read("app.apk") == good);
}

#[test]
fn a_failed_build_leaves_the_files_that_were_generated_for_the_last_apk() {
    let sandbox = Sandbox::project();
    sandbox.values("<string name='z'>z</string>").built();
    let generated = || files_in(&sandbox.path("build/debug/generated"));
    let before = generated();
    sandbox.values("<string name='a'>a</string><string name='z'>z</string>");
    sandbox.apkiln(&format!("{BUILD} --dex missing.dex")).fails_with("io");
    sandbox.apkiln("build --unsigned -o AndroidManifest.xml").fails_with("output-is-input");
    assert!(generated() == before);
}

#[test]
fn a_build_waits_for_the_one_that_holds_its_folder() {
    let sandbox = Sandbox::project();
    let lock = std::fs::File::open(sandbox.write("build/debug/.lock", "").path("build/debug/.lock")).unwrap();
    lock.lock().unwrap();
    let mut waiting = sandbox.start(BUILD);
    // A build that started later has ended, so this one has had its time.
    sandbox.apkiln("build --unsigned --build-dir other").succeeds();
    assert!(waiting.try_wait().unwrap().is_none() && !sandbox.path("app.apk").exists());
    drop(lock);
    assert!(waiting.wait().unwrap().success());
}

#[test]
fn a_build_that_is_killed_as_it_writes_leaves_a_whole_apk() {
    let (sandbox, new) = (Sandbox::bulky(1), Sandbox::bulky(2).built());
    let old = sandbox.built();
    let mut build = sandbox.write("assets/a.ogg", vec![2; 8 << 20]).start(BUILD);
    while sandbox.pending_files() == 0 && build.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    build.kill().and_then(|()| build.wait()).unwrap();
    assert!([&old, &new].contains(&&sandbox.read("app.apk")));
    assert!(sandbox.built() == new);
    assert_eq!(sandbox.pending_files(), 0);
}

#[cfg(unix)]
#[test]
fn a_write_that_finds_no_room_leaves_the_last_apk() {
    let sandbox = Sandbox::project();
    let good = sandbox.built();
    sandbox.write("assets/a.ogg", vec![1; 1 << 20]);
    let script = format!("trap '' XFSZ; ulimit -f 100; exec \"$0\" {BUILD}");
    crate::support::run(sandbox.command("sh").args(["-c", &script, APKILN])).fails_with("io").says("app.apk");
    assert!(sandbox.read("app.apk") == good);
    assert_eq!(sandbox.pending_files(), 0);
    assert!(sandbox.built().len() > 1 << 20);
}

#[test]
fn first_builds_that_race_share_a_folder_and_one_debug_key() {
    let sandbox = Sandbox::project();
    for mut build in ["a.apk", "a.apk", "b.apk"].map(|name| sandbox.start(&format!("build -o {name}"))) {
        assert!(build.wait().unwrap().success());
    }
    sandbox.apkiln("build -o later.apk").succeeds();
    assert!(sandbox.read("a.apk") == sandbox.read("later.apk") && sandbox.read("b.apk") == sandbox.read("later.apk"));
    assert_eq!(files_in(&sandbox.path(".android")).len(), 1);
}

#[test]
fn an_output_never_replaces_an_input_or_a_file_that_is_no_apk() {
    let sandbox = Sandbox::project();
    sandbox.values("").write("classes.dex", "dex").write("notes.txt", "notes").write("assets/old.apk", "PK");
    sandbox.write("a.aar", zipped([("AndroidManifest.xml", "<manifest package='a.b'/>")]));
    sandbox.write("apkiln.toml", "app.libraries = ['a.aar']");
    let inputs =
        ["AndroidManifest.xml", "apkiln.toml", "res/../res/values/v.xml", "a.aar", "classes.dex", "assets/old.apk"];
    for path in inputs.into_iter().chain(["notes.txt"]) {
        let before = sandbox.read(path);
        sandbox.apkiln(&format!("build --unsigned --dex classes.dex -o {path}")).fails_with("output-is-input");
        assert_eq!(sandbox.read(path), before);
    }
    sandbox.apkiln("build --unsigned -o assets/new.apk").fails_with("output-is-input");
}
