//! Resolves the references in values, and reads each style item as its attribute says.

use std::sync::{Mutex, PoisonError};

use super::symbols::Symbols;
use super::unresolved::{Role, Unresolved};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, list, nearest};
use crate::format::escapes::{trim, unescape};
use crate::format::literal;
use crate::model::{
    ApiLevel, Attr, Formats, Item, Macro, RawValue, Reference, ResourceId, ResourceName, ResourceType, StyleItem,
    Value, ValueKind,
};
use crate::source::{Arena, Span, limits};

/// What a value with no attribute behind it may be.
pub(super) static ANYTHING: Attr = Attr::new(Formats::ANY);

pub(super) struct Resolver<'a, 'r> {
    pub(super) symbols: &'r Symbols<'a, 'r>,
    /// The package of a name that gives none: a static library's, or empty for the app.
    home: &'a str,
    pub(super) min_sdk: ApiLevel,
    pub(super) arena: &'a Arena,
    pub(super) report: &'r Diagnostics,
    /// These are explained at the end, when it is known how many there are.
    unresolved: Mutex<Vec<Unresolved<'a>>>,
}

impl<'a, 'r> Resolver<'a, 'r> {
    pub(super) fn new(
        symbols: &'r Symbols<'a, 'r>,
        home: &'a str,
        min_sdk: ApiLevel,
        arena: &'a Arena,
        report: &'r Diagnostics,
    ) -> Self {
        Self { symbols, home, min_sdk, arena, report, unresolved: Mutex::default() }
    }

    /// Whether the resource of this name came from the static library that this resolves for.
    pub(super) fn owns(&self, name: &str) -> bool {
        name.strip_prefix(self.home).is_some_and(|rest| rest.starts_with('$'))
    }

    /// The name that is meant by one which was written in the package `home`.
    fn qualify(&self, name: ResourceName<'a>, home: &'a str) -> ResourceName<'a> {
        if name.package.is_empty() { ResourceName { package: home, ..name } } else { self.symbols.localize(name) }
    }

    pub(super) fn into_unresolved(self) -> Vec<Unresolved<'a>> {
        self.unresolved.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// Links a value, unless it is a file.
    pub(super) fn value(&self, value: &mut Value<'a>, span: Span<'a>) {
        match value {
            Value::Item(item) => self.item(item, None, || span.content()),
            Value::Array(items) => items.iter_mut().for_each(|(item, span)| self.item(item, None, || *span)),
            Value::Plurals(items) => items.iter_mut().for_each(|(_, item, span)| self.item(item, None, || *span)),
            Value::Attr(attr) => {
                attr.symbols.iter_mut().for_each(|symbol| _ = self.reference(&mut symbol.id, Role::Value, || span));
            }
            Value::Styleable(members) => {
                members.iter_mut().for_each(|(member, span)| _ = self.reference(member, Role::Attribute, || *span));
            }
            Value::Style(style) => {
                let role = if style.parent_is_implied { Role::ImpliedParent } else { Role::Parent };
                style.parent.iter_mut().for_each(|parent| _ = self.reference(parent, role, || span));
                style.items.iter_mut().for_each(|item| self.style_item(item));
            }
            Value::Sealed(_) | Value::File(_) | Value::Macro(_) => {}
        }
    }

    /// Gives a reference its id. For an attribute, returns what it takes.
    pub(super) fn reference(
        &self,
        reference: &mut Reference<'a>,
        role: Role,
        place: impl FnOnce() -> Span<'a>,
    ) -> Option<&'r Attr<'a>> {
        let name = self.qualify(reference.name?, self.home);
        *reference = Reference { name: Some(name), expected: Formats::empty(), ..*reference };
        match self.symbols.find(name) {
            Some(found) if found.public || reference.private || name.package == self.home => {
                let id = if name.kind == ResourceType::Id { found.id.as_view_id(self.min_sdk) } else { found.id };
                reference.id = ResourceId::non_zero(id.0);
                reference.dynamic = found.dynamic;
                Some(found.attr.unwrap_or(&ANYTHING))
            }
            found => {
                let unresolved =
                    Unresolved { name, kind: reference.kind, role, is_private: found.is_some(), span: place() };
                self.unresolved.lock().unwrap_or_else(PoisonError::into_inner).push(unresolved);
                None
            }
        }
    }

    /// Links an item, in which a macro is read as `attr` says, or else as the item's resource does.
    pub(super) fn item(&self, item: &mut Item<'a>, attr: Option<&Attr<'a>>, place: impl Fn() -> Span<'a>) {
        let mut expanded = Vec::new();
        while let Item::Reference(reference) = item {
            let target = reference.name.map(|name| self.qualify(name, self.home));
            let Some((target, definition)) = target.zip(target.and_then(|name| self.symbols.find_macro(name))) else {
                self.reference(reference, Role::Value, place);
                return;
            };
            if expanded.len() == limits::MACRO_DEPTH {
                return self.report.push(endless_macro(&expanded, definition).at(place()));
            }
            expanded.push(definition);
            let (name, own) = (*reference, Attr::new(reference.expected));
            let attr = attr.unwrap_or(&own);
            *item = match literal::parse_for(definition.raw, attr) {
                _ if matches!(definition.string, Item::Styled(_)) => definition.string,
                Some(Item::Reference(next)) => {
                    let next = literal::resolve_prefix(next, &definition.namespaces);
                    let name = next.name.map(|name| self.qualify(name, target.package));
                    Item::Reference(Reference { name, expected: attr.formats, ..next })
                }
                Some(item) => item,
                None if attr.formats.contains(Formats::STRING) => definition.string,
                None => {
                    let error = bad_value(definition.raw, "this value", attr, place());
                    return self.report.push(error.note(format!("that is what `{name}` stands for")));
                }
            };
        }
    }

    fn style_item(&self, StyleItem { attr: key, value, span }: &mut StyleItem<'a>) {
        let Some(attr) = self.reference(key, Role::Attribute, || *span) else { return };
        if let Item::Unparsed(raw) = *value {
            *value = match literal::parse_for(raw, attr) {
                Some(item) => item,
                None => Item::Text(unescape(raw).map_or(raw, |text| self.arena.keep(text))),
            };
        }
        self.item(value, Some(attr), || span.content());
        if !accepts(attr, value) {
            let subject = key.name.map(|name| format!("`{}`", name.as_attribute())).unwrap_or_default();
            self.report.push(bad_value(span.content().text(), &subject, attr, span.content()));
        }
    }
}

