//! Java's `.properties` format.

use std::str::Chars;

/// The keys and values, in their order.
pub(super) fn parse(text: &str) -> Vec<(String, String)> {
    let mut entries = Vec::new();
    let mut lines = text.lines().flat_map(|line| line.split('\r')).map(|line| line.trim_start_matches(is_blank));
    while let Some(first) = lines.find(|line| !line.is_empty() && !line.starts_with(['#', '!'])) {
        let mut line = first.to_owned();
        let mut last = first;
        while last.bytes().rev().take_while(|byte| *byte == b'\\').count() % 2 == 1 {
            line.pop();
            last = lines.next().unwrap_or_default();
            line += last;
        }
        entries.push(entry(&line));
    }
    entries
}

fn is_blank(letter: char) -> bool {
    matches!(letter, ' ' | '\t' | '\u{c}')
}

fn entry(line: &str) -> (String, String) {
    let mut letters = line.chars();
    let key = unescaped(&mut letters, |letter| is_blank(letter) || letter == '=' || letter == ':');
    let rest = letters.as_str().trim_start_matches(is_blank);
    let value = rest.strip_prefix(['=', ':']).unwrap_or(rest).trim_start_matches(is_blank);
    (key, unescaped(&mut value.chars(), |_| false))
}

/// Reads up to, and not including, the first character that ends the text and has no backslash.
fn unescaped(letters: &mut Chars, ends: impl Fn(char) -> bool) -> String {
    let mut units = Vec::new();
    while let Some(letter) = letters.clone().next().filter(|letter| !ends(*letter)) {
        letters.next();
        let letter = match (letter == '\\').then(|| letters.next()) {
            None => letter,
            Some(None) => break,
            Some(Some('n')) => '\n',
            Some(Some('t')) => '\t',
            Some(Some('r')) => '\r',
            Some(Some('f')) => '\u{c}',
            Some(Some('u')) => {
                units.extend(u16::from_str_radix(&String::from_iter(letters.take(4)), 16));
                continue;
            }
            Some(Some(other)) => other,
        };
        units.extend(&*letter.encode_utf16(&mut [0; 2]));
    }
    String::from_utf16_lossy(&units)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_escapes_and_continued_lines_are_read_as_java_reads_them() {
        let text = "# note\r\na=1\n b : 2 \nc 3\n! note\nd\\ e=C\\:\\\\sdk\nf=one, \\\n   two\ng=\\u00e9\nh";
        let expected =
            [("a", "1"), ("b", "2 "), ("c", "3"), ("d e", "C:\\sdk"), ("f", "one, two"), ("g", "é"), ("h", "")];
        assert_eq!(parse(text), expected.map(|(key, value)| (key.to_owned(), value.to_owned())));
    }
}
