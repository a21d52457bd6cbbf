//! The many kinds of string literal, with their escapes and interpolation.

use super::Dialect;
use super::lexer::{Lexeme, Lexer};
use crate::diagnostic::Diagnostic;

/// What opens and closes a string, and how the text between is read.
#[derive(Clone, Copy)]
pub(super) struct Quotes {
    open: &'static str,
    close: &'static str,
    escapes: Escapes,
    interpolates: bool,
    spans_lines: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Escapes {
    Backslash,
    /// Only `\/`, in Groovy's slashy strings.
    Slash,
    /// `$$` and `$/`, in Groovy's dollar-slashy strings.
    Dollar,
    None,
}

impl Lexer<'_> {
    pub(super) fn opening_quotes(&self) -> Option<Quotes> {
        let is_groovy = self.dialect == Dialect::Groovy;
        let (open, close, escapes) = match self.rest().as_bytes() {
            [b'"', b'"', b'"', ..] if is_groovy => ("\"\"\"", "\"\"\"", Escapes::Backslash),
            [b'"', b'"', b'"', ..] => ("\"\"\"", "\"\"\"", Escapes::None),
            [b'\'', b'\'', b'\'', ..] if is_groovy => ("'''", "'''", Escapes::Backslash),
            [b'"', ..] => ("\"", "\"", Escapes::Backslash),
            [b'\'', ..] => ("'", "'", Escapes::Backslash),
            [b'$', b'$', b'"', b'"', b'"', ..] if !is_groovy => ("$$\"\"\"", "\"\"\"", Escapes::None),
            [b'$', b'$', b'"', ..] if !is_groovy => ("$$\"", "\"", Escapes::Backslash),
            [b'$', b'/', ..] if is_groovy => ("$/", "/$", Escapes::Dollar),
            [b'/', ..] if is_groovy && !self.follows_operand() => ("/", "/", Escapes::Slash),
            _ => return None,
        };
        let spans_lines = !matches!(open, "\"" | "'");
        Some(Quotes { open, close, escapes, interpolates: !open.starts_with('\''), spans_lines })
    }

    pub(super) fn string(&mut self, quotes: Quotes) -> Result<(), Diagnostic> {
        let start = self.at;
        self.at += quotes.open.len();
        self.push(Lexeme::StringStart, start);
        let mut text = String::new();
        while !self.is_closed(quotes) {
            let mut rest = self.rest().chars();
            let Some(first) = rest.next().filter(|first| *first != '\n' || quotes.spans_lines) else {
                return Err(self.error(start..start + quotes.open.len(), "this string is never closed"));
            };
            self.at += first.len_utf8();
            match (first, rest.next(), quotes.escapes) {
                ('\\', Some(escaped), Escapes::Backslash) => self.escape(escaped, &mut text)?,
                ('\\', Some(escaped @ '/'), Escapes::Slash) | ('$', Some(escaped @ ('$' | '/')), Escapes::Dollar) => {
                    self.at += 1;
                    text.push(escaped);
                }
                // After Kotlin's prefix `$$`, it takes two signs to interpolate.
                ('$', _, _) if quotes.open.starts_with("$$") && !self.skips_second_dollar() => text.push(first),
                ('$', _, _) if quotes.interpolates && self.rest().starts_with('{') => {
                    self.flush(&mut text);
                    self.interpolation()?;
                }
                ('$', _, _) if quotes.interpolates && self.rest().starts_with(starts_name) => {
                    self.flush(&mut text);
                    self.interpolated_name();
                }
                _ => text.push(first),
            }
        }
        self.flush(&mut text);
        self.at += quotes.close.len();
        self.push(Lexeme::StringEnd, self.at - quotes.close.len());
        Ok(())
    }

    fn skips_second_dollar(&mut self) -> bool {
        let after = self.rest().strip_prefix('$').unwrap_or_default();
        let interpolates = after.starts_with(|next| next == '{' || starts_name(next));
        self.at += usize::from(interpolates);
        interpolates
    }

    /// Of more than three quotes in a row, the last three close a raw string.
    fn is_closed(&self, quotes: Quotes) -> bool {
        let after = self.rest().strip_prefix(quotes.close);
        after.is_some_and(|after| quotes.escapes != Escapes::None || !after.starts_with('"'))
    }

    fn flush(&mut self, text: &mut String) {
        if !text.is_empty() {
            self.push(Lexeme::Text(self.arena.str(text)), self.at);
            text.clear();
        }
    }

    /// Gives `$name` the tokens of `${name}`. In Groovy the name may be a path, as in `$project.name`.
    fn interpolated_name(&mut self) {
        self.push(Lexeme::Symbol("{"), self.at);
        loop {
            let start = self.at;
            let word = self.take_while(|next| next.is_alphanumeric() || next == '_');
            self.push(Lexeme::Word(word), start);
            let continues = self.rest().strip_prefix('.').is_some_and(|after| after.starts_with(starts_name));
            if !continues || self.dialect == Dialect::Kotlin {
                break;
            }
            self.at += 1;
            self.push(Lexeme::Symbol("."), self.at - 1);
        }
        self.push(Lexeme::Symbol("}"), self.at);
    }

    fn escape(&mut self, escaped: char, text: &mut String) -> Result<(), Diagnostic> {
        let start = self.at - 1;
        self.at += escaped.len_utf8();
        match escaped {
            'n' => text.push('\n'),
            't' => text.push('\t'),
            'r' => text.push('\r'),
            'b' => text.push('\u{8}'),
            'f' => text.push('\u{c}'),
            's' => text.push(' '),
            '0' => text.push('\0'),
            '\n' => {}
            '\\' | '\'' | '"' | '$' => text.push(escaped),
            'u' => {
                let mut units = Vec::from_iter(self.code_unit());
                if matches!(units[..], [0xD800..0xDC00]) && self.rest().starts_with("\\u") {
                    self.at += 2;
                    units.extend(self.code_unit());
                }
                if units.is_empty() {
                    return Err(self.error(start..self.at, "`\\u` needs four hexadecimal digits"));
                }
                text.push_str(&String::from_utf16_lossy(&units));
            }
            _ => {
                let error = self.error(start..self.at, format!("unknown escape `\\{}`", escaped.escape_debug()));
                return Err(error.help("write `\\\\` for a backslash"));
            }
        }
        Ok(())
    }

    fn code_unit(&mut self) -> Option<u16> {
        let unit = u16::from_str_radix(self.rest().get(..4)?, 16).ok()?;
        self.at += 4;
        Some(unit)
    }
}

fn starts_name(first: char) -> bool {
    first.is_alphabetic() || first == '_'
}
