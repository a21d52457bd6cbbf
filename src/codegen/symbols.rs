//! What every form of `R` lists.

use std::borrow::Cow;

use crate::model::{ResourceId, ResourceType, Table, Value};

/// The names that code may use, with their numbers.
pub(crate) struct Symbols<'a> {
    /// Each type but styleables, and its resources by name.
    pub(super) types: Vec<(ResourceType, Vec<Symbol<'a>>)>,
    pub(super) styleables: Vec<Styleable<'a>>,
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
        // A `$` marks a resource that a tool made, as for an `<aapt:attr>`.
        let visible = |kind| table.of_type(kind).iter().filter(|entry| !entry.name.contains('$'));
        let types = table.types.iter().map(|of_type| of_type.kind).filter(|kind| kind.is_packaged()).map(|kind| {
            (kind, visible(kind).filter_map(|entry| Some(Symbol { field: field(entry.name), id: entry.id? })).collect())
        });
        let styleables = visible(ResourceType::Styleable).filter_map(|entry| {
            let Value::Styleable(members) = &entry.variants.first()?.value else { return None };
            let own = field(entry.name);
            let attrs = members.iter().filter_map(|(member, _)| {
                let name = member.name?;
                let separator = if name.package.is_empty() { "" } else { "_" };
                let index = [&own, "_", &field(name.package), separator, &field(name.entry)].concat();
                Some(Symbol { field: Cow::Owned(index), id: member.id? })
            });
            let mut attrs: Vec<_> = attrs.collect();
            attrs.sort_by_key(|attr| attr.id);
            Some(Styleable { field: own, attrs })
        });
        Self { types: types.collect(), styleables: styleables.collect() }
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

/// Appends `{ 0x7f010000, 0x7f010001 }`.
pub(super) fn push_ids(out: &mut String, attrs: &[Symbol]) {
    out.push('{');
    for (index, attr) in attrs.iter().enumerate() {
        out.push_str(if index == 0 { " " } else { ", " });
        push_id(out, attr.id);
    }
    out.push_str(" }");
}
