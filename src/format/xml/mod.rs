//! XML as text and in Android's binary form.

mod entities;
mod parse;
mod syntax_errors;

pub(crate) use parse::{parse, parse_each};
