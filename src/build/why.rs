//! Asks a build what became of the resources.

use std::path::Path;

use super::{Context, Key, build};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::plan::{Plan, Setting, Signing};
use crate::project::{Project, Request};
use crate::shrink::Verdicts;
use crate::source::{Arena, io_error};

/// Why a resource is in the app, or that it is not.
pub(crate) fn why_kept(
    resource: &str,
    path: &Path,
    request: &Request,
    report: &Diagnostics,
) -> Result<String, Reported> {
    let plan = Project::plan_in(path, request, report)?;
    let Some(verdicts) = verdicts(&plan, report)? else {
        let message = format!("the variant `{}` keeps all its resources", plan.variant.name);
        let help = "name one that shrinks them, with `--release` or `--variant`";
        return Err(report.fail(Diagnostic::error(Code::BadSetting, message).help(help)));
    };
    verdicts.why(resource).or_report(report)
}

/// `None` if the plan shrinks no resources. Otherwise the app is built, and its APK thrown away.
pub(super) fn verdicts(plan: &Plan, report: &Diagnostics) -> Result<Option<Verdicts>, Reported> {
    if !plan.resources.shrink.value {
        return Ok(None);
    }
    let scratch = tempfile::tempdir().map_err(|error| io_error("write to", &std::env::temp_dir(), &error));
    let scratch = scratch.or_report(report)?;
    let mut plan = plan.clone();
    plan.packaging.output = Some(Setting::by_caller(scratch.path().join("app.apk")));
    plan.signing = Some(Setting::by_caller(Signing::Unsigned));
    // The warnings have no bearing on the answer.
    let found = &Diagnostics::default();
    let outputs = build(&plan, &Key::of(&plan), None, Context::silent(&Arena::default(), found));
    outputs.map(|it| it.verdicts).inspect_err(|_| found.take().into_iter().for_each(|it| report.push(it)))
}
