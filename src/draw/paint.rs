//! What a path is filled or stroked with: a colour, or a gradient that is written inline.

use tiny_skia::{
    Color, GradientStop, LinearGradient, Paint, Point, RadialGradient, Shader, SpreadMode, SweepGradient, Transform,
};

use super::attributes::{WAY_OUT, WHY, color, number};
use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::model::xml::{Attribute, Element, ns};

/// The paint that the attributes `color_name` and `alpha_name` of a `<path>` give, if they give any.
pub(super) fn read(
    path: &Element,
    [color_name, alpha_name]: [&str; 2],
    report: &Diagnostics,
) -> Result<Option<Paint<'static>>, Diagnostic> {
    let shader = match inline(path, color_name) {
        Some(inline) => gradient(inline, report)?,
        None => path.android(color_name).map(|attribute| Shader::SolidColor(color_or_black(attribute, report))),
    };
    let Some(mut shader) = shader else { return Ok(None) };
    shader.apply_opacity(number(path, alpha_name)?.unwrap_or(1.0));
    Ok(Some(Paint { shader, ..Paint::default() }))
}

/// The `<gradient>` that an `<aapt:attr>` gives for the attribute `name`.
fn inline<'e, 'a>(path: &'e Element<'a>, name: &str) -> Option<&'e Element<'a>> {
    let is_for_it = |holder: &&Element| {
        holder.namespace == ns::AAPT && holder.plain("name").is_some_and(|it| it.value.trim().ends_with(name))
    };
    path.elements().find(is_for_it)?.elements().find(|child| child.is("gradient"))
}

fn color_or_black(attribute: &Attribute, report: &Diagnostics) -> Color {
    color(attribute).unwrap_or_else(|| {
        // Linking refuses any other value that is no colour.
        if attribute.value.starts_with(['@', '?']) {
            let warning = Diagnostic::warning(Code::VectorPng, "this colour is black in the PNGs of its vector");
            report.push(warning.at(attribute.value_span()).note(WHY).help(WAY_OUT));
        }
        Color::BLACK
    })
}

fn gradient(gradient: &Element, report: &Diagnostics) -> Result<Option<Shader<'static>>, Diagnostic> {
    let value = |name| number(gradient, name).map(Option::unwrap_or_default);
    let point = |x, y| Ok::<_, Diagnostic>(Point::from_xy(value(x)?, value(y)?));
    let stops = stops(gradient, report)?;
    let mode = match gradient.android("tileMode").map(|mode| mode.value) {
        Some("repeat") => SpreadMode::Repeat,
        Some("mirror") => SpreadMode::Reflect,
        _ => SpreadMode::Pad,
    };
    let center = point("centerX", "centerY")?;
    let as_it_is = Transform::identity();
    Ok(match gradient.android("type").map(|kind| kind.value) {
        Some("radial") => RadialGradient::new(center, 0.0, center, value("gradientRadius")?, stops, mode, as_it_is),
        Some("sweep") => SweepGradient::new(center, 0.0, 360.0, stops, SpreadMode::Pad, as_it_is),
        _ => LinearGradient::new(point("startX", "startY")?, point("endX", "endY")?, stops, mode, as_it_is),
    })
}

/// A gradient's `<item>`s, or else its start, centre and end.
fn stops(gradient: &Element, report: &Diagnostics) -> Result<Vec<GradientStop>, Diagnostic> {
    let stop = |offset, color: Option<&Attribute>| {
        GradientStop::new(offset, color.map_or(Color::TRANSPARENT, |color| color_or_black(color, report)))
    };
    if gradient.named("item").next().is_some() {
        let item = |item: &Element| Ok(stop(number(item, "offset")?.unwrap_or_default(), item.android("color")));
        return gradient.named("item").map(item).collect();
    }
    let center = gradient.android("centerColor").map(|color| stop(0.5, Some(color)));
    let stops =
        [Some(stop(0.0, gradient.android("startColor"))), center, Some(stop(1.0, gradient.android("endColor")))];
    Ok(stops.into_iter().flatten().collect())
}
