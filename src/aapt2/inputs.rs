//! Reads what `link` links: `.flat` files, archives of them, and static libraries.

use std::path::{Path, PathBuf};

use foldhash::HashMap;
use rayon::prelude::*;

use super::static_library;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::format::proto::flat;
use crate::format::zip::Archive;
use crate::model::{Batch, Declaration, ResourceName, ResourceType, Visibility};
use crate::package::MANIFEST;
use crate::source::{Arena, InputFile};

/// One `.flat` file or one static library.
pub(super) struct Unit<'a> {
    pub(super) batch: Batch<'a>,
    /// The library's package, or else empty.
    pub(super) package: &'a str,
}

pub(super) fn read<'a>(paths: &[PathBuf], arena: &'a Arena, report: &Diagnostics) -> Result<Vec<Unit<'a>>, Reported> {
    let units = paths.par_iter().flat_map_iter(|path| read_path(path, arena).unwrap_or_else(|error| vec![Err(error)]));
    let units: Vec<_> = units.map(|unit| unit.or_report(report)).collect();
    units.into_iter().collect()
}

fn read_path<'a>(path: &Path, arena: &'a Arena) -> Result<Vec<Result<Unit<'a>, Diagnostic>>, Diagnostic> {
    let file = InputFile::on_disk(path, arena);
    if !path.extension().is_some_and(|ending| ["apk", "flata", "jack", "jar", "zip"].iter().any(|one| ending == *one)) {
        return Ok(vec![read_flat(&file, arena)]);
    }
    let archive = Archive::read(&file, arena)?;
    if archive.get(MANIFEST).is_some() {
        let (package, batch) = static_library::read(&archive, &file, arena)?;
        return Ok(vec![Ok(Unit { batch, package })]);
    }
    Ok(archive.entries().par_iter().with_max_len(8).map(|entry| read_flat(&entry.file, arena)).collect())
}

fn read_flat<'a>(file: &InputFile<'a>, arena: &'a Arena) -> Result<Unit<'a>, Diagnostic> {
    let bytes = arena.bytes(file.read()?);
    if !flat::is_flat(bytes) {
        let error = Diagnostic::error(Code::NotCompiled, "this is not a compiled resource").at(file);
        return Err(error.help("run `compile` on it, and link the `.flat` file that results"));
    }
    let batch = flat::read(bytes, file.name, arena).map_err(|fault| fault.in_file(file.name))?;
    Ok(Unit { batch, package: "" })
}

/// Apktool keeps the id of one of the framework's private attributes with a `<public type="^attr-private">`.
pub(super) fn fix_private_attr_ids(batch: &mut Batch) {
    for (name, declaration, _) in &mut batch.declarations {
        if let (ResourceType::PrivateAttr, Declaration::Visibility(visibility, _)) = (name.kind, declaration) {
            name.kind = ResourceType::Attr;
            *visibility = Visibility::Undeclared;
        }
    }
}

/// `--strict-visibility`: once a resource is public or private, each later file that has it must say the same.
pub(super) fn require_same_visibility(units: &[Unit], report: &Diagnostics) {
    let mut earlier = HashMap::default();
    for Unit { batch, .. } in units {
        let defined =
            batch.definitions.iter().map(|one| (ResourceName::local(one.kind, one.name), (None, one.variant.span)));
        let declared = batch.declarations.iter().filter_map(|(name, declaration, span)| match declaration {
            Declaration::Visibility(Visibility::Undeclared, _) => None,
            Declaration::Visibility(visibility, _) => Some((*name, (Some(visibility.is_public()), *span))),
            _ => None,
        });
        let own: HashMap<_, _> = defined.chain(declared).collect();
        for (name, (is_public, span)) in own {
            match (earlier.get(&name), is_public) {
                (Some(&(was_public, first)), _) if Some(was_public) != is_public => {
                    let level = if was_public { "public" } else { "private" };
                    let error = Diagnostic::error(Code::BadDeclaration, format!("`{name}` is {level}, but not here"));
                    let help = format!("declare it {level} here too, or leave out `--strict-visibility`");
                    report.push(error.at(span).label(first, format!("{level} here")).help(help));
                }
                (None, Some(is_public)) => _ = earlier.insert(name, (is_public, span)),
                _ => {}
            }
        }
    }
}
