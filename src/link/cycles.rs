//! Finds styles that are their own ancestors, and aliases that stand for themselves.

use foldhash::HashMap;
use rayon::prelude::*;

use crate::diagnostic::{Code, Diagnostic, Diagnostics, Severity};
use crate::model::config::ConfigIndex;
use crate::model::{Entry, Item, ReferenceKind, ResourceId, ResourceName, Table, Value, Variant};

/// A resource that leads to another in some configuration.
type Step<'t, 'a> = (ResourceName<'a>, &'t Entry<'a>);

fn target(variant: &Variant) -> Option<ResourceId> {
    match &variant.value {
        Value::Style(style) => style.parent?.id,
        Value::Item(Item::Reference(alias)) if alias.kind == ReferenceKind::Resource => alias.id,
        _ => None,
    }
}

/// Follows each chain as a device with exactly the qualifiers of its first link would.
pub(super) fn report(table: &Table, report: &Diagnostics) {
    let leading = table.types.par_iter().flat_map(|of_type| {
        let leads = |entry: &&Entry| entry.variants.iter().any(|variant| target(variant).is_some());
        of_type
            .entries
            .par_iter()
            .filter(leads)
            .filter_map(|entry| Some((entry.id?, (ResourceName::local(of_type.kind, entry.name), entry))))
    });
    let leading: Vec<(ResourceId, Step)> = leading.collect();
    let steps: HashMap<ResourceId, Step> = leading.iter().copied().collect();
    let starts = leading.iter().flat_map(|(id, (_, entry))| {
        entry.variants.iter().filter(|one| target(one).is_some()).map(|one| (*id, one.config))
    });
    // The walk that first came to each resource, in each configuration.
    let (mut walks, mut configs, mut path) = (HashMap::default(), ConfigIndex::default(), Vec::new());
    for (walk, (start, config)) in starts.enumerate() {
        path.clear();
        let number = configs.number(config);
        let mut next = Some(start);
        while let Some((id, (name, entry))) = next.and_then(|id| Some((id, steps.get(&id)?))) {
            if let Some(earlier) = walks.get(&(id, number)) {
                if *earlier == walk {
                    let first = path.iter().position(|(other, _): &(ResourceName, _)| other == name).unwrap_or(0);
                    report.push(cycle(&mut path[first..]));
                }
                break;
            }
            walks.insert((id, number), walk);
            let exact = entry.variants.binary_search_by_key(&config, |variant| variant.config).ok();
            let Some(variant) = exact.map(|index| &entry.variants[index]).or(entry.default_variant()) else { break };
            path.push((*name, variant));
            next = target(variant);
        }
    }
}

fn cycle(links: &mut [(ResourceName, &Variant)]) -> Diagnostic {
    const MOST_SHOWN: usize = 8;
    // Wherever it was entered, the same cycle then reads the same, and is reported once.
    links.rotate_left((0..links.len()).min_by_key(|index| links[*index].0).unwrap_or(0));
    let (first, variant) = links[0];
    let is_style = matches!(variant.value, Value::Style(_));
    let (fault, step) =
        if is_style { ("is its own ancestor", "inherits from") } else { ("stands for itself", "refers to") };
    let is_own = links.iter().any(|(_, variant)| variant.span.library().is_none());
    let severity = if is_own { Severity::Error } else { Severity::Warning };
    let mut found = Diagnostic::new(severity, Code::Cycle, format!("`{first}` {fault}"));
    for ((_, variant), (next, _)) in links.iter().zip(links.iter().cycle().skip(1)).take(MOST_SHOWN) {
        found = found.label(variant.span, format!("{step} `{next}`"));
    }
    found.help(if is_style { "give one of them another parent, or `parent=\"\"`" } else { "give one of them a value" })
}
