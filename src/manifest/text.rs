//! The merged manifest as text.

use super::{Merged, conflicts, markers, schema};
use crate::diagnostic::Location;
use crate::format::xml::{print, print_with_comments};
use crate::model::xml::Element;
use crate::source::Span;

impl Merged<'_> {
    /// The text that means what the build compiles.
    pub(crate) fn text(&self) -> String {
        print(&without_tools(&self.manifest))
    }

    /// The same, with a comment above each element that says where it and its attributes came from.
    pub(crate) fn text_with_blame(&self) -> String {
        let mut comments = Vec::new();
        self.manifest.walk(&mut |element| comments.push(blame(element)));
        let comments = std::cell::RefCell::new(comments.into_iter());
        print_with_comments(&without_tools(&self.manifest), &|_| comments.borrow_mut().next().unwrap_or_default())
    }
}

fn without_tools<'a>(manifest: &Element<'a>) -> Element<'a> {
    let mut manifest = manifest.clone();
    manifest.walk_mut(&mut |element| element.attributes.retain(markers::is_shown));
    manifest
}

fn blame(element: &Element) -> Vec<String> {
    let file = |span: Span| span.source().map(std::ptr::from_ref).map(<*const _>::addr);
    let mut lines = vec![place(element.span)];
    lines.extend(markers::tool(element, "impliedBecause").map(|why| format!("implied because {}", why.value)));
    for attribute in schema::meaningful(element).filter(|attribute| file(attribute.span) != file(element.span)) {
        lines.push(format!("{} from {}", conflicts::usual_name(attribute), place(attribute.span)));
    }
    lines
}

fn place(span: Span) -> String {
    let location = Location::from(span);
    match (location.file(), location.start()) {
        ("", _) => "the build's settings".to_owned(),
        (file, Some(start)) => format!("{file}:{}", start.line),
        (file, None) => file.to_owned(),
    }
}
