//! What a device holds against an APK although its signatures are good.

use std::io::Read;

use rayon::prelude::*;

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::format::elf;
use crate::sign::align::Alignment;
use crate::sign::apk::{Apk, Entry, Manifest};

/// From this level on, Android maps the table of an app that targets it straight from the APK.
pub(super) const MAPPED_TABLE_SINCE: u32 = 30;
const LARGE_PAGE: u64 = Alignment::USUAL.libraries as u64;

/// Why Android 11 would refuse the resource table, if it would.
pub(in crate::sign) fn table_fault(apk: &Apk, manifest: Manifest) -> Option<Diagnostic> {
    let table = apk.get("resources.arsc").filter(|_| manifest.target_sdk >= MAPPED_TABLE_SINCE)?;
    let error = if table.member.contents().deflated {
        Diagnostic::error(Code::CompressedResourceTable, "`resources.arsc` is compressed")
            .help("package it uncompressed, as with `zip -n .arsc`, and sign the APK again")
    } else if !table.member.data_offset().is_multiple_of(4) {
        Diagnostic::error(Code::UnalignedResourceTable, "`resources.arsc` does not start on a 4-byte boundary")
            .help("sign the APK again with `apkiln sign`, which aligns it")
    } else {
        return None;
    };
    let target = manifest.target_sdk;
    Some(
        error.at(apk).note(format!("Android 11 and later do not install such an APK if it targets API level {target}")),
    )
}

/// Warns of native libraries that a device with pages of 16 KiB cannot load.
pub(super) fn check_libraries(apk: &Apk, report: &Diagnostics) {
    apk.entries.par_iter().filter(|entry| entry.path.starts_with("lib/") && entry.path.ends_with(".so")).for_each(|entry| {
        let path = entry.path.escape_debug();
        if !entry.member.contents().deflated && !entry.member.data_offset().is_multiple_of(LARGE_PAGE) {
            report.push(
                Diagnostic::warning(Code::UnalignedLibrary, format!("`{path}` does not start on a 16 KB boundary"))
                    .at(apk)
                    .help("devices with 16 KB pages cannot load it: sign the APK again with `apkiln sign`, which aligns it"),
            );
        }
        if let Some(alignment) = elf::segment_alignment(&head(entry)).filter(|alignment| *alignment < LARGE_PAGE) {
            let message = format!("`{path}` has ELF segments that are aligned to {alignment} bytes, not to 16 KB");
            report.push(Diagnostic::warning(Code::UnalignedElfSegments, message).at(apk).help(
                "devices with 16 KB pages cannot load it: link it with `-Wl,-z,max-page-size=16384`, or with NDK r28 or later",
            ));
        }
    });
}

/// The start of a file, which is where linkers put the program headers. What cannot be read is left out.
fn head(entry: &Entry) -> Vec<u8> {
    let contents = entry.member.contents();
    let mut head = Vec::new();
    let _ = match contents.deflated {
        true => flate2::read::DeflateDecoder::new(contents.bytes).take(LARGE_PAGE).read_to_end(&mut head),
        false => contents.bytes.take(LARGE_PAGE).read_to_end(&mut head),
    };
    head
}
