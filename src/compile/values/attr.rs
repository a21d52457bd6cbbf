//! Attributes, and the styleables that group them.

use super::{Values, required};
use crate::compile::names;
use crate::diagnostic::{Code, Diagnostic, OrReport, list, nearest};
use crate::format::escapes::trim;
use crate::format::literal;
use crate::model::xml::{Attribute, Element};
use crate::model::{
    Attr, Config, Definition, Formats, RawValue, Reference, ResourceName, ResourceType, Symbol, Value, Variant,
};
use crate::source::{Span, limits};

impl<'a> Values<'a, '_> {
    pub(super) fn attr(&mut self, element: &Element<'a>) -> Result<Attr<'a>, Diagnostic> {
        let mut attr = Attr::new(element.plain("format").map_or(Ok(Formats::empty()), formats)?);
        let bound = |name| match element.plain(name) {
            Some(bound) if !attr.formats.contains(Formats::INTEGER) => {
                Err(Diagnostic::error(Code::BadAttr, format!("`{name}` needs `format=\"integer\"`")).at(bound.span))
            }
            bound => bound.map(|bound| Ok(integer(bound)?.data.cast_signed())).transpose(),
        };
        (attr.min, attr.max) = (bound("min")?, bound("max")?);
        let mut symbols = Vec::new();
        for child in self.children(element, &["enum", "flag"]) {
            attr.formats |= if child.is("enum") { Formats::ENUM } else { Formats::FLAGS };
            if attr.formats.contains(Formats::ENUM | Formats::FLAGS) {
                let error = Diagnostic::error(Code::BadAttr, "an attribute has either enum values or flags, not both");
                return Err(error.at(child.name_span()));
            }
            if symbols.len() == limits::ATTR_SYMBOLS {
                let message = format!("an attribute may have at most {} enum values or flags", limits::ATTR_SYMBOLS);
                return Err(Diagnostic::error(Code::LimitExceeded, message).at(child.span));
            }
            let name = names::of_attribute(required(child, "name")?, self.compiler.rules)?;
            let id = Reference::named(ResourceName::local(ResourceType::Id, name));
            symbols.push((Symbol { id, value: integer(required(child, "value")?)? }, child.span));
            self.batch.definitions.push(Definition::id(name, child.span));
        }
        symbols.sort_by_key(|(symbol, _)| symbol.name());
        if let Some([(symbol, first), (_, second)]) = symbols.array_windows().find(|[a, b]| a.0.name() == b.0.name()) {
            let error = Diagnostic::error(Code::DuplicateResource, format!("`{}` is given twice", symbol.name()));
            return Err(error.label(*second, "again here").label(*first, "first here"));
        }
        attr.symbols = symbols.into_iter().map(|(symbol, _)| symbol).collect();
        attr.formats = if attr.formats.is_empty() { Formats::ANY } else { attr.formats };
        Ok(attr)
    }

    pub(super) fn styleable(&mut self, element: &Element<'a>) -> Result<Value<'a>, Diagnostic> {
        let report = self.compiler.report;
        let members = self.children(element, &["attr"]).into_iter();
        Ok(Value::Styleable(members.filter_map(|member| self.member(member).or_report(report).ok()).collect()))
    }

    /// Reads an `<attr>` of a styleable. One that has a format is a definition too.
    fn member(&mut self, element: &Element<'a>) -> Result<(Reference<'a>, Span<'a>), Diagnostic> {
        let (reference, attr) = (self.attr_reference(element)?, self.attr(element)?);
        if let Some(ResourceName { package: "", kind, entry: name }) = reference.name
            && attr.formats != Formats::ANY
        {
            names::check(name, || element.span, self.compiler.rules)?;
            self.give_way(name, &attr);
            self.members.insert(name, self.batch.definitions.len());
            let variant = Variant::new(Config::DEFAULT, Value::Attr(Box::new(attr)), element.span);
            self.batch.definitions.push(Definition { kind, name, variant });
        }
        Ok((reference, element.span))
    }

    /// Between files the first of two like definitions stands, but within one a styleable's gives way to a later.
    pub(super) fn give_way(&mut self, name: &str, later: &Attr<'a>) {
        if let Some(index) = self.members.get(name)
            && let Value::Attr(earlier) = &mut self.batch.definitions[*index].variant.value
            && earlier.is_interchangeable_with(later)
        {
            **earlier = later.clone();
        }
    }
}

/// Reads `format="color|reference"`.
fn formats(attribute: &Attribute) -> Result<Formats, Diagnostic> {
    attribute.value.split('|').map(trim).try_fold(Formats::empty(), |all, word| {
        let (_, format) = Formats::NAMES.into_iter().find(|(name, _)| *name == word).ok_or_else(|| {
            let names = Formats::NAMES.map(|(name, _)| name);
            Diagnostic::error(Code::BadValue, format!("`{word}` is not a format"))
                .suggest(attribute.value_span().narrow(word), nearest(word, names))
                .note(format!("the formats are {}", list(names, "and")))
        })?;
        Ok(all | format)
    })
}

/// Reads the `format` of an `<item>` or an `<array>`.
pub(super) fn one_format(attribute: &Attribute) -> Result<Formats, Diagnostic> {
    let format = formats(attribute)?;
    if attribute.value.contains('|') || format.intersects(Formats::ENUM | Formats::FLAGS) {
        return Err(Diagnostic::error(
            Code::BadValue,
            format!("only an `<attr>` can have the format `{}`", attribute.value),
        )
        .label(attribute.value_span(), "expected one format, such as `float`"));
    }
    Ok(format)
}

pub(super) fn integer(attribute: &Attribute) -> Result<RawValue, Diagnostic> {
    literal::integer(attribute.value).ok_or_else(|| {
        Diagnostic::error(Code::BadValue, format!("`{}` is not an integer", attribute.value))
            .label(attribute.value_span(), "expected a number such as `12` or `0x0c`")
    })
}
