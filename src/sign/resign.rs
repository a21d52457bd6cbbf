//! Signs an APK that exists. Its entries are copied as they are, with none inflated unless scheme v1 needs its digest.

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::align::Alignment;
use super::apk::{Apk, Debuggable, Entry};
use super::jar;
use super::pins::{self, PinList};
use super::plan::{Era, Plan};
use super::verify::device;
use super::{Scheme, SignOptions, SigningKey, write};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Error, OrReport, Severity};
use crate::format::zip::{Layout, Level, Member, NewEntry, Packer, Storage};
use crate::source::{Arena, Blob, InputFile, PendingFile, io_error};
use crate::store::Memo;

/// Names the certificate of a store's source stamp, which lies in the signing block and goes with it.
const SOURCE_STAMP_PATH: &str = "stamp-cert-sha256";

/// What [`sign_apk`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Signed {
    /// The schemes that the APK now has, from the oldest.
    pub schemes: Vec<Scheme>,
    /// What is amiss, though it did not stop the signing.
    pub warnings: Vec<Diagnostic>,
}

/// Signs and aligns the APK at `input`, in place of any signatures that it has.
///
/// `output` can be `input`. It is replaced in one step, and only on success. A v4 signature goes beside it, with
/// `.idsig` added to the name.
///
/// ```no_run
/// use apkiln::sign::{KeySource, Password, SignOptions, sign_apk};
///
/// let key = KeySource::keystore("release.p12").store_password(Password::Env("KS_PASS".into())).load()?;
/// let mut options = SignOptions::default();
/// options.v4 = Some(false);
/// sign_apk("unsigned.apk", "app.apk", &[&key], &options)?;
/// # Ok::<(), apkiln::Error>(())
/// ```
pub fn sign_apk(
    input: impl AsRef<Path>,
    output: impl AsRef<Path>,
    keys: &[&SigningKey],
    options: &SignOptions,
) -> Result<Signed, Error> {
    let report = Diagnostics::default();
    let schemes = resign(input.as_ref(), output.as_ref(), keys, &[], options, &report).or_report(&report);
    report.finish(schemes).map(|(schemes, warnings)| Signed { schemes, warnings })
}

/// As [`sign_apk`], with `later` keys that each take over at an API level of their own.
pub(crate) fn resign(
    input: &Path,
    output: &Path,
    keys: &[&SigningKey],
    later: &[Era],
    options: &SignOptions,
    report: &Diagnostics,
) -> Result<Vec<Scheme>, Diagnostic> {
    let SignedFiles { apk, idsig, schemes } = write_signed(input, output, keys, later, options, report)?;
    idsig.map(PendingFile::commit).transpose()?;
    apk.commit()?;
    // adb would send an older `.idsig` file with the APK, and the device would refuse the pair.
    if !schemes.contains(&Scheme::V4) && options.v4.is_none() {
        let _ = fs::remove_file(idsig_path(output));
    }
    Ok(schemes)
}

/// Files that are written, and not yet in their places.
pub(super) struct SignedFiles {
    apk: PendingFile,
    idsig: Option<PendingFile>,
    schemes: Vec<Scheme>,
}

/// The input is closed on return, before the output is committed: Windows may refuse to replace an open file.
pub(super) fn write_signed(
    input: &Path,
    output: &Path,
    keys: &[&SigningKey],
    later: &[Era],
    options: &SignOptions,
    report: &Diagnostics,
) -> Result<SignedFiles, Diagnostic> {
    let arena = Arena::default();
    let apk = Apk::open(input, &arena)?;
    let is_bundle = apk.is_bundle();
    if options.refuse_debuggable {
        refuse_debuggable(&apk)?;
    }
    let plan = if is_bundle { Plan::jar_only(keys)? } else { plan_apk(&apk, keys, later, options, report)? };
    keys.iter()
        .copied()
        .chain(later.iter().map(|era| era.key))
        .filter_map(SigningKey::weakness)
        .for_each(|found| report.push(found));

    let out = replacing(output)?;
    let packer = Packer::new(&out, Level::FASTEST);
    let mut layout = Layout::new(output);
    if is_bundle {
        lay_out_bundle(&apk, &plan, options, &packer, &mut layout, &arena)?;
    } else {
        lay_out_apk(&apk, &plan, options, &packer, &mut layout, &arena)?;
    }
    layout.copy_comment(&apk.directory.end);

    let idsig = write::seal(layout, &plan, options.align_file_size, &Memo::default(), &out)?.map(|bytes| {
        let mut idsig = PendingFile::create(&idsig_path(output))?;
        idsig.write_all(&bytes).map(|()| idsig)
    });
    let idsig = idsig.transpose()?;
    Ok(SignedFiles { apk: out, idsig, schemes: plan.schemes() })
}

