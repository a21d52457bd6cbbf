//! Annotation processors and what they are told, whether javac, kapt or KSP runs them.
//!
//! Room both reads and writes a folder of database schemas, and a step may write only to its own folders. So Room gets
//! a copy, and what it exports is brought to the project afterwards.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::jars::{self, Jar};
use super::sources::{self, SourceFiles, Sources};
use super::{hilt, run};
use crate::diagnostic::{Diagnostic, OrReport, Reported};
use crate::format::zip::Archive;
use crate::plan::{Module, Setting};
use crate::source::{Arena, io_error, write_if_changed};
use crate::store::{Bucket, Earlier, HashedFile, Scope, Step, Steps, Work};

const SCHEMA_OPTION: &str = "room.schemaLocation";
/// Where the copy is, in a compiler's folder.
const SCHEMAS: &str = "schemas";

/// Where processors declare themselves.
const SERVICES: [&str; 2] = [
    "META-INF/services/javax.annotation.processing.Processor",
    "META-INF/services/com.google.devtools.ksp.processing.SymbolProcessorProvider",
];
/// The packages of the processors that are known to look at no function's body, and to change no class. That a processor
/// tells Gradle that it is incremental is not enough: Lombok does.
const READERS_OF_DECLARATIONS: [&str; 8] = [
    "androidx.hilt.",
    "androidx.lifecycle.",
    "androidx.room.",
    "com.bumptech.glide.",
    "com.google.auto.service.",
    "com.google.auto.value.",
    "com.squareup.moshi.",
    "dagger.",
];

/// Each schema's path in its folder, and its contents.
pub(super) type Exported = Vec<(PathBuf, Vec<u8>)>;

/// What KSP and kapt give beside their files.
#[derive(Serialize, Deserialize)]
pub(super) struct Processed {
    pub(super) schemas: Exported,
    /// All that the processors saw of each file. It is empty if they may have seen more.
    declarations: SourceFiles,
}

impl Processed {
    /// Holds if the changed files are sources that look as they did, and that no warning points into.
    pub(super) fn still_holds(earlier: &mut Earlier<Self>, arena: &Arena) -> Option<()> {
        for file in &earlier.changed {
            let seen = earlier.output.declarations.get(file)?;
            sources::declarations_in(file, arena).ok().filter(|now| now == seen)?;
            earlier.warnings.follow(&file.to_string_lossy(), |_| None)?;
        }
        Some(())
    }
}

#[derive(Default, Hash)]
pub(super) struct Processors {
    pub(super) jars: Vec<Jar>,
    /// Whether they need not run again after an edit inside a function.
    read_only_declarations: bool,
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
        let read_only_declarations = resources.is_empty() && run(&AreKnown(&jars), steps)?.output;
        let resources = resources.into_iter().map(|folder| Folder::read(folder, steps)).collect::<Result<_, _>>()?;
        Ok(Self { jars, read_only_declarations, resources, options, schemas: schemas.transpose()? })
    }

    /// Whether they could be reading or naming anything.
    pub(super) fn are_unknown(&self) -> bool {
        !self.jars.is_empty() && !self.read_only_declarations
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

    /// What they see of `sources`, if that is known.
    pub(super) fn view_of(&self, sources: &Sources, work: &Work) -> Result<SourceFiles, Reported> {
        if self.read_only_declarations { sources.declarations(work) } else { Ok(SourceFiles::new()) }
    }

    /// The result of a run in a compiler's folder, before which they had this [view](Self::view_of).
    pub(super) fn processed(&self, declarations: SourceFiles, folder: &Path) -> Result<Processed, Diagnostic> {
        Ok(Processed { schemas: self.exported(folder)?, declarations })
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

/// Finds whether all the processors in some JARs are among the [`READERS_OF_DECLARATIONS`].
#[derive(Hash)]
struct AreKnown<'s>(&'s [Jar]);

impl<'a> Step<'a> for AreKnown<'_> {
    const BUCKET: Bucket = Bucket { name: "processors", version: 1, scope: Scope::Project };
    type Output = bool;

    fn run(&self, work: &Work<'a, '_>) -> Result<bool, Reported> {
        let mut declared = String::new();
        let mut add = |jar: &Archive| {
            for list in SERVICES.iter().filter_map(|path| jar.get(path)) {
                declared.extend([&String::from_utf8_lossy(&list.file.read()?), "\n"]);
            }
            Ok(())
        };
        self.0.iter().try_for_each(|jar| jars::read(&jar.file, &mut add)).or_report(work.report)?;
        let names = declared.lines().filter_map(|line| line.split('#').next()).map(str::trim);
        let is_known = |name: &str| READERS_OF_DECLARATIONS.iter().any(|package| name.starts_with(package));
        Ok(names.filter(|name| !name.is_empty()).all(is_known))
    }
}
