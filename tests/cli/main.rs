//! Tests of the program that need nothing but Rust.

#[path = "../support/mod.rs"]
mod support;

mod aapt2;
mod bundles;
mod checks;
mod inspect;
mod intent;
mod keys;
mod merge_manifest;
mod permissions;
mod signing;
