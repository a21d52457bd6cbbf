//! Decides which key signs under which scheme, and for which API levels.

use super::jar::JarSigners;
use super::scheme::NO_MAX_SDK;
use super::scheme::signer::{
    NewSigner, PROOF_OF_ROTATION, ROTATION_MIN_SDK, STRIPPING_PROTECTION, TARGETS_DEV_RELEASE,
};
use super::{Lineage, Scheme, SignOptions, SigningKey};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::limits;

/// A key that signs for the releases from `min_sdk` on, until another takes over.
#[derive(Clone)]
pub(crate) struct Era<'k> {
    pub(crate) key: &'k SigningKey,
    pub(crate) min_sdk: u32,
    /// A lineage that has the key, if it is not the app's first.
    pub(crate) lineage: Option<&'k Lineage>,
}

/// The signatures that an APK is to have.
pub(super) struct Plan<'k> {
    pub(super) v1: Option<JarSigners<'k>>,
    /// The schemes of the signing block. Each has a signer.
    pub(super) block: Vec<(Scheme, Vec<NewSigner<'k>>)>,
    pub(super) v4: bool,
}

impl<'k> Plan<'k> {
    /// `keys` sign together, or one after the other if there is a lineage. `later` ones name their own API levels.
    pub(super) fn new(
        keys: &[&'k SigningKey],
        later: &[Era<'k>],
        options: &'k SignOptions,
        min_sdk: u32,
    ) -> Result<Self, Diagnostic> {
        let lineage = options.lineage.as_ref();
        let keys = in_order(keys, lineage)?;
        let (oldest, newest) = match (keys.first(), keys.last()) {
            (Some(oldest), Some(newest)) if keys.len() <= limits::SIGNERS => (*oldest, *newest),
            _ => return Err(conflict(format!("an APK needs 1 to {} signers for all its API levels", limits::SIGNERS))),
        };
        // Releases that know nothing of rotation must go on seeing the app's first key.
        let original = if lineage.is_some() { &keys[..1] } else { &keys[..] };
        let has_first_key = lineage.is_none_or(|lineage| lineage.position(oldest.certificate()) == Some(0));

        let v3 = options.v3.unwrap_or(original.len() == 1);
        let v2 = options.v2.unwrap_or(has_first_key || min_sdk < Scheme::V3.since());
        let first_covered =
            [(v2, Scheme::V2), (v3, Scheme::V3)].iter().find(|(on, _)| *on).map(|(_, scheme)| scheme.since());
        let v1 = options.v1.unwrap_or(first_covered.is_none_or(|first| min_sdk < first));
        let can_v4 = original.len() == 1 && (v2 || v3);
        let mut v4 = options.v4.unwrap_or(can_v4 && options.max_sdk.is_none_or(|max| max >= Scheme::V4.since()));

        if !(v1 || v2 || v3) {
            return Err(conflict("schemes v1, v2 and v3 are all turned off").help("leave one of them on"));
        } else if v3 && original.len() > 1 {
            return Err(conflict("scheme v3 takes several signers only as the steps of a lineage")
                .help("give `--lineage`, or sign with all of them under v1 and v2 alone"));
        } else if v4 && !can_v4 {
            return Err(conflict("scheme v4 needs a v2 or v3 signature by one signer").help("turn v4 off"));
        } else if !v3 && (keys.len() > original.len() || !later.is_empty()) {
            return Err(conflict("a rotated key needs scheme v3").help("leave v3 on"));
        } else if (v1 || v2) && !has_first_key {
            return Err(conflict("schemes v1 and v2 need the oldest key of the lineage")
                .help("give it as well, and the newest after `--next-signer`"));
        }

        let mut block = Vec::new();
        if v2 {
            let protection = v3.then(|| (STRIPPING_PROTECTION, 3_u32.to_le_bytes().to_vec()));
            let signer = |key| NewSigner {
                attributes: Vec::from_iter(protection.clone()),
                ..NewSigner::new(key, options.verity)
            };
            block.push((Scheme::V2, original.iter().copied().map(signer).collect()));
        }
        if v3 {
            let mut eras = vec![Era { key: oldest, min_sdk: Scheme::V2.since(), lineage }];
            if keys.len() > 1 {
                eras.push(Era {
                    key: newest,
                    min_sdk: options.rotation_min_sdk.unwrap_or(Scheme::V31.since()),
                    lineage,
                });
            }
            eras.extend_from_slice(later);
            let mut signers = schedule(eras, min_sdk, options)?;
            let rotated = signers.split_off(1);
            // An `.idsig` file has room for one signer of v3.1, and is refused beside an APK that has more.
            if rotated.len() > 1 && options.v4 == Some(true) {
                return Err(conflict("scheme v4 takes at most one signer for the API levels from 33 on")
                    .help("turn v4 off, or let one rotated key sign for all of those"));
            }
            v4 &= rotated.len() <= 1;
            block.push((Scheme::V3, signers));
            block.extend((!rotated.is_empty()).then_some((Scheme::V31, rotated)));
        }
        let newer = [(v2, "2"), (v3, "3")].into_iter().filter_map(|(on, number)| on.then_some(number)).collect();
        Ok(Self { v1: v1.then(|| JarSigners::new(original, min_sdk, newer)).transpose()?, block, v4 })
    }

    /// The plan for an app bundle.
    pub(super) fn jar_only(keys: &[&'k SigningKey]) -> Result<Self, Diagnostic> {
        if keys.is_empty() {
            return Err(conflict("no signer is given"));
        }
        Ok(Self { v1: Some(JarSigners::new(keys, Scheme::V2.since(), Vec::new())?), block: Vec::new(), v4: false })
    }

    pub(super) fn schemes(&self) -> Vec<Scheme> {
        let block = self.block.iter().map(|(scheme, _)| *scheme);
        self.v1.iter().map(|_| Scheme::V1).chain(block).chain(self.v4.then_some(Scheme::V4)).collect()
    }
}

/// Sorts keys from the oldest in the lineage, which must have them all.
fn in_order<'k>(keys: &[&'k SigningKey], lineage: Option<&Lineage>) -> Result<Vec<&'k SigningKey>, Diagnostic> {
    let mut keys = keys.to_vec();
    if let Some(lineage) = lineage {
        if let Some(stranger) = keys.iter().find(|key| lineage.position(key.certificate()).is_none()) {
            return Err(not_in_lineage(stranger));
        }
        keys.sort_by_key(|key| lineage.position(key.certificate()));
    }
    Ok(keys)
}

