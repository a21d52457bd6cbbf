//! Reads XML text into a tree.

use std::borrow::Cow;
use std::io::BufRead;

use quick_xml::Reader;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::entities::{Entities, Replacement};
use super::scan::{self, StartTag, is_name, leading_name, split_prefix};
use super::syntax_errors as errors;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::model::xml::{Attribute, Element, Namespace, Node, Text, ns};
use crate::source::{Arena, Source, Span, limits, stale_declaration};

/// Parses a document, without the text that is only white space. Names, values and text borrow from
/// `source` unless an entity is in them.
pub(crate) fn parse<'a>(source: &'a Source, arena: &'a Arena, report: &Diagnostics) -> Result<Element<'a>, Reported> {
    let mut root = None;
    let mut receive = |parent: Option<&mut Element<'a>>, node| match (parent, node) {
        (Some(parent), node) => parent.children.push(node),
        (None, Node::Element(element)) => root = Some(element),
        (None, Node::Text(_)) => {}
    };
    Parser::new(source, Mode::Tree, arena, report, &mut receive).document().or_report(report)?;
    root.ok_or_else(|| report.fail(errors::no_root(source)))
}

/// Takes each child of the root as it is completed, with the root; then the root, with `None`.
pub(crate) type Receiver<'r, 'a> = dyn FnMut(Option<&mut Element<'a>>, Node<'a>) + 'r;

/// Parses a document a child of the root at a time, so that a long list need never be held whole.
/// White space inside those children is kept, and lines are not counted.
pub(crate) fn parse_each<'a>(
    source: &'a Source,
    arena: &'a Arena,
    report: &Diagnostics,
    receive: &mut Receiver<'_, 'a>,
) -> Result<(), Reported> {
    Parser::new(source, Mode::List, arena, report, receive).document().or_report(report)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Tree,
    List,
}

struct Parser<'a, 'p, 'r> {
    source: &'a Source,
    mode: Mode,
    arena: &'a Arena,
    report: &'p Diagnostics,
    receive: &'p mut Receiver<'r, 'a>,
    entities: Entities<'a>,
    /// The elements that await their end tags, each with its name as it was written.
    open: Vec<(&'a str, Element<'a>)>,
    scope: Vec<Namespace<'a>>,
    /// The attributes of the tag in hand, gathered here so that an element's list has no spare room.
    attributes: Vec<Attribute<'a>>,
    /// The run of text so far.
    text: Option<(Cow<'a, str>, Span<'a>)>,
    /// An offset whose line is known, and that line.
    line: (usize, u32),
    nodes: usize,
    seen_root: bool,
    /// Errors that did not stop the reading.
    faults: Vec<Diagnostic>,
}

impl<'a, 'p, 'r> Parser<'a, 'p, 'r> {
    fn new(
        source: &'a Source,
        mode: Mode,
        arena: &'a Arena,
        report: &'p Diagnostics,
        receive: &'p mut Receiver<'r, 'a>,
    ) -> Self {
        Self {
            source,
            mode,
            arena,
            report,
            receive,
            entities: Entities::default(),
            open: Vec::with_capacity(8),
            scope: vec![Namespace { prefix: "xml", uri: ns::XML }],
            attributes: Vec::with_capacity(16),
            text: None,
            line: (0, 1),
            nodes: 0,
            seen_root: false,
            faults: Vec::new(),
        }
    }

    fn document(&mut self) -> Result<(), Diagnostic> {
        stale_declaration(self.source).into_iter().for_each(|warning| self.report.push(warning));
        let fatal = self.whole_text().err().or_else(|| self.faults.pop());
        self.faults.drain(..).for_each(|fault| self.report.push(fault));
        fatal.map_or(Ok(()), Err)
    }

    /// Keeps an error in a run of text, after which the file still makes sense.
    fn pass_over(&mut self, fault: Diagnostic) -> Result<(), Diagnostic> {
        const MOST_FAULTS: usize = 1000;
        if self.faults.len() == MOST_FAULTS {
            return Err(fault);
        }
        self.faults.push(fault);
        Ok(())
    }

