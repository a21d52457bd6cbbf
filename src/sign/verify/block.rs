//! Checks the signers of schemes v2, v3 and v3.1, and the digests that they vouch for.

use std::ops::RangeInclusive;

use super::{bad_signature, changed, stripped};
use crate::diagnostic::Diagnostic;
use crate::sign::apk::Apk;
use crate::sign::crypto::PublicKey;
use crate::sign::scheme::block::Block;
use crate::sign::scheme::signer::{
    self, PROOF_OF_ROTATION, ROTATION_MIN_SDK, RawSigner, STRIPPING_PROTECTION, TARGETS_DEV_RELEASE,
};
use crate::sign::scheme::{Algorithm, ContentDigest, Digester, PAGE, map_chunks};
use crate::sign::{Certificate, Lineage, Scheme};
use crate::source::limits;

/// A signer whose signatures hold.
pub(super) struct Checked<'a> {
    pub(super) scheme: Scheme,
    pub(super) certificate: Certificate,
    pub(super) lineage: Option<Lineage>,
    /// What it says that the APK's digests are.
    pub(super) digests: Vec<(ContentDigest, &'a [u8])>,
    pub(super) raw: RawSigner<'a>,
}

/// The schemes of the block that some release in `sdks` would go by, from the oldest.
pub(super) fn schemes_in_force(block: Block, sdks: &RangeInclusive<u32>) -> Vec<Scheme> {
    let is_seen = |scheme: Scheme| *sdks.end() >= scheme.since() && block.get(scheme).is_some();
    let v2_is_outranked = *sdks.start() >= Scheme::V3.since() && is_seen(Scheme::V3);
    let in_force = |scheme: &Scheme| is_seen(*scheme) && !(*scheme == Scheme::V2 && v2_is_outranked);
    [Scheme::V2, Scheme::V3, Scheme::V31].into_iter().filter(in_force).collect()
}

/// Gives the signers of the schemes in force: from the oldest scheme, and then from the lowest API level.
pub(super) fn verify<'a>(
    apk: &Apk<'a>,
    block: Block<'a>,
    sdks: &RangeInclusive<u32>,
) -> Result<Vec<Checked<'a>>, Diagnostic> {
    let mut signers = Vec::new();
    for scheme in schemes_in_force(block, sdks) {
        let raw = block.get(scheme).and_then(|value| signer::read(scheme, value));
        let mut raw = raw.ok_or_else(|| bad_signature(scheme, "is malformed"))?;
        if !(1..=limits::SIGNERS).contains(&raw.len()) {
            return Err(bad_signature(scheme, format!("has {} signers", raw.len())));
        }
        raw.sort_by_key(|signer| signer.sdks.as_ref().map(|sdks| *sdks.end()));
        for raw in raw {
            signers.push(check_signer(scheme, raw).map_err(|fault| bad_signature(scheme, fault))?);
        }
    }
    check_nothing_stripped(&signers, sdks)?;
    check_succession(&signers, sdks)?;
    check_digests(apk, block, &signers)?;
    Ok(signers)
}

/// An error completes the sentence "the signature …".
fn check_signer(scheme: Scheme, raw: RawSigner) -> Result<Checked, &'static str> {
    if !raw.signatures.iter().map(|(id, _)| id).eq(raw.digests.iter().map(|(id, _)| id)) {
        return Err("lists other algorithms than it has signed");
    }
    let mut digests: Vec<(Algorithm, &[u8])> = Vec::new();
    for ((id, signature), (_, digest)) in raw.signatures.iter().zip(&raw.digests) {
        // An algorithm that is not known is for a later release.
        let Some(algorithm) = Algorithm::from_id(*id) else { continue };
        if digests.iter().any(|(other, _)| *other == algorithm) {
            return Err("lists an algorithm twice");
        } else if !algorithm.verifies(raw.public_key, raw.signed, signature) {
            return Err("was not made by its key, or has been altered");
        }
        digests.push((algorithm, digest));
    }
    // Android 7 and 8 have no verity digests.
    if digests.iter().all(|(algorithm, _)| scheme == Scheme::V2 && algorithm.content == ContentDigest::Verity) {
        return Err("has no algorithm that is known");
    }

    let chain = raw.certificates.iter().map(|der| Certificate::parse(der)).collect::<Option<Vec<_>>>();
    let certificate =
        chain.and_then(|chain| chain.into_iter().next()).ok_or("has no certificate, or a malformed one")?;
    if certificate.public_key() != PublicKey::parse(raw.public_key) {
        return Err("was made by another key than its certificate's");
    }
    if PublicKey::as_android_encodes(raw.public_key) != raw.public_key {
        return Err("has its key in an encoding that Android refuses");
    }
    if raw.sdks != raw.signed_sdks || raw.sdks.as_ref().is_some_and(RangeInclusive::is_empty) {
        return Err("has a range of API levels that is empty or has been altered");
    }
    let proof = raw.attribute(PROOF_OF_ROTATION).filter(|_| scheme != Scheme::V2);
    let lineage = proof.map(|proof| Lineage::decode(proof).ok_or("has a broken lineage")).transpose()?;
    if lineage.as_ref().is_some_and(|lineage| lineage.certificates().next_back() != Some(&certificate)) {
        return Err("has a lineage that does not end with its certificate");
    }
    let digests = digests.into_iter().map(|(algorithm, digest)| (algorithm.content, digest)).collect();
    Ok(Checked { scheme, certificate, lineage, digests, raw })
}

