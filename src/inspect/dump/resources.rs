//! `dump resources`, `dump overlayable` and `dump styleparents`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display, Formatter};

use serde_json::{Value as Json, json};

use super::aapt2::{self, Indented};
use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::inspect::catalog::{Catalog, Resource};
use crate::inspect::{App, Packaging, spell};
use crate::model::{
    Formats, Item, Overlayable, Policies, Reference, ResourceName, ResourceType, Value, Variant, Visibility,
};

pub(super) fn text(app: &App, values: bool) -> Result<String, Diagnostic> {
    let is_proto = matches!(app.packaging, Packaging::ProtoApk | Packaging::Bundle);
    let mut printer = Printer { catalog: Catalog::of(app)?, is_proto, out: Indented::default() };
    printer.out.line(0, if is_proto { "Proto APK" } else { "Binary APK" });
    let libraries: BTreeMap<_, _> = app.tables()?.iter().flat_map(|table| table.libraries.iter().copied()).collect();
    if !libraries.is_empty() {
        printer.out.line(0, &format!("DynamicRefTable entryCount={}", libraries.len()));
        libraries.iter().for_each(|(id, name)| printer.out.line(1, &format!("{:#04x} -> {name}", id.0)));
    }
    for table in app.tables()?.iter().filter(|table| table.entries().next().is_some()) {
        let resources = printer.catalog.resources().iter().copied();
        let own: Vec<_> = resources.filter(|one| one.entry.id.is_some_and(|id| id.package() == table.id)).collect();
        printer.out.line(0, &format!("Package name={} id={:02x}", table.package, table.id.0));
        let type_id = |resource: &Resource| resource.entry.id.map_or(0, |id| id.type_id());
        for of_type in own.chunk_by(|a, b| type_id(a) == type_id(b)) {
            let kind = of_type[0].name.kind;
            let id = type_id(&of_type[0]);
            printer.out.line(1, &format!("type {kind} id={id:02x} entryCount={}", of_type.len()));
            of_type.iter().for_each(|resource| printer.resource(*resource, values));
        }
    }
    Ok(printer.out.0)
}

struct Printer<'t> {
    catalog: Catalog<'t>,
    is_proto: bool,
    out: Indented,
}

impl<'t> Printer<'t> {
    fn resource(&mut self, Resource { name, entry }: Resource, values: bool) {
        let visibility = match entry.visibility {
            Visibility::Undeclared => "",
            Visibility::Private => " _PRIVATE_",
            Visibility::Public => " PUBLIC",
            Visibility::Staged => " PUBLIC STAGED",
        };
        let overlayable = if entry.overlayable.is_some() { " OVERLAYABLE" } else { "" };
        let staged = entry.staged_id.map(|id| format!(" STAGED_ID={id}")).unwrap_or_default();
        let id = entry.id.map(|id| id.to_string()).unwrap_or_default();
        self.out.line(2, &format!("resource {id} {}/{}{visibility}{overlayable}{staged}", name.kind, name.entry));
        let mut variants: Vec<&Variant> = entry.variants.iter().filter(|_| values).collect();
        variants.sort_by_key(|variant| variant.config);
        for Variant { config, value, .. } in variants {
            let is_compound = !matches!(value, Value::Item(_) | Value::File(_));
            let flag = if self.is_proto && is_compound { "(featureFlag=) " } else { "" };
            self.out.line(3, &format!("({config}) {flag}{}", self.headline(name.kind, value)));
            self.body(value).iter().for_each(|line| self.out.line(4, line));
        }
    }

    /// aapt2 knows the names of the app's own resources, and any that a protobuf table spells out.
    fn named<'r>(&'r self, reference: &Reference<'r>) -> Reference<'r> {
        let own = reference.id.and_then(|id| self.catalog.get(id)).map(|found| found.name);
        Reference { name: own.or(reference.name.filter(|_| self.is_proto)), ..*reference }
    }

    fn item(&self, item: &Item) -> String {
        match item {
            Item::Reference(reference) => aapt2::item(&Item::Reference(self.named(reference))),
            _ => aapt2::item(item),
        }
    }

