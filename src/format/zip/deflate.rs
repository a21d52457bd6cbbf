//! Compression: libdeflate for a whole buffer, and zlib-rs for the blocks of a large one.

use std::cell::RefCell;

use flate2::{Compress, Compression, FlushCompress};
use libdeflater::{CompressionLvl, Compressor};
use rayon::prelude::*;

use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Arena, Blob, Region};

/// Contents over this size are deflated in blocks, on all cores.
pub(super) const LARGE: u64 = 4 << 20;
const BLOCK: u64 = 1 << 20;
/// How far back a deflate stream can refer.
const WINDOW: u64 = 32 << 10;

/// How hard to compress, from 1 to 12, as libdeflate counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Level(pub(crate) u8);

impl Level {
    pub(crate) const FASTEST: Self = Self(1);
    pub(crate) const DEFAULT: Self = Self(6);
    pub(crate) const SMALLEST: Self = Self(12);
}

/// Deflates `bytes` ahead of time, exactly as [`write`](super::write) would. What deflate does not shrink enough comes
/// back as it is.
pub(crate) fn deflate<'a>(bytes: &'a [u8], level: Level, arena: &'a Arena) -> Blob<'a> {
    let size = bytes.len() as u64;
    let stream = match size > LARGE {
        true => in_blocks(Region::Memory(bytes), level, Ok).ok().flatten().map(|blocks| blocks.concat()),
        false => whole(bytes, level),
    };
    match stream {
        Some(stream) => Blob::Deflated { stream: arena.bytes(stream), size, crc: crc32fast::hash(bytes) },
        None => Blob::Memory(bytes),
    }
}

/// aapt2's rule: a saving of under a tenth does not pay for inflating on the device.
fn is_worth_deflating(compressed: u64, size: u64) -> bool {
    compressed + compressed / 10 <= size && compressed < size
}

/// The deflate stream of `bytes`, if that pays.
pub(super) fn whole(bytes: &[u8], level: Level) -> Option<Vec<u8>> {
    thread_local! {
        static COMPRESSOR: RefCell<Option<(Level, Compressor, Vec<u8>)>> = const { RefCell::new(None) };
    }
    COMPRESSOR.with_borrow_mut(|slot| {
        slot.take_if(|(held, ..)| *held != level);
        let (_, compressor, buffer) = slot.get_or_insert_with(|| {
            (level, Compressor::new(CompressionLvl::new(level.0.into()).unwrap_or_default()), Vec::new())
        });
        let room = compressor.deflate_compress_bound(bytes.len());
        if buffer.len() < room {
            *buffer = vec![0; room];
        }
        let len = compressor.deflate_compress(bytes, buffer).ok()?;
        is_worth_deflating(len as u64, bytes.len() as u64).then(|| buffer[..len].to_vec())
    })
}

/// The deflate stream of `contents` in parts, each handed to `keep` as soon as it is made, if that pays.
pub(super) fn in_blocks<T: Send>(
    contents: Region,
    level: Level,
    keep: impl Fn(Vec<u8>) -> Result<T, Diagnostic> + Sync,
) -> Result<Option<Vec<T>>, Diagnostic> {
    if !looks_compressible(contents)? {
        return Ok(None);
    }
    let part = |index| {
        let stream = block(contents, index * BLOCK, level)?;
        Ok((stream.len() as u64, keep(stream)?))
    };
    let parts: Result<(Vec<u64>, Vec<T>), Diagnostic> =
        (0..contents.len().div_ceil(BLOCK)).into_par_iter().map(part).collect();
    parts.map(|(sizes, parts)| is_worth_deflating(sizes.iter().sum(), contents.len()).then_some(parts))
}

/// Tries samples from all over, to spare a video or an encrypted pack the seconds that deflating it would waste.
fn looks_compressible(contents: Region) -> Result<bool, Diagnostic> {
    const SAMPLES: u64 = 32;
    for index in 0..SAMPLES {
        let sample = contents.clip(contents.len() / SAMPLES * index, WINDOW).load()?;
        if whole(&sample, Level::FASTEST).is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Deflates the block at `start` so that it joins its neighbours: it knows the window before it, and ends on a whole
/// byte without ending the stream. libdeflate can do neither.
fn block(contents: Region, start: u64, level: Level) -> Result<Vec<u8>, Diagnostic> {
    let window = start.min(WINDOW);
    let bytes = contents.clip(start - window, window + BLOCK).load()?;
    let (window, input) = bytes.split_at(window as usize);
    let flush = if start + BLOCK >= contents.len() { FlushCompress::Finish } else { FlushCompress::Sync };
    // Level 1 of zlib-rs has only fixed codes, which is far worse than libdeflate's.
    let mut compressor = Compress::new(Compression::new(level.0.clamp(2, 9).into()), false);
    let mut stream = Vec::with_capacity(input.len() + input.len() / 4 + 64);
    compressor
        .set_dictionary(window)
        .and_then(|_| compressor.compress_vec(input, &mut stream, flush))
        .map_err(|error| Diagnostic::error(Code::Io, format!("cannot compress: {error}")))?;
    stream.shrink_to_fit();
    Ok(stream)
}

/// The CRC-32 of large contents, on all cores.
pub(super) fn crc_in_blocks(contents: Region) -> Result<u32, Diagnostic> {
    let part = |buffer: &mut Vec<u8>, index| {
        buffer.resize(contents.clip(index * BLOCK, BLOCK).len() as usize, 0);
        contents.read_at(index * BLOCK, buffer)?;
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(buffer);
        Ok(hasher)
    };
    let join = |mut first: crc32fast::Hasher, second| {
        first.combine(&second);
        Ok(first)
    };
    let parts = (0..contents.len().div_ceil(BLOCK)).into_par_iter().map_init(Vec::new, part);
    parts.try_reduce(crc32fast::Hasher::new, join).map(crc32fast::Hasher::finalize)
}
