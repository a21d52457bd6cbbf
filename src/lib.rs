//! Builds Android resources, manifests and signed APKs with no SDK and no JDK.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

mod inspect;

mod compile;
mod manifest;
#[cfg(feature = "sign")]
pub mod sign;

mod format;

mod diagnostic;
mod model;
mod source;

pub use diagnostic::{Diagnostic, Error, Location, Position, Severity};
