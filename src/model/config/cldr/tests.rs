//! The tables against ICU4X, which is too slow to compile for every install. `APKILN_RECORD=1` writes them anew.

use std::collections::BTreeSet;
use std::path::Path;

use icu_locale::fallback::{self, LocaleFallbackConfig, LocaleFallbacker};
use icu_locale::{LanguageIdentifier, LocaleDirectionality, LocaleExpander, provider};

use super::tables::{self, Likely};
use crate::model::config::{Locale, Subtag};

/// The tags that CLDR has likely subtags for.
fn known_tags() -> BTreeSet<String> {
    let mut tags = BTreeSet::new();
    // The common languages and the rest are in two types with the same fields.
    macro_rules! add {
        ($data:expr) => {
            tags.extend($data.language.iter_keys().map(|language| text(language.try_into_tinystr())));
            for (language, script) in $data.language_script.iter_copied().map(|(key, _)| key) {
                tags.insert(format!("{}-{}", text(language.try_into_tinystr()), text(script.try_into_tinystr())));
            }
            for (language, region) in $data.language_region.iter_copied().map(|(key, _)| key) {
                tags.insert(format!("{}-{}", text(language.try_into_tinystr()), text(region.try_into_tinystr())));
            }
        };
    }
    add!(fallback::provider::Baked::SINGLETON_LOCALE_LIKELY_SUBTAGS_LANGUAGE_V1);
    add!(provider::Baked::SINGLETON_LOCALE_LIKELY_SUBTAGS_EXTENDED_V1);
    tags
}

fn text(subtag: Result<impl ToString, impl std::fmt::Debug>) -> String {
    subtag.unwrap().to_string()
}

/// The tags whose parent is another region of the same language, with that region.
fn parents() -> impl Iterator<Item = (String, String)> {
    let all = fallback::provider::Baked::SINGLETON_LOCALE_PARENTS_V1.parents.iter_copied_values();
    all.filter_map(|(child, (language, _, region))| {
        let child = text(child.try_as_str());
        child.starts_with(&format!("{language}-")).then_some((child, region?.to_string()))
    })
}

fn likely(tag: &str) -> Option<Likely> {
    let mut identifier: LanguageIdentifier = tag.parse().unwrap();
    LocaleExpander::new_extended().maximize(&mut identifier);
    Some(Likely { script: Subtag::new(identifier.script?.as_str()), region: Subtag::new(identifier.region?.as_str()) })
}

fn hold(name: &str, embedded: &str, lines: impl Iterator<Item = String>) {
    let expected: String = BTreeSet::from_iter(lines).iter().flat_map(|line| [line, "\n"]).collect();
    if std::env::var_os("APKILN_RECORD").is_some() {
        std::fs::write(Path::new(file!()).with_file_name(name), expected).unwrap();
    } else {
        assert!(embedded.lines().eq(expected.lines()), "{name} differs from ICU4X's data");
    }
}

#[test]
fn the_tables_hold_all_that_icu4x_has() {
    let row = |tag: String| likely(&tag).map(|it| format!("{tag} {} {}", it.script.as_str(), it.region.as_str()));
    hold("likely.txt", tables::LIKELY, known_tags().into_iter().filter_map(row));
    hold("parents.txt", tables::PARENTS, parents().map(|(child, region)| format!("{child} {region}")));
    let scripts = &provider::Baked::SINGLETON_LOCALE_SCRIPT_DIRECTION_V1.rtl;
    hold("right-to-left.txt", tables::RIGHT_TO_LEFT, scripts.iter().map(|script| text(script.try_into_tinystr())));
}

#[test]
fn the_answers_are_those_of_icu4x() {
    let mut tags = known_tags();
    tags.extend(parents().map(|(child, _)| child));
    let mixed: Vec<_> = tags.iter().filter_map(|tag| tag.split_once('-')).collect();
    let mixed = mixed.iter().flat_map(|(language, rest)| {
        let region = rest.rsplit('-').next().filter(|last| last.len() < 4).unwrap_or("US");
        ["Latn", "Arab", "Hant"].map(|script| format!("{language}-{script}-{region}"))
    });
    let mixed: Vec<_> = mixed.chain(["qqq", "qqq-Arab", "qqq-US", "ar-Zzzz-ZZ"].map(String::from)).collect();
    for tag in tags.iter().chain(&mixed) {
        let locale = Locale::from_subtags(tag.split('-')).unwrap();
        let identifier: LanguageIdentifier = tag.parse().unwrap();
        assert_eq!(tables::likely(&locale), likely(tag), "{tag}");
        let is_right_to_left = LocaleDirectionality::new_extended().is_right_to_left(&identifier);
        assert_eq!(tables::is_right_to_left(&locale), is_right_to_left, "{tag}");

        let fallbacker = LocaleFallbacker::new().for_config(LocaleFallbackConfig::default());
        let parent = *fallbacker.fallback_for((&identifier).into()).step().get();
        let region = parent.region.filter(|_| parent.language == identifier.language);
        assert_eq!(tables::parent_region(&locale), region.map(|region| Subtag::new(region.as_str())), "{tag}");
    }
}
