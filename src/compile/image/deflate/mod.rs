//! A deflate compressor for rows of pixels.
//!
//! Artwork is mostly runs, which fill the hash chains of a general compressor with useless entries:
//! zlib needs its slowest level to see past them. This one indexes only the bytes that break a run,
//! so its time follows the detail in an image and not its area. `docs/images.md` has the figures.

mod anchors;
mod block;
mod huffman;
mod matches;
mod parse;
mod symbols;

pub(super) use anchors::{Runs, estimate};

/// The two bytes that start a zlib stream: a 32 KiB window, and the best compression.
const ZLIB_HEADER: [u8; 2] = [0x78, 0xda];
/// Tokens that share one pair of Huffman codes.
const BLOCK_TOKENS: usize = 12_000;

/// A part of a zlib stream that depends on no other, so that parts can be made in parallel.
pub(super) struct Piece {
    bytes: Vec<u8>,
    adler: u32,
    input_size: usize,
}

impl Piece {
    /// Compresses `data`, which is not empty and is shorter than 4 GiB.
    pub(super) fn new(data: &[u8], runs: Runs, is_last: bool) -> Self {
        let tokens = parse::parse(data, runs);
        let blocks = tokens.len().div_ceil(BLOCK_TOKENS);
        let mut writer = block::BlockWriter::with_capacity(2 * tokens.len());
        for (index, block) in tokens.chunks(tokens.len().div_ceil(blocks)).enumerate() {
            writer.block(block, is_last && index + 1 == blocks);
        }
        Self { bytes: writer.finish(is_last), adler: libdeflater::adler32(data), input_size: data.len() }
    }

    pub(super) fn size(&self) -> usize {
        self.bytes.len()
    }
}

/// The zlib stream of all the pieces' data.
pub(super) fn join(pieces: &[Piece]) -> Vec<u8> {
    const MODULUS: u64 = 65_521;
    let mut stream = Vec::with_capacity(pieces.iter().map(Piece::size).sum::<usize>() + 6);
    stream.extend(ZLIB_HEADER);
    // Adler-32 is a sum of bytes that starts at one, and a sum of those sums. Each piece began its own at one.
    let (mut sum, mut sum_of_sums) = (1, 0);
    for piece in pieces {
        stream.extend(&piece.bytes);
        let carried = sum + MODULUS - 1;
        sum_of_sums = (sum_of_sums + u64::from(piece.adler >> 16) + carried * piece.input_size as u64) % MODULUS;
        sum = (carried + u64::from(piece.adler & 0xffff)) % MODULUS;
    }
    stream.extend(((sum_of_sums << 16 | sum) as u32).to_be_bytes());
    stream
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn compress(data: &[u8], runs: Runs, piece_size: usize) -> Vec<u8> {
        let count = data.len().div_ceil(piece_size);
        let pieces =
            data.chunks(piece_size).enumerate().map(|(index, data)| Piece::new(data, runs, index + 1 == count));
        join(&pieces.collect::<Vec<_>>())
    }

    /// Two decoders, since each forgives other faults.
    #[track_caller]
    fn assert_unpacks_to(stream: &[u8], data: &[u8]) {
        let mut unpacked = vec![0; data.len()];
        assert_eq!(libdeflater::Decompressor::new().zlib_decompress(stream, &mut unpacked), Ok(data.len()));
        assert!(unpacked == data);
        assert!(fdeflate::decompress_to_vec(stream).unwrap() == data);
    }

    fn noise(size: usize) -> Vec<u8> {
        (0..size as u32).map(|index| crc32fast::hash(&index.wrapping_mul(index).to_le_bytes()) as u8).collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn any_mix_of_runs_and_detail_round_trips(
            parts in prop::collection::vec((prop::collection::vec(prop_oneof![Just(0), 0..3u8, any::<u8>()], 1..6), prop_oneof![1..4usize, 1..300usize]), 1..30),
            runs in prop_oneof![Just(Runs::Zeros), (1..=4usize).prop_map(Runs::Pixels)],
            piece_size in prop_oneof![Just(usize::MAX), 50..3000usize],
        ) {
            let data: Vec<u8> = parts.iter().flat_map(|(pattern, times)| pattern.repeat(*times)).collect();
            assert_unpacks_to(&compress(&data, runs, piece_size), &data);
        }
    }

    #[test]
    fn a_repeat_is_found_at_the_edge_of_the_window_and_not_beyond() {
        for (period, is_found) in [(32_768, true), (32_769, false)] {
            let data = noise(period).repeat(2);
            let stream = compress(&data, Runs::Zeros, usize::MAX);
            assert_unpacks_to(&stream, &data);
            assert_eq!(stream.len() < 40_000, is_found);
        }
    }

    #[test]
    fn sparse_rows_come_out_smaller_than_from_libdeflate() {
        let mut data = Vec::new();
        for byte in noise(6000) {
            data.push(1 + byte % 2);
            data.extend(vec![0; [5, 20, 41, 77][usize::from(byte >> 6)]]);
        }
        let stream = compress(&data, Runs::Zeros, usize::MAX);
        assert_unpacks_to(&stream, &data);
        let theirs = libdeflater::Compressor::default().zlib_compress(&data, &mut vec![0; data.len()]).unwrap();
        assert!(stream.len() < theirs, "{} is not below {theirs}", stream.len());
    }
}
