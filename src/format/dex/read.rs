//! Reads a dex file's header, and with it the lists that number all else.

use crate::format::bytes::{Malformed, Reader};

/// Each list is as the file holds it. Reading them takes no time, however large the file.
pub(super) struct Lists<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) strings: &'a [[u8; 4]],
    pub(super) types: &'a [[u8; 4]],
    pub(super) prototypes: &'a [[u8; 12]],
    pub(super) fields: &'a [[u8; 8]],
    pub(super) methods: &'a [[u8; 8]],
    pub(super) classes: &'a [[u8; 32]],
}

impl<'a> Lists<'a> {
    pub(super) fn read(bytes: &'a [u8]) -> Result<Self, Malformed> {
        if !bytes.starts_with(b"dex\n") {
            return Err(Reader::new(bytes).malformed("this is not a dex file"));
        }
        Ok(Self {
            bytes,
            strings: list(bytes, 56)?,
            types: list(bytes, 64)?,
            prototypes: list(bytes, 72)?,
            fields: list(bytes, 80)?,
            methods: list(bytes, 88)?,
            classes: list(bytes, 96)?,
        })
    }

    pub(super) fn at(&self, offset: usize) -> Result<Reader<'a>, Malformed> {
        Reader::new(self.bytes).after(offset)
    }

    /// The text of an item of [`Self::strings`], in modified UTF-8, if it is no more than `longest` bytes.
    pub(super) fn text(&self, item: &[u8; 4], longest: usize) -> Result<&'a [u8], Malformed> {
        let mut data = self.at(word(item, 0))?;
        let _utf16_length = leb128(&mut data)?;
        let text = data.rest().get(..=longest).unwrap_or(data.rest());
        memchr::memchr(0, text).map(|end| &text[..end]).ok_or(data.malformed("a string has no end"))
    }
}

/// The header has the size and then the offset of each list.
fn list<const SIZE: usize>(bytes: &[u8], field: usize) -> Result<&[[u8; SIZE]], Malformed> {
    let mut header = Reader::new(bytes).after(field)?;
    let count = header.size()?;
    Reader::new(bytes).after(header.size()?)?.fields(count)
}

/// The descriptor of each class, such as `Lorg/example/Main;`, in modified UTF-8.
pub(crate) fn classes(bytes: &[u8]) -> Result<Vec<&[u8]>, Malformed> {
    /// Java takes no longer name.
    const LONGEST: usize = 65_535;
    let lists = Lists::read(bytes)?;
    let descriptor = |class: &[u8; 32]| {
        let name = lists.types.get(word(class, 0)).and_then(|item| lists.strings.get(word(item, 0)));
        lists.text(name.ok_or(Reader::new(bytes).malformed("a class has no name"))?, LONGEST)
    };
    lists.classes.iter().map(descriptor).collect()
}

/// Whether one file could surely number the types, prototypes, fields and methods of all these, and `spare` more.
pub(crate) fn fit_in_one(files: &[impl AsRef<[u8]>], spare: usize) -> Result<bool, Malformed> {
    let mut totals = [spare; 4];
    for file in files {
        let Lists { types, prototypes, fields, methods, .. } = Lists::read(file.as_ref())?;
        let counts = [types.len(), prototypes.len(), fields.len(), methods.len()];
        totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
    }
    Ok(totals.into_iter().all(|total| total < 1 << 16))
}

/// Fails if the file is not as it was written. Android loads no such file.
pub(crate) fn verify_checksum(bytes: &[u8]) -> Result<(), Malformed> {
    const CHECKSUM: usize = 8;
    const SIZE: usize = 32;
    let file = Lists::read(bytes)?.at(0)?.take(word(bytes, SIZE))?;
    let field = file.after(CHECKSUM)?;
    match libdeflater::adler32(field.after(4)?.rest()) as usize == word(bytes, CHECKSUM) {
        true => Ok(()),
        false => Err(field.malformed("the contents do not match the checksum")),
    }
}

pub(super) fn word(item: &[u8], at: usize) -> usize {
    item.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |bytes| u32::from_le_bytes(*bytes) as usize)
}

pub(super) fn half(item: &[u8], at: usize) -> usize {
    item.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |bytes| u16::from_le_bytes(*bytes).into())
}

pub(super) fn leb128(reader: &mut Reader) -> Result<usize, Malformed> {
    let mut number = 0;
    for shift in [0, 7, 14, 21, 28] {
        let byte = reader.u8()?;
        number |= u32::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(number as usize);
        }
    }
    Err(reader.malformed("a number has no end"))
}

pub(super) fn signed_leb128(reader: &mut Reader) -> Result<i32, Malformed> {
    let start = reader.offset();
    let number = leb128(reader)? as i32;
    let unused = 32_usize.saturating_sub(7 * (reader.offset() - start));
    Ok(number << unused >> unused)
}
