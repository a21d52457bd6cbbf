//! Gathers all the rules that R8 is given.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::code::jars::{self, Jar, LibraryJars};
use crate::code::{Input, run};
use crate::diagnostic::{Code, Diagnostic, OrReport, Reported, list};
use crate::format::zip::{Archive, Entry};
use crate::plan::{ClasspathEntry, Rules, Setting};
use crate::source::InputFile;
use crate::store::{Bucket, Scope, Step, Steps, Work};

const ANDROID: &str = include_str!("android.pro");
/// What each file of Android's plugin asks for, beside [`ANDROID`].
const DEFAULTS: [(&str, &str); 3] = [
    ("proguard-android-optimize.txt", "-allowaccessmodification"),
    ("proguard-android.txt", "-dontoptimize"),
    ("proguard-defaults.txt", "-allowaccessmodification"),
];
/// Each folder in here is for some versions of one shrinker, such as `r8-from-1.6.0-upto-3.0.0`.
const TARGETED: &str = "META-INF/com.android.tools/";
const FOR_ANY_SHRINKER: &str = "META-INF/proguard/";
const IN_AAR: &str = "proguard.txt";
/// The version of the R8 that is fetched. One that a project names is taken to be as new.
const VERSION: [u32; 3] = [9, 5, 29];
/// Each of these writes a file, and a build writes none in the project.
const WRITING: [&str; 5] = ["-printmapping", "-printseeds", "-printusage", "-printconfiguration", "-dump"];
/// The file after each of these is read as one more file of rules, so that the same holds for it.
const INCLUDING: [&str; 2] = ["-include", "@"];
const RULE_ENDINGS: [&str; 4] = [".pro", ".txt", ".cfg", ".flags"];
const READING: [&str; 5] = [
    "-applymapping",
    "-libraryjars",
    "-obfuscationdictionary",
    "-classobfuscationdictionary",
    "-packageobfuscationdictionary",
];

#[derive(Clone, Hash, Serialize, Deserialize)]
pub(super) struct RuleFile {
    /// What the user knows it as.
    pub(super) name: String,
    pub(super) text: String,
    /// Where the paths in it start from, if it is one of the project's.
    pub(super) folder: Option<PathBuf>,
}

impl RuleFile {
    fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), folder: None }
    }

    /// The text as R8 gets it, with every line in its place.
    pub(super) fn for_r8(&self) -> String {
        let without_files = |line: &str| {
            let options = options_in(line).filter(|option| file_after(&WRITING, option).is_none());
            options
                .filter(|option| self.folder.is_none() || file_after(&INCLUDING, option).is_none())
                .collect::<String>()
        };
        let folder = self.folder.as_ref().and_then(|folder| std::path::absolute(folder.join(".")).ok());
        let quote = |path: String| if path.contains('"') { format!("'{path}'") } else { format!("\"{path}\"") };
        let start = folder.map(|folder| format!("-basedirectory {} ", quote(folder.display().to_string())));
        start.into_iter().chain(self.text.lines().map(|line| without_files(line) + "\n")).collect()
    }

    /// The other files that it tells R8 to read.
    pub(super) fn named_files(&self) -> impl Iterator<Item = PathBuf> {
        self.files_after(&READING).filter(|path| path.is_file())
    }

    fn files_after(&self, names: &'static [&'static str]) -> impl Iterator<Item = PathBuf> {
        let named = self.text.lines().flat_map(options_in).filter_map(move |option| file_after(names, option));
        named.filter_map(|path| Some(self.folder.as_ref()?.join(path)))
    }
}

/// A line without its comment, cut before each option.
fn options_in(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line.split('#').next().unwrap_or(line);
    std::iter::from_fn(move || {
        let starts = rest.match_indices('-').map(|(at, _)| at);
        let is_option =
            |at: &usize| rest[..*at].ends_with([' ', '\t']) && rest[at + 1..].starts_with(char::is_alphabetic);
        let (option, after) = rest.split_at(starts.into_iter().find(is_option).unwrap_or(rest.len()));
        rest = after;
        Some(option).filter(|option| !option.is_empty())
    })
}

/// The path that an option with one of these names is given.
fn file_after<'o>(names: &[&str], option: &'o str) -> Option<&'o str> {
    let path = names.iter().find_map(|name| option.trim().strip_prefix(name))?.trim().trim_matches(['"', '\'']);
    // An annotation starts with `@` too, and what it marks follows it.
    let is_annotation = option.trim().starts_with('@') && !RULE_ENDINGS.iter().any(|ending| path.ends_with(ending));
    (!is_annotation).then_some(path)
}

/// `own` are the JARs of the project's modules, in which processors leave rules.
pub(super) fn gather(input: Input, own: &[Jar], jars: &LibraryJars, steps: &Steps) -> Result<Vec<RuleFile>, Reported> {
    let Input { plan, libraries, linked, .. } = input;
    let mut rules = vec![RuleFile::new("apkiln's rules for the manifest and the resources", &linked.keep_rules)];
    let mut files: Vec<_> =
        plan.modules.iter().flat_map(|it| &it.code).flat_map(|it| it.consumer_rules.clone()).collect();
    for setting in &plan.dexing.rules {
        match &setting.value {
            Rules::Default(name) => rules.push(default(name, setting).or_report(steps.report)?),
            Rules::File(path) => files.push(setting.clone().map(|_| path.clone())),
        }
    }
    let mut archives: Vec<_> = own.iter().map(|jar| (Some(jar.clone()), None)).collect();
    for entry in &libraries.runtime {
        let aar = if let ClasspathEntry::Aar(file) = entry { Some(jars::jar(file, steps)?) } else { None };
        archives.push((jars.get(entry).first().cloned(), aar));
    }
    let resources = plan.all_modules().flat_map(|module| module.paths(|set| &set.java_resources));
    let folders = resources.map(|folder| folder.join(FOR_ANY_SHRINKER));
    files.extend(crate::code::sources::files_in(folders).or_report(steps.report)?.into_iter().map(Setting::by_default));
    rules.extend(run(&Read { files, archives }, steps)?.output);
    if plan.dexing.ignores_missing_classes {
        rules.push(RuleFile::new("the defaults of Android's plugin", "-ignorewarnings"));
    }
    Ok(rules)
}

