//! Elements of XML files that a device shows or hides by a feature flag, which Android does from API 36.

use super::versions::{copy_for, insert, reaches};
use crate::model::xml::{Attribute, Element, Node, ns};
use crate::model::{ApiLevel, Condition, ResourceName, Variant};
use crate::source::Arena;

const READS_FLAGS: ApiLevel = ApiLevel(36);

/// Gives earlier versions the file as it is with every flag off, and later ones a copy that has the conditions.
pub(super) fn version<'a>(name: ResourceName, variants: &mut Vec<Variant<'a>>, min_sdk: ApiLevel, arena: &'a Arena) {
    let is_early = |variant: &Variant| variant.config.version().max(min_sdk) < READS_FLAGS;
    let copied =
        variants.iter().filter(|one| one.reads_flags && is_early(one) && reaches(variants, one.config, READS_FLAGS));
    let copies: Vec<_> = copied.filter_map(|variant| copy_for(name, variant, READS_FLAGS, arena)).collect();
    copies.into_iter().for_each(|copy| insert(variants, copy));
    for variant in variants.iter_mut().filter(|variant| variant.reads_flags) {
        let rewrite = if is_early(variant) { assume_off } else { hand_to_device };
        variant.value.xml_mut().into_iter().for_each(|root| root.walk_mut(&mut |element| rewrite(element)));
    }
}

fn assume_off(parent: &mut Element) {
    parent.children.retain_mut(|node| match node {
        Node::Element(child) => child.take_condition().is_none_or(|text| Condition::parse(text).negated),
        Node::Text(_) => true,
    });
}

fn hand_to_device(parent: &mut Element) {
    for child in parent.elements_mut() {
        let condition = child.take_condition();
        child.attributes.extend(condition.map(|text| Attribute::new(ns::CONDITION, "featureFlag", text)));
    }
}
