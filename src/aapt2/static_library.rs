//! Static libraries as inputs: APKs whose table is in protobuf form, and has no ids.

use crate::codegen::is_dotted_name;
use crate::diagnostic::{Code, Diagnostic};
use crate::format::proto;
use crate::format::zip::Archive;
use crate::model::{Batch, Contents, Definition, Table, Value};
use crate::source::{Arena, InputFile};

/// The library's package, and its resources with their files.
pub(super) fn read<'a>(
    archive: &Archive<'a>,
    file: &InputFile,
    arena: &'a Arena,
) -> Result<(&'a str, Batch<'a>), Diagnostic> {
    let table = archive.get(proto::table::PATH).map(|entry| entry.file).ok_or_else(|| {
        Diagnostic::error(Code::UnsupportedInput, "this APK is not a static library")
            .at(file)
            .help("make it with `link --static-lib`, or pass it with `-I` to refer to its resources")
    })?;
    let (package, mut batch) =
        proto::flat::read_library(&table.read()?, table.name, arena).map_err(|fault| fault.in_file(table.name))?;
    let damaged =
        |message: String| Diagnostic::error(Code::DamagedFile, message).at(file).help("build the library again");
    if !package.is_empty() && !is_dotted_name(package) {
        return Err(damaged(format!("`{package}` cannot name a package")));
    }
    for Definition { kind, name, variant } in &mut batch.definitions {
        let Value::File(resource) = &mut variant.value else { continue };
        let path = resource.path;
        let found = archive.get(path).filter(|_| path.starts_with("res/") && !name.contains(['/', '\\']));
        let found = found.ok_or_else(|| damaged(format!("the library has no `{path}` for `{kind}/{name}`")))?.file;
        resource.contents = match kind.compiles_as_xml(path) {
            true => {
                let source = variant.span.source().map_or(found.name, |source| source.name());
                let root =
                    proto::xml::read(&found.read()?, source, arena).map_err(|fault| fault.in_file(found.name))?;
                variant.reads_flags = super::feature_flags::has_conditions(&root, None);
                Contents::Xml(root)
            }
            false => Contents::Bytes(found),
        };
    }
    Ok((package, batch))
}

/// What the app's table calls a resource of a library that keeps its own package.
fn mangled<'a>(package: &str, name: &str, arena: &'a Arena) -> &'a str {
    arena.str(&[package, "$", name].concat())
}

/// Gives a library's resources and files the names that they have in the app.
pub(super) fn mangle<'a>(batch: &mut Batch<'a>, package: &str, arena: &'a Arena) {
    for (name, ..) in &mut batch.declarations {
        name.entry = mangled(package, name.entry, arena);
    }
    for Definition { name, variant, .. } in &mut batch.definitions {
        *name = mangled(package, name, arena);
        if let Value::File(file) = &mut variant.value
            && let Some((folder, file_name)) = file.path.rsplit_once('/')
        {
            file.path = arena.str(&[folder, "/", package, "$", file_name].concat());
        }
    }
}

/// The table of an archive that was given with `-I`, if that is a static library.
pub(super) fn included<'a>(file: &InputFile<'a>, arena: &'a Arena) -> Result<Option<Vec<Table<'a>>>, Diagnostic> {
    let archive = Archive::read(file, arena)?;
    let Some(table) = archive.get(proto::table::PATH).map(|entry| entry.file) else { return Ok(None) };
    proto::table::read(&table.read()?, table.name, arena).map(Some).map_err(|fault| fault.in_file(table.name))
}

/// As [`mangle`], for a library that is only referred to.
pub(super) fn mangle_included<'a>(table: &mut Table<'a>, arena: &'a Arena) {
    for entry in table.types.iter_mut().flat_map(|of_type| &mut of_type.entries) {
        entry.name = mangled(table.package, entry.name, arena);
    }
}