/// Each scheme says whether the APK has the next, so that no one can make a device fall back.
fn check_nothing_stripped(signers: &[Checked], sdks: &RangeInclusive<u32>) -> Result<(), Diagnostic> {
    let first = |scheme| signers.iter().find(|signer| signer.scheme == scheme);
    let is_missing = |scheme: Scheme| *sdks.end() >= scheme.since() && first(scheme).is_none();
    let rotation = first(Scheme::V31).and_then(|signer| signer.raw.sdks.as_ref()).map(|sdks| *sdks.start());
    for Checked { scheme, raw, .. } in signers {
        match (scheme, raw.number(STRIPPING_PROTECTION), raw.number(ROTATION_MIN_SDK)) {
            (Scheme::V2, Some(3), _) | (Scheme::V31, ..) if is_missing(Scheme::V3) => {
                return Err(stripped(Scheme::V3, *scheme));
            }
            (Scheme::V3, _, Some(_)) if is_missing(Scheme::V31) => return Err(stripped(Scheme::V31, *scheme)),
            (Scheme::V3, _, Some(level)) if rotation.is_some_and(|rotation| rotation != level) => {
                return Err(bad_signature(Scheme::V31, format!("does not start at API level {level}, as v3 says")));
            }
            _ => {}
        }
    }
    Ok(())
}

/// The signers of v3 and v3.1 must cover every level without a gap, each with a lineage that goes on from the last.
fn check_succession(signers: &[Checked], sdks: &RangeInclusive<u32>) -> Result<(), Diagnostic> {
    let ranged: Vec<_> = signers.iter().filter_map(|signer| Some((signer, signer.raw.sdks.as_ref()?))).collect();
    let gap = |scheme, level| Err(bad_signature(scheme, format!("has no signer, or two, for API level {level}")));
    let lowest = Scheme::V3.since().max(*sdks.start());
    match (ranged.first(), ranged.last()) {
        (Some((first, own)), _) if *own.start() > lowest => return gap(first.scheme, lowest),
        (_, Some((last, own))) if own.end() < sdks.end() => return gap(last.scheme, own.end() + 1),
        _ => {}
    }
    for [(old, before), (new, after)] in ranged.array_windows() {
        // A release takes v3.1 before v3, so these two may overlap.
        let overlaps = old.scheme != new.scheme
            || after.start() == before.end() && new.raw.attribute(TARGETS_DEV_RELEASE).is_some();
        let next = before.end().saturating_add(1);
        if *after.start() > next || *after.start() < next && !overlaps {
            return gap(new.scheme, next.min(*after.start()));
        }
        let goes_on = |old: &Lineage| {
            new.lineage
                .as_ref()
                .is_none_or(|new| old.certificates().eq(new.certificates().take(old.certificates().len())))
        };
        if old.scheme == new.scheme && !old.lineage.as_ref().is_none_or(goes_on) {
            return Err(bad_signature(new.scheme, "has signers whose lineages disagree"));
        }
    }
    Ok(())
}

fn check_digests(apk: &Apk, block: Block, signers: &[Checked]) -> Result<(), Diagnostic> {
    let claims = || signers.iter().flat_map(|signer| &signer.digests);
    let Some(first) = signers.first() else { return Ok(()) };
    let directory = &apk.directory;
    let digester = Digester::new(claims().map(|(kind, _)| *kind));
    let mut end = directory.end;
    end.directory_offset = block.offset as u32;
    let end = end.to_bytes();

    let signed_len = u64::from(directory.end.directory_offset) + (directory.records.len() + end.len()) as u64;
    if signed_len != directory.bytes.len() {
        return Err(changed("bytes were put after the central directory"));
    } else if digester.wants(ContentDigest::Verity) && !block.offset.is_multiple_of(PAGE as u64) {
        return Err(bad_signature(first.scheme, "has a verity digest, but does not start on a page"));
    }
    let chunks = map_chunks(directory.bytes.clip(0, block.offset), |chunk| digester.chunk(chunk))?;
    let digests = digester.finish(&chunks, block.offset, directory.records, &end);
    match claims().all(|(kind, digest)| digests.get(*kind) == *digest) {
        true => Ok(()),
        false => Err(changed("the archive was changed")
            .note(format!("its digest is not the one in the {} signature", first.scheme))),
    }
}
