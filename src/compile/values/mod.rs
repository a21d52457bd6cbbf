//! Compiles a file of `values/`.

mod attr;
mod bags;
mod declarations;
mod format_arguments;
mod pseudo;
mod text;

pub(crate) use pseudo::PseudoLocales;

use foldhash::HashMap;

use super::{Compiler, PLACEHOLDER, Rules, names};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported, Severity, list, nearest};
use crate::format::escapes::trim;
use crate::format::{literal, xml};
use crate::model::xml::{Attribute, Element, Namespace, Node};
use crate::model::{
    Batch, Condition, Config, Definition, Flagged, Formats, Item, Macro, RawValue, ResourceType, Value, Variant,
};
use crate::source::{InputFile, limits};

/// The elements that `<resources>` may hold, for suggestions.
#[rustfmt::skip]
const ELEMENTS: [&str; 23] = [
    "add-resource", "array", "attr", "bool", "color", "declare-styleable", "dimen", "drawable", "eat-comment",
    "fraction", "id", "integer", "integer-array", "item", "java-symbol", "macro", "overlayable", "plurals", "public",
    "public-group", "string", "string-array", "style",
];

pub(super) fn compile<'a>(
    compiler: &Compiler<'a, '_>,
    config: &'a Config,
    file_name: &str,
    file: InputFile<'a>,
    batch: &mut Batch<'a>,
) -> Result<(), Reported> {
    let Compiler { arena, report, .. } = *compiler;
    if !file_name.rsplit_once('.').is_some_and(|(_, extension)| extension.eq_ignore_ascii_case("xml")) {
        let error = Diagnostic::error(Code::MisplacedFile, "a `values` folder holds only `.xml` files").at(&file);
        return Err(report.fail(error.help("move the file to `res/raw/` or `assets/`, or out of the project")));
    }
    let source = file.read_text(arena).or_report(report)?;
    // Most definitions have two tags, and growing the list would copy it many times.
    batch.definitions.reserve(memchr::memchr_iter(b'<', source.text().as_bytes()).count().min(1 << 15) / 2);
    let pseudo = pseudo::Targets::new(compiler, config, file_name);
    let mut values = Values { compiler, config, batch, pseudo, scope: Vec::new(), members: HashMap::default() };
    let mut result = Ok(());
    xml::parse_each(source, arena, report, &mut |root, node| match (root, node) {
        (Some(root), node) if root.is("resources") => {
            if values.scope.is_empty() {
                values.scope.clone_from(&root.namespaces);
            }
            values.child_of_root(&node);
        }
        (None, Node::Element(root)) if !root.is("resources") => {
            let error = Diagnostic::error(Code::UnknownElement, "the root of a values file must be `<resources>`");
            result =
                Err(report.fail(error.at(root.name_span()).help("a layout or drawable belongs in its own folder")));
        }
        _ => {}
    })?;
    result
}

struct Values<'a, 'v> {
    compiler: &'v Compiler<'a, 'v>,
    config: &'a Config,
    batch: &'v mut Batch<'a>,
    pseudo: pseudo::Targets<'a>,
    /// The `xmlns` declarations around the element in hand.
    scope: Vec<Namespace<'a>>,
    /// The attributes that styleables have defined, as indices into the batch.
    members: HashMap<&'a str, usize>,
}

