//! Lists a `res` directory.

use std::path::Path;

use rayon::prelude::*;

use crate::compile::{LocaleConfig, ResourceFolder};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Location};
use crate::source::Arena;
use crate::source::listing::{Found, children, link_loop};

/// The folders of `res`, with their files.
pub(super) fn list<'a>(res: &Path, arena: &'a Arena, report: &Diagnostics) -> Vec<ResourceFolder<'a>> {
    let folder = |folder: &Found<'a>| {
        // Gradle reads this one, to list the app's languages.
        if folder.name == LocaleConfig::PROPERTIES {
            return None;
        }
        if !folder.is_folder {
            let stray =
                Diagnostic::warning(Code::MisplacedFile, "a file directly in `res/` is no resource, and is left out");
            report.push(stray.at(&folder.file).help("move it into a folder such as `res/drawable/` or `res/raw/`"));
            return None;
        }
        let files = children(folder.path(), arena, report).into_iter().filter_map(|found| {
            if found.is_folder {
                report.push(nested_on_disk(&found, folder.path(), res));
            }
            let is_kept = !found.is_folder && (folder.name.starts_with("raw") || !is_backup(found.name));
            is_kept.then_some((found.name, found.file))
        });
        Some(ResourceFolder { name: folder.name, path: folder.file.name, files: files.collect() })
    };
    children(res, arena, report).par_iter().filter_map(folder).collect()
}

/// No resource has these endings, though an asset might.
fn is_backup(name: &str) -> bool {
    [".bak", ".orig", ".rej", ".swp", ".tmp"].iter().any(|ending| name.ends_with(ending))
}

fn nested_on_disk(inner: &Found, outer: &Path, res: &Path) -> Diagnostic {
    if outer.canonicalize().is_ok_and(|outer| inner.path().canonicalize().is_ok_and(|inner| outer.starts_with(inner))) {
        return link_loop(inner.path());
    }
    let help = format!(
        "to use it, move it up to `{}`, or move its files into the folder above",
        res.join(inner.name).display()
    );
    nested(inner.name, &inner.file).help(help)
}

/// Gradle passes over such a folder without a word, so apps keep old files and drawings there.
pub(super) fn nested(name: &str, place: impl Into<Location>) -> Diagnostic {
    Diagnostic::warning(Code::NestedFolder, format!("resource folders do not nest, so `{name}` is left out")).at(place)
}
