//! ASN.1: reads BER, and writes DER.
//!
//! An app is bound to its certificate for life, so one that a tool of 2009 encoded loosely must be read, and passed on
//! byte for byte. Keystores and JAR signatures come with indefinite lengths too. The `der` crate's types refuse the
//! first and re-encode the second.

use std::borrow::Cow;

pub(crate) use der::asn1::ObjectIdentifier as Oid;

pub(crate) const INTEGER: u8 = 0x02;
pub(crate) const BIT_STRING: u8 = 0x03;
pub(crate) const OCTET_STRING: u8 = 0x04;
pub(crate) const OID: u8 = 0x06;
pub(crate) const UTF8_STRING: u8 = 0x0c;
pub(crate) const PRINTABLE_STRING: u8 = 0x13;
pub(crate) const IA5_STRING: u8 = 0x16;
pub(crate) const UTC_TIME: u8 = 0x17;
pub(crate) const GENERALIZED_TIME: u8 = 0x18;
pub(crate) const BMP_STRING: u8 = 0x1e;
pub(crate) const SEQUENCE: u8 = 0x30;
pub(crate) const SET: u8 = 0x31;
pub(crate) const NULL: &[u8] = &[0x05, 0];

const CONSTRUCTED: u8 = 0x20;

/// The tag of a constructed `[number]`.
pub(crate) const fn context(number: u8) -> u8 {
    0xa0 | number
}

pub(crate) const fn oid(dotted: &str) -> Oid {
    Oid::new_unwrap(dotted)
}

/// One encoded value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Value<'a> {
    pub(crate) tag: u8,
    pub(crate) contents: &'a [u8],
    /// With the tag and the length.
    pub(crate) encoded: &'a [u8],
}

impl<'a> Value<'a> {
    pub(crate) fn reader(self) -> Reader<'a> {
        Reader(self.contents)
    }

    /// The bytes of a string, which BER may have cut into parts.
    pub(crate) fn octets(self) -> Option<Cow<'a, [u8]>> {
        if self.tag & CONSTRUCTED == 0 {
            return Some(Cow::Borrowed(self.contents));
        }
        let parts = self.reader().each(|parts| parts.take(OCTET_STRING).map(|part| part.contents))?;
        Some(Cow::Owned(parts.concat()))
    }
}

/// Takes values off the front of some bytes. `None` always means that they are not what was asked for.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reader<'a>(pub(crate) &'a [u8]);

impl<'a> Reader<'a> {
    pub(crate) fn any(&mut self) -> Option<Value<'a>> {
        let (tag, length, body) = header(self.0)?;
        let (contents, rest) = match length {
            Some(length) => body.split_at_checked(length)?,
            None => split_indefinite(body)?,
        };
        let encoded = &self.0[..self.0.len() - rest.len()];
        self.0 = rest;
        Some(Value { tag, contents, encoded })
    }

    /// The next value if it has this tag. Otherwise nothing is taken, so this reads optional fields as well.
    pub(crate) fn take(&mut self, tag: u8) -> Option<Value<'a>> {
        if self.0.first() == Some(&tag) { self.any() } else { None }
    }

    pub(crate) fn enter(&mut self, tag: u8) -> Option<Self> {
        self.take(tag).map(Value::reader)
    }

    pub(crate) fn sequence(&mut self) -> Option<Self> {
        self.enter(SEQUENCE)
    }

    pub(crate) fn oid(&mut self) -> Option<Oid> {
        Oid::from_bytes(self.take(OID)?.contents).ok()
    }

    pub(crate) fn octets(&mut self) -> Option<Cow<'a, [u8]>> {
        self.take(OCTET_STRING).or_else(|| self.take(OCTET_STRING | CONSTRUCTED))?.octets()
    }

    /// An integer's big-endian bytes, without leading zeros.
    pub(crate) fn unsigned(&mut self) -> Option<&'a [u8]> {
        let bytes = self.take(INTEGER)?.contents;
        Some(&bytes[bytes.iter().take_while(|byte| **byte == 0).count()..])
    }

    pub(crate) fn u32(&mut self) -> Option<u32> {
        self.unsigned()?.iter().try_fold(0_u32, |value, byte| Some(value.checked_mul(256)? | u32::from(*byte)))
    }

    /// An `AlgorithmIdentifier`, or anything else that is a sequence of an identifier and more.
    pub(crate) fn identified(&mut self) -> Option<(Oid, Self)> {
        let mut fields = self.sequence()?;
        Some((fields.oid()?, fields))
    }

    /// Reads all that is left as a list.
    pub(crate) fn each<T>(mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        std::iter::from_fn(|| (!self.0.is_empty()).then(|| item(&mut self))).collect()
    }
}

