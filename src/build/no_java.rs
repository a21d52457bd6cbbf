//! Stands in for `java/` where the `java` feature is off.

use std::path::Path;

use super::{Build, Resources};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Reported};
use crate::source::Arena;

pub(super) fn compile(_: &Build, _: &mut Resources, _: &Path, _: &Arena, report: &Diagnostics) -> Result<(), Reported> {
    let error =
        Diagnostic::error(Code::MissingTool, "the project has `[java]`, but this apkiln was compiled without it");
    Err(report.fail(error.help("turn on its `java` feature")))
}
