//! Digest algorithms, chosen at run time.

use sha2::Digest;
use sha2::digest::DynDigest;

use super::ber::{Oid, oid};
use crate::diagnostic::Diagnostic;
use crate::source::InputFile;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Hash {
    Md5,
    Sha1,
    Sha224,
    Sha256,
    Sha384,
    Sha512,
}

/// Evaluates `$body` with `$digest` as the type that implements `$hash`.
macro_rules! with_hash {
    ($hash:expr, $digest:ident => $body:expr) => {
        with_hash!(@arms $hash, $digest, $body,
            Md5 md5::Md5, Sha1 sha1::Sha1, Sha224 sha2::Sha224, Sha256 sha2::Sha256, Sha384 sha2::Sha384, Sha512 sha2::Sha512)
    };
    (@arms $hash:expr, $digest:ident, $body:expr, $($variant:ident $type:ty),*) => {
        match $hash {
            $(Hash::$variant => {
                type $digest = $type;
                $body
            })*
        }
    };
}
pub(crate) use with_hash;

impl Hash {
    const ALL: [Self; 6] = [Self::Md5, Self::Sha1, Self::Sha224, Self::Sha256, Self::Sha384, Self::Sha512];

    pub(crate) fn of(self, bytes: &[u8]) -> Vec<u8> {
        self.of_all(&[bytes])
    }

    /// The digest of `parts`, one after the other.
    pub(crate) fn of_all(self, parts: &[&[u8]]) -> Vec<u8> {
        with_hash!(self, D => parts.iter().fold(D::new(), D::chain_update).finalize().to_vec())
    }

    pub(crate) fn of_file(self, file: &InputFile) -> Result<Vec<u8>, Diagnostic> {
        let mut digest: Box<dyn DynDigest> = with_hash!(self, D => Box::new(D::new()));
        file.stream(|bytes| {
            digest.update(bytes);
            Ok(())
        })?;
        Ok(digest.finalize().into())
    }

    pub(crate) fn hex(self, bytes: &[u8]) -> String {
        self.of(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
    }

    /// Bytes in a digest.
    pub(crate) fn len(self) -> usize {
        with_hash!(self, D => <D as Digest>::output_size())
    }

    pub(crate) fn oid(self) -> Oid {
        match self {
            Self::Md5 => const { oid("1.2.840.113549.2.5") },
            Self::Sha1 => const { oid("1.3.14.3.2.26") },
            Self::Sha224 => const { oid("2.16.840.1.101.3.4.2.4") },
            Self::Sha256 => const { oid("2.16.840.1.101.3.4.2.1") },
            Self::Sha384 => const { oid("2.16.840.1.101.3.4.2.2") },
            Self::Sha512 => const { oid("2.16.840.1.101.3.4.2.3") },
        }
    }

    pub(crate) fn from_oid(id: Oid) -> Option<Self> {
        Self::ALL.into_iter().find(|hash| hash.oid() == id)
    }

    pub(crate) fn name(self) -> &'static str {
        ["MD5", "SHA-1", "SHA-224", "SHA-256", "SHA-384", "SHA-512"][self as usize]
    }
}
