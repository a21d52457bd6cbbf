//! A signer of scheme v2, v3 or v3.1. The last two add a range of API levels, and are otherwise the same.

use std::ops::RangeInclusive;

use super::wire::{Reader, Writer};
use super::{Algorithm, Digests, Scheme};
use crate::diagnostic::Diagnostic;
use crate::sign::SigningKey;

/// On a v2 signer, the number of a newer scheme that the APK also has.
pub(crate) const STRIPPING_PROTECTION: u32 = 0xbeef_f00d;
/// The lineage that leads to this signer.
pub(crate) const PROOF_OF_ROTATION: u32 = 0x3ba0_6f8c;
/// On a v3 signer, the API level from which the APK has a v3.1 signer.
pub(crate) const ROTATION_MIN_SDK: u32 = 0x559f_8b02;
/// This signer is for the release in development, which shares its API level with the last finished one.
pub(crate) const TARGETS_DEV_RELEASE: u32 = 0xc2a6_b3ba;

/// A signer that is yet to sign.
pub(crate) struct NewSigner<'k> {
    pub(crate) key: &'k SigningKey,
    pub(crate) algorithms: Vec<Algorithm>,
    pub(crate) sdks: Option<RangeInclusive<u32>>,
    pub(crate) attributes: Vec<(u32, Vec<u8>)>,
}

impl<'k> NewSigner<'k> {
    /// With `verity`, it signs a second time, over the APK's Merkle tree.
    pub(crate) fn new(key: &'k SigningKey, verity: bool) -> Self {
        let usual = Algorithm::of(key);
        let algorithms = [usual].into_iter().chain(usual.with_verity().filter(|_| verity)).collect();
        Self { key, algorithms, sdks: None, attributes: Vec::new() }
    }

    fn write(&self, digests: &Digests) -> Result<Writer, Diagnostic> {
        let tagged = |algorithm: &Algorithm, bytes: &[u8]| Writer::default().u32(algorithm.id).bytes(bytes);
        let sdks = self.sdks.iter().fold(Writer::default(), |out, sdks| out.u32(*sdks.start()).u32(*sdks.end()));
        let signed = Writer::default()
            .list(self.algorithms.iter().map(|algorithm| tagged(algorithm, digests.get(algorithm.content))))
            .list(self.key.chain.iter().map(|certificate| Writer::default().raw(certificate.der())))
            .raw(&sdks.0)
            .list(self.attributes.iter().map(|(id, value)| Writer::default().u32(*id).raw(value)));
        let sign = |algorithm: &Algorithm| Ok(tagged(algorithm, &self.key.sign(algorithm.hash(), &signed.0)?));
        let signatures = self.algorithms.iter().map(sign).collect::<Result<Vec<_>, Diagnostic>>()?;
        let public_key = self.key.certificate().signer_key_info();
        Ok(Writer::default().bytes(&signed.0).raw(&sdks.0).list(signatures).bytes(&public_key))
    }
}

/// Signs an APK with these digests, and encodes the signers as one scheme's value in the signing block.
pub(crate) fn write(signers: &[NewSigner], digests: &Digests) -> Result<Vec<u8>, Diagnostic> {
    let signers = signers.iter().map(|signer| signer.write(digests)).collect::<Result<Vec<_>, _>>()?;
    Ok(Writer::default().list(signers).0)
}

/// A signer as an APK has it. Nothing here has been checked.
pub(crate) struct RawSigner<'a> {
    /// What the signatures are of. The four fields after it are its parts.
    pub(crate) signed: &'a [u8],
    /// Each after the id of its algorithm.
    pub(crate) digests: Vec<(u32, &'a [u8])>,
    pub(crate) certificates: Vec<&'a [u8]>,
    pub(crate) signed_sdks: Option<RangeInclusive<u32>>,
    attributes: Vec<(u32, &'a [u8])>,
    /// A copy of the range, by which a device picks its signer.
    pub(crate) sdks: Option<RangeInclusive<u32>>,
    pub(crate) signatures: Vec<(u32, &'a [u8])>,
    pub(crate) public_key: &'a [u8],
}

impl<'a> RawSigner<'a> {
    pub(crate) fn attribute(&self, id: u32) -> Option<&'a [u8]> {
        self.attributes.iter().find(|attribute| attribute.0 == id).map(|attribute| attribute.1)
    }

    pub(crate) fn number(&self, id: u32) -> Option<u32> {
        Reader(self.attribute(id)?).u32()
    }
}

/// Reads what [`write`] writes.
pub(crate) fn read<'a>(scheme: Scheme, value: &'a [u8]) -> Option<Vec<RawSigner<'a>>> {
    let tagged = |mut item: Reader<'a>| Some((item.u32()?, item.bytes()?));
    let sdks =
        |fields: &mut Reader| if scheme == Scheme::V2 { Some(None) } else { Some(Some(fields.u32()?..=fields.u32()?)) };
    Reader(value).list(|mut fields| {
        let signed = fields.bytes()?;
        let mut parts = Reader(signed);
        Some(RawSigner {
            signed,
            digests: parts.list(tagged)?,
            certificates: parts.list(|certificate| Some(certificate.0))?,
            signed_sdks: sdks(&mut parts)?,
            attributes: parts.list(|mut attribute| Some((attribute.u32()?, attribute.0)))?,
            sdks: sdks(&mut fields)?,
            signatures: fields.list(tagged)?,
            public_key: fields.bytes()?,
        })
    })
}