    fn whole_text(&mut self) -> Result<(), Diagnostic> {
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
        reader.config_mut().allow_dangling_amp = true;
        // The reader skips a byte-order mark without counting it; decoding leaves one only if it was doubled.
        let skipped = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        let mut may_skip = false;
        loop {
            let mut start = skipped + reader.buffer_position() as usize;
            if may_skip {
                let length = self.plain_content(start)? - start;
                reader.stream().consume(length);
                start += length;
            }
            let event = reader.read_event().map_err(|error| {
                let rest = text.get(start..).unwrap_or_default();
                errors::from_reader(&error, entity.unwrap_or(self.source.span(start..start + rest.len())))
            })?;
            // After text, the reader counts on the markup that it has seen coming.
            may_skip = entity.is_none() && !matches!(event, Event::Text(_));
            let end = skipped + reader.buffer_position() as usize;
            let span = entity.unwrap_or(self.source.span(start..end));
            let inside = |before: usize, after: usize| text.get(start + before..end - after).unwrap_or_default();
            match event {
                Event::Start(_) | Event::Empty(_) => {
                    let is_empty = matches!(event, Event::Empty(_));
                    let (name, element) = self.read_tag(inside(1, 1 + usize::from(is_empty)), span)?;
                    self.start(
                        StartTag { name, len: end - start, is_empty },
                        element,
                        entity.is_none().then_some(start),
                    )?;
                }
                Event::End(_) => self.end(inside(2, 1).trim_ascii_end(), span)?,
                Event::Text(_) if inside(0, 0).starts_with('&') => self.pass_over(errors::bare_ampersand(span))?,
                Event::Text(_) => self.add_text(inside(0, 0), span),
                Event::CData(_) => self.add_text(inside("<![CDATA[".len(), "]]>".len()), span),
                Event::GeneralRef(_) => match self.entities.resolve(inside(1, 1), depth, span) {
                    Err(error) if entity.is_some() || error.code() == Code::LimitExceeded => return Err(error),
                    Err(error) => self.pass_over(error)?,
                    Ok(Replacement::Character(character)) => {
                        self.add_text(self.arena.str(character.encode_utf8(&mut [0; 4])), span);
                    }
                    Ok(Replacement::Markup(markup)) => self.content(markup, Some(span), depth + 1)?,
                },
                Event::DocType(_) => self.entities.declare(inside(0, 0), self.arena),
                Event::Decl(_) if start > skipped => self.report.push(errors::late_declaration(span)),
                // aapt2 ends a node of text at a comment, so a pull parser on the device gets each side by itself.
                Event::Comment(_) if self.mode == Mode::Tree => self.end_text()?,
                Event::Decl(_) | Event::PI(_) | Event::Comment(_) => {}
                Event::Eof => return Ok(()),
            }
        }
    }

    /// Reads the text and the plain tags from `at` on, and returns where they end.
    fn plain_content(&mut self, mut at: usize) -> Result<usize, Diagnostic> {
        let source = self.source;
        loop {
            let rest = source.text().get(at..).unwrap_or_default();
            let Some(length) = memchr::memchr2(b'<', b'&', rest.as_bytes()) else { return Ok(at) };
            let (text, rest) = rest.split_at(length);
            if length > 0 {
                self.add_text(text, source.span(at..at + length));
                at += length;
            }
            if let Some((name, length)) =
                self.open.last().and_then(|(name, _)| Some((*name, scan::end_tag(rest, name)?)))
            {
                self.end(name, source.span(at..at + length))?;
                at += length;
                continue;
            }
            let tag = scan::plain_start_tag(rest, |name, value, offset| {
                let span = source.span(at + offset..at + offset + name.len() + value.len() + "=\"\"".len());
                self.attributes.push(Attribute { name, value, span, ..Attribute::default() });
                (self.attributes.len() < limits::XML_ATTRIBUTES).then_some(())
            });
            let attributes = self.take_attributes();
            let Some(tag) = tag else { return Ok(at) };
            let element = Element { attributes, span: source.span(at..at + tag.len), ..Element::default() };
            at += tag.len;
            self.start(tag, element, Some(at - tag.len))?;
        }
    }

