//! `stable-ids`: a file of the project's that holds each resource to its id from one release to the next.

use crate::diagnostic::{Code, Diagnostic, Diagnostics, OrReport, Reported};
use crate::format::id_list::{self, IdList};
use crate::model::Table;
use crate::source::{Arena, InputFile};

pub(crate) struct StableIds<'a> {
    file: InputFile<'a>,
    pub(crate) ids: IdList<'a>,
}

impl<'a> StableIds<'a> {
    /// In `generated/`, the project's list with what it lacks added.
    pub(crate) const FILE_NAME: &'static str = "ids.txt";

    pub(crate) fn read(file: InputFile<'a>, arena: &'a Arena, report: &Diagnostics) -> Result<Self, Reported> {
        // The application id may differ from one profile to another, and the resources are the same ones.
        let ids = id_list::read(file.read_text(arena).or_report(report)?, |_| true, report)?;
        Ok(Self { file, ids })
    }

    /// A build changes no source file, so it is for the user to take over the new list.
    pub(crate) fn warn_of_gaps(&self, table: &Table<'a>, report: &Diagnostics) {
        let mut unlisted = table.ids().map(|(name, _)| name).filter(|name| !self.ids.contains_key(name));
        let Some(first) = unlisted.next() else { return };
        let message = match unlisted.count() {
            0 => format!("this list has no id for `{first}`"),
            more => format!("this list has no ids for `{first}` and {more} more"),
        };
        let help = format!("to fix theirs too, replace it with `generated/{}` from the build folder", Self::FILE_NAME);
        report.push(Diagnostic::warning(Code::UnlistedIds, message).at(&self.file).help(help));
    }

    pub(crate) fn completed(&self, table: &Table<'a>, package: &'a str) -> String {
        id_list::HEADER.to_owned() + &id_list::write(&self.ids, table, package)
    }
}
