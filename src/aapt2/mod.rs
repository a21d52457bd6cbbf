//! aapt2's commands, as other orders of the phases that a build runs.

mod apk;
mod compile;
mod directives;
mod feature_flags;
mod generated;
mod inputs;
mod link;
mod manifest;
mod obfuscate;
mod output;
mod partial_r;
mod rewrite;
mod splits;
mod staged;
mod static_library;
mod trace;
mod validate;

pub(crate) use apk::{Packaging, Stored};
pub(crate) use compile::{Compile, Inputs};
pub(crate) use generated::Generated;
pub(crate) use link::Link;
pub(crate) use manifest::ManifestEdits;
pub(crate) use rewrite::{Encoding, Optimize, Rewrite, Sparse};
pub(crate) use splits::Split;
pub(crate) use trace::Trace;
