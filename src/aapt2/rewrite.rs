//! `convert` and `optimize`: an APK to another that means the same.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::directives::{Directive, Directives};
use super::{Split, obfuscate, output, splits};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::format::proto::{self, table::Sources};
use crate::format::table;
use crate::format::xml::binary;
use crate::format::zip::{self, Archive, NewEntry, Storage};
use crate::link::{self, Filter};
use crate::model::xml::{Element, SdkRange};
use crate::model::{ApiLevel, Config, Contents, ResourceType, Table, Value};
use crate::package::{self, Compression, Format, MANIFEST};
use crate::source::{Arena, InputFile, write_if_changed};

/// How to encode a binary APK. Each saving is made only where every device that the app runs on can read it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Encoding {
    pub(crate) sparse: Sparse,
    pub(crate) compact: bool,
    pub(crate) share_entries: bool,
    pub(crate) keep_raw_values: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Sparse {
    #[default]
    Off,
    On,
    /// Also for an APK that names no minimum version, as a split does not.
    Forced,
}

impl Encoding {
    pub(super) fn table_options(self, min_sdk: ApiLevel) -> table::Options {
        table::Options {
            amendable: false,
            sparse: self.sparse != Sparse::Off && min_sdk >= ApiLevel(32)
                || self.sparse == Sparse::Forced && min_sdk <= ApiLevel(1),
            compact: self.compact && min_sdk >= ApiLevel(34),
            share_entries: self.share_entries,
        }
    }
}

pub(crate) struct Rewrite<'a> {
    pub(crate) input: &'a Path,
    /// `None` if only splits are wanted.
    pub(crate) output: Option<&'a Path>,
    /// The input's, if none is given.
    pub(crate) format: Option<Format>,
    pub(crate) encoding: Encoding,
    pub(crate) collapse_names: bool,
    pub(crate) directives: Option<&'a Path>,
    pub(crate) optimize: Option<Optimize<'a>>,
}

/// What only `optimize` does.
pub(crate) struct Optimize<'a> {
    pub(crate) filter: Filter,
    pub(crate) splits: &'a [Split],
    pub(crate) shorten_paths: bool,
    /// Where to list the old and new paths, as text.
    pub(crate) path_map: Option<&'a Path>,
    /// Where to list the old paths and names, as protobuf.
    pub(crate) obfuscation_map: Option<&'a Path>,
}

/// An APK with its table decoded.
struct Apk<'a> {
    archive: Archive<'a>,
    format: Format,
    manifest: Element<'a>,
    tables: Vec<Table<'a>>,
}

/// The app's own APK, or a split of it.
struct Part<'a> {
    output: Option<PathBuf>,
    /// That of a split.
    manifest: Option<Element<'a>>,
    /// What [`resource_files`] gave before any path was shortened.
    files: HashMap<&'a str, bool>,
}

