//! Writes tokens as deflate blocks.

use super::huffman::Code;
use super::symbols::{Coded, Counts, DISTANCE_SYMBOLS, END_OF_BLOCK, MAIN_SYMBOLS, Token};

const STORED: u32 = 0;
const FIXED: u32 = 1;
const DYNAMIC: u32 = 2;

/// The order in which a block's header gives the code for code lengths.
const LENGTH_CODE_ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

pub(super) struct BlockWriter {
    bytes: Vec<u8>,
    pending: u64,
    pending_bits: u32,
}

impl BlockWriter {
    pub(super) fn with_capacity(bytes: usize) -> Self {
        Self { bytes: Vec::with_capacity(bytes), pending: 0, pending_bits: 0 }
    }

    /// Writes a block with codes of its own, or with the fixed ones if that is shorter.
    pub(super) fn block(&mut self, tokens: &[Token], is_last: bool) {
        let mut counts = Counts::ZERO;
        counts.add(tokens, 1);
        counts.main[END_OF_BLOCK] = 1;
        let (main, distances) = (Code::for_counts(&counts.main, 15), Code::for_counts(&counts.distances, 15));
        let header = DynamicHeader::new(&main, &distances);
        let own_cost = header.cost() + main.cost(&counts.main) + distances.cost(&counts.distances);

        self.put(is_last.into(), 1);
        if own_cost < FIXED_MAIN.cost(&counts.main) + FIXED_DISTANCES.cost(&counts.distances) {
            self.put(DYNAMIC, 2);
            header.write(self);
            self.tokens(tokens, &main.words(), &distances.words());
        } else {
            self.put(FIXED, 2);
            self.tokens(tokens, &FIXED_MAIN.words(), &FIXED_DISTANCES.words());
        }
    }

    /// Ends on a whole byte: by an empty stored block, if more is to follow.
    pub(super) fn finish(mut self, is_last: bool) -> Vec<u8> {
        if !is_last {
            self.put(STORED << 1, 3);
        }
        self.bytes.extend(&self.pending.to_le_bytes()[..self.pending_bits.div_ceil(8) as usize]);
        if !is_last {
            self.bytes.extend([0, 0, 0xff, 0xff]);
        }
        self.bytes
    }

    fn tokens(&mut self, tokens: &[Token], main: &[(u16, u8)], distances: &[(u16, u8)]) {
        for &token in tokens {
            match token {
                Token::Literal(byte) => self.symbol(main, byte.into()),
                Token::Copy { length, distance } => {
                    self.coded(main, Coded::length(length.into()));
                    self.coded(distances, Coded::distance(distance.into()));
                }
            }
        }
        self.symbol(main, END_OF_BLOCK);
    }

    fn symbol(&mut self, words: &[(u16, u8)], symbol: usize) {
        self.coded(words, Coded { symbol, extra: 0, extra_bits: 0 });
    }

    fn coded(&mut self, words: &[(u16, u8)], coded: Coded) {
        let (word, length) = words[coded.symbol];
        self.put(u32::from(word) | coded.extra << length, u32::from(length) + coded.extra_bits);
    }

    fn put(&mut self, value: u32, bits: u32) {
        self.pending |= u64::from(value) << self.pending_bits;
        self.pending_bits += bits;
        if self.pending_bits >= 32 {
            self.bytes.extend((self.pending as u32).to_le_bytes());
            self.pending >>= 32;
            self.pending_bits -= 32;
        }
    }
}

/// The fixed code has words for two symbols that never occur.
const FIXED_MAIN: Code<288> = {
    let mut lengths = [8; _];
    let mut symbol = 144;
    while symbol < 280 {
        lengths[symbol] = if symbol < END_OF_BLOCK { 9 } else { 7 };
        symbol += 1;
    }
    Code { lengths }
};
const FIXED_DISTANCES: Code<DISTANCE_SYMBOLS> = Code { lengths: [5; _] };

/// A block's two codes, as a run-length coded list of word lengths under a third code.
struct DynamicHeader {
    main_count: usize,
    distance_count: usize,
    runs: Vec<Coded>,
    code: Code<19>,
    code_count: usize,
}

impl DynamicHeader {
    fn new(main: &Code<MAIN_SYMBOLS>, distances: &Code<DISTANCE_SYMBOLS>) -> Self {
        let used = |lengths: &[u8]| lengths.iter().rposition(|&length| length > 0).map_or(0, |last| last + 1);
        let (main_count, distance_count) = (used(&main.lengths), used(&distances.lengths));
        let lengths = [&main.lengths[..main_count], &distances.lengths[..distance_count]].concat();

        let mut runs = Vec::with_capacity(lengths.len());
        for run in lengths.chunk_by(|a, b| a == b) {
            let (length, mut left) = (run[0], run.len() as u32);
            while left > 0 {
                let (symbol, least, extra_bits) = match (length, left) {
                    (0, 11..) => (18, 11, 7),
                    (0, 3..) => (17, 3, 3),
                    (_, 3..) if left < run.len() as u32 => (16, 3, 2),
                    _ => (length.into(), 1, 0),
                };
                let extra = (left - least).min((1 << extra_bits) - 1);
                runs.push(Coded { symbol, extra, extra_bits });
                left -= least + extra;
            }
        }
        let mut counts = [0; _];
        runs.iter().for_each(|run| counts[run.symbol] += 1);
        let code = Code::for_counts(&counts, 7);
        let code_count = used(&LENGTH_CODE_ORDER.map(|symbol| code.lengths[symbol])).max(4);
        Self { main_count, distance_count, runs, code, code_count }
    }

    fn cost(&self) -> u32 {
        let runs: u32 = self.runs.iter().map(|run| u32::from(self.code.lengths[run.symbol]) + run.extra_bits).sum();
        14 + 3 * self.code_count as u32 + runs
    }

    fn write(&self, writer: &mut BlockWriter) {
        writer.put(self.main_count as u32 - 257, 5);
        writer.put(self.distance_count as u32 - 1, 5);
        writer.put(self.code_count as u32 - 4, 4);
        for &symbol in &LENGTH_CODE_ORDER[..self.code_count] {
            writer.put(self.code.lengths[symbol].into(), 3);
        }
        let words = self.code.words();
        self.runs.iter().for_each(|&run| writer.coded(&words, run));
    }
}
