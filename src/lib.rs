//! Builds Android resources, manifests and signed APKs with no SDK and no JDK.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

mod inspect;

mod compile;
mod manifest;

mod format;

mod diagnostic;
mod model;
mod source;

pub use diagnostic::{Diagnostic, Error, Location, Position, Severity};
