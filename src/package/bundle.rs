//! Rearranges the entries of a protobuf APK as an app bundle with one module.

use std::collections::BTreeSet;

use super::storage::MEDIA;
use super::{Compression, MANIFEST, in_memory, is_dex};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, list, nearest};
use crate::format::elf;
use crate::format::proto::{bundle, table};
use crate::format::zip::{NewEntry, Storage};
use crate::model::xml::Element;
use crate::plan::{Setting, SplitDimension};
use crate::source::Arena;

pub(crate) const MAPPING_IN_BUNDLE: &str = "BUNDLE-METADATA/com.android.tools.build.obfuscation/proguard.map";
/// bundletool puts these among the assets of the APKs that it makes.
pub(crate) const PROFILE_IN_BUNDLE: [&str; 2] = [
    "BUNDLE-METADATA/com.android.tools.build.profiles/baseline.prof",
    "BUNDLE-METADATA/com.android.tools.build.profiles/baseline.profm",
];

/// The entries of the bundle. What bundletool and Google Play would refuse it for is reported.
pub(crate) fn bundle_entries<'a>(
    apk: Vec<NewEntry<'a>>,
    manifest: &Element,
    compression: &Compression,
    unsplit: &[Setting<SplitDimension>],
    arena: &'a Arena,
    report: &Diagnostics,
) -> Vec<NewEntry<'a>> {
    check(&apk, manifest, report);
    let made = |path, bytes| NewEntry { path, file: in_memory(path, bytes, arena), storage: Storage::Deflated };
    let globs = compression.stored_endings.iter().chain(&MEDIA).map(|ending| glob(ending)).collect();
    let unsplit = Vec::from_iter(unsplit.iter().map(|dimension| dimension.value as u32));
    let config = bundle::config(globs, !compression.extracts_native_libraries, &unsplit);
    let mut entries = vec![made(bundle::CONFIG_PATH, config)];
    for (path, prefix) in [(bundle::ASSETS_PATH, "assets/"), (bundle::NATIVE_PATH, "lib/")] {
        let files = apk.iter().filter(|entry| entry.path.starts_with(prefix));
        let folders: BTreeSet<&str> = files.filter_map(|entry| Some(entry.path.rsplit_once('/')?.0)).collect();
        if !folders.is_empty() {
            entries.push(made(arena.str(&format!("base/{path}")), bundle::targeting(folders)));
        }
    }
    entries.extend(apk.into_iter().map(|entry| {
        // Nothing runs from a bundle, so all that compresses may be compressed.
        let storage = Compression { extracts_native_libraries: true, ..Compression::default() }.storage(entry.path);
        NewEntry { path: arena.str(&[folder_of(entry.path), entry.path].concat()), storage, ..entry }
    }));
    entries
}

/// Where a bundle keeps the file that an APK has at `path`.
fn folder_of(path: &str) -> &'static str {
    match path.split_once('/') {
        Some(("BUNDLE-METADATA", _)) => "",
        Some(("res" | "assets" | "lib", _)) => "base/",
        None if path == table::PATH => "base/",
        None if path == MANIFEST => "base/manifest/",
        None if is_dex(path) => "base/dex/",
        _ => "base/root/",
    }
}

/// A glob for every path that has this ending, in any letter case.
fn glob(ending: &str) -> String {
    let pattern = ending.chars().map(|one| match one {
        'a'..='z' | 'A'..='Z' => format!("[{}{}]", one.to_ascii_lowercase(), one.to_ascii_uppercase()),
        '*' | '?' | '[' | '{' | '}' | '\\' => format!("[{one}]"),
        _ => one.to_string(),
    });
    ["**".to_owned()].into_iter().chain(pattern).collect()
}

fn check(apk: &[NewEntry], manifest: &Element, report: &Diagnostics) {
    let refused = |why: &str| Diagnostic::warning(Code::IncompleteBundle, format!("bundletool refuses a bundle {why}"));
    if manifest.android("versionCode").is_none() {
        report.push(refused("that has no version code").at(manifest.span).help("set `version-code` under `[app]`"));
    }
    let has_code = manifest.named("application").find_map(|application| application.android("hasCode")?.as_bool());
    if has_code != Some(false) && !apk.iter().any(|entry| folder_of(entry.path) == "base/dex/") {
        let help = "pass `--dex FILE`, or give `<application>` the attribute `android:hasCode=\"false\"`";
        report.push(refused("that has no code, unless its manifest says so").at(manifest.span).help(help));
    }
    for entry in apk {
        if entry.path.rsplit_once('/').is_some_and(|(folder, _)| folder.starts_with("assets/") && folder.contains('#'))
        {
            let error = Diagnostic::error(
                Code::MisplacedFile,
                "in a bundle, a `#` in a folder's name limits it to some devices",
            );
            report.push(error.at(&entry.file).help("apkiln gives every asset to every device: rename the folder"));
        }
        let Some(below) = entry.path.strip_prefix("lib/") else { continue };
        let folder = below.rsplit_once('/').unwrap_or_default().0;
        if !bundle::ABIS.contains(&folder) {
            let error = Diagnostic::error(Code::MisplacedFile, "this library is not in the folder of an ABI");
            let abis = nearest(folder, bundle::ABIS).map_or(bundle::ABIS.to_vec(), |meant| vec![meant]);
            let folders = list(abis.iter().map(|abi| format!("`{abi}/`")), "or");
            report.push(error.at(&entry.file).help(format!("put it directly in {folders}")));
        }
    }
}

/// Warns of what Google Play turns a release down for.
pub(crate) fn check_for_stores(apk: &[NewEntry], manifest: &Element, report: &Diagnostics) {
    /// The program headers follow the file's header, and are few.
    const HEADERS: usize = 16 << 10;
    const PAGE: u64 = 16 << 10;
    let refused =
        |why: &str| Diagnostic::warning(Code::IncompleteBundle, format!("Google Play refuses a bundle {why}"));
    let debuggable = manifest.named("application").find_map(|application| application.android("debuggable"));
    if debuggable.is_some_and(|attribute| attribute.as_bool() == Some(true)) {
        report.push(
            refused("that is debuggable")
                .help("take `android:debuggable` out; `apkiln manifest --release --blame` shows who set it"),
        );
    }
    let is_64_bit = |entry: &&NewEntry| super::abi_of(entry.path).is_some_and(|abi| abi.contains("64"));
    for library in apk.iter().filter(is_64_bit) {
        let alignment =
            library.file.read().ok().and_then(|bytes| elf::segment_alignment(&bytes[..bytes.len().min(HEADERS)]));
        if let Some(alignment) = alignment.filter(|alignment| *alignment < PAGE) {
            report.push(
                refused(&format!("whose 64-bit library is aligned to {} KB", alignment >> 10))
                    .at(&library.file)
                    .note("a device with pages of 16 KB cannot load it")
                    .help("link it with `-Wl,-z,max-page-size=16384`, or use a newer version of it"),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_ending_stays_text_in_its_glob() {
        assert_eq!([".mp3", "{a}*", ""].map(glob), ["**.[mM][pP]3", "**[{][aA][}][*]", "**"]);
    }
}
