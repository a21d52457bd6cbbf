//! Groovy's `JsonSlurper`.

use serde_json::Value as Json;

use crate::gradle::dsl::{Member, Shape};
use crate::gradle::eval::{Evaluator, Flow, Value};

pub(super) static JSON_SLURPER: Shape = Shape::of(
    "a parser of JSON",
    &[(
        "parse parseText",
        Member::Method(|gradle, _, call| {
            let text = match call.get(0) {
                Value::File(path) => gradle.read_file(path)?,
                other => gradle.text(other)?,
            };
            let json =
                serde_json::from_str(text).map_err(|error| gradle.failure(format!("this is not JSON: {error}")))?;
            gradle.value_of_json(&json)
        }),
    )],
);

impl<'a> Evaluator<'a> {
    fn value_of_json(&mut self, json: &Json) -> Flow<'a> {
        match json {
            Json::Null => Ok(Value::Null),
            Json::Bool(value) => Ok(Value::Bool(*value)),
            Json::Number(number) => {
                Ok(number.as_i64().map(Value::Integer).or(number.as_f64().map(Value::Decimal)).into())
            }
            Json::String(text) => self.string(text),
            Json::Array(items) => {
                let items: Vec<_> = items.iter().map(|item| self.value_of_json(item)).collect::<Flow<_>>()?;
                self.list(items)
            }
            Json::Object(fields) => {
                let entry = |(name, field): (&String, &Json)| Ok((self.string(name)?, self.value_of_json(field)?));
                let entries: Vec<_> = fields.iter().map(entry).collect::<Flow<_>>()?;
                self.map(entries)
            }
        }
    }
}
