//! Public keys, and the checking of signatures.

use std::borrow::Cow;

use dsa::pkcs8::DecodePublicKey;
use p256::ecdsa::signature::hazmat::PrehashVerifier;
use ring::signature as fast;
use rsa::BoxedUint;

use super::ber::{self, Oid, Reader, oid};
use super::{Hash, with_hash};

/// The kinds of key that Android accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum KeyAlgorithm {
    Rsa,
    Ec,
    Dsa,
}

impl KeyAlgorithm {
    pub(crate) fn oid(self) -> Oid {
        match self {
            Self::Rsa => const { oid("1.2.840.113549.1.1.1") },
            Self::Ec => const { oid("1.2.840.10045.2.1") },
            Self::Dsa => const { oid("1.2.840.10040.4.1") },
        }
    }

    pub(crate) fn from_oid(id: Oid) -> Option<Self> {
        [Self::Rsa, Self::Ec, Self::Dsa].into_iter().find(|algorithm| algorithm.oid() == id)
    }

    /// Java's name, which is also the extension of a JAR's signature file.
    pub(crate) fn name(self) -> &'static str {
        ["RSA", "EC", "DSA"][self as usize]
    }
}

pub(super) const P256: Oid = oid("1.2.840.10045.3.1.7");
pub(super) const P384: Oid = oid("1.3.132.0.34");
pub(super) const P521: Oid = oid("1.3.132.0.35");

/// The parts of a `SubjectPublicKeyInfo`. Two encodings of one key are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PublicKey<'a> {
    Rsa { modulus: &'a [u8], exponent: &'a [u8] },
    Ec { curve: Oid, point: &'a [u8] },
    Dsa { prime: &'a [u8], info: &'a [u8] },
}

impl<'a> PublicKey<'a> {
    pub(crate) fn parse(info: &'a [u8]) -> Option<Self> {
        let mut fields = Reader(info).sequence()?;
        let (algorithm, mut parameters) = fields.identified()?;
        let key = fields.take(ber::BIT_STRING)?.contents.strip_prefix(&[0])?;
        Some(match KeyAlgorithm::from_oid(algorithm)? {
            KeyAlgorithm::Rsa => {
                let mut numbers = Reader(key).sequence()?;
                Self::Rsa { modulus: numbers.unsigned()?, exponent: numbers.unsigned()? }
            }
            KeyAlgorithm::Ec => {
                Self::Ec { curve: parameters.oid().filter(|curve| [P256, P384, P521].contains(curve))?, point: key }
            }
            KeyAlgorithm::Dsa => Self::Dsa { prime: parameters.sequence()?.unsigned()?, info },
        })
    }

    /// `info` as a signer of scheme v2 or later must state it. Android compares that with its own encoding of the
    /// certificate's key, in which an RSA modulus has the leading zero, and the algorithm the `NULL`, that old tools omit.
    pub(crate) fn as_android_encodes(info: &[u8]) -> Cow<'_, [u8]> {
        let rsa = || {
            let mut fields = Reader(info).sequence()?;
            let (algorithm, _) = fields.identified().filter(|(id, _)| *id == KeyAlgorithm::Rsa.oid())?;
            let key = fields.take(ber::BIT_STRING)?.contents.strip_prefix(&[0])?;
            let mut numbers = Reader(key).sequence()?;
            let key = match numbers.take(ber::INTEGER)?.contents {
                modulus @ [0x80..=0xff, ..] => ber::sequence(&[&ber::unsigned(modulus), numbers.0]),
                _ => key.to_vec(),
            };
            Some(ber::sequence(&[&ber::identified(algorithm, ber::NULL), &ber::encode(ber::BIT_STRING, &[&[0], &key])]))
        };
        rsa().map_or(Cow::Borrowed(info), Cow::Owned)
    }

    pub(crate) fn algorithm(self) -> KeyAlgorithm {
        match self {
            Self::Rsa { .. } => KeyAlgorithm::Rsa,
            Self::Ec { .. } => KeyAlgorithm::Ec,
            Self::Dsa { .. } => KeyAlgorithm::Dsa,
        }
    }

    pub(crate) fn bits(self) -> usize {
        match self {
            Self::Rsa { modulus: number, .. } | Self::Dsa { prime: number, .. } => {
                number.len() * 8 - number.first().map_or(0, |first| first.leading_zeros() as usize)
            }
            Self::Ec { curve: P256, .. } => 256,
            Self::Ec { curve: P384, .. } => 384,
            Self::Ec { .. } => 521,
        }
    }

    /// Checks a PKCS #1 v1.5, ECDSA or DSA signature.
    pub(crate) fn verifies(self, hash: Hash, message: &[u8], signature: &[u8]) -> bool {
        macro_rules! ecdsa {
            ($curve:ident, $point:expr) => {
                $curve::ecdsa::VerifyingKey::from_sec1_bytes($point)
                    .and_then(|key| {
                        key.verify_prehash(&hash.of(message), &$curve::ecdsa::Signature::from_der(signature)?)
                    })
                    .is_ok()
            };
        }
        match self {
            Self::Rsa { modulus, exponent } => {
                // ring is several times faster, but takes only the usual sizes and digests.
                let usual = &fast::RSA_PKCS1_1024_8192_SHA256_FOR_LEGACY_USE_ONLY;
                let key = fast::RsaPublicKeyComponents { n: modulus, e: exponent };
                hash == Hash::Sha256 && key.verify(usual, message, signature).is_ok()
                    || self
                        .rsa()
                        .is_some_and(|key| with_hash!(hash, D => key.pkcs1v15_verify::<D>(message, signature)).is_ok())
            }
            Self::Ec { curve: P256, point } => ecdsa!(p256, point),
            Self::Ec { curve: P384, point } => ecdsa!(p384, point),
            Self::Ec { point, .. } => ecdsa!(p521, point),
            Self::Dsa { info, .. } => match (dsa::VerifyingKey::from_public_key_der(info), signature.try_into()) {
                (Ok(key), Ok(signature)) => key.verify_prehash(&hash.of(message), &signature).is_ok(),
                _ => false,
            },
        }
    }

    /// Checks an RSA-PSS signature whose salt is as long as its digest.
    pub(crate) fn verifies_pss(self, hash: Hash, message: &[u8], signature: &[u8]) -> bool {
        self.rsa().is_some_and(|key| match hash {
            Hash::Sha256 => key.pss_verify::<sha2::Sha256>(message, signature).is_ok(),
            Hash::Sha512 => key.pss_verify::<sha2::Sha512>(message, signature).is_ok(),
            _ => false,
        })
    }

    fn rsa(self) -> Option<rsa::PublicKey> {
        let Self::Rsa { modulus: modulus @ [_, ..], exponent: exponent @ [_, ..] } = self else { return None };
        let number = BoxedUint::from_be_slice_vartime;
        rsa::PublicKey::new_with_size_limits(number(modulus), number(exponent), 512..=16384).ok()
    }
}
