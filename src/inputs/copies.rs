//! Makes the copies that a Gradle project's Copy tasks would, in the build folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use walkdir::WalkDir;

use crate::diagnostic::Diagnostic;
use crate::plan::Plan;
use crate::source::{io_error, write_if_changed};

/// Makes the plan's folder of copies hold these and no others. One that is up to date keeps its time stamp.
pub(crate) fn copy_files(plan: &Plan) -> Result<(), Diagnostic> {
    if !plan.follows_gradle() {
        return Ok(());
    }
    // Of two copies to one place, the later stays.
    let wanted: BTreeMap<&Path, &Path> = plan.copies.iter().map(|copy| (&*copy.to, &*copy.from)).collect();
    for entry in WalkDir::new(plan.copies_dir()).into_iter().flatten() {
        if entry.file_type().is_file() && !wanted.contains_key(entry.path()) {
            fs::remove_file(entry.path()).map_err(|error| io_error("remove", entry.path(), &error))?;
        }
    }
    wanted.into_iter().try_for_each(|(to, from)| {
        write_if_changed(to, &fs::read(from).map_err(|error| io_error("read", from, &error))?)
    })
}
