//! Stands in for `key.rs` where the `sign` feature is off.

use super::Build;
use crate::diagnostic::Diagnostic;

/// There are no keys.
pub(crate) enum SigningKey {}

impl Build {
    pub(super) fn load_key(&self) -> Result<Option<SigningKey>, Diagnostic> {
        if self.unsigned {
            return Ok(None);
        }
        Err(Diagnostic::error("no-key", "this apkiln was compiled without signing")
            .help("turn on its `sign` feature, or ask for an unsigned APK"))
    }
}
