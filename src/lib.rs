//! Builds Android resources, manifests and signed APKs with no SDK and no JDK.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[cfg(feature = "cli")]
mod aapt2;
mod cargo;

mod build;

#[cfg(feature = "cli")]
mod inspect;
mod project;

mod check;
mod codegen;
mod compile;
mod link;
mod manifest;
mod package;
#[cfg(feature = "sign")]
pub mod sign;

mod framework;

mod format;

mod diagnostic;
mod model;
mod source;

pub use build::{Build, Outputs};
pub use cargo::BuildScript;
pub use diagnostic::{Diagnostic, Error, Location, Position, Severity};
pub use project::{Profile, Project};
