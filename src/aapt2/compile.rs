//! `compile`: each resource file to a `.flat` file.

use std::fs;
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::{Trace, feature_flags, output, partial_r};
use crate::compile::{Compiler, Folder};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::format::proto::flat;
use crate::format::zip::{Archive, NewEntry, Storage};
use crate::link;
use crate::model::config::Axis;
use crate::model::{Batch, Condition, Contents, Declaration, Flagged, ResourceName, ResourceType, Value, Visibility};
use crate::plan::PngEffort;
use crate::source::{Arena, Blob, InputFile, io_error, write_if_changed};

/// Where the files to compile are.
pub(crate) enum Inputs<'a> {
    Files(&'a [PathBuf]),
    /// A `res` folder.
    Folder(&'a Path),
    /// An archive of what a `res` folder holds.
    Archive(&'a Path),
}

pub(crate) struct Compile<'a, 'r> {
    pub(crate) compiler: Compiler<'a, 'r>,
    pub(crate) inputs: Inputs<'a>,
    /// A folder that exists, or else an archive.
    pub(crate) output: &'a Path,
    pub(crate) text_symbols: Option<&'a Path>,
    /// What the linker's messages are to call the file.
    pub(crate) source_path: Option<&'a str>,
    /// Declares this of every resource.
    pub(crate) visibility: Option<Visibility>,
    /// Styleables are public unless this is set.
    pub(crate) styleables_keep_visibility: bool,
    /// Only the values for this product are kept, and become the default.
    pub(crate) product: Option<&'a str>,
    /// The share of strings whose pseudo-locales come in genders.
    pub(crate) gender_ratio: f64,
}

/// A file, with its name and that of its folder.
struct Input<'a> {
    folder: &'a str,
    name: &'a str,
    /// What is in the brackets of a folder such as `flag(!name)`, anywhere on its path.
    condition: Option<&'a str>,
    file: InputFile<'a>,
}

impl<'a> Compile<'a, '_> {
    pub(crate) fn run(&self, trace: &Trace) -> Result<(), Reported> {
        let report = self.compiler.report;
        let step = trace.step("find");
        let inputs = self.find().or_report(report)?;
        drop(step);
        let step = trace.step("compile");
        let compiled: Vec<_> = inputs.par_iter().with_max_len(4).map(|input| self.compile(input)).collect();
        let (flats, symbols): (Vec<_>, String) = compiled.into_iter().collect::<Result<_, _>>()?;
        let mut sources = HashMap::default();
        for (input, flat) in inputs.iter().zip(&flats) {
            if let Some(other) = sources.insert(flat.path, input.file.name) {
                let message = format!("this file and `{other}` would both be compiled to `{}`", flat.path);
                let help = "compile each `res` folder to an output of its own";
                report.push(Diagnostic::error(Code::DuplicateResource, message).at(&input.file).help(help));
            }
        }
        report.check()?;
        drop(step);
        let _step = trace.step("write");
        if let Some(path) = self.text_symbols {
            write_if_changed(path, symbols.as_bytes()).or_report(report)?;
        }
        output::write(&flats, self.output, self.output.is_dir()).or_report(report)
    }

    fn find(&self) -> Result<Vec<Input<'a>>, Diagnostic> {
        let arena = self.compiler.arena;
        let is_hidden = |input: &Input| input.folder.starts_with('.') || input.name.starts_with('.');
        let mut inputs = match self.inputs {
            Inputs::Files(paths) => return paths.iter().map(|path| on_disk(path, arena)).collect(),
            Inputs::Folder(res) => {
                let mut inputs = Vec::new();
                for folder in children(res)?.iter().filter(|path| path.is_dir()) {
                    for path in children(folder)?.iter().filter(|path| !path.is_dir()) {
                        inputs.push(on_disk(path, arena)?);
                    }
                }
                inputs
            }
            Inputs::Archive(path) => {
                let archive = Archive::open(path, arena)?;
                archive.entries().iter().map(|entry| input(entry.path, entry.file)).collect::<Result<_, _>>()?
            }
        };
        inputs.retain(|input| !is_hidden(input));
        Ok(inputs)
    }

    /// The `.flat` file, and its lines of `--output-text-symbols`.
    fn compile(&self, input: &Input<'a>) -> Result<(NewEntry<'a>, String), Reported> {
        let Compiler { arena, report, .. } = self.compiler;
        let folder = Folder::parse(input.folder, input.file.name, arena).or_report(report)?;
        let mut batch = self.compiler.file(&folder, input.name, input.file);
        self.apply_flags(input, &mut batch).or_report(report)?;
        self.thin_genders(&folder, &mut batch);
        link::merge_within_file(&mut batch, report);
        let condition = input.condition.map(|condition| format!(".({condition})")).unwrap_or_default();
        let name = match folder.kind {
            Some(_) => {
                let dot = input.name.strip_suffix(".9.png").map(str::len).or(input.name.rfind('.'));
                let (stem, extension) = input.name.split_at(dot.unwrap_or(input.name.len()));
                format!("{}_{stem}{condition}{extension}.flat", input.folder)
            }
            None => {
                format!("{}_{}{condition}.arsc.flat", input.folder, input.name.rsplit_once('.').unwrap_or_default().0)
            }
        };
        if folder.kind.is_none() {
            self.declare_visibility(&mut batch);
            self.product.into_iter().for_each(|product| keep_product(&mut batch, product));
        }
        let symbols = if self.text_symbols.is_some() { partial_r::lines(&batch) } else { String::new() };
        let bytes = flat::write(batch, self.source_path.unwrap_or(input.file.name)).or_report(report)?;
        let file = InputFile { name: input.file.name, blob: Blob::Memory(arena.bytes(bytes)) };
        Ok((NewEntry { path: arena.str(&name), file, storage: Storage::Aligned(1) }, symbols))
    }

    /// Applies the condition on a file's path, and marks the XML files whose conditions are left to the device.
    fn apply_flags(&self, input: &Input<'a>, batch: &mut Batch<'a>) -> Result<(), Diagnostic> {
        let Some(flags) = self.compiler.feature_flags else { return Ok(()) };
        for variant in batch.definitions.iter_mut().map(|definition| &mut definition.variant) {
            variant.reads_flags =
                variant.value.xml_mut().is_some_and(|root| feature_flags::has_conditions(root, Some(flags)));
        }
        let Some(condition) = input.condition else { return Ok(()) };
        let flagged = flags.of_resource(Condition::parse(condition)).map_err(|error| error.at(&input.file))?;
        let is_values = input.folder.starts_with("values");
        let is_crunched = !input.folder.starts_with("raw")
            && (input.name.ends_with(".9.png") || input.name.ends_with(".png") && self.compiler.png != PngEffort::Off);
        for variant in batch.definitions.iter_mut().map(|definition| &mut definition.variant) {
            match &variant.value {
                _ if variant.flagged != Flagged::No => {
                    let error =
                        Diagnostic::error(Code::BadFeatureFlag, "this file's folder has a feature flag already");
                    return Err(error.at(variant.span).help("move the resource to a file outside `flag(…)`"));
                }
                Value::File(file) if matches!(file.contents, Contents::Bytes(_)) && !is_crunched => {
                    let message = "a file that is copied as it is is packaged whatever its flag says, as by aapt2";
                    self.compiler.report.push(Diagnostic::warning(Code::BadFeatureFlag, message).at(&input.file));
                }
                // The ids that a layout makes are there with or without it.
                value if is_values || matches!(value, Value::File(_)) => variant.flagged = flagged,
                _ => {}
            }
        }
        Ok(())
    }

    /// aapt2 draws lots for each string. Going by its name gives the same output each time.
    fn thin_genders(&self, folder: &Folder, batch: &mut Batch<'a>) {
        let is_drawn =
            |name: &str| f64::from(xxhash_rust::xxh3::xxh3_64(name.as_bytes()) as u16) < self.gender_ratio * 65536.0;
        if self.gender_ratio < 1.0 && !folder.config.has(Axis::Gender) {
            batch.definitions.retain(|one| !one.variant.config.has(Axis::Gender) || is_drawn(one.name));
        }
    }

    fn declare_visibility(&self, batch: &mut Batch<'a>) {
        let declared = batch.declarations.iter().filter(|(_, what, _)| matches!(what, Declaration::Visibility(..)));
        for (name, _, span) in declared.filter(|_| self.visibility.is_some()) {
            let error = Diagnostic::error(Code::BadDeclaration, format!("`--visibility` already declares `{name}`"));
            self.compiler.report.push(error.at(*span).help("remove this, or the flag"));
        }
        batch.declarations.extend(batch.definitions.iter().filter_map(|definition| {
            let is_public = definition.kind == ResourceType::Styleable && !self.styleables_keep_visibility;
            let visibility = if is_public { Visibility::Public } else { self.visibility? };
            let name = ResourceName::local(definition.kind, definition.name);
            Some((name, Declaration::Visibility(visibility, None), definition.variant.span))
        }));
    }
}

