//! What to say about XML that is not well formed.

use foldhash::HashMap;
use quick_xml::errors::{Error, SyntaxError};
use quick_xml::events::attributes::AttrError;

use crate::diagnostic::{Code, Diagnostic, nearest};
use crate::model::xml::{Attribute, Namespace, ns};
use crate::source::{Source, Span, limits};

/// The entities of HTML that people expect XML to have.
#[rustfmt::skip]
const HTML_ENTITIES: [(&str, char); 20] = [
    ("nbsp", '\u{a0}'), ("copy", '©'), ("reg", '®'), ("trade", '™'), ("hellip", '…'), ("mdash", '—'), ("ndash", '–'),
    ("bull", '•'), ("middot", '·'), ("laquo", '«'), ("raquo", '»'), ("lsquo", '‘'), ("rsquo", '’'), ("ldquo", '“'),
    ("rdquo", '”'), ("euro", '€'), ("deg", '°'), ("times", '×'), ("shy", '\u{ad}'), ("eacute", 'é'),
];

/// The prefixes that Android projects use by convention.
const USUAL_PREFIXES: [(&str, &str); 5] =
    [("android", ns::ANDROID), ("app", ns::AUTO), ("tools", ns::TOOLS), ("aapt", ns::AAPT), ("xliff", ns::XLIFF)];

fn malformed(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::MalformedXml, message)
}

/// The first `count` characters of a span, within its first line.
fn opening(span: Span, count: usize) -> Span {
    let line = span.text().lines().next().unwrap_or_default();
    span.narrow(&line[..line.char_indices().nth(count).map_or(line.len(), |(at, _)| at)])
}

/// Refuses the control characters that XML forbids.
pub(super) fn check_characters(source: &Source) -> Result<(), Diagnostic> {
    let is_forbidden = |byte: u8| (byte < b' ') & (byte != b'\n') & (byte != b'\t');
    let bytes = source.text().as_bytes();
    // With no early exit, this compiles to vector instructions.
    if !bytes.iter().fold(false, |found, byte| found | is_forbidden(*byte)) {
        return Ok(());
    }
    if bytes.starts_with(b"\x03\0\x08\0") {
        return Err(malformed("this file is compiled XML, not text").at(source.whole()));
    }
    let at = bytes.iter().position(|byte| is_forbidden(*byte)).unwrap_or_default();
    let escape = format!("\\u{:04x}", bytes[at]);
    Err(malformed(format!("XML does not allow the control character U+{:04X}", bytes[at])).fix(
        source.span(at..at + 1),
        &escape,
        format!("remove it, or in a string write `{escape}`"),
    ))
}

/// The warning for a prefix, the name of `declaration`, that is bound to nearly what it should be.
pub(super) fn wrong_namespace(declaration: Attribute) -> Option<Diagnostic> {
    let Attribute { name: prefix, value: uri, .. } = declaration;
    let (meant, owner) = match prefix {
        "android" => (ns::ANDROID, "Android's"),
        _ if uri.trim_end_matches('/').ends_with("res-auto") && declaration.span.library().is_none() => {
            (ns::AUTO, "the app's")
        }
        _ => return None,
    };
    (uri != meant).then(|| {
        Diagnostic::warning(Code::WrongNamespace, format!("this is not {owner} namespace"))
            .suggest(declaration.value_span(), Some(meant))
            .note(format!("Android does not recognise the `{prefix}:` attributes that it covers"))
    })
}

/// Refuses an attribute that one element has twice.
pub(super) fn check_distinct(attributes: &[Attribute]) -> Result<(), Diagnostic> {
    /// Up to this many, comparing each pair is faster than hashing.
    const FEW: usize = 32;
    let repeated = if attributes.len() <= FEW {
        attributes.iter().enumerate().find_map(|(index, again)| {
            let same = |first: &&Attribute| first.name == again.name && first.namespace == again.namespace;
            Some((attributes[..index].iter().find(same)?, again))
        })
    } else {
        let mut seen = HashMap::default();
        attributes.iter().find_map(|again| Some((seen.insert((again.namespace, again.name), again)?, again)))
    };
    repeated.map_or(Ok(()), |(first, again)| {
        Err(malformed(format!("the attribute `{}` is given twice", again.name))
            .label(again.name_span(), "remove one of the two")
            .label(first.name_span(), "first given here"))
    })
}

