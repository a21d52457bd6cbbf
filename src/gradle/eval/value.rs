//! What scripts compute with.

use std::path::Path;

use super::{ListId, MapId, NodeId, ScopeId};
use crate::gradle::dsl::Accessor;
use crate::gradle::syntax::Function;
use crate::source::Span;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Value<'a> {
    #[default]
    Null,
    Bool(bool),
    Integer(i64),
    Decimal(f64),
    /// A string, a character, or a constant of an enum.
    Text(&'a str),
    /// A list, a set, an array or a range.
    List(ListId),
    Map(MapId),
    /// A pair, or an entry of a map.
    Pair(&'a (Value<'a>, Value<'a>)),
    File(&'a Path),
    Regex(&'a str),
    Date(Date),
    Closure(&'a Closure<'a>),
    /// Gradle's lazy value. It holds null if it is absent, and a closure if that is yet to be called.
    Provider(&'a Value<'a>),
    /// A class, by its name without the package.
    Class(&'a str),
    /// The members of an `object` that a script declares.
    Object(ScopeId),
    /// An object that a table describes.
    Node(NodeId),
    /// A path into a version catalog, or into `projects`.
    Accessor(&'a Accessor<'a>),
    /// A part of the build that cannot change the app. All that is done to it is passed over.
    Inert(Span<'a>),
    Unknown(&'a Unknown<'a>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Date {
    /// Since 1970.
    pub(crate) milliseconds: i64,
    /// Java's, on which its text depends.
    pub(crate) class: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Closure<'a> {
    pub(crate) function: &'a Function<'a>,
    pub(crate) scope: ScopeId,
    /// The function that it was passed to, by which Kotlin's `return@` names it.
    pub(crate) label: &'a str,
}

/// Why a value cannot be computed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unknown<'a> {
    pub(crate) reason: &'a str,
    pub(crate) place: Span<'a>,
    /// The part of the build that the code in question may have changed, if it could reach one.
    pub(crate) acts_on: Option<NodeId>,
}

impl Unknown<'_> {
    pub(crate) const NOT_RUN: &'static str = "apkiln only asks `git` questions, and does not run";

    /// Whether it comes of a program that was not run.
    pub(crate) fn is_program(&self) -> bool {
        self.reason.starts_with(Self::NOT_RUN)
    }
}

/// Why code ends without a value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Halt<'a> {
    /// The expression that is running is unknown.
    Unknown(&'a Unknown<'a>),
    /// The receiver has no such member.
    Missing,
    Thrown(&'a Unknown<'a>),
    Return(Value<'a>, Option<&'a str>),
    Break,
    Continue,
    /// A bound was reached, and that has been reported.
    Exhausted,
}

pub(crate) type Flow<'a, T = Value<'a>> = Result<T, Halt<'a>>;

impl<'a> Value<'a> {
    pub(crate) fn is_null(self) -> bool {
        matches!(self, Self::Null)
    }

    pub(crate) fn or(self, other: Self) -> Self {
        if self.is_null() { other } else { self }
    }

    pub(crate) fn known(self) -> Flow<'a> {
        if let Self::Unknown(unknown) = self { Err(Halt::Unknown(unknown)) } else { Ok(self) }
    }

    pub(crate) fn unknown(self) -> Option<&'a Unknown<'a>> {
        if let Self::Unknown(unknown) = self { Some(unknown) } else { None }
    }

    pub(crate) fn node(self) -> Option<NodeId> {
        if let Self::Node(node) = self { Some(node) } else { None }
    }

    /// What a message calls it.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Bool(_) => "a boolean",
            Self::Integer(_) | Self::Decimal(_) => "a number",
            Self::Text(_) => "a string",
            Self::List(_) => "a list",
            Self::Map(_) => "a map",
            Self::Pair(_) => "a pair",
            Self::File(_) => "a file",
            Self::Regex(_) => "a regular expression",
            Self::Date(_) => "a date",
            Self::Closure(_) => "a closure",
            Self::Provider(_) => "a provider",
            Self::Class(_) => "a class",
            Self::Accessor(_) => "a part of a catalog",
            Self::Object(_) | Self::Node(_) | Self::Inert(_) | Self::Unknown(_) => "an object",
        }
    }
}

impl From<bool> for Value<'_> {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<usize> for Value<'_> {
    fn from(count: usize) -> Self {
        Self::Integer(count.try_into().unwrap_or(i64::MAX))
    }
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text)
    }
}

impl From<NodeId> for Value<'_> {
    fn from(node: NodeId) -> Self {
        Self::Node(node)
    }
}

impl<'a, T: Into<Value<'a>>> From<Option<T>> for Value<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
