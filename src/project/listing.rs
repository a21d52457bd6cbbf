//! Lists folders on disk, in an order that does not depend on the file system.

use std::ffi::OsStr;
use std::fs::{self, FileType};
use std::io;
use std::path::Path;

use rayon::prelude::*;
use walkdir::WalkDir;

use crate::compile::ResourceFolder;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport};
use crate::package::Extra;
use crate::source::{Arena, Blob, InputFile, io_error};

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

/// A file or folder, or a link to one.
struct Found<'a> {
    name: &'a str,
    file: InputFile<'a>,
    is_folder: bool,
}

impl<'a> Found<'a> {
    fn new(path: &Path, is_folder: bool, is_file: bool, arena: &'a Arena) -> Result<Self, Diagnostic> {
        let file = InputFile::on_disk(path, arena);
        let name = file.name.rsplit(std::path::is_separator).next().unwrap_or_default();
        let problem = match path.file_name().and_then(OsStr::to_str) {
            None => "this name is not valid Unicode, so an APK cannot hold it",
            Some(name) if name.contains('\\') => "this name has a backslash, which an APK cannot hold",
            // Reading a pipe would wait for ever.
            _ if !is_folder && !is_file => "this is neither a file nor a folder",
            _ => return Ok(Self { name, file, is_folder }),
        };
        Err(Diagnostic::error(Code::MisplacedFile, problem).at(path))
    }

    fn path(&self) -> &'a Path {
        match self.file.blob {
            Blob::Disk(file) => file.path,
            _ => Path::new(self.file.name),
        }
    }
}

fn is_wanted(name: &OsStr) -> bool {
    !is_litter(&name.to_string_lossy())
}

/// What is directly in `folder`, by name. walkdir would look up the real path of each of a large app's folders.
fn children<'a>(folder: &Path, arena: &'a Arena, report: &Diagnostics) -> Vec<Found<'a>> {
    let child = |entry: io::Result<fs::DirEntry>| {
        let entry = entry.map_err(|error| io_error("read", folder, &error))?;
        let path = entry.path();
        if !path.file_name().is_some_and(is_wanted) {
            return Ok(None);
        }
        let followed = |kind: FileType| if kind.is_symlink() { Ok(path.metadata()?.file_type()) } else { Ok(kind) };
        let kind = entry.file_type().and_then(followed).map_err(|error| io_error("read", &path, &error))?;
        Found::new(&path, kind.is_dir(), kind.is_file(), arena).map(Some)
    };
    let entries = fs::read_dir(folder).map_err(|error| io_error("read", folder, &error)).or_report(report);
    let mut found: Vec<_> =
        entries.into_iter().flatten().filter_map(|entry| child(entry).or_report(report).ok()?).collect();
    found.sort_unstable_by_key(|found| found.name);
    found
}

fn walk_error(error: &walkdir::Error, folder: &Path) -> Diagnostic {
    let path = error.path().unwrap_or(folder);
    match error.io_error() {
        Some(error) => io_error("read", path, error),
        None => link_loop(path),
    }
}

fn link_loop(link: &Path) -> Diagnostic {
    Diagnostic::error(Code::LinkLoop, "this symbolic link leads to a folder that holds it")
        .at(link)
        .help("remove the link")
}

/// The folders of a `res` directory, with their files.
pub(crate) fn resources<'a>(res: &Path, arena: &'a Arena, report: &Diagnostics) -> Vec<ResourceFolder<'a>> {
    let folder = |folder: &Found<'a>| {
        // Gradle reads this one, to list the app's languages.
        if folder.name == "resources.properties" {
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
                report.push(nested(&found, folder.path(), res));
            }
            let is_kept = !found.is_folder && (folder.name.starts_with("raw") || !is_backup(found.name));
            is_kept.then_some((found.name, found.file))
        });
        Some(ResourceFolder { name: folder.name, path: folder.file.name, files: files.collect() })
    };
    children(res, arena, report).par_iter().filter_map(folder).collect()
}

fn nested(inner: &Found, outer: &Path, res: &Path) -> Diagnostic {
    if outer.canonicalize().is_ok_and(|outer| inner.path().canonicalize().is_ok_and(|inner| outer.starts_with(inner))) {
        return link_loop(inner.path());
    }
    let help = format!("move it up to `{}`, or move its files into the folder above", res.join(inner.name).display());
    Diagnostic::error(Code::NestedFolder, "resource folders do not nest").at(&inner.file).help(help)
}

/// Every file below `folder`, in no order, to be packaged under `prefix`.
pub(crate) fn tree<'a>(folder: &Path, prefix: &str, arena: &'a Arena, report: &Diagnostics) -> Vec<Extra<'a>> {
    let walk = WalkDir::new(folder).min_depth(1).follow_links(true).into_iter();
    let found = walk.filter_entry(|entry| is_wanted(entry.file_name())).filter_map(|entry| match entry {
        Ok(entry) => Found::new(entry.path(), entry.file_type().is_dir(), entry.file_type().is_file(), arena)
            .or_report(report)
            .ok(),
        // An editor's lock file is a link to nowhere.
        Err(error) if !error.path().and_then(Path::file_name).is_none_or(is_wanted) => None,
        Err(error) => Err(walk_error(&error, folder)).or_report(report).ok(),
    });
    let extra = |found: Found<'a>| {
        let below = found.path().strip_prefix(folder).unwrap_or(found.path()).iter().filter_map(OsStr::to_str);
        let path = [prefix].into_iter().chain(below).collect::<Vec<_>>().join("/");
        Extra { path: arena.str(&path), file: found.file }
    };
    found.filter(|found| !found.is_folder).map(extra).collect()
}
