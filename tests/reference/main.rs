//! Tests that hold apkiln against Google's tools. `docs/testing.md` says how to run them.

mod dump;
mod images;
mod manifests;
mod report;
#[path = "../support/mod.rs"]
mod support;
mod tools;
