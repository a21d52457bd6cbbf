//! `XmlNode`: XML as an app bundle or a `.flat` file holds it. Unlike binary XML it keeps text as it was written.

use prost::Message;
use prost::bytes::Bytes;

use super::sources::{line, position};
use super::{Encoded, Problem, encode, item, schema};
use crate::format::bytes::{Malformed, Reader};
use crate::model::ResourceId;
use crate::model::xml::{Attribute, Element, Namespace, Node, Text, ns};
use crate::source::{Arena, Source, limits};

/// Encodes a document, linked or not.
pub(crate) fn write(root: &Element) -> Vec<u8> {
    node(root).encode_to_vec()
}

fn node(element: &Element) -> schema::XmlNode {
    let source = position(element.line);
    let namespace = |declared: &Namespace| schema::XmlNamespace {
        prefix: declared.prefix.to_owned(),
        uri: declared.uri.to_owned(),
        source,
    };
    let attribute = |attribute: &Attribute| schema::XmlAttribute {
        namespace: attribute.namespace.to_owned(),
        name: attribute.name.to_owned(),
        value: attribute.value.to_owned(),
        resource_id: attribute.id.map_or(0, |id| id.0),
        compiled: attribute.compiled.as_ref().map(item::encode),
    };
    let child = |child: &Node| match child {
        Node::Element(element) => encode(&node(element)),
        Node::Text(text) => encode(&schema::XmlNode { element: None, text: Some(text.text.to_owned()), source }),
    };
    let element = schema::XmlElement {
        namespaces: element.namespaces.iter().map(namespace).collect(),
        namespace: element.namespace.to_owned(),
        name: element.name.to_owned(),
        attributes: element.attributes.iter().map(attribute).collect(),
        children: element.children.iter().map(child).collect(),
    };
    schema::XmlNode { element: Some(element), text: None, source }
}

/// Decodes a document. Its spans are lines of the file that diagnostics call `name`.
pub(crate) fn read<'a>(bytes: &[u8], name: &str, arena: &'a Arena) -> Result<Element<'a>, Malformed> {
    read_part(Reader::new(bytes), arena.source(name, ""), arena)
}

pub(super) fn read_part<'a>(from: Reader, source: &'a Source, arena: &'a Arena) -> Result<Element<'a>, Malformed> {
    let encoded = Encoded::new(from);
    let mut decoder = Decoder { encoded: &encoded, source, arena, nodes: 0 };
    match decoder.node(&encoded.whole, 0)? {
        Node::Element(root) => Ok(root),
        Node::Text(_) => Err(from.malformed("compiled XML has no root element")),
    }
}

struct Decoder<'e, 'a> {
    encoded: &'e Encoded,
    source: &'a Source,
    arena: &'a Arena,
    nodes: usize,
}

impl<'a> Decoder<'_, 'a> {
    fn node(&mut self, part: &Bytes, depth: usize) -> Result<Node<'a>, Malformed> {
        let message: schema::XmlNode = self.encoded.decode(part)?;
        let line = line(message.source);
        let Some(element) = message.element else {
            let text = self.arena.str(&message.text.unwrap_or_default());
            return Ok(Node::Text(Text { text, span: self.source.line(line) }));
        };
        let mut decoded = self.start_tag(&element, line, depth).map_err(|why| self.encoded.malformed(part, why))?;
        for child in &element.children {
            decoded.children.push(self.node(child, depth + 1)?);
        }
        Ok(Node::Element(decoded))
    }

    fn start_tag(&mut self, message: &schema::XmlElement, line: u32, depth: usize) -> Result<Element<'a>, Problem> {
        self.nodes += 1 + message.attributes.len();
        if depth >= limits::XML_DEPTH || self.nodes > limits::XML_NODES {
            return Err("elements are too many, or nested too deeply");
        }
        let (arena, span) = (self.arena, self.source.line(line));
        let uri = |uri: &str| if uri == ns::ANDROID { ns::ANDROID } else { arena.str(uri) };
        let attribute = |message: &schema::XmlAttribute| {
            let compiled = message.compiled.as_ref().filter(|item| item.kind.is_some());
            Ok(Attribute {
                id: ResourceId::non_zero(message.resource_id),
                compiled: compiled.map(|item| item::decode(item, arena)).transpose()?,
                span,
                ..Attribute::new(uri(&message.namespace), arena.str(&message.name), arena.str(&message.value))
            })
        };
        let namespace = |one: &schema::XmlNamespace| Namespace { prefix: arena.str(&one.prefix), uri: uri(&one.uri) };
        Ok(Element {
            namespace: uri(&message.namespace),
            name: arena.str(&message.name),
            namespaces: message.namespaces.iter().map(namespace).collect(),
            attributes: message.attributes.iter().map(attribute).collect::<Result<_, Problem>>()?,
            children: Vec::with_capacity(message.children.len()),
            line,
            span,
        })
    }
}
