//! The PKCS #7 `SignedData` (RFC 2315) that signs an `.SF` file.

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
    pub(super) digest_algorithm: Oid,
    pub(super) signature_algorithm: Oid,
    /// The contents of the set that is signed in place of the message, if there is one.
    pub(super) attributes: Option<&'a [u8]>,
    signature: Vec<u8>,
}

pub(super) fn read(bytes: &[u8]) -> Option<Vec<SignerInfo<'_>>> {
    let (_, mut content) = Reader(bytes).identified().filter(|(kind, _)| *kind == SIGNED_DATA)?;
    let mut fields = content.enter(ber::context(0))?.sequence()?;
    let (_version, _digest_algorithms, _content) = (fields.u32()?, fields.take(ber::SET)?, fields.sequence()?);
    let certificates = fields.enter(ber::context(0)).unwrap_or_default();
    let certificates = certificates.each(|rest| Certificate::parse(rest.any()?.encoded))?;
    let _revocations = fields.take(ber::context(1));
    let signers = fields.enter(ber::SET)?.each(Reader::sequence)?;
    signers.into_iter().take(limits::SIGNERS).map(|fields| SignerInfo::read(fields, &certificates)).collect()
}

impl<'a> SignerInfo<'a> {
    fn read(mut fields: Reader<'a>, certificates: &[Certificate]) -> Option<Self> {
        let (_version, mut id) = (fields.u32()?, fields.sequence()?);
        // Some tools encode the name anew, so it is compared as text.
        let (issuer, serial) = (name::to_text(id.any()?.encoded)?.to_lowercase(), id.unsigned()?);
        let is_named = |certificate: &&Certificate| {
            let [its_issuer, its_serial] = certificate.issuer_and_serial();
            Reader(its_serial).unsigned() == Some(serial)
                && name::to_text(its_issuer).is_some_and(|name| name.to_lowercase() == issuer)
        };
        Some(Self {
            certificate: certificates.iter().find(is_named).cloned(),
            digest_algorithm: fields.identified()?.0,
            attributes: fields.take(ber::context(0)).map(|attributes| attributes.contents),
            signature_algorithm: fields.identified()?.0,
            signature: fields.octets()?.into_owned(),
        })
    }

    pub(super) fn verifies(&self, hash: Hash, message: &[u8]) -> bool {
        let Some(key) = self.certificate.as_ref().and_then(Certificate::public_key) else { return false };
        match self.attributes {
            None => key.verifies(hash, message, &self.signature),
            Some(attributes) => {
                describes(attributes, &hash.of(message)) == Some(true)
                    && key.verifies(hash, &ber::encode(ber::SET, &[attributes]), &self.signature)
            }
        }
    }
}

/// Whether signed attributes stand, beyond doubt, for plain data with this digest.
fn describes(attributes: &[u8], digest: &[u8]) -> Option<bool> {
    let attributes = Reader(attributes).each(Reader::identified)?;
    let only = |id| match attributes.iter().filter(|attribute| attribute.0 == id).collect::<Vec<_>>()[..] {
        [&(_, mut values)] => values.enter(ber::SET),
        _ => None,
    };
    Some(only(CONTENT_TYPE)?.oid()? == DATA && *only(MESSAGE_DIGEST)?.octets()? == *digest)
}
