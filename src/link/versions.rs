//! Makes resources fit each Android version that the app runs on, and no others.
//!
//! Before API 22, Android could take the id of an attribute newer than itself for one of its private
//! ones. So such attributes move to a copy of the style or file that only later versions load.

use std::collections::BTreeSet;

use crate::framework::attr_level;
use crate::model::config::Axis;
use crate::model::xml::{Attribute, Element, ns};
use crate::model::{ApiLevel, Config, Contents, ResourceId, ResourceName, Style, Value, Variant};
use crate::source::Arena;

/// The first version that ignores attributes which it does not know.
const TOLERANT: ApiLevel = ApiLevel(22);

/// The root elements of the files that AppCompat reads itself, on any version of Android.
pub(crate) const VECTOR_ROOTS: &[&str] =
    &["vector", "animated-vector", "animated-selector", "pathInterpolator", "objectAnimator", "gradient", "set"];

/// The root elements of the files that AndroidX Transition reads itself.
#[rustfmt::skip]
pub(crate) const TRANSITION_ROOTS: &[&str] = &[
    "fade", "changeBounds", "slide", "explode", "changeImageTransform", "changeTransform", "changeClipBounds",
    "autoTransition", "recolor", "changeScroll", "transitionSet", "transition", "transitionManager",
];

/// Attributes of API 26 that stand for two older ones.
const SHORTHANDS: [(u32, [(&str, u32); 2]); 4] = [
    (0x0101_053b, [("layout_marginLeft", 0x0101_00f7), ("layout_marginRight", 0x0101_00f9)]),
    (0x0101_053c, [("layout_marginTop", 0x0101_00f8), ("layout_marginBottom", 0x0101_00fa)]),
    (0x0101_053d, [("paddingLeft", 0x0101_00d6), ("paddingRight", 0x0101_00d8)]),
    (0x0101_053e, [("paddingTop", 0x0101_00d7), ("paddingBottom", 0x0101_00d9)]),
];

/// The level of an attribute, if it is later than `version`.
fn newer_than(version: ApiLevel, attr: Option<ResourceId>) -> Option<ApiLevel> {
    attr.and_then(attr_level).filter(|level| *level > version)
}

/// Whether the author's own alternatives leave `config` in use on `version`.
pub(super) fn reaches(variants: &[Variant], config: &Config, version: ApiLevel) -> bool {
    let mut later = variants.iter().map(|other| other.config).filter(|other| other.version() > config.version());
    !later.any(|other| other.version() <= version && other.with_version(config.version()) == *config)
}

pub(super) fn insert<'a>(variants: &mut Vec<Variant<'a>>, variant: Variant<'a>) {
    variants.insert(variants.partition_point(|other| other.config < variant.config), variant);
}

pub(super) fn version_styles<'a>(variants: &mut Vec<Variant<'a>>, arena: &'a Arena) {
    // A copy lands further on in the list, and is versioned in its turn.
    let mut index = 0;
    while let Some(Variant { config, value, span, flagged, .. }) = variants.get_mut(index) {
        index += 1;
        let (config, span, version) = (*config, *span, config.version().max(ApiLevel(1)));
        let (Value::Style(style), true) = (value, version < TOLERANT) else { continue };
        let Some(next) = style.items.iter().filter_map(|item| newer_than(version, item.attr.id)).min() else {
            continue;
        };
        let flagged = *flagged;
        let whole = Value::Style(Box::new(Style::clone(style)));
        style.items.retain(|item| newer_than(version, item.attr.id).is_none());
        if reaches(variants, config, next) {
            insert(variants, Variant { flagged, ..Variant::new(arena.alloc(config.with_version(next)), whole, span) });
        }
    }
}

/// Of alternatives that differ only in versions up to the app's minimum, keeps the newest, with no version.
pub(super) fn collapse<'a>(variants: &mut Vec<Variant<'a>>, min_sdk: ApiLevel, arena: &'a Arena) {
    let is_settled = |config: &Config| config.version() <= min_sdk && !config.has(Axis::MinorVersion);
    if !variants.iter().any(|variant| variant.config.has(Axis::Version) && is_settled(variant.config)) {
        return;
    }
    for variant in variants.iter_mut().filter(|one| one.config.has(Axis::Version) && is_settled(one.config)) {
        variant.config = match variant.config.without_version() {
            config if config.is_default() => Config::DEFAULT,
            config => arena.alloc(config),
        };
    }
    // They were in rising order of version, and the sort is stable.
    variants.reverse();
    variants.sort_by_key(|variant| variant.config);
    variants.dedup_by_key(|variant| variant.config);
}

pub(super) fn version_files<'a>(
    name: ResourceName,
    variants: &mut Vec<Variant<'a>>,
    min_sdk: ApiLevel,
    unversioned_roots: &[&str],
    arena: &'a Arena,
) {
    let mut copies = Vec::new();
    for index in 0..variants.len() {
        let Variant { config, ref value, .. } = variants[index];
        let Value::File(file) = value else { continue };
        let (version, Contents::Xml(root)) = (config.version().max(min_sdk), &file.contents) else { continue };
        let mut levels = BTreeSet::new();
        root.walk(&mut |element| {
            levels.extend(element.attributes.iter().filter_map(|one| newer_than(version, one.id)))
        });
        if levels.is_empty() || unversioned_roots.iter().any(|name| root.is(name)) {
            continue;
        }
        let reached = levels.into_iter().filter(|level| version < TOLERANT && reaches(variants, config, *level));
        for level in reached.map(|level| level.min(TOLERANT)).collect::<BTreeSet<_>>() {
            let Some(mut copy) = copy_for(name, &variants[index], level, arena) else { continue };
            copy.value.xml_mut().into_iter().for_each(|root| fit(root, level));
            copies.push(copy);
        }
        variants[index].value.xml_mut().into_iter().for_each(|root| fit(root, version));
    }
    copies.into_iter().for_each(|copy| insert(variants, copy));
}

/// The same file, in the folder for the versions from `level` on.
pub(super) fn copy_for<'a>(
    name: ResourceName,
    original: &Variant<'a>,
    level: ApiLevel,
    arena: &'a Arena,
) -> Option<Variant<'a>> {
    let mut copy = Variant { config: arena.alloc(original.config.with_version(level)), ..original.clone() };
    let Value::File(file) = &mut copy.value else { return None };
    // The dots in a static library's package are no part of the extension.
    let file_name = file.path.rsplit(['/', '$']).next().unwrap_or_default();
    let extension = file_name.find('.').map_or("", |dot| &file_name[dot..]);
    file.path = arena.str(&format!("{}/{}{extension}", copy.config.folder(name.kind), name.entry));
    Some(copy)
}

/// Rewrites a document for the versions from `version` on.
fn fit(root: &mut Element, version: ApiLevel) {
    root.walk_mut(&mut |element| {
        for attribute in element.attributes.clone().iter().filter(|one| newer_than(version, one.id).is_some()) {
            let longhands = SHORTHANDS.iter().filter(|(id, _)| attribute.id == Some(ResourceId(*id)));
            for (name, id) in longhands.flat_map(|(_, longhands)| longhands) {
                element.set(Attribute { namespace: ns::ANDROID, name, id: Some(ResourceId(*id)), ..*attribute });
            }
        }
        element.attributes.retain(|attribute| version >= TOLERANT || newer_than(version, attribute.id).is_none());
    });
}
