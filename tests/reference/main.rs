//! Tests that hold apkiln against Google's tools. `docs/testing.md` says how to run them.

mod aapt2;
mod aapt2_choices;
mod aapt2_libraries;
mod bundles;
#[cfg(unix)]
mod code_checks;
mod dump;
#[cfg(unix)]
mod gradle_project;
#[cfg(unix)]
mod gradle_resources;
mod images;
mod java;
#[cfg(unix)]
mod java_apps;
#[cfg(unix)]
mod java_modules;
#[cfg(target_os = "linux")]
mod java_process;
#[cfg(unix)]
mod kotlin;
mod manifests;
mod maven;
mod maven_apps;
mod maven_corners;
mod maven_graphs;
mod random;
#[cfg(unix)]
mod rebuilds;
#[cfg(unix)]
mod release;
mod report;
mod resources;
mod signing;
#[path = "../support/mod.rs"]
mod support;
mod tools;
