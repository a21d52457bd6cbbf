//! The build folder, and where in it or out of it the APK goes.

use std::ffi::OsStr;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::Key;
use crate::diagnostic::{Code, Diagnostic};
use crate::plan::Plan;
use crate::source::remove_abandoned;
use crate::store::lock_folder;

/// The folder of one variant, which no other build writes to while this lives.
pub(super) struct BuildFolder {
    path: PathBuf,
    _lock: File,
}

impl BuildFolder {
    /// Waits for any other build in the folder.
    pub(super) fn lock(plan: &Plan) -> Result<Self, Diagnostic> {
        let path = plan.variant_dir();
        Ok(Self { _lock: lock_folder(&path)?, path })
    }

    pub(super) fn generated(&self) -> PathBuf {
        self.path.join("generated")
    }

    /// Where the APK of the app `id` goes, or the one for `abi`.
    pub(super) fn destination(
        &self,
        plan: &Plan,
        key: &Key,
        id: &str,
        abi: Option<&str>,
    ) -> Result<PathBuf, Diagnostic> {
        let output = plan.packaging.output.as_deref();
        let mut destination = output.cloned().unwrap_or_else(|| self.path.join(format!("{id}.apk")));
        if let Some((abi, stem)) = abi.zip(destination.file_stem()) {
            destination.set_file_name([stem, format!("-{abi}.apk").as_ref()].join(OsStr::new("")));
        }
        if output.is_some() {
            require_harmless(&destination, &[plan.places(), key.paths()].concat())?;
        }
        destination.parent().into_iter().for_each(remove_abandoned);
        Ok(destination)
    }
}

/// Refuses an output that is an input, is in a folder of inputs, or would replace what no build made.
fn require_harmless(output: &Path, inputs: &[PathBuf]) -> Result<(), Diagnostic> {
    let refuse = |why: &str| {
        let error = Diagnostic::error(Code::OutputIsInput, format!("`{}` {why}", output.display()));
        Err(error.help("give `-o` another name, such as `app.apk`"))
    };
    // Finding each input's real path is slow, and only one with the right last name can hold the output.
    let real = resolved(output);
    let could_hold = |input: &&PathBuf| {
        input.is_symlink() || input.file_name().is_none_or(|name| real.iter().any(|part| part == name))
    };
    if inputs.iter().filter(could_hold).any(|input| real.starts_with(resolved(input))) {
        return refuse("is among the inputs of the build");
    }
    let is_package = |path: &Path| path.extension().is_some_and(|extension| extension == "apk" || extension == "aab");
    let mut start = Vec::new();
    match output.metadata() {
        Ok(found) if !found.is_file() => refuse("is not a file"),
        Ok(_)
            if !is_package(&real)
                && File::open(output).and_then(|file| file.take(2).read_to_end(&mut start)).is_ok()
                && !b"PK".starts_with(&start) =>
        {
            refuse("exists, and is not an APK")
        }
        _ => Ok(()),
    }
}

/// The path with its links followed, as far as it exists.
pub(super) fn resolved(path: &Path) -> PathBuf {
    // The parent of a bare name is empty, which no system takes for the working folder.
    let path = if path == Path::new("") { Path::new(".") } else { path };
    path.canonicalize().unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => resolved(parent).join(name),
        _ => path.to_owned(),
    })
}
