//! Makes the app's dex files of its parts.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::d8::{Dexed, Dexer, Merge, MergeLibraries};
use super::desugaring::L8;
use super::jars::Jar;
use super::{Input, libraries, run};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::format::dex;
use crate::source::{Arena, InputFile};
use crate::store::{Bucket, HashedFile, Scope, Step, Steps, Work};

/// From here on Android loads every dex file by itself.
const NATIVE_MULTIDEX: u16 = 21;
/// Android 5 loads no more than a hundred files, and the libraries need some of them.
const MOST_OWN_FILES: usize = 60;
const MOST_SHARDS: usize = 16;
/// A few libraries hold nine tenths of all the code. Merging those would take seconds, and spare Android few files.
const MOST_UNMERGED: usize = 16;
const LEAST_UNMERGED_SIZE: u64 = 256 << 10;
/// What Android 4 loads before the app has installed its other files, beside the classes that the manifest names.
const MAIN_DEX_RULES: &str = "
-keep class androidx.multidex.** { *; }
-keep class android.support.multidex.** { *; }
-keep public class * extends android.app.Instrumentation { <init>(); }
-keep public class * extends android.app.backup.BackupAgent { <init>(); }
";
const MULTIDEX_LOADERS: [&[u8]; 2] = [b"Landroidx/multidex/MultiDex;", b"Landroid/support/multidex/MultiDex;"];

/// How an app's code is spread over dex files.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// Each piece of a module, the `R` classes and each large library have their own, so that an edit merges nothing.
    Layers,
    /// There are as few as can hold it.
    Merged,
}

impl Layout {
    pub(super) fn of(input: Input, dexer: &Dexer) -> Self {
        let can_be_apart = dexer.min_sdk >= NATIVE_MULTIDEX && input.plan.modules.len() < MOST_OWN_FILES;
        if dexer.is_debug && can_be_apart { Self::Layers } else { Self::Merged }
    }

    /// Into how many pieces each module may be divided.
    pub(super) fn most_shards(input: Input, dexer: &Dexer) -> usize {
        (MOST_OWN_FILES / input.plan.all_modules().count()).clamp(1, if dexer.is_debug { MOST_SHARDS } else { 1 })
    }
}

/// The dex that depends on nothing but the libraries, and can be made while the sources are compiled.
pub(super) struct LibraryDex {
    /// The dex of each library that is not in `merged`.
    parts: Vec<Dexed>,
    /// That of each one that is. There are none but in [`Layout::Layers`].
    small: Vec<Dexed>,
    merged: Option<Dexed>,
    desugared: Option<Dexed>,
}

impl LibraryDex {
    /// Once there is a `failure`, no more is begun.
    pub(super) fn make(
        jars: &[Jar],
        layout: Layout,
        dexer: &Dexer,
        failure: &OnceLock<Reported>,
        steps: &Steps,
    ) -> Result<Self, Reported> {
        let parts = libraries::dex(jars, dexer, failure, steps)?;
        failure.get().copied().map_or(Ok(()), Err)?;
        let (parts, small) = if layout == Layout::Layers { largest_apart(parts) } else { (parts, Vec::new()) };
        let merge = Merge { dexer, parts: &Vec::from_iter(&small), globals: &[], main_dex_rules: None };
        let merge = (!small.is_empty()).then_some(MergeLibraries(merge));
        let l8 = dexer.desugaring.as_ref().map(|library| L8 { dexer, library, keep_rules: None });
        let (merged, desugared) = rayon::join(
            || merge.map(|step| Dexed::by(&step, "a library", steps)).transpose(),
            || l8.map(|step| Dexed::by(&step, "the desugared library", steps)).transpose(),
        );
        Ok(Self { parts, small, merged: merged?, desugared: desugared? })
    }
}

/// The libraries that stay as they are, and those that are to be merged, each in their order.
fn largest_apart(libraries: Vec<Dexed>) -> (Vec<Dexed>, Vec<Dexed>) {
    let size = |library: &Dexed| library.files.iter().filter_map(|it| Some(it.path.metadata().ok()?.len())).sum();
    let sizes: Vec<u64> = libraries.iter().map(size).collect();
    let is_large = |size: u64| {
        size >= LEAST_UNMERGED_SIZE && sizes.iter().filter(|other| **other >= size).count() <= MOST_UNMERGED
    };
    let mut sizes = sizes.iter();
    libraries.into_iter().partition(|_| sizes.next().is_some_and(|size| is_large(*size)))
}

