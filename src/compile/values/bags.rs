//! Resources with many values: styles, arrays and plurals.

use super::{Values, attr, required};
use crate::diagnostic::{Code, Diagnostic, OrReport, list, nearest};
use crate::format::escapes::trim;
use crate::format::literal;
use crate::model::xml::Element;
use crate::model::{Flagged, Formats, Item, Quantity, Reference, ResourceName, ResourceType, Style, StyleItem, Value};
use crate::source::Span;

impl<'a> Values<'a, '_> {
    /// Reads each `<item>` that no feature flag turns off. A fault in one is reported, and the others are still read.
    fn items<T>(
        &mut self,
        parent: &Element<'a>,
        mut read: impl FnMut(&mut Self, &Element<'a>) -> Result<T, Diagnostic>,
    ) -> Vec<T> {
        let (report, mut items) = (self.compiler.report, self.children(parent, &["item"]));
        // aapt2 reads no flag on a plural's item.
        if self.compiler.feature_flags.is_some() && !parent.is("plurals") {
            items.retain(|item| self.flagged(item).or_report(report).is_ok_and(|flagged| flagged != Flagged::Off));
        }
        let mut all = Vec::with_capacity(items.len());
        all.extend(items.into_iter().filter_map(|item| read(self, item).or_report(report).ok()));
        all
    }

    pub(super) fn style(&mut self, element: &Element<'a>) -> Result<Value<'a>, Diagnostic> {
        let explicit = element.plain("parent");
        let parent = match explicit.map(|parent| (parent, trim(parent.value))) {
            Some((_, "")) => None,
            Some((attribute, text)) if text.starts_with("style/") && !text.contains(':') => {
                let error = Diagnostic::error(Code::BadValue, format!("`{text}` is not a style"));
                return Err(error.suggest(attribute.value_span(), Some(format!("@{text}"))));
            }
            Some((attribute, text)) => {
                let parent = literal::named(text.strip_prefix(['@', '?']).unwrap_or(text), ResourceType::Style);
                let parent = parent.ok_or_else(|| {
                    Diagnostic::error(Code::BadValue, format!("`{text}` is not a style"))
                        .label(attribute.value_span(), "expected a name such as `@style/Base`, or nothing")
                })?;
                Some(self.resolve(parent, element))
            }
            None => trim(required(element, "name")?.value)
                .rsplit_once('.')
                .map(|(parent, _)| Reference::named(ResourceName::local(ResourceType::Style, parent))),
        };
        let items = self.items(element, |values, item| {
            let attr = values.attr_reference(item)?;
            let (value, span) = values.item(item, Formats::empty())?;
            Ok(StyleItem { attr, value, span: item.span.to(span) })
        });
        let parent_is_implied = parent.is_some() && explicit.is_none();
        Ok(Value::Style(Box::new(Style { parent, parent_is_implied, items })))
    }

    /// The attribute that an element's `name` refers to.
    pub(super) fn attr_reference(&self, element: &Element<'a>) -> Result<Reference<'a>, Diagnostic> {
        let name = required(element, "name")?;
        let attr = literal::named(trim(name.value), ResourceType::Attr).ok_or_else(|| {
            Diagnostic::error(Code::BadName, format!("`{}` does not name an attribute", name.value))
                .label(name.value_span(), "expected a name such as `android:textColor`")
        })?;
        Ok(self.resolve(attr, element))
    }

    /// An `<array>` has no `formats` of its own, and may name them.
    pub(super) fn array(&mut self, element: &Element<'a>, formats: Option<Formats>) -> Result<Value<'a>, Diagnostic> {
        let named = element.plain("format").filter(|format| formats.is_none() && !format.value.is_empty());
        let formats = named.map(attr::one_format).transpose()?.or(formats).unwrap_or(Formats::ANY);
        Ok(Value::Array(self.items(element, |values, item| values.item(item, formats))))
    }

    pub(super) fn plurals(&mut self, element: &Element<'a>) -> Result<Value<'a>, Diagnostic> {
        let mut items: Vec<(Quantity, Item, Span)> = self.items(element, |values, item| {
            let attribute = required(item, "quantity")?;
            let word = trim(attribute.value);
            let quantity = Quantity::ALL.into_iter().find(|quantity| quantity.name() == word).ok_or_else(|| {
                let names = Quantity::ALL.map(Quantity::name);
                Diagnostic::error(Code::BadValue, format!("`{word}` is not a quantity"))
                    .suggest(attribute.value_span(), nearest(word, names))
                    .note(format!("the quantities are {}", list(names, "and")))
            })?;
            let (value, span) = values.item(item, Formats::STRING)?;
            Ok((quantity, value, item.span.to(span)))
        });
        items.sort_by_key(|(quantity, ..)| *quantity);
        match items.array_windows().find(|[first, second]| first.0 == second.0) {
            Some([(quantity, _, first), (_, _, second)]) => {
                let message = format!("the quantity `{}` is given twice", quantity.name());
                Err(Diagnostic::error(Code::DuplicateResource, message)
                    .label(*second, "again here")
                    .label(*first, "first here"))
            }
            None => Ok(Value::Plurals(items)),
        }
    }
}
