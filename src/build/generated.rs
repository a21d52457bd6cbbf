//! The files of the folder `generated/`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::linked_code::{self, BUILD_CONFIG};
use super::{LinkedApp, Linking};
use crate::codegen::{self, JavaOptions, Selector, Symbols};
use crate::diagnostic::Diagnostic;
use crate::link::{Linked, StableIds};
use crate::source::{Arena, InputFile, write_if_changed};
use crate::store::Bytes;

const JAVA: &str = "java";
const R_TXT: &str = "R.txt";

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Generated<'a> {
    /// From `generated/`.
    path: PathBuf,
    #[serde(borrow)]
    text: Bytes<'a>,
}

impl<'a> Generated<'a> {
    fn new(path: impl Into<PathBuf>, text: String, arena: &'a Arena) -> Self {
        Self { path: path.into(), text: Bytes(arena.bytes(text.into_bytes())) }
    }
}

fn r_java_path(package: &str) -> PathBuf {
    Path::new(JAVA).join(codegen::r_java_path(package))
}

pub(super) fn text_of(file: &InputFile) -> Result<String, Diagnostic> {
    Ok(String::from_utf8_lossy(&file.read()?).into_owned())
}

/// The files that follow from the resources' names and ids.
pub(super) fn of_symbols<'a>(
    linking: Linking,
    app: &LinkedApp,
    arena: &'a Arena,
) -> Result<Vec<Generated<'a>>, Diagnostic> {
    let LinkedApp { linked, namespace, .. } = app;
    let symbols = &Symbols::of(&linked.table);
    let mut lists = vec![Generated::new(R_TXT, codegen::r_txt(symbols), arena)];
    let ids = app.stable_ids.as_ref().map(|list| list.completed(&linked.table, namespace));
    lists.extend(ids.map(|text| Generated::new(StableIds::FILE_NAME, text, arena)));
    // Nothing but apkiln compiles a Gradle project's code, and it writes the `R` classes without their sources.
    if !linking.options.as_gradle {
        lists.extend(r_sources(linking, app, symbols, arena)?);
    }
    Ok(lists)
}

fn r_sources<'a>(
    linking: Linking,
    app: &LinkedApp,
    symbols: &Symbols,
    arena: &'a Arena,
) -> Result<Vec<Generated<'a>>, Diagnostic> {
    let namespace = &app.namespace;
    let own = || {
        let java = codegen::r_java(symbols, namespace, JavaOptions { final_ids: true, ..JavaOptions::default() });
        [Generated::new(r_java_path(namespace), java, arena), Generated::new("r.rs", codegen::r_rs(symbols), arena)]
    };
    // Several libraries can have one package, whose class then has the names of all.
    let mut lists: BTreeMap<&str, Vec<InputFile>> = BTreeMap::new();
    for (package, (library, _)) in app.library_packages.iter().zip(linking.parts.with_manifests()) {
        lists.entry(package).or_default().extend(library.symbols);
    }
    lists.remove(namespace);
    let selector = &std::sync::LazyLock::new(|| Selector::new(symbols));
    let library_class = |(package, lists): (&str, Vec<InputFile>)| {
        let lists: Vec<_> = lists.iter().map(text_of).collect::<Result<_, _>>()?;
        let own = selector.select(lists.iter().flat_map(|list| codegen::names_in_r_txt(list)));
        Ok(Generated::new(r_java_path(package), codegen::library_r_java(&own, symbols, package, namespace), arena))
    };
    let (own, libraries) = rayon::join(own, || lists.into_par_iter().map(library_class).collect::<Vec<_>>());
    own.into_iter().map(Ok).chain(libraries).collect()
}

/// The files that follow from what the manifest and the XML resources say.
pub(super) fn of_documents<'a>(
    linking: Linking,
    app: &LinkedApp,
    arena: &'a Arena,
) -> Result<Vec<Generated<'a>>, Diagnostic> {
    let Linked { manifest, table } = &app.linked;
    let mut packages = app.library_packages.iter();
    let mut of_libraries = Vec::new();
    for library in &linking.parts.libraries {
        let name = library.manifest.and_then(|_| packages.next().copied()).unwrap_or(library.name);
        for rules in &library.keep_rules {
            of_libraries.push((name, text_of(rules)?));
        }
    }
    let mut files =
        vec![Generated::new("keep-rules.pro", codegen::keep_rules_file(manifest, table, &of_libraries), arena)];
    if !linking.options.as_gradle
        && let Some((path, text)) = linked_code::build_config(linking, app, linking.application, app.namespace)
    {
        files.push(Generated::new(Path::new(JAVA).join(path), text, arena));
    }
    Ok(files)
}

/// The text of `R.txt`, which is among `files`.
pub(super) fn r_txt(files: &[Generated]) -> String {
    let file = files.iter().find(|file| file.path == Path::new(R_TXT));
    file.map(|file| String::from_utf8_lossy(file.text.0).into_owned()).unwrap_or_default()
}

/// Makes `folder` hold these files.
pub(super) fn write(files: &[Generated], folder: &Path) -> Result<(), Diagnostic> {
    remove_stale(folder, &files.iter().map(|file| file.path.as_path()).collect());
    let write = |file: &Generated| write_if_changed(&folder.join(&file.path), file.text.0);
    files.par_iter().map(write).collect::<Vec<_>>().into_iter().collect()
}

/// Removes the classes of packages that are gone, which a compiler would still find.
fn remove_stale(folder: &Path, wanted: &BTreeSet<&Path>) {
    for entry in WalkDir::new(folder.join(JAVA)).into_iter().flatten() {
        let is_ours = entry.file_name() == "R.java" || entry.file_name() == BUILD_CONFIG;
        if is_ours && entry.path().strip_prefix(folder).is_ok_and(|path| !wanted.contains(path)) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
