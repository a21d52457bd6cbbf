//! Gradle's order of versions, and its ways to ask for one.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Bound;
use std::sync::Arc;

use crate::plan::VersionConstraint;

const SEPARATORS: [char; 4] = ['.', '-', '_', '+'];
/// The words that rank above all others, from the lowest up.
const LATE_WORDS: [&str; 6] = ["rc", "snapshot", "final", "ga", "release", "sp"];

/// The variants are in ascending order, so `1.0-rc` is below `1.0`, which is below `1.0.0`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part<'a> {
    Dev,
    Word(&'a str),
    LateWord(usize),
    End,
    Number(u64),
}

/// A part ends at a separator, and where digits meet other characters.
fn parts(mut rest: &str) -> impl Iterator<Item = Part<'_>> {
    let written = std::iter::from_fn(move || {
        let is_number = rest.chars().next()?.is_ascii_digit();
        let end = rest.find(|next: char| SEPARATORS.contains(&next) || next.is_ascii_digit() != is_number);
        let (part, after) = rest.split_at(end.unwrap_or(rest.len()));
        rest = after.strip_prefix(SEPARATORS).unwrap_or(after);
        Some(part)
    });
    let classify = |part| match str::parse(part) {
        Ok(number) => Part::Number(number),
        Err(_) if part.eq_ignore_ascii_case("dev") => Part::Dev,
        Err(_) => {
            let rank = LATE_WORDS.iter().position(|word| part.eq_ignore_ascii_case(word));
            rank.map_or(Part::Word(part), Part::LateWord)
        }
    };
    written.map(classify).chain([Part::End])
}

pub(super) fn compare(one: &str, other: &str) -> Ordering {
    parts(one).cmp(parts(other))
}

/// The order in which a conflict is won. It differs from [`compare`] in that qualifiers count last.
pub(super) fn compare_rivals(one: &str, other: &str) -> Ordering {
    let by_base = compare(base(one), base(other));
    by_base.then_with(|| is_snapshot(other).cmp(&is_snapshot(one))).then_with(|| compare(one, other))
}

/// What stands before the first break that is not a dot: `1.2` in both `1.2-jre` and `1.2b3`.
fn base(version: &str) -> &str {
    let is_break = |(before, here): (u8, u8)| match (before, here) {
        (_, b'-' | b'_' | b'+') => true,
        (b'.', _) | (_, b'.') => false,
        _ => before.is_ascii_digit() != here.is_ascii_digit(),
    };
    let end = version.bytes().zip(version.bytes().skip(1)).position(is_break);
    end.and_then(|end| version.get(..=end)).unwrap_or(version)
}

pub(super) fn is_snapshot(version: &str) -> bool {
    version.ends_with("-SNAPSHOT") || snapshot_stem(version).is_some()
}

/// `1.0`, of one build of a snapshot such as `1.0-20250131.120000-7`.
pub(super) fn snapshot_stem(version: &str) -> Option<&str> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (rest, build) = version.rsplit_once('-')?;
    let (stem, moment) = rest.rsplit_once('-')?;
    let (day, time) = moment.split_once('.')?;
    (day.len() == 8 && time.len() == 6 && [day, time, build].into_iter().all(is_number)).then_some(stem)
}

/// Whether a version is meant for use, as against a preview. Only `apkiln add` asks this.
pub(super) fn is_stable(version: &str) -> bool {
    const PREVIEWS: [&str; 10] = ["a", "alpha", "b", "beta", "cr", "ea", "eap", "m", "pre", "preview"];
    !is_snapshot(version)
        && parts(version).all(|part| match part {
            Part::Dev | Part::LateWord(0 | 1) => false,
            Part::Word(word) => !PREVIEWS.iter().any(|preview| word.eq_ignore_ascii_case(preview)),
            _ => true,
        })
}

