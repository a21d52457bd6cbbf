//! Rewrites a string for a pseudo-locale, which shows on a device what translation would do to a layout.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::model::StyleSpan;

/// What `a` to `z`, and then `A` to `Z`, become.
const ACCENTED: [char; 52] = [
    'å', 'ɓ', 'ç', 'ð', 'é', 'ƒ', 'ĝ', 'ĥ', 'î', 'ĵ', 'ķ', 'ļ', 'ḿ', 'ñ', 'ö', 'þ', 'Q', 'ŕ', 'š', 'ţ', 'û', 'V', 'ŵ',
    'х', 'ý', 'ž', 'Å', 'β', 'Ç', 'Ð', 'É', 'F', 'Ĝ', 'Ĥ', 'Î', 'Ĵ', 'Ķ', 'Ļ', 'Ḿ', 'Ñ', 'Ö', 'Þ', 'q', 'Ŕ', 'Š', 'Ţ',
    'Û', 'ν', 'Ŵ', '×', 'Ý', 'Ž',
];
/// The words that make a message longer, spelt and counted as aapt2 has them.
const FILLER: &str = "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fiveteen \
                      sixteen seventeen nineteen twenty";
/// What stands before and after a word that is to be drawn from right to left.
const MIRROR: [&str; 2] = ["\u{200f}\u{202e}", "\u{202c}\u{200f}"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Method {
    /// `en-XA`: accents, brackets that show where text is cut off, and filler.
    Accent,
    /// `ar-XB`: each word from right to left.
    Mirror,
}

/// Rewrites all of `text` but the ranges to `keep`, and moves its spans along.
pub(super) fn rewrite<'a>(
    method: Method,
    text: &str,
    spans: &[StyleSpan<'a>],
    keep: &[Range<usize>],
) -> (String, Vec<StyleSpan<'a>>) {
    let offsets: Vec<usize> = match spans {
        [] => Vec::new(),
        _ => text.char_indices().flat_map(|(at, one)| std::iter::repeat_n(at, one.len_utf16())).collect(),
    };
    let edges = |span: &StyleSpan| {
        [span.first, span.last.wrapping_add(1)].map(|unit| offsets.get(unit as usize).copied().unwrap_or(text.len()))
    };
    // Each place where the text is cut, with the number of UTF-16 units that come before it in the result.
    let cuts = spans.iter().flat_map(edges).chain(keep.iter().flat_map(|range| [range.start, range.end]));
    let mut cuts: BTreeMap<usize, u32> = cuts.chain([text.len()]).map(|cut| (cut, 0)).collect();

    let mut writer = Writer { method, out: String::new(), depth: 0, length: 0, words: 0 };
    writer.out.extend((method == Method::Accent).then_some('['));
    let (mut start, mut counted, mut units) = (0, 0, 0);
    for (&end, position) in &mut cuts {
        match keep.get(keep.partition_point(|range| range.end <= start)) {
            Some(range) if range.start <= start => writer.out.push_str(&text[start..end]),
            _ => writer.message_format(&text[start..end]),
        }
        units += writer.out[counted..].encode_utf16().count() as u32;
        (start, counted, *position) = (end, writer.out.len(), units);
    }
    writer.end_message();
    writer.out.extend((method == Method::Accent).then_some(']'));

    let moved = spans.iter().map(|span| {
        let [first, end] = edges(span).map(|cut| cuts[&cut]);
        StyleSpan { first, last: end.wrapping_sub(1), ..*span }
    });
    (writer.out, moved.collect())
}

struct Writer {
    method: Method,
    out: String,
    /// Open braces of ICU's message format. At an odd depth the text is syntax, and at an even one a message.
    depth: usize,
    /// The size of the message in hand, from which its filler is worked out.
    length: usize,
    words: usize,
}

impl Writer {
    fn message_format(&mut self, text: &str) {
        let mut start = 0;
        let mut bytes = text.bytes().enumerate();
        while let Some((at, byte)) = bytes.next() {
            let (opens, in_message) = (byte == b'{', self.depth.is_multiple_of(2));
            if byte == b'\'' {
                bytes.next();
            } else if opens || byte == b'}' && self.depth > 0 {
                // A brace belongs to the syntax, on whichever side that is.
                let end = at + usize::from(!in_message);
                self.part(&text[start..end]);
                match (opens, in_message) {
                    (true, false) => (self.length, self.words) = (0, 0),
                    (false, true) => self.end_message(),
                    _ => {}
                }
                (start, self.depth) = (end, if opens { self.depth + 1 } else { self.depth - 1 });
            }
        }
        self.part(&text[start..]);
    }

    fn part(&mut self, text: &str) {
        match self.method {
            Method::Accent if self.depth.is_multiple_of(2) => self.accent(text),
            Method::Mirror if self.depth.is_multiple_of(2) => self.mirror(text),
            _ if text.starts_with('{') && text.ends_with('}') => self.placeholder(text),
            _ => self.out.push_str(text),
        }
    }

    fn placeholder(&mut self, text: &str) {
        let [before, after] = if self.method == Method::Accent { ["»", "«"] } else { MIRROR };
        self.out.extend([before, text, after]);
    }

    fn end_message(&mut self) {
        let (length, words) = (std::mem::take(&mut self.length), std::mem::take(&mut self.words));
        if length == 0 {
            return;
        }
        let mut wanted = if words > 3 { length } else { length / 2 };
        while wanted > FILLER.len() {
            self.out.extend([" ", FILLER]);
            wanted -= FILLER.len();
        }
        let end = FILLER.match_indices(' ').map(|(at, _)| at).find(|at| *at > wanted).unwrap_or(FILLER.len());
        self.out.extend([" ", &FILLER[..end]]);
    }

    fn accent(&mut self, mut rest: &str) {
        let mut after_space = true;
        while let Some(character) = rest.chars().next() {
            let taken = match character {
                '%' => self.format_argument(rest),
                '<' | '&' => self.markup(rest),
                _ => {
                    let accented = accented(character);
                    // aapt2 counts only the words that have a character which it leaves alone.
                    if accented.is_none() {
                        self.words += usize::from(after_space && !is_space(character));
                        after_space = is_space(character);
                    }
                    self.out.push(accented.unwrap_or(character));
                    self.length += character.len_utf8();
                    character.len_utf8()
                }
            };
            rest = &rest[taken..];
        }
    }

    /// Writes the `%1$s` that `text` starts with, and returns its length.
    fn format_argument(&mut self, text: &str) -> usize {
        let end = match text[1..].find(|one| "sScCdoxXfeEgGaAbBhH%nt".contains(one)).map(|at| at + 1) {
            // A date or time has a second letter.
            Some(at) if text[at..].starts_with('t') => text.ceil_char_boundary(at + 2),
            Some(at) => at + 1,
            None => text.len(),
        };
        if text[..end].ends_with('%') {
            self.out.push_str(&text[..end])
        } else {
            self.placeholder(&text[..end])
        }
        end
    }

    /// Writes the HTML tag or entity that `text` starts with, and returns its length.
    fn markup(&mut self, text: &str) -> usize {
        let Some(at) = text.find(['>', '&']) else {
            self.out.push_str(text);
            return text.len();
        };
        let is_name = |one: &u8| one.is_ascii_alphanumeric() || *one == b'#';
        let end = match text.as_bytes()[at] {
            b'&' => text.ceil_char_boundary(at + 2 + text.bytes().skip(at + 1).take_while(is_name).count()),
            _ => at + 1,
        };
        self.out.push_str(&text[..end]);
        match &text[at..end] {
            "&lt;" => {
                let inside = text[end..].find(['>', '&']).map_or(text.len(), |close| end + close);
                let end_of_tag = inside + usize::from(text[inside..].starts_with('>'));
                self.out.push_str(&text[end..end_of_tag]);
                end_of_tag
            }
            entity if entity.ends_with(';') => end,
            // What follows a lone `&` is written again as text, as aapt2 does.
            _ => at + 1,
        }
    }

    fn mirror(&mut self, mut rest: &str) {
        let mut in_word = false;
        while let Some(character) = rest.chars().next() {
            let length = if character == '\\' { rest.ceil_char_boundary(2) } else { character.len_utf8() };
            let (piece, after) = rest.split_at(length);
            if in_word == (is_space(character) || matches!(piece, r"\n" | r"\t")) {
                self.out.push_str(MIRROR[usize::from(in_word)]);
                in_word = !in_word;
            }
            self.out.push_str(piece);
            rest = after;
        }
        self.out.extend(in_word.then_some(MIRROR[1]));
    }
}

fn is_space(character: char) -> bool {
    u8::try_from(character).is_ok_and(crate::format::escapes::is_space)
}

fn accented(character: char) -> Option<char> {
    Some(match character {
        'a'..='z' => ACCENTED[character as usize - 'a' as usize],
        'A'..='Z' => ACCENTED[character as usize - 'A' as usize + 26],
        '!' => '¡',
        '?' => '¿',
        '$' => '€',
        _ => return None,
    })
    .filter(|accented| *accented != character)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn plain(method: Method, text: &str) -> String {
        rewrite(method, text, &[], &[]).0.replace(MIRROR[0], "⟨").replace(MIRROR[1], "⟩")
    }

    #[test]
    fn arguments_and_markup_stay_usable() {
        assert_eq!(plain(Method::Accent, "a %1$s, 100%% %tY?"), "[å »%1$s«, 100%% »%tY«¿ one two]");
        assert_eq!(plain(Method::Accent, "<b>tag</b>&amp;"), "[<b>ţåĝ</b>&amp; one]");
        assert_eq!(plain(Method::Mirror, r"a %s\nb"), r"⟨a⟩ ⟨%s⟩\n⟨b⟩");
    }

    #[test]
    fn only_the_messages_of_a_choice_are_rewritten() {
        let text = "{count, plural, =1 {one thing} other {# things {x}}} end";
        let accented = "[{count, plural, =1 {öñé ţĥîñĝ one two} other {# ţĥîñĝš »{x}« one two}} éñð one]";
        assert_eq!(plain(Method::Accent, text), accented);
    }

    #[test]
    fn text_that_ends_in_an_apostrophe_is_not_lost() {
        assert_eq!(plain(Method::Accent, "dogs'"), "[ðöĝš' one]");
    }

    #[test]
    fn spans_follow_their_text() {
        let (text, spans) =
            rewrite(Method::Mirror, "Hi unno", &[StyleSpan { tag: "u", first: 3, last: 6 }], &[0..0, 5..7]);
        assert!(text.ends_with("\u{200f}no"));
        assert_eq!((spans[0].first, spans[0].last), (7, 14));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(9), ..Default::default() })]

        #[test]
        fn no_text_is_shortened(text in r"(&lt;|[{}'%t<>&;\\ é😀a])*", first in 0..9_u32, last in 0..9_u32) {
            for method in [Method::Accent, Method::Mirror] {
                assert!(rewrite(method, &text, &[StyleSpan { tag: "b", first, last }], &[]).0.len() >= text.len());
            }
        }
    }
}
