//! What every form of `R` lists.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use crate::model::{Entry, ResourceId, ResourceType, Table, Value};

/// The names that code may use, with their numbers.
#[derive(Default)]
pub(crate) struct Symbols<'a> {
    /// Each type but styleables, and its resources by name.
    pub(super) types: Vec<(ResourceType, Vec<Symbol<'a>>)>,
    pub(super) styleables: Vec<Styleable<'a>>,
    /// The attributes whose ids are known only on a device, each with the field that a styleable reads it from.
    pub(super) dynamic: HashMap<ResourceId, String>,
    /// Ids that will change, and that javac must therefore not copy into other classes.
    pub(super) staged: HashSet<ResourceId>,
    /// The attributes that are in styleables' arrays, and have no field for their index.
    pub(super) unlisted: HashSet<ResourceId>,
}

pub(super) struct Symbol<'a> {
    /// The resource's name, with `_` for each `.` and `-`. Two resources can have the same.
    pub(super) field: Cow<'a, str>,
    pub(super) id: ResourceId,
}

pub(super) struct Styleable<'a> {
    pub(super) field: Cow<'a, str>,
    /// By rising id, as Android wants them. Each field is that of the attribute's index: `Chip_android_text`.
    pub(super) attrs: Vec<Symbol<'a>>,
}

pub(super) fn field(name: &str) -> Cow<'_, str> {
    match name.bytes().any(|byte| matches!(byte, b'.' | b'-')) {
        true => Cow::Owned(name.replace(['.', '-'], "_")),
        false => Cow::Borrowed(name),
    }
}

impl<'a> Symbols<'a> {
    pub(crate) fn of(table: &Table<'a>) -> Self {
        Self::named(table, "", &|entry| Some(entry.name))
    }

    /// The resources that `name_of` has a name for. An attribute of the package `home` is named without it.
    pub(super) fn named(table: &Table<'a>, home: &str, name_of: &dyn Fn(&Entry<'a>) -> Option<&'a str>) -> Self {
        // A static library's resources have no ids yet.
        let symbol = |field, id: Option<ResourceId>| Symbol { field, id: id.unwrap_or(ResourceId(0)) };
        // A `$` marks a resource that a tool made, as for an `<aapt:attr>`.
        let visible = |kind| {
            let named = table.of_type(kind).iter().filter_map(|entry| Some((name_of(entry)?, entry)));
            named.filter(|(name, _)| !name.contains('$'))
        };
        let kinds = table.types.iter().map(|of_type| of_type.kind);
        let types = kinds.filter(|kind| kind.is_packaged() && *kind != ResourceType::PrivateAttr).map(|kind| {
            let private = visible(ResourceType::PrivateAttr).filter(|_| kind == ResourceType::Attr);
            (kind, visible(kind).chain(private).map(|(name, entry)| symbol(field(name), entry.id)).collect())
        });
        let styleables = visible(ResourceType::Styleable).filter_map(|(name, entry)| {
            let Value::Styleable(members) = &entry.variants.first()?.value else { return None };
            let own = field(name);
            let mut members: Vec<_> =
                members.iter().filter_map(|(member, _)| Some((member.id, member.name?))).collect();
            members.sort_by_key(|(id, name)| (id.is_none(), id.map(ResourceId::order_on_device), *name));
            let attrs = members.into_iter().map(|(id, name)| {
                let package = if name.package == home { "" } else { name.package };
                let separator = if package.is_empty() { "" } else { "_" };
                symbol(Cow::Owned([&own, "_", &field(package), separator, &field(name.entry)].concat()), id)
            });
            Some(Styleable { attrs: attrs.collect(), field: own })
        });
        Self { types: types.collect(), styleables: styleables.collect(), ..Self::default() }
    }

    /// The attributes whose indices are listed, with those.
    pub(super) fn indices<'s>(&'s self, attrs: &'s [Symbol<'a>]) -> impl Iterator<Item = (usize, &'s Symbol<'a>)> {
        attrs.iter().enumerate().filter(|(_, attr)| !self.unlisted.contains(&attr.id))
    }

    /// Appends `{ 0x7f010000, 0x7f010001 }`.
    pub(super) fn push_ids(&self, out: &mut String, attrs: &[Symbol]) {
        out.push('{');
        for (index, attr) in attrs.iter().enumerate() {
            out.push_str(if index == 0 { " " } else { ", " });
            match self.dynamic.get(&attr.id) {
                Some(field) => out.push_str(field),
                None => push_id(out, attr.id),
            }
        }
        out.push_str(" }");
    }

    /// The names of the classes inside `R`.
    pub(super) fn class_names(&self) -> impl Iterator<Item = &'static str> {
        let styleable = (!self.styleables.is_empty()).then_some(ResourceType::Styleable);
        self.types.iter().map(|(kind, _)| *kind).chain(styleable).map(ResourceType::name)
    }

    /// Gives each `id` the number by which code on `min_sdk` refers to it.
    pub(crate) fn with_view_ids(mut self, min_sdk: crate::model::ApiLevel) -> Self {
        let ids = self.types.iter_mut().filter(|(kind, _)| *kind == ResourceType::Id).flat_map(|(_, ids)| ids);
        ids.for_each(|symbol| symbol.id = symbol.id.as_view_id(min_sdk));
        self
    }
}

/// Appends `0x7f010000`. The formatting machinery would take most of the time that writing `R` does.
pub(super) fn push_id(out: &mut String, id: ResourceId) {
    out.push_str("0x");
    out.extend((0..8).rev().map(|digit| char::from(b"0123456789abcdef"[(id.0 >> (4 * digit)) as usize & 0xf])));
}
