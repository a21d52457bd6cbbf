//! A table's chunks, found but not decoded, for readers that want only a little of a large table.

use std::collections::BTreeMap;

use super::{OVERLAYABLE_NAME_UNITS, PACKAGE_NAME_UNITS, config, entry, layout};
use crate::format::bytes::{Malformed, Reader};
use crate::format::chunk::{Chunk, ChunkKind};
use crate::format::res_value;
use crate::format::string_pool::{StringIndex, StringPool};
use crate::model::{Config, PackageId, Policies, RawValue, ResourceId, ResourceType, ValueKind};

pub(crate) struct RawTable<'a> {
    pub(crate) strings: StringPool<'a>,
    pub(crate) packages: Vec<RawPackage<'a>>,
}

/// `ResTable_package`.
pub(crate) struct RawPackage<'a> {
    pub(crate) id: PackageId,
    pub(crate) name: String,
    pub(crate) keys: StringPool<'a>,
    /// By type id.
    pub(crate) types: BTreeMap<u8, RawType<'a>>,
    pub(super) overlayables: Vec<RawOverlayable>,
    /// The id that a resource had while it was staged, and its final one.
    pub(super) staged: Vec<(ResourceId, ResourceId)>,
    pub(crate) libraries: Vec<(PackageId, String)>,
    /// The kind and the bytes of each chunk that belongs to no resource, such as the list of shared libraries.
    pub(crate) unread: Vec<(u16, &'a [u8])>,
}

/// A `ResTable_typeSpec`, and the `ResTable_type` of each configuration.
pub(crate) struct RawType<'a> {
    pub(crate) kind: ResourceType,
    flags: &'a [[u8; 4]],
    pub(crate) chunks: Vec<TypeChunk<'a>>,
}

/// The resources that one policy of an overlayable covers.
pub(super) struct RawOverlayable {
    pub(super) name: String,
    pub(super) actor: String,
    pub(super) policies: Policies,
    pub(super) ids: Vec<ResourceId>,
}

/// `ResTable_type`: the entries of one type in one configuration.
pub(crate) struct TypeChunk<'a> {
    pub(crate) config: Config,
    pub(super) stored_config: Reader<'a>,
    layout: u8,
    count: usize,
    offsets: &'a [u8],
    entries: Reader<'a>,
}

/// `ResTable_entry`.
pub(crate) struct RawEntry<'a> {
    pub(crate) key: StringIndex,
    pub(super) public: bool,
    pub(super) weak: bool,
    pub(super) reads_flags: bool,
    pub(crate) value: Stored<'a>,
    /// Where in the file the eight bytes begin that end in a simple value's type and data.
    pub(super) value_offset: usize,
}

pub(crate) enum Stored<'a> {
    Simple(RawValue),
    /// A parent, and `ResTable_map` records.
    Map(Option<ResourceId>, &'a [[u8; 12]]),
}

impl<'a> RawTable<'a> {
    pub(crate) fn read(bytes: &'a [u8]) -> Result<Self, Malformed> {
        let whole = Chunk::read(&mut Reader::new(bytes))?;
        if whole.kind != ChunkKind::TABLE {
            return Err(whole.whole.malformed("a resource table was expected"));
        }
        let mut table = Self { strings: StringPool::default(), packages: Vec::new() };
        for chunk in whole.children() {
            match chunk? {
                pool @ Chunk { kind: ChunkKind::STRING_POOL, .. } if table.strings.len() == 0 => {
                    table.strings = StringPool::read(pool)?;
                }
                package @ Chunk { kind: ChunkKind::PACKAGE, .. } => table.packages.push(RawPackage::read(package)?),
                _ => {}
            }
        }
        Ok(table)
    }
}

impl<'a> RawPackage<'a> {
    fn read(chunk: Chunk<'a>) -> Result<Self, Malformed> {
        let mut header = chunk.header;
        let (id, name) = (PackageId(header.u32()? as u8), header.fixed_utf16(PACKAGE_NAME_UNITS)?);
        let mut pool = || {
            let (offset, _last_public) = (header.size()?, header.u32()?);
            StringPool::read(Chunk::read(&mut chunk.whole.after(offset)?)?)
        };
        let (type_names, keys) = (pool()?, pool()?);
        let first_type = header.u32().unwrap_or(0).wrapping_add(1);
        let mut package = Self {
            id,
            name,
            keys,
            types: BTreeMap::new(),
            overlayables: Vec::new(),
            staged: Vec::new(),
            libraries: Vec::new(),
            unread: Vec::new(),
        };
        for child in chunk.children() {
            let child = child?;
            let Chunk { mut header, mut body, .. } = child;
            match child.kind {
                ChunkKind::TYPE_SPEC => {
                    let ([type_id, ..], count) = (header.array::<4>()?, header.size()?);
                    let name = type_names.get(StringIndex(u32::from(type_id).wrapping_sub(first_type)))?;
                    // `string.2` is a second type of strings. A name that Android's tools lack has no meaning to keep.
                    if let Some(kind) = name.split('.').next().and_then(ResourceType::parse) {
                        let flags = body.fields(count.min(1 << 16))?;
                        package.types.entry(type_id).or_insert(RawType { kind, flags, chunks: Vec::new() });
                    }
                }
                ChunkKind::TYPE => {
                    let ([type_id, layout, ..], count) = (header.array::<4>()?, header.size()?);
                    let entries = child.whole.after(header.size()?)?;
                    let width = if layout & (layout::SPARSE | layout::OFFSET16) == layout::OFFSET16 { 2 } else { 4 };
                    let offsets = body.take(count.saturating_mul(width))?.rest();
                    let chunk = TypeChunk {
                        config: config::read(header)?,
                        stored_config: header,
                        layout,
                        count,
                        offsets,
                        entries,
                    };
                    match package.types.get_mut(&type_id) {
                        Some(of_type) => of_type.chunks.push(chunk),
                        None => package.unread.push((child.kind.0, child.whole.rest())),
                    }
                }
                ChunkKind::OVERLAYABLE => package.read_overlayable(child)?,
                ChunkKind::STAGED_ALIAS => {
                    for _ in 0..header.u32()? {
                        package.staged.push((ResourceId(body.u32()?), ResourceId(body.u32()?)));
                    }
                }
                ChunkKind::LIBRARY => {
                    for _ in 0..header.u32()? {
                        package.libraries.push((PackageId(body.u32()? as u8), body.fixed_utf16(PACKAGE_NAME_UNITS)?));
                    }
                    package.unread.push((child.kind.0, child.whole.rest()));
                }
                ChunkKind::STRING_POOL => {}
                ChunkKind(kind) => package.unread.push((kind, child.whole.rest())),
            }
        }
        Ok(package)
    }

