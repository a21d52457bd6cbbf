//! Encodes a linked table.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::{OVERLAYABLE_NAME_UNITS, PACKAGE_NAME_UNITS, config, entry, key, layout, spec};
use crate::format::bytes::Put;
use crate::format::chunk::{ChunkKind, OpenChunk};
use crate::format::res_value;
use crate::format::string_pool::{Encoding, PoolBuilder, StringIndex};
use crate::model::config::ConfigIndex;
use crate::model::{
    Config, Entry, Item, PackageId, RawValue, Reference, ResourceType, Table, Value, Variant, Visibility,
};

/// Encodings that make a table smaller. None changes what it means.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    /// Lists only the entries that a configuration has, where it has few. Android reads this from API 26.
    pub(crate) sparse: bool,
    /// Eight-byte entries and 16-bit offsets. Android reads these from API 34.
    pub(crate) compact: bool,
    /// Entries that are equal in name and value share their bytes. Only collapsed names are ever equal.
    pub(crate) share_entries: bool,
}

/// Encodes the packages of a table. Entries without an id or a value are left out.
pub(crate) fn write<'a>(packages: &[Table<'a>], options: Options) -> Vec<u8> {
    let variants = || packages.iter().flat_map(Table::entries).flat_map(|(_, entry)| &entry.variants);
    let count = packages.iter().flat_map(Table::entries).map(|(_, entry)| entry.variants.len()).sum();
    let mut strings = PoolBuilder::with_capacity(count);
    for variant in variants() {
        variant.value.for_each_item(|item| {
            if let Item::Styled(styled) = item {
                strings.intern_styled(styled);
            }
        });
    }
    let mut writer = Writer { options, strings, out: Vec::with_capacity(32 * count) };
    let filled = || packages.iter().filter(|package| !package.types.is_empty());
    filled().for_each(|package| writer.package(package));

    let mut out = Vec::new();
    let table = OpenChunk::begin(&mut out, ChunkKind::TABLE, |header| header.put_size(filled().count()));
    writer.strings.write(&mut out, Encoding::Utf8);
    out.extend_from_slice(&writer.out);
    table.end(&mut out);
    out
}

struct Writer<'a> {
    options: Options,
    strings: PoolBuilder<'a>,
    out: Vec<u8>,
}

/// An entry with its place in its type, and its name's place in the pool of keys.
struct Slot<'t, 'a> {
    index: u16,
    key: StringIndex,
    entry: &'t Entry<'a>,
}

impl<'a> Writer<'a> {
    fn package(&mut self, table: &Table<'a>) {
        let mut keys = PoolBuilder::default();
        // Staged resources give one kind several type ids.
        let mut types: BTreeMap<u8, (ResourceType, Vec<Slot>)> = BTreeMap::new();
        for (kind, entry) in table.entries().filter(|(kind, entry)| kind.is_packaged() && !entry.variants.is_empty()) {
            let Some(id) = entry.id else { continue };
            let slot = Slot { index: id.entry(), key: keys.intern(entry.name), entry };
            types.entry(id.type_id()).or_insert((kind, Vec::new())).1.push(slot);
        }
        let last_type = types.keys().next_back().copied().unwrap_or(0);
        let name_of = |id| types.get(&id).map_or_else(|| format!("?{id}"), |(kind, _)| kind.to_string());
        let names: Vec<String> = (1..=last_type).map(name_of).collect();
        let mut type_names = PoolBuilder::default();
        names.iter().for_each(|name| _ = type_names.push(name));

        let package = OpenChunk::begin(&mut self.out, ChunkKind::PACKAGE, |header| {
            header.put_u32(table.id.0.into());
            header.put_fixed_utf16(table.package, PACKAGE_NAME_UNITS);
            header.extend_from_slice(&[0; 20]);
        });
        package.point_here(&mut self.out, 268);
        type_names.write(&mut self.out, Encoding::Utf16);
        package.point_here(&mut self.out, 276);
        keys.write(&mut self.out, Encoding::Utf8);
        for (id, (_, mut slots)) in types {
            slots.sort_by_key(|slot| slot.index);
            self.of_type(id, &slots);
        }
        self.library(table);
        self.overlayables(table);
        self.staged_aliases(table);
        package.end(&mut self.out);
    }

