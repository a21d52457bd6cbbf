//! Codecs, free of policy. Each reader stands beside its writer.

pub(crate) mod nine_patch;
pub(crate) mod png;
pub(crate) mod xml;
pub(crate) mod zip;