/// A value's tag, its length unless that is indefinite, and all that follows them.
fn header(bytes: &[u8]) -> Option<(u8, Option<usize>, &[u8])> {
    let ([tag, first], rest) = bytes.split_first_chunk().map(|(head, rest)| (*head, rest))?;
    match first {
        0..0x80 => Some((tag, Some(first.into()), rest)),
        0x80 if tag & CONSTRUCTED != 0 => Some((tag, None, rest)),
        0x81..=0x84 => {
            let (digits, rest) = rest.split_at_checked(usize::from(first - 0x80))?;
            Some((tag, Some(digits.iter().fold(0, |length, digit| length << 8 | usize::from(*digit))), rest))
        }
        _ => None,
    }
}

/// Splits `body` around the two zeros that close a value of indefinite length.
fn split_indefinite(body: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut rest = body;
    let mut open = 1_usize;
    while open > 0 {
        let (tag, length, after) = header(rest)?;
        rest = after.get(length.unwrap_or(0)..)?;
        match (tag, length) {
            (0, Some(0)) => open -= 1,
            (_, None) => open += 1,
            _ => {}
        }
    }
    Some((&body[..body.len() - rest.len() - 2], rest))
}

/// Encodes a value whose contents are `parts`, one after the other.
pub(crate) fn encode(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let length: usize = parts.iter().map(|part| part.len()).sum();
    let digits = &length.to_be_bytes()[length.leading_zeros() as usize / 8..];
    let mut out = match length {
        0..0x80 => vec![tag, length as u8],
        _ => [&[tag, 0x80 | digits.len() as u8], digits].concat(),
    };
    out.reserve_exact(length);
    parts.iter().for_each(|part| out.extend_from_slice(part));
    out
}

pub(crate) fn sequence(parts: &[&[u8]]) -> Vec<u8> {
    encode(SEQUENCE, parts)
}

/// Encodes a `SET OF`, whose members DER wants in order.
pub(crate) fn set(tag: u8, members: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Vec<u8> {
    let members: Vec<_> = members.into_iter().collect();
    let mut members: Vec<&[u8]> = members.iter().map(AsRef::as_ref).collect();
    members.sort_unstable();
    encode(tag, &members)
}

pub(crate) fn octets(bytes: &[u8]) -> Vec<u8> {
    encode(OCTET_STRING, &[bytes])
}

pub(crate) fn integer(value: u32) -> Vec<u8> {
    // One more bit than the value needs keeps it positive.
    let len = (u32::BITS - value.leading_zeros()) as usize / 8 + 1;
    encode(INTEGER, &[&u64::from(value).to_be_bytes()[8 - len..]])
}

/// Encodes the integer with these big-endian bytes, with the zero before them that keeps it positive if it needs one.
pub(crate) fn unsigned(bytes: &[u8]) -> Vec<u8> {
    let sign: &[u8] = if bytes.first().is_none_or(|first| *first >= 0x80) { &[0] } else { &[] };
    encode(INTEGER, &[sign, bytes])
}

/// Encodes what [`Reader::identified`] reads.
pub(crate) fn identified(id: Oid, rest: &[u8]) -> Vec<u8> {
    sequence(&[&encode(OID, &[id.as_bytes()]), rest])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indefinite_lengths_and_strings_in_parts_are_read() {
        let mut outer = Reader(b"\x30\x80\x24\x80\x04\x01a\x04\x81\x02\0\0\0\0\0\0\x02\x01\x07");
        assert_eq!(*outer.sequence().unwrap().octets().unwrap(), *b"a\0\0");
        assert_eq!(outer.u32(), Some(7));
    }

    #[test]
    fn integers_and_long_values_round_trip() {
        for value in [0, 127, 128, 10_000, u32::MAX] {
            assert_eq!(Reader(&integer(value)).u32(), Some(value));
        }
        assert_eq!(integer(128), [2, 2, 0, 128]);
        assert_eq!(octets(&[7; 300])[..5], [4, 0x82, 1, 44, 7]);
    }
}