/// The error for a macro that still stands for `next` when the limit is reached.
fn endless_macro(expanded: &[&Macro], next: &Macro) -> Diagnostic {
    if expanded.iter().any(|earlier| std::ptr::eq(*earlier, next)) {
        return Diagnostic::error(Code::Cycle, "this macro stands for itself, through others");
    }
    let message = format!("macros may stand for one another at most {} deep", limits::MACRO_DEPTH);
    Diagnostic::error(Code::LimitExceeded, message)
}

fn accepts(attr: &Attr, item: &Item) -> bool {
    let RawValue { kind, data } = match item {
        Item::Primitive(value) => *value,
        Item::Reference(_) | Item::Id => return true,
        Item::Text(_) | Item::Styled(_) | Item::Unparsed(_) => return attr.formats.contains(Formats::STRING),
    };
    if !matches!(kind, ValueKind::INT_DEC | ValueKind::INT_HEX) {
        return Formats::holding(kind).intersects(attr.formats | Formats::REFERENCE);
    }
    let values = || attr.symbols.iter().map(|symbol| symbol.value.data);
    let range = attr.min.unwrap_or(i32::MIN)..=attr.max.unwrap_or(i32::MAX);
    attr.formats.contains(Formats::ENUM) && values().any(|value| value == data)
        || attr.formats.contains(Formats::FLAGS) && data & !values().fold(0, |all, flag| all | flag) == 0
        || attr.formats.contains(Formats::INTEGER) && range.contains(&data.cast_signed())
}

/// The error for `text`, which `attr` does not take. `subject` is what the message calls the attribute.
pub(super) fn bad_value(text: &str, subject: &str, attr: &Attr, place: Span) -> Diagnostic {
    const MOST_LISTED: usize = 40;
    let text = trim(text);
    let names = || attr.symbols.iter().map(|symbol| symbol.name());
    let mut takes: Vec<String> = (attr.formats | Formats::REFERENCE).examples().map(str::to_owned).collect();
    if !attr.symbols.is_empty() {
        let (how, joint) = if attr.formats.contains(Formats::FLAGS) { ("any", "and") } else { ("one", "or") };
        let shown = names().take(MOST_LISTED).map(|name| format!("`{name}`"));
        let rest = (attr.symbols.len() > MOST_LISTED).then(|| format!("{} more", attr.symbols.len() - MOST_LISTED));
        takes.push(format!("{how} of {}", list(shown.chain(rest), joint)));
    }
    let mut error = Diagnostic::error(Code::BadValue, format!("`{text}` is not valid for {subject}"));
    let unknown = text.split('|').map(trim).find(|word| !names().any(|name| name == *word)).unwrap_or(text);
    error = match nearest(unknown, names()) {
        Some(meant) => error.suggest(place.narrow(unknown), Some(meant)),
        None if attr.formats.contains(Formats::DIMENSION) && text.parse::<f32>().is_ok() => {
            error.fix(place.narrow(text), format!("{text}dp"), format!("a dimension needs a unit, as in `{text}dp`"))
        }
        None => error.suggest(place.narrow(text), literal::meant(text, attr.formats)),
    };
    let bounds = [("at least", attr.min), ("at most", attr.max)].into_iter();
    let bounds = bounds.filter_map(|(words, bound)| Some(format!("; an integer is {words} {}", bound?)));
    error.note(format!("it takes {}{}", list(takes, "or"), bounds.collect::<String>()))
}
