//! Answers questions about a manifest as Android would: what the app may do, and what may reach it.

pub(crate) mod access;
pub(crate) mod exported;
pub(crate) mod intent;
mod matching;
pub(crate) mod table;