    fn read_overlayable(&mut self, chunk: Chunk<'a>) -> Result<(), Malformed> {
        let mut header = chunk.header;
        let (name, actor) = (header.fixed_utf16(OVERLAYABLE_NAME_UNITS)?, header.fixed_utf16(OVERLAYABLE_NAME_UNITS)?);
        for policy in chunk.children() {
            let Chunk { kind: ChunkKind::OVERLAYABLE_POLICY, mut header, mut body, .. } = policy? else { continue };
            let policies = Policies::from_bits_retain(header.u32()?);
            let ids = body.fields(header.size()?)?.iter().map(|id| ResourceId(u32::from_le_bytes(*id))).collect();
            self.overlayables.push(RawOverlayable { name: name.clone(), actor: actor.clone(), policies, ids });
        }
        Ok(())
    }
}

impl RawType<'_> {
    /// How many ids the type spans, whether or not each has an entry.
    pub(crate) fn len(&self) -> usize {
        self.flags.len()
    }

    pub(crate) fn spec_flags(&self, index: u16) -> u32 {
        self.flags.get(usize::from(index)).map_or(0, |flags| u32::from_le_bytes(*flags))
    }
}

impl<'a> TypeChunk<'a> {
    /// The index of each entry, and where it is.
    pub(crate) fn offsets(&self) -> impl Iterator<Item = (u16, usize)> {
        let half = |at: usize| u16::from_le_bytes([self.offsets[2 * at], self.offsets[2 * at + 1]]);
        (0..self.count.min(1 << 16)).filter_map(move |at| {
            if self.layout & layout::SPARSE != 0 {
                Some((half(2 * at), 4 * usize::from(half(2 * at + 1))))
            } else if self.layout & layout::OFFSET16 != 0 {
                (half(at) != u16::MAX).then(|| (at as u16, 4 * usize::from(half(at))))
            } else {
                let offset = u32::from_le_bytes(self.offsets.as_chunks().0[at]);
                (offset != u32::MAX).then_some((at as u16, offset as usize))
            }
        })
    }

    pub(crate) fn entry(&self, offset: usize) -> Result<RawEntry<'a>, Malformed> {
        let start = self.entries.after(offset)?;
        let mut fields = start;
        let (size, flags, key) = (fields.u16()?, fields.u16()?, fields.u32()?);
        let (public, weak) = (flags & entry::PUBLIC != 0, flags & entry::WEAK != 0);
        let reads_flags = flags & entry::READS_FLAGS != 0;
        if flags & entry::COMPACT != 0 {
            let value = RawValue { kind: ValueKind((flags >> 8) as u8), data: key };
            let (key, value) = (StringIndex(size.into()), Stored::Simple(value));
            return Ok(RawEntry { key, public, weak, reads_flags, value, value_offset: start.offset() });
        }
        let mut value = start.after(size.into())?;
        let value_offset = value.offset();
        let value = match flags & entry::COMPLEX {
            0 => Stored::Simple(res_value::read(&mut value)?),
            _ => Stored::Map(ResourceId::non_zero(fields.u32()?), value.fields(fields.size()?)?),
        };
        Ok(RawEntry { key: StringIndex(key), public, weak, reads_flags, value, value_offset })
    }

    pub(super) fn malformed(&self, problem: &'static str) -> Malformed {
        self.entries.malformed(problem)
    }
}

/// The name and value of a `ResTable_map`.
pub(super) fn map_item(record: &[u8; 12]) -> (u32, RawValue) {
    let [a, b, c, d, _, _, _, kind, data @ ..] = *record;
    (u32::from_le_bytes([a, b, c, d]), RawValue { kind: ValueKind(kind), data: u32::from_le_bytes(data) })
}
