//! The elimination that leaves a device one alternative, step by step.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::inspect::spell;
use crate::model::config::{Axis, Device, Elimination};
use crate::model::{Config, Variant};

/// One reason, the alternatives that it rules out, and those that are left.
#[derive(Serialize)]
pub(super) struct Step {
    /// `contradicts`, `scalable`, `outranked` or `order`.
    rule: &'static str,
    qualifier: Option<&'static str>,
    pub(super) reason: String,
    pub(super) removed: Vec<String>,
    pub(super) left: Vec<String>,
}

pub(super) fn steps(device: &Device, variants: &[Variant]) -> Vec<Step> {
    let offered: Vec<&Config> = variants.iter().map(|variant| variant.config).collect();
    let fates = device.explain(&offered);
    let chosen = fates.iter().position(Option::is_none).map_or(Config::DEFAULT, |index| offered[index]);
    let mut by_reason: BTreeMap<usize, (Elimination, Vec<String>)> = BTreeMap::new();
    for (config, fate) in offered.iter().zip(&fates) {
        if let Some(fate) = *fate {
            by_reason.entry(fate.step()).or_insert((fate, Vec::new())).1.push(spell::config(config));
        }
    }
    let step = |(number, (elimination, removed))| {
        let survives = |fate: &Option<Elimination>| fate.is_none_or(|fate| fate.step() > number);
        let left = offered.iter().zip(&fates).filter(|(_, fate)| survives(fate));
        let (rule, axis) = match elimination {
            Elimination::Contradicts(axis) => ("contradicts", Some(axis)),
            Elimination::Outranked(axis) => ("outranked", Some(axis)),
            Elimination::Order => ("order", None),
        };
        let reason = reason(elimination, device.config(), chosen);
        let left = left.map(|(config, _)| spell::config(config)).collect();
        Step { rule, qualifier: axis.map(Axis::name), reason, removed, left }
    };
    let mut steps: Vec<Step> = by_reason.into_iter().map(step).collect();
    // A density other than the device's looks like a contradiction, so say that it is none.
    let usable = offered.iter().zip(&fates).filter(|(_, fate)| !matches!(fate, Some(Elimination::Contradicts(_))));
    let usable: Vec<&Config> = usable.map(|(config, _)| *config).collect();
    if usable.iter().any(|config| config.has(Axis::Density) && config.differs(device.config(), Axis::Density)) {
        let reason = "density never excludes, since an image can be scaled".to_owned();
        let qualifier = Some(Axis::Density.name());
        let left = usable.into_iter().map(spell::config).collect();
        let at = steps.partition_point(|step| step.rule == "contradicts");
        steps.insert(at, Step { rule: "scalable", qualifier, reason, removed: Vec::new(), left });
    }
    steps
}

fn reason(elimination: Elimination, device: &Config, chosen: &Config) -> String {
    let own = |config: &Config, axis| match axis {
        Axis::PixelHeight => config.qualifier(Axis::PixelWidth),
        Axis::MinorVersion => config.qualifier(Axis::Version),
        _ => config.qualifier(axis),
    };
    match elimination {
        Elimination::Contradicts(axis) => match own(device, axis) {
            Some(actual) => format!("{} contradicts the device's `{actual}`", axis.name()),
            None => format!("{} is not set for the device", axis.name()),
        },
        Elimination::Outranked(Axis::Width) => "width and height: another leaves less of the screen over".to_owned(),
        Elimination::Outranked(axis) => {
            let best = own(chosen, axis).map_or_else(|| "having none".to_owned(), |best| format!("`{best}`"));
            format!("{}: {best} suits the device best", axis.name())
        }
        Elimination::Order => {
            "order: the loader compares each only with the best before it, and a lesser qualifier can win".to_owned()
        }
    }
}
