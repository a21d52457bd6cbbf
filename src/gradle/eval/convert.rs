//! Values as the plain things that operators and settings need.

use crate::gradle::names::is_among;
use std::cmp::Ordering;

use super::heap::{is_same_key, sort_by_hash};
use super::{Evaluator, Flow, Halt, Value};

impl<'a> Evaluator<'a> {
    /// The value itself, for a provider or for an entry of a catalog.
    pub(crate) fn force(&mut self, value: Value<'a>) -> Flow<'a> {
        match value {
            Value::Provider(&Value::Closure(closure)) => {
                let computed = self.invoke(Value::Closure(closure), &[])?;
                self.nested(|gradle| gradle.force(computed))
            }
            Value::Provider(inner) => self.nested(|gradle| gradle.force(*inner)),
            Value::Accessor(accessor) => self.catalog_entry(accessor),
            Value::Inert(place) => {
                self.place = place;
                Err(self.unknown(format!("apkiln does not read `{}`", super::head(place).text())))
            }
            other => other.known(),
        }
    }

    pub(crate) fn mismatch(&mut self, wanted: &str, found: Value<'a>) -> Halt<'a> {
        let reason = format!("expected {wanted}, found {}", found.noun());
        if found.is_null() { self.failure(reason) } else { self.unknown(reason) }
    }

    /// What `toString` gives.
    pub(crate) fn text(&mut self, value: Value<'a>) -> Flow<'a, &'a str> {
        let text = match self.force(value)? {
            Value::Text(text) | Value::Regex(text) => return Ok(text),
            Value::Null => return Ok("null"),
            Value::Bool(value) => value.to_string(),
            Value::Integer(number) => number.to_string(),
            Value::Decimal(number) => format!("{number:?}"),
            Value::File(path) => path.to_string_lossy().into_owned(),
            Value::Date(date) => self.date_text(date)?,
            Value::Object(object) => return self.nested(|gradle| gradle.object_text(object)),
            list @ Value::List(_) => format!("[{}]", self.nested(|gradle| gradle.texts(list))?.join(", ")),
            Value::Node(node) => return self.nested(|gradle| gradle.node_text(node)),
            other => return Err(self.mismatch("a string", other)),
        };
        self.spend(text.len() / 32)?;
        Ok(self.arena.str(&text))
    }

    pub(crate) fn optional_text(&mut self, value: Value<'a>) -> Flow<'a, Option<&'a str>> {
        let value = self.force(value)?;
        (!value.is_null()).then(|| self.text(value)).transpose()
    }

    pub(crate) fn texts(&mut self, list: Value<'a>) -> Flow<'a, Vec<&'a str>> {
        let texts: Vec<_> = self.items(list)?.into_iter().map(|item| self.text(item)).collect::<Flow<_>>()?;
        self.spend(texts.iter().map(|text| text.len() / 32).sum())?;
        Ok(texts)
    }

    pub(crate) fn integer(&mut self, value: Value<'a>) -> Flow<'a, i64> {
        match self.force(value)? {
            Value::Integer(number) => Ok(number),
            Value::Decimal(number) => Ok(number as i64),
            Value::Text(text) => {
                text.trim().parse().map_err(|_| self.failure(format!("`{text}` is not a whole number")))
            }
            other => Err(self.mismatch("a number", other)),
        }
    }

    /// Groovy's truth, which agrees with Kotlin's wherever that compiles.
    pub(crate) fn truth(&mut self, value: Value<'a>) -> Flow<'a, bool> {
        Ok(match value {
            Value::Null => false,
            Value::Bool(value) => value,
            Value::Integer(number) => number != 0,
            Value::Decimal(number) => number != 0.0,
            Value::Text(text) => !text.is_empty(),
            Value::List(_) | Value::Map(_) => !self.items(value)?.is_empty(),
            Value::Node(node) => self.node_truth(node)?,
            Value::Unknown(_) | Value::Inert(_) => self.force(value).map(|_| true)?,
            _ => true,
        })
    }

    /// What a loop over the value goes through.
    pub(crate) fn items(&mut self, value: Value<'a>) -> Flow<'a, Vec<Value<'a>>> {
        let items = match self.force(value)? {
            Value::List(list) => match self.heap[list].unknown {
                Some(unknown) => return Err(Halt::Unknown(unknown)),
                None => {
                    let mut items = Vec::from_iter(self.heap[list].items.iter().map(|(item, _)| *item));
                    if self.heap[list].is_hashed {
                        sort_by_hash(&mut items);
                    }
                    items
                }
            },
            Value::Map(map) => self.entries(map)?.into_iter().map(|(key, value)| self.pair(key, value)).collect(),
            Value::Pair(&(first, second)) => vec![first, second],
            Value::Text(text) => text.split_inclusive(|_| true).map(Value::Text).collect(),
            Value::Node(node) => self.nested(|gradle| gradle.node_items(node))?,
            Value::Null => Vec::new(),
            other => return Err(self.mismatch("a list", other)),
        };
        self.spend(items.len())?;
        Ok(items)
    }

    /// The values with all lists among them opened, as Gradle's methods take them. What is unknown stays in its place.
    pub(crate) fn flattened(&mut self, values: &[Value<'a>]) -> Flow<'a, Vec<Value<'a>>> {
        let mut flat = Vec::new();
        for value in values {
            let forced = self.force(*value).and_then(|forced| match forced {
                Value::List(_) => self.items(forced).and_then(|items| self.nested(|gradle| gradle.flattened(&items))),
                other => Ok(vec![other]),
            });
            match forced {
                Err(Halt::Unknown(unknown)) => flat.push(Value::Unknown(unknown)),
                other => flat.extend(other?),
            }
        }
        Ok(flat)
    }

    pub(crate) fn flat_list(&mut self, values: &[Value<'a>]) -> Flow<'a> {
        self.flattened(values).and_then(|items| self.list(items))
    }

    pub(crate) fn equal(&mut self, first: Value<'a>, second: Value<'a>) -> Flow<'a, bool> {
        for value in [first, second].into_iter().filter(|value| matches!(value, Value::Unknown(_) | Value::Inert(_))) {
            self.force(value)?;
        }
        match (first, second) {
            (Value::List(_), Value::List(_)) | (Value::Pair(_), Value::Pair(_)) | (Value::Map(_), Value::Map(_)) => {
                let first = self.items(first)?;
                let second = self.items(second)?;
                let mut is_equal = first.len() == second.len();
                for (first, second) in first.into_iter().zip(second) {
                    is_equal = is_equal && self.nested(|gradle| gradle.equal(first, second))?;
                }
                Ok(is_equal)
            }
            (Value::Integer(_), Value::Decimal(_)) | (Value::Decimal(_), Value::Integer(_)) => {
                Ok(self.compare(first, second)?.is_eq())
            }
            (Value::Object(one), Value::Object(other)) if one != other && self.heap[one].receiver.is_some() => {
                Err(self.unknown("apkiln does not compare two instances of a class"))
            }
            _ => Ok(is_same_key(first, second)),
        }
    }

    pub(crate) fn compare(&mut self, first: Value<'a>, second: Value<'a>) -> Flow<'a, Ordering> {
        Ok(match (self.force(first)?, self.force(second)?) {
            (Value::Integer(first), Value::Integer(second)) => first.cmp(&second),
            (Value::Date(first), Value::Date(second)) => first.milliseconds.cmp(&second.milliseconds),
            (Value::Text(first), Value::Text(second)) => first.cmp(second),
            (Value::File(first), Value::File(second)) => first.cmp(second),
            (Value::Bool(first), Value::Bool(second)) => first.cmp(&second),
            (first, second) => self.decimal(first)?.total_cmp(&self.decimal(second)?),
        })
    }

    pub(crate) fn decimal(&mut self, value: Value<'a>) -> Flow<'a, f64> {
        match self.force(value)? {
            Value::Integer(number) => Ok(number as f64),
            Value::Decimal(number) => Ok(number),
            Value::Text(text) => text.trim().parse().map_err(|_| self.failure(format!("`{text}` is not a number"))),
            other => Err(self.mismatch("a number", other)),
        }
    }

    pub(crate) fn contains(&mut self, collection: Value<'a>, item: Value<'a>) -> Flow<'a, bool> {
        match collection {
            Value::Text(text) => Ok(text.contains(self.text(item)?)),
            Value::Map(map) => self.entry(map, item).map_or(Ok(false), |found| found.known().map(|_| true)),
            _ => Ok(self.position(collection, item)?.is_some()),
        }
    }

    pub(crate) fn position(&mut self, list: Value<'a>, item: Value<'a>) -> Flow<'a, Option<usize>> {
        for (index, other) in self.items(list)?.into_iter().enumerate() {
            if self.equal(other, item)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// Groovy's `as`, and the conversion that a declared type asks for.
    pub(super) fn cast(&mut self, value: Value<'a>, class: &str) -> Flow<'a> {
        match (class, value) {
            ("boolean" | "Boolean", _) => self.truth(value).map(Value::Bool),
            (_, Value::Null) => Ok(value),
            ("int" | "Integer" | "long" | "Long", _) => self.integer(value).map(Value::Integer),
            ("double" | "Double" | "float" | "Float", _) => self.decimal(value).map(Value::Decimal),
            ("String", _) => self.text(value).map(Value::Text),
            ("File", Value::Text(path)) => Ok(Value::File(path.as_ref())),
            ("Set" | "HashSet", Value::List(_)) => self.items(value).and_then(|items| self.collection(true, items)),
            _ => Ok(value),
        }
    }

    pub(crate) fn is_instance(&mut self, value: Value<'a>, class: &str) -> Flow<'a, bool> {
        let classes = match value.known()? {
            Value::Null => "",
            Value::Bool(_) => "Boolean",
            Value::Integer(_) => "Int Integer Long Number",
            Value::Decimal(_) => "Double Float BigDecimal Number",
            Value::Text(_) => "String CharSequence",
            Value::List(list) if self.heap[list].is_set => "Set Collection Iterable",
            Value::List(_) => "List ArrayList Collection Iterable",
            Value::Map(_) => "Map Properties",
            Value::File(_) => "File",
            Value::Closure(_) => "Closure",
            Value::Node(node) => return self.is_of_class(node, class),
            _ => return Err(self.unknown(format!("apkiln cannot tell whether this is a `{class}`"))),
        };
        Ok(is_among(class, classes))
    }
}
