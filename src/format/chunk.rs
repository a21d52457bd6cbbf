//! `ResChunk_header`: the frame around every part of a resource table and of binary XML.

use super::bytes::{Malformed, Put, Reader};

/// `ResChunk_header::type`. Readers pass over the kinds that they do not know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ChunkKind(pub(crate) u16);

impl ChunkKind {
    pub(crate) const STRING_POOL: Self = Self(0x0001);
    pub(crate) const TABLE: Self = Self(0x0002);
    pub(crate) const XML: Self = Self(0x0003);
    pub(crate) const START_NAMESPACE: Self = Self(0x0100);
    pub(crate) const END_NAMESPACE: Self = Self(0x0101);
    pub(crate) const START_ELEMENT: Self = Self(0x0102);
    pub(crate) const END_ELEMENT: Self = Self(0x0103);
    pub(crate) const TEXT: Self = Self(0x0104);
    pub(crate) const RESOURCE_MAP: Self = Self(0x0180);
    pub(crate) const PACKAGE: Self = Self(0x0200);
    pub(crate) const TYPE: Self = Self(0x0201);
    pub(crate) const TYPE_SPEC: Self = Self(0x0202);
    pub(crate) const LIBRARY: Self = Self(0x0203);
    pub(crate) const OVERLAYABLE: Self = Self(0x0204);
    pub(crate) const OVERLAYABLE_POLICY: Self = Self(0x0205);
    pub(crate) const STAGED_ALIAS: Self = Self(0x0206);
}

/// The bytes of `ResChunk_header` itself.
const FRAME: usize = 8;

/// A chunk that is being read.
#[derive(Clone, Copy)]
pub(crate) struct Chunk<'a> {
    pub(crate) kind: ChunkKind,
    /// All of it, since offsets in a header count from the chunk's start.
    pub(crate) whole: Reader<'a>,
    /// The fields that this kind adds to the frame.
    pub(crate) header: Reader<'a>,
    pub(crate) body: Reader<'a>,
}

impl<'a> Chunk<'a> {
    pub(crate) fn read(from: &mut Reader<'a>) -> Result<Self, Malformed> {
        let mut frame = *from;
        let (kind, header_size, size) = (ChunkKind(frame.u16()?), usize::from(frame.u16()?), frame.size()?);
        if header_size < FRAME || size < header_size {
            return Err(from.malformed("a chunk is smaller than its header"));
        }
        let whole = from.take(size)?;
        let mut body = whole.after(FRAME)?;
        let header = body.take(header_size - FRAME)?;
        Ok(Self { kind, whole, header, body })
    }

    /// The chunks in the body, up to the first that is malformed.
    pub(crate) fn children(&self) -> impl Iterator<Item = Result<Self, Malformed>> + use<'a> {
        let mut rest = self.body;
        std::iter::from_fn(move || {
            (rest.rest().len() >= FRAME).then(|| Self::read(&mut rest).inspect_err(|_| rest = Reader::default()))
        })
    }
}

/// A chunk that is being written.
#[must_use = "a chunk has no size until it is ended"]
pub(crate) struct OpenChunk {
    pub(crate) start: usize,
}

impl OpenChunk {
    /// Writes the frame, and the fields that `header` adds to it.
    pub(crate) fn begin(out: &mut Vec<u8>, kind: ChunkKind, header: impl FnOnce(&mut Vec<u8>)) -> Self {
        let start = out.len();
        out.put_u16(kind.0);
        out.extend_from_slice(&[0; FRAME - 2]);
        header(out);
        let header_size = (out.len() - start) as u16;
        out[start + 2..start + 4].copy_from_slice(&header_size.to_le_bytes());
        Self { start }
    }

    /// Makes the header's field at `field` point at what is written next.
    pub(crate) fn point_here(&self, out: &mut Vec<u8>, field: usize) {
        out.set_size(self.start + field, out.len() - self.start);
    }

    pub(crate) fn end(self, out: &mut Vec<u8>) {
        out.pad_to_word();
        self.point_here(out, 4);
    }
}
