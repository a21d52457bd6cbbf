//! Runs the tree of a script.
//!
//! What cannot be computed is a value too, [`Value::Unknown`], which spreads to all that is made from it. It becomes an
//! error only if it reaches a setting of the chosen variant. When a condition is unknown, both branches are run in
//! [`Doubt`], and all that they assign is unknown.

mod call;
mod control;
mod convert;
mod expression;
mod heap;
mod lookup;
mod objects;
mod operators;
mod stops;
mod value;

pub(super) use call::{Call, or_else};
pub(super) use expression::recover;
pub(super) use heap::{Heap, ListId, MapId, NodeId, Placed, ScopeId};
pub(super) use stops::{Remedy, Stop, head};
pub(super) use value::{Closure, Date, Flow, Halt, Unknown, Value};

use super::Request;
use super::dsl::Build;
use super::library::Host;
use crate::source::{Arena, Span, limits};

/// The state of one reading of a project's scripts.
pub(super) struct Evaluator<'a> {
    pub(super) request: &'a Request,
    pub(super) arena: &'a Arena,
    pub(super) heap: Heap<'a>,
    pub(super) build: Build<'a>,
    pub(super) host: Host<'a>,
    /// The innermost statement that is running.
    pub(super) statement: Span<'a>,
    /// The innermost expression that is running.
    pub(super) place: Span<'a>,
    pub(super) doubt: Option<Doubt<'a>>,
    /// The task or signing configuration whose block is running. What stops there matters only if it is used.
    pub(super) confinement: Option<NodeId>,
    pub(super) stops: Vec<Stop<'a>>,
    pub(super) passed_over: Vec<Span<'a>>,
    /// The last unknown that was met within the innermost `try`, where Gradle may have thrown.
    last_unknown: Option<&'a Unknown<'a>>,
    is_catching: bool,
    steps: usize,
    depth: usize,
}

/// The code that is running may or may not be run by Gradle.
#[derive(Clone, Copy)]
pub(super) struct Doubt<'a> {
    pub(super) cause: &'a Unknown<'a>,
    /// What was made since the doubt began exists only within it, and so can be changed with certainty.
    since: heap::Age,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(request: &'a Request, host: Host<'a>, arena: &'a Arena) -> Self {
        let mut heap = Heap::default();
        Self {
            request,
            arena,
            build: Build::new(&mut heap),
            heap,
            host,
            statement: Span::default(),
            place: Span::default(),
            doubt: None,
            confinement: None,
            stops: Vec::new(),
            passed_over: Vec::new(),
            last_unknown: None,
            is_catching: false,
            steps: 0,
            depth: 0,
        }
    }

    /// Counts work against the bound. Whatever takes memory is counted too, so this bounds both.
    pub(super) fn spend(&mut self, steps: usize) -> Flow<'a, ()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > limits::SCRIPT_STEPS { Err(self.exhausted("runs for too long")) } else { Ok(()) }
    }

    /// Every recursion passes through here, so that no script can exhaust the stack.
    pub(super) fn nested<T>(&mut self, run: impl FnOnce(&mut Self) -> Flow<'a, T>) -> Flow<'a, T> {
        self.spend(1)?;
        if self.depth == limits::SCRIPT_CALL_DEPTH {
            return Err(self.exhausted("calls itself too deeply"));
        }
        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        result
    }

    /// Runs code that Gradle might not run.
    pub(super) fn doubting<T>(&mut self, cause: Option<&'a Unknown<'a>>, run: impl FnOnce(&mut Self) -> T) -> T {
        let Some(cause) = cause else { return run(self) };
        let outer = self.doubt.replace(Doubt { cause, since: self.heap.age() });
        self.last_unknown = Some(cause);
        let result = run(self);
        self.doubt = outer;
        result
    }

    pub(super) fn cause_of_doubt(&self) -> Option<&'a Unknown<'a>> {
        self.doubt.map(|doubt| doubt.cause)
    }

    /// What a setting holds after `value` is assigned to it here.
    pub(super) fn assigned(&self, value: Value<'a>) -> Value<'a> {
        self.cause_of_doubt().map_or(value, Value::Unknown)
    }
}
