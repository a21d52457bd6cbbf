//! What aapt2 adds to every manifest that it links.

use crate::framework::Framework;
use crate::model::xml::{Attribute, Element, Namespace, Node, ns};
use crate::model::{ApiLevel, ResourceName, ResourceType};
use crate::source::Arena;

/// The version to record, where it is not the platform's own.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CompileSdk<'a> {
    pub(crate) code: Option<&'a str>,
    pub(crate) name: Option<&'a str>,
}

impl<'a> CompileSdk<'a> {
    /// What a released platform says of itself.
    pub(crate) fn of(ApiLevel(level): ApiLevel, arena: &'a Arena) -> Self {
        let name = match level {
            ..=22 => None,
            23..=27 => Some(["6.0", "7.0", "7.1.1", "8.0.0", "8.1.0"][usize::from(level - 23)]),
            28..=31 => Some(arena.str(&(level - 19).to_string())),
            32.. => Some(arena.str(&(level - 20).to_string())),
        };
        Self { code: Some(arena.str(&level.to_string())), name }
    }
}

pub(super) fn prepare<'a>(
    manifest: &mut Element<'a>,
    sdk: Option<CompileSdk<'a>>,
    framework: &Framework<'a>,
    arena: &'a Arena,
) {
    // Platforms before API 28 lack the attributes, and aapt2 then records nothing unasked.
    let knows = |entry| framework.find(ResourceName { package: "android", kind: ResourceType::Attr, entry }).is_some();
    let sdk = sdk.filter(|sdk| sdk.code.or(sdk.name).is_some() || knows("compileSdkVersion"));
    if let Some((sdk, (level, name))) = sdk.zip(framework.version()) {
        let (level, name) = (sdk.code.unwrap_or(arena.str(&level.to_string())), sdk.name.unwrap_or(name));
        for (attribute, value) in [("compileSdkVersion", level), ("compileSdkVersionCodename", name)] {
            if knows(attribute) {
                manifest.set(Attribute::new(ns::ANDROID, attribute, value));
            }
        }
        manifest.set(Attribute::new("", "platformBuildVersionCode", level));
        manifest.set(Attribute::new("", "platformBuildVersionName", name));
        if !manifest.namespaces.iter().any(|declared| declared.uri == ns::ANDROID) {
            manifest.namespaces.push(Namespace { prefix: "android", uri: ns::ANDROID });
        }
    }
    // Android reads the manifest in one pass, and must know the target before it reads the application.
    let position = |name| manifest.children.iter().position(|node| matches!(node, Node::Element(one) if one.is(name)));
    if let (Some(application), Some(uses_sdk)) = (position("application"), position("uses-sdk"))
        && application < uses_sdk
    {
        manifest.children[application..=uses_sdk].rotate_right(1);
    }
}
