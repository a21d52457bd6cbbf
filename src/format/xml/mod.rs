//! XML as text and in Android's binary form.

pub(crate) mod binary;
#[cfg(feature = "cli")]
mod bookkeeping;
mod entities;
mod parse;
#[cfg(feature = "cli")]
mod print;
mod scan;
mod syntax_errors;

#[cfg(feature = "cli")]
pub(crate) use bookkeeping::{bookkeeping, namespace_lines};
pub(crate) use parse::{parse, parse_each};
#[cfg(feature = "cli")]
pub(crate) use print::{escape, print, print_with_comments};
pub(crate) use syntax_errors::too_many_attributes;
