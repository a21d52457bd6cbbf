//! Which classes are the project's own and which are each library's, for the checks of code.

use std::path::PathBuf;

use rayon::prelude::*;

use super::jars::{self, LibraryJars};
use super::{Compiled, Input, sources};
use crate::diagnostic::{Diagnostic, OrReport, Reported};
use crate::plan::Language;
use crate::store::{HashedFile, Steps};

/// The code of an app that is not minified. Classes have their internal names, such as `org/example/Main`.
pub(crate) struct Owned {
    pub(crate) dex: Vec<HashedFile>,
    pub(crate) own_classes: Vec<String>,
    /// The name of each library, and its classes.
    pub(crate) libraries: Vec<(String, Vec<String>)>,
    /// The Java and Kotlin files of all modules.
    pub(crate) sources: Vec<PathBuf>,
}

pub(crate) fn with_owners(input: Input, compiled: Compiled, steps: &Steps) -> Result<Owned, Reported> {
    let jars = LibraryJars::unpack(input, steps)?.of(&input.libraries.runtime);
    let libraries = jars.par_iter().map(|jar| Ok((jar.name.to_string(), classes_in(&jar.file)?)));
    let own = compiled.jars.iter().map(classes_in).collect::<Result<Vec<_>, _>>();
    let folders = input.plan.all_modules().flat_map(|module| module.paths(|set| &set.sources));
    let mut sources = sources::files_in(folders).or_report(steps.report)?;
    sources.retain(|file| Language::of(file).is_some());
    Ok(Owned {
        own_classes: own.or_report(steps.report)?.concat(),
        libraries: libraries.collect::<Result<_, Diagnostic>>().or_report(steps.report)?,
        sources,
        dex: compiled.dex,
    })
}

fn classes_in(jar: &HashedFile) -> Result<Vec<String>, Diagnostic> {
    jars::read(jar, |archive| {
        Ok(archive.entries().iter().filter_map(|entry| entry.path.strip_suffix(".class")).map(String::from).collect())
    })
}
