//! One build from start to end.

use super::archive::Packager;
use super::folder::BuildFolder;
use super::relink::WarmLink;
use super::resources::Resources;
use super::{Key, Linking, Outputs, classes, generated, plugins, release, tools};
use crate::diagnostic::{Diagnostics, OrReport, Reported};
use crate::inputs::{self, Inputs};
use crate::plan::{Libraries, Plan};
use crate::source::{Arena, PendingFile};
use crate::store::{Listener, Steps};
use crate::{code, maven, package};

/// What a build runs in.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a, 'r> {
    pub(crate) arena: &'a Arena,
    pub(crate) progress: Listener<'r>,
    pub(crate) report: &'r Diagnostics,
}

/// Builds one variant. Nothing that an earlier build gave is replaced unless all goes well.
///
/// `warm` is the app as an earlier build of this process linked it, if that is still in memory.
pub(crate) fn build<'a, 'w: 'a>(
    plan: &Plan,
    key: &Key,
    warm: Option<&mut WarmLink<'w>>,
    context: Context<'a, '_>,
) -> Result<Outputs, Reported> {
    let Context { arena, progress, report } = context;
    let steps = &context.steps(plan);

    code::require_jdk(plan, report)?;
    let (libraries, mut inputs) = open(plan, steps, arena)?;
    let folder = BuildFolder::lock(plan).or_report(report)?;
    let tools = tools::fetch(&code::needs(plan), plan, steps)?;
    inputs::jar_files(plan, &mut inputs, steps, arena)?;

    let linking = Linking::new(plan, &libraries, &inputs);
    let step = Resources::new(plan, linking);
    // Deriving a keystore's key from its password can take as long as all the resources.
    let (resources, signing_key) = rayon::join(
        || match warm.and_then(|warm| warm.update(&step, context)) {
            Some(resources) => resources,
            None => steps.run(&step, arena).map(|done| done.output),
        },
        || progress.during("key", || key.load(report)).or_report(report),
    );
    let (resources, signing_key) = (resources?, signing_key?);

    let code_input = code::Input { plan, libraries: &libraries, tools: &tools, linked: &resources.code };
    let compiled = code::compile(code_input, steps)?;
    let parts = inputs::with_compiled_files(plan, &inputs.files, &compiled.jars, steps, arena)?;
    let files = package::merge_files(&parts, &plan.packaging, arena, report)?;
    let code = code::optimize(code_input, compiled, &release::java_resources(&files), steps, arena)?;
    let dex = package::dex_files(&plan.dexing.ready_made, &code.dex, arena);
    let manifest = resources.manifest(arena).or_report(report)?;
    classes::require(linking, &manifest, &dex, steps, arena)?;

    let files = release::files(files, &code, &dex, step.is_bundle, steps, arena)?;
    let (shrunk, verdicts) = release::shrink_resources(step, &dex, &files, steps, arena)?.unzip();
    let mut contents = shrunk.as_ref().unwrap_or(&resources).entries(&inputs.parts);
    package::add_files(&mut contents, dex, files, report);
    let packager = Packager { plan, folder: &folder, key, signing_key: signing_key.as_deref(), steps, arena };
    let packages = packager.write(&manifest, contents, &code.dex)?;
    let mapping = release::mapping(&code, &packages.paths, arena, report).or_report(report)?;

    report.check()?;
    let outputs = Outputs::new(packages.paths, folder.generated(), verdicts);
    generated::write(&resources.generated, outputs.generated()).or_report(report)?;
    packages.pending.into_iter().chain(mapping).try_for_each(PendingFile::commit).or_report(report)?;
    steps.remove_unused();
    arena.discard((resources, inputs));
    Ok(outputs)
}

/// Resolves a plan's libraries and lists its files. Every command that takes a project starts here.
pub(crate) fn open<'a>(plan: &Plan, steps: &Steps, arena: &'a Arena) -> Result<(Libraries, Inputs<'a>), Reported> {
    let libraries = maven::libraries(plan, steps, arena)?;
    plugins::refuse_jetifier(plan, &libraries).or_report(steps.report)?;
    let library_lists = plugins::library_lists(plan, &libraries, steps, arena)?;
    inputs::copy_files(plan, &library_lists).or_report(steps.report)?;
    let platform = tools::platform(plan, steps)?;
    let inputs = steps.progress.during("list", || Inputs::list(plan, &libraries, platform.as_deref(), steps, arena))?;
    Ok((libraries, inputs))
}

impl<'a, 'r> Context<'a, 'r> {
    /// For work that nobody watches.
    pub(crate) fn silent(arena: &'a Arena, report: &'r Diagnostics) -> Self {
        Self { arena, progress: Listener::NONE, report }
    }

    pub(crate) fn steps(self, plan: &Plan) -> Steps<'r> {
        Steps::new(&plan.build_dir, &plan.variant.name, self.progress, self.report)
    }
}
