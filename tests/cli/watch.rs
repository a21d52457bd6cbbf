//! `build --watch`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use crate::support::{APKILN, Sandbox};

struct Watching {
    child: Child,
    lines: Receiver<String>,
}

impl Watching {
    fn start(sandbox: &Sandbox) -> Self {
        Self::start_in(sandbox, "", "app -o watched.apk")
    }

    fn start_in(sandbox: &Sandbox, folder: &str, arguments: &str) -> Self {
        let (output, input) = std::io::pipe().unwrap();
        let (sender, lines) = mpsc::channel();
        let mut command = sandbox.command(APKILN);
        command.args(["build", "--unsigned", "--watch", "--timings"]).args(arguments.split(' '));
        let child =
            command.current_dir(sandbox.path(folder)).stdout(input.try_clone().unwrap()).stderr(input).spawn().unwrap();
        let output = BufReader::new(output).lines();
        std::thread::spawn(move || output.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Self { child, lines }
    }

    /// Returns what is printed before a line with `text` in it. The limit is only there to end a test that hangs.
    #[track_caller]
    fn until(&self, text: &str) -> String {
        let line = || self.lines.recv_timeout(Duration::from_secs(60)).expect("the watcher fell silent") + "\n";
        std::iter::repeat_with(line).take_while(|line| !line.contains(text)).collect()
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

#[test]
fn watching_from_inside_the_project_sees_the_files_at_its_top() {
    let sandbox = Sandbox::new();
    sandbox.write("app/AndroidManifest.xml", "<manifest package='org.example.app'/>");
    let watching = Watching::start_in(&sandbox, "app", "-o ../watched.apk");
    watching.until("Watching");
    sandbox.write("app/AndroidManifest.xml", "<manifest package='org.example.edited'/>");
    watching.until_current(&sandbox);
    sandbox.write("app/apkiln.toml", "app.version-code = 7");
    watching.until_current(&sandbox);
}

#[test]
fn an_edit_that_leaves_the_table_as_it_is_has_only_its_own_file_compiled() {
    let sandbox = Sandbox::new();
    let layout = |attributes: &str, inside: &str| {
        format!("<FrameLayout xmlns:a='http://schemas.android.com/apk/res/android' {attributes}>{inside}</FrameLayout>")
    };
    sandbox.write("app/AndroidManifest.xml", "<manifest package='org.example.app'/>");
    sandbox.write("app/apkiln.toml", "[app]\nmin-sdk = 21");
    sandbox.write("app/res/values/strings.xml", "<resources><string name='a'>a</string>stray</resources>");
    sandbox.write("app/res/layout/main.xml", layout("a:id='@+id/root'", ""));
    sandbox.write("app/res/layout-land/main.xml", layout("", ""));
    let watching = Watching::start(&sandbox);
    watching.until("Watching");

    let nested = "<FrameLayout>".repeat(15) + &"</FrameLayout>".repeat(15);
    for (attributes, inside, is_enough) in [
        ("a:id='@+id/root' a:padding='4dp'", "", true),
        ("a:id='@+id/root' a:tag='@string/a'", "<org.example.Kept/>", true),
        ("a:id='@+id/root'", &nested, true),
        ("a:id='@+id/other'", "", false),
        ("a:id='@+id/other' a:paddingHorizontal='4dp'", "", false),
        ("a:id='@+id/other' a:paddingHorizontal='8dp'", "", true),
        ("a:id='@+id/other' a:tag='@string/missing'", "", false),
        ("", "", false),
    ] {
        sandbox.write("draft", layout(attributes, inside));
        fs::rename(sandbox.path("draft"), sandbox.path("app/res/layout/main.xml")).unwrap();
        let said = watching.until("Watching");
        let cold = sandbox.apkiln("build app --unsigned -o cold.apk --build-dir cold");
        let diagnostics = |text: &str| text.split("Built").next().unwrap().trim().to_owned();
        assert_eq!(diagnostics(&said), diagnostics(&cold.stderr));
        assert_eq!(said.contains(" relink "), is_enough, "{attributes}: {said}");
        assert!(sandbox.read("watched.apk") == sandbox.read("cold.apk"), "{attributes}");
        let rules = |folder| sandbox.read_text(&format!("{folder}/debug/generated/keep-rules.pro"));
        assert_eq!(rules("app/build"), rules("cold"));
    }
}
