//! Turns a file's bytes into UTF-8 with `\n` line ends, or says why that cannot be done.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::Source;
use crate::diagnostic::{Code, Diagnostic, Extent, Lines, Location};

/// Decodes by the byte-order mark, else by the XML declaration, else as UTF-8. It never guesses.
///
/// The error shows the text around the fault: do not pass it on for a file that holds a secret.
pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    let text = match Encoding::for_bom(bytes).or_else(|| unmarked_utf16(bytes)) {
        Some((encoding, mark)) => transcode(name, &bytes[mark..], encoding)?,
        None => match declared_encoding(name, bytes)? {
            // Checking with vector instructions and then copying is several times faster than `String::from_utf8`.
            encoding
                if encoding == UTF_8
                    && let Ok(text) = simdutf8::basic::from_utf8(bytes) =>
            {
                text.to_owned()
            }
            encoding => transcode(name, bytes, encoding)?,
        },
    };
    Ok(with_unix_line_ends(text))
}

/// A warning if `source` was decoded by a declaration of a one-byte encoding, though its bytes make sense as UTF-8.
pub(crate) fn stale_declaration(source: &Source) -> Option<Diagnostic> {
    let text = source.text();
    let label = str::from_utf8(declared_label(text.as_bytes())?).ok()?;
    let encoding = Encoding::for_label(label.as_bytes()).filter(|it| it.is_single_byte() && !text.is_ascii())?;
    let (bytes, _, is_lossy) = encoding.encode(text);
    let meant = str::from_utf8(&bytes).ok().filter(|_| !is_lossy)?.chars().find(|it| !it.is_ascii())?;
    let warning = Diagnostic::warning(Code::BadEncoding, format!("this file declares {label}, but looks like UTF-8"));
    let read = encoding.decode_without_bom_handling(meant.to_string().as_bytes()).0.into_owned();
    Some(
        warning
            .suggest(source.span(0..text.len()).narrow(label), Some("utf-8"))
            .note(format!("as it is, `{meant}` is read as `{read}`")),
    )
}

/// Text that starts with two ASCII characters shows its byte order without a mark.
fn unmarked_utf16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    match bytes {
        [1..=0x7f, 0, 1..=0x7f, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=0x7f, 0, 1..=0x7f, ..] => Some((UTF_16BE, 0)),
        _ => None,
    }
}

fn declared_encoding(name: &str, bytes: &[u8]) -> Result<&'static Encoding, Diagnostic> {
    let Some(label) = declared_label(bytes) else { return Ok(UTF_8) };
    // The declaration was legible as ASCII, so a claim of UTF-16 is left over from an earlier save.
    Encoding::for_label_no_replacement(label)
        .map(|named| if named.is_ascii_compatible() { named } else { UTF_8 })
        .ok_or_else(|| {
            Diagnostic::error(Code::BadEncoding, format!("`{}` is not a known encoding", label.escape_ascii()))
                .at(Location::new(name, Extent::Line(1)))
                .help("save the file as UTF-8, and declare `encoding=\"utf-8\"`")
        })
}

fn declared_label(bytes: &[u8]) -> Option<&[u8]> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = &declaration[..memchr::memchr(b'>', declaration)?];
    let key = declaration.windows(8).position(|word| word == b"encoding")?;
    declaration[key..].split(|byte| matches!(byte, b'"' | b'\'')).nth(1)
}

fn transcode(name: &str, bytes: &[u8], encoding: &'static Encoding) -> Result<String, Diagnostic> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or_default());
    if decoder.decode_to_string_without_replacement(bytes, &mut text, true).0 == DecoderResult::InputEmpty {
        return Ok(text);
    }
    let start = with_unix_line_ends(text).len();
    let shown = with_unix_line_ends(encoding.decode_without_bom_handling(bytes).0.into_owned());
    let place = Location::new(name, Extent::Text(Lines::new(shown), start..start + 1));
    let error = Diagnostic::error(Code::BadEncoding, format!("this file is not valid {}", encoding.name()))
        .label(place, "these bytes are no character");
    Err(match bytes.trim_ascii_start().starts_with(b"<") {
        true => error.help(
            "save the file as UTF-8, or name its real encoding in the first line, \
             as in `<?xml version=\"1.0\" encoding=\"windows-1252\"?>`",
        ),
        false => error.help("save the file as UTF-8"),
    })
}

fn with_unix_line_ends(text: String) -> String {
    match memchr::memchr(b'\r', text.as_bytes()) {
        Some(_) => text.replace("\r\n", "\n").replace('\r', "\n"),
        None => text,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> String {
        decode("a.xml", bytes).unwrap()
    }

    #[test]
    fn marks_and_line_ends_vanish() {
        assert_eq!(decoded(b"\xef\xbb\xbf<a>\r\n\r</a>"), "<a>\n\n</a>");
    }

    #[test]
    fn utf16_is_read_in_either_order_with_or_without_a_mark() {
        for text in ["\u{feff}<a>가</a>", "<a>가</a>"] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_eq!(decoded(&text.encode_utf16().flat_map(order).collect::<Vec<_>>()), "<a>가</a>");
            }
        }
    }

    #[test]
    fn a_declared_encoding_is_followed() {
        assert!(decoded(b"\n<?xml version='1.0' encoding='ISO-8859-1'?>\xe9").ends_with('é'));
        assert!(decoded(b"<?xml version=\"1.0\" encoding=\"GBK\"?>\xd6\xd0").ends_with('中'));
    }

    #[test]
    fn bytes_that_fit_nothing_are_located() {
        let error = decode("a.xml", b"<a>\r\ncaf\xe9</a>").unwrap_err();
        assert_eq!(error.name(), "bad-encoding");
        assert_eq!(error.location().unwrap().to_string(), "a.xml:2:4");
    }
}
