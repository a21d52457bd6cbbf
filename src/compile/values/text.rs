//! Reads what stands between a value's tags: text, markup, or a typed value.

use std::borrow::Cow;

use std::ops::Range;

use super::Values;
use crate::diagnostic::{Code, Diagnostic, list};
use crate::format::escapes::{self, Unescaper, trim};
use crate::format::literal;
use crate::model::xml::{Element, Node, Text, ns};
use crate::model::{Definition, Formats, Item, RawValue, Reference, StyleSpan, StyledText};
use crate::source::Span;

/// An element's content, read both ways, since its type decides which is wanted.
pub(super) struct Content<'a> {
    /// All of its text, as written.
    pub(super) raw: &'a str,
    /// The string that it stands for, styled or plain.
    pub(super) string: Item<'a>,
    /// The parts of `string` that were inside `<xliff:g>`.
    pub(super) untranslatable: Vec<Range<usize>>,
    /// Where the text is.
    span: Span<'a>,
}

/// Content with its tree flattened.
enum Piece<'a> {
    /// Characters, and whether they are inside `<xliff:g>`.
    Text(Text<'a>, bool),
    /// The start of a styled span, with its tag.
    Open(&'a str),
    Close,
}

impl<'a> Values<'a, '_> {
    /// Reads an element's content as a reference or one of `formats`, and says where it is. With no
    /// formats, it is a style's item, which only linking can read.
    pub(super) fn item(&mut self, element: &Element<'a>, formats: Formats) -> Result<(Item<'a>, Span<'a>), Diagnostic> {
        let Content { raw, string, span, .. } = self.content(element)?;
        let raw = trim(raw);
        let item = match literal::parse(raw, formats) {
            _ if matches!(string, Item::Styled(_)) => string,
            Some(Item::Reference(reference)) => {
                self.batch.definitions.extend(literal::created_id(raw).map(|id| Definition::id(id.entry, span)));
                Item::Reference(Reference { expected: formats, ..self.resolve(reference, element) })
            }
            Some(item) => item,
            None if formats.contains(Formats::STRING) => string,
            None if formats.is_empty() => Item::Unparsed(raw),
            None if raw.is_empty() => Item::Primitive(RawValue::NULL),
            None => {
                let expected = list((formats | Formats::REFERENCE).examples(), "or");
                let error = Diagnostic::error(Code::BadValue, format!("`{raw}` is not a valid value here"));
                let error = error.suggest(span.narrow(raw), literal::meant(raw, formats));
                return Err(error.note(format!("it takes {expected}")));
            }
        };
        Ok((item, span))
    }

    /// Old versions of aapt ignored an id's text, and decompilers write `false` there.
    pub(super) fn require_empty_id(&self, element: &Element<'a>) -> Result<(), Diagnostic> {
        let Content { raw, span, string, .. } = self.content(element)?;
        let raw = trim(raw);
        if raw.is_empty() || raw.starts_with(['@', '?']) || matches!(string, Item::Styled(_)) {
            return Ok(());
        }
        Err(Diagnostic::error(Code::BadValue, "an id has no value")
            .fix(span.narrow(raw), "", "remove this")
            .note("an id is only a name, and gets its number from the build")
            .help("to keep a value under this name, make it a `<string>`, an `<integer>` or a `<bool>`"))
    }

    /// Takes a reference's package through the `xmlns` declarations around `element`.
    pub(super) fn resolve(&self, reference: Reference<'a>, element: &Element<'a>) -> Reference<'a> {
        match &element.namespaces[..] {
            [] => literal::resolve_prefix(reference, &self.scope),
            own => literal::resolve_prefix(reference, &[&self.scope, own].concat()),
        }
    }

    pub(super) fn content(&self, element: &Element<'a>) -> Result<Content<'a>, Diagnostic> {
        match element.children[..] {
            [] => Ok(Content { raw: "", string: Item::Text(""), untranslatable: Vec::new(), span: element.span }),
            [Node::Text(Text { text, span })] => {
                let string = escapes::unescape(trim(text)).map_err(|fault| fault.at(span))?;
                if let Cow::Owned(_) = string {
                    self.warn_of_surrogates(text, span);
                }
                let string = Item::Text(self.compiler.arena.keep(string));
                Ok(Content { raw: text, string, untranslatable: Vec::new(), span })
            }
            _ => self.marked_up(element),
        }
    }

    fn warn_of_surrogates(&self, text: &str, span: Span) {
        if let Some(warning) = escapes::lost_surrogates(text, span).filter(|_| span.library().is_none()) {
            self.compiler.report.push(warning);
        }
    }

    fn marked_up(&self, element: &Element<'a>) -> Result<Content<'a>, Diagnostic> {
        let arena = self.compiler.arena;
        let mut pieces = Vec::new();
        self.flatten(element, false, &mut pieces);
        let mut untranslatable = Vec::new();
        let is_styled = pieces.iter().any(|piece| matches!(piece, Piece::Close));
        let (mut raw, mut builder, mut whole) = (String::new(), Unescaper::default(), element.span);
        let (mut spans, mut open, mut units) = (Vec::new(), Vec::new(), 0u32);
        for (index, piece) in pieces.iter().enumerate() {
            match *piece {
                Piece::Text(Text { mut text, span }, is_kept) => {
                    raw.push_str(text);
                    whole = whole.to(span);
                    // aapt2 trims the ends of a string only if it has no style.
                    if !is_styled && index == 0 {
                        text = escapes::trim_start(text);
                    }
                    if !is_styled && index + 1 == pieces.len() {
                        text = escapes::trim_end(text);
                    }
                    self.warn_of_surrogates(text, span);
                    let before = builder.text.len();
                    builder.push(text).map_err(|fault| fault.at(span))?;
                    untranslatable.extend(is_kept.then_some(before..builder.text.len()));
                    units += if is_styled { builder.text[before..].encode_utf16().count() as u32 } else { 0 };
                }
                Piece::Open(tag) => {
                    builder.cross_tag();
                    open.push(spans.len());
                    spans.push(StyleSpan { tag, first: units, last: units });
                }
                Piece::Close => {
                    builder.cross_tag();
                    if let Some(index) = open.pop() {
                        spans[index].last = units.wrapping_sub(1);
                    }
                }
            }
        }
        let text = arena.str(&builder.text);
        let string = match is_styled {
            true => Item::Styled(arena.alloc(StyledText { text, spans: arena.slice(&spans) })),
            false => Item::Text(text),
        };
        Ok(Content { raw: arena.str(&raw), string, untranslatable, span: whole })
    }

    fn flatten(&self, element: &Element<'a>, is_kept: bool, pieces: &mut Vec<Piece<'a>>) {
        for node in &element.children {
            match node {
                Node::Text(text) => pieces.push(Piece::Text(*text, is_kept)),
                Node::Element(child) if child.namespace.is_empty() => {
                    pieces.push(Piece::Open(self.span_tag(child)));
                    self.flatten(child, is_kept, pieces);
                    pieces.push(Piece::Close);
                }
                Node::Element(child) => {
                    if child.namespace != ns::XLIFF {
                        let message = format!("`<{}>` has an unknown namespace, so only its text is kept", child.name);
                        let help = format!("the namespace of `<xliff:g>` is `{}`", ns::XLIFF);
                        self.advise(child, Diagnostic::warning(Code::IgnoredMarkup, message).help(help));
                    }
                    let keeps = child.namespace == ns::XLIFF && child.name == "g";
                    if keeps && is_kept {
                        let nested = Diagnostic::error(Code::BadValue, "one `<xliff:g>` is inside another");
                        self.advise(child, nested.help("remove the inner one"));
                    }
                    self.flatten(child, is_kept || keeps, pieces);
                }
            }
        }
    }

    /// How Android is told of a tag: `font;color=red;size=12`.
    fn span_tag(&self, element: &Element<'a>) -> &'a str {
        let mut attributes: Vec<_> =
            element.attributes.iter().map(|one| (one.namespace, one.name, one.value)).collect();
        attributes.sort_unstable();
        let settings = attributes.iter().flat_map(|(_, name, value)| [";", name, "=", value]);
        self.compiler.arena.str(&[element.name].into_iter().chain(settings).collect::<String>())
    }
}
