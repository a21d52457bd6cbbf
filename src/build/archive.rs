//! Writes the APK, one for each ABI, or the app bundle.

use std::collections::BTreeSet;
use std::convert::Infallible;

use rayon::prelude::*;

use super::Build;
use super::folder::BuildFolder;
use super::key::SigningKey;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::format::zip::{self, Level, NewEntry, Storage};
use crate::format::{proto, table};
use crate::model::ApiLevel;
use crate::model::xml::{Attribute, Element, SdkRange};
use crate::package::{self, Compression, Extra, Format};
use crate::project::{Profile, Sources};
use crate::source::{Arena, Blob, InputFile, PendingFile};
use crate::store::Memo;

/// Setting up a deflate stream takes longer than a debug build would save on a smaller file.
const WORTH_DEFLATING: usize = 2 << 10;
/// A smaller file deflates in less time than the cache would take, and a larger one is streamed.
const WORTH_CACHING: std::ops::Range<u64> = 32 << 10..16 << 20;

pub(super) struct Packager<'a, 'p> {
    pub(super) build: &'p Build,
    pub(super) folder: &'p BuildFolder,
    pub(super) key: Option<&'p SigningKey>,
    pub(super) cache: &'p Memo,
    pub(super) arena: &'a Arena,
    pub(super) report: &'p Diagnostics,
}

impl<'a> Packager<'a, '_> {
    /// Writes each APK beside its destination, for the caller to put in place. `entries` are those of the resources.
    pub(super) fn write(
        &self,
        manifest: &Element<'a>,
        entries: &[NewEntry<'a>],
        sources: &Sources<'a>,
    ) -> Result<Vec<PendingFile>, Diagnostic> {
        #[cfg(feature = "sign")]
        let sdk = SdkRange::of(manifest);
        let id = manifest.plain("package").and_then(Attribute::as_str).unwrap_or_default();
        let (entries, is_bundle) = (self.complete(manifest, entries, sources)?, self.build.is_bundle());
        let write = |abi: Option<&str>| {
            let mut out = PendingFile::create(&self.folder.destination(self.build, id, abi)?)?;
            let is_wanted = |entry: &&NewEntry| abi.zip(abi_of(entry)).is_none_or(|(wanted, own)| wanted == own);
            let entries: Vec<_> = entries.iter().filter(is_wanted).copied().collect();
            match self.key {
                #[cfg(feature = "sign")]
                Some(key) if is_bundle => crate::sign::write_jar(&entries, key, &mut out, self.level())?,
                #[cfg(feature = "sign")]
                Some(key) => crate::sign::write_apk(&entries, key, sdk, &mut out, self.level())?,
                _ => zip::write(&entries, &mut out, self.level())?,
            }
            Ok(out)
        };
        let is_split = self.build.project.settings.package.split_abis && !is_bundle;
        let abis: BTreeSet<_> = entries.iter().filter_map(abi_of).filter(|_| is_split).collect();
        match abis.is_empty() {
            true => Ok(vec![write(None)?]),
            false => abis.into_iter().map(|abi| write(Some(abi))).collect(),
        }
    }

    fn level(&self) -> Level {
        if self.build.profile == Profile::Debug { Level::FASTEST } else { Level::DEFAULT }
    }

    /// Adds what is no resource.
    fn complete(
        &self,
        manifest: &Element<'a>,
        entries: &[NewEntry<'a>],
        sources: &Sources<'a>,
    ) -> Result<Vec<NewEntry<'a>>, Diagnostic> {
        let Self { build, arena, .. } = *self;
        let options = build.package_options(manifest);
        let extras = build.extras(sources, arena).into_iter().map(|extra| options.entry(extra));
        let mut entries: Vec<_> = entries.iter().copied().chain(extras).collect();
        if build.is_bundle() {
            entries = package::bundle_entries(entries, manifest, &options.compression, arena, self.report);
        }
        let results: Vec<_> =
            entries.par_iter_mut().with_max_len(16).map(|entry| self.spare_deflating(entry)).collect();
        results.into_iter().collect::<Result<(), _>>().map(|()| entries)
    }

    /// Saves the archive's writer the work of deflating an entry, where that can be done.
    fn spare_deflating(&self, NewEntry { path, file, storage }: &mut NewEntry<'a>) -> Result<(), Diagnostic> {
        let is_small = matches!(file.blob, Blob::Memory(bytes) if bytes.len() < WORTH_DEFLATING);
        if is_small && path.ends_with(".xml") && *storage == Storage::Deflated && self.level() == Level::FASTEST {
            *storage = Storage::Aligned(4);
        }
        let is_plain = *storage == Storage::Deflated && file.blob.archived().is_none();
        if !is_plain || !WORTH_CACHING.contains(&file.size()?) {
            return Ok(());
        }
        let (bytes, level) = (self.arena.bytes(file.read()?), self.level());
        // No stream stands for a file that does not shrink.
        let Ok(stream) =
            self.cache.get_or(("deflate", level), bytes, || match zip::deflate(bytes, level, self.arena) {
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

impl Build {
    pub(super) fn is_bundle(&self) -> bool {
        let extension = self.output.as_ref().and_then(|output| output.extension());
        extension.is_some_and(|extension| extension.eq_ignore_ascii_case("aab"))
    }

    /// Whether the table is written so that a rebuild can change its strings, at the cost of repeating equal ones.
    pub(super) fn is_amendable(&self) -> bool {
        self.profile == Profile::Debug
    }

    /// What goes into the package beside the resources.
    pub(super) fn extras<'a>(&self, sources: &Sources<'a>, arena: &'a Arena) -> Vec<Extra<'a>> {
        let dex = self.dex.iter().zip(1..).map(|(file, number)| Extra {
            path: if number == 1 { "classes.dex" } else { arena.str(&format!("classes{number}.dex")) },
            file: InputFile::on_disk(file, arena),
        });
        dex.chain(sources.extras()).collect()
    }

    pub(super) fn package_options(&self, manifest: &Element) -> package::Options<'_> {
        let sdk = SdkRange::of(manifest);
        let extract = manifest.named("application").find_map(|application| application.android("extractNativeLibs"));
        package::Options {
            format: if self.is_bundle() { Format::Proto(proto::table::Sources::Omitted) } else { Format::Binary },
            // Android reads sparse tables from API 26, but was slow at it until 32.
            table: table::Options {
                sparse: sdk.min >= ApiLevel(32),
                compact: sdk.min >= ApiLevel(34),
                share_entries: false,
                amendable: self.is_amendable(),
            },
            keep_raw_values: false,
            compression: Compression {
                stored_endings: self.project.settings.package.no_compress.iter().map(String::as_str).collect(),
                extracts_native_libraries: extract.and_then(|extract| extract.as_bool()) == Some(true),
            },
        }
    }
}

/// The ABI of a native library.
fn abi_of<'a>(entry: &NewEntry<'a>) -> Option<&'a str> {
    entry.path.strip_prefix("lib/")?.split_once('/').map(|(abi, _)| abi)
}
