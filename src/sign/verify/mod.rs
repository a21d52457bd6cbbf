//! Decides whether every Android release in a range would accept an APK's signatures, by apksigner's rules.

mod block;
pub(super) mod device;
mod idsig;

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use self::block::Checked;
use super::apk::{Apk, Manifest};
use super::scheme::{NO_MAX_SDK, signer};
use super::{Certificate, Lineage, Scheme, jar};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Error, OrReport, Reported, Severity};
use crate::source::{Arena, InputFile};

const NOT_AN_APP: &str =
    "to check the signatures of another kind of archive, give `--min-sdk-version` and `--max-sdk-version 25`";

/// What to verify an APK for. By default that is every release from its minimum SDK on.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// The lowest API level, in place of the manifest's.
    pub min_sdk: Option<u32>,
    /// The highest API level.
    pub max_sdk: Option<u32>,
    /// An `.idsig` file to check as well.
    pub v4_signature: Option<PathBuf>,
}

/// An APK whose signatures hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verified {
    /// The schemes that some release in the range goes by, from the oldest.
    pub schemes: Vec<Scheme>,
    /// Whom the newest release in the range takes for the app's signers.
    pub certificates: Vec<Certificate>,
    /// The history of the app's keys, if it has rotated them.
    pub lineage: Option<Lineage>,
    /// What is amiss, though it stops no installation.
    pub warnings: Vec<Diagnostic>,
    /// Every signer of every scheme in `schemes` but v4, in that order.
    pub(crate) signers: Vec<Signer>,
}

#[derive(Clone, Debug)]
pub(crate) struct Signer {
    pub(crate) scheme: Scheme,
    pub(crate) certificate: Certificate,
    /// From scheme v3 on.
    pub(crate) sdks: Option<RangeInclusive<u32>>,
}

/// Checks the signatures of an APK, and that a device would accept its layout.
///
/// This shows that the APK is as its signers made it. Who they are is for the caller to judge.
///
/// ```no_run
/// use apkiln::sign::{VerifyOptions, verify_apk};
///
/// let verified = verify_apk("app.apk", &VerifyOptions::default())?;
/// for certificate in &verified.certificates {
///     println!("{} {}", certificate.sha256(), certificate.subject());
/// }
/// # Ok::<(), apkiln::Error>(())
/// ```
pub fn verify_apk(path: impl AsRef<Path>, options: &VerifyOptions) -> Result<Verified, Error> {
    let arena = Arena::default();
    let report = Diagnostics::default();
    let result = Apk::open(path.as_ref(), &arena).or_report(&report).and_then(|apk| verify(&apk, options, &report));
    report.finish(result).map(|(verified, warnings)| Verified { warnings, ..verified })
}

/// The certificates of an APK's signers under its newest scheme, with nothing verified. An unsigned APK has none.
pub(crate) fn certificates<'a>(file: &InputFile<'a>, arena: &'a Arena) -> Result<Vec<Certificate>, Diagnostic> {
    let apk = Apk::read(file, arena)?;
    let signers = |scheme| signer::read(scheme, apk.block?.get(scheme)?);
    Ok(match [Scheme::V31, Scheme::V3, Scheme::V2].into_iter().find_map(signers) {
        Some(signers) => signers.iter().filter_map(|signer| Certificate::parse(signer.certificates.first()?)).collect(),
        None => jar::certificates(&apk),
    })
}

