//! Reads qualifiers, and works out what was meant when they are wrong.

use super::{Axis, Config, Locale};
use crate::diagnostic::nearest;

/// What `mnc00` is stored as, since zero leaves an axis open.
const MNC_ZERO: u16 = 0xffff;

/// Why some qualifiers name no configuration.
#[derive(Debug, PartialEq)]
pub(crate) struct QualifierError {
    pub(crate) problem: String,
    /// Valid qualifiers that say what was probably meant.
    pub(crate) meant: Option<String>,
}

/// One qualifier as it was written, and the configuration that has only it.
struct Qualifier {
    text: String,
    axis: Axis,
    alone: Config,
}

impl Config {
    /// Reads qualifiers such as `en-rUS-land`, in any letter case. It adds no implied version.
    pub(crate) fn parse(text: &str) -> Result<Self, QualifierError> {
        let words: Vec<&str> = if text.is_empty() { Vec::new() } else { text.split('-').collect() };
        let qualifiers = read_all(&words).map_err(|at| unknown(&words, at))?;
        if let Some([first, second]) = qualifiers.array_windows().find(|[a, b]| a.axis >= b.axis) {
            return Err(misplaced(&qualifiers, first, second));
        }
        let mut config = Self::default();
        for Qualifier { axis, alone, .. } in qualifiers {
            if axis == Axis::Locale {
                config.locale = alone.locale;
            }
            Axis::ALL.into_iter().for_each(|axis| config[axis] |= alone[axis]);
        }
        Ok(config)
    }
}

/// Fails with the index of the first word that it cannot read.
fn read_all(words: &[&str]) -> Result<Vec<Qualifier>, usize> {
    let mut qualifiers = Vec::new();
    let mut at = 0;
    while let Some(word) = words.get(at) {
        let word = word.to_ascii_lowercase();
        if word == "any" {
            at += 1;
            continue;
        }
        let plain = Axis::ALL.into_iter().find_map(|axis| Some((axis, read_on(axis, &word)?, 1)));
        let (axis, alone, length) = match plain {
            Some(found) => found,
            None => read_locale(&words[at..]).ok_or(at)?,
        };
        qualifiers.push(Qualifier { text: words[at..at + length].join("-"), axis, alone });
        at += length;
    }
    Ok(qualifiers)
}

fn number(digits: &str) -> Option<u16> {
    digits.parse().ok().filter(|_| !digits.starts_with('+'))
}

/// Reads a lower-case word as a qualifier of `axis`.
fn read_on(axis: Axis, word: &str) -> Option<Config> {
    let mut config = Config::default();
    let between = axis.affixes().and_then(|(before, after)| word.strip_prefix(before)?.strip_suffix(after));
    config[axis] = match (axis, between) {
        (Axis::Mcc, Some(digits)) => number(digits).filter(|code| *code != 0 && digits.len() == 3)?,
        (Axis::Mnc, Some(digits)) => match number(digits).filter(|_| digits.len() <= 3)? {
            0 => MNC_ZERO,
            code => code,
        },
        (Axis::Density, Some(digits)) => axis.value_of(word).or(number(digits).filter(|dpi| *dpi != 0))?,
        (Axis::Version, Some(digits)) => {
            let (major, minor) = digits.split_once('.').unwrap_or((digits, "0"));
            config[Axis::MinorVersion] = number(minor)?;
            number(major)?
        }
        (Axis::PixelWidth, _) => {
            let (width, height) = word.split_once('x')?;
            config[Axis::PixelHeight] = number(height)?;
            number(width).filter(|width| *width >= config[Axis::PixelHeight])?
        }
        (_, Some(digits)) => number(digits)?,
        (_, None) => axis.value_of(word)?,
    };
    Some(config)
}

fn is_plain_qualifier(word: &str) -> bool {
    let word = word.to_ascii_lowercase();
    word == "any" || Axis::ALL.into_iter().any(|axis| read_on(axis, &word).is_some())
}

/// The words up to the first qualifier that is no locale.
fn leading_run<'s, 'w>(words: &'s [&'w str]) -> &'s [&'w str] {
    &words[..words.iter().take_while(|word| !is_plain_qualifier(word)).count()]
}

/// Reads `en`, `en-rUS` or `b+sr+Latn` from the first words, and says how many that took.
fn read_locale(words: &[&str]) -> Option<(Axis, Config, usize)> {
    let run = leading_run(words);
    let locale = match run[..] {
        [tag] if tag.starts_with("b+") || tag.starts_with("B+") => Locale::from_subtags(tag[2..].split('+')),
        [language] => Locale::from_subtags([language]),
        [language, region] => region
            .strip_prefix(['r', 'R'])
            .filter(|region| region.len() == 2)
            .and_then(|region| Locale::from_subtags([language, region])),
        _ => None,
    };
    Some((Axis::Locale, Config { locale: locale?, ..Config::default() }, run.len()))
}

