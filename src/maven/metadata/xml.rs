//! The little of XML that Maven's files use: elements and their text.
//!
//! The reader of resources is too strict for these. Published POMs use HTML's entities and misstate their encodings.

use quick_xml::Reader;
use quick_xml::events::Event;

use super::Malformed;
use crate::source::{decode, limits};

#[derive(Debug, Default)]
pub(super) struct Element {
    pub(super) name: String,
    text: String,
    pub(super) children: Vec<Element>,
}

impl Element {
    /// Reads a document whose root is called `root`.
    pub(super) fn parse(bytes: &[u8], root: &str) -> Result<Self, Malformed> {
        let text = decode("", bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes).into_owned());
        let mut reader = Reader::from_str(&text);
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        let mut open: Vec<Self> = Vec::new();
        loop {
            let event = reader.read_event().map_err(|error| {
                let before = text.bytes().take(reader.error_position() as usize);
                format!("line {}: {error}", before.filter(|byte| *byte == b'\n').count() + 1)
            })?;
            match (event, open.last_mut()) {
                (Event::Start(tag), parent) => {
                    let name = tag.local_name().as_ref().to_owned();
                    if parent.is_none() && name != root {
                        return Err(format!("its root is <{name}>, and not <{root}>"));
                    }
                    if open.len() == limits::XML_DEPTH {
                        return Err(format!("its elements nest more than {} deep", limits::XML_DEPTH));
                    }
                    open.push(Self { name, ..Self::default() });
                }
                (Event::End(_), _) => match (open.pop(), open.last_mut()) {
                    (Some(closed), Some(parent)) => parent.children.push(closed),
                    (closed, _) => return closed.ok_or_else(|| "it begins with an end tag".to_owned()),
                },
                (Event::Text(part), Some(element)) => element.add_text(&part),
                (Event::CData(part), Some(element)) => element.add_text(&part),
                (Event::GeneralRef(name), Some(element)) => match name.resolve_char_ref() {
                    Ok(Some(character)) => element.text.push(character),
                    _ => element.text.push_str(quick_xml::escape::resolve_xml_entity(&name).unwrap_or("?")),
                },
                (Event::Eof, Some(element)) => return Err(format!("it ends inside <{}>", element.name)),
                (Event::Eof, None) => return Err("it is not XML".to_owned()),
                _ => {}
            }
        }
    }

    fn add_text(&mut self, part: &str) {
        self.text.push_str(if self.text.is_empty() { part.trim_start() } else { part });
    }

    pub(super) fn text(&self) -> &str {
        self.text.trim_end()
    }

    pub(super) fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// The text of a child, which is empty if there is no such child.
    pub(super) fn field(&self, name: &str) -> &str {
        self.child(name).map_or("", Self::text)
    }

    /// The children of the element at `path`.
    pub(super) fn items(&self, path: &[&str]) -> &[Self] {
        let list = path.iter().try_fold(self, |element, name| element.child(name));
        list.map_or(&[], |list| &list.children)
    }
}
