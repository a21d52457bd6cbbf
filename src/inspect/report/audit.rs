//! What the checks know of an app: its permissions, what it exports, and what is wrong with it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use crate::check::Subject;
use crate::check::permissions;
use crate::check::query::exported::{self, Exported};
use crate::diagnostic::{Diagnostic, Severity};
use crate::framework::permissions::{Level, short_name};
use crate::source::file_name;

/// How many findings of one kind are shown.
const MOST_FINDINGS: usize = 50;

#[derive(Serialize)]
pub(crate) struct Audit {
    /// Those that matter most come first.
    permissions: Vec<Permission>,
    exported: Vec<Exported>,
    findings: Vec<Findings>,
    /// The names of the resources that shrinking leaves out, by their type.
    removed: Vec<(String, Vec<String>)>,
}

#[derive(Serialize)]
struct Permission {
    name: String,
    level: &'static str,
    granted: String,
    origin: String,
    reason: Option<String>,
}

/// The findings of one check.
#[derive(Serialize)]
struct Findings {
    name: String,
    severity: Severity,
    count: usize,
    /// Each one's message, its place, and all of it as a terminal shows it.
    shown: Vec<(String, String, String)>,
}

impl Audit {
    /// Takes names such as `@string/title`.
    pub(crate) fn add_removed<'n>(&mut self, names: impl Iterator<Item = &'n str>) {
        let mut by_type: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (kind, name) in names.filter_map(|name| name.trim_start_matches('@').split_once('/')) {
            by_type.entry(kind.to_owned()).or_default().push(name.to_owned());
        }
        self.removed = by_type.into_iter().collect();
    }

    pub(crate) fn new(subject: &Subject, diagnostics: &[Diagnostic]) -> Self {
        let permission = |found: permissions::Permission| Permission {
            name: short_name(&found.name).to_owned(),
            level: found.level.map_or("unknown", Level::name),
            granted: found.when_granted(),
            origin: found.from().to_owned(),
            reason: found.reason,
        };
        let mut by_check: BTreeMap<_, Vec<_>> = BTreeMap::new();
        diagnostics
            .iter()
            .for_each(|found| by_check.entry((Reverse(found.severity()), found.name())).or_default().push(found));
        let findings = by_check.into_iter().map(|((Reverse(severity), name), all)| Findings {
            name: name.to_owned(),
            severity,
            count: all.len(),
            shown: all
                .iter()
                .take(MOST_FINDINGS)
                .map(|found| (found.message().to_owned(), short_place(found), found.to_string()))
                .collect(),
        });
        Self {
            permissions: permissions::list(subject).into_iter().map(permission).collect(),
            exported: exported::list(subject),
            findings: findings.collect(),
            removed: Vec::new(),
        }
    }
}

/// The file's name and the line, which tell findings with one message apart.
fn short_place(found: &Diagnostic) -> String {
    let Some(place) = found.location() else { return String::new() };
    let name = file_name(place.file());
    place.start().map_or_else(|| name.to_owned(), |start| format!("{name}:{}", start.line))
}
