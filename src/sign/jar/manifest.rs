//! The text of a JAR's manifest and `.SF` files: sections of `Name: value` lines, with a blank line after each.

use std::borrow::Cow;

use base64ct::{Base64, Encoding};

use crate::sign::crypto::Hash;

const LINE_LEN: usize = 70;

/// Writes an attribute. A long one goes on in lines that start with a space.
pub(super) fn write_attribute(out: &mut Vec<u8>, name: &str, value: &str) {
    let mut room = LINE_LEN;
    for mut rest in [name, ": ", value] {
        while rest.len() > room {
            let (line, more) = rest.split_at(rest.floor_char_boundary(room));
            out.extend_from_slice(line.as_bytes());
            out.extend_from_slice(b"\r\n ");
            (rest, room) = (more, LINE_LEN - 1);
        }
        out.extend_from_slice(rest.as_bytes());
        room -= rest.len();
    }
    end_section(out);
}

pub(super) fn write_digest(out: &mut Vec<u8>, name: &str, digest: &[u8]) {
    write_attribute(out, name, Base64::encode(digest, &mut [0; 88]).unwrap_or_default());
}

pub(super) fn end_section(out: &mut Vec<u8>) {
    out.extend_from_slice(b"\r\n");
}

/// The attribute that holds a digest, as in `SHA-256-Digest-Manifest` for a `suffix` of `-Manifest`.
pub(super) fn digest_attribute(hash: Hash, suffix: &str) -> String {
    format!("{}-Digest{suffix}", if hash == Hash::Sha1 { "SHA1" } else { hash.name() })
}

/// A section as it was read.
#[derive(Default)]
pub(super) struct Section<'a> {
    /// With the blank line that ends it. This is what an `.SF` file has a digest of.
    pub(super) bytes: &'a [u8],
    lines: Vec<Cow<'a, [u8]>>,
}

impl Section<'_> {
    pub(super) fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.lines.iter().filter_map(|line| str::from_utf8(line).ok()?.split_once(": "))
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.attributes().find(|(other, _)| other.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }

    /// A digest that is not Base64 is empty, and so matches nothing.
    pub(super) fn digest(&self, attribute: &str) -> Option<Vec<u8>> {
        self.get(attribute).map(|text| Base64::decode_vec(text).unwrap_or_default())
    }
}

/// The main section, then one for each entry. A line ends in CR LF, LF or CR.
pub(super) fn sections(mut text: &[u8]) -> impl Iterator<Item = Section<'_>> {
    std::iter::from_fn(move || {
        text = &text[text.iter().position(|byte| !matches!(byte, b'\r' | b'\n'))?..];
        let start = text;
        let mut lines = Vec::<Cow<[u8]>>::new();
        loop {
            let (line, rest) = text.split_at(memchr::memchr2(b'\r', b'\n', text).unwrap_or(text.len()));
            text = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or_default();
            match (line, lines.last_mut()) {
                ([], _) => return Some(Section { bytes: &start[..start.len() - text.len()], lines }),
                ([b' ', more @ ..], Some(last)) => last.to_mut().extend_from_slice(more),
                _ => lines.push(Cow::Borrowed(line)),
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_value_is_wrapped_between_characters_and_read_back() {
        let mut text = Vec::new();
        let path = "가".repeat(90);
        write_attribute(&mut text, "Name", &path);
        assert!(str::from_utf8(&text).unwrap().lines().all(|line| line.len() <= LINE_LEN));
        assert_eq!(sections(&text).next().unwrap().get("name"), Some(path.as_str()));
    }

    #[test]
    fn a_section_ends_with_its_first_blank_line() {
        let found: Vec<_> = sections(b"A: 1\r\n\r\n\r\nB: 2\n\nC: 3").map(|section| section.bytes).collect();
        assert_eq!(found, [&b"A: 1\r\n\r\n"[..], b"B: 2\n\n", b"C: 3"]);
    }
}
