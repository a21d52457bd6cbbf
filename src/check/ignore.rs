//! Reads the `tools:` attributes that concern checks. Compiling drops them, so they are looked up in
//! the text that a span points at, and only once there is something to report.

use std::sync::OnceLock;

use foldhash::HashMap;

use super::Check;
use crate::model::xml::{Attribute, Element, ns};
use crate::source::Span;

/// The `tools:` attributes of a merged manifest, which are in no one file's text, kept from before it is linked.
#[derive(Default)]
pub(crate) struct Annotations<'a>(Vec<(usize, Attribute<'a>)>);

impl<'a> Annotations<'a> {
    /// Each is kept with its element's number in document order, which linking does not change.
    pub(crate) fn of(manifest: &Element<'a>) -> Self {
        let (mut found, mut number) = (Vec::new(), 0);
        manifest.walk(&mut |element| {
            found.extend(element.attributes.iter().filter(|it| it.namespace == ns::TOOLS).map(|it| (number, *it)));
            number += 1;
        });
        Self(found)
    }
}

fn address(element: &Element) -> usize {
    std::ptr::from_ref(element).addr()
}

/// A document whose elements can silence checks for all that is inside them.
pub(super) struct Document<'d, 'a> {
    root: &'d Element<'a>,
    /// Values by their element's address and their attribute's name.
    annotations: HashMap<(usize, &'a str), &'a str>,
    /// The checks that do not apply to an element, by its address.
    silenced: OnceLock<HashMap<usize, Vec<Check>>>,
}

impl<'d, 'a> Document<'d, 'a> {
    pub(super) fn new(root: &'d Element<'a>) -> Self {
        Self { root, annotations: HashMap::default(), silenced: OnceLock::new() }
    }

    pub(super) fn annotated(root: &'d Element<'a>, annotations: &Annotations<'a>) -> Self {
        let mut addresses = Vec::new();
        root.walk(&mut |element| addresses.push(address(element)));
        let placed =
            annotations.0.iter().filter_map(|(number, it)| Some(((*addresses.get(*number)?, it.name), it.value)));
        Self { annotations: placed.collect(), ..Self::new(root) }
    }

    /// The value of an element's `tools:name`.
    pub(super) fn tool(&self, element: &Element<'a>, name: &'a str) -> Option<&'a str> {
        self.annotations.get(&(address(element), name)).copied().or_else(|| tool(element, name))
    }

    pub(super) fn ignores(&self, element: &Element, check: Check) -> bool {
        let silenced = self.silenced.get_or_init(|| {
            let mut silenced = HashMap::default();
            self.gather(self.root, &[], &mut silenced);
            silenced
        });
        silenced.get(&address(element)).is_some_and(|checks| checks.contains(&check))
    }

    fn gather(&self, element: &Element<'a>, inherited: &[Check], silenced: &mut HashMap<usize, Vec<Check>>) {
        let own = self.tool(element, "ignore");
        let is_silenced = |check: &Check| inherited.contains(check) || own.is_some_and(|list| lists(list, *check));
        let checks = match own {
            Some(_) => Check::NAMES.iter().filter_map(|name| Check::named(name)).filter(is_silenced).collect(),
            None => inherited.to_vec(),
        };
        element.elements().for_each(|child| self.gather(child, &checks, silenced));
        if !checks.is_empty() {
            silenced.insert(address(element), checks);
        }
    }
}

/// Whether the value defined at `span`, or the `<resources>` around it, silences `check`.
pub(super) fn value_ignores(span: Span, check: Check) -> bool {
    let file = span.source().map_or("", |source| source.text());
    let root = file.find("<resources").map(|start| &file[start..]);
    let own = span.source().and_then(|source| source.offset_of(span.text())).and_then(|start| {
        let end = file.ceil_char_boundary(start + 1);
        Some(&file[file[..end].rfind('<')?..])
    });
    [own, root].into_iter().flatten().filter_map(|tag| tool_in_tag(tag, "ignore")).any(|list| lists(list, check))
}

/// The value of `tools:name` in an element's start tag.
pub(super) fn tool<'a>(element: &Element<'a>, name: &str) -> Option<&'a str> {
    tool_in_tag(element.span.text(), name)
}

/// `text` begins with a start tag, which is known to be well-formed.
fn tool_in_tag<'t>(mut text: &'t str, name: &str) -> Option<&'t str> {
    loop {
        let (before, rest) = text.split_at(text.find(['"', '\'', '>'])?);
        let quote = rest.chars().next().filter(|mark| *mark != '>')?;
        let (value, after) = rest[1..].split_once(quote)?;
        let attribute = before.trim_end().trim_end_matches('=').split_whitespace().next_back()?;
        if attribute.strip_prefix("tools:") == Some(name) {
            return Some(value);
        }
        text = after;
    }
}

fn lists(list: &str, check: Check) -> bool {
    list.split(',').any(|item| check.is_named_by(item.trim()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_attribute_of_the_first_tag_counts() {
        assert_eq!(tool_in_tag("<a x='>' tools:ignore = \"B\">", "ignore"), Some("B"));
        assert_eq!(tool_in_tag("<a x='tools:ignore=\"B\"'><b tools:ignore='C'>", "ignore"), None);
    }
}
