//! `ResStringPool`: the strings that a table or an XML file refers to by index.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::HashMap;
use hashbrown::HashTable;
use rayon::prelude::*;

use super::bytes::{Malformed, Put, Reader};
use super::chunk::{Chunk, ChunkKind, OpenChunk};
use crate::model::{Item, StyleSpan, StyledText};
use crate::source::Arena;

/// `ResStringPool_ref`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StringIndex(pub(crate) u32);

impl StringIndex {
    pub(crate) const NONE: Self = Self(u32::MAX);
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    #[default]
    Utf8,
    Utf16,
}

const SORTED_FLAG: u32 = 1;
const UTF8_FLAG: u32 = 1 << 8;
/// The most bytes that the length of a UTF-8 string can count.
const LONGEST_UTF8: usize = 0x7fff;

/// A pool in a file. A string is decoded when it is asked for.
#[derive(Clone, Copy, Default)]
pub(crate) struct StringPool<'a> {
    pub(crate) encoding: Encoding,
    pub(crate) sorted: bool,
    /// Bytes in the whole chunk.
    pub(crate) size: usize,
    string_offsets: &'a [[u8; 4]],
    style_offsets: &'a [[u8; 4]],
    strings: Reader<'a>,
    styles: Reader<'a>,
}

impl<'a> StringPool<'a> {
    pub(crate) fn read(chunk: Chunk<'a>) -> Result<Self, Malformed> {
        let Chunk { mut header, mut body, whole, .. } = chunk;
        let (string_count, style_count) = (header.size()?, header.size()?);
        let flags = header.u32()?;
        let encoding = if flags & UTF8_FLAG == 0 { Encoding::Utf16 } else { Encoding::Utf8 };
        let (strings_start, styles_start) = (header.size()?, header.size()?);
        Ok(Self {
            encoding,
            sorted: flags & SORTED_FLAG != 0,
            size: whole.rest().len(),
            string_offsets: body.fields(string_count)?,
            style_offsets: body.fields(style_count)?,
            strings: whole.after(if string_count == 0 { 0 } else { strings_start })?,
            styles: whole.after(if style_count == 0 { 0 } else { styles_start })?,
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.string_offsets.len()
    }

    /// How many strings have markup.
    pub(crate) fn styled(&self) -> usize {
        self.style_offsets.len()
    }

    /// A string's characters, borrowed from the file if it holds them as plain UTF-8.
    pub(crate) fn get(&self, index: StringIndex) -> Result<Cow<'a, str>, Malformed> {
        let offset = self.string_offsets.get(index.0 as usize).ok_or(self.strings.malformed("a string is missing"))?;
        let mut string = self.strings.after(u32::from_le_bytes(*offset) as usize)?;
        if self.encoding == Encoding::Utf16 {
            let length = match usize::from(string.u16()?) {
                high @ 0x8000.. => (high & 0x7fff) << 16 | usize::from(string.u16()?),
                length => length,
            };
            let units: Vec<u16> = string.fields(length)?.iter().map(|unit| u16::from_le_bytes(*unit)).collect();
            return Ok(Cow::Owned(String::from_utf16_lossy(&units)));
        }
        let mut read_length = || match usize::from(string.u8()?) {
            high @ 0x80.. => Ok((high & 0x7f) << 8 | usize::from(string.u8()?)),
            length => Ok(length),
        };
        let (_units, mut length) = (read_length()?, read_length()?);
        // The first aapt let a long string's length wrap around. The terminator shows where it really ends.
        while string.rest().get(length).is_some_and(|end| *end != 0) {
            length += LONGEST_UTF8 + 1;
        }
        Ok(from_modified_utf8(string.take(length)?.rest()))
    }

    /// Writes a pool that [`PoolBuilder`] made as it would have, had some strings been others. `None` unless it is
    /// UTF-8, and stays so.
    pub(super) fn write_replacing(&self, out: &mut Vec<u8>, mut texts: Vec<(StringIndex, String)>) -> Option<()> {
        if self.encoding != Encoding::Utf8 || texts.iter().any(|(_, text)| is_too_long(text)) {
            return None;
        }
        let offset = |word: &[u8; 4]| u32::from_le_bytes(*word) as usize;
        let unchanged = |indices: Range<usize>| {
            let offsets = self.string_offsets.get(indices.clone())?;
            let Some((first, last)) = offsets.first().zip(offsets.last()) else { return Some(Run::default()) };
            let last_size =
                Run::encode(&[&self.get(StringIndex(indices.end as u32 - 1)).ok()?], self.encoding).bytes.len();
            let bytes = self.strings.rest().get(offset(first)..offset(last) + last_size)?.into();
            Some(Run { offsets: offsets.iter().map(|word| offset(word) - offset(first)).collect(), bytes })
        };
        texts.sort_unstable_by_key(|(index, _)| index.0);
        let (mut runs, mut next) = (Vec::new(), 0);
        for (index, text) in texts {
            runs.extend([unchanged(next..index.0 as usize)?, Run::encode(&[&text], self.encoding)]);
            next = index.0 as usize + 1;
        }
        runs.push(unchanged(next..self.len())?);
        let styles = if self.styled() == 0 { &[] } else { self.styles.rest() };
        write_chunk(out, self.encoding, &runs, &self.style_offsets.iter().map(offset).collect::<Vec<_>>(), styles);
        Some(())
    }

    /// Decodes every string, with its markup. Each is decoded once, however many values share it.
    pub(crate) fn decode(&self, arena: &'a Arena) -> Result<Vec<Item<'a>>, Malformed> {
        // Entries may share their bytes, so a small pool could decode to any size.
        let mut budget = 16 * self.strings.rest().len() + 4096;
        let mut spend = |bytes: usize| {
            budget = budget.checked_sub(bytes).ok_or(self.strings.malformed("strings overlap too much"))?;
            Ok(())
        };
        let mut items = Vec::with_capacity(self.len());
        for index in 0..self.len() {
            let text = self.get(StringIndex(index as u32))?;
            spend(text.len())?;
            items.push(Item::Text(arena.keep(text)));
        }
        for (index, offset) in self.style_offsets.iter().enumerate().take(items.len()) {
            let mut style = self.styles.after(u32::from_le_bytes(*offset) as usize)?;
            let mut spans = Vec::new();
            while let Some(tag) = Some(style.u32()?).filter(|tag| *tag != u32::MAX) {
                spend(size_of::<StyleSpan>())?;
                let tag = items.get(tag as usize).and_then(Item::text).ok_or(style.malformed("a tag is missing"))?;
                spans.push(StyleSpan { tag, first: style.u32()?, last: style.u32()? });
            }
            if let (Item::Text(text), [_, ..]) = (items[index], &spans[..]) {
                items[index] = Item::Styled(arena.alloc(StyledText { text, spans: arena.slice(&spans) }));
            }
        }
        Ok(items)
    }
}

/// Reads UTF-8 in which a character beyond the first plane may be two three-byte surrogates.
fn from_modified_utf8(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut units = Vec::with_capacity(bytes.len());
    let mut rest = bytes;
    while let Some(chunk) = rest.utf8_chunks().next() {
        units.extend(chunk.valid().encode_utf16());
        rest = match &rest[chunk.valid().len()..] {
            [] => break,
            [0xed, high, low, rest @ ..] => {
                units.push(0xd000 | u16::from(high & 0x3f) << 6 | u16::from(low & 0x3f));
                rest
            }
            [_, rest @ ..] => {
                units.push(char::REPLACEMENT_CHARACTER as u16);
                rest
            }
        };
    }
    Cow::Owned(String::from_utf16_lossy(&units))
}

/// The hash of a string. Taking it reads the string, so many cores can do that for one that interns.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Hash(u32);

impl Hash {
    pub(super) fn of(text: &str) -> Self {
        Self(foldhash::fast::FixedState::default().hash_one(text) as u32)
    }

    /// The table reads both the top and the bottom of 64 bits.
    fn wide(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}

/// A pool that is being gathered. Strings keep the order in which they were first added.
#[derive(Default)]
pub(crate) struct PoolBuilder<'a> {
    strings: Vec<&'a str>,
    /// The index of each plain string, with the half of its hash that finds it.
    plain: HashTable<(StringIndex, Hash)>,
    /// The markup of the first strings.
    styles: Vec<&'a [StyleSpan<'a>]>,
    styled: HashMap<&'a StyledText<'a>, StringIndex>,
}

impl<'a> PoolBuilder<'a> {
    /// `shared` of the `strings` will be interned.
    pub(crate) fn with_capacity(strings: usize, shared: usize) -> Self {
        let plain = HashTable::with_capacity(shared);
        Self { strings: Vec::with_capacity(strings), plain, ..Self::default() }
    }

