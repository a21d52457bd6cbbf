//! Splits Java and Kotlin into just enough tokens to tell code from comments and literals.

use crate::plan::Language;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// A name, a keyword or a number.
    Word,
    /// With all that its templates hold.
    String,
    Character,
    Comment,
    LineEnd,
    Blank,
    Sign,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'t> {
    pub(super) kind: Kind,
    pub(super) text: &'t [u8],
}

impl Token<'_> {
    pub(super) fn is(self, text: &str) -> bool {
        self.text == text.as_bytes()
    }

    pub(super) fn is_any(self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    pub(super) fn is_code(self) -> bool {
        !matches!(self.kind, Kind::Comment | Kind::LineEnd | Kind::Blank)
    }

    pub(super) fn opens(self) -> bool {
        self.is_any(&["(", "[", "{"])
    }

    pub(super) fn closes(self) -> bool {
        self.is_any(&[")", "]", "}"])
    }
}

/// `None` for text that is not well formed, or that has a form of which this knows too little.
pub(super) fn split(mut text: &[u8], language: Language) -> Option<Vec<Token<'_>>> {
    if language == Language::Java && has_escaped_ascii(text) {
        return None;
    }
    let mut tokens = Vec::new();
    while !text.is_empty() {
        let (kind, len) = next(text, language, 0)?;
        let (token, rest) = text.split_at_checked(len)?;
        tokens.push(Token { kind, text: token });
        text = rest;
    }
    Some(tokens)
}

/// Java reads `\u0022` as a quotation mark, wherever it stands.
fn has_escaped_ascii(text: &[u8]) -> bool {
    let is_ascii = |at| matches!(text[at..], [_, _, b'u', ..] | [_, _, b'0', b'0', b'0'..=b'7', ..]);
    memchr::memmem::find_iter(text, b"\\u").any(is_ascii)
}

/// The kind and the length of the first token. `depth` counts the strings that it is in.
fn next(text: &[u8], language: Language, depth: usize) -> Option<(Kind, usize)> {
    let run = |is_part: fn(&u8) -> bool| text.iter().take_while(|byte| is_part(byte)).count();
    Some(match text {
        [b'\n' | b'\r', ..] => (Kind::LineEnd, 1),
        [b' ' | b'\t', ..] => (Kind::Blank, run(|byte| matches!(byte, b' ' | b'\t'))),
        [b'/', b'/', ..] => (Kind::Comment, run(|byte| !matches!(byte, b'\n' | b'\r'))),
        [b'/', b'*', ..] => (Kind::Comment, block_comment(text, language)?),
        [b'"', ..] => (Kind::String, string(text, language, depth)?),
        [b'\'', b'\\', _, rest @ ..] => (Kind::Character, 4 + memchr::memchr(b'\'', rest)?),
        [b'\'', rest @ ..] => (Kind::Character, 2 + memchr::memchr(b'\'', rest)?),
        [b'`', rest @ ..] => (Kind::Word, 2 + memchr::memchr(b'`', rest)?),
        // Dollars before a string change what a template looks like in it.
        [first, ..] if is_in_word(first) => match text.split_at(run(is_in_word)) {
            ([.., b'$'], [b'"', ..]) => return None,
            (word, _) => (Kind::Word, word.len()),
        },
        [_, ..] => (Kind::Sign, 1),
        [] => return None,
    })
}

fn is_in_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

fn block_comment(text: &[u8], language: Language) -> Option<usize> {
    let mut open = 1;
    let mut at = 2;
    while open > 0 {
        match text.get(at..at + 2)? {
            b"*/" => (open, at) = (open - 1, at + 2),
            b"/*" if language == Language::Kotlin => (open, at) = (open + 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

fn string(text: &[u8], language: Language, depth: usize) -> Option<usize> {
    let quotes: &[u8] = if text.starts_with(br#"""""#) { br#"""""# } else { br#"""# };
    let is_raw = language == Language::Kotlin && quotes.len() > 1;
    let mut at = quotes.len();
    loop {
        at += match text.get(at..)? {
            // A raw string ends with the last of a run of quotation marks.
            rest if rest.starts_with(quotes) && !(is_raw && rest.get(3) == Some(&b'"')) => {
                return Some(at + quotes.len());
            }
            [b'\\', ..] if !is_raw => 2,
            [b'$', b'{', code @ ..] if language == Language::Kotlin => 2 + template(code, depth + 1)?,
            _ => 1,
        };
    }
}

/// The length of a template's code, with the brace that ends it.
fn template(code: &[u8], depth: usize) -> Option<usize> {
    const DEEPEST: usize = 32;
    let mut open = (depth <= DEEPEST).then_some(1)?;
    let mut at = 0;
    while open > 0 {
        let rest = code.get(at..)?;
        match rest.first()? {
            b'{' => open += 1,
            b'}' => open -= 1,
            _ => {}
        }
        at += next(rest, Language::Kotlin, depth)?.1;
    }
    Some(at)
}
