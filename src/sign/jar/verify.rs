//! Checks a JAR signature as each Android release in a range would.

use std::ops::RangeInclusive;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::manifest::{Section, digest_attribute, sections};
use super::pkcs7::{self, SignerInfo};
use super::support::{self, SIGNED_ATTRIBUTES_SINCE, STRONG_DIGESTS_SINCE};
use super::{MANIFEST_PATH, NEWER_SCHEMES, is_signature_file};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::sign::apk::{Apk, Entry};
use crate::sign::crypto::Hash;
use crate::sign::verify::{bad_signature, changed, stripped};
use crate::sign::{Certificate, Scheme};
use crate::source::limits;

/// The certificates of the signers, with nothing checked.
pub(in crate::sign) fn certificates(apk: &Apk) -> Vec<Certificate> {
    let certificate = |[_, block]: [&Entry; 2]| pkcs7::read(&block.file.read().ok()?)?.into_iter().next()?.certificate;
    signer_files(apk).into_iter().filter_map(certificate).collect()
}

/// Gives the certificates of the signers, which are none if the APK has no JAR signature. A fault of one entry goes to
/// `report`, and the rest are still checked.
pub(in crate::sign) fn verify(
    apk: &Apk,
    sdks: &RangeInclusive<u32>,
    report: &Diagnostics,
) -> Result<Vec<Certificate>, Diagnostic> {
    let signers = signer_files(apk);
    let Some(manifest_entry) = apk.get(MANIFEST_PATH).filter(|_| !signers.is_empty()) else { return Ok(Vec::new()) };
    if signers.len() > limits::SIGNERS {
        return Err(bad_signature(Scheme::V1, format!("has more than {} signers", limits::SIGNERS)).at(apk));
    }
    if !apk.entries.iter().any(must_be_signed) {
        return Err(bad_signature(Scheme::V1, "covers no file").at(apk));
    }
    let text = manifest_entry.file.read_at_most(limits::TEXT_FILE_SIZE)?;
    let check = Check { apk, sdks, manifest: Listing::read(&text, manifest_entry)? };

    let (signers, faults) = rayon::join(
        || signers.par_iter().map(|[text, block]| check.signer(text, block)).collect::<Vec<_>>(),
        || apk.entries.par_iter().with_max_len(16).filter_map(|entry| check.entry(entry).err()).collect::<Vec<_>>(),
    );
    faults.into_iter().for_each(|fault| report.push(fault));
    for path in check.manifest.sections.keys().filter(|path| apk.get(path).is_none()) {
        report.push(changed(format!("`{}` was removed", path.escape_debug())).at(apk));
    }
    signers.into_iter().collect()
}

/// Each signer's `.SF` file and signature.
fn signer_files<'e, 'a>(apk: &'e Apk<'a>) -> Vec<[&'e Entry<'a>; 2]> {
    let pair = |block: &'e Entry<'a>| {
        let (stem, extension) = block.path.rsplit_once('.').filter(|_| block.path.starts_with("META-INF/"))?;
        matches!(extension, "RSA" | "DSA" | "EC").then(|| Some([apk.get(&format!("{stem}.SF"))?, block]))?
    };
    apk.entries.iter().filter_map(pair).collect()
}

/// Android asks for a signature of every file outside `META-INF`.
fn must_be_signed(entry: &Entry) -> bool {
    !entry.is_folder() && !entry.path.starts_with("META-INF/")
}

/// A manifest or an `.SF` file.
struct Listing<'t> {
    text: &'t [u8],
    main: Section<'t>,
    sections: HashMap<String, Section<'t>>,
}

impl<'t> Listing<'t> {
    fn read(text: &'t [u8], entry: &Entry) -> Result<Self, Diagnostic> {
        let mut all = sections(text);
        let mut listing = Self { text, main: all.next().unwrap_or_default(), sections: HashMap::default() };
        for section in all {
            let path = section.get("Name").map(str::to_owned);
            if path.is_none_or(|path| listing.sections.insert(path, section).is_some()) {
                return Err(bad_signature(Scheme::V1, "has a section with no name, or two of one name").at(&entry.file));
            }
        }
        Ok(listing)
    }
}

struct Check<'c, 'a> {
    apk: &'c Apk<'a>,
    sdks: &'c RangeInclusive<u32>,
    manifest: Listing<'c>,
}

impl Check<'_, '_> {
    /// The digests in a section that the releases in range look at. It is `None` if a release would find none.
    fn digests(&self, section: &Section, suffix: &str) -> Option<Vec<(Hash, Vec<u8>)>> {
        let get = |hash| Some((hash, section.digest(&digest_attribute(hash, suffix))?));
        let mut digests = Vec::new();
        if *self.sdks.start() < STRONG_DIGESTS_SINCE {
            digests
                .push(get(Hash::Sha1).or_else(|| Some((Hash::Sha1, section.digest(&format!("SHA-Digest{suffix}"))?)))?);
        }
        if *self.sdks.end() >= STRONG_DIGESTS_SINCE {
            digests.extend([Hash::Sha512, Hash::Sha384, Hash::Sha256, Hash::Sha1].into_iter().find_map(get));
        }
        digests.dedup();
        Some(digests).filter(|digests| !digests.is_empty())
    }

    /// Whether a section's digests are those of `bytes`, if it has any.
    fn matches(&self, section: &Section, suffix: &str, bytes: &[u8]) -> Option<bool> {
        Some(self.digests(section, suffix)?.iter().all(|(hash, digest)| hash.of(bytes) == *digest))
    }

    fn no_digest(&self, of: &str) -> Diagnostic {
        too_new(format!("has no digest of {of} that API level {} can check", self.sdks.start()))
    }

