//! Reads a dex file's lists of names, and the constants in its code.

use std::borrow::Cow;

use crate::format::bytes::{Malformed, Reader};

const CONST_HIGH16: u8 = 0x15;
const CONST_STRING: u8 = 0x1a;
const CONST_STRING_JUMBO: u8 = 0x1b;

/// Each list is numbered as the file numbers it.
pub(crate) struct Dex<'a> {
    bytes: &'a [u8],
    /// What is not UTF-8 in them, as a surrogate pair is not, is replaced.
    strings: Vec<Cow<'a, str>>,
    types: &'a [[u8; 4]],
    prototypes: &'a [[u8; 12]],
    fields: &'a [[u8; 8]],
    methods: &'a [[u8; 8]],
    classes: &'a [[u8; 32]],
}

/// A method that a file defines or calls.
pub(crate) struct Method<'d> {
    /// Such as `Lorg/example/Main;`.
    pub(crate) class: &'d str,
    /// Its name and descriptor, such as `run(I)V`.
    pub(crate) signature: String,
}

/// What a file's code and data can give a program to work with.
#[derive(Default)]
pub(crate) struct Literals<'d> {
    pub(crate) strings: Vec<&'d str>,
    /// The numbers whose lower half is zero, which an instruction holds in two bytes.
    pub(crate) high_numbers: Vec<u32>,
}

fn word(item: &[u8], at: usize) -> usize {
    item.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |bytes| u32::from_le_bytes(*bytes) as usize)
}

fn half(item: &[u8], at: usize) -> usize {
    item.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |bytes| u16::from_le_bytes(*bytes).into())
}

fn leb128(reader: &mut Reader) -> Result<usize, Malformed> {
    let mut number = 0;
    for shift in [0, 7, 14, 21, 28] {
        let byte = reader.u8()?;
        number |= usize::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(number);
        }
    }
    Err(reader.malformed("a number has no end"))
}

/// The header has the size and then the offset of each list.
fn list<const SIZE: usize>(bytes: &[u8], field: usize) -> Result<&[[u8; SIZE]], Malformed> {
    let mut header = Reader::new(bytes).after(field)?;
    let count = header.size()?;
    Reader::new(bytes).after(header.size()?)?.fields(count)
}

impl<'a> Dex<'a> {
    pub(crate) fn read(bytes: &'a [u8]) -> Result<Self, Malformed> {
        if !bytes.starts_with(b"dex\n") {
            return Err(Reader::new(bytes).malformed("this is not a dex file"));
        }
        // In a sound file no two strings overlap.
        let mut room = bytes.len();
        let string = |offset: &[u8; 4]| {
            let mut data = Reader::new(bytes).after(word(offset, 0))?;
            let _utf16_length = leb128(&mut data)?;
            let end = memchr::memchr(0, data.rest()).filter(|end| *end <= room);
            let end = end.ok_or(data.malformed("a string has no end"))?;
            room -= end;
            Ok(String::from_utf8_lossy(&data.rest()[..end]))
        };
        Ok(Self {
            bytes,
            strings: list(bytes, 56)?.iter().map(string).collect::<Result<_, _>>()?,
            types: list(bytes, 64)?,
            prototypes: list(bytes, 72)?,
            fields: list(bytes, 80)?,
            methods: list(bytes, 88)?,
            classes: list(bytes, 96)?,
        })
    }

    fn string(&self, index: usize) -> &str {
        self.strings.get(index).map_or("", |string| string)
    }

    fn descriptor(&self, type_index: usize) -> &str {
        self.types.get(type_index).map_or("", |item| self.string(word(item, 0)))
    }

    pub(crate) fn type_count(&self) -> usize {
        self.types.len()
    }

    /// The number of the type of each class that it defines, and the class's descriptor.
    pub(crate) fn classes(&self) -> impl Iterator<Item = (usize, &str)> {
        self.classes.iter().map(|class| word(class, 0)).map(|index| (index, self.descriptor(index)))
    }

    pub(crate) fn methods(&self) -> impl ExactSizeIterator<Item = Method<'_>> {
        self.methods.iter().map(|method| {
            let prototype = self.prototypes.get(half(method, 2)).unwrap_or(&[0; 12]);
            let mut signature = [self.string(word(method, 4)), "("].concat();
            signature.extend(self.parameters(word(prototype, 8)).iter().map(|index| self.descriptor(half(index, 0))));
            signature.extend([")", self.descriptor(word(prototype, 4))]);
            Method { class: self.descriptor(half(method, 0)), signature }
        })
    }

    fn parameters(&self, offset: usize) -> &'a [[u8; 2]] {
        /// Java allows a method no more.
        const MOST: usize = 255;
        let read = |mut list: Reader<'a>| list.size().and_then(|count| list.fields(count.min(MOST)));
        if offset == 0 { &[] } else { Reader::new(self.bytes).after(offset).and_then(read).unwrap_or_default() }
    }

    /// A string counts if an instruction loads it, or if it names nothing, and so is a field's or an annotation's value.
    pub(crate) fn literals(&self) -> Result<Literals<'_>, Malformed> {
        let mut is_literal = vec![true; self.strings.len()];
        let mut mark = |index: usize, value| is_literal.get_mut(index).map(|slot| *slot = value);
        let of_types = self.types.iter().map(|item| word(item, 0));
        let of_prototypes = self.prototypes.iter().map(|item| word(item, 0));
        let of_members = self.fields.iter().chain(self.methods).map(|item| word(item, 4));
        of_types.chain(of_prototypes).chain(of_members).for_each(|index| _ = mark(index, false));

        let mut literals = Literals::default();
        for mut code in self.code()? {
            while let [opcode, ..] = *code {
                match opcode {
                    CONST_HIGH16 => literals.high_numbers.push((half(code, 2) as u32) << 16),
                    CONST_STRING => _ = mark(half(code, 2), true),
                    CONST_STRING_JUMBO => _ = mark(word(code, 2), true),
                    _ => {}
                }
                code = code.get(instruction_units(code).saturating_mul(2)..).unwrap_or_default();
            }
        }
        literals.strings = self.strings.iter().zip(is_literal).filter(|(_, is)| *is).map(|(it, _)| &**it).collect();
        Ok(literals)
    }

    /// The instructions of each method. Several methods can share theirs.
    fn code(&self) -> Result<Vec<&'a [u8]>, Malformed> {
        let at = |offset| Reader::new(self.bytes).after(offset);
        let mut offsets = std::collections::BTreeSet::new();
        for data in self.classes.iter().map(|class| word(class, 24)).filter(|offset| *offset != 0) {
            let data = &mut at(data)?;
            let fields = leb128(data)?.saturating_add(leb128(data)?);
            let methods = leb128(data)?.saturating_add(leb128(data)?);
            // Each member has its number and its access flags, and a method also the place of its code.
            (0..fields.saturating_mul(2)).try_for_each(|_| leb128(data).map(drop))?;
            for _ in 0..methods {
                offsets.insert(leb128(data).and(leb128(data)).and(leb128(data))?);
            }
        }
        let instructions = |offset| {
            let mut item = at(offset)?.after(12)?;
            let units = item.size()?;
            Ok(item.take(units.saturating_mul(2))?.rest())
        };
        offsets.into_iter().filter(|offset| *offset != 0).map(instructions).collect()
    }
}

/// How many 16-bit units the instruction, or the table of data, at the start of `code` takes.
fn instruction_units(code: &[u8]) -> usize {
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