    fn of_type(&mut self, id: u8, slots: &[Slot<'_, 'a>]) {
        let count = slots.last().map_or(0, |last| usize::from(last.index) + 1);
        let mut configs = ConfigIndex::default();
        let mut by_config: Vec<Vec<(&Slot, &Variant)>> = Vec::new();
        let mut changes = HashMap::default();
        let mut flags = vec![0; count];
        for slot in slots {
            let mut bits = match slot.entry.visibility {
                Visibility::Public => spec::PUBLIC,
                Visibility::Staged => spec::PUBLIC | spec::STAGED,
                Visibility::Undeclared | Visibility::Private => 0,
            };
            let mut first = None;
            for variant in &slot.entry.variants {
                let number = configs.number(variant.config);
                by_config.resize_with(by_config.len().max(number + 1), Vec::new);
                by_config[number].push((slot, variant));
                let (first_number, first_config) = *first.get_or_insert((number, variant.config));
                bits |= *changes.entry((first_number, number)).or_insert_with(|| variant.config.changes(first_config));
            }
            flags[usize::from(slot.index)] = bits;
        }
        let spec = OpenChunk::begin(&mut self.out, ChunkKind::TYPE_SPEC, |header| {
            header.extend_from_slice(&[id, 0]);
            header.put_u16(by_config.len().try_into().unwrap_or(0));
            header.put_size(count);
        });
        flags.into_iter().for_each(|bits| self.out.put_u32(bits));
        spec.end(&mut self.out);
        for (config, number) in configs.sorted() {
            self.type_chunk(id, count, config, &by_config[number]);
        }
    }

