//! What binary XML stores that the tree leaves out, because a writer derives it.

use super::binary::pool;
use crate::format::bytes::{Malformed, Reader};
use crate::format::chunk::{Chunk, ChunkKind};
use crate::format::string_pool::StringIndex;

/// Two writers that agree on a tree should agree on this too.
#[derive(Debug, PartialEq)]
pub(crate) enum Bookkeeping {
    Start {
        /// Where `android:id`, `class` and `style` are among the attributes, from 1.
        id_class_style: [u16; 3],
        /// Whether each namespace and raw value is none, as against an empty string.
        absent: Vec<bool>,
    },
    /// The two strings that the end of an element, or of a namespace, repeats.
    End([Option<String>; 2]),
}

/// The [`Bookkeeping`] of each tag of a document, in order.
pub(crate) fn bookkeeping(bytes: &[u8]) -> Result<Vec<Bookkeeping>, Malformed> {
    let strings = pool(bytes)?;
    let end = |mut body: Reader| {
        let mut string = || body.u32().map(|index| strings.get(StringIndex(index)).ok().map(String::from));
        Ok(Bookkeeping::End([string()?, string()?]))
    };
    let of_chunk = |chunk: Chunk| match chunk.kind {
        ChunkKind::START_ELEMENT => Some(start(chunk.body)),
        ChunkKind::END_ELEMENT | ChunkKind::END_NAMESPACE => Some(end(chunk.body)),
        _ => None,
    };
    Chunk::read(&mut Reader::new(bytes))?.children().flatten().filter_map(of_chunk).collect()
}

fn start(whole: Reader) -> Result<Bookkeeping, Malformed> {
    /// Both an element and an attribute begin with the indexes of a namespace and a name.
    const NAME: usize = 8;
    let is_none = |mut from: Reader| from.u32().map(|index| index == StringIndex::NONE.0);
    let mut body = whole.after(NAME)?;
    let (mut records, size, count) = (whole.after(body.u16()?.into())?, body.u16()?, body.u16()?);
    let mut absent = vec![is_none(whole)?];
    for _ in 0..count {
        let record = records.take(size.into())?;
        absent.extend([is_none(record)?, is_none(record.after(NAME)?)?]);
    }
    Ok(Bookkeeping::Start { id_class_style: [body.u16()?, body.u16()?, body.u16()?], absent })
}

/// The line of each namespace declaration, in order. XML that was written inline keeps those of its old root.
pub(crate) fn namespace_lines(bytes: &[u8]) -> Vec<u32> {
    let chunks = Chunk::read(&mut Reader::new(bytes)).into_iter().flat_map(|document| document.children().flatten());
    chunks.filter(|chunk| chunk.kind == ChunkKind::START_NAMESPACE).flat_map(|mut chunk| chunk.header.u32()).collect()
}
