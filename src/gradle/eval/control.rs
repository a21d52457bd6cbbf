//! Statements: blocks, declarations, conditions, loops and exceptions.

use super::heap::{Binding, Variable};
use super::{Call, Doubt, Evaluator, Flow, Halt, ScopeId, Unknown, Value, head, recover};
use crate::gradle::syntax::{Arm, Declaration, Dialect, Expr, Function, Kind, Test};

impl<'a> Evaluator<'a> {
    /// Runs statements in `scope`, and gives the value of the last.
    pub(crate) fn run(&mut self, statements: &'a [Expr<'a>], scope: ScopeId) -> Flow<'a> {
        statements.iter().for_each(|statement| self.hoist(statement, scope));
        let outer = self.statement;
        let mut last = Value::Null;
        for statement in statements {
            self.discard(last);
            self.statement = statement.span;
            last = match self.run_one(statement, scope) {
                // The rest is read all the same, so that one run lists every stop.
                Err(Halt::Thrown(thrown)) if !self.is_catching && self.doubt.is_none() => {
                    self.report_thrown(self.owner(scope), thrown);
                    Value::Unknown(thrown)
                }
                other => other.inspect_err(|_| self.statement = outer)?,
            };
        }
        if matches!(last, Value::Inert(_)) {
            self.pass_over();
            last = self.force(last).or_else(|halt| recover(Err(halt)))?;
        }
        self.statement = outer;
        Ok(last)
    }

    fn run_one(&mut self, statement: &'a Expr<'a>, scope: ScopeId) -> Flow<'a> {
        if self.request.adjustments.ignores_statement(head(statement.span)) {
            return Ok(Value::Inert(statement.span));
        }
        self.eval(statement, scope)
    }

    /// Runs statements whose value is not wanted.
    pub(crate) fn run_for_effect(&mut self, statements: &'a [Expr<'a>], scope: ScopeId) -> Flow<'a, ()> {
        let last = self.run(statements, scope)?;
        self.discard_last(statements, last);
        Ok(())
    }

    pub(super) fn discard_last(&mut self, statements: &'a [Expr<'a>], value: Value<'a>) {
        let outer = self.statement;
        self.statement = statements.last().map_or(outer, |last| last.span);
        self.discard(value);
        self.statement = outer;
    }

    pub(crate) fn define(&mut self, name: &'a str, value: Value<'a>, scope: ScopeId) {
        self.heap[scope].variables.push(Variable { name, value, binding: Binding::Variable });
    }

    /// Binds one name to a value, or several to its parts.
    pub(super) fn bind(&mut self, names: &'a [&'a str], value: Value<'a>, scope: ScopeId) -> Flow<'a, ()> {
        if let [name] = names {
            self.define(name, value, scope);
            return Ok(());
        }
        let parts = match self.items(value) {
            Err(Halt::Unknown(unknown)) => vec![Value::Unknown(unknown); names.len()],
            other => other?,
        };
        names.iter().enumerate().for_each(|(index, name)| self.define(name, parts.get(index).copied().into(), scope));
        Ok(())
    }

    pub(super) fn eval_control(&mut self, expr: &'a Expr<'a>, scope: ScopeId) -> Flow<'a> {
        match expr.kind {
            Kind::Declare(declaration) => self.declare(declaration, scope),
            Kind::Block(_) => self.branch(expr, scope),
            Kind::If { condition, then, otherwise } => self.conditional(condition, then, otherwise, scope),
            Kind::When { subject, arms, falls_through } => self.when(subject, arms, falls_through, scope),
            Kind::For { names, items, body } => self.for_loop(names, items, body, scope),
            Kind::While { condition, body, step, tests_first } => {
                self.while_loop(condition, body, step, tests_first, scope)
            }
            Kind::Try { body, handlers, finally } => self.attempt(body, handlers, finally, scope),
            Kind::Return { value, label } => {
                Err(Halt::Return(value.map(|value| self.eval(value, scope)).transpose()?.into(), label))
            }
            Kind::Throw(exception) => {
                let exception = self.eval(exception, scope)?;
                let message = self.text(exception).unwrap_or("it throws an exception");
                Err(self.throw(message))
            }
            Kind::Break => Err(Halt::Break),
            Kind::Continue => Err(Halt::Continue),
            _ => Ok(Value::Null),
        }
    }

    fn declare(&mut self, declaration: &'a Declaration<'a>, scope: ScopeId) -> Flow<'a> {
        let dialect = self.heap[scope].dialect;
        let value = match (&declaration.value, declaration.names) {
            (Some(delegate), [name]) if declaration.is_delegated => recover(self.delegated(name, delegate, scope))?,
            (Some(value), _) => self.eval(value, scope)?,
            (None, _) if declaration.class == Some("int") => Value::Integer(0),
            // What a project does to run a program is what this service does.
            (None, _) if declaration.class == Some("ExecOperations") => self.current_owner().into(),
            (None, _) => Value::Null,
        };
        let class = declaration.class.filter(|_| dialect == Dialect::Groovy);
        let value = class.map_or(Ok(value), |class| recover(self.cast(value, class)))?;
        self.bind(declaration.names, value, scope)?;
        if let Some(variable) = self.heap[scope].variables.last_mut().filter(|_| declaration.is_constant) {
            variable.binding = Binding::Constant;
        }
        Ok(self.without_effect(value))
    }

    /// The value of `val name by delegate`, for the delegates of Gradle's Kotlin DSL.
    fn delegated(&mut self, name: &'a str, delegate: &'a Expr<'a>, scope: ScopeId) -> Flow<'a> {
        let (callee, class, arguments) = match delegate.kind {
            Kind::Call { callee, type_argument, arguments } => (callee, type_argument, arguments),
            _ => (delegate, None, &[][..]),
        };
        let (receiver, verb) = match callee.kind {
            Kind::Name(verb) => (None, verb),
            Kind::Member { receiver, name: &Expr { kind: Kind::Text(verb), .. }, .. } => (Some(receiver), verb),
            _ => (None, ""),
        };
        let mut call = Call { class, ..self.arguments(verb, arguments, scope)? };
        call.name = match verb {
            "registering" => "register",
            "creating" => "create",
            "getting" | "existing" => "getByName",
            "lazy" => return self.invoke(call.get(0), &[]),
            _ => {
                let holder = self.eval(callee, scope)?;
                if let [initial] = call.arguments[..] {
                    let initial = if call.closure().is_some() { self.invoke(initial, &[])? } else { initial };
                    self.write_member(holder, name, initial)?;
                }
                return Ok(self.find_member(holder, name, Dialect::Groovy)?.into());
            }
        };
        call.arguments.insert(0, Value::Text(name));
        match receiver {
            Some(receiver) => self.eval(receiver, scope).and_then(|receiver| self.call_method(receiver, &call)),
            None => self.call_name(&call, scope),
        }
    }

    /// Runs the body of a condition or a loop, in a scope of its own.
    fn branch(&mut self, body: &'a Expr<'a>, scope: ScopeId) -> Flow<'a> {
        let inner = self.inner_scope(scope, None);
        self.run(statements_of(body), inner)
    }

    /// Runs code that Gradle may not run. If that jumps, all that follows in the function is in doubt too.
    pub(crate) fn perhaps(&mut self, cause: &'a Unknown<'a>, run: impl FnOnce(&mut Self) -> Flow<'a>) -> Flow<'a> {
        let (result, has_jumped) = self.doubting(Some(cause), |gradle| {
            let before = gradle.heap.age().scope;
            let result = recover(run(gradle));
            (result, gradle.doubt.is_some_and(|doubt| doubt.since.scope != before))
        });
        if has_jumped || matches!(result, Err(Halt::Return(..) | Halt::Break | Halt::Continue)) {
            self.doubt = Some(Doubt { cause, since: self.heap.age() });
        }
        result.or_else(|halt| if matches!(halt, Halt::Exhausted) { Err(halt) } else { Ok(Value::Unknown(cause)) })
    }

    fn perhaps_branch(&mut self, cause: &'a Unknown<'a>, body: &'a Expr<'a>, scope: ScopeId) -> Flow<'a> {
        let value = self.perhaps(cause, |gradle| gradle.branch(body, scope))?;
        // The branch's own value is what may have acted, and not the condition.
        let acts_on = value.unknown().filter(|unknown| !std::ptr::eq(*unknown, cause)).and_then(|it| it.acts_on);
        Ok(if acts_on.is_some() { value } else { self.without_effect(Value::Unknown(cause)) })
    }

    fn perhaps_any(&mut self, cause: &'a Unknown<'a>, bodies: &[&'a Expr<'a>], scope: ScopeId) -> Flow<'a> {
        let values: Vec<_> = bodies.iter().map(|body| self.perhaps_branch(cause, body, scope)).collect::<Flow<_>>()?;
        let acting = values.into_iter().find(|value| value.unknown().is_some_and(|it| it.acts_on.is_some()));
        Ok(acting.unwrap_or_else(|| self.without_effect(Value::Unknown(cause))))
    }

    fn conditional(
        &mut self,
        condition: &'a Expr<'a>,
        then: &'a Expr<'a>,
        otherwise: Option<&'a Expr<'a>>,
        scope: ScopeId,
    ) -> Flow<'a> {
        let condition = self.eval(condition, scope)?;
        match self.truth(condition) {
            Ok(true) => self.branch(then, scope),
            Ok(false) => otherwise.map_or(Ok(Value::Null), |otherwise| self.branch(otherwise, scope)),
            Err(Halt::Unknown(cause)) => {
                self.perhaps_any(cause, &Vec::from_iter([then].into_iter().chain(otherwise)), scope)
            }
            Err(halt) => Err(halt),
        }
    }

    fn when(
        &mut self,
        subject: Option<&'a Expr<'a>>,
        arms: &'a [Arm<'a>],
        falls_through: bool,
        scope: ScopeId,
    ) -> Flow<'a> {
        let scope = self.inner_scope(scope, None);
        let subject = subject.map(|subject| self.eval(subject, scope)).transpose()?;
        let mut chosen = arms.iter().position(|arm| arm.tests.is_empty());
        for (index, arm) in arms.iter().enumerate() {
            match self.is_taken(arm, subject, scope) {
                Ok(false) => continue,
                Ok(true) => chosen = Some(index),
                Err(Halt::Unknown(cause)) => {
                    return self.perhaps_any(cause, &Vec::from_iter(arms[index..].iter().map(|arm| &arm.body)), scope);
                }
                Err(halt) => return Err(halt),
            }
            break;
        }
        let mut value = Value::Null;
        for arm in chosen.iter().flat_map(|first| &arms[*first..]).take(if falls_through { arms.len() } else { 1 }) {
            // The value of an arm is that of the statement before its `break`.
            let (body, breaks) = match statements_of(&arm.body) {
                [body @ .., Expr { kind: Kind::Break, .. }] if falls_through => (body, true),
                body => (body, false),
            };
            match self.run(body, scope) {
                Err(Halt::Break) if falls_through => break,
                other => value = other?,
            }
            if breaks {
                break;
            }
        }
        Ok(value)
    }

    fn is_taken(&mut self, arm: &'a Arm<'a>, subject: Option<Value<'a>>, scope: ScopeId) -> Flow<'a, bool> {
        for test in arm.tests {
            let is_met = match test {
                Test::Matches(pattern) => match (self.eval(pattern, scope)?, subject) {
                    (condition, None) => self.truth(condition)?,
                    (regex @ Value::Regex(_), Some(subject)) => self.matches_whole(regex, subject)?,
                    (list @ Value::List(_), Some(subject)) => self.contains(list, subject)?,
                    (Value::Class(class), Some(subject)) => self.is_instance(subject, class)?,
                    (value, Some(subject)) => self.equal(subject, value)?,
                },
                Test::In { items, is_negated } => {
                    self.eval(items, scope).and_then(|items| self.contains(items, subject.into()))? != *is_negated
                }
                Test::Is { class, is_negated } => self.is_instance(subject.into(), class)? != *is_negated,
            };
            if is_met {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Runs a loop's body once, and says whether the loop goes on.
    fn iteration(&mut self, body: &'a Expr<'a>, scope: ScopeId) -> Flow<'a, bool> {
        match self.run_for_effect(statements_of(body), scope) {
            Err(Halt::Break) => Ok(false),
            Ok(()) | Err(Halt::Continue) => self.spend(1).map(|()| true),
            Err(halt) => Err(halt),
        }
    }

    fn for_loop(&mut self, names: &'a [&'a str], items: &'a Expr<'a>, body: &'a Expr<'a>, scope: ScopeId) -> Flow<'a> {
        let items = self.eval(items, scope)?;
        let once = |gradle: &mut Self, item| {
            let inner = gradle.inner_scope(scope, None);
            gradle.bind(names, item, inner).and_then(|()| gradle.iteration(body, inner))
        };
        match self.items(items) {
            Err(Halt::Unknown(cause)) => {
                _ = self.perhaps(cause, |it| once(it, Value::Unknown(cause)).map(Value::Bool))?
            }
            items => {
                for item in items? {
                    if !once(self, item)? {
                        break;
                    }
                }
            }
        }
        Ok(Value::Null)
    }

    fn while_loop(
        &mut self,
        condition: &'a Expr<'a>,
        body: &'a Expr<'a>,
        step: Option<&'a Expr<'a>>,
        tests_first: bool,
        scope: ScopeId,
    ) -> Flow<'a> {
        let once = |gradle: &mut Self| {
            let inner = gradle.inner_scope(scope, None);
            let goes_on = gradle.iteration(body, inner)?;
            step.filter(|_| goes_on).map(|step| gradle.eval(step, scope)).transpose().map(|_| goes_on)
        };
        let mut goes_on = tests_first || once(self)?;
        let outer = self.doubt.map(|doubt| doubt.since.scope);
        while goes_on {
            let holds = self.eval(condition, scope).and_then(|condition| self.truth(condition));
            // After a `break` that may have been taken, more rounds tell nothing new.
            let new_doubt = self.doubt.filter(|doubt| Some(doubt.since.scope) != outer).map(|doubt| doubt.cause);
            goes_on = match (holds, new_doubt) {
                (Err(Halt::Unknown(cause)), _) | (Ok(true), Some(cause)) => {
                    self.perhaps(cause, |gradle| once(gradle).map(Value::Bool)).map(|_| false)?
                }
                (holds, _) => holds? && once(self)?,
            };
        }
        Ok(Value::Null)
    }

    /// Runs code whose exceptions are caught. It also gives the last unknown within, at which Gradle may have thrown.
    pub(crate) fn catching(&mut self, run: impl FnOnce(&mut Self) -> Flow<'a>) -> (Flow<'a>, Option<&'a Unknown<'a>>) {
        let was_catching = std::mem::replace(&mut self.is_catching, true);
        let outer = self.last_unknown.take();
        let result = run(self);
        self.is_catching = was_catching;
        let met = self.last_unknown;
        self.last_unknown = met.or(outer);
        (result, met)
    }

    /// Exceptions have no classes here, so the first handler takes them all.
    fn attempt(
        &mut self,
        body: &'a Expr<'a>,
        handlers: &'a [Function<'a>],
        finally: Option<&'a Expr<'a>>,
        scope: ScopeId,
    ) -> Flow<'a> {
        let handle = |gradle: &mut Self, handler: &'a Function<'a>, exception| {
            let inner = gradle.inner_scope(scope, None);
            handler.parameters.iter().try_for_each(|parameter| gradle.bind(parameter.names, exception, inner))?;
            gradle.run(handler.body, inner)
        };
        let result = match handlers.first() {
            None => self.branch(body, scope),
            Some(handler) => match self.catching(|gradle| gradle.branch(body, scope)) {
                (Err(Halt::Thrown(thrown)), _) => {
                    let exception = self.exception(Value::Text(thrown.reason));
                    handle(self, handler, exception)
                }
                (result @ (Ok(_) | Err(Halt::Return(..))), Some(cause)) => {
                    let exception = self.without_effect(Value::Unknown(cause));
                    let has_value = !matches!(self.perhaps(cause, |it| handle(it, handler, exception))?, Value::Null);
                    result.map(|value| if has_value && value.unknown().is_none() { exception } else { value })
                }
                (result, _) => result,
            },
        };
        finally.map(|finally| self.branch(finally, scope).map(|value| self.discard(value))).transpose()?;
        result
    }
}

fn statements_of<'a>(body: &'a Expr<'a>) -> &'a [Expr<'a>] {
    if let Kind::Block(statements) = body.kind { statements } else { std::slice::from_ref(body) }
}
