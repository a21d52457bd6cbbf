//! The alphabets of RFC 1951.

pub(super) const MIN_LENGTH: usize = 3;
pub(super) const MAX_LENGTH: usize = 258;
pub(super) const MAX_DISTANCE: usize = 32_768;

pub(super) const END_OF_BLOCK: usize = 256;
/// Bytes, the end of a block, and lengths share one alphabet.
pub(super) const MAIN_SYMBOLS: usize = 286;
pub(super) const DISTANCE_SYMBOLS: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token {
    Literal(u8),
    /// Repeats `length` bytes from `distance` bytes back.
    Copy {
        length: u16,
        distance: u16,
    },
}

/// A number as a symbol for its range, and extra bits for its place in the range.
#[derive(Clone, Copy)]
pub(super) struct Coded {
    pub(super) symbol: usize,
    pub(super) extra: u32,
    pub(super) extra_bits: u32,
}

impl Coded {
    pub(super) fn length(length: usize) -> Self {
        if length == MAX_LENGTH {
            return Self { symbol: MAIN_SYMBOLS - 1, extra: 0, extra_bits: 0 };
        }
        Self::ranged((length - MIN_LENGTH) as u32, 2, END_OF_BLOCK + 1)
    }

    pub(super) fn distance(distance: usize) -> Self {
        Self::ranged(distance as u32 - 1, 1, 0)
    }

    /// Ranges double in size after every `1 << precision` symbols, like floating-point numbers.
    fn ranged(value: u32, precision: u32, first_symbol: usize) -> Self {
        let extra_bits = (value | 1 << precision).ilog2() - precision;
        let symbol = first_symbol + ((extra_bits << precision) + (value >> extra_bits)) as usize;
        Self { symbol, extra: value & ((1 << extra_bits) - 1), extra_bits }
    }
}

/// A number for each symbol of both alphabets.
#[derive(Clone)]
pub(super) struct Counts {
    pub(super) main: [u32; MAIN_SYMBOLS],
    pub(super) distances: [u32; DISTANCE_SYMBOLS],
}

impl Counts {
    pub(super) const ZERO: Self = Self { main: [0; _], distances: [0; _] };

    pub(super) fn add(&mut self, tokens: &[Token], weight: u32) {
        for &token in tokens {
            match token {
                Token::Literal(byte) => self.main[usize::from(byte)] += weight,
                Token::Copy { length, distance } => {
                    self.main[Coded::length(length.into()).symbol] += weight;
                    self.distances[Coded::distance(distance.into()).symbol] += weight;
                }
            }
        }
    }
}
