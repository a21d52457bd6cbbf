//! Codecs, free of policy. Each reader stands beside its writer.

pub(crate) mod xml;
