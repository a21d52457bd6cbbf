//! Values that remember being looked at.
//!
//! A rebuild may put a new text or colour straight into the encoded table, which is right only if no pass decided
//! anything by the old one. So a build seals such values after compiling, and every pass that opens one leaves a mark.

use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Definition, Item, Layer, ResourceType, Value, Variant};
use crate::source::Arena;

/// A [plain value](Definition::plain_value). That is all that a pass may know of it without opening it.
#[derive(Debug)]
pub(crate) struct Sealed<'a> {
    /// An item, which owns nothing.
    value: ManuallyDrop<Value<'a>>,
    is_opened: AtomicBool,
    is_encoded: AtomicBool,
}

impl<'a> Sealed<'a> {
    pub(super) fn open(&self) -> &Value<'a> {
        self.is_opened.store(true, Ordering::Relaxed);
        &self.value
    }

    /// The value, for a writer of tables, which only copies it to its own place.
    pub(super) fn encode(&self) -> &Value<'a> {
        self.is_encoded.store(true, Ordering::Relaxed);
        &self.value
    }

    /// Whether it went into the table, and had no other effect.
    pub(crate) fn is_replaceable(&self) -> bool {
        self.is_encoded.load(Ordering::Relaxed) && !self.is_opened.load(Ordering::Relaxed)
    }
}

impl<'a> Definition<'a> {
    /// The value, if it is a default that is a number, a colour, or text with no markup and no `%`.
    pub(crate) fn plain_value(&self) -> Option<Item<'a>> {
        use ResourceType::{Bool, Color, Dimen, Fraction, Integer, String};
        let Variant { value: Value::Item(item), config, product: "", .. } = self.variant else { return None };
        let is_plain = match item {
            Item::Text(text) => !text.contains('%'),
            Item::Primitive(_) => true,
            _ => false,
        };
        let is_simple = matches!(self.kind, String | Color | Dimen | Bool | Integer | Fraction);
        (is_plain && is_simple && config.is_default()).then_some(item)
    }
}

impl<'a> Layer<'a> {
    /// Seals each plain value, and returns the seals with their resources' types and names.
    pub(crate) fn seal(&mut self, arena: &'a Arena) -> Vec<(ResourceType, &'a str, &'a Sealed<'a>)> {
        let is_translated =
            |first: &Definition| !first.variant.config.is_default() && first.kind == ResourceType::String;
        let batches = self.batches.iter_mut().filter(|batch| !batch.definitions.iter().all(is_translated));
        let seal = |definition: &mut Definition<'a>| {
            let value = ManuallyDrop::new(Value::Item(definition.plain_value()?));
            let sealed = arena.alloc(Sealed { value, is_opened: false.into(), is_encoded: false.into() });
            definition.variant.value = Value::Sealed(sealed);
            Some((definition.kind, definition.name, sealed))
        };
        batches.flat_map(|batch| &mut batch.definitions).filter_map(seal).collect()
    }
}
