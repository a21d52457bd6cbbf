//! The formats of APK Signature Schemes v2 to v4, as source.android.com describes them. Readers stand beside writers.

mod algorithm;
pub(super) mod block;
mod digest;
mod lineage;
mod merkle;
pub(super) mod signer;
pub(super) mod v4;
mod wire;

pub(super) use algorithm::Algorithm;
pub(super) use digest::{ContentDigest, Digester, Digests, map_chunks};
pub(crate) use lineage::Capabilities;
pub use lineage::Lineage;
pub(super) use merkle::{PAGE, page_digests};

/// A way in which an APK is signed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// A JAR signature, the only one that Android knew before 7.0.
    V1,
    /// A signature of the whole file, from Android 7.0.
    V2,
    /// As v2, with key rotation, from Android 9.
    V3,
    /// As v3, for a rotated key that only Android 13 and later should use.
    V31,
    /// A signature in an `.idsig` file, for installing while the APK streams in, from Android 11.
    V4,
}

impl Scheme {
    /// The first API level that checks this scheme.
    pub(crate) const fn since(self) -> u32 {
        [1, 24, 28, 33, 30][self as usize]
    }
}

impl std::fmt::Display for Scheme {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(["v1", "v2", "v3", "v3.1", "v4"][*self as usize])
    }
}

/// The end of a range of API levels that has none. Android reads the field as signed.
pub(crate) const NO_MAX_SDK: u32 = i32::MAX as u32;
