//! Compiles `[java]` with javac and D8.
//!
//! Each step's output is kept under a digest of all that went into it ([`cache`]). So a library is dexed once,
//! and a build in which no source and no id has changed starts no JVM.

mod cache;
mod jars;
mod javac;
mod tools;

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use self::cache::{Cache, Key};
use self::jars::Jar;
use self::tools::{Tools, run_d8};
use super::{Build, Resources, generated};
use crate::codegen::{self, KeepOptions};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::format::zip::{self, NewEntry, Storage};
use crate::model::ApiLevel;
use crate::model::xml::SdkRange;
use crate::package::Extra;
use crate::project::{JavaSettings, Profile, tree};
use crate::source::{Arena, InputFile, PendingFile, io_error};

/// From here on Android loads every dex file by itself.
const NATIVE_MULTIDEX: ApiLevel = ApiLevel(21);
/// Below here D8 copies the default methods of interfaces into classes, so a library's dex depends on the others.
const DEFAULT_METHODS: ApiLevel = ApiLevel(24);

/// Adds the app's dex files, and the other files of its JARs, to what is packaged.
pub(super) fn compile<'a>(
    build: &Build,
    resources: &mut Resources<'a>,
    generated: &Path,
    arena: &'a Arena,
    report: &Diagnostics,
) -> Result<(), Reported> {
    let Some(settings) = &build.project.settings.java else { return Ok(()) };
    let tools = Tools::find(build, settings, report)?;
    let cache = Cache::open(build.profile_dir().join("java")).or_report(report)?;
    let jars = jars::all(build, settings, &resources.sources, arena, report)?;
    let min_sdk = SdkRange::of(&resources.linked.manifest).min;
    let compiler = Compiler { build, settings, tools, cache, jars, min_sdk, arena, report };

    let classes = compiler.classes(resources, generated)?;
    let dex = compiler.app_dex(&classes, resources)?;
    compiler.cache.remove_unused();

    let files = (1..).map(|number| dex.join(dex_name(number))).take_while(|file| file.exists());
    let extras = &mut resources.sources.own.extras;
    extras.extend(
        files
            .zip(build.dex.len() + 1..)
            .map(|(file, number)| Extra { path: arena.str(&dex_name(number)), file: InputFile::on_disk(&file, arena) }),
    );
    extras.extend(jars::resources(&compiler.jars, arena).or_report(report)?);
    Ok(())
}

fn dex_name(number: usize) -> String {
    if number == 1 { "classes.dex".into() } else { format!("classes{number}.dex") }
}

struct Compiler<'c, 'a> {
    build: &'c Build,
    settings: &'c JavaSettings,
    tools: Tools,
    cache: Cache,
    jars: Vec<Jar<'a>>,
    min_sdk: ApiLevel,
    arena: &'a Arena,
    report: &'c Diagnostics,
}

