//! What a build makes of `testdata/corners`, and of other layouts of a project.

use std::io::Cursor;

use zip::{CompressionMethod, ZipArchive};

use crate::support::project::{BUILD, XMLNS, corners, files_in, resources, unzipped, zipped};
use crate::support::{Sandbox, testdata};

#[test]
fn the_corners_dump_as_aapt2s_build_of_them_does() {
    let sandbox = Sandbox::new();
    sandbox.write_all(".", corners()).built();
    let dump = |what| sandbox.apkiln(&format!("dump {what} app.apk")).succeeds().stdout;
    for (name, text) in [
        ("resources.txt", dump("resources")),
        ("layout.txt", dump("xmltree --file res/layout/main.xml --file res/layout-v22/main.xml")),
        ("R.txt", sandbox.read_text("build/debug/generated/R.txt")),
    ] {
        let expected = std::fs::read_to_string(testdata("corners/expected").join(name)).unwrap();
        text.lines().zip(expected.lines()).for_each(|(line, expected)| assert_eq!(line, expected, "in {name}"));
        assert_eq!(text.len(), expected.len(), "{name}");
    }
}

#[test]
fn the_bytes_depend_on_neither_folder_nor_threads_nor_order_of_creation() {
    let sandbox = Sandbox::new();
    sandbox.write_all("a", corners()).write_all("deeper/b", corners().into_iter().rev());
    sandbox.apkiln("build a --release --unsigned -o a.apk -j 1").succeeds();
    sandbox.apkiln("build deeper/b --release --unsigned -o b.apk -j 7").succeeds();
    assert!(sandbox.read("a.apk") == sandbox.read("b.apk"));
    let generated = |project| files_in(&sandbox.path(project).join("build/release/generated"));
    assert!(generated("a") == generated("deeper/b"));
}

#[test]
fn in_gradles_layout_the_profiles_folder_overlays_main() {
    let sandbox = Sandbox::new();
    sandbox.write("src/main/AndroidManifest.xml", sandbox.manifest_for(21).read("AndroidManifest.xml"));
    std::fs::remove_file(sandbox.path("AndroidManifest.xml")).unwrap();
    for set in ["main", "debug"] {
        sandbox
            .write(&format!("src/{set}/res/values/v.xml"), resources(&format!("<string name='a'>from {set}</string>")));
        sandbox.write(&format!("src/{set}/assets/a.txt"), set);
    }
    let permission = r#"<uses-permission android:name="android.permission.INTERNET" />"#;
    sandbox.write("src/debug/AndroidManifest.xml", format!("<manifest {XMLNS}>{permission}</manifest>"));
    for (flag, set) in [("", "debug"), ("--release", "main")] {
        sandbox.apkiln(&format!("{BUILD} {flag}")).succeeds();
        assert_eq!(unzipped(&sandbox.read("app.apk"), "assets/a.txt").unwrap(), set.as_bytes());
        assert!(sandbox.apkiln("dump resources app.apk").stdout.contains(&format!("from {set}")));
        assert_eq!(sandbox.apkiln("dump permissions app.apk").stdout.contains("INTERNET"), set == "debug");
    }
}

#[test]
fn dex_files_are_numbered_in_the_order_given() {
    let sandbox = Sandbox::project();
    sandbox.write("z.dex", "dex\n035\0z").write("a.dex", "dex\n035\0a");
    sandbox.apkiln(&format!("{BUILD} --dex z.dex --dex a.dex")).succeeds();
    for (entry, file) in [("classes.dex", "z.dex"), ("classes2.dex", "a.dex")] {
        assert_eq!(unzipped(&sandbox.read("app.apk"), entry).unwrap(), sandbox.read(file));
    }
}

#[test]
fn native_libraries_lie_on_16_kib_pages_unless_they_are_to_be_extracted() {
    let sandbox = Sandbox::new();
    let code = "code ".repeat(999);
    sandbox.manifest_for(23);
    let library = [("AndroidManifest.xml", "<manifest package='a.b'/>"), ("jni/x86_64/libb.so", &code)];
    sandbox.write("jniLibs/x86_64/liba.so", &code).write("a.aar", zipped(library));
    sandbox.write("apkiln.toml", "app.libraries = ['a.aar']");
    let is_mappable = |path, alignment| {
        let mut archive = ZipArchive::new(Cursor::new(sandbox.built())).unwrap();
        let entry = archive.by_name(path).unwrap();
        entry.compression() == CompressionMethod::Stored && entry.data_start().unwrap().is_multiple_of(alignment)
    };
    assert!(is_mappable("lib/x86_64/liba.so", 16 << 10) && is_mappable("lib/x86_64/libb.so", 16 << 10));
    let extracting = r#"<application android:extractNativeLibs="true""#;
    sandbox.write("AndroidManifest.xml", sandbox.read_text("AndroidManifest.xml").replace("<application", extracting));
    assert!(!is_mappable("lib/x86_64/liba.so", 1) && is_mappable("resources.arsc", 4));
}

#[test]
fn a_vector_keeps_its_attributes_below_api_21() {
    let sandbox = Sandbox::new();
    let vector = format!("<vector {XMLNS} android:viewportWidth='8'><path android:pathData='M0,0h8v8z'/></vector>");
    let states = format!("<animated-selector {XMLNS}><transition android:toId='@+id/on'/></animated-selector>");
    sandbox.manifest_for(19).write("res/drawable/mark.xml", vector).write("res/drawable/states.xml", states).built();
    assert!(sandbox.apkiln("dump xmltree --file res/drawable/mark.xml app.apk").stdout.contains("pathData"));
    assert!(!sandbox.listing("app.apk").keys().any(|path| path.starts_with("res/drawable-v21")));
}

#[test]
fn a_comment_ends_a_node_of_text_in_an_xml_file_but_not_in_a_string() {
    let text = "one <!-- c --> two<![CDATA[ <3 ]]>four";
    let sandbox = Sandbox::project();
    sandbox
        .write("res/xml/a.xml", format!("<a>{text}</a>"))
        .values(&format!("<string name='s'>{text}</string>"))
        .built();
    let tree = sandbox.apkiln("dump xmltree --file res/xml/a.xml app.apk").stdout;
    assert_eq!(tree, "E: a (line=1)\n    T: 'one '\n    T: ' two <3 four'\n");
    assert!(sandbox.apkiln("dump resources app.apk").stdout.contains("\"one two <3 four\""));
}

#[test]
fn a_long_chain_of_macros_is_no_cycle() {
    let chain = |length: usize| {
        let links: String = (0..length).map(|n| format!("<macro name='m{n}'>@macro/m{}</macro>", n + 1)).collect();
        format!("{links}<macro name='m{length}'>77</macro><integer name='i'>@macro/m0</integer>")
    };
    let sandbox = Sandbox::project();
    sandbox.values(&chain(40)).built();
    assert!(sandbox.apkiln("dump resources app.apk").stdout.contains("() 77"));
    sandbox.values(&chain(1024)).build().fails_with("limit-exceeded");
}
