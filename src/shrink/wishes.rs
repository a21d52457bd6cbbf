//! What files such as `res/raw/keep.xml` say with `tools:keep`, `tools:discard` and `tools:shrinkMode`.

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::format::glob::Glob;
use crate::format::xml;
use crate::model::xml::{Attribute, Element, ns};
use crate::model::{Contents, ResourceType, Table, Value};
use crate::source::Arena;

const MARKS: [&str; 3] = [":keep", ":discard", ":shrinkMode"];

#[derive(Default)]
pub(super) struct Wishes<'a> {
    kept: Vec<Pattern<'a>>,
    discarded: Vec<Pattern<'a>>,
    /// The app looks up by name only what it asks to keep.
    pub(super) is_strict: bool,
}

struct Pattern<'a> {
    written: &'a str,
    kind: ResourceType,
    name: Glob,
}

impl<'a> Wishes<'a> {
    pub(super) fn of(table: &Table<'a>, arena: &'a Arena, report: &Diagnostics) -> Self {
        let mut wishes = Self::default();
        let entries = [ResourceType::Raw, ResourceType::Xml].into_iter().flat_map(|kind| table.of_type(kind));
        for variant in entries.flat_map(|entry| &entry.variants) {
            // Linking has taken the attributes of `tools:` out of a compiled file, so its source is read again.
            let source = match &variant.value {
                Value::File(file) if file.path.ends_with(".xml") => match &file.contents {
                    Contents::Bytes(raw) => raw.read_text(arena).ok(),
                    Contents::Xml(root) if root.is("resources") => root.span.source(),
                    _ => None,
                },
                _ => None,
            };
            // A raw file may be anything, but one that has wishes must be sound, or they would be lost.
            let has_wishes = |text: &str| text.contains("<resources") && MARKS.iter().any(|mark| text.contains(mark));
            let source = source.filter(|source| has_wishes(source.text()));
            let root = source.and_then(|source| xml::parse(source, arena, report).ok());
            root.iter().filter(|root| root.is("resources")).for_each(|root| wishes.add(root, report));
        }
        wishes
    }

    fn add(&mut self, root: &Element<'a>, report: &Diagnostics) {
        let patterns = |name| root.attribute(ns::TOOLS, name).into_iter().flat_map(|list| patterns(list, report));
        self.kept.extend(patterns("keep"));
        self.discarded.extend(patterns("discard"));
        self.is_strict |= root.attribute(ns::TOOLS, "shrinkMode").is_some_and(|mode| mode.value == "strict");
    }

    /// The pattern that asks to keep the resource, if one does.
    pub(super) fn keeps(&self, kind: ResourceType, name: &str) -> Option<&'a str> {
        self.kept.iter().find(|pattern| pattern.matches(kind, name)).map(|pattern| pattern.written)
    }

    pub(super) fn discards(&self, kind: ResourceType, name: &str) -> bool {
        self.discarded.iter().any(|pattern| pattern.matches(kind, name)) && self.keeps(kind, name).is_none()
    }
}

fn patterns<'a>(list: &Attribute<'a>, report: &Diagnostics) -> Vec<Pattern<'a>> {
    let parse = |written: &'a str| {
        let (kind, name) = written.strip_prefix('@')?.split_once('/')?;
        Some(Pattern { written, kind: ResourceType::parse(kind)?, name: Glob::parse(&name.replace('.', "_"))? })
    };
    let parse_or_warn = |written: &'a str| {
        let pattern = parse(written);
        if pattern.is_none() {
            let warning = Diagnostic::warning(Code::BadKeepPattern, format!("`{written}` names no resources"));
            report.push(warning.at(list.value_span().narrow(written)).help("write it as `@drawable/flag_*`"));
        }
        pattern
    };
    list.value.split(',').flat_map(str::split_whitespace).filter_map(parse_or_warn).collect()
}

impl Pattern<'_> {
    fn matches(&self, kind: ResourceType, name: &str) -> bool {
        kind == self.kind && self.name.matches(&name.replace('.', "_"))
    }
}