impl<'a> Compiler<'_, 'a> {
    /// The JARs as files, since that is how the tools take them.
    fn class_path(&self) -> Result<Vec<PathBuf>, Reported> {
        let extract = |jar: &Jar| {
            self.cache.entry(jar.key, "jar", self.report, |path| {
                fs::write(path, jar.bytes).map_err(|error| self.report.fail(io_error("write", path, &error)))
            })
        };
        self.jars.iter().map(extract).collect()
    }

    fn jar_keys(&self) -> Vec<(Key, bool)> {
        self.jars.iter().map(|jar| (jar.key, jar.is_packaged)).collect()
    }

    /// A JAR of the app's own classes, with its `R` classes and `BuildConfig`.
    fn classes(&self, resources: &Resources, generated: &Path) -> Result<PathBuf, Reported> {
        let Self { build, arena, report, .. } = *self;
        generated::write(build, resources, generated, &[]).or_report(report)?;
        let folders = self.settings.sources.iter().map(|folder| build.project.path(folder.get_ref()));
        let files = folders.chain([generated.join("java")]).flat_map(|folder| tree(&folder, "", arena, report));
        let (sources, others): (Vec<Extra>, Vec<Extra>) = files.partition(|source| source.path.ends_with(".java"));
        if let Some(kotlin) = others.iter().find(|other| other.path.ends_with(".kt")) {
            let warning =
                Diagnostic::warning(Code::KotlinSource, "apkiln does not compile Kotlin, so this is left out");
            report.push(warning.at(&kotlin.file).help("compile it with `kotlinc`, and add the result to `jars`"));
        }
        let digest = |source: &Extra<'a>| Ok((source.path, Key::of(source.file.read().or_report(report)?)));
        let contents: Vec<_> = sources.par_iter().map(digest).collect::<Result<_, Reported>>()?;
        report.check()?;
        let (class_path, release) = (self.class_path()?, self.settings.release.unwrap_or(javac::DEFAULT_RELEASE));
        let key = Key::of((contents, self.jar_keys(), release, self.tools.javac_key));
        self.cache.entry(key, "classes.jar", report, |jar| {
            let folder = jar.with_file_name("classes");
            let sources = sources.iter().map(|source| Path::new(source.file.name));
            javac::run(&self.tools, sources, &class_path, release, &folder, arena, report)?;
            let entry = |class: Extra<'a>| NewEntry {
                path: class.path.trim_start_matches('/'),
                file: class.file,
                storage: Storage::Aligned(1),
            };
            let entries: Vec<_> = tree(&folder, "", arena, report).into_iter().map(entry).collect();
            let mut out = PendingFile::create(jar).or_report(report)?;
            zip::write(&entries, &mut out, zip::Level::DEFAULT).and_then(|()| out.commit()).or_report(report)
        })
    }

    /// What every run of D8 is told.
    fn d8_flags(&self) -> Vec<String> {
        let mode = if self.build.profile == Profile::Debug { "--debug" } else { "--release" };
        vec![mode.into(), "--min-api".into(), self.min_sdk.0.to_string()]
    }

    /// The dex of each JAR that is packaged, in a form that D8 can merge, with the JAR's name.
    fn library_dex(&self, class_path: &[PathBuf]) -> Result<Vec<(PathBuf, &'a str)>, Reported> {
        let others = (self.min_sdk < DEFAULT_METHODS).then(|| Key::of(self.jar_keys()));
        let dex = |(jar, file): (&Jar<'a>, &PathBuf)| {
            let key = Key::of((jar.key, others, self.d8_flags(), self.tools.d8_key));
            let dex = self.cache.entry(key, "dex.zip", self.report, |output| {
                let mut d8 = self.tools.d8(&self.d8_flags(), class_path.iter().filter(|other| *other != file), output);
                run_d8(d8.arg("--intermediate").arg(file), &format!("`{}`", jar.name), &[(file, jar.name)])
                    .or_report(self.report)
            });
            Ok((dex?, jar.name))
        };
        let packaged = self.jars.par_iter().zip(class_path).filter(|(jar, _)| jar.is_packaged && jar.has_classes());
        // Every library is tried before any failure counts, so that one run reports all.
        packaged.map(dex).collect::<Vec<_>>().into_iter().collect()
    }

    /// A folder with `classes.dex`, and as many more as the code needs.
    fn app_dex(&self, classes: &Path, resources: &Resources) -> Result<PathBuf, Reported> {
        let class_path = self.class_path()?;
        let libraries = self.library_dex(&class_path)?;
        let main_dex = (self.min_sdk < NATIVE_MULTIDEX)
            .then(|| codegen::main_dex_rules(&resources.linked.manifest, KeepOptions::default()))
            .map(|rules| rules + "-keep class androidx.multidex.** { *; }\n");
        let key = Key::of((classes.file_name(), &main_dex, self.d8_flags(), self.tools.d8_key));
        self.cache.entry(key, "dex", self.report, |output| {
            let failed = |error| self.report.fail(io_error("write", output, &error));
            fs::create_dir(output).map_err(failed)?;
            let mut d8 = self.tools.d8(&self.d8_flags(), class_path.iter(), output);
            if let Some(rules) = &main_dex {
                let file = output.with_file_name("main-dex.pro");
                fs::write(&file, rules).map_err(failed)?;
                d8.arg("--main-dex-rules").arg(file);
            }
            let mut names: Vec<_> = libraries.iter().map(|(dex, name)| (dex.as_path(), *name)).collect();
            names.push((classes, "the app's sources"));
            run_d8(d8.args(names.iter().map(|(file, _)| file)), "the app", &names).or_report(self.report)
        })
    }
}
