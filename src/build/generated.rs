//! The files of the folder `generated/`, and what compiling code is told of the resources.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::{LinkedApp, Linking};
use crate::codegen::{self, JavaOptions, KeepOptions, Selector, Symbols};
use crate::diagnostic::Diagnostic;
use crate::link::{Linked, StableIds};
use crate::model::xml::SdkRange;
use crate::plan::{GeneratedSource, LinkedCode, RClassNames};
use crate::source::{Arena, InputFile, write_if_changed};
use crate::store::Bytes;

const JAVA: &str = "java";
const R_TXT: &str = "R.txt";
const BUILD_CONFIG: &str = "BuildConfig.java";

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

fn text_of(file: &InputFile) -> Result<String, Diagnostic> {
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
    let own = || {
        let ids = app.stable_ids.as_ref().map(|list| list.completed(&linked.table, namespace));
        let mut files = vec![
            Generated::new(
                r_java_path(namespace),
                codegen::r_java(symbols, namespace, JavaOptions { final_ids: true }),
                arena,
            ),
            Generated::new(R_TXT, codegen::r_txt(symbols), arena),
            Generated::new("r.rs", codegen::r_rs(symbols), arena),
        ];
        files.extend(ids.map(|text| Generated::new(StableIds::FILE_NAME, text, arena)));
        files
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
    if linking.application.code.as_ref().is_some_and(|code| code.build_config.is_some()) {
        let text = codegen::build_config(manifest, app.namespace, &linking.variant.build_type);
        files.push(Generated::new(r_java_path(app.namespace).with_file_name(BUILD_CONFIG), text, arena));
    }
    Ok(files)
}

/// `files` are all that are generated.
pub(super) fn for_code(linking: Linking, app: &LinkedApp, files: &[Generated]) -> Result<LinkedCode, Diagnostic> {
    let Linking { application, parts, .. } = linking;
    if application.code.is_none() {
        return Ok(LinkedCode::default());
    }
    let text = |file: &Generated| String::from_utf8_lossy(file.text.0).into_owned();
    let mut r_classes =
        vec![RClassNames { package: app.namespace.into(), module: Some(application.name.clone()), names: None }];
    for (package, (library, _)) in app.library_packages.iter().zip(parts.with_manifests()) {
        let names = library.symbols.as_ref().map(text_of).transpose()?;
        r_classes.push(RClassNames { package: (*package).into(), module: library.module.clone(), names });
    }
    let source = |file: &Generated| {
        let path = file.path.strip_prefix(JAVA).ok().filter(|path| path.ends_with(BUILD_CONFIG))?.to_owned();
        Some(GeneratedSource { module: application.name.clone(), path, text: text(file) })
    };
    Ok(LinkedCode {
        symbols: files.iter().find(|file| file.path == Path::new(R_TXT)).map(text).unwrap_or_default(),
        r_classes,
        sources: files.iter().filter_map(source).collect(),
        min_sdk: SdkRange::of(&app.linked.manifest).min.0,
        main_dex_rules: codegen::main_dex_rules(&app.linked.manifest, KeepOptions::default()),
    })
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
