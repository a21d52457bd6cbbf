//! Checks a v4 signature against its APK, and against the signers inside that.

use std::path::Path;

use super::bad_signature;
use super::block::Checked;
use crate::diagnostic::Diagnostic;
use crate::sign::Scheme;
use crate::sign::apk::Apk;
use crate::sign::crypto::PublicKey;
use crate::sign::scheme::v4::{IdSig, SigningInfo};
use crate::sign::scheme::{map_chunks, page_digests};
use crate::source::{Blob, DiskFile, InputFile};

pub(super) fn verify(path: &Path, apk: &Apk, signers: &[Checked]) -> Result<(), Diagnostic> {
    let fault = |what: &str| bad_signature(Scheme::V4, what).at(path);
    let name = path.to_string_lossy();
    let bytes = InputFile { name: &name, blob: Blob::Disk(DiskFile::unrecorded(path)) }.read()?;
    let idsig = IdSig::read(&bytes).ok_or_else(|| fault("is malformed"))?;

    let of = |scheme| signers.iter().filter(move |signer| signer.scheme == scheme);
    let main = if of(Scheme::V3).next().is_some() { Scheme::V3 } else { Scheme::V2 };
    if of(main).count() > 1 || of(Scheme::V31).count() > 1 {
        return Err(fault("cannot stand for several signers of one scheme"));
    }
    let expected: Vec<&Checked> = of(main).chain(of(Scheme::V31)).collect();
    let is_same = |(info, signer): (&SigningInfo, &&Checked)| {
        info.certificate == signer.certificate.der()
            && PublicKey::parse(info.public_key) == signer.certificate.public_key()
            && signer.digests.iter().max().is_some_and(|(_, strongest)| *strongest == info.apk_digest)
    };
    if idsig.signers.len() != expected.len() || !idsig.signers.iter().zip(&expected).all(is_same) {
        return Err(fault("is for another APK, or by another signer"));
    }
    if !idsig.signers.iter().all(|info| idsig.is_signed_by(info, apk.directory.bytes.len())) {
        return Err(fault("was not made by its key, or has been altered"));
    }
    let pages = map_chunks(apk.directory.bytes, |chunk| page_digests(&[], chunk))?.concat();
    if idsig.describes(pages) { Ok(()) } else { Err(fault("has the Merkle tree of another file")) }
}
