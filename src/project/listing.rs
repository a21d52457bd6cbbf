//! Lists folders on disk, in an order that does not depend on the file system.

use std::path::Path;

use rayon::prelude::*;
use walkdir::{DirEntry, WalkDir};

use crate::compile::ResourceFolder;
use crate::diagnostic::{Diagnostic, Diagnostics, OrReport};
use crate::package::Extra;
use crate::source::{Arena, InputFile, io_error};

/// Whether a file or folder was left by a file manager, an editor or version control.
pub(crate) fn is_litter(name: &str) -> bool {
    const NAMES: [&str; 6] = ["Thumbs.db", "desktop.ini", "picasa.ini", "CVS", "__MACOSX", "Icon\r"];
    name.starts_with('.')
        || name.ends_with('~')
        || name.starts_with('#') && name.ends_with('#')
        || name.ends_with(".scc")
        || NAMES.iter().any(|litter| litter.eq_ignore_ascii_case(name))
}

/// In `res/` more can be ignored, since no resource has these endings. An asset might.
fn is_backup(name: &str) -> bool {
    [".bak", ".orig", ".rej", ".swp", ".tmp"].iter().any(|ending| name.ends_with(ending))
}

/// What is in `folder` down to `depth`, by name, with links followed.
fn walk(folder: &Path, depth: usize, report: &Diagnostics) -> Vec<DirEntry> {
    let walk = WalkDir::new(folder).min_depth(1).max_depth(depth).follow_links(true).into_iter();
    let is_wanted = |path: &Path| !path.file_name().is_some_and(|name| is_litter(&name.to_string_lossy()));
    let found = walk.filter_entry(|entry| is_wanted(entry.path())).filter_map(|entry| match entry {
        // An editor's lock file is a link to nowhere.
        Err(error) if !error.path().is_none_or(is_wanted) => None,
        entry => entry.map_err(|error| walk_error(&error, folder)).and_then(readable).or_report(report).ok(),
    });
    let mut entries: Vec<DirEntry> = found.collect();
    entries.sort_unstable_by(|a, b| a.path().as_os_str().cmp(b.path().as_os_str()));
    entries
}

fn walk_error(error: &walkdir::Error, folder: &Path) -> Diagnostic {
    let path = error.path().unwrap_or(folder);
    match error.io_error() {
        Some(error) => io_error("read", path, error),
        None => link_loop(path),
    }
}

fn link_loop(link: &Path) -> Diagnostic {
    Diagnostic::error("link-loop", "this symbolic link leads to a folder that holds it")
        .at(link)
        .help("remove the link")
}

fn readable(entry: DirEntry) -> Result<DirEntry, Diagnostic> {
    let error = |message| Err(Diagnostic::error("misplaced-file", message).at(entry.path()));
    match entry.file_name().to_str() {
        None => error("this name is not valid Unicode, so an APK cannot hold it"),
        Some(name) if name.contains('\\') => error("this name has a backslash, which an APK cannot hold"),
        // Reading a pipe would wait for ever.
        _ if !entry.file_type().is_dir() && !entry.file_type().is_file() => {
            error("this is neither a file nor a folder")
        }
        _ => Ok(entry),
    }
}

/// The name at the end of a path.
fn last_part(path: &str) -> &str {
    path.rsplit(std::path::is_separator).next().unwrap_or(path)
}

/// The folders of a `res` directory, with their files.
pub(crate) fn resources<'a>(res: &Path, arena: &'a Arena, report: &Diagnostics) -> Vec<ResourceFolder<'a>> {
    let folder = |folder: &DirEntry| {
        let path = arena.str(&folder.path().to_string_lossy());
        // Gradle reads this one, to list the app's languages.
        if folder.file_name() == "resources.properties" {
            return None;
        }
        if !folder.file_type().is_dir() {
            let stray =
                Diagnostic::warning("misplaced-file", "a file directly in `res/` is no resource, and is left out");
            report.push(stray.at(folder.path()).help("move it into a folder such as `res/drawable/` or `res/raw/`"));
            return None;
        }
        let is_raw = last_part(path).starts_with("raw");
        let files = walk(folder.path(), 1, report).into_iter().filter_map(|entry| {
            let file = InputFile::on_disk(entry.path(), arena);
            let name = last_part(file.name);
            if entry.file_type().is_dir() {
                report.push(nested(&entry, name, res));
            }
            (entry.file_type().is_file() && (is_raw || !is_backup(name))).then_some((name, file))
        });
        Some(ResourceFolder { name: last_part(path), path, files: files.collect() })
    };
    walk(res, 1, report).par_iter().filter_map(folder).collect()
}

fn nested(folder: &DirEntry, name: &str, res: &Path) -> Diagnostic {
    let real = |path: &Path| path.canonicalize().unwrap_or_default();
    if folder.path_is_symlink()
        && folder.path().parent().is_some_and(|parent| real(parent).starts_with(real(folder.path())))
    {
        return link_loop(folder.path());
    }
    Diagnostic::error("nested-folder", "resource folders do not nest")
        .at(folder.path())
        .help(format!("move it up to `{}`, or move its files into the folder above", res.join(name).display()))
}

/// Every file below `folder`, to be packaged under `prefix`.
pub(crate) fn tree<'a>(folder: &Path, prefix: &str, arena: &'a Arena, report: &Diagnostics) -> Vec<Extra<'a>> {
    let files = walk(folder, usize::MAX, report).into_iter().filter(|entry| entry.file_type().is_file());
    let extra = |entry: DirEntry| {
        let below = entry.path().strip_prefix(folder).unwrap_or(entry.path()).iter().filter_map(|part| part.to_str());
        let path = [prefix].into_iter().chain(below).collect::<Vec<_>>().join("/");
        Extra { path: arena.str(&path), file: InputFile::on_disk(entry.path(), arena) }
    };
    files.map(extra).collect()
}