    fn advance_line(&mut self, offset: usize) {
        let (known, line) = self.line;
        let passed = &self.source.text().as_bytes()[known..offset];
        self.line = (offset, line + memchr::memchr_iter(b'\n', passed).count() as u32);
    }

    /// Reads what stands between a start tag's angle brackets: its name as written, and its attributes.
    fn read_tag(&mut self, tag: &'a str, span: Span<'a>) -> Result<(&'a str, Element<'a>), Diagnostic> {
        let written = leading_name(tag);
        if !is_name(written) || tag.as_bytes().get(written.len()).is_some_and(|next| !next.is_ascii_whitespace()) {
            return Err(errors::bad_tag(span));
        }
        let mut element = Element { span, ..Element::default() };
        self.read_attributes(tag, written.len(), &mut element)?;
        Ok((written, element))
    }

    /// Opens an element whose prefixes are still to be resolved. It has an `offset` unless it comes from an entity.
    fn start(&mut self, tag: StartTag<'a>, mut element: Element<'a>, offset: Option<usize>) -> Result<(), Diagnostic> {
        let (written, span) = (tag.name, element.span);
        self.end_text()?;
        if self.open.is_empty() && std::mem::replace(&mut self.seen_root, true) {
            return Err(errors::outside_root(span));
        }
        if let Some(offset) = offset.filter(|_| self.mode == Mode::Tree) {
            self.advance_line(offset);
        }
        element.line = self.line.1;
        self.scope.extend(&element.namespaces);
        (element.namespace, element.name) = match split_prefix(written) {
            Some((prefix, name)) => (self.uri(prefix, span)?, name),
            None => (self.uri("", span).unwrap_or_default(), written),
        };
        for attribute in &mut element.attributes {
            if let Some((prefix, name)) = split_prefix(attribute.name) {
                (attribute.namespace, attribute.name) = (self.uri(prefix, attribute.span)?, name);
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
        if tag.is_empty { self.end(written, span) } else { Ok(()) }
    }

    fn read_attributes(&mut self, tag: &'a str, from: usize, element: &mut Element<'a>) -> Result<(), Diagnostic> {
        for attribute in Attributes::new(tag, from).with_checks(false) {
            let attribute = attribute.map_err(|error| errors::from_attribute(&error, tag, element.span))?;
            let (name, Cow::Borrowed(raw)) = (attribute.key.0, attribute.value) else { continue };
            let span = self.attribute_span(name, raw).unwrap_or(element.span);
            if !is_name(name) {
                return Err(errors::bad_attribute_name(name, span));
            }
            if self.attributes.len() + element.namespaces.len() == limits::XML_ATTRIBUTES {
                return Err(errors::too_many_attributes(span));
            }
            let value = self.arena.keep(self.entities.attribute_value(raw, span)?);
            match name.strip_prefix("xmlns") {
                Some("") => element.namespaces.push(Namespace { prefix: "", uri: value }),
                Some(rest) if rest.starts_with(':') => {
                    let declaration = Attribute { span, ..Attribute::new("", &rest[1..], value) };
                    errors::wrong_namespace(declaration).into_iter().for_each(|warning| self.report.push(warning));
                    element.namespaces.push(Namespace { prefix: &rest[1..], uri: value })
                }
                _ => self.attributes.push(Attribute { name, value, span, ..Attribute::default() }),
            }
        }
        element.attributes = self.take_attributes();
        Ok(())
    }

    fn take_attributes(&mut self) -> Vec<Attribute<'a>> {
        let attributes = self.attributes.clone();
        self.attributes.clear();
        attributes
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
            [.., (_, parent)] => {
                // Most elements have one child, and a first push would make room for four.
                parent.children.reserve_exact(usize::from(parent.children.is_empty()));
                parent.children.push(node);
            }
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
        let keeps_space = self.mode == Mode::List && self.open.len() > 1;
        if keeps_space || !text.trim_ascii_start().is_empty() {
            if self.open.is_empty() {
                return Err(errors::outside_root(span.narrow(text.trim_ascii())));
            }
            self.attach(Node::Text(Text { text: self.arena.keep(text), span }));
        }
        Ok(())
    }
}
