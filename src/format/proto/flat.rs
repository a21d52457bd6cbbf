//! `.flat`: the container that `aapt2 compile` writes for one source file, and `aapt2 link` reads.
//!
//! It holds a table for a file of values. For any other file it holds the compiled file with a header, and one more
//! of those for each resource that was written inline in it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::HashSet;
use prost::Message;

use super::schema::{self, file_type};
use super::sources::{Sources, line, position};
use super::table::{Decoder, Record, Writer};
use super::{Encoded, config, item, value, xml};
use crate::diagnostic::Diagnostic;
use crate::format::bytes::{Malformed, Put, Reader};
use crate::format::xml::binary;
use crate::model::{
    Batch, Config, Contents, Declaration, Definition, Entry, FileResource, Formats, ResourceName, ResourceType, Value,
    Variant, Visibility,
};
use crate::source::{Arena, Blob, InputFile};

const MAGIC: &[u8; 4] = b"AAPT";
const VERSION: u32 = 1;
const TABLE: u32 = 0;
const FILE: u32 = 1;

/// Whether `bytes` begin as a container does.
pub(crate) fn is_flat(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

/// Encodes what compiling the file at `source_path` gave. A batch must not define one resource twice.
pub(crate) fn write<'a>(batch: Batch<'a>, source_path: &'a str) -> Result<Vec<u8>, Diagnostic> {
    let mut out = MAGIC.to_vec();
    out.put_u32(VERSION);
    let files: Vec<_> = batch.definitions.iter().filter_map(|one| Some((one, as_file(one)?))).collect();
    if files.is_empty() {
        let table = encode_table(batch, source_path);
        [1, TABLE].into_iter().for_each(|word| out.put_u32(word));
        put_length(&mut out, table.len());
        put_padded(&mut out, &table);
        return Ok(out);
    }
    out.put_size(files.len());
    // The ids that `@+id/` makes all go with the first file.
    let mut ids = batch.definitions.iter().filter(|definition| as_file(definition).is_none());
    for (definition, file) in files {
        let header = encode_header(definition, file, ids.by_ref(), source_path);
        let contents = match &file.contents {
            Contents::Xml(root) => Cow::Owned(xml::write(root)),
            Contents::Bytes(file) => file.read()?,
            Contents::NotLoaded => Cow::default(),
        };
        out.put_u32(FILE);
        put_length(&mut out, 12 + header.len().next_multiple_of(4) + contents.len().next_multiple_of(4));
        out.put_size(header.len());
        put_length(&mut out, contents.len());
        put_padded(&mut out, &header);
        put_padded(&mut out, &contents);
    }
    Ok(out)
}

fn as_file<'d, 'a>(definition: &'d Definition<'a>) -> Option<&'d FileResource<'a>> {
    if let Value::File(file) = &definition.variant.value { Some(file) } else { None }
}

fn put_length(out: &mut Vec<u8>, length: usize) {
    out.extend_from_slice(&(length as u64).to_le_bytes());
}

fn put_padded(out: &mut Vec<u8>, bytes: &[u8]) {
    out.reserve(bytes.len() + 3);
    out.extend_from_slice(bytes);
    out.pad_to_word();
}

fn encode_header<'d>(
    definition: &Definition,
    file: &FileResource,
    ids: impl Iterator<Item = &'d Definition<'d>>,
    source_path: &str,
) -> Vec<u8> {
    let name = |definition: &Definition| item::encode_name(ResourceName::local(definition.kind, definition.name));
    let exported = |id| schema::ExportedSymbol { resource_name: name(id), source: position(id.variant.span.line()) };
    let header = schema::CompiledFile {
        resource_name: name(definition),
        config: config::encode(definition.variant.config, ""),
        file_type: value::type_of(definition.kind, file),
        source_path: source_path.to_owned(),
        exported: ids.map(exported).collect(),
        flag_status: value::flag_status(definition.variant.flagged),
        reads_flags: definition.variant.reads_flags,
    };
    header.encode_to_vec()
}

fn encode_table<'a>(batch: Batch<'a>, source_path: &'a str) -> Vec<u8> {
    let mut entries = BTreeMap::new();
    let mut may_be_added = HashSet::default();
    for Definition { kind, name, variant } in batch.definitions {
        let variants = || Entry { variants: Vec::with_capacity(1), ..Entry::new(name) };
        entries.entry((kind, name)).or_insert_with(variants).variants.push(variant);
    }
    for (ResourceName { kind, entry: name, .. }, declaration, _) in batch.declarations {
        let entry = entries.entry((kind, name)).or_insert_with(|| Entry::new(name));
        match declaration {
            Declaration::Visibility(Visibility::Private, _) if entry.visibility.is_public() => {}
            Declaration::Visibility(visibility, id) => (entry.visibility, entry.id) = (visibility, id.or(entry.id)),
            Declaration::StagedId(id) => entry.staged_id = Some(id),
            Declaration::Overlayable(item) => entry.overlayable = Some(item),
            Declaration::MayBeAdded => _ = may_be_added.insert((kind, name)),
        }
    }
    let mut writer = Writer::new(Sources::Renamed(source_path));
    writer.package("", entries.iter().map(|((kind, _), entry)| (*kind, entry)), &may_be_added);
    writer.finish()
}

