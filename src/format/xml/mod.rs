//! XML as text and in Android's binary form.

pub(crate) mod binary;
mod entities;
mod parse;
#[cfg(feature = "cli")]
mod print;
mod syntax_errors;

pub(crate) use parse::{parse, parse_each};
#[cfg(feature = "cli")]
pub(crate) use print::{escape, print, print_with_comments};
