//! `resources.pb`: the table as an app bundle holds it, and as a `.flat` file holds one file's values.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use prost::Message;
use prost::bytes::Bytes;

pub(crate) use super::sources::Sources;
use super::sources::{SourceReader, SourceWriter};
use super::{Encoded, Problem, config, encode, item, schema, value};
use crate::format::bytes::{Malformed, Reader};
use crate::format::table::Amendments;
use crate::model::{
    Config, Entry, Overlayable, OverlayableItem, PackageId, Policies, ResourceId, ResourceType, Table, TypeTable,
    Variant, Visibility,
};
use crate::source::{Arena, Span};

/// Where a protobuf APK, or a module of a bundle, keeps its table.
pub(crate) const PATH: &str = "resources.pb";

/// Encodes the packages of a linked table. Entries without an id, and macros, are left out.
pub(crate) fn write<'a>(packages: &[Table<'a>], sources: Sources<'a>) -> Vec<u8> {
    let mut writer = Writer::new(sources);
    for table in packages {
        let linked = table.entries().filter(|(kind, entry)| entry.id.is_some() && *kind != ResourceType::Macro);
        writer.package(table.package, linked, &HashSet::default());
    }
    let libraries: BTreeMap<_, _> = packages.iter().flat_map(Table::package_names).collect();
    writer.message.libraries.extend(libraries.into_iter().map(|(id, name)| schema::DynamicRefTable {
        id: Some(schema::Number { value: id.0.into() }),
        name: name.to_owned(),
    }));
    writer.finish()
}

/// Encodes the table of a static library, which has macros and no ids.
pub(crate) fn write_library<'a>(table: &Table<'a>, sources: Sources<'a>) -> Vec<u8> {
    let mut writer = Writer::new(sources);
    writer.package(table.package, table.entries(), &HashSet::default());
    writer.finish()
}

/// Puts new values in the place of some defaults, and gives the bytes that encoding the table anew would. `None` if any
/// is not there to replace.
pub(crate) fn amend(table: &[u8], amendments: &Amendments) -> Option<Vec<u8>> {
    let mut table = schema::ResourceTable::decode(table).ok()?;
    let default = Some(encode(&config::encode(Config::DEFAULT, "")));
    let mut left = amendments.len();
    for of_type in table.packages.iter_mut().flat_map(|package| &mut package.types) {
        let is_amended = |kind: &ResourceType| amendments.keys().any(|(amended, _)| amended == kind);
        let Some(kind) = ResourceType::parse(&of_type.name).filter(is_amended) else { continue };
        for encoded in &mut of_type.entries {
            let mut entry = schema::Entry::decode(encoded.clone()).ok()?;
            let Some(new) = amendments.get(&(kind, &entry.name)).map(item::encode) else { continue };
            entry.config_values.iter_mut().find(|variant| variant.config == default)?.value.as_mut()?.item = Some(new);
            *encoded = encode(&entry);
            left = left.checked_sub(1)?;
        }
    }
    (left == 0).then(|| table.encode_to_vec())
}

