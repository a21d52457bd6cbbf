//! Merges the attributes of one declaration of an element into those of the declarations above it.

use foldhash::HashSet;

use super::conflicts::{self, Claim};
use super::layer::Origin;
use super::schema::{self, Policy};
use super::{Context, markers};
use crate::model::xml::{Attribute, Element, ns};

/// What `tools:replace`, `tools:remove` and `tools:strict` have said so far, by attribute name.
#[derive(Default)]
pub(super) struct AttributeRules<'a> {
    replace: HashSet<&'a str>,
    remove: HashSet<&'a str>,
    strict: HashSet<&'a str>,
    /// What `tools:remove` did remove.
    pub(super) removed: HashSet<&'a str>,
}

impl<'a> AttributeRules<'a> {
    /// Takes on an element's markers, for all that rank below it.
    pub(super) fn learn(&mut self, element: &Element<'a>) {
        for (names, marker) in
            [(&mut self.replace, "replace"), (&mut self.remove, "remove"), (&mut self.strict, "strict")]
        {
            names.extend(markers::items(element, marker).map(markers::local_name));
        }
    }

    pub(super) fn merge(
        &mut self,
        (higher, origin): (&mut Element<'a>, Origin),
        lower: &Element<'a>,
        context: &Context<'a, '_>,
    ) {
        let defaults = schema::defaults(higher.name);
        let default = |name: &str, of: &Element<'a>| {
            let (name, value) = defaults.iter().find(|(known, _)| *known == name)?;
            let attribute = Attribute { span: of.name_span(), ..Attribute::new(ns::ANDROID, name, value) };
            Some(Claim { attribute, is_default: true })
        };
        let written = |attribute: &Attribute<'a>| Claim { attribute: *attribute, is_default: false };
        let unwritten = defaults.iter().filter(|(name, _)| lower.android(name).is_none());
        let claims =
            schema::meaningful(lower).map(written).chain(unwritten.filter_map(|(name, _)| default(name, lower)));

        for theirs in claims {
            let Attribute { namespace, name, .. } = theirs.attribute;
            let ours = higher.attribute(namespace, name).map(written);
            if ours.is_none() && self.remove.contains(name) {
                self.removed.insert(name);
                continue;
            }
            let winner = match ours.or_else(|| default(name, higher)) {
                None => Some(theirs),
                Some(ours) if ours.attribute.value == theirs.attribute.value => ours.is_default.then_some(theirs),
                Some(_) if self.replace.contains(name) => None,
                Some(ours) => {
                    let is_strict = self.strict.contains(name);
                    let policy = if is_strict { Policy::MustAgree } else { Policy::of(higher.name, &theirs.attribute) };
                    match combine(policy, &ours.attribute, &theirs.attribute, context) {
                        Some(attribute) if attribute.value == ours.attribute.value => {}
                        Some(attribute) => higher.set(attribute),
                        None => context.error(conflicts::attribute_conflict(higher, origin, &ours, &theirs)),
                    }
                    None
                }
            };
            if let Some(Claim { attribute, is_default: false }) = winner {
                higher.set(attribute);
            }
        }
        if !markers::tool(lower, markers::FOR_SANDBOX).is_some_and(markers::is_shown) {
            higher.attributes.retain(|it| it.namespace != ns::TOOLS || it.name != markers::FOR_SANDBOX);
        }
        self.learn(lower);
    }
}

/// The attribute that two different values make, if the policy lets them make one.
fn combine<'a>(
    policy: Policy,
    higher: &Attribute<'a>,
    lower: &Attribute<'a>,
    context: &Context<'a, '_>,
) -> Option<Attribute<'a>> {
    match policy {
        Policy::MustAgree => None,
        Policy::HigherWins => Some(*higher),
        Policy::Or => Some(if lower.as_bool()? && !higher.as_bool()? { *lower } else { *higher }),
        Policy::Union => Some(Attribute { value: join(higher.value, lower.value, "|", context), ..*higher }),
    }
}

/// Adds what `lower` tells checks to ignore to what `higher` does.
pub(super) fn merge_ignored<'a>(higher: &mut Element<'a>, lower: &Element<'a>, context: &Context<'a, '_>) {
    if let Some(theirs) = markers::tool(lower, "ignore") {
        let ours = markers::tool(higher, "ignore").unwrap_or(theirs);
        higher.set(Attribute { value: join(ours.value, theirs.value, ",", context), ..*ours });
    }
}

/// The items of two lists, each once.
fn join<'a>(first: &str, second: &str, separator: &str, context: &Context<'a, '_>) -> &'a str {
    let mut seen = HashSet::default();
    let items = first.split(separator).chain(second.split(separator)).map(str::trim);
    context.arena.str(&items.filter(|item| seen.insert(*item)).collect::<Vec<_>>().join(separator))
}