    fn type_chunk(&mut self, id: u8, count: usize, config: &Config, values: &[(&Slot<'_, 'a>, &Variant<'a>)]) {
        let compact = self.options.compact && values.iter().all(|(slot, _)| slot.key.0 <= u16::MAX.into());
        let mut entries = Vec::with_capacity(16 * values.len());
        let mut offsets = Vec::with_capacity(values.len());
        let mut shared = HashMap::default();
        for (slot, variant) in values {
            let mut offset = entries.len();
            self.entry(&mut entries, slot, variant, compact);
            if self.options.share_entries {
                let earlier = *shared.entry(entries[offset..].to_vec()).or_insert(offset);
                entries.truncate(if earlier < offset { offset } else { entries.len() });
                offset = earlier;
            }
            offsets.push((usize::from(slot.index), offset));
        }
        let short = entries.len() / 4 < u16::MAX.into();
        let layout = match () {
            // Android searches a sparse list, so it must be much shorter to be worth it.
            () if short && self.options.sparse && 100 * values.len() / count < 60 => layout::SPARSE,
            () if short && compact => layout::OFFSET16,
            () => 0,
        };
        let out = &mut self.out;
        let chunk = OpenChunk::begin(out, ChunkKind::TYPE, |header| {
            header.extend_from_slice(&[id, layout, 0, 0]);
            header.put_size(if layout == layout::SPARSE { values.len() } else { count });
            header.put_u32(0);
            config::put(header, config);
        });
        let start = out.len();
        match layout {
            layout::SPARSE => offsets.iter().for_each(|(index, offset)| out.put_size(index | (offset / 4) << 16)),
            layout::OFFSET16 => {
                out.resize(start + 2 * count, 0xff);
                for (index, offset) in offsets {
                    out[start + 2 * index..][..2].copy_from_slice(&((offset / 4) as u16).to_le_bytes());
                }
                out.pad_to_word();
            }
            _ => {
                out.resize(start + 4 * count, 0xff);
                offsets.iter().for_each(|(index, offset)| out.set_size(start + 4 * index, *offset));
            }
        }
        chunk.point_here(out, 16);
        out.extend_from_slice(&entries);
        chunk.end(out);
    }

    /// `ResTable_entry`, and its value.
    fn entry(&mut self, out: &mut Vec<u8>, slot: &Slot, variant: &Variant<'a>, compact: bool) {
        let public = if slot.entry.visibility.is_public() { entry::PUBLIC } else { 0 };
        let flags = public | if variant.weak { entry::WEAK } else { 0 };
        let item = match &variant.value {
            Value::Item(item) => *item,
            Value::File(file) => Item::Text(file.path),
            value => {
                let (parent, items) = map(value);
                out.put_u16(16);
                out.put_u16(flags | entry::COMPLEX);
                [slot.key.0, parent, items.len() as u32].into_iter().for_each(|word| out.put_u32(word));
                for (name, item) in items {
                    out.put_u32(name);
                    res_value::put(out, res_value::encode(&item, &mut self.strings));
                }
                return;
            }
        };
        let value = res_value::encode(&item, &mut self.strings);
        if compact {
            out.put_u16(slot.key.0 as u16);
            out.put_u16(flags | entry::COMPACT | u16::from(value.kind.0) << 8);
            out.put_u32(value.data);
        } else {
            out.put_u16(8);
            out.put_u16(flags);
            out.put_u32(slot.key.0);
            res_value::put(out, value);
        }
    }

    /// Android takes any other package id for a shared library's, and must be told that it stands for itself.
    fn library(&mut self, table: &Table) {
        if ![PackageId::ANDROID, PackageId::APP].contains(&table.id) {
            let chunk = OpenChunk::begin(&mut self.out, ChunkKind::LIBRARY, |header| header.put_size(1));
            self.out.put_u32(table.id.0.into());
            self.out.put_fixed_utf16(table.package, PACKAGE_NAME_UNITS);
            chunk.end(&mut self.out);
        }
    }

    fn overlayables(&mut self, table: &Table) {
        let mut sets: BTreeMap<_, BTreeMap<_, Vec<_>>> = BTreeMap::new();
        for (item, id) in table.entries().filter_map(|(_, entry)| entry.overlayable.zip(entry.id)) {
            sets.entry(item.set).or_default().entry(item.policies.bits()).or_default().push(id);
        }
        for (set, policies) in sets {
            let chunk = OpenChunk::begin(&mut self.out, ChunkKind::OVERLAYABLE, |header| {
                header.put_fixed_utf16(set.name, OVERLAYABLE_NAME_UNITS);
                header.put_fixed_utf16(set.actor, OVERLAYABLE_NAME_UNITS);
            });
            for (bits, mut ids) in policies {
                let policy = OpenChunk::begin(&mut self.out, ChunkKind::OVERLAYABLE_POLICY, |header| {
                    header.put_u32(bits);
                    header.put_size(ids.len());
                });
                ids.sort();
                ids.iter().for_each(|id| self.out.put_u32(id.0));
                policy.end(&mut self.out);
            }
            chunk.end(&mut self.out);
        }
    }

    fn staged_aliases(&mut self, table: &Table) {
        let aliases: BTreeMap<_, _> = table.entries().filter_map(|(_, entry)| entry.staged_id.zip(entry.id)).collect();
        if !aliases.is_empty() {
            let chunk =
                OpenChunk::begin(&mut self.out, ChunkKind::STAGED_ALIAS, |header| header.put_size(aliases.len()));
            aliases.iter().flat_map(|(staged, id)| [staged, id]).for_each(|id| self.out.put_u32(id.0));
            chunk.end(&mut self.out);
        }
    }
}

/// The parent, and the names and values, of a `ResTable_map_entry`.
fn map<'a>(value: &Value<'a>) -> (u32, Vec<(u32, Item<'a>)>) {
    let id = |reference: Reference| reference.id.map_or(0, |id| id.0);
    let number = |number| Item::Primitive(RawValue::integer(number));
    match value {
        Value::Style(style) => {
            let mut items: Vec<_> = style.items.iter().map(|item| (id(item.attr), item.value)).collect();
            items.sort_by_key(|(attr, _)| *attr);
            (style.parent.map_or(0, id), items)
        }
        Value::Attr(attr) => {
            let mut items = vec![(key::FORMATS, number(attr.formats.bits()))];
            items.extend(attr.min.map(|min| (key::MIN, number(min.cast_unsigned()))));
            items.extend(attr.max.map(|max| (key::MAX, number(max.cast_unsigned()))));
            items.extend(attr.symbols.iter().map(|symbol| (id(symbol.id), Item::Primitive(symbol.value))));
            (0, items)
        }
        Value::Array(items) => (0, (key::MIN..).zip(items.iter().map(|(item, _)| *item)).collect()),
        Value::Plurals(items) => (0, items.iter().map(|(quantity, item, _)| (key::of(*quantity), *item)).collect()),
        Value::Item(_) | Value::File(_) | Value::Styleable(_) | Value::Macro(_) => (0, Vec::new()),
    }
}
