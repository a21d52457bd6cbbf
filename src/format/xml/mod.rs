//! XML as text and in Android's binary form.

pub(crate) mod binary;
mod entities;
mod parse;
mod print;
mod syntax_errors;

pub(crate) use parse::{parse, parse_each};
pub(crate) use print::{escape, print, print_with_comments};
