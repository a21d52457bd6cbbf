//! The signature algorithms of schemes v2 and later.

use super::ContentDigest::{self, Sha256, Sha512, Verity};
use crate::sign::SigningKey;
use crate::sign::crypto::KeyAlgorithm::{self, Dsa, Ec, Rsa};
use crate::sign::crypto::{Hash, PublicKey};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Algorithm {
    pub(crate) id: u32,
    key: KeyAlgorithm,
    /// How the APK is digested.
    pub(crate) content: ContentDigest,
}

const fn algorithm(id: u32, key: KeyAlgorithm, content: ContentDigest) -> Algorithm {
    Algorithm { id, key, content }
}

/// What is signed with. RSA is PKCS #1 v1.5.
const USUAL: [Algorithm; 8] = [
    algorithm(0x0103, Rsa, Sha256),
    algorithm(0x0104, Rsa, Sha512),
    algorithm(0x0201, Ec, Sha256),
    algorithm(0x0202, Ec, Sha512),
    algorithm(0x0301, Dsa, Sha256),
    algorithm(0x0421, Rsa, Verity),
    algorithm(0x0423, Ec, Verity),
    algorithm(0x0425, Dsa, Verity),
];
/// What is only verified.
const RSA_PSS: [Algorithm; 2] = [algorithm(0x0101, Rsa, Sha256), algorithm(0x0102, Rsa, Sha512)];

impl Algorithm {
    pub(crate) fn from_id(id: u32) -> Option<Self> {
        USUAL.into_iter().chain(RSA_PSS).find(|algorithm| algorithm.id == id)
    }

    /// The algorithm whose digest is as strong as the key.
    pub(crate) fn of(key: &SigningKey) -> Self {
        match (key.algorithm, key.bits) {
            (Rsa, ..=3072) => USUAL[0],
            (Rsa, _) => USUAL[1],
            (Ec, ..=256) => USUAL[2],
            (Ec, _) => USUAL[3],
            (Dsa, _) => USUAL[4],
        }
    }

    /// The counterpart that digests the APK as a Merkle tree, which only SHA-256 has.
    pub(crate) fn with_verity(self) -> Option<Self> {
        USUAL.into_iter().find(|other| self.content == Sha256 && other.key == self.key && other.content == Verity)
    }

    /// What the signed data is digested with.
    pub(crate) fn hash(self) -> Hash {
        if self.content == Sha512 { Hash::Sha512 } else { Hash::Sha256 }
    }

    /// Checks a signature, given the encoded `SubjectPublicKeyInfo` of its key.
    pub(crate) fn verifies(self, key: &[u8], message: &[u8], signature: &[u8]) -> bool {
        let verify = if RSA_PSS.contains(&self) { PublicKey::verifies_pss } else { PublicKey::verifies };
        PublicKey::parse(key)
            .is_some_and(|key| key.algorithm() == self.key && verify(key, self.hash(), message, signature))
    }
}
