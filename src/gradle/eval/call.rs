//! Calls: of closures and functions, of methods, and of names on implicit receivers.

use super::heap::Binding;
use super::{Closure, Evaluator, Flow, Halt, ScopeId, Unknown, Value};
use crate::diagnostic::nearest;
use crate::gradle::names;
use crate::gradle::syntax::{Access, Argument, Dialect, Expr, Kind};

/// Methods that do nothing but run their closures, read, or change a receiver that is unknown already.
const HARMLESS_METHODS: &str = "each forEach eachWithIndex forEachIndexed eachLine forEachLine onEach let also apply \
    run with tap use withCloseable withReader withInputStream map collect filter findAll onSuccess onFailure load \
    close sort get getProperty toString trim toInt toInteger waitFor printStackTrace";

/// A call whose arguments have been computed.
#[derive(Clone)]
pub(crate) struct Call<'a> {
    pub(crate) name: &'a str,
    /// Groovy's labelled arguments come first among these, as one map.
    pub(crate) arguments: Vec<Value<'a>>,
    /// Kotlin's labelled arguments.
    pub(crate) named: Vec<(&'a str, Value<'a>)>,
    /// The type argument, as in `withType<Test>()`.
    pub(crate) class: Option<&'a str>,
    pub(crate) dialect: Dialect,
    /// It was written without brackets, as a property is.
    pub(crate) is_property: bool,
}

impl<'a> Call<'a> {
    pub(crate) fn new(name: &'a str, arguments: Vec<Value<'a>>, dialect: Dialect) -> Self {
        Self { name, arguments, named: Vec::new(), class: None, dialect, is_property: false }
    }

    /// An argument, or null.
    pub(crate) fn get(&self, index: usize) -> Value<'a> {
        self.arguments.get(index).copied().into()
    }

    pub(crate) fn after_first(&self) -> &[Value<'a>] {
        self.arguments.get(1..).unwrap_or_default()
    }

    /// The trailing closure.
    pub(crate) fn closure(&self) -> Option<Value<'a>> {
        self.arguments.last().copied().filter(|last| matches!(last, Value::Closure(_)))
    }

    /// The arguments before the trailing closure.
    pub(crate) fn values(&self) -> &[Value<'a>] {
        &self.arguments[..self.arguments.len() - usize::from(self.closure().is_some())]
    }

    /// The class that is given as a type argument or as a value.
    pub(crate) fn class(&self) -> Option<&'a str> {
        self.class.or_else(|| {
            self.arguments.iter().find_map(|it| if let Value::Class(name) = it { Some(*name) } else { None })
        })
    }
}

