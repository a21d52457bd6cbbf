//! Writes a tree as XML text, laid out as Android Studio does: two or more attributes get a line each.

use std::fmt::Write;

use crate::model::xml::{Element, Namespace, Node, ns};

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n";
const INDENT: &str = "    ";

/// A document's text. Attributes are written from their `value`, whether or not they are compiled.
pub(crate) fn print(root: &Element) -> String {
    print_with_comments(root, &|_| Vec::new())
}

/// The same, with the lines that `comment` gives in a comment above each element.
pub(crate) fn print_with_comments<'a>(root: &Element<'a>, comment: &dyn Fn(&Element<'a>) -> Vec<String>) -> String {
    let scope = vec![("xml".to_owned(), ns::XML)];
    let mut printer = Printer { text: DECLARATION.to_owned(), scope, comment };
    printer.element(root, Some(0));
    printer.text
}

/// `text` as it must be written between an attribute's double quotes.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::new();
    push_escaped(&mut escaped, text, true);
    escaped
}

struct Printer<'a, 'c> {
    text: String,
    /// The prefixes in force and their URIs, innermost last.
    scope: Vec<(String, &'a str)>,
    comment: &'c dyn Fn(&Element<'a>) -> Vec<String>,
}

impl<'a> Printer<'a, '_> {
    /// `depth` is `None` amid text, where added white space would change the meaning.
    fn element(&mut self, element: &Element<'a>, depth: Option<usize>) {
        let outer = self.scope.len();
        if let Some(depth) = depth {
            self.comment(element, depth);
            self.indent(depth);
        }
        let name = self.start_tag(element, depth);
        let has_text = element.children.iter().any(|node| matches!(node, Node::Text(run) if !is_blank(run.text)));
        let inner = depth.filter(|_| !has_text).map(|depth| depth + 1);
        if element.children.is_empty() || inner.is_some() && element.elements().next().is_none() {
            self.text.push_str(" />");
        } else {
            self.text.push_str(if inner.is_some() { ">\n" } else { ">" });
            for child in &element.children {
                match child {
                    Node::Element(child) => self.element(child, inner),
                    Node::Text(run) if inner.is_none() => push_escaped(&mut self.text, run.text, false),
                    Node::Text(_) => {}
                }
            }
            self.indent(inner.and(depth).unwrap_or(0));
            let _ = write!(self.text, "</{name}>");
        }
        if depth.is_some() {
            self.text.push('\n');
        }
        self.scope.truncate(outer);
    }

    /// Writes all of a start tag but its end, and returns the element's name with its prefix.
    fn start_tag(&mut self, element: &Element<'a>, depth: Option<usize>) -> String {
        let outer = self.scope.len();
        self.scope.extend(element.namespaces.iter().map(|&Namespace { prefix, uri }| (prefix.to_owned(), uri)));
        let name = self.qualified(element.namespace, element.name, true);
        let attributes: Vec<_> = (element.attributes.iter())
            .map(|attribute| (self.qualified(attribute.namespace, attribute.name, false), attribute.value))
            .collect();
        let declarations = self.scope[outer..].iter().map(|(prefix, uri)| match prefix.as_str() {
            "" => ("xmlns".to_owned(), *uri),
            prefix => (format!("xmlns:{prefix}"), *uri),
        });
        let pairs: Vec<_> = declarations.chain(attributes).collect();

        let _ = write!(self.text, "<{name}");
        for (name, value) in &pairs {
            match depth {
                Some(depth) if pairs.len() > 1 => {
                    self.text.push('\n');
                    self.indent(depth + 1);
                }
                _ => self.text.push(' '),
            }
            let _ = write!(self.text, "{name}=\"");
            push_escaped(&mut self.text, value, true);
            self.text.push('"');
        }
        name
    }

    /// A name with its prefix. Compiled XML may use a namespace that it never declares; one is declared for it.
    fn qualified(&mut self, uri: &'a str, name: &str, is_element: bool) -> String {
        let bound = |prefix: &str| self.scope.iter().rfind(|(declared, _)| declared == prefix).map(|(_, uri)| *uri);
        if uri.is_empty() || is_element && bound("") == Some(uri) {
            return name.to_owned();
        }
        let usable = |(prefix, to): &&(String, &str)| *to == uri && !prefix.is_empty() && bound(prefix) == Some(uri);
        if let Some((prefix, _)) = self.scope.iter().rfind(usable) {
            return format!("{prefix}:{name}");
        }
        let usual = [(ns::ANDROID, "android"), (ns::AUTO, "app"), (ns::TOOLS, "tools")];
        let usual = usual.iter().filter(|(known, _)| *known == uri).map(|(_, prefix)| (*prefix).to_owned());
        let numbered = (self.scope.len()..).map(|number| format!("ns{number}"));
        let prefix = usual.chain(numbered).find(|prefix| bound(prefix).is_none()).unwrap_or_default();
        let qualified = format!("{prefix}:{name}");
        self.scope.push((prefix, uri));
        qualified
    }

    fn comment(&mut self, element: &Element<'a>, depth: usize) {
        let lines = (self.comment)(element);
        for (number, line) in lines.iter().enumerate() {
            self.indent(depth);
            self.text.push_str(if number == 0 { "<!-- " } else { "     " });
            for character in line.chars() {
                // Two hyphens in a row would end the comment.
                if character == '-' && self.text.ends_with('-') {
                    self.text.push(' ');
                }
                self.text.push(if character.is_control() { ' ' } else { character });
            }
            self.text.push_str(if number + 1 == lines.len() { " -->\n" } else { "\n" });
        }
    }

    fn indent(&mut self, depth: usize) {
        self.text.extend(std::iter::repeat_n(INDENT, depth));
    }
}

