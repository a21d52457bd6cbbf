//! Blocks that scripts leave to be run later.

use super::Plugin;
use crate::gradle::eval::{Evaluator, Flow, NodeId, Unknown, Value};
use crate::gradle::syntax::Dialect;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Event<'a> {
    BeforeEvaluate,
    AfterEvaluate,
    ProjectsEvaluated,
    Applied(Plugin, &'a str),
    FinalizeDsl,
    /// `variantFilter`.
    FilterVariant,
    /// `beforeVariants`.
    BuildVariant,
    /// `onVariants`.
    Variant,
    /// The block of a task that is registered, and is configured only if it is needed.
    Realize,
    /// A task's `doFirst` and `doLast`.
    Execute,
}

#[derive(Clone, Copy)]
pub(super) struct Callback<'a> {
    event: Event<'a>,
    subject: NodeId,
    action: Value<'a>,
    /// A `selector()` that limits the variants on which it is run.
    selector: Option<NodeId>,
    doubt: Option<&'a Unknown<'a>>,
    origin: Span<'a>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn on(
        &mut self,
        event: Event<'a>,
        subject: NodeId,
        action: Option<Value<'a>>,
        selector: Option<NodeId>,
    ) -> Flow<'a> {
        let action = action.ok_or_else(|| self.unknown("apkiln can run only a block here"))?;
        self.spend(4 + self.build.callbacks.len() / 64)?;
        let callback =
            Callback { event, subject, action, selector, doubt: self.cause_of_doubt(), origin: self.statement };
        self.build.callbacks.push(callback);
        Ok(subject.into())
    }

    pub(crate) fn awaits(&self, event: Event<'a>, subject: NodeId) -> bool {
        self.build.callbacks.iter().any(|callback| callback.event == event && callback.subject == subject)
    }

    /// Runs the blocks that wait for an event of `subject`, and any that they add, on `receiver`.
    pub(crate) fn fire(&mut self, event: Event<'a>, subject: NodeId, receiver: NodeId) {
        let mut next = 0;
        while let Some(&callback) = self.build.callbacks.get(next) {
            next += 1;
            if callback.event != event || callback.subject != subject {
                continue;
            }
            self.confined_to(subject, |gradle| {
                gradle.guarded(subject, |gradle| {
                    gradle.statement = callback.origin;
                    if callback.selector.map_or(Ok(true), |selector| gradle.selects(selector, receiver))? {
                        gradle.doubting(callback.doubt, |gradle| gradle.run_callback(callback, receiver))?;
                    }
                    Ok(Value::Null)
                });
            });
        }
    }

    fn run_callback(&mut self, callback: Callback<'a>, receiver: NodeId) -> Flow<'a, ()> {
        let is_kotlin = matches!(callback.action, Value::Closure(it) if self.heap[it.scope].dialect == Dialect::Kotlin);
        match callback.event {
            Event::Applied(..) => self.invoke_for_effect(callback.action, &[self.inert()]),
            Event::Variant | Event::BuildVariant | Event::FinalizeDsl if is_kotlin => {
                self.invoke_for_effect(callback.action, &[receiver.into()])
            }
            _ => self.configure(receiver, callback.action),
        }
    }
}