    /// Adds a string that shares its index with no other.
    pub(crate) fn push(&mut self, text: &'a str) -> StringIndex {
        self.strings.push(text);
        StringIndex(self.strings.len() as u32 - 1)
    }

    pub(crate) fn intern(&mut self, text: &'a str) -> StringIndex {
        self.intern_hashed(text, Hash::of(text))
    }

    pub(super) fn intern_hashed(&mut self, text: &'a str, hash: Hash) -> StringIndex {
        let is_same = |(index, other): &(StringIndex, Hash)| *other == hash && self.strings[index.0 as usize] == text;
        let slot = self.plain.entry(hash.wide(), is_same, |(_, hash)| hash.wide()).or_insert_with(|| {
            self.strings.push(text);
            (StringIndex(self.strings.len() as u32 - 1), hash)
        });
        slot.get().0
    }

    /// The format puts styled strings first, so each is added once before any plain string is.
    pub(crate) fn intern_styled(&mut self, styled: &'a StyledText<'a>) -> StringIndex {
        if let Some(index) = self.styled.get(styled) {
            return *index;
        }
        let index = self.push_styled(styled);
        self.styled.insert(styled, index);
        index
    }

    /// Adds a styled string that shares its index with no other.
    pub(crate) fn push_styled(&mut self, styled: &StyledText<'a>) -> StringIndex {
        self.styles.resize(self.strings.len(), &[]);
        self.styles.push(styled.spans);
        self.push(styled.text)
    }