pub(super) struct Writer<'a> {
    message: schema::ResourceTable,
    sources: SourceWriter<'a>,
    configs: HashMap<(*const Config, &'a str), Bytes>,
    overlayables: BTreeMap<Overlayable<'a>, u32>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(sources: Sources<'a>) -> Self {
        let tool = schema::ToolFingerprint { tool: "apkiln".into(), version: env!("CARGO_PKG_VERSION").into() };
        let message = schema::ResourceTable { tools: vec![tool], ..Default::default() };
        Self {
            message,
            sources: SourceWriter::new(sources),
            configs: HashMap::default(),
            overlayables: BTreeMap::new(),
        }
    }

    /// An id is spread over three messages, so entries are grouped by the parts of theirs.
    pub(super) fn package<'t>(
        &mut self,
        name: &str,
        entries: impl Iterator<Item = (ResourceType, &'t Entry<'a>)>,
        may_be_added: &HashSet<(ResourceType, &str)>,
    ) where
        'a: 't,
    {
        let mut packages: BTreeMap<_, BTreeMap<_, Vec<&Entry>>> = BTreeMap::new();
        for (kind, entry) in entries {
            let types = packages.entry(entry.id.map(|id| id.package().0)).or_default();
            types.entry((entry.id.map(ResourceId::type_id), kind)).or_default().push(entry);
        }
        let number = |id: Option<u8>| id.map(|id| schema::Number { value: id.into() });
        for (id, types) in packages {
            let types = types.into_iter().map(|((id, kind), mut entries)| {
                entries.sort_by_key(|entry| entry.id);
                let entries = entries.iter().map(|entry| {
                    let allow_new = may_be_added.contains(&(kind, entry.name)).then_some(schema::Nothing {});
                    encode(&schema::Entry { allow_new, ..self.entry(kind, entry) })
                });
                schema::Type { id: number(id), name: kind.name().to_owned(), entries: entries.collect() }
            });
            let package = schema::Package { id: number(id), name: name.to_owned(), types: types.collect() };
            self.message.packages.push(package);
        }
    }

    fn entry(&mut self, kind: ResourceType, entry: &Entry<'a>) -> schema::Entry {
        let level = match entry.visibility {
            Visibility::Undeclared => 0,
            Visibility::Private => 1,
            Visibility::Public | Visibility::Staged => 2,
        };
        let source = entry.variants.first().filter(|_| level != 0).and_then(|first| self.sources.encode(first.span));
        schema::Entry {
            id: entry.id.map(|id| schema::Number { value: id.entry().into() }),
            name: entry.name.to_owned(),
            visibility: Some(schema::Visibility { level, source, staged_api: entry.visibility == Visibility::Staged }),
            allow_new: None,
            overlayable_item: entry.overlayable.map(|item| self.overlayable(item)),
            config_values: entry.variants.iter().map(|variant| self.variant(kind, variant)).collect(),
            staged_id: entry.staged_id.map(|id| schema::StagedId { id: id.0 }),
        }
    }

    fn variant(&mut self, kind: ResourceType, variant: &Variant<'a>) -> schema::ConfigValue {
        let Variant { config, product, .. } = *variant;
        let config = self.configs.entry((config, product)).or_insert_with(|| encode(&config::encode(config, product)));
        let value = value::encode(kind, variant, &mut self.sources);
        schema::ConfigValue { config: Some(config.clone()), value: Some(Box::new(value)) }
    }

    fn overlayable(&mut self, item: &OverlayableItem<'a>) -> schema::OverlayableItem {
        let sets = &mut self.message.overlayables;
        let overlayable_index = *self.overlayables.entry(item.set).or_insert_with(|| {
            sets.push(schema::Overlayable { name: item.set.name.to_owned(), actor: item.set.actor.to_owned() });
            sets.len() as u32 - 1
        });
        let policies = item.policies.iter().map(|policy| policy.bits().trailing_zeros() + 1).collect();
        schema::OverlayableItem { policies, overlayable_index }
    }

    pub(super) fn finish(self) -> Vec<u8> {
        schema::ResourceTable { source_pool: self.sources.finish(), ..self.message }.encode_to_vec()
    }
}

/// Decodes each package of a table. Files are not loaded. Spans are the lines that the table records, or else the
/// whole of the file that diagnostics call `name`.
pub(crate) fn read<'a>(bytes: &[u8], name: &str, arena: &'a Arena) -> Result<Vec<Table<'a>>, Malformed> {
    let (mut decoder, packages) = Decoder::new(Reader::new(bytes), name, arena)?;
    let read_package = |package: &schema::Package| {
        let mut types: Vec<TypeTable> = Vec::new();
        decoder.package(package, |Record { kind, entry, .. }| match types.last_mut() {
            Some(last) if last.kind == kind => last.entries.push(entry),
            _ => types.push(TypeTable { kind, entries: vec![entry] }),
        })?;
        let id = package.id.map_or(PackageId::APP, |id| PackageId(id.value as u8));
        Ok(Table { package: arena.str(&package.name), id, types, libraries: decoder.libraries.clone() })
    };
    packages.iter().map(read_package).collect()
}

/// An entry, with what only matters before linking.
pub(super) struct Record<'a> {
    pub(super) kind: ResourceType,
    pub(super) entry: Entry<'a>,
    pub(super) may_be_added: bool,
    pub(super) declared_at: Span<'a>,
}

