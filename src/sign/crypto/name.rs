//! Distinguished names, in the text form that keytool takes and prints: `CN=Ada, O="Analytical, Ltd", C=GB`.

use super::ber::{self, Oid, Reader, Value, oid};

/// Attribute keywords. The first for an identifier is the one that is printed.
const KEYWORDS: [(&str, Oid); 16] = [
    ("CN", oid("2.5.4.3")),
    ("OU", oid("2.5.4.11")),
    ("O", oid("2.5.4.10")),
    ("L", oid("2.5.4.7")),
    ("ST", oid("2.5.4.8")),
    ("S", oid("2.5.4.8")),
    ("C", oid("2.5.4.6")),
    ("STREET", oid("2.5.4.9")),
    ("T", oid("2.5.4.12")),
    ("SURNAME", oid("2.5.4.4")),
    ("GIVENNAME", oid("2.5.4.42")),
    ("SERIALNUMBER", oid("2.5.4.5")),
    ("EMAILADDRESS", oid("1.2.840.113549.1.9.1")),
    ("EMAIL", oid("1.2.840.113549.1.9.1")),
    ("DC", oid("0.9.2342.19200300.100.1.25")),
    ("UID", oid("0.9.2342.19200300.100.1.1")),
];

/// The text form of an encoded name, whose parts stand in the opposite order.
pub(crate) fn to_text(encoded: &[u8]) -> Option<String> {
    let attribute = |attributes: &mut Reader| {
        let (id, mut value) = attributes.identified()?;
        let keyword = KEYWORDS.iter().find(|known| known.1 == id).map_or(format!("OID.{id}"), |known| known.0.into());
        Some(format!("{keyword}={}", quoted(&string(value.any()?))))
    };
    let mut parts =
        Reader(encoded).sequence()?.each(|name| Some(name.enter(ber::SET)?.each(attribute)?.join(" + ")))?;
    parts.reverse();
    Some(parts.join(", "))
}

/// The text of a value of any of the string types.
pub(crate) fn string(value: Value) -> String {
    match (value.tag, str::from_utf8(value.contents)) {
        (ber::BMP_STRING, _) => {
            let units: Vec<u16> = value.contents.as_chunks().0.iter().map(|unit| u16::from_be_bytes(*unit)).collect();
            String::from_utf16_lossy(&units)
        }
        (_, Ok(text)) => text.to_owned(),
        (_, Err(_)) => value.contents.iter().copied().map(char::from).collect(),
    }
}

/// A name comes from a stranger's APK, so it must not be able to forge a line of output or steer the terminal.
fn quoted(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        _ if letter.is_control() => letter.escape_default().to_string(),
        _ => letter.to_string(),
    };
    let escaped: String = text.chars().map(escape).collect();
    let is_plain = escaped == text && text.trim() == text && !text.contains([',', '+', '=', '<', '>', '#', ';']);
    if is_plain { escaped } else { format!("\"{escaped}\"") }
}

/// Encodes a name, or says what is wrong with it.
pub(crate) fn from_text(text: &str) -> Result<Vec<u8>, String> {
    let mut encoded = Vec::new();
    for part in split(text).iter().rev() {
        let (keyword, value) = part.split_once('=').ok_or_else(|| format!("`{}` has no `=`", part.trim()))?;
        let (keyword, value) = (keyword.trim(), value.trim());
        let known = KEYWORDS.iter().find(|known| known.0.eq_ignore_ascii_case(keyword));
        let (keyword, id) = known.ok_or_else(|| format!("`{keyword}` is not one of CN, OU, O, L, ST and C"))?;
        let is_printable = |byte: u8| byte.is_ascii_alphanumeric() || b" '()+,-./:=?".contains(&byte);
        let tag = match *keyword {
            _ if value.is_empty() => return Err(format!("`{keyword}` has no value")),
            "EMAILADDRESS" | "EMAIL" | "DC" if value.is_ascii() => ber::IA5_STRING,
            _ if value.bytes().all(is_printable) => ber::PRINTABLE_STRING,
            _ => ber::UTF8_STRING,
        };
        encoded.extend(ber::set(ber::SET, [ber::identified(*id, &ber::encode(tag, &[value.as_bytes()]))]));
    }
    Ok(ber::sequence(&[&encoded]))
}

/// Splits at commas, save those in quotes or after a backslash.
fn split(text: &str) -> Vec<String> {
    let mut parts = Vec::new();
    let mut part = String::new();
    let mut in_quotes = false;
    let mut letters = text.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '"' => in_quotes = !in_quotes,
            '\\' => part.extend(letters.next()),
            ',' if !in_quotes => parts.push(std::mem::take(&mut part)),
            _ => part.push(letter),
        }
    }
    parts.push(part);
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reprinted(text: &str) -> String {
        to_text(&from_text(text).unwrap()).unwrap()
    }

    #[test]
    fn names_print_as_keytool_prints_them() {
        assert_eq!(reprinted("cn=Zoë,o=A\\, B , S=\"x,y\""), "CN=Zoë, O=\"A, B\", ST=\"x,y\"");
    }

    #[test]
    fn a_name_cannot_start_a_new_line() {
        assert_eq!(reprinted("CN=a\nVerifies"), "CN=\"a\\nVerifies\"");
    }

    #[test]
    fn mistakes_in_a_name_are_explained() {
        assert_eq!(from_text("CN=Acme, Inc").unwrap_err(), "`Inc` has no `=`");
    }
}
