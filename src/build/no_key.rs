//! Stands in for `key.rs` where the `sign` feature is off.

use std::path::PathBuf;
use std::sync::Arc;

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::format::zip::{Level, NewEntry};
use crate::model::xml::SdkRange;
use crate::plan::{Plan, Signing};
use crate::source::{Digest, PendingFile};
use crate::store::Memo;

/// There are no keys.
pub(crate) enum SigningKey {}

impl SigningKey {
    pub(crate) fn identity(&self) -> Digest {
        match *self {}
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Key {
    Unsigned,
    Missing,
}

impl Key {
    pub(crate) fn of(plan: &Plan) -> Self {
        if matches!(plan.signing.as_deref(), Some(Signing::Unsigned)) { Self::Unsigned } else { Self::Missing }
    }

    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    pub(super) fn load(&self, _: &Diagnostics) -> Result<Option<Arc<SigningKey>>, Diagnostic> {
        match self {
            Self::Unsigned => Ok(None),
            Self::Missing => Err(Diagnostic::error(Code::NoKey, "this apkiln was compiled without signing")
                .help("turn on its `sign` feature, or ask for an unsigned APK")),
        }
    }
}

pub(super) fn write_signed(
    _: &[NewEntry],
    key: &SigningKey,
    _: Option<SdkRange>,
    _: &Memo,
    _: &mut PendingFile,
    _: Level,
) -> Result<(), Diagnostic> {
    match *key {}
}
