//! Private keys, and the making of signatures. Every kind of signature here is the same on each run.

use std::sync::OnceLock;

use der::Encode;
use p256::ecdsa::signature::hazmat::PrehashSigner;
use ring::rand::SystemRandom;
use ring::signature::{self as fast, RsaKeyPair};
use rsa::pkcs1::DecodeRsaPrivateKey;
use rsa::pkcs8::DecodePrivateKey;
use zeroize::Zeroizing;

use super::ber::{self, Reader};
use super::public_key::{P256, P384, P521};
use super::{Hash, KeyAlgorithm, PublicKey, with_hash};

pub(crate) enum PrivateKey {
    Rsa(Box<RsaKey>),
    P256(p256::ecdsa::SigningKey),
    P384(p384::ecdsa::SigningKey),
    P521(p521::ecdsa::SigningKey),
    Dsa(dsa::SigningKey),
}

/// ring signs several times faster than the `rsa` crate, but only with 2048 to 4096 bits, and never over SHA-1.
pub(crate) struct RsaKey {
    pkcs1: Zeroizing<Vec<u8>>,
    for_ring: Option<RsaKeyPair>,
    for_rsa_crate: OnceLock<Option<rsa::PrivateKey>>,
}

/// Why a PKCS #8 key cannot be used.
pub(crate) enum KeyFault {
    Damaged,
    /// With a description of the key, such as "an Ed25519 key".
    Unsupported(String),
}

impl PrivateKey {
    pub(crate) fn from_pkcs8(der: &[u8]) -> Result<Self, KeyFault> {
        let fields = || {
            let mut fields = Reader(der).sequence()?;
            Some((fields.u32()?, fields.identified()?, fields.octets()?))
        };
        let (_version, (algorithm, mut parameters), key) = fields().ok_or(KeyFault::Damaged)?;
        let unsupported = |what: &str| Err(KeyFault::Unsupported(what.to_owned()));
        let parsed = match KeyAlgorithm::from_oid(algorithm) {
            Some(KeyAlgorithm::Rsa) => return RsaKey::new(&key).map(|key| Self::Rsa(Box::new(key))),
            Some(KeyAlgorithm::Ec) => match parameters.oid() {
                Some(P256) => DecodePrivateKey::from_pkcs8_der(der).map(Self::P256),
                Some(P384) => DecodePrivateKey::from_pkcs8_der(der).map(Self::P384),
                Some(P521) => DecodePrivateKey::from_pkcs8_der(der).map(Self::P521),
                _ => return unsupported("an EC key on a curve other than P-256, P-384 and P-521"),
            },
            Some(KeyAlgorithm::Dsa) => DecodePrivateKey::from_pkcs8_der(der).map(Self::Dsa),
            None => match algorithm.to_string().as_str() {
                "1.3.101.112" => return unsupported("an Ed25519 key"),
                "1.3.101.113" => return unsupported("an Ed448 key"),
                "1.2.840.113549.1.1.10" => return unsupported("an RSASSA-PSS key"),
                other => return unsupported(&format!("a key of algorithm {other}")),
            },
        };
        parsed.map_err(|_| KeyFault::Damaged)
    }

    pub(crate) fn belongs_to(&self, public: PublicKey) -> bool {
        match self {
            Self::Rsa(key) => key.public() == Some(public),
            _ => self.sign(Hash::Sha256, b"").is_some_and(|signature| public.verifies(Hash::Sha256, b"", &signature)),
        }
    }

    /// Makes a PKCS #1 v1.5 signature, or an ECDSA or DSA one by RFC 6979. Only a damaged key fails.
    pub(crate) fn sign(&self, hash: Hash, message: &[u8]) -> Option<Vec<u8>> {
        macro_rules! ecdsa {
            ($curve:ident, $key:expr) => {{
                let signature: $curve::ecdsa::DerSignature = $key.sign_prehash(&hash.of(message)).ok()?;
                Some(signature.as_bytes().to_vec())
            }};
        }
        match self {
            Self::Rsa(key) => key.sign(hash, message),
            Self::P256(key) => ecdsa!(p256, key),
            Self::P384(key) => ecdsa!(p384, key),
            Self::P521(key) => ecdsa!(p521, key),
            Self::Dsa(key) => key.sign_prehash(&hash.of(message)).ok()?.to_der().ok(),
        }
    }
}

impl RsaKey {
    fn new(pkcs1: &[u8]) -> Result<Self, KeyFault> {
        /// The version of a key that has more than two primes.
        const MULTI_PRIME: u32 = 1;
        let strict = with_strict_integers(pkcs1).unwrap_or_else(|| pkcs1.to_vec().into());
        let key = Self { for_ring: RsaKeyPair::from_der(&strict).ok(), pkcs1: strict, for_rsa_crate: OnceLock::new() };
        match key.public().ok_or(KeyFault::Damaged)?.bits() {
            1024..=8192 if key.for_ring.is_some() || key.for_rsa_crate().is_some() => Ok(key),
            1024..=8192 if Reader(pkcs1).sequence().and_then(|mut numbers| numbers.u32()) == Some(MULTI_PRIME) => {
                Err(KeyFault::Unsupported("an RSA key of more than two primes".into()))
            }
            1024..=8192 => Err(KeyFault::Damaged),
            bits => Err(KeyFault::Unsupported(format!("an RSA key of {bits} bits"))),
        }
    }

    fn public(&self) -> Option<PublicKey<'_>> {
        let mut numbers = Reader(&self.pkcs1).sequence()?;
        let _version = numbers.u32()?;
        Some(PublicKey::Rsa { modulus: numbers.unsigned()?, exponent: numbers.unsigned()? })
    }

    fn for_rsa_crate(&self) -> Option<&rsa::PrivateKey> {
        self.for_rsa_crate.get_or_init(|| rsa::PrivateKey::from_pkcs1_der(&self.pkcs1).ok()).as_ref()
    }

    fn sign(&self, hash: Hash, message: &[u8]) -> Option<Vec<u8>> {
        let (key, padding) = match (&self.for_ring, hash) {
            (Some(key), Hash::Sha256) => (key, &fast::RSA_PKCS1_SHA256),
            (Some(key), Hash::Sha512) => (key, &fast::RSA_PKCS1_SHA512),
            _ => return with_hash!(hash, D => self.for_rsa_crate()?.pkcs1v15_sign::<D>(message)).ok(),
        };
        let mut signature = vec![0; key.public().modulus_len()];
        key.sign(padding, &SystemRandom::new(), message, &mut signature).ok().map(|()| signature)
    }
}

/// Encodes a sequence of integers anew. Old tools leave out leading zeros or add some; Java takes that, and no crate does.
fn with_strict_integers(sequence: &[u8]) -> Option<Zeroizing<Vec<u8>>> {
    let integers = Reader(sequence).sequence()?.each(|rest| rest.unsigned().map(ber::unsigned).map(Zeroizing::new))?;
    Some(ber::sequence(&Vec::from_iter(integers.iter().map(|integer| integer.as_slice()))).into())
}
