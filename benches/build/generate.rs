//! Makes a project of any size, with about the mix of resources that real apps have.

use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::Write as _;
use std::path::Path;

const ANDROID: &str = r#"xmlns:android="http://schemas.android.com/apk/res/android""#;

#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// Strings in the app. It has a tenth as many layouts and styles, and a twentieth as many images.
    pub resources: usize,
    pub locales: usize,
    /// Each has 50 strings in ten locales, and what goes with them.
    pub libraries: usize,
}

pub fn project(folder: &Path, size: Size) {
    let write = |path: &str, bytes: &[u8]| {
        fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
        fs::write(folder.join(path), bytes).unwrap();
    };
    module("app", size.resources, size.locales, write);
    let libraries: Vec<String> = (0..size.libraries).map(|index| format!("lib{index}.aar")).collect();
    write("apkiln.toml", format!("[app]\nmin-sdk = 21\ntarget-sdk = 36\nlibraries = {libraries:?}\n").as_bytes());
    for (index, name) in libraries.iter().enumerate() {
        let mut aar = zip::ZipWriter::new(File::create(folder.join(name)).unwrap());
        module(&format!("lib{index}"), 50, 10, |path, bytes| {
            aar.start_file(path, zip::write::SimpleFileOptions::default()).unwrap();
            aar.write_all(bytes).unwrap();
        });
        aar.finish().unwrap();
    }
}

/// Writes the files of an app or a library, whose names all begin with `prefix`.
///
/// It holds one at a time, since Linux counts this process's peak memory towards that of each child that it starts.
fn module(prefix: &str, strings: usize, locales: usize, mut write: impl FnMut(&str, &[u8])) {
    let manifest = format!(
        r#"<manifest {ANDROID} package="org.example.{prefix}"><uses-sdk android:minSdkVersion="21" android:targetSdkVersion="36"/></manifest>"#
    );
    write("AndroidManifest.xml", manifest.as_bytes());
    let values = |count: usize, line: &dyn Fn(usize) -> String| {
        format!("<resources>\n{}</resources>\n", (0..count).map(line).collect::<String>()).into_bytes()
    };
    for locale in 0..=locales {
        let letters: String =
            [locale / 26 % 26, locale % 26].map(|letter| char::from(b'a' + letter as u8)).iter().collect();
        let folder = if locale == 0 { "values".to_owned() } else { format!("values-b+q{letters}") };
        let line = |index| {
            format!(
                "    <string name=\"{prefix}_text_{index}\">Sentence {index} of {prefix}, in {letters}: ça va</string>\n"
            )
        };
        write(&format!("res/{folder}/strings.xml"), &values(strings, &line));
    }
    let style = |index| {
        let items = format!(
            r#"<item name="android:textSize">{}sp</item><item name="android:gravity">center|top</item>"#,
            index % 40
        );
        format!("    <style name=\"{prefix}_Style{index}\" parent=\"android:Widget\">{items}</style>\n")
    };
    write("res/values/styles.xml", &values(strings / 10, &style));
    (0..strings / 10)
        .for_each(|index| write(&format!("res/layout/{prefix}_screen_{index}.xml"), &layout(prefix, index)));
    (0..strings / 20).for_each(|index| write(&format!("res/drawable-xhdpi/{prefix}_icon_{index}.png"), &icon(index)));
}

fn layout(prefix: &str, index: usize) -> Vec<u8> {
    let size = r#"android:layout_width="match_parent" android:layout_height="wrap_content""#;
    let mut text = format!("<LinearLayout {ANDROID} {size} android:orientation=\"vertical\">\n");
    for row in 10 * index..10 * index + 10 {
        let names = format!(r#"android:id="@+id/{prefix}_row_{row}" android:text="@string/{prefix}_text_{row}""#);
        writeln!(text, r#"    <TextView {names} style="@style/{prefix}_Style{index}" {size} android:padding="8dp" />"#)
            .unwrap();
    }
    (text + "</LinearLayout>\n").into_bytes()
}

/// A disc with a soft edge.
fn icon(index: usize) -> Vec<u8> {
    const SIDE: u32 = 96;
    let pixel = |at: u32| {
        let distance = ((at % SIDE) as f32 - 48.0).hypot((at / SIDE) as f32 - 48.0);
        [index as u8, 90, 200, (((20 + index % 25) as f32 - distance) * 255.0) as u8]
    };
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, SIDE, SIDE);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data(&(0..SIDE * SIDE).flat_map(pixel).collect::<Vec<_>>()).unwrap();
    file
}
