//! The app under examination, with its manifest read as Android reads it: references followed, defaults applied.

use std::borrow::Cow;

use foldhash::HashMap;

use super::ignore::{Annotations, Document};
use crate::format::escapes::unescape_verbatim;
use crate::framework::Framework;
use crate::framework::permissions::{self, Protection};
use crate::model::xml::{Attribute, Element, SdkRange};
use crate::model::{
    ApiLevel, Contents, Entry, Item, RawValue, Reference, ReferenceKind, ResourceId, ResourceType, Table, Value,
    ValueKind,
};
use crate::source::{Arena, limits};

pub(crate) struct Subject<'s, 'a> {
    pub(super) manifest: &'s Element<'a>,
    pub(super) table: &'s Table<'a>,
    /// Always the embedded one: an app meets the newest Android, whichever it was linked against.
    pub(super) framework: Framework<'static>,
    pub(super) package: &'a str,
    pub(super) sdk: SdkRange,
    pub(super) document: Document<'s, 'a>,
    arena: &'a Arena,
    by_id: HashMap<ResourceId, (ResourceType, &'s Entry<'a>)>,
    /// The app's own `<permission>`s.
    declared: HashMap<&'a str, &'s Element<'a>>,
}

/// An activity, alias, service, receiver or provider.
pub(super) struct Component<'s, 'a> {
    pub(super) element: &'s Element<'a>,
    pub(super) name: Cow<'a, str>,
    /// Whether other apps can reach it, on any device that the app runs on.
    pub(super) is_exported: bool,
    pub(super) is_enabled: bool,
    /// What they need to do so: its own permission, or else the application's.
    pub(super) guard: Option<&'a str>,
}

impl<'s, 'a> Subject<'s, 'a> {
    /// Both must be linked, and the table's XML files loaded.
    pub(crate) fn new(
        manifest: &'s Element<'a>,
        table: &'s Table<'a>,
        annotations: &Annotations<'a>,
        arena: &'a Arena,
    ) -> Self {
        let mut by_id = HashMap::default();
        by_id.reserve(table.types.iter().map(|of_type| of_type.entries.len()).sum());
        by_id.extend(table.entries().filter_map(|(kind, entry)| Some((entry.id?, (kind, entry)))));
        let package = manifest.plain("package").and_then(Attribute::as_str).unwrap_or_default();
        let (framework, sdk) = (Framework::embedded(), SdkRange::of(manifest));
        let (document, declared) = (Document::annotated(manifest, annotations), HashMap::default());
        let mut subject = Self { manifest, table, framework, package, sdk, document, arena, by_id, declared };
        let declared = manifest.named("permission").filter_map(|it| Some((subject.permission_name(it)?, it)));
        subject.declared = declared.collect();
        subject
    }

    /// The app's resource that a reference points at.
    pub(super) fn entry(&self, reference: &Reference) -> Option<(ResourceType, &'s Entry<'a>)> {
        let id = reference.id.filter(|_| reference.kind == ReferenceKind::Resource)?;
        self.by_id.get(&id).copied()
    }

    /// What `item` comes to with no qualifiers, once aliases are followed.
    pub(super) fn value(&self, item: Item<'a>) -> Option<&'s Value<'a>> {
        let Item::Reference(mut reference) = item else { return None };
        for _ in 0..limits::EXPANSION_DEPTH {
            let (_, entry) = self.entry(&reference)?;
            match entry.default_variant().or(entry.variants.first())?.value.open() {
                Value::Item(Item::Reference(next)) => reference = *next,
                value => return Some(value),
            }
        }
        None
    }

