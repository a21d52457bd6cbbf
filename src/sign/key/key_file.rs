//! A private key in a file of its own: PKCS #8, or one of OpenSSL's older forms.

use std::path::Path;

use super::store::Sealed;
use crate::diagnostic::{Code, Diagnostic};
use crate::sign::crypto::ber::{self, Reader};
use crate::sign::crypto::{KeyAlgorithm, pem};

pub(super) fn read(bytes: &[u8], path: &Path) -> Result<Sealed, Diagnostic> {
    let blocks = pem::blocks(bytes);
    let block = blocks.iter().find(|block| block.label.ends_with("PRIVATE KEY"));
    parse(block.map_or(bytes, |block| &block.der)).ok_or_else(|| {
        let error = Diagnostic::error(Code::BadKey, "this file holds no PKCS #8 private key, as PEM or DER").at(path);
        match block {
            Some(_) => error.help("convert it: `openssl pkcs8 -topk8 -in OLD -out NEW`"),
            None => error.help("`--key` takes a private key, `--cert` a certificate and `--ks` a keystore"),
        }
    })
}

/// Tells the forms apart by their first two fields.
fn parse(der: &[u8]) -> Option<Sealed> {
    let mut fields = Reader(der).sequence()?;
    let wrap = |algorithm: KeyAlgorithm, parameters| {
        let algorithm = ber::identified(algorithm.oid(), parameters);
        Some(Sealed::Open(ber::sequence(&[&ber::integer(0), &algorithm, &ber::octets(der)]).into()))
    };
    let first = fields.any()?;
    let second = fields.any()?;
    match (first.tag, second.tag) {
        (ber::SEQUENCE, ber::OCTET_STRING) => Some(Sealed::Pbe(der.to_vec())),
        (ber::INTEGER, ber::SEQUENCE) if matches!(first.contents, [0 | 1]) => Some(Sealed::Open(der.to_vec().into())),
        // PKCS #1 has seven more numbers. OpenSSL's DSA form starts alike, and has four.
        (ber::INTEGER, ber::INTEGER) if fields.each(Reader::any)?.len() >= 7 => wrap(KeyAlgorithm::Rsa, ber::NULL),
        (ber::INTEGER, ber::OCTET_STRING) => wrap(KeyAlgorithm::Ec, fields.take(ber::context(0))?.contents),
        _ => None,
    }
}
