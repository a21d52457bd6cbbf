//! Java's glob patterns, in which Gradle's packaging rules are written.

use std::collections::BTreeSet;

/// `*` and `?` stay within one step of a path, `**` crosses steps, `{a,b}` is either, and `[a-c]` is one of a class.
#[derive(Debug)]
pub(crate) struct Glob(Vec<Part>);

#[derive(Debug)]
enum Part {
    /// One character that is in one of these ranges, or with `true` in none. It is never `/` unless it says so.
    Class(bool, Vec<(char, char)>),
    Star,
    DoubleStar,
    Either(Vec<Glob>),
}

impl Glob {
    /// `None` if a bracket is left open, or braces are nested.
    pub(crate) fn parse(pattern: &str) -> Option<Self> {
        let mut parts = Vec::new();
        let mut rest = pattern.chars();
        while let Some(character) = rest.next() {
            let mut enclosed = |end: char| {
                let (inside, after) = rest.as_str().split_once(end)?;
                rest = after.chars();
                Some(inside)
            };
            let part = match character {
                '{' => Part::Either(enclosed('}')?.split(',').map(Self::parse).collect::<Option<_>>()?),
                '[' => class(enclosed(']')?),
                '*' if parts.pop_if(|last| matches!(last, Part::Star)).is_some() => Part::DoubleStar,
                '*' => Part::Star,
                '?' => class("!"),
                '\\' => rest.next().map(|escaped| Part::Class(false, vec![(escaped, escaped)]))?,
                literal => Part::Class(false, vec![(literal, literal)]),
            };
            parts.push(part);
        }
        Some(Self(parts))
    }

    pub(crate) fn matches(&self, path: &str) -> bool {
        self.ends(path, BTreeSet::from([0])).contains(&path.len())
    }

    /// Where a match can end that begins at one of `starts`. All are followed at once, so no pattern takes long.
    fn ends(&self, path: &str, mut starts: BTreeSet<usize>) -> BTreeSet<usize> {
        let boundaries = |from: usize, to: usize| (from..=to).filter(|at| path.is_char_boundary(*at));
        for part in &self.0 {
            let Some(&first) = starts.first() else { break };
            starts = match part {
                Part::DoubleStar => boundaries(first, path.len()).collect(),
                Part::Star => {
                    let step_end = |at: usize| path[at..].find('/').map_or(path.len(), |length| at + length);
                    starts.iter().flat_map(|at| boundaries(*at, step_end(*at))).collect()
                }
                Part::Either(globs) => globs.iter().flat_map(|glob| glob.ends(path, starts.clone())).collect(),
                Part::Class(is_negated, ranges) => {
                    let is_listed = |next: char| ranges.iter().any(|(low, high)| (*low..=*high).contains(&next));
                    let fits =
                        |next: &char| if *is_negated { *next != '/' && !is_listed(*next) } else { is_listed(*next) };
                    starts
                        .iter()
                        .filter_map(|at| Some(at + path[*at..].chars().next().filter(fits)?.len_utf8()))
                        .collect()
                }
            };
        }
        starts
    }
}

fn class(inside: &str) -> Part {
    let members: Vec<char> = inside.strip_prefix('!').unwrap_or(inside).chars().collect();
    let mut ranges = Vec::new();
    let mut rest = &members[..];
    while let [low, '-', high, after @ ..] | [low @ high, after @ ..] = rest {
        ranges.push((*low, *high));
        rest = after;
    }
    Part::Class(inside.starts_with('!'), ranges)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_mean_what_they_do_in_java() {
        for (pattern, yes, no) in [
            ("/META-INF/*.SF", "/META-INF/É.SF", "/META-INF/a/b.SF"),
            ("**.proto", "/google/any.proto", "/any.protos"),
            ("**/_*/**", "/a/_b/c", "/a/b_/c"),
            ("/META-INF/{AL2.0,LGPL*}", "/META-INF/LGPL2.1", "/META-INF/AL2"),
            ("/[a-c][!x]?", "/byz", "/bxz"),
            (r"/a\*", "/a*", "/ab"),
        ] {
            let glob = Glob::parse(pattern).unwrap();
            assert!(glob.matches(yes) && !glob.matches(no), "{pattern}");
        }
        assert!(["{a", "[a", "{a,{b}}", "a\\"].iter().all(|broken| Glob::parse(broken).is_none()));
    }
}
