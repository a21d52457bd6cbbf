//! Lays out small projects, builds them, and reads what a build says and makes.

use std::io::{Cursor, Read, Write};
use std::path::Path;

use serde_json::Value;
use walkdir::WalkDir;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::{Outcome, Sandbox, testdata};

pub const XMLNS: &str = r#"xmlns:android="http://schemas.android.com/apk/res/android""#;
/// An unsigned build of the sandbox itself.
pub const BUILD: &str = "build --unsigned -o app.apk";

/// Files by their paths, with `/` between the parts.
pub type Files = Vec<(String, Vec<u8>)>;

impl Sandbox {
    /// A sandbox that is a project with no resources yet.
    pub fn project() -> Self {
        let sandbox = Self::new();
        sandbox.manifest_for(21);
        sandbox
    }

    pub fn manifest_for(&self, min_sdk: u32) -> &Self {
        let sdk = format!(r#"<uses-sdk android:minSdkVersion="{min_sdk}" android:targetSdkVersion="36" />"#);
        let body = format!(r#"{sdk}<application android:hasCode="false" />"#);
        self.write("AndroidManifest.xml", format!(r#"<manifest {XMLNS} package="org.example.app">{body}</manifest>"#))
    }

    /// Writes `res/values/v.xml`, with `body` from the start of its second line.
    pub fn values(&self, body: &str) -> &Self {
        self.write("res/values/v.xml", resources(body))
    }

    /// Writes `res/layout/l.xml`: one view, with `attributes` from the start of the second line.
    pub fn layout(&self, attributes: &str) -> &Self {
        self.write("res/layout/l.xml", format!("<View {XMLNS}\n{attributes} />"))
    }

    pub fn write_all(&self, folder: &str, files: impl IntoIterator<Item = (String, Vec<u8>)>) -> &Self {
        files.into_iter().for_each(|(path, contents)| _ = self.write(&format!("{folder}/{path}"), contents));
        self
    }

    pub fn build(&self) -> Outcome {
        self.apkiln(BUILD)
    }

    /// Builds, and returns the APK's bytes.
    #[track_caller]
    pub fn built(&self) -> Vec<u8> {
        self.build().succeeds();
        self.read("app.apk")
    }

    /// Builds, and returns each diagnostic as JSON.
    pub fn diagnostics(&self) -> Vec<Value> {
        let outcome = self.apkiln(&format!("{BUILD} --message-format json"));
        let parse = |line| serde_json::from_str(line).unwrap_or_else(|_| panic!("not JSON: {}", outcome.stderr));
        let all: Vec<Value> = outcome.stderr.lines().map(parse).collect();
        assert_eq!(outcome.code, Some(all.iter().any(|one| one["severity"] == "error").into()), "{}", outcome.stderr);
        all
    }

    /// Requires a build to have just one diagnostic, with this [`summary`] and with each of `words` in its text.
    #[track_caller]
    pub fn reports(&self, expected: &str, words: &[&str]) {
        let all = self.diagnostics();
        let text: String = all.iter().map(|one| format!("{}\n", one["rendered"].as_str().unwrap())).collect();
        assert_eq!(all.iter().map(summary).collect::<Vec<_>>(), [expected], "\n{text}");
        words.iter().for_each(|word| assert!(text.contains(word), "`{word}` is not in:\n{text}"));
        println!("{text}");
    }
}

/// A diagnostic's name, places and edit: `error[name] file:line:column file => replacement`.
pub fn summary(diagnostic: &Value) -> String {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let mut summary = format!("{}[{}]", text(&diagnostic["severity"]), text(&diagnostic["name"]));
    for span in diagnostic["spans"].as_array().unwrap() {
        summary += &format!(" {}", text(&span["file"]).replace('\\', "/"));
        if let Some(start) = span["start"].as_object() {
            summary += &format!(":{}:{}", start["line"], start["column"]);
        }
    }
    if let Some(replacement) = diagnostic["edit"]["replacement"].as_str() {
        summary += &format!(" => {replacement}");
    }
    summary
}

pub fn resources(body: &str) -> String {
    format!("<resources>\n{body}\n</resources>\n")
}

/// Every file below a folder, in order.
pub fn files_in(folder: &Path) -> Files {
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter().map(Result::unwrap);
    let file = |path: &Path| {
        (path.strip_prefix(folder).unwrap().to_str().unwrap().replace('\\', "/"), std::fs::read(path).unwrap())
    };
    entries.filter(|entry| entry.file_type().is_file()).map(|entry| file(entry.path())).collect()
}

/// The files of `testdata/corners`, with its library zipped and a folder for each qualifier.
pub fn corners() -> Files {
    let mut files = files_in(&testdata("corners"));
    files.push(("library.aar".into(), zipped(files_in(&testdata("corners/library")))));
    for qualifiers in std::fs::read_to_string(testdata("corners/qualifiers.txt")).unwrap().lines() {
        let string = resources(&format!(r#"<string name="qualified">{qualifiers}</string>"#));
        files.push((format!("res/values-{qualifiers}/qualified.xml"), string.into()));
    }
    files
}

pub fn zipped(files: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, contents) in files {
        writer.start_file(path.as_ref(), SimpleFileOptions::default()).unwrap();
        writer.write_all(contents.as_ref()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// The contents of an archive's entry, if it has one at `path`.
pub fn unzipped(archive: &[u8], path: &str) -> Option<Vec<u8>> {
    let mut contents = Vec::new();
    ZipArchive::new(Cursor::new(archive)).unwrap().by_name(path).ok()?.read_to_end(&mut contents).unwrap();
    Some(contents)
}
