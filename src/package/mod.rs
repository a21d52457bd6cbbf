//! Decides what an APK holds, in which order, and which of it is compressed.

mod bundle;
mod files;
mod storage;

use std::path::PathBuf;

use rayon::prelude::*;

pub(crate) use bundle::{MAPPING_IN_BUNDLE, PROFILE_IN_BUNDLE, bundle_entries, check_for_stores};
pub(crate) use files::{Files, Rules, abi_of, merge_files};
pub(crate) use storage::Compression;

use crate::diagnostic::Diagnostics;
use crate::format::proto::{self, table::Sources};
use crate::format::string_pool::Encoding;
use crate::format::table;
use crate::format::xml::binary;
use crate::format::zip::NewEntry;
use crate::model::xml::Element;
use crate::model::{Contents, FileResource, Table, Value};
use crate::plan::Setting;
use crate::source::{Arena, Blob, InputFile};
use crate::store::HashedFile;

pub(crate) const MANIFEST: &str = "AndroidManifest.xml";
/// The baseline profile and its metadata.
pub(crate) const PROFILE: [&str; 2] = ["assets/dexopt/baseline.prof", "assets/dexopt/baseline.profm"];

/// A file that is packaged as it is: an asset, a dex file or a native library.
#[derive(Clone, Copy, Debug, Hash)]
pub(crate) struct Extra<'a> {
    /// Its path in the APK.
    pub(crate) path: &'a str,
    pub(crate) file: InputFile<'a>,
}

/// How the table and XML files are encoded.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Format {
    /// As Android reads them.
    #[default]
    Binary,
    /// As bundletool does.
    Proto(Sources<'static>),
}

impl Format {
    pub(crate) fn table_path(self) -> &'static str {
        if matches!(self, Self::Binary) { table::PATH } else { proto::table::PATH }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options<'o> {
    pub(crate) format: Format,
    pub(crate) table: table::Options,
    pub(crate) keep_raw_values: bool,
    pub(crate) compression: Compression<'o>,
}

/// Encodes a linked app as the entries of an APK. `encoded_table` is the table's, if that is at hand.
pub(crate) fn apk_entries<'a>(
    manifest: &Element<'a>,
    table: &Table<'a>,
    encoded_table: Option<NewEntry<'a>>,
    options: &Options,
    arena: &'a Arena,
) -> Vec<NewEntry<'a>> {
    let entry = |path, file| options.entry(Extra { path, file });
    let resource = |FileResource { path, contents }: &FileResource<'a>| match contents {
        Contents::Xml(root) => Some(entry(path, options.xml(path, root, arena))),
        Contents::Bytes(file) => Some(entry(path, *file)),
        Contents::NotLoaded => None,
    };
    let (encoded_table, resources) = rayon::join(
        || encoded_table.unwrap_or_else(|| options.table_entry(std::slice::from_ref(table), arena)),
        || files(table).into_par_iter().filter_map(resource).collect::<Vec<_>>(),
    );
    let mut entries = vec![entry(MANIFEST, options.xml(MANIFEST, manifest, arena)), encoded_table];
    entries.extend(resources);
    entries
}

impl Options<'_> {
    pub(crate) fn entry<'a>(&self, file: Extra<'a>) -> NewEntry<'a> {
        self.compression.entry(file)
    }

    /// Encodes the document that goes to `path`.
    pub(crate) fn xml<'a>(&self, path: &'a str, root: &Element<'a>, arena: &'a Arena) -> InputFile<'a> {
        // Some makers' Androids misread a manifest in UTF-8.
        let encoding = if path == MANIFEST { Encoding::Utf16 } else { Encoding::Utf8 };
        let bytes = match self.format {
            Format::Binary => {
                binary::write(root, binary::Options { encoding, keep_raw_values: self.keep_raw_values }, arena)
            }
            Format::Proto(_) => proto::xml::write(root),
        };
        in_memory(path, bytes, arena)
    }

    pub(crate) fn table_entry<'a>(&self, packages: &[Table<'a>], arena: &'a Arena) -> NewEntry<'a> {
        let bytes = match self.format {
            Format::Binary => table::write(packages, self.table),
            Format::Proto(sources) => proto::table::write(packages, sources),
        };
        let path = self.format.table_path();
        self.entry(Extra { path, file: in_memory(path, bytes, arena) })
    }
}

/// Names an app's dex files: first those that it was given, and then those that were compiled.
pub(crate) fn dex_files<'a>(given: &[Setting<PathBuf>], compiled: &[HashedFile], arena: &'a Arena) -> Vec<Extra<'a>> {
    let paths = given.iter().map(|path| &path.value).chain(compiled.iter().map(|file| &file.path));
    let name = |number| if number == 1 { "classes.dex" } else { arena.str(&format!("classes{number}.dex")) };
    paths.zip(1..).map(|(path, number)| Extra { path: name(number), file: InputFile::on_disk(path, arena) }).collect()
}

/// Adds the dex and the [merged files](merge_files) to the resources.
pub(crate) fn add_files<'a>(
    contents: &mut Vec<Extra<'a>>,
    dex: Vec<Extra<'a>>,
    files: Vec<Extra<'a>>,
    report: &Diagnostics,
) {
    // Only a Java resource can be at such a path, and few are.
    let is_taken =
        |file: &Extra| file.path.starts_with("res/") && contents.iter().any(|resource| resource.path == file.path);
    let (displaced, kept): (Vec<_>, Vec<_>) = files.into_iter().partition(is_taken);
    displaced.iter().for_each(|Extra { path, file }| report.push(files::displaced(path, file)));
    contents.extend(dex.into_iter().chain(kept));
}

/// Orders an APK's files so that an edit moves few bytes, and most of its chunks keep their digests. The libraries' dex
/// files have the highest numbers.
pub(crate) fn put_steadiest_first(contents: &mut [Extra]) {
    contents.reverse();
    contents.sort_by_cached_key(|file| match file.path {
        path if is_dex(path) => 0,
        MANIFEST | table::PATH => 3,
        path if path.starts_with("res/") => 2,
        _ => 1,
    });
}

pub(crate) fn is_dex(path: &str) -> bool {
    let number = path.strip_prefix("classes").and_then(|rest| rest.strip_suffix(".dex"));
    number.is_some_and(|number| number.bytes().all(|digit| digit.is_ascii_digit()))
}

fn in_memory<'a>(name: &'a str, bytes: Vec<u8>, arena: &'a Arena) -> InputFile<'a> {
    InputFile { name, blob: Blob::Memory(arena.bytes(bytes)) }
}

/// The files that a table names, in the order of their paths.
pub(crate) fn files<'t, 'a>(table: &'t Table<'a>) -> Vec<&'t FileResource<'a>> {
    let values = table.entries().flat_map(|(_, entry)| &entry.variants).map(|variant| &variant.value);
    let mut files: Vec<_> =
        values.filter_map(|value| if let Value::File(file) = value { Some(&**file) } else { None }).collect();
    files.sort_by_key(|file| file.path);
    files.dedup_by_key(|file| file.path);
    files
}
