//! `resolve`, `dump`, `diff` and `report`.

mod diff;
mod dump;
mod report;
mod resolve;

use std::io::{Cursor, Read, Write};

use crate::support::Sandbox;

/// A project in `app/` whose manifest holds `inside`, with these files under `res/`.
fn project(inside: &str, files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.manifest(inside);
    for (path, text) in files {
        sandbox.resource(path, text);
    }
    sandbox
}

const ANDROID: &str = r#"xmlns:android="http://schemas.android.com/apk/res/android""#;

impl Sandbox {
    fn manifest(&self, inside: &str) -> &Self {
        let sdk = r#"<uses-sdk android:minSdkVersion="21" android:targetSdkVersion="34"/>"#;
        self.write(
            "app/AndroidManifest.xml",
            format!(r#"<manifest {ANDROID} package="org.example.app">{sdk}{inside}</manifest>"#),
        )
    }

    /// A file of values gets its `<resources>`, and `ANDROID` stands for that namespace's declaration.
    fn resource(&self, path: &str, text: &str) -> &Self {
        let text = if path.starts_with("values") { format!("<resources>\n{text}\n</resources>") } else { text.into() };
        self.write(&format!("app/res/{path}"), text.replace("ANDROID", ANDROID))
    }

    fn package(&self, output: &str) -> &Self {
        self.apkiln(&format!("build app --unsigned -o {output}")).succeeds();
        self
    }

    /// Copies an archive, with one entry's bytes changed.
    fn tamper(&self, from: &str, to: &str, entry: &str, change: impl Fn(&mut Vec<u8>)) {
        let mut old = zip::ZipArchive::new(Cursor::new(self.read(from))).unwrap();
        let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for index in 0..old.len() {
            let (mut file, mut bytes) = (old.by_index(index).unwrap(), Vec::new());
            file.read_to_end(&mut bytes).unwrap();
            let name = file.name().unwrap().to_string();
            if name == entry {
                change(&mut bytes);
            }
            new.start_file(name, zip::write::SimpleFileOptions::default().compression_method(file.compression()))
                .unwrap();
            new.write_all(&bytes).unwrap();
        }
        self.write(to, new.finish().unwrap().into_inner());
    }

    fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.apkiln(arguments).succeeds().stdout).unwrap()
    }
}

fn png(pixels: [[u8; 4]; 2], filter: png::Filter) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 1);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_filter(filter);
    encoder.write_header().unwrap().write_image_data(pixels.as_flattened()).unwrap();
    bytes
}

#[test]
fn what_is_no_app_is_refused_by_every_command() {
    let sandbox = Sandbox::new();
    sandbox
        .write("text.apk", "hello")
        .write("library.aar", std::fs::read(crate::support::testdata("notes/libs/palette.aar")).unwrap());
    for command in ["resolve", "dump badging", "report", "diff library.aar"] {
        sandbox.apkiln(&format!("{command} text.apk")).fails_with("bad-archive");
        sandbox.apkiln(&format!("{command} library.aar")).fails_with("not-an-app");
    }
}
