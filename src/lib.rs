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

// Some modules hold a part that only the programs use, as a format's reader lies beside its writer. Each of those
// expects that part to be unused without them. With the programs, nothing may be unused.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;

#[cfg(feature = "cli")]
mod aapt2;
mod cargo;

#[cfg_attr(not(feature = "cli"), expect(unused))]
mod build;
#[cfg(feature = "cli")]
mod edit;

#[cfg(feature = "cli")]
mod device;
#[cfg(feature = "cli")]
mod inspect;
#[cfg_attr(not(feature = "cli"), expect(unused))]
mod project;

#[cfg_attr(not(feature = "cli"), expect(unused))]
mod code;
mod gradle;
#[cfg_attr(not(feature = "cli"), expect(unused))]
mod inputs;
#[cfg_attr(not(feature = "cli"), expect(unused))]
mod maven;

#[cfg_attr(not(feature = "cli"), expect(unused))]
mod check;
#[cfg_attr(not(feature = "cli"), expect(unused))]
mod codegen;
mod compile;
#[cfg_attr(not(feature = "cli"), expect(unused))]
mod link;
#[cfg_attr(not(feature = "cli"), expect(unused))]
mod manifest;
mod package;
#[cfg_attr(not(feature = "cli"), expect(unused))]
mod shrink;
#[cfg(feature = "sign")]
pub mod sign;

#[cfg_attr(not(feature = "draw-vectors"), path = "draw/absent.rs")]
mod draw;
#[cfg_attr(not(feature = "cli"), expect(unused))]
mod framework;
#[cfg_attr(not(feature = "https"), path = "https/absent.rs")]
mod https;
#[cfg_attr(not(feature = "cli"), expect(unused))]
mod jvm;
mod plan;
#[cfg_attr(not(feature = "cli"), expect(unused))]
mod store;

#[cfg_attr(not(feature = "cli"), expect(unused))]
mod format;
#[cfg_attr(not(feature = "cli"), expect(unused))]
mod network;

#[cfg_attr(not(feature = "cli"), expect(unused))]
mod diagnostic;
#[cfg_attr(not(feature = "cli"), expect(unused))]
mod model;
#[cfg_attr(not(feature = "cli"), expect(unused))]
mod source;

pub use build::{Build, Outputs};
pub use cargo::BuildScript;
pub use diagnostic::{Diagnostic, Error, Location, Position, Severity};
pub use plan::Profile;
pub use project::Project;
pub use store::Progress;
