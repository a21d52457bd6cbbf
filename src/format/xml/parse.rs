//! Reads XML text into a tree.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::entities::{Entities, Replacement};
use super::syntax_errors as errors;
use crate::diagnostic::{Diagnostic, Diagnostics, OrReport, Reported};
use crate::model::xml::{Attribute, Element, Namespace, Node, Text, ns};
use crate::source::{Arena, Source, Span, limits};

/// Parses a document. Names, values and text borrow from `source` unless an entity is in them.
pub(crate) fn parse<'a>(source: &'a Source, arena: &'a Arena, report: &Diagnostics) -> Result<Element<'a>, Reported> {
    let mut root = None;
    parse_each(source, arena, report, &mut |parent, node| match (parent, node) {
        (Some(parent), node) => parent.children.push(node),
        (None, Node::Element(element)) => root = Some(element),
        (None, Node::Text(_)) => {}
    })?;
    root.ok_or_else(|| report.fail(errors::no_root(source)))
}

/// Takes each child of the root as it is completed, with the root; then the root, with `None`.
pub(crate) type Receiver<'r, 'a> = dyn FnMut(Option<&mut Element<'a>>, Node<'a>) + 'r;

/// Parses a document a child of the root at a time, so that a long list need never be held whole.
pub(crate) fn parse_each<'a>(
    source: &'a Source,
    arena: &'a Arena,
    report: &Diagnostics,
    receive: &mut Receiver<'_, 'a>,
) -> Result<(), Reported> {
    let mut parser = Parser {
        source,
        arena,
        report,
        receive,
        entities: Entities::default(),
        open: Vec::new(),
        scope: vec![Namespace { prefix: "xml", uri: ns::XML }],
        text: None,
        line: (0, 1),
        nodes: 0,
        seen_root: false,
    };
    parser.document().or_report(report)
}

struct Parser<'a, 'p, 'r> {
    source: &'a Source,
    arena: &'a Arena,
    report: &'p Diagnostics,
    receive: &'p mut Receiver<'r, 'a>,
    entities: Entities<'a>,
    /// The elements that await their end tags, each with its name as it was written.
    open: Vec<(&'a str, Element<'a>)>,
    scope: Vec<Namespace<'a>>,
    /// The run of text so far.
    text: Option<(Cow<'a, str>, Span<'a>)>,
    /// An offset whose line is known, and that line.
    line: (usize, u32),
    nodes: usize,
    seen_root: bool,
}

impl<'a> Parser<'a, '_, '_> {
    fn document(&mut self) -> Result<(), Diagnostic> {
        errors::check_characters(self.source)?;
        self.content(self.source.text(), None, 0)?;
        self.end_text()?;
        match self.open.last() {
            Some((name, element)) => Err(errors::never_closed(name, element.span)),
            None if !self.seen_root => Err(errors::no_root(self.source)),
            None => Ok(()),
        }
    }