impl<'a> Rewrite<'a> {
    pub(crate) fn run(&self, arena: &'a Arena, report: &Diagnostics) -> Result<(), Reported> {
        let directives = self.directives.map(|path| InputFile::on_disk(path, arena).read_text(arena).or_report(report));
        let directives = directives.map_or(Ok(Directives::default()), |source| Directives::parse(source?, report))?;
        let mut apk = Apk::open(self.input, arena).or_report(report)?;
        let before = resource_files(&apk.tables);
        let packages = apk.tables.len();
        let parts = self.parts(&mut apk, &directives, arena, report)?;
        let mut moved = BTreeMap::new();
        if self.optimize.as_ref().is_some_and(|optimize| optimize.shorten_paths) {
            let taken = apk.archive.entries().iter().map(|entry| entry.path);
            let keeps_path = |kind, name: &str| directives.has(Directive::KeepPath, kind, name);
            moved = crate::shrink::shorten_paths(&mut apk.tables, keeps_path, taken, arena);
        }
        let names =
            if self.collapse_names { obfuscate::collapse_names(&mut apk.tables, &directives) } else { Vec::new() };

        let needed = parts.iter().flat_map(|part| part.files.keys());
        if let Some(missing) = needed.filter(|path| apk.archive.get(path).is_none()).min() {
            let error =
                Diagnostic::error(Code::DamagedFile, format!("the table names `{missing}`, which the APK lacks"));
            return Err(report.fail(error.at(self.input).help("build or download the APK again")));
        }
        // The app's own is last, since it may replace the input.
        for (index, part) in parts.iter().enumerate().rev() {
            let Some(output) = &part.output else { continue };
            let tables = &apk.tables[index * packages..][..packages];
            // Of two entries with one path, readers see the first.
            let mut seen = HashSet::default();
            let mut is_wanted = |path| {
                let is_other = || {
                    !before.contains_key(path) && (index == 0 || [MANIFEST, apk.format.table_path()].contains(&path))
                };
                seen.insert(path) && (part.files.contains_key(path) || is_other())
            };
            let wanted: Vec<_> = apk.archive.entries().iter().filter(|entry| is_wanted(entry.path)).collect();
            let entries = wanted.par_iter().map(|entry| {
                let rewritten = self.entry(&apk, part, tables, entry, arena)?;
                Ok(moved.get(entry.path).map_or(rewritten, |path| NewEntry { path, ..rewritten }))
            });
            let entries: Result<Vec<_>, Diagnostic> = entries.collect::<Vec<_>>().into_iter().collect();
            output::write(&entries.or_report(report)?, output, false).or_report(report)?;
        }

        let Some(Optimize { path_map, obfuscation_map, .. }) = self.optimize else { return Ok(()) };
        if let Some(path) = path_map {
            let text: String = moved.iter().map(|(old, new)| format!("{old} -> {new}\n")).collect();
            write_if_changed(path, text.as_bytes()).or_report(report)?;
        }
        obfuscation_map
            .map_or(Ok(()), |path| write_if_changed(path, &proto::mappings::write(&moved, &names)).or_report(report))
    }

    /// Optimizes the APK's tables, and adds as many after them for each split.
    fn parts(
        &self,
        apk: &mut Apk<'a>,
        directives: &Directives,
        arena: &'a Arena,
        report: &Diagnostics,
    ) -> Result<Vec<Part<'a>>, Reported> {
        let base = |tables: &[Table<'a>]| Part {
            output: self.output.map(Path::to_owned),
            manifest: None,
            files: resource_files(tables),
        };
        let Some(Optimize { filter, splits, .. }) = &self.optimize else { return Ok(vec![base(&apk.tables)]) };
        let min_sdk = SdkRange::stated_min(&apk.manifest).unwrap_or(ApiLevel(0));
        let splits = splits::normalize(splits, self.output, min_sdk, report)?;
        let configs: Vec<&[Config]> = splits.iter().map(|split| &split.configs[..]).collect();
        // A split takes its densities from all that there are.
        let any_density = Filter { configs: filter.configs.clone(), densities: Vec::new() };
        let mut of_splits = vec![Vec::new(); splits.len()];
        for table in &mut apk.tables {
            for of_type in &mut table.types {
                of_type.entries.retain(|entry| !directives.has(Directive::Remove, of_type.kind, entry.name));
            }
            link::optimize(table, min_sdk, &any_density, arena);
            of_splits
                .iter_mut()
                .zip(link::split(table, &configs, &filter.densities))
                .for_each(|(tables, new)| tables.push(new));
        }
        let mut parts = vec![base(&apk.tables)];
        for (split, tables) in splits.into_iter().zip(of_splits) {
            let manifest = Some(split.manifest(&apk.manifest, arena));
            parts.push(Part { output: Some(split.output), manifest, files: resource_files(&tables) });
            apk.tables.extend(tables);
        }
        Ok(parts)
    }

    /// What the new APK has in place of `entry`.
    fn entry(
        &self,
        apk: &Apk<'a>,
        part: &Part<'a>,
        tables: &[Table<'a>],
        entry: &zip::Entry<'a>,
        arena: &'a Arena,
    ) -> Result<NewEntry<'a>, Diagnostic> {
        let options = package::Options {
            format: self.format.filter(|wanted| wanted.table_path() != apk.format.table_path()).unwrap_or(apk.format),
            table: self.encoding.table_options(SdkRange::of(&apk.manifest).min),
            keep_raw_values: self.encoding.keep_raw_values,
            compression: Compression { stored_endings: vec![""], ..Compression::default() },
        };
        if entry.path == apk.format.table_path() {
            return Ok(options.table_entry(tables, arena));
        }
        let mut file = entry.file;
        let is_xml = entry.path == MANIFEST || part.files.get(entry.path) == Some(&true);
        if let Some(manifest) = part.manifest.as_ref().filter(|_| entry.path == MANIFEST) {
            file = options.xml(MANIFEST, manifest, arena);
        } else if is_xml && options.format.table_path() != apk.format.table_path() {
            file = options.xml(entry.path, &read_xml(&file, arena)?, arena);
        }
        let storage = if entry.deflated { Storage::Deflated } else { options.compression.storage(entry.path) };
        Ok(NewEntry { path: entry.path, file, storage })
    }
}

