//! Rules that keep R8 from removing the classes and methods which only XML names. They are aapt2's.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use rayon::prelude::*;

use crate::model::xml::{Element, ns};
use crate::model::{Contents, Item, ResourceType, Table, Value};
use crate::source::Span;

/// The parameters of the constructors that Android calls.
const ANY: &str = "...";
const NONE: &str = "";
const CONTEXT: &str = "android.content.Context";
const INFLATED: &str = "android.content.Context, android.util.AttributeSet";

/// aapt2's flags. The default is a build's.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct KeepOptions {
    /// Keep only the constructor that Android calls.
    pub(crate) minimal: bool,
    /// Keep a layout's classes only if code uses the layout.
    pub(crate) conditional: bool,
    /// Say in a comment where each name was found.
    pub(crate) locations: bool,
}

/// Rules are written in this order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Kept<'a> {
    Component(String),
    Class(String, &'static str),
    Method(&'a str, &'static str),
}

/// A place that names something: its resource, unless it is the manifest, and its file and line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Use<'a> {
    resource: Option<(ResourceType, &'a str)>,
    file: &'a str,
    line: u32,
}

impl<'a> Use<'a> {
    fn at(resource: Option<(ResourceType, &'a str)>, span: Span<'a>, line: u32) -> Self {
        Self { resource, file: span.source().map_or("", |source| source.name()), line }
    }

    fn layout(self) -> Option<&'a str> {
        self.resource.filter(|(kind, _)| *kind == ResourceType::Layout).map(|(_, name)| name)
    }
}

/// The rules for a linked app.
pub(crate) fn keep_rules<'a>(manifest: &Element<'a>, table: &Table<'a>, options: KeepOptions) -> String {
    let package = manifest.plain("package").map_or("", |package| package.value);
    let documents: Vec<_> = documents(table).collect();
    let in_document = |&(resource, span, root): &(_, _, &Element<'a>)| {
        let mut found = Vec::new();
        root.walk(&mut |element| {
            let mut keep = |kept| found.push((kept, Use::at(Some(resource), span, element.line)));
            named_by(element, resource.0, package, &mut keep);
        });
        found
    };
    let mut found: Vec<_> = documents.par_iter().flat_map_iter(in_document).collect();
    found.extend(components(manifest, false));
    let users = if options.conditional { layout_users(table) } else { HashMap::default() };
    write(found, &users, options)
}

/// The rules for what must be in the first dex file, where Android 4 loads no other by itself.
pub(crate) fn main_dex_rules(manifest: &Element, options: KeepOptions) -> String {
    write(components(manifest, true), &HashMap::default(), options)
}

type Document<'t, 'a> = ((ResourceType, &'a str), Span<'a>, &'t Element<'a>);

fn documents<'t, 'a>(table: &'t Table<'a>) -> impl Iterator<Item = Document<'t, 'a>> {
    table.entries().flat_map(|(kind, entry)| {
        entry.variants.iter().filter_map(move |variant| match &variant.value {
            Value::File(file) => match &file.contents {
                Contents::Xml(root) => Some(((kind, entry.name), variant.span, root)),
                _ => None,
            },
            _ => None,
        })
    })
}

/// Anything else could be read as a wildcard, or as another rule.
fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_numeric())
        && name.chars().all(|character| character.is_alphanumeric() || matches!(character, '_' | '$'))
}

/// Whether this has the form of a Java package or class.
pub(crate) fn is_dotted_name(name: &str) -> bool {
    name.split('.').all(is_identifier)
}

fn is_class_name(name: &str) -> bool {
    name.contains('.') && is_dotted_name(name)
}

fn components<'a>(manifest: &Element<'a>, main_dex: bool) -> Vec<(Kept<'a>, Use<'a>)> {
    let package = manifest.plain("package").map_or("", |package| package.value);
    let process = |element: &Element<'a>| element.android("process").map(|process| process.value);
    let default_process = manifest.named("application").find_map(process);
    let has_global_process =
        |element| process(element).or(default_process).is_some_and(|name| !name.is_empty() && !name.starts_with(':'));
    let mut found = Vec::new();
    manifest.walk(&mut |element| {
        let attributes: &[&str] = match element.name {
            _ if !element.namespace.is_empty() => &[],
            "application" => &["name", "backupAgent", "appComponentFactory", "zygotePreloadName"],
            "instrumentation" => &["name"],
            "activity" | "service" | "receiver" | "provider" if !main_dex || has_global_process(element) => &["name"],
            _ => &[],
        };
        for name in attributes.iter().filter_map(|name| element.android(name)).map(|attribute| attribute.value) {
            let spellings = [name.to_owned(), [package, if name.starts_with('.') { "" } else { "." }, name].concat()];
            let class = spellings.into_iter().find(|class| is_class_name(class));
            found.extend(class.map(|class| (Kept::Component(class), Use::at(None, element.span, element.line))));
        }
    });
    found
}

