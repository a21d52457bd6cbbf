//! Annotation processors and what they are told, whether javac, kapt or KSP runs them.
//!
//! Room both reads and writes a folder of database schemas, and a step may write only to its own folders. So Room gets
//! a copy, and what it exports is brought to the project afterwards.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::jars::{self, Jar};
use super::{hilt, sources};
use crate::diagnostic::{Diagnostic, OrReport, Reported};
use crate::plan::{Module, Setting};
use crate::source::{io_error, write_if_changed};
use crate::store::{HashedFile, Steps, Work};

const SCHEMA_OPTION: &str = "room.schemaLocation";
/// Where the copy is, in a compiler's folder.
const SCHEMAS: &str = "schemas";

/// Each schema's path in its folder, and its contents.
pub(super) type Exported = Vec<(PathBuf, Vec<u8>)>;

#[derive(Default, Hash)]
pub(super) struct Processors {
    pub(super) jars: Vec<Jar>,
    /// The Java resources of those that are modules of the project, where they declare themselves.
    resources: Vec<Folder>,
    options: BTreeMap<String, String>,
    schemas: Option<Folder>,
}

/// It counts in a key by all that is in it.
#[derive(Hash)]
struct Folder {
    path: PathBuf,
    files: BTreeMap<PathBuf, HashedFile>,
}

impl Folder {
    fn read(path: PathBuf, steps: &Steps) -> Result<Self, Reported> {
        let hashed = |file: &PathBuf| Ok((file.strip_prefix(&path).unwrap_or(file).into(), jars::hashed(file, steps)?));
        let files = sources::files_in([&path]).or_report(steps.report)?.iter().map(hashed).collect::<Result<_, _>>()?;
        Ok(Self { path, files })
    }
}

impl Processors {
    /// Those in `jars` and `resources`, as they run over `module`. A relative path starts from its folder.
    pub(super) fn new(
        jars: Vec<Jar>,
        resources: Vec<PathBuf>,
        given: &BTreeMap<String, Setting<String>>,
        module: &Module,
        steps: &Steps,
    ) -> Result<Self, Reported> {
        if jars.is_empty() {
            return Ok(Self::default());
        }
        let of_hilt = hilt::options(module.kind).into_iter().filter(|_| hilt::is_used_by(module));
        let mut options: BTreeMap<String, String> = of_hilt.map(|(name, value)| (name.into(), value.into())).collect();
        options.extend(given.iter().map(|(name, setting)| (name.clone(), setting.value.clone())));
        let schemas = options.remove(SCHEMA_OPTION).map(|folder| Folder::read(module.folder.join(folder), steps));
        let resources = resources.into_iter().map(|folder| Folder::read(folder, steps)).collect::<Result<_, _>>()?;
        Ok(Self { jars, resources, options, schemas: schemas.transpose()? })
    }

    /// Their classpath.
    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.jars.iter().map(Jar::as_ref).chain(self.resources.iter().map(|folder| folder.path.as_path()))
    }

    /// Copies the schemas into a compiler's folder, and gives the options that point there.
    pub(super) fn options(&self, folder: &Path, work: &Work) -> Result<BTreeMap<String, String>, Reported> {
        let mut options = self.options.clone();
        if let Some(schemas) = &self.schemas {
            let copy = folder.join(SCHEMAS);
            let _ = fs::remove_dir_all(&copy);
            let mut files = schemas.files.iter();
            files.try_for_each(|(path, file)| jars::copy_file(&file.path, &copy.join(path))).or_report(work.report)?;
            options.insert(SCHEMA_OPTION.into(), copy.to_string_lossy().into_owned());
        }
        Ok(options)
    }

    /// The schemas in a compiler's folder that the project lacks, or has otherwise.
    pub(super) fn exported(&self, folder: &Path) -> Result<Exported, Diagnostic> {
        let Some(schemas) = &self.schemas else { return Ok(Vec::new()) };
        let copy = folder.join(SCHEMAS);
        let mut exported = Vec::new();
        for file in sources::files_in([&copy])? {
            let bytes = fs::read(&file).map_err(|error| io_error("read", &file, &error))?;
            let below = file.strip_prefix(&copy).unwrap_or(&file);
            if !fs::read(schemas.path.join(below)).is_ok_and(|old| old == bytes) {
                exported.push((below.to_owned(), bytes));
            }
        }
        Ok(exported)
    }

    pub(super) fn bring_to_project(&self, exported: &Exported) -> Result<(), Diagnostic> {
        let Some(schemas) = &self.schemas else { return Ok(()) };
        exported.iter().try_for_each(|(path, bytes)| write_if_changed(&schemas.path.join(path), bytes))
    }
}
