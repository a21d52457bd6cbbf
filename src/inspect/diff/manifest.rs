//! Compares what two apps ask of the device and of the user.

use super::{Aspect, Findings, Sides, pair_up, xml};
use crate::model::xml::{Element, Node};
use crate::package::MANIFEST;

const PERMISSION_TAGS: [&str; 3] = ["uses-permission", "uses-permission-sdk-23", "permission"];

pub(super) fn compare(sides: &Sides, found: &mut Findings) {
    let permissions = sides.each_ref().map(|side| {
        let listed = side.app.manifest.elements().filter(|element| is_permission(element));
        listed.map(|element| (xml::label(element), element))
    });
    let before = found.0.len();
    for (label, pair) in pair_up(permissions) {
        match pair {
            [Some(a), Some(b)] => xml::Walk::new(sides, Aspect::Permissions, found).elements(&label, [a, b]),
            _ => found.compare(Aspect::Permissions, label, pair.map(|side| side.map(|_| "listed".to_owned()))),
        }
    }
    // Permissions that differ have been told of. If none do, their place among the rest is still to compare.
    let told = found.0.len() > before;
    let [a, b] = sides.each_ref().map(|side| {
        let mut manifest = side.app.manifest.clone();
        manifest.children.retain(|node| !told || !matches!(node, Node::Element(child) if is_permission(child)));
        manifest
    });
    xml::Walk::new(sides, Aspect::Xml, found).document(MANIFEST, [&a, &b]);
}

fn is_permission(element: &Element) -> bool {
    PERMISSION_TAGS.iter().any(|tag| element.is(tag))
}
