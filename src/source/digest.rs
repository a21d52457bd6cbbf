//! Hashes that stay the same from one run, and one machine, to another.

use std::fmt;
use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{Xxh3Default, xxh3_128};

/// Tells contents apart. It is quick, and no defence against someone who sets out to make two the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Digest([u8; 16]);

impl Digest {
    pub(crate) fn of_bytes(bytes: &[u8]) -> Self {
        Self(xxh3_128(bytes).to_le_bytes())
    }

    pub(crate) fn of(value: impl Hash) -> Self {
        let mut digester = Digester::default();
        value.hash(&mut digester);
        digester.digest()
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:032x}", u128::from_le_bytes(self.0))
    }
}

/// Takes bytes piece by piece, and gives what [`Digest::of_bytes`] would for them all.
#[derive(Default)]
pub(crate) struct Digester(Xxh3Default);

impl Digester {
    pub(crate) fn digest(&self) -> Digest {
        Digest(self.0.digest128().to_le_bytes())
    }
}

impl Hasher for Digester {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    /// Lengths and the numbers of variants come here, and must not depend on the width of a pointer.
    fn write_usize(&mut self, number: usize) {
        self.write(&(number as u64).to_le_bytes());
    }

    fn finish(&self) -> u64 {
        self.0.digest()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_has_the_digest_of_its_bytes_in_a_fixed_layout() {
        assert_eq!(Digest::of(("ab", &[7u8][..])), Digest::of_bytes(b"ab\xff\x01\0\0\0\0\0\0\0\x07"));
        assert_eq!(Digest::of_bytes(b"").to_string(), "99aa06d3014798d86001c324468d497f");
    }
}
