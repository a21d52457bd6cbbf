//! The PKCS #7 `SignedData` (RFC 2315) that signs an `.SF` file.

use super::support::CONTENT_TYPE_CHECKED_SINCE;
use crate::diagnostic::Diagnostic;
use crate::sign::crypto::ber::{self, Oid, Reader, oid};
use crate::sign::crypto::{Hash, KeyAlgorithm, name};
use crate::sign::{Certificate, SigningKey};
use crate::source::limits;

const DATA: Oid = oid("1.2.840.113549.1.7.1");
const SIGNED_DATA: Oid = oid("1.2.840.113549.1.7.2");
const CONTENT_TYPE: Oid = oid("1.2.840.113549.1.9.3");
const MESSAGE_DIGEST: Oid = oid("1.2.840.113549.1.9.4");
pub(super) const DSA_WITH_SHA256: Oid = oid("2.16.840.1.101.3.4.3.2");

/// Signs `message` with no signed attributes, which Android did not check properly before 4.4.
pub(super) fn sign(key: &SigningKey, hash: Hash, message: &[u8]) -> Result<Vec<u8>, Diagnostic> {
    let digest_algorithm = ber::identified(hash.oid(), ber::NULL);
    // Of the identifiers for a signature algorithm, these are the ones that the most releases know.
    let algorithm = match (key.algorithm, hash) {
        (KeyAlgorithm::Dsa, Hash::Sha256) => DSA_WITH_SHA256,
        (algorithm, _) => algorithm.oid(),
    };
    let signer = ber::sequence(&[
        &ber::integer(1),
        &ber::sequence(&key.certificate().issuer_and_serial()),
        &digest_algorithm,
        &ber::identified(algorithm, ber::NULL),
        &ber::octets(&key.sign(hash, message)?),
    ]);
    let chain: Vec<&[u8]> = key.chain.iter().map(Certificate::der).collect();
    let signed_data = ber::sequence(&[
        &ber::integer(1),
        &ber::set(ber::SET, [digest_algorithm]),
        &ber::identified(DATA, &[]),
        &ber::encode(ber::context(0), &chain),
        &ber::set(ber::SET, [signer]),
    ]);
    Ok(ber::identified(SIGNED_DATA, &ber::encode(ber::context(0), &[&signed_data])))
}

/// One signature in a `SignedData`.
pub(super) struct SignerInfo<'a> {
    pub(super) certificate: Option<Certificate>,
    /// What the `SignedData` says that it is a signature of.
    content_type: Oid,
    pub(super) digest_algorithm: Oid,
    pub(super) signature_algorithm: Oid,
    /// The contents of the set that is signed in place of the message, if there is one.
    pub(super) attributes: Option<&'a [u8]>,
    signature: Vec<u8>,
}

pub(super) fn read(bytes: &[u8]) -> Option<Vec<SignerInfo<'_>>> {
    let (_, mut content) = Reader(bytes).identified().filter(|(kind, _)| *kind == SIGNED_DATA)?;
    let mut fields = content.enter(ber::context(0))?.sequence()?;
    let _version = fields.u32()?;
    let _digest_algorithms = fields.take(ber::SET)?;
    let (content_type, _) = fields.identified()?;
    let certificates = fields.enter(ber::context(0)).unwrap_or_default();
    let certificates = certificates.each(|rest| Certificate::parse(rest.any()?.encoded))?;
    let _revocations = fields.take(ber::context(1));
    let signers = fields.enter(ber::SET)?.each(Reader::sequence)?;
    signers
        .into_iter()
        .take(limits::SIGNERS)
        .map(|fields| SignerInfo::read(fields, content_type, &certificates))
        .collect()
}

impl<'a> SignerInfo<'a> {
    fn read(mut fields: Reader<'a>, content_type: Oid, certificates: &[Certificate]) -> Option<Self> {
        let _version = fields.u32()?;
        let mut id = fields.sequence()?;
        // Some tools encode the name anew, so it is compared as text.
        let issuer = name::to_text(id.any()?.encoded)?.to_lowercase();
        let serial = id.unsigned()?;
        let is_named = |certificate: &&Certificate| {
            let [its_issuer, its_serial] = certificate.issuer_and_serial();
            Reader(its_serial).unsigned() == Some(serial)
                && name::to_text(its_issuer).is_some_and(|name| name.to_lowercase() == issuer)
        };
        Some(Self {
            certificate: certificates.iter().find(is_named).cloned(),
            content_type,
            digest_algorithm: fields.identified()?.0,
            attributes: fields.take(ber::context(0)).map(|attributes| attributes.contents),
            signature_algorithm: fields.identified()?.0,
            signature: fields.octets()?.into_owned(),
        })
    }

