//! Patterns look like regular expressions, but Android matches them in one pass and never backs up.

use std::ops::RangeInclusive;

use crate::check::pattern::{Kind, Pattern};

impl Pattern<'_> {
    pub(super) fn matches(&self, text: &str) -> bool {
        let characters = |text: &str| text.chars().collect::<Vec<_>>();
        match self.kind {
            Kind::Literal => text == self.text,
            Kind::Prefix => text.starts_with(self.text),
            Kind::Suffix => text.ends_with(self.text),
            Kind::Simple => matches_simple(&characters(self.text), &characters(text)),
            Kind::Advanced => matches_advanced(&characters(self.text), &characters(text)).unwrap_or(false),
        }
    }
}

/// The next character of a pattern, whether a `\` was before it, and the rest.
fn next_character(pattern: &[char]) -> Option<(char, bool, &[char])> {
    match pattern {
        ['\\', escaped, rest @ ..] => Some((*escaped, true, rest)),
        [first, rest @ ..] => Some((*first, false, rest)),
        [] => None,
    }
}

/// `.` is any character, even when escaped; `x*` takes every `x`; `.*` stops at the first of what follows it.
fn matches_simple(mut pattern: &[char], mut text: &[char]) -> bool {
    while let (Some((wanted, is_escaped, rest)), [first, others @ ..]) = (next_character(pattern), text) {
        (pattern, text) = match rest {
            ['*', rest @ ..] if wanted == '.' && !is_escaped => {
                let Some((stop, _, rest)) = next_character(rest) else { return true };
                let Some(at) = text.iter().position(|it| *it == stop) else { return false };
                (rest, &text[at + 1..])
            }
            ['*', rest @ ..] => (rest, &text[text.iter().take_while(|it| **it == wanted).count()..]),
            _ if wanted == '.' || wanted == *first => (rest, others),
            _ => return false,
        };
    }
    text.is_empty() && matches!(pattern, [] | ['.', '*'])
}

/// Characters, `.` and `[sets]`, each repeated by `*`, `+` or `{m,n}`, and each taking all that it can.
/// `None` if the pattern is malformed.
fn matches_advanced(mut pattern: &[char], mut text: &[char]) -> Option<bool> {
    while let Some((first, is_escaped, rest)) = next_character(pattern) {
        let (ranges, is_inverted, rest) = match (first, is_escaped, rest) {
            ('.', false, _) => (Vec::new(), true, rest),
            ('[', false, ['^', inside @ ..]) => set(inside).map(|(ranges, rest)| (ranges, true, rest))?,
            ('[', false, _) => set(rest).map(|(ranges, rest)| (ranges, false, rest))?,
            _ => (vec![first..=first], false, rest),
        };
        let (times, rest) = repetition(rest)?;
        let fits = |character: &&char| ranges.iter().any(|range| range.contains(*character)) != is_inverted;
        let count = text.iter().take(*times.end()).take_while(fits).count();
        if count < *times.start() {
            return Some(false);
        }
        (pattern, text) = (rest, &text[count..]);
    }
    Some(text.is_empty())
}

/// Reads up to the `]` that ends a set.
fn set(mut pattern: &[char]) -> Option<(Vec<RangeInclusive<char>>, &[char])> {
    let mut ranges = Vec::new();
    loop {
        let (low, high, rest) = match next_character(pattern)? {
            (']', false, rest) => return Some((ranges, rest)),
            (low, _, ['-', rest @ ..]) if rest.first() != Some(&']') => {
                next_character(rest).map(|(high, _, rest)| (low, high, rest))?
            }
            (only, _, rest) => (only, only, rest),
        };
        ranges.push(low..=high);
        pattern = rest;
    }
}

fn repetition(pattern: &[char]) -> Option<(RangeInclusive<usize>, &[char])> {
    Some(match pattern {
        ['*', rest @ ..] => (0..=usize::MAX, rest),
        ['+', rest @ ..] => (1..=usize::MAX, rest),
        ['{', rest @ ..] => {
            let end = rest.iter().position(|it| *it == '}')?;
            let bounds: String = rest[..end].iter().collect();
            let (least, most) = bounds.split_once(',').unwrap_or((&bounds, &bounds));
            (least.parse().ok()?..=if most.is_empty() { usize::MAX } else { most.parse().ok()? }, &rest[end + 1..])
        }
        _ => (1..=1, pattern),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches(kind: Kind, pattern: &str, text: &str) -> bool {
        Pattern { attribute: "path", kind, text: pattern }.matches(text)
    }

    #[test]
    fn a_simple_wildcard_stops_at_the_first_of_what_follows_it() {
        assert!(matches(Kind::Simple, r".*\.pdf", "/a/b.pdf"));
        assert!(!matches(Kind::Simple, r".*\.pdf", "/a.1/b.pdf"));
        assert!(matches(Kind::Simple, r".*\..*\.pdf", "/a.1/b.pdf"));
        assert!(matches(Kind::Simple, "/notes/.*", "/notes/"));
    }

    #[test]
    fn a_simple_star_gives_nothing_back() {
        assert!(matches(Kind::Simple, "/a*b", "/aaab"));
        assert!(!matches(Kind::Simple, "/a*a", "/aaa"));
    }

    #[test]
    fn an_advanced_pattern_has_sets_and_counts() {
        assert!(matches(Kind::Advanced, "/n/[0-9a-f]{2,3}/[^/]+", "/n/1f/x.y"));
        assert!(!matches(Kind::Advanced, "/n/[0-9]{2}", "/n/123"));
        assert!(!matches(Kind::Advanced, "/.*x", "/ax"));
        assert!(!matches(Kind::Advanced, "/[a-", "/a"));
    }
}
