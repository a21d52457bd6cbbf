//! The resource table, and the definitions that it is made from.

use std::collections::BTreeMap;

use super::{Config, Flagged, Item, PackageId, ResourceId, ResourceName, ResourceType, Value};
use crate::source::Span;

/// The resources of one package.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Table<'a> {
    pub(crate) package: &'a str,
    pub(crate) id: PackageId,
    /// In the order of [`ResourceType`] once linked; in the order of their ids when read from a file.
    pub(crate) types: Vec<TypeTable<'a>>,
    /// The shared libraries that it refers to, each with the package id that stands for it until the app is loaded.
    pub(crate) libraries: Vec<(PackageId, &'a str)>,
}

/// The resources of one type.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TypeTable<'a> {
    pub(crate) kind: ResourceType,
    /// In the order of their names once linked; in the order of their ids when read from a file.
    pub(crate) entries: Vec<Entry<'a>>,
}

/// One resource, with its alternatives.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entry<'a> {
    pub(crate) name: &'a str,
    /// `None` until the linker assigns it.
    pub(crate) id: Option<ResourceId>,
    pub(crate) visibility: Visibility,
    /// The id that a framework resource had in the previews before its release.
    pub(crate) staged_id: Option<ResourceId>,
    pub(crate) overlayable: Option<&'a OverlayableItem<'a>>,
    /// In the order of their configurations once linked; in the file's order when read from one.
    pub(crate) variants: Vec<Variant<'a>>,
}

/// A resource's value in one configuration.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Variant<'a> {
    pub(crate) config: &'a Config,
    /// The `product` that this is for. Empty if it is for any.
    pub(crate) product: &'a str,
    pub(crate) value: Value<'a>,
    /// Defined in passing, as by `@+id/`, so that another definition is no conflict.
    pub(crate) weak: bool,
    pub(crate) flagged: Flagged,
    /// It is an XML file with elements that a device shows or hides by a feature flag.
    pub(crate) reads_flags: bool,
    pub(crate) span: Span<'a>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Visibility {
    #[default]
    Undeclared,
    /// Named by `<java-symbol>`.
    Private,
    Public,
    /// Public in a preview, under an id that will change.
    Staged,
}

impl Visibility {
    pub(crate) fn is_public(self) -> bool {
        matches!(self, Self::Public | Self::Staged)
    }
}

/// An `<overlayable>`: a named set of resources that run-time overlays may replace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Overlayable<'a> {
    pub(crate) name: &'a str,
    pub(crate) actor: &'a str,
}

/// A resource's place in an [`Overlayable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct OverlayableItem<'a> {
    pub(crate) set: Overlayable<'a>,
    pub(crate) policies: Policies,
}

bitflags::bitflags! {
    /// Which overlays may replace a resource, with the bits of `ResTable_overlayable_policy_header`.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    pub(crate) struct Policies: u32 {
        const PUBLIC = 1;
        const SYSTEM = 1 << 1;
        const VENDOR = 1 << 2;
        const PRODUCT = 1 << 3;
        const SIGNATURE = 1 << 4;
        const ODM = 1 << 5;
        const OEM = 1 << 6;
        const ACTOR = 1 << 7;
        const CONFIG_SIGNATURE = 1 << 8;
    }
}

impl<'a> Table<'a> {
    /// Every resource, with its type.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (ResourceType, &Entry<'a>)> {
        self.types.iter().flat_map(|of_type| of_type.entries.iter().map(|entry| (of_type.kind, entry)))
    }

    /// The id of every resource that has one.
    pub(crate) fn ids(&self) -> impl Iterator<Item = (ResourceName<'a>, ResourceId)> {
        self.entries().filter_map(|(kind, entry)| Some((ResourceName::local(kind, entry.name), entry.id?)))
    }

    /// What Android is told of package ids, by rising id. It takes any unusual one for a shared library's, so a
    /// package with such an id lists itself.
    pub(crate) fn package_names(&self) -> BTreeMap<PackageId, &'a str> {
        let is_unusual = ![PackageId::ANDROID, PackageId::APP].contains(&self.id);
        is_unusual.then_some((self.id, self.package)).into_iter().chain(self.libraries.iter().copied()).collect()
    }

    /// The resources of one type.
    pub(crate) fn of_type(&self, kind: ResourceType) -> &[Entry<'a>] {
        self.types.iter().find(|of_type| of_type.kind == kind).map_or(&[], |of_type| &of_type.entries)
    }
}

impl<'a> Entry<'a> {
    pub(crate) fn new(name: &'a str) -> Self {
        let visibility = Visibility::Undeclared;
        Self { name, id: None, visibility, staged_id: None, overlayable: None, variants: Vec::new() }
    }

    /// The alternative that has no qualifiers.
    pub(crate) fn default_variant(&self) -> Option<&Variant<'a>> {
        self.variants.iter().find(|variant| variant.config.is_default())
    }
}

impl<'a> Variant<'a> {
    pub(crate) fn new(config: &'a Config, value: Value<'a>, span: Span<'a>) -> Self {
        Self { config, product: "", value, weak: false, flagged: Flagged::No, reads_flags: false, span }
    }
}

/// What compiling one file gives: a part of a table, not yet merged with the others.
#[derive(Clone, Debug, Default)]
pub(crate) struct Batch<'a> {
    pub(crate) definitions: Vec<Definition<'a>>,
    pub(crate) declarations: Vec<(ResourceName<'a>, Declaration<'a>, Span<'a>)>,
    /// The file could not be read to its end, so a name that seems undefined may be defined in it.
    pub(crate) incomplete: bool,
}

/// A value for one of the app's resources.
#[derive(Clone, Debug)]
pub(crate) struct Definition<'a> {
    pub(crate) kind: ResourceType,
    pub(crate) name: &'a str,
    pub(crate) variant: Variant<'a>,
}

impl<'a> Definition<'a> {
    /// An id that is defined in passing, as by `@+id/name`.
    pub(crate) fn id(name: &'a str, span: Span<'a>) -> Self {
        let variant = Variant { weak: true, ..Variant::new(Config::DEFAULT, Value::Item(Item::Id), span) };
        Self { kind: ResourceType::Id, name, variant }
    }
}

/// A statement about a resource that gives it no value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Declaration<'a> {
    /// `<public>` and its relatives, which may fix the id too.
    Visibility(Visibility, Option<ResourceId>),
    StagedId(ResourceId),
    Overlayable(&'a OverlayableItem<'a>),
    /// `<add-resource>`: an overlay may define this though nothing below it does.
    MayBeAdded,
}

/// The compiled files of one `res` folder. Within a layer a resource is defined once; a later
/// layer overrides an earlier one.
#[derive(Debug, Default)]
pub(crate) struct Layer<'a> {
    pub(crate) batches: Vec<Batch<'a>>,
}
