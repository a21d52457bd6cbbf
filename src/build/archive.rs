//! The step that writes the APK, one for each ABI, or the app bundle. It is spared while they stand as it left them.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::path::PathBuf;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::folder::BuildFolder;
use super::key::{SigningKey, write_signed};
use super::{Key, packed_dex};
use crate::diagnostic::{Diagnostic, OrReport, Reported};
use crate::format::zip::{self, Level, NewEntry, Storage};
use crate::model::xml::{Attribute, Element, SdkRange};
use crate::package::{self, Compression, Extra, abi_of};
use crate::plan::{Packaging, Plan, Profile};
use crate::source::{Arena, Blob, Digest, Mark, PendingFile};
use crate::store::{Bucket, HashedFile, Memo, Scope, Step, Steps, Unkeyed, Work};

const DEFLATED: Bucket = Bucket { name: "deflated", version: 1, scope: Scope::Project };
const DIGESTS: Bucket = Bucket { name: "digests", version: 1, scope: Scope::Project };
/// Setting up a deflate stream takes longer than a debug build would save on a smaller file.
const WORTH_DEFLATING: usize = 2 << 10;
/// A smaller file deflates in less time than the cache would take, and a larger one is streamed.
const WORTH_CACHING: std::ops::Range<u64> = 32 << 10..16 << 20;

pub(super) struct Packager<'a, 'p> {
    pub(super) plan: &'p Plan,
    pub(super) folder: &'p BuildFolder,
    pub(super) key: &'p Key,
    pub(super) signing_key: Option<&'p SigningKey>,
    pub(super) steps: &'p Steps<'p>,
    pub(super) arena: &'a Arena,
}

pub(super) struct Packages {
    pub(super) paths: Vec<PathBuf>,
    /// For the caller to put in place. There are none if the packages are up to date.
    pub(super) pending: Vec<PendingFile>,
}

impl<'a> Packager<'a, '_> {
    /// `compiled` are those of the dex files among the `contents` that this build made.
    pub(super) fn write(
        &self,
        manifest: &Element<'a>,
        mut contents: Vec<Extra<'a>>,
        compiled: &[HashedFile],
    ) -> Result<Packages, Reported> {
        let Self { plan, signing_key, steps, arena, .. } = *self;
        let profile = plan.variant.profile;
        let compression = Compression::of(&plan.packaging, manifest);
        packed_dex::deflate(&mut contents, compiled, &compression, level(profile), steps, arena)?;
        let keeps_digests = profile == Profile::Debug && !compiled.is_empty() && !plan.packaging.is_bundle();
        if keeps_digests {
            package::put_steadiest_first(&mut contents);
        }
        let step = Write {
            packaging: &plan.packaging,
            profile,
            destinations: self.destinations(manifest, &contents).or_report(steps.report)?,
            contents,
            keeps_digests,
            signer: signing_key.map(SigningKey::identity),
            key: Unkeyed(signing_key),
            manifest: Unkeyed(manifest),
            pending: Unkeyed(OnceLock::new()),
        };
        steps.run(&step, arena)?;
        let paths = step.destinations.into_iter().map(|destination| destination.path).collect();
        Ok(Packages { paths, pending: step.pending.0.into_inner().unwrap_or_default() })
    }

    fn destinations(&self, manifest: &Element, contents: &[Extra<'a>]) -> Result<Vec<Destination<'a>>, Diagnostic> {
        let packaging = &self.plan.packaging;
        let id = manifest.plain("package").and_then(Attribute::as_str).unwrap_or_default();
        let is_split = packaging.split_abis.value && !packaging.is_bundle();
        let abis: BTreeSet<_> = contents.iter().filter_map(|file| abi_of(file.path)).filter(|_| is_split).collect();
        let abis = if abis.is_empty() { vec![None] } else { abis.into_iter().map(Some).collect() };
        let destination = |abi| Ok(Destination { abi, path: self.folder.destination(self.plan, self.key, id, abi)? });
        abis.into_iter().map(destination).collect()
    }
}

fn level(profile: Profile) -> Level {
    if profile == Profile::Debug { Level::FASTEST } else { Level::DEFAULT }
}

#[derive(Hash)]
struct Destination<'a> {
    path: PathBuf,
    /// `None` for a package that has them all.
    abi: Option<&'a str>,
}

#[derive(Hash)]
struct Write<'p, 'a> {
    packaging: &'p Packaging,
    profile: Profile,
    destinations: Vec<Destination<'a>>,
    contents: Vec<Extra<'a>>,
    /// Whether the next build will find most of the APK where this one puts it.
    keeps_digests: bool,
    /// It stands for `key`.
    signer: Option<Digest>,
    key: Unkeyed<Option<&'p SigningKey>>,
    /// It is among the `contents` too.
    manifest: Unkeyed<&'p Element<'a>>,
    pending: Unkeyed<OnceLock<Vec<PendingFile>>>,
}