pub(super) fn verify(apk: &Apk, options: &VerifyOptions, report: &Diagnostics) -> Result<Verified, Reported> {
    let (min_sdk, manifest) = match options.min_sdk {
        Some(min_sdk) => (min_sdk, apk.manifest().ok()),
        // No device installs a bundle, so any algorithm that Android knows will do.
        None if apk.is_bundle() => (Scheme::V2.since(), None),
        None => {
            apk.manifest_file().map_err(|error| report.fail(error.help(NOT_AN_APP)))?;
            apk.manifest().map(|manifest| (manifest.min_sdk, Some(manifest))).or_report(report)?
        }
    };
    let sdks = min_sdk..=options.max_sdk.unwrap_or(NO_MAX_SDK).min(NO_MAX_SDK);
    if sdks.is_empty() {
        let message = format!("the lowest API level, {min_sdk}, is above the highest, {}", sdks.end());
        return Err(report.fail(Diagnostic::error(Code::SigningConflict, message).at(apk)));
    }
    if *sdks.end() >= Manifest::SANDBOXES_SINCE && !apk.is_bundle() {
        apk.manifest_file().map_err(|error| report.fail(error.help(NOT_AN_APP)))?;
    }
    let mut schemes = apk.block.map(|block| block::schemes_in_force(block, &sdks)).unwrap_or_default();
    let has_block = !schemes.is_empty();
    check_start(apk, has_block).or_report(report)?;
    if let Some(manifest) = manifest {
        check_target(apk, manifest, &sdks, has_block, report);
    }
    device::check_libraries(apk, report);

    // A release that finds no newer signature that it knows goes by v1.
    let needs_v1 = schemes.first().is_none_or(|oldest| min_sdk < oldest.since());
    let (v1, checked) = rayon::join(
        || if needs_v1 { jar::verify(apk, &sdks, report) } else { Ok(Vec::new()) },
        || apk.block.map_or(Ok(Vec::new()), |block| block::verify(apk, block, &sdks).map_err(|fault| fault.at(apk))),
    );
    let v1 = v1.or_report(report);
    let checked = checked.or_report(report);
    let v1 = v1?;
    let mut checked = checked?;
    if !v1.is_empty() {
        schemes.insert(0, Scheme::V1);
    } else if needs_v1 && has_block && min_sdk >= Scheme::V2.since() {
        // apksigner takes v3 alone to be enough here.
        report.push(unsigned(apk, min_sdk).with_severity(Severity::Warning));
    } else if needs_v1 {
        return Err(report.fail(unsigned(apk, min_sdk)));
    }
    check_one_identity(&v1, &checked).map_err(|fault| report.fail(fault.at(apk)))?;
    if let Some(path) = &options.v4_signature {
        idsig::verify(path, apk, &checked).or_report(report)?;
        schemes.push(Scheme::V4);
    }

    checked.retain(|signer| signer.raw.sdks.as_ref().is_none_or(|own| own.start() <= sdks.end()));
    let verified = summarize(schemes, v1, checked);
    if verified.certificates.iter().any(Certificate::is_debug) {
        report.push(
            Diagnostic::warning(Code::DebugCertificate, "this APK is signed with a debug certificate")
                .at(apk)
                .help("app stores refuse it: sign a release with a key of your own, from `apkiln keygen`"),
        );
    }
    Ok(verified)
}

fn summarize(schemes: Vec<Scheme>, v1: Vec<Certificate>, checked: Vec<Checked>) -> Verified {
    let lineage = checked.last().and_then(|newest| newest.lineage.clone());
    let v1 = v1.into_iter().map(|certificate| Signer { scheme: Scheme::V1, certificate, sdks: None });
    let rest = checked.into_iter().map(|Checked { scheme, certificate, raw, .. }| Signer {
        scheme,
        certificate,
        sdks: raw.sdks,
    });
    let signers: Vec<Signer> = v1.chain(rest).collect();
    // Signers of v1 or v2 sign together. Those with a range of levels succeed one another.
    let current = signers.chunk_by(|one, next| one.scheme == next.scheme && one.sdks.is_none()).next_back();
    let certificates = current.into_iter().flatten().map(|signer| signer.certificate.clone()).collect();
    Verified { schemes, certificates, lineage, warnings: Vec::new(), signers }
}

