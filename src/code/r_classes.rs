//! Writes the `R` classes: as dex for the app, and as declarations for compilers. No Java runs for either.
//!
//! The declarations hold no numbers unless the app wants constants, so code is not compiled again when ids only move.

use std::collections::BTreeMap;
use std::path::Path;

use super::jars::{self, Jar};
use super::symbols::{Fields, Symbols};
use super::{Input, run};
use crate::diagnostic::{Diagnostic, OrReport, Reported};
use crate::format::class_file::declarations;
use crate::format::constant_class::ConstantClass;
use crate::format::{class_file, dex};
use crate::plan::{ClasspathEntry, Module, ModuleKind, ModuleName, RClassNames};
use crate::store::{Bucket, HashedFile, Scope, Step, Steps, Work};

const OF_LIBRARIES: &str = "libraries.jar";
const WITH_VALUES: &str = "all.jar";

pub(super) struct RClasses {
    pub(super) dex: Vec<HashedFile>,
    /// What R8 takes in place of the dex.
    pub(super) with_values: Option<Jar>,
    of_modules: BTreeMap<ModuleName, Jar>,
    of_libraries: Option<Jar>,
}

impl RClasses {
    pub(super) fn write(Input { plan, linked, .. }: Input, steps: &Steps) -> Result<Self, Reported> {
        let step = Write {
            symbols: &linked.symbols,
            classes: &linked.r_classes,
            final_ids: plan.application.code.as_ref().is_some_and(|code| code.r_class.final_ids),
            libraries_inherit: !plan.follows_gradle(),
            is_for_r8: plan.dexing.minify.value,
        };
        let done = run(&step, steps)?;
        let jar = |name: &str| done.file(name).map(|file| Jar::own(file.clone(), "the `R` classes"));
        let of_module = |(index, class): (usize, &RClassNames)| Some((class.module.clone()?, jar(&jar_name(index))?));
        Ok(Self {
            dex: done.files.iter().filter(|file| file.path.extension() == Some("dex".as_ref())).cloned().collect(),
            of_modules: linked.r_classes.iter().enumerate().filter_map(of_module).collect(),
            with_values: jar(WITH_VALUES),
            of_libraries: jar(OF_LIBRARIES),
        })
    }

    /// What a module with this classpath is compiled against.
    pub(super) fn visible_to(&self, module: &Module, classpath: &[ClasspathEntry]) -> Vec<Jar> {
        let others = classpath.iter().filter_map(|entry| match entry {
            ClasspathEntry::Module(name) => Some(name),
            _ => None,
        });
        let of_modules = [&module.name].into_iter().chain(others).filter_map(|name| self.of_modules.get(name));
        of_modules.chain(&self.of_libraries).filter(|_| module.kind != ModuleKind::Jvm).cloned().collect()
    }
}

fn jar_name(index: usize) -> String {
    format!("module-{index}.jar")
}

#[derive(Hash)]
struct Write<'s> {
    symbols: &'s str,
    /// The application's comes first.
    classes: &'s [RClassNames],
    /// Whether the application's code sees constants, in its own `R` and in all others.
    final_ids: bool,
    /// Whether every other `R` extends the application's, and so offers all its names.
    libraries_inherit: bool,
    is_for_r8: bool,
}

impl<'a> Step<'a> for Write<'_> {
    const BUCKET: Bucket = Bucket { name: "r-classes", version: 1, scope: Scope::Project };
    type Output = ();

    fn run(&self, work: &Work<'a, '_>) -> Result<(), Reported> {
        self.write_to(work.folder).or_report(work.report)
    }
}

impl Write<'_> {
    fn write_to(&self, folder: &Path) -> Result<(), Diagnostic> {
        let Some(app) = self.classes.first() else { return Ok(()) };
        let symbols = Symbols::parse(self.symbols);
        let mut packages: BTreeMap<&str, Fields> = BTreeMap::new();
        for class in self.classes {
            symbols.select(class.names.as_deref(), packages.entry(&class.package).or_default());
        }
        let of_package = |package: &str, is_final| {
            let parent = (self.libraries_inherit && package != app.package).then_some(&app.package);
            classes(package, &packages[package], parent.map(|parent| (&**parent, &packages[&**parent])), is_final)
        };
        let others = packages.keys().copied().filter(|package| *package != app.package);
        let all: Vec<_> =
            [&*app.package].into_iter().chain(others).flat_map(|it| of_package(it, self.final_ids)).collect();
        if self.is_for_r8 {
            write_jar(&all, class_file::definition, &folder.join(WITH_VALUES))?;
        } else {
            for (index, bytes) in dex::write(&all).iter().enumerate() {
                jars::write_file(&folder.join(format!("{index:03}.dex")), bytes)?;
            }
        }

        for (index, class) in self.classes.iter().enumerate().filter(|(_, class)| class.module.is_some()) {
            let jar = folder.join(jar_name(index));
            match index == 0 && self.final_ids {
                true => write_jar(&all, declarations, &jar)?,
                false => write_jar(&of_package(&class.package, false), declarations, &jar)?,
            }
        }
        let is_a_librarys =
            |package: &&str| self.classes.iter().any(|it| it.module.is_none() && it.package == *package);
        let of_libraries = packages.keys().copied().filter(is_a_librarys).flat_map(|it| of_package(it, false));
        write_jar(&of_libraries.collect::<Vec<_>>(), declarations, &folder.join(OF_LIBRARIES))
    }
}

/// A package's `R` and the classes inside it, each after its superclass.
fn classes<'s>(
    package: &str,
    fields: &Fields<'s>,
    parent: Option<(&str, &Fields<'s>)>,
    is_final: bool,
) -> Vec<ConstantClass<'s>> {
    let r_class = |package: &str| format!("{}/R", package.replace('.', "/"));
    let mut outer = ConstantClass { name: r_class(package), ..Default::default() };
    let mut classes = Vec::new();
    // The parent has every name of the app.
    for kind in parent.map_or(fields, |(_, all)| all).keys() {
        let own: Vec<_> = fields.get(kind).into_iter().flatten().map(|(name, value)| (*name, *value)).collect();
        let mut superclass = parent.map(|(parent, _)| format!("{}${kind}", r_class(parent)));
        // Too many fields for one class are spread over several, each of which extends the one before.
        let count = own.len().div_ceil(ConstantClass::MOST_FIELDS).max(1);
        let mut parts = own.chunks(ConstantClass::MOST_FIELDS);
        for part in 1..=count {
            let member = if part == count { kind.to_string() } else { format!("{kind}_part{part}") };
            let name = format!("{}${member}", outer.name);
            classes.push(ConstantClass {
                superclass: superclass.replace(name.clone()),
                name,
                outer: Some(outer.name.clone()),
                members: Vec::new(),
                fields: parts.next().unwrap_or_default().to_vec(),
                is_final,
            });
            outer.members.push(member);
        }
    }
    classes.push(outer);
    classes
}

fn write_jar(classes: &[ConstantClass], encode: fn(&ConstantClass) -> Vec<u8>, jar: &Path) -> Result<(), Diagnostic> {
    let files: Vec<_> = classes.iter().map(|it| (format!("{}.class", it.name), encode(it))).collect();
    jars::write(&files.iter().map(|(path, bytes)| jars::entry(path, bytes)).collect::<Vec<_>>(), jar)
}
