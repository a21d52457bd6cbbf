//! The value of each kind of expression.

use super::{Call, Closure, Evaluator, Flow, Halt, ScopeId, Unknown, Value};
use crate::gradle::syntax::{Access, Argument, Dialect, Expr, Kind};

impl<'a> Evaluator<'a> {
    /// The expression's value, which may be unknown.
    pub(crate) fn eval(&mut self, expr: &'a Expr<'a>, scope: ScopeId) -> Flow<'a> {
        if let Some(given) = self.request.adjustments.value_of(expr.span.text()) {
            return Ok(given.value());
        }
        let outer = std::mem::replace(&mut self.place, expr.span);
        let result = self.nested(|gradle| gradle.dispatch(expr, scope));
        self.place = outer;
        match result {
            Err(Halt::Unknown(unknown)) | Ok(Value::Unknown(unknown)) => {
                self.last_unknown = Some(unknown);
                Ok(Value::Unknown(unknown))
            }
            other => other,
        }
    }

    fn dispatch(&mut self, expr: &'a Expr<'a>, scope: ScopeId) -> Flow<'a> {
        match expr.kind {
            Kind::Null => Ok(Value::Null),
            Kind::Bool(value) => Ok(Value::Bool(value)),
            Kind::Integer(number) => Ok(Value::Integer(number)),
            // Groovy would print `1.10` as it is written.
            Kind::Decimal(_)
                if expr.span.text().split_once('.').is_some_and(|(_, it)| it.len() > 1 && it.ends_with('0')) =>
            {
                Err(self.unknown("apkiln cannot keep the zeros at the end of a number: write it as a string"))
            }
            Kind::Decimal(number) => Ok(Value::Decimal(number)),
            Kind::Text(text) => Ok(Value::Text(text)),
            Kind::Name(name) => self.read_name(name, scope),
            Kind::Closure(function) => Ok(Value::Closure(self.arena.alloc(Closure { function, scope, label: "" }))),
            Kind::Call { callee, type_argument, arguments } => self.eval_call(callee, type_argument, arguments, scope),
            Kind::Assign { target, operator, value } => self.eval_assignment(target, operator, value, scope),
            Kind::Binary { operator, left, right } => self.eval_binary(operator, left, right, scope),
            Kind::Member { receiver, name, access } => self.eval_member(receiver, name, access, scope),
            Kind::Template(parts) => self.template(parts, scope),
            Kind::List(_) | Kind::Map(_) | Kind::Index { .. } | Kind::Unary { .. } => self.eval_data(expr, scope),
            Kind::Cast { .. } | Kind::Is { .. } | Kind::Step { .. } | Kind::Opaque(_) => self.eval_data(expr, scope),
            _ => self.eval_control(expr, scope),
        }
    }

    /// The expressions that seldom nest. They stand apart to keep the frames of deep recursion small.
    fn eval_data(&mut self, expr: &'a Expr<'a>, scope: ScopeId) -> Flow<'a> {
        let dialect = self.heap[scope].dialect;
        match expr.kind {
            Kind::List(items) => self.arguments("", items, scope).and_then(|call| self.list(call.arguments)),
            Kind::Map(entries) => self.map_literal(entries, scope),
            Kind::Index { receiver, index } => {
                let receiver = self.eval(receiver, scope)?;
                self.eval(index, scope).and_then(|index| self.index(receiver, index, dialect))
            }
            Kind::Unary { operator, operand } => self.eval(operand, scope).and_then(|it| self.unary(operator, it)),
            Kind::Cast { value, .. } if dialect == Dialect::Kotlin => self.eval(value, scope),
            Kind::Cast { value, class } => self.eval(value, scope).and_then(|value| self.cast(value, class)),
            Kind::Is { value, class } => {
                self.eval(value, scope).and_then(|it| self.is_instance(it, class)).map(Value::Bool)
            }
            Kind::Step { target, by, is_prefix } => {
                let before = self.eval(target, scope)?;
                let after = recover(self.binary("+", before, Value::Integer(by), dialect))?;
                self.assign(target, after, scope)?;
                Ok(if is_prefix { after } else { before })
            }
            Kind::Opaque(what) => Err(self.unknown_effect(self.owner(scope), format!("apkiln cannot run {what}"))),
            _ => Err(Halt::Missing),
        }
    }

    fn template(&mut self, parts: &'a [Expr<'a>], scope: ScopeId) -> Flow<'a> {
        let values: Vec<_> = parts.iter().map(|part| self.eval(part, scope)).collect::<Flow<_>>()?;
        let texts = self.list(values).and_then(|list| self.texts(list))?;
        self.string(texts.concat())
    }

    pub(super) fn map_literal(&mut self, entries: &'a [Argument<'a>], scope: ScopeId) -> Flow<'a> {
        let map = self.new_map();
        for (label, entry) in entries.iter().filter_map(|entry| entry.label.zip(Some(entry))) {
            let key = self.eval(label, scope)?;
            let value = self.eval(&entry.value, scope)?;
            if entry.is_spread { self.change_by("+", Value::Map(map), value)? } else { self.put(map, key, value)? }
        }
        Ok(Value::Map(map))
    }

    fn eval_member(&mut self, receiver: &'a Expr<'a>, name: &'a Expr<'a>, access: Access, scope: ScopeId) -> Flow<'a> {
        let receiver = self.eval(receiver, scope)?;
        let name = self.member_name(name, scope)?;
        let dialect = self.heap[scope].dialect;
        self.access(receiver, access, |gradle, receiver| gradle.read_member(receiver, name, dialect))
    }

    pub(super) fn member_name(&mut self, name: &'a Expr<'a>, scope: ScopeId) -> Flow<'a, &'a str> {
        if let Kind::Text(name) = name.kind {
            return Ok(name);
        }
        let name = self.eval(name, scope)?;
        self.text(name).map_err(|halt| self.acting_on(self.owner(scope), halt))
    }

    /// Marks an unknown as one that may have changed `owner`.
    pub(crate) fn acting_on(&self, owner: super::NodeId, halt: Halt<'a>) -> Halt<'a> {
        let Halt::Unknown(unknown) = halt else { return halt };
        Halt::Unknown(self.arena.alloc(Unknown { acts_on: Some(owner), ..*unknown }))
    }

    pub(super) fn access(
        &mut self,
        receiver: Value<'a>,
        access: Access,
        mut apply: impl FnMut(&mut Self, Value<'a>) -> Flow<'a>,
    ) -> Flow<'a> {
        match access {
            Access::Safe | Access::Spread if receiver.is_null() => Ok(Value::Null),
            Access::Spread => {
                let items = self.items(receiver).map_err(|halt| self.acting_on(self.current_owner(), halt))?;
                let results: Vec<_> = items.into_iter().map(|it| apply(self, it)).collect::<Flow<_>>()?;
                self.list(results)
            }
            _ => apply(self, receiver),
        }
    }

    fn eval_binary(&mut self, operator: &str, left: &'a Expr<'a>, right: &'a Expr<'a>, scope: ScopeId) -> Flow<'a> {
        let dialect = self.heap[scope].dialect;
        let left = self.eval(left, scope)?;
        if !matches!(operator, "&&" | "||" | "?:") {
            let right = self.eval(right, scope)?;
            return self.binary(operator, left, right, dialect);
        }
        let is_set = match dialect {
            Dialect::Kotlin if operator == "?:" => left.known().map(|left| !left.is_null()),
            _ => self.truth(left),
        };
        match (operator, is_set) {
            ("?:", Ok(true)) => Ok(left),
            ("?:", Ok(false)) => self.eval(right, scope),
            ("&&", Ok(true)) | ("||", Ok(false)) => {
                self.eval(right, scope).and_then(|it| self.truth(it)).map(Value::Bool)
            }
            (_, Ok(verdict)) => Ok(Value::Bool(verdict)),
            // `unknown && false` is false, whatever the unknown is.
            (_, Err(Halt::Unknown(cause))) => {
                match (operator, self.perhaps(cause, |gradle| gradle.eval(right, scope))?) {
                    ("&&", verdict @ Value::Bool(false)) | ("||", verdict @ Value::Bool(true)) => Ok(verdict),
                    _ => Err(Halt::Unknown(cause)),
                }
            }
            (_, Err(halt)) => Err(halt),
        }
    }

    fn eval_assignment(
        &mut self,
        target: &'a Expr<'a>,
        operator: Option<&'a str>,
        value: &'a Expr<'a>,
        scope: ScopeId,
    ) -> Flow<'a> {
        let dialect = self.heap[scope].dialect;
        let before = operator.map(|_| self.eval(target, scope)).transpose()?.unwrap_or_default();
        let value = self.eval(value, scope)?;
        let is_constant = matches!(target.kind, Kind::Name(name) if self.is_constant(name, scope));
        let after = match (operator, before) {
            (None, _) => value,
            (Some(operator @ ("+" | "-")), Value::List(_) | Value::Map(_)) if is_constant => {
                return self.change_by(operator, before, value).map(|()| before);
            }
            (Some("?:"), _) => recover(self.truth(before).map(|is_set| if is_set { before } else { value }))?,
            (Some(operator), _) => recover(self.binary(operator, before, value, dialect))?,
        };
        self.assign(target, after, scope)?;
        Ok(self.without_effect(after))
    }

    /// The value of an assignment or a declaration, which has been taken and so is not lost if it is discarded.
    pub(crate) fn without_effect(&self, value: Value<'a>) -> Value<'a> {
        match value {
            Value::Unknown(unknown) => Value::Unknown(self.arena.alloc(Unknown { acts_on: None, ..*unknown })),
            other => other,
        }
    }

    pub(super) fn assign(&mut self, target: &'a Expr<'a>, value: Value<'a>, scope: ScopeId) -> Flow<'a, ()> {
        let outer = std::mem::replace(&mut self.place, target.span);
        let result = self.assign_here(target, value, scope);
        self.place = outer;
        match result {
            Err(Halt::Unknown(unknown)) => {
                self.discard(Value::Unknown(unknown));
                Ok(())
            }
            other => other,
        }
    }

    fn assign_here(&mut self, target: &'a Expr<'a>, value: Value<'a>, scope: ScopeId) -> Flow<'a, ()> {
        match target.kind {
            Kind::Name(name) => self.write_name(name, value, scope),
            Kind::Member { receiver, name, access } => {
                let receiver = self.eval(receiver, scope)?;
                let name = self.member_name(name, scope)?;
                let write = |gradle: &mut Self, receiver| gradle.write_member(receiver, name, value).map(|()| value);
                self.access(receiver, access, write).map(drop)
            }
            Kind::Index { receiver, index } => {
                let receiver = self.eval(receiver, scope)?;
                let call = Call::new("putAt", vec![self.eval(index, scope)?, value], self.heap[scope].dialect);
                self.call_method(receiver, &call).map(|result| self.discard(result))
            }
            _ => Err(self.unknown_effect(self.owner(scope), "apkiln cannot assign to this")),
        }
    }
}

/// Turns a halt for an unknown into the value.
pub(crate) fn recover<'a>(result: Flow<'a>) -> Flow<'a> {
    match result {
        Err(Halt::Unknown(unknown)) => Ok(Value::Unknown(unknown)),
        other => other,
    }
}
