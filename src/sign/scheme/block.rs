//! The APK Signing Block: values with ids, between the entries and the central directory.

use super::wire::{Reader, Writer};
use super::{PAGE, Scheme};
use crate::diagnostic::Diagnostic;
use crate::format::zip::Directory;
use crate::source::{Arena, limits};

const MAGIC: &[u8; 16] = b"APK Sig Block 42";
/// The block's size again, and the magic.
const FOOTER_LEN: usize = 8 + MAGIC.len();
/// A value's length and its id.
const PAIR_HEADER_LEN: usize = 8 + 4;
const PADDING_ID: u32 = 0x4272_6577;
pub(super) const V31_ID: u32 = 0x1b93_ad61;

fn id(scheme: Scheme) -> Option<u32> {
    match scheme {
        Scheme::V2 => Some(0x7109_871a),
        Scheme::V3 => Some(0xf053_68c0),
        Scheme::V31 => Some(V31_ID),
        Scheme::V1 | Scheme::V4 => None,
    }
}

/// Makes a block of each scheme's signers. If `paged`, it fills whole pages, as a verity digest requires.
pub(crate) fn write(values: &[(Scheme, Vec<u8>)], paged: bool) -> Vec<u8> {
    let pair = |out: Writer, id, value: &[u8]| out.u64(4 + value.len() as u64).u32(id).raw(value);
    let mut pairs = Writer::default();
    for (id, value) in values.iter().filter_map(|(scheme, value)| Some((id(*scheme)?, value))) {
        pairs = pair(pairs, id, value);
    }
    if paged {
        let len = 8 + pairs.0.len() + PAIR_HEADER_LEN + FOOTER_LEN;
        pairs = pair(pairs, PADDING_ID, &vec![0; len.next_multiple_of(PAGE) - len]);
    }
    let size = (pairs.0.len() + FOOTER_LEN) as u64;
    Writer::default().u64(size).raw(&pairs.0).u64(size).raw(MAGIC).0
}

/// The signing block of an APK.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    /// Where it starts, which is where the entries end.
    pub(crate) offset: u64,
    pairs: &'a [u8],
}

impl<'a> Block<'a> {
    /// A block whose frame is broken is no block, to Android as well.
    pub(crate) fn find(directory: &Directory<'a>, arena: &'a Arena) -> Result<Option<Self>, Diagnostic> {
        let end = u64::from(directory.end.directory_offset);
        let footer = directory.bytes.clip(end.saturating_sub(FOOTER_LEN as u64), FOOTER_LEN as u64).load()?;
        let size = Reader(&footer).u64().filter(|size| {
            footer.ends_with(MAGIC) && (FOOTER_LEN as u64..limits::SIGNING_BLOCK_SIZE).contains(size) && size + 8 <= end
        });
        let Some(size) = size else { return Ok(None) };
        let offset = end - size - 8;
        let mut bytes = Reader(arena.bytes(directory.bytes.clip(offset, size + 8 - FOOTER_LEN as u64).load()?));
        Ok((bytes.u64() == Some(size)).then_some(Self { offset, pairs: bytes.0 }))
    }

    /// The encoded signers of a scheme: the first such value, unless a broken pair stands before it.
    pub(crate) fn get(self, scheme: Scheme) -> Option<&'a [u8]> {
        let wanted = id(scheme)?;
        let mut pairs = Reader(self.pairs);
        loop {
            let len = usize::try_from(pairs.u64()?).ok()?;
            let mut pair = Reader(pairs.take(len)?);
            if pair.u32()? == wanted {
                return Some(pair.0);
            }
        }
    }
}