    /// `name(0x7f…)`, or the id alone.
    fn key(&self, key: &Reference) -> String {
        let id = key.id.map(|id| id.to_string()).unwrap_or_default();
        match self.named(key).name {
            Some(ResourceName { package: "", entry, .. }) => format!("{entry}({id})"),
            Some(ResourceName { package, entry, .. }) => format!("{package}:{entry}({id})"),
            None => id,
        }
    }

    fn headline(&self, kind: ResourceType, value: &Value) -> String {
        match value {
            Value::Item(item) => self.item(item),
            Value::Sealed(_) => self.headline(kind, value.open()),
            Value::File(file) => {
                let format = match file.path.rsplit_once('.').filter(|_| kind != ResourceType::Raw) {
                    Some((_, "xml")) if self.is_proto => " type=protoXML",
                    Some((_, "xml")) => " type=XML",
                    Some((_, "png")) => " type=PNG",
                    _ => "",
                };
                format!("(file) {}{format}", file.path)
            }
            Value::Attr(attr) if attr.symbols.is_empty() => format!("(attr) type={}", spell::formats(attr.formats)),
            Value::Attr(attr) => format!("(attr) type={} size={}", spell::formats(attr.formats), attr.symbols.len()),
            Value::Style(style) => {
                let parent = style.parent.map(|parent| match self.named(&parent) {
                    Reference { name: Some(name), id: Some(id), .. } => format!(" parent={name} ({id})"),
                    unnamed => format!(" parent={}", &unnamed.to_string()[1..]),
                });
                format!("(style) size={}{}", style.items.len(), parent.unwrap_or_default())
            }
            Value::Array(items) => format!("(array) size={}", items.len()),
            Value::Plurals(items) => format!("(plurals) size={}", items.len()),
            Value::Styleable(_) | Value::Macro(_) => self.catalog.headline(value),
        }
    }

    fn body(&self, value: &Value) -> Vec<String> {
        match value {
            Value::Attr(attr) if attr.formats.intersects(Formats::ENUM | Formats::FLAGS) => {
                attr.symbols.iter().map(|one| format!("{}={:#010x}", self.key(&one.id), one.value.data)).collect()
            }
            Value::Style(style) => {
                style.items.iter().map(|one| format!("{}={}", self.key(&one.attr), self.item(&one.value))).collect()
            }
            Value::Array(items) => {
                let row =
                    |row: &[(Item, _)]| row.iter().map(|(item, _)| self.item(item)).collect::<Vec<_>>().join(", ");
                vec![format!("[{}]", items.chunks(4).map(row).collect::<Vec<_>>().join(", \n "))]
            }
            Value::Plurals(items) => {
                items.iter().map(|(quantity, item, _)| format!("{}={}", quantity.name(), self.item(item))).collect()
            }
            _ => Vec::new(),
        }
    }
}

pub(super) fn json(catalog: &Catalog, values: bool) -> Json {
    let plain = |item: &Item| item.text().map_or_else(|| catalog.spell(item), str::to_owned);
    let variant = |Variant { config, value, .. }: &Variant| {
        let spelled = if let Value::Item(item) = value { plain(item) } else { catalog.headline(value) };
        let mut object = json!({ "config": spell::config(config), "value": spelled });
        if !matches!(value, Value::Item(_) | Value::File(_)) {
            let part = |(name, item): (String, Item)| json!({ "name": name, "value": plain(&item) });
            object["items"] = catalog.parts(value).into_iter().map(part).collect();
        }
        object
    };
    let resource = |Resource { name, entry }: &Resource| {
        let id = entry.id.map(|id| id.to_string());
        let public = entry.visibility.is_public();
        let mut object = json!({ "resource": name.to_string(), "id": id, "public": public });
        if values {
            object["values"] = entry.variants.iter().map(variant).collect();
        }
        object
    };
    catalog.resources().iter().map(resource).collect()
}