    /// An attribute's value, or that of the resource that it names.
    pub(super) fn item(&self, attribute: &Attribute<'a>) -> Option<Item<'a>> {
        match attribute.compiled {
            None => Some(Item::Text(self.arena.keep(unescape_verbatim(attribute.value).ok()?))),
            Some(reference @ Item::Reference(_)) => match self.value(reference)? {
                Value::Item(item) => Some(*item),
                _ => None,
            },
            item => item,
        }
    }

    /// The text of `android:name`, unless it is empty.
    pub(super) fn text(&self, element: &Element<'a>, name: &str) -> Option<&'a str> {
        self.item(element.android(name)?)?.text().filter(|text| !text.is_empty())
    }

    /// The number, enum or flags of `android:name`.
    pub(super) fn number(&self, element: &Element<'a>, name: &str) -> Option<u32> {
        match self.item(element.android(name)?)? {
            Item::Primitive(RawValue { kind: ValueKind::INT_DEC | ValueKind::INT_HEX | ValueKind::BOOLEAN, data }) => {
                Some(data)
            }
            item => item.text()?.trim().parse().ok(),
        }
    }

    /// Whether `android:name` is true on any device.
    pub(super) fn flag(&self, element: &Element<'a>, name: &str) -> Option<bool> {
        let attribute = element.android(name)?;
        let Some(Item::Reference(reference)) = attribute.compiled else { return attribute.as_bool() };
        let is_false = |value: &Value| *value == Value::Item(Item::Primitive(RawValue::boolean(false)));
        let resolved = |value: &'s Value<'a>| match value {
            Value::Item(alias) => self.value(*alias).unwrap_or(value),
            _ => value,
        };
        Some(!self.entry(&reference)?.1.variants.iter().all(|variant| is_false(resolved(&variant.value))))
    }

    /// The XML resource that an attribute names.
    pub(super) fn xml(&self, attribute: &Attribute<'a>) -> Option<&'s Element<'a>> {
        document(self.value(attribute.compiled?)?)
    }

    /// A class's name in full.
    pub(super) fn class_name(&self, name: &'a str) -> Cow<'a, str> {
        match name.find('.') {
            Some(0) => [self.package, name].concat().into(),
            None => [self.package, ".", name].concat().into(),
            Some(_) => name.into(),
        }
    }

    /// The name that a `<permission>`, group or tree declares. Android completes it like a class's.
    pub(super) fn permission_name(&self, element: &Element<'a>) -> Option<&'a str> {
        Some(self.arena.keep(self.class_name(self.text(element, "name")?)))
    }

    pub(super) fn components(&self) -> impl Iterator<Item = Component<'s, 'a>> {
        let application = self.manifest.named("application").next();
        let elements =
            application.into_iter().flat_map(|application| application.elements().map(move |it| (application, it)));
        elements.filter(|(_, element)| is_component(element)).map(|(application, element)| {
            let is_exported_by_default = match element.name {
                "provider" => self.sdk.min < ApiLevel(17),
                _ => element.named("intent-filter").next().is_some(),
            };
            // An alias does not inherit the application's permission, nor its target's.
            let inherits = !element.is("activity-alias") && element.android("permission").is_none();
            Component {
                element,
                name: self.class_name(self.text(element, "name").unwrap_or_default()),
                is_exported: self.flag(element, "exported").unwrap_or(is_exported_by_default),
                is_enabled: [application, element].iter().all(|it| self.flag(it, "enabled") != Some(false)),
                guard: self.text(if inherits { application } else { element }, "permission"),
            }
        })
    }

    /// The `android:name` of each child called `kind`.
    pub(super) fn names<'e>(&'e self, parent: &'e Element<'a>, kind: &'e str) -> impl Iterator<Item = &'a str> {
        parent.named(kind).filter_map(|child| self.text(child, "name"))
    }

    /// The actions of all of a component's filters.
    pub(super) fn actions<'e>(&'e self, component: &'e Element<'a>) -> impl Iterator<Item = &'a str> {
        component.named("intent-filter").flat_map(|filter| self.names(filter, "action"))
    }

    pub(super) fn meta_data(&self, component: &'s Element<'a>, name: &str) -> Option<&'s Element<'a>> {
        component.named("meta-data").find(|entry| self.text(entry, "name") == Some(name))
    }

    /// Each request for a permission, with the permission's name.
    pub(super) fn requests(&self) -> impl Iterator<Item = (&'a str, &'s Element<'a>)> {
        let kinds = ["uses-permission", "uses-permission-sdk-23", "uses-permission-sdk-m"];
        let requests = self.manifest.elements().filter(move |element| kinds.iter().any(|kind| element.is(kind)));
        requests.filter_map(|request| Some((self.text(request, "name")?, request)))
    }

    pub(super) fn declaration(&self, permission: &str) -> Option<&'s Element<'a>> {
        self.declared.get(permission).copied()
    }

    /// The app's own permissions, to offer in place of a misspelt one; none if comparing with each would be slow.
    pub(super) fn declared_names(&self) -> impl Iterator<Item = &'a str> {
        const MOST_COMPARED: usize = 2000;
        (self.declared.len() <= MOST_COMPARED).then(|| self.declared.keys().copied()).into_iter().flatten()
    }

    pub(super) fn platform_protection(&self, permission: &str) -> Option<Protection> {
        let listed = self.framework.permission(permission).map(|listed| Protection(listed.protection_level));
        listed.or_else(|| permissions::declared_elsewhere(permission))
    }

    /// `None` if neither Android nor the app declares the permission.
    pub(super) fn protection(&self, permission: &str) -> Option<Protection> {
        let own = || Some(Protection(self.number(self.declaration(permission)?, "protectionLevel").unwrap_or(0)));
        self.platform_protection(permission).or_else(own)
    }
}

pub(super) fn is_component(element: &Element) -> bool {
    element.namespace.is_empty()
        && matches!(element.name, "activity" | "activity-alias" | "service" | "receiver" | "provider")
}

/// The root of a resource that is an XML file.
pub(super) fn document<'v, 'a>(value: &'v Value<'a>) -> Option<&'v Element<'a>> {
    match value {
        Value::File(file) if let Contents::Xml(root) = &file.contents => Some(root),
        _ => None,
    }
}

impl Component<'_, '_> {
    pub(super) fn is_activity(&self) -> bool {
        self.element.name.starts_with("activity")
    }

    /// How messages name it: its kind, and its class without the package.
    pub(super) fn title(&self) -> String {
        format!("{} `{}`", self.element.name, self.name.rsplit('.').next().unwrap_or_default())
    }
}
