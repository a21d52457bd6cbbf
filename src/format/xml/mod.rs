//! XML as text and in Android's binary form.

pub(crate) mod binary;
mod bookkeeping;
mod entities;
mod parse;
mod print;
mod scan;
mod syntax_errors;

pub(crate) use bookkeeping::{bookkeeping, namespace_lines};
pub(crate) use parse::{parse, parse_each};
pub(crate) use print::{escape, print, print_with_comments};
pub(crate) use syntax_errors::too_many_attributes;
