//! Writes the ids of a linked table as source code.

mod java;
mod symbols;
mod text;

pub(crate) use java::{JavaOptions, library_r_java, r_java, r_java_path};
pub(crate) use symbols::Symbols;
pub(crate) use text::r_txt;
