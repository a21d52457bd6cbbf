//! An app's images, and the densities that each has and lacks.

use std::cmp::Reverse;

use rayon::prelude::*;
use serde::Serialize;

use super::drawing::{Painter, is_bitmap};
use super::library_at;
use crate::inspect::App;
use crate::inspect::catalog::Resource;
use crate::model::config::{Axis, density};
use crate::model::{Contents, ResourceType, Value};

/// The densities that devices are sold with, as the page abbreviates them.
const USUAL: [(&str, u16); 5] = [("m", 160), ("h", 240), ("x", 320), ("xx", 480), ("xxx", 640)];
/// How many images get a thumbnail, and how many bytes the thumbnails may add to the page.
const MOST_THUMBNAILS: usize = 600;
const THUMBNAIL_BYTES: usize = 3 << 20;

#[derive(Serialize)]
pub(super) struct Images {
    densities: Vec<Density>,
    with_gaps: usize,
    /// The app's own come first, and then the largest.
    all: Vec<Image>,
}

/// The image files of one density.
#[derive(Serialize)]
struct Density {
    name: String,
    files: usize,
    bytes: u64,
}

#[derive(Serialize)]
struct Image {
    folder: &'static str,
    name: String,
    library: Option<String>,
    bytes: u64,
    thumbnail: Option<String>,
    /// For each usual density, whether there is a file. Empty for an image that no density is meant to matter to.
    densities: Vec<(&'static str, bool)>,
    /// What it is instead.
    kind: &'static str,
}

/// One file of an image. A drawing has no density.
struct File {
    density: Option<u16>,
    bytes: u64,
}

pub(super) fn survey(app: &App, painter: &Painter) -> Images {
    let drawables = painter.catalog.resources().iter();
    let drawables = drawables.filter(|one| matches!(one.name.kind, ResourceType::Drawable | ResourceType::Mipmap));
    let mut found: Vec<_> = drawables.map(|resource| (resource, files_of(app, resource))).collect();
    found.retain(|(_, files)| !files.is_empty());
    let library =
        |resource: &Resource| resource.entry.variants.first().and_then(|one| library_at(one.span)).map(str::to_owned);
    let bytes = |files: &[File]| files.iter().map(|file| file.bytes).sum::<u64>();
    found.sort_by_cached_key(|(resource, files)| (library(resource).is_some(), Reverse(bytes(files))));

    let describe = |(index, (resource, files)): (usize, &(&Resource, Vec<File>))| {
        let has = |wanted| files.iter().any(|file| file.density == wanted);
        let is_scaled = files.iter().any(|file| file.density.is_some_and(|dots| (1..density::ANY).contains(&dots)));
        // An image in a folder without a density is one of medium density.
        let pip = |(name, dots)| (name, has(Some(dots)) || dots == density::MEDIUM && has(Some(0)));
        Image {
            folder: resource.name.kind.name(),
            name: resource.name.entry.to_owned(),
            library: library(resource),
            bytes: bytes(files),
            thumbnail: (index < MOST_THUMBNAILS).then(|| painter.thumbnail(**resource)).flatten(),
            densities: USUAL.into_iter().filter(|_| is_scaled).map(pip).collect(),
            kind: [(None, "vector"), (Some(density::NONE), "nodpi")]
                .iter()
                .find(|it| has(it.0))
                .map_or("no density", |it| it.1),
        }
    };
    let mut all: Vec<Image> = found.par_iter().enumerate().map(describe).collect();
    let mut spent = 0;
    for image in &mut all {
        spent += image.thumbnail.as_ref().map_or(0, String::len);
        image.thumbnail.take_if(|_| spent > THUMBNAIL_BYTES);
    }
    let mut files: Vec<&File> = found.iter().flat_map(|(_, files)| files).collect();
    files.sort_by_key(|file| (file.density.is_none(), file.density));
    let densities = files.chunk_by(|a, b| a.density == b.density).map(|same| Density {
        name: density_name(same[0].density),
        files: same.len(),
        bytes: same.iter().map(|file| file.bytes).sum(),
    });
    let with_gaps = all.iter().filter(|image| image.densities.iter().any(|(_, present)| !present)).count();
    Images { densities: densities.collect(), with_gaps, all }
}

fn files_of(app: &App, resource: &Resource) -> Vec<File> {
    let files = resource.entry.variants.iter().filter_map(|variant| {
        let Value::File(file) = &variant.value else { return None };
        let density = match &file.contents {
            Contents::Xml(root) if root.is("vector") || root.is("adaptive-icon") => None,
            _ if is_bitmap(file.path) => Some(variant.config[Axis::Density]),
            _ => return None,
        };
        Some(File { density, bytes: app.file(file.path).map_or(0, |packed| packed.packed_size) })
    });
    files.collect()
}

fn density_name(density: Option<u16>) -> String {
    let Some(dots) = density else { return "vector".to_owned() };
    match Axis::Density.keywords().iter().find(|(_, value)| *value == dots) {
        Some((name, _)) => (*name).to_owned(),
        None if dots == 0 => "no density".to_owned(),
        None => format!("{dots}dpi"),
    }
}
