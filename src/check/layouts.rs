//! Checks for layouts that take longer to inflate and measure than they need to.

use rayon::prelude::*;

use super::ignore::Document;
use super::overdraw::Windows;
use super::subject::document;
use super::{Check, Findings, Subject};
use crate::diagnostic::{Diagnostic, Location};
use crate::model::xml::{Element, ns};
use crate::model::{Item, RawValue, ResourceType, ValueKind, Variant};

/// Android Lint draws its lines at the same numbers.
const MOST_LEVELS: usize = 10;
const MOST_VIEWS: usize = 80;

pub(super) const MATCH_PARENT: Option<Item> =
    Some(Item::Primitive(RawValue { kind: ValueKind::INT_DEC, data: -1_i32 as u32 }));
const WRAP_CONTENT: Option<Item> = Some(Item::Primitive(RawValue { kind: ValueKind::INT_DEC, data: -2_i32 as u32 }));

pub(super) const CHECKS: [Check; 5] =
    [Check::DeepLayout, Check::LargeLayout, Check::UselessParent, Check::NestedWeights, Check::Overdraw];

pub(super) fn check(subject: &Subject, findings: &Findings) {
    let windows = Windows::of(subject);
    subject.table.of_type(ResourceType::Layout).par_iter().with_min_len(16).for_each(|entry| {
        for (at, variant) in entry.variants.iter().enumerate() {
            let is_wanted = CHECKS.iter().any(|check| findings.wants(*check, variant.span));
            let is_whole = || !entry.variants[at + 1..].iter().any(|newer| is_cut_down_from(variant, newer));
            let Some(root) = document(&variant.value).filter(|_| is_wanted && is_whole()) else { continue };
            let document = Document::new(root);
            let mut report = |element: &Element, finding| findings.in_document(&document, element, finding);
            let mut walk = Walk { report: &mut report, views: 0, too_deep: None };
            walk.visit(root, usize::from(!root.is("merge")), None);
            let Walk { views, too_deep, .. } = walk;
            too_deep.into_iter().for_each(|view| report(view, deep(entry.name, view)));
            if views > MOST_VIEWS {
                report(root, large(entry.name, root, views));
            }
            windows.overdraw(entry.name, root).into_iter().for_each(|finding| report(root, finding));
        }
    });
}

/// Linking copies a layout for old devices without the attributes that they lack. Only the whole one is judged.
fn is_cut_down_from(older: &Variant, newer: &Variant) -> bool {
    let text = |variant: &Variant| {
        variant.span.source().map(|source| source.text().as_bytes().as_ptr_range()).filter(|it| !it.is_empty())
    };
    older.config.without_version() == newer.config.without_version() && text(older) == text(newer)
}

struct Walk<'w, 'e, 'a> {
    report: &'w mut dyn FnMut(&Element, Diagnostic),
    views: usize,
    too_deep: Option<&'e Element<'a>>,
}

impl<'e, 'a> Walk<'_, 'e, 'a> {
    /// `weighted` is the nearest view around this one, itself included, that has a weight.
    fn visit(&mut self, view: &'e Element<'a>, depth: usize, weighted: Option<&'e Element<'a>>) {
        self.views += usize::from(depth > 0);
        if depth > MOST_LEVELS {
            self.too_deep.get_or_insert(view);
        }
        let is_weighted = |child: &Element| view.is("LinearLayout") && has_weight(child);
        if let Some(outer) = weighted
            && let Some(inner) = views(view).find(|child| is_weighted(child))
        {
            (self.report)(inner, nested_weights(outer, inner));
        }
        // It is reported on the child, so that `tools:ignore` works on either of the two.
        if let Some((child, finding)) = useless(view, depth == 1) {
            (self.report)(child, finding);
        }
        for child in views(view) {
            self.visit(child, depth + 1, Some(child).filter(|child| is_weighted(child)).or(weighted));
        }
    }
}

fn views<'e, 'a>(parent: &'e Element<'a>) -> impl Iterator<Item = &'e Element<'a>> {
    parent.elements().filter(|child| !matches!(child.name, "requestFocus" | "tag"))
}

