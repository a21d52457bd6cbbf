//! Encodes a linked table.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::type_chunk::{Draft, Placed};
use super::{OVERLAYABLE_NAME_UNITS, PACKAGE_NAME_UNITS, spec};
use crate::format::bytes::Put;
use crate::format::chunk::{ChunkKind, OpenChunk};
use crate::format::string_pool::{Encoding, PoolBuilder, StringIndex};
use crate::model::config::ConfigIndex;
use crate::model::{Entry, ResourceType, Table, Visibility};

/// Choices of encoding. None changes what a table means.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    /// Lists only the entries that a configuration has, where it has few. Android reads this from API 26.
    pub(crate) sparse: bool,
    /// Eight-byte entries and 16-bit offsets. Android reads these from API 34.
    pub(crate) compact: bool,
    /// Entries that are equal in name and value share their bytes. Only collapsed names are ever equal.
    pub(crate) share_entries: bool,
    /// Each string resource has a place of its own in the pool. That is larger, but is quicker to write, and
    /// [`amend`](super::amend()) can replace one.
    pub(crate) amendable: bool,
}

/// Encodes the packages of a table. Entries without an id or a value are left out.
pub(crate) fn write(tables: &[Table], options: Options) -> Vec<u8> {
    let filled = tables.iter().filter(|table| !table.types.is_empty());
    let mut packages: Vec<Package> = filled.map(|table| Package::new(table, options)).collect();
    let size = packages.iter().map(Package::size).sum();
    let mut drafts: Vec<&mut Draft> =
        packages.iter_mut().flat_map(|package| &mut package.types).flat_map(|of_type| &mut of_type.drafts).collect();
    let sum = |count: fn(&Draft) -> usize| drafts.iter().map(|draft| count(draft)).sum();
    let mut strings = PoolBuilder::with_capacity(sum(|draft| draft.string_count()), sum(|draft| draft.shared_count()));
    drafts.iter_mut().for_each(|draft| draft.intern_styled(&mut strings));
    drafts.iter_mut().for_each(|draft| draft.intern_plain(&mut strings));

    let mut out = Vec::new();
    let table = OpenChunk::begin(&mut out, ChunkKind::TABLE, |header| header.put_size(packages.len()));
    strings.write_with_room(&mut out, Encoding::Utf8, size);
    packages.into_iter().for_each(|package| package.write(&mut out, options));
    table.end(&mut out);
    out
}

/// `ResTable_package`, ready but for the indices of its strings.
struct Package<'t, 'a> {
    table: &'t Table<'a>,
    /// The encoded pool of entries' names.
    keys: Vec<u8>,
    types: Vec<Type<'a>>,
}

/// `ResTable_typeSpec`, and a chunk for each configuration.
struct Type<'a> {
    id: u8,
    kind: ResourceType,
    flags: Vec<u32>,
    drafts: Vec<Draft<'a>>,
}

/// An entry with its place in its type, and its name's place in the pool of keys.
type Slot<'t, 'a> = (u16, StringIndex, &'t Entry<'a>);

impl<'t, 'a> Package<'t, 'a> {
    fn new(table: &'t Table<'a>, options: Options) -> Self {
        let count = table.types.iter().map(|of_type| of_type.entries.len()).sum();
        let mut names = PoolBuilder::with_capacity(count, count);
        // Staged resources give one kind several type ids.
        let mut types: BTreeMap<u8, (ResourceType, Vec<Slot>)> = BTreeMap::new();
        for (kind, entry) in table.entries().filter(|(kind, entry)| kind.is_packaged() && !entry.variants.is_empty()) {
            let Some(id) = entry.id else { continue };
            types.entry(id.type_id()).or_insert((kind, Vec::new())).1.push((
                id.entry(),
                names.intern(entry.name),
                entry,
            ));
        }
        let mut keys = Vec::new();
        let (types, ()) = rayon::join(
            || types.into_par_iter().map(|(id, (kind, slots))| Type::new(id, kind, slots, options)).collect(),
            || names.write(&mut keys, Encoding::Utf8),
        );
        Self { table, keys, types }
    }

    /// About how many bytes [`Self::write`] takes, and seldom fewer.
    fn size(&self) -> usize {
        let drafts =
            self.types.iter().flat_map(|of_type| of_type.drafts.iter().map(|draft| draft.size(of_type.flags.len())));
        4096 + self.keys.len()
            + drafts.sum::<usize>()
            + self.types.iter().map(|of_type| 4 * of_type.flags.len()).sum::<usize>()
    }

