//! The compiled code that a project names: plain JARs, and those inside its AARs.

use std::collections::BTreeMap;

use foldhash::HashSet;
use rayon::prelude::*;

use super::cache::Key;
use crate::build::Build;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::format::zip::Archive;
use crate::package::{Extra, MANIFEST};
use crate::project::{JavaSettings, Sources};
use crate::source::{Arena, Blob, InputFile};

pub(super) struct Jar<'a> {
    pub(super) name: &'a str,
    pub(super) bytes: &'a [u8],
    pub(super) key: Key,
    /// Otherwise it is only compiled against.
    pub(super) is_packaged: bool,
    archive: Archive<'a>,
}

impl<'a> Jar<'a> {
    fn read(file: InputFile<'a>, is_packaged: bool, arena: &'a Arena) -> Result<Self, Diagnostic> {
        let bytes = arena.bytes(file.read()?);
        let archive = Archive::read(&InputFile { blob: Blob::Memory(bytes), ..file }, arena)?;
        if archive.get(MANIFEST).is_some() && archive.get("classes.jar").is_some() {
            let error = Diagnostic::error(Code::BadLibrary, "this is an AAR, not a JAR").at(&file);
            return Err(error.help("list it in `libraries` under `[app]`"));
        }
        Ok(Self { name: file.name, bytes, key: Key::of(bytes), is_packaged, archive })
    }

    pub(super) fn has_classes(&self) -> bool {
        self.archive.entries().iter().any(|entry| entry.path.ends_with(".class"))
    }
}

/// Highest priority first. Of JARs that are the same, as when two AARs carry one, there is only the first.
pub(super) fn all<'a>(
    build: &Build,
    settings: &JavaSettings,
    sources: &Sources<'a>,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Result<Vec<Jar<'a>>, Reported> {
    let is_code = |path: &str| path == "classes.jar" || path.starts_with("libs/") && path.ends_with(".jar");
    let in_libraries = sources.libraries.iter().flat_map(|library| library.archive.entries());
    let in_libraries = in_libraries.filter(|entry| is_code(entry.path)).map(|entry| (entry.file, true));
    let [jars, compile_only] = [(&settings.jars, true), (&settings.compile_only, false)].map(|(paths, is_packaged)| {
        paths.iter().map(move |path| (InputFile::on_disk(&build.project.path(path.get_ref()), arena), is_packaged))
    });
    let files: Vec<_> = jars.chain(in_libraries).chain(compile_only).collect();
    let read = |(file, is_packaged)| Jar::read(file, is_packaged, arena).or_report(report);
    let mut all: Vec<Jar> =
        files.into_par_iter().map(read).collect::<Vec<_>>().into_iter().collect::<Result<_, _>>()?;
    let mut seen = HashSet::default();
    all.retain(|jar| seen.insert(jar.key));
    Ok(all)
}

/// The files that code reads through its class loader. Lists of services are joined; of any other, the first counts.
pub(super) fn resources<'a>(jars: &[Jar<'a>], arena: &'a Arena) -> Result<Vec<Extra<'a>>, Diagnostic> {
    let mut files: BTreeMap<&str, InputFile> = BTreeMap::new();
    let entries = jars.iter().filter(|jar| jar.is_packaged).flat_map(|jar| jar.archive.entries());
    for entry in entries.filter(|entry| is_resource(entry.path)) {
        match files.get_mut(entry.path) {
            Some(first) if entry.path.starts_with("META-INF/services/") => {
                first.blob = Blob::Memory(arena.bytes([&first.read()?, &b"\n"[..], &entry.file.read()?].concat()));
            }
            Some(_) => {}
            None => drop(files.insert(entry.path, entry.file)),
        }
    }
    Ok(files.into_iter().map(|(path, file)| Extra { path, file }).collect())
}

/// Leaves out code, what describes or signs the JAR itself, and names that mean something else in an APK.
fn is_resource(path: &str) -> bool {
    let ends_in = |endings: &[&str]| endings.iter().any(|ending| path.ends_with(ending));
    match path.split_once('/') {
        _ if ends_in(&["/", ".class", ".java", ".dex", ".kotlin_metadata", "package.html"]) => false,
        Some(("META-INF", below)) => below.starts_with("services/") || below.ends_with(".version"),
        Some((folder, _)) => !matches!(folder, "res" | "lib" | "assets"),
        None => ![MANIFEST, "resources.arsc", "resources.pb"].contains(&path),
    }
}