/// `rest` runs from the piece that could not be read to the end of the file.
pub(super) fn from_reader(error: &Error, rest: Span) -> Diagnostic {
    let unclosed = |what: &str, end: &str| {
        malformed(format!("this {what} is never closed")).label(opening(rest, 40), format!("it needs `{end}`"))
    };
    match error {
        Error::Syntax(SyntaxError::UnclosedComment) => unclosed("comment", "-->"),
        Error::Syntax(SyntaxError::UnclosedCData) => unclosed("CDATA section", "]]>"),
        Error::Syntax(SyntaxError::UnclosedPI | SyntaxError::UnclosedXmlDecl) => unclosed("declaration", "?>"),
        Error::Syntax(SyntaxError::InvalidBangMarkup) => malformed("`<!` starts neither a comment nor a CDATA section")
            .label(opening(rest, 2), "a comment starts with `<!--`"),
        Error::Syntax(_)
            if !rest
                .text()
                .get(1..)
                .unwrap_or_default()
                .starts_with(|c: char| c.is_alphabetic() || "/!".contains(c)) =>
        {
            bad_tag(rest)
        }
        Error::Syntax(
            SyntaxError::UnclosedSingleQuotedAttributeValue | SyntaxError::UnclosedDoubleQuotedAttributeValue,
        ) => malformed("a quote in this tag is never closed")
            .label(opening(rest, 80), "check the quotes around its values"),
        Error::Syntax(_) => unclosed("tag", ">"),
        _ => malformed(error.to_string()).at(opening(rest, 40)),
    }
}

/// `tag` is what stands between the angle brackets at `span`.
pub(super) fn from_attribute(error: &AttrError, tag: &str, span: Span) -> Diagnostic {
    let word_before = |at: usize| tag[..tag.floor_char_boundary(at)].split_ascii_whitespace().next_back();
    let (at, message, advice) = match *error {
        AttrError::ExpectedEq(at) if let Some(next_tag) = word_before(at).filter(|word| word.starts_with('<')) => {
            return bad_attribute_name(next_tag, span.narrow(next_tag));
        }
        AttrError::UnquotedValue(at) if tag.get(at..).is_some_and(|value| value.starts_with(['“', '”', '„', '‘'])) => {
            (at, "an attribute's value is in curly quotes", "XML takes only straight ones: `\"`")
        }
        AttrError::ExpectedEq(at) => {
            (at, "an attribute has no value", "expected `=\"…\"`, or the tag's `>`, before this")
        }
        AttrError::ExpectedValue(at) => (at, "an attribute has no value", "expected a value in quotes"),
        AttrError::UnquotedValue(at) => (at, "an attribute's value is not in quotes", "put `\"` around the value"),
        AttrError::ExpectedQuote(at, _) | AttrError::Duplicated(at, _) => {
            (at, "a quote is never closed", "expected a quote")
        }
    };
    let rest = &tag[tag.floor_char_boundary(at.min(tag.len().saturating_sub(1)))..];
    malformed(message).label(opening(span.narrow(rest), 1), advice)
}

pub(super) fn bad_tag(span: Span) -> Diagnostic {
    match span.text().get(1..).and_then(|rest| rest.chars().next()) {
        _ if span.text().starts_with("<<<<<<<") => malformed("this file has an unresolved merge conflict")
            .label(opening(span, 7), "keep one side, and remove the markers"),
        Some(first) if first.is_alphabetic() => malformed("this is not a valid element name").at(opening(span, 40)),
        _ => malformed("`<` starts no tag here").fix(opening(span, 1), "&lt;", "write `&lt;` for the character itself"),
    }
}

pub(super) fn bad_attribute_name(name: &str, span: Span) -> Diagnostic {
    match name.starts_with('<') {
        true => malformed("a tag is not closed").label(opening(span, 1), "expected `>` or `/>` before this"),
        false => malformed(format!("`{name}` is not a valid attribute name")).at(span.narrow(name)),
    }
}

pub(super) fn bracket_in_value(span: Span) -> Diagnostic {
    malformed("an attribute's value may not hold `<`")
        .fix(span, "&lt;", "write `&lt;`")
        .help("if the value should have ended before this, its closing quote is missing")
}

pub(super) fn bare_ampersand(span: Span) -> Diagnostic {
    malformed("`&` starts no entity here").fix(opening(span, 1), "&amp;", "write `&amp;` for the character itself")
}

pub(super) fn bad_character_reference(name: &str, span: Span) -> Diagnostic {
    malformed(format!("`&{name};` is no character that XML allows"))
        .at(span)
        .help("write a code point, as in `&#x1F600;`; in a string, `\\u001b` gives a control character")
}

