//! Sets of libraries to leave out.

use super::id::ModuleId;
use crate::plan::Exclusion;

/// Sorted, and with no rule that another covers, so that equal sets compare as equal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Exclusions(Vec<Exclusion>);

impl Exclusions {
    pub(super) fn contains(&self, module: &ModuleId) -> bool {
        self.0.iter().any(|rule| matches(rule, module))
    }

    pub(super) fn union(&self, other: &Self) -> Self {
        self.0.iter().chain(&other.0).cloned().collect()
    }

    pub(super) fn intersection(&self, other: &Self) -> Self {
        let both = |one: &Option<String>, other: &Option<String>| match (one, other) {
            (Some(one), Some(other)) if one != other => None,
            _ => Some(one.clone().or_else(|| other.clone())),
        };
        let pairs = self.0.iter().flat_map(|one| other.0.iter().map(move |other| (one, other)));
        let common = |(one, other): (&Exclusion, &Exclusion)| {
            Some(Exclusion { group: both(&one.group, &other.group)?, name: both(&one.name, &other.name)? })
        };
        pairs.filter_map(common).collect()
    }
}

pub(super) fn matches(rule: &Exclusion, module: &ModuleId) -> bool {
    let fits = |pattern: &Option<String>, part: &str| pattern.as_deref().is_none_or(|pattern| pattern == part);
    fits(&rule.group, &module.group) && fits(&rule.name, &module.name)
}

/// A rule as metadata writes it, with `*` or nothing for any.
pub(super) fn rule(group: &str, name: &str) -> Exclusion {
    let part = |text: &str| (!matches!(text, "*" | "")).then(|| text.to_owned());
    Exclusion { group: part(group), name: part(name) }
}

impl FromIterator<Exclusion> for Exclusions {
    fn from_iter<I: IntoIterator<Item = Exclusion>>(rules: I) -> Self {
        let covers = |wide: &Exclusion, narrow: &Exclusion| {
            (wide.group.is_none() || wide.group == narrow.group) && (wide.name.is_none() || wide.name == narrow.name)
        };
        let mut sorted: Vec<_> = rules.into_iter().collect();
        // `None` sorts first, so a rule comes before all that it covers.
        sorted.sort();
        let mut kept: Vec<Exclusion> = Vec::new();
        for rule in sorted {
            if !kept.iter().any(|wide| covers(wide, &rule)) {
                kept.push(rule);
            }
        }
        Self(kept)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unions_and_intersections_are_those_of_the_sets() {
        let parts = ["*", "a", "b"];
        let rules: Vec<_> = parts.iter().flat_map(|group| parts.map(|name| rule(group, name))).collect();
        let pairs = rules.iter().flat_map(|one| rules.iter().map(move |other| [one.clone(), other.clone()]));
        let sets: Vec<_> = pairs.map(Exclusions::from_iter).collect();
        let modules = [("a", "a"), ("a", "b"), ("b", "c"), ("c", "a"), ("c", "c")];
        for (one, other) in sets.iter().zip(sets.iter().cycle().skip(1).step_by(7)) {
            for module in modules.map(|(group, name)| ModuleId::new(group, name)) {
                assert_eq!(one.union(other).contains(&module), one.contains(&module) || other.contains(&module));
                assert_eq!(one.intersection(other).contains(&module), one.contains(&module) && other.contains(&module));
            }
            assert_eq!(one.union(other), other.union(one));
        }
    }
}
