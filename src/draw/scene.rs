//! The groups, paths and clips of a vector.

use tiny_skia::{FillRule, LineCap, LineJoin, Mask, Paint, Path, Pixmap, Stroke, Transform};

use super::attributes::{LARGEST, number, unreadable};
use super::{paint, path_data};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::model::xml::Element;

pub(super) struct Group {
    transform: Transform,
    parts: Vec<Part>,
}

enum Part {
    Group(Group),
    Shape(Box<Shape>),
    /// It limits the parts after it in its group. An empty one leaves nothing to draw on.
    Clip(Option<Path>, FillRule),
}

struct Shape {
    path: Path,
    fill: Option<(Paint<'static>, FillRule)>,
    stroke: Option<(Paint<'static>, Stroke)>,
}

impl Group {
    /// Reads a `<group>`, or the `<vector>` itself.
    pub(super) fn read(group: &Element, report: &Diagnostics) -> Result<Self, Diagnostic> {
        let value = |name, default| number(group, name).map(|value| value.unwrap_or(default));
        let [pivot_x, pivot_y] = [value("pivotX", 0.0)?, value("pivotY", 0.0)?];
        let transform = Transform::from_translate(-pivot_x, -pivot_y)
            .post_scale(value("scaleX", 1.0)?, value("scaleY", 1.0)?)
            .post_rotate(value("rotation", 0.0)?)
            .post_translate(value("translateX", 0.0)? + pivot_x, value("translateY", 0.0)? + pivot_y);
        let mut parts = Vec::new();
        for child in group.elements() {
            match child.name {
                "group" => parts.push(Part::Group(Self::read(child, report)?)),
                "clip-path" => parts.push(Part::Clip(path_of(child)?, fill_rule(child))),
                "path" => parts.extend(Shape::read(child, report)?.map(|shape| Part::Shape(Box::new(shape)))),
                _ => {}
            }
        }
        Ok(Self { transform, parts })
    }

    pub(super) fn draw(&self, image: &mut Pixmap, outer: Transform, outer_clip: Option<&Mask>) {
        let transform = outer.pre_concat(self.transform);
        let mut own_clip: Option<Mask> = None;
        for part in &self.parts {
            let clip = own_clip.as_ref().or(outer_clip);
            match part {
                Part::Group(group) => group.draw(image, transform, clip),
                Part::Shape(shape) => shape.draw(image, transform, clip),
                Part::Clip(None, _) => return,
                Part::Clip(Some(path), rule) => own_clip = narrowed(clip, path, *rule, transform, image),
            }
        }
    }
}

fn narrowed(clip: Option<&Mask>, path: &Path, rule: FillRule, transform: Transform, image: &Pixmap) -> Option<Mask> {
    let mut mask = clip.cloned().or_else(|| Mask::new(image.width(), image.height()))?;
    match clip {
        _ if !is_drawable(path, transform) => {}
        Some(_) => mask.intersect_path(path, rule, true, transform),
        None => mask.fill_path(path, rule, true, transform),
    }
    Some(mask)
}

/// Whether a path stays within the coordinates that can be drawn.
fn is_drawable(path: &Path, transform: Transform) -> bool {
    let bounds = path.bounds().transform(transform);
    bounds.is_some_and(|it| [it.left(), it.top(), it.right(), it.bottom()].iter().all(|side| side.abs() <= LARGEST))
}

impl Shape {
    /// `None` for a path that has no extent.
    fn read(element: &Element, report: &Diagnostics) -> Result<Option<Self>, Diagnostic> {
        let Some(path) = path_of(element)? else { return Ok(None) };
        let word = |name| element.android(name).map(|attribute| attribute.value);
        let stroke = Stroke {
            width: number(element, "strokeWidth")?.unwrap_or(0.0),
            miter_limit: number(element, "strokeMiterLimit")?.unwrap_or(4.0),
            line_cap: match word("strokeLineCap") {
                Some("round") => LineCap::Round,
                Some("square") => LineCap::Square,
                _ => LineCap::Butt,
            },
            line_join: match word("strokeLineJoin") {
                Some("round") => LineJoin::Round,
                Some("bevel") => LineJoin::Bevel,
                _ => LineJoin::Miter,
            },
            dash: None,
        };
        let fill = paint::read(element, ["fillColor", "fillAlpha"], report)?.map(|paint| (paint, fill_rule(element)));
        let stroke_paint = paint::read(element, ["strokeColor", "strokeAlpha"], report)?;
        Ok(Some(Self { path, fill, stroke: stroke_paint.filter(|_| stroke.width > 0.0).map(|paint| (paint, stroke)) }))
    }

    fn draw(&self, image: &mut Pixmap, transform: Transform, clip: Option<&Mask>) {
        if !is_drawable(&self.path, transform) {
            return;
        }
        if let Some((paint, rule)) = &self.fill {
            image.fill_path(&self.path, paint, *rule, transform, clip);
        }
        let Some((paint, stroke)) = &self.stroke else { return };
        // Android transforms the path and then strokes it, so a stretched group does not stretch the pen.
        let (scale_x, scale_y) = transform.get_scale();
        let stroke = Stroke { width: (stroke.width * scale_x.min(scale_y)).min(LARGEST), ..stroke.clone() };
        let mut paint = paint.clone();
        paint.shader.transform(transform);
        if let Some(path) = self.path.clone().transform(transform) {
            image.stroke_path(&path, &paint, &stroke, Transform::identity(), clip);
        }
    }
}

fn path_of(element: &Element) -> Result<Option<Path>, Diagnostic> {
    let Some(data) = element.android("pathData") else { return Ok(None) };
    Ok(path_data::parse(data.value).ok_or_else(|| unreadable(data))?.finish())
}

fn fill_rule(element: &Element) -> FillRule {
    match element.android("fillType").map(|rule| rule.value) {
        Some("evenOdd") => FillRule::EvenOdd,
        _ => FillRule::Winding,
    }
}
