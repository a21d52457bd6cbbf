//! Writes signed archives. Each byte is digested as it is written, and never read back.

use rayon::prelude::*;

use super::jar::{self, JarSigners};
use super::plan::Plan;
use super::scheme::{ContentDigest, Digester, PAGE, Scheme, block, page_digests, signer, v4};
use super::{SignOptions, SigningKey};
use crate::diagnostic::Diagnostic;
use crate::format::zip::{Layout, Level, NewEntry, Packed, Packer};
use crate::model::xml::SdkRange;
use crate::source::{Arena, InputFile, PendingFile};
use crate::store::Memo;

/// Writes `entries`, in their order, as an APK that every release in `sdk` accepts: signed under schemes v2 and v3, and
/// v1 if the minimum is below 24. `known` spares it the digests that an earlier build took.
pub(crate) fn write_apk(
    entries: &[NewEntry],
    key: &SigningKey,
    sdk: SdkRange,
    known: &Memo,
    out: &mut PendingFile,
    level: Level,
) -> Result<(), Diagnostic> {
    let options = SignOptions { v4: Some(false), ..SignOptions::default() };
    let plan = Plan::new(&[key], &[], &options, sdk.min.0.into())?;
    let arena = Arena::default();
    let packer = Packer::new(out, level);
    let [files, signature] = pack(entries, plan.v1.as_ref(), known, &packer, &arena)?;
    let mut layout = Layout::new(out.destination());
    layout.extend(files.into_iter().chain(signature))?;
    seal(layout, &plan, false, known, out).map(drop)
}

/// Writes `entries` as an archive with a JAR signature, which is how an app bundle is signed.
pub(crate) fn write_jar(
    entries: &[NewEntry],
    key: &SigningKey,
    out: &mut PendingFile,
    level: Level,
) -> Result<(), Diagnostic> {
    let plan = Plan::jar_only(&[key])?;
    let arena = Arena::default();
    let packer = Packer::new(out, level);
    let [files, signature] = pack(entries, plan.v1.as_ref(), &Memo::default(), &packer, &arena)?;
    let mut layout = Layout::new(out.destination());
    // Java's streaming reader sees a signature only if it comes first.
    layout.extend(signature.into_iter().chain(files))?;
    layout.write(&out.shared()?)
}

/// Packs the entries that are no part of an old signature, and the files of the new one if there are `signers`.
fn pack<'a>(
    entries: &[NewEntry<'a>],
    signers: Option<&JarSigners>,
    known: &Memo,
    packer: &'a Packer,
    arena: &'a Arena,
) -> Result<[Vec<Packed<'a>>; 2], Diagnostic> {
    let entries: Vec<NewEntry> = entries.iter().filter(|entry| !jar::is_signature_file(entry.path)).copied().collect();
    let Some(signers) = signers else { return Ok([packer.pack(&entries)?, Vec::new()]) };
    let digest = |file: &InputFile| match file.blob.archived() {
        // It would have to be inflated first.
        Some(_) => known.get_or((signers.hash, file), &[], || signers.hash.of_file(file)),
        None => signers.hash.of_file(file),
    };
    let (files, digests) = packer.pack_with(&entries, digest)?;
    let digests = entries.iter().map(|entry| entry.path).zip(digests).collect();
    Ok([files, packer.pack(&signers.sign(digests, &[], packer.level, arena)?)?])
}

/// Writes `layout` with its signing block, and returns the contents of the `.idsig` file if the plan has one.
pub(super) fn seal(
    mut layout: Layout,
    plan: &Plan,
    align_file_size: bool,
    known: &Memo,
    out: &PendingFile,
) -> Result<Option<Vec<u8>>, Diagnostic> {
    let signers = || plan.block.iter().flat_map(|(_, signers)| signers);
    let digester = Digester::new(signers().flat_map(|signer| &signer.algorithms).map(|algorithm| algorithm.content));
    // When the entries end on a page boundary, the digests of their pages do not depend on what follows.
    let paged = plan.v4 || digester.wants(ContentDigest::Verity) || align_file_size;
    if paged {
        layout.pad_entries(PAGE);
    }
    if align_file_size {
        layout.pad_comment(PAGE);
    }
    let end = layout.end(0)?.to_bytes();

    let file = out.shared()?;
    let pages = |chunk: &[u8]| if plan.v4 { page_digests(&[], chunk) } else { Vec::new() };
    let inspect = |chunk: &[u8]| (digester.chunk_or_known(chunk, known), pages(chunk));
    let (chunks, pages): (Vec<_>, Vec<_>) = layout.write_entries(&file, inspect)?.into_iter().unzip();
    let digests = digester.finish(&chunks, layout.len(), layout.directory(), &end);

    let values = plan.block.par_iter().map(|(scheme, signers)| Ok((*scheme, signer::write(signers, &digests)?)));
    let values = values.collect::<Result<Vec<_>, Diagnostic>>()?;
    let block = if values.is_empty() { Vec::new() } else { block::write(&values, paged) };
    let tail = [&block, layout.directory(), &layout.end(block.len() as u64)?.to_bytes()].concat();
    file.write_at(layout.len(), &tail)?;

    let first_of =
        |wanted| plan.block.iter().find(|(scheme, _)| *scheme == wanted).and_then(|(_, signers)| signers.first());
    let Some(signer) = first_of(Scheme::V3).or(first_of(Scheme::V2)).filter(|_| plan.v4) else { return Ok(None) };
    let pages = [pages.concat(), page_digests(&[], &tail)].concat();
    v4::write(signer, first_of(Scheme::V31), &digests, layout.len() + tail.len() as u64, pages).map(Some)
}
