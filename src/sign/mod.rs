//! Signs and verifies APKs, with the keystores and lineages that apksigner and keytool use.
//!
//! Load a key from a [`KeySource`], and give it to [`sign_apk`]. [`verify_apk`] checks an APK and names its signers.

mod align;
mod apk;
mod crypto;
mod jar;
mod key;
mod options;
mod pins;
mod plan;
mod resign;
mod scheme;
#[cfg(test)]
mod tests;
mod verify;
mod write;

pub(crate) use align::{Alignment, Placement};
pub use crypto::Certificate;
pub(crate) use crypto::Hash;
pub(crate) use key::{ConsoleEncoding, KeyKind, NewKey, Passwords, debug_key};
pub use key::{KeySource, Password, SigningKey};
pub use options::SignOptions;
pub(crate) use plan::Era;
pub use resign::{Signed, sign_apk};
pub(crate) use resign::{idsig_path, resign};
pub(crate) use scheme::Capabilities;
pub use scheme::{Lineage, Scheme};
pub(crate) use verify::{Signer, certificates};
pub use verify::{Verified, VerifyOptions, verify_apk};
pub(crate) use write::{write_apk, write_jar};
