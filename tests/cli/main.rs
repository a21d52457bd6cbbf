//! Tests of the program that need nothing but Rust.

#[path = "../support/mod.rs"]
mod support;

mod aapt2;
mod bundles;
mod cargo;
mod checks;
mod inspect;
mod intent;
mod keep_rules;
mod keys;
mod merge_manifest;
mod new;
mod permissions;
#[cfg(unix)]
mod run;
mod signing;
