//! `Res_value`: how the table and binary XML both store an [`Item`].

use super::bytes::{Malformed, Put, Reader};
use super::string_pool::StringIndex;
use crate::model::{Item, RawValue, Reference, ReferenceKind, ResourceId, ValueKind};

pub(super) fn put(out: &mut Vec<u8>, value: RawValue) {
    out.extend_from_slice(&[8, 0, 0, value.kind.0]);
    out.put_u32(value.data);
}

pub(super) fn read(from: &mut Reader) -> Result<RawValue, Malformed> {
    let [_size, _, _reserved, kind] = from.array()?;
    Ok(RawValue { kind: ValueKind(kind), data: from.u32()? })
}

/// The stored form of a linked item. `index` is asked where in the pool it is, if it is a string.
pub(super) fn encode(item: &Item, index: impl FnOnce() -> StringIndex) -> RawValue {
    match *item {
        Item::Primitive(value) => value,
        Item::Id => RawValue::boolean(false),
        Item::Text(_) | Item::Unparsed(_) | Item::Styled(_) => RawValue { kind: ValueKind::STRING, data: index().0 },
        Item::Reference(reference) => RawValue {
            kind: match (reference.kind, reference.dynamic) {
                (ReferenceKind::Resource, false) => ValueKind::REFERENCE,
                (ReferenceKind::Resource, true) => ValueKind::DYNAMIC_REFERENCE,
                (ReferenceKind::Theme, false) => ValueKind::ATTRIBUTE,
                (ReferenceKind::Theme, true) => ValueKind::DYNAMIC_ATTRIBUTE,
            },
            data: reference.id.map_or(0, |id| id.0),
        },
    }
}

/// The item that `value` stands for, unless it is a string that `strings` lacks.
pub(crate) fn decode<'a>(value: RawValue, strings: &[Item<'a>]) -> Option<Item<'a>> {
    let (kind, dynamic) = match value.kind {
        ValueKind::STRING => return strings.get(value.data as usize).copied(),
        ValueKind::REFERENCE if value.data != 0 => (ReferenceKind::Resource, false),
        ValueKind::DYNAMIC_REFERENCE if value.data != 0 => (ReferenceKind::Resource, true),
        ValueKind::ATTRIBUTE if value.data != 0 => (ReferenceKind::Theme, false),
        ValueKind::DYNAMIC_ATTRIBUTE if value.data != 0 => (ReferenceKind::Theme, true),
        _ => return Some(Item::Primitive(value)),
    };
    Some(Item::Reference(Reference { kind, dynamic, ..Reference::to_id(ResourceId(value.data)) }))
}