impl<'a> Values<'a, '_> {
    fn child_of_root(&mut self, node: &Node<'a>) {
        match node {
            Node::Element(element) if element.namespace.is_empty() => {
                let outer = self.scope.len();
                self.scope.extend(&element.namespaces);
                if let Err(error) = self.resource(element) {
                    self.batch.incomplete = true;
                    self.compiler.report.push(error);
                }
                self.scope.truncate(outer);
            }
            Node::Text(text) if !trim(text.text).is_empty() => {
                let severity = if self.compiler.rules == Rules::Build { Severity::Warning } else { Severity::Error };
                let stray = Diagnostic::new(severity, Code::StrayText, "this text is outside any resource");
                self.compiler.report.push(stray.fix(text.span.narrow(trim(text.text)), "", "remove it"));
            }
            _ => {}
        }
    }

    fn resource(&mut self, element: &Element<'a>) -> Result<(), Diagnostic> {
        let is_generic = matches!(element.name, "item" | "bag");
        let tag = if is_generic { trim(required(element, "type")?.value) } else { element.name };
        let array = |formats| move |values: &mut Self| values.array(element, formats);
        match tag {
            _ if element.name == "item" && tag != "macro" => self.single(element, tag),
            "skip" | "eat-comment" => Ok(()),
            "style" => self.define(element, ResourceType::Style, |values| values.style(element)),
            "configVarying" if is_generic => {
                self.define(element, ResourceType::ConfigVarying, |values| values.style(element))
            }
            "array" => self.define(element, ResourceType::Array, array(None)),
            "string-array" => self.define(element, ResourceType::Array, array(Some(Formats::STRING))),
            "integer-array" => self.define(element, ResourceType::Array, array(Some(Formats::INTEGER))),
            "plurals" => self.define(element, ResourceType::Plurals, |values| values.plurals(element)),
            "macro" => self.define(element, ResourceType::Macro, |values| values.macro_(element)),
            "attr" => self.define(element, ResourceType::Attr, |values| Ok(Value::Attr(values.attr(element)?.into()))),
            "declare-styleable" => self.define(element, ResourceType::Styleable, |values| values.styleable(element)),
            "public" | "java-symbol" | "symbol" | "add-resource" => self.declaration(element),
            "public-group" | "staging-public-group" | "staging-public-group-final" => self.public_group(element),
            "overlayable" => self.overlayable(element),
            _ => self.single(element, tag),
        }
    }

    /// Defines the resource that `element` names. A fault in its value leaves the name defined.
    fn define(
        &mut self,
        element: &Element<'a>,
        kind: ResourceType,
        value: impl FnOnce(&mut Self) -> Result<Value<'a>, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let name = names::of_attribute(required(element, "name")?, self.compiler.rules)?;
        let is_global = matches!(kind, ResourceType::Attr | ResourceType::Styleable | ResourceType::Macro);
        if is_global && !self.config.is_default() {
            let message = format!("`<{}>` applies to every configuration, not just `{}`", element.name, self.config);
            let severity = if kind == ResourceType::Macro { Severity::Error } else { Severity::Warning };
            self.advise(
                element,
                Diagnostic::new(severity, Code::IgnoredQualifier, message).help("move it to `values/`"),
            );
        }
        let value = value(self).or_report(self.compiler.report).unwrap_or(PLACEHOLDER);
        if let Value::Attr(attr) = &value {
            self.give_way(name, attr);
        }
        let variant = Variant {
            product: element.plain("product").map_or("", |product| trim(product.value)),
            weak: matches!(value, Value::Item(Item::Id)),
            flagged: self.flagged(element)?,
            ..Variant::new(if is_global { Config::DEFAULT } else { self.config }, value, element.span)
        };
        self.pseudo_localize(element, kind, name, &variant);
        self.batch.definitions.push(Definition { kind, name, variant });
        Ok(())
    }

    fn flagged(&self, element: &Element<'a>) -> Result<Flagged, Diagnostic> {
        let Some(flags) = self.compiler.feature_flags else { return Ok(Flagged::No) };
        let Some(condition) = element.android("featureFlag") else { return Ok(Flagged::No) };
        flags.of_resource(Condition::parse(condition.value)).map_err(|error| error.at(condition.value_span()))
    }

    /// Reports a fault at `element`, unless it is a warning about a library, which the user cannot mend.
    fn advise(&self, element: &Element<'a>, found: Diagnostic) {
        if found.severity() == Severity::Error || element.span.library().is_none() {
            self.compiler.report.push(found.at(element.span));
        }
    }

    /// Defines a resource that has one value, such as `<color>` or `<item type="dimen">`.
    fn single(&mut self, element: &Element<'a>, tag: &str) -> Result<(), Diagnostic> {
        use ResourceType::*;
        let kind = ResourceType::parse(tag).ok_or_else(|| match element.plain("type") {
            Some(attribute) if element.name != tag => unknown_type(attribute),
            _ => Diagnostic::error(Code::UnknownElement, format!("`<{tag}>` is not a kind of resource"))
                .suggest(element.name_span(), nearest(tag, ELEMENTS)),
        })?;
        self.define(element, kind, |values| {
            let usual = match kind {
                String => Formats::STRING,
                Bool => Formats::BOOLEAN,
                Color | Drawable => Formats::COLOR,
                Dimen | Fraction => Formats::FLOAT | Formats::FRACTION | Formats::DIMENSION,
                Integer => Formats::INTEGER,
                ConfigVarying => Formats::ANY,
                _ => Formats::REFERENCE,
            };
            let explicit = element.plain("format").filter(|format| element.name == "item" && !format.value.is_empty());
            // Apktool writes the path of a file that an APK names and lacks as a string, which its own aapt2 takes.
            let is_path =
                |formats| formats == Formats::STRING && values.compiler.rules == Rules::Aapt2 { legacy: true };
            let formats = explicit.map(attr::one_format).transpose()?;
            let formats = formats.filter(|formats| usual != Formats::REFERENCE || is_path(*formats));
            if kind == Id {
                values.require_empty_id(element)?;
            }
            let item = values.item(element, formats.unwrap_or(usual))?.0;
            Ok(Value::Item(match (kind, item) {
                (Id, Item::Primitive(RawValue::NULL)) => Item::Id,
                (String, Item::Text(text)) => {
                    values.check_format_arguments(element, text)?;
                    item
                }
                _ => item,
            }))
        })
    }

    fn macro_(&mut self, element: &Element<'a>) -> Result<Value<'a>, Diagnostic> {
        let content = self.content(element)?;
        if content.raw.len() > limits::MACRO_SIZE {
            let message = format!("a macro may stand for at most {} bytes", limits::MACRO_SIZE);
            return Err(Diagnostic::error(Code::LimitExceeded, message).at(element.span).help("make it a `<string>`"));
        }
        Ok(Value::Macro(Box::new(Macro { raw: content.raw, string: content.string, namespaces: self.scope.clone() })))
    }

    /// The children of `parent`, which must each be one of `allowed`.
    fn children<'e>(&self, parent: &'e Element<'a>, allowed: &[&str]) -> Vec<&'e Element<'a>> {
        let is_allowed = |child: &&Element| {
            let known = allowed.iter().any(|name| child.is(name));
            if !known && !child.is("skip") && !child.is("eat-comment") {
                let expected = list(allowed.iter().map(|name| format!("`<{name}>`")), "or");
                let message = format!("`<{}>` holds {expected}, not `<{}>`", parent.name, child.name);
                let meant = nearest(child.name, allowed.iter().copied());
                self.compiler
                    .report
                    .push(Diagnostic::error(Code::UnknownElement, message).suggest(child.name_span(), meant));
            }
            known
        };
        parent.elements().filter(is_allowed).collect()
    }
}

