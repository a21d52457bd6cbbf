//! The one view of an app that every inspecting command takes.

use std::borrow::Cow;
use std::path::Path;
use std::sync::OnceLock;

use foldhash::HashMap;
use rayon::prelude::*;

use crate::diagnostic::{Diagnostic, Extent, Location};
use crate::format::xml::binary;
use crate::format::{table, zip};
use crate::model::xml::Element;
use crate::model::{Contents, PackageId, ResourceType, Table, Value};
use crate::source::{Arena, InputFile};

pub(super) const MANIFEST: &str = "AndroidManifest.xml";

/// Where an [`App`] came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Packaging {
    Apk,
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
    files: Vec<AppFile<'a>>,
    by_path: OnceLock<HashMap<&'a str, usize>>,
    tables: OnceLock<Result<Vec<Table<'a>>, Diagnostic>>,
}

/// A file of an app.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AppFile<'a> {
    /// Its path in the archive.
    pub(crate) path: &'a str,
    pub(crate) file: InputFile<'a>,
    /// Bytes when unpacked.
    pub(crate) size: u64,
    /// Bytes in the archive.
    pub(crate) packed_size: u64,
    pub(crate) deflated: bool,
}

impl<'a> App<'a> {
    /// Opens an APK that any tool made.
    pub(crate) fn open(path: &Path, arena: &'a Arena) -> Result<Self, Diagnostic> {
        let input = InputFile::on_disk(path, arena);
        let archive = zip::Archive::read(&input, arena)?;
        let manifest = archive.get(MANIFEST).ok_or_else(|| {
            Diagnostic::error("not-an-app", format!("this archive has no `{MANIFEST}`"))
                .at(&input)
                .help("name an APK or an app bundle")
        })?;
        let manifest = decode_xml(&manifest.file, arena)?.ok_or_else(|| {
            Diagnostic::error("not-an-app", "this manifest is not compiled")
                .at(&manifest.file)
                .help("name an APK or an app bundle; a library is inspected through an app that uses it")
        })?;
        let files = archive.entries().iter().map(AppFile::from).collect();
        let (by_path, tables) = Default::default();
        Ok(Self { name: input.name, packaging: Packaging::Apk, manifest, arena, files, by_path, tables })
    }

    /// A project that was linked in memory. `files` are those that its table does not hold, such as assets.
    pub(crate) fn linked(
        name: &'a str,
        manifest: Element<'a>,
        table: Table<'a>,
        files: Vec<AppFile<'a>>,
        arena: &'a Arena,
    ) -> Self {
        let (by_path, tables) = (OnceLock::new(), OnceLock::from(Ok(vec![table])));
        Self { name, packaging: Packaging::Project, manifest, arena, files, by_path, tables }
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
        const EMPTY: &Table = &Table { package: "", id: PackageId::APP, types: Vec::new() };
        let tables = self.tables()?;
        Ok(tables.iter().find(|table| table.id == PackageId::APP).or(tables.first()).unwrap_or(EMPTY))
    }

    fn decode_tables(&self) -> Result<Vec<Table<'a>>, Diagnostic> {
        let Some(AppFile { file, .. }) = self.file(table::PATH) else { return Ok(Vec::new()) };
        table::read(self.arena.bytes(file.read()?), file.name, self.arena).map_err(|fault| fault.in_file(file.name))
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
            let xml = if kind == ResourceType::Raw || is_media { None } else { decode_xml(&file, self.arena)? };
            *contents = xml.map_or(Contents::Bytes(file), Contents::Xml);
            Ok(())
        };
        let results: Vec<Result<(), Diagnostic>> = wanted.into_par_iter().map(load).collect();
        self.tables = OnceLock::from(Ok(tables));
        results.into_iter().collect()
    }

    /// The files, in the archive's order.
    pub(crate) fn files(&self) -> &[AppFile<'a>] {
        &self.files
    }

    /// The first file at `path`.
    pub(crate) fn file(&self, path: &str) -> Option<&AppFile<'a>> {
        let index = || self.files.iter().enumerate().rev().map(|(index, file)| (file.path, index)).collect();
        self.files.get(*self.by_path.get_or_init(index).get(path)?)
    }

    /// The document in a file resource, or `None` if it is of another kind.
    pub(crate) fn xml<'s>(
        &'s self,
        path: &str,
        contents: &'s Contents<'a>,
    ) -> Result<Option<Cow<'s, Element<'a>>>, Diagnostic> {
        match (contents, self.file(path)) {
            (Contents::Xml(root), _) => Ok(Some(Cow::Borrowed(root))),
            (Contents::NotLoaded, Some(found)) => Ok(decode_xml(&found.file, self.arena)?.map(Cow::Owned)),
            _ => Ok(None),
        }
    }
}

/// The document in `file`, if that is compiled XML.
fn decode_xml<'a>(file: &InputFile<'a>, arena: &'a Arena) -> Result<Option<Element<'a>>, Diagnostic> {
    let bytes = file.read()?;
    if !binary::is_binary_xml(&bytes) {
        return Ok(None);
    }
    binary::read(arena.bytes(bytes), file.name, arena).map(Some).map_err(|fault| fault.in_file(file.name))
}

impl<'a> From<&zip::Entry<'a>> for AppFile<'a> {
    fn from(entry: &zip::Entry<'a>) -> Self {
        let zip::Entry { path, file, size, compressed_size, deflated, .. } = *entry;
        Self { path, file, size, packed_size: compressed_size, deflated }
    }
}

impl From<&App<'_>> for Location {
    fn from(app: &App) -> Self {
        Self::new(app.name, Extent::WholeFile)
    }
}
