//! The one view of an app that every inspecting command takes.

use std::path::Path;
use std::sync::OnceLock;

use foldhash::HashMap;
use rayon::prelude::*;

use super::{AppFile, Role};
use crate::diagnostic::{Code, Diagnostic, Extent, Location};
use crate::format::proto;
use crate::format::xml::binary;
use crate::format::{table, zip};
use crate::model::xml::Element;
use crate::model::{Contents, PackageId, ResourceType, Table, Value};
use crate::package::{MANIFEST, is_dex};
use crate::sign::{self, Certificate};
use crate::source::{Arena, InputFile};

const BUNDLE_MANIFEST: &str = "base/manifest/AndroidManifest.xml";

/// Where an [`App`] came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Packaging {
    Apk,
    /// An APK with its table and XML in protobuf form, as aapt2 makes one for a bundle.
    ProtoApk,
    Bundle,
    /// Compiled and linked in memory, so that every value knows its source line.
    Project,
}

/// A linked app. The manifest is read at once; the table and the files when they are asked for.
pub(crate) struct App<'a> {
    /// The path that the user gave.
    pub(crate) name: &'a str,
    pub(crate) packaging: Packaging,
    pub(crate) manifest: Element<'a>,
    pub(crate) arena: &'a Arena,
    /// `None` for a project.
    archive: Option<InputFile<'a>>,
    files: Vec<AppFile<'a>>,
    by_path: OnceLock<HashMap<&'a str, usize>>,
    tables: OnceLock<Result<Vec<Table<'a>>, Diagnostic>>,
}

impl<'a> App<'a> {
    /// Opens an APK or an app bundle that any tool made.
    pub(crate) fn open(path: &Path, arena: &'a Arena) -> Result<Self, Diagnostic> {
        let input = InputFile::on_disk(path, arena);
        let not_an_app = |message: &str, place: &InputFile| {
            let help = "name an APK or an app bundle; a library is inspected through an app that uses it";
            Diagnostic::error(Code::NotAnApp, message).at(place).help(help)
        };
        if path.is_dir() {
            return Err(not_an_app("this is a folder, and not a built app", &input));
        }
        let archive = zip::Archive::read(&input, arena)?;
        let (manifest, packaging) = match (archive.get(MANIFEST), archive.get(BUNDLE_MANIFEST)) {
            (Some(entry), _) if proto_xml_begins(&entry.file.read()?) => (entry.file, Packaging::ProtoApk),
            (Some(entry), _) => (entry.file, Packaging::Apk),
            (None, Some(entry)) => (entry.file, Packaging::Bundle),
            (None, None) => return Err(not_an_app(&format!("this archive has no `{MANIFEST}`"), &input)),
        };
        let files = archive.entries().iter().map(|entry| AppFile::of(entry, packaging)).collect();
        let manifest = decode_xml(&manifest, packaging, arena)?
            .ok_or_else(|| not_an_app("this manifest is not compiled", &manifest))?;
        let by_path = OnceLock::new();
        let tables = OnceLock::new();
        Ok(Self { name: input.name, packaging, manifest, arena, archive: Some(input), files, by_path, tables })
    }

    /// A project that was linked in memory. `files` are those of its APK, where they are needed.
    pub(crate) fn linked(
        name: &'a str,
        manifest: Element<'a>,
        table: Table<'a>,
        files: Vec<AppFile<'a>>,
        arena: &'a Arena,
    ) -> Self {
        let by_path = OnceLock::new();
        let tables = OnceLock::from(Ok(vec![table]));
        Self { name, packaging: Packaging::Project, manifest, arena, archive: None, files, by_path, tables }
    }

