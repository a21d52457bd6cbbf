//! Compiles each resource file alone, into a [`Batch`] of definitions.

mod folder;
mod gradle;
pub(crate) mod image;
mod names;
mod pseudo_text;
mod values;
mod xml_file;

use rayon::prelude::*;

pub(crate) use folder::Folder;
pub(crate) use gradle::{LocaleConfig, Treatment};
pub(crate) use values::PseudoLocales;

use self::image::PngKind;
use crate::diagnostic::{Diagnostics, OrReport, Reported};
use crate::model::{
    Batch, Contents, Definition, FeatureFlags, FileResource, Item, Layer, RawValue, ResourceType, Value, Variant,
};
use crate::plan::PngEffort;
use crate::source::{Arena, InputFile};
use crate::store::Memo;

/// A folder of `res/`, such as `drawable-hdpi`, with its files.
#[derive(Clone, Debug, Hash)]
pub(crate) struct ResourceFolder<'a> {
    pub(crate) name: &'a str,
    /// What diagnostics call it.
    pub(crate) path: &'a str,
    /// Each file's name, and the file.
    pub(crate) files: Vec<(&'a str, InputFile<'a>)>,
}

/// Whose idea of a valid file applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rules {
    /// Those of a build, in which Gradle would have tidied or refused some files before aapt2 saw them.
    Build,
    /// aapt2's own, with or without `--legacy`.
    Aapt2 { legacy: bool },
}

/// All that compiling a file depends on, besides the file.
#[derive(Clone, Copy)]
pub(crate) struct Compiler<'a, 'r> {
    pub(crate) rules: Rules,
    pub(crate) png: PngEffort,
    pub(crate) pseudo_locales: Option<PseudoLocales>,
    /// `None` in a build, which has no flags and passes over conditions.
    pub(crate) feature_flags: Option<&'r FeatureFlags<'r>>,
    pub(crate) cache: &'r Memo,
    pub(crate) arena: &'a Arena,
    pub(crate) report: &'r Diagnostics,
}

impl<'a> Compiler<'a, '_> {
    /// Compiles the folders of one `res` directory, on every core. `progress` is called for each file.
    pub(crate) fn layer(&self, folders: &[ResourceFolder<'a>], progress: &(dyn Fn() + Sync)) -> Layer<'a> {
        let batches = folders.par_iter().with_max_len(4).flat_map(|listed| {
            let folder = Folder::parse(listed.name, listed.path, self.arena).or_report(self.report);
            listed.files.par_iter().with_max_len(32).inspect(|_| progress()).map(move |(name, file)| match &folder {
                Ok(folder) => self.file(folder, name, *file),
                Err(_) => Batch { incomplete: true, ..Batch::default() },
            })
        });
        Layer { batches: batches.collect() }
    }

    /// Compiles one file. What is wrong with it is reported, and the rest is still returned, so that
    /// linking can find more errors in the same run.
    pub(crate) fn file(&self, folder: &Folder<'a>, file_name: &'a str, file: InputFile<'a>) -> Batch<'a> {
        let mut batch = Batch::default();
        let result = match folder.kind {
            Some(kind) => self.file_resource(kind, folder, file_name, file, &mut batch),
            None => values::compile(self, folder.config, file_name, file, &mut batch),
        };
        Batch { incomplete: batch.incomplete || result.is_err(), ..batch }
    }

    fn file_resource(
        &self,
        kind: ResourceType,
        folder: &Folder<'a>,
        file_name: &'a str,
        file: InputFile<'a>,
        batch: &mut Batch<'a>,
    ) -> Result<(), Reported> {
        let named = names::of_file(kind, file_name, &file, self).or_report(self.report)?;
        let png = match named.extension {
            _ if kind == ResourceType::Raw => None,
            extension if kind.compiles_as_xml(extension) => {
                return xml_file::compile(self, kind, folder, named, file, batch);
            }
            extension if extension.ends_with(".9.png") => Some(PngKind::NinePatch),
            // Without crunching aapt2 does not look inside, and apps that are taken apart have anything there.
            _ if self.rules != Rules::Build && self.png == PngEffort::Off => None,
            extension => extension.ends_with(".png").then_some(PngKind::Plain),
        };
        let processed =
            png.map_or(Ok(file), |png| image::process(file, png, self.png, self.cache, self.arena, self.report));
        let value = match processed {
            Ok(file) => {
                let path = folder.path_of(named.name, named.extension, self.arena);
                Value::File(Box::new(FileResource { path, contents: Contents::Bytes(file) }))
            }
            Err(_) => PLACEHOLDER,
        };
        let variant = Variant::new(folder.config, value, self.arena.source(file.name, "").whole());
        batch.definitions.push(Definition { kind, name: named.name, variant });
        Ok(())
    }
}

/// Stands for a value that was reported as wrong, so that what refers to it is not reported too.
const PLACEHOLDER: Value = Value::Item(Item::Primitive(RawValue::NULL));
