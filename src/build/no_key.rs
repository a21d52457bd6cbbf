//! Stands in for `key.rs` where the `sign` feature is off.

use std::sync::Arc;

use super::Build;
use crate::diagnostic::{Code, Diagnostic, Diagnostics};

/// There are no keys.
#[derive(Debug)]
pub(crate) enum SigningKey {}

impl Build {
    pub(super) fn load_key(&self, _: &Diagnostics) -> Result<Option<Arc<SigningKey>>, Diagnostic> {
        if self.unsigned {
            return Ok(self.loaded_key.clone());
        }
        Err(Diagnostic::error(Code::NoKey, "this apkiln was compiled without signing")
            .help("turn on its `sign` feature, or ask for an unsigned APK"))
    }
}
