//! The methods of maps, and of Java's `Properties`.

use super::properties;
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, MapId, Value};
use crate::gradle::names::is_among;
use crate::gradle::syntax::Dialect;

impl<'a> Evaluator<'a> {
    pub(crate) fn call_on_map(&mut self, map: MapId, call: &Call<'a>) -> Flow<'a> {
        let receiver = Value::Map(map);
        let first = call.get(0);
        let second = call.get(1);
        let found = self.entry(map, first);
        match call.name {
            _ if call.is_property && !is_among(call.name, "keys values entries size") => Err(Halt::Missing),
            "get" if call.arguments.is_empty() => Ok(receiver),
            "get" | "getAt" | "getProperty" | "getOrDefault" => Ok(found.unwrap_or(second)),
            "getValue" => found.ok_or_else(|| self.failure("the map has no such key")),
            "getOrElse" => found.filter(|it| !it.is_null()).map_or_else(|| self.invoke(second, &[]), Ok),
            "containsKey" | "contains" | "has" => self.contains(receiver, first).map(Value::Bool),
            // Groovy's `hasProperty` asks about the object, and not about its entries.
            "hasProperty" => Ok(Value::Null),
            "put" | "putAt" | "set" | "setProperty" => self.put(map, first, second).map(|()| Value::Null),
            "putIfAbsent" => found.map_or_else(|| self.put(map, first, second).map(|()| Value::Null), Ok),
            "putAll" | "leftShift" | "plusAssign" => self.change_by("+", receiver, first).map(|()| receiver),
            "remove" => self.change_by("-", receiver, first).map(|()| found.into()),
            "clear" => self.replace(receiver, Value::Null).map(|()| Value::Null),
            "load" => self.changing(receiver, |gradle| gradle.load_properties(map, first)).map(|()| Value::Null),
            "store" => Err(self.writes_a_file()),
            "toMap" | "toMutableMap" | "clone" | "asImmutable" => self.copy_of(receiver),
            _ => match self.entries(map) {
                Err(Halt::Unknown(unknown)) if !is_among(call.name, "apply also let run with tap") => {
                    self.call_method(Value::Unknown(unknown), call)
                }
                entries => self.ask_of_entries(receiver, entries.map_err(|_| Halt::Missing)?, call),
            },
        }
    }

    fn ask_of_entries(&mut self, map: Value<'a>, entries: Vec<(Value<'a>, Value<'a>)>, call: &Call<'a>) -> Flow<'a> {
        let pairs = self.items(map)?;
        match call.name {
            "keys" | "keySet" | "stringPropertyNames" | "propertyNames" => {
                self.list(entries.iter().map(|(key, _)| *key))
            }
            "values" => self.list(entries.iter().map(|(_, value)| *value)),
            "entries" | "entrySet" => self.list(pairs),
            "filter" | "findAll" | "filterNot" => {
                self.visit(map, &pairs, call).and_then(|kept| self.items(kept)).and_then(|kept| self.map_of(kept))
            }
            "mapValues" | "mapKeys" => {
                let results = self.visit(map, &pairs, &Call::new("map", call.arguments.clone(), Dialect::Kotlin))?;
                let changed = entries.into_iter().zip(self.items(results)?);
                self.map(
                    changed.map(|((key, value), new)| if call.name == "mapKeys" { (new, value) } else { (key, new) }),
                )
            }
            _ if call.closure().is_some() => self.visit(map, &pairs, call),
            "size" | "isEmpty" | "isNotEmpty" | "isNullOrEmpty" | "toList" => self.ask_of_items(map, pairs, call),
            _ => Err(Halt::Missing),
        }
    }

    pub(crate) fn load_properties(&mut self, map: MapId, stream: Value<'a>) -> Flow<'a, ()> {
        for (key, value) in properties::parse(self.text(stream)?) {
            let key = self.string(key)?;
            let value = self.string(value)?;
            self.put(map, key, value)?;
        }
        Ok(())
    }
}
