//! The part of an app's symbols that the `R` class of one library or module declares.

use std::borrow::Cow;

use foldhash::HashMap;

use super::symbols::{Styleable, Symbol, Symbols, field};
use crate::model::ResourceType;

/// Finds an app's symbols by name. One serves all of its libraries.
pub(crate) struct Selector<'s> {
    all: &'s Symbols<'s>,
    /// The place of each field among those of its type.
    places: HashMap<(ResourceType, &'s str), usize>,
}

impl<'s> Selector<'s> {
    pub(crate) fn new(all: &'s Symbols<'s>) -> Self {
        let mut places = HashMap::default();
        places.reserve(all.styleables.len() + all.types.iter().map(|(_, symbols)| symbols.len()).sum::<usize>());
        for (kind, symbols) in &all.types {
            places.extend(symbols.iter().zip(0..).map(|(symbol, at)| ((*kind, &*symbol.field), at)));
        }
        let styleables = all.styleables.iter().enumerate().rev();
        places.extend(styleables.map(|(at, styleable)| ((ResourceType::Styleable, &*styleable.field), at)));
        Self { all, places }
    }

    /// The symbols that have these names, in the app's order and each once. A name that the app lacks is left out.
    /// A styleable has all the attributes that it has in the app.
    pub(crate) fn select<'n>(&self, names: impl IntoIterator<Item = (ResourceType, &'n str)>) -> Symbols<'s> {
        let place = |(kind, name)| Some((kind, *self.places.get(&(kind, &*field(name)))?));
        let mut chosen: Vec<(ResourceType, usize)> = names.into_iter().filter_map(place).collect();
        chosen.sort_unstable();
        chosen.dedup();
        let places_of = |kind| {
            let from = &chosen[chosen.partition_point(|(other, _)| *other < kind)..];
            from.iter().take_while(move |(other, _)| *other == kind).map(|(_, at)| *at)
        };
        let borrow = |symbol: &'s Symbol| Symbol { field: Cow::Borrowed(&*symbol.field), id: symbol.id };
        let types = self.all.types.iter().filter(|(kind, _)| places_of(*kind).next().is_some());
        let types = types.map(|(kind, symbols)| (*kind, places_of(*kind).map(|at| borrow(&symbols[at])).collect()));
        let styleables = places_of(ResourceType::Styleable).map(|at| {
            let Styleable { field, attrs } = &self.all.styleables[at];
            Styleable { field: Cow::Borrowed(&**field), attrs: attrs.iter().map(borrow).collect() }
        });
        Symbols { types: types.collect(), styleables: styleables.collect(), ..Symbols::default() }
    }
}