impl<'a> Evaluator<'a> {
    /// The argument with this label, however the language passes it.
    pub(crate) fn labelled(&self, call: &Call<'a>, label: &'a str) -> Option<Value<'a>> {
        let named = call.named.iter().find(|(name, _)| *name == label).map(|(_, value)| *value);
        named.or_else(|| if let Value::Map(map) = call.get(0) { self.entry(map, label) } else { None })
    }

    /// The argument with this label, or else the one at this place.
    pub(crate) fn argument(&self, call: &Call<'a>, index: usize, label: &'a str) -> Value<'a> {
        let placed = call.values().get(index).copied().filter(|_| !matches!(call.get(0), Value::Map(_)));
        self.labelled(call, label).or(placed).into()
    }

    pub(super) fn arguments(
        &mut self,
        name: &'a str,
        arguments: &'a [Argument<'a>],
        scope: ScopeId,
    ) -> Flow<'a, Call<'a>> {
        let mut call = Call::new(name, Vec::new(), self.heap[scope].dialect);
        if call.dialect == Dialect::Groovy && arguments.iter().any(|argument| argument.label.is_some()) {
            call.arguments.push(self.map_literal(arguments, scope)?);
        }
        for argument in arguments.iter().filter(|it| it.label.is_none() || call.dialect == Dialect::Kotlin) {
            let value = match argument.value.kind {
                Kind::Closure(function) => Value::Closure(self.arena.alloc(Closure { function, scope, label: name })),
                _ => self.eval(&argument.value, scope)?,
            };
            match argument.label.map(|label| label.kind) {
                Some(Kind::Text(label)) => call.named.push((label, value)),
                _ if argument.is_spread && value.unknown().is_none() => call.arguments.extend(self.items(value)?),
                _ => call.arguments.push(value),
            }
        }
        Ok(call)
    }

    pub(super) fn eval_call(
        &mut self,
        callee: &'a Expr<'a>,
        class: Option<&'a str>,
        arguments: &'a [Argument<'a>],
        scope: ScopeId,
    ) -> Flow<'a> {
        let (receiver, name) = match callee.kind {
            Kind::Name(name) => (None, name),
            Kind::Text(_) | Kind::Template(_) => (None, self.member_name(callee, scope)?),
            Kind::Member { receiver, name, access } => {
                let name = self.member_name(name, scope)?;
                // Gradle's properties are plain values here, so to set one is to assign to it.
                if let ("set" | "assign" | "convention" | "setFrom", [only]) = (name, arguments) {
                    let value = self.eval(&only.value, scope)?;
                    return self.assign(receiver, value, scope).map(|()| Value::Null);
                }
                (Some((self.eval(receiver, scope)?, access)), name)
            }
            _ => (Some((self.eval(callee, scope)?, Access::Plain)), "invoke"),
        };
        if let Some((inert @ Value::Inert(_), _)) = receiver {
            return Ok(inert);
        }
        let call = Call { class, ..self.arguments(name, arguments, scope)? };
        let Some((receiver, access)) = receiver else { return self.call_name(&call, scope) };
        self.access(receiver, access, |gradle, receiver| match gradle.extension_function(&call, scope) {
            Some(function) => gradle.try_method(receiver, &call).or_else(|halt| match halt {
                Halt::Missing => gradle.call_function(function, Some(receiver), &call),
                other => Err(other),
            }),
            None => gradle.call_method(receiver, &call),
        })
    }

    /// A function of this very scope. Of several with the name, the first that can take the arguments.
    pub(super) fn function_in(&self, call: &Call<'a>, scope: ScopeId) -> Option<Value<'a>> {
        let count = call.arguments.len() + call.named.len();
        let variables = self.heap[scope].variables.iter();
        let named = variables.filter(|it| it.name == call.name && matches!(it.binding, Binding::Function));
        let misfit = |function: &Value| match function {
            Value::Closure(closure) => closure.function.parameters.len().checked_sub(count).unwrap_or(usize::MAX),
            _ => usize::MAX,
        };
        named.map(|variable| variable.value).min_by_key(misfit)
    }

    fn extension_function(&self, call: &Call<'a>, scope: ScopeId) -> Option<Value<'a>> {
        let is_extension = |it: &Value| matches!(it, Value::Closure(closure) if closure.function.is_extension);
        let scopes = self.scopes(scope).chain(self.build.sources).filter(|_| call.dialect == Dialect::Kotlin);
        scopes.filter_map(|scope| self.function_in(call, scope)).find(is_extension)
    }

    /// Calls a function or a closure that is declared in this very scope.
    pub(crate) fn call_declared(&mut self, call: &Call<'a>, scope: ScopeId, receiver: Option<Value<'a>>) -> Flow<'a> {
        let variable = self.variable_in(call.name, scope).map(|slot| self.load(slot)).transpose()?;
        let closure = variable.filter(|value| matches!(value, Value::Closure(_)));
        let function = self.function_in(call, scope).or(closure).ok_or(Halt::Missing)?;
        self.call_function(function, receiver, call)
    }

    pub(super) fn call_name(&mut self, call: &Call<'a>, scope: ScopeId) -> Flow<'a> {
        let local = self.local(call.name, scope).map(|slot| self.load(slot)).transpose()?;
        if let Some(closure @ Value::Closure(_)) = local {
            return self.call_function(closure, None, call);
        }
        let innermost = self.receivers(scope).next();
        for outer in Vec::from_iter(self.scopes(scope)) {
            let receiver = self.heap[outer].receiver;
            let result = or_else(self.call_declared(call, outer, innermost), || match receiver {
                // Within a container's block, Groovy makes an element of a name that is given a closure.
                Some(Value::Node(node)) if node == self.owner(scope) => self.call_node_or_create(node, call),
                Some(Value::Node(node)) => self.call_node(node, call),
                Some(Value::Unknown(_) | Value::Inert(_)) | None => Err(Halt::Missing),
                Some(other) => self.call_library(other, call),
            });
            if !matches!(result, Err(Halt::Missing)) {
                return result;
            }
        }
        or_else(self.call_global(call, innermost), || self.call_undeclared(call, scope))
    }

    fn call_undeclared(&mut self, call: &Call<'a>, scope: ScopeId) -> Flow<'a> {
        let innermost = self.receivers(scope).next();
        let shared = self.build_sources();
        or_else(self.call_declared(call, shared, innermost), || {
            // Kotlin calls a variable that holds a configuration or a task as if it were a function.
            let slot = self.scopes(scope).find_map(|scope| self.variable_in(call.name, scope));
            match (slot.map(|slot| self.load(slot)).transpose()?, innermost) {
                (Some(Value::Node(node)), _) => self.apply(Value::Node(node), call),
                (Some(Value::Unknown(unknown)), _) => Err(self.acting_on(self.owner(scope), Halt::Unknown(unknown))),
                (_, Some(absorbing @ (Value::Unknown(_) | Value::Inert(_)))) => Ok(absorbing),
                _ => Err(self.unknown_call(Value::Node(self.owner(scope)), call)),
            }
        })
    }

    fn try_method(&mut self, receiver: Value<'a>, call: &Call<'a>) -> Flow<'a> {
        match receiver {
            Value::Inert(_) => Ok(receiver),
            Value::Unknown(unknown) => self.call_on_unknown(unknown, call),
            Value::Node(node) if !call.is_property => {
                or_else(self.call_node_or_create(node, call), || self.call_on_any(receiver, call))
            }
            Value::Object(scope) => or_else(self.call_declared(call, scope, None), || self.call_on_any(receiver, call)),
            _ => self.call_library(receiver, call),
        }
    }

    pub(crate) fn call_method(&mut self, receiver: Value<'a>, call: &Call<'a>) -> Flow<'a> {
        or_else(self.try_method(receiver, call), || Err(self.unknown_call(receiver, call)))
    }

    /// A closure that is given to an unknown may be run with anything, and a collection may be changed by it.
    fn call_on_unknown(&mut self, cause: &'a Unknown<'a>, call: &Call<'a>) -> Flow<'a> {
        let unknown = Value::Unknown(cause);
        let is_scoped = call.dialect == Dialect::Kotlin && matches!(call.name, "apply" | "run") || call.name == "with";
        for argument in call.arguments.iter().copied().filter(|_| !call.is_property) {
            if let Value::Closure(closure) = argument {
                let call = Call::new("", vec![unknown; closure.function.parameters.len().max(1)], call.dialect);
                let run = |it: &mut Self| it.enter(closure, is_scoped.then_some(unknown), &call, false);
                self.perhaps(cause, run)?;
            }
        }
        // Streams and the like have no names. What has one is a part of the build, which the call may change.
        if call.arguments.iter().filter_map(|it| it.node()).any(|node| !self.heap[node].name.is_empty()) {
            self.stop_at(self.current_owner(), cause);
        }
        if call.is_property || cause.acts_on.is_some() || names::is_among(call.name, HARMLESS_METHODS) {
            return Ok(unknown);
        }
        // The unknown may be a part of the build, or an object that writes files.
        Err(self.acting_on(self.current_owner(), Halt::Unknown(cause)))
    }

    fn unknown_call(&mut self, receiver: Value<'a>, call: &Call<'a>) -> Halt<'a> {
        let name = call.name;
        let reaches_build = call.arguments.iter().any(|it| matches!(it, Value::Node(_) | Value::Closure(_)));
        let halt = match receiver {
            Value::Null => {
                let failure = self.failure(format!("`{name}` is asked of null"));
                return self.acting_on(self.current_owner(), failure);
            }
            Value::Node(node) if call.is_property && self.is_catching => {
                return self.failure(format!("{} has no `{name}`", self.heap[node].shape.noun));
            }
            Value::Node(node) => self.no_such_setting(node, name),
            Value::Class(class) if call.is_property => self.unknown(format!("apkiln does not know `{class}.{name}`")),
            Value::Class(class) => {
                self.unknown_effect(self.current_owner(), format!("apkiln does not know `{class}.{name}`"))
            }
            Value::Object(_) => self.unknown_effect(self.current_owner(), format!("this object has no `{name}`")),
            _ if call.is_property => self.unknown(format!("apkiln does not know `{name}` of {}", receiver.noun())),
            _ => self
                .unknown_effect(self.current_owner(), format!("apkiln does not know `{name}` of {}", receiver.noun())),
        };
        // A call that is handed a part of the build may change it, even if its value is kept.
        if let (Halt::Unknown(unknown), true) = (halt, reaches_build) {
            // Within a task that is no error unless the task is run, so what the closure assigns must not be trusted.
            if self.confinement.is_some_and(|task| receiver.node().is_none_or(|it| it != task && !self.is_project(it)))
            {
                _ = self.call_on_unknown(unknown, call);
            }
            self.discard(Value::Unknown(unknown));
            return Halt::Unknown(self.without_effect(Value::Unknown(unknown)).unknown().unwrap_or(unknown));
        }
        if !call.is_property {
            _ = self.changing(receiver, |_| Err(halt));
        }
        halt
    }

    pub(crate) fn no_such_setting(&mut self, node: super::NodeId, name: &str) -> Halt<'a> {
        let shape = self.heap[node].shape;
        let meant = nearest(name, shape.spellings()).map(|meant| format!("; did you mean `{meant}`?"));
        let name = names::after("set", name).unwrap_or(name.to_owned());
        self.unknown_effect(
            node,
            format!("apkiln does not know `{name}` in {}{}", shape.noun, meant.unwrap_or_default()),
        )
    }

    /// Calls a closure with arguments, for its value.
    pub(crate) fn invoke(&mut self, closure: Value<'a>, arguments: &[Value<'a>]) -> Flow<'a> {
        self.call_function(closure, None, &Call::new("", arguments.to_vec(), Dialect::Groovy))
    }

    /// Calls a closure with arguments, for what it does.
    pub(crate) fn invoke_for_effect(&mut self, closure: Value<'a>, arguments: &[Value<'a>]) -> Flow<'a, ()> {
        let closure = self.closure(closure)?;
        self.enter(closure, None, &Call::new("", arguments.to_vec(), Dialect::Groovy), false).map(drop)
    }

    /// Runs a closure with `receiver` as its `this`, or as its delegate and its `it`.
    pub(crate) fn invoke_on(&mut self, closure: Value<'a>, receiver: Value<'a>, is_wanted: bool) -> Flow<'a> {
        let closure = self.closure(closure)?;
        let is_kotlin = self.heap[closure.scope].dialect == Dialect::Kotlin;
        let keeps_outer_it = is_kotlin && closure.function.takes_it && self.local("it", closure.scope).is_some();
        let arguments = if keeps_outer_it { Vec::new() } else { vec![receiver] };
        self.enter(closure, Some(receiver), &Call::new("", arguments, Dialect::Groovy), is_wanted)
    }

    fn closure(&mut self, value: Value<'a>) -> Flow<'a, &'a Closure<'a>> {
        match value.known() {
            Ok(Value::Closure(closure)) => Ok(closure),
            other => {
                let halt = other.map_or_else(|halt| halt, |other| self.mismatch("a closure", other));
                Err(self.acting_on(self.current_owner(), halt))
            }
        }
    }

    /// Calls a function or a closure. `receiver` is what an extension function extends.
    pub(crate) fn call_function(
        &mut self,
        function: Value<'a>,
        receiver: Option<Value<'a>>,
        call: &Call<'a>,
    ) -> Flow<'a> {
        let closure = self.closure(function)?;
        self.enter(closure, receiver.filter(|_| closure.function.is_extension), call, true)
    }

    fn enter(
        &mut self,
        closure: &'a Closure<'a>,
        receiver: Option<Value<'a>>,
        call: &Call<'a>,
        is_wanted: bool,
    ) -> Flow<'a> {
        let function = closure.function;
        if function.is_constructor {
            return self.nested(|gradle| gradle.instantiate(closure, call));
        }
        let scope = self.inner_scope(closure.scope, receiver);
        self.bind_parameters(closure, call, scope)?;
        let outer = self.doubt;
        let result = self.nested(|gradle| gradle.run(function.body, scope));
        let new_doubt = self.doubt.filter(|doubt| outer.map(|it| it.since.scope) != Some(doubt.since.scope));
        self.doubt = outer;
        // In Kotlin a plain `return` leaves the function around a closure, and a labelled one the closure it names.
        let is_local = !function.is_closure || self.heap[scope].dialect == Dialect::Groovy;
        let value = match result {
            Err(Halt::Return(value, None)) if is_local => value,
            Err(Halt::Return(value, Some(label))) if label == closure.label || closure.label.is_empty() => value,
            other => other?,
        };
        if !is_wanted {
            self.discard_last(function.body, value);
            return Ok(Value::Null);
        }
        let is_acting = value.unknown().is_some_and(|unknown| unknown.acts_on.is_some());
        Ok(new_doubt.filter(|_| !is_acting).map_or(value, |doubt| self.without_effect(Value::Unknown(doubt.cause))))
    }

    pub(super) fn bind_parameters(
        &mut self,
        closure: &'a Closure<'a>,
        call: &Call<'a>,
        scope: ScopeId,
    ) -> Flow<'a, ()> {
        let parameters = closure.function.parameters;
        if closure.function.takes_it && (!call.arguments.is_empty() || self.heap[scope].dialect == Dialect::Groovy) {
            self.define("it", call.get(0), scope);
        }
        // A closure with several parameters takes an entry or a list apart.
        let arguments = match call.arguments[..] {
            [only @ (Value::Pair(_) | Value::List(_))] if parameters.len() > 1 && closure.function.is_closure => {
                self.items(only)?
            }
            _ => call.arguments.clone(),
        };
        // Groovy gives arguments to the parameters that have no default first, wherever those stand.
        let is_groovy = self.heap[scope].dialect == Dialect::Groovy;
        let required = parameters.iter().filter(|it| it.default.is_none() && !it.is_variadic).count();
        let mut spare = if is_groovy { arguments.len().saturating_sub(required) } else { usize::MAX };
        let mut arguments = arguments.into_iter();
        for parameter in parameters {
            let takes_one = !parameter.is_variadic && (parameter.default.is_none() || spare > 0);
            spare -= usize::from(takes_one && parameter.default.is_some());
            let placed = takes_one.then(|| arguments.next()).flatten();
            let named = call.named.iter().find(|(name, _)| parameter.names == [*name]).map(|(_, value)| *value);
            let value = match (named.or(placed), &parameter.default) {
                _ if parameter.is_variadic => self.list(arguments.by_ref())?,
                (None, Some(default)) => self.eval(default, scope)?,
                (given, _) => given.into(),
            };
            self.bind(parameter.names, value, scope)?;
        }
        Ok(())
    }
}

/// Tries something else if a member is missing.
pub(crate) fn or_else<'a, T>(result: Flow<'a, T>, next: impl FnOnce() -> Flow<'a, T>) -> Flow<'a, T> {
    if matches!(result, Err(Halt::Missing)) { next() } else { result }
}
