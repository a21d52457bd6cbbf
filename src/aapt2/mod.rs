//! aapt2's commands, as other orders of the phases that a build runs.

mod compile;
mod directives;
mod generated;
mod link;
mod manifest;
mod obfuscate;
mod output;
mod partial_r;
mod rewrite;
mod validate;

pub(crate) use compile::{Compile, Inputs};
pub(crate) use generated::Generated;
pub(crate) use link::{Link, Stored};
pub(crate) use manifest::ManifestEdits;
pub(crate) use rewrite::{Encoding, Optimize, Rewrite, Sparse};
