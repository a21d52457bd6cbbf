//! Room's folder of database schemas, which its processor both reads and writes.
//!
//! A step may write only to its own folder. So Room gets a copy there, and what it exports is brought to the project
//! afterwards.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::{hilt, jars, sources};
use crate::diagnostic::{Diagnostic, OrReport, Reported};
use crate::plan::{Module, Setting};
use crate::source::{InputFile, io_error, write_if_changed};
use crate::store::Work;

const OPTION: &str = "room.schemaLocation";

/// A file's path in the folder, and its contents.
pub(super) type Exported = Vec<(PathBuf, Vec<u8>)>;

/// What processors are told.
#[derive(Hash)]
pub(super) struct ProcessorOptions {
    plain: BTreeMap<String, String>,
    schemas: Option<PathBuf>,
}

impl ProcessorOptions {
    /// A relative path starts from the module's folder.
    pub(super) fn new(options: &BTreeMap<String, Setting<String>>, module: &Module) -> Self {
        let of_hilt = hilt::options(module.kind).into_iter().filter(|_| hilt::is_used_by(module));
        let mut plain: BTreeMap<String, String> = of_hilt.map(|(name, value)| (name.into(), value.into())).collect();
        plain.extend(options.iter().map(|(name, setting)| (name.clone(), setting.value.clone())));
        let schemas = plain.remove(OPTION).map(|folder| module.folder.join(folder));
        Self { plain, schemas }
    }

    /// Copies the schemas to `copy`, and gives the options that point there.
    pub(super) fn prepare(&self, copy: &Path, work: &Work) -> Result<BTreeMap<String, String>, Reported> {
        let mut options = self.plain.clone();
        let Some(folder) = &self.schemas else { return Ok(options) };
        for file in sources::files_in([folder]).or_report(work.report)? {
            let bytes = InputFile::on_disk(&file, work.arena).read().or_report(work.report)?;
            jars::write_file(&copy.join(file.strip_prefix(folder).unwrap_or(&file)), &bytes).or_report(work.report)?;
        }
        options.insert(OPTION.into(), copy.to_string_lossy().into_owned());
        Ok(options)
    }

    /// The files of `copy` that the project lacks, or has otherwise.
    pub(super) fn exported(&self, copy: &Path) -> Result<Exported, Diagnostic> {
        let Some(folder) = &self.schemas else { return Ok(Vec::new()) };
        let mut exported = Vec::new();
        for file in sources::files_in([copy])? {
            let bytes = fs::read(&file).map_err(|error| io_error("read", &file, &error))?;
            let below = file.strip_prefix(copy).unwrap_or(&file);
            if !fs::read(folder.join(below)).is_ok_and(|old| old == bytes) {
                exported.push((below.to_owned(), bytes));
            }
        }
        Ok(exported)
    }

    pub(super) fn bring_to_project(&self, exported: &Exported) -> Result<(), Diagnostic> {
        let Some(folder) = &self.schemas else { return Ok(()) };
        exported.iter().try_for_each(|(path, bytes)| write_if_changed(&folder.join(path), bytes))
    }
}
