//! Finds resources by id, and follows references as a device would.

use foldhash::HashMap;

use super::App;
use crate::diagnostic::Diagnostic;
use crate::framework::Framework;
use crate::model::config::Device;
use crate::model::{
    Attr, Entry, Item, Reference, ReferenceKind, ResourceId, ResourceName, ResourceType, Value, Variant,
};

/// Android gives up on a chain of references that is longer than this.
const LONGEST_CHAIN: usize = 20;
/// What `aapt2 optimize --collapse-resource-names` calls every resource.
const COLLAPSED_NAME: &str = "0_resource_name_obfuscated";

/// An entry of a table, with its whole name.
#[derive(Clone, Copy)]
pub(super) struct Resource<'t> {
    pub(super) name: ResourceName<'t>,
    pub(super) entry: &'t Entry<'t>,
}

/// The resources that an app packages.
pub(super) struct Catalog<'t> {
    /// In the order of their ids.
    resources: Vec<Resource<'t>>,
    by_id: HashMap<ResourceId, usize>,
    framework: Framework<'static>,
}

impl<'t> Catalog<'t> {
    pub(super) fn of(app: &'t App) -> Result<Self, Diagnostic> {
        let own = app.table()?.id;
        let mut resources = Vec::new();
        for table in app.tables()? {
            let package = if table.id == own { "" } else { table.package };
            let packaged = table.entries().filter(|(kind, entry)| kind.is_packaged() && !entry.variants.is_empty());
            resources.extend(
                packaged
                    .map(|(kind, entry)| Resource { name: ResourceName { package, kind, entry: entry.name }, entry }),
            );
        }
        resources.sort_by_key(|resource| resource.entry.id);
        let by_id = resources.iter().enumerate().filter_map(|(index, found)| Some((found.entry.id?, index))).collect();
        Ok(Self { resources, by_id, framework: Framework::embedded() })
    }

    pub(super) fn resources(&self) -> &[Resource<'t>] {
        &self.resources
    }

    pub(super) fn get(&self, id: ResourceId) -> Option<Resource<'t>> {
        self.by_id.get(&id).map(|index| self.resources[*index])
    }

    /// The name of one of the app's resources, or of Android's.
    pub(super) fn name(&self, id: ResourceId) -> Option<ResourceName<'t>> {
        let name = self.get(id).map(|resource| resource.name).or_else(|| self.framework.name_of(id));
        name.filter(|name| name.entry != COLLAPSED_NAME)
    }

    /// The definition of one of the app's attributes, or of Android's.
    pub(super) fn attr(&self, id: ResourceId) -> Option<&Attr<'t>> {
        match self.get(id).and_then(|resource| resource.entry.variants.first()) {
            Some(Variant { value: Value::Attr(attr), .. }) => Some(attr),
            _ => self.framework.find(self.framework.name_of(id)?)?.attr,
        }
    }

    /// The id of `android:name`.
    pub(super) fn android_attr(&self, name: &str) -> Option<ResourceId> {
        Some(self.framework.find(ResourceName { package: "android", kind: ResourceType::Attr, entry: name })?.id)
    }

    /// The app's resource that `item` stands for. What a theme gives an attribute is known only at run time.
    pub(super) fn target(&self, item: &Item) -> Option<Resource<'t>> {
        match item {
            Item::Reference(Reference { kind: ReferenceKind::Resource, id, .. }) => self.get((*id)?),
            _ => None,
        }
    }

    /// What `device` gets for `start`, then for each resource that it is an alias of.
    pub(super) fn follow(
        &self,
        start: Resource<'t>,
        device: &Device,
    ) -> impl Iterator<Item = (Resource<'t>, Option<&'t Variant<'t>>)> {
        let visit = move |resource: Resource<'t>| (resource, device.pick(&resource.entry.variants));
        let next = move |(_, variant): &(_, Option<&Variant>)| match &(*variant)?.value {
            Value::Item(item) => self.target(item).map(visit),
            _ => None,
        };
        std::iter::successors(Some(visit(start)), next).take(LONGEST_CHAIN)
    }

    /// The value at the end of the references from `item`, if it is one and `device` gets that far.
    pub(super) fn final_value(&self, item: &Item, device: &Device) -> Option<&'t Value<'t>> {
        Some(&self.follow(self.target(item)?, device).last()?.1?.value)
    }
}
