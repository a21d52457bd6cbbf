//! What a name means: a variable, a member of an implicit receiver, or a class.

use super::heap::Binding;
use super::{Call, Evaluator, Flow, Halt, NodeId, ScopeId, Value};
use crate::gradle::names;
use crate::gradle::syntax::{Access, Dialect};

/// A variable's scope, and its index there.
type Slot = (ScopeId, usize);

impl<'a> Evaluator<'a> {
    /// From `scope` outwards.
    pub(super) fn scopes(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |scope| self.heap[*scope].parent)
    }

    pub(super) fn receivers(&self, scope: ScopeId) -> impl Iterator<Item = Value<'a>> {
        self.scopes(scope).filter_map(|scope| self.heap[scope].receiver)
    }

    /// The part of the build that code in this scope is about.
    pub(crate) fn owner(&self, scope: ScopeId) -> NodeId {
        self.receivers(scope).find_map(Value::node).unwrap_or(self.build.gradle)
    }

    pub(super) fn variable_in(&self, name: &str, scope: ScopeId) -> Option<Slot> {
        let mut variables = self.heap[scope].variables.iter();
        let index = variables.rposition(|it| it.name == name && !matches!(it.binding, Binding::Function))?;
        Some((scope, index))
    }

    /// A local variable, which hides the members of every receiver.
    pub(super) fn local(&self, name: &str, scope: ScopeId) -> Option<Slot> {
        self.scopes(scope).filter(|it| !self.heap[*it].holds_members).find_map(|scope| self.variable_in(name, scope))
    }

    pub(super) fn is_constant(&self, name: &str, scope: ScopeId) -> bool {
        let slot = self.scopes(scope).find_map(|scope| self.variable_in(name, scope));
        slot.is_some_and(|(scope, index)| matches!(self.heap[scope].variables[index].binding, Binding::Constant))
    }

    pub(super) fn load(&mut self, (scope, index): Slot) -> Flow<'a> {
        if let Binding::Deferred(declaration) = self.heap[scope].variables[index].binding {
            let inner = self.inner_scope(scope, None);
            let doubt = self.doubt.take();
            let value = self.eval(declaration, inner);
            self.doubt = doubt;
            let variable = &mut self.heap[scope].variables[index];
            (variable.value, variable.binding) = (value?, Binding::Variable);
        }
        Ok(self.heap[scope].variables[index].value)
    }

    fn store(&mut self, (scope, index): Slot, value: Value<'a>) {
        let doubt = self.doubt.filter(|doubt| scope < doubt.since.scope);
        let variable = &mut self.heap[scope].variables[index];
        variable.value = doubt.map_or(value, |doubt| Value::Unknown(doubt.cause));
        variable.binding = Binding::Variable;
    }

    /// A variable that is declared in this very scope, or the result of its getter.
    fn declared(&mut self, name: &str, scope: ScopeId, receiver: Option<Value<'a>>) -> Flow<'a, Option<Value<'a>>> {
        if let Some(slot) = self.variable_in(name, scope) {
            return self.load(slot).map(Some);
        }
        let mut functions = self.heap[scope].variables.iter().filter(|it| matches!(it.binding, Binding::Function));
        let getter = functions.find(|it| names::after("get", it.name).is_some_and(|property| property == name));
        let call = Call::new("", Vec::new(), self.heap[scope].dialect);
        getter.map(|getter| getter.value).map(|getter| self.call_function(getter, receiver, &call)).transpose()
    }

    pub(super) fn read_name(&mut self, name: &'a str, scope: ScopeId) -> Flow<'a> {
        let dialect = self.heap[scope].dialect;
        if let Some(slot) = self.local(name, scope) {
            return self.load(slot);
        }
        let innermost = self.receivers(scope).next();
        match (name, dialect) {
            ("this", Dialect::Groovy) => return Ok(self.receivers(scope).last().into()),
            ("this", Dialect::Kotlin) | ("delegate", Dialect::Groovy) => return Ok(innermost.into()),
            _ => {}
        }
        for outer in Vec::from_iter(self.scopes(scope)) {
            if let Some(value) = self.declared(name, outer, innermost)? {
                return Ok(value);
            }
            let receiver = self.heap[outer].receiver;
            if let Some(value) = receiver.map(|it| self.find_member(it, name, dialect)).transpose()?.flatten() {
                return Ok(value);
            }
        }
        self.read_global(name, scope)
    }

    fn read_global(&mut self, name: &'a str, scope: ScopeId) -> Flow<'a> {
        let innermost = self.receivers(scope).next();
        let shared = self.build_sources();
        if let Some(value) = self.declared(name, shared, innermost)? {
            return Ok(value);
        }
        if let Some(holder) = self.imported_from(name, scope) {
            let holder = self.nested(|gradle| gradle.read_global(holder, shared))?;
            return self.read_member(holder, name, self.heap[scope].dialect);
        }
        if name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
            || matches!(name, "URI" | "URL" | "UUID")
        {
            return Ok(Value::Class(name));
        }
        // Within a container's block, Groovy makes an element of any name that means nothing else.
        let owner = self.owner(scope);
        if self.heap[scope].dialect == Dialect::Groovy && self.makes_elements(owner) {
            return self.element(owner, name).map(Value::Node);
        }
        let reason = format!("apkiln does not know `{name}`");
        Err(if self.is_catching { self.failure(reason) } else { self.unknown_effect(owner, reason) })
    }

    /// The class or object from which a script imports this member.
    fn imported_from(&self, name: &str, scope: ScopeId) -> Option<&'a str> {
        let mut imports = self.scopes(scope).flat_map(|scope| &self.heap[scope].imports);
        let holder = imports.find_map(|path| path.strip_suffix(name)?.strip_suffix('.'))?.rsplit('.').next()?;
        holder.starts_with(char::is_uppercase).then_some(holder)
    }

    pub(super) fn write_name(&mut self, name: &'a str, value: Value<'a>, scope: ScopeId) -> Flow<'a, ()> {
        if let Some(slot) = self.local(name, scope) {
            self.store(slot, value);
            return Ok(());
        }
        for outer in Vec::from_iter(self.scopes(scope)) {
            if let Some(slot) = self.variable_in(name, outer) {
                self.store(slot, value);
                return Ok(());
            }
            match self.heap[outer].receiver.map(|receiver| self.try_write(receiver, name, value)) {
                None | Some(Err(Halt::Missing)) => {}
                Some(result) => return result,
            }
        }
        Err(self.no_such_setting(self.owner(scope), name))
    }

    /// A property of a value, if it has one.
    pub(crate) fn find_member(
        &mut self,
        receiver: Value<'a>,
        name: &'a str,
        dialect: Dialect,
    ) -> Flow<'a, Option<Value<'a>>> {
        let found = match receiver {
            Value::Unknown(_) | Value::Inert(_) => Ok(receiver),
            Value::Node(node) => self.read_property(node, name),
            Value::Object(scope) => return self.declared(name, scope, None),
            Value::Accessor(accessor) => self.descend(accessor, name),
            Value::Map(map) if dialect == Dialect::Groovy => return Ok(self.entry(map, name)),
            Value::Null => Err(Halt::Missing),
            _ => self.call_library(receiver, &Call { is_property: true, ..Call::new(name, Vec::new(), dialect) }),
        };
        match found {
            Err(Halt::Missing) => Ok(None),
            other => other.map(Some),
        }
    }

    pub(crate) fn read_member(&mut self, receiver: Value<'a>, name: &'a str, dialect: Dialect) -> Flow<'a> {
        match (self.find_member(receiver, name, dialect)?, receiver) {
            (Some(value), _) => Ok(value),
            (None, Value::Map(_)) if dialect == Dialect::Groovy => Ok(Value::Null),
            (None, Value::List(_)) if dialect == Dialect::Groovy => {
                let read = |gradle: &mut Self, item| gradle.nested(|it| it.read_member(item, name, dialect));
                self.access(receiver, Access::Spread, read)
            }
            (None, Value::Node(node)) if self.makes_elements(node) => self.element(node, name).map(Value::Node),
            (None, _) => {
                self.call_method(receiver, &Call { is_property: true, ..Call::new(name, Vec::new(), dialect) })
            }
        }
    }

    fn try_write(&mut self, receiver: Value<'a>, name: &'a str, value: Value<'a>) -> Flow<'a, ()> {
        match receiver {
            Value::Node(node) => self.write_property(node, name, value),
            Value::Map(map) => self.put(map, Value::Text(name), value),
            Value::Object(scope) => self.variable_in(name, scope).map(|it| self.store(it, value)).ok_or(Halt::Missing),
            Value::Inert(_) => {
                self.pass_over();
                Ok(())
            }
            Value::Unknown(unknown) => Err(self.acting_on(self.current_owner(), Halt::Unknown(unknown))),
            _ => Err(Halt::Missing),
        }
    }

    pub(crate) fn write_member(&mut self, receiver: Value<'a>, name: &'a str, value: Value<'a>) -> Flow<'a, ()> {
        match self.try_write(receiver, name, value) {
            Err(Halt::Missing) if matches!(receiver, Value::File(_)) => Err(self.writes_a_file()),
            Err(Halt::Missing) => Err(self.no_such_setting(receiver.node().unwrap_or(self.current_owner()), name)),
            other => other,
        }
    }
}