/// One version, or a set of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Selector {
    Exact(Arc<str>),
    Range(Box<(Bound<String>, Bound<String>)>),
    /// What stands before the `+`.
    Prefix(Arc<str>),
    LatestRelease,
    LatestIntegration,
}

impl Selector {
    pub(super) fn parse(text: &str) -> Self {
        match text {
            "latest.release" => Self::LatestRelease,
            "latest.integration" => Self::LatestIntegration,
            _ => Self::range(text).unwrap_or_else(|| match text.strip_suffix('+') {
                Some(prefix) => Self::Prefix(prefix.into()),
                None => Self::Exact(text.into()),
            }),
        }
    }

    fn range(text: &str) -> Option<Self> {
        let inside = text.strip_prefix(['[', ']', '('])?.strip_suffix([']', '[', ')'])?;
        if inside.contains(['[', ']', '(', ')']) {
            return None;
        }
        let bound = |version: &str, is_included| match version.trim() {
            "" => Bound::Unbounded,
            version if is_included => Bound::Included(version.to_owned()),
            version => Bound::Excluded(version.to_owned()),
        };
        let (low, high) = inside.split_once(',').unwrap_or((inside, inside));
        match (bound(low, text.starts_with('[')), bound(high, text.ends_with(']'))) {
            (Bound::Included(low), Bound::Included(high)) if low == high => Some(Self::Exact(low.into())),
            bounds => inside.contains(',').then(|| Self::Range(Box::new(bounds))),
        }
    }

    pub(super) fn accepts(&self, version: &str) -> bool {
        match self {
            Self::Exact(exact) => **exact == *version,
            Self::Prefix(prefix) => version.starts_with(&**prefix),
            Self::LatestRelease => !is_snapshot(version),
            Self::LatestIntegration => true,
            Self::Range(bounds) => {
                let is_high_enough = match &bounds.0 {
                    Bound::Included(low) => compare(version, low).is_ge(),
                    Bound::Excluded(low) => compare(version, low).is_gt(),
                    Bound::Unbounded => true,
                };
                let is_low_enough = match &bounds.1 {
                    Bound::Included(high) => compare(version, high).is_le(),
                    // Whoever stops short of 2.0 does not want its previews either.
                    Bound::Excluded(high) => compare(version, high).is_lt() && !version.starts_with(high),
                    Bound::Unbounded => true,
                };
                is_high_enough && is_low_enough
            }
        }
    }

    pub(super) fn exact(&self) -> Option<&Arc<str>> {
        if let Self::Exact(version) = self { Some(version) } else { None }
    }

    /// Whether `version` will do in place of the highest that there is. A `+` always looks for the highest.
    pub(super) fn settles_for(&self, version: &str) -> bool {
        matches!(self, Self::Exact(_) | Self::Range(_)) && self.accepts(version)
    }
}

impl fmt::Display for Selector {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Exact(version) => f.write_str(version),
            Self::Prefix(prefix) => write!(f, "{prefix}+"),
            Self::LatestRelease => f.write_str("latest.release"),
            Self::LatestIntegration => f.write_str("latest.integration"),
            Self::Range(bounds) => {
                match &bounds.0 {
                    Bound::Included(low) => write!(f, "[{low},"),
                    Bound::Excluded(low) => write!(f, "({low},"),
                    Bound::Unbounded => f.write_str("(,"),
                }?;
                match &bounds.1 {
                    Bound::Included(high) => write!(f, "{high}]"),
                    Bound::Excluded(high) => write!(f, "{high})"),
                    Bound::Unbounded => f.write_str(")"),
                }
            }
        }
    }
}

/// All that one dependency says about the version.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Requirement {
    pub(super) required: Option<Selector>,
    /// No version outside `required` may win.
    pub(super) is_strict: bool,
    pub(super) preferred: Option<Selector>,
    pub(super) rejected: Vec<Selector>,
}

impl Requirement {
    pub(super) fn of(version: &str) -> Self {
        Self { required: (!version.is_empty()).then(|| Selector::parse(version)), ..Self::default() }
    }

