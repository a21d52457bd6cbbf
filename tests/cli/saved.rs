//! Files as people really save them build as the clean ones do.

use crate::support::project::{resources, unzipped};
use crate::support::{APKILN, Sandbox, run};

const FILES: [&str; 4] = ["AndroidManifest.xml", "apkiln.toml", "res/values/v.xml", "res/layout/l.xml"];

fn clean() -> Sandbox {
    let sandbox = Sandbox::project();
    sandbox.values("<string name=\"a\">\"café\n中\"</string>").layout("android:text=\"é\"\nandroid:tag=\"a\nb\"");
    sandbox.write("apkiln.toml", "[app]\nversion-name = \"é\"\n");
    sandbox
}

#[test]
fn marks_byte_orders_and_line_ends_change_nothing() {
    let sandbox = clean();
    let (expected, texts) = (sandbox.built(), FILES.map(|path| sandbox.read_text(path)));
    let ways: [fn(&str) -> Vec<u8>; 5] = [
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
    ];
    for (way, save) in ways.iter().enumerate() {
        FILES.iter().zip(&texts).for_each(|(path, text)| _ = sandbox.write(path, save(text)));
        assert!(sandbox.built() == expected, "way {way}");
    }
}

#[test]
fn a_declared_legacy_encoding_changes_nothing() {
    for (label, word) in [("ISO-8859-1", "café"), ("windows-1252", "€“"), ("GBK", "中文"), ("Shift_JIS", "ソ表")]
    {
        let (sandbox, body) = (Sandbox::project(), format!("<string name=\"a\">{word}</string>"));
        let expected = sandbox.values(&body).built();
        let text = format!("<?xml version=\"1.0\" encoding=\"{label}\"?>{}", resources(&body));
        let bytes = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(&text).0;
        assert!(sandbox.write("res/values/v.xml", bytes).built() == expected, "{label}");
    }
}

#[test]
fn bytes_of_an_undeclared_encoding_are_refused() {
    Sandbox::project()
        .write("res/values/v.xml", b"<resources>\n<string name=\"a\">caf\xe9</string></resources>")
        .reports("error[bad-encoding] res/values/v.xml:2:21", &["save the file as UTF-8"]);
}

#[test]
fn a_late_declaration_and_stray_text_only_warn() {
    let sandbox = Sandbox::project();
    sandbox.write("res/values/v.xml", "\n\n<?xml version=\"1.0\"?><resources/>");
    sandbox.reports("warning[late-xml-declaration] res/values/v.xml:3:1", &[]);
    sandbox.values("<string name=\"a\">a</string>;\n<string name=\"b\">b</string>");
    sandbox.reports("warning[stray-text] res/values/v.xml:2:28 => ", &[]);
}

#[test]
fn text_beside_an_entity_is_kept() {
    let sandbox = Sandbox::project();
    sandbox.values("<string name=\"a\">나&amp;가</string>").built();
    assert!(sandbox.apkiln("dump resources app.apk").stdout.contains("\"나&가\""));
}

#[test]
fn litter_is_left_out_and_an_underscore_is_not_litter() {
    let sandbox = clean();
    let expected = sandbox.write("assets/_next/app.js", "js").built();
    assert_eq!(unzipped(&expected, "assets/_next/app.js").unwrap(), b"js");
    for folder in ["res", "res/values", "res/layout", "assets"] {
        for litter in [".DS_Store", "Thumbs.db", "v.xml~", "#v.xml#", ".v.xml.swp", ".svn/entries", "CVS/Root"] {
            sandbox.write(&format!("{folder}/{litter}"), "litter");
        }
    }
    assert!(sandbox.write("res/values/v.xml.bak", "litter").built() == expected);
    assert!(sandbox.diagnostics().is_empty());
}

#[test]
fn a_path_may_have_spaces_and_any_letters() {
    let (sandbox, folder) = (clean(), "my 앱 é");
    FILES.iter().for_each(|path| _ = sandbox.write(&format!("{folder}/{path}"), sandbox.read(path)));
    run(sandbox.command(APKILN).args(["build", folder, "--unsigned", "-o", "my 앱.apk"])).succeeds();
    assert!(sandbox.read("my 앱.apk") == sandbox.built());
}

#[test]
fn an_upper_case_extension_is_lowered() {
    let png = std::fs::read(crate::support::testdata("corners/res/mipmap-mdpi/icon.png")).unwrap();
    let apk = Sandbox::project().write("res/drawable/icon.PNG", png).write("res/xml/a.XML", "<a/>").built();
    assert!(unzipped(&apk, "res/drawable/icon.png").is_some());
    assert!(unzipped(&apk, "res/xml/a.xml").unwrap().starts_with(&[3, 0]));
}

#[test]
fn a_jpeg_named_png_is_packaged_with_a_warning() {
    let (sandbox, jpeg) = (Sandbox::project(), b"\xff\xd8\xff\xe0\0\x10JFIF\0");
    sandbox.write("res/drawable/a.png", jpeg).reports("warning[misnamed-image] res/drawable/a.png", &["JPEG"]);
    assert_eq!(unzipped(&sandbox.read("app.apk"), "res/drawable/a.png").unwrap(), jpeg);
}

#[test]
fn a_very_long_string_or_path_is_stored_whole() {
    let (sandbox, long) = (Sandbox::project(), "M0,0é".repeat(8000));
    sandbox
        .values(&format!("<string name=\"a\">{long}</string>"))
        .layout(&format!("android:pathData=\"{long}\""))
        .built();
    for what in ["resources", "xmltree --file res/layout/l.xml"] {
        assert!(sandbox.apkiln(&format!("dump {what} app.apk")).succeeds().stdout.contains(&long), "{what}");
    }
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_a_loop_is_refused() {
    use std::os::unix::fs::symlink;
    let sandbox = clean();
    let expected = sandbox.write("assets/a/b.txt", "b").built();
    for (path, elsewhere) in [("res/layout", "layouts"), ("res/values/v.xml", "strings")] {
        std::fs::rename(sandbox.path(path), sandbox.path(elsewhere)).unwrap();
        symlink(sandbox.path(elsewhere), sandbox.path(path)).unwrap();
    }
    assert!(sandbox.built() == expected);
    symlink(sandbox.path("assets"), sandbox.path("assets/a/again")).unwrap();
    sandbox.reports("error[link-loop] assets/a/again", &["remove the link"]);
}
