//! A list of names, each with `N` numbers, that is searched where it lies.

use std::ops::Range;

use crate::format::bytes::{Malformed, Put, Reader};

/// Stored as a count, where each name ends, each row's numbers, and the names run together.
#[derive(Clone, Copy, Default)]
pub(super) struct List<'a, const N: usize> {
    ends: &'a [[u8; 4]],
    numbers: &'a [[u8; 4]],
    names: &'a [u8],
}

impl<'a, const N: usize> List<'a, N> {
    pub(super) fn write(out: &mut Vec<u8>, rows: &[(impl AsRef<str>, [u32; N])]) {
        out.put_size(rows.len());
        let mut end = 0;
        for (name, _) in rows {
            end += name.as_ref().len();
            out.put_size(end);
        }
        rows.iter().flat_map(|(_, numbers)| numbers).for_each(|number| out.put_u32(*number));
        rows.iter().for_each(|(name, _)| out.extend_from_slice(name.as_ref().as_bytes()));
    }

    pub(super) fn read(from: &mut Reader<'a>) -> Result<Self, Malformed> {
        let count = from.size()?;
        let (ends, numbers) = (from.fields(count)?, from.fields(count * N)?);
        let names = from.take(ends.last().map_or(0, |end| u32::from_le_bytes(*end) as usize))?.rest();
        Ok(Self { ends, numbers, names })
    }

    pub(super) fn rows(&self) -> Range<usize> {
        0..self.ends.len()
    }

    fn bytes(&self, row: usize) -> &'a [u8] {
        let end = |row: usize| u32::from_le_bytes(self.ends[row]) as usize;
        self.names.get(row.checked_sub(1).map_or(0, end)..end(row)).unwrap_or_default()
    }

    pub(super) fn name(&self, row: usize) -> &'a str {
        str::from_utf8(self.bytes(row)).unwrap_or_default()
    }

    pub(super) fn numbers(&self, row: usize) -> [u32; N] {
        std::array::from_fn(|column| u32::from_le_bytes(self.numbers[N * row + column]))
    }

    /// The row with this name, in a list that is sorted by name.
    pub(super) fn find(&self, name: &str) -> Option<usize> {
        let Range { mut start, mut end } = self.rows();
        while start < end {
            let middle = start.midpoint(end);
            match self.bytes(middle).cmp(name.as_bytes()) {
                std::cmp::Ordering::Less => start = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => end = middle,
            }
        }
        None
    }
}
