//! Text to tokens. A string with interpolation becomes a run of tokens, so that no text is read twice.

use std::ops::Range;

use super::Dialect;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Arena, Source, limits};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Lexeme<'a> {
    /// A name or a keyword.
    Word(&'a str),
    /// Kotlin's name in backticks, which is never a keyword.
    Quoted(&'a str),
    Symbol(&'static str),
    Integer(i64),
    Decimal(f64),
    /// Opens a string. Pieces of `Text`, and code between `{` and `}`, follow until `StringEnd`.
    StringStart,
    Text(&'a str),
    StringEnd,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) lexeme: Lexeme<'a>,
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) starts_line: bool,
}

/// Longest first. There is no `>>`, which would hide the ends of nested type arguments.
const SYMBOLS: &[&str] = &[
    "...", "..<", "===", "!==", "==~", "<=>", "<<=", "->", "==", "!=", "<=", ">=", "&&", "||", "++", "--", "+=", "-=",
    "*=", "/=", "%=", "|=", "&=", "?.", "?:", "?=", "::", "..", "<<", "=~", "*.", ".&", ".@", "**", "(", ")", "[", "]",
    "{", "}", ",", ";", ":", ".", "=", "<", ">", "+", "-", "*", "/", "%", "!", "?", "&", "|", "^", "~", "@",
];
const GROOVY_SYMBOLS: &[&str] = &["==~", "<=>", "<<=", "?=", "<<", "=~", "*.", ".&", ".@", "**"];

pub(super) struct Lexer<'a> {
    source: &'a Source,
    pub(super) dialect: Dialect,
    pub(super) arena: &'a Arena,
    pub(super) at: usize,
    tokens: Vec<Token<'a>>,
    starts_line: bool,
    /// Strings within strings.
    depth: usize,
}

pub(super) fn tokens<'a>(source: &'a Source, dialect: Dialect, arena: &'a Arena) -> Result<Vec<Token<'a>>, Diagnostic> {
    let mut lexer = Lexer { source, dialect, arena, at: 0, tokens: Vec::new(), starts_line: true, depth: 0 };
    if lexer.rest().starts_with("#!") {
        lexer.skip_line();
    }
    while lexer.token()? {}
    lexer.push(Lexeme::End, lexer.at);
    Ok(lexer.tokens)
}

