//! Compiles a layout, a drawable or any other XML file that is one resource.

use super::names::{self, FileName};
use super::{Compiler, Folder, Rules};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::format::{literal, xml};
use crate::model::xml::{Attribute, Element, Namespace, Node, ns};
use crate::model::{Batch, Contents, Definition, FileResource, ResourceType, Value, Variant};
use crate::source::{InputFile, limits};

pub(super) fn compile<'a>(
    compiler: &Compiler<'a, '_>,
    kind: ResourceType,
    folder: &Folder<'a>,
    named: FileName<'a>,
    file: InputFile<'a>,
    batch: &mut Batch<'a>,
) -> Result<(), Reported> {
    let Compiler { arena, report, rules, .. } = *compiler;
    let source = file.read_text(arena).or_report(report)?;
    let root = xml::parse(source, arena, report)?;
    if rules == Rules::Build && kind == ResourceType::Layout && root.is("layout") {
        return Err(report.fail(
            Diagnostic::error(Code::DataBinding, "this is a data-binding layout")
                .label(root.name_span(), "only Gradle's data-binding compiler can read this")
                .help("make the view inside `<layout>` the root, and set its `@{…}` values in code"),
        ));
    }
    root.walk(&mut |element| {
        for attribute in &element.attributes {
            let Some(id) = literal::created_id(attribute.value).filter(|id| id.package != "android") else { continue };
            let _ = names::check(id.entry, || attribute.span, rules).or_report(report);
            batch.definitions.push(Definition::id(id.entry, attribute.span));
        }
    });
    Documents { compiler, kind, folder, extension: named.extension, batch }.define(named.name, root);
    Ok(())
}

/// Defines a document, and one more for each `<aapt:attr>` in it.
struct Documents<'a, 'd> {
    compiler: &'d Compiler<'a, 'd>,
    kind: ResourceType,
    folder: &'d Folder<'a>,
    extension: &'a str,
    batch: &'d mut Batch<'a>,
}

impl<'a> Documents<'a, '_> {
    fn define(&mut self, name: &'a str, mut root: Element<'a>) {
        let mut inlined = Vec::new();
        self.take_inlined(&mut root, name, &mut Vec::new(), &mut inlined);
        let (namespaces, span) = (if inlined.is_empty() { Vec::new() } else { root.namespaces.clone() }, root.span);
        let path = self.folder.path_of(name, self.extension, self.compiler.arena);
        let value = Value::File(Box::new(FileResource { path, contents: Contents::Xml(root) }));
        let variant = Variant::new(self.folder.config, value, span);
        self.batch.definitions.push(Definition { kind: self.kind, name, variant });
        for (name, root) in inlined {
            self.define(name, Element { namespaces: namespaces.clone(), ..root });
        }
    }

    /// Replaces each `<aapt:attr>` below `element` by an attribute that refers to what was in it.
    fn take_inlined(
        &self,
        element: &mut Element<'a>,
        document: &str,
        scope: &mut Vec<Namespace<'a>>,
        inlined: &mut Vec<(&'a str, Element<'a>)>,
    ) {
        let Compiler { arena, report, .. } = *self.compiler;
        let outer = scope.len();
        scope.extend(&element.namespaces);
        let mut attributes = Vec::new();
        element.children.retain_mut(|node| {
            let Node::Element(child) = node else { return true };
            if child.namespace != ns::AAPT || child.name != "attr" {
                self.take_inlined(child, document, scope, inlined);
                return true;
            }
            if let Ok((attribute, root)) = open_inlined(std::mem::take(child), scope).or_report(report) {
                // `$` keeps the name out of `R`.
                let name = arena.str(&format!("${document}__{}", inlined.len()));
                attributes.push(Attribute { value: arena.str(&format!("@{}/{name}", self.kind)), ..attribute });
                inlined.push((name, root));
            }
            false
        });
        for attribute in attributes {
            if element.attributes.len() == limits::XML_ATTRIBUTES {
                report.push(xml::too_many_attributes(attribute.span));
                break;
            }
            if let Some(other) = element.attribute(attribute.namespace, attribute.name) {
                let error = Diagnostic::error(Code::BadInline, format!("`{}` is given twice", attribute.name));
                report.push(error.label(attribute.span, "inline here").label(other.span, "and as an attribute here"));
            }
            element.set(attribute);
        }
        scope.truncate(outer);
    }
}

/// The attribute that an `<aapt:attr>` names, and the element inside it.
fn open_inlined<'a>(holder: Element<'a>, scope: &[Namespace<'a>]) -> Result<(Attribute<'a>, Element<'a>), Diagnostic> {
    let error = |message: &str| Diagnostic::error(Code::BadInline, message);
    let named = *holder.plain("name").ok_or_else(|| {
        error("`<aapt:attr>` has no `name`").label(holder.span, "say which attribute this is, as in `android:drawable`")
    })?;
    let (namespace, name) = match named.value.trim_ascii().split_once(':') {
        None => ("", named.value.trim_ascii()),
        Some((prefix, name)) => {
            let declared = scope.iter().chain(&holder.namespaces).rfind(|declared| declared.prefix == prefix);
            let undeclared = || error(&format!("the prefix `{prefix}` is not declared")).at(named.value_span());
            (declared.ok_or_else(undeclared)?.uri, name)
        }
    };
    let mut elements = holder.children.into_iter().filter_map(|node| match node {
        Node::Element(element) => Some(element),
        Node::Text(_) => None,
    });
    match (elements.next(), elements.next()) {
        (Some(root), None) => Ok((Attribute { span: named.span, ..Attribute::new(namespace, name, "") }, root)),
        (_, second) => {
            Err(error("`<aapt:attr>` must hold exactly one element").at(second.map_or(holder.span, |it| it.span)))
        }
    }
}
