//! A message that is only ever written, and so needs no type of its own.

use std::collections::BTreeMap;

use prost::encoding::{WireType, encode_key, encode_varint};

/// The encoded fields of a message, by their numbers.
#[derive(Default)]
pub(crate) struct Fields(BTreeMap<u32, Vec<u8>>);

impl Fields {
    /// Adds a string or an encoded message, even if it is empty.
    pub(crate) fn push(&mut self, field: u32, bytes: &[u8]) {
        let out = self.0.entry(field).or_default();
        encode_key(field, WireType::LengthDelimited, out);
        encode_varint(bytes.len() as u64, out);
        out.extend_from_slice(bytes);
    }

    /// Adds a number, even if it is zero.
    pub(crate) fn push_number(&mut self, field: u32, number: i64) {
        let out = self.0.entry(field).or_default();
        encode_key(field, WireType::Varint, out);
        encode_varint(number.cast_unsigned(), out);
    }

    /// Adds a list of numbers, unless it is empty.
    pub(crate) fn push_packed(&mut self, field: u32, numbers: &[i64]) {
        let mut packed = Vec::new();
        numbers.iter().for_each(|number| encode_varint(number.cast_unsigned(), &mut packed));
        if !packed.is_empty() {
            self.push(field, &packed);
        }
    }

    pub(crate) fn clear(&mut self, field: u32) {
        self.0.remove(&field);
    }

    pub(crate) fn encode(self) -> Vec<u8> {
        self.0.into_values().flatten().collect()
    }
}
