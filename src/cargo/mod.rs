//! Builds apps from Cargo: in a build script, and with `cargo apkiln`.

#[cfg(feature = "cli")]
mod app;
mod build_script;
#[cfg(feature = "cli")]
mod libraries;
#[cfg(feature = "cli")]
mod ndk;
#[cfg(feature = "cli")]
mod workspace;

#[cfg(feature = "cli")]
pub(crate) use app::{CargoApp, Request};
pub use build_script::BuildScript;
#[cfg(feature = "cli")]
pub(crate) use ndk::Target;

/// Through this variable `cargo apkiln` tells a build script which profile's resources it will package.
const PROFILE_VARIABLE: &str = "APKILN_PROFILE";
/// `cargo apkiln` changes this variable when an optional input appears, which Cargo has no way to watch for.
const INPUTS_VARIABLE: &str = "APKILN_INPUTS";
