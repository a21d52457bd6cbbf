//! Writes what `link` has linked: an APK, and any splits of it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use walkdir::WalkDir;

use super::{Encoding, output, staged};
use crate::diagnostic::Diagnostic;
use crate::format::proto;
use crate::format::zip::{NewEntry, Storage};
use crate::link::{Linked, Stage};
use crate::model::xml::ns;
use crate::model::{ApiLevel, Contents};
use crate::package::{self, Extra, Format};
use crate::source::{Arena, Blob, InputFile, io_error};

/// How each APK is written.
pub(crate) struct Packaging<'a> {
    pub(crate) as_folder: bool,
    pub(crate) format: Format,
    pub(crate) encoding: Encoding,
    pub(crate) stored: Stored<'a>,
    pub(crate) keeps_namespaces: bool,
}

/// The files that are not compressed, besides media.
pub(crate) struct Stored<'a> {
    pub(crate) endings: Vec<&'a str>,
    pub(crate) pattern: Option<&'a regex_lite::Regex>,
}

/// One APK to write.
pub(super) struct Apk<'a> {
    pub(super) linked: Linked<'a>,
    pub(super) assets: Vec<Extra<'a>>,
    pub(super) output: PathBuf,
}

impl Packaging<'_> {
    /// `min_sdk` is the app's, since a split's manifest names none.
    pub(super) fn write<'a>(
        &self,
        apk: &mut Apk<'a>,
        stage: Stage,
        min_sdk: ApiLevel,
        arena: &'a Arena,
    ) -> Result<(), Diagnostic> {
        let Linked { manifest, table } = &mut apk.linked;
        let options = package::Options {
            format: self.format,
            table: self.encoding.table_options(min_sdk),
            keep_raw_values: self.encoding.keep_raw_values,
            ..package::Options::default()
        };
        if matches!(self.format, Format::Binary) {
            staged::add_aliases(table);
        }
        let has_staged_types = table.types.iter().any(staged::has_several_ids);
        let encoded_table = match self.format {
            Format::Proto(sources) if stage < Stage::Complete => {
                let bytes = arena.bytes(proto::table::write_library(table, sources));
                let path = proto::table::PATH;
                Some(options.entry(Extra { path, file: InputFile { name: path, blob: Blob::Memory(bytes) } }))
            }
            _ => has_staged_types.then(|| options.table_entry(&staged::packages(table), arena)),
        };
        let mut entries = package::apk_entries(manifest, table, encoded_table, &options, arena);
        entries.extend(apk.assets.iter().map(|asset| options.entry(*asset)));
        // aapt2 compresses compiled XML whatever its flags say.
        let copied = package::files(table).into_iter().filter(|file| matches!(file.contents, Contents::Bytes(_)));
        self.stored.apply(
            copied.map(|file| file.path).chain(apk.assets.iter().map(|asset| asset.path)).collect(),
            &mut entries,
        );
        output::write(&entries, &apk.output, self.as_folder)
    }
}

impl Stored<'_> {
    fn holds(&self, path: &str) -> bool {
        self.endings.iter().any(|ending| path.ends_with(ending))
            || self.pattern.is_some_and(|pattern| pattern.is_match(path))
    }

    fn apply(&self, copied: foldhash::HashSet<&str>, entries: &mut [NewEntry]) {
        let stored = entries.iter_mut().filter(|entry| self.holds(entry.path) && copied.contains(entry.path));
        stored.for_each(|entry| entry.storage = Storage::Aligned(4));
    }
}

/// `--no-xml-namespaces`. Android finds most attributes by their ids, but some of the manifest's by their URIs.
pub(super) fn remove_namespaces(Linked { manifest, table }: &mut Linked) {
    manifest.walk_mut(&mut |element| element.namespaces.clear());
    let variants =
        table.types.iter_mut().flat_map(|of_type| &mut of_type.entries).flat_map(|entry| &mut entry.variants);
    for root in variants.filter_map(|variant| variant.value.xml_mut()) {
        root.walk_mut(&mut |element| {
            element.namespaces.clear();
            element.namespace = "";
            let attributes = element.attributes.iter_mut().filter(|attribute| attribute.namespace != ns::CONDITION);
            attributes.for_each(|attribute| attribute.namespace = "");
        });
    }
}

/// Every file in `folders` that is not hidden, by path.
pub(super) fn assets<'a>(folders: &[PathBuf], arena: &'a Arena) -> Result<Vec<Extra<'a>>, Diagnostic> {
    let mut files = BTreeMap::new();
    for folder in folders {
        let walk = WalkDir::new(folder).min_depth(1).follow_links(true).into_iter();
        for entry in walk.filter_entry(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
            let entry = entry.map_err(|error| {
                let path = error.path().unwrap_or(folder).to_owned();
                io_error(
                    "read",
                    &path,
                    &error.into_io_error().unwrap_or(std::io::Error::other("its links go in a circle")),
                )
            })?;
            if entry.file_type().is_file() {
                let below = entry.path().strip_prefix(folder).unwrap_or(entry.path());
                let path = below.iter().fold("assets".to_owned(), |path, step| path + "/" + &step.to_string_lossy());
                files.entry(arena.str(&path)).or_insert_with(|| InputFile::on_disk(entry.path(), arena));
            }
        }
    }
    Ok(files.into_iter().map(|(path, file)| Extra { path, file }).collect())
}
