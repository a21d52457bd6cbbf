//! The parts of Java's, Groovy's and Kotlin's libraries that build scripts use.
//!
//! A method that is not here gives an unknown, so a gap is never a wrong value.

mod any;
mod classes;
mod dates;
mod files;
mod format;
mod functions;
mod git;
mod host;
mod json;
mod lists;
mod maps;
mod processes;
mod properties;
mod regexes;
mod streams;
mod text;

pub(super) use files::{FILE_TREE, normalized};
pub(super) use host::Host;

use super::eval::{Call, Evaluator, Flow, Halt, Value, or_else};
use super::names;

impl<'a> Evaluator<'a> {
    /// Calls a method of a value that no table describes. A getter answers to its property's name too.
    pub(super) fn call_library(&mut self, receiver: Value<'a>, call: &Call<'a>) -> Flow<'a> {
        let result = or_else(self.call_by_type(receiver, call), || {
            let property = names::property_of(call.name).ok_or(Halt::Missing)?;
            self.call_by_type(receiver, &Call { name: self.arena.str(&property), ..call.clone() })
        });
        or_else(result, || self.call_on_any(receiver, call))
    }

    fn call_by_type(&mut self, receiver: Value<'a>, call: &Call<'a>) -> Flow<'a> {
        match receiver {
            Value::Text(text) => self.call_on_text(text, call),
            Value::Integer(_) | Value::Decimal(_) | Value::Bool(_) => self.call_on_number(receiver, call),
            Value::List(list) => self.call_on_list(list, call),
            Value::Map(map) => self.call_on_map(map, call),
            Value::File(path) => self.call_on_file(path, call),
            Value::Regex(_) => self.call_on_regex(receiver, call),
            Value::Date(date) => self.call_on_date(date, call),
            Value::Class(class) => self.call_on_class(class, call),
            Value::Provider(_) | Value::Accessor(_) => self.call_on_provider(receiver, call),
            Value::Closure(_) if matches!(call.name, "call" | "invoke") => self.call_function(receiver, None, call),
            Value::Pair(&(first, second)) => match call.name {
                "first" | "key" | "component1" => Ok(first),
                "second" | "value" | "component2" => Ok(second),
                _ => Err(Halt::Missing),
            },
            _ => Err(Halt::Missing),
        }
    }
}
