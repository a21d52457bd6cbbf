//! Writes the APK.

use std::path::Path;

use super::key::SigningKey;
use super::{Build, Resources};
use crate::diagnostic::Diagnostic;
use crate::format::{table, zip};
use crate::link::Linked;
use crate::model::ApiLevel;
use crate::model::xml::SdkRange;
use crate::package::{self, Compression, Extra};
use crate::source::{Arena, InputFile, PendingFile};

/// Writes the APK beside `destination`, for the caller to put in place.
pub(super) fn write<'a>(
    build: &Build,
    resources: &Resources<'a>,
    key: Option<&SigningKey>,
    destination: &Path,
    arena: &'a Arena,
) -> Result<PendingFile, Diagnostic> {
    let Linked { manifest, table } = &resources.linked;
    let sdk = SdkRange::of(manifest);
    let dex = build.dex.iter().zip(1..).map(|(file, number)| Extra {
        path: if number == 1 { "classes.dex" } else { arena.str(&format!("classes{number}.dex")) },
        file: InputFile::on_disk(file, arena),
    });
    let extras: Vec<Extra> = dex.chain(resources.sources.extras()).collect();
    let extract = manifest.named("application").find_map(|application| application.android("extractNativeLibs"));
    let options = package::Options {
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
    let entries = package::apk_entries(manifest, table, &extras, &options, arena);
    let mut out = PendingFile::create(destination)?;
    let level = zip::Level::DEFAULT;
    match key {
        #[cfg(feature = "sign")]
        Some(key) => crate::sign::write_apk(&entries, key, sdk, &mut out, level)?,
        _ => zip::write(&entries, &mut out, level)?,
    }
    Ok(out)
}
