//! `apkiln.lock`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Write};
use std::path::Path;

use serde::Deserialize;

use super::id::ComponentId;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{Arena, InputFile, Source};

pub(crate) const FILE_NAME: &str = "apkiln.lock";
const FORMAT: u32 = 1;
const SHOWN_CHANGES: usize = 8;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lock {
    /// For each `group:name:version`, the SHA-256 of each file by its name.
    pub(super) libraries: BTreeMap<String, BTreeMap<String, String>>,
    /// For each range, `+` or snapshot, what it stood for. Classpaths that reject different versions may differ.
    pub(super) dynamic: BTreeMap<String, BTreeSet<String>>,
}

#[derive(Deserialize)]
struct Format {
    format: toml::Spanned<u32>,
}

#[derive(Deserialize)]
struct Written {
    #[serde(default)]
    dynamic: BTreeMap<String, BTreeSet<String>>,
    #[serde(default)]
    library: Vec<WrittenLibrary>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenLibrary {
    id: String,
    #[serde(default)]
    sha256: BTreeMap<String, toml::Spanned<String>>,
}

impl Lock {
    pub(super) fn read(path: &Path, arena: &Arena) -> Result<Option<Self>, Diagnostic> {
        arena.exists(path).then(|| Self::parse(InputFile::on_disk(path, arena).read_text(arena)?)).transpose()
    }

    pub(crate) fn parse(source: &Source) -> Result<Self, Diagnostic> {
        let damaged = |reason: &str, span: Option<std::ops::Range<usize>>| {
            Diagnostic::error(Code::BadLockFile, format!("cannot read `{FILE_NAME}`: {reason}"))
                .at(span.map_or(source.whole(), |range| source.span(range)))
                .help("restore it from version control, or delete it and run `apkiln lock`")
        };
        let malformed = |error: toml::de::Error| damaged(error.message(), error.span());
        let Format { format } = toml::from_str(source.text()).map_err(malformed)?;
        if *format.get_ref() != FORMAT {
            let message = format!("`{FILE_NAME}` is in format {}, and this apkiln reads {FORMAT}", format.get_ref());
            return Err(Diagnostic::error(Code::BadLockFile, message)
                .at(source.span(format.span()))
                .help("update apkiln"));
        }
        let written: Written = toml::from_str(source.text()).map_err(malformed)?;
        let mut lock = Self { dynamic: written.dynamic, ..Self::default() };
        for library in written.library {
            let files = lock.libraries.entry(library.id).or_default();
            for (name, sum) in library.sha256 {
                if sum.get_ref().len() != 64 || !sum.get_ref().bytes().all(|byte| byte.is_ascii_hexdigit()) {
                    return Err(damaged("this is not a SHA-256", Some(sum.span())));
                }
                files.insert(name, sum.into_inner().to_ascii_lowercase());
            }
        }
        Ok(lock)
    }

    pub(super) fn sha256(&self, id: &ComponentId, file: &str) -> Option<&str> {
        self.libraries.get(&id.to_string())?.get(file).map(String::as_str)
    }

    pub(super) fn answers(&self, request: &str) -> impl Iterator<Item = &str> + use<'_> {
        self.dynamic.get(request).into_iter().flatten().map(String::as_str)
    }

    /// The libraries that are here and not in `other`.
    pub(super) fn libraries_beyond(&self, other: &Self) -> Vec<String> {
        self.libraries.keys().filter(|id| !other.libraries.contains_key(*id)).cloned().collect()
    }

    pub(super) fn merge(&mut self, other: Self) {
        other.libraries.into_iter().for_each(|(id, files)| self.libraries.entry(id).or_default().extend(files));
        other.dynamic.into_iter().for_each(|(request, all)| self.dynamic.entry(request).or_default().extend(all));
    }

    /// What this has that `other` lacks.
    pub(super) fn beyond(&self, other: &Self) -> Vec<String> {
        let has_all = |id: &String, files: &BTreeMap<_, _>| {
            other.libraries.get(id).is_some_and(|known| files.keys().all(|name| known.contains_key(name)))
        };
        let libraries = self.libraries.iter().filter(|(id, files)| !has_all(id, files)).map(|(id, _)| id);
        let is_known =
            |request, all: &BTreeSet<_>| other.dynamic.get(request).is_some_and(|known| all.is_subset(known));
        let requests =
            self.dynamic.iter().filter(|(request, all)| !is_known(*request, all)).map(|(request, _)| request);
        libraries.chain(requests).cloned().collect()
    }
}

/// Adds to a finding what the lock lacks, and what it has to spare.
pub(super) fn with_changes(mut finding: Diagnostic, lacking: &[String], spare: &[String]) -> Diagnostic {
    for (verb, ids) in [("lacks", lacking), ("no longer needs", spare)].into_iter().filter(|(_, ids)| !ids.is_empty()) {
        let shown: Vec<_> = ids.iter().take(SHOWN_CHANGES).map(String::as_str).collect();
        let more =
            if ids.len() > SHOWN_CHANGES { format!(" and {} more", ids.len() - SHOWN_CHANGES) } else { String::new() };
        finding = finding.note(format!("it {verb} {}{more}", shown.join(", ")));
    }
    finding.help("run `apkiln lock`, and commit the file")
}

/// Text as TOML quotes it.
struct Quoted<'q>(&'q str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_char('"')?;
        self.0.chars().try_for_each(|character| match character {
            '"' | '\\' => write!(f, "\\{character}"),
            _ if character.is_control() => write!(f, "\\u{:04X}", u32::from(character)),
            _ => f.write_char(character),
        })?;
        f.write_char('"')
    }
}

impl fmt::Display for Lock {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "# Written by apkiln. Commit it, and change it with `apkiln lock`.\nformat = {FORMAT}")?;
        if !self.dynamic.is_empty() {
            writeln!(f, "\n[dynamic]")?;
        }
        for (request, versions) in &self.dynamic {
            let versions: Vec<_> = versions.iter().map(|version| Quoted(version).to_string()).collect();
            writeln!(f, "{} = [{}]", Quoted(request), versions.join(", "))?;
        }
        for (id, files) in &self.libraries {
            writeln!(f, "\n[[library]]\nid = {}", Quoted(id))?;
            files.iter().try_for_each(|(name, sum)| writeln!(f, "sha256.{} = {}", Quoted(name), Quoted(sum)))?;
        }
        Ok(())
    }
}
