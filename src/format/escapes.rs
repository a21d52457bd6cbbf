//! Android's rules for the text of a string: backslash escapes, quotes and white space.

use std::borrow::Cow;

use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;

/// White space as C knows it, which is all that Android's tools trim.
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub(crate) fn trim(text: &str) -> &str {
    trim_end(trim_start(text))
}

pub(crate) fn trim_start(text: &str) -> &str {
    &text[text.bytes().position(|byte| !is_space(byte)).unwrap_or(text.len())..]
}

pub(crate) fn trim_end(text: &str) -> &str {
    &text[..text.bytes().rposition(|byte| !is_space(byte)).map_or(0, |last| last + 1)]
}

/// A fault in a string, with the slice of it that is at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EscapeError<'t> {
    Apostrophe(&'t str),
    /// `\u` without four hexadecimal digits.
    Unicode(&'t str),
}

impl EscapeError<'_> {
    /// The error for the user. `text` is the place of the text that the fault is in.
    pub(crate) fn at(self, text: Span) -> Diagnostic {
        match self {
            Self::Apostrophe(found) => {
                // Where an entity has moved the text, the apostrophe is the first that has no backslash.
                let written = text.text();
                let bare = written.match_indices('\'').find(|(at, _)| !written[..*at].ends_with('\\'));
                let found = match text.source().and_then(|source| source.offset_of(found)) {
                    Some(_) => found,
                    None => bare.map_or("&apos;", |(_, apostrophe)| apostrophe),
                };
                Diagnostic::error(Code::UnescapedApostrophe, "an apostrophe in a string must be escaped")
                    .fix(text.narrow(found), "\\'", "write `\\'`")
                    .help("or put the whole string in double quotes")
            }
            Self::Unicode(found) => {
                Diagnostic::error(Code::BadEscape, "`\\u` must be followed by four hexadecimal digits")
                    .label(text.narrow(found), "expected an escape such as `\\u00e9`")
                    .help("for a backslash itself, write `\\\\`")
            }
        }
    }
}

/// Builds a string from the runs of text between its tags.
#[derive(Default)]
pub(crate) struct Unescaper {
    pub(crate) text: String,
    /// In XML files other than values, only backslashes are special.
    verbatim: bool,
    quoted: bool,
    after_space: bool,
}

impl Unescaper {
    /// Quotes and runs of white space end where a styled span begins or ends.
    pub(crate) fn cross_tag(&mut self) {
        (self.quoted, self.after_space) = (false, false);
    }

    pub(crate) fn push<'t>(&mut self, mut rest: &'t str) -> Result<(), EscapeError<'t>> {
        self.text.reserve(rest.len());
        loop {
            let plain = if self.verbatim { rest.find('\\').unwrap_or(rest.len()) } else { plain_prefix(rest) };
            // The plain part may hold single spaces, though not at its start.
            self.text.push_str(&rest[..plain]);
            self.after_space = if plain == 0 { self.after_space } else { false };
            let Some((special, after)) = rest[plain..].split_at_checked(1) else { return Ok(()) };
            let was_after_space = std::mem::take(&mut self.after_space);
            match special {
                "\\" => {
                    rest = self.escape(&rest[plain..])?;
                    continue;
                }
                "\"" => self.quoted = !self.quoted,
                _ if self.quoted => self.text.push_str(special),
                "'" => return Err(EscapeError::Apostrophe(special)),
                _ => {
                    self.text.extend((!was_after_space).then_some(' '));
                    self.after_space = true;
                }
            }
            rest = after;
        }
    }

    /// Takes the escape at the start of `text`, and returns what follows it.
    fn escape<'t>(&mut self, text: &'t str) -> Result<&'t str, EscapeError<'t>> {
        let mut characters = text[1..].chars();
        match characters.next() {
            Some('n') => self.text.push('\n'),
            Some('t') => self.text.push('\t'),
            Some('u') => {
                let unit = code_unit(text).ok_or(EscapeError::Unicode(&text[..text.floor_char_boundary(6)]))?;
                // Half of a surrogate pair is no character, and aapt2 drops it: see `lost_surrogates`.
                self.text.extend(char::from_u32(unit.into()));
                return Ok(&text[6..]);
            }
            other => self.text.extend(other),
        }
        Ok(characters.as_str())
    }
}

