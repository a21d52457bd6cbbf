//! What compiling code is told of the linked app: the names in each `R` class, `BuildConfig` and view bindings.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::PathBuf;

use super::generated::text_of;
use super::{LinkedApp, Linking};
use crate::codegen::{self, BuildConfig, Declared, KeepOptions, Namespace};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::inputs::Part;
use crate::model::xml::SdkRange;
use crate::plan::{
    ClasspathEntry, GeneratedSource, Libraries, LinkedCode, Module, ModuleKind, ModuleName, RClassNames,
};
use crate::source::InputFile;

pub(super) const BUILD_CONFIG: &str = "BuildConfig.java";

/// The app, a module or a library that has an `R` class.
struct Owner<'o> {
    package: &'o str,
    /// A library's `R.txt`.
    symbols: Option<InputFile<'o>>,
    module: Option<&'o Module>,
    /// How classpaths name it. Nothing depends on the app.
    entry: Option<&'o ClasspathEntry>,
}

/// The app comes first.
struct Owners<'o> {
    all: Vec<Owner<'o>>,
    libraries: &'o Libraries,
    declared: &'o BTreeMap<ModuleName, Declared>,
}

/// `symbols` is the text of the app's `R.txt`.
pub(super) fn of(
    linking: Linking,
    app: &LinkedApp,
    symbols: String,
    report: &Diagnostics,
) -> Result<LinkedCode, Diagnostic> {
    let owners = Owners::new(linking, app);
    let r_class = |owner: &Owner| {
        let names = owners.names_in_r_class(owner)?;
        Ok(RClassNames { package: owner.package.into(), module: owner.module.map(|module| module.name.clone()), names })
    };
    let mut sources = Vec::new();
    for (owner, module) in owners.all.iter().filter_map(|owner| Some((owner, owner.module?))) {
        let config = build_config(linking, app, module, owner.package);
        let files = config.into_iter().chain(owners.bindings(owner, module, report)?);
        sources.extend(files.map(|(path, text)| GeneratedSource { module: module.name.clone(), path, text }));
    }
    Ok(LinkedCode {
        symbols,
        r_classes: owners.all.iter().map(r_class).collect::<Result<_, Diagnostic>>()?,
        sources,
        min_sdk: SdkRange::of(&app.linked.manifest).min.0,
        keep_rules: match linking.is_minified {
            true => codegen::keep_rules(
                &app.linked.manifest,
                &app.linked.table,
                KeepOptions { minimal: true, ..KeepOptions::default() },
            ),
            false => String::new(),
        },
        main_dex_rules: codegen::main_dex_rules(&app.linked.manifest, KeepOptions::default()),
    })
}

/// The path and the text of a module's `BuildConfig.java`, if it has one.
pub(super) fn build_config(
    linking: Linking,
    app: &LinkedApp,
    module: &Module,
    package: &str,
) -> Option<(PathBuf, String)> {
    let class = BuildConfig {
        package,
        is_library: module.kind != ModuleKind::Application,
        variant: module.variant.as_ref().unwrap_or(linking.variant),
        manifest: &app.linked.manifest,
        fields: module.code.as_ref()?.build_config.as_ref()?,
        as_gradle: linking.options.as_gradle,
    };
    Some((codegen::r_java_path(package).with_file_name(BUILD_CONFIG), class.java()))
}

impl<'o> Owners<'o> {
    fn new(linking: Linking<'o, '_>, app: &'o LinkedApp) -> Self {
        let Linking { parts, libraries, .. } = linking;
        let owner = |package, part: &'o Part, entry| Owner {
            package,
            symbols: part.symbols,
            module: linking.module_of(part),
            entry,
        };
        let with_manifests = parts.libraries.iter().zip(&libraries.runtime).filter(|(part, _)| part.manifest.is_some());
        let others = with_manifests.zip(&app.library_packages).map(|((part, entry), it)| owner(it, part, Some(entry)));
        Self {
            all: [owner(app.namespace, &parts.app, None)].into_iter().chain(others).collect(),
            libraries,
            declared: &app.declared,
        }
    }

    /// `None` stands for all of the app's.
    fn names_in_r_class(&self, owner: &Owner) -> Result<Option<String>, Diagnostic> {
        match owner.module {
            Some(module) if module.sees_all_resources() => Ok(None),
            Some(module) if module.code.as_ref().is_some_and(|code| code.r_class.transitive) => {
                let owners = [owner].into_iter().chain(self.on(&self.dependencies(module)));
                owners.map(|owner| Ok(self.declared(owner)?.r_txt())).collect::<Result<_, _>>().map(Some)
            }
            Some(_) => Ok(Some(self.declared(owner)?.r_txt())),
            None => owner.symbols.as_ref().map_or(Ok(String::new()), text_of).map(Some),
        }
    }

    fn declared(&self, owner: &Owner) -> Result<Cow<'o, Declared>, Diagnostic> {
        if let Some(declared) = owner.module.and_then(|module| self.declared.get(&module.name)) {
            return Ok(Cow::Borrowed(declared));
        }
        let listed = owner.symbols.as_ref().map(text_of).transpose()?;
        Ok(Cow::Owned(Declared::listed(&listed.unwrap_or_default())))
    }

    /// What `module` is compiled against, and what the modules among those are, however far down.
    fn dependencies(&self, module: &Module) -> Vec<&'o ClasspathEntry> {
        let classpath = |name| self.libraries.modules.get(name).into_iter().flat_map(|it| &it.compile);
        let mut found: Vec<&ClasspathEntry> = classpath(&module.name).collect();
        let mut next = 0;
        while let Some(&entry) = found.get(next) {
            if let ClasspathEntry::Module(name) = entry {
                let new: Vec<_> = classpath(name).filter(|entry| !found.contains(entry)).collect();
                found.extend(new);
            }
            next += 1;
        }
        found
    }

    fn on(&self, classpath: &[&ClasspathEntry]) -> Vec<&Owner<'o>> {
        self.all.iter().filter(|owner| owner.entry.is_some_and(|entry| classpath.contains(&entry))).collect()
    }

    fn bindings(
        &self,
        owner: &Owner,
        module: &Module,
        report: &Diagnostics,
    ) -> Result<Vec<(PathBuf, String)>, Diagnostic> {
        if !module.code.as_ref().is_some_and(|code| code.view_binding.value) {
            return Ok(Vec::new());
        }
        let classpaths = self.libraries.modules.get(&module.name);
        let visible = self.on(&classpaths.into_iter().flat_map(|it| &it.compile).collect::<Vec<_>>());
        let declared: Vec<_> = visible.iter().map(|owner| self.declared(owner)).collect::<Result<_, _>>()?;
        let namespaces =
            visible.iter().zip(&declared).map(|(it, declared)| Namespace { package: it.package, declared });
        let own = self.declared(owner)?;
        let own = Namespace { package: owner.package, declared: &own };
        Ok(codegen::view_bindings(own, &namespaces.collect::<Vec<_>>(), report))
    }
}
