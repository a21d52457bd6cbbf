//! The form of the tables.

use crate::gradle::eval::{Call, Evaluator, Flow, NodeId};
use crate::gradle::names;

pub(crate) type Getter = for<'a> fn(&mut Evaluator<'a>, NodeId) -> Flow<'a>;
pub(crate) type Method = for<'a> fn(&mut Evaluator<'a>, NodeId, &Call<'a>) -> Flow<'a>;
/// Answers for a name that is in no table, or halts as missing.
pub(crate) type Lookup = for<'a> fn(&mut Evaluator<'a>, NodeId, &'a str) -> Flow<'a>;

/// A kind of object.
pub(crate) struct Shape {
    /// What messages call it.
    pub(crate) noun: &'static str,
    /// Each member's spellings, with blanks between them. Its value is kept under the first.
    members: &'static [(&'static str, Member)],
    base: Option<&'static Shape>,
    /// What it holds by name, if it is a container.
    pub(super) element: Option<&'static Shape>,
    /// A variant may do without it. What stops within it is an error only if the variant uses it.
    pub(super) is_optional: bool,
    /// Whatever stops while its block runs is its own, even in a function that the block calls.
    pub(super) confines: bool,
    /// Gives a new one its default values.
    pub(super) prepare: Option<Getter>,
    pub(super) other_properties: Option<Lookup>,
    pub(super) other_methods: Option<Method>,
}

#[derive(Clone, Copy)]
pub(crate) enum Member {
    /// One value: `name = value`, `name value` or `name.set(value)`.
    Setting,
    /// `name = [a]` replaces the items, and `name a, b` adds to them.
    List,
    Map,
    Block(&'static Shape),
    /// A value that follows from others. If it is a collection, it can be changed as a `List` can.
    Computed(Getter),
    Method(Method),
    /// It cannot change the app.
    Inert,
    /// It asks for something that apkiln does not build, which the text names.
    Refused(&'static str),
}

impl Shape {
    pub(crate) const fn of(noun: &'static str, members: &'static [(&'static str, Member)]) -> Self {
        Self {
            noun,
            members,
            base: None,
            element: None,
            is_optional: false,
            confines: false,
            prepare: None,
            other_properties: None,
            other_methods: None,
        }
    }

    pub(super) const fn extending(self, base: &'static Self) -> Self {
        Self { base: Some(base), ..self }
    }

    pub(super) const fn holding(self, element: &'static Self) -> Self {
        Self { element: Some(element), base: Some(&super::container::CONTAINER), ..self }
    }

    pub(super) const fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }

    pub(super) const fn confining(self) -> Self {
        Self { is_optional: true, confines: true, ..self }
    }

    pub(super) const fn prepared(self, prepare: Getter) -> Self {
        Self { prepare: Some(prepare), ..self }
    }

    pub(super) const fn or_property(self, lookup: Lookup) -> Self {
        Self { other_properties: Some(lookup), ..self }
    }

    pub(super) const fn or_method(self, method: Method) -> Self {
        Self { other_methods: Some(method), ..self }
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }

    fn all_members(&self) -> impl Iterator<Item = &'static (&'static str, Member)> {
        std::iter::successors(Some(self), |shape| shape.base).flat_map(|shape| shape.members)
    }

    pub(crate) fn spellings(&self) -> impl Iterator<Item = &'static str> {
        self.all_members().flat_map(|(spellings, _)| spellings.split_ascii_whitespace())
    }

    fn find(&self, name: &str, is_call: bool) -> Option<(&'static str, Member)> {
        let mut members = self.all_members().filter(|(_, member)| is_call || !matches!(member, Member::Method(_)));
        let (spellings, member) = members.find(|(spellings, _)| names::is_among(name, spellings))?;
        Some((spellings.split(' ').next()?, *member))
    }

    /// A property's key and meaning, by its name or by that of its getter.
    pub(super) fn property(&self, name: &str) -> Option<(&'static str, Member)> {
        self.find(name, false).or_else(|| self.find(&names::property_of(name)?, false))
    }

    pub(super) fn method(&self, name: &str) -> Option<(&'static str, Member)> {
        self.find(name, true).or_else(|| self.find(&names::property_of(name)?, false))
    }
}
