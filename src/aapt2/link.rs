//! `link`: `.flat` files and a manifest to an APK, and the code that goes with it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use walkdir::WalkDir;

use super::generated::Generated;
use super::{Encoding, ManifestEdits, output, validate};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::format::id_list::{self, IdList};
use crate::format::proto::flat;
use crate::format::xml;
use crate::format::zip::{Archive, NewEntry, Storage};
use crate::framework::Framework;
use crate::link::{self, Linked};
use crate::model::xml::SdkRange;
use crate::model::{Batch, Contents, Layer, PackageId};
use crate::package::{self, Extra, Format};
use crate::source::{Arena, InputFile, io_error};

pub(crate) struct Link<'a> {
    pub(crate) manifest: &'a Path,
    pub(crate) edits: ManifestEdits<'a>,
    /// Elements that Android does not know are warnings and not errors.
    pub(crate) tolerates_unknown_elements: bool,
    /// The platform, and any other APKs that may be referred to.
    pub(crate) includes: &'a [PathBuf],
    /// Each is a `.flat` file, or an archive of them.
    pub(crate) inputs: &'a [PathBuf],
    /// The same, but each `.flat` file overrides all before it.
    pub(crate) overlays: &'a [PathBuf],
    /// An earlier folder overrides a later one.
    pub(crate) assets: &'a [PathBuf],
    pub(crate) stable_ids: Option<&'a Path>,
    pub(crate) options: link::Options<'a>,
    pub(crate) generated: Generated<'a>,
    pub(crate) output: &'a Path,
    pub(crate) output_is_folder: bool,
    pub(crate) format: Format,
    pub(crate) encoding: Encoding,
    pub(crate) stored: Stored<'a>,
}

/// The files that are not compressed, besides media.
pub(crate) struct Stored<'a> {
    pub(crate) endings: Vec<&'a str>,
    pub(crate) pattern: Option<&'a regex_lite::Regex>,
}

