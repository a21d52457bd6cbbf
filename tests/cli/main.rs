//! Tests of the program that need nothing but Rust.

#[path = "../support/mod.rs"]
mod support;

mod aapt2;
mod aapt2_flags;
mod bundles;
mod cache;
mod cargo;
mod checks;
mod corners;
mod debug_key;
mod dependencies;
mod downloads;
mod floors;
mod gradle;
mod incremental;
mod inspect;
mod intent;
mod keep_rules;
mod keys;
mod libraries;
mod limits;
mod merge_manifest;
mod messages;
mod mistakes;
mod new;
mod nothing_lost;
mod packaging;
mod permissions;
mod plan;
mod resigning;
#[cfg(unix)]
mod run;
mod saved;
mod signing;
mod smaller;
mod up_to_date;
mod watch;
