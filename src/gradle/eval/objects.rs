//! The objects and classes that scripts and `buildSrc` declare. An object is a scope, whose variables are its members.

use super::heap::{Binding, Variable};
use super::{Call, Closure, Evaluator, Flow, ScopeId, Value, or_else};
use crate::gradle::names;
use crate::gradle::syntax::{Declaration, Expr, Function, Kind};

impl<'a> Evaluator<'a> {
    /// Makes a function, a class or an object known before the statement that declares it.
    pub(super) fn hoist(&mut self, statement: &'a Expr<'a>, scope: ScopeId) {
        match statement.kind {
            Kind::Function { name, function } => {
                let outer = if function.is_constructor { self.declare_statics(name, function, scope) } else { scope };
                let value = Value::Closure(self.arena.alloc(Closure { function, scope: outer, label: name }));
                self.heap[scope].variables.push(Variable { name, value, binding: Binding::Function });
            }
            Kind::Object { name, members } if !members.is_empty() => {
                let object = self.inner_scope(scope, None);
                self.declare_members(members, object);
                self.define(name, Value::Object(object), scope);
            }
            Kind::Import(path) => self.heap[scope].imports.push(path),
            _ => {}
        }
    }

    /// Declares the members of an object without running any, since they may refer to one another in any order.
    pub(crate) fn declare_members(&mut self, members: &'a [Expr<'a>], scope: ScopeId) {
        self.steps += members.len();
        for member in members {
            if let Kind::Declare(&Declaration { names: &[name], .. }) = member.kind {
                let binding = Binding::Deferred(member);
                self.heap[scope].variables.push(Variable { name, value: Value::Null, binding });
            }
            self.hoist(member, scope);
        }
    }

    /// Gives a class's name to an object with its companion's members and its nested classes, if it has any.
    fn declare_statics(&mut self, name: &'a str, class: &'a Function<'a>, scope: ScopeId) -> ScopeId {
        let statics = self.inner_scope(scope, None);
        self.heap[statics].holds_members = true;
        for member in class.body {
            match member.kind {
                Kind::Object { name: "Companion", members } => self.declare_members(members, statics),
                Kind::Object { .. } | Kind::Function { function: Function { is_constructor: true, .. }, .. } => {
                    self.hoist(member, statics);
                }
                _ => {}
            }
        }
        if !self.heap[statics].variables.is_empty() {
            self.define(name, Value::Object(statics), scope);
        }
        statics
    }

    pub(super) fn instantiate(&mut self, class: &'a Closure<'a>, call: &Call<'a>) -> Flow<'a> {
        let object = self.inner_scope(class.scope, None);
        self.heap[object].receiver = Some(Value::Object(object));
        self.heap[object].holds_members = true;
        self.initialize(object, class, call).map(|()| Value::Object(object))
    }

    pub(super) fn object_text(&mut self, object: ScopeId) -> Flow<'a, &'a str> {
        let text = self.call_declared(&Call::new("toString", Vec::new(), self.heap[object].dialect), object, None);
        let text = or_else(text, || Err(self.unknown("apkiln cannot make a string of this object")))?;
        self.text(text)
    }

    /// `providers.of(Source::class) {}`.
    pub(crate) fn obtain(&mut self, call: &Call<'a>) -> Flow<'a> {
        let source = match (call.get(0), call.closure()) {
            (_, Some(Value::Closure(block))) if !block.function.body.is_empty() => {
                return Err(self.unknown("apkiln does not run a `ValueSource` that has parameters"));
            }
            (Value::Class(name), Some(Value::Closure(block))) => {
                self.call_name(&Call::new(name, Vec::new(), call.dialect), block.scope)?
            }
            (other, _) => other,
        };
        self.call_method(source, &Call::new("obtain", Vec::new(), call.dialect))
    }

    /// Gives an object the members of a class, over those of its superclasses.
    fn initialize(&mut self, object: ScopeId, class: &'a Closure<'a>, call: &Call<'a>) -> Flow<'a, ()> {
        let arguments = self.inner_scope(class.scope, None);
        self.bind_parameters(class, call, arguments)?;
        if let Some(Kind::Call { callee, arguments: passed, .. }) = class.function.base.map(|base| base.kind) {
            let Kind::Name(name) = callee.kind else { return Err(self.unknown("apkiln cannot read this class")) };
            let call = self.arguments(name, passed, arguments)?;
            let base = self.scopes(arguments).find_map(|scope| self.function_in(&call, scope));
            let Some(Value::Closure(base)) = base else {
                return Err(self.unknown(format!("apkiln does not know the class `{name}`")));
            };
            self.nested(|gradle| gradle.initialize(object, base, &call))?;
        }

        let inherited = std::mem::take(&mut self.heap[object].variables);
        self.spend(inherited.len() * (1 + class.function.body.len()))?;
        for (parameter, argument) in class.function.parameters.iter().zip(self.heap[arguments].variables.clone()) {
            let is_hidden = !parameter.is_property && inherited.iter().any(|other| other.name == argument.name);
            self.heap[object].variables.extend((!is_hidden).then_some(argument));
        }
        self.declare_members(class.function.body, object);
        let own = &mut self.heap[object].variables;
        let property = |member: &Variable| names::after("get", member.name).unwrap_or_else(|| member.name.to_owned());
        let overridden = Vec::from_iter(own.iter().map(property));
        own.extend(inherited.into_iter().filter(|member| !overridden.contains(&property(member))));
        Ok(())
    }
}
