//! Which algorithms of a JAR signature each Android release can check. The levels are those that apksigner applies.

use super::pkcs7::DSA_WITH_SHA256;
use crate::sign::crypto::Hash::{self, Md5, Sha1, Sha224, Sha256, Sha384, Sha512};
use crate::sign::crypto::KeyAlgorithm::{self, Dsa, Ec, Rsa};
use crate::sign::crypto::ber::{Oid, oid};

/// A kind of key and a digest; the first level that takes them under the key's own identifier; the identifier of the
/// pair; and the first level that takes them under that.
const ALGORITHMS: [(KeyAlgorithm, Hash, u32, Oid, u32); 14] = [
    (Rsa, Md5, 1, oid("1.2.840.113549.1.1.4"), 21),
    (Rsa, Sha1, 1, oid("1.2.840.113549.1.1.5"), 1),
    (Rsa, Sha224, 21, oid("1.2.840.113549.1.1.14"), 21),
    (Rsa, Sha256, 18, oid("1.2.840.113549.1.1.11"), 18),
    (Rsa, Sha384, 18, oid("1.2.840.113549.1.1.12"), 21),
    (Rsa, Sha512, 18, oid("1.2.840.113549.1.1.13"), 21),
    (Ec, Sha1, 18, oid("1.2.840.10045.4.1"), 18),
    (Ec, Sha224, 21, oid("1.2.840.10045.4.3.1"), 21),
    (Ec, Sha256, 18, oid("1.2.840.10045.4.3.2"), 21),
    (Ec, Sha384, 18, oid("1.2.840.10045.4.3.3"), 21),
    (Ec, Sha512, 18, oid("1.2.840.10045.4.3.4"), 21),
    (Dsa, Sha1, 1, oid("1.2.840.10040.4.3"), 9),
    (Dsa, Sha224, 22, oid("2.16.840.1.101.3.4.3.1"), 21),
    (Dsa, Sha256, 22, DSA_WITH_SHA256, 21),
];

/// Before this level, an entry's digest must be SHA-1.
pub(super) const STRONG_DIGESTS_SINCE: u32 = 18;
/// Before this level, Android does not check signed attributes properly.
pub(super) const SIGNED_ATTRIBUTES_SINCE: u32 = 19;
/// Before this level, Android ignores the content type among signed attributes.
pub(super) const CONTENT_TYPE_CHECKED_SINCE: u32 = 24;

/// The API level from which every release takes a signature with these algorithms.
pub(super) fn since(key: KeyAlgorithm, hash: Hash, signature_algorithm: Oid) -> Option<u32> {
    let (.., by_key, pair, by_pair) = ALGORITHMS.into_iter().find(|row| (row.0, row.1) == (key, hash))?;
    [(key.oid(), by_key), (pair, by_pair)]
        .into_iter()
        .find(|(id, _)| *id == signature_algorithm)
        .map(|(_, level)| level)
}
