//! Makes the app's dex files of its parts.

use foldhash::HashMap;

use super::d8::{Dexed, Dexer, Merge, MergeLibraries};
use super::desugaring::L8;
use super::modules::Built;
use super::{Input, run};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::format::dex;
use crate::source::{Arena, InputFile};
use crate::store::{Bucket, HashedFile, Scope, Step, Steps, Work};

/// From here on Android loads every dex file by itself.
const NATIVE_MULTIDEX: u16 = 21;
/// Android 5 loads no more than a hundred files, and the libraries need some of them.
const MOST_SEPARATE_MODULES: usize = 60;
/// What Android 4 loads before the app has installed its other files, beside the classes that the manifest names.
const MAIN_DEX_RULES: &str = "
-keep class androidx.multidex.** { *; }
-keep class android.support.multidex.** { *; }
-keep public class * extends android.app.Instrumentation { <init>(); }
-keep public class * extends android.app.backup.BackupAgent { <init>(); }
";
const MULTIDEX_LOADERS: [&[u8]; 2] = [b"Landroidx/multidex/MultiDex;", b"Landroid/support/multidex/MultiDex;"];

pub(super) struct Parts<'p> {
    pub(super) modules: &'p [Built],
    pub(super) libraries: &'p [Dexed],
    pub(super) r_classes: &'p [HashedFile],
}

pub(super) fn assemble(input: Input, parts: &Parts, dexer: &Dexer, steps: &Steps) -> Result<Vec<HashedFile>, Reported> {
    let modules: Vec<&Dexed> = parts.modules.iter().filter_map(|module| module.dex.as_ref()).collect();
    let libraries: Vec<&Dexed> = parts.libraries.iter().collect();
    let r_classes = Dexed::new(parts.r_classes.to_vec(), "the `R` classes");
    let all = [&modules[..], &[&r_classes], &libraries].concat();
    let globals: Vec<_> = all.iter().filter_map(|part| part.globals.as_ref()).collect();
    let is_legacy = dexer.min_sdk < NATIVE_MULTIDEX;
    let merge = |parts, globals, main_dex_rules| Merge { dexer, parts, globals, main_dex_rules };

    let main_dex_rules = [&input.linked.main_dex_rules, MAIN_DEX_RULES].concat();
    let of_app = || -> Result<Vec<Dexed>, Reported> {
        if is_legacy || !dexer.is_debug || modules.len() > MOST_SEPARATE_MODULES {
            let whole = run(&merge(&all, &globals, is_legacy.then_some(&main_dex_rules)), steps)?;
            return Ok(vec![Dexed::new(whole.files, "the app")]);
        }
        // While an app is being written its parts stay apart, so that an edit merges nothing.
        let mut layers: Vec<_> =
            all[..=modules.len()].iter().map(|it| Dexed::new(it.files.clone(), &*it.name)).collect();
        if !libraries.is_empty() {
            layers.push(Dexed::new(run(&MergeLibraries(merge(&libraries, &[], None)), steps)?.files, "a library"));
        }
        if !globals.is_empty() {
            layers.push(Dexed::new(run(&merge(&[], &globals, None), steps)?.files, "D8's own classes"));
        }
        Ok(layers)
    };
    let desugared = || dexer.desugaring.as_ref().map(|library| run(&L8 { dexer, library }, steps)).transpose();
    let (layers, desugared) = rayon::join(of_app, desugared);
    let mut layers = layers?;
    layers.extend(desugared?.map(|done| Dexed::new(done.files, "the desugared library")));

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
