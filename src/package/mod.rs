//! Decides what an APK holds, in which order, and which of it is compressed.

mod storage;

use rayon::prelude::*;

pub(crate) use storage::Compression;

use crate::format::string_pool::Encoding;
use crate::format::table;
use crate::format::xml::binary;
use crate::format::zip::{NewEntry, Storage};
use crate::model::xml::Element;
use crate::model::{Contents, FileResource, Table, Value};
use crate::source::{Arena, Blob, InputFile};

pub(crate) const MANIFEST: &str = "AndroidManifest.xml";

/// A file that is packaged as it is: an asset, a dex file or a native library.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extra<'a> {
    /// Its path in the APK.
    pub(crate) path: &'a str,
    pub(crate) file: InputFile<'a>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options<'o> {
    pub(crate) table: table::Options,
    pub(crate) keep_raw_values: bool,
    pub(crate) compression: Compression<'o>,
}

/// Encodes a linked app as the entries of an APK.
pub(crate) fn apk_entries<'a>(
    manifest: &Element<'a>,
    table: &Table<'a>,
    extras: &[Extra<'a>],
    options: &Options,
    arena: &'a Arena,
) -> Vec<NewEntry<'a>> {
    let in_memory = |path, bytes: Vec<u8>| InputFile { name: path, blob: Blob::Memory(arena.bytes(bytes)) };
    let xml = |path, root: &Element<'a>, encoding| {
        in_memory(
            path,
            binary::write(root, binary::Options { encoding, keep_raw_values: options.keep_raw_values }, arena),
        )
    };
    let entry = |path, file| NewEntry { path, file, storage: options.compression.storage(path) };
    let resource = |FileResource { path, contents }: &FileResource<'a>| match contents {
        Contents::Xml(root) => Some(entry(path, xml(path, root, Encoding::Utf8))),
        Contents::Bytes(file) => Some(entry(path, *file)),
        Contents::NotLoaded => None,
    };
    let (encoded_table, resources) = rayon::join(
        || table::write(std::slice::from_ref(table), options.table),
        || files(table).into_par_iter().filter_map(resource).collect::<Vec<_>>(),
    );
    // Some makers' Androids misread a manifest in UTF-8.
    let mut entries = vec![entry(MANIFEST, xml(MANIFEST, manifest, Encoding::Utf16))];
    // Android 11 refuses to install an app whose table it cannot map straight from the APK.
    entries
        .push(NewEntry { storage: Storage::Aligned(4), ..entry(table::PATH, in_memory(table::PATH, encoded_table)) });
    entries.extend(resources);
    entries.extend(extras.iter().map(|extra| entry(extra.path, extra.file)));
    entries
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
