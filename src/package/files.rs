//! Merges what the app, its modules and its libraries bring beside resources and code, by the rules of Android's
//! Gradle plugin.

use std::collections::BTreeMap;
use std::io::Read;

use super::{Extra, MANIFEST};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported, list, nearest};
use crate::format::glob::Glob;
use crate::format::proto::{self, bundle::ABIS};
use crate::format::table;
use crate::plan::{FileRules, Packaging, Setting};
use crate::source::{Arena, Blob, InputFile, limits};

/// What the app, one module or one library brings. In each list a later file overrides an earlier one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Files<'a> {
    pub(crate) assets: Vec<Extra<'a>>,
    /// All that is in its folders of native libraries, whether or not it is one.
    pub(crate) native: Vec<Extra<'a>>,
    pub(crate) java_resources: Vec<Extra<'a>>,
}

/// What is done with files by their paths, before a project's own rules: Gradle's defaults.
#[rustfmt::skip]
const EXCLUDED: &[&str] = &[
    "**.{class,so,kotlin_metadata}", "**~", "**/{.*,_*,CVS,SCCS}/**", "**/{.*,_*}",
    "**/{thumbs.db,picasa.ini,about.html,package.html,overview.html,protobuf.meta}",
    "/{,META-INF/}{LICENSE,NOTICE}{,.txt}", "/META-INF/{,**/}MANIFEST.MF", "/META-INF/*.{DSA,EC,SF,RSA,kotlin_module}",
    "/META-INF/{maven/**,proguard/*,com.android.tools/**}",
];
const MERGED: &[&str] = &["/META-INF/services/**", "/jacoco-agent.properties"];

/// The project's rules for one kind of file.
pub(crate) struct Rules {
    excludes: Vec<Glob>,
    pick_firsts: Vec<Glob>,
    merges: Vec<Glob>,
}

#[derive(PartialEq)]
enum Action {
    Exclude,
    PickFirst,
    Merge,
    /// There should be only one.
    Keep,
}

impl Rules {
    pub(crate) fn for_java_resources(rules: &FileRules, report: &Diagnostics) -> Self {
        let mut rules = Self::new(rules, report);
        rules.excludes.extend(EXCLUDED.iter().filter_map(|pattern| Glob::parse(pattern)));
        rules.merges.extend(MERGED.iter().filter_map(|pattern| Glob::parse(pattern)));
        rules
    }

    fn new(rules: &FileRules, report: &Diagnostics) -> Self {
        let parse = |pattern: &Setting<String>| {
            let root = if pattern.starts_with(['/', '*']) { "" } else { "/" };
            let error = || Diagnostic::error(Code::BadSetting, "this pattern leaves a bracket open, or nests braces");
            Glob::parse(&[root, pattern].concat()).ok_or_else(|| error().at(pattern)).or_report(report).ok()
        };
        let all = |patterns: &[Setting<String>]| patterns.iter().filter_map(parse).collect();
        Self { excludes: all(&rules.excludes), pick_firsts: all(&rules.pick_firsts), merges: all(&rules.merges) }
    }

    pub(crate) fn excludes(&self, path: &str) -> bool {
        path.ends_with(".class") || self.action(path) == Action::Exclude
    }

    fn action(&self, path: &str) -> Action {
        let path = ["/", path].concat();
        let lists =
            [(&self.pick_firsts, Action::PickFirst), (&self.merges, Action::Merge), (&self.excludes, Action::Exclude)];
        let first = lists.into_iter().find(|(globs, _)| globs.iter().any(|glob| glob.matches(&path)));
        first.map_or(Action::Keep, |(_, action)| action)
    }
}

/// The files to package, by path. `parts` go from the highest priority down, with the app first. Their Java resources
/// have been through [`Rules::excludes`].
pub(crate) fn merge_files<'a>(
    parts: &[Files<'a>],
    packaging: &Packaging,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Result<Vec<Extra<'a>>, Reported> {
    let merger = Merger { arena, report };
    let mut merged = BTreeMap::new();
    for asset in parts.iter().rev().flat_map(|part| &part.assets) {
        let Extra { path, file } = merger.unpacked(*asset)?;
        merged.insert(path, file);
    }

    let rules = Rules::new(&packaging.native_libraries, report);
    let is_wanted = |library: &Extra| {
        let is_for_wanted_abi =
            packaging.abis.is_empty() || packaging.abis.iter().any(|abi| Some(abi.as_str()) == abi_of(library.path));
        is_for_wanted_abi && !rules.excludes(library.path) && merger.is_loadable(library)
    };
    for (path, copies) in copies_by_path(parts.iter().map(|part| &part.native), is_wanted) {
        merged.insert(path, merger.choose(path, &copies, &rules)?);
    }

    let has_java_resources = parts.iter().any(|part| !part.java_resources.is_empty());
    let rules = has_java_resources.then(|| Rules::for_java_resources(&packaging.java_resources, report));
    for (path, copies) in copies_by_path(parts.iter().map(|part| &part.java_resources), |_| true) {
        let Some(rules) = &rules else { break };
        let file = merger.choose(path, &copies, rules)?;
        match merged.get(path) {
            None if !is_reserved(path) => drop(merged.insert(path, file)),
            Some(kept) if kept.read().ok() == file.read().ok() => {}
            _ => report.push(displaced(path, &file)),
        }
    }
    report.check().map(|()| merged.into_iter().map(|(path, file)| Extra { path, file }).collect())
}

