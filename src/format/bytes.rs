//! Little-endian fields, read with bounds checks and written to a growing buffer.

use crate::diagnostic::{Code, Diagnostic, Extent, Location};

/// What is wrong with a binary file, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Malformed {
    pub(crate) offset: usize,
    pub(crate) problem: &'static str,
}

impl Malformed {
    /// The error for the user, who knows the file as `name`.
    pub(crate) fn in_file(self, name: &str) -> Diagnostic {
        Diagnostic::error(Code::DamagedFile, format!("{} at byte {}", self.problem, self.offset))
            .at(Location::new(name, Extent::WholeFile))
            .help("the file is damaged or of another kind: build or download it again")
    }
}

/// The unread rest of a part of a file. It knows its place in the whole, for errors.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reader<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, offset: 0 }
    }

    pub(crate) fn rest(&self) -> &'a [u8] {
        self.bytes
    }

    pub(crate) fn offset(&self) -> usize {
        self.offset
    }

    pub(crate) fn malformed(&self, problem: &'static str) -> Malformed {
        Malformed { offset: self.offset, problem }
    }

    /// Splits off the next `length` bytes.
    pub(crate) fn take(&mut self, length: usize) -> Result<Self, Malformed> {
        let (head, tail) = self.bytes.split_at_checked(length).ok_or(self.malformed("data is cut short"))?;
        let part = Self { bytes: head, offset: self.offset };
        *self = Self { bytes: tail, offset: self.offset + length };
        Ok(part)
    }

    /// What follows the next `length` bytes.
    pub(crate) fn after(mut self, length: usize) -> Result<Self, Malformed> {
        self.take(length).map(|_| self)
    }

    /// The next `count` fields of `N` bytes each.
    pub(crate) fn fields<const N: usize>(&mut self, count: usize) -> Result<&'a [[u8; N]], Malformed> {
        Ok(self.take(count.saturating_mul(N))?.bytes.as_chunks().0)
    }

    pub(crate) fn array<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        Ok(self.fields(1)?[0])
    }

    pub(crate) fn u8(&mut self) -> Result<u8, Malformed> {
        self.array().map(u8::from_le_bytes)
    }

    pub(crate) fn u16(&mut self) -> Result<u16, Malformed> {
        self.array().map(u16::from_le_bytes)
    }

    pub(crate) fn u32(&mut self) -> Result<u32, Malformed> {
        self.array().map(u32::from_le_bytes)
    }

    /// A 32-bit count or offset.
    pub(crate) fn size(&mut self) -> Result<usize, Malformed> {
        self.u32().map(|size| size as usize)
    }

    /// A field of `units` UTF-16 units that holds text up to its first zero.
    pub(crate) fn fixed_utf16(&mut self, units: usize) -> Result<String, Malformed> {
        let units = self.fields(units)?.iter().map(|unit| u16::from_le_bytes(*unit)).take_while(|unit| *unit != 0);
        Ok(String::from_utf16_lossy(&units.collect::<Vec<_>>()))
    }
}

/// Appends little-endian fields.
pub(crate) trait Put {
    fn put_u16(&mut self, value: u16);
    fn put_u32(&mut self, value: u32);
    /// A 32-bit count or offset. The limits on input keep every one of them in range.
    fn put_size(&mut self, value: usize);
    /// Overwrites a 32-bit count or offset that was not known when its turn came.
    fn set_size(&mut self, at: usize, value: usize);
    /// A field of `units` UTF-16 units, with `text` cut so that a zero ends it.
    fn put_fixed_utf16(&mut self, text: &str, units: usize);
    fn pad_to_word(&mut self);
}

impl Put for Vec<u8> {
    fn put_u16(&mut self, value: u16) {
        self.extend_from_slice(&value.to_le_bytes());
    }

    fn put_u32(&mut self, value: u32) {
        self.extend_from_slice(&value.to_le_bytes());
    }

    fn put_size(&mut self, value: usize) {
        self.put_u32(value as u32);
    }

    fn set_size(&mut self, at: usize, value: usize) {
        self[at..at + 4].copy_from_slice(&(value as u32).to_le_bytes());
    }

    fn put_fixed_utf16(&mut self, text: &str, units: usize) {
        let end = self.len() + 2 * units;
        text.encode_utf16().take(units - 1).for_each(|unit| self.put_u16(unit));
        self.resize(end, 0);
    }

    fn pad_to_word(&mut self) {
        self.resize(self.len().next_multiple_of(4), 0);
    }
}