impl<'a> Step<'a> for Write<'_, 'a> {
    const BUCKET: Bucket = Bucket { name: "write", version: 1, scope: Scope::Project };
    /// That of each destination.
    type Output = Vec<Option<Mark>>;

    fn run(&self, work: &Work<'a, '_>) -> Result<Self::Output, Reported> {
        let deflated = work.memo(DEFLATED);
        let digests = if self.keeps_digests { work.memo(DIGESTS) } else { Memo::default() };
        let entries = self.entries(&deflated, work).or_report(work.report)?;
        let write_all = || self.destinations.iter().map(|it| self.write(it, &entries, &digests)).collect();
        let (written, ()): (Result<Vec<_>, _>, ()) = rayon::join(write_all, || deflated.save());
        let written = written.or_report(work.report)?;
        digests.save();
        Ok(self.pending.get_or_init(|| written).iter().map(PendingFile::mark).collect())
    }

    fn is_in_place(&self, marks: &Self::Output) -> bool {
        self.destinations.iter().zip(marks).all(|(it, mark)| mark.is_some() && Mark::of(&it.path) == *mark)
    }
}

impl<'a> Write<'_, 'a> {
    fn write(
        &self,
        destination: &Destination,
        entries: &[NewEntry],
        digests: &Memo,
    ) -> Result<PendingFile, Diagnostic> {
        let mut out = PendingFile::create(&destination.path)?;
        let is_wanted =
            |entry: &&NewEntry| destination.abi.zip(abi_of(entry.path)).is_none_or(|(wanted, own)| wanted == own);
        let entries: Vec<_> = entries.iter().filter(is_wanted).copied().collect();
        let sdk = (!self.packaging.is_bundle()).then(|| SdkRange::of(&self.manifest));
        match *self.key {
            Some(key) => write_signed(&entries, key, sdk, digests, &mut out, level(self.profile))?,
            None => zip::write(&entries, &mut out, level(self.profile))?,
        }
        Ok(out)
    }

    /// Decides where each file goes, and how it is stored.
    fn entries(&self, deflated: &Memo, work: &Work<'a, '_>) -> Result<Vec<NewEntry<'a>>, Diagnostic> {
        let Work { arena, report, .. } = *work;
        let manifest = *self.manifest;
        let compression = Compression::of(self.packaging, manifest);
        let mut entries: Vec<_> = self.contents.iter().map(|file| compression.entry(*file)).collect();
        if self.packaging.is_bundle() {
            if self.profile == Profile::Release {
                package::check_for_stores(&entries, manifest, report);
            }
            entries = package::bundle_entries(entries, manifest, &compression, &self.packaging.unsplit, arena, report);
        }
        let spare = |entry| spare_deflating(entry, level(self.profile), deflated, arena);
        let results: Vec<_> = entries.par_iter_mut().with_max_len(16).map(spare).collect();
        results.into_iter().collect::<Result<(), _>>().map(|()| entries)
    }
}

/// Saves the archive's writer the work of deflating an entry, where that can be done.
fn spare_deflating<'a>(
    NewEntry { path, file, storage }: &mut NewEntry<'a>,
    level: Level,
    deflated: &Memo,
    arena: &'a Arena,
) -> Result<(), Diagnostic> {
    let is_small = matches!(file.blob, Blob::Memory(bytes) if bytes.len() < WORTH_DEFLATING);
    if is_small && path.ends_with(".xml") && *storage == Storage::Deflated && level == Level::FASTEST {
        *storage = Storage::Aligned(4);
    }
    let is_plain = *storage == Storage::Deflated && file.blob.archived().is_none();
    if !is_plain || !WORTH_CACHING.contains(&file.size()?) {
        return Ok(());
    }
    let bytes = arena.bytes(file.read()?);
    // No stream stands for a file that does not shrink.
    let Ok(stream) = deflated.get_or(("deflate", level), bytes, || match zip::deflate(bytes, level, arena) {
        Blob::Deflated { stream, .. } => Ok::<_, Infallible>(stream.to_vec()),
        _ => Ok(Vec::new()),
    });
    (file.blob, *storage) = match arena.bytes(stream) {
        [] => (Blob::Memory(bytes), Storage::Aligned(4)),
        stream => (Blob::Deflated { stream, size: bytes.len() as u64, crc: crc32fast::hash(bytes) }, *storage),
    };
    Ok(())
}
