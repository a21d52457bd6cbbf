//! `eachDependency`, whose block Gradle runs for every library that it meets.
//!
//! A plan is made before any library is known, so the block is read by its form. Each `if` or `when` that compares
//! the group and the name with values, or tests the name, becomes a substitution. In all else the library is unknown.

use super::dependencies::{DEPENDENCY, SUBSTITUTION};
use super::{Member, Shape};
use crate::gradle::eval::{Call, Evaluator, Flow, Halt, NodeId, ScopeId, Value, recover};
use crate::gradle::syntax::{Expr, Kind, Test};

static DETAILS: Shape = Shape::of(
    "a rule for dependencies",
    &[
        ("requested target", Member::Setting),
        (
            "useVersion useTarget",
            Member::Method(|gradle, node, call| {
                let target = match call.name {
                    "useVersion" => gradle.node_with(&DEPENDENCY, &[("version", call.get(0))]).into(),
                    _ => gradle.dependency(call.get(0))?,
                };
                let slots =
                    [("of", gradle.value(node, "of")), ("tests", gradle.value(node, "tests")), ("using", target)];
                let substitution = gradle.node_with(&SUBSTITUTION, &slots);
                gradle.add(gradle.parent(node), "substitutions", &[substitution.into()])
            }),
        ),
        ("because", Member::Inert),
    ],
);

/// One thing that a condition asks of a library.
#[derive(Clone, Copy)]
enum Question<'a> {
    /// Its `group` or its `name` is this value.
    Is(&'static str, &'a Expr<'a>),
    /// A method of its name, given this value, has this answer.
    OfName(&'a str, &'a Expr<'a>, bool),
}

/// The libraries of which all of these hold.
type Subject<'a> = Vec<Question<'a>>;

impl<'a> Evaluator<'a> {
    pub(super) fn each_dependency(&mut self, strategy: NodeId, call: &Call<'a>) -> Flow<'a> {
        let Some(Value::Closure(closure)) = call.closure() else { return Err(Halt::Missing) };
        let reason = "apkiln follows such a rule only if it tests the group with `==`, and the name with `==`, \
            `startsWith` or `contains`";
        let unknown = recover(Err(self.unknown(reason)))?;
        let requested = self.node_with(&DEPENDENCY, &[("group", unknown), ("name", unknown), ("version", unknown)]);
        let details = self.new_node(&DETAILS, "", strategy);
        self.set(details, "requested", requested.into());
        let scope = self.inner_scope(closure.scope, Some(details.into()));
        let name = closure.function.parameters.first().and_then(|parameter| parameter.names.first());
        self.define(name.unwrap_or(&"it"), details.into(), scope);
        for statement in closure.function.body {
            let branches = branches(statement).unwrap_or_else(|| vec![(Vec::new(), statement)]);
            // Gradle takes the first branch that fits, and of substitutions the last wins.
            branches.into_iter().rev().try_for_each(|(subject, body)| self.run_for(details, subject, body, scope))?;
        }
        Ok(Value::Null)
    }

    fn run_for(&mut self, details: NodeId, subject: Subject<'a>, body: &'a Expr<'a>, scope: ScopeId) -> Flow<'a, ()> {
        let mut slots = Vec::new();
        let mut tests = Vec::new();
        for question in subject {
            match question {
                Question::Is(key, value) => slots.push((key, self.eval(value, scope)?)),
                Question::OfName(method, value, holds) => {
                    tests.push(self.eval(value, scope).map(|value| self.pair(method, self.pair(value, holds)))?);
                }
            }
        }
        self.list(tests).map(|tests| self.set(details, "tests", tests))?;
        let of = self.node_with(&DEPENDENCY, &slots);
        self.set(details, "of", of.into());
        self.run_for_effect(std::slice::from_ref(body), scope)
    }
}

/// The branches of a statement, if each is for the libraries of one group or name.
fn branches<'a>(statement: &'a Expr<'a>) -> Option<Vec<(Subject<'a>, &'a Expr<'a>)>> {
    let mut branches = Vec::new();
    let mut next = Some(statement);
    while let Some(statement) = next.take() {
        match statement.kind {
            Kind::If { condition, then, otherwise } => {
                let mut branch = (subject_of(condition)?, then);
                // An `if` that is all of another's body adds to its condition.
                if let (Kind::Block([inner]), None) = (then.kind, otherwise)
                    && let Kind::If { condition, then, otherwise: None } = inner.kind
                    && let Some(more) = subject_of(condition)
                {
                    branch = ([branch.0, more].concat(), then);
                }
                branches.push(branch);
                next = otherwise;
            }
            Kind::When { subject: Some(part), arms, falls_through: false } => {
                for arm in arms {
                    arm.tests.first()?;
                    for test in arm.tests {
                        let Test::Matches(value) = test else { return None };
                        branches.push((vec![Question::Is(key_of(part)?, value)], &arm.body));
                    }
                }
            }
            _ => return None,
        }
    }
    Some(branches)
}

fn subject_of<'a>(condition: &'a Expr<'a>) -> Option<Subject<'a>> {
    // A long chain leans to the left, and is followed without recursion.
    let mut questions = Vec::new();
    let mut rest = condition;
    while let Kind::Binary { operator: "&&", left, right } = rest.kind {
        questions.push(question(right, true)?);
        rest = left;
    }
    questions.push(question(rest, true)?);
    Some(questions)
}

fn question<'a>(test: &'a Expr<'a>, holds: bool) -> Option<Question<'a>> {
    match test.kind {
        Kind::Unary { operator: "!", operand } => question(operand, !holds),
        Kind::Binary { operator: operator @ ("==" | "!="), left, right } => {
            let (key, value) = key_of(left).zip(Some(right)).or(key_of(right).zip(Some(left)))?;
            if holds == (operator == "==") {
                Some(Question::Is(key, value))
            } else {
                (key == "name").then_some(Question::OfName("equals", value, false))
            }
        }
        Kind::Call { callee, arguments: [argument], .. } => {
            let Kind::Member { receiver, name, .. } = callee.kind else { return None };
            let Kind::Text(method @ ("equals" | "startsWith" | "contains")) = name.kind else { return None };
            (key_of(receiver)? == "name").then_some(Question::OfName(method, &argument.value, holds))
        }
        _ => None,
    }
}

fn key_of(part: &Expr) -> Option<&'static str> {
    match part.span.text().rsplit_once("requested.")?.1 {
        "group" | "module.group" => Some("group"),
        "name" | "module.name" => Some("name"),
        _ => None,
    }
}
