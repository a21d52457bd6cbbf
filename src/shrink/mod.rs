//! Leaves out the resources that an app cannot reach. Those that stay keep their ids.
//!
//! The roots are the manifest, the numbers in the code, what [`wishes`] ask to keep, and whatever [`names`] in the code
//! could look up. From those, references are followed through every value and XML file.

mod code;
mod names;
mod paths;
mod verdicts;
mod wishes;

use foldhash::HashMap;

pub(crate) use self::code::CodeUses;
use self::names::Names;
pub(crate) use self::paths::shorten_paths;
use self::verdicts::Reason;
pub(crate) use self::verdicts::Verdicts;
use self::wishes::Wishes;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::model::xml::Element;
use crate::model::{Contents, Entry, Item, ResourceId, ResourceType, Table, Value};
use crate::source::{Arena, InputFile};

/// The files that a web view shows can name resources, by addresses with `android_res/`.
const WEB_ENDINGS: [&str; 5] = [".html", ".htm", ".xhtml", ".css", ".js"];

/// `assets` are the app's other files.
pub(crate) fn remove_unreached<'a>(
    manifest: &Element<'a>,
    table: &mut Table<'a>,
    code: &CodeUses,
    assets: &[InputFile<'a>],
    arena: &'a Arena,
    report: &Diagnostics,
) -> Result<Verdicts, Diagnostic> {
    let wishes = Wishes::of(table, arena, report);
    let mut graph = Graph::new(table, &wishes);
    graph.follow_xml(manifest, &Reason::Manifest);
    for (kind, entry) in table.entries() {
        let is_in_code = entry.id.is_some_and(|id| code.has(id)).then_some(Reason::Code);
        let is_wanted = || wishes.keeps(kind, entry.name).map(|pattern| Reason::Kept(pattern.to_owned()));
        if let Some(reason) = is_in_code.or_else(is_wanted).or(entry.overlayable.map(|_| Reason::Overlayable)) {
            graph.reach(entry.id, &reason);
        }
    }
    graph.follow()?;
    // Guesses come last, so that what is surely used is not put down to them.
    for text in code.strings.iter().filter(|_| !wishes.is_strict) {
        let found = graph
            .names
            .in_address(text)
            .chain(code.looks_up_names.then(|| graph.names.made_of(text)).into_iter().flatten());
        found.collect::<Vec<_>>().into_iter().for_each(|id| graph.reach(Some(id), &Reason::Named(text.clone())));
    }
    assets.iter().try_for_each(|file| graph.follow_page(file))?;
    graph.follow()?;

    let verdicts = Verdicts::new(table, &graph.reasons);
    verdicts.carry_out(table);
    Ok(verdicts)
}

struct Graph<'t, 'a> {
    entries: HashMap<ResourceId, &'t Entry<'a>>,
    names: Names<'a>,
    /// Why each resource that has been reached was, the first time.
    reasons: HashMap<ResourceId, Reason>,
    /// Those whose own references are yet to be followed.
    waiting: std::collections::VecDeque<ResourceId>,
}

impl<'t, 'a> Graph<'t, 'a> {
    fn new(table: &'t Table<'a>, wishes: &Wishes) -> Self {
        let wanted = table.entries().filter(|(kind, entry)| !wishes.discards(*kind, entry.name));
        let entries = wanted.filter_map(|(_, entry)| Some((entry.id?, entry))).collect();
        Self { entries, names: Names::of(table), reasons: HashMap::default(), waiting: Default::default() }
    }

    fn reach(&mut self, id: Option<ResourceId>, reason: &Reason) {
        if let Some(id) = id.filter(|id| self.entries.contains_key(id) && !self.reasons.contains_key(id)) {
            self.reasons.insert(id, reason.clone());
            self.waiting.push_back(id);
        }
    }

    fn follow(&mut self) -> Result<(), Diagnostic> {
        while let Some(id) = self.waiting.pop_front() {
            let entry = self.entries[&id];
            entry.variants.iter().try_for_each(|variant| self.follow_value(variant.value.open(), &Reason::From(id)))?;
        }
        Ok(())
    }

    fn follow_value(&mut self, value: &Value<'a>, reason: &Reason) -> Result<(), Diagnostic> {
        value.for_each_item(|item| self.follow_item(item, reason));
        match value {
            Value::Style(style) => {
                let references = style.parent.iter().chain(style.items.iter().map(|item| &item.attr));
                references.for_each(|reference| self.reach(reference.id, reason));
            }
            Value::Attr(attr) => attr.symbols.iter().for_each(|symbol| self.reach(symbol.id.id, reason)),
            Value::File(file) => match &file.contents {
                Contents::Xml(root) => self.follow_xml(root, reason),
                Contents::Bytes(bytes) => self.follow_page(bytes)?,
                Contents::NotLoaded => {}
            },
            _ => {}
        }
        Ok(())
    }

    fn follow_item(&mut self, item: &Item, reason: &Reason) {
        if let Item::Reference(reference) = item {
            self.reach(reference.id, reason);
        }
        // ConstraintLayout lists the ids of views as text, and an address can stand in any string.
        let Some(text) = item.text() else { return };
        let views = text.split(',').filter_map(|name| self.names.exact(ResourceType::Id, name.trim()));
        let found: Vec<_> = views.chain(self.names.in_address(text)).collect();
        found.into_iter().for_each(|id| self.reach(Some(id), reason));
    }

    fn follow_xml(&mut self, root: &Element, reason: &Reason) {
        root.walk(&mut |element| {
            for attribute in &element.attributes {
                self.reach(attribute.id, reason);
                self.follow_item(&attribute.compiled.unwrap_or(Item::Text(attribute.value)), reason);
            }
            // A wearable app's description names its raw resource in the text of an element.
            if element.is("rawPathResId") {
                let text = element.children.iter().find_map(|node| node.as_text());
                self.reach(text.and_then(|name| self.names.exact(ResourceType::Raw, name.trim())), reason);
            }
        });
    }

    fn follow_page(&mut self, file: &InputFile) -> Result<(), Diagnostic> {
        if WEB_ENDINGS.iter().any(|ending| file.name.ends_with(ending)) {
            let found: Vec<_> = self.names.in_page(&String::from_utf8_lossy(&file.read()?)).collect();
            let reason = Reason::Page(crate::source::file_name(file.name).to_owned());
            found.into_iter().for_each(|id| self.reach(Some(id), &reason));
        }
        Ok(())
    }
}
