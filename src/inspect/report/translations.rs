//! How much of an app each locale has in its own language.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use foldhash::HashMap;
use rayon::prelude::*;
use serde::Serialize;

use super::{library_at, percent};
use crate::inspect::catalog::{Catalog, Resource};
use crate::model::config::{Device, Locale};
use crate::model::{Config, ResourceType};

/// How many of a locale's missing strings are named.
const MOST_NAMED: usize = 40;

#[derive(Serialize)]
pub(super) struct Translations {
    /// The strings and plurals that some locale has. The rest are most likely not meant to be translated.
    strings: usize,
    never_translated: usize,
    /// The most complete come first.
    locales: Vec<Coverage>,
}

#[derive(Serialize)]
struct Coverage {
    tag: String,
    own: f64,
    /// With what a device in this locale gets from others of its language.
    covered: f64,
    missing: usize,
    first_missing: Vec<String>,
}

/// Where the libraries are known, their strings are left out: they would bring every locale that they have.
pub(super) fn coverage(catalog: &Catalog) -> Translations {
    let is_text = |resource: &&Resource| {
        matches!(resource.name.kind, ResourceType::String | ResourceType::Plurals)
            && resource.entry.default_variant().is_some_and(|variant| library_at(variant.span).is_none())
    };
    let texts: Vec<&Resource> = catalog.resources().iter().filter(is_text).collect();
    // The strings of each locale, by their places in `texts`.
    let mut by_locale: HashMap<Locale, Vec<usize>> = HashMap::default();
    for (index, resource) in texts.iter().enumerate() {
        for variant in resource.entry.variants.iter().filter(|variant| !variant.config.locale.language.is_empty()) {
            let own = by_locale.entry(variant.config.locale).or_default();
            own.extend((own.last() != Some(&index)).then_some(index));
        }
    }
    let translated: BTreeSet<usize> = by_locale.values().flatten().copied().collect();
    let only = |locale: &Locale| {
        let mut config = Config::default();
        config.locale = *locale;
        config
    };
    let measure = |(locale, own): (&Locale, &Vec<usize>)| {
        let device = Device::new(only(locale));
        let mut covered = vec![false; texts.len()];
        let readable = by_locale.iter().filter(|(other, _)| device.contradiction(&only(other)).is_none());
        readable.flat_map(|(_, strings)| strings).for_each(|index| covered[*index] = true);
        let missing: Vec<_> = translated.iter().filter(|index| !covered[**index]).collect();
        let share = |count: usize| percent(count as u64, translated.len() as u64);
        Coverage {
            tag: locale.subtags().join("-"),
            own: share(own.len()),
            covered: share(translated.len() - missing.len()),
            missing: missing.len(),
            first_missing: missing.iter().take(MOST_NAMED).map(|index| texts[**index].name.to_string()).collect(),
        }
    };
    let mut locales: Vec<Coverage> = by_locale.par_iter().map(measure).collect();
    locales.sort_by_cached_key(|locale| (locale.missing, Reverse(locale.own as u32), locale.tag.clone()));
    Translations { strings: translated.len(), never_translated: texts.len() - translated.len(), locales }
}
