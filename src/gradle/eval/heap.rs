//! The things that scripts can change. Values name them by index, so cycles cost nothing and values can be copied.

use std::ops::{Index, IndexMut};

use super::{Evaluator, Flow, Halt, Unknown, Value};
use crate::gradle::dsl::Node;
use crate::gradle::syntax::{Dialect, Expr};
use crate::source::Span;

macro_rules! heap {
    ($($field:ident: $id:ident => $kind:ident,)*) => {
        #[derive(Default)]
        pub(crate) struct Heap<'a> { $($field: Vec<$kind<'a>>,)* }

        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
            pub(crate) struct $id(usize);

            impl<'a> Index<$id> for Heap<'a> {
                type Output = $kind<'a>;

                fn index(&self, id: $id) -> &$kind<'a> {
                    &self.$field[id.0]
                }
            }

            impl IndexMut<$id> for Heap<'_> {
                fn index_mut(&mut self, id: $id) -> &mut Self::Output {
                    &mut self.$field[id.0]
                }
            }

            impl<'a> $kind<'a> {
                pub(crate) fn add_to(self, heap: &mut Heap<'a>) -> $id {
                    heap.$field.push(self);
                    $id(heap.$field.len() - 1)
                }
            }
        )*
    };
}

heap! {
    lists: ListId => List,
    maps: MapId => Map,
    scopes: ScopeId => Scope,
    nodes: NodeId => Node,
}

/// The ids that the next things to be made will get.
#[derive(Clone, Copy)]
pub(crate) struct Age {
    list: ListId,
    map: MapId,
    pub(super) scope: ScopeId,
}

/// A value, and the statement that put it where it is.
pub(crate) type Placed<'a> = (Value<'a>, Span<'a>);

#[derive(Default)]
pub(crate) struct List<'a> {
    pub(crate) items: Vec<Placed<'a>>,
    pub(crate) is_set: bool,
    /// It is a `HashSet`, whose order is that of its items' hashes.
    pub(super) is_hashed: bool,
    /// It is a setting, which counts as older than any doubt though it is made when first named.
    is_setting: bool,
    /// Set when the list was changed in a way that is not known.
    pub(crate) unknown: Option<&'a Unknown<'a>>,
}

/// Its entries are in the order in which they were put, as in both languages' literals.
#[derive(Default)]
pub(crate) struct Map<'a> {
    pub(crate) entries: Vec<(Value<'a>, Placed<'a>)>,
    is_setting: bool,
    pub(crate) unknown: Option<&'a Unknown<'a>>,
}

pub(crate) struct Scope<'a> {
    pub(crate) parent: Option<ScopeId>,
    pub(crate) dialect: Dialect,
    pub(crate) variables: Vec<Variable<'a>>,
    /// What names are looked up in: a closure's delegate, or its `this`.
    pub(crate) receiver: Option<Value<'a>>,
    /// Its variables are members of a script or an object, which those of an inner receiver hide.
    pub(crate) holds_members: bool,
    pub(crate) imports: Vec<&'a str>,
}

#[derive(Clone, Copy)]
pub(crate) struct Variable<'a> {
    pub(crate) name: &'a str,
    pub(crate) value: Value<'a>,
    pub(crate) binding: Binding<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Binding<'a> {
    Variable,
    Constant,
    Function,
    /// A member of an object, whose declaration is run when it is first read.
    Deferred(&'a Expr<'a>),
}

impl Heap<'_> {
    pub(crate) fn empty_map(&mut self) -> MapId {
        Map::default().add_to(self)
    }

    pub(crate) fn backdate(&mut self, collection: Value) {
        match collection {
            Value::List(list) => self[list].is_setting = true,
            Value::Map(map) => self[map].is_setting = true,
            _ => {}
        }
    }

    pub(super) fn age(&self) -> Age {
        Age { list: ListId(self.lists.len()), map: MapId(self.maps.len()), scope: ScopeId(self.scopes.len()) }
    }
}

