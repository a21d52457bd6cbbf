//! What JARs bring beside their classes.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Inputs;
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::format::zip::{Archive, Entry};
use crate::package::{self, Extra, Files, MANIFEST, Rules};
use crate::plan::{FileRules, Plan};
use crate::source::{Arena, Blob, InputFile};
use crate::store::{Bucket, Bytes, HashedFile, Scope, Step, Steps, Work};

/// The files of a plain JAR that hold keep rules.
pub(super) fn keep_rules<'a>(archive: &Archive<'a>, jar: &InputFile) -> Result<Vec<Extra<'a>>, Diagnostic> {
    let has = |path: &str| archive.entries().iter().any(|entry| entry.path == path);
    if has(MANIFEST) && has("classes.jar") {
        let error = Diagnostic::error(Code::BadLibrary, "this is an AAR, not a JAR").at(jar);
        return Err(error.help("list it in `libraries` under `[app]`"));
    }
    let rules = archive.entries().iter().filter(|entry| entry.path.starts_with("META-INF/proguard/"));
    Ok(rules.map(|&Entry { path, file, .. }| Extra { path, file }).collect())
}

/// Adds the Java resources and native libraries in the JARs to each part's files, and leaves out of all Java resources
/// what the packaging rules exclude. If apkiln does not compile the app's code, it packages nothing of the JARs.
pub(crate) fn jar_files<'a>(
    plan: &Plan,
    inputs: &mut Inputs<'a>,
    steps: &Steps,
    arena: &'a Arena,
) -> Result<(), Reported> {
    let patterns = &plan.packaging.java_resources;
    if inputs.files.iter().any(|files| !files.java_resources.is_empty()) {
        let rules = Rules::for_java_resources(patterns, steps.report);
        inputs.files.iter_mut().for_each(|files| files.java_resources.retain(|file| !rules.excludes(file.path)));
    }
    if plan.application.code.is_none() || inputs.jars.iter().all(Vec::is_empty) {
        return Ok(());
    }
    let unpacked = steps.run(&JarFiles { jars: &inputs.jars, patterns }, arena)?.output;
    inputs.files.iter_mut().zip(unpacked).for_each(|(files, unpacked)| add(unpacked, files));
    Ok(())
}

/// The parts' files, with those that compilers left in the modules' `jars` as the app's own.
pub(crate) fn with_compiled_files<'a>(
    plan: &Plan,
    files: &[Files<'a>],
    jars: &[HashedFile],
    steps: &Steps,
    arena: &'a Arena,
) -> Result<Vec<Files<'a>>, Reported> {
    let mut files = files.to_vec();
    if let Some(own) = files.first_mut().filter(|_| !jars.is_empty()) {
        let jars = [jars.iter().map(|jar| InputFile::on_disk(&jar.path, arena)).collect()];
        let unpacked = steps.run(&JarFiles { jars: &jars, patterns: &plan.packaging.java_resources }, arena)?.output;
        unpacked.into_iter().for_each(|unpacked| add(unpacked, own));
    }
    Ok(files)
}

fn add<'a>(unpacked: Vec<Unpacked<'a>>, files: &mut Files<'a>) {
    for Unpacked { path, name, contents } in unpacked {
        let kind = if is_native(path) { &mut files.native } else { &mut files.java_resources };
        kind.push(Extra { path, file: InputFile { name, blob: Blob::Memory(contents.0) } });
    }
}

/// The step that unpacks JARs, most of which lie deflated in AARs.
#[derive(Hash)]
struct JarFiles<'s, 'a> {
    jars: &'s [Vec<InputFile<'a>>],
    patterns: &'s FileRules,
}

#[derive(Serialize, Deserialize)]
struct Unpacked<'a> {
    path: &'a str,
    /// What diagnostics call it.
    name: &'a str,
    #[serde(borrow)]
    contents: Bytes<'a>,
}

impl<'a> Step<'a> for JarFiles<'_, 'a> {
    const BUCKET: Bucket = Bucket { name: "jar-files", version: 1, scope: Scope::Project };
    type Output = Vec<Vec<Unpacked<'a>>>;

    fn run(&self, work: &Work<'a, '_>) -> Result<Self::Output, Reported> {
        let Work { arena, report, .. } = *work;
        let rules = Rules::for_java_resources(self.patterns, report);
        let of_part = |jars: &Vec<InputFile<'a>>| {
            let mut unpacked = Vec::new();
            for jar in jars {
                // The JAR is let go at once, since all of an app's together are large.
                let scratch = Arena::default();
                let archive = Archive::read(jar, &scratch)?;
                for Entry { path, file, .. } in
                    archive.entries().iter().filter(|it| is_native(it.path) || !rules.excludes(it.path))
                {
                    let contents = Bytes(arena.bytes(file.read()?.into_owned()));
                    unpacked.push(Unpacked { path: arena.str(path), name: arena.str(file.name), contents });
                }
            }
            Ok(unpacked)
        };
        self.jars.par_iter().map(|jars| of_part(jars).or_report(report)).collect::<Vec<_>>().into_iter().collect()
    }
}

/// Whether a path is `lib/ABI/NAME.so`, or has a version after that.
fn is_native(path: &str) -> bool {
    package::abi_of(path).is_some()
        && path.matches('/').count() == 2
        && (path.ends_with(".so") || path.contains(".so."))
}
