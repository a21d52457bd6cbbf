//! Reads the body of a method. An address in it counts units of 16 bits from its first instruction.

use std::ops::Range;

use super::Dex;
use super::instruction::{self, Instruction};
use super::read::{half, leb128, signed_leb128, word};
use crate::format::bytes::{Malformed, Reader};

const HEADER: usize = 16;

/// The rest of the file, from a header that is known to be followed by all its instructions.
#[derive(Clone, Copy)]
pub(crate) struct Code<'d>(&'d [u8]);

/// A `catch` clause.
pub(crate) struct Handler {
    pub(crate) covers: Range<usize>,
    /// The number of the type that it catches; `None` for any, as a `finally` does.
    pub(crate) catches: Option<usize>,
    pub(crate) address: usize,
}

impl<'d> Code<'d> {
    pub(super) fn read(item: Reader<'d>) -> Result<Self, Malformed> {
        let code = Self(item.rest());
        item.after(HEADER)?.take(code.size()).map(|_| code)
    }

    /// The bytes of its instructions.
    pub(super) fn size(self) -> usize {
        word(self.0, 12).saturating_mul(2)
    }

    fn bytes(self) -> &'d [u8] {
        &self.0[HEADER..][..self.size()]
    }

    pub(crate) fn register_count(self) -> usize {
        half(self.0, 0)
    }

    /// How many of the last registers hold the arguments, `this` among them.
    pub(crate) fn argument_count(self) -> usize {
        half(self.0, 2)
    }

    pub(crate) fn instructions(self) -> impl Iterator<Item = Instruction> + use<'d> {
        let bytes = self.bytes();
        let mut next = 0_usize;
        std::iter::from_fn(move || {
            let address = next;
            let rest = bytes.get(address.checked_mul(2)?..).filter(|rest| !rest.is_empty())?;
            next = address.saturating_add(instruction::units(rest));
            Some(Instruction { address, op: instruction::decode(rest, address) })
        })
    }

    /// Where the switch at `address` can go, by its table at `table`.
    pub(crate) fn cases(self, address: usize, table: usize) -> impl Iterator<Item = usize> + use<'d> {
        let table = self.bytes().get(table.saturating_mul(2)..).unwrap_or_default();
        let count = half(table, 2);
        // A packed table has its first key before the targets, and a sparse one all its keys.
        let keys = if table.get(1) == Some(&1) { 1 } else { count };
        let targets = table.as_chunks::<4>().0.iter().skip(1 + keys).take(count);
        targets.map(move |offset| address.wrapping_add_signed(i32::from_le_bytes(*offset) as isize))
    }

    /// None if they cannot be read.
    pub(crate) fn handlers(self) -> Vec<Handler> {
        self.read_handlers().unwrap_or_default()
    }

    fn read_handlers(self) -> Result<Vec<Handler>, Malformed> {
        /// No method of a real program has more.
        const MOST: usize = 1 << 16;
        let mut rest = Reader::new(self.0).after(HEADER + self.size().next_multiple_of(4))?;
        let mut handlers = Vec::new();
        for block in rest.fields::<8>(half(self.0, 6))? {
            let covers = word(block, 0)..word(block, 0).saturating_add(half(block, 4));
            let list = &mut rest.after(half(block, 6))?;
            let count = signed_leb128(list)?;
            if handlers.len() + count.unsigned_abs() as usize > MOST {
                return Err(list.malformed("a method has too many handlers"));
            }
            for _ in 0..count.unsigned_abs() {
                handlers.push(Handler { covers: covers.clone(), catches: Some(leb128(list)?), address: leb128(list)? });
            }
            if count <= 0 {
                handlers.push(Handler { covers, catches: None, address: leb128(list)? });
            }
        }
        Ok(handlers)
    }

    /// Each address at which a line of the source begins, rising, with that line.
    pub(crate) fn lines(self, dex: &Dex) -> Vec<(usize, u32)> {
        let offset = Some(word(self.0, 8)).filter(|offset| *offset != 0);
        offset.and_then(|offset| dex.lists.at(offset).and_then(lines).ok()).unwrap_or_default()
    }
}

/// Runs the small program that is a method's debug information.
fn lines(mut info: Reader) -> Result<Vec<(usize, u32)>, Malformed> {
    let info = &mut info;
    let skip = |info: &mut Reader, count| (0..count).try_for_each(|_| leb128(info).map(drop));
    let mut line = leb128(info)? as u32;
    let parameter_names = leb128(info)?;
    skip(info, parameter_names)?;
    let mut address = 0_usize;
    let mut lines = Vec::new();
    loop {
        match info.u8()? {
            0x00 => return Ok(lines),
            0x01 => address = address.saturating_add(leb128(info)?),
            0x02 => line = line.wrapping_add_signed(signed_leb128(info)?),
            // These are about local variables and files.
            0x03 => skip(info, 3)?,
            0x04 => skip(info, 4)?,
            0x05 | 0x06 | 0x09 => skip(info, 1)?,
            0x07 | 0x08 => {}
            both => {
                line = line.wrapping_add_signed(i32::from((both - 0x0a) % 15) - 4);
                address = address.saturating_add(usize::from((both - 0x0a) / 15));
                lines.push((address, line));
            }
        }
    }
}
