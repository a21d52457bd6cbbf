//! Each check, on an app that must set it off and on the nearest one that must not.

mod code;
mod components;
mod levels;
mod permissions;
mod resources;

use crate::support::{Outcome, Sandbox};

pub const NAMESPACES: &str =
    r#"xmlns:android="http://schemas.android.com/apk/res/android" xmlns:tools="http://schemas.android.com/tools""#;

/// A project for `org.app`, which runs on API 21 and targets 34 until its `apkiln.toml` is replaced.
pub fn project(manifest: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("AndroidManifest.xml", format!("<manifest {NAMESPACES} package='org.app'>\n{manifest}\n</manifest>"));
    sandbox.write("apkiln.toml", "[app]\nmin-sdk = 21\ntarget-sdk = 34\n");
    sandbox
}

pub fn components(inside: &str) -> Sandbox {
    project(&format!("<application>{inside}</application>"))
}

pub fn request(name: &str, more: &str) -> String {
    format!("<uses-permission android:name='android.permission.{name}' {more} />")
}

pub trait Project: Sized {
    fn with(self, path: &str, text: &str) -> Self;
    fn sdk(self, min: u32, target: u32) -> Self {
        self.with("apkiln.toml", &format!("[app]\nmin-sdk = {min}\ntarget-sdk = {target}\n"))
    }
    /// Adds an XML resource, and declares the namespaces on its root.
    fn resource(self, path: &str, text: &str) -> Self {
        let end_of_name = text.find([' ', '>']).unwrap();
        self.with(&format!("res/{path}.xml"), &format!("{} {NAMESPACES}{}", &text[..end_of_name], &text[end_of_name..]))
    }
    fn values(self, folder: &str, inside: &str) -> Self {
        self.resource(&format!("{folder}/values"), &format!("<resources>{inside}</resources>"))
    }
    /// Writes `NAME.aar`, which the project does not use until `apkiln.toml` lists it.
    fn library(self, name: &str, manifest: &str, files: &[(&str, &str)]) -> Self;
}

impl Project for Sandbox {
    fn with(self, path: &str, text: &str) -> Self {
        self.write(path, text);
        self
    }

    fn library(self, name: &str, manifest: &str, files: &[(&str, &str)]) -> Self {
        use std::io::Write;
        let sdk = if manifest.contains("<uses-sdk") { "" } else { "<uses-sdk android:minSdkVersion='21' />" };
        let manifest = format!("<manifest {NAMESPACES} package='org.{name}'>{sdk}\n{manifest}</manifest>");
        let mut archive = zip::ZipWriter::new(std::fs::File::create(self.path(&format!("{name}.aar"))).unwrap());
        for (path, text) in [("AndroidManifest.xml", manifest.as_str())].iter().chain(files) {
            archive.start_file(*path, zip::write::SimpleFileOptions::default()).unwrap();
            archive.write_all(text.as_bytes()).unwrap();
        }
        archive.finish().unwrap();
        self
    }
}

pub const WITH_LIBRARY: &str = "[app]\nmin-sdk = 21\ntarget-sdk = 34\nlibraries = ['ads.aar']\n";

/// Requires this check's finding and no other, and the same from the APK that the project builds.
#[track_caller]
fn fires(check: &str, app: Sandbox) -> Outcome {
    let outcome = fires_in_project(check, &app);
    let settings = app.read_text("apkiln.toml");
    let app = app.with("apkiln.toml", &format!("{settings}[checks]\n{check} = 'allow'\n"));
    app.apkiln("build --unsigned -o app.apk").succeeds();
    let from_apk = app.apkiln("check app.apk");
    assert_eq!(from_apk.code, outcome.code);
    from_apk.says(&format!("[{check}]"));
    outcome
}

#[track_caller]
fn fires_in_project(check: &str, app: &Sandbox) -> Outcome {
    let outcome = app.apkiln("check").says(&format!("[{check}]"));
    let headings = outcome.stderr.lines().filter(|line| line.starts_with("warning[") || line.starts_with("error["));
    assert!(headings.into_iter().all(|line| line.contains(check)), "{}", outcome.stderr);
    outcome
}

#[track_caller]
fn is_clean(app: Sandbox) {
    let outcome = app.apkiln("check").succeeds();
    assert!(!outcome.stderr.contains("warning"), "{}", outcome.stderr);
}