fn default(name: &str, setting: &Setting<Rules>) -> Result<RuleFile, Diagnostic> {
    let (_, more) = DEFAULTS.iter().find(|(known, _)| *known == name).ok_or_else(|| {
        let known = list(DEFAULTS.iter().map(|(name, _)| format!("`{name}`")), "and");
        Diagnostic::error(Code::BadSetting, format!("there are no default rules called `{name}`"))
            .at(setting)
            .note(format!("there are {known}"))
    })?;
    Ok(RuleFile::new(name, [ANDROID, more].concat()))
}

#[derive(Hash)]
struct Read {
    files: Vec<Setting<PathBuf>>,
    /// Each JAR of classes, with the AAR that it came in.
    archives: Vec<(Option<Jar>, Option<Jar>)>,
}

impl<'a> Step<'a> for Read {
    const BUCKET: Bucket = Bucket { name: "keep-rules", version: 1, scope: Scope::Project };
    type Output = Vec<RuleFile>;

    fn run(&self, work: &Work<'a, '_>) -> Result<Vec<RuleFile>, Reported> {
        let Work { arena, report, .. } = *work;
        let mut rules = Vec::new();
        let mut waiting = VecDeque::from(self.files.clone());
        let mut seen = BTreeSet::new();
        while let Some(path) = &waiting.pop_front() {
            if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.value.clone())) {
                continue;
            }
            if !arena.exists(path) {
                let message = format!("there is no file `{}`, so R8 does without its rules", path.display());
                report.push(Diagnostic::warning(Code::MissingInput, message).at(path));
                continue;
            }
            let source = InputFile::on_disk(path, arena).read_text(arena).or_report(report)?;
            let folder = path.parent().map(Path::to_owned);
            let file = RuleFile { folder, ..RuleFile::new(source.name(), source.text()) };
            waiting.extend(file.files_after(&INCLUDING).map(|path| Setting::at(path, source.whole())));
            rules.push(file);
        }
        for (classes, aar) in &self.archives {
            rules.extend(of_library(classes.as_ref(), aar.as_ref()).or_report(report)?);
        }
        Ok(rules)
    }
}

/// Rules for particular shrinkers take the place of those for any.
fn of_library(classes: Option<&Jar>, aar: Option<&Jar>) -> Result<Vec<RuleFile>, Diagnostic> {
    let in_archive = |jar: &Jar, is_wanted: &dyn Fn(&str) -> bool| {
        let read = |Entry { path, file, .. }: &Entry| {
            Ok(RuleFile::new(format!("{}!/{path}", jar.name), String::from_utf8_lossy(&file.read()?)))
        };
        jars::read(&jar.file, |all: &Archive| all.entries().iter().filter(|it| is_wanted(it.path)).map(read).collect())
    };
    let targeted: Vec<_> = classes.map(|jar| in_archive(jar, &is_for_our_r8)).transpose()?.unwrap_or_default();
    match (aar, classes) {
        (Some(aar), _) if targeted.is_empty() => in_archive(aar, &|path| path == IN_AAR),
        (None, Some(jar)) if targeted.is_empty() => in_archive(jar, &|path| path.starts_with(FOR_ANY_SHRINKER)),
        _ => Ok(targeted),
    }
}

fn is_for_our_r8(path: &str) -> bool {
    let folder = path.strip_prefix(TARGETED).and_then(|below| below.split_once('/'));
    let Some(range) = folder.and_then(|(folder, _)| folder.strip_prefix("r8")) else { return false };
    let bound = |word: &str| {
        let version = range.split_once(word)?.1.split('-').next()?;
        Some(version.split('.').map_while(|part| part.parse().ok()).collect::<Vec<u32>>())
    };
    bound("-from-").is_none_or(|from| from[..] <= VERSION[..])
        && bound("-upto-").is_none_or(|upto| VERSION[..] < upto[..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_targeted_folder_counts_if_its_range_has_our_version() {
        let counts = |folder| is_for_our_r8(&format!("{TARGETED}{folder}/a.pro"));
        assert_eq!(["r8", "r8-from-1.6.0", "r8-from-9.5.29-upto-10.0.0"].map(counts), [true; 3]);
        assert_eq!(
            ["proguard", "r8-upto-3.0.0", "r8-from-1.6.0-upto-9.5.29", "r8-from-10.0.0"].map(counts),
            [false; 4]
        );
    }

    #[test]
    fn no_rule_writes_a_file() {
        let file = RuleFile::new("a.pro", "-keep class A\n-printmapping out.txt\r\n-verbose -dump a.txt -keep class B");
        assert_eq!(file.for_r8(), "-keep class A\n\n-verbose -keep class B\n");
    }
}
