//! Three tables of Unicode's CLDR, as sorted lines of text that are searched in place. The tests make them from ICU4X's.

use std::cmp::Ordering;

use crate::model::config::{Locale, Subtag};

/// A language, alone or with a script or a region; then its likeliest script and region.
pub(super) const LIKELY: &str = include_str!("likely.txt");
/// A locale; then the wider region whose usage it follows.
pub(super) const PARENTS: &str = include_str!("parents.txt");
/// Scripts.
pub(super) const RIGHT_TO_LEFT: &str = include_str!("right-to-left.txt");

/// What a locale names, with the likeliest values for what it does not.
#[derive(Debug, PartialEq)]
pub(super) struct Likely {
    pub(super) script: Subtag<4>,
    pub(super) region: Subtag<3>,
}

/// `None` for a language that CLDR does not know.
pub(super) fn likely(locale: &Locale) -> Option<Likely> {
    let language = locale.language.as_str();
    let script = named_script(locale);
    let region = Some(locale.region.as_str()).filter(|region| !matches!(*region, "" | "ZZ"));
    let with = |subtag: Option<&str>| find(LIKELY, &[language, subtag?].join("-"));
    let row = with(region).or_else(|| with(script)).or_else(|| find(LIKELY, language));
    let (usual_script, usual_region) = row?.split_once(' ')?;
    let script = Subtag::new(script.unwrap_or(usual_script));
    Some(Likely { script, region: Subtag::new(region.unwrap_or(usual_region)) })
}

pub(super) fn parent_region(locale: &Locale) -> Option<Subtag<3>> {
    let usual = likely(&Locale { script: Subtag::EMPTY, ..*locale })?.script;
    let script = named_script(locale).filter(|script| *script != usual.as_str());
    let subtags = [Some(locale.language.as_str()), script, Some(locale.region.as_str())];
    find(PARENTS, &Vec::from_iter(subtags.into_iter().flatten()).join("-")).map(Subtag::new)
}

pub(super) fn is_right_to_left(locale: &Locale) -> bool {
    let script = named_script(locale).map(Subtag::new).or_else(|| Some(likely(locale)?.script));
    !matches!(locale.language.as_str(), "" | "und")
        && script.is_some_and(|script| find(RIGHT_TO_LEFT, script.as_str()).is_some())
}

/// A pseudo-locale's script is not made of letters, and `Zzzz` stands for an unknown one.
fn named_script(locale: &Locale) -> Option<&str> {
    Some(locale.script.as_str())
        .filter(|script| *script != "Zzzz" && locale.script.0.iter().all(u8::is_ascii_alphabetic))
}

/// The rest of the line whose first word is `key`.
fn find(mut lines: &'static str, key: &str) -> Option<&'static str> {
    while !lines.is_empty() {
        let start = lines[..lines.len() / 2].rfind('\n').map_or(0, |end| end + 1);
        let (line, after) = lines[start..].split_once('\n')?;
        let (word, rest) = line.trim_end().split_once(' ').unwrap_or((line.trim_end(), ""));
        match key.cmp(word) {
            Ordering::Less => lines = &lines[..start],
            Ordering::Equal => return Some(rest),
            Ordering::Greater => lines = after,
        }
    }
    None
}
