//! The quick way after an edit to a layout or another XML file while a project is watched: the linked app waits in
//! memory, and only that resource is compiled and linked again.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rayon::prelude::*;

use super::resources::{Encoded, IMAGES, Resources, TableOutputs};
use super::{Context, LinkedApp, Linking, driver};
use crate::compile::{Compiler, ResourceFolder};
use crate::diagnostic::{Diagnostic, Diagnostics, Reported};
use crate::inputs::{self, Parts};
use crate::link;
use crate::model::{Batch, Layer, ResourceType};
use crate::plan::Plan;
use crate::source::{Arena, Digest, Freshness, Read};
use crate::store::Memo;

/// The arena keeps each version of a file, so it must be renewed from time to time.
const MOST_UPDATES: u32 = 200;

type Names<'a> = BTreeSet<(ResourceType, &'a str)>;

/// The resources step, stopped after linking. Like a kept result, it has a key and knows what was read.
pub(crate) struct WarmLink<'w> {
    arena: &'w Arena,
    key: Digest,
    reads: Vec<Read>,
    parts: Parts<'w>,
    /// What each of the app's own files defines, by the file's name.
    defined: BTreeMap<&'w str, Names<'w>>,
    app: LinkedApp<'w>,
    table_outputs: TableOutputs<'w>,
    /// Those of compiling and linking.
    warnings: Vec<Diagnostic>,
    updates_left: u32,
}

impl<'w> WarmLink<'w> {
    /// Compiles and links. `None` if that fails, which a build reports.
    pub(crate) fn new(plan: &Plan, arena: &'w Arena) -> Option<Self> {
        let report = &Diagnostics::default();
        let listing = &Diagnostics::default();
        let steps = Context::silent(arena, listing).steps(plan);
        let (libraries, mut inputs) = driver::open(plan, &steps, arena).ok()?;
        inputs::jar_files(plan, &mut inputs, &steps, arena).ok()?;
        let step = Resources::new(plan, Linking::new(plan, &libraries, &inputs));
        let context = Context::silent(arena, report);
        let (linked, reads) = arena.log().during(|| {
            let compiled = step.linking.compile(&steps.memo(IMAGES), context).ok()?;
            let own_layers = compiled.layers.all[compiled.layers.own.clone()].iter();
            let defined = own_layers.flat_map(|layer| &layer.batches).filter_map(file_and_names).collect();
            let app = step.linking.link(compiled, context).ok()?;
            Some((defined, step.table_outputs(&app, arena).ok()?, app))
        });
        let (defined, table_outputs, app) = linked?;
        let key = Digest::of(step);
        let warnings = report.take();
        Some(Self {
            arena,
            key,
            reads,
            parts: inputs.parts,
            defined,
            app,
            table_outputs,
            warnings,
            updates_left: MOST_UPDATES,
        })
    }

    /// Whether a change was too large for this, so that it is of no more use.
    pub(crate) fn is_spent(&self) -> bool {
        self.updates_left == 0
    }

    /// What `step` gives, if it differs from this in no more than the contents of XML files that still define the same
    /// names. If not, nothing is reported.
    pub(super) fn update<'a>(
        &mut self,
        step: &Resources<'_, 'a>,
        context: Context<'a, '_>,
    ) -> Option<Result<Encoded<'a>, Reported>>
    where
        'w: 'a,
    {
        let updates_left = std::mem::take(&mut self.updates_left).checked_sub(1)?;
        (Digest::of(step) == self.key).then_some(())?;
        self.relink_changed(step.linking)?;
        self.updates_left = updates_left;
        self.warnings.iter().for_each(|warning| context.report.push(warning.clone()));
        Some(
            context
                .progress
                .during("relink", || step.finish(&self.app, Some(&self.table_outputs), self.arena, context)),
        )
    }

    fn relink_changed(&mut self, linking: Linking) -> Option<()> {
        let is_changed =
            |read: &mut Read| (read.refresh(Path::new("")) == Freshness::Changed).then(|| read.path.clone());
        let changed: Vec<_> = self.reads.par_iter_mut().with_min_len(64).filter_map(is_changed).collect();
        let (images, report) = (&Memo::default(), &Diagnostics::default());
        let compiler = linking.compiler(images, self.arena, report);
        let LinkedApp { linked, framework, options, declared, .. } = &mut self.app;
        for (index, path) in changed.iter().enumerate() {
            let name = path.to_str()?;
            // A file that was read twice was read by more than the compiler, as a navigation graph is by the merger.
            if changed[..index].contains(path) || self.warnings.iter().any(|warning| warning.mentions(name)) {
                return None;
            }
            let (layers, reads) = self.arena.log().during(|| compile_namesakes(linking, &compiler, &self.parts, name));
            let layers = layers?;
            let mut now = layers.iter().flat_map(|layer| &layer.batches).filter_map(file_and_names);
            let (_, names) = now.find(|(file, _)| *file == name)?;
            (self.defined.get(name) == Some(&names)).then_some(())?;
            if let Some(declared) = declared.get_mut(&linking.application.name).filter(|it| it.has_bindings()) {
                declared.replace_layouts(&layers[layers.len() - self.parts.app.res.len()..]);
            }
            link::relink(linked, layers, framework, options, self.arena, report)?;
            self.reads.retain(|read| read.path != *path);
            self.reads.extend(reads.into_iter().filter(|read| read.path == *path));
        }
        // A warning would have to take the place of one that is kept.
        (report.count() == 0).then_some(())
    }
}

/// Compiles all the files of the resource that the app's XML file of this name belongs to.
fn compile_namesakes<'w>(
    linking: Linking,
    compiler: &Compiler<'w, '_>,
    parts: &Parts<'w>,
    file: &str,
) -> Option<Vec<Layer<'w>>> {
    let resource = |folder: &ResourceFolder<'w>, name: &'w str| (folder.name.split('-').next(), name.split('.').next());
    let named = |folder: &ResourceFolder<'w>| {
        let found = folder.files.iter().find(|(name, other)| other.name == file && name.ends_with(".xml"));
        found.map(|(name, _)| resource(folder, name))
    };
    let wanted = parts.app.res.iter().flatten().find_map(named).filter(|(kind, _)| *kind != Some("values"))?;
    let modules = [linking.application].into_iter().chain(linking.modules);
    if modules.flat_map(|module| &module.res_values).any(|value| wanted.1 == Some(value.name.as_str())) {
        return None;
    }
    let narrow = |folder: &ResourceFolder<'w>| {
        let files: Vec<_> = folder.files.iter().filter(|(name, _)| resource(folder, name) == wanted).copied().collect();
        (!files.is_empty()).then_some(ResourceFolder { files, ..*folder })
    };
    let directories = parts.rising().flat_map(|part| part.res.iter().map(move |res| (part, res)));
    let narrowed = directories.map(|(part, res)| (part, res.iter().filter_map(narrow).collect::<Vec<_>>()));
    Some(narrowed.map(|(part, folders)| linking.layer(part, &folders, compiler, &|| ())).collect())
}

/// The name of the file that a batch was compiled from, and what it defines.
fn file_and_names<'w>(batch: &Batch<'w>) -> Option<(&'w str, Names<'w>)> {
    let file = batch.definitions.last()?.variant.span.source()?.name();
    Some((file, batch.definitions.iter().map(|definition| (definition.kind, definition.name)).collect()))
}