/// The entries that are no part of an old signature.
fn contents<'e, 'a>(apk: &'e Apk<'a>) -> impl Iterator<Item = &'e Entry<'a>> {
    apk.entries.iter().filter(|entry| !jar::is_signature_file(entry.path) && entry.path != SOURCE_STAMP_PATH)
}

/// The entries, then the list of what to pin, which depends on their places, and then the JAR signature of all that.
fn lay_out_apk<'a>(
    apk: &Apk<'a>,
    plan: &Plan,
    options: &SignOptions,
    packer: &'a Packer,
    layout: &mut Layout<'a>,
    arena: &'a Arena,
) -> Result<(), Diagnostic> {
    let mut pins = apk.get(pins::HINTS_PATH).map(|hints| PinList::new(&hints.file, arena)).transpose()?;
    let mut files = Vec::with_capacity(apk.entries.len());
    for entry in contents(apk).filter(|entry| entry.path != pins::LIST_PATH) {
        let start = layout.len();
        layout.copy(&entry.member, alignment(&entry.member, options))?;
        if let Some(pins) = &mut pins {
            pins.add(entry.path, start, layout.len() - entry.member.contents().bytes.len()..layout.len());
        }
        files.extend((!entry.is_folder()).then_some((entry.path, entry.file)));
    }
    if let Some(pins) = pins {
        let file = InputFile { name: pins::LIST_PATH, blob: Blob::Memory(arena.bytes(pins.finish(layout.len()))) };
        layout.extend(packer.pack(&[NewEntry { path: pins::LIST_PATH, file, storage: Storage::Deflated }])?)?;
        files.push((pins::LIST_PATH, file));
    }
    layout.extend(packer.pack(&jar_signature(apk, &files, plan, arena)?)?)
}

/// Java's streaming reader sees a signature only if it comes first.
fn lay_out_bundle<'a>(
    bundle: &Apk<'a>,
    plan: &Plan,
    options: &SignOptions,
    packer: &'a Packer,
    layout: &mut Layout<'a>,
    arena: &'a Arena,
) -> Result<(), Diagnostic> {
    let files = contents(bundle).filter(|entry| !entry.is_folder()).map(|entry| (entry.path, entry.file));
    layout.extend(packer.pack(&jar_signature(bundle, &Vec::from_iter(files), plan, arena)?)?)?;
    contents(bundle).try_for_each(|entry| layout.copy(&entry.member, alignment(&entry.member, options)))
}

/// Where the v4 signature of an APK goes.
pub(crate) fn idsig_path(apk: &Path) -> PathBuf {
    apk.with_added_extension("idsig")
}

fn refuse_debuggable(apk: &Apk) -> Result<(), Diagnostic> {
    let manifest = if apk.is_bundle() { apk.bundle_manifest()? } else { apk.manifest()? };
    let (message, help) = match manifest.debuggable {
        Debuggable::No => return Ok(()),
        Debuggable::Yes => ("this app is debuggable, and signing such is not permitted", "sign a release build"),
        Debuggable::Unknown => (
            "this app may be debuggable on some devices, and signing such is not permitted",
            "`android:debuggable` refers to a resource: make it `false`, or leave it out",
        ),
    };
    Err(Diagnostic::error(Code::DebuggableApk, message).at(apk).help(help))
}

