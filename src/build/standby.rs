//! A linked app that waits in memory while a project is watched, so that an edit to a layout or another XML file
//! needs only that file compiled and linked.

use std::collections::BTreeSet;

use super::generated::Written;
use super::reuse::Inputs;
use super::run::Run;
use super::{Build, Outputs, Resources, Timings};
use crate::compile::{Compiler, ResourceFolder};
use crate::diagnostic::{Diagnostic, Diagnostics, OrReport, Reported};
use crate::format::zip::NewEntry;
use crate::link;
use crate::model::{Layer, ResourceType};
use crate::project::Sources;
use crate::source::{Arena, Blob, InputFile};
use crate::store::Memo;

/// The arena keeps each version of a file, so it must be renewed from time to time.
const MOST_UPDATES: u32 = 200;

pub(crate) struct Standby<'m> {
    arena: &'m Arena,
    inputs: Inputs<'m>,
    resources: Resources<'m>,
    table: NewEntry<'m>,
    generated: Vec<Written>,
    /// Those of compiling and linking.
    warnings: Vec<Diagnostic>,
    updates: u32,
}

impl<'m> Standby<'m> {
    /// Compiles and links, and writes nothing. `None` if that fails, or if `build` can reuse nothing.
    pub(crate) fn new(build: &Build, arena: &'m Arena) -> Option<Self> {
        let (timings, report) = (&Timings::default(), &Diagnostics::default());
        let run = Run { build, arena, timings, report };
        let (sources, Some(inputs)) = run.read().ok()? else { return None };
        let (images, earlier) = (run.images(), report.count());
        let resources = Resources::link(build, sources, &build.compiler(&images, arena, report), timings).ok()?;
        let link::Linked { manifest, table } = &resources.linked;
        let table = build.package_options(manifest).table_entry(std::slice::from_ref(table), arena);
        Some(Self {
            arena,
            inputs,
            resources,
            table,
            generated: Vec::new(),
            warnings: report.between(earlier..report.count()),
            updates: 0,
        })
    }

    /// Runs `build`, if it differs in no more than the contents of XML files that still define the same names.
    /// If not, nothing is reported, and this is of no more use.
    pub(crate) fn run(
        &mut self,
        build: &Build,
        arena: &Arena,
        timings: &Timings,
        report: &Diagnostics,
    ) -> Option<Result<Outputs, Reported>> {
        let listing = Diagnostics::default();
        let (sources, inputs) = timings.time("read", || Run { build, arena, timings, report: &listing }.read()).ok()?;
        timings.time("relink", || self.update(build, &inputs?))?;
        listing.take().into_iter().chain(self.warnings.iter().cloned()).for_each(|found| report.push(found));

        let run = Run { build, arena, timings, report };
        Some(build.load_key(report).or_report(report).and_then(|key| {
            run.deliver(key.as_deref(), |write| {
                let encoded = run.encode(&self.resources, &sources, Some((self.table, &self.generated)), self.arena)?;
                self.generated = encoded.generated;
                write(&self.resources.linked.manifest, &encoded.entries, &sources)
            })
        }))
    }

    fn update(&mut self, build: &Build, now: &Inputs) -> Option<()> {
        let changed = self.inputs.changed_documents(now).filter(|_| self.updates < MOST_UPDATES)?;
        self.updates += 1;
        let (arena, report) = (self.arena, &Diagnostics::default());
        let no_cache = Memo::default();
        let compiler = build.compiler(&no_cache, arena, report);
        let Resources { sources, linked, linked_with: (framework, options), .. } = &mut self.resources;
        for (index, contents) in changed {
            let file = &mut self.inputs.documents[index];
            let before = compile_namesakes(&compiler, sources, file)?;
            file.blob = Blob::Memory(arena.bytes(contents));
            let listed = sources.own.res.iter_mut().flatten().flat_map(|folder| &mut folder.files);
            listed.filter(|(_, listed)| listed.name == file.name).for_each(|(_, listed)| *listed = *file);
            let after = compile_namesakes(&compiler, sources, file)?;
            (names(&before) == names(&after)).then_some(())?;
            link::again(linked, after, framework, options, arena, report)?;
        }
        // A warning about either version of a file would have to take the place of one that is kept.
        (report.count() == 0).then_some(())
    }
}

/// Compiles all the files of the resource that `file` belongs to.
fn compile_namesakes<'m>(
    compiler: &Compiler<'m, '_>,
    sources: &Sources<'m>,
    file: &InputFile,
) -> Option<Vec<Layer<'m>>> {
    let resource = |folder: &ResourceFolder<'m>, name: &'m str| (folder.name.split('-').next(), name.split('.').next());
    let named = |folder: &ResourceFolder<'m>| {
        folder.files.iter().find(|(_, other)| other.name == file.name).map(|(name, _)| resource(folder, name))
    };
    let wanted = sources.own.res.iter().flatten().find_map(named)?;
    let narrow = |folder: &ResourceFolder<'m>| {
        let files: Vec<_> = folder.files.iter().filter(|(name, _)| resource(folder, name) == wanted).copied().collect();
        (!files.is_empty()).then_some(ResourceFolder { files, ..*folder })
    };
    let layer = |res: &[ResourceFolder<'m>]| compiler.layer(&res.iter().filter_map(narrow).collect::<Vec<_>>(), &|| ());
    Some(sources.res().map(layer).collect())
}

/// What some files define, each name once.
fn names<'m>(layers: &[Layer<'m>]) -> BTreeSet<(ResourceType, &'m str)> {
    let definitions = layers.iter().flat_map(|layer| &layer.batches).flat_map(|batch| &batch.definitions);
    definitions.map(|definition| (definition.kind, definition.name)).collect()
}
