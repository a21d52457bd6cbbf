//! XML as text and in Android's binary form.

pub(crate) mod binary;
mod entities;
mod parse;
mod syntax_errors;

pub(crate) use parse::{parse, parse_each};
