//! Digests, keys and certificates, over `ring` and the RustCrypto crates. Nothing here knows of Android.

pub(super) mod ber;
mod certificate;
mod hash;
pub(super) mod name;
pub(super) mod pem;
mod private_key;
mod public_key;

pub use certificate::Certificate;
pub(crate) use hash::Hash;
pub(super) use hash::with_hash;
pub(super) use private_key::{KeyFault, PrivateKey};
pub(super) use public_key::{KeyAlgorithm, PublicKey};

use crate::diagnostic::{Code, Diagnostic};

pub(super) fn random<const N: usize>() -> Result<[u8; N], Diagnostic> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes)
        .map_err(|error| Diagnostic::error(Code::Io, format!("cannot get random numbers: {error}")))?;
    Ok(bytes)
}
