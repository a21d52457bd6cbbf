//! Streams, readers, writers and string builders. Each holds text, so one table serves them all.

use crate::gradle::dsl::{Member, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, NodeId, Value, recover};
use crate::gradle::syntax::Dialect;

static STREAM: Shape = Shape::of(
    "a stream",
    &[
        ("text", Member::Setting),
        (
            "readText toString toByteArray readBytes readAllBytes",
            Member::Method(|gradle, node, _| Ok(gradle.value(node, "text"))),
        ),
        ("asText", Member::Computed(|gradle, node| Ok(gradle.provider(gradle.value(node, "text"))))),
        (
            "reader bufferedReader buffered inputStream newInputStream newDataInputStream newReader close flush",
            Member::Method(|_, node, _| Ok(node.into())),
        ),
        (
            "withReader withStream withInputStream withDataInputStream",
            Member::Method(|gradle, node, call| gradle.invoke(call.closure().into(), &[node.into()])),
        ),
        ("readLines lines lineSequence", Member::Method(|gradle, node, _| gradle.lines(node))),
        (
            "useLines",
            Member::Method(|gradle, node, call| {
                gradle.lines(node).and_then(|it| gradle.invoke(call.closure().into(), &[it]))
            }),
        ),
        (
            "eachLine forEachLine",
            Member::Method(|gradle, node, call| {
                let lines = recover(gradle.lines(node))?;
                gradle.call_method(lines, &Call::new("each", Vec::from_iter(call.closure()), call.dialect))
            }),
        ),
        (
            "readLine",
            Member::Method(|gradle, node, _| {
                let text = gradle.text(node.into())?;
                gradle.set(node, "text", Value::Text(text.split_once('\n').map_or("", |(_, rest)| rest)));
                Ok(text.lines().next().into())
            }),
        ),
        ("append leftShift write", Member::Method(|gradle, node, call| gradle.append(node, call.get(0)))),
        (
            "appendLine",
            Member::Method(|gradle, node, call| {
                gradle.append(node, call.get(0).or(Value::Text("")))?;
                gradle.append(node, Value::Text("\n"))
            }),
        ),
    ],
);

/// Only its message can be read.
static EXCEPTION: Shape = Shape::of(
    "an exception",
    &[("text message localizedMessage", Member::Setting), ("printStackTrace", Member::Inert)],
);

impl<'a> Evaluator<'a> {
    pub(crate) fn stream(&mut self, text: Value<'a>) -> Value<'a> {
        self.node_with(&STREAM, &[("text", text)]).into()
    }

    pub(crate) fn exception(&mut self, message: Value<'a>) -> Value<'a> {
        self.node_with(&EXCEPTION, &[("text", message)]).into()
    }

    pub(super) fn append(&mut self, stream: NodeId, more: Value<'a>) -> Flow<'a> {
        let text = recover(self.binary("+", self.value(stream, "text"), more, Dialect::Kotlin))?;
        self.set(stream, "text", text);
        Ok(stream.into())
    }

    fn lines(&mut self, stream: NodeId) -> Flow<'a> {
        self.text(stream.into()).and_then(|text| self.list(text.lines()))
    }

    pub(super) fn each_line(&mut self, text: &'a str, call: &Call<'a>) -> Flow<'a> {
        let stream = self.stream(Value::Text(text));
        self.call_method(stream, call)
    }
}
