//! What a caller can decide about signing.

use super::Lineage;

/// How to sign an APK. What is left as `None` is chosen from the manifest and the keys.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SignOptions {
    /// The lowest API level that must accept the signature, in place of the manifest's.
    pub min_sdk: Option<u32>,
    /// Whether to make a JAR signature. By default there is one if an API level in range knows no other.
    pub v1: Option<bool>,
    /// Whether to use scheme v2. It is on by default.
    pub v2: Option<bool>,
    /// Whether to use scheme v3. It is on by default, unless several keys sign together.
    pub v3: Option<bool>,
    /// Whether to write an `.idsig` file beside the APK. It is on by default, unless a scheme has several signers.
    pub v4: Option<bool>,
    /// The history of the app's keys. With one, the keys sign for successive API levels instead of together.
    pub lineage: Option<Lineage>,
    /// The lowest API level that sees the newest key of the lineage. The default is 33.
    pub rotation_min_sdk: Option<u32>,
    pub(crate) rotation_targets_dev_release: bool,
    pub(crate) max_sdk: Option<u32>,
    pub(crate) verity: bool,
    pub(crate) refuse_debuggable: bool,
    /// Whether a stored entry keeps the alignment that its offset shows, instead of getting the usual one.
    pub(crate) preserve_alignment: bool,
    /// The alignment of stored native libraries, in place of 16 KiB.
    pub(crate) library_alignment: Option<u32>,
    /// Whether the APK's size is made a multiple of 4 KiB.
    pub(crate) align_file_size: bool,
}
