//! How each element is matched with its like in another manifest, and how their attributes combine.

use crate::model::xml::{Attribute, Element, ns};

/// When two elements of one name, under one parent, are declarations of the same thing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Matching {
    /// Always: the parent has one of these.
    Single,
    /// When they agree on the first of these attributes that they have.
    ByEither(&'static [&'static str]),
    /// When they agree on both attributes.
    ByPair([&'static str; 2]),
    /// When they hold the same actions, categories and data. These are never combined: a copy is
    /// dropped, and any other is kept.
    ByContent,
    /// Never: nothing is known of the element, so each is kept.
    Never,
}

impl Matching {
    pub(super) fn of(element: &Element) -> Self {
        match element.name {
            // A bundle's `<dist:module>`.
            "module" => Self::Single,
            _ if !element.namespace.is_empty() => Self::Never,
            "application"
            | "compatible-screens"
            | "data"
            | "download-settings"
            | "federated-computed-settings"
            | "grant-uri-permission"
            | "instrumentation"
            | "nav-graph"
            | "path-permission"
            | "profileable"
            | "queries"
            | "supports-screens"
            | "uses-configuration"
            | "uses-sdk"
            | "layout" => Self::Single,
            "action"
            | "activity"
            | "activity-alias"
            | "category"
            | "meta-data"
            | "package"
            | "permission"
            | "permission-group"
            | "permission-tree"
            | "property"
            | "receiver"
            | "service"
            | "supports-gl-texture"
            | "uses-library"
            | "uses-native-library"
            | "uses-permission"
            | "uses-permission-sdk-23"
            | "uses-sdk-library" => Self::ByEither(&["name"]),
            // Inside `<queries>` a provider has no class.
            "provider" => Self::ByEither(&["name", "authorities"]),
            "uses-feature" => Self::ByEither(&["name", "glEsVersion"]),
            "attribution" => Self::ByEither(&["tag"]),
            "screen" => Self::ByPair(["screenSize", "screenDensity"]),
            "sdk-library" => Self::ByPair(["name", "versionMajor"]),
            "intent" | "intent-filter" => Self::ByContent,
            _ => Self::Never,
        }
    }

    /// The `android:` attributes that may hold the key.
    pub(super) fn key_names(&self) -> &[&'static str] {
        match self {
            Self::ByEither(names) => names,
            Self::ByPair(names) => names,
            _ => &[],
        }
    }
}

/// The attributes that say which of its kind an element is.
pub(super) fn key_attributes<'e, 'a>(element: &'e Element<'a>) -> [Option<&'e Attribute<'a>>; 2] {
    let get = |name: &str| element.android(name).filter(|attribute| !attribute.value.is_empty());
    match Matching::of(element) {
        Matching::ByEither(names) => [names.iter().find_map(|name| get(name)), None],
        Matching::ByPair(names) => names.map(get),
        _ => [None, None],
    }
}

/// What two declarations of one thing have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key<'a> {
    element: &'a str,
    values: [&'a str; 2],
    /// Each action, category and piece of data, as its attribute's name and value.
    content: Vec<[&'a str; 3]>,
}

impl<'a> Key<'a> {
    pub(super) fn of(element: &Element<'a>) -> Self {
        let values = key_attributes(element).map(|attribute| attribute.map_or("", |attribute| attribute.value));
        let mut content = Vec::new();
        if Matching::of(element) == Matching::ByContent {
            for child in element.elements() {
                content.extend(meaningful(child).map(|attribute| [child.name, attribute.name, attribute.value]));
            }
            content.sort_unstable();
        }
        Self { element: element.name, values, content }
    }
}

/// Everything that an element means, with the order of its attributes and children taken out.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Shape<'a> {
    name: [&'a str; 2],
    attributes: Vec<[&'a str; 3]>,
    children: Vec<Shape<'a>>,
}

impl<'a> Shape<'a> {
    pub(super) fn of(element: &Element<'a>) -> Self {
        let mut attributes: Vec<_> = meaningful(element).map(|it| [it.namespace, it.name, it.value]).collect();
        let mut children: Vec<_> = element.elements().map(Self::of).collect();
        attributes.sort_unstable();
        children.sort_unstable();
        Self { name: [element.namespace, element.name], attributes, children }
    }
}

/// The attributes that reach Android.
pub(super) fn meaningful<'e, 'a>(element: &'e Element<'a>) -> impl Iterator<Item = &'e Attribute<'a>> {
    element.attributes.iter().filter(|attribute| attribute.namespace != ns::TOOLS)
}

/// An element under a feature flag exists only while that flag is on, or with `!` off.
pub(super) fn feature_flag<'a>(element: &Element<'a>) -> Option<&'a str> {
    element.android("featureFlag").map(|flag| flag.value)
}

/// What becomes of an attribute that two declarations give different values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Policy {
    /// That is an error.
    MustAgree,
    HigherWins,
    /// It is true if either says so.
    Or,
    /// It gets the `|`-joined flags of both.
    Union,
}

impl Policy {
    pub(super) fn of(element: &str, attribute: &Attribute) -> Self {
        match (element, attribute.name) {
            _ if attribute.namespace != ns::ANDROID => Self::MustAgree,
            ("uses-feature" | "uses-library" | "uses-native-library", "required") | ("application", "hasCode") => {
                Self::Or
            }
            ("service", "foregroundServiceType") => Self::Union,
            ("uses-sdk", _)
            | ("profileable", "shell" | "enabled")
            | ("instrumentation", "name" | "targetPackage" | "functionalTest" | "handleProfiling" | "label") => {
                Self::HigherWins
            }
            _ => Self::MustAgree,
        }
    }
}

/// The `android:` attributes whose absence is itself a value, and that value.
pub(super) fn defaults(element: &str) -> &'static [(&'static str, &'static str)] {
    match element {
        "uses-feature" | "uses-library" | "uses-native-library" => &[("required", "true")],
        "profileable" => &[("shell", "true"), ("enabled", "true")],
        _ => &[],
    }
}

/// Whether an `android:` attribute is the app's alone to set, so that a library's is ignored.
pub(super) fn is_for_the_app(element: &str, attribute: &str) -> bool {
    element == "application" && matches!(attribute, "hasCode" | "localeConfig" | "useEmbeddedDex" | "extractNativeLibs")
}

/// Whether an `android:` attribute holds a name that may be written relative to the package.
pub(super) fn holds_class_name(element: &str, attribute: &str) -> bool {
    matches!(
        (element, attribute),
        ("activity" | "activity-alias" | "application" | "provider" | "receiver" | "service", "name")
            | ("property" | "sdk-library" | "uses-sdk-library", "name")
            | ("activity", "parentActivityName")
            | ("activity-alias", "targetActivity")
            | ("application", "backupAgent")
    )
}