impl<'a> Link<'a> {
    /// Gives what it linked, which a process that is about to end need not take the time to free.
    pub(crate) fn run(&self, arena: &'a Arena, report: &Diagnostics) -> Result<Linked<'a>, Reported> {
        let (framework, layers) =
            rayon::join(|| self.framework(arena).or_report(report), || self.layers(arena, report));
        let framework = framework?;
        let (mut linked, stable_ids) = self.link(layers?, &framework, arena, report)?;
        let extras = assets(self.assets, arena).or_report(report)?;
        let namespace = linked.manifest.plain("package").map_or("", |package| package.value);
        self.edits.rename(&mut linked.manifest, arena);
        self.generated.check(&linked.table, report)?;
        let package = linked.table.package;
        // Android needs a name of its own for a feature's package, which is otherwise that of the base APK.
        if linked.table.id != PackageId::APP && framework.package_ids().any(|base| base == (package, PackageId::APP)) {
            let split = linked.manifest.plain("split").map_or("feature", |split| split.value);
            linked.table.package = arena.str(&format!("{package}.{split}"));
        }
        let (packaged, generated) = rayon::join(
            || output::write(&self.entries(&linked, &extras, arena), self.output, self.output_is_folder),
            || self.generated.write(&linked, [namespace, package], &stable_ids),
        );
        packaged.and(generated).or_report(report).map(|()| linked)
    }

    fn link(
        &self,
        layers: Vec<Layer<'a>>,
        framework: &Framework<'a>,
        arena: &'a Arena,
        report: &Diagnostics,
    ) -> Result<(Linked<'a>, IdList<'a>), Reported> {
        let read_text = |path| InputFile::on_disk(path, arena).read_text(arena).or_report(report);
        let mut manifest = xml::parse(read_text(self.manifest)?, arena, report)?;
        let own_package = validate::manifest(&manifest, self.tolerates_unknown_elements, report)?;
        self.edits.apply(&mut manifest, report);
        let package = self.options.package.unwrap_or(own_package);
        let read_ids = |path| id_list::read(read_text(path)?, |name| name == package, report);
        let stable = self.stable_ids.map(read_ids).transpose()?.unwrap_or_default();
        let stable_ids = stable.clone().into_iter().collect();
        let options = link::Options { namespace: package, stable_ids, ..self.options.clone() };
        Ok((link::link(layers, manifest, framework, &options, arena, report)?, stable))
    }

    fn framework(&self, arena: &'a Arena) -> Result<Framework<'a>, Diagnostic> {
        let files: Vec<_> = self.includes.iter().map(|path| InputFile::on_disk(path, arena)).collect();
        let framework = Framework::load(&files, arena)?;
        let shared = framework.package_ids().find(|(_, id)| *id == PackageId(0));
        match shared {
            Some((name, _)) => Err(unsupported(format!("`{name}` is a shared library, which apkiln cannot link to"))),
            None => Ok(framework),
        }
    }

    fn layers(&self, arena: &'a Arena, report: &Diagnostics) -> Result<Vec<Layer<'a>>, Reported> {
        let read_all = |paths: &[PathBuf]| {
            let batches = paths.par_iter().flat_map(|path| match flat_files(path, arena) {
                Ok(files) => files.par_iter().with_max_len(8).map(|file| read_flat(file, arena)).collect(),
                Err(error) => vec![Err(error)],
            });
            let batches: Vec<_> = batches.map(|batch| batch.or_report(report)).collect();
            batches.into_iter().collect::<Result<Vec<_>, _>>()
        };
        let (inputs, overlays) = (read_all(self.inputs), read_all(self.overlays));
        let overlays = overlays?.into_iter().map(|batch| Layer { batches: vec![batch] });
        Ok([Layer { batches: inputs? }].into_iter().chain(overlays).collect())
    }

    fn entries(
        &self,
        Linked { manifest, table }: &Linked<'a>,
        extras: &[Extra<'a>],
        arena: &'a Arena,
    ) -> Vec<NewEntry<'a>> {
        let options = package::Options {
            format: self.format,
            table: self.encoding.table_options(SdkRange::of(manifest).min),
            keep_raw_values: self.encoding.keep_raw_values,
            ..package::Options::default()
        };
        let mut entries = package::apk_entries(manifest, table, None, &options, arena);
        entries.extend(extras.iter().map(|extra| options.entry(*extra)));
        // aapt2 compresses compiled XML whatever its flags say.
        let copied = package::files(table).into_iter().filter(|file| matches!(file.contents, Contents::Bytes(_)));
        let copied = copied.map(|file| file.path).chain(extras.iter().map(|extra| extra.path));
        let stored: foldhash::HashSet<&str> = copied.filter(|path| self.stored.holds(path)).collect();
        entries
            .iter_mut()
            .filter(|entry| stored.contains(entry.path))
            .for_each(|entry| entry.storage = Storage::Aligned(4));
        entries
    }
}

impl Stored<'_> {
    fn holds(&self, path: &str) -> bool {
        self.endings.iter().any(|ending| path.ends_with(ending))
            || self.pattern.is_some_and(|pattern| pattern.is_match(path))
    }
}

fn unsupported(message: String) -> Diagnostic {
    Diagnostic::error(Code::UnsupportedInput, message).help("link this app with Google's aapt2")
}

/// The file at `path`, or the files in it if it is an archive.
fn flat_files<'a>(path: &Path, arena: &'a Arena) -> Result<Vec<InputFile<'a>>, Diagnostic> {
    let file = InputFile::on_disk(path, arena);
    if !path.extension().is_some_and(|ending| ["apk", "flata", "jack", "jar", "zip"].iter().any(|one| ending == *one)) {
        return Ok(vec![file]);
    }
    let archive = Archive::read(&file, arena)?;
    if archive.get(package::MANIFEST).is_some() {
        return Err(unsupported("this is a static library, which apkiln cannot link".into()).at(&file));
    }
    Ok(archive.entries().iter().map(|entry| entry.file).collect())
}

fn read_flat<'a>(file: &InputFile<'a>, arena: &'a Arena) -> Result<Batch<'a>, Diagnostic> {
    let bytes = arena.bytes(file.read()?);
    if !flat::is_flat(bytes) {
        let error = Diagnostic::error(Code::NotCompiled, "this is not a compiled resource").at(file);
        return Err(error.help("run `compile` on it, and link the `.flat` file that results"));
    }
    flat::read(bytes, file.name, arena).map_err(|fault| fault.in_file(file.name))
}

/// Every file in `folders` that is not hidden, by path.
fn assets<'a>(folders: &[PathBuf], arena: &'a Arena) -> Result<Vec<Extra<'a>>, Diagnostic> {
    let mut files = BTreeMap::new();
    for folder in folders {
        let walk = WalkDir::new(folder).min_depth(1).follow_links(true).into_iter();
        for entry in walk.filter_entry(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
            let entry = entry.map_err(|error| {
                let path = error.path().unwrap_or(folder).to_owned();
                io_error(
                    "read",
                    &path,
                    &error.into_io_error().unwrap_or(std::io::Error::other("its links go in a circle")),
                )
            })?;
            if entry.file_type().is_file() {
                let below = entry.path().strip_prefix(folder).unwrap_or(entry.path());
                let path = below.iter().fold("assets".to_owned(), |path, step| path + "/" + &step.to_string_lossy());
                files.entry(arena.str(&path)).or_insert_with(|| InputFile::on_disk(entry.path(), arena));
            }
        }
    }
    Ok(files.into_iter().map(|(path, file)| Extra { path, file }).collect())
}
