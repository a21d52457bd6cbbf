//! Writes the folder `generated/`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use walkdir::WalkDir;

use super::{Resources, stable_ids};
use crate::codegen::{self, JavaOptions, Symbols};
use crate::diagnostic::Diagnostic;
use crate::source::write_if_changed;

/// A file's path, and what makes its text.
type Planned<'p> = (PathBuf, Box<dyn Fn() -> String + Sync + 'p>);

pub(super) fn write(resources: &Resources, folder: &Path) -> Result<(), Diagnostic> {
    let (symbols, namespace) = (&Symbols::of(&resources.linked.table), resources.namespace);
    let java = folder.join("java");
    let r_java = |package| java.join(codegen::r_java_path(package));
    let mut files: Vec<Planned> = vec![
        (r_java(namespace), Box::new(|| codegen::r_java(symbols, namespace, JavaOptions { final_ids: true }))),
        (folder.join("R.txt"), Box::new(|| codegen::r_txt(symbols))),
    ];
    if let Some(list) = &resources.stable_ids {
        files.push((
            folder.join(stable_ids::FILE_NAME),
            Box::new(|| list.completed(&resources.linked.table, namespace)),
        ));
    }
    let packages: BTreeSet<&str> = resources.library_packages.iter().copied().collect();
    for package in packages.into_iter().filter(|package| !["", namespace].contains(package)) {
        files.push((r_java(package), Box::new(move || codegen::library_r_java(symbols, package, namespace))));
    }
    remove_stale(&java, &files.iter().map(|(path, _)| path.as_path()).collect());
    let results: Vec<_> = files.par_iter().map(|(path, text)| write_if_changed(path, text().as_bytes())).collect();
    results.into_iter().collect()
}

/// Removes the `R` classes of libraries that are gone, which a compiler would still find.
fn remove_stale(java: &Path, wanted: &BTreeSet<&Path>) {
    for entry in WalkDir::new(java).into_iter().flatten() {
        if entry.file_name() == "R.java" && !wanted.contains(entry.path()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}
