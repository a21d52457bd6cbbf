//! Loads a table for its names and ids alone.

use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::format::bytes::Reader;
use crate::format::chunk::{Chunk, ChunkKind};
use crate::source::{InputFile, limits};

/// The bytes of a table, in which the pool of values may have been blanked.
///
/// That pool is four fifths of a platform's table. Memory that is never written is never mapped, so leaving it blank
/// takes a quarter off the time to load one, while every offset stays true.
pub(crate) fn load_outline(file: &InputFile) -> Result<Vec<u8>, Diagnostic> {
    let size = file.size()?;
    if size > limits::FILE_SIZE {
        return Err(file.too_large(limits::FILE_SIZE));
    }
    let (mut bytes, mut start) = (vec![0; size as usize], 0);
    file.stream(|piece| {
        let end = start + piece.len();
        let is_unwanted = values(&bytes).is_some_and(|values| values.start <= start && end <= values.end);
        if let Some(place) = bytes.get_mut(start..end).filter(|_| !is_unwanted) {
            place.copy_from_slice(piece);
        }
        start = end;
        Ok(())
    })?;
    Ok(bytes)
}

/// Where the body of the pool of values lies, once the headers before it have arrived.
fn values(table: &[u8]) -> Option<Range<usize>> {
    let first = Chunk::read(&mut Reader::new(table)).ok()?.children().next()?.ok()?;
    let start = first.body.offset();
    (first.kind == ChunkKind::STRING_POOL).then(|| start..start + first.body.rest().len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::chunk::OpenChunk;
    use crate::source::Arena;

    /// A table of two chunks whose bodies are all ones, loaded from disk, and the table as it was.
    fn loaded(first: ChunkKind) -> (Vec<u8>, Vec<u8>) {
        let mut table = Vec::new();
        let whole = OpenChunk::begin(&mut table, ChunkKind::TABLE, |_| {});
        for kind in [first, ChunkKind::PACKAGE] {
            let chunk = OpenChunk::begin(&mut table, kind, |header| header.extend([1; 20]));
            table.extend(vec![1; 1 << 20]);
            chunk.end(&mut table);
        }
        whole.end(&mut table);
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &table).unwrap();
        (load_outline(&InputFile::on_disk(file.path(), &Arena::default())).unwrap(), table)
    }

    #[test]
    fn only_the_pool_of_values_is_blanked() {
        let (outline, table) = loaded(ChunkKind::STRING_POOL);
        let pool = 36..36 + (1 << 20);
        assert!(outline[..pool.start] == table[..pool.start] && outline[pool.end..] == table[pool.end..]);
        assert_eq!(outline[pool.start.midpoint(pool.end)], 0);

        let (outline, table) = loaded(ChunkKind::PACKAGE);
        assert!(outline == table);
    }
}