    /// Whether this is a signature of `message` to the releases up to `max_sdk`. An error means that they would not go on
    /// to the next signature either, and completes the sentence "the signature …".
    pub(super) fn verifies(&self, hash: Hash, message: &[u8], max_sdk: u32) -> Result<bool, &'static str> {
        let Some(key) = self.certificate.as_ref().and_then(Certificate::public_key) else { return Ok(false) };
        let Some(encoded) = self.attributes else { return Ok(key.verifies(hash, message, &self.signature)) };
        let attributes =
            SignedAttributes::read(encoded).ok_or("has signed attributes that are malformed or repeated")?;
        if max_sdk >= CONTENT_TYPE_CHECKED_SINCE {
            let content_type = attributes.only(CONTENT_TYPE, Reader::oid);
            if content_type.ok_or("has signed attributes without one content type")? != self.content_type {
                return Ok(false);
            }
        }
        let digest =
            attributes.only(MESSAGE_DIGEST, Reader::octets).ok_or("has signed attributes without one digest")?;
        Ok(*digest == *hash.of(message) && key.verifies(hash, &ber::encode(ber::SET, &[encoded]), &self.signature))
    }
}

/// Each attribute's type, and the contents of its set of values.
struct SignedAttributes<'a>(Vec<(Oid, Reader<'a>)>);

impl<'a> SignedAttributes<'a> {
    fn read(encoded: &'a [u8]) -> Option<Self> {
        let mut attributes = Reader(encoded).each(|rest| {
            let (id, mut values) = rest.identified()?;
            Some((id, values.enter(ber::SET)?))
        })?;
        attributes.sort_by_key(|(id, _)| *id);
        attributes.array_windows().all(|[one, next]| one.0 != next.0).then_some(Self(attributes))
    }

    /// The value of an attribute that has exactly one.
    fn only<T>(&self, id: Oid, read: impl FnOnce(&mut Reader<'a>) -> Option<T>) -> Option<T> {
        let (_, mut values) = *self.0.iter().find(|attribute| attribute.0 == id)?;
        read(&mut values).filter(|_| values.0.is_empty())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sign::key::tests::key;

    /// The verdicts of API levels 23 and 24 on a signature of `text` through these attributes.
    fn verdicts(attributes: &[&[u8]]) -> [Option<bool>; 2] {
        let key = key("signer");
        let info = SignerInfo {
            certificate: Some(key.certificate().clone()),
            content_type: DATA,
            digest_algorithm: Hash::Sha256.oid(),
            signature_algorithm: key.algorithm.oid(),
            attributes: Some(&attributes.concat()),
            signature: key.sign(Hash::Sha256, &ber::encode(ber::SET, attributes)).unwrap(),
        };
        [23, 24].map(|max_sdk| info.verifies(Hash::Sha256, b"text", max_sdk).ok())
    }

    fn content_type(id: Oid) -> Vec<u8> {
        ber::identified(CONTENT_TYPE, &ber::set(ber::SET, [ber::encode(ber::OID, &[id.as_bytes()])]))
    }

    fn digests(texts: &[&str]) -> Vec<u8> {
        let values = texts.iter().map(|text| ber::octets(&Hash::Sha256.of(text.as_bytes())));
        ber::identified(MESSAGE_DIGEST, &ber::set(ber::SET, values))
    }

    #[test]
    fn the_content_type_counts_from_android_7_on() {
        let digest = digests(&["text"]);
        assert_eq!(verdicts(&[&content_type(DATA), &digest]), [Some(true), Some(true)]);
        assert_eq!(verdicts(&[&content_type(SIGNED_DATA), &digest]), [Some(true), Some(false)]);
        assert_eq!(verdicts(&[&digest]), [Some(true), None]);
    }

    #[test]
    fn a_wrong_digest_fails_one_signature_and_a_missing_or_second_one_fails_all() {
        let data = content_type(DATA);
        assert_eq!(verdicts(&[&data, &digests(&["other"])]), [Some(false); 2]);
        assert_eq!(verdicts(&[&data]), [None; 2]);
        assert_eq!(verdicts(&[&data, &digests(&["text"]), &digests(&["text"])]), [None; 2]);
        assert_eq!(verdicts(&[&data, &digests(&["text", "other"])]), [None; 2]);
    }
}
