//! Signing keys: where they are kept, how they are opened, and how new ones are made.

mod debug;
mod generate;
mod jks;
mod key_file;
mod password;
mod pbe;
mod pkcs12;
mod source;
mod store;
#[cfg(test)]
pub(super) mod tests;

use std::fmt;
use std::path::Path;

pub(crate) use debug::debug_key;
pub(crate) use generate::{KeyKind, NewKey};
pub use password::Password;
pub(crate) use password::{ConsoleEncoding, Passwords};
pub use source::KeySource;

use super::Certificate;
use super::crypto::{Hash, KeyAlgorithm, KeyFault, PrivateKey};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Digest;

/// A private key with its certificate, ready to sign. [`KeySource::load`] makes one.
pub struct SigningKey {
    /// The alias, or the key file's name. The files of a JAR signature are named after it.
    pub(crate) name: String,
    private: PrivateKey,
    /// The key's own certificate, then those of its issuers.
    pub(super) chain: Vec<Certificate>,
    pub(super) algorithm: KeyAlgorithm,
    pub(super) bits: usize,
}

impl SigningKey {
    /// Stands for all of the key that shows in what it signs, and tells nothing secret.
    pub(crate) fn identity(&self) -> Digest {
        Digest::of((&self.name, Vec::from_iter(self.chain.iter().map(Certificate::der))))
    }

    fn new(name: &str, pkcs8: &[u8], mut chain: Vec<Certificate>, path: &Path) -> Result<Self, Diagnostic> {
        let private = PrivateKey::from_pkcs8(pkcs8).map_err(|fault| match fault {
            KeyFault::Damaged => damaged().at(path),
            KeyFault::Unsupported(what) => {
                Diagnostic::error(Code::UnsupportedKey, format!("{what} cannot sign an APK"))
                    .at(path)
                    .help("use RSA of 1024 to 8192 bits, or EC on P-256 or P-384; `apkiln keygen` makes such a key")
            }
        })?;
        let own = chain.iter().enumerate().find_map(|(index, certificate)| {
            let public = certificate.public_key().filter(|public| private.belongs_to(*public))?;
            Some((index, public.algorithm(), public.bits()))
        });
        let Some((index, algorithm, bits)) = own else {
            return Err(match chain.first() {
                Some(other) => Diagnostic::error(Code::KeyMismatch, "this private key does not match its certificate")
                    .note(format!("the certificate is for another key, of {}", other.subject()))
                    .help("give the certificate that was made for this key"),
                None => Diagnostic::error(Code::BadCertificate, "this keystore has no certificate for its key"),
            }
            .at(path));
        };
        chain[..=index].rotate_right(1);
        Ok(Self { name: name.to_owned(), private, chain, algorithm, bits })
    }

    /// The certificate by which Android knows what this key signs.
    pub fn certificate(&self) -> &Certificate {
        &self.chain[0]
    }

    /// A warning, if the key is too short for today.
    pub(crate) fn weakness(&self) -> Option<Diagnostic> {
        (self.algorithm != KeyAlgorithm::Ec && self.bits < 2048).then(|| {
            let kind = format!("{} of only {} bits", self.algorithm.name(), self.bits);
            Diagnostic::warning(Code::WeakKey, format!("the key `{}` is {kind}", self.name.escape_debug()))
                .help("an app that is bound to it can move to a stronger key with `apkiln rotate`")
        })
    }

    pub(super) fn sign(&self, hash: Hash, message: &[u8]) -> Result<Vec<u8>, Diagnostic> {
        self.private.sign(hash, message).ok_or_else(damaged)
    }
}

fn damaged() -> Diagnostic {
    Diagnostic::error(Code::BadKey, "the private key is damaged").help("restore it from a backup")
}

impl fmt::Debug for SigningKey {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("SigningKey").field("certificate", self.certificate()).finish_non_exhaustive()
    }
}