    pub(super) fn rules_out(&self, version: &str) -> bool {
        let is_outside = self.is_strict && self.required.as_ref().is_some_and(|strict| !strict.accepts(version));
        is_outside || self.rejected.iter().any(|rejected| rejected.accepts(version))
    }
}

impl From<&VersionConstraint> for Requirement {
    fn from(written: &VersionConstraint) -> Self {
        let parse = |text: &Option<String>| text.as_deref().filter(|text| !text.is_empty()).map(Selector::parse);
        let strictly = parse(&written.strictly);
        Self {
            is_strict: strictly.is_some(),
            required: strictly.or_else(|| parse(&written.require)),
            preferred: parse(&written.prefer),
            rejected: written.reject.iter().map(|text| Selector::parse(text)).collect(),
        }
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let strictly = if self.is_strict { "strictly " } else { "" };
        let required = self.required.iter().map(|required| format!("{strictly}{required}"));
        let preferred = self.preferred.iter().map(|preferred| format!("prefer {preferred}"));
        let rejected = self.rejected.iter().map(|rejected| format!("reject {rejected}"));
        f.write_str(&required.chain(preferred).chain(rejected).collect::<Vec<_>>().join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_rise_in_gradles_order() {
        let rising = "1.0-dev 1.0-ALPHA 1.0-alpha 1.0-alpha2 1.0-alpha10 1.0-zeta 1.0-RC 1.0-SNAPSHOT 1.0-final \
                      1.0-ga 1.0-release 1.0-sp 1.0 1.0.0 1.0-1 1.9 1.10 2";
        let rising: Vec<_> = rising.split(' ').collect();
        for (index, lower) in rising.iter().enumerate() {
            for higher in &rising[index + 1..] {
                assert_eq!((compare(lower, higher), compare(higher, lower)), (Ordering::Less, Ordering::Greater));
            }
        }
        assert!(compare("1.a.1", "1a1").is_eq() && compare("1-a+1", "1_a_01").is_eq());
    }

    #[test]
    fn a_conflict_is_won_by_the_base_version_and_then_by_a_release() {
        assert!(compare_rivals("1.0-1", "1.0.0").is_lt());
        assert!(compare_rivals("1.0-SNAPSHOT", "1.0-beta").is_lt());
        assert!(compare_rivals("1.1-SNAPSHOT", "1.0").is_gt());
        assert!(compare_rivals("33.0-android", "33.0-jre").is_lt());
    }

    #[test]
    fn selectors_accept_what_gradles_do() {
        let cases = [
            ("[1.0,2.0)", "1.0 1.9.9", "0.9 2.0 2.0-rc1"),
            ("]1.0, 2.0]", "1.0.1 2.0", "1.0 2.0.1"),
            ("[1.5,)", "1.5 99", "1.5-rc1"),
            ("(,1.5[", "0 1.4", "1.5"),
            ("[1.2.3]", "1.2.3", "1.2.4"),
            ("1.+", "1.0 1.10-rc", "10.0 2.0"),
            ("+", "0 1-SNAPSHOT", ""),
            ("latest.release", "3-beta", "3-SNAPSHOT 3-20250131.120000-7"),
        ];
        for (text, accepted, refused) in cases {
            let selector = Selector::parse(text);
            assert!(accepted.split_whitespace().all(|version| selector.accepts(version)), "{text}");
            assert!(!refused.split_whitespace().any(|version| selector.accepts(version)), "{text}");
            assert_eq!(Selector::parse(&selector.to_string()), selector);
        }
    }

    #[test]
    fn a_preview_is_not_stable_but_a_flavour_is() {
        assert!(["1.13.0", "33.4.8-android", "5.6.Final"].into_iter().all(is_stable));
        assert!(!["1.14.0-alpha01", "2.0-RC", "6.0.0-M1", "1-SNAPSHOT", "8.0-dev"].into_iter().any(is_stable));
    }
}
