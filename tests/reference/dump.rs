//! `dump` against aapt2's, on manifests and values that reach each thing that it prints.

use std::io::Write;

use crate::support::project::unzipped;
use crate::support::{Sandbox, run, testdata};
use crate::tools::reference;

const TOPICS: [&str; 11] = [
    "badging",
    "badging --include-meta-data",
    "permissions",
    "packagename",
    "resources",
    "resources --no-values",
    "configurations",
    "strings",
    "overlayable",
    "styleparents --style Base.Child",
    "xmltree --file AndroidManifest.xml --file res/xml/odd.xml",
];

/// Has aapt2 make `app.apk` from one of the manifests, and adds native libraries to it.
fn linked(manifest: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("manifest.xml", std::fs::read(testdata(&format!("inspect/manifests/{manifest}.xml"))).unwrap());
    run(sandbox.command(reference("aapt2")).args(["compile", "-o", "res.zip", "--dir"]).arg(testdata("inspect/res")))
        .succeeds();
    sandbox.aapt2("link --warn-manifest-validation -I FRAMEWORK --manifest manifest.xml -o app.apk res.zip").succeeds();
    let file = std::fs::File::options().read(true).write(true).open(sandbox.path("app.apk")).unwrap();
    let mut archive = zip::ZipWriter::new_append(file).unwrap();
    for path in
        ["lib/arm64-v8a/liba.so", "lib/x86/liba.so", "lib/x64/a.so", "lib/mips/lib a.so", "assets/lib/b/liba.so"]
    {
        archive.start_file(path, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(b"code").unwrap();
    }
    archive.finish().unwrap();
    sandbox
}

#[track_caller]
fn assert_same(sandbox: &Sandbox, arguments: &str) {
    assert_eq!(sandbox.apkiln(arguments).succeeds().stdout, sandbox.aapt2(arguments).succeeds().stdout, "{arguments}");
}

#[test]
fn every_topic_is_printed_as_aapt2_prints_it() {
    for manifest in ["everything", "ancient", "groups", "late-sdk"] {
        let sandbox = linked(manifest);
        TOPICS.iter().for_each(|topic| assert_same(&sandbox, &format!("dump {topic} app.apk")));
        assert_same(&sandbox, "dump xmlstrings --file AndroidManifest.xml --file res/xml/odd.xml app.apk");
    }
}

/// The fields of a protobuf message, in no order, as a map's are. Text that happens to parse is taken apart too.
fn fields(mut bytes: &[u8]) -> Option<Vec<String>> {
    let varint = |bytes: &mut &[u8]| {
        let length = bytes.iter().take(10).position(|byte| byte & 0x80 == 0)? + 1;
        Some(bytes.split_off(..length)?.iter().rfold(0, |number, byte| number << 7 | u64::from(byte & 0x7f)))
    };
    let mut found = Vec::new();
    while !bytes.is_empty() {
        let key = varint(&mut bytes)?;
        let number = varint(&mut bytes)?;
        match key & 7 {
            0 => found.push(format!("{}={number}", key >> 3)),
            2 => {
                let inner = bytes.split_off(..usize::try_from(number).ok()?)?;
                let parts = fields(inner).unwrap_or_else(|| vec![inner.escape_ascii().to_string()]);
                found.push(format!("{}{{{}}}", key >> 3, parts.join("\n")));
            }
            _ => return None,
        }
    }
    found.sort();
    Some(found)
}

#[test]
fn apkinfo_writes_aapt2s_message() {
    for manifest in ["everything", "ancient", "groups", "late-sdk"] {
        let sandbox = linked(manifest);
        sandbox.aapt2("apkinfo app.apk -o theirs").succeeds();
        sandbox.apkiln("apkinfo app.apk -o ours").succeeds();
        let [ours, theirs] = ["ours", "theirs"].map(|path| fields(&sandbox.read(path)).unwrap().concat());
        assert!(ours == theirs, "{manifest}\nours: {ours:?}\naapt2's: {theirs:?}");
    }
}

#[test]
fn the_table_and_the_xml_in_apkinfo_are_those_of_a_protobuf_apk() {
    let sandbox = linked("everything");
    sandbox.apkiln("apkinfo app.apk -o info --include-resource-table --include-xml res/xml/odd.xml").succeeds();
    sandbox.apkiln("convert --output-format proto app.apk -o proto.apk").succeeds();
    sandbox.aapt2("convert proto.apk -o back.apk").succeeds();
    sandbox.apkiln("diff --ignore storage app.apk back.apk").succeeds();
    let info = sandbox.read("info");
    let xml = unzipped(&sandbox.read("proto.apk"), "res/xml/odd.xml").unwrap();
    assert!(info.ends_with(&xml));
    let parts = fields(&info).unwrap();
    assert!(
        parts[1].starts_with("2{")
            && parts[1].contains("org.example.odd")
            && parts[2].starts_with("3{1{res/xml/odd.xml}")
    );
}

#[test]
fn a_protobuf_apk_is_printed_as_aapt2_prints_it_and_means_the_same() {
    let sandbox = linked("everything");
    sandbox.aapt2("convert --output-format proto -o proto.apk app.apk").succeeds();
    TOPICS.iter().for_each(|topic| assert_same(&sandbox, &format!("dump {topic} proto.apk")));
    sandbox.apkiln("diff app.apk proto.apk").succeeds();
}

#[test]
fn the_layout_of_a_table_is_no_difference() {
    let sandbox = linked("groups");
    sandbox.aapt2("convert --force-sparse-encoding --enable-compact-entries -o small.apk app.apk").succeeds();
    sandbox.apkiln("diff app.apk small.apk --ignore storage").succeeds();
}
