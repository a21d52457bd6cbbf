//! What Hilt's Gradle plugin does beside its processors.
//!
//! An app's author writes `class Main : Activity()`, and the processor makes a `Hilt_Main` that extends `Activity` and
//! injects. Here the compiled `Main` is made to extend that.

use std::collections::BTreeMap;

use super::jars::{self, Jar};
use crate::diagnostic::{Diagnostic, OrReport, Reported};
use crate::format::class_file::{self, Callback};
use crate::plan::{Module, ModuleKind};
use crate::store::{Bucket, Scope, Step, Work};

const ANNOTATIONS: [&str; 2] = ["Ldagger/hilt/android/AndroidEntryPoint;", "Ldagger/hilt/android/HiltAndroidApp;"];
/// Marks a generated receiver whose `onReceive` the author could not call, since the original is abstract. It is the
/// end of a field's name in some versions, and of an annotation's in others.
const RECEIVER_MARK: &str = "nReceiveBytecodeInjectionMarker";
const ON_RECEIVE: Callback =
    Callback { name: "onReceive", descriptor: "(Landroid/content/Context;Landroid/content/Intent;)V" };

pub(super) fn is_used_by(module: &Module) -> bool {
    module.code.as_ref().is_some_and(|code| code.hilt.value)
}

/// What the plugin tells the processors.
pub(super) fn options(module: ModuleKind) -> [(&'static str, &'static str); 3] {
    [
        ("dagger.fastInit", "enabled"),
        ("dagger.hilt.android.internal.disableAndroidSuperclassValidation", "true"),
        ("dagger.hilt.android.internal.projectType", if module == ModuleKind::Application { "APP" } else { "LIBRARY" }),
    ]
}

/// Its one file has all that is in a module's JARs, with the entry points rewritten.
#[derive(Hash)]
pub(super) struct RewriteEntryPoints<'s>(pub(super) &'s [Jar]);

impl<'a> Step<'a> for RewriteEntryPoints<'_> {
    const BUCKET: Bucket = Bucket { name: "hilt", version: 1, scope: Scope::Project };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let mut files = jars::contents(self.0).or_report(work.report)?;
        let rewritten =
            files.iter().filter_map(|(path, class)| rewrite(path, class, &files).map(|it| Ok((path.clone(), it?))));
        files.extend(rewritten.collect::<Result<Vec<_>, _>>().or_report(work.report)?);
        let entries: Vec<_> = files.iter().map(|(path, bytes)| jars::entry(path, bytes)).collect();
        jars::write(&entries, &work.folder.join("classes.jar")).or_report(work.report)
    }
}

/// `None` unless the file is an entry point.
fn rewrite(path: &str, class: &[u8], files: &BTreeMap<String, Vec<u8>>) -> Option<Result<Vec<u8>, Diagnostic>> {
    let has = |bytes: &[u8], text: &str| memchr::memmem::find(bytes, text.as_bytes()).is_some();
    let name = path.strip_suffix(".class")?;
    let (package, simple_name) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
    let superclass = format!("{package}Hilt_{}", simple_name.replace('$', "_"));
    let generated = files.get(&format!("{superclass}.class"))?;
    ANNOTATIONS.iter().any(|annotation| has(class, annotation)).then(|| {
        let chained = has(generated, RECEIVER_MARK).then_some(ON_RECEIVE);
        class_file::with_superclass(class, &superclass, chained).map_err(|fault| fault.in_file(path))
    })
}
