//! Removes what no device would miss, and what some device would crash on.

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::model::config::Axis;
use crate::model::{ApiLevel, Config, Entry, ResourceName, Table, Value, Variant};

/// Each alternative is compared with each other one, so a resource with more in one locale keeps them all.
const MOST_COMPARED: usize = 128;

/// Removes resources that have translations and nothing to fall back on, and returns their names in order.
pub(super) fn remove_without_default<'a>(
    table: &mut Table<'a>,
    min_sdk: ApiLevel,
    report: &Diagnostics,
) -> Vec<ResourceName<'a>> {
    let mut removed = Vec::new();
    for of_type in &mut table.types {
        for entry in of_type.entries.extract_if(.., |entry| lacks_default(entry, min_sdk)) {
            let name = ResourceName::local(of_type.kind, entry.name);
            if let Some(own) = entry.variants.iter().find(|variant| variant.span.library().is_none()) {
                let warning =
                    Diagnostic::warning(Code::NoDefaultValue, format!("`{name}` has no default, and is left out"));
                report.push(warning.at(own.span).help("define it in `values/` too, or remove its translations"));
            }
            removed.push(name);
        }
    }
    removed
}

fn lacks_default(entry: &Entry, min_sdk: ApiLevel) -> bool {
    let only = |config: &Config, axes: &[Axis]| Axis::ALL.iter().all(|axis| axes.contains(axis) || !config.has(*axis));
    let suits_all = |config: &Config| {
        config.is_default() || config.version() <= min_sdk && only(config, &[Axis::Density, Axis::Version])
    };
    let mut configs = entry.variants.iter().map(|variant| variant.config);
    !entry.visibility.is_public() && !configs.clone().any(suits_all) && configs.any(|one| only(one, &[Axis::Locale]))
}

/// Removes each alternative whose devices would get an equal value without it.
pub(super) fn remove_redundant(variants: &mut Vec<Variant>) {
    // Locales fall back in ways that depend on the device's list of them, so each is taken apart.
    let same_place = |a: &Variant, b: &Variant| {
        ![Axis::Locale, Axis::Mcc, Axis::Mnc].into_iter().any(|axis| a.config.differs(b.config, axis))
    };
    let mut redundant = Vec::new();
    let mut start = 0;
    for group in variants.chunk_by(same_place) {
        let range = start..start + group.len();
        start = range.end;
        if (2..=MOST_COMPARED).contains(&group.len())
            && !group.iter().all(|variant| matches!(variant.value, Value::File(_)))
        {
            let mut roots = Vec::new();
            range.for_each(|index| Node { index, children: Vec::new() }.add_to(&mut roots, variants));
            roots.iter().for_each(|root| root.find_redundant(variants, &mut redundant));
        }
    }
    redundant.sort_unstable();
    redundant.into_iter().rev().for_each(|index| _ = variants.remove(index));
}

/// An alternative, with those that fall back to it.
struct Node {
    index: usize,
    children: Vec<Node>,
}

impl Node {
    fn dominates(&self, other: &Self, variants: &[Variant]) -> bool {
        variants[self.index].config.dominates(variants[other.index].config)
    }

    fn add_to(mut self, siblings: &mut Vec<Self>, variants: &[Variant]) {
        let dominated: Vec<_> = siblings.extract_if(.., |sibling| self.dominates(sibling, variants)).collect();
        self.children.extend(dominated);
        match siblings.iter_mut().find(|sibling| sibling.dominates(&self, variants)) {
            Some(parent) => self.add_to(&mut parent.children, variants),
            None => siblings.push(self),
        }
    }

    fn find_redundant(&self, variants: &[Variant], redundant: &mut Vec<usize>) {
        for child in &self.children {
            child.find_redundant(variants, redundant);
            let own = &variants[child.index];
            let rivals = self.children.iter().filter(|rival| !redundant.contains(&rival.index));
            let mut rivals =
                rivals.map(|rival| &variants[rival.index]).filter(|rival| rival.config.competes_with(own.config));
            if are_equal(&own.value, &variants[self.index].value)
                && rivals.all(|rival| are_equal(&own.value, &rival.value))
            {
                redundant.push(child.index);
            }
        }
    }
}

fn are_equal<'a>(first: &Value<'a>, second: &Value<'a>) -> bool {
    match (first, second) {
        (Value::Style(first), Value::Style(second)) => {
            let [first_items, second_items] = [first, second].map(|style| {
                let mut items: Vec<_> = style.items.iter().collect();
                items.sort_by_key(|item| item.attr.id);
                items
            });
            first.parent == second.parent && first_items == second_items
        }
        _ => first == second,
    }
}