impl<'a> Lexer<'a> {
    pub(super) fn rest(&self) -> &'a str {
        &self.source.text()[self.at..]
    }

    /// Adds a token that runs from `start` to here.
    pub(super) fn push(&mut self, lexeme: Lexeme<'a>, start: usize) {
        let starts_line = std::mem::take(&mut self.starts_line);
        self.tokens.push(Token { lexeme, start, end: self.at, starts_line });
    }

    pub(super) fn error(&self, range: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Code::ScriptSyntax, message).at(self.source.span(range))
    }

    /// Reads the code of `${…}`, from its opening brace to its closing one.
    pub(super) fn interpolation(&mut self) -> Result<(), Diagnostic> {
        let start = self.at;
        self.depth += 1;
        if self.depth > limits::SCRIPT_DEPTH {
            return Err(self.error(start..start + 1, "strings are nested too deeply"));
        }
        let mut open = 0_usize;
        while self.token()? {
            match self.tokens.last().map(|token| token.lexeme) {
                Some(Lexeme::Symbol("{")) => open += 1,
                Some(Lexeme::Symbol("}")) if open > 1 => open -= 1,
                Some(Lexeme::Symbol("}")) => {
                    self.depth -= 1;
                    return Ok(());
                }
                _ => {}
            }
        }
        Err(self.error(start..start + 1, "this `${` is never closed"))
    }

    /// Reads one token, unless the text is at its end.
    fn token(&mut self) -> Result<bool, Diagnostic> {
        self.skip_blanks()?;
        let start = self.at;
        let rest = self.rest();
        let Some(first) = rest.chars().next() else { return Ok(false) };
        if let Some(quotes) = self.opening_quotes() {
            self.string(quotes)?;
        } else if first.is_ascii_digit() {
            self.number()?;
        } else if first.is_alphabetic() || first == '_' || first == '$' {
            let word = self.take_while(|next| next.is_alphanumeric() || next == '_' || next == '$');
            self.push(Lexeme::Word(word), start);
        } else if first == '`' && self.dialect == Dialect::Kotlin {
            let length =
                rest[1..].find('`').ok_or_else(|| self.error(start..start + 1, "this name is never closed"))?;
            self.at += length + 2;
            self.push(Lexeme::Quoted(&rest[1..=length]), start);
        } else {
            let exists = |symbol: &str| self.dialect == Dialect::Groovy || !GROOVY_SYMBOLS.contains(&symbol);
            let found = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol) && exists(symbol));
            let unexpected = || format!("unexpected character `{}`", first.escape_debug());
            let symbol = found.ok_or_else(|| self.error(start..start + first.len_utf8(), unexpected()))?;
            self.at += symbol.len();
            self.push(Lexeme::Symbol(symbol), start);
        }
        Ok(true)
    }

    /// Whether a `/` here divides, and so does not open one of Groovy's slashy strings.
    pub(super) fn follows_operand(&self) -> bool {
        match self.tokens.last().map(|token| token.lexeme) {
            Some(Lexeme::Symbol(symbol)) => matches!(symbol, ")" | "]" | "}" | "++" | "--"),
            Some(Lexeme::Word(word)) => !matches!(word, "return" | "case" | "in" | "assert"),
            other => other.is_some(),
        }
    }

    pub(super) fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|next| !belongs(next)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn skip_line(&mut self) {
        self.take_while(|next| next != '\n');
    }

    fn skip_blanks(&mut self) -> Result<(), Diagnostic> {
        loop {
            self.starts_line |= self.take_while(char::is_whitespace).contains('\n');
            match self.rest().as_bytes() {
                [b'/', b'/', ..] => self.skip_line(),
                [b'/', b'*', ..] => self.skip_comment()?,
                [b'\\', b'\n', ..] => self.at += 2,
                _ => return Ok(()),
            }
        }
    }

    /// Kotlin's comments nest, and Groovy's do not.
    fn skip_comment(&mut self) -> Result<(), Diagnostic> {
        let start = self.at;
        let bytes = self.source.text().as_bytes();
        let mut open = 1;
        self.at += 2;
        while open > 0 {
            let (change, length) = match bytes[self.at..] {
                [] => return Err(self.error(start..start + 2, "this comment is never closed")),
                [b'*', b'/', ..] => (-1, 2),
                [b'/', b'*', ..] if self.dialect == Dialect::Kotlin => (1, 2),
                _ => (0, 1),
            };
            self.starts_line |= bytes[self.at] == b'\n';
            open += change;
            self.at += length;
        }
        Ok(())
    }

    fn number(&mut self) -> Result<(), Diagnostic> {
        let start = self.at;
        let is_part = |next: char| next.is_ascii_alphanumeric() || next == '_';
        self.take_while(is_part);
        if matches!(self.rest().as_bytes(), [b'.', b'0'..=b'9', ..]) {
            self.at += 1;
            self.take_while(is_part);
        }
        let written = &self.source.text()[start..self.at];
        let digits = written.replace('_', "").to_ascii_lowercase();
        let whole = digits.trim_end_matches(['l', 'u', 'g', 'i']);
        let integer = match whole.as_bytes() {
            [b'0', b'x', ..] => u64::from_str_radix(&whole[2..], 16).map(u64::cast_signed),
            [b'0', b'b', ..] => i64::from_str_radix(&whole[2..], 2),
            [b'0', b'0'..=b'9', ..] => i64::from_str_radix(whole, 8),
            _ => whole.parse(),
        };
        let decimal = || digits.trim_end_matches(['f', 'd', 'g']).parse().ok().map(Lexeme::Decimal);
        let lexeme = integer.ok().map(Lexeme::Integer).or_else(decimal);
        let lexeme = lexeme.ok_or_else(|| self.error(start..self.at, format!("`{written}` is not a number")))?;
        self.push(lexeme, start);
        Ok(())
    }
}