    /// Writes the pool. It is UTF-16 whatever was asked for if a string is too long for UTF-8.
    pub(crate) fn write(self, out: &mut Vec<u8>, preferred: Encoding) {
        self.write_with_room(out, preferred, 0);
    }

    /// As [`Self::write`], with room left in `out` for what follows, so that a large pool is not copied again.
    pub(super) fn write_with_room(mut self, out: &mut Vec<u8>, preferred: Encoding, room_after: usize) {
        let mut styles = Vec::new();
        let mut style_offsets = Vec::new();
        for spans in std::mem::take(&mut self.styles) {
            style_offsets.push(styles.len());
            for span in spans {
                [self.intern(span.tag).0, span.first, span.last].into_iter().for_each(|word| styles.put_u32(word));
            }
            styles.put_u32(StringIndex::NONE.0);
        }
        if !styles.is_empty() {
            // Android requires the styles to end in a whole span's worth of end marks.
            styles.extend_from_slice(&[0xff; 8]);
        }
        let encoding = if self.strings.iter().any(|text| is_too_long(text)) { Encoding::Utf16 } else { preferred };
        let runs: Vec<Run> = match self.strings.len() {
            ..=Run::STRINGS => vec![Run::encode(&self.strings, encoding)],
            _ => self.strings.par_chunks(Run::STRINGS).map(|strings| Run::encode(strings, encoding)).collect(),
        };
        let size = runs.iter().map(|run| run.bytes.len()).sum::<usize>() + 4 * self.strings.len() + 2 * styles.len();
        out.reserve(size + 64 + room_after);
        write_chunk(out, encoding, &runs, &style_offsets, &styles);
    }
}

fn write_chunk(out: &mut Vec<u8>, encoding: Encoding, runs: &[Run], style_offsets: &[usize], styles: &[u8]) {
    let chunk = OpenChunk::begin(out, ChunkKind::STRING_POOL, |header| {
        header.put_size(runs.iter().map(|run| run.offsets.len()).sum());
        header.put_size(style_offsets.len());
        header.put_u32(if encoding == Encoding::Utf8 { UTF8_FLAG } else { 0 });
        header.extend_from_slice(&[0; 8]);
    });
    let mut start = 0;
    for run in runs {
        run.offsets.iter().for_each(|offset| out.put_size(start + offset));
        start += run.bytes.len();
    }
    style_offsets.iter().for_each(|offset| out.put_size(*offset));
    chunk.point_here(out, 20);
    runs.iter().for_each(|run| out.extend_from_slice(&run.bytes));
    if !styles.is_empty() {
        out.pad_to_word();
        chunk.point_here(out, 24);
        out.extend_from_slice(styles);
    }
    chunk.end(out);
}

/// Some strings of a pool, encoded.
#[derive(Default)]
struct Run<'b> {
    offsets: Vec<usize>,
    bytes: Cow<'b, [u8]>,
}

