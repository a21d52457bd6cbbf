//! The functions that need no receiver.

use crate::gradle::dsl::{Member, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, MapId, Value, recover};

/// What Kotlin's `runCatching` gives.
static RESULT: Shape = Shape::of(
    "a result",
    &[
        ("success", Member::Setting),
        (
            "failure",
            Member::Computed(|gradle, node| gradle.truth(gradle.value(node, "success")).map(|it| (!it).into())),
        ),
        ("getOrNull", Member::Method(|gradle, node, _| Ok(gradle.value(node, "value")))),
        (
            "getOrDefault getOrElse onSuccess onFailure",
            Member::Method(|gradle, node, call| {
                let value = gradle.value(node, "value");
                match (call.name, gradle.truth(gradle.value(node, "success"))?) {
                    ("getOrDefault" | "getOrElse", true) => Ok(value),
                    ("getOrDefault", false) => Ok(call.get(0)),
                    ("getOrElse", false) => gradle.invoke(call.get(0), &[gradle.value(node, "exception")]),
                    ("onSuccess", true) => gradle.invoke_for_effect(call.get(0), &[value]).map(|()| node.into()),
                    ("onFailure", false) => {
                        gradle.invoke_for_effect(call.get(0), &[gradle.value(node, "exception")]).map(|()| node.into())
                    }
                    _ => Ok(node.into()),
                }
            }),
        ),
    ],
);

impl<'a> Evaluator<'a> {
    /// `receiver` is the innermost implicit one.
    pub(crate) fn call_global(&mut self, call: &Call<'a>, receiver: Option<Value<'a>>) -> Flow<'a> {
        let first = call.get(0);
        let arguments = call.arguments.iter().copied();
        match call.name {
            // A program whose output is only printed is run for what it does.
            "println" | "print" | "printf" => {
                Ok(first.unknown().filter(|it| it.is_program()).map(Value::Unknown).into())
            }
            "listOf" | "mutableListOf" | "arrayListOf" | "arrayOf" | "emptyList" | "emptyArray" | "sequenceOf" => {
                self.list(arguments)
            }
            "setOf" | "mutableSetOf" | "hashSetOf" | "linkedSetOf" | "emptySet" => self.collection(true, arguments),
            "listOfNotNull" => arguments
                .map(Value::known)
                .collect::<Flow<Vec<_>>>()
                .and_then(|all| self.list(all.into_iter().filter(|it| !it.is_null()))),
            "mapOf" | "mutableMapOf" | "hashMapOf" | "linkedMapOf" | "emptyMap" => self.map_of(arguments.collect()),
            "buildList" | "buildSet" | "buildMap" | "buildString" => {
                let built = match call.name {
                    "buildMap" => Value::Map(self.new_map()),
                    "buildString" => self.stream(Value::Text("")),
                    _ => Value::List(self.new_list(call.name == "buildSet")),
                };
                self.invoke_on(call.closure().into(), built, false)?;
                if built.node().is_some() { self.text(built).map(Value::Text) } else { Ok(built) }
            }
            "with" if call.arguments.len() == 2 => self.invoke_on(call.get(1), first, true),
            "run" => self.invoke(first, &[]),
            "repeat" => self.call_method(first, &Call::new("times", vec![call.get(1)], call.dialect)),
            "runCatching" => self.run_catching(first),
            "sprintf" => self.call_on_class("String", &Call { name: "format", ..call.clone() }),
            "maxOf" | "minOf" | "max" | "min" => self.call_on_math(&Call { name: &call.name[..3], ..call.clone() }),
            "error" | "TODO" => {
                let message = self.text(first).unwrap_or("it calls `error`");
                Err(self.throw(message))
            }
            "assert" | "check" | "require" | "checkNotNull" | "requireNotNull" => self.require(call),
            "loadProperties" | "gradleLocalProperties" => {
                let path = self.path(first)?.join(if call.name == "loadProperties" { "" } else { "local.properties" });
                self.properties_in(&super::normalized(&path)).map(Value::Map)
            }
            "apply" | "also" | "let" | "with" if call.closure().is_some() => self.call_on_any(receiver.into(), call),
            _ => self.construct(call),
        }
    }

    /// A check that cannot be computed is taken to hold: it changes no app, and can only prevent one.
    fn require(&mut self, call: &Call<'a>) -> Flow<'a> {
        let first = call.get(0);
        let holds = if call.name.ends_with("NotNull") {
            Ok((!first.is_null()).into())
        } else {
            self.truth(first).map(Value::Bool)
        };
        if !matches!(recover(holds)?, Value::Bool(false)) {
            return Ok(self.without_effect(first));
        }
        let message = call.closure().map_or(Ok(call.get(1)), |closure| self.invoke(closure, &[]))?;
        let message = self.optional_text(message).ok().flatten().unwrap_or("this does not hold");
        Err(self.throw(message))
    }

    fn run_catching(&mut self, action: Value<'a>) -> Flow<'a> {
        let slots = match self.catching(|gradle| gradle.invoke(action, &[])) {
            (Err(Halt::Thrown(thrown)), _) => {
                [("success", false.into()), ("exception", self.exception(thrown.reason.into()))]
            }
            (Ok(unknown @ Value::Unknown(_)), _) => return Ok(unknown),
            (result, _) => [("success", true.into()), ("value", result?)],
        };
        Ok(self.node_with(&RESULT, &slots).into())
    }

    /// The entries of a properties file, or none if there is no such file.
    pub(crate) fn properties_in(&mut self, path: &std::path::Path) -> Flow<'a, MapId> {
        let map = self.new_map();
        if self.host.consult(path).is_file() {
            self.read_file(path).and_then(|text| self.load_properties(map, Value::Text(text)))?;
        }
        Ok(map)
    }
}
