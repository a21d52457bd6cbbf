//! `apkiln merge-manifest`: the merger alone, on loose files.

use std::path::{Path, PathBuf};

use super::console::Console;
use crate::diagnostic::{Diagnostic, OrReport, Reported};
use crate::format::xml;
use crate::inputs::aar_manifest;
use crate::manifest::{self, Inputs, Settings};
use crate::source::{Arena, InputFile};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The app's manifest
    #[arg(long, value_name = "FILE")]
    main: PathBuf,
    /// A library's manifest, or its AAR; repeat from the highest priority down
    #[arg(long = "lib", value_name = "FILE")]
    libraries: Vec<PathBuf>,
    /// A manifest that outranks the main one; repeat from the highest priority down
    #[arg(long = "overlay", value_name = "FILE")]
    overlays: Vec<PathBuf>,
    /// A navigation graph for `<nav-graph>`, known by its file's name
    #[arg(long, value_name = "FILE")]
    navigation: Vec<PathBuf>,
    /// A value for ${NAME}
    #[arg(long = "placeholder", value_name = "NAME=VALUE", value_parser = placeholder)]
    placeholders: Vec<(String, String)>,
    /// The application id
    #[arg(long)]
    id: Option<String>,
    /// Sets android:versionCode
    #[arg(long, value_name = "N")]
    version_code: Option<u32>,
    /// Sets android:versionName
    #[arg(long, value_name = "TEXT")]
    version_name: Option<String>,
    /// Sets android:minSdkVersion
    #[arg(long, value_name = "API")]
    min_sdk: Option<String>,
    /// Sets android:targetSdkVersion
    #[arg(long, value_name = "API")]
    target_sdk: Option<String>,
    /// Sets android:maxSdkVersion
    #[arg(long, value_name = "API")]
    max_sdk: Option<String>,
    /// Say in comments where each element and attribute came from
    #[arg(long)]
    blame: bool,
}

fn placeholder(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.to_owned(), value.to_owned())).ok_or("write it as NAME=VALUE")
}

/// The file itself, or an AAR's manifest.
fn file_at<'a>(path: &Path, arena: &'a Arena) -> Result<InputFile<'a>, Diagnostic> {
    match path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("aar")) {
        true => aar_manifest(path, arena),
        false => Ok(InputFile::on_disk(path, arena)),
    }
}

impl Arguments {
    pub(super) fn run(self, console: &Console) -> Result<(), Reported> {
        let (arena, report) = (&Arena::default(), &console.report);
        let read = |path: &Path| {
            let text = file_at(path, arena).and_then(|file| file.read_text(arena));
            xml::parse(text.or_report(report)?, arena, report)
        };
        // Every file is read before any failure counts, so that one run reports all.
        let read_all = |paths: &[PathBuf]| {
            paths.iter().map(|path| read(path)).collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()
        };
        let (main, overlays, libraries) = (read(&self.main), read_all(&self.overlays), read_all(&self.libraries));
        let inputs = Inputs {
            main: main?,
            overlays: overlays?,
            libraries: libraries?.into_iter().map(Into::into).collect(),
            placeholders: self.placeholders.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect(),
            settings: Settings {
                id: self.id.as_deref(),
                version_code: self.version_code,
                version_name: self.version_name.as_deref(),
                min_sdk: self.min_sdk.as_deref(),
                target_sdk: self.target_sdk.as_deref(),
                max_sdk: self.max_sdk.as_deref(),
                ..Settings::default()
            },
            navigation: &|name| {
                let path = self.navigation.iter().find(|path| path.file_stem().is_some_and(|stem| stem == name));
                path.map(|path| read(path)).transpose()
            },
        };
        let merged = manifest::merge(inputs, arena, report)?;
        console.print(if self.blame { merged.text_with_blame() } else { merged.text() })
    }
}