/// Gives each era its API levels and attributes. The first signer is for scheme v3, and the rest are for v3.1.
fn schedule<'k>(mut eras: Vec<Era<'k>>, min_sdk: u32, options: &SignOptions) -> Result<Vec<NewSigner<'k>>, Diagnostic> {
    let last_is_dev_release = options.rotation_targets_dev_release;
    let first_key = eras[0].key.certificate();
    eras[1..].sort_by_key(|era| era.min_sdk);
    if let Some([era, _]) = eras[1..].array_windows().find(|[one, next]| one.min_sdk == next.min_sdk) {
        return Err(conflict(format!("two signers are given for API level {}", era.min_sdk)));
    }
    // Scheme v3 has one signer: the last to begin before v3.1 is understood, or by the app's own minimum.
    let is_early = |era: &Era| era.min_sdk < Scheme::V31.since() || era.min_sdk <= min_sdk && !last_is_dev_release;
    let eras = &eras[eras[1..].iter().take_while(|era| is_early(era)).count()..];

    let signer = |(index, era): (usize, &Era<'k>)| {
        let next = eras.get(index + 1);
        let shares_level = last_is_dev_release && index + 2 == eras.len();
        let start = if index == 0 { era.min_sdk.clamp(Scheme::V2.since(), Scheme::V3.since()) } else { era.min_sdk };
        let end = next.map_or(NO_MAX_SDK, |next| next.min_sdk - u32::from(!shares_level));

        let mut attributes = Vec::new();
        let proof = era.lineage.and_then(|lineage| lineage.up_to(era.key.certificate()));
        match proof.filter(|proof| proof.position(first_key).is_some()) {
            Some(proof) if proof.certificates().len() > 1 => attributes.push((PROOF_OF_ROTATION, proof.encode())),
            _ if era.key.certificate() == first_key => {}
            _ => return Err(not_in_lineage(era.key)),
        }
        attributes
            .extend(next.filter(|_| index == 0).map(|next| (ROTATION_MIN_SDK, next.min_sdk.to_le_bytes().to_vec())));
        attributes
            .extend((last_is_dev_release && index > 0 && next.is_none()).then(|| (TARGETS_DEV_RELEASE, Vec::new())));
        Ok(NewSigner { sdks: Some(start..=end), attributes, ..NewSigner::new(era.key, options.verity) })
    };
    eras.iter().enumerate().map(signer).collect()
}

fn conflict(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::SigningConflict, message)
}

fn not_in_lineage(key: &SigningKey) -> Diagnostic {
    Diagnostic::error(
        Code::BadLineage,
        format!("the lineage does not lead to the signer {}", key.certificate().subject()),
    )
    .help("add it with `apkiln rotate --in LINEAGE`, or leave it out")
}
