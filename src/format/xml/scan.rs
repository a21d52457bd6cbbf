//! Names, and the plain tags that make up nearly all of a resource file. quick-xml reads all other markup, and finds
//! every fault; but it passes over a tag's bytes four times, which was a fifth of a build.

use super::entities::is_verbatim;

/// The start of an element.
#[derive(Clone, Copy)]
pub(super) struct StartTag<'a> {
    pub(super) name: &'a str,
    /// From `<` to `>`.
    pub(super) len: usize,
    pub(super) is_empty: bool,
}

/// Reads the tag that `text` starts with, if its attributes are all `name="value"`, declare no namespace, and have
/// values that stand for themselves. `attribute` is given each name and value, and the offset of the name.
pub(super) fn plain_start_tag<'a>(
    text: &'a str,
    mut attribute: impl FnMut(&'a str, &'a str, usize) -> Option<()>,
) -> Option<StartTag<'a>> {
    let name_at = |text| Some(leading_name(text)).filter(|name| has_name_ends(name));
    let name = name_at(text.strip_prefix('<')?)?;
    let mut rest = &text[1 + name.len()..];
    loop {
        let next = rest.trim_ascii_start();
        let at = text.len() - next.len();
        match next.as_bytes() {
            [b'>', ..] => return Some(StartTag { name, len: at + 1, is_empty: false }),
            [b'/', b'>', ..] => return Some(StartTag { name, len: at + 2, is_empty: true }),
            _ if next.len() == rest.len() || next.starts_with("xmlns") => return None,
            _ => {}
        }
        let key = name_at(next)?;
        let quoted = next[key.len()..].strip_prefix("=\"")?;
        let (value, after) = quoted.split_at(memchr::memchr(b'"', quoted.as_bytes())?);
        is_verbatim(value).then(|| attribute(key, value, at))??;
        rest = &after[1..];
    }
}

/// The length of `</name>`, if `text` starts with that.
pub(super) fn end_tag(text: &str, name: &str) -> Option<usize> {
    text.strip_prefix("</")?.strip_prefix(name)?.starts_with('>').then_some(name.len() + "</>".len())
}

pub(super) fn split_prefix(name: &str) -> Option<(&str, &str)> {
    name.bytes().position(|byte| byte == b':').map(|colon| (&name[..colon], &name[colon + 1..]))
}

/// The longest start of `text` that has only the characters of names.
pub(super) fn leading_name(text: &str) -> &str {
    static IN_NAMES: [bool; 256] = {
        let (mut table, mut byte) = ([true; 256], 0u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.' | b':');
            byte += 1;
        }
        table
    };
    &text[..text.bytes().position(|byte| !IN_NAMES[usize::from(byte)]).unwrap_or(text.len())]
}

/// XML's rule for names, but taking every character outside ASCII for a letter.
pub(super) fn is_name(text: &str) -> bool {
    has_name_ends(text) && leading_name(text).len() == text.len()
}

fn has_name_ends(text: &str) -> bool {
    !matches!(text.as_bytes(), [] | [b'0'..=b'9' | b'-' | b'.' | b':', ..] | [.., b':'])
}
