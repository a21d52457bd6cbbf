//! Encodes `ResTable_type`: the entries of one type in one configuration.
//!
//! Chunks are encoded on all cores, but a string's index depends on every chunk before its own. So
//! each is first a [`Draft`] with a list of its strings, and is finished when those have their indices.

use foldhash::HashMap;

use super::{Options, config, entry, key, layout};
use crate::format::bytes::Put;
use crate::format::chunk::{ChunkKind, OpenChunk};
use crate::format::res_value;
use crate::format::string_pool::{Hash, PoolBuilder, StringIndex};
use crate::model::{Config, Item, RawValue, Reference, ResourceId, ResourceType, StyledText, Value, Variant};

/// A variant, with what its entry says of it.
#[derive(Clone, Copy)]
pub(super) struct Placed<'t, 'a> {
    pub(super) index: u16,
    pub(super) public: bool,
    pub(super) key: StringIndex,
    pub(super) variant: &'t Variant<'a>,
}

pub(super) struct Draft<'a> {
    config: &'a Config,
    compact: bool,
    shares_strings: bool,
    entries: Vec<u8>,
    /// Each entry's index, and where it begins.
    offsets: Vec<(u16, u32)>,
    /// Each string, with the place in `entries` that awaits its index. It is hashed only if it may be shared.
    plain: Vec<(u32, Hash, &'a str)>,
    styled: Vec<(u32, &'a StyledText<'a>)>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(kind: ResourceType, config: &'a Config, values: &[Placed<'_, 'a>], options: Options) -> Self {
        let mut draft = Self {
            config,
            compact: options.compact && values.iter().all(|placed| placed.key.0 <= u16::MAX.into()),
            shares_strings: !(options.amendable && kind == ResourceType::String),
            entries: Vec::with_capacity(16 * values.len()),
            offsets: Vec::with_capacity(values.len()),
            plain: Vec::with_capacity(values.len()),
            styled: Vec::new(),
        };
        values.iter().for_each(|placed| draft.entry(placed));
        draft
    }

    /// `ResTable_entry`, and its value.
    fn entry(&mut self, Placed { index, public, key, variant }: &Placed<'_, 'a>) {
        self.offsets.push((*index, self.entries.len() as u32));
        let flags = if *public { entry::PUBLIC } else { 0 } | if variant.weak { entry::WEAK } else { 0 };
        let flags = flags | if variant.reads_flags { entry::READS_FLAGS } else { 0 };
        let item = match variant.value.encode() {
            Value::Item(item) => *item,
            Value::File(file) => Item::Text(file.path),
            value => {
                let (parent, items) = map(value);
                self.entries.put_u16(16);
                self.entries.put_u16(flags | entry::COMPLEX);
                [key.0, parent, items.len() as u32].into_iter().for_each(|word| self.entries.put_u32(word));
                for (name, item) in items {
                    self.entries.put_u32(name);
                    let value = self.value(&item, 4);
                    res_value::put(&mut self.entries, value);
                }
                return;
            }
        };
        let value = self.value(&item, if self.compact { 4 } else { 12 });
        let out = &mut self.entries;
        if self.compact {
            out.put_u16(key.0 as u16);
            out.put_u16(flags | entry::COMPACT | u16::from(value.kind.0) << 8);
            out.put_u32(value.data);
        } else {
            out.put_u16(8);
            out.put_u16(flags);
            out.put_u32(key.0);
            res_value::put(out, value);
        }
    }

    /// The stored form of an item whose data will lie `ahead` bytes on.
    fn value(&mut self, item: &Item<'a>, ahead: usize) -> RawValue {
        let at = (self.entries.len() + ahead) as u32;
        res_value::encode(item, || {
            match *item {
                Item::Styled(styled) => self.styled.push((at, styled)),
                _ => self.plain.extend(
                    item.text()
                        .map(|text| (at, if self.shares_strings { Hash::of(text) } else { Hash::default() }, text)),
                ),
            }
            StringIndex::NONE
        })
    }

    pub(super) fn string_count(&self) -> usize {
        self.plain.len() + self.styled.len()
    }

    /// How many strings are looked up in the pool.
    pub(super) fn shared_count(&self) -> usize {
        if self.shares_strings { self.plain.len() } else { 0 }
    }

    pub(super) fn intern_styled(&mut self, pool: &mut PoolBuilder<'a>) {
        for (at, styled) in std::mem::take(&mut self.styled) {
            self.entries.set_size(at as usize, pool.intern_styled(styled).0 as usize);
        }
    }

    pub(super) fn intern_plain(&mut self, pool: &mut PoolBuilder<'a>) {
        for (at, hash, text) in std::mem::take(&mut self.plain) {
            let index = if self.shares_strings { pool.intern_hashed(text, hash) } else { pool.push(text) };
            self.entries.set_size(at as usize, index.0 as usize);
        }
    }

    /// At least as many bytes as [`Self::write`] takes.
    pub(super) fn size(&self, count: usize) -> usize {
        128 + 4 * count + self.entries.len()
    }

    /// Writes the chunk of the type `id`, which spans `count` entries.
    pub(super) fn write(mut self, out: &mut Vec<u8>, id: u8, count: usize, options: Options) {
        if options.share_entries {
            self.share_entries();
        }
        let short = self.entries.len() / 4 < u16::MAX.into();
        let layout = match () {
            // Android searches a sparse list, so it must be much shorter to be worth it.
            () if short && options.sparse && 100 * self.offsets.len() / count < 60 => layout::SPARSE,
            () if short && self.compact => layout::OFFSET16,
            () => 0,
        };
        let chunk = OpenChunk::begin(out, ChunkKind::TYPE, |header| {
            header.extend_from_slice(&[id, layout, 0, 0]);
            header.put_size(if layout == layout::SPARSE { self.offsets.len() } else { count });
            header.put_u32(0);
            config::put(header, self.config);
        });
        let start = out.len();
        let offsets = self.offsets.iter().map(|(index, offset)| (usize::from(*index), *offset as usize));
        match layout {
            layout::SPARSE => offsets.for_each(|(index, offset)| out.put_size(index | (offset / 4) << 16)),
            layout::OFFSET16 => {
                out.resize(start + 2 * count, 0xff);
                for (index, offset) in offsets {
                    out[start + 2 * index..][..2].copy_from_slice(&((offset / 4) as u16).to_le_bytes());
                }
                out.pad_to_word();
            }
            _ => {
                out.resize(start + 4 * count, 0xff);
                offsets.for_each(|(index, offset)| out.set_size(start + 4 * index, offset));
            }
        }
        chunk.point_here(out, 16);
        out.extend_from_slice(&self.entries);
        chunk.end(out);
    }

    fn share_entries(&mut self) {
        let (all, mut places) = (std::mem::take(&mut self.entries), HashMap::default());
        let ends: Vec<_> = self.offsets.iter().skip(1).map(|(_, next)| *next as usize).chain([all.len()]).collect();
        for ((_, offset), end) in self.offsets.iter_mut().zip(ends) {
            let bytes = &all[*offset as usize..end];
            *offset = *places.entry(bytes).or_insert_with(|| {
                self.entries.extend_from_slice(bytes);
                (self.entries.len() - bytes.len()) as u32
            });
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
            items.sort_by_key(|(attr, _)| ResourceId(*attr).order_on_device());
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
        Value::Item(_) | Value::Sealed(_) | Value::File(_) | Value::Styleable(_) | Value::Macro(_) => (0, Vec::new()),
    }
}