fn keep_product(batch: &mut Batch, product: &str) {
    batch.definitions.retain(|definition| definition.variant.product == product);
    batch.definitions.iter_mut().for_each(|definition| definition.variant.product = "");
    let kept: HashSet<_> = batch.definitions.iter().map(|one| ResourceName::local(one.kind, one.name)).collect();
    batch.declarations.retain(|(name, ..)| kept.contains(name));
}

fn children(folder: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let paths = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = paths.map_err(|error| io_error("read", folder, &error))?;
    paths.sort();
    Ok(paths)
}

fn on_disk<'a>(path: &Path, arena: &'a Arena) -> Result<Input<'a>, Diagnostic> {
    let file = InputFile::on_disk(path, arena);
    input(file.name, file)
}

fn input<'a>(path: &'a str, file: InputFile<'a>) -> Result<Input<'a>, Diagnostic> {
    let steps = path.rsplit(std::path::is_separator).filter(|step| !matches!(*step, "" | "."));
    let condition_of = |step: &'a str| step.strip_prefix("flag(")?.strip_suffix(')');
    let mut conditions = steps.clone().filter_map(condition_of);
    let condition = conditions.next();
    if conditions.next().is_some() {
        let error = Diagnostic::error(Code::BadFeatureFlag, "this path has more than one feature flag");
        return Err(error.at(&file).help("keep one `flag(…)` folder"));
    }
    let mut steps = steps.filter(|step| condition_of(step).is_none());
    match (steps.next(), steps.next()) {
        (Some(name), Some(folder)) => Ok(Input { folder, name, condition, file }),
        _ => Err(Diagnostic::error(Code::MisplacedFile, "this path does not say which type of resource the file is")
            .at(&file)
            .help("give its folder too, as in `res/layout/main.xml`")),
    }
}