impl<'a> Evaluator<'a> {
    pub(crate) fn string(&mut self, text: impl AsRef<str>) -> Flow<'a> {
        self.spend(text.as_ref().len() / 32)?;
        Ok(Value::Text(self.arena.str(text.as_ref())))
    }

    pub(crate) fn pair(&self, first: impl Into<Value<'a>>, second: impl Into<Value<'a>>) -> Value<'a> {
        Value::Pair(self.arena.alloc((first.into(), second.into())))
    }

    pub(crate) fn provider(&self, value: Value<'a>) -> Value<'a> {
        Value::Provider(self.arena.alloc(value))
    }

    pub(crate) fn new_list(&mut self, is_set: bool) -> ListId {
        List { is_set, ..List::default() }.add_to(&mut self.heap)
    }

    pub(crate) fn new_map(&mut self) -> MapId {
        self.heap.empty_map()
    }

    pub(crate) fn collection(&mut self, is_set: bool, items: impl IntoIterator<Item = Value<'a>>) -> Flow<'a> {
        let list = self.new_list(is_set);
        items.into_iter().try_for_each(|item| self.push(list, item))?;
        Ok(Value::List(list))
    }

    pub(crate) fn hash_set(&mut self, items: impl IntoIterator<Item = Value<'a>>) -> Flow<'a> {
        let set = List { is_set: true, is_hashed: true, ..List::default() }.add_to(&mut self.heap);
        items.into_iter().try_for_each(|item| self.push(set, item)).map(|()| Value::List(set))
    }

    pub(crate) fn list(&mut self, items: impl IntoIterator<Item = impl Into<Value<'a>>>) -> Flow<'a> {
        self.collection(false, items.into_iter().map(Into::into))
    }

    pub(crate) fn map(&mut self, entries: impl IntoIterator<Item = (Value<'a>, Value<'a>)>) -> Flow<'a> {
        let map = self.new_map();
        entries.into_iter().try_for_each(|(key, value)| self.put(map, key, value))?;
        Ok(Value::Map(map))
    }

    /// The list's items, to be changed. A change in doubt makes the list unknown.
    pub(crate) fn change_list(&mut self, list: ListId) -> &mut Vec<Placed<'a>> {
        if let Some(doubt) = self.doubt.filter(|doubt| list < doubt.since.list || self.heap[list].is_setting) {
            self.heap[list].unknown = Some(doubt.cause);
        }
        &mut self.heap[list].items
    }

    pub(crate) fn change_map(&mut self, map: MapId) -> &mut Vec<(Value<'a>, Placed<'a>)> {
        if let Some(doubt) = self.doubt.filter(|doubt| map < doubt.since.map || self.heap[map].is_setting) {
            self.heap[map].unknown = Some(doubt.cause);
        }
        &mut self.heap[map].entries
    }

    pub(crate) fn push(&mut self, list: ListId, item: Value<'a>) -> Flow<'a, ()> {
        let compared = if self.heap[list].is_set { self.heap[list].items.len() } else { 0 };
        self.spend(1 + compared / 16)?;
        if !self.heap[list].items[..compared].iter().any(|(other, _)| is_same_key(*other, item)) {
            let origin = self.statement;
            self.change_list(list).push((item, origin));
        }
        Ok(())
    }

    pub(crate) fn put(&mut self, map: MapId, key: Value<'a>, value: Value<'a>) -> Flow<'a, ()> {
        self.spend(1 + self.heap[map].entries.len() / 16)?;
        let doubt = self.doubt.filter(|doubt| map < doubt.since.map || self.heap[map].is_setting);
        let placed = (doubt.map_or(value, |doubt| Value::Unknown(doubt.cause)), self.statement);
        let map = &mut self.heap[map];
        map.unknown = map.unknown.or(key.unknown());
        match map.entries.iter_mut().find(|(other, _)| is_same_key(*other, key)) {
            Some(entry) => entry.1 = placed,
            None => map.entries.push((key, placed)),
        }
        Ok(())
    }

    /// What a map holds under a key, even if that is null.
    pub(crate) fn entry(&self, map: MapId, key: impl Into<Value<'a>>) -> Option<Value<'a>> {
        let key = key.into();
        let found = || self.heap[map].entries.iter().find(|(other, _)| is_same_key(*other, key));
        self.heap[map].unknown.or(key.unknown()).map(Value::Unknown).or_else(|| found().map(|(_, (value, _))| *value))
    }

    pub(crate) fn entries(&mut self, map: MapId) -> Flow<'a, Vec<(Value<'a>, Value<'a>)>> {
        self.spend(self.heap[map].entries.len())?;
        let entries = self.heap[map].entries.iter().map(|(key, (value, _))| (*key, *value));
        self.heap[map].unknown.map_or_else(|| Ok(entries.collect()), |unknown| Err(Halt::Unknown(unknown)))
    }

    /// A new collection with the contents of two, each of which keeps its origin.
    pub(crate) fn joined(&mut self, first: Value<'a>, second: Value<'a>) -> Flow<'a> {
        let joined = self.copy_of(first.or(second))?;
        match (joined, second) {
            _ if first.is_null() => {}
            (Value::List(list), Value::List(other)) => {
                let items = self.heap[other].items.clone();
                let unknown = self.heap[other].unknown;
                self.spend(items.len())?;
                self.heap[list].items.extend(items);
                self.heap[list].unknown = self.heap[list].unknown.or(unknown);
            }
            (Value::Map(map), Value::Map(other)) => {
                let outer = self.statement;
                for (key, (value, origin)) in self.heap[other].entries.clone() {
                    self.statement = origin;
                    self.put(map, key, value)?;
                }
                self.statement = outer;
                self.heap[map].unknown = self.heap[map].unknown.or(self.heap[other].unknown);
            }
            _ => return Ok(second),
        }
        Ok(joined)
    }

    pub(crate) fn inner_scope(&mut self, parent: ScopeId, receiver: Option<Value<'a>>) -> ScopeId {
        let scope = Scope { receiver, parent: Some(parent), ..Scope::new(self.heap[parent].dialect) };
        scope.add_to(&mut self.heap)
    }

    pub(crate) fn script_scope(&mut self, dialect: Dialect, receiver: Option<Value<'a>>) -> ScopeId {
        Scope { receiver, holds_members: dialect == Dialect::Kotlin, ..Scope::new(dialect) }.add_to(&mut self.heap)
    }
}

