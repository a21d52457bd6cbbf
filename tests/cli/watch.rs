//! `build --watch`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use crate::support::{APKILN, Sandbox};

struct Watching {
    child: Child,
    lines: Receiver<String>,
}

impl Watching {
    fn start(sandbox: &Sandbox) -> Self {
        let arguments = ["build", "app", "--unsigned", "--watch", "-o", "watched.apk"];
        let mut child = sandbox.command(APKILN).args(arguments).stderr(Stdio::piped()).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        let stderr = BufReader::new(child.stderr.take().unwrap());
        std::thread::spawn(move || stderr.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Self { child, lines }
    }

    /// Waits for a line with `text` in it. The limit is only there to end a test that hangs.
    #[track_caller]
    fn until(&self, text: &str) {
        while !self.lines.recv_timeout(Duration::from_secs(60)).expect("the watcher fell silent").contains(text) {}
    }

    /// Waits until the watched APK is what a cold build makes. One change may set off several builds.
    #[track_caller]
    fn until_current(&self, sandbox: &Sandbox) {
        sandbox.apkiln("build app --unsigned -o cold.apk --build-dir cold").succeeds();
        self.until("Built");
        while sandbox.read("watched.apk") != sandbox.read("cold.apk") {
            self.until("Built");
        }
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn watching_follows_every_way_of_saving_and_survives_errors() {
    let sandbox = Sandbox::new();
    let strings = |text: &str| format!("<resources><string name='a'>{text}</string></resources>");
    let save_by_renaming = |file: &str, contents: &str| {
        sandbox.write("draft", contents);
        fs::rename(sandbox.path("draft"), sandbox.path(file)).unwrap();
    };
    sandbox.write("app/AndroidManifest.xml", "<manifest package='org.example.app'/>");
    sandbox.write("app/res/values/strings.xml", strings("one"));
    let watching = Watching::start(&sandbox);
    watching.until_current(&sandbox);

    sandbox.write("app/res/values/strings.xml", strings("two"));
    watching.until_current(&sandbox);
    save_by_renaming("app/res/values/strings.xml", &strings("it's"));
    watching.until("unescaped-apostrophe");
    sandbox.write("app/res/layout/main.xml", "<View/>");
    watching.until("unescaped-apostrophe");
    save_by_renaming("app/res/values/strings.xml", &strings("three"));
    watching.until_current(&sandbox);

    for package in ["second", "third"] {
        save_by_renaming("app/AndroidManifest.xml", &format!("<manifest package='org.example.{package}'/>"));
        watching.until_current(&sandbox);
    }
    save_by_renaming("app/apkiln.toml", "[ap]");
    watching.until("bad-setting");
    sandbox.write("app/other/values/strings.xml", strings("four"));
    save_by_renaming("app/apkiln.toml", "[app]\nres = ['other']\n[profile.debug]\npseudo-locales = true");
    watching.until_current(&sandbox);
    sandbox.write("app/other/values/strings.xml", strings("five"));
    watching.until_current(&sandbox);
    sandbox.write("app/assets/new/file.txt", "in a folder that was not there");
    watching.until_current(&sandbox);
}
