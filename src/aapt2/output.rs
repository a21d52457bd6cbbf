//! Writes a command's files, to an archive or a folder.

use std::io::Read;
use std::path::Path;

use rayon::prelude::*;

use crate::diagnostic::{Code, Diagnostic};
use crate::format::zip::{self, NewEntry};
use crate::source::PendingFile;

pub(super) fn write(entries: &[NewEntry], output: &Path, as_folder: bool) -> Result<(), Diagnostic> {
    if as_folder {
        let results: Vec<_> = entries.par_iter().map(|entry| write_file(entry, output)).collect();
        return results.into_iter().collect();
    }
    require_replaceable(output)?;
    let mut out = PendingFile::create(output)?;
    zip::write(entries, &mut out, zip::Level::DEFAULT)?;
    out.commit()
}

fn write_file(entry: &NewEntry, folder: &Path) -> Result<(), Diagnostic> {
    let mut out = PendingFile::create(&folder.join(entry.path))?;
    entry.file.stream(|bytes| out.write_all(bytes))?;
    out.commit()
}

/// A slip such as `-o res/values/*.xml` must not cost a source file. Tools do name empty files that they have made.
fn require_replaceable(output: &Path) -> Result<(), Diagnostic> {
    let is_archive =
        output.extension().is_some_and(|ending| ["apk", "ap_", "zip", "flata"].iter().any(|one| ending == *one));
    let mut start = Vec::new();
    if output.is_file() && !is_archive {
        // What cannot be read is left for writing to fail on.
        let _ = std::fs::File::open(output).and_then(|file| file.take(2).read_to_end(&mut start));
    }
    if b"PK".starts_with(&start) {
        return Ok(());
    }
    let error = Diagnostic::error(Code::OutputIsInput, format!("`{}` exists, and is not an archive", output.display()));
    Err(error.help("give `-o` another name"))
}
