//! Groovy and Kotlin scripts, read into one tree.
//!
//! The two languages share their tokens' shapes and most of their expressions, so `lexer` and `expression` serve both,
//! and `groovy` and `kotlin` hold what differs: statements, declarations and types.

mod expression;
mod groovy;
mod kotlin;
mod lexer;
mod parser;
mod strings;
mod tree;

pub(crate) use tree::Dialect;
pub(super) use tree::{Access, Argument, Arm, Declaration, Expr, Function, Kind, Parameter, Test};

use crate::diagnostic::Diagnostic;
use crate::source::{Arena, Source};

/// The statements of a script, or its first syntax error.
pub(crate) fn parse<'a>(source: &'a Source, dialect: Dialect, arena: &'a Arena) -> Result<&'a [Expr<'a>], Diagnostic> {
    let tokens = lexer::tokens(source, dialect, arena)?;
    parser::Parser::new(source, dialect, tokens, arena).script()
}