/// Plans for what the manifest says, and warns of what would keep the signed APK from being installed.
fn plan_apk<'k>(
    apk: &Apk,
    keys: &[&'k SigningKey],
    later: &[Era<'k>],
    options: &'k SignOptions,
    report: &Diagnostics,
) -> Result<Plan<'k>, Diagnostic> {
    let manifest = match (apk.manifest(), options.min_sdk) {
        (Ok(manifest), _) => manifest,
        (Err(_), Some(min_sdk)) => return Plan::new(keys, later, options, min_sdk),
        (Err(error), None) => {
            return Err(
                error.help("if the archive is right as it is, give its lowest API level with `--min-sdk-version`")
            );
        }
    };
    // Signing aligns the table, but leaves its compression alone.
    if let Some(fault) =
        device::table_fault(apk, manifest).filter(|fault| fault.code() == Code::CompressedResourceTable)
    {
        report.push(fault.with_severity(Severity::Warning));
    }
    let min_sdk = options.min_sdk.unwrap_or(manifest.min_sdk);
    let plan = Plan::new(keys, later, options, min_sdk)?;
    let gap = match plan.schemes()[..] {
        [oldest, ..] if oldest != Scheme::V1 && min_sdk < oldest.since() => {
            Some(format!("API level {min_sdk} cannot install an APK whose oldest signature is {oldest}"))
        }
        [Scheme::V1] => manifest
            .needs_block(options.max_sdk.unwrap_or(u32::MAX))
            .map(|reason| format!("an APK that targets {reason} needs a v2 or v3 signature")),
        _ => None,
    };
    if let Some(gap) = gap {
        report
            .push(Diagnostic::warning(Code::MissingSignature, gap).at(apk).help("leave the schemes to their defaults"));
    }
    Ok(plan)
}

/// The files of a JAR signature of `files`, if the plan has one.
fn jar_signature<'a>(
    apk: &Apk,
    files: &[(&str, InputFile)],
    plan: &Plan,
    arena: &'a Arena,
) -> Result<Vec<NewEntry<'a>>, Diagnostic> {
    let Some(signers) = &plan.v1 else { return Ok(Vec::new()) };
    let digests: Vec<_> =
        files.par_iter().with_max_len(16).map(|(path, file)| Ok((*path, signers.hash.of_file(file)?))).collect();
    let old_manifest = apk.get(jar::MANIFEST_PATH).map(|entry| entry.file.read()).transpose()?;
    let digests = digests.into_iter().collect::<Result<_, Diagnostic>>()?;
    signers.sign(digests, &old_manifest.unwrap_or_default(), Level::FASTEST, arena)
}

/// The usual alignment, unless the entry's offset shows that someone gave it a page.
fn alignment(member: &Member, options: &SignOptions) -> u32 {
    let libraries = options.library_alignment.unwrap_or(Alignment::USUAL.libraries);
    let usual = Alignment { libraries, ..Alignment::USUAL }.of(member);
    let shown = 1 << member.data_offset().trailing_zeros().min(Alignment::USUAL.libraries.ilog2());
    match shown {
        _ if member.contents().deflated => usual,
        _ if options.preserve_alignment => shown,
        4096.. => shown.max(usual),
        _ => usual,
    }
}

/// Starts a file that takes the place of any at `path`, with its permissions and behind its symbolic link.
fn replacing(path: &Path) -> Result<PendingFile, Diagnostic> {
    let Ok(old) = fs::metadata(path) else { return PendingFile::create(path) };
    let failed = |error| io_error("write", path, &error);
    if !old.is_file() {
        return Err(failed(std::io::Error::other("it is not a regular file")));
    }
    let mut out =
        PendingFile::create(&if path.is_symlink() { path.canonicalize().map_err(failed)? } else { path.into() })?;
    // Some file systems have no permissions to set.
    let _ = out.file().set_permissions(old.permissions());
    Ok(out)
}