pub(super) fn unknown_entity<'e>(name: &str, span: Span, declared: impl Iterator<Item = &'e str>) -> Diagnostic {
    let error = Diagnostic::error(Code::UnknownEntity, format!("XML has no entity `&{name};`"));
    match HTML_ENTITIES.iter().find(|(html, _)| *html == name) {
        Some((_, character)) => {
            let reference = format!("&#{};", u32::from(*character));
            error.fix(span, &reference, format!("that is HTML; write `{reference}`"))
        }
        None => error
            .suggest(span, nearest(name, declared.chain(["amp", "quot", "apos"])).map(|meant| format!("&{meant};")))
            .help("write the character itself or its number, as in `&#233;`; write `&amp;` for an ampersand"),
    }
}

pub(super) fn external_entity(name: &str, span: Span) -> Diagnostic {
    Diagnostic::error(Code::ExternalEntity, format!("`&{name};` stands for another file, and those are never read"))
        .at(span)
        .help(format!("give its text in the DOCTYPE: `<!ENTITY {name} \"…\">`"))
}

pub(super) fn runaway_entity(name: &str, span: Span) -> Diagnostic {
    let (size, depth) = (limits::ENTITY_EXPANSION >> 20, limits::EXPANSION_DEPTH);
    Diagnostic::error(Code::LimitExceeded, format!("`&{name};` expands too far"))
        .at(span)
        .note(format!("a file's entities may expand to {size} MiB and nest {depth} deep, and none may hold itself"))
}

pub(super) fn too_complex(span: Span) -> Diagnostic {
    let (depth, nodes) = (limits::XML_DEPTH, limits::XML_NODES);
    Diagnostic::error(Code::LimitExceeded, "this file is nested too deeply or has too many parts")
        .at(opening(span, 40))
        .note(format!("a file may nest {depth} elements or namespaces, and hold {nodes} elements and attributes"))
}

pub(crate) fn too_many_attributes(span: Span) -> Diagnostic {
    let message = format!("an element may have at most {} attributes", limits::XML_ATTRIBUTES);
    Diagnostic::error(Code::LimitExceeded, message).at(opening(span, 40))
}

pub(super) fn unbound_prefix(prefix: &str, span: Span, scope: &[Namespace]) -> Diagnostic {
    let error = Diagnostic::error(Code::UnboundPrefix, format!("the prefix `{prefix}` is not declared"));
    let place = span.narrow(prefix);
    match USUAL_PREFIXES.iter().find(|(usual, _)| *usual == prefix) {
        Some((_, uri)) => error.at(place).help(format!("add `xmlns:{prefix}=\"{uri}\"` to the root element")),
        None => error
            .suggest(place, nearest(prefix, scope.iter().map(|declared| declared.prefix)))
            .help(format!("a prefix is declared on the root element, as in `xmlns:{prefix}=\"{}\"`", ns::AUTO)),
    }
}

pub(super) fn never_closed(name: &str, span: Span) -> Diagnostic {
    malformed(format!("`<{name}>` is never closed"))
        .label(span.narrow(name), format!("it needs `</{name}>`, or to end in `/>`"))
}

/// An end tag that is not that of `innermost`. `closes_outer` says that it fits an element further out.
pub(super) fn mismatched(name: &str, span: Span, innermost: Option<(&str, Span)>, closes_outer: bool) -> Diagnostic {
    match innermost {
        Some((open, start)) if closes_outer => never_closed(open, start).label(span, "it is still open here"),
        Some((open, start)) => malformed(format!("`</{name}>` does not match `<{open}>`"))
            .fix(span, format!("</{open}>"), format!("expected `</{open}>`"))
            .label(start.narrow(open), "opened here"),
        None => malformed(format!("`</{name}>` closes nothing")).fix(span, "", "remove it"),
    }
}

pub(super) fn outside_root(span: Span) -> Diagnostic {
    malformed("this is outside the root element")
        .label(opening(span, 40), "a file has one root element, which holds all else")
}

pub(super) fn no_root(source: &Source) -> Diagnostic {
    malformed("this file has no root element").at(source.whole()).help("write its contents, or delete the file")
}

pub(super) fn late_declaration(span: Span) -> Diagnostic {
    Diagnostic::warning(Code::LateXmlDeclaration, "the XML declaration is not at the very start of the file")
        .label(span, "other tools refuse this")
        .help("remove what stands before it")
}
