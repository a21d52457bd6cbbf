//! Makes the app's dex files of its parts.

use std::sync::atomic::{AtomicBool, Ordering};

use foldhash::HashMap;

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
    /// Each piece of a module, the `R` classes and the libraries have their own, so that an edit merges nothing.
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
    /// Each library's own.
    parts: Vec<Dexed>,
    /// All of those, for [`Layout::Layers`].
    layer: Option<Dexed>,
    desugared: Option<Dexed>,
}

impl LibraryDex {
    /// Once `is_abandoned` is set no more is begun, and the result is not whole.
    pub(super) fn make(
        jars: &[Jar],
        layout: Layout,
        dexer: &Dexer,
        is_abandoned: &AtomicBool,
        steps: &Steps,
    ) -> Result<Self, Reported> {
        let parts = libraries::dex(jars, dexer, is_abandoned, steps)?;
        let is_wanted = !is_abandoned.load(Ordering::Relaxed);
        let merge = Merge { dexer, parts: &Vec::from_iter(&parts), globals: &[], main_dex_rules: None };
        let merge = (is_wanted && layout == Layout::Layers && !parts.is_empty()).then_some(MergeLibraries(merge));
        let l8 = dexer.desugaring.as_ref().filter(|_| is_wanted).map(|library| L8 { dexer, library, keep_rules: None });
        let (layer, desugared) = rayon::join(
            || merge.map(|step| Dexed::by(&step, "a library", steps)).transpose(),
            || l8.map(|step| Dexed::by(&step, "the desugared library", steps)).transpose(),
        );
        Ok(Self { layer: layer?, desugared: desugared?, parts })
    }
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
    let parts = &Vec::from_iter(own.iter().chain(&libraries.parts));
    let globals = &Vec::from_iter(parts.iter().filter_map(|part| part.globals.as_ref()));
    let mut layers = match Layout::of(input, dexer) {
        Layout::Merged => {
            let rules = main_dex_rules(input, dexer);
            vec![Dexed::by(&Merge { dexer, parts, globals, main_dex_rules: rules.as_deref() }, "the app", steps)?]
        }
        Layout::Layers => {
            let merge = (!globals.is_empty()).then_some(Merge { dexer, parts: &[], globals, main_dex_rules: None });
            let synthetics = merge.map(|step| Dexed::by(&step, "D8's own classes", steps)).transpose()?;
            own.into_iter().chain(libraries.layer).chain(synthetics).collect()
        }
    };
    layers.extend(libraries.desugared);

    let has_others = !input.plan.dexing.ready_made.is_empty();
    run(&Review { layers: &layers, needs_loader: is_legacy && !has_others }, steps)?;
    Ok(layers.into_iter().flat_map(|layer| layer.files).collect())
}

/// Warns of what D8 cannot see, since it never has all the files at once.
#[derive(Hash)]
struct Review<'s> {
    layers: &'s [Dexed],
    /// Whether Android loads only the first file by itself.
    needs_loader: bool,
}

impl<'a> Step<'a> for Review<'_> {
    const BUCKET: Bucket = Bucket { name: "review-dex", version: 1, scope: Scope::Project };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let arena = Arena::default();
        let files: Vec<_> = self.layers.iter().flat_map(|it| it.files.iter().map(|file| (file, &*it.name))).collect();
        let mut owners = HashMap::default();
        let mut has_duplicate = false;
        for (file, owner) in &files {
            let file = InputFile::on_disk(&file.path, &arena);
            let classes = dex::classes(arena.bytes(file.read().or_report(work.report)?));
            for class in classes.map_err(|fault| fault.in_file(file.name)).or_report(work.report)? {
                let first = *owners.entry(class).or_insert(owner);
                if first != owner && !std::mem::replace(&mut has_duplicate, true) {
                    work.report.push(defined_twice(class, first, owner));
                }
            }
        }
        if self.needs_loader && files.len() > 1 && !MULTIDEX_LOADERS.iter().any(|class| owners.contains_key(class)) {
            let message = format!("the code needs {} dex files, and Android 4 loads only the first", files.len());
            let help = "raise the minimum SDK to 21, or turn on multidex with the library `androidx.multidex`";
            work.report.push(Diagnostic::warning(Code::D8, message).help(help));
        }
        Ok(())
    }
}

fn defined_twice(descriptor: &[u8], first: &str, second: &str) -> Diagnostic {
    let descriptor = String::from_utf8_lossy(descriptor);
    let class = descriptor.strip_prefix('L').unwrap_or(&descriptor).trim_end_matches(';').replace('/', ".");
    Diagnostic::warning(Code::D8, format!("the class `{class}` is both in {first} and in {second}"))
        .note("Android will load the first, and a release build will fail")
        .help("keep one copy of that class")
}
