//! Holds each translation's format arguments against those of the string that it translates.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{Check, Findings, Scope, Subject};
use crate::diagnostic::Diagnostic;
use crate::model::config::Axis;
use crate::model::{Entry, ResourceType, Value, Variant};
use crate::source::Span;

/// What an argument must be for `java.util.Formatter` to take it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Takes {
    Anything,
    Integer,
    Float,
    Character,
    Time,
}

#[derive(Clone, Copy)]
struct Specifier<'t> {
    text: &'t str,
    takes: Takes,
    /// Whether it is a number that the words after it show to be one, as in `%d file`.
    is_singular: bool,
}

/// A string as `java.util.Formatter` reads it.
#[derive(Default)]
struct Format<'t> {
    /// Each specifier with its argument's number, from 1.
    arguments: Vec<(usize, Specifier<'t>)>,
    /// The first `%`, with what follows it, that the formatter would throw at.
    malformed: Option<&'t str>,
}

impl<'t> Format<'t> {
    fn parse(mut text: &'t str) -> Self {
        let (mut format, mut unnumbered) = (Self::default(), 0);
        while let Some(start) = memchr::memchr(b'%', text.as_bytes()) {
            let from = &text[start..];
            let after_digits = |rest: &'t str| rest.trim_start_matches(|it: char| it.is_ascii_digit());
            let number = from[1..].split_at(from.len() - 1 - after_digits(&from[1..]).len());
            let (index, rest) = match (number.0.parse::<usize>(), number.1.strip_prefix('$')) {
                (Ok(index @ 1..), Some(rest)) => (Some(index), rest),
                _ => (None, &from[1..]),
            };
            let (flags, rest) =
                rest.split_at(rest.len() - rest.trim_start_matches(['-', '#', '+', ' ', '0', ',', '(', '<']).len());
            let rest = after_digits(rest);
            let has_precision = rest.strip_prefix('.').is_some_and(|it| it.starts_with(|it: char| it.is_ascii_digit()));
            let mut rest = if has_precision { after_digits(&rest[1..]) } else { rest }.chars();
            let takes = match rest.next() {
                Some('%' | 'n') if !flags.contains(' ') => Ok(None),
                Some('s' | 'S' | 'b' | 'B' | 'h' | 'H') if !flags.contains([' ', '+', '0', ',', '(']) => {
                    Ok(Some(Takes::Anything))
                }
                Some('d' | 'o' | 'x' | 'X') if !has_precision => Ok(Some(Takes::Integer)),
                Some('e' | 'E' | 'f' | 'g' | 'G' | 'a' | 'A') => Ok(Some(Takes::Float)),
                Some('c' | 'C') if !flags.contains(' ') => Ok(Some(Takes::Character)),
                Some('t' | 'T') if !flags.contains(' ') && rest.next().is_some() => Ok(Some(Takes::Time)),
                _ => Err(()),
            };
            text = rest.as_str();
            let written = &from[..from.len() - text.len()];
            match takes {
                Err(()) => format.malformed = format.malformed.or(Some(written)),
                Ok(None) => {}
                Ok(Some(takes)) => {
                    let repeated = format.arguments.last().map(|(index, _)| *index).filter(|_| flags.contains('<'));
                    let index = repeated.or(index).unwrap_or_else(|| {
                        unnumbered += 1;
                        unnumbered
                    });
                    let is_singular = takes == Takes::Integer && counts_one(text);
                    format.arguments.push((index, Specifier { text: written, takes, is_singular }));
                }
            }
        }
        format
    }

    /// The first specifier that cannot be prose. `50% done` and `a%20file` are well-formed too.
    fn evident(&self) -> Option<Specifier<'t>> {
        let is_evident = |text: &str| {
            let is_url_escape =
                text.len() > 2 && text.as_bytes()[1] != b'0' && text[1..3].bytes().all(|it| it.is_ascii_hexdigit());
            text.contains('$') || text.ends_with(['s', 'd', 'f']) && !text.contains(' ') && !is_url_escape
        };
        self.arguments.iter().map(|(_, specifier)| *specifier).find(|specifier| is_evident(specifier.text))
    }
}

/// Whether `text` starts with words of which none looks like an English plural.
fn counts_one(text: &str) -> bool {
    let phrase = text.split(|it: char| !it.is_alphabetic() && it != ' ').next().unwrap_or_default().trim();
    !phrase.is_empty() && !phrase.split(' ').any(|word| word.len() > 3 && word.ends_with('s'))
}

pub(super) fn check(subject: &Subject, findings: &Findings) {
    for kind in [ResourceType::String, ResourceType::Plurals] {
        let entries = subject.table.of_type(kind).par_iter().with_min_len(64);
        entries.filter(|entry| entry.variants.len() > 1).for_each(|entry| check_entry(kind, entry, findings));
    }
}

/// A string's text, or that of each quantity. A sealed one has no `%`, and is passed over.
fn texts<'v, 'a>(variant: &'v Variant<'a>) -> impl Iterator<Item = (&'a str, Span<'a>)> + use<'v, 'a> {
    let (single, quantities) = match &variant.value {
        Value::Item(item) => (item.text().map(|text| (text, variant.span)), &[][..]),
        Value::Plurals(items) => (None, &items[..]),
        _ => (None, &[][..]),
    };
    single.into_iter().chain(quantities.iter().filter_map(|(_, item, span)| Some((item.text()?, *span))))
}

