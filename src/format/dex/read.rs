//! Reads which classes a dex file defines, and how full it is.

use crate::format::bytes::{Malformed, Reader};

/// The descriptor of each class, such as `Lorg/example/Main;`, in modified UTF-8.
pub(crate) fn classes(bytes: &[u8]) -> Result<Vec<&[u8]>, Malformed> {
    let at = |offset| Reader::new(bytes).after(offset);
    if !bytes.starts_with(b"dex\n") {
        return Err(at(0)?.malformed("this is not a dex file"));
    }
    // The header has the size and then the offset of each list.
    let list = |field| {
        let mut header = at(field)?;
        Ok((header.u32()? as usize, at(header.u32()? as usize)?))
    };
    let (string_ids, type_ids, class_defs) = (list(56), list(64), list(96));
    let (string_ids, type_ids, class_defs) =
        (items::<4>(string_ids?)?, items::<4>(type_ids?)?, items::<32>(class_defs?)?);
    let descriptor = |&[a, b, c, d, ..]: &[u8; 32]| {
        /// Java takes no longer name.
        const LONGEST: usize = 65_535;
        let index = |word: &[u8; 4]| u32::from_le_bytes(*word) as usize;
        let data = bytes.get(index(string_ids.get(index(type_ids.get(index(&[a, b, c, d]))?))?)..)?;
        // The text comes after its length, which is a LEB128.
        let text = data.get(data.iter().take(5).position(|byte| *byte < 0x80)? + 1..)?;
        text.get(..memchr::memchr(0, text.get(..LONGEST).unwrap_or(text))?)
    };
    let all: Option<_> = class_defs.iter().map(descriptor).collect();
    all.ok_or_else(|| Reader::new(bytes).malformed("a class has no name"))
}

/// Whether one file could surely number the types, prototypes, fields and methods of all these, and `spare` more.
pub(crate) fn fit_in_one(files: &[impl AsRef<[u8]>], spare: usize) -> Result<bool, Malformed> {
    let total = |field| files.iter().map(|file| Reader::new(file.as_ref()).after(field)?.size()).sum();
    let totals: Vec<usize> = [64, 72, 80, 88].into_iter().map(total).collect::<Result<_, _>>()?;
    Ok(totals.into_iter().all(|total| total + spare < 1 << 16))
}

fn items<const SIZE: usize>((count, mut start): (usize, Reader<'_>)) -> Result<&[[u8; SIZE]], Malformed> {
    start.fields(count)
}
