//! Which files are compressed.

use super::Extra;
use crate::format::zip::{NewEntry, Storage};
use crate::format::{proto, table};
use crate::model::xml::Element;
use crate::plan::Packaging;

/// Formats that are compressed already, and that Android's players open in place.
#[rustfmt::skip]
pub(crate) const MEDIA: [&str; 34] = [
    ".3g2", ".3gp", ".3gpp", ".3gpp2", ".aac", ".amr", ".awb", ".gif", ".imy", ".jet", ".jpeg", ".jpg", ".m4a", ".m4v",
    ".mid", ".midi", ".mkv", ".mp2", ".mp3", ".mp4", ".mpeg", ".mpg", ".ogg", ".opus", ".png", ".rtttl", ".smf",
    ".tflite", ".wav", ".webm", ".webp", ".wma", ".wmv", ".xmf",
];

/// The largest page size of any Android device. A library on such a boundary loads straight from the APK.
const PAGE: u16 = 16 << 10;

#[derive(Clone, Debug, Default)]
pub(crate) struct Compression<'o> {
    /// Files whose paths end in one of these are stored, as media are. The empty ending stores all.
    pub(crate) stored_endings: Vec<&'o str>,
    /// Android will unpack native libraries when it installs the app, as it does unless the manifest says not to.
    pub(crate) extracts_native_libraries: bool,
}

impl<'o> Compression<'o> {
    pub(crate) fn of(packaging: &'o Packaging, manifest: &Element) -> Self {
        let extract = manifest.named("application").find_map(|application| application.android("extractNativeLibs"));
        Self {
            stored_endings: packaging.no_compress.iter().map(|ending| ending.as_str()).collect(),
            extracts_native_libraries: extract.and_then(|extract| extract.as_bool()) != Some(false),
        }
    }

    pub(crate) fn entry<'a>(&self, Extra { path, file }: Extra<'a>) -> NewEntry<'a> {
        let storage = match path {
            // Android 11 refuses to install an app whose table it cannot map straight from the APK.
            table::PATH => Storage::Aligned(4),
            // The app opens these in place.
            _ if super::PROFILE.contains(&path) => Storage::Aligned(4),
            proto::table::PATH => Storage::Deflated,
            _ => self.storage(path),
        };
        NewEntry { path, file, storage }
    }

    pub(crate) fn storage(&self, path: &str) -> Storage {
        let ends_with = |ending: &&str| {
            let start = path.len().checked_sub(ending.len());
            start.is_some_and(|start| path.as_bytes()[start..].eq_ignore_ascii_case(ending.as_bytes()))
        };
        let is_stored = self.stored_endings.iter().chain(&MEDIA).any(ends_with);
        match path.starts_with("lib/") && path.ends_with(".so") {
            true if is_stored || !self.extracts_native_libraries => Storage::Aligned(PAGE),
            false if is_stored => Storage::Aligned(4),
            _ => Storage::Deflated,
        }
    }
}
