//! `&name;`: XML's own entities, character references, and those that a DOCTYPE declares.

use std::borrow::Cow;

use foldhash::HashMap;

use super::scan::is_name;
use super::syntax_errors as errors;
use crate::diagnostic::Diagnostic;
use crate::source::{Arena, Span, limits};

/// What an entity stands for.
pub(super) enum Replacement<'a> {
    Character(char),
    /// Text that is parsed in its turn, and may hold elements.
    Markup(&'a str),
}

/// The entities of one document.
#[derive(Default)]
pub(super) struct Entities<'a> {
    /// `None` for an external entity, which is never read.
    declared: HashMap<&'a str, Option<&'a str>>,
    /// Bytes expanded so far.
    expanded: usize,
}

impl<'a> Entities<'a> {
    /// Takes in the `<!ENTITY>` declarations of a DOCTYPE. The first of a name wins.
    pub(super) fn declare(&mut self, doctype: &'a str, arena: &'a Arena) {
        let mut rest = doctype;
        while let Some((_, markup)) = rest.split_once("<!") {
            rest = markup;
            if let Some(comment) = markup.strip_prefix("--") {
                rest = comment.split_once("-->").map_or("", |(_, after)| after);
            } else if let Some(declaration) = markup.strip_prefix("ENTITY") {
                let Some((name, after)) = declaration.trim_start().split_once(char::is_whitespace) else { return };
                let after = after.trim_start();
                let quote = after.chars().next().filter(|first| matches!(first, '"' | '\''));
                let literal = quote.and_then(|quote| after[1..].split_once(quote));
                let value = literal.map(|(value, _)| arena.keep(with_characters_resolved(value)));
                self.declared.entry(name).or_insert(value);
                rest = literal.map_or(after, |(_, after)| after);
            }
        }
    }

    /// What `&name;` stands for, when it is met `depth` entities deep.
    pub(super) fn resolve(&mut self, name: &str, depth: usize, span: Span) -> Result<Replacement<'a>, Diagnostic> {
        if let Some(character) = character(name) {
            return Ok(Replacement::Character(character));
        }
        match self.declared.get(name) {
            Some(Some(markup)) => {
                // Even an empty entity takes time to expand.
                self.expanded += markup.len() + 16;
                if self.expanded > limits::ENTITY_EXPANSION || depth >= limits::EXPANSION_DEPTH {
                    return Err(errors::runaway_entity(name, span));
                }
                Ok(Replacement::Markup(markup))
            }
            Some(None) => Err(errors::external_entity(name, span)),
            None if name.starts_with('#') => Err(errors::bad_character_reference(name, span)),
            None if is_name(name) => Err(errors::unknown_entity(name, span, self.declared.keys().copied())),
            None => Err(errors::bare_ampersand(span)),
        }
    }

    /// An attribute's value, with entities resolved and line breaks and tabs made spaces.
    pub(super) fn attribute_value(&mut self, raw: &'a str, span: Span) -> Result<Cow<'a, str>, Diagnostic> {
        if is_verbatim(raw) {
            return Ok(Cow::Borrowed(raw));
        }
        let mut value = String::with_capacity(raw.len());
        self.append(raw, &mut value, 0, span)?;
        Ok(Cow::Owned(value))
    }

    fn append(&mut self, mut raw: &str, value: &mut String, depth: usize, span: Span) -> Result<(), Diagnostic> {
        while let Some(at) = raw.find(['&', '<', '\n', '\t']) {
            value.push_str(&raw[..at]);
            let (special, rest) = raw[at..].split_at(1);
            raw = match (special, (special == "&").then(|| rest.split_once(';')).flatten()) {
                ("<", _) => return Err(errors::bracket_in_value(span.narrow(special))),
                ("&", None) => return Err(errors::bare_ampersand(span.narrow(special))),
                ("&", Some((name, after))) => {
                    let place = span.narrow(&raw[at..at + name.len() + 2]);
                    match self.resolve(name, depth, place)? {
                        Replacement::Character(character) => value.push(character),
                        Replacement::Markup(markup) => self.append(markup, value, depth + 1, place)?,
                    }
                    after
                }
                _ => {
                    value.push(' ');
                    rest
                }
            };
        }
        value.push_str(raw);
        Ok(())
    }
}

/// Whether an attribute's value is what is written.
pub(super) fn is_verbatim(raw: &str) -> bool {
    !raw.bytes().fold(false, |found, byte| found | matches!(byte, b'&' | b'<' | b'\n' | b'\t'))
}

/// The character for `amp`, `#160` or `#xA0`, if XML allows it.
fn character(name: &str) -> Option<char> {
    let code = match name {
        "amp" => return Some('&'),
        "lt" => return Some('<'),
        "gt" => return Some('>'),
        "quot" => return Some('"'),
        "apos" => return Some('\''),
        _ if name.contains('+') => return None,
        _ => match name.strip_prefix("#x") {
            Some(hex) => u32::from_str_radix(hex, 16),
            None => name.strip_prefix('#')?.parse(),
        },
    };
    char::from_u32(code.ok()?).filter(|found| matches!(found, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..))
}

/// A declaration resolves its character references at once, and its other entities when it is used.
fn with_characters_resolved(literal: &str) -> Cow<'_, str> {
    let Some((head, tail)) = literal.split_once("&#") else { return Cow::Borrowed(literal) };
    let mut value = head.to_owned();
    for piece in tail.split("&#") {
        match piece.split_once(';').and_then(|(digits, rest)| Some((character(&format!("#{digits}"))?, rest))) {
            Some((character, rest)) => value.extend([character].into_iter().chain(rest.chars())),
            None => value.extend(["&#", piece]),
        }
    }
    Cow::Owned(value)
}
