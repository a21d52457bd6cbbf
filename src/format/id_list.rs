//! A list of resources' ids, as aapt2's `--emit-ids` writes it and its `--stable-ids` reads it.
//!
//! Each line is `package:type/name = 0x7f010000`. A list that a project keeps begins with [`HEADER`] as well.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::diagnostic::{Code, Diagnostic, Diagnostics, Reported};
use crate::format::literal;
use crate::model::{ResourceId, ResourceName, Table};
use crate::source::Source;

/// The first line of a project's list. A list without it is of format 1 too.
pub(crate) const HEADER: &str = "# apkiln ids, format 1\n";
const ANY_HEADER: &str = "# apkiln ids, format ";

pub(crate) type IdList<'a> = BTreeMap<ResourceName<'a>, ResourceId>;

/// Reads a list. The names of a package for which `is_own` holds lose their package.
pub(crate) fn read<'a>(
    source: &'a Source,
    is_own: impl Fn(&str) -> bool,
    report: &Diagnostics,
) -> Result<IdList<'a>, Reported> {
    let text = source.text();
    let error = |line: &str, message: String| {
        Diagnostic::error(Code::BadIdList, message).at(source.span(0..text.len()).narrow(line))
    };
    let (mut list, mut result) = (IdList::new(), Ok(()));
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        if line.starts_with(ANY_HEADER) && line != HEADER.trim_end() {
            return Err(report.fail(error(line, "a newer apkiln wrote this list".into()).help("update apkiln")));
        }
        let fault = match parse_line(line) {
            _ if line.starts_with('#') => None,
            None => Some(
                error(line, "this line does not give a resource its id".into())
                    .help("write it as `org.example:string/title = 0x7f0a0001`"),
            ),
            Some((name, id)) => {
                let name = if is_own(name.package) { ResourceName { package: "", ..name } } else { name };
                let earlier = list.insert(name, id).filter(|earlier| *earlier != id);
                earlier
                    .map(|id| error(line, format!("`{name}` already has the id {id}")).help("remove one of its lines"))
            }
        };
        result = fault.map_or(result, |fault| Err(report.fail(fault)));
    }
    result.map(|()| list)
}

fn parse_line(line: &str) -> Option<(ResourceName<'_>, ResourceId)> {
    let (name, id) = line.split_once('=')?;
    let id = ResourceId(literal::integer(id)?.data);
    ResourceName::parse(name.trim()).filter(|_| id.type_id() != 0).zip(Some(id))
}

/// Writes the ids of a table in their order. Those of an `earlier` list stay in it, so that no other resource ever gets
/// the id of one that is gone. A name without a package is in `package`.
pub(crate) fn write<'a>(earlier: &IdList<'a>, table: &Table<'a>, package: &'a str) -> String {
    let ids = earlier.iter().map(|(name, id)| (*name, *id)).chain(table.ids());
    let by_id: BTreeMap<_, _> = ids.map(|(name, id)| (id, name)).collect();
    let mut text = String::new();
    for (id, name) in by_id {
        let name = if name.package.is_empty() { ResourceName { package, ..name } } else { name };
        let _ = writeln!(text, "{name} = {id}");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::PackageId;
    use crate::source::Arena;

    fn rewritten(text: &str) -> Result<String, Vec<String>> {
        let (arena, report) = (Arena::default(), Diagnostics::default());
        let list = read(arena.source("ids.txt", text), |package| package == "old", &report);
        let table = Table { package: "", id: PackageId::APP, types: Vec::new(), libraries: Vec::new() };
        list.map(|list| write(&list, &table, "new"))
            .map_err(|_| report.take().iter().map(|one| one.message().into()).collect())
    }

    /// Projects keep such files, so this text must be read for ever.
    #[test]
    fn a_list_of_format_1_is_read() {
        let text = "# apkiln ids, format 1\nold:style/A.B = 0x7f020000\n\n# gone\n other:id/x=0x7f010005 \n";
        assert_eq!(rewritten(text).unwrap(), "other:id/x = 0x7f010005\nnew:style/A.B = 0x7f020000\n");
    }

    #[test]
    fn a_list_of_a_later_format_is_refused() {
        assert_eq!(rewritten("# apkiln ids, format 2\n?").unwrap_err(), ["a newer apkiln wrote this list"]);
    }

    #[test]
    fn each_bad_line_is_reported() {
        assert_eq!(rewritten("id/a\nid/b = 7\nid/c = 0x7f010000\nid/c = 0x7f010001").unwrap_err().len(), 3);
    }
}