/// A file can be a DEX file at its start and a zip archive at its end, and a JAR signature covers only the second.
fn check_start(apk: &Apk, has_block: bool) -> Result<(), Diagnostic> {
    let starts_as_zip = *apk.directory.bytes.clip(0, 4).load()? == *b"PK\x03\x04";
    // An incremental packager can leave a dead entry at the start, which a signature of the whole file covers.
    let is_covered = has_block || apk.entries.iter().any(|entry| entry.member.offset() == 0);
    match apk.entries.is_empty() || starts_as_zip && is_covered {
        true => Ok(()),
        false => Err(Diagnostic::error(Code::LeadingBytes, "there are bytes before the first entry of this archive")
            .at(apk)
            .help("they can be code that no signature covers: do not install this APK")),
    }
}

/// Reports what Android asks of an app because of what it targets.
fn check_target(apk: &Apk, manifest: Manifest, sdks: &RangeInclusive<u32>, has_block: bool, report: &Diagnostics) {
    let reason = manifest.needs_block(*sdks.end());
    if let Some(reason) = reason.filter(|_| !has_block && !jar::certificates(apk).is_empty()) {
        let message = format!("an APK that targets {reason} needs a v2 or v3 signature");
        report.push(Diagnostic::error(Code::MissingSignature, message).at(apk).help("sign it with `apkiln sign`"));
    }
    if let Some(fault) = device::table_fault(apk, manifest).filter(|_| *sdks.end() >= device::MAPPED_TABLE_SINCE) {
        report.push(fault);
    }
}

/// A device that is upgraded moves to a newer scheme, and must go on seeing the same app.
fn check_one_identity(v1: &[Certificate], checked: &[Checked]) -> Result<(), Diagnostic> {
    let of = |scheme| checked.iter().filter(move |signer| signer.scheme == scheme);
    let v2: Vec<Certificate> = of(Scheme::V2).map(|signer| signer.certificate.clone()).collect();
    let differs = |scheme, from| Err(bad_signature(scheme, format!("is by other signers than the {from} signature")));
    let has_all =
        |one: &[Certificate], other: &[Certificate]| other.iter().all(|certificate| one.contains(certificate));
    let agree = v1.is_empty() || v2.is_empty() || has_all(v1, &v2) && has_all(&v2, v1);
    if !agree {
        return differs(Scheme::V2, Scheme::V1);
    }
    let (older, older_scheme) = if v1.is_empty() { (v2.as_slice(), Scheme::V2) } else { (v1, Scheme::V1) };
    for signer in of(Scheme::V3).chain(of(Scheme::V31)).filter(|_| !older.is_empty()) {
        let first = signer.lineage.as_ref().and_then(|lineage| lineage.certificates().next());
        if older != std::slice::from_ref(first.unwrap_or(&signer.certificate)) {
            return differs(signer.scheme, older_scheme);
        }
    }
    Ok(())
}

fn unsigned(apk: &Apk, min_sdk: u32) -> Diagnostic {
    let has = |scheme| apk.block.is_some_and(|block| block.get(scheme).is_some());
    let message = match has(Scheme::V2) || has(Scheme::V3) {
        true if min_sdk >= Scheme::V2.since() => {
            format!("this APK has no v1 or v2 signature, so API level {min_sdk} cannot install it")
        }
        true => format!("this APK has no v1 signature, which API level {min_sdk} needs"),
        false => "this APK is not signed".to_owned(),
    };
    Diagnostic::error(Code::MissingSignature, message).at(apk).help("sign it with `apkiln sign`")
}

const DISTRUST: &str = "get the APK again from its maker; if the change is your own, sign it again";

/// `fault` completes the sentence "the signature …".
pub(super) fn bad_signature(scheme: Scheme, fault: impl Display) -> Diagnostic {
    Diagnostic::error(Code::BadSignature, format!("the {scheme} signature {fault}")).help(DISTRUST)
}

pub(super) fn changed(what: impl Display) -> Diagnostic {
    Diagnostic::error(Code::ChangedAfterSigning, format!("{what} after signing")).help(DISTRUST)
}

pub(super) fn stripped(scheme: Scheme, witness: Scheme) -> Diagnostic {
    Diagnostic::error(Code::StrippedSignature, format!("the {scheme} signature has been removed"))
        .note(format!("the {witness} signature says that there was one; zip tools drop it when they rewrite an APK"))
        .help(DISTRUST)
}