impl Scope<'_> {
    fn new(dialect: Dialect) -> Self {
        Self { parent: None, dialect, variables: Vec::new(), receiver: None, holds_members: false, imports: Vec::new() }
    }
}

/// Puts strings in the order in which a `HashSet` of Java's gives them, which a script may write into the app.
pub(super) fn sort_by_hash(items: &mut [Value]) {
    let buckets = (items.len() * 4).div_ceil(3).next_power_of_two().max(16);
    items.sort_by_cached_key(|item| {
        let Value::Text(text) = item else { return 0 };
        let hash = text.encode_utf16().fold(0_u32, |hash, unit| hash.wrapping_mul(31).wrapping_add(unit.into()));
        (hash ^ (hash >> 16)) as usize % buckets
    });
}

/// Equality for the values that serve as keys, and identity for collections.
pub(crate) fn is_same_key(first: Value, second: Value) -> bool {
    match (first, second) {
        (Value::Null, Value::Null) => true,
        (Value::Bool(first), Value::Bool(second)) => first == second,
        (Value::Integer(first), Value::Integer(second)) => first == second,
        (Value::Date(first), Value::Date(second)) => first.milliseconds == second.milliseconds,
        (Value::Decimal(first), Value::Decimal(second)) => first == second,
        (Value::Text(first), Value::Text(second)) | (Value::Class(first), Value::Class(second)) => first == second,
        (Value::File(first), Value::File(second)) => first == second,
        (Value::Node(first), Value::Node(second)) => first == second,
        (Value::List(first), Value::List(second)) => first == second,
        (Value::Map(first), Value::Map(second)) => first == second,
        (Value::Object(first), Value::Object(second)) => first == second,
        _ => false,
    }
}