/// An attribute that `element` must have, with something in it.
fn required<'e, 'a>(element: &'e Element<'a>, name: &str) -> Result<&'e Attribute<'a>, Diagnostic> {
    element.plain(name).filter(|attribute| !trim(attribute.value).is_empty()).ok_or_else(|| {
        let error = Diagnostic::error(Code::MissingAttribute, format!("`<{}>` needs a `{name}`", element.name));
        match element.attributes.iter().find(|other| other.name == name || nearest(other.name, [name]).is_some()) {
            Some(other) if !trim(other.value).is_empty() => error.suggest(other.name_span(), Some(name)),
            _ => error.label(element.span, format!("add `{name}=\"…\"`")),
        }
    })
}

fn unknown_type(attribute: &Attribute) -> Diagnostic {
    let meant = nearest(attribute.value, ResourceType::ALL.iter().map(|kind| kind.name()));
    Diagnostic::error(Code::UnknownType, format!("`{}` is not a type of resource", attribute.value))
        .suggest(attribute.value_span(), meant)
}

/// The value of an attribute that is `true` unless it says `false`.
fn switch(element: &Element, name: &str) -> Result<bool, Diagnostic> {
    let Some(attribute) = element.plain(name) else { return Ok(true) };
    literal::boolean(attribute.value).ok_or_else(|| {
        Diagnostic::error(Code::BadValue, format!("`{name}` takes `true` or `false`")).at(attribute.value_span())
    })
}
