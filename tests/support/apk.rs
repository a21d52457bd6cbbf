//! Makes small APKs, and copies of them that have been tampered with.

use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use super::Sandbox;

/// An entry's path and contents, and whether it is deflated.
pub type Entry = (String, Vec<u8>, bool);

pub const V2: u32 = 0x7109_871a;
pub const V3: u32 = 0xf053_68c0;
pub const V31: u32 = 0x1b93_ad61;

impl Sandbox {
    /// Builds an unsigned APK with a resource table, a deflated asset and a stored one.
    pub fn unsigned_apk(&self, name: &str, min_sdk: u32, target_sdk: u32) -> &Self {
        let manifest = format!(
            r#"<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.example.signed">
                 <uses-sdk android:minSdkVersion="{min_sdk}" android:targetSdkVersion="{target_sdk}" />
                 <application android:label="@string/name" android:hasCode="false" />
               </manifest>"#
        );
        self.write("app/AndroidManifest.xml", manifest)
            .write("app/res/values/strings.xml", r#"<resources><string name="name">Signed</string></resources>"#)
            .write(&format!("app/assets/{}.txt", "long 이름 ".repeat(9)), "text ".repeat(100))
            .write("app/assets/a.ogg", "stored sound");
        self.apkiln(&format!("build app --unsigned -o {name}")).succeeds();
        self
    }
}

pub fn entries(apk: &[u8]) -> Vec<Entry> {
    let mut archive = ZipArchive::new(Cursor::new(apk)).unwrap();
    let count = archive.len();
    let entry = |index| {
        let (mut file, mut contents) = (archive.by_index(index).unwrap(), Vec::new());
        file.read_to_end(&mut contents).unwrap();
        let path = String::from_utf8(file.name_raw().to_vec()).unwrap();
        (path, contents, file.compression() != CompressionMethod::Stored)
    };
    (0..count).map(entry).collect()
}

/// Zips the entries again after `edit`, as any zip tool would: with no signing block, and at this alignment.
pub fn rezip(apk: &[u8], alignment: u16, edit: impl FnOnce(&mut Vec<Entry>)) -> Vec<u8> {
    let mut entries = entries(apk);
    edit(&mut entries);
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, contents, deflated) in entries {
        let method = if deflated { CompressionMethod::Deflated } else { CompressionMethod::Stored };
        let options = SimpleFileOptions::default().compression_method(method).with_alignment(alignment);
        writer.start_file(path, options).unwrap();
        writer.write_all(&contents).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub fn find_all(bytes: &[u8], part: &[u8]) -> Vec<usize> {
    memchr::memmem::find_iter(bytes, part).collect()
}

/// A copy with each `old` replaced in place, which leaves the signing block where it is.
pub fn replace(apk: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let (mut copy, places) = (apk.to_vec(), find_all(apk, old));
    assert!(!places.is_empty(), "the APK has no `{}`", old.escape_ascii());
    places.into_iter().for_each(|at| copy[at..at + old.len()].copy_from_slice(new));
    copy
}

/// A copy in which one scheme's signature has an id that means nothing.
pub fn strip(apk: &[u8], scheme: u32) -> Vec<u8> {
    replace(apk, &scheme.to_le_bytes(), b"none")
}

/// A copy that starts as a DEX file does, with every offset put right.
pub fn prepend(apk: &[u8]) -> Vec<u8> {
    let prefix = b"dex\n035\0";
    let mut copy = [prefix, apk].concat();
    let records = find_all(&copy, b"PK\x01\x02").into_iter().map(|at| at + 42);
    for at in records.chain([copy.len() - 6]) {
        let offset = u32::from_le_bytes(copy[at..at + 4].try_into().unwrap());
        copy[at..at + 4].copy_from_slice(&(offset + prefix.len() as u32).to_le_bytes());
    }
    copy
}

/// The ways to tamper with an APK that has v1, v2 and v3 signatures, each with the error that it must cause.
pub fn tampered(apk: &[u8]) -> Vec<(&'static str, &'static str, Vec<u8>)> {
    let add = |path: &'static str| move |entries: &mut Vec<Entry>| entries.push((path.into(), b"new".to_vec(), true));
    let directory = u32::from_le_bytes(apk[apk.len() - 6..][..4].try_into().unwrap()) as usize;
    let mut touched = apk.to_vec();
    touched[directory + 12] ^= 1;
    let mut forged = apk.to_vec();
    forged[find_all(apk, &V3.to_le_bytes())[0] + 40] ^= 1;
    vec![
        ("changed", "changed-after-signing", replace(apk, b"stored sound", b"stolen sound")),
        ("added", "changed-after-signing", rezip(apk, 4, add("classes.dex"))),
        ("removed", "changed-after-signing", rezip(apk, 4, |all| all.retain(|entry| entry.0 != "assets/a.ogg"))),
        (
            "duplicate",
            "duplicate-entry",
            replace(&rezip(apk, 4, add("assets/b.ogg")), b"assets/b.ogg", b"assets/a.ogg"),
        ),
        ("time-changed", "changed-after-signing", touched),
        ("digest-forged", "bad-signature", forged),
        ("prepended", "leading-bytes", prepend(apk)),
        ("shifted", "bad-archive", [b"junk", apk].concat()),
        ("block-dropped", "stripped-signature", rezip(apk, 4, |_| {})),
        ("v2-stripped", "stripped-signature", strip(apk, V2)),
        ("v3-stripped", "stripped-signature", strip(apk, V3)),
    ]
}
