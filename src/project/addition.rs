//! Adds dependencies to a project's file, and leaves its comments and layout as they are.

use std::fs;
use std::path::PathBuf;
use std::str::FromStr;

use toml_edit::{DocumentMut, InlineTable, Item, Table, TableLike, Value};

use super::dependencies::{advice_on_version, is_plain};
use super::{FILE_NAME, Project};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{io_error, write_if_changed};

/// `group:name`, perhaps with `:version`.
#[derive(Clone, Debug)]
pub(crate) struct Addition {
    pub(crate) group: String,
    pub(crate) name: String,
    pub(crate) version: Option<String>,
}

impl FromStr for Addition {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut parts = text.splitn(3, ':').map(str::to_owned);
        let mut name = || parts.next().filter(|part| is_plain(part)).ok_or("write `group:name` or `group:name:version`");
        let addition = Self { group: name()?, name: name()?, version: parts.next() };
        match addition.version.as_deref() {
            Some("") => Err("write a version after the last `:`, or leave that out"),
            version => version.and_then(advice_on_version).map_or(Ok(addition.clone()), Err),
        }
    }
}

/// The file that holds a project's `[dependencies]`, being edited.
pub(crate) struct DependencyFile {
    pub(crate) path: PathBuf,
    /// `None` if there was no file.
    original: Option<String>,
    document: DocumentMut,
    table: &'static [&'static str],
}

impl DependencyFile {
    /// A Cargo package's own file, unless its `apkiln.toml` has dependencies already.
    pub(crate) fn of(project: &Project) -> Result<Self, Diagnostic> {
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

    /// Gives a library its version, and `more` keys. What else its entry says stays.
    pub(crate) fn add(&mut self, addition: &Addition, more: &[(&str, Value)]) -> Result<(), Diagnostic> {
        let key = format!("{}:{}", addition.group, addition.name);
        let version = addition.version.as_deref().map(Value::from);
        let entry = self.dependencies()?.entry(&key).or_insert(Item::None);
        if !entry.is_table_like() {
            let mut value = version.clone().filter(|_| more.is_empty()).unwrap_or_else(|| InlineTable::new().into());
            entry.as_value().inspect(|old| *value.decor_mut() = old.decor().clone());
            *entry = value.into();
        }
        if let Some(table) = entry.as_table_like_mut() {
            let version_key = if table.contains_key("strictly") { "strictly" } else { "version" };
            if version.is_none() {
                table.remove(version_key);
            }
            for (key, mut value) in version.map(|version| (version_key, version)).into_iter().chain(more.to_vec()) {
                let slot = table.entry(key).or_insert(Item::None);
                slot.as_value().inspect(|old| *value.decor_mut() = old.decor().clone());
                *slot = value.into();
            }
        }
        entry.as_inline_table_mut().filter(|table| !table.to_string().contains('\n')).map(InlineTable::fmt);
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

    pub(crate) fn save(&self) -> Result<(), Diagnostic> {
        let text = self.document.to_string();
        let has_crlf = self.original.as_ref().is_some_and(|original| original.contains("\r\n"));
        self.write(&if has_crlf { text.replace("\r\n", "\n").replace('\n', "\r\n") } else { text })
    }

    /// Puts the file back as it was found.
    pub(crate) fn restore(&self) -> Result<(), Diagnostic> {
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
