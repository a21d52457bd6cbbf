//! A module's JAR as others see it. A step that is keyed by that does not run again when only a method's body changed.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::jars::{self, Jar};
use super::run;
use crate::diagnostic::{Diagnostic, OrReport, Reported};
use crate::format::class_file;
use crate::format::zip::{Archive, Entry};
use crate::source::Digest;
use crate::store::{Bucket, HashedFile, Scope, Step, Steps, Work};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub(super) enum View {
    /// What javac and processors see. Kotlin's compiler also sees the bodies of inline functions.
    Api,
    /// What D8 sees of the classes that it does not translate.
    Inheritance,
}

/// The same files, of which the project's own now count in a key by what `view` shows.
pub(super) fn seen_as(view: View, jars: &[Jar], steps: &Steps) -> Result<Vec<Jar>, Reported> {
    let seen = |jar: &Jar| {
        let mut seen = jar.clone();
        if jar.is_own {
            seen.file.digest = run(&Outline(&jar.file), steps)?.output.get(&view).copied().unwrap_or(jar.file.digest);
        }
        Ok(seen)
    };
    jars.iter().map(seen).collect()
}

#[derive(Hash)]
struct Outline<'s>(&'s HashedFile);

impl<'a> Step<'a> for Outline<'_> {
    const BUCKET: Bucket = Bucket { name: "outline", version: 1, scope: Scope::Project };
    type Output = BTreeMap<View, Digest>;

    fn run(&self, work: &Work<'a, '_>) -> Result<Self::Output, Reported> {
        let of_archive = |archive: &Archive| archive.entries().par_iter().map(of_entry).collect();
        let entries: Vec<_> = jars::read(self.0, of_archive).or_report(work.report)?;
        let api: Vec<_> = entries.iter().filter_map(|(api, _)| *api).collect();
        let inheritance: Vec<_> = entries.iter().filter_map(|(_, inheritance)| *inheritance).collect();
        Ok([(View::Api, Digest::of(api)), (View::Inheritance, Digest::of(inheritance))].into())
    }
}

/// Its part in each view. A processor may read any file that is no class.
fn of_entry(entry: &Entry) -> Result<(Option<Digest>, Option<Digest>), Diagnostic> {
    let bytes = entry.file.read()?;
    if !entry.path.ends_with(".class") {
        return Ok((Some(Digest::of((entry.path, bytes))), None));
    }
    let outline = class_file::outline(&bytes).map_err(|fault| fault.in_file(entry.path))?;
    Ok((outline.api, outline.inheritance))
}