fn check_entry(kind: ResourceType, entry: &Entry, findings: &Findings) {
    let Some(default) = entry.default_variant().filter(|it| findings.wants(Check::FormatArguments, it.span)) else {
        return;
    };
    let formats: Vec<Format> = texts(default).map(|(text, _)| Format::parse(text)).collect();
    // A default with a stray `%` is prose, or is broken already; neither is a measure for its translations.
    if formats.is_empty() || formats.iter().any(|format| format.malformed.is_some()) {
        return;
    }
    let is_formatted = formats.iter().any(|format| format.evident().is_some());
    let mut passed = BTreeMap::new();
    for &(index, specifier) in formats.iter().flat_map(|format| &format.arguments) {
        let known: &mut Specifier = passed.entry(index).or_insert(specifier);
        *known = if known.takes == Takes::Anything { specifier } else { *known };
    }
    if !is_formatted && (!passed.is_empty() || findings.scope == Scope::Build) {
        return;
    }
    for variant in &entry.variants {
        for (text, span) in
            texts(variant).filter(|(text, _)| is_formatted || memchr::memchr(b'%', text.as_bytes()).is_some())
        {
            let Some(Fault { what, part, effect }) = compare(&passed, &Format::parse(text), kind) else { continue };
            if !variant.config.has(Axis::Locale) || text.is_empty() || !findings.wants(Check::FormatArguments, span) {
                continue;
            }
            let message = format!("the `{}` translation of `@{kind}/{}` {what}", variant.config, entry.name);
            let finding: Diagnostic =
                Check::FormatArguments.finding(message).at(part.map_or(span, |it| span.narrow(it)));
            findings.in_values(
                &[span, variant.span, default.span],
                finding.label(default.span, "the original").note(effect),
            );
        }
    }
}

struct Fault<'t> {
    what: String,
    /// The piece of the translation that is at fault.
    part: Option<&'t str>,
    effect: &'static str,
}

fn compare<'t>(passed: &BTreeMap<usize, Specifier>, translation: &Format<'t>, kind: ResourceType) -> Option<Fault<'t>> {
    const THROWS: &str = "formatting it throws an exception";
    let fault = |what, part, effect| Some(Fault { what, part, effect });
    if passed.is_empty() {
        // The count is commonly passed to a plural, whether or not the original shows it.
        let Specifier { text, .. } = translation.evident().filter(|_| kind != ResourceType::Plurals)?;
        return fault(
            format!("has `{text}`, but the original takes no arguments"),
            Some(text),
            "users see it as it is written",
        );
    }
    if let Some(text) = translation.malformed {
        return fault(format!("has `{text}`, which is no format specifier"), Some(text), THROWS);
    }
    for (index, Specifier { text, takes, .. }) in &translation.arguments {
        match passed.get(index) {
            None if passed.keys().all(|known| known < index) => {
                let what = format!("has `{text}` for argument {index}, which the original does not have");
                return fault(
                    what,
                    Some(text),
                    "formatting it throws an exception, unless the code passes more than the original uses",
                );
            }
            Some(original) if *takes != Takes::Anything && *takes != original.takes => {
                let what = format!("has `{text}` where the original has `{}`", original.text);
                return fault(what, Some(text), "formatting it throws an exception if the argument is of another type");
            }
            Some(original) if *takes != original.takes && kind != ResourceType::Plurals => {
                let what = format!("has `{text}` where the original has `{}`", original.text);
                return fault(what, Some(text), "the value is then not formatted for the locale");
            }
            _ => {}
        }
    }
    // A count may be spelt out, as in "one file", also in a plain string that stands for the singular.
    let is_used = |index| kind == ResourceType::Plurals || translation.arguments.iter().any(|(used, _)| *used == index);
    let (_, unused) = passed.iter().find(|(index, original)| !original.is_singular && !is_used(**index))?;
    fault(format!("leaves out `{}`", unused.text), None, "the value that the code passes is not shown")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(text: &str) -> Vec<usize> {
        Format::parse(text).arguments.iter().map(|(index, _)| *index).collect()
    }

    #[test]
    fn arguments_are_numbered_as_java_numbers_them() {
        assert_eq!(numbers("%s %2$d %s %<s %% %n %,.2f %1$tY"), [1, 2, 2, 2, 3, 1]);
    }

    #[test]
    fn what_java_throws_at_is_malformed() {
        for (text, part) in [("100%", "%"), ("%1$ s", "%1$ s"), ("%й", "%й"), ("%.2d", "%.2d"), ("%0$s", "%0$")] {
            assert_eq!(Format::parse(text).malformed, Some(part));
        }
    }

    #[test]
    fn prose_and_urls_are_not_taken_for_formats() {
        assert!(["50% done", "a%20file", "x%3d"].iter().all(|text| Format::parse(text).evident().is_none()));
        assert!(["%s", "%02d", "%1$x", "%.1f"].iter().all(|text| Format::parse(text).evident().is_some()));
    }
}
