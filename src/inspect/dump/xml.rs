//! `dump xmltree` and `dump xml`.

use serde_json::{Value as Json, json};

use super::aapt2::{self, Indented};
use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::format::xml::{namespace_lines, print};
use crate::inspect::App;
use crate::inspect::catalog::Catalog;
use crate::model::xml::{Attribute, Element, Node, ns};
use crate::model::{Item, Reference};
use crate::source::Arena;

/// The compiled document at `path`.
pub(super) fn open<'a>(app: &App<'a>, path: &str) -> Result<Element<'a>, Diagnostic> {
    let Some(found) = app.file(path) else {
        let paths = || app.files().iter().map(|file| file.path);
        let by_name = paths().find(|known| known.rsplit('/').next() == path.rsplit('/').next());
        let error = Diagnostic::error(Code::NoSuchFile, format!("this app has no file `{path}`")).at(app);
        return Err(match nearest(path, paths()).or(by_name) {
            Some(meant) => error.help(format!("did you mean `{meant}`?")),
            None => error.help("`dump resources` shows the path of each resource"),
        });
    };
    app.xml(found)?.ok_or_else(|| {
        Diagnostic::error(Code::NotCompiledXml, "this file is not compiled XML")
            .at(&found.file)
            .help("it is packaged as it was written: any zip tool can extract it")
    })
}

pub(super) fn tree(app: &App, path: &str) -> Result<String, Diagnostic> {
    let root = open(app, path)?;
    let bytes = app.file(path).map(|found| found.file.read()).transpose()?.unwrap_or_default();
    let mut out = Indented::default();
    write_tree(&root, 0, &mut namespace_lines(&bytes).into_iter(), &mut out);
    Ok(out.0)
}

fn write_tree(element: &Element, outer: usize, declared_at: &mut impl Iterator<Item = u32>, out: &mut Indented) {
    let qualified = |uri: &str, name: &str| if uri.is_empty() { name.to_owned() } else { format!("{uri}:{name}") };
    let line = element.line;
    for (depth, declared) in (outer..).zip(&element.namespaces) {
        let line = declared_at.next().unwrap_or(line);
        out.line(depth, &format!("N: {}={} (line={line})", declared.prefix, declared.uri));
    }
    let depth = outer + element.namespaces.len();
    out.line(depth, &format!("E: {} (line={line})", qualified(element.namespace, element.name)));
    for attribute in &element.attributes {
        let name = qualified(attribute.namespace, attribute.name);
        let id = attribute.id.map(|id| format!("({id})")).unwrap_or_default();
        let value = aapt2::item(&value_of(attribute));
        let raw = if attribute.value.is_empty() { String::new() } else { format!(" (Raw: \"{}\")", attribute.value) };
        out.line(depth + 1, &format!("A: {name}{id}={value}{raw}"));
    }
    for child in &element.children {
        match child {
            Node::Element(child) => write_tree(child, depth + 2, declared_at, out),
            Node::Text(run) => out.line(depth + 2, &format!("T: '{}'", aapt2::escaped(run.text))),
        }
    }
}

fn value_of<'a>(attribute: &Attribute<'a>) -> Item<'a> {
    attribute.compiled.unwrap_or(Item::Text(attribute.value))
}

/// An attribute's value with names in place of numbers. A string is as the app gets it.
fn spelled(attribute: &Attribute, catalog: &Catalog) -> String {
    let item = value_of(attribute);
    match (item.text(), attribute.id) {
        (Some(text), _) => text.to_owned(),
        (None, Some(id)) => catalog.spell_for(&Reference::to_id(id), &item),
        (None, None) => catalog.spell(&item),
    }
}

/// The document as text that compiles to it.
pub(super) fn readable<'a>(mut root: Element<'a>, catalog: &Catalog, arena: &'a Arena) -> String {
    root.walk_mut(&mut |element| {
        for attribute in &mut element.attributes {
            let mut value = spelled(attribute, catalog);
            if value_of(attribute).text().is_some() {
                let guard = if value.starts_with(['@', '?']) { "\\" } else { "" };
                value = format!("{guard}{}", value.replace('\\', "\\\\").replace('\n', "\\n"));
            }
            attribute.value = arena.str(&value);
            // Android goes by the id, so an obfuscator may have blanked the name.
            if let Some(name) = attribute.id.and_then(|id| catalog.name(id)) {
                attribute.name = arena.str(name.entry);
                attribute.namespace = match attribute.namespace {
                    _ if name.package == "android" => ns::ANDROID,
                    "" => ns::AUTO,
                    written => written,
                };
            }
        }
    });
    print(&root)
}

pub(super) fn json(element: &Element, catalog: &Catalog) -> Json {
    let namespace = |uri: &str| json!((!uri.is_empty()).then_some(uri));
    let attribute = |one: &Attribute| {
        let id = one.id.map(|id| id.to_string());
        json!({ "namespace": namespace(one.namespace), "name": one.name, "id": id, "value": spelled(one, catalog) })
    };
    let child = |node: &Node| match node {
        Node::Element(child) => json(child, catalog),
        Node::Text(run) => json!({ "text": run.text }),
    };
    let mut object = json!({ "namespace": namespace(element.namespace), "name": element.name, "line": element.line });
    object["attributes"] = element.attributes.iter().map(attribute).collect();
    object["children"] = element.children.iter().map(child).collect();
    object
}
