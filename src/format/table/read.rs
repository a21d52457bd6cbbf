//! Decodes a table into the model.

use foldhash::HashMap;

use super::raw::{RawPackage, RawType, map_item};
use super::{RawEntry, RawTable, Stored, key, spec};
use crate::format::bytes::Malformed;
use crate::format::res_value;
use crate::model::{
    Attr, Contents, Entry, FileResource, Formats, Item, Overlayable, OverlayableItem, Quantity, Reference, ResourceId,
    ResourceType, Style, StyleItem, Symbol, Table, TypeTable, Value, Variant, Visibility,
};
use crate::source::{Arena, Span};

/// Decodes each package of a table. References have ids and no names, and files are not loaded.
/// Every span is the whole of the file that diagnostics call `name`.
pub(crate) fn read<'a>(bytes: &'a [u8], name: &str, arena: &'a Arena) -> Result<Vec<Table<'a>>, Malformed> {
    let raw = RawTable::read(bytes)?;
    let (strings, span) = (raw.strings.decode(arena)?, arena.source(name, "").whole());
    let mut decoder = Decoder { arena, strings, span, budget: bytes.len() };
    raw.packages.iter().map(|package| decoder.package(package)).collect()
}

struct Decoder<'a> {
    arena: &'a Arena,
    strings: Vec<Item<'a>>,
    span: Span<'a>,
    /// How many more values may be decoded. Entries can share their bytes, so the file's size alone is no bound.
    budget: usize,
}

impl<'a> Decoder<'a> {
    fn package(&mut self, package: &RawPackage<'a>) -> Result<Table<'a>, Malformed> {
        let keys = package.keys.decode(self.arena)?;
        let mut overlayable = HashMap::default();
        for raw in &package.overlayables {
            let set = Overlayable { name: self.arena.str(&raw.name), actor: self.arena.str(&raw.actor) };
            let item = self.arena.alloc(OverlayableItem { set, policies: raw.policies });
            overlayable.extend(raw.ids.iter().map(|id| (*id, item)));
        }
        let staged: HashMap<_, _> = package.staged.iter().map(|(staged, finalized)| (*finalized, *staged)).collect();
        let mut types = Vec::new();
        for (type_id, raw) in &package.types {
            let entries = (0..=u16::MAX).zip(self.entries(raw, &keys)?).filter_map(|(index, entry)| {
                let id = ResourceId::new(package.id, *type_id, index);
                let visibility = match raw.spec_flags(index) {
                    flags if flags & spec::STAGED != 0 => Visibility::Staged,
                    flags if flags & spec::PUBLIC != 0 => Visibility::Public,
                    _ => Visibility::Undeclared,
                };
                let (staged_id, overlayable) = (staged.get(&id).copied(), overlayable.get(&id).copied());
                Some(Entry { id: Some(id), visibility, staged_id, overlayable, ..entry? })
            });
            types.push(TypeTable { kind: raw.kind, entries: entries.collect() });
        }
        let libraries = package.libraries.iter().map(|(id, name)| (*id, self.arena.str(name))).collect();
        Ok(Table { package: self.arena.str(&package.name), id: package.id, types, libraries })
    }

    /// The entry at each index of a type.
    fn entries(&mut self, raw: &RawType<'a>, keys: &[Item<'a>]) -> Result<Vec<Option<Entry<'a>>>, Malformed> {
        // Lists that grew as they were filled would take half as much memory again.
        let mut counts = vec![0; raw.len()];
        for (index, _) in raw.chunks.iter().flat_map(|chunk| chunk.offsets()).take(self.budget) {
            counts.get_mut(usize::from(index)).into_iter().for_each(|count| *count += 1);
        }
        let mut entries = vec![None; raw.len()];
        for chunk in &raw.chunks {
            let config = self.arena.alloc(chunk.config);
            for (index, offset) in chunk.offsets() {
                let RawEntry { key, weak, reads_flags, value, .. } = chunk.entry(offset)?;
                let cost = 2 + if let Stored::Map(_, records) = value { records.len() } else { 0 };
                self.budget = self.budget.checked_sub(cost).ok_or(chunk.malformed("entries overlap too much"))?;
                let name = keys.get(key.0 as usize).and_then(Item::text).ok_or(chunk.malformed("a name is missing"))?;
                let value = self.value(raw.kind, value).ok_or(chunk.malformed("a string is missing"))?;
                let slot =
                    entries.get_mut(usize::from(index)).ok_or(chunk.malformed("an entry is outside its type"))?;
                let variant = Variant { weak, reads_flags, ..Variant::new(config, value, self.span) };
                let new = || Entry { variants: Vec::with_capacity(counts[usize::from(index)]), ..Entry::new(name) };
                slot.get_or_insert_with(new).variants.push(variant);
            }
        }
        Ok(entries)
    }

    fn value(&self, kind: ResourceType, stored: Stored) -> Option<Value<'a>> {
        let item = |value| res_value::decode(value, &self.strings);
        let (parent, records) = match stored {
            Stored::Map(parent, records) => (parent, records),
            Stored::Simple(value) => {
                return Some(match (kind, item(value)?) {
                    (_, reference @ Item::Reference(_)) => Value::Item(reference),
                    (ResourceType::Id, _) => Value::Item(Item::Id),
                    (_, Item::Text(path)) if kind != ResourceType::String && path.starts_with("res/") => {
                        Value::File(Box::new(FileResource { path, contents: Contents::NotLoaded }))
                    }
                    (_, item) => Value::Item(item),
                });
            }
        };
        let items = records.iter().map(map_item).map(|(name, value)| Some((name, item(value)?)));
        Some(match kind {
            ResourceType::Attr | ResourceType::PrivateAttr => Value::Attr(Box::new(attr(records))),
            ResourceType::Id => Value::Item(Item::Id),
            ResourceType::Array => Value::Array(items.map(|item| Some((item?.1, self.span))).collect::<Option<_>>()?),
            ResourceType::Plurals => {
                let items: Vec<_> = items.collect::<Option<_>>()?;
                let item_for = |quantity| items.iter().find(|(name, _)| *name == key::of(quantity));
                let present = Quantity::ALL.into_iter().filter_map(|one| Some((one, item_for(one)?.1, self.span)));
                Value::Plurals(present.collect())
            }
            _ => {
                let style_item =
                    |(name, value)| StyleItem { attr: Reference::to_id(ResourceId(name)), value, span: self.span };
                let items = items.map(|item| item.map(style_item)).collect::<Option<_>>()?;
                Value::Style(Box::new(Style { parent: parent.map(Reference::to_id), items, ..Style::default() }))
            }
        })
    }
}

/// Decodes the map of an attribute. Its symbols have ids and no names.
pub(crate) fn attr(records: &[[u8; 12]]) -> Attr<'static> {
    let mut attr = Attr::new(Formats::empty());
    for (name, value) in records.iter().map(map_item) {
        match name {
            key::FORMATS => attr.formats = Formats::from_bits_retain(value.data),
            key::MIN => attr.min = Some(value.data.cast_signed()),
            key::MAX => attr.max = Some(value.data.cast_signed()),
            id if ResourceId(id).type_id() != 0 => {
                attr.symbols.push(Symbol { id: Reference::to_id(ResourceId(id)), value })
            }
            _ => {}
        }
    }
    attr
}
