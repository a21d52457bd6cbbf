//! Which vector drawables get PNGs, and in which folders.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::Treatment;
use crate::compile::{Compiler, ResourceFolder};
use crate::diagnostic::{Diagnostics, OrReport};
use crate::draw;
use crate::format::xml;
use crate::model::config::{Axis, density};
use crate::model::xml::Element;
use crate::model::{ApiLevel, Config};
use crate::source::{Blob, InputFile};

const DRAWS_VECTORS: ApiLevel = ApiLevel(21);
const DRAWS_GRADIENTS_AND_FILL_TYPES: ApiLevel = ApiLevel(24);

/// A file that stands in for a vector.
struct Generated<'a> {
    config: Config,
    name: &'a str,
    file: InputFile<'a>,
}

/// Moves each vector that the minimum SDK cannot draw to the folder of the versions that can, and adds PNGs of it.
pub(super) fn replace<'a>(folders: &mut Vec<ResourceFolder<'a>>, treatment: &Treatment, compiler: &Compiler<'a, '_>) {
    if treatment.vector_densities.is_empty() || treatment.min_sdk >= DRAWS_GRADIENTS_AND_FILL_TYPES {
        return;
    }
    let arena = compiler.arena;
    let mut generated = BTreeMap::new();
    let mut written = Vec::new();
    for listed in folders.iter_mut() {
        let ("drawable", qualifiers) = listed.name.split_once('-').unwrap_or((listed.name, "")) else { continue };
        // The plugin goes by the version in the folder's name, not by the one that its other qualifiers imply.
        let Ok(config) = &Config::parse(qualifiers) else { continue };
        let stand_ins = listed.files.par_iter().map(|(name, file)| stand_ins(name, *file, config, treatment, compiler));
        let mut stand_ins = stand_ins.collect::<Vec<_>>().into_iter();
        listed.files.retain(|(name, _)| {
            let files = stand_ins.next().flatten();
            let stays = files.is_none();
            written.extend(stays.then_some((config.with_implied_version(), stem(name))));
            generated.extend(files.into_iter().flatten().map(|one| ((one.config, stem(one.name)), one)));
            stays
        });
    }
    // A picture that the author made for a density is better than one that is drawn here.
    written.iter().for_each(|key| _ = generated.remove(key));
    folders.extend(generated.into_values().map(|Generated { config, name, file }| ResourceFolder {
        name: arena.str(&format!("drawable-{config}")),
        path: file.name,
        files: vec![(name, file)],
    }));
}

fn stem(file_name: &str) -> &str {
    file_name.split('.').next().unwrap_or_default()
}

/// The files that take the place of one, if it is such a vector. The vector itself is the last.
fn stand_ins<'a>(
    name: &'a str,
    file: InputFile<'a>,
    config: &Config,
    treatment: &Treatment,
    Compiler { arena, report, .. }: &Compiler<'a, '_>,
) -> Option<Vec<Generated<'a>>> {
    let stem = name.strip_suffix(".xml").filter(|_| config[Axis::Density] != density::NONE)?;
    // What is wrong with the file is reported when it is compiled.
    let source = file.read_text(arena).ok().filter(|source| source.text().contains("<vector"))?;
    let vector = xml::parse(source, arena, &Diagnostics::default()).ok().filter(|root| root.is("vector"))?;
    let needed = Some(needed_level(&vector)).filter(|needed| *needed > treatment.min_sdk)?;

    let at = |density| {
        let mut config = *config;
        config[Axis::Density] = density;
        config.with_implied_version()
    };
    let (densities, for_vector) = match config[Axis::Density] {
        0 | density::ANY if config.version() >= needed => (&[][..], at(density::ANY)),
        0 | density::ANY => {
            (&treatment.vector_densities[..], at(density::ANY).with_version(needed).with_implied_version())
        }
        own => (&[own][..], config.with_version(needed).with_implied_version()),
    };
    let pngs = if densities.is_empty() {
        Vec::new()
    } else {
        draw::pngs(&vector, densities, report).or_report(report).ok()?
    };
    let png_name = arena.str(&format!("{stem}.png"));
    let pngs = densities.iter().zip(pngs).map(|(density, png)| Generated {
        config: at(*density),
        name: png_name,
        file: InputFile { name: file.name, blob: Blob::Memory(arena.bytes(png)) },
    });
    Some(pngs.chain([Generated { config: for_vector, name, file }]).collect())
}

/// The first version of Android that draws all of a vector.
fn needed_level(vector: &Element) -> ApiLevel {
    let mut level = DRAWS_VECTORS;
    vector.walk(&mut |element| {
        if element.is("gradient") || element.android("fillType").is_some() {
            level = DRAWS_GRADIENTS_AND_FILL_TYPES;
        }
    });
    level
}