impl Run<'_> {
    const STRINGS: usize = 1024;

    fn encode(strings: &[&str], encoding: Encoding) -> Self {
        let mut bytes = Vec::with_capacity(strings.iter().map(|text| text.len() + 5).sum());
        let put = if encoding == Encoding::Utf8 { put_utf8 } else { put_utf16 };
        let offsets = strings.iter().map(|text| {
            let offset = bytes.len();
            put(&mut bytes, text);
            offset
        });
        Self { offsets: offsets.collect(), bytes: bytes.into() }
    }
}

fn is_too_long(text: &str) -> bool {
    text.len() > LONGEST_UTF8 / 2 && lengths(text).1 > LONGEST_UTF8
}

/// A string's length in UTF-16 units, and in bytes of modified UTF-8.
fn lengths(text: &str) -> (usize, usize) {
    if text.is_ascii() {
        return (text.len(), text.len());
    }
    // Eight bytes at a time: a continuation begins with the bits 10, and a character that needs a pair with 1111.
    const TOPS: u64 = 0x8080_8080_8080_8080;
    let count = |tops: u64| (((tops & TOPS) >> 7).wrapping_mul(TOPS >> 7) >> 56) as usize;
    let (words, rest) = text.as_bytes().as_chunks();
    let last = rest.iter().fold(0, |word, byte| word << 8 | u64::from(*byte));
    let (mut continuations, mut pairs) = (0, 0);
    for word in words.iter().map(|word| u64::from_le_bytes(*word)).chain([last]) {
        continuations += count(word & !(word << 1));
        pairs += count(word & word << 1 & word << 2 & word << 3);
    }
    (text.len() - continuations + pairs, text.len() + 2 * pairs)
}

fn put_utf8(out: &mut Vec<u8>, text: &str) {
    let (units, bytes) = lengths(text);
    for length in [units, bytes] {
        if length > 0x7f {
            out.push(0x80 | (length >> 8) as u8);
        }
        out.push(length as u8);
    }
    if bytes == text.len() {
        out.extend_from_slice(text.as_bytes());
    } else {
        // Older Androids hand these bytes to JNI, which aborts on a four-byte sequence.
        for character in text.chars() {
            match character.encode_utf16(&mut [0; 2]) {
                [_] => out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
                pair => out.extend(
                    pair.iter().flat_map(|unit| [0xed, 0x80 | (unit >> 6 & 0x3f) as u8, 0x80 | (unit & 0x3f) as u8]),
                ),
            }
        }
    }
    out.push(0);
}

fn put_utf16(out: &mut Vec<u8>, text: &str) {
    let (units, _) = lengths(text);
    if units > 0x7fff {
        out.put_u16(0x8000 | (units >> 16) as u16);
    }
    out.put_u16(units as u16);
    text.encode_utf16().chain([0]).for_each(|unit| out.put_u16(unit));
}
