//! Answers questions about a manifest as Android would: what the app may do, and what may reach it.

pub(crate) mod access;
pub(crate) mod exported;
pub(crate) mod intent;
mod pattern;
pub(crate) mod permissions;

use crate::diagnostic::Location;
use crate::source::Span;

/// `file:line`, as far as they are known.
fn position(span: Span) -> Option<String> {
    let location = Location::from(span);
    let line = location.start().map(|start| format!(":{}", start.line)).unwrap_or_default();
    (!location.file().is_empty()).then(|| format!("{}{line}", location.file()))
}
