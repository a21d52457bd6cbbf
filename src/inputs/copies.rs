//! Makes the copies that a Gradle project's Copy tasks would, and its plugins' files, in the build folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use walkdir::WalkDir;

use crate::diagnostic::Diagnostic;
use crate::plan::{GeneratedFile, Plan};
use crate::source::{io_error, write_if_changed};

/// Makes the plan's folder of copies hold these and no others. One that is up to date keeps its time stamp.
pub(crate) fn copy_files(plan: &Plan, more: &[GeneratedFile]) -> Result<(), Diagnostic> {
    if !plan.follows_gradle() {
        return Ok(());
    }
    // Of two copies to one place, the later stays.
    let wanted: BTreeMap<&Path, &Path> = plan.copies.iter().map(|copy| (&*copy.to, &*copy.from)).collect();
    let generated: BTreeMap<&Path, &str> = plan.generated.iter().chain(more).map(|it| (&*it.path, &*it.text)).collect();
    for entry in WalkDir::new(plan.copies_dir()).into_iter().flatten() {
        if entry.file_type().is_file() && !wanted.contains_key(entry.path()) && !generated.contains_key(entry.path()) {
            fs::remove_file(entry.path()).map_err(|error| io_error("remove", entry.path(), &error))?;
        }
    }
    generated.into_iter().try_for_each(|(path, text)| write_if_changed(path, text.as_bytes()))?;
    wanted.into_iter().try_for_each(|(to, from)| {
        write_if_changed(to, &fs::read(from).map_err(|error| io_error("read", from, &error))?)
    })
}
