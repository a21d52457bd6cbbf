//! Lists an AAR.

use std::path::Path;

use super::{Listed, Part, res};
use crate::compile::ResourceFolder;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::format::aar_metadata;
use crate::format::zip::{Archive, Entry};
use crate::package::{Extra, MANIFEST};
use crate::source::listing::is_litter;
use crate::source::{Arena, InputFile, limits};

pub(crate) fn aar_manifest<'a>(path: &Path, arena: &'a Arena) -> Result<InputFile<'a>, Diagnostic> {
    Archive::open(path, arena)?.get(MANIFEST).map(|entry| entry.file).ok_or_else(|| not_an_aar(path))
}

/// The files of an AAR that may matter, by their paths in it.
pub(super) fn files<'a>(archive: &Archive<'a>, name: &str) -> Result<Vec<Extra<'a>>, Diagnostic> {
    require_aar(archive, Path::new(name))?;
    let entries = archive.entries().iter().filter(|entry| !entry.path.split('/').any(is_litter));
    let mut files: Vec<_> = entries.map(|&Entry { path, file, .. }| Extra { path, file }).collect();
    files.sort_by_key(|file| file.path);
    Ok(files)
}

/// Tells those [`files`] apart.
pub(super) fn list<'a>(entries: Vec<Extra<'a>>, arena: &'a Arena, report: &Diagnostics) -> Listed<'a> {
    let Listed { mut part, mut files, mut jars } = Listed::default();
    let mut folders: Vec<ResourceFolder> = Vec::new();
    for Extra { path, file } in entries {
        match path.split_once('/').unwrap_or(("", path)) {
            ("", MANIFEST) => _ = part.manifest.get_or_insert(file),
            ("", "R.txt") => part.symbols = Some(file),
            ("", "proguard.txt") => part.keep_rules.push(file),
            ("", "classes.jar") => jars.push(file),
            ("libs", below) if below.ends_with(".jar") => jars.push(file),
            ("assets", _) => files.assets.push(Extra { path, file }),
            ("jni", below) => files.native.push(Extra { path: arena.str(&format!("lib/{below}")), file }),
            ("res", below) => match (below.split_once('/'), folders.last_mut()) {
                (None, _) => {}
                (Some((_, name)), _) if let Some((inner, _)) = name.split_once('/') => {
                    let folder = &file.name[..file.name.len() - name.len() + inner.len()];
                    report.push(res::nested(inner, Path::new(folder)));
                }
                (Some((folder, name)), Some(last)) if last.name == folder => last.files.push((name, file)),
                (Some((folder, name)), _) => {
                    let path = file.name.rsplit_once('/').map_or(file.name, |(folder, _)| folder);
                    folders.push(ResourceFolder { name: folder, path, files: vec![(name, file)] });
                }
            },
            _ if path == aar_metadata::PATH => part.metadata = Some(file),
            _ => {}
        }
    }
    Listed { part: Part { res: vec![folders], ..part }, files, jars }
}

fn require_aar(archive: &Archive, path: &Path) -> Result<(), Diagnostic> {
    if !archive.entries().iter().any(|entry| entry.path == MANIFEST) {
        return Err(not_an_aar(path));
    }
    let compiled = archive.entries().iter().filter(|it| it.path.starts_with("res/") && !it.path.starts_with("res/raw"));
    if compiled.map(|entry| entry.size).sum::<u64>() > limits::LIBRARY_RESOURCES_SIZE {
        let limit = limits::LIBRARY_RESOURCES_SIZE >> 20;
        let message = format!("this library's resources unpack to more than the limit of {limit} MiB");
        return Err(Diagnostic::error(Code::LimitExceeded, message).at(path));
    }
    Ok(())
}

fn not_an_aar(path: &Path) -> Diagnostic {
    Diagnostic::error(Code::BadLibrary, format!("this archive has no `{MANIFEST}`, so it is not an AAR"))
        .at(path)
        .help("`libraries` takes `.aar` files; a plain `.jar` goes in `[java]`")
}