/// `None` if Android loads every dex file by itself.
pub(super) fn main_dex_rules(input: Input, dexer: &Dexer) -> Option<String> {
    (dexer.min_sdk < NATIVE_MULTIDEX).then(|| [&input.linked.main_dex_rules, MAIN_DEX_RULES].concat())
}

/// `own` has the dex of the modules and of the `R` classes.
pub(super) fn assemble(
    input: Input,
    own: Vec<Dexed>,
    libraries: LibraryDex,
    dexer: &Dexer,
    steps: &Steps,
) -> Result<Vec<HashedFile>, Reported> {
    let is_legacy = dexer.min_sdk < NATIVE_MULTIDEX;
    let LibraryDex { parts, small, merged, desugared } = libraries;
    let all = &Vec::from_iter(own.iter().chain(&parts).chain(&small));
    let globals = &Vec::from_iter(all.iter().filter_map(|part| part.globals.as_ref()));
    let (own, mut others) = match Layout::of(input, dexer) {
        Layout::Merged => {
            let rules = main_dex_rules(input, dexer);
            let merge = Merge { dexer, parts: all, globals, main_dex_rules: rules.as_deref() };
            (vec![Dexed::by(&merge, "the app", steps)?], Vec::new())
        }
        Layout::Layers => {
            let merge = (!globals.is_empty()).then_some(Merge { dexer, parts: &[], globals, main_dex_rules: None });
            let synthetics = merge.map(|step| Dexed::by(&step, "D8's own classes", steps)).transpose()?;
            (own, parts.into_iter().chain(synthetics).collect())
        }
    };
    others.extend(desugared);

    let needs_loader = is_legacy && input.plan.dexing.ready_made.is_empty();
    run(&Review { own: &own, others: others.iter().chain(&small).collect(), needs_loader }, steps)?;
    Ok(own.into_iter().chain(others).chain(merged).flat_map(|layer| layer.files).collect())
}

/// Finds what D8 cannot see, since it never has all the files at once.
#[derive(Hash)]
struct Review<'s> {
    own: &'s [Dexed],
    others: Vec<&'s Dexed>,
    /// Whether Android loads only the first file by itself.
    needs_loader: bool,
}

impl<'a> Step<'a> for Review<'_> {
    const BUCKET: Bucket = Bucket { name: "review-dex", version: 1, scope: Scope::Project };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let layers: Vec<_> = self.own.iter().chain(self.others.iter().copied()).collect();
        let classes: Result<Vec<_>, _> = layers.par_iter().map(|layer| classes_in(layer)).collect();
        let classes = classes.or_report(work.report)?;
        let mut owners = HashMap::default();
        let mut told = HashSet::default();
        for (layer, classes) in classes.iter().enumerate() {
            for class in classes {
                let Some(first) = owners.insert(class.as_slice(), layer) else { continue };
                let is_own = first < self.own.len();
                if layers[first].name.0 != layers[layer].name.0 && told.insert(is_own) {
                    work.report.push(defined_twice(class, [first, layer].map(|it| layers[it].name.as_str()), is_own));
                }
            }
        }
        let count: usize = layers.iter().map(|layer| layer.files.len()).sum();
        if self.needs_loader && count > 1 && !MULTIDEX_LOADERS.iter().any(|class| owners.contains_key(class)) {
            let message = format!("the code needs {count} dex files, and Android 4 loads only the first");
            let help = "raise the minimum SDK to 21, or turn on multidex with the library `androidx.multidex`";
            work.report.push(Diagnostic::warning(Code::D8, message).help(help));
        }
        Ok(())
    }
}

fn classes_in(layer: &Dexed) -> Result<Vec<Vec<u8>>, Diagnostic> {
    let unrecorded = &Arena::default();
    let mut all = Vec::new();
    for file in layer.files.iter().map(|file| InputFile::on_disk(&file.path, unrecorded)) {
        all.extend(dex::classes(&file.read()?).map_err(|fault| fault.in_file(file.name))?.into_iter().map(Vec::from));
    }
    Ok(all)
}

/// As with Gradle, a debug build lets the app's own class hide a library's.
fn defined_twice(descriptor: &[u8], [first, second]: [&str; 2], is_first_own: bool) -> Diagnostic {
    let descriptor = String::from_utf8_lossy(descriptor);
    let class = descriptor.strip_prefix('L').unwrap_or(&descriptor).trim_end_matches(';').replace('/', ".");
    let message = format!("the class `{class}` is both in {first} and in {second}");
    match is_first_own {
        true => {
            Diagnostic::warning(Code::D8, message).note("Android will load the first, and a release build will fail")
        }
        false => Diagnostic::error(Code::D8, message),
    }
    .help("keep one copy of that class")
}
