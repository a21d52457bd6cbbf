//! The tree that both parsers give. A statement is an expression whose value may go unused.

use crate::source::Span;

/// The language of a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Groovy,
    Kotlin,
}

impl Dialect {
    pub(crate) fn of(file_name: &str) -> Self {
        if file_name.ends_with(".kts") || file_name.ends_with(".kt") { Self::Kotlin } else { Self::Groovy }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expr<'a> {
    pub(crate) kind: Kind<'a>,
    pub(crate) span: Span<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind<'a> {
    Null,
    Bool(bool),
    Integer(i64),
    Decimal(f64),
    Text(&'a str),
    /// A string with interpolation: its parts, to be joined.
    Template(&'a [Expr<'a>]),
    /// A variable, a property of an implicit receiver, or a class without its package.
    Name(&'a str),
    /// Groovy's `[a, b]`.
    List(&'a [Argument<'a>]),
    /// Groovy's `[a: b]`.
    Map(&'a [Argument<'a>]),
    /// The name is an expression because Groovy allows `tasks."pre${name}Build"`.
    Member {
        receiver: &'a Expr<'a>,
        name: &'a Expr<'a>,
        access: Access,
    },
    Index {
        receiver: &'a Expr<'a>,
        index: &'a Expr<'a>,
    },
    /// Also a constructor, an infix call and a link of a Groovy command chain. A trailing closure is the last argument.
    Call {
        callee: &'a Expr<'a>,
        type_argument: Option<&'a str>,
        arguments: &'a [Argument<'a>],
    },
    Closure(&'a Function<'a>),
    Unary {
        operator: &'a str,
        operand: &'a Expr<'a>,
    },
    Binary {
        operator: &'a str,
        left: &'a Expr<'a>,
        right: &'a Expr<'a>,
    },
    Cast {
        value: &'a Expr<'a>,
        class: &'a str,
    },
    Is {
        value: &'a Expr<'a>,
        class: &'a str,
    },
    /// `operator` is that of a compound assignment, such as `+` for `+=`.
    Assign {
        target: &'a Expr<'a>,
        operator: Option<&'a str>,
        value: &'a Expr<'a>,
    },
    /// `++` or `--`.
    Step {
        target: &'a Expr<'a>,
        by: i64,
        is_prefix: bool,
    },
    Declare(&'a Declaration<'a>),
    Function {
        name: &'a str,
        function: &'a Function<'a>,
    },
    /// Kotlin's `object`, or a Groovy class, of which only the static members can be used.
    Object {
        name: &'a str,
        members: &'a [Expr<'a>],
    },
    Import(&'a str),
    Block(&'a [Expr<'a>]),
    If {
        condition: &'a Expr<'a>,
        then: &'a Expr<'a>,
        otherwise: Option<&'a Expr<'a>>,
    },
    /// Kotlin's `when`, or Groovy's `switch`, whose arms fall through.
    When {
        subject: Option<&'a Expr<'a>>,
        arms: &'a [Arm<'a>],
        falls_through: bool,
    },
    For {
        names: &'a [&'a str],
        items: &'a Expr<'a>,
        body: &'a Expr<'a>,
    },
    While {
        condition: &'a Expr<'a>,
        body: &'a Expr<'a>,
        step: Option<&'a Expr<'a>>,
        tests_first: bool,
    },
    /// Each handler takes the exception as its one parameter.
    Try {
        body: &'a Expr<'a>,
        handlers: &'a [Function<'a>],
        finally: Option<&'a Expr<'a>>,
    },
    Return {
        value: Option<&'a Expr<'a>>,
        label: Option<&'a str>,
    },
    Throw(&'a Expr<'a>),
    Break,
    Continue,
    /// Valid code that has no value here, such as an anonymous class. The text says what it is.
    Opaque(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Plain,
    /// `?.`
    Safe,
    /// Groovy's `*.`
    Spread,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Argument<'a> {
    pub(crate) label: Option<&'a Expr<'a>>,
    pub(crate) value: Expr<'a>,
    pub(crate) is_spread: bool,
}

impl<'a> From<Expr<'a>> for Argument<'a> {
    fn from(value: Expr<'a>) -> Self {
        Self { label: None, value, is_spread: false }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Declaration<'a> {
    /// Several names take a list or a pair apart.
    pub(crate) names: &'a [&'a str],
    pub(crate) class: Option<&'a str>,
    pub(crate) value: Option<Expr<'a>>,
    /// Kotlin's `by`: the value is the delegate.
    pub(crate) is_delegated: bool,
    /// Kotlin's `val`, on which `+=` changes the collection and not the variable.
    pub(crate) is_constant: bool,
}

/// A closure, or the body of a named function.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Function<'a> {
    pub(crate) parameters: &'a [Parameter<'a>],
    pub(crate) body: &'a [Expr<'a>],
    /// A closure with no arrow, whose argument is `it`.
    pub(crate) takes_it: bool,
    /// Kotlin's `fun Project.name()`.
    pub(crate) is_extension: bool,
    pub(crate) is_closure: bool,
    /// It stands for a Kotlin class, whose members are its body.
    pub(crate) is_constructor: bool,
    /// The call of the superclass's constructor.
    pub(crate) base: Option<&'a Expr<'a>>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter<'a> {
    /// Several names take the argument apart.
    pub(crate) names: &'a [&'a str],
    pub(crate) default: Option<Expr<'a>>,
    pub(crate) is_variadic: bool,
    /// A constructor's `val` or `var`.
    pub(crate) is_property: bool,
}

impl<'a> Parameter<'a> {
    pub(super) fn named(names: &'a [&'a str]) -> Self {
        Self { names, default: None, is_variadic: false, is_property: false }
    }
}

/// An arm with no tests is the default.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arm<'a> {
    pub(crate) tests: &'a [Test<'a>],
    pub(crate) body: Expr<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Test<'a> {
    Matches(Expr<'a>),
    In { items: Expr<'a>, is_negated: bool },
    Is { class: &'a str, is_negated: bool },
}