pub(super) struct Decoder<'a> {
    encoded: Encoded,
    arena: &'a Arena,
    sources: SourceReader<'a>,
    overlayables: Vec<Overlayable<'a>>,
    libraries: Vec<(PackageId, &'a str)>,
    configs: HashMap<Bytes, (&'a Config, &'a str)>,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(from: Reader, name: &str, arena: &'a Arena) -> Result<(Self, Vec<schema::Package>), Malformed> {
        let encoded = Encoded::new(from);
        let table: schema::ResourceTable = encoded.decode(&encoded.whole)?;
        let sources = SourceReader::new(table.source_pool, name, arena).map_err(|problem| from.malformed(problem))?;
        let set = |set: &schema::Overlayable| Overlayable { name: arena.str(&set.name), actor: arena.str(&set.actor) };
        let overlayables = table.overlayables.iter().map(set).collect();
        let library =
            |one: &schema::DynamicRefTable| (PackageId(one.id.map_or(0, |id| id.value as u8)), arena.str(&one.name));
        let libraries = table.libraries.iter().map(library).collect();
        Ok((Self { encoded, arena, sources, overlayables, libraries, configs: HashMap::default() }, table.packages))
    }

    pub(super) fn package(
        &mut self,
        package: &schema::Package,
        mut take: impl FnMut(Record<'a>),
    ) -> Result<(), Malformed> {
        for of_type in &package.types {
            let kind = ResourceType::parse(&of_type.name);
            for part in &of_type.entries {
                let message: schema::Entry = self.encoded.decode(part)?;
                let record = kind.ok_or("a resource is of an unknown type").and_then(|kind| {
                    let id = join_id([package.id, of_type.id, message.id])?;
                    self.record(kind, id, message)
                });
                take(record.map_err(|problem| self.encoded.malformed(part, problem))?);
            }
        }
        Ok(())
    }

    fn record(
        &mut self,
        kind: ResourceType,
        id: Option<ResourceId>,
        message: schema::Entry,
    ) -> Result<Record<'a>, Problem> {
        let declared = message.visibility.unwrap_or_default();
        let entry = Entry {
            name: self.arena.str(&message.name),
            id,
            visibility: match declared.level {
                _ if declared.staged_api => Visibility::Staged,
                1 => Visibility::Private,
                2 => Visibility::Public,
                _ => Visibility::Undeclared,
            },
            staged_id: message.staged_id.map(|staged| ResourceId(staged.id)),
            overlayable: message.overlayable_item.map(|item| self.overlayable(&item)).transpose()?,
            variants: message.config_values.into_iter().map(|one| self.variant(one)).collect::<Result<_, _>>()?,
        };
        let declared_at = self.sources.decode(declared.source).unwrap_or(self.sources.fallback);
        Ok(Record { kind, entry, may_be_added: message.allow_new.is_some(), declared_at })
    }

    fn variant(&mut self, message: schema::ConfigValue) -> Result<Variant<'a>, Problem> {
        let (config, product) = self.config(message.config.unwrap_or_default())?;
        let message = message.value.ok_or("a value is missing")?;
        let (value, span) = value::decode(&message, &self.sources, self.arena)?;
        let status = message.item.map(|item| item.flag_status).or(message.compound.map(|value| value.flag_status));
        let flagged = value::flagged(status.unwrap_or_default());
        Ok(Variant { product, weak: message.weak, flagged, ..Variant::new(config, value, span) })
    }

    fn config(&mut self, part: Bytes) -> Result<(&'a Config, &'a str), Problem> {
        if let Some(known) = self.configs.get(&part) {
            return Ok(*known);
        }
        let (config, product) = config::decode(self.encoded.decode(&part).map_err(|fault| fault.problem)?)?;
        Ok(*self.configs.entry(part).or_insert((self.arena.alloc(config), self.arena.str(&product))))
    }

    fn overlayable(&self, message: &schema::OverlayableItem) -> Result<&'a OverlayableItem<'a>, Problem> {
        let set = *self.overlayables.get(message.overlayable_index as usize).ok_or("an overlayable is missing")?;
        let bit = |policy: &u32| Some(Policies::from_bits_retain(1u32.checked_shl(policy.checked_sub(1)?)?));
        Ok(self.arena.alloc(OverlayableItem { set, policies: message.policies.iter().filter_map(bit).collect() }))
    }
}

fn join_id(parts: [Option<schema::Number>; 3]) -> Result<Option<ResourceId>, Problem> {
    let [Some(package), Some(of_type), Some(entry)] = parts else { return Ok(None) };
    match (package.value.try_into(), of_type.value.try_into(), entry.value.try_into()) {
        (_, Ok(0), _) => Ok(None),
        (Ok(package), Ok(of_type), Ok(entry)) => Ok(Some(ResourceId::new(PackageId(package), of_type, entry))),
        _ => Err("a resource's id is out of range"),
    }
}
