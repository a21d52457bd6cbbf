//! `eachDependency`, whose block Gradle runs for every library that it meets.
//!
//! A plan is made before any library is known, so the block is read by its form. Each `if` or `when` that compares
//! the group and the name with values becomes a substitution. In all else the library is unknown.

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
                let substitution =
                    gradle.node_with(&SUBSTITUTION, &[("of", gradle.value(node, "of")), ("using", target)]);
                gradle.add(gradle.parent(node), "substitutions", &[substitution.into()])
            }),
        ),
        ("because", Member::Inert),
    ],
);

/// What a condition compares the group and the name with.
type Subject<'a> = [Option<&'a Expr<'a>>; 2];

impl<'a> Evaluator<'a> {
    pub(super) fn each_dependency(&mut self, strategy: NodeId, call: &Call<'a>) -> Flow<'a> {
        let Some(Value::Closure(closure)) = call.closure() else { return Err(Halt::Missing) };
        let reason = "apkiln can follow such a rule only if it compares the group and the name with `==`";
        let unknown = recover(Err(self.unknown(reason)))?;
        let requested = self.node_with(&DEPENDENCY, &[("group", unknown), ("name", unknown), ("version", unknown)]);
        let details = self.new_node(&DETAILS, "", strategy);
        self.set(details, "requested", requested.into());
        let scope = self.inner_scope(closure.scope, Some(details.into()));
        let name = closure.function.parameters.first().and_then(|parameter| parameter.names.first());
        self.define(name.unwrap_or(&"it"), details.into(), scope);
        for statement in closure.function.body {
            let branches = branches(statement).unwrap_or_else(|| vec![([None; 2], statement)]);
            // Gradle takes the first branch that fits, and of substitutions the last wins.
            branches.into_iter().rev().try_for_each(|(subject, body)| self.run_for(details, subject, body, scope))?;
        }
        Ok(Value::Null)
    }

    fn run_for(&mut self, details: NodeId, subject: Subject<'a>, body: &'a Expr<'a>, scope: ScopeId) -> Flow<'a, ()> {
        let mut slots = Vec::new();
        for (key, part) in ["group", "name"].into_iter().zip(subject) {
            slots.extend(part.map(|part| self.eval(part, scope)).transpose()?.map(|value| (key, value)));
        }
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
                branches.push((subject_of(condition)?, then));
                next = otherwise;
            }
            Kind::When { subject: Some(part), arms, falls_through: false } => {
                for arm in arms {
                    arm.tests.first()?;
                    for test in arm.tests {
                        let Test::Matches(value) = test else { return None };
                        branches.push((comparison(part, value)?, &arm.body));
                    }
                }
            }
            _ => return None,
        }
    }
    Some(branches)
}

fn subject_of<'a>(condition: &'a Expr<'a>) -> Option<Subject<'a>> {
    let equality = |condition: &'a Expr<'a>| match condition.kind {
        Kind::Binary { operator: "==", left, right } => comparison(left, right).or(comparison(right, left)),
        _ => None,
    };
    let Kind::Binary { operator: "&&", left, right } = condition.kind else { return equality(condition) };
    let left = equality(left)?;
    let right = equality(right)?;
    Some([left[0].or(right[0]), left[1].or(right[1])])
}

fn comparison<'a>(part: &Expr, value: &'a Expr<'a>) -> Option<Subject<'a>> {
    match part.span.text().rsplit_once("requested.")?.1 {
        "group" | "module.group" => Some([Some(value), None]),
        "name" | "module.name" => Some([None, Some(value)]),
        _ => None,
    }
}
