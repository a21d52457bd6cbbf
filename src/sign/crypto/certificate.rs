//! X.509 certificates. Android compares their bytes, and checks neither their dates nor who signed them.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::ber::{self, Reader};
use super::{Hash, PublicKey, name, pem};

/// The certificate of a signer: an app's identity.
#[derive(Clone, PartialEq, Eq)]
pub struct Certificate {
    der: Vec<u8>,
    serial: Range<usize>,
    issuer: Range<usize>,
    subject: Range<usize>,
    public_key: Range<usize>,
}

impl Certificate {
    /// Reads the certificate at the start of `bytes`.
    pub(crate) fn parse(bytes: &[u8]) -> Option<Self> {
        let whole = Reader(bytes).take(ber::SEQUENCE)?;
        let mut fields = whole.reader().sequence()?;
        let _version = fields.take(ber::context(0));
        let mut field = |tag| {
            let encoded = fields.take(tag)?.encoded;
            let start = encoded.as_ptr().addr() - bytes.as_ptr().addr();
            Some(start..start + encoded.len())
        };
        let serial = field(ber::INTEGER)?;
        let _algorithm = field(ber::SEQUENCE)?;
        let issuer = field(ber::SEQUENCE)?;
        let _validity = field(ber::SEQUENCE)?;
        let subject = field(ber::SEQUENCE)?;
        let public_key = field(ber::SEQUENCE)?;
        Some(Self { der: whole.encoded.to_vec(), serial, issuer, subject, public_key })
    }

    /// Reads the certificates in a file, be they PEM or DER.
    pub(crate) fn parse_all(bytes: &[u8]) -> Option<Vec<Self>> {
        let blocks = pem::blocks(bytes);
        if blocks.is_empty() {
            return Reader(bytes).each(|rest| Self::parse(rest.any()?.encoded));
        }
        blocks
            .iter()
            .filter(|block| block.label.ends_with("CERTIFICATE"))
            .map(|block| Self::parse(&block.der))
            .collect()
    }

    /// The encoded certificate, exactly as the signer gave it.
    pub fn der(&self) -> &[u8] {
        &self.der
    }

    /// Whom the certificate names, as in `CN=Android Debug, O=Android, C=US`.
    pub fn subject(&self) -> String {
        name::to_text(&self.der[self.subject.clone()]).unwrap_or_default()
    }

    /// The SHA-256 fingerprint in lower-case hexadecimal, as apksigner prints it.
    pub fn sha256(&self) -> String {
        Hash::Sha256.hex(&self.der)
    }

    pub(crate) fn to_pem(&self) -> String {
        pem::encode("CERTIFICATE", &self.der)
    }

    /// The encoded `SubjectPublicKeyInfo`.
    pub(crate) fn public_key_info(&self) -> &[u8] {
        &self.der[self.public_key.clone()]
    }

    /// That, as a signer of scheme v2 or later states it.
    pub(crate) fn signer_key_info(&self) -> Cow<'_, [u8]> {
        PublicKey::as_android_encodes(self.public_key_info())
    }

    /// `None` for a kind of key that cannot sign an APK.
    pub(crate) fn public_key(&self) -> Option<PublicKey<'_>> {
        PublicKey::parse(self.public_key_info())
    }

    /// The encoded issuer and serial number, by which a JAR signature names its certificate.
    pub(crate) fn issuer_and_serial(&self) -> [&[u8]; 2] {
        [&self.der[self.issuer.clone()], &self.der[self.serial.clone()]]
    }

    /// This certificate, then its issuer's, and so on for as far as `others` go.
    pub(crate) fn chain(&self, others: &[Self]) -> Vec<Self> {
        const LONGEST: usize = 16;
        let issuer = |child: &&Self| {
            let name = &child.der[child.issuer.clone()];
            let is_named = |certificate: &Self| certificate.der[certificate.subject.clone()] == *name;
            if is_named(child) { None } else { others.iter().find(|other| is_named(other)) }
        };
        std::iter::successors(Some(self), issuer).take(LONGEST).cloned().collect()
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Certificate").field("subject", &self.subject()).field("sha256", &self.sha256()).finish()
    }
}