    /// The application id.
    pub(crate) fn package(&self) -> &'a str {
        self.manifest.plain("package").and_then(|package| package.as_str()).unwrap_or_default()
    }

    /// A table for each package; none for an app without resources. From an APK, references have ids
    /// and no names, and files are [`Contents::NotLoaded`] until [`Self::load_resource_files`].
    pub(crate) fn tables(&self) -> Result<&[Table<'a>], Diagnostic> {
        self.tables.get_or_init(|| self.decode_tables()).as_deref().map_err(Clone::clone)
    }

    /// The app's own resources.
    pub(crate) fn table(&self) -> Result<&Table<'a>, Diagnostic> {
        const EMPTY: &Table = &Table { package: "", id: PackageId::APP, types: Vec::new(), libraries: Vec::new() };
        let tables = self.tables()?;
        Ok(tables.iter().find(|table| table.id == PackageId::APP).or(tables.first()).unwrap_or(EMPTY))
    }

    fn decode_tables(&self) -> Result<Vec<Table<'a>>, Diagnostic> {
        let mut tables = Vec::new();
        for AppFile { file, path, .. } in self.files.iter().filter(|file| file.role == Role::Table) {
            let bytes = self.arena.bytes(file.read()?);
            let read = if *path == table::PATH { table::read } else { proto::table::read };
            tables.extend(read(bytes, file.name, self.arena).map_err(|fault| fault.in_file(file.name))?);
        }
        Ok(tables)
    }

    /// Gives each file resource in the tables its contents, as a linked project has them.
    /// One that the archive lacks stays [`Contents::NotLoaded`].
    pub(crate) fn load_resource_files(&mut self) -> Result<(), Diagnostic> {
        let mut tables = self.tables.take().unwrap_or_else(|| self.decode_tables())?;
        let mut wanted = Vec::new();
        for of_type in tables.iter_mut().flat_map(|table| &mut table.types) {
            for variant in of_type.entries.iter_mut().flat_map(|entry| &mut entry.variants) {
                if let Value::File(resource) = &mut variant.value
                    && matches!(resource.contents, Contents::NotLoaded)
                    && let Some(found) = self.file(resource.path)
                {
                    wanted.push((of_type.kind, found.file, &mut resource.contents));
                }
            }
        }
        let load = |(kind, file, contents): (_, InputFile<'a>, &mut Contents<'a>)| {
            let is_media = [".png", ".webp", ".jpg", ".ttf", ".otf"].iter().any(|end| file.name.ends_with(end));
            let xml = if kind == ResourceType::Raw || is_media {
                None
            } else {
                decode_xml(&file, self.packaging, self.arena)?
            };
            *contents = xml.map_or(Contents::Bytes(file), Contents::Xml);
            Ok(())
        };
        let results: Vec<Result<(), Diagnostic>> = wanted.into_par_iter().map(load).collect();
        self.tables = OnceLock::from(Ok(tables));
        results.into_iter().collect()
    }

    /// Those of the signers, with nothing verified.
    pub(super) fn certificates(&self) -> Result<Vec<Certificate>, Diagnostic> {
        self.archive.map_or(Ok(Vec::new()), |archive| sign::certificates(&archive, self.arena))
    }

    /// The files, in the archive's order.
    pub(crate) fn files(&self) -> &[AppFile<'a>] {
        &self.files
    }

    /// The dex files that Android loads, of every module of a bundle.
    pub(crate) fn dex_files(&self) -> Vec<InputFile<'a>> {
        let is_loaded = |path: &str| match path.split_once("/dex/").filter(|_| self.packaging == Packaging::Bundle) {
            Some((_, name)) => is_dex(name),
            None => is_dex(path),
        };
        let mut files: Vec<_> = self.files.iter().filter(|file| is_loaded(file.path)).collect();
        files.sort_by_key(|file| (file.path.len(), file.path));
        files.into_iter().map(|file| file.file).collect()
    }

    /// The first file at `path`.
    pub(crate) fn file(&self, path: &str) -> Option<&AppFile<'a>> {
        let index = || self.files.iter().enumerate().rev().map(|(index, file)| (file.path, index)).collect();
        self.files.get(*self.by_path.get_or_init(index).get(path)?)
    }

    /// The document in `file`, if that is compiled XML.
    pub(crate) fn xml(&self, file: &AppFile<'a>) -> Result<Option<Element<'a>>, Diagnostic> {
        self.xml_in(file, self.arena)
    }

    /// As [`Self::xml`], for a document that is needed only as long as `arena` lasts.
    pub(super) fn xml_in<'s>(&self, file: &AppFile<'s>, arena: &'s Arena) -> Result<Option<Element<'s>>, Diagnostic> {
        decode_xml(&file.file, self.packaging, arena)
    }
}

fn decode_xml<'a>(
    file: &InputFile<'a>,
    packaging: Packaging,
    arena: &'a Arena,
) -> Result<Option<Element<'a>>, Diagnostic> {
    let bytes = file.read()?;
    let may_be_xml =
        file.name.ends_with(".xml") || file.name.rsplit('/').nth(1).is_some_and(|it| it.starts_with("xml"));
    let root = match packaging {
        Packaging::ProtoApk | Packaging::Bundle if may_be_xml && proto_xml_begins(&bytes) => {
            proto::xml::read(&bytes, file.name, arena)
        }
        _ if binary::is_binary_xml(&bytes) => binary::read(arena.bytes(bytes), file.name, arena),
        _ => return Ok(None),
    };
    root.map(Some).map_err(|fault| fault.in_file(file.name))
}

/// A protobuf document begins with the tag of its root element, which is also a line feed. So may text.
fn proto_xml_begins(bytes: &[u8]) -> bool {
    let is_text = || str::from_utf8(bytes).is_ok_and(|text| text.trim().starts_with('<') && text.trim().ends_with('>'));
    bytes.starts_with(b"\n") && !is_text()
}

impl From<&App<'_>> for Location {
    fn from(app: &App) -> Self {
        Self::new(app.name, Extent::WholeFile)
    }
}
