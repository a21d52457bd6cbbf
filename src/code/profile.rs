//! Gathers the baseline profiles of the app's modules and libraries, and compiles them for its dex files.

use std::path::PathBuf;

use rayon::prelude::*;

use super::jars::{self, Jar};
use super::{Input, run, sources};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported};
use crate::format::art_profile::{self, DexProfile};
use crate::format::class_file;
use crate::format::profile_rules::ProfileRules;
use crate::format::zip::{Archive, Entry};
use crate::package::Extra;
use crate::plan::ClasspathEntry;
use crate::source::{Arena, InputFile};
use crate::store::{Bucket, Bytes, HashedFile, Scope, Step, Steps, Work};

const IN_AAR: &str = "baseline-prof.txt";
/// It lies among the baseline profiles, and only says which classes to put first.
const FOR_LAYOUT: &str = "startup-prof.txt";
const RULES: &str = "rules.txt";

/// All the rules as one text, unless there are none or the app is debuggable. R8 takes no wildcards, so with its
/// `program` they are spelled out for those classes.
pub(super) fn gather(input: Input, program: Option<&[Jar]>, steps: &Steps) -> Result<Option<HashedFile>, Reported> {
    if input.plan.app.debuggable.value {
        return Ok(None);
    }
    let places = input.plan.all_modules().flat_map(|module| module.paths(|set| &set.baseline_profiles));
    let mut own = sources::files_in(places).or_report(steps.report)?;
    own.retain(|file| !file.ends_with(FOR_LAYOUT));
    let aars = input.libraries.runtime.iter().filter(|entry| matches!(entry, ClasspathEntry::Aar(_)));
    let aars = aars.filter_map(ClasspathEntry::file).map(|aar| jars::jar(aar, steps)).collect::<Result<_, _>>()?;
    Ok(run(&Gather { own, aars, program }, steps)?.files.pop())
}

#[derive(Hash)]
struct Gather<'s> {
    own: Vec<PathBuf>,
    aars: Vec<Jar>,
    program: Option<&'s [Jar]>,
}

impl<'a> Step<'a> for Gather<'_> {
    const BUCKET: Bucket = Bucket { name: "profile-rules", version: 1, scope: Scope::Project };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        let Work { arena, report, .. } = *work;
        let mut rules = ProfileRules::default();
        let mut texts = Vec::new();
        for file in &self.own {
            let source = InputFile::on_disk(file, arena).read_text(arena).or_report(report)?;
            for line in rules.add(source.text()) {
                let error = Diagnostic::error(Code::BadProfile, "this is no rule of a baseline profile");
                let help = "write a class as `Lorg/example/Main;`, and a method as `HSPLorg/example/Main;->run(I)V`";
                report.push(error.at(source.whole().narrow(line)).help(help));
            }
            texts.push(source.text());
        }
        for aar in &self.aars {
            let text = |aar: &Archive| aar.get(IN_AAR).map(|entry| entry.file.read().map(Vec::from)).transpose();
            if let Some(bytes) = jars::read(&aar.file, text).or_report(report)? {
                let text = arena.str(&String::from_utf8_lossy(&bytes));
                // Nobody can mend a library's line, and one that is left out costs only speed.
                rules.add(text);
                texts.push(text);
            }
        }
        let text = match self.program.filter(|_| !texts.is_empty()) {
            Some(jars) => jars.par_iter().map(|jar| spell_out(&rules, jar)).collect(),
            None => Ok(texts.join("\n")),
        };
        let write = |text: String| match text.trim().is_empty() {
            true => Ok(()),
            false => jars::write_file(&work.folder.join(RULES), text.as_bytes()),
        };
        text.and_then(write).or_report(report)
    }
}

fn spell_out(rules: &ProfileRules, jar: &Jar) -> Result<String, Diagnostic> {
    let of_class = |Entry { path, file, .. }: &Entry| {
        let Some(class) = path.strip_suffix(".class").map(|name| format!("L{name};")) else { return Ok(String::new()) };
        let Some(usage) = rules.of_class(&class) else { return Ok(String::new()) };
        let methods = class_file::methods(&file.read()?).map_err(|fault| fault.in_file(file.name))?;
        Ok(usage.spelled_out(&class, &methods))
    };
    jars::read(&jar.file, |archive| archive.entries().iter().map(of_class).collect())
}

/// The profile and its metadata as files of the APK, unless the rules name nothing in its `dex`.
pub(crate) fn compile<'a>(
    rules: &HashedFile,
    dex: &[Extra<'a>],
    steps: &Steps,
    arena: &'a Arena,
) -> Result<Option<[&'a [u8]; 2]>, Reported> {
    Ok(steps.run(&Compile { rules, dex }, arena)?.output.map(|(profile, metadata)| [profile.0, metadata.0]))
}

#[derive(Hash)]
struct Compile<'s, 'a> {
    rules: &'s HashedFile,
    dex: &'s [Extra<'a>],
}

impl<'a> Step<'a> for Compile<'_, 'a> {
    const BUCKET: Bucket = Bucket { name: "profile", version: 1, scope: Scope::Project };
    type Output = Option<(Bytes<'a>, Bytes<'a>)>;

    fn run(&self, work: &Work<'a, '_>) -> Result<Self::Output, Reported> {
        let Work { arena, report, .. } = *work;
        let mut rules = ProfileRules::default();
        rules.add(InputFile::on_disk(&self.rules.path, arena).read_text(arena).or_report(report)?.text());
        let of_file = |Extra { path, file }: &Extra<'a>| {
            DexProfile::new(path, &file.read()?, &rules).map_err(|fault| fault.in_file(file.name))
        };
        let files = self.dex.par_iter().map(of_file).collect::<Result<Vec<_>, _>>().or_report(report)?;
        let files: Vec<_> = files.into_iter().flatten().collect();
        let encode = |write: fn(&[DexProfile]) -> Vec<u8>| Bytes(arena.bytes(write(&files)));
        Ok((!files.is_empty()).then(|| (encode(art_profile::profile), encode(art_profile::metadata))))
    }
}