/// Explains a run of words, from `words[at]` on, that is neither qualifiers nor a locale.
fn unknown(words: &[&str], at: usize) -> QualifierError {
    let run = leading_run(&words[at..]);
    let replacing = |start: usize, length: usize, with: &str| {
        let meant = [&words[..start], &[with], &words[start + length..]].concat().join("-");
        read_all(&meant.split('-').collect::<Vec<_>>()).is_ok().then_some(meant)
    };
    let keywords = || Axis::ALL.into_iter().flat_map(Axis::keywords).map(|(word, _)| *word);
    let slip = run.iter().enumerate().filter(|(_, word)| word.len() > 3).find_map(|(index, word)| {
        let abbreviated = keywords().find(|keyword| keyword.len() > 3 && word.starts_with(keyword));
        Some((index, word, nearest(word, keywords()).or(abbreviated)?))
    });
    let subtags = run.iter().flat_map(|word| word.split(['_', '+'])).filter(|subtag| *subtag != "b").enumerate();
    let unmarked = subtags.map(|(index, subtag)| match subtag.strip_prefix('r') {
        Some(region) if index > 0 && matches!(region.len(), 2 | 3) => region,
        _ => subtag,
    });
    match (slip, Locale::from_subtags(unmarked)) {
        (Some((index, word, keyword)), _) => {
            QualifierError { problem: format!("`{word}` is not a qualifier"), meant: replacing(at + index, 1, keyword) }
        }
        (None, Some(locale)) => {
            let needs_tag = locale.region.as_str().len() == 3 || locale.language.as_str() == "car";
            let spelled = if needs_tag { format!("b+{}", locale.subtags().join("+")) } else { locale.to_string() };
            let problem = format!("`{}` is not how Android writes a locale", run.join("-"));
            QualifierError { problem, meant: replacing(at, run.len(), &spelled) }
        }
        (None, None) => {
            let is_language = |word: &&str| Locale::from_subtags([*word]).is_some();
            let problem = match run.iter().find(|word| !is_language(word)) {
                Some(&"") => "a qualifier is empty".to_owned(),
                Some(word) => format!("`{word}` is not a qualifier"),
                None => format!("`{}` is more than one locale", run.join("-")),
            };
            let unitless = run.iter().position(|word| word.ends_with(|last: char| last.is_ascii_digit()));
            let meant = unitless.and_then(|index| replacing(at + index, 1, &format!("{}dp", run[index])));
            QualifierError { problem, meant }
        }
    }
}

/// Explains why `second` may not follow `first`.
fn misplaced(all: &[Qualifier], first: &Qualifier, second: &Qualifier) -> QualifierError {
    let mut sorted: Vec<&Qualifier> = all.iter().collect();
    sorted.sort_by_key(|qualifier| qualifier.axis);
    if let Some([a, b]) = sorted.array_windows().find(|[a, b]| a.axis == b.axis) {
        let problem = format!("`{}` and `{}` both set the {}", a.text, b.text, a.axis.name());
        return QualifierError { problem, meant: None };
    }
    let texts: Vec<&str> = sorted.iter().map(|qualifier| qualifier.text.as_str()).collect();
    QualifierError {
        problem: format!("`{}` must come before `{}`", second.text, first.text),
        meant: Some(texts.join("-")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn qualifiers_print_as_aapt2_prints_them() {
        for (written, printed) in [
            ("", ""),
            ("EN-RUS", "en-rUS"),
            ("b+en+us", "en-rUS"),
            ("b+es+419", "es-r419"),
            ("b+sr+latn-land", "b+sr+Latn-land"),
            ("mcc310-mnc004-fil-rPH", "mcc310-mnc4-fil-rPH"),
            ("en-neuter", "en-neuter-v34"),
            ("sw600dp-car-night", "sw600dp-car-night-v13"),
            ("any-anydpi-v4", "anydpi-v21"),
            ("123dpi-12key-320x200-v36.1", "123dpi-12key-320x200-v36.1"),
        ] {
            assert_eq!(Config::parse(written).unwrap().with_implied_version().to_string(), printed);
        }
    }

    #[test]
    fn a_mistake_gets_the_spelling_that_was_meant() {
        for (written, meant) in [
            ("zh-hant", "b+zh+Hant"),
            ("en-US", "en-rUS"),
            ("pt_BR-land", "pt-rBR-land"),
            ("es-r419", "b+es+419"),
            ("nokeys-mcc460", "mcc460-nokeys"),
            ("landscape", "land"),
            ("en-nigth", "en-night"),
        ] {
            assert_eq!(Config::parse(written).unwrap_err().meant.as_deref(), Some(meant), "{written}");
        }
    }

    #[test]
    fn a_word_that_no_guess_mends_gets_none() {
        assert_eq!(Config::parse("x_y_z-1-2").unwrap_err().meant, None);
    }

    #[test]
    fn two_values_of_one_qualifier_are_both_named() {
        assert_eq!(Config::parse("port-land").unwrap_err().problem, "`port` and `land` both set the orientation");
    }
}
