//! `ResXMLTree`: XML as an APK holds it.

use std::borrow::Cow;

use crate::format::bytes::{Malformed, Put, Reader};
use crate::format::chunk::{Chunk, ChunkKind, OpenChunk};
use crate::format::escapes::{is_space, trim, unescape_verbatim};
use crate::format::res_value;
use crate::format::string_pool::{Encoding, PoolBuilder, StringIndex, StringPool};
use crate::model::xml::{Attribute, Element, Namespace, Node, Text, ns};
use crate::model::{Condition, Item, RawValue, ResourceId, ValueKind};
use crate::source::{Arena, Source, limits};

/// The size of `ResXMLTree_attrExt`, and of each `ResXMLTree_attribute` after it.
const RECORD: u16 = 20;
/// The size of the extension that follows `ResXMLTree_attrExt` in an element under a feature flag, and its first byte.
const CONDITION_SIZE: u16 = 8;
const CONDITION_TAG: u8 = 1;
const ANDROID_ID: ResourceId = ResourceId(0x0101_00d0);

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub(crate) encoding: Encoding,
    /// Keeps the text of every attribute beside its typed value.
    pub(crate) keep_raw_values: bool,
}

/// Whether `bytes` begin as binary XML does.
pub(crate) fn is_binary_xml(bytes: &[u8]) -> bool {
    bytes.starts_with(&[3, 0, 8, 0])
}

/// Encodes a linked document.
pub(crate) fn write<'a>(root: &Element<'a>, options: Options, arena: &'a Arena) -> Vec<u8> {
    let mut writer = Writer {
        options,
        arena,
        pool: PoolBuilder::with_capacity(32, 32),
        ids: Vec::with_capacity(16),
        last_uri: ("", StringIndex::NONE),
        out: Vec::with_capacity(2048),
    };
    // The names of attributes with ids open the pool, since the resource map runs parallel to it.
    root.walk(&mut |element| {
        for attribute in &element.attributes {
            if let Some(id) = attribute.id
                && let Err(at) = writer.ids.binary_search_by_key(&id, |(id, _)| *id)
            {
                writer.ids.insert(at, (id, attribute.name));
            }
        }
    });
    for (_, name) in &writer.ids {
        writer.pool.push(name);
    }
    writer.element(root);

    let mut out = Vec::with_capacity(writer.out.len() + 1024);
    let document = OpenChunk::begin(&mut out, ChunkKind::XML, |_| {});
    writer.pool.write(&mut out, options.encoding);
    let map = OpenChunk::begin(&mut out, ChunkKind::RESOURCE_MAP, |_| {});
    writer.ids.iter().for_each(|(id, _)| out.put_u32(id.0));
    map.end(&mut out);
    out.extend_from_slice(&writer.out);
    document.end(&mut out);
    out
}