/// Decodes a container that diagnostics call `name`. Spans are lines of the file that was compiled.
pub(crate) fn read<'a>(bytes: &'a [u8], name: &str, arena: &'a Arena) -> Result<Batch<'a>, Malformed> {
    let mut rest = Reader::new(bytes);
    if rest.array()? != *MAGIC || rest.u32()? != VERSION {
        return Err(Malformed { offset: 0, problem: "there is no header of a `.flat` file" });
    }
    let mut batch = Batch::default();
    for _ in 0..rest.u32()? {
        let (kind, length) = (rest.u32()?, read_length(&mut rest)?);
        let body = take_padded(&mut rest, length)?;
        match kind {
            TABLE => read_table(body, name, &mut batch, arena)?,
            FILE => read_file(body, &mut batch, arena)?,
            _ => return Err(body.malformed("an entry is of an unknown kind")),
        }
    }
    Ok(batch)
}

fn read_length(from: &mut Reader) -> Result<usize, Malformed> {
    Ok(u64::from_le_bytes(from.array()?).try_into().unwrap_or(usize::MAX))
}

fn take_padded<'a>(from: &mut Reader<'a>, length: usize) -> Result<Reader<'a>, Malformed> {
    let part = from.take(length)?;
    from.take((length.wrapping_neg() % 4).min(from.rest().len()))?;
    Ok(part)
}

/// Decodes the table of a static library into its package's name, and what it defines. Files are not loaded.
pub(crate) fn read_library<'a>(bytes: &[u8], name: &str, arena: &'a Arena) -> Result<(&'a str, Batch<'a>), Malformed> {
    let (mut decoder, packages) = Decoder::new(Reader::new(bytes), name, arena)?;
    let mut batch = Batch::default();
    match &packages[..] {
        [] => Ok(("", batch)),
        [only] => read_package(&mut decoder, only, &mut batch).map(|()| (arena.str(&only.name), batch)),
        _ => Err(Malformed { offset: 0, problem: "a static library has more than one package" }),
    }
}

fn read_table<'a>(body: Reader, name: &str, batch: &mut Batch<'a>, arena: &'a Arena) -> Result<(), Malformed> {
    let (mut decoder, packages) = Decoder::new(body, name, arena)?;
    batch.definitions.reserve(packages.iter().flat_map(|one| &one.types).map(|one| one.entries.len()).sum());
    // aapt2 files an `<attr name="android:x" format="…">` under that package, and links nothing from there.
    let mut own = packages.iter().filter(|package| package.name.is_empty());
    own.try_for_each(|package| read_package(&mut decoder, package, batch))
}

fn read_package<'a>(
    decoder: &mut Decoder<'a>,
    package: &schema::Package,
    batch: &mut Batch<'a>,
) -> Result<(), Malformed> {
    decoder.package(package, |Record { kind, entry, may_be_added, declared_at }| {
        let declared = entry.visibility != Visibility::Undeclared || entry.id.is_some();
        let declarations = [
            declared.then_some(Declaration::Visibility(entry.visibility, entry.id)),
            entry.staged_id.map(Declaration::StagedId),
            entry.overlayable.map(Declaration::Overlayable),
            may_be_added.then_some(Declaration::MayBeAdded),
        ];
        let name = ResourceName::local(kind, entry.name);
        batch.declarations.extend(declarations.into_iter().flatten().map(|one| (name, one, declared_at)));
        // Every attribute of a styleable is called weak, but only one with no format gives way to another.
        // aapt2 writes none of those; the Gradle plugin's own compiler does.
        let definition = |variant: Variant<'a>| {
            let weak = variant.weak && !matches!(&variant.value, Value::Attr(attr) if attr.formats != Formats::ANY);
            Definition { kind, name: name.entry, variant: Variant { weak, ..variant } }
        };
        batch.definitions.extend(entry.variants.into_iter().map(definition));
    })
}

fn read_file<'a>(mut body: Reader<'a>, batch: &mut Batch<'a>, arena: &'a Arena) -> Result<(), Malformed> {
    let (header_length, length) = (body.size()?, read_length(&mut body)?);
    let (at, data) = (take_padded(&mut body, header_length)?, body.take(length)?);
    let encoded = Encoded::new(at);
    let header: schema::CompiledFile = encoded.decode(&encoded.whole)?;
    let name = |text: &str| ResourceName::parse(arena.str(text)).ok_or(at.malformed("a resource's name is not one"));
    let ResourceName { kind, entry, .. } = name(&header.resource_name)?;
    let config = arena.alloc(config::decode(header.config).map_err(|problem| at.malformed(problem))?.0);
    let source = arena.source(&header.source_path, "");
    let contents = match header.file_type {
        file_type::PROTO_XML => Contents::Xml(xml::read_part(data, source, arena)?),
        file_type::BINARY_XML => Contents::Xml(binary::read(data.rest(), source.name(), arena)?),
        _ => Contents::Bytes(InputFile { name: source.name(), blob: Blob::Memory(data.rest()) }),
    };
    let path = packaged_path(kind, config, entry, source.name()).ok_or(at.malformed("a file's name is a path"))?;
    let value = Value::File(Box::new(FileResource { path: arena.str(&path), contents }));
    let flagged = value::flagged(header.flag_status);
    let variant = Variant { flagged, reads_flags: header.reads_flags, ..Variant::new(config, value, source.whole()) };
    batch.definitions.push(Definition { kind, name: entry, variant });
    for symbol in &header.exported {
        let entry = name(&symbol.resource_name)?.entry;
        batch.definitions.push(Definition::id(entry, source.line(line(symbol.source))));
    }
    Ok(())
}

/// A container does not say where its file goes in the APK: that follows from its name and its source's extension.
fn packaged_path(kind: ResourceType, config: &Config, name: &str, source_path: &str) -> Option<String> {
    let file_name = source_path.rsplit(['/', '\\']).next().unwrap_or_default();
    let extension = file_name.find('.').map_or("", |dot| &file_name[dot..]);
    (!name.contains(['/', '\\'])).then(|| format!("{}/{name}{extension}", config.folder(kind)))
}
