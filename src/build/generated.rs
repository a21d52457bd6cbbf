//! Writes the folder `generated/`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;
use xxhash_rust::xxh3::xxh3_64;

use super::{Build, Resources, keep_rules, stable_ids};
use crate::codegen::{self, JavaOptions, Symbols};
use crate::diagnostic::Diagnostic;
use crate::source::write_if_changed;

const KEEP_RULES: &str = "keep-rules.pro";
const BUILD_CONFIG: &str = "BuildConfig.java";

/// A file's path, and what makes its text.
type Planned<'p> = (PathBuf, Box<dyn Fn() -> Result<String, Diagnostic> + Sync + 'p>);

/// A file's path below `generated/`, and a hash of what was written there.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Written(PathBuf, u64);

impl Written {
    pub(super) fn is_intact(&self, folder: &Path) -> bool {
        fs::read(folder.join(&self.0)).is_ok_and(|bytes| xxh3_64(&bytes) == self.1)
    }
}

/// `known` is what an earlier call wrote for the same names and ids, if anything.
pub(super) fn write(
    build: &Build,
    resources: &Resources,
    folder: &Path,
    known: &[Written],
) -> Result<Vec<Written>, Diagnostic> {
    let (symbols, namespace) = (&Symbols::of(&resources.linked.table), resources.namespace);
    let selector = &std::sync::LazyLock::new(|| codegen::Selector::new(symbols));
    let java = folder.join("java");
    let r_java = |package| java.join(codegen::r_java_path(package));
    let mut files: Vec<Planned> = vec![
        (r_java(namespace), Box::new(|| Ok(codegen::r_java(symbols, namespace, JavaOptions { final_ids: true })))),
        (folder.join("R.txt"), Box::new(|| Ok(codegen::r_txt(symbols)))),
        (folder.join("r.rs"), Box::new(|| Ok(codegen::r_rs(symbols)))),
        (folder.join(KEEP_RULES), Box::new(|| keep_rules::text(build, resources))),
    ];
    if let Some(list) = &resources.stable_ids {
        files.push((
            folder.join(stable_ids::FILE_NAME),
            Box::new(|| Ok(list.completed(&resources.linked.table, namespace))),
        ));
    }
    if build.project.settings.java.is_some() {
        let text = || Ok(codegen::build_config(&resources.linked.manifest, namespace, build.profile.name()));
        files.push((r_java(namespace).with_file_name(BUILD_CONFIG), Box::new(text)));
    }
    let packages: BTreeSet<&str> = resources.library_packages.iter().copied().collect();
    for package in packages.into_iter().filter(|package| *package != namespace) {
        let text = move || {
            let libraries = resources.library_packages.iter().zip(&resources.sources.libraries);
            let lists = libraries.filter(|(its, _)| **its == package).filter_map(|(_, it)| it.archive.get("R.txt"));
            let lists: Vec<_> = lists.map(|entry| entry.file.read()).collect::<Result<_, _>>()?;
            let names = lists.iter().flat_map(|list| codegen::names_in_r_txt(str::from_utf8(list).unwrap_or_default()));
            Ok(codegen::library_r_java(&selector.select(names), symbols, package, namespace))
        };
        files.push((r_java(package), Box::new(text)));
    }
    remove_stale(&java, &files.iter().map(|(path, _)| path.as_path()).collect());
    let write = |(path, text): &Planned| {
        let below = path.strip_prefix(folder).unwrap_or(path);
        if let Some(old) = known.iter().find(|old| old.0 == below && below != KEEP_RULES && old.is_intact(folder)) {
            return Ok(old.clone());
        }
        let text = text()?;
        write_if_changed(path, text.as_bytes()).map(|()| Written(below.to_owned(), xxh3_64(text.as_bytes())))
    };
    files.par_iter().map(write).collect::<Vec<_>>().into_iter().collect()
}

/// Removes the classes of packages that are gone, which a compiler would still find.
fn remove_stale(java: &Path, wanted: &BTreeSet<&Path>) {
    for entry in WalkDir::new(java).into_iter().flatten() {
        if (entry.file_name() == "R.java" || entry.file_name() == BUILD_CONFIG) && !wanted.contains(entry.path()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