struct Writer<'a> {
    options: Options,
    arena: &'a Arena,
    pool: PoolBuilder<'a>,
    ids: Vec<(ResourceId, &'a str)>,
    last_uri: (&'a str, StringIndex),
    out: Vec<u8>,
}

impl<'a> Writer<'a> {
    /// `ResXMLTree_node`, and the strings that follow it.
    fn node(&mut self, kind: ChunkKind, line: u32, strings: &[StringIndex]) -> OpenChunk {
        let chunk = OpenChunk::begin(&mut self.out, kind, |header| {
            header.put_u32(line);
            header.put_u32(StringIndex::NONE.0);
        });
        strings.iter().for_each(|string| self.out.put_u32(string.0));
        chunk
    }

    fn uri(&mut self, uri: &'a str) -> StringIndex {
        if uri.is_empty() {
            return StringIndex::NONE;
        }
        // Attribute after attribute has the very same slice for its namespace.
        if !std::ptr::eq(uri, self.last_uri.0) {
            self.last_uri = (uri, self.pool.intern(uri));
        }
        self.last_uri.1
    }

    fn namespace(&mut self, kind: ChunkKind, line: u32, declared: &Namespace<'a>) {
        let strings = [self.pool.intern(declared.prefix), self.pool.intern(declared.uri)];
        self.node(kind, line, &strings).end(&mut self.out);
    }

    fn element(&mut self, element: &Element<'a>) {
        let line = element.line;
        element.namespaces.iter().for_each(|declared| self.namespace(ChunkKind::START_NAMESPACE, line, declared));
        let name = [self.uri(element.namespace), self.pool.intern(element.name)];
        let start = self.node(ChunkKind::START_ELEMENT, line, &name);
        self.attributes(&element.attributes);
        start.end(&mut self.out);
        for child in &element.children {
            match child {
                Node::Element(child) => self.element(child),
                Node::Text(text) => self.text(text.text, line),
            }
        }
        self.node(ChunkKind::END_ELEMENT, line, &name).end(&mut self.out);
        element.namespaces.iter().rev().for_each(|declared| self.namespace(ChunkKind::END_NAMESPACE, line, declared));
    }

    fn attributes(&mut self, attributes: &[Attribute<'a>]) {
        // Android walks an element's attributes and a styleable's side by side, by rising id.
        let mut sorted: Vec<&Attribute> = attributes.iter().take(u16::MAX.into()).collect();
        let condition = sorted.iter().position(|one| one.namespace == ns::CONDITION).map(|index| sorted.remove(index));
        sorted.sort_by_key(|attribute| (attribute.id.is_none(), attribute.id, attribute.namespace, attribute.name));
        let place = |is: &dyn Fn(&Attribute) -> bool| sorted.iter().position(|one| is(one)).map_or(0, |at| at + 1);
        let plain = |name| place(&|attribute| attribute.namespace.is_empty() && attribute.name == name);
        let id = place(&|attribute| attribute.id == Some(ANDROID_ID));
        let start = RECORD + condition.map_or(0, |_| CONDITION_SIZE);
        for field in [start.into(), RECORD.into(), sorted.len(), id, plain("class"), plain("style")] {
            self.out.put_u16(field as u16);
        }
        if let Some(Condition { flag, negated }) = condition.map(|attribute| Condition::parse(attribute.value)) {
            self.out.extend_from_slice(&[CONDITION_TAG, negated.into(), 0, 0]);
            self.out.put_u32(self.pool.intern(flag).0);
        }
        for attribute in sorted {
            let namespace = self.uri(attribute.namespace);
            let name = match attribute.id.and_then(|id| self.ids.binary_search_by_key(&id, |(id, _)| *id).ok()) {
                Some(index) => StringIndex(index as u32),
                None => self.pool.intern(attribute.name),
            };
            let item = attribute.compiled.unwrap_or_else(|| Item::Text(self.unescaped(attribute.value)));
            let value = res_value::encode(&item, || self.pool.intern(item.text().unwrap_or_default()));
            let raw = match value.kind {
                _ if self.options.keep_raw_values && !attribute.value.is_empty() => self.pool.intern(attribute.value),
                ValueKind::STRING => StringIndex(value.data),
                _ => StringIndex::NONE,
            };
            [namespace, name, raw].into_iter().for_each(|string| self.out.put_u32(string.0));
            res_value::put(&mut self.out, value);
        }
    }

    fn unescaped(&self, text: &'a str) -> &'a str {
        self.arena.keep(unescape_verbatim(text).unwrap_or(Cow::Borrowed(text)))
    }

    /// Writes text with the white space at each end shrunk to one space; white space alone is left out.
    fn text(&mut self, text: &'a str, line: u32) {
        let core = trim(text);
        if core.is_empty() {
            return;
        }
        let edge = |byte: Option<u8>| if byte.is_some_and(is_space) { " " } else { "" };
        let shrunk = self.arena.str(&[edge(text.bytes().next()), core, edge(text.bytes().next_back())].concat());
        let index = self.pool.intern(shrunk);
        let chunk = self.node(ChunkKind::TEXT, line, &[index]);
        res_value::put(&mut self.out, RawValue { kind: ValueKind::NULL, data: 0 });
        chunk.end(&mut self.out);
    }
}

/// The string pool of a document.
pub(crate) fn pool(bytes: &[u8]) -> Result<StringPool<'_>, Malformed> {
    let document = Chunk::read(&mut Reader::new(bytes))?;
    let pool = document.children().flatten().find(|chunk| chunk.kind == ChunkKind::STRING_POOL);
    StringPool::read(pool.ok_or(document.whole.malformed("compiled XML has no strings"))?)
}

/// Decodes a document. Its spans are lines of the file that diagnostics call `name`.
pub(crate) fn read<'a>(bytes: &'a [u8], name: &str, arena: &'a Arena) -> Result<Element<'a>, Malformed> {
    let document = Chunk::read(&mut Reader::new(bytes))?;
    let mut parser = Parser { source: arena.source(name, ""), strings: pool(bytes)?.decode(arena)?, ids: &[] };
    let mut open: Vec<Element> = Vec::new();
    let mut declared = Vec::new();
    for chunk in document.children() {
        let Chunk { kind, mut header, mut body, .. } = chunk?;
        match kind {
            ChunkKind::RESOURCE_MAP => parser.ids = body.rest().as_chunks().0,
            ChunkKind::START_NAMESPACE => {
                declared.push(Namespace { prefix: parser.string(&mut body)?, uri: parser.string(&mut body)? });
            }
            ChunkKind::START_ELEMENT if open.len() >= limits::XML_DEPTH => {
                return Err(body.malformed("elements are nested too deeply"));
            }
            ChunkKind::START_ELEMENT => {
                let element = parser.element(header.u32()?, body)?;
                open.push(Element { namespaces: std::mem::take(&mut declared), ..element });
            }
            ChunkKind::END_ELEMENT => match (open.pop(), open.last_mut()) {
                (Some(element), Some(parent)) => parent.children.push(Node::Element(element)),
                (Some(root), None) => return Ok(root),
                (None, _) => return Err(body.malformed("an element ends that never began")),
            },
            ChunkKind::TEXT => {
                let text = Text { span: parser.source.line(header.u32()?), text: parser.string(&mut body)? };
                open.last_mut().into_iter().for_each(|parent| parent.children.push(Node::Text(text)));
            }
            _ => {}
        }
    }
    Err(Malformed { offset: bytes.len(), problem: "compiled XML has no whole root element" })
}

struct Parser<'a> {
    source: &'a Source,
    strings: Vec<Item<'a>>,
    ids: &'a [[u8; 4]],
}

impl<'a> Parser<'a> {
    /// Android takes a string that is not there for none, and obfuscators rely on it.
    fn string(&self, from: &mut Reader) -> Result<&'a str, Malformed> {
        Ok(self.strings.get(from.size()?).and_then(Item::text).unwrap_or_default())
    }

    fn element(&self, line: u32, whole: Reader<'a>) -> Result<Element<'a>, Malformed> {
        let span = self.source.line(line);
        let mut body = whole;
        let (namespace, name) = (self.string(&mut body)?, self.string(&mut body)?);
        let (mut records, size, count) = (whole.after(body.u16()?.into())?, body.u16()?, body.u16()?);
        let attributes = (0..count).map(|_| {
            let mut record = records.take(size.into())?;
            let namespace = self.string(&mut record)?;
            let id = self.ids.get({ record }.size()?).and_then(|id| ResourceId::non_zero(u32::from_le_bytes(*id)));
            let (name, value) = (self.string(&mut record)?, self.string(&mut record)?);
            let compiled = res_value::decode(res_value::read(&mut record)?, &self.strings);
            Ok(Attribute { namespace, name, value, id, compiled, span })
        });
        Ok(Element {
            namespace,
            name,
            attributes: attributes.collect::<Result<_, _>>()?,
            line,
            span,
            ..Element::default()
        })
    }
}