    fn write(self, out: &mut Vec<u8>, options: Options) {
        let name_of = |id| match self.types.iter().find(|of_type| of_type.id == id) {
            Some(of_type) => of_type.kind.to_string(),
            None => format!("?{id}"),
        };
        let names: Vec<String> = (1..=self.types.last().map_or(0, |last| last.id)).map(name_of).collect();
        let mut type_names = PoolBuilder::default();
        names.iter().for_each(|name| _ = type_names.push(name));

        let package = OpenChunk::begin(out, ChunkKind::PACKAGE, |header| {
            header.put_u32(self.table.id.0.into());
            header.put_fixed_utf16(self.table.package, PACKAGE_NAME_UNITS);
            header.extend_from_slice(&[0; 20]);
        });
        package.point_here(out, 268);
        type_names.write(out, Encoding::Utf16);
        package.point_here(out, 276);
        out.extend_from_slice(&self.keys);
        self.types.into_iter().for_each(|of_type| of_type.write(out, options));
        library(out, self.table);
        overlayables(out, self.table);
        staged_aliases(out, self.table);
        package.end(out);
    }
}

impl<'a> Type<'a> {
    fn new(id: u8, kind: ResourceType, mut slots: Vec<Slot<'_, 'a>>, options: Options) -> Self {
        slots.sort_by_key(|(index, ..)| *index);
        let mut flags = vec![0; slots.last().map_or(0, |(last, ..)| usize::from(*last) + 1)];
        let mut configs = ConfigIndex::default();
        // For each configuration: its values, and how it differs from the one that it was last compared with.
        let mut by_config: Vec<(Vec<Placed>, (usize, u32))> = Vec::new();
        for (index, key, entry) in slots {
            let bits = &mut flags[usize::from(index)];
            *bits = match entry.visibility {
                Visibility::Public => spec::PUBLIC,
                Visibility::Staged => spec::PUBLIC | spec::STAGED,
                Visibility::Undeclared | Visibility::Private => 0,
            };
            let mut first = None;
            for variant in &entry.variants {
                let number = configs.number(variant.config);
                if number == by_config.len() {
                    by_config.push((Vec::new(), (number, 0)));
                }
                let (values, changes) = &mut by_config[number];
                values.push(Placed { index, public: entry.visibility.is_public(), key, variant });
                let (first_number, first_config) = *first.get_or_insert((number, variant.config));
                if changes.0 != first_number {
                    *changes = (first_number, variant.config.changes(first_config));
                }
                *bits |= changes.1;
            }
        }
        let draft = |(config, number): (_, usize)| Draft::new(kind, config, &by_config[number].0, options);
        Self { id, kind, flags, drafts: configs.sorted().into_par_iter().map(draft).collect() }
    }

    fn write(self, out: &mut Vec<u8>, options: Options) {
        let spec = OpenChunk::begin(out, ChunkKind::TYPE_SPEC, |header| {
            header.extend_from_slice(&[self.id, 0]);
            header.put_u16(self.drafts.len().try_into().unwrap_or(0));
            header.put_size(self.flags.len());
        });
        self.flags.iter().for_each(|bits| out.put_u32(*bits));
        spec.end(out);
        self.drafts.into_iter().for_each(|draft| draft.write(out, self.id, self.flags.len(), options));
    }
}

fn library(out: &mut Vec<u8>, table: &Table) {
    let names = table.package_names();
    if !names.is_empty() {
        let chunk = OpenChunk::begin(out, ChunkKind::LIBRARY, |header| header.put_size(names.len()));
        for (id, name) in names {
            out.put_u32(id.0.into());
            out.put_fixed_utf16(name, PACKAGE_NAME_UNITS);
        }
        chunk.end(out);
    }
}

fn overlayables(out: &mut Vec<u8>, table: &Table) {
    let mut sets: BTreeMap<_, BTreeMap<_, Vec<_>>> = BTreeMap::new();
    for (item, id) in table.entries().filter_map(|(_, entry)| entry.overlayable.zip(entry.id)) {
        sets.entry(item.set).or_default().entry(item.policies.bits()).or_default().push(id);
    }
    for (set, policies) in sets {
        let chunk = OpenChunk::begin(out, ChunkKind::OVERLAYABLE, |header| {
            header.put_fixed_utf16(set.name, OVERLAYABLE_NAME_UNITS);
            header.put_fixed_utf16(set.actor, OVERLAYABLE_NAME_UNITS);
        });
        for (bits, mut ids) in policies {
            let policy = OpenChunk::begin(out, ChunkKind::OVERLAYABLE_POLICY, |header| {
                header.put_u32(bits);
                header.put_size(ids.len());
            });
            ids.sort();
            ids.iter().for_each(|id| out.put_u32(id.0));
            policy.end(out);
        }
        chunk.end(out);
    }
}

fn staged_aliases(out: &mut Vec<u8>, table: &Table) {
    let aliases: BTreeMap<_, _> = table.entries().filter_map(|(_, entry)| entry.staged_id.zip(entry.id)).collect();
    if !aliases.is_empty() {
        let chunk = OpenChunk::begin(out, ChunkKind::STAGED_ALIAS, |header| header.put_size(aliases.len()));
        aliases.iter().flat_map(|(staged, id)| [staged, id]).for_each(|id| out.put_u32(id.0));
        chunk.end(out);
    }
}
