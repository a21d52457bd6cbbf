//! Edits the table of dependencies, and leaves the file's comments and layout as they are.

use std::fs;
use std::path::PathBuf;

use toml_edit::{DocumentMut, InlineTable, Item, Table, TableLike, Value};

use super::{Addition, Usage};
use crate::diagnostic::{Code, Diagnostic};
use crate::project::{FILE_NAME, Project};
use crate::source::{io_error, write_if_changed};

/// The file that holds a project's `[dependencies]`, being edited.
pub(super) struct DependencyFile {
    pub(super) path: PathBuf,
    /// `None` if there was no file.
    original: Option<String>,
    document: DocumentMut,
    table: &'static [&'static str],
}

impl DependencyFile {
    /// A Cargo package's own file, unless its `apkiln.toml` has dependencies already.
    pub(super) fn of(project: &Project) -> Result<Self, Diagnostic> {
        let own = Self::open(project.path(FILE_NAME), &["dependencies"])?;
        match &project.cargo {
            Some(package) if !own.document.contains_key("dependencies") => {
                Self::open(package.file.clone(), &["package", "metadata", "android", "dependencies"])
            }
            _ => Ok(own),
        }
    }

    fn open(path: PathBuf, table: &'static [&'static str]) -> Result<Self, Diagnostic> {
        let original = path.exists().then(|| fs::read_to_string(&path)).transpose();
        let original = original.map_err(|error| io_error("read", &path, &error))?;
        let document = original.as_deref().unwrap_or_default().parse().map_err(|error: toml_edit::TomlError| {
            Diagnostic::error(Code::BadSetting, error.message()).at(path.as_path())
        })?;
        Ok(Self { path, original, document, table })
    }

    /// Gives a library its version and its usage. What else its entry says stays.
    pub(super) fn add(&mut self, library: &Addition, usage: &Usage) -> Result<(), Diagnostic> {
        let entry = self.dependencies()?.entry(&library.module.to_string()).or_insert(Item::None);
        if !entry.is_table_like() {
            let is_plain = usage.purpose.is_none() && !usage.is_platform;
            let short_form = library.version.as_ref().filter(|_| is_plain).map(Value::from);
            replace(entry, short_form.unwrap_or_else(|| InlineTable::new().into()));
        }
        if let Some(table) = entry.as_table_like_mut() {
            let version_key = if table.contains_key("strictly") { "strictly" } else { "version" };
            if library.version.is_none() {
                table.remove(version_key);
            }
            let values = [
                (version_key, library.version.as_ref().map(Value::from)),
                ("platform", usage.is_platform.then(|| true.into())),
                ("use", usage.purpose.as_ref().map(Value::from)),
            ];
            for (key, value) in values.into_iter().filter_map(|(key, value)| Some((key, value?))) {
                replace(table.entry(key).or_insert(Item::None), value);
            }
        }
        // A table on several lines may have comments inside, which formatting would drop.
        if let Some(table) = entry.as_inline_table_mut().filter(|table| !table.to_string().contains('\n')) {
            table.fmt();
        }
        Ok(())
    }

    fn dependencies(&mut self) -> Result<&mut dyn TableLike, Diagnostic> {
        // A comment that ends the file belongs to what is above it, and a new table goes below both.
        let is_new = self.table.iter().try_fold(self.document.as_item(), |item, name| item.get(name)).is_none();
        let mut comment = String::new();
        if is_new && self.table.len() == 1 {
            comment = self.document.trailing().as_str().unwrap_or_default().trim_end().to_owned();
            self.document.set_trailing("");
        }
        let mut table: &mut dyn TableLike = self.document.as_table_mut();
        for name in self.table {
            let mut new = Table::new();
            new.set_implicit(true);
            if !comment.is_empty() {
                new.decor_mut().set_prefix(format!("{comment}\n\n"));
            }
            table = table.entry(name).or_insert(Item::Table(new)).as_table_like_mut().ok_or_else(|| {
                Diagnostic::error(Code::BadSetting, format!("`{name}` is not a table")).at(self.path.as_path())
            })?;
        }
        Ok(table)
    }

    pub(super) fn save(&self) -> Result<(), Diagnostic> {
        let original = self.original.as_deref().unwrap_or_default();
        let byte_order_mark = if original.starts_with('\u{feff}') { "\u{feff}" } else { "" };
        let line_end = if original.contains("\r\n") { "\r\n" } else { "\n" };
        let text = self.document.to_string().replace("\r\n", "\n").replace('\n', line_end);
        self.write(&format!("{byte_order_mark}{text}"))
    }

    /// Puts the file back as it was found.
    pub(super) fn restore(&self) -> Result<(), Diagnostic> {
        match &self.original {
            Some(original) => self.write(original),
            None if !self.path.exists() => Ok(()),
            None => fs::remove_file(&self.path).map_err(|error| io_error("remove", &self.path, &error)),
        }
    }

    /// The file is replaced whole, so a link to it and its permissions need care.
    fn write(&self, text: &str) -> Result<(), Diagnostic> {
        let path = self.path.canonicalize().unwrap_or_else(|_| self.path.clone());
        let permissions = path.metadata().map(|metadata| metadata.permissions());
        write_if_changed(&path, text.as_bytes())?;
        let _ = permissions.and_then(|permissions| fs::set_permissions(&path, permissions));
        Ok(())
    }
}

/// The comment after the old value stays.
fn replace(item: &mut Item, mut value: Value) {
    if let Some(old) = item.as_value() {
        *value.decor_mut() = old.decor().clone();
    }
    *item = value.into();
}
