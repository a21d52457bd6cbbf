//! Decodes Dalvik's instructions, as far as it takes to follow values and control through a method.

use super::read::{half, word};

#[derive(Clone, Copy)]
pub(crate) struct Instruction {
    pub(crate) address: usize,
    pub(crate) op: Op,
}

/// `to` and `from` are registers. A `long` or a `double` takes two, and is known by the first.
#[derive(Clone, Copy)]
pub(crate) enum Op {
    /// Also widens an `int` to a `long`.
    Move {
        to: usize,
        from: usize,
    },
    /// Takes what the instruction before it gave.
    MoveResult {
        to: usize,
    },
    Number {
        to: usize,
        value: i64,
    },
    Text {
        to: usize,
        string: usize,
    },
    New {
        to: usize,
        class: usize,
    },
    Load {
        to: usize,
        field: usize,
    },
    Store {
        from: usize,
        field: usize,
        is_static: bool,
    },
    /// Any other that sets a register.
    Compute {
        to: usize,
    },
    Call {
        method: usize,
        arguments: Registers,
    },
    Jump {
        target: usize,
    },
    Branch {
        target: usize,
    },
    Switch {
        table: usize,
    },
    Return,
    Throw,
    Other,
}

#[derive(Clone, Copy)]
pub(crate) enum Registers {
    /// Four bits for each, from the lowest up.
    Listed {
        count: u8,
        packed: u32,
    },
    Range {
        count: u8,
        first: u16,
    },
}

impl Registers {
    pub(crate) fn iter(self) -> impl Iterator<Item = usize> {
        let (Self::Listed { count, .. } | Self::Range { count, .. }) = self;
        (0..usize::from(count)).map(move |position| match self {
            Self::Listed { packed, .. } => packed as usize >> (4 * position) & 0xf,
            Self::Range { first, .. } => usize::from(first) + position,
        })
    }
}

/// The instruction at the start of `code`, which is at `address`.
pub(super) fn decode(code: &[u8], address: usize) -> Op {
    let [opcode, operand, ..] = *code else { return Op::Other };
    // The specification's names: `AA` is the byte after the opcode, and `A` and `B` are its halves.
    let aa = usize::from(operand);
    let a = aa & 0xf;
    let b = aa >> 4;
    let second = half(code, 2);
    let short = i64::from(second as i16);
    let int = i64::from(word(code, 2) as i32);
    let relative = |offset: i64| address.wrapping_add_signed(offset as isize);
    match opcode {
        0x01 | 0x04 | 0x07 | 0x81 => Op::Move { to: a, from: b },
        0x02 | 0x05 | 0x08 => Op::Move { to: aa, from: second },
        0x03 | 0x06 | 0x09 => Op::Move { to: second, from: half(code, 4) },
        0x0a..=0x0c => Op::MoveResult { to: aa },
        0x0e..=0x11 => Op::Return,
        0x12 => Op::Number { to: a, value: i64::from(operand.cast_signed() >> 4) },
        0x13 | 0x16 => Op::Number { to: aa, value: short },
        0x14 | 0x17 => Op::Number { to: aa, value: int },
        0x15 => Op::Number { to: aa, value: short << 16 },
        0x18 => Op::Number { to: aa, value: (word(code, 6) as i64) << 32 | word(code, 2) as i64 },
        0x19 => Op::Number { to: aa, value: short << 48 },
        0x1a => Op::Text { to: aa, string: second },
        0x1b => Op::Text { to: aa, string: word(code, 2) },
        0x22 => Op::New { to: aa, class: second },
        0x27 => Op::Throw,
        0x28 => Op::Jump { target: relative(operand.cast_signed().into()) },
        0x29 => Op::Jump { target: relative(short) },
        0x2a => Op::Jump { target: relative(int) },
        0x2b | 0x2c => Op::Switch { table: relative(int) },
        0x32..=0x3d => Op::Branch { target: relative(short) },
        0x52..=0x58 => Op::Load { to: a, field: second },
        0x59..=0x5f => Op::Store { from: a, field: second, is_static: false },
        0x60..=0x66 => Op::Load { to: aa, field: second },
        0x67..=0x6d => Op::Store { from: aa, field: second, is_static: true },
        0x6e..=0x72 => {
            let packed = (a << 16 | half(code, 4)) as u32;
            Op::Call { method: second, arguments: Registers::Listed { count: b.min(5) as u8, packed } }
        }
        0x74..=0x78 => {
            Op::Call { method: second, arguments: Registers::Range { count: operand, first: half(code, 4) as u16 } }
        }
        0x20 | 0x21 | 0x23 | 0x7b..=0x8f | 0xb0..=0xd7 => Op::Compute { to: a },
        0x0d | 0x1c | 0x2d..=0x31 | 0x44..=0x4a | 0x90..=0xaf | 0xd8..=0xe2 | 0xfe | 0xff => Op::Compute { to: aa },
        _ => Op::Other,
    }
}

/// How many 16-bit units the instruction, or the table of data, at the start of `code` takes.
pub(super) fn units(code: &[u8]) -> usize {
    match *code {
        // The tables of a packed switch, of a sparse one, and of an array.
        [0x00, 1, ..] => 4 + 2 * half(code, 2),
        [0x00, 2, ..] => 2 + 4 * half(code, 2),
        [0x00, 3, ..] => 4 + half(code, 2).saturating_mul(word(code, 4)).div_ceil(2),
        [0x18, ..] => 5,
        [0xfa | 0xfb, ..] => 4,
        [0x03 | 0x06 | 0x09 | 0x14 | 0x17 | 0x1b | 0x24..=0x26 | 0x2a..=0x2c, ..] => 3,
        [0x6e..=0x72 | 0x74..=0x78 | 0xfc | 0xfd, ..] => 3,
        [0x02 | 0x05 | 0x08 | 0x13 | 0x15 | 0x16 | 0x19 | 0x1a | 0x1c | 0x1f | 0x20 | 0x22 | 0x23 | 0x29, ..] => 2,
        [0x2d..=0x3d | 0x44..=0x6d | 0x90..=0xaf | 0xd0..=0xe2 | 0xfe | 0xff, ..] => 2,
        _ => 1,
    }
}
