//! Reads an AAR.

use std::path::Path;

use super::SourceSet;
use super::listing::is_litter;
use crate::compile::ResourceFolder;
use crate::diagnostic::{Code, Diagnostic};
use crate::format::zip::{Archive, Entry};
use crate::package::{Extra, MANIFEST};
use crate::source::{Arena, InputFile, limits};

pub(crate) struct Library<'a> {
    pub(crate) archive: Archive<'a>,
    pub(crate) manifest: InputFile<'a>,
    pub(crate) sources: SourceSet<'a>,
}

impl<'a> Library<'a> {
    pub(crate) fn open(path: &Path, arena: &'a Arena) -> Result<Self, Diagnostic> {
        let archive = Archive::open(path, arena)?;
        let manifest = archive.get(MANIFEST).map(|entry| entry.file).ok_or_else(|| {
            Diagnostic::error(Code::BadLibrary, format!("this archive has no `{MANIFEST}`, so it is not an AAR"))
                .at(path)
                .help("`libraries` takes `.aar` files; a plain `.jar` goes in `[java]`")
        })?;
        let compiled =
            archive.entries().iter().filter(|it| it.path.starts_with("res/") && !it.path.starts_with("res/raw"));
        if compiled.map(|entry| entry.size).sum::<u64>() > limits::LIBRARY_RESOURCES_SIZE {
            let limit = limits::LIBRARY_RESOURCES_SIZE >> 20;
            let message = format!("this library's resources unpack to more than the limit of {limit} MiB");
            return Err(Diagnostic::error(Code::LimitExceeded, message).at(path));
        }
        let mut entries: Vec<&Entry> =
            archive.entries().iter().filter(|one| !one.path.split(['/']).any(is_litter)).collect();
        entries.sort_by_key(|entry| entry.path);
        let mut sources = SourceSet::default();
        let mut folders: Vec<ResourceFolder> = Vec::new();
        for &Entry { path, file, .. } in entries {
            match path.split_once('/') {
                Some(("assets", _)) => sources.extras.push(Extra { path, file }),
                Some(("jni", below)) if below.ends_with(".so") => {
                    sources.extras.push(Extra { path: arena.str(&format!("lib/{below}")), file });
                }
                Some(("res", below)) => match (below.split_once('/'), folders.last_mut()) {
                    (None, _) => {}
                    (Some((_, name)), _) if name.contains('/') => {
                        return Err(Diagnostic::error(Code::NestedFolder, "resource folders do not nest").at(&file));
                    }
                    (Some((folder, name)), Some(last)) if last.name == folder => last.files.push((name, file)),
                    (Some((folder, name)), _) => {
                        let path = file.name.rsplit_once('/').map_or(file.name, |(folder, _)| folder);
                        folders.push(ResourceFolder { name: folder, path, files: vec![(name, file)] });
                    }
                },
                _ => {}
            }
        }
        sources.res.push(folders);
        Ok(Self { archive, manifest, sources })
    }
}
