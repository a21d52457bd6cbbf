//! Gathers what the report shows of a project or a built app, and writes it.

use std::path::Path;

use rayon::prelude::*;

use super::resources::Resources;
use super::{Context, Examined, Linking, open};
use crate::check::{Annotations, Subject};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::format::zip::Level;
use crate::inspect::{self, App, AppFile, Audit};
use crate::link::Linked;
use crate::package::{self, Compression};
use crate::project::{Project, Request};
use crate::source::{Arena, write_if_changed};

/// What the checks find goes on the page, and does not fail the command.
pub(crate) fn write_report(
    path: &Path,
    request: &Request,
    output: &Path,
    report: &Diagnostics,
) -> Result<(), Reported> {
    let is_page =
        output.extension().is_some_and(|ending| ["html", "htm"].iter().any(|it| ending.eq_ignore_ascii_case(it)));
    if !is_page && output.exists() {
        let error =
            Diagnostic::error(Code::OutputExists, format!("`{}` exists, and is not a web page", output.display()));
        return Err(report.fail(error.help("give the report a name that ends in `.html`")));
    }
    let arena = &Arena::default();
    let (app, audit) = if path.is_dir() {
        of_project(path, request, arena, report)?
    } else {
        of_built(path, arena).or_report(report)?
    };
    inspect::page(&app, &audit).and_then(|html| write_if_changed(output, html.as_bytes())).or_report(report)
}

fn of_built<'a>(path: &Path, arena: &'a Arena) -> Result<(App<'a>, Audit), Diagnostic> {
    let mut app = App::open(path, arena)?;
    app.load_resource_files()?;
    let subject = Subject::new(&app.manifest, app.table()?, &Annotations::default(), arena);
    let audit = audit(&Examined::without_code(subject, None, arena));
    Ok((app, audit))
}

fn of_project<'a>(
    path: &Path,
    request: &Request,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Result<(App<'a>, Audit), Reported> {
    let plan = Project::plan_in(path, request, report)?;
    let context = Context::silent(arena, report);
    let (libraries, inputs) = open(&plan, &context.steps(&plan), arena)?;
    let linking = Linking::new(&plan, &libraries, &inputs);
    let app = linking.run(context)?;
    let mut audit = audit(&Examined::without_code(app.subject(arena), Some(linking), arena));
    let Linked { manifest, mut table } = app.linked;
    if let Some(verdicts) = super::why::verdicts(&plan, report)? {
        verdicts.carry_out(&mut table);
        audit.add_removed(verdicts.removed());
    }
    let compression = Compression::of(&plan.packaging, &manifest);
    let options = package::Options { compression, ..Resources::new(&plan, linking).encoding(&manifest) };
    let mut entries = package::apk_entries(&manifest, &table, None, &options, arena);
    let files = package::merge_files(&inputs.files, &plan.packaging, arena, report)?;
    entries.extend(files.into_iter().map(|file| options.entry(file)));
    let files: Vec<_> =
        entries.par_iter().map(|entry| AppFile::packed(entry, Level::DEFAULT).or_report(report)).collect();
    let files = files.into_iter().collect::<Result<_, _>>()?;
    Ok((App::linked(arena.str(&path.to_string_lossy()), manifest, table, files, arena), audit))
}

fn audit(app: &Examined) -> Audit {
    let findings = Diagnostics::default();
    app.check(&app.levels(), &findings);
    Audit::new(&app.subject, &findings.take())
}
