//! Builds Android apps without Gradle or an SDK, and their resources, manifests and signed APKs without a JDK.
//!
//! - A [`Build`] of a [`Project`] does what `apkiln build` does, and gives its [`Outputs`].
//! - A [`BuildScript`] gives a crate the ids of its resources, from `build.rs`.
//! - The module `sign`, with the feature of that name, works with keys and signatures.
//! - What goes wrong is an [`Error`], which holds every [`Diagnostic`] of the run.
//!
//! ```
//! use apkiln::{Build, Project};
//!
//! # let out = tempfile::tempdir().unwrap();
//! let outputs = Build::new(Project::open("testdata/notes")?).build_dir(out.path()).unsigned().run()?;
//! assert!(outputs.packages()[0].ends_with("debug/org.example.notes.apk"));
//! # Ok::<(), apkiln::Error>(())
//! ```
//!
//! The features `cli`, `https`, `sign` and `optimize-png` are on by default. A build script needs none of them.

// A format's reader stays beside its writer, though only the programs use both. With them, nothing may be unused.
#![cfg_attr(not(feature = "cli"), expect(dead_code, unused_imports))]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;

#[cfg(feature = "cli")]
mod aapt2;
mod cargo;

mod build;
#[cfg(feature = "cli")]
mod edit;

#[cfg(feature = "cli")]
mod device;
#[cfg(feature = "cli")]
mod inspect;
mod project;

mod code;
mod gradle;
mod inputs;
mod maven;

mod check;
mod codegen;
mod compile;
mod link;
mod manifest;
mod package;
mod shrink;
#[cfg(feature = "sign")]
pub mod sign;

#[cfg_attr(not(feature = "draw-vectors"), path = "draw/absent.rs")]
mod draw;
mod framework;
#[cfg_attr(not(feature = "https"), path = "https/absent.rs")]
mod https;
mod jvm;
mod plan;
mod store;

mod format;
mod network;

mod diagnostic;
mod model;
mod source;

pub use build::{Build, Outputs};
pub use cargo::BuildScript;
pub use diagnostic::{Diagnostic, Error, Location, Position, Severity};
pub use plan::Profile;
pub use project::Project;
pub use store::Progress;