impl<'a> Apk<'a> {
    fn open(path: &Path, arena: &'a Arena) -> Result<Self, Diagnostic> {
        let archive = Archive::open(path, arena)?;
        let manifest = archive.get(MANIFEST).ok_or_else(|| {
            Diagnostic::error(Code::NotAnApp, format!("this archive has no `{MANIFEST}`"))
                .at(path)
                .help("name an APK; bundletool makes APKs from an app bundle")
        })?;
        let is_binary = binary::is_binary_xml(&manifest.file.read()?);
        let format = if is_binary { Format::Binary } else { Format::Proto(Sources::Kept) };
        let mut tables = Vec::new();
        if let Some(zip::Entry { file, .. }) = archive.get(format.table_path()) {
            let read = if is_binary { table::read } else { proto::table::read };
            tables = read(arena.bytes(file.read()?), file.name, arena).map_err(|fault| fault.in_file(file.name))?;
        }
        keep_uncompiled(&mut tables, &archive, arena);
        Ok(Self { manifest: read_xml(&manifest.file, arena)?, archive, format, tables })
    }
}

/// In `res/xml/`, aapt2 compiles every file and the Gradle plugin only those named `.xml`. So of a schema, say, only
/// its bytes tell whether it is compiled.
fn keep_uncompiled<'a>(tables: &mut [Table<'a>], archive: &Archive<'a>, arena: &'a Arena) {
    let types = tables.iter_mut().flat_map(|table| &mut table.types);
    let entries = types.filter(|of_type| of_type.kind == ResourceType::Xml).flat_map(|of_type| &mut of_type.entries);
    for variant in entries.flat_map(|entry| &mut entry.variants) {
        if let Value::File(file) = &mut variant.value
            && !file.path.ends_with(".xml")
            && let Some(entry) = archive.get(file.path)
            && read_xml(&entry.file, arena).is_err()
        {
            file.contents = Contents::Bytes(entry.file);
        }
    }
}

fn read_xml<'a>(file: &InputFile<'a>, arena: &'a Arena) -> Result<Element<'a>, Diagnostic> {
    let bytes = arena.bytes(file.read()?);
    let read = if binary::is_binary_xml(bytes) { binary::read } else { proto::xml::read };
    read(bytes, file.name, arena).map_err(|fault| fault.in_file(file.name))
}

/// The path of each file that the tables name, and whether it is compiled XML.
fn resource_files<'a>(tables: &[Table<'a>]) -> HashMap<&'a str, bool> {
    let mut files = HashMap::default();
    for (kind, entry) in tables.iter().flat_map(Table::entries) {
        for variant in &entry.variants {
            if let Value::File(file) = &variant.value {
                files.insert(file.path, file.contents == Contents::NotLoaded && kind.compiles_as_xml(file.path));
            }
        }
    }
    files
}
