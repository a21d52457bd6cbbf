//! Changes single values in an encoded table, and gives the bytes that encoding it anew would.

use foldhash::HashMap;

use super::{RawTable, Stored};
use crate::format::bytes::{Put, Reader};
use crate::format::chunk::{Chunk, ChunkKind, OpenChunk};
use crate::format::string_pool::StringIndex;
use crate::model::{Item, RawValue, ResourceType, ValueKind};

/// New values for the default alternatives of some resources, by type and name.
pub(crate) type Amendments<'a> = HashMap<(ResourceType, &'a str), Item<'a>>;

/// Puts plain text in the place of a string's, or one primitive value in the place of another. For text the table
/// must have been written as [`amendable`](super::Options::amendable). `None` if any value is not there to replace.
pub(crate) fn amend(table: &[u8], amendments: &Amendments) -> Option<Vec<u8>> {
    let RawTable { strings, packages } = RawTable::read(table).ok()?;
    let [package] = &packages[..] else { return None };
    let (mut texts, mut primitives) = (Vec::new(), Vec::new());
    for of_type in package.types.values().filter(|of_type| amendments.keys().any(|(kind, _)| *kind == of_type.kind)) {
        let defaults = of_type.chunks.iter().find(|chunk| chunk.config.is_default())?;
        for (_, offset) in defaults.offsets() {
            let entry = defaults.entry(offset).ok()?;
            let name = package.keys.get(entry.key).ok()?;
            match (amendments.get(&(of_type.kind, &*name)).copied(), entry.value) {
                (None, _) => {}
                (Some(Item::Text(text)), Stored::Simple(RawValue { kind: ValueKind::STRING, data }))
                    if of_type.kind == ResourceType::String =>
                {
                    texts.push((StringIndex(data), text.to_owned()));
                }
                (Some(Item::Primitive(value)), Stored::Simple(_)) => primitives.push((entry.value_offset, value)),
                _ => return None,
            }
        }
    }
    if texts.len() + primitives.len() != amendments.len() {
        return None;
    }

    let mut out = Vec::with_capacity(table.len() + texts.iter().map(|(_, text)| 2 * text.len() + 8).sum::<usize>());
    let after_pool = Chunk::read(&mut Reader::new(table)).ok()?.body.after(strings.size).ok()?.rest();
    let chunk = OpenChunk::begin(&mut out, ChunkKind::TABLE, |header| header.put_size(packages.len()));
    strings.write_replacing(&mut out, texts)?;
    out.extend_from_slice(after_pool);
    for (offset, RawValue { kind, data }) in primitives {
        let at = out.len() - (table.len() - offset);
        out[at + 3] = kind.0;
        out.set_size(at + 4, data as usize);
    }
    chunk.end(&mut out);
    Some(out)
}
