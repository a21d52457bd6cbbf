//! Writes the APK, one for each ABI, or the app bundle.

use std::collections::BTreeSet;
use std::convert::Infallible;

use rayon::prelude::*;

use super::Key;
use super::folder::BuildFolder;
use super::key::{SigningKey, write_signed};
use crate::diagnostic::Diagnostic;
use crate::format::zip::{self, Level, NewEntry, Storage};
use crate::model::xml::{Attribute, Element, SdkRange};
use crate::package::{self, Compression, Extra, abi_of};
use crate::plan::{Plan, Profile};
use crate::source::{Arena, Blob, PendingFile};
use crate::store::{Bucket, Memo, Scope, Steps};

const DEFLATED: Bucket = Bucket { name: "deflated", version: 1, scope: Scope::Project };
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

impl<'a> Packager<'a, '_> {
    /// Writes each package beside its destination, for the caller to put in place.
    pub(super) fn write(
        &self,
        manifest: &Element<'a>,
        contents: Vec<Extra<'a>>,
    ) -> Result<Vec<PendingFile>, Diagnostic> {
        let packaging = &self.plan.packaging;
        let id = manifest.plain("package").and_then(Attribute::as_str).unwrap_or_default();
        let deflated = self.steps.memo(DEFLATED);
        let entries = self.entries(manifest, contents, &deflated)?;
        let write = |abi: Option<&str>| {
            let mut out = PendingFile::create(&self.folder.destination(self.plan, self.key, id, abi)?)?;
            let is_wanted = |entry: &&NewEntry| abi.zip(abi_of(entry.path)).is_none_or(|(wanted, own)| wanted == own);
            let entries: Vec<_> = entries.iter().filter(is_wanted).copied().collect();
            let sdk = (!packaging.is_bundle()).then(|| SdkRange::of(manifest));
            match self.signing_key {
                Some(key) => write_signed(&entries, key, sdk, &mut out, self.level())?,
                None => zip::write(&entries, &mut out, self.level())?,
            }
            Ok(out)
        };
        let is_split = packaging.split_abis.value && !packaging.is_bundle();
        let abis: BTreeSet<_> = entries.iter().filter_map(|entry| abi_of(entry.path)).filter(|_| is_split).collect();
        let write_all = || match abis.is_empty() {
            true => Ok(vec![write(None)?]),
            false => abis.iter().map(|abi| write(Some(abi))).collect(),
        };
        rayon::join(write_all, || deflated.save()).0
    }

    fn level(&self) -> Level {
        if self.plan.variant.profile == Profile::Debug { Level::FASTEST } else { Level::DEFAULT }
    }

    /// Decides where each file goes, and how it is stored.
    fn entries(
        &self,
        manifest: &Element<'a>,
        contents: Vec<Extra<'a>>,
        deflated: &Memo,
    ) -> Result<Vec<NewEntry<'a>>, Diagnostic> {
        let Self { plan, steps, arena, .. } = *self;
        let compression = Compression::of(&plan.packaging, manifest);
        let mut entries: Vec<_> = contents.into_iter().map(|file| compression.entry(file)).collect();
        if plan.packaging.is_bundle() {
            if plan.variant.profile == Profile::Release {
                package::check_for_stores(&entries, manifest, steps.report);
            }
            entries =
                package::bundle_entries(entries, manifest, &compression, &plan.packaging.unsplit, arena, steps.report);
        }
        let results: Vec<_> =
            entries.par_iter_mut().with_max_len(16).map(|entry| self.spare_deflating(entry, deflated)).collect();
        results.into_iter().collect::<Result<(), _>>().map(|()| entries)
    }

    /// Saves the archive's writer the work of deflating an entry, where that can be done.
    fn spare_deflating(
        &self,
        NewEntry { path, file, storage }: &mut NewEntry<'a>,
        deflated: &Memo,
    ) -> Result<(), Diagnostic> {
        let is_small = matches!(file.blob, Blob::Memory(bytes) if bytes.len() < WORTH_DEFLATING);
        if is_small && path.ends_with(".xml") && *storage == Storage::Deflated && self.level() == Level::FASTEST {
            *storage = Storage::Aligned(4);
        }
        let is_plain = *storage == Storage::Deflated && file.blob.archived().is_none();
        if !is_plain || !WORTH_CACHING.contains(&file.size()?) {
            return Ok(());
        }
        let bytes = self.arena.bytes(file.read()?);
        let level = self.level();
        // No stream stands for a file that does not shrink.
        let Ok(stream) = deflated.get_or(("deflate", level), bytes, || match zip::deflate(bytes, level, self.arena) {
            Blob::Deflated { stream, .. } => Ok::<_, Infallible>(stream.to_vec()),
            _ => Ok(Vec::new()),
        });
        (file.blob, *storage) = match self.arena.bytes(stream) {
            [] => (Blob::Memory(bytes), Storage::Aligned(4)),
            stream => (Blob::Deflated { stream, size: bytes.len() as u64, crc: crc32fast::hash(bytes) }, *storage),
        };
        Ok(())
    }
}