    /// Holds an entry against the manifest.
    fn entry(&self, entry: &Entry) -> Result<(), Diagnostic> {
        let path = entry.path.escape_debug();
        let Some(section) = self.manifest.sections.get(entry.path) else {
            return match must_be_signed(entry) {
                true => Err(changed(format!("`{path}` was added")).at(self.apk)),
                false if entry.is_folder() || is_signature_file(entry.path) => Ok(()),
                false => Err(unprotected(entry).at(self.apk)),
            };
        };
        if !must_be_signed(entry) {
            return Ok(());
        }
        let digests = self.digests(section, "").ok_or_else(|| self.no_digest("some entries").at(self.apk))?;
        for (hash, digest) in digests {
            if !entry.member.is_consistent() || hash.of_file(&entry.file)? != digest {
                return Err(changed(format!("`{path}` was changed")).at(self.apk));
            }
        }
        Ok(())
    }

    /// Checks that a signer signed its `.SF` file, and that this vouches for the manifest.
    fn signer(&self, text_entry: &Entry, block: &Entry) -> Result<Certificate, Diagnostic> {
        let text = text_entry.file.read_at_most(limits::TEXT_FILE_SIZE)?;
        let certificate = self.signature(&block.file.read_at_most(limits::KEY_FILE_SIZE)?, &text);
        let certificate = certificate.map_err(|fault| fault.at(&block.file))?;

        let listing = Listing::read(&text, text_entry)?;
        if listing.main.get("Signature-Version").is_none() {
            return Err(bad_signature(Scheme::V1, "has no `Signature-Version`").at(&text_entry.file));
        }
        let promised: HashSet<&str> =
            listing.main.get(NEWER_SCHEMES).unwrap_or_default().split(',').map(str::trim).collect();
        for (number, scheme) in [("2", Scheme::V2), ("3", Scheme::V3)] {
            let is_there = self.apk.block.is_some_and(|block| block.get(scheme).is_some());
            if promised.contains(number) && *self.sdks.end() >= scheme.since() && !is_there {
                return Err(stripped(scheme, Scheme::V1).at(self.apk));
            }
        }

        let forged = || changed(format!("`{MANIFEST_PATH}` was changed")).at(self.apk);
        if self.matches(&listing.main, "-Manifest-Main-Attributes", self.manifest.main.bytes) == Some(false) {
            return Err(forged());
        }
        // A digest of the whole manifest makes those of its sections needless.
        if self.matches(&listing.main, "-Manifest", self.manifest.text) != Some(true) {
            let check = |(path, section): (&String, &Section)| {
                self.manifest.sections.get(path).map_or(Some(false), |own| self.matches(section, "", own.bytes))
            };
            // `None` is the least, so the verdict does not depend on the order of the sections.
            match listing.sections.iter().map(check).min() {
                Some(None) => return Err(self.no_digest("the manifest").at(&text_entry.file)),
                Some(Some(false)) => return Err(forged()),
                _ => {}
            }
        }
        let is_left_out = |entry: &&Entry| {
            self.manifest.sections.contains_key(entry.path) && !listing.sections.contains_key(entry.path)
        };
        match self.apk.entries.iter().filter(|entry| must_be_signed(entry)).find(is_left_out) {
            Some(entry) => Err(changed(format!("`{}` was added", entry.path.escape_debug())).at(self.apk)),
            None => Ok(certificate),
        }
    }

    /// The certificate of the first signature in `block` that is one of `text`.
    fn signature(&self, block: &[u8], text: &[u8]) -> Result<Certificate, Diagnostic> {
        let mut infos = pkcs7::read(block).ok_or_else(|| bad_signature(Scheme::V1, "is malformed"))?;
        if *self.sdks.start() < Scheme::V2.since() {
            infos.truncate(1);
        }
        // Android reads them all, so a malformed one counts even after a good one.
        let mut signer = None;
        for info in infos {
            let hash = self.supported_hash(&info)?;
            if info.verifies(hash, text, *self.sdks.end()).map_err(|fault| bad_signature(Scheme::V1, fault))? {
                signer = signer.or(info.certificate);
            }
        }
        signer.ok_or_else(|| bad_signature(Scheme::V1, "does not match its certificate and its `.SF` file"))
    }

    fn supported_hash(&self, info: &SignerInfo) -> Result<Hash, Diagnostic> {
        let key = info.certificate.as_ref().and_then(Certificate::public_key);
        let key = key.ok_or_else(|| bad_signature(Scheme::V1, "has no usable certificate"))?.algorithm();
        let hash = Hash::from_oid(info.digest_algorithm);
        let Some((hash, since)) =
            hash.and_then(|hash| Some((hash, support::since(key, hash, info.signature_algorithm)?)))
        else {
            return Err(bad_signature(Scheme::V1, "has an algorithm that Android does not know"));
        };
        let min_sdk = *self.sdks.start().max(&1);
        let (what, since) = match info.attributes {
            Some(_) if since < SIGNED_ATTRIBUTES_SINCE => ("signed attributes".to_owned(), SIGNED_ATTRIBUTES_SINCE),
            _ => (format!("{} with {}", hash.name(), key.name()), since),
        };
        if min_sdk < since {
            return Err(too_new(format!("uses {what}, which needs API level {since}, but the minimum is {min_sdk}")));
        }
        Ok(hash)
    }
}

fn too_new(what: String) -> Diagnostic {
    Diagnostic::error(Code::SignatureTooNew, format!("the v1 signature {what}"))
        .help("sign the APK again with `apkiln sign`, which picks algorithms that the minimum SDK knows")
}

fn unprotected(entry: &Entry) -> Diagnostic {
    let message = format!("the v1 signature does not cover `{}`", entry.path.escape_debug());
    Diagnostic::warning(Code::UnprotectedEntry, message).help("sign the APK again, or take the file out")
}
