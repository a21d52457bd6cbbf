//! Tests that hold apkiln against Google's tools. `docs/testing.md` says how to run them.

mod images;
mod manifests;
#[path = "../support/mod.rs"]
mod support;
mod tools;
