//! The files that `link` writes beside the APK.

use std::path::Path;

use rayon::prelude::*;

use crate::codegen::{self, JavaOptions, KeepOptions, Symbols, is_dotted_name};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Reported};
use crate::format::id_list::{self, IdList};
use crate::link::Linked;
use crate::model::xml::SdkRange;
use crate::model::{ResourceName, Table, is_java_keyword};
use crate::source::write_if_changed;

pub(crate) struct Generated<'a> {
    /// The root of the Java sources.
    pub(crate) java: Option<&'a Path>,
    /// The package of `R`, if it is not the manifest's.
    pub(crate) java_package: Option<&'a str>,
    /// Packages that get a copy of `R`.
    pub(crate) extra_packages: Vec<&'a str>,
    pub(crate) final_ids: bool,
    pub(crate) text_symbols: Option<&'a Path>,
    pub(crate) ids: Option<&'a Path>,
    pub(crate) keep_rules: Option<&'a Path>,
    pub(crate) main_dex_rules: Option<&'a Path>,
    pub(crate) keep: KeepOptions,
}

impl Generated<'_> {
    /// Fails if one of the files could not be made.
    pub(super) fn check(&self, table: &Table, report: &Diagnostics) -> Result<(), Reported> {
        if self.java.is_some() { require_java_names(table, report) } else { Ok(()) }
    }

    /// `namespace` is the manifest's package before any renaming, and `package` the table's without a feature's name.
    pub(super) fn write(
        &self,
        Linked { manifest, table }: &Linked,
        [namespace, package]: [&str; 2],
        stable: &IdList,
    ) -> Result<(), Diagnostic> {
        let mut files = Vec::new();
        let symbols = std::cell::LazyCell::new(|| Symbols::of(table).with_view_ids(SdkRange::of(manifest).min));
        if let Some(root) = self.java {
            let options = JavaOptions { final_ids: self.final_ids };
            for package in self.extra_packages.iter().copied().chain([self.java_package.unwrap_or(namespace)]) {
                files.push((root.join(codegen::r_java_path(package)), codegen::r_java(&symbols, package, options)));
            }
        }
        files.extend(self.text_symbols.map(|path| (path.to_owned(), codegen::r_txt(&symbols))));
        files.extend(self.ids.map(|path| (path.to_owned(), id_list::write(stable, table, package))));
        files.extend(self.keep_rules.map(|path| (path.to_owned(), codegen::keep_rules(manifest, table, self.keep))));
        files.extend(self.main_dex_rules.map(|path| (path.to_owned(), codegen::main_dex_rules(manifest, self.keep))));
        let results: Vec<_> = files.par_iter().map(|(path, text)| write_if_changed(path, text.as_bytes())).collect();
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
