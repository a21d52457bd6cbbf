//! Adds each string and plural in the pseudo-locales `en-XA` and `ar-XB`.

use std::ops::Range;

use super::Values;
use crate::compile::pseudo_text::{Method, rewrite};
use crate::format::escapes::trim;
use crate::model::config::{Axis, Locale};
use crate::model::xml::Element;
use crate::model::{Config, Definition, Item, ResourceType, StyleSpan, StyledText, Value, Variant};

/// Which pseudo-locales to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PseudoLocales {
    /// Whether each also comes in the neuter, the feminine and the masculine.
    pub(crate) genders: [bool; 3],
}

impl PseudoLocales {
    pub(crate) const ALL: Self = Self { genders: [true; 3] };
}

/// A pseudo-locale's configuration, and what it puts before each string.
type Target<'a> = (&'a Config, &'static str);

/// For each method, the configurations that the values of one file go to.
pub(super) struct Targets<'a>(Vec<(Method, Vec<Target<'a>>)>);

impl<'a> Targets<'a> {
    pub(super) fn new(compiler: &super::Compiler<'a, '_>, config: &Config, file_name: &str) -> Self {
        let is_source = !config.has(Axis::Locale) && !file_name.starts_with("donottranslate");
        let Some(wanted) = compiler.pseudo_locales.filter(|_| is_source) else { return Self(Vec::new()) };
        let targets = |tag: [&str; 2]| {
            let mut plain = *config;
            plain.locale = Locale::from_subtags(tag).unwrap_or_default();
            let genders = (1..).zip(["(N)", "(F)", "(M)"]).zip(wanted.genders).filter(|(_, wanted)| *wanted);
            let gendered = genders.filter(|_| !config.has(Axis::Gender)).map(|((gender, mark), _)| {
                let mut config = plain;
                config[Axis::Gender] = gender;
                (compiler.arena.alloc(config), mark)
            });
            gendered.chain([(compiler.arena.alloc(plain), "")]).collect()
        };
        Self(vec![(Method::Accent, targets(["en", "XA"])), (Method::Mirror, targets(["ar", "XB"]))])
    }
}

impl<'a> Values<'a, '_> {
    /// The copies are weak, so that a value that the author gives for a pseudo-locale wins.
    pub(super) fn pseudo_localize(
        &mut self,
        element: &Element<'a>,
        kind: ResourceType,
        name: &'a str,
        variant: &Variant<'a>,
    ) {
        let is_exempt = || kind == ResourceType::String && !super::switch(element, "translatable").unwrap_or(true);
        if self.pseudo.0.is_empty() || is_exempt() {
            return;
        }
        let kept = |element| self.content(element).map(|content| content.untranslatable).unwrap_or_default();
        let texts: Vec<(Item, Vec<Range<usize>>)> = match &variant.value {
            Value::Item(item) if item.text().is_some() => vec![(*item, kept(element))],
            Value::Plurals(items) => {
                let is_for = |item: &&Element, name| item.plain("quantity").is_some_and(|one| trim(one.value) == name);
                let kept = |name| element.elements().find(|item| is_for(item, name)).map(kept).unwrap_or_default();
                items.iter().map(|(quantity, item, _)| (*item, kept(quantity.name()))).collect()
            }
            _ => return,
        };
        for (method, targets) in &self.pseudo.0 {
            let rewritten: Vec<_> = texts.iter().map(|(item, keep)| self.rewritten(*method, *item, keep)).collect();
            for (config, mark) in targets {
                let mut items = rewritten.iter().map(|item| self.marked(mark, *item));
                let mut value = variant.value.clone();
                match &mut value {
                    Value::Plurals(old) => old.iter_mut().zip(items).for_each(|(old, new)| old.1 = new),
                    value => *value = Value::Item(items.next().unwrap_or(Item::Id)),
                }
                self.batch.definitions.push(Definition {
                    kind,
                    name,
                    variant: Variant { config, value, weak: true, ..*variant },
                });
            }
        }
    }

    fn rewritten(&self, method: Method, item: Item<'a>, keep: &[Range<usize>]) -> Item<'a> {
        let Some(text) = item.text() else { return item };
        let (text, spans) = rewrite(method, text, spans_of(item), keep);
        self.string(&text, self.compiler.arena.slice(&spans))
    }

    /// aapt2 leaves the spans where they were without the mark.
    fn marked(&self, mark: &str, item: Item<'a>) -> Item<'a> {
        let text = item.text().filter(|_| !mark.is_empty());
        text.map_or(item, |text| self.string(&[mark, text].concat(), spans_of(item)))
    }

    fn string(&self, text: &str, spans: &'a [StyleSpan<'a>]) -> Item<'a> {
        let arena = self.compiler.arena;
        let text = arena.str(text);
        if spans.is_empty() { Item::Text(text) } else { Item::Styled(arena.alloc(StyledText { text, spans })) }
    }
}

fn spans_of(item: Item<'_>) -> &[StyleSpan<'_>] {
    if let Item::Styled(styled) = item { styled.spans } else { &[] }
}