/// The names of the resources in each `<overlayable>`, by policies.
fn overlayables<'t>(catalog: &Catalog<'t>) -> BTreeMap<Overlayable<'t>, BTreeMap<String, BTreeSet<String>>> {
    #[rustfmt::skip]
    const POLICIES: [(&str, Policies); 9] = [
        ("actor", Policies::ACTOR), ("odm", Policies::ODM), ("oem", Policies::OEM), ("product", Policies::PRODUCT),
        ("public", Policies::PUBLIC), ("config_signature", Policies::CONFIG_SIGNATURE),
        ("signature", Policies::SIGNATURE), ("system", Policies::SYSTEM), ("vendor", Policies::VENDOR),
    ];
    let mut sets: BTreeMap<_, BTreeMap<_, BTreeSet<_>>> = BTreeMap::new();
    for (name, item) in catalog.resources().iter().filter_map(|one| Some((one.name, one.entry.overlayable?))) {
        let policies = POLICIES.iter().filter(|(_, policy)| item.policies.contains(*policy)).map(|(name, _)| *name);
        let policies = policies.collect::<Vec<_>>().join("|");
        sets.entry(item.set).or_default().entry(policies).or_default().insert(name.to_string());
    }
    sets
}

pub(super) fn overlayable_text(catalog: &Catalog) -> String {
    let mut out = Indented::default();
    for (set, by_policies) in overlayables(catalog) {
        out.line(0, &format!("name=\"{}\" actor=\"{}\"", set.name, set.actor));
        for (policies, names) in by_policies {
            out.line(1, &format!("policies=\"{policies}\""));
            names.iter().for_each(|name| out.line(2, name));
        }
    }
    out.0
}

pub(super) fn overlayable_json(catalog: &Catalog) -> Json {
    let sets = overlayables(catalog).into_iter();
    sets.map(|(set, policies)| json!({ "name": set.name, "actor": set.actor, "policies": policies })).collect()
}

/// A style and those of the app's that it inherits from, in any configuration.
pub(super) struct StyleGraph<'t> {
    package: &'t str,
    pub(super) parents: BTreeMap<&'t str, BTreeSet<&'t str>>,
}

impl<'t> StyleGraph<'t> {
    pub(super) fn of(app: &'t App, style: &str) -> Result<Self, Diagnostic> {
        let catalog = Catalog::of(app)?;
        let table = app.table()?;
        let styles = table.of_type(ResourceType::Style);
        let start = styles.iter().find(|entry| entry.name == style).ok_or_else(|| {
            let error =
                Diagnostic::error(Code::UnknownResource, format!("this app has no style named `{style}`")).at(app);
            let meant = nearest(style, styles.iter().map(|entry| entry.name));
            meant.into_iter().fold(error, |error, meant| error.help(format!("did you mean `{meant}`?")))
        })?;
        let mut parents = BTreeMap::new();
        let mut pending = vec![start];
        while let Some(entry) = pending.pop() {
            let parent_of = |variant: &Variant| match &variant.value {
                Value::Style(style) => Some(catalog.get(style.parent?.id?)?.entry),
                _ => None,
            };
            let found: Vec<_> = entry.variants.iter().filter_map(parent_of).collect();
            if parents.insert(entry.name, found.iter().map(|parent| parent.name).collect()).is_none() {
                pending.extend(found);
            }
        }
        Ok(Self { package: table.package, parents })
    }
}

/// In Graphviz's language.
impl Display for StyleGraph<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let numbers: BTreeMap<_, _> = self.parents.keys().zip(0..).collect();
        writeln!(f, "digraph styles {{")?;
        for (name, number) in &numbers {
            writeln!(f, "  node_{number} [label=\"{}:style/{}\"];", self.package, aapt2::escaped(name))?;
        }
        for (number, parents) in self.parents.values().enumerate() {
            for parent in parents.iter().filter_map(|parent| numbers.get(parent)) {
                writeln!(f, "  node_{number} -> node_{parent};")?;
            }
        }
        writeln!(f, "}}")
    }
}
