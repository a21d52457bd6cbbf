//! What is done to an app that is to be shipped: its code and resources are shrunk, and its baseline profile compiled.

use std::io::Read;
use std::path::PathBuf;

use rayon::prelude::*;

use super::Context;
use super::folder::resolved;
use super::resources::{Encoded, IMAGES, Resources};
use crate::code::{self, Optimized};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::link::Linked;
use crate::package::{self, Extra};
use crate::shrink::{self, CodeUses, Verdicts};
use crate::source::{Arena, Blob, InputFile, PendingFile};
use crate::store::{Bucket, HashedFile, Scope, Step, Steps, Work};

const MAPPING: &str = "mapping.txt";
/// How every file that R8 maps names in begins.
const MAPPING_START: &[u8] = b"# compiler: R8";

pub(super) fn java_resources<'a>(files: &[Extra<'a>]) -> Vec<Extra<'a>> {
    files.iter().copied().filter(is_java_resource).collect()
}

fn is_java_resource(file: &Extra) -> bool {
    !file.path.starts_with("assets/") && package::abi_of(file.path).is_none()
}

/// The app's files as R8 has left them, with the baseline profile for `dex`. A bundle has the mapping too.
pub(super) fn files<'a>(
    mut files: Vec<Extra<'a>>,
    code: &Optimized,
    dex: &[Extra<'a>],
    is_bundle: bool,
    steps: &Steps,
    arena: &'a Arena,
) -> Result<Vec<Extra<'a>>, Reported> {
    let on_disk = |path, file: &HashedFile| Extra { path, file: InputFile::on_disk(&file.path, arena) };
    if let Some(renamed) = &code.java_resources {
        files.retain(|file| !is_java_resource(file));
        files.extend(renamed.iter().map(|(path, file)| on_disk(arena.str(path), file)));
    }
    let compile = |rules| code::compile_profile(rules, dex, steps, arena);
    if let Some(profile) = code.profile_rules.as_ref().map(compile).transpose()?.flatten() {
        let paths = if is_bundle { package::PROFILE_IN_BUNDLE } else { package::PROFILE };
        files.retain(|file| !package::PROFILE.contains(&file.path));
        let in_memory = |(path, bytes)| Extra { path, file: InputFile { name: path, blob: Blob::Memory(bytes) } };
        files.extend(paths.into_iter().zip(profile).map(in_memory));
    }
    files.extend(code.mapping.iter().filter(|_| is_bundle).map(|file| on_disk(package::MAPPING_IN_BUNDLE, file)));
    Ok(files)
}

/// Writes `mapping.txt` beside the packages, for the caller to put in place.
pub(super) fn mapping(
    code: &Optimized,
    packages: &[PathBuf],
    arena: &Arena,
    report: &Diagnostics,
) -> Result<Option<PendingFile>, Diagnostic> {
    let Some((mapping, package)) = code.mapping.as_ref().zip(packages.first()) else { return Ok(None) };
    let path = package.with_file_name(MAPPING);
    let mut start = [0; MAPPING_START.len()];
    let is_input = code.named_in_rules.iter().any(|input| resolved(input) == resolved(&path));
    if is_input
        || std::fs::File::open(&path).is_ok_and(|mut old| old.read_exact(&mut start).is_err() || start != MAPPING_START)
    {
        let message =
            format!("`{}` is an input or not R8's, so it is not replaced with this build's mapping", path.display());
        report.push(Diagnostic::warning(Code::OutputExists, message).help("move it away, or give `-o` another folder"));
        return Ok(None);
    }
    let mut out = PendingFile::create(&path)?;
    InputFile::on_disk(&mapping.path, arena).stream(|bytes| out.write_all(bytes)).map(|()| Some(out))
}

/// The resources that `dex` and `files` can reach, if the app is to have only those.
pub(super) fn shrink_resources<'a>(
    resources: Resources<'_, 'a>,
    dex: &[Extra<'a>],
    files: &[Extra<'a>],
    steps: &Steps,
    arena: &'a Arena,
) -> Result<Option<(Encoded<'a>, Verdicts)>, Reported> {
    let shrink = || steps.run(&Shrink { resources, dex, files }, arena).map(|done| done.output);
    resources.linking.options.shrink.then(shrink).transpose()
}

/// The resources step again, now that the code is known.
#[derive(Hash)]
struct Shrink<'p, 'a> {
    resources: Resources<'p, 'a>,
    dex: &'p [Extra<'a>],
    files: &'p [Extra<'a>],
}

impl<'a> Step<'a> for Shrink<'_, 'a> {
    const BUCKET: Bucket = Bucket { name: "shrink", version: 1, scope: Scope::Project };
    type Output = (Encoded<'a>, Verdicts);

    fn run(&self, work: &Work<'a, '_>) -> Result<Self::Output, Reported> {
        let Work { arena, report, .. } = *work;
        let Resources { linking, is_bundle } = self.resources;
        // The first time gave the warnings.
        let again = &Diagnostics::default();
        let context = Context::silent(arena, again);
        let linked = linking.compile(&work.memo(IMAGES), context).and_then(|it| linking.link(it, context));
        let linked = linked.inspect_err(|_| again.take().into_iter().for_each(|found| report.push(found)))?.linked;
        let Linked { manifest, mut table } = linked;

        let mut code = CodeUses::default();
        let bytes: Vec<_> =
            self.dex.par_iter().map(|dex| dex.file.read()).collect::<Result<_, _>>().or_report(report)?;
        for (bytes, dex) in bytes.iter().zip(self.dex) {
            code.add(bytes).map_err(|fault| fault.in_file(dex.file.name)).or_report(report)?;
        }
        let files: Vec<_> = self.files.iter().map(|extra| extra.file).collect();
        let verdicts =
            shrink::remove_unreached(&manifest, &mut table, &code, &files, arena, report).or_report(report)?;
        if !is_bundle {
            let taken = self.files.iter().map(|file| file.path);
            shrink::shorten_paths(std::slice::from_mut(&mut table), |_, _| false, taken, arena);
        }
        let entries = package::apk_entries(&manifest, &table, None, &self.resources.encoding(&manifest), arena);
        Ok((Encoded::of(entries, &manifest, arena).or_report(report)?, verdicts))
    }
}