fn is_blank(text: &str) -> bool {
    text.trim_ascii().is_empty()
}

fn push_escaped(out: &mut String, text: &str, in_attribute: bool) {
    for character in text.chars() {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' if in_attribute => out.push_str("&quot;"),
            // In an attribute a reader turns these into spaces, unless they are written as references.
            '\n' | '\t' if !in_attribute => out.push(character),
            _ if character.is_control() => out.extend(format!("&#{};", u32::from(character)).chars()),
            _ => out.push(character),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Diagnostics;
    use crate::format::xml::parse;
    use crate::model::xml::Attribute;
    use crate::source::Arena;

    fn reprinted(text: &str) -> String {
        let arena = Arena::default();
        let root = parse(arena.source("a.xml", text), &arena, &Diagnostics::default()).unwrap();
        print(&root).replace(DECLARATION, "")
    }

    #[test]
    fn several_attributes_get_a_line_each() {
        let text = reprinted("<a xmlns:p='u' p:x='1'> <b y='2'> </b></a>");
        assert_eq!(text, "<a\n    xmlns:p=\"u\"\n    p:x=\"1\">\n    <b y=\"2\" />\n</a>\n");
    }

    #[test]
    fn text_and_values_come_back_as_they_were() {
        let text = "<a x=\"&lt;&amp;&quot;&#10;&#9;\">one <b>&amp; <c /></b>\ntwo</a>\n";
        assert_eq!(reprinted(text), text);
    }

    #[test]
    fn a_namespace_that_was_never_declared_gets_a_prefix() {
        let mut root = Element::new("a");
        root.set(Attribute::new(ns::ANDROID, "x", "1"));
        assert!(print(&root).contains(&format!("xmlns:android=\"{}\"\n    android:x=\"1\"", ns::ANDROID)));
    }

    #[test]
    fn a_comment_cannot_be_ended_from_inside() {
        let text = print_with_comments(&Element::new("a"), &|_| vec!["x---><b>".to_owned()]);
        assert!(text.ends_with("<!-- x- - -><b> -->\n<a />\n"), "{text}");
    }
}