fn is_plain_layout(view: &Element) -> bool {
    matches!(view.name, "FrameLayout" | "LinearLayout" | "RelativeLayout")
}

fn has_weight(view: &Element) -> bool {
    let weight = view.android("layout_weight");
    weight.is_some_and(|weight| !matches!(weight.compiled, Some(Item::Primitive(RawValue { data: 0, .. }))))
}

pub(super) fn size<'a>(view: &Element<'a>) -> [Option<Item<'a>>; 2] {
    ["layout_width", "layout_height"].map(|name| view.android(name)?.compiled)
}

/// A layout's only child, and which of the two adds nothing. It errs towards silence: a layout with an id,
/// a style or any look of its own may be needed.
fn useless<'e, 'a>(outer: &'e Element<'a>, is_root: bool) -> Option<(&'e Element<'a>, Diagnostic)> {
    let mut children = outer.elements();
    let inner = children.next().filter(|inner| children.next().is_none() && views(inner).next().is_some())?;
    if !is_plain_layout(outer) {
        return None;
    }
    let names = |view: &'e Element<'a>| view.attributes.iter().filter(|it| it.namespace != ns::TOOLS).map(|it| it.name);
    let is_size = |name| matches!(name, "layout_width" | "layout_height");
    let fills = size(outer).into_iter().zip(size(inner)).all(|sizes| match sizes {
        (outer, inner) if outer == WRAP_CONTENT => inner == WRAP_CONTENT,
        (_, inner) => inner == MATCH_PARENT,
    });
    if !fills || names(inner).any(|name| name == "style" || name.starts_with("layout_") && !is_size(name)) {
        return None;
    }
    let orientation = |view: &Element| view.android("orientation").and_then(|it| it.as_int()).unwrap_or(0);
    // Code can reach a root without an id, and may count on its class, or on its being apart from a child that has one.
    let outer_is_bare = names(outer).all(|name| name == "orientation" || name.starts_with("layout_"))
        && (!is_root || is_plain_layout(inner) && inner.android("id").is_none());
    let inner_is_bare = inner.name == outer.name
        && orientation(inner) == orientation(outer)
        && names(inner).all(|name| name == "orientation" || is_size(name))
        && !names(outer).any(|name| matches!(name, "style" | "gravity" | "weightSum" | "divider" | "showDividers"));
    let (useless, message, advice) = match (outer_is_bare, inner_is_bare) {
        (_, true) => (inner, "only repeats the one around it", "remove it, and move its children up"),
        (true, _) => {
            (outer, "adds nothing to its only child", "remove it, and give the child its `layout_` attributes")
        }
        _ => return None,
    };
    let finding = Check::UselessParent.finding(format!("this `{}` {message}", useless.name));
    Some((inner, finding.at(useless.name_span()).help(advice)))
}

fn deep(layout: &str, view: &Element) -> Diagnostic {
    Check::DeepLayout
        .finding(format!("`@layout/{layout}` nests views more than {MOST_LEVELS} deep"))
        .label(view.name_span(), format!("level {}", MOST_LEVELS + 1))
        .help("each level can multiply the cost of measuring; flatten it, as with `ConstraintLayout`")
}

fn large(layout: &str, root: &Element, views: usize) -> Diagnostic {
    Check::LargeLayout
        .finding(format!("`@layout/{layout}` has {views} views, and more than {MOST_VIEWS} are slow to inflate"))
        .at(root.name_span())
        .help("show repeated rows in a `RecyclerView`, and put parts that are seldom seen in a `ViewStub`")
}

fn nested_weights(outer: &Element, inner: &Element) -> Diagnostic {
    let weight = |view: &Element| Location::from(view.android("layout_weight").map_or(view.span, |it| it.span));
    Check::NestedWeights
        .finding("this weight is inside a view that has one too")
        .at(weight(inner))
        .label(weight(outer), "the outer weight")
        .help("each level of weights can double how often the views in it are measured; use one level")
}
