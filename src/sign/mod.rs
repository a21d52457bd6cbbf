//! Signs and verifies APKs.

mod crypto;
mod jar;
mod key;
mod options;
mod plan;
mod scheme;
mod write;

pub use crypto::Certificate;
pub(crate) use key::{ConsoleEncoding, KeyKind, NewKey, Passwords, Secret, debug_key, debug_keystore};
pub use key::{KeySource, Password, SigningKey};
pub use options::SignOptions;
pub use scheme::{Lineage, Scheme};
pub(crate) use write::{write_apk, write_jar};
