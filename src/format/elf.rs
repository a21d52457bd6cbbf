//! Reads what packaging needs of a shared library: its processor, its alignment and the libraries that it needs.

use super::bytes::{Malformed, Reader};

const PT_LOAD: u32 = 1;
const PT_DYNAMIC: u32 = 2;
const DT_NULL: usize = 0;
const DT_NEEDED: usize = 1;
const DT_STRTAB: usize = 5;

pub(crate) struct SharedLibrary {
    /// Android's name for its processor, if Android runs on that.
    pub(crate) abi: Option<&'static str>,
    /// File names.
    pub(crate) needed: Vec<String>,
}

/// A program header.
struct Segment {
    kind: u32,
    offset: usize,
    address: usize,
    size: usize,
    alignment: usize,
}

/// An ELF file. Addresses and sizes take 8 bytes in a `wide` one, and 4 in any other.
struct File<'a> {
    bytes: &'a [u8],
    wide: bool,
}

impl<'a> File<'a> {
    fn new(bytes: &'a [u8]) -> Result<Self, Malformed> {
        // Every processor that Android runs on is little-endian.
        match *bytes {
            [0x7f, b'E', b'L', b'F', class @ (1 | 2), 1, ..] => Ok(Self { bytes, wide: class == 2 }),
            _ => Err(Reader::new(bytes).malformed("this is not a little-endian ELF file")),
        }
    }

    fn at(&self, offset: usize) -> Result<Reader<'a>, Malformed> {
        Reader::new(self.bytes).after(offset)
    }

    fn word(&self, reader: &mut Reader) -> Result<usize, Malformed> {
        let word = if self.wide { u64::from_le_bytes(reader.array()?) } else { reader.u32()?.into() };
        Ok(word.try_into().unwrap_or(usize::MAX))
    }

    fn segments(&self) -> Result<Vec<Segment>, Malformed> {
        let (e_phoff, e_phentsize) = if self.wide { (32, 54) } else { (28, 42) };
        let mut table = self.at(self.word(&mut self.at(e_phoff)?)?)?;
        let mut sizes = self.at(e_phentsize)?;
        let size = sizes.u16()?;
        let count = sizes.u16()?;
        let segment = |_| {
            let mut header = table.take(size.into())?;
            let kind = header.u32()?;
            let mut header = header.after(if self.wide { 4 } else { 0 })?;
            let [offset, address, _physical, size, _in_memory] = [(); 5].map(|()| self.word(&mut header));
            // The flags are the second field of a wide header, and the seventh of any other.
            let alignment = self.word(&mut header.after(if self.wide { 0 } else { 4 })?)?;
            Ok(Segment { kind, offset: offset?, address: address?, size: size?, alignment })
        };
        (0..count).map(segment).collect()
    }

    fn needed(&self) -> Result<Vec<String>, Malformed> {
        let segments = self.segments()?;
        let Some(dynamic) = segments.iter().find(|segment| segment.kind == PT_DYNAMIC) else { return Ok(Vec::new()) };
        let mut entries = self.at(dynamic.offset)?.take(dynamic.size)?;
        let mut names = Vec::new();
        let mut strings = None;
        while !entries.rest().is_empty() {
            match (self.word(&mut entries)?, self.word(&mut entries)?) {
                (DT_NULL, _) => break,
                (DT_NEEDED, name) => names.push(name),
                (DT_STRTAB, address) => strings = Some(address),
                _ => {}
            }
        }
        let strings = segments.iter().filter(|segment| segment.kind == PT_LOAD).find_map(|segment| {
            let within = strings?.checked_sub(segment.address).filter(|within| *within < segment.size)?;
            segment.offset.checked_add(within)
        });
        let name = |offset| {
            /// No file's name is longer.
            const LONGEST: usize = 4096;
            let strings = strings.ok_or_else(|| entries.malformed("the library has no table of names"))?;
            let bytes = self.at(strings)?.after(offset)?.rest().iter().take(LONGEST).take_while(|byte| **byte != 0);
            Ok(String::from_utf8_lossy(&bytes.copied().collect::<Vec<_>>()).into_owned())
        };
        names.into_iter().map(name).collect()
    }
}

/// The least alignment of the segments that a 64-bit library loads. Only such code runs on large pages.
/// `start` need reach no further than the program headers.
pub(crate) fn segment_alignment(start: &[u8]) -> Option<u64> {
    let segments = File::new(start).ok().filter(|file| file.wide)?.segments().ok()?;
    segments.iter().filter(|segment| segment.kind == PT_LOAD).map(|segment| segment.alignment as u64).min()
}

pub(crate) fn read(bytes: &[u8]) -> Result<SharedLibrary, Malformed> {
    let file = File::new(bytes)?;
    let abi = match (file.at(18)?.u16()?, file.wide) {
        (3, false) => Some("x86"),
        (40, false) => Some("armeabi-v7a"),
        (62, true) => Some("x86_64"),
        (183, true) => Some("arm64-v8a"),
        (243, true) => Some("riscv64"),
        _ => None,
    };
    Ok(SharedLibrary { abi, needed: file.needed()? })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A 32-bit ARM library that is loaded at 0x1000 and needs `libz.so`.
    fn library() -> Vec<u8> {
        let header = [0x464c_457f, 0x0001_0101, 0, 0, 3 | 40 << 16, 1, 0, 52, 0, 0, 52 | 32 << 16, 2, 0];
        let load = [1, 0, 0x1000, 0, 149, 149, 4, 0];
        let dynamic = [2, 116, 0x1074, 0, 24, 24, 4, 0];
        let words = header.into_iter().chain(load).chain(dynamic).chain([1, 1, 5, 0x1000 + 140, 0, 0]);
        words.flat_map(u32::to_le_bytes).chain(*b"\0libz.so\0").collect()
    }

    #[test]
    fn a_32_bit_library_gives_its_abi_and_needs() {
        let found = read(&library()).unwrap();
        assert_eq!((found.abi, found.needed), (Some("armeabi-v7a"), vec!["libz.so".to_owned()]));
    }

    #[test]
    fn a_library_that_is_cut_short_is_refused() {
        assert!((0..140).all(|length| read(&library()[..length]).is_err()));
    }
}
