//! The methods of every value, of providers, and of numbers.

use crate::gradle::eval::{Call, Evaluator, Flow, Halt, Value};
use crate::gradle::syntax::Dialect;

impl<'a> Evaluator<'a> {
    pub(crate) fn call_on_any(&mut self, receiver: Value<'a>, call: &Call<'a>) -> Flow<'a> {
        let first = call.get(0);
        let is_groovy = call.dialect == Dialect::Groovy;
        match call.name {
            // A setting is a plain value here, and may be a provider in Gradle.
            "orNull" | "getOrNull" | "isPresent" | "present" | "getOrElse" | "orElse" if call.closure().is_none() => {
                self.call_on_provider(self.provider(receiver), call)
            }
            _ if call.is_property => Err(Halt::Missing),
            "get" if call.arguments.is_empty() => self.call_on_provider(self.provider(receiver), call),
            "toString" => self.text(receiver).map(Value::Text),
            "equals" => self.equal(receiver, first).map(Value::Bool),
            "compareTo" => self.binary("<=>", receiver, first, call.dialect),
            "plus" => self.binary("+", receiver, first, call.dialect),
            "minus" => self.binary("-", receiver, first, call.dialect),
            "to" => Ok(self.pair(receiver, first)),
            "asBoolean" => self.truth(receiver).map(Value::Bool),
            "let" | "use" | "withCloseable" => self.invoke(first, &[receiver]),
            "also" => self.invoke_for_effect(first, &[receiver]).map(|()| receiver),
            "apply" | "tap" if call.closure().is_some() => self.invoke_on(first, receiver, false).map(|_| receiver),
            "run" | "with" if call.closure().is_some() => self.invoke_on(first, receiver, true),
            "takeIf" | "takeUnless" => {
                let holds = self.invoke(first, &[receiver]).and_then(|verdict| self.truth(verdict))?;
                Ok((holds == (call.name == "takeIf")).then_some(receiver).into())
            }
            "isNullOrEmpty" | "isNullOrBlank" if receiver.is_null() => Ok(Value::Bool(true)),
            "orEmpty" => Ok(receiver.or(Value::Text(""))),
            "toBoolean" if receiver.is_null() && !is_groovy => Ok(Value::Bool(false)),
            "each" if receiver.is_null() => Ok(receiver),
            _ => Err(Halt::Missing),
        }
    }

    pub(super) fn call_on_provider(&mut self, provider: Value<'a>, call: &Call<'a>) -> Flow<'a> {
        if let (Value::Accessor(accessor), "getAt") = (provider, call.name) {
            return self.text(call.get(0)).and_then(|name| self.descend(accessor, name));
        }
        if matches!(call.name, "asProvider" | "forUseAtConfigurationTime") {
            return Ok(provider);
        }
        let value = self.force(provider)?;
        let first = call.get(0);
        match call.name {
            "get" if value.is_null() => Err(self.failure("this has no value")),
            "get" => Ok(value),
            "orNull" | "getOrNull" => Ok(value),
            "isPresent" | "present" => Ok(Value::Bool(!value.is_null())),
            "getOrElse" => Ok(value.or(first)),
            "orElse" => Ok(self.provider(value.or(first))),
            "map" | "flatMap" | "filter" | "zip" if value.is_null() => Ok(provider),
            "map" | "flatMap" => self.invoke(first, &[value]).map(|mapped| self.provider(mapped)),
            "filter" => {
                let holds = self.invoke(first, &[value]).and_then(|verdict| self.truth(verdict))?;
                Ok(self.provider(holds.then_some(value).into()))
            }
            "zip" => {
                let other = self.force(first)?;
                let zipped = if other.is_null() { other } else { self.invoke(call.get(1), &[value, other])? };
                Ok(self.provider(zipped))
            }
            // The build folder is a provider that has a folder's methods.
            "files" => self.call_method(value, &Call { name: "file", ..call.clone() }),
            "dir" | "file" | "asFile" => self.call_method(value, call).map(|file| self.provider(file)),
            _ => Err(Halt::Missing),
        }
    }

    pub(super) fn call_on_number(&mut self, number: Value<'a>, call: &Call<'a>) -> Flow<'a> {
        let first = call.get(0);
        let mut operate = |operator| self.binary(operator, number, first, Dialect::Kotlin);
        match call.name {
            "times" if call.closure().is_some() => {
                let counts = self.range(Value::Integer(0), number, false, Dialect::Kotlin)?;
                self.call_method(counts, &Call { name: "forEach", ..call.clone() })
            }
            "times" | "multiply" => operate("*"),
            "intdiv" | "div" => operate("/"),
            "rem" | "mod" => operate("%"),
            "shl" => operate("<<"),
            "shr" => operate(">>"),
            "and" => operate("&"),
            "or" => operate("|"),
            "xor" => operate("^"),
            "until" => operate("..<"),
            "rangeTo" => operate(".."),
            "downTo" => self.range(number, first, true, Dialect::Groovy),
            "not" => Ok(Value::Bool(!self.truth(number)?)),
            "toBoolean" | "booleanValue" | "apiLevel" => Ok(number),
            "toInt" | "toInteger" | "toLong" | "intValue" | "longValue" | "asInt" => {
                self.integer(number).map(Value::Integer)
            }
            "toDouble" | "toFloat" | "doubleValue" => self.decimal(number).map(Value::Decimal),
            "coerceAtLeast" | "coerceAtMost" => {
                let is_less = self.compare(number, first)?.is_lt();
                Ok(if is_less == (call.name == "coerceAtLeast") { first } else { number })
            }
            "toString" if !first.is_null() => Err(self.unknown("apkiln writes numbers only in base 10")),
            "abs" | "round" | "roundToInt" if first.is_null() => {
                self.call_on_class("Math", &Call::new(call.name.trim_end_matches("ToInt"), vec![number], call.dialect))
            }
            _ => Err(Halt::Missing),
        }
    }
}
