//! Takes URIs apart as `android.net.Uri` does: by their delimiters, refusing nothing.

use std::borrow::Cow;

/// `scheme://user@host:port/path?query#fragment`, with each part still percent-encoded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Uri<'a> {
    pub(crate) scheme: Option<&'a str>,
    /// All between the scheme and the fragment.
    pub(crate) specific_part: &'a str,
    pub(crate) host: Option<&'a str>,
    pub(crate) port: Option<&'a str>,
    /// `None` for a URI such as `tel:555`, which has no hierarchy.
    pub(crate) path: Option<&'a str>,
    pub(crate) query: Option<&'a str>,
    pub(crate) fragment: Option<&'a str>,
}

impl<'a> Uri<'a> {
    pub(crate) fn parse(text: &'a str) -> Self {
        let cut = |text: &'a str, mark| text.split_once(mark).map_or((text, None), |(head, tail)| (head, Some(tail)));
        let (text, fragment) = cut(text, '#');
        let (scheme, specific_part) = match text.split_once(':') {
            Some((scheme, rest)) if !scheme.contains(['/', '?']) => (Some(scheme), rest),
            _ => (None, text),
        };
        let uri = Self { scheme, specific_part, fragment, ..Self::default() };
        if scheme.is_some() && !specific_part.starts_with('/') {
            return uri;
        }
        let (rest, query) = cut(specific_part, '?');
        let Some(rest) = rest.strip_prefix("//") else { return Self { path: Some(rest), query, ..uri } };
        let (authority, path) = rest.split_at(rest.find(['/', '\\']).unwrap_or(rest.len()));
        let address = authority.rsplit_once('@').map_or(authority, |(_, address)| address);
        let (host, port) = match address.rsplit_once(':') {
            Some((host, port)) if port.bytes().all(|byte| byte.is_ascii_digit()) => (host, port),
            _ => (address, ""),
        };
        let present = |part: &'a str| (!part.is_empty()).then_some(part);
        Self { host: present(host), port: present(port), path: Some(path), query, ..uri }
    }
}

/// Replaces each `%41` by the byte that it stands for.
pub(crate) fn decode(text: &str) -> Cow<'_, str> {
    let mut pieces = text.split('%');
    let mut bytes = match pieces.next() {
        Some(first) if first.len() < text.len() => first.as_bytes().to_vec(),
        _ => return Cow::Borrowed(text),
    };
    for piece in pieces {
        let escape = piece.split_at_checked(2).filter(|(hex, _)| !hex.starts_with('+'));
        let escape = escape.and_then(|(hex, rest)| Some((u8::from_str_radix(hex, 16).ok()?, rest)));
        let (byte, rest) = escape.unwrap_or((b'%', piece));
        bytes.push(byte);
        bytes.extend(rest.as_bytes());
    }
    Cow::Owned(String::from_utf8_lossy(&bytes).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_is_found() {
        let uri = Uri::parse("https://me@example.org:8080/a/b?q=1#top");
        let parts = [uri.scheme, uri.host, uri.port, uri.path, uri.query, uri.fragment];
        assert_eq!(parts, ["https", "example.org", "8080", "/a/b", "q=1", "top"].map(Some));
    }

    #[test]
    fn an_opaque_uri_has_neither_host_nor_path() {
        let uri = Uri::parse("mailto:me@example.org");
        assert_eq!((uri.specific_part, uri.host, uri.path), ("me@example.org", None, None));
    }

    #[test]
    fn a_broken_escape_stays_as_it_is() {
        assert_eq!(decode("a%20b%C3%A9%zz%"), "a bé%zz%");
    }
}
