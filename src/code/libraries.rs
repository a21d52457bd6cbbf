//! Makes dex of each library, once for all of a user's apps.

use std::collections::BTreeSet;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::d8::{DexLibrary, Dexed, Dexer};
use super::gathered::gather;
use super::jars::{self, Jar};
use super::run;
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::format::class_file;
use crate::format::zip::Archive;
use crate::store::{Bucket, Scope, Step, Steps, Work};

/// Once there is a `failure`, no more libraries are begun.
pub(super) fn dex(
    jars: &[Jar],
    dexer: &Dexer,
    failure: &OnceLock<Reported>,
    steps: &Steps,
) -> Result<Vec<Dexed>, Reported> {
    let names = Vec::from_iter(jars.iter().map(|jar| &jar.name));
    gather((DexLibrary::BUCKET.name, jars, names, dexer), &|| dex_each(jars, dexer, failure, steps), steps)
}

fn dex_each(jars: &[Jar], dexer: &Dexer, failure: &OnceLock<Reported>, steps: &Steps) -> Result<Vec<Dexed>, Reported> {
    let mut surveyed = run(&Survey { jars, with_classpaths: dexer.needs_classpath() }, steps)?.output;
    // The largest go first, so that no core is left with one at the end.
    surveyed.sort_by_key(|library| std::cmp::Reverse(library.size));
    let done = AtomicU64::new(0);
    let dex = |library: &Surveyed| {
        let jar = &jars[library.index];
        let mut classpath: Vec<Jar> = library.classpath.iter().map(|index| jars[*index].clone()).collect();
        // Another app has the same libraries in another order.
        classpath.sort_by_key(|jar| jar.file.digest);
        let dexed = Dexed::by(&DexLibrary { dexer, jar, classpath: &classpath }, &jar.name, steps);
        steps.progress.advanced(
            DexLibrary::BUCKET.name,
            done.fetch_add(1, Ordering::Relaxed) + 1,
            surveyed.len() as u64,
        );
        (library.index, dexed)
    };
    let wanted = surveyed.iter().take_while(|_| failure.get().is_none());
    let mut all: Vec<_> = wanted.par_bridge().map(dex).collect();
    failure.get().copied().filter(|_| all.len() < surveyed.len()).map_or(Ok(()), Err)?;
    all.sort_by_key(|(index, _)| *index);
    all.into_iter().map(|(_, dexed)| dexed).collect()
}

/// Finds the JARs that have classes, and for each the others that D8 must see. A library's dex is kept under those, so
/// adding an unrelated library to an app does not make it stale.
#[derive(Hash)]
struct Survey<'s> {
    jars: &'s [Jar],
    with_classpaths: bool,
}

#[derive(Serialize, Deserialize)]
struct Surveyed {
    index: usize,
    /// The bytes of its classes.
    size: u64,
    classpath: BTreeSet<usize>,
}

#[derive(Default)]
struct Contents {
    size: u64,
    defined: Vec<Vec<u8>>,
    mentioned: HashSet<Vec<u8>>,
}

impl<'a> Step<'a> for Survey<'_> {
    const BUCKET: Bucket = Bucket { name: "survey", version: 1, scope: Scope::User };
    type Output = Vec<Surveyed>;

    fn run(&self, work: &Work<'a, '_>) -> Result<Vec<Surveyed>, Reported> {
        let read = |jar: &Jar| jars::read(&jar.file, |archive| self.contents(jar, archive)).or_report(work.report);
        let contents: Vec<_> = self.jars.par_iter().map(read).collect();
        let contents: Vec<Contents> = contents.into_iter().collect::<Result<_, _>>()?;
        let mut owners = HashMap::default();
        for (index, jar) in contents.iter().enumerate().rev() {
            owners.extend(jar.defined.iter().map(|class| (class, index)));
        }
        let used_by = |jar: &Contents| jar.mentioned.iter().filter_map(|class| owners.get(class).copied()).collect();
        let uses: Vec<BTreeSet<usize>> = contents.iter().map(used_by).collect();
        let with_classes = contents.iter().enumerate().filter(|(_, jar)| !jar.defined.is_empty());
        Ok(with_classes
            .map(|(index, jar)| Surveyed { index, size: jar.size, classpath: reached(index, &uses) })
            .collect())
    }
}

impl Survey<'_> {
    fn contents(&self, jar: &Jar, archive: &Archive) -> Result<Contents, Diagnostic> {
        if archive.get("AndroidManifest.xml").is_some() && archive.get("classes.jar").is_some() {
            let error = Diagnostic::error(Code::BadLibrary, "this is an AAR, not a JAR").at(jar.as_ref());
            return Err(error.help("list it in `libraries` under `[app]`"));
        }
        let mut contents = Contents::default();
        for entry in archive.entries().iter().filter(|entry| !entry.path.starts_with("META-INF/")) {
            let Some(class) = entry.path.strip_suffix(".class").filter(|name| *name != "module-info") else { continue };
            contents.size += entry.size;
            contents.defined.push(class.into());
            if self.with_classpaths {
                let bytes = entry.file.read()?;
                let name = || format!("{}!/{}", jar.name, entry.path);
                let mentioned = class_file::mentioned_classes(&bytes).map_err(|fault| fault.in_file(&name()))?;
                contents.mentioned.extend(mentioned.into_iter().map(Vec::from));
            }
        }
        Ok(contents)
    }
}

/// All that `start` uses, directly or not, without itself.
fn reached(start: usize, uses: &[BTreeSet<usize>]) -> BTreeSet<usize> {
    let mut reached = BTreeSet::from([start]);
    let mut unvisited = vec![start];
    while let Some(next) = unvisited.pop() {
        unvisited.extend(uses[next].iter().filter(|used| reached.insert(**used)));
    }
    reached.remove(&start);
    reached
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_library_reaches_what_its_libraries_use_even_in_a_circle() {
        let uses = [vec![0, 1], vec![2], vec![0], vec![1]].map(BTreeSet::from_iter);
        assert_eq!(reached(0, &uses), BTreeSet::from([1, 2]));
    }
}