/// The warning for a file that cannot be packaged, since the app has something else at its path.
pub(super) fn displaced(path: &str, file: &InputFile) -> Diagnostic {
    Diagnostic::warning(Code::DuplicateFile, format!("this file is left out, since `{path}` is one of the app's own"))
        .at(file)
        .help("if it is not needed, exclude it in the packaging rules")
}

/// The ABI of the native library at a path in the APK.
pub(crate) fn abi_of(path: &str) -> Option<&str> {
    path.strip_prefix("lib/")?.split_once('/').map(|(abi, _)| abi)
}

fn is_reserved(path: &str) -> bool {
    [MANIFEST, table::PATH, proto::table::PATH].contains(&path) || super::is_dex(path)
}

/// One part's file for some path.
struct Copy<'a> {
    file: InputFile<'a>,
    is_the_apps: bool,
}

fn copies_by_path<'p, 'a: 'p>(
    parts: impl Iterator<Item = &'p Vec<Extra<'a>>>,
    is_wanted: impl Fn(&Extra) -> bool,
) -> BTreeMap<&'a str, Vec<Copy<'a>>> {
    let mut copies: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (index, files) in parts.enumerate() {
        let latest: BTreeMap<_, _> = files.iter().filter(|it| is_wanted(it)).map(|it| (it.path, it.file)).collect();
        for (path, file) in latest {
            copies.entry(path).or_default().push(Copy { file, is_the_apps: index == 0 });
        }
    }
    copies
}

struct Merger<'a, 'r> {
    arena: &'a Arena,
    report: &'r Diagnostics,
}

impl<'a> Merger<'a, '_> {
    fn choose(&self, path: &str, copies: &[Copy<'a>], rules: &Rules) -> Result<InputFile<'a>, Reported> {
        let first = copies[0].file;
        let read = |copy: &Copy<'a>| copy.file.read().or_report(self.report);
        match (copies.len() > 1).then(|| rules.action(path)) {
            Some(Action::Merge) => {
                let mut joined = Vec::new();
                for copy in copies {
                    joined.extend(joined.last().is_some_and(|last| *last != b'\n').then_some(b'\n'));
                    joined.extend_from_slice(&read(copy)?);
                }
                return Ok(InputFile { blob: Blob::Memory(self.arena.bytes(joined)), ..first });
            }
            // The app's own file is meant to take a library's place.
            Some(Action::Keep) if !copies[0].is_the_apps => {
                let kept = read(&copies[0])?;
                for copy in &copies[1..] {
                    if read(copy)? != kept {
                        self.report.push(duplicate(path, &first, &copy.file));
                    }
                }
            }
            _ => {}
        }
        Ok(first)
    }

    /// Warns of a file that looks meant to be loaded, and that Android would not find.
    fn is_loadable(&self, Extra { path, file }: &Extra) -> bool {
        let (folder, name) = path.rsplit_once('/').unwrap_or_default();
        let folder = folder.strip_prefix("lib/").unwrap_or_default();
        if name.ends_with(".so") && !ABIS.contains(&folder) {
            let abis = nearest(folder, ABIS).map_or(ABIS.to_vec(), |meant| vec![meant]);
            let folders = list(abis.iter().map(|abi| format!("`{abi}/`")), "or");
            let warning = Diagnostic::warning(Code::MisplacedFile, "this library is not in the folder of an ABI");
            self.report.push(warning.at(file).help(format!("for Android to find it, put it directly in {folders}")));
        } else if let Some((stem, _)) = name
            .split_once(".so.")
            .filter(|(_, version)| version.starts_with(char::is_numeric) && !name.ends_with(".so"))
        {
            self.report.push(
                Diagnostic::warning(
                    Code::MisplacedFile,
                    format!("`{name}` is left out: Android loads only names that end in `.so`"),
                )
                .at(file)
                .help(format!("build it as `{stem}.so`, with that as its soname, and link its users again")),
            );
        }
        name.ends_with(".so")
    }

    /// Gradle packages `name.gz` unpacked, as `name`, and apps open it by that name.
    fn unpacked(&self, asset: Extra<'a>) -> Result<Extra<'a>, Reported> {
        let is_gz = |(stem, ending): &(&str, &str)| ending.eq_ignore_ascii_case("gz") && !stem.ends_with('/');
        let Some((path, _)) = asset.path.rsplit_once('.').filter(is_gz) else { return Ok(asset) };
        let packed = asset.file.read().or_report(self.report)?;
        let mut bytes = Vec::new();
        match flate2::read::MultiGzDecoder::new(&*packed).take(limits::FILE_SIZE + 1).read_to_end(&mut bytes) {
            Ok(size) if size as u64 > limits::FILE_SIZE => {
                Err(self.report.fail(asset.file.too_large(limits::FILE_SIZE)))
            }
            Ok(_) => Ok(Extra { path, file: InputFile { blob: Blob::Memory(self.arena.bytes(bytes)), ..asset.file } }),
            Err(_) => {
                let message = "this asset ends in `.gz` but is not gzip, so it is packaged as it is";
                self.report
                    .push(Diagnostic::warning(Code::BadArchive, message).at(&asset.file).note("Gradle refuses it"));
                Ok(asset)
            }
        }
    }
}

fn duplicate(path: &str, kept: &InputFile, dropped: &InputFile) -> Diagnostic {
    Diagnostic::warning(Code::DuplicateFile, format!("two libraries have different files for `{path}`"))
        .label(kept, "this one is packaged")
        .label(dropped, "this one is left out")
        .help(format!(
            "if the first serves both, add `\"{path}\"` to `pick-first` under `[package]`, or to Gradle's `pickFirsts`"
        ))
}