/// The value of a `\uXXXX` at the start of `text`.
fn code_unit(text: &str) -> Option<u16> {
    let digits = text.strip_prefix("\\u")?.get(..4).filter(|digits| !digits.starts_with('+'))?;
    u16::from_str_radix(digits, 16).ok()
}

/// A warning if `text`, which is at `place`, spells a character as a surrogate pair of escapes.
pub(crate) fn lost_surrogates(text: &str, place: Span) -> Option<Diagnostic> {
    let is_escape = |at: &usize| text[..*at].bytes().rev().take_while(|byte| *byte == b'\\').count() % 2 == 0;
    let mut escapes = memchr::memchr_iter(b'\\', text.as_bytes()).filter_map(|at| Some((at, code_unit(&text[at..])?)));
    let (at, high) = escapes.find(|(at, unit)| char::from_u32((*unit).into()).is_none() && is_escape(at))?;
    let warning = Diagnostic::warning(Code::LostCharacter, "a surrogate's escape stands for nothing, here as in aapt2");
    let pair = code_unit(&text[at + 6..]).and_then(|low| char::decode_utf16([high, low]).next()?.ok());
    Some(match pair {
        Some(character) => {
            warning.fix(place.narrow(&text[at..at + 12]), character, format!("write `{character}` itself"))
        }
        None => warning.label(place.narrow(&text[at..at + 6]), "this is half of a character"),
    })
}

/// How many bytes at the start of `text` stand for themselves, inside quotes or out.
fn plain_prefix(text: &str) -> usize {
    let bytes = text.as_bytes();
    let is_special = |byte: u8| (byte == b'\\') | (byte == b'"') | (byte == b'\'') | (byte.wrapping_sub(b'\t') < 5);
    if bytes.first().is_none_or(|first| *first == b' ') {
        return 0;
    }
    // A space is plain if what follows it is. Most strings are plain throughout, so they are checked a
    // block at a time with no branch inside, which the compiler turns into vector code.
    const BLOCK: usize = 16;
    let stops = |(byte, next): (&u8, &u8)| is_special(*byte) | (*byte == b' ') & (is_special(*next) | (*next == b' '));
    let is_plain =
        |block: &[u8; BLOCK + 1]| !block.iter().zip(&block[1..]).fold(false, |found, pair| found | stops(pair));
    let mut start = 0;
    while bytes[start..].first_chunk().is_some_and(is_plain) {
        start += BLOCK;
    }
    let tail_is_plain = bytes.len() - start <= BLOCK && bytes.last_chunk().is_some_and(is_plain);
    if !tail_is_plain && let Some(at) = bytes[start..].iter().zip(&bytes[start + 1..]).position(stops) {
        return start + at;
    }
    let last = bytes[bytes.len() - 1];
    bytes.len() - usize::from(is_special(last) || last == b' ')
}

/// The string that the text of a value stands for.
pub(crate) fn unescape(text: &str) -> Result<Cow<'_, str>, EscapeError<'_>> {
    if plain_prefix(text) == text.len() {
        return Ok(Cow::Borrowed(text));
    }
    let mut builder = Unescaper::default();
    builder.push(text).map(|()| Cow::Owned(builder.text))
}

/// The string that an attribute or text in an XML file stands for.
pub(crate) fn unescape_verbatim(text: &str) -> Result<Cow<'_, str>, EscapeError<'_>> {
    if !text.contains('\\') {
        return Ok(Cow::Borrowed(text));
    }
    let mut builder = Unescaper { verbatim: true, ..Unescaper::default() };
    builder.push(text).map(|()| Cow::Owned(builder.text))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn white_space_collapses_outside_quotes() {
        assert_eq!(unescape("a  b \n\tc").unwrap(), "a b c");
        assert_eq!(unescape("\" a  b \" c \"it's\"").unwrap(), " a  b  c it's");
    }

    #[test]
    fn escapes_stand_for_one_character() {
        assert_eq!(unescape(r"\n\t\'\@\q\u00e9\uD83D\ude00\").unwrap(), "\n\t'@qé");
        assert_eq!(unescape_verbatim(r#""it's"  \\"#).unwrap(), r#""it's"  \"#);
    }

    #[test]
    fn a_fault_is_the_slice_that_caused_it() {
        assert_eq!(unescape("it's"), Err(EscapeError::Apostrophe("'")));
        assert_eq!(unescape(r"C:\users\me"), Err(EscapeError::Unicode(r"\users")));
    }
}
