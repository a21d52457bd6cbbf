//! Writes the APK, one for each ABI, or the app bundle.

use std::collections::BTreeSet;
use std::convert::Infallible;

use rayon::prelude::*;

use super::folder::BuildFolder;
use super::key::SigningKey;
use super::{Build, Resources, Timings};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::format::proto::table::Sources;
use crate::format::table;
use crate::format::zip::{self, Level, NewEntry, Storage};
use crate::link::Linked;
use crate::model::ApiLevel;
use crate::model::xml::SdkRange;
use crate::package::{self, Compression, Extra, Format};
use crate::project::Profile;
use crate::source::{Arena, Blob, Cache, InputFile, PendingFile};

/// Setting up a deflate stream takes longer than a debug build would save on a smaller file.
const WORTH_DEFLATING: usize = 2 << 10;
/// A smaller file deflates in less time than the cache would take, and a larger one is streamed.
const WORTH_CACHING: std::ops::Range<u64> = 32 << 10..16 << 20;

pub(super) struct Packager<'a, 'p> {
    pub(super) build: &'p Build,
    pub(super) folder: &'p BuildFolder,
    pub(super) key: Option<&'p SigningKey>,
    pub(super) cache: &'p Cache,
    pub(super) arena: &'a Arena,
    pub(super) timings: &'p Timings,
    pub(super) report: &'p Diagnostics,
}

impl<'a> Packager<'a, '_> {
    /// Writes each APK beside its destination, for the caller to put in place.
    pub(super) fn write(&self, resources: &Resources<'a>) -> Result<Vec<PendingFile>, Diagnostic> {
        #[cfg(feature = "sign")]
        let sdk = SdkRange::of(&resources.linked.manifest);
        let entries = self.timings.time("encode", || self.entries(resources))?;
        let write = |abi: Option<&str>| {
            let mut out = PendingFile::create(&self.folder.destination(self.build, resources.id, abi)?)?;
            let is_wanted = |entry: &&NewEntry| abi.zip(abi_of(entry)).is_none_or(|(wanted, own)| wanted == own);
            let entries: Vec<_> = entries.iter().filter(is_wanted).copied().collect();
            match self.key {
                #[cfg(feature = "sign")]
                Some(key) if self.is_bundle() => crate::sign::write_jar(&entries, key, &mut out, self.level())?,
                #[cfg(feature = "sign")]
                Some(key) => crate::sign::write_apk(&entries, key, sdk, &mut out, self.level())?,
                _ => zip::write(&entries, &mut out, self.level())?,
            }
            Ok(out)
        };
        let is_split = self.build.project.settings.package.split_abis && !self.is_bundle();
        let abis: BTreeSet<_> = entries.iter().filter_map(abi_of).filter(|_| is_split).collect();
        self.timings.time("write", || match abis.is_empty() {
            true => Ok(vec![write(None)?]),
            false => abis.into_iter().map(|abi| write(Some(abi))).collect(),
        })
    }

    fn is_bundle(&self) -> bool {
        let extension = self.build.output.as_ref().and_then(|output| output.extension());
        extension.is_some_and(|extension| extension.eq_ignore_ascii_case("aab"))
    }

    fn level(&self) -> Level {
        if self.build.profile == Profile::Debug { Level::FASTEST } else { Level::DEFAULT }
    }

    fn entries(&self, resources: &Resources<'a>) -> Result<Vec<NewEntry<'a>>, Diagnostic> {
        let Self { build, arena, .. } = *self;
        let Linked { manifest, table } = &resources.linked;
        let format = if self.is_bundle() { Format::Proto(Sources::Omitted) } else { Format::Binary };
        let (extras, options) = contents(build, resources, format, arena);
        let mut entries = package::apk_entries(manifest, table, &extras, &options, arena);
        if self.is_bundle() {
            entries = package::bundle_entries(entries, manifest, &options.compression, arena, self.report);
        }
        let results: Vec<_> =
            entries.par_iter_mut().with_max_len(16).map(|entry| self.spare_deflating(entry)).collect();
        results.into_iter().collect::<Result<(), _>>().map(|()| entries)
    }

    /// Saves the archive's writer the work of deflating an entry, where that can be done.
    fn spare_deflating(&self, NewEntry { file, storage, .. }: &mut NewEntry<'a>) -> Result<(), Diagnostic> {
        let is_small = matches!(file.blob, Blob::Memory(bytes) if bytes.len() < WORTH_DEFLATING);
        if is_small && *storage == Storage::Deflated && self.level() == Level::FASTEST {
            *storage = Storage::Aligned(4);
        }
        let is_plain_file = *storage == Storage::Deflated && matches!(file.blob, Blob::Disk(_));
        if !is_plain_file || !WORTH_CACHING.contains(&file.size()?) {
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

/// What goes into the package beside the resources, and how all of it is encoded.
pub(super) fn contents<'a, 'b>(
    build: &'b Build,
    resources: &Resources<'a>,
    format: Format,
    arena: &'a Arena,
) -> (Vec<Extra<'a>>, package::Options<'b>) {
    let manifest = &resources.linked.manifest;
    let sdk = SdkRange::of(manifest);
    let dex = build.dex.iter().zip(1..).map(|(file, number)| Extra {
        path: if number == 1 { "classes.dex" } else { arena.str(&format!("classes{number}.dex")) },
        file: InputFile::on_disk(file, arena),
    });
    let extras: Vec<Extra> = dex.chain(resources.sources.extras()).collect();
    let extract = manifest.named("application").find_map(|application| application.android("extractNativeLibs"));
    let options = package::Options {
        format,
        // Android reads sparse tables from API 26, but was slow at it until 32.
        table: table::Options {
            sparse: sdk.min >= ApiLevel(32),
            compact: sdk.min >= ApiLevel(34),
            share_entries: false,
        },
        keep_raw_values: false,
        compression: Compression {
            stored_endings: build.project.settings.package.no_compress.iter().map(String::as_str).collect(),
            extracts_native_libraries: extract.and_then(|extract| extract.as_bool()) == Some(true),
        },
    };
    (extras, options)
}

/// The ABI of a native library.
fn abi_of<'a>(entry: &NewEntry<'a>) -> Option<&'a str> {
    entry.path.strip_prefix("lib/")?.split_once('/').map(|(abi, _)| abi)
}
