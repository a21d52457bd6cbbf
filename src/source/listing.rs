//! Lists folders on disk, in an order that does not depend on the file system.

use std::ffi::OsStr;
use std::fs::{self, FileType};
use std::io;
use std::path::Path;

use walkdir::{DirEntry, WalkDir};

use super::{Arena, Blob, InputFile, io_error};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport};

/// Whether a file or folder was left by a file manager, an editor or version control.
pub(crate) fn is_litter(name: &str) -> bool {
    const NAMES: [&str; 6] = ["Thumbs.db", "desktop.ini", "picasa.ini", "CVS", "__MACOSX", "Icon\r"];
    name.starts_with('.')
        || name.ends_with('~')
        || name.starts_with('#') && name.ends_with('#')
        || name.ends_with(".scc")
        || NAMES.iter().any(|litter| litter.eq_ignore_ascii_case(name))
}

/// A file or folder, or a link to one.
pub(crate) struct Found<'a> {
    pub(crate) name: &'a str,
    pub(crate) file: InputFile<'a>,
    pub(crate) is_folder: bool,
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

    pub(crate) fn path(&self) -> &'a Path {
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
pub(crate) fn children<'a>(folder: &Path, arena: &'a Arena, report: &Diagnostics) -> Vec<Found<'a>> {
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

pub(crate) fn link_loop(link: &Path) -> Diagnostic {
    Diagnostic::error(Code::LinkLoop, "this symbolic link leads to a folder that holds it")
        .at(link)
        .help("remove the link")
}

/// Every file below `folder`, with its path from there, in the order of those paths.
pub(crate) fn tree<'a>(folder: &Path, arena: &'a Arena, report: &Diagnostics) -> Vec<(&'a str, InputFile<'a>)> {
    tree_without(folder, &|name, _| is_litter(name), arena, report)
}

/// Like [`tree`], but `is_ignored` says what is left out, given its name and whether it is a folder.
pub(crate) fn tree_without<'a>(
    folder: &Path,
    is_ignored: &dyn Fn(&str, bool) -> bool,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Vec<(&'a str, InputFile<'a>)> {
    let is_kept = |entry: &DirEntry| !is_ignored(&entry.file_name().to_string_lossy(), entry.file_type().is_dir());
    let walk = WalkDir::new(folder).min_depth(1).follow_links(true).into_iter();
    let found = walk.filter_entry(is_kept).filter_map(|entry| match entry {
        Ok(entry) => Found::new(entry.path(), entry.file_type().is_dir(), entry.file_type().is_file(), arena)
            .or_report(report)
            .ok(),
        // An editor's lock file is a link to nowhere.
        Err(error) if !error.path().and_then(Path::file_name).is_none_or(is_wanted) => None,
        Err(error) => Err(walk_error(&error, folder)).or_report(report).ok(),
    });
    let with_path = |found: Found<'a>| {
        let below = found.path().strip_prefix(folder).unwrap_or(found.path()).iter().filter_map(OsStr::to_str);
        (arena.str(&below.collect::<Vec<_>>().join("/")), found.file)
    };
    let mut files: Vec<_> = found.filter(|found| !found.is_folder).map(with_path).collect();
    files.sort_unstable_by_key(|(path, _)| *path);
    files
}
