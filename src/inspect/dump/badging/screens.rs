//! The screens that an app supports.

use super::{Line, Values};
use crate::model::xml::Element;

/// A size, its attribute, the target version from which it is supported by default, and its width in dp.
const SIZES: [(&str, &str, i32, i32); 4] = [
    ("small", "smallScreens", 4, 240),
    ("normal", "normalScreens", 0, 320),
    ("large", "largeScreens", 4, 480),
    ("xlarge", "xlargeScreens", 9, 720),
];

pub(super) fn supported<'t>(values: &Values<'t>, manifest: &Element<'t>, target_sdk: i32) -> Vec<Line> {
    let number = |name| values.number(manifest.named("supports-screens").next()?, name);
    // `true` is -1, so aapt2 takes a positive number for no answer.
    let stated = |name| number(name).filter(|value| *value <= 0).map(|value| value != 0);
    let width = |name| number(name).filter(|width| *width > 0);
    let least = width("requiresSmallestWidthDp");
    let compatible = width("compatibleWidthLimitDp");
    let by_width = least.filter(|_| SIZES.iter().all(|(_, attribute, ..)| stated(attribute).is_none()));
    let sizes = SIZES.into_iter().filter(|(_, attribute, since, typical)| match by_width {
        Some(least) => (least..=compatible.unwrap_or(least)).contains(typical),
        None => stated(attribute).unwrap_or(target_sdk >= *since),
    });
    let any_density = stated("anyDensity").unwrap_or(target_sdk >= 4 || least.or(compatible).is_some());
    let limits = [
        ("requires-smallest-width", least),
        ("compatible-width-limit", compatible),
        ("largest-width-limit", width("largestWidthLimitDp")),
    ];
    let mut lines = vec![
        Line::list("supports-screens", sizes.map(|(size, ..)| size)),
        Line::joined("supports-any-density", ": ", any_density),
    ];
    lines.extend(limits.into_iter().filter_map(|(kind, width)| Some(Line::value(kind, width?))));
    lines
}

/// `<compatible-screens>`. A screen that lacks its size or its density still gets a comma.
pub(super) fn compatible<'t>(values: &Values<'t>, element: &Element<'t>) -> Line {
    let pair =
        |screen| Some(format!("{}/{}", values.number(screen, "screenSize")?, values.number(screen, "screenDensity")?));
    let screens: Vec<Option<String>> = element.named("screen").map(pair).collect();
    let quoted: Vec<String> = screens.iter().map(|one| one.iter().map(|pair| format!("'{pair}'")).collect()).collect();
    let text = format!("compatible-screens:{}", quoted.join(","));
    Line::new("compatible-screens", text, screens.into_iter().flatten().collect::<Vec<_>>())
}