/// Hands over what one element of a resource of type `kind` names.
fn named_by<'a>(element: &Element<'a>, kind: ResourceType, package: &str, keep: &mut impl FnMut(Kept<'a>)) {
    let mut class = |name: &str, constructor| {
        if is_class_name(name) {
            keep(Kept::Class(name.to_owned(), constructor));
        }
    };
    let constructor = if kind == ResourceType::Layout { INFLATED } else { ANY };
    match ns::package(element.namespace) {
        Some((package, _)) => class(&[package, ".", element.name].concat(), constructor),
        None if element.namespace.is_empty() => class(element.name, constructor),
        None => {}
    }
    let mut on_click = None;
    for attribute in &element.attributes {
        let (value, is_android) = (attribute.value, attribute.namespace == ns::ANDROID);
        let is_plain = attribute.namespace.is_empty();
        match (kind, attribute.name) {
            (ResourceType::Layout, "class") if is_plain => {
                class(value, if element.is("view") { INFLATED } else { NONE });
            }
            (ResourceType::Layout, "name") if is_android => class(value, NONE),
            (ResourceType::Layout, "onClick") if is_android => on_click = Some((value, "android.view.View")),
            (ResourceType::Menu, "onClick") if is_android && element.is("item") => {
                on_click = Some((value, "android.view.MenuItem"));
            }
            (ResourceType::Menu, "actionViewClass" | "actionProviderClass") if element.is("item") => {
                class(value, CONTEXT);
            }
            (ResourceType::Xml, "fragment")
                if is_android && (element.is("PreferenceScreen") || element.is("header")) =>
            {
                class(value, NONE);
            }
            (ResourceType::Navigation, "name") if is_android => {
                class(&[if value.starts_with('.') { package } else { "" }, value].concat(), ANY);
            }
            (ResourceType::Transition, "class")
                if is_plain && (element.is("transition") || element.is("pathMotion")) =>
            {
                class(value, INFLATED);
            }
            _ => {}
        }
    }
    if let Some((name, parameter)) = on_click.filter(|(name, _)| is_identifier(name)) {
        keep(Kept::Method(name, parameter));
    }
}

/// For each layout, the resources that refer to it.
type LayoutUsers<'a> = HashMap<&'a str, Vec<Use<'a>>>;

fn layout_users<'a>(table: &Table<'a>) -> LayoutUsers<'a> {
    let layouts = table.of_type(ResourceType::Layout);
    let names: HashMap<_, _> = layouts.iter().filter_map(|entry| Some((entry.id?, entry.name))).collect();
    let mut users = LayoutUsers::default();
    let mut note = |item: &Item<'a>, user| {
        if let Item::Reference(reference) = item
            && let Some(layout) = reference.id.and_then(|id| names.get(&id))
        {
            users.entry(layout).or_default().push(user);
        }
    };
    for (resource, span, root) in documents(table) {
        root.walk(&mut |element| {
            let items = element.attributes.iter().filter_map(|attribute| attribute.compiled.as_ref());
            items.for_each(|item| note(item, Use::at(Some(resource), span, element.line)));
        });
    }
    for (kind, entry) in table.entries() {
        for variant in &entry.variants {
            variant.value.for_each_item(|item| note(item, Use::at(Some((kind, entry.name)), variant.span, 0)));
        }
    }
    users
}

/// `uses` and all that lead to them, if each is a layout. Any other resource is used without `R.layout`.
fn through_layouts<'a>(uses: &BTreeSet<Use<'a>>, users: &LayoutUsers<'a>) -> Option<BTreeSet<Use<'a>>> {
    let (mut all, mut pending) = (uses.clone(), Vec::from_iter(uses.iter().copied()));
    while let Some(next) = pending.pop() {
        pending.extend(users.get(next.layout()?).into_iter().flatten().filter(|user| all.insert(**user)));
    }
    Some(all)
}

fn write<'a>(found: Vec<(Kept<'a>, Use<'a>)>, users: &LayoutUsers<'a>, options: KeepOptions) -> String {
    let mut rules: BTreeMap<Kept, BTreeSet<Use>> = BTreeMap::new();
    for (kept, place) in found {
        rules.entry(kept).or_default().insert(place);
    }
    let comment = |out: &mut String, place: &Use| {
        if options.locations {
            let file = place.file.replace(char::is_control, " ");
            out.extend(["# Referenced at ", &file, ":", &place.line.to_string(), "\n"]);
        }
    };
    let mut out = String::new();
    for (kept, uses) in &rules {
        let rule = match kept {
            Kept::Component(name) => ["-keep class ", name, " { <init>(", NONE, "); }\n"],
            Kept::Class(name, constructor) => {
                ["-keep class ", name, " { <init>(", if options.minimal { constructor } else { ANY }, "); }\n"]
            }
            Kept::Method(name, parameter) => ["-keepclassmembers class * { *** ", name, "(", parameter, "); }\n"],
        };
        let may_be_conditional = options.conditional && matches!(kept, Kept::Class(..));
        match may_be_conditional.then(|| through_layouts(uses, users)).flatten() {
            Some(layouts) => {
                for place in &layouts {
                    comment(&mut out, place);
                    let field = place.layout().unwrap_or_default().replace(['.', '-'], "_");
                    out.extend(["-if class **.R$layout { int ", &field, "; }\n"]);
                    out.extend(rule);
                }
            }
            None => {
                uses.iter().for_each(|place| comment(&mut out, place));
                out.extend(rule);
            }
        }
        if !matches!(kept, Kept::Component(_)) {
            out.push('\n');
        }
    }
    out
}
