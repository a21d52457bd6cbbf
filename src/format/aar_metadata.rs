//! `aar-metadata.properties`: what a library needs of the app that uses it.

use crate::model::ApiLevel;
use crate::source::{Source, Span};

pub(crate) const PATH: &str = "META-INF/com/android/build/gradle/aar-metadata.properties";

/// Each need, with the line that states it.
#[derive(Default)]
pub(crate) struct AarMetadata<'a> {
    /// The first number of the version of the archive's layout.
    pub(crate) format: Option<(u32, Span<'a>)>,
    pub(crate) min_compile_sdk: Option<(ApiLevel, Span<'a>)>,
    pub(crate) core_library_desugaring: Option<Span<'a>>,
}

impl<'a> AarMetadata<'a> {
    pub(crate) fn parse(source: &'a Source) -> Self {
        let mut metadata = Self::default();
        for line in source.text().lines().map(str::trim) {
            let Some((key, value)) = line.split_once('=') else { continue };
            let span = source.span(0..source.text().len()).narrow(line);
            let major = value.trim().split('.').next().unwrap_or_default();
            match key.trim() {
                "aarFormatVersion" => metadata.format = major.parse().ok().map(|version| (version, span)),
                "minCompileSdk" => metadata.min_compile_sdk = ApiLevel::parse(major).map(|level| (level, span)),
                "coreLibraryDesugaringEnabled" if major == "true" => metadata.core_library_desugaring = Some(span),
                _ => {}
            }
        }
        metadata
    }
}
