//! The files that `link` writes beside the APK.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use rayon::prelude::*;

use crate::codegen::{self, JavaOptions, KeepOptions, Scope, Symbols, is_dotted_name};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Reported};
use crate::format::id_list::{self, IdList};
use crate::link::Linked;
use crate::model::xml::SdkRange;
use crate::model::{PackageId, ResourceName, Table, is_java_keyword};
use crate::source::write_if_changed;

pub(crate) struct Generated<'a> {
    /// The root of the Java sources.
    pub(crate) java: Option<&'a Path>,
    /// The package of `R`, if it is not the manifest's.
    pub(crate) java_package: Option<&'a str>,
    /// Packages that get a copy of `R`.
    pub(crate) extra_packages: Vec<&'a str>,
    /// The package of a second `R`, which has the `<java-symbol>`s too. The first then has only what is public.
    pub(crate) private_package: Option<&'a str>,
    pub(crate) javadoc_tags: Vec<&'a str>,
    pub(crate) final_ids: bool,
    pub(crate) text_symbols: Option<&'a Path>,
    pub(crate) ids: Option<&'a Path>,
    pub(crate) keep_rules: Option<&'a Path>,
    pub(crate) main_dex_rules: Option<&'a Path>,
    pub(crate) keep: KeepOptions,
}

/// What the files need to know besides the linked app.
pub(super) struct Names<'n> {
    /// The manifest's package, before any renaming.
    pub(super) namespace: &'n str,
    /// The packages of the static libraries that were linked in.
    pub(super) libraries: &'n [&'n str],
    /// Those whose resources are named apart from the app's.
    pub(super) kept_apart: &'n [&'n str],
    pub(super) stable_ids: &'n IdList<'n>,
}

/// Each file's path and text.
pub(super) struct Files(Vec<(PathBuf, String)>);

impl Generated<'_> {
    pub(super) fn files(
        &self,
        Linked { manifest, table }: &Linked,
        names: &Names,
        report: &Diagnostics,
    ) -> Result<Files, Reported> {
        let package = self.java_package.unwrap_or(names.namespace);
        let symbols =
            |scope: Scope<'_>| Symbols::scoped(table, scope, package).with_view_ids(SdkRange::of(manifest).min);
        let main_scope = if self.private_package.is_some() { Scope::Public } else { Scope::All };
        let main = LazyLock::new(|| symbols(main_scope));
        let mut files = Vec::new();
        if let Some(root) = self.java {
            require_java_names(table, report)?;
            let mut scopes = BTreeMap::from_iter(self.extra_packages.iter().map(|extra| (*extra, Scope::All)));
            scopes.extend(names.libraries.iter().map(|library| match names.kept_apart.contains(library) {
                true => (*library, Scope::Library(library)),
                false => (*library, Scope::All),
            }));
            scopes.remove(package);
            let others: Vec<&str> = scopes.keys().copied().collect();
            scopes.extend(self.private_package.map(|private| (private, Scope::Declared)));
            scopes.insert(package, main_scope);
            let class = |(own, scope): (&str, Scope)| {
                let options = JavaOptions {
                    final_ids: self.final_ids,
                    tags: &self.javadoc_tags,
                    is_api: scope == Scope::Public,
                    shared_with: (table.id == PackageId::SHARED).then_some(if own == package { &others } else { &[] }),
                };
                let other = (scope != main_scope).then(|| symbols(scope));
                (
                    root.join(codegen::r_java_path(own)),
                    codegen::r_java(other.as_ref().unwrap_or_else(|| &main), own, options),
                )
            };
            files = Vec::from_iter(scopes).into_par_iter().map(class).collect();
        }
        files.extend(self.text_symbols.map(|path| (path.to_owned(), codegen::r_txt(&main))));
        files.extend(self.ids.map(|path| (path.to_owned(), id_list::write(names.stable_ids, table, table.package))));
        files.extend(self.keep_rules.map(|path| (path.to_owned(), codegen::keep_rules(manifest, table, self.keep))));
        files.extend(self.main_dex_rules.map(|path| (path.to_owned(), codegen::main_dex_rules(manifest, self.keep))));
        Ok(Files(files))
    }
}

impl Files {
    pub(super) fn write(&self) -> Result<(), Diagnostic> {
        let results: Vec<_> = self.0.par_iter().map(|(path, text)| write_if_changed(path, text.as_bytes())).collect();
        results.into_iter().collect()
    }
}

fn require_java_names(table: &Table, report: &Diagnostics) -> Result<(), Reported> {
    for (kind, entry) in table.entries() {
        let why = match entry.name {
            name if is_java_keyword(name) => "a Java keyword",
            name if is_dotted_name(name) || is_dotted_name(&name.replace(['.', '-'], "_")) => continue,
            _ => "not a Java name",
        };
        let message = format!("`{}` cannot be a field of `R`: it is {why}", ResourceName::local(kind, entry.name));
        let place = entry.variants.first().map(|variant| variant.span).unwrap_or_default();
        report.push(Diagnostic::error(Code::BadName, message).at(place).help("rename the resource"));
    }
    report.check()
}
