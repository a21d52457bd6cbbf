//! Gets a project's dex for the checks of code, by the steps of a build, whose results it shares.

use super::folder::BuildFolder;
use super::{Context, LinkedApp, Linking, generated, linked_code, tools};
use crate::check::code::Bytecode;
use crate::code;
use crate::diagnostic::{OrReport, Reported};
use crate::plan::Plan;
use crate::source::{Blob, InputFile};

pub(super) fn of_project<'a>(
    plan: &Plan,
    linking: Linking<'_, 'a>,
    app: &LinkedApp<'a>,
    context: Context<'a, '_>,
) -> Result<Bytecode<'a>, Reported> {
    let Context { arena, report, .. } = context;
    if plan.application.code.is_none() {
        return Ok(Bytecode::default());
    }
    // Dex for debugging has every name and line as it was written, and needs neither R8 nor merging.
    let mut plan = plan.clone();
    plan.dexing.minify.value = false;
    plan.app.debuggable.value = true;
    plan.leaves_project_untouched = true;
    let plan = &plan;
    let steps = &context.steps(plan);

    code::require_jdk(plan, report)?;
    let _folder = BuildFolder::lock(plan).or_report(report)?;
    let tools = &tools::fetch(&code::needs(plan), plan, steps)?;
    let symbols = generated::r_txt(&generated::of_symbols(linking, app, arena).or_report(report)?);
    let linked = &linked_code::of(linking, app, symbols, report).or_report(report)?;
    let input = code::Input { plan, libraries: linking.libraries, tools, linked };
    let owned = code::with_owners(input, code::compile(input, steps)?, steps)?;
    // Once the folder is unlocked, a build may clear these away.
    let mut files = Vec::new();
    for dex in &owned.dex {
        let file = InputFile::on_disk(&dex.path, arena);
        files.push(InputFile { blob: Blob::Memory(arena.bytes(file.read().or_report(report)?)), ..file });
    }
    let sources = owned.sources.iter().map(|path| InputFile::on_disk(path, arena)).collect();
    Ok(Bytecode { files, own_classes: owned.own_classes, libraries: owned.libraries, sources })
}