    /// Reads the file's text, or what the entity used at `entity` stands for.
    fn content(&mut self, text: &'a str, entity: Option<Span<'a>>, depth: usize) -> Result<(), Diagnostic> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;
        // The reader skips a byte-order mark without counting it; decoding leaves one only if it was doubled.
        let skipped = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        loop {
            let start = skipped + reader.buffer_position() as usize;
            let event = reader.read_event().map_err(|error| {
                let rest = text.get(start..).unwrap_or_default();
                errors::from_reader(&error, entity.unwrap_or(self.source.span(start..start + rest.len())))
            })?;
            let end = skipped + reader.buffer_position() as usize;
            let span = entity.unwrap_or(self.source.span(start..end));
            let inside = |before: usize, after: usize| text.get(start + before..end - after).unwrap_or_default();
            match event {
                Event::Start(_) | Event::Empty(_) => {
                    let is_empty = matches!(event, Event::Empty(_));
                    self.end_text()?;
                    if entity.is_none() {
                        self.advance_line(start);
                    }
                    let name = self.start(inside(1, 1 + usize::from(is_empty)), span)?;
                    if is_empty {
                        self.end(name, span)?;
                    }
                }
                Event::End(_) => self.end(inside(2, 1).trim_ascii_end(), span)?,
                Event::Text(_) => self.add_text(inside(0, 0), span),
                Event::CData(_) => self.add_text(inside("<![CDATA[".len(), "]]>".len()), span),
                Event::GeneralRef(_) => match self.entities.resolve(inside(1, 1), depth, span)? {
                    Replacement::Character(character) => {
                        self.add_text(self.arena.str(character.encode_utf8(&mut [0; 4])), span);
                    }
                    Replacement::Markup(markup) => self.content(markup, Some(span), depth + 1)?,
                },
                Event::DocType(_) => self.entities.declare(inside(0, 0), self.arena),
                Event::Decl(_) if start > skipped => self.report.push(errors::late_declaration(span)),
                Event::Decl(_) | Event::PI(_) | Event::Comment(_) => {}
                Event::Eof => return Ok(()),
            }
        }
    }

    fn advance_line(&mut self, offset: usize) {
        let (known, line) = self.line;
        let passed = &self.source.text().as_bytes()[known..offset];
        self.line = (offset, line + memchr::memchr_iter(b'\n', passed).count() as u32);
    }

    /// Opens an element, given what stands between its angle brackets. Returns its name as written.
    fn start(&mut self, tag: &'a str, span: Span<'a>) -> Result<&'a str, Diagnostic> {
        let written = &tag[..tag.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(tag.len())];
        if !is_name(written) {
            return Err(errors::bad_tag(span));
        }
        if self.open.is_empty() && std::mem::replace(&mut self.seen_root, true) {
            return Err(errors::outside_root(span));
        }
        let mut element = Element { line: self.line.1, span, ..Element::default() };
        self.read_attributes(tag, written.len(), &mut element)?;
        self.scope.extend(&element.namespaces);
        (element.namespace, element.name) = match written.split_once(':') {
            Some((prefix, name)) => (self.uri(prefix, span)?, name),
            None => (self.uri("", span).unwrap_or_default(), written),
        };
        for attribute in &mut element.attributes {
            if let Some(colon) = attribute.name.bytes().position(|byte| byte == b':') {
                attribute.namespace = self.uri(&attribute.name[..colon], attribute.span)?;
                attribute.name = &attribute.name[colon + 1..];
            }
        }
        errors::check_distinct(&element.attributes)?;
        self.nodes += 1 + element.attributes.len();
        if self.open.len() >= limits::XML_DEPTH
            || self.nodes > limits::XML_NODES
            || self.scope.len() > limits::XML_DEPTH
        {
            return Err(errors::too_complex(span));
        }
        self.open.push((written, element));
        Ok(written)
    }

    fn read_attributes(&mut self, tag: &'a str, from: usize, element: &mut Element<'a>) -> Result<(), Diagnostic> {
        for attribute in Attributes::new(tag, from).with_checks(false) {
            let attribute = attribute.map_err(|error| errors::from_attribute(&error, tag, element.span))?;
            let (name, Cow::Borrowed(raw)) = (attribute.key.0, attribute.value) else { continue };
            let span = self.attribute_span(name, raw).unwrap_or(element.span);
            if !is_name(name) {
                return Err(errors::bad_attribute_name(name, span));
            }
            let value = self.arena.keep(self.entities.attribute_value(raw, span)?);
            match name.strip_prefix("xmlns") {
                Some("") => element.namespaces.push(Namespace { prefix: "", uri: value }),
                Some(rest) if rest.starts_with(':') => {
                    element.namespaces.push(Namespace { prefix: &rest[1..], uri: value })
                }
                _ => element.attributes.push(Attribute { name, value, span, ..Attribute::default() }),
            }
        }
        Ok(())
    }

    /// From the name to the closing quote, if the attribute is in the file's own text.
    fn attribute_span(&self, name: &str, value: &str) -> Option<Span<'a>> {
        let (name, value) = (self.source.offset_of(name)?, self.source.offset_of(value)? + value.len());
        Some(self.source.span(name..value + 1))
    }

    fn uri(&self, prefix: &str, span: Span<'a>) -> Result<&'a str, Diagnostic> {
        match self.scope.iter().rev().find(|declared| declared.prefix == prefix) {
            Some(declared) => Ok(declared.uri),
            None if prefix.is_empty() => Ok(""),
            None => Err(errors::unbound_prefix(prefix, span, &self.scope)),
        }
    }

    fn end(&mut self, written: &str, span: Span<'a>) -> Result<(), Diagnostic> {
        self.end_text()?;
        match self.open.pop() {
            Some((name, element)) if name == written => {
                self.scope.truncate(self.scope.len() - element.namespaces.len());
                self.attach(Node::Element(element));
                Ok(())
            }
            innermost => {
                let closes_outer = self.open.iter().any(|(name, _)| *name == written);
                Err(errors::mismatched(written, span, innermost.map(|(name, open)| (name, open.span)), closes_outer))
            }
        }
    }

    fn attach(&mut self, node: Node<'a>) {
        match &mut self.open[..] {
            [] => (self.receive)(None, node),
            [(_, root)] => (self.receive)(Some(root), node),
            [.., (_, parent)] => parent.children.push(node),
        }
    }

    fn add_text(&mut self, piece: &'a str, place: Span<'a>) {
        match &mut self.text {
            Some((text, span)) => {
                text.to_mut().push_str(piece);
                *span = span.to(place);
            }
            None => self.text = Some((Cow::Borrowed(piece), place)),
        }
    }

    fn end_text(&mut self) -> Result<(), Diagnostic> {
        let Some((text, span)) = self.text.take() else { return Ok(()) };
        if !self.open.is_empty() {
            self.attach(Node::Text(Text { text: self.arena.keep(text), span }));
        } else if !text.trim_ascii().is_empty() {
            return Err(errors::outside_root(span.narrow(text.trim_ascii())));
        }
        Ok(())
    }
}

/// XML's rule for names, but taking every character outside ASCII for a letter.
pub(super) fn is_name(text: &str) -> bool {
    let is_letter = |byte: u8| byte.is_ascii_alphabetic() || byte == b'_' || !byte.is_ascii();
    text.bytes().next().is_some_and(is_letter)
        && text.bytes().all(|byte| is_letter(byte) || matches!(byte, b'0'..=b'9' | b'-' | b'.' | b':'))
        && !text.ends_with(':')
}
